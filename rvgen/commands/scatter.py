"""`rvgen scatter`."""

from collections.abc import Sequence

from rvgen.commands.shared import Ends, Warn, option, switch
from rvgen.commands.shared.charts.bin_options import parse_range
from rvgen.commands.shared.charts.chart_options import PLOT, ChartOptions, SummaryOptions, charted
from rvgen.commands.shared.charts.hist_and_summary import Request
from rvgen.commands.shared.charts.scatter_plots import Curves, Scatter
from rvgen.commands.shared.intake import COLUMNS, INTAKE, Intake, Picked
from rvgen.core import TIMES, UsageError
from rvgen.reports.charts.axes import Scale
from rvgen.reports.charts.picture_file import Picture


def scatter(
    intake: Intake = INTAKE,
    column: Sequence[str] = COLUMNS,
    chart: ChartOptions = charted(SummaryOptions),
    range: Ends = option("The ends of the x axis. Default: the bulk", "A,B"),
    y_range: Ends = option("The ends of the y axis", "A,B"),
    log_x: bool = switch("A log scale across"),
    log_y: bool = switch("A log scale upwards"),
    plot: str | None = PLOT,
) -> None:
    """Plot one column against another, columns over time, or one column along its rows.

    A date or a time is the x axis, and the other columns are lines over it. Without one it takes
    the first two columns of numbers, as x and y. --by gives a line for each group, and --every the
    mean or the --percentiles of each period.

    Examples:
      rvgen mvn --sigma '4,1.2;1.2,1' -n 2000 | rvgen scatter
      rvgen scatter data.csv --column weight,height --plot people.png
      rvgen scatter app.csv --column ts,ms --every 5m --percentiles 50,99
    """
    across = Scale(log_x, parse_range(range, "--range", log_x))
    up = Scale(log_y, parse_range(y_range, "--y-range", log_y))
    picture, call = None if plot is None else Picture(plot), intake.call
    if "every" not in chart and (idle := [x for x in ("percentiles", "weight") if x in chart]):
        raise UsageError(f"--{idle[0]} is for the figures of periods: add --every, such as 5m")
    picked = intake.pick(column, chart, apart=False)
    columns = picked.data.columns
    x, ys = _axes(picked, bool(column), call.warn)
    if x is not None and columns[x].kind in TIMES and (across.log or across.range):
        raise UsageError("--range and --log-x are not for times; --where picks a stretch")
    picked, scales = picked._replace(shown=ys), (across, up)
    if chart.get("every") is None:
        intake.report(picked.data, Scatter(picked, x, scales, picture))
    elif x is None:
        raise UsageError("--every needs two columns: a time or a number, and the values over it")
    else:
        request = Request(chart, summary=True, plot=plot, json=call.wants_figures)
        intake.report(picked.data, Curves(request, picked, call.warn, x, scales))


def _axes(picked: Picked, chosen: bool, warn: Warn) -> tuple[int | None, list[int]]:
    """The positions of x, if it is not the row's number, and of each y. They may be `chosen`."""
    columns = picked.data.columns
    times = [place for place in picked.shown if columns[place].kind in TIMES][:1]
    numeric = [place for place in picked.shown if columns[place].kind.numeric]
    others = [columns[place] for place in picked.shown if place not in times + numeric]
    if not numeric or (chosen and others):
        column = (others or [columns[times[0]]])[0]
        held = "times" if column.kind in TIMES else "labels"
        problem = f"column {column.name} holds {held}, not numbers"
        raise UsageError(f"{problem}; `rvgen hist` counts those")
    if times:
        return times[0], numeric
    if len(numeric) > 2:
        if chosen:
            raise UsageError(f"without a time scatter takes one or two columns, not {len(numeric)}")
        numeric = [place for place in numeric if columns[place].name != "path"]
    if len(numeric) > 2:
        x, y = (columns[place].name for place in numeric[:2])
        warn(f"plotting {x} and {y} of {len(numeric)} columns; --column A,B picks others")
    return (numeric[0], numeric[1:2]) if numeric[1:] else (None, numeric)
