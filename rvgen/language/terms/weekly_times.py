"""Dates and timestamps that are drawn with a weight for each weekday and each local hour."""

from typing import Any

import numpy as np

from rvgen.core import SECOND, Array, Floats, Kind, zones
from rvgen.language import Constant, Frame, SourceSpan, Strict, Term
from rvgen.language.terms.unique_values import MAX_LISTED, Counted, Distinct, listed

# Weights are whole numbers up to this, so that their sum over 10,000 years is exact in int64.
GREATEST_WEIGHT = 2**24
DAYS_SINCE_MONDAY = 3  # on 1 January 1970


class WeeklyDraw(Strict, Distinct):
    """A tick from `first` to `last`, by inverting the running sum of the ticks' weights.

    With 7 weights, from Monday on, a tick is a day. With 7 * 24 it is a second of UTC, weighed by
    its hour in `zone`, so an hour that the clocks skip has no ticks and a repeated one has double.
    """

    uniforms, by_row = 1, True

    def __init__(
        self, place: SourceSpan, first: Term, last: Term, weights: Floats, zone: str | None
    ) -> None:
        super().__init__(place, Kind.INT, first, last)
        self.zone = zone
        self.ticks, self.unit = (1, "D") if len(weights) == 7 else (3600, "s")
        weights = np.roll(weights, -DAYS_SINCE_MONDAY * len(weights) // 7)
        self.weights = np.ceil(weights / weights.max() * GREATEST_WEIGHT).astype(np.int64)
        self.sums = np.append(0, np.cumsum(self.weights * self.ticks))
        if isinstance(first, Constant) and isinstance(last, Constant):
            self.compute(Frame.trial(1), first.scalar, last.scalar)

    def counted(self) -> Counted | None:
        ends = [int(end.scalar) for end in self.children if isinstance(end, Constant)]
        if len(ends) < 2 or ends[1] - ends[0] >= MAX_LISTED:
            return None
        ticks = np.arange(ends[0], ends[1] + 1)
        offsets = zones.utc_offsets(self.zone, ticks * SECOND) if self.zone else 0
        weights = self.weights[(ticks + offsets) // self.ticks % len(self.weights)]
        return listed(self, ticks[weights > 0], weights[weights > 0])

    def _sum_before(self, local: Any) -> Any:
        """The weight of the ticks from 1970 up to this one, on a clock that never changes."""
        cells, tick = np.divmod(local, self.ticks)
        week, cell = np.divmod(cells, len(self.weights))
        return week * self.sums[-1] + self.sums[cell] + tick * self.weights[cell]

    def _tick_at(self, total: Array) -> Any:
        week, rest = np.divmod(total, self.sums[-1])
        cell = np.searchsorted(self.sums, rest, "right") - 1
        tick = (rest - self.sums[cell]) // self.weights[cell]
        return (week * len(self.weights) + cell) * self.ticks + tick

    def compute(self, frame: Frame, *values: Any) -> Array:
        first, last = values
        starts, offsets = zones.changes(self.zone, np.append(first, last + 1))
        # What keeps the running sum unbroken at each clock change.
        jumps = self._sum_before(starts[1:] + offsets[:-1]) - self._sum_before(starts + offsets)[1:]
        mends = np.append(0, np.cumsum(jumps))

        def sum_before(tick: Any) -> Any:
            stretch = np.searchsorted(starts, tick, "right") - 1
            return self._sum_before(tick + offsets[stretch]) + mends[stretch]

        low = sum_before(first)
        size = sum_before(last + 1) - low
        if np.any(empty := size <= 0):
            start, end = ends_at_fault(empty, first, last, self.unit, self.zone)
            raise self.place.error(f"no time from {start} to {end} has a weight above 0")
        total = low + np.minimum((frame.uniform() * size).astype(np.int64), size - 1)
        stretch = np.searchsorted(sum_before(starts[1:]), total, "right")
        return np.asarray(self._tick_at(total - mends[stretch]) - offsets[stretch])


def ends_at_fault(wrong: Any, first: Any, last: Any, unit: str, zone: str | None) -> Array:
    """For a message: the ends of the first wrong range, as local times. `unit` is NumPy's."""
    ends = [np.broadcast_to(end, np.shape(wrong)).flat[np.argmax(wrong)] for end in (first, last)]
    instants = np.array(ends).astype(f"M8[{unit}]").astype("M8[us]").astype(np.int64)
    return np.asarray(zones.to_local(zone, instants).astype("M8[us]").astype(f"M8[{unit}]"))
