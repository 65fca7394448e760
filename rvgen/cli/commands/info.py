"""`rvgen info`."""

from typing import Annotated

from rvgen.cli.commands.list_laws import Json
from rvgen.cli.options.charts import show_option
from rvgen.cli.options.law_flags import LawArgument, law_named
from rvgen.cli.options.reading import Reading
from rvgen.cli.terminal.console import print_finding
from rvgen.commands.info import entry_info, law_info


def info(
    law: LawArgument,
    reading: Reading,
    percentiles: Annotated[
        str | None,
        show_option("--percentiles", "The percentiles to give. Default: 5,25,50,75,95", "P,..."),
    ] = None,
    at: Annotated[
        str | None,
        show_option("--at", "Give the cdf, P(X <= x), and P(X > x) at these points", "X,..."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Describe a law: its parameters, moments, percentiles, methods and their sources.

    The figures are for the parameters given, or else for an example. LAW may also be an
    expression, or the name of a form, a function, or a vector or process command.

    Examples:
      rvgen info gamma
      rvgen info gamma --shape 2.5 --rate 3
      rvgen info normal --percentiles 2.5,97.5 --at 1.96
      rvgen info pattern
      rvgen info 'max_of(10, normal(0, 1))'
    """
    entry = entry_info(law.word, percentiles is not None or at is not None)
    finding = entry or law_info(
        law_named(law.word), lambda: law.resolve(reading), bool(law.given), percentiles, at
    )
    print_finding(finding, as_json)
