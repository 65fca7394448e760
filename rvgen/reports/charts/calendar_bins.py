"""Periods of the calendar, which are the bins of dates and timestamps."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rvgen.core import SECOND, Array, ColumnType, Floats, Kind
from rvgen.core.zones import from_local, to_local
from rvgen.reports.statistics.sorted_runs import Groups

UNITS = {Kind.DATE: "D", Kind.TIMESTAMP: "us"}
RULER_EDGES = 5000
_STEPS = {
    "us": (1, 10, 100),
    "ms": (1, 2, 5, 10, 20, 50, 100, 200, 500),
    "s": (1, 2, 5, 10, 15, 30),
    "m": (1, 2, 5, 10, 15, 30),
    "h": (1, 2, 3, 6, 12),
    "D": (1, 2, 7),
    "M": (1, 3, 6),
    "Y": tuple(step * 10**power for power in range(6) for step in (1, 2, 5)),
}
# What to add to a count from 1970 for weeks to begin on Mondays, and decades on round years.
OFFSETS = {"D": 3, "Y": 1970}


class Period(NamedTuple):
    """So many of one of NumPy's units of time, on the clocks of a column's zone.

    The hour that the clocks repeat has periods of its own, and its day is 25 hours long.
    """

    step: int
    unit: str
    offset: int = 0

    @property
    def within_a_day(self) -> bool:
        return self.unit not in ("D", "M", "Y")

    def starts(self, type: ColumnType, values: Array) -> Array:
        """Of the period that each value lies in."""
        local = to_local(type.zone, values)
        starts = _converted(self._floor(type, local), self.unit, UNITS[type.kind])
        if type.zone in (None, "UTC"):
            return starts
        alike = values - (local - starts)  # if the clocks have not changed since the start
        unchanged = self.within_a_day & (to_local(type.zone, alike) == starts)
        return np.asarray(np.where(unchanged, alike, from_local(type.zone, starts)))

    def _floor(self, type: ColumnType, local: Array) -> Array:
        counts = _converted(local, UNITS[type.kind], self.unit)
        return np.asarray(counts - (counts + self.offset) % self.step)

    def edges(self, type: ColumnType, low: float, high: float, most: int) -> Floats:
        """From at most `low` to past `high`; none if that is over `most` bins."""
        ends = _whole([low, high])
        first, last = self._floor(type, to_local(type.zone, ends)).tolist()
        if (last - first) // self.step >= most:
            return np.empty(0)
        spare = 2 * self.step if type.zone else 0
        counts = np.arange(first - spare, last + spare + self.step + 1, self.step)
        edges = _converted(counts, self.unit, UNITS[type.kind])
        if type.zone:
            near = np.append(from_local(type.zone, edges), ends)
            shifts = np.unique(to_local(type.zone, near) - near)
            edges = np.unique(self.starts(type, np.subtract.outer(edges, shifts).ravel()))
        start, end = edges.searchsorted(ends, "right")
        return edges[max(0, start - 1) : end + 1].astype(float)


def _converted(counts: Array, unit: str, to: str) -> Array:
    return counts.astype(f"datetime64[{unit}]").astype(f"datetime64[{to}]").view(np.int64)


def _whole(values: Array | Sequence[float]) -> Array:
    return np.asarray(np.rint(np.clip(values, -9e18, 9e18)), np.int64)


def round_periods(type: ColumnType) -> Iterator[Period]:
    """From the shortest up."""
    units = list(_STEPS)
    for unit in units[units.index(UNITS[type.kind]) :]:
        yield from (Period(step, unit, OFFSETS.get(unit, 0)) for step in _STEPS[unit])


def calendar_ruler(type: ColumnType, low: float, high: float, asked: Period | None) -> Floats:
    """Every edge that `calendar_bins` is likely to want."""
    if asked:
        return asked.edges(type, low, high, 2 * RULER_EDGES)
    return np.concatenate([x.edges(type, low, high, RULER_EDGES) for x in round_periods(type)])


def calendar_bins(
    type: ColumnType, samples: Sequence[Groups], most: int, asked: Period | None
) -> tuple[Floats, str]:
    """The finest edges that give at most `most` exact bins, and the unit to write them in."""
    low, high = samples[0].low[0], samples[0].high[-1]
    for period in [asked] if asked else round_periods(type):
        edges = period.edges(type, low, high, most)
        if asked or (len(edges) and all(each.resolves(edges) for each in samples)):
            return edges, "m" if period.unit == "h" else period.unit
    return np.array([low, np.nextafter(high + 1, np.inf)]), UNITS[type.kind]


def moment_texts(type: ColumnType, values: Array | Sequence[float], unit: str = "") -> list[str]:
    """In ISO 8601, by default to the day or the second. A zone but UTC adds its offset."""
    unit = unit or ("D" if type.kind is Kind.DATE else "s")
    local = to_local(type.zone, instants := _whole(values))
    texts = _converted(local, UNITS[type.kind], unit).view(f"datetime64[{unit}]").astype(str)
    if type.zone in (None, "UTC") or not Period(1, unit).within_a_day:
        return list(map(str, texts))
    minutes = ((local - instants) // (60 * SECOND)).tolist()
    offsets = (f"{'-' if x < 0 else '+'}{abs(x) // 60:02}:{abs(x) % 60:02}" for x in minutes)
    return [f"{text}{offset}" for text, offset in zip(texts, offsets, strict=True)]
