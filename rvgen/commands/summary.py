"""`rvgen summary`."""

from collections.abc import Sequence

from rvgen.commands.shared.charts.chart_options import ChartOptions, SummaryOptions, charted
from rvgen.commands.shared.charts.hist_and_summary import Request
from rvgen.commands.shared.intake import AGAINST, COLUMNS, INTAKE, Intake


def summary(
    intake: Intake = INTAKE,
    column: Sequence[str] = COLUMNS,
    chart: ChartOptions = charted(SummaryOptions),
    against: str | None = AGAINST,
) -> None:
    """Print the moments and quantiles of each column of files or stdin, and their correlations.

    It takes one pass and little memory. Past a million values a quantile may be an estimate, which
    is marked with ~. Standard errors are for independent rows, and are left out where neighbouring
    rows are plainly related.

    Examples:
      rvgen summary data.csv
      rvgen summary before.txt after.txt --by file --percentiles 50,99,99.9
      rvgen summary app.csv --column ms --by ts --every 5m --percentiles 50,99
      rvgen sample exp -n 1e5 | rvgen summary --against 'exp(rate=1)' --json
    """
    intake.describe(Request(chart, summary=True, json=intake.call.wants_figures), column, against)
