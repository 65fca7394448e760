"""Scatter plots and lines as text, at eight dots to a character."""

from itertools import cycle
from string import ascii_lowercase

import numpy as np

from rvgen.core import Array, Floats
from rvgen.reports import BLUE, BOLD, CYAN, DIM, GREEN, MAGENTA, RED, YELLOW, Screen
from rvgen.reports.charts.axes import Axis, Scales, limits, share_a_scale, span_ratio
from rvgen.reports.statistics.moments import Correlations
from rvgen.reports.statistics.plot_points import Cloud, Line

BLANK = 0x2800
# The bit of each dot of a braille character, which has four rows of two.
BITS = np.array([[1, 8], [2, 16], [4, 32], [64, 128]])
SHADES = " .:*#"
COLOURS = ("", BLUE, CYAN, GREEN, YELLOW)
LINE_COLOURS = (CYAN, YELLOW, MAGENTA, GREEN, BLUE, RED)
MAX_WIDTH = 160


def _height(screen: Screen, notes: int = 0) -> int:
    return max(4, min(screen.height - 7 - notes, screen.width // 4, 32))


def draw_cloud(cloud: Cloud, scales: Scales, screen: Screen) -> list[str]:
    figures = [f"n {cloud.finite:,}", f"missing {cloud.rows - cloud.finite:,}"]
    if not cloud.finite:
        return ["no points", *screen.flow(figures)]
    axes = [Axis(*limits(v, s, True), s.log) for v, s in zip(cloud.points, scales, strict=True)]
    width, height = 0, _height(screen)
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
    return [*canvas.lines(scales, shaded=True), *screen.flow(figures), *thinned]


def draw_lines(lines: list[Line], scales: Scales, screen: Screen, below: list[str]) -> list[str]:
    """Each of several has a colour, and a letter at its ends. `below` is text to put under them."""
    points = np.hstack([np.empty((2, 0)), *(line.points for line in lines)])
    if not np.isfinite(points[1]).any():
        return ["no points", *below]
    x, y = (Axis(*limits(v, s, False), s.log, s.time) for v, s in zip(points, scales, strict=True))
    keys = list(zip(ascii_lowercase if lines[1:] else [""], cycle(LINE_COLOURS)))[: len(lines)]
    labels = [screen.label(line.name, screen.width - 3) for line in lines]
    legend = [screen.paint(f"{a}: {labels[i]}", colour) for i, (a, colour) in enumerate(keys)]
    below = [*screen.flow(legend if lines[1:] else [], "   "), *below]
    canvas = Canvas(x, y, screen, _height(screen, len(below) - 1))
    whole = [canvas.line(line.points, *key) for line, key in zip(lines, keys, strict=True)]
    cut = [] if all(whole) else screen.note("Part of the trace is off the chart.")
    return [*canvas.lines(scales, shaded=False), *below, *cut]


class Canvas:
    """How many points fall on each dot, between two axes."""

    def __init__(self, x: Axis, y: Axis, screen: Screen, height: int, width: int = 0) -> None:
        self.x, self.y, self.screen, self.height = x, y, screen, height
        values, texts = y.ticks(max(2, height // 3))
        rows = height - 1 - self._dot(y.place(values), 4 * height) // 4
        self.labels = dict(zip(rows.tolist(), texts, strict=True))
        self.indent = max(map(len, texts))
        self.width = max(2, min(min(screen.width, MAX_WIDTH) - self.indent - 2, width or MAX_WIDTH))
        self.counts = np.zeros((4 * height, 2 * self.width), np.int64)
        # Of a character, by its row and column: the letter and colour of the last line through it.
        self.keys: dict[tuple[int, int], tuple[str, str]] = {}
        self.ends: dict[tuple[int, int], tuple[str, str]] = {}

    @staticmethod
    def _dot(places: Floats, dots: int) -> Array:
        return np.asarray(np.clip((places * dots).astype(np.intp), 0, dots - 1))

    def _mark(self, across: Floats, up: Floats) -> tuple[Array, Array]:
        """Gives the row and the column of the character of each point that is on the chart."""
        inside = (across >= 0) & (across <= 1) & (up >= 0) & (up <= 1)
        rows, columns = self.counts.shape
        down, along = rows - 1 - self._dot(up[inside], rows), self._dot(across[inside], columns)
        np.add.at(self.counts.reshape(-1), down * columns + along, 1)
        return down // 4, along // 2

    def dots(self, points: Floats) -> int:
        """Draw points, and return how many were on the chart."""
        return len(self._mark(self.x.place(points[0]), self.y.place(points[1]))[0])

    def line(self, points: Floats, letter: str, colour: str) -> bool:
        """Join points in order, but not across NaN, and return whether all were on the chart."""
        known = self.dots(points) == np.isfinite(points[1]).sum()
        places = np.clip([self.x.place(points[0]), self.y.place(points[1])], -10, 11)
        jumps = np.abs(np.diff(places)) * np.array(self.counts.shape[::-1])[:, np.newaxis]
        steps = np.append(0, np.cumsum(np.ceil(np.nan_to_num(jumps.max(axis=0))) + 1))
        marks = self._mark(*(np.interp(np.arange(steps[-1] + 1), steps, side) for side in places))
        cells = list(zip(*(side.tolist() for side in marks), strict=True))
        self.keys |= dict.fromkeys(cells, (letter, colour))
        self.ends |= dict.fromkeys(cells[:1] + cells[-1:] if letter else [], (letter, colour))
        return bool(known)

    def lines(self, scales: Scales, shaded: bool) -> list[str]:
        screen = self.screen
        side, tick = "│┤" if screen.unicode else "|+"
        lines = [screen.heading(scales[1].title)]
        for row, text in enumerate(self._cells(shaded)):
            edge = screen.paint(tick if row in self.labels else side, DIM)
            lines.append(f"{self.labels.get(row, ''):>{self.indent}} {edge}{text}")
        title = screen.label(scales[0].title, self.width)
        centred = " " * (self.indent + 2 + (self.width - len(title)) // 2)
        return [*lines, *self._x_axis(), centred + screen.paint(title, BOLD)]

    def _cells(self, shaded: bool) -> list[str]:
        dots = self.counts.reshape(self.height, 4, self.width, 2).transpose(0, 2, 1, 3)
        totals = dots.sum(axis=(2, 3))
        shades = np.ceil(4 * np.sqrt(totals / max(1, totals.max()))).astype(int)
        shades = shades if shaded and totals.max() > 8 else np.where(totals, 2, 0)
        codes = ((dots > 0) * BITS).sum(axis=(2, 3))

        def cell(place: tuple[int, int]) -> str:
            if place in self.ends:
                return self.screen.paint(*self.ends[place])
            letter, colour = self.keys.get(place, ("", COLOURS[shades[place]]))
            plain = letter or SHADES[shades[place]]
            glyph = chr(BLANK + codes[place]) if self.screen.unicode else plain
            return self.screen.paint(glyph, colour) if codes[place] else " "

        rows = ([(row, column) for column in range(self.width)] for row in range(self.height))
        return ["".join(map(cell, row)).rstrip() for row in rows]

    def _x_axis(self) -> list[str]:
        corner, rule, tick = "└─┬" if self.screen.unicode else "+-+"
        most = max(min(5, self.width // 5), self.width // 8, 2)
        values, texts = self.x.ticks(max(3, self.width // 12) + 1 if self.x.time else most)
        cells, labels = [rule] * self.width, ""
        left = self.indent + 2
        for column, text in zip(self._dot(self.x.place(values), self.width), texts, strict=True):
            start = max(1, min(left + column - len(text) // 2, left + self.width - len(text)))
            if start > (len(labels) + 1 if labels else 0):
                cells[column], labels = tick, labels.ljust(start) + text
        return [" " * (left - 1) + self.screen.paint(corner + "".join(cells), DIM), labels]
