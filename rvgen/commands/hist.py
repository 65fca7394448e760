"""`rvgen hist`."""

from collections.abc import Sequence

from rvgen.commands.shared.charts.chart_options import PLOT, ChartOptions, charted
from rvgen.commands.shared.charts.hist_and_summary import Request
from rvgen.commands.shared.intake import AGAINST, COLUMNS, INTAKE, Intake


def hist(
    intake: Intake = INTAKE,
    column: Sequence[str] = COLUMNS,
    chart: ChartOptions = charted(ChartOptions),
    against: str | None = AGAINST,
    plot: str | None = PLOT,
) -> None:
    """Draw a histogram of each column of files or stdin.

    It takes one pass and little memory, and its counts are exact. Bins are round, and cover the
    bulk of the data; values far from it are counted in a row at either end. Ctrl-C draws what has
    come so far.

    Examples:
      rvgen hist data.csv --column price --log-x
      rvgen hist trial.csv --column minutes --by arm
      rvgen hist app.csv --column ts --bin-width 1h
      tail -f access.log | rvgen hist --extract 'took=(\\S+)' --percentiles 50,95,99 --live
      rvgen sample gamma --shape 2 -n 1e5 | rvgen hist --against 'gamma(2)'
      rvgen hist samples.bin --input-format bin --dtype float32 --bins 20 --range 0,1 --json
    """
    request = Request(chart, hist=True, plot=plot, json=intake.call.wants_figures)
    intake.describe(request, column, against)
