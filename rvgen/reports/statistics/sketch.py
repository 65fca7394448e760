"""One pass over any number of values, keeping enough to count them exactly in round bins.

The edges of a histogram are not known until the last value has come. So each batch is sorted and
cut into runs along decimal grids: a fine one about the median so far, and others, each ten times
as coarse and as wide, out to the extremes. A second set of grids lies about zero, for log scales.
Every grid's edges are edges of the finer ones, so when the data drifts and the grids follow it, old
runs still fit between round edges. A run knows its least and greatest value, so whether a count is
exact is checked, never assumed.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np

from rvgen.core import Array, Floats
from rvgen.reports import LARGEST, finest_width, magnitude, multiples, units_below
from rvgen.reports.statistics.moments import SLICE, UNSCALED, Moments
from rvgen.reports.statistics.sorted_runs import Groups, distinct

REACH = 5000  # the cells of a grid on each side of its centre
CHART_REACH = 1000  # enough for linear bars and a median, and quicker to count in
ZERO_REACH = 1000  # three significant digits
FULL_GRIDS = 24  # data spread over more powers of ten than this gets coarser grids for the rest
ATOM_SHARE = 1 / 512  # a value this common is kept apart, so that a quantile on it is exact

# Further edges at which counts must be exact, given the data's least, greatest and middle value.
Ruler = Callable[[float, float, float], Floats]

_grid = lru_cache(maxsize=128)(multiples)


class Sketch:
    """Where that saves time, a `quick` sketch sorts only the values between its runs.

    Its counts are as exact. Its mean and variance are summed in another order, so their last
    digits differ, and it may have no skewness or kurtosis.
    """

    def __init__(self, reach: int = REACH, ruler: Ruler | None = None, quick: bool = False) -> None:
        self.reach, self.ruler, self.quick = reach, ruler, quick
        self.groups = Groups.of(np.empty(0))
        self.moments = Moments()
        self.missing = self.minus_inf = self.plus_inf = 0
        self.whole = True

    @property
    def n(self) -> int:
        """How many values are not missing."""
        return self.groups.n + self.minus_inf + self.plus_inf

    def add(self, batch: Floats, last: bool = False, weights: Array | None = None) -> None:
        """Take in a batch, which may be sorted in place. A first and `last` batch is kept whole.

        Each value counts as often as its weight says, which is above zero.
        """
        settled = self.quick and weights is None and self.groups.n > len(batch) > 0
        if settled and self.groups.finds_quickly(batch):
            self._add_unsorted(batch)
            return
        if weights is None:
            batch.sort()
        else:
            order = batch.argsort()
            batch, weights = batch[order], weights[order]
        span = self._count_others(batch, weights)
        finite, weights = batch[span], None if weights is None else weights[span]
        if not len(finite):
            return
        self.moments.add(finite, weights)
        self._note_whole(finite)
        if last and not self.groups.n:
            self.groups = Groups.of(finite, weights)
        else:
            edges = self._edges(finite, len(finite))
            new = Groups.between(finite, edges) if weights is None else Groups.of(finite, weights)
            self.groups = self.groups.merged(new, edges)

    def _add_unsorted(self, batch: Floats) -> None:
        self.groups, others, (pivot, gaps, squares) = self.groups.counted(batch)
        between = others[self._count_others(others)]
        finite = batch if len(between) == len(others) else batch[np.isfinite(batch)]
        if 2.0**-UNSCALED < squares < 2.0**UNSCALED:  # and so every value is finite
            self.moments.add_sums(pivot, [len(batch), gaps, squares])
        else:
            self.moments.add(finite)
        self._note_whole(finite)
        if len(between):
            self.groups = self.groups.merged(Groups.of(between), self._edges(between, len(batch)))

    def _count_others(self, ordered: Floats, weights: Array | None = None) -> slice:
        """Count the infinite and the missing among sorted values, and say where the rest lie."""
        start = int(ordered.searchsorted(-LARGEST))
        end, known = ordered.searchsorted([LARGEST, np.inf], "right").tolist()

        def count(first: int, stop: int) -> int:
            return stop - first if weights is None else weights[first:stop].sum().item() or 0

        self.minus_inf += count(0, start)
        self.plus_inf += count(end, known)
        self.missing += count(known, len(ordered))
        return slice(start, end)

    def _note_whole(self, finite: Floats) -> None:
        parts = (finite[start : start + SLICE] for start in range(0, len(finite), SLICE))
        self.whole = self.whole and all(np.array_equal(np.rint(part), part) for part in parts)

    def _edges(self, batch: Floats, size: int) -> Floats:
        """For the sorted values of a batch of this size, or those of them that no run holds."""
        old = self.groups
        guide = old if old.n > len(batch) else Groups.of(batch[:: len(batch) // 1024 + 1])
        both = (batch, old.low, old.high) if old.n else (batch,)
        low, high = min(float(v[0]) for v in both), max(float(v[-1]) for v in both)
        first, centre, third = (guide.quantile(share)[0] for share in (0.25, 0.5, 0.75))
        # Without a spread to go by, start as fine as can be: grids that hold nothing cost nothing.
        finest = max(4 * (third / 2 - first / 2) / self.reach, 5 * finest_width(centre, 0))
        nearest = min(_nearest_to_zero(values) for values in both)
        zero_reach = min(ZERO_REACH, self.reach // 5)
        probes = batch[:: max(1, int(size * ATOM_SHARE / 2))]
        parts = [
            *_grids(both, centre, magnitude(finest), self.reach),
            *_grids(both, 0.0, magnitude(nearest) - 2, zero_reach),
            probes[1:][probes[1:] == probes[:-1]],
            old.low[(old.low == old.high) & (old.counts > old.n * ATOM_SHARE / 4)],
            self.ruler(low, high, centre) if self.ruler else np.empty(0),
        ]
        return distinct(np.concatenate([[0.0], *parts]))


def _nearest_to_zero(ordered: Floats) -> float:
    """The least size of a value other than zero."""
    start, end = ordered.searchsorted(0.0), ordered.searchsorted(0.0, "right")
    return float(np.abs([*ordered[:start][-1:], *ordered[end:][:1], LARGEST]).min())


def _grids(samples: tuple[Floats, ...], centre: float, power: int, reach: int) -> Iterator[Floats]:
    """The edges of ever coarser grids about a centre, until they span the sorted samples."""
    total, covered, used = sum(map(len, samples)), 0, 0
    low, high = min(v[0] for v in samples), max(v[-1] for v in samples)
    while covered < total:
        # A centre that moves in large steps lets one batch use the grids of the last.
        stride = max(10, reach // 100 * 10)
        middle = units_below(centre, power) // stride * stride
        ends = multiples(middle - reach, middle + reach, power, 2 * reach)
        counts = (v.searchsorted(ends[1], "right") - v.searchsorted(ends[0]) for v in samples)
        inside = sum(map(int, counts))
        if inside > covered:
            used += 1
            # The coarser grids still have nine cells or more to a power of ten.
            step = 1 if used <= FULL_GRIDS else 100 if reach >= 1000 else 10
            grid = _grid(middle - reach, middle + reach, power, step)
            yield grid[grid.searchsorted(low) : grid.searchsorted(high, "right")]
        covered, power = inside, power + 1
