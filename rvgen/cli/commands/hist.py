"""`rvgen hist`."""

from rvgen.cli.options.charts import Against, Chart, Json, Live, Plot
from rvgen.cli.options.data_files import Columns, DataFiles, Weight
from rvgen.commands.shared.charts.hist_and_summary import Request


def hist(
    intake: DataFiles,
    chart: Chart,
    columns: Columns = None,
    weight: Weight = None,
    against: Against = None,
    plot: Plot = None,
    json: Json = False,
    live: Live = False,
) -> None:
    """Draw a histogram of each column of files or stdin.

    It takes one pass and little memory, and its counts are exact. Bins are round, and cover the
    bulk of the data; values far from it are counted in a row at either end. Ctrl-C draws what has
    come so far.

    Examples:
      rvgen hist data.csv --column price --log-x
      rvgen hist trial.csv --column minutes --by arm
      tail -f access.log | rvgen hist --extract 'took=(\\S+)' --percentiles 50,95,99 --live
      rvgen sample gamma --shape 2 -n 1e5 | rvgen hist --against 'gamma(2)'
      rvgen hist samples.bin --input-format bin --dtype float32 --bins 20 --range 0,1 --json
    """
    request = Request(hist=True, summary=False, plot=plot, json=json, chart=chart)
    intake.describe(request, columns, weight, against, live)
