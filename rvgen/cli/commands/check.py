"""`rvgen check`."""

import os
import shlex
from contextlib import suppress
from typing import Annotated

from rvgen.cli.app.typer_command import option
from rvgen.cli.options.data_files import DataFiles, column_to
from rvgen.cli.options.law_flags import LawArgument, law_named
from rvgen.cli.terminal.messages import warn
from rvgen.commands.check import Checker
from rvgen.commands.shared.alpha import DEFAULT_ALPHA, parse_alpha
from rvgen.core.errors import UsageError


def check(
    intake: DataFiles,
    column: Annotated[str | None, column_to("check")] = None,
    *,
    law: LawArgument,
    alphas: Annotated[
        list[str] | None,
        option(
            "--alpha",
            help="The chance that true data fails, for all tests together. "
            f"Default: {DEFAULT_ALPHA}. If the law needs an --alpha, that comes first",
            metavar="P",
            panel="Verdict",
        ),
    ] = None,
    json: Annotated[
        bool, option("--json", help="Print the result as JSON", panel="Verdict")
    ] = False,
) -> int:
    """Test whether the values of a file or stdin follow a law. Exit 0 if they do, 1 if not.

    It runs Kolmogorov-Smirnov, a pooled chi-square, and tests of location, spread, tails and
    extremes, and looks for values that the law cannot give. Rounded data is allowed for. The
    order of the values is not tested.

    Examples:
      rvgen sample gamma --shape 2 -n 1e5 | rvgen check gamma --shape 2
      rvgen check 'mix([1/3, 2/3], normal(0, 1), normal(3, 1))' data.csv --column x --json
    """
    if "." in law.word and os.path.isfile(law.word):
        raise UsageError(f"the law comes before the file, as in: rvgen check normal {law.word}")
    law, alpha = _share_alphas(law, alphas or [])
    rate = parse_alpha(alpha)
    if law.given.get("data") == "-" and not intake.files:
        raise UsageError("--data and the values to check cannot both come from stdin")
    hint = _pointer_to_fit(law, intake.files, column)
    try:
        checker = Checker(law.resolve(intake.reading), rate)
    except UsageError as error:
        raise UsageError(f"{error}. {hint}") if hint else error from None
    # A closed pipe usually means exit code 0, which must not hide a failed check.
    with suppress(BrokenPipeError):
        data = intake.open([column] if column else None, single=True, strict=True)
        checker.expect(data.columns)
        intake.report(data, checker, json)
        if hint and not checker.passed:
            warn(f"no parameters were given, so the test was of {checker.law}. {hint}")
    return int(not checker.passed)


def _pointer_to_fit(law: LawArgument, files: list[str] | None, column: str | None) -> str:
    """For a law that is named without any of its parameters."""
    law_class = law_named(law.word)
    if law.given or not law_class or law_class.name in ("categorical", "empirical"):
        return ""
    words = ["rvgen", "fit", *(files or ()), *(["--column", column] if column else [])]
    return (
        f"To estimate the parameters from the data: {shlex.join([*words, '--law', law_class.name])}"
    )


def _share_alphas(law: LawArgument, alphas: list[str]) -> tuple[LawArgument, str | None]:
    """The first --alpha goes to a law that still lacks a parameter so called, as `stable` does."""
    law_class = law_named(law.word)
    for param in law_class.params if law_class else ():
        if alphas and "alpha" in (param.name, *param.aliases) and param.name not in law.given:
            law, alphas = law._replace(given={**law.given, param.name: alphas[0]}), alphas[1:]
    return law, alphas[-1] if alphas else None
