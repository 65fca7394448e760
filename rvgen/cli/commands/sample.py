"""`rvgen sample`."""

from typing import Annotated

from rvgen.cli.app.typer_command import option
from rvgen.cli.options.given_uniforms import Uniforms
from rvgen.cli.options.law_flags import LawArgument
from rvgen.cli.options.reading import Reading
from rvgen.cli.options.rejection import Rejection
from rvgen.cli.options.run import Run
from rvgen.commands import sample as builder


def sample(
    law: LawArgument,
    run: Run,
    reading: Reading,
    rejection: Rejection,
    uniforms: Uniforms = None,
    show_u: Annotated[
        bool,
        option(
            "--show-u",
            help="Write each uniform beside its value, or each trial of rejection",
            panel="Randomness",
        ),
    ] = False,
    now: Annotated[
        str | None,
        option(
            "--now",
            help="What now() and today() give. Default: the clock",
            metavar="TIME",
            panel="Randomness",
        ),
    ] = None,
) -> None:
    """Draw from a law, an expression, or a formula of your own.

    LAW is a name from `rvgen list`, followed by its parameters; a quoted expression; or `custom`.
    `rvgen sample LAW --help` shows a law's own flags.

    Examples:
      rvgen sample 2d6+3 -n 5
      rvgen sample normal --mean 100 --sd 15 --hist
      rvgen sample exp --rate 2 --method inverse
      rvgen sample 'mix([1/3, 2/3], normal(0, 1), normal(3, 1))' --hist
      rvgen sample custom --pdf '6*x*(1-x)' --low 0 --high 1
    """
    run.emit(
        builder.sample(
            run.plan(reading),
            law.word,
            law.given,
            uniforms=uniforms,
            show_u=show_u,
            now=now,
            **rejection._asdict(),
        )
    )
