"""`rvgen summary`."""

from rvgen.cli.options.charts import Against, Json, Live, Summary
from rvgen.cli.options.data_files import Columns, DataFiles, Weight
from rvgen.commands.shared.charts.hist_and_summary import Request


def summary(
    intake: DataFiles,
    chart: Summary,
    columns: Columns = None,
    weight: Weight = None,
    against: Against = None,
    json: Json = False,
    live: Live = False,
) -> None:
    """Print the moments and quantiles of each column of files or stdin, and their correlations.

    It takes one pass and little memory. Past a million values a quantile may be an estimate,
    which is marked with ~. Standard errors are for independent rows, and are left out where
    neighbouring rows are plainly related.

    Examples:
      rvgen summary data.csv
      rvgen summary before.txt after.txt --by file --percentiles 50,99,99.9
      rvgen sample exp -n 1e5 | rvgen summary --against 'exp(rate=1)' --json
    """
    request = Request(hist=False, summary=True, plot=None, json=json, chart=chart)
    intake.describe(request, columns, weight, against, live)
