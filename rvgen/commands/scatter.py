"""A scatter plot of two columns, or the trace of one."""

from collections.abc import Callable, Sequence

import numpy as np

from rvgen.commands.shared.charts.picture_file import Picture
from rvgen.core.blocks import Block, Column
from rvgen.core.errors import UsageError
from rvgen.reports.charts.axes import Scale
from rvgen.reports.charts.braille import draw_cloud, draw_trace
from rvgen.reports.finding import Finding
from rvgen.reports.screen_text import Screen
from rvgen.reports.statistics.plot_points import Cloud, Paths


def plotted_columns(
    columns: Sequence[Column], chosen: bool, warn: Callable[[str], None]
) -> list[int]:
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
