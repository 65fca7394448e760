"""An axis of a plot in the terminal: its ends, its round ticks, and where a value lies on it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rvgen.core import ColumnType, Floats
from rvgen.core.zones import to_local
from rvgen.reports import LARGEST, edge_texts, number, round_ticks
from rvgen.reports.charts.bins import bulk
from rvgen.reports.charts.calendar_bins import moment_texts, round_periods
from rvgen.reports.statistics.plot_points import Range
from rvgen.reports.statistics.sorted_runs import Groups


class Scale(NamedTuple):
    """An axis's options: a log scale, and its ends if the user gave them."""

    log: bool = False
    range: Range | None = None
    time: ColumnType | None = None  # if it holds dates or timestamps
    title: str = ""


Scales = Sequence[Scale]  # of x and y


def limits(values: Floats, scale: Scale, trim: bool) -> Range:
    """The ends of an axis for these values; with `trim`, for their bulk."""
    values = values[values > (0 if scale.log else -np.inf)]
    if scale.range or not len(values):
        return scale.range or (1.0, 10.0)
    low, high = float(values.min()), float(values.max())
    if trim:
        low, high = bulk(Groups.of(np.sort(values)), scale.log, slack=2)
    if low < high:
        return low, high
    room = max(1.0, abs(low) / (1e9 if scale.time else 100))
    low, high = (low / 2 or low, high * 2) if scale.log else (low - room, high + room)
    return max(low, -LARGEST), min(high, LARGEST)


class Axis(NamedTuple):
    low: float
    high: float
    log: bool
    time: ColumnType | None = None

    def place(self, values: Floats) -> Floats:
        """From 0 at the low end to 1 at the high end."""
        ends = np.array([self.low, self.high])
        size = max(np.abs(ends).max(), 1e-300)
        (low, high), at = (np.log(v) if self.log else v / size for v in (ends, values))
        return np.asarray((at - low) / ((high - low) or 1.0))

    def ticks(self, most: int) -> tuple[Floats, list[str]]:
        """Up to about so many round values, with their texts."""
        if self.time:
            return self._calendar_ticks(self.time, most)
        if self.log and self.high / 30 >= self.low:
            first, last = math.ceil(math.log10(self.low)), math.floor(math.log10(self.high))
            step = -(-(last - first + 1) // most)
            powers = range(first + -first % step, last + 1, step)
            values = np.array([float(f"1e{power}") for power in powers])
        else:
            values = round_ticks(self.low, self.high, most)
        if len(values) > 1:
            return values, edge_texts(values.tolist(), self.log)
        ends, spread = [self.low, self.high], self.high / 2 - self.low / 2
        return np.array(ends), [number(end, spread) for end in ends]

    def _calendar_ticks(self, type: ColumnType, most: int) -> tuple[Floats, list[str]]:
        """Times of day go without their date, but midnight is named by it."""
        choices = ((x.edges(type, self.low, self.high, most), x.unit) for x in round_periods(type))
        edges, unit = next(each for each in choices if len(each[0]))
        edges = edges[(edges >= self.low) & (edges <= self.high)]
        clock = to_local(type.zone, edges.astype(np.int64))
        texts = moment_texts(ColumnType(type.kind), clock, "m" if unit == "h" else unit)
        parts = (text.partition("T") for text in texts)
        return edges, [time if time.strip("0:.") else date for date, _, time in parts]


def span_ratio(x: Axis, y: Axis) -> float:
    """How many times longer the x axis is than the y axis, in the values' own units."""
    return (x.high / 2 - x.low / 2) / ((y.high / 2 - y.low / 2) or math.ulp(0.0))


def share_a_scale(x: Axis, y: Axis) -> bool:
    """Axes of like length get the same scale, so that a circle is round."""
    return not (x.log or y.log) and 1 / 1.5 <= span_ratio(x, y) <= 3
