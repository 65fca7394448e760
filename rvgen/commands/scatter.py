"""`rvgen scatter`."""

from collections.abc import Callable, Sequence

import numpy as np

from rvgen.commands.shared.charts.chart_options import PLOT, Ends, parse_scales
from rvgen.commands.shared.charts.picture_file import Picture
from rvgen.commands.shared.intake import COLUMNS, INTAKE, Intake
from rvgen.commands.shared.options import option, switch
from rvgen.core.blocks import Block, Column
from rvgen.core.errors import UsageError
from rvgen.reports.charts.axes import Scale
from rvgen.reports.charts.braille import draw_cloud, draw_trace
from rvgen.reports.finding import Finding
from rvgen.reports.screen_text import Screen
from rvgen.reports.statistics.plot_points import Cloud, Paths


def scatter(
    intake: Intake = INTAKE,
    column: Sequence[str] = COLUMNS,
    range: Ends = option("The ends of the x axis. Default: the bulk", "A,B"),
    y_range: Ends = option("The ends of the y axis", "A,B"),
    log_x: bool = switch("A log scale across"),
    log_y: bool = switch("A log scale upwards"),
    plot: str | None = PLOT,
) -> None:
    """Plot one column against another, or trace one column along its rows.

    With no --column it takes the first two columns of numbers, as x and y.

    Examples:
      rvgen mvn --sigma '4,1.2;1.2,1' -n 2000 | rvgen scatter
      rvgen scatter data.csv --column weight,height --plot people.png
    """
    scales = parse_scales(range, y_range, log_x, log_y)
    picture = None if plot is None else Picture(plot)
    data = intake.open(column, single=False)
    positions = _plotted(data.columns, bool(column), intake.call.warn)
    intake.report(data, Scatter(data.columns, positions, scales, picture))


def _plotted(columns: Sequence[Column], chosen: bool, warn: Callable[[str], None]) -> list[int]:
    """The positions of the one or two columns to plot. `chosen` means that the user named them."""
    numeric = [place for place, column in enumerate(columns) if column.kind.numeric]
    if not numeric or (chosen and len(numeric) < len(columns)):
        name = next(column.name for column in columns if not column.kind.numeric)
        raise UsageError(f"column {name} holds labels, not numbers; `rvgen hist` counts those")
    if len(numeric) > 2:
        if chosen:
            raise UsageError(f"scatter takes one or two columns, not {len(numeric)}")
        numeric = [place for place in numeric if columns[place].name != "path"]
    if len(numeric) > 2:
        x, y = (columns[place].name for place in numeric[:2])
        warn(f"plotting {x} and {y} of {len(numeric)} columns; --column A,B picks others")
    return numeric[:2]


class Scatter:
    def __init__(
        self,
        columns: Sequence[Column],
        positions: list[int],
        scales: Sequence[Scale],
        picture: Picture | None,
    ) -> None:
        self.columns, self.scales, self.picture = columns, scales, picture
        self.names = ["row", *(columns[place].name for place in positions)][-2:]
        ranges = [scale.range for scale in scales]
        self.points = Cloud(positions, ranges) if len(positions) == 2 else Paths(positions)

    @np.errstate(all="ignore")
    def update(self, block: Block) -> None:
        self.points.add(block)

    @np.errstate(all="ignore")
    def finish(self) -> Finding:
        self.points.close()
        if self.picture:
            self._save(self.picture)
        x, y = self.names
        return Finding({"rows": self.points.rows, "x": x, "y": y}, self._lines)

    @np.errstate(all="ignore")
    def _lines(self, screen: Screen) -> list[str]:
        height = max(6, min(screen.height - 7, screen.width // 4, 32))
        if isinstance(self.points, Cloud):
            return draw_cloud(self.points, self.names, self.scales, screen, height)
        return draw_trace(self.points, self.names, self.scales, screen, height)

    def _save(self, picture: Picture) -> None:
        from rvgen.reports.charts.picture import plot_cloud, plot_paths

        with picture.figure() as figure:
            if isinstance(self.points, Cloud):
                plot_cloud(figure, self.points, self.names, self.scales)
            else:
                plot_paths(figure, self.points, self.columns, self.scales)
