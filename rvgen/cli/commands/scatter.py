"""`rvgen scatter`."""

from typing import Annotated

from rvgen.cli.options.charts import Plot, show_option
from rvgen.cli.options.data_files import Columns, DataFiles
from rvgen.cli.terminal.messages import warn
from rvgen.commands.scatter import Scatter, plotted_columns
from rvgen.commands.shared.charts.chart_options import parse_scales
from rvgen.commands.shared.charts.picture_file import Picture


def scatter(
    intake: DataFiles,
    columns: Columns = None,
    x_range: Annotated[
        str | None, show_option("--range", "The ends of the x axis. Default: the bulk", "A,B")
    ] = None,
    y_range: Annotated[
        str | None, show_option("--y-range", "The ends of the y axis", "A,B")
    ] = None,
    log_x: Annotated[bool, show_option("--log-x", "A log scale across")] = False,
    log_y: Annotated[bool, show_option("--log-y", "A log scale upwards")] = False,
    plot: Plot = None,
) -> None:
    """Plot one column against another, or trace one column along its rows.

    With no --column it takes the first two columns of numbers, as x and y.

    Examples:
      rvgen mvn --sigma '4,1.2;1.2,1' -n 2000 | rvgen scatter
      rvgen scatter data.csv --column weight,height --plot people.png
    """
    scales = parse_scales(x_range, y_range, log_x, log_y)
    picture = None if plot is None else Picture(plot)
    data = intake.open(columns, single=False)
    positions = plotted_columns(data.columns, bool(columns), warn)
    intake.report(data, Scatter(data.columns, positions, scales, picture), as_json=False)
