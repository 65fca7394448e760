"""`rvgen fit`."""

from typing import Annotated

from rvgen.cli.app.typer_command import option
from rvgen.cli.options.charts import Json, Plot, show_option
from rvgen.cli.options.data_files import DataFiles, column_to
from rvgen.cli.terminal.console import print_finding
from rvgen.cli.terminal.messages import warn
from rvgen.cli.terminal.progress import Progress
from rvgen.commands.fit import Fitter
from rvgen.core.errors import UsageError


def fit(
    intake: DataFiles,
    column: Annotated[str | None, column_to("fit")] = None,
    laws: Annotated[
        list[str] | None,
        option(
            "--law",
            help="Only these laws, or normal-mix2 and the like. Default: all that suit",
            metavar="NAME,...",
            panel="Model",
        ),
    ] = None,
    fix: Annotated[
        list[str] | None,
        option(
            "--fix",
            help="Hold a parameter at a value; repeatable",
            metavar="PARAM=V",
            panel="Model",
        ),
    ] = None,
    process: Annotated[
        str | None,
        option(
            "--process",
            help="Fit the order of the values too: a chain or a series",
            metavar="markov|arma",
            panel="Model",
        ),
    ] = None,
    expression: Annotated[
        bool,
        show_option("--expression", "Print only the best expression, or the process's command"),
    ] = False,
    plot: Plot = None,
    json: Json = False,
) -> None:
    """Find the distribution that a column of data follows, and an expression that draws from it.

    Every law that suits the values is fitted by maximum likelihood and ranked by AIC. Rounding and
    zeros are allowed for, and it says so when nothing fits. --plot adds Q-Q and cdf panels.

    Examples:
      rvgen fit data.csv --column price
      rvgen fit waits.txt --law gamma,weibull --fix shape=2 --json
      rvgen sample "$(rvgen fit waits.txt --expression)" -n 1000
      rvgen fit weather.txt --process markov
    """
    if json and expression:
        raise UsageError("give --json or --expression, not both")
    fitter = Fitter(laws, fix, process, plot, warn, expression)
    data = intake.open([column] if column else None, single=True)
    fitter.expect(data.columns, intake.files[0] if intake.files else None, column)
    # Unlike a histogram, a fit of part of the data is not shown after Ctrl-C.
    with Progress(None, allowed=not intake.tee) as progress:
        rows = 0
        for block in data.blocks:
            fitter.update(block)
            progress.update(rows := rows + len(block))
    print_finding(fitter.finish(), json, to_stderr=intake.tee)
