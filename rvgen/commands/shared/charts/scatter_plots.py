"""What `scatter` draws: a cloud of points, lines through the rows, or curves through periods."""

import copy
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import product

import numpy as np

from rvgen.commands.shared import Warn
from rvgen.commands.shared.charts.hist_and_summary import Request
from rvgen.commands.shared.intake import DataAnalysis, Picked
from rvgen.core import TIMES, Block, Column
from rvgen.reports import Finding, Json, Screen, count_text
from rvgen.reports.charts.axes import Scales
from rvgen.reports.charts.braille import draw_cloud, draw_lines
from rvgen.reports.charts.calendar_bins import moment_texts
from rvgen.reports.charts.picture import plot_cloud, plot_lines
from rvgen.reports.charts.picture_file import Picture
from rvgen.reports.report import Report
from rvgen.reports.statistics.figures import heading, percentile_names, title_of, value_of
from rvgen.reports.statistics.group_stats import Grouping
from rvgen.reports.statistics.plot_points import Cloud, Line, Paths

MAX_LINES = 10


class Plot:
    """Lines on their axes. The columns `ys` stand against `x`, or else the row's number."""

    def __init__(
        self, columns: Sequence[Column], x: int | None, ys: Iterable[int], scales: Scales
    ) -> None:
        self.x, self.ys = Column("row") if x is None else columns[x], [columns[y] for y in ys]
        self.time = self.x.type if self.x.kind in TIMES else None
        across, up = title_of(heading(self.x)), ", ".join(title_of(heading(y)) for y in self.ys)
        self.scales = scales[0]._replace(time=self.time, title=across), scales[1]._replace(title=up)
        self.document: Json = {"x": self.x.name, "y": ",".join(y.name for y in self.ys)}
        self.figure = ""  # what the title of y begins with

    def name(self, *parts: str, place: int) -> str:
        """Of the line of the y at a place."""
        parts += (self.ys[place].name,) if self.ys[1:] or not any(parts) else ()
        return " ".join(filter(None, parts))

    def curves(self, report: Report, grouping: Grouping) -> list[Line]:
        """Through the means or the percentiles of the periods."""
        figures, series = percentile_names(report.records[0]) or ["mean"], grouping.series()
        self.figure = "" if figures[1:] else f"{figures[0]} of "
        lines = []
        for group, place, figure in product(series, range(len(self.ys)), figures):
            names, starts = series[group]
            y = [value_of(report.periods[x][place], figure) if x else None for x in names]
            name = self.name(group, figure if figures[1:] else "", place=place)
            lines.append(Line(name, np.array([starts, y], float)))
        return lines

    def _titled(self, lines: list[Line]) -> Scales:
        """Ticks may give only the time of day, so the title has the dates."""
        times = np.concatenate([[], *(x[np.isfinite(x)] for _, (x, _) in lines)])
        across, up = self.scales
        if self.time and len(times):
            dates = dict.fromkeys(moment_texts(self.x.type, [times.min(), times.max()], "D"))
            parts = across.title, " to ".join(dates), self.x.type.zone
            across = across._replace(title=", ".join(filter(None, parts)))
        return across, up._replace(title=self.figure + up.title)

    def text(self, lines: list[Line], figures: list[str], screen: Screen) -> list[str]:
        below = screen.flow(figures) + screen.note(_left_out(lines))
        return draw_lines(lines[:MAX_LINES], self._titled(lines), screen, below)

    def draw(self, picture: Picture, lines: list[Line]) -> None:
        picture.save(plot_lines, lines[:MAX_LINES], self._titled(lines), _left_out(lines))


def _left_out(lines: list[Line]) -> str:
    return f"Only the first {MAX_LINES} lines are drawn." if lines[MAX_LINES:] else ""


class Scatter:
    """The rows themselves."""

    def __init__(
        self, picked: Picked, x: int | None, scales: Scales, picture: Picture | None
    ) -> None:
        self.plot = Plot(picked.data.columns, x, picked.shown, scales)
        self.picture, self.traced = picture, x is None
        by = {position: picked.data.columns[position] for position in picked.by}
        self.grouping = Grouping(by, {}) if by else None
        self.points: Cloud | Paths = Paths(picked.shown, x, -1 if by else None)
        if not (x is None or by or self.plot.time):
            self.points = Cloud([x, *picked.shown], [scale.range for scale in scales])

    @np.errstate(all="ignore")
    def update(self, block: Block) -> None:
        if self.grouping:
            block = Block([*block.columns, self.grouping.of(block)], block.missing)
        self.points.add(block)

    @np.errstate(all="ignore")
    def preview(self) -> Callable[[Screen], list[str]]:
        points = copy.deepcopy(self.points)
        points.close()
        return partial(self._text, points)

    @np.errstate(all="ignore")
    def finish(self) -> Finding:
        points, plot = self.points, self.plot
        points.close()
        lines = [] if isinstance(points, Cloud) else self._lines(points)
        if self.picture and isinstance(points, Cloud):
            self.picture.save(plot_cloud, points, plot.scales)
        elif self.picture:
            plot.draw(self.picture, lines)
        document: Json = {"rows": points.rows} | plot.document
        for name, line in lines:
            x, y = line[:, np.isfinite(line[1])]
            across = moment_texts(plot.x.type, x) if plot.time else x.tolist()
            document.setdefault("lines", []).append({"name": name, "x": across, "y": y.tolist()})
        return Finding(document, partial(self._text, points))

    def _lines(self, paths: Paths) -> list[Line]:
        groups = self.grouping.names() if self.grouping else {0: ""}
        return [
            Line(self.plot.name(name, place=place), x.points if self.traced else x.with_gaps())
            for code, name in groups.items()
            for place, x in enumerate(paths.traces.get(code, ()))
            if x.n
        ]

    @np.errstate(all="ignore")
    def _text(self, points: Cloud | Paths, screen: Screen) -> list[str]:
        if isinstance(points, Cloud):
            return draw_cloud(points, self.plot.scales, screen)
        n = sum(trace.n for traces in points.traces.values() for trace in traces)
        left, why = points.rows * len(self.plot.ys) - n, "not drawn" if points.more else "missing"
        return self.plot.text(self._lines(points), [f"n {n:,}", f"{why} {left:,}"], screen)


class Curves(DataAnalysis):
    """The mean or the percentiles of each period of the column at `x`."""

    def __init__(self, request: Request, picked: Picked, warn: Warn, x: int, axes: Scales) -> None:
        super().__init__(request, picked._replace(by=[*picked.by, x]), warn, timed=True)
        self.plot = Plot(self.columns, x, picked.shown, axes)

    def _curves(self, report: Report) -> list[Line]:
        return self.plot.curves(report, self.groups.grouping) if self.groups else []

    def document(self, report: Report) -> Json:
        return report.document() | self.plot.document

    def lines(self, report: Report, screen: Screen) -> list[str]:
        sums = {key: sum(record[key] for record in report.records) for key in ("n", "missing")}
        figures = [f"{key} {count_text(total)}" for key, total in sums.items()]
        every = f"every {self.request.chart['every']}"
        return self.plot.text(self._curves(report), [every, *figures], screen)

    def draw(self, picture: Picture, report: Report) -> None:
        self.plot.draw(picture, self._curves(report))
