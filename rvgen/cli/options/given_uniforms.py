"""`--uniforms`: the user's own uniforms in place of an engine."""

from typing import Annotated

from rvgen.cli.app.typer_command import option
from rvgen.cli.options.randomness import PANEL, Randomness
from rvgen.cli.options.reading import Reading
from rvgen.variates.engines.base import Engine

Uniforms = Annotated[
    str | None,
    option(
        "--uniforms",
        help="Run the method on your own uniforms, in order: a list, a file, or - for stdin",
        metavar="FILE",
        panel=PANEL,
    ),
]


def given_uniforms(path: str, randomness: Randomness, reading: Reading) -> Engine:
    from rvgen.commands.shared.uniforms import own_uniforms

    return own_uniforms(
        path, reading.options(), randomness._replace(seed_text=None) != Randomness()
    )
