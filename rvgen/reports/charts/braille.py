"""Scatter plots and traces as text, at eight dots to a character."""

from collections.abc import Sequence

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.reports.charts.axes import Axis, Scale, limits, share_a_scale, span_ratio
from rvgen.reports.screen_text import BLUE, BOLD, CYAN, DIM, GREEN, YELLOW, Screen
from rvgen.reports.statistics.moments import Correlations
from rvgen.reports.statistics.plot_points import Cloud, Paths

BLANK = 0x2800
# The bit of each dot of a braille character, which has four rows of two.
BITS = np.array([[1, 8], [2, 16], [4, 32], [64, 128]])
SHADES = " .:*#"
COLOURS = ("", BLUE, CYAN, GREEN, YELLOW)
MAX_WIDTH = 160


def draw_cloud(
    cloud: Cloud, names: Sequence[str], scales: Sequence[Scale], screen: Screen, height: int
) -> list[str]:
    figures = [f"n {cloud.finite:,}", f"missing {cloud.rows - cloud.finite:,}"]
    if not cloud.finite:
        return ["no points", *screen.flow(figures)]
    axes = [Axis(*limits(v, s, True), s.log) for v, s in zip(cloud.points, scales, strict=True)]
    width = None
    if share_a_scale(*axes):
        # A character is twice as high as it is wide.
        across = 2 * span_ratio(*axes)
        height = max(2, min(height, int((min(screen.width, MAX_WIDTH) - 10) / across)))
        width = round(across * height)
    canvas = Canvas(axes[0], axes[1], screen, height, width)
    drawn = canvas.dots(cloud.points)
    about = "~" if cloud.share < 1 else ""
    undrawn = round((cloud.points.shape[1] - drawn) / cloud.share)
    if outside := cloud.finite - cloud.inside + undrawn:
        figures.append(f"off the chart {about}{outside:,}")
    correlations = Correlations(2)
    correlations.add(cloud.points)
    if cloud.inside == cloud.finite and np.isfinite(value := correlations.matrix()[0, 1]):
        figures.append(f"correlation {about}{value:.3f}")
    thinned = screen.note(f"A random 1 in {round(1 / cloud.share):,} is drawn.") if about else []
    return [*canvas.lines(names, shaded=True), *screen.flow(figures), *thinned]


def draw_trace(
    paths: Paths, names: Sequence[str], scales: Sequence[Scale], screen: Screen, height: int
) -> list[str]:
    traces = [trace for (trace,) in paths.traces.values() if trace.n]
    n = sum(trace.n for trace in traces)
    figures = screen.flow([f"n {n:,}", f"missing {paths.rows - n:,}"])
    if not traces:
        return ["no points", *figures]
    points = np.hstack([trace.points for trace in traces])
    axes = [Axis(*limits(v, s, False), s.log) for v, s in zip(points, scales, strict=True)]
    canvas = Canvas(axes[0], axes[1], screen, height)
    whole = all([canvas.line(trace.points) for trace in traces])  # noqa: C419
    cut = [] if whole else screen.note("Part of the trace is off the chart.")
    return [*canvas.lines(names, shaded=False), *figures, *cut]


class Canvas:
    """How many points fall on each dot, between two axes."""

    def __init__(
        self, x: Axis, y: Axis, screen: Screen, height: int, width: int | None = None
    ) -> None:
        self.x, self.y, self.screen, self.height = x, y, screen, height
        values, texts = y.ticks(max(2, height // 3))
        rows = height - 1 - self._dot(y.place(values), 4 * height) // 4
        self.labels = dict(zip(rows.tolist(), texts, strict=True))
        self.indent = max(map(len, texts))
        self.width = max(2, min(min(screen.width, MAX_WIDTH) - self.indent - 2, width or MAX_WIDTH))
        self.counts = np.zeros((4 * height, 2 * self.width), np.int64)

    @staticmethod
    def _dot(places: Floats, dots: int) -> Array:
        return np.asarray(np.clip((places * dots).astype(np.intp), 0, dots - 1))

    def _mark(self, across: Floats, up: Floats) -> int:
        inside = (across >= 0) & (across <= 1) & (up >= 0) & (up <= 1)
        rows, columns = self.counts.shape
        dots = (rows - 1 - self._dot(up[inside], rows)) * columns
        dots += self._dot(across[inside], columns)
        self.counts += np.bincount(dots, minlength=self.counts.size).reshape(rows, columns)
        return len(dots)

    def dots(self, points: Floats) -> int:
        """Draw points, and return how many were on the chart."""
        return self._mark(self.x.place(points[0]), self.y.place(points[1]))

    def line(self, points: Floats) -> bool:
        """Join points in order, and return whether all were on the chart."""
        places = np.vstack((self.x.place(points[0]), self.y.place(points[1])))
        whole = self._mark(*places) == len(points[0])
        places = np.clip(places[:, np.isfinite(places).all(axis=0)], -10, 11)
        jumps = np.abs(np.diff(places)) * np.array(self.counts.shape[::-1])[:, np.newaxis]
        steps = np.concatenate(([0], np.cumsum(jumps.max(axis=0) + 1)))
        if places.size:
            self._mark(*(np.interp(np.arange(steps[-1]), steps, side) for side in places))
        return whole

    def lines(self, names: Sequence[str], shaded: bool) -> list[str]:
        screen = self.screen
        side, tick = "│┤" if screen.unicode else "|+"
        lines = [screen.heading(names[1])]
        for row, text in enumerate(self._cells(shaded)):
            edge = screen.paint(tick if row in self.labels else side, DIM)
            lines.append(f"{self.labels.get(row, ''):>{self.indent}} {edge}{text}")
        title = screen.label(names[0], self.width)
        centred = " " * (self.indent + 2 + (self.width - len(title)) // 2)
        return [*lines, *self._x_axis(), centred + screen.paint(title, BOLD)]

    def _cells(self, shaded: bool) -> list[str]:
        dots = self.counts.reshape(self.height, 4, self.width, 2).transpose(0, 2, 1, 3)
        totals = dots.sum(axis=(2, 3))
        shades = np.ceil(4 * np.sqrt(totals / max(1, totals.max()))).astype(int)
        shades = shades if shaded and totals.max() > 8 else np.where(totals, 2, 0)
        codes = ((dots > 0) * BITS).sum(axis=(2, 3))

        def cell(code: int, tone: int) -> str:
            glyph = chr(BLANK + code) if self.screen.unicode else SHADES[tone]
            return self.screen.paint(glyph, COLOURS[tone]) if code else " "

        rows = zip(codes.tolist(), shades.tolist(), strict=True)
        return ["".join(map(cell, *row)).rstrip() for row in rows]

    def _x_axis(self) -> list[str]:
        corner, rule, tick = "└─┬" if self.screen.unicode else "+-+"
        values, texts = self.x.ticks(max(min(5, self.width // 5), self.width // 8, 2))
        cells, labels = [rule] * self.width, ""
        left = self.indent + 2
        for column, text in zip(self._dot(self.x.place(values), self.width), texts, strict=True):
            start = min(left + column - len(text) // 2, left + self.width - len(text))
            if start > (len(labels) + 1 if labels else 0):
                cells[column], labels = tick, labels.ljust(start) + text
        return [" " * (left - 1) + self.screen.paint(corner + "".join(cells), DIM), labels]
