"""A sample as sorted runs of neighbouring values, from which counts at edges are exact."""

from typing import Self

import numpy as np

from rvgen.core import Array, Floats, kernel
from rvgen.core.numerics.runs import run_starts

# The kernel finds a value's run by equal cells, which span all but these tails.
TAIL = 0.002
LEAST_CELLS, MOST_CELLS = 1 << 14, 1 << 16
SLACK = 1e-8  # sums of weights are rounded, and may fall just short of the share that they equal


class Groups:
    """Disjoint runs of finite values in rising order: the least, the greatest and how many.

    The number of values below an edge is known exactly unless the edge cuts through a run.
    Counts are floats where the values have weights with fractions.
    """

    def __init__(self, low: Floats, high: Floats, counts: Array) -> None:
        self.low, self.high, self.counts = low, high, counts
        self.before = np.zeros(len(counts) + 1, np.result_type(counts, np.int64))
        np.cumsum(counts, out=self.before[1:])
        self.n: int = self.before[-1].item()

    @classmethod
    def of(cls, ordered: Floats, weights: Array | None = None, starts: Array | None = None) -> Self:
        """Sorted values as runs that begin at `starts`; by default one for each distinct value."""
        if not len(ordered):
            return cls(np.empty(0), np.empty(0), np.empty(0, np.int64))
        if starts is None:
            starts = run_starts(ordered)
        if weights is None and len(starts) == len(ordered):
            return cls(values := ordered + 0.0, values, np.broadcast_to(1, len(values)))
        ends = np.append(starts[1:], len(ordered))
        counts = ends - starts if weights is None else np.add.reduceat(weights, starts)
        # Adding zero turns -0.0 into 0.0.
        return cls(ordered[starts] + 0.0, ordered[ends - 1] + 0.0, counts)

    @classmethod
    def between(cls, ordered: Floats, edges: Floats) -> Self:
        """Sorted values as a run between each two edges, and a run for the values on an edge."""
        starts = ordered.searchsorted(edges)
        hit = edges[ordered.take(starts, mode="clip") == edges]
        starts = distinct(np.concatenate(([0], starts, ordered.searchsorted(hit, "right"))))
        return cls.of(ordered, starts=starts[starts < len(ordered)])

    def merged(self, other: "Groups", edges: Floats) -> "Groups":
        """Both samples, with runs joined where they overlap or no edge parts them."""
        low = np.concatenate((self.low, other.low))
        order = low.argsort(kind="stable")
        low = low[order]
        reach = np.maximum.accumulate(np.concatenate((self.high, other.high))[order])
        counts = np.concatenate((self.counts, other.counts))[order]
        parted = np.append(edges, np.inf)[edges.searchsorted(reach[:-1])] <= low[1:]
        starts = np.flatnonzero(np.append(True, parted & (low[1:] > reach[:-1])))
        high = reach[np.append(starts[1:], len(low)) - 1]
        return Groups(low[starts], high, np.add.reduceat(counts, starts))

    def _cells(self) -> int:
        """Enough for few runs in a cell, and no more, since they must stay in the cache."""
        return min(max(1 << (3 * len(self.low)).bit_length(), LEAST_CELLS), MOST_CELLS)

    def _span(self) -> Floats:
        return np.array([self.quantile(share)[0] for share in (TAIL, 1 - TAIL)])

    def finds_quickly(self, values: Floats) -> bool:
        """Whether nearly all values lie in runs, and where a cell of the guide has few runs."""
        probes, (first, last) = values[:: len(values) // 512 + 1], self._span()
        runs = self.high.searchsorted(probes).clip(max=len(self.high) - 1)
        inside = (self.low[runs] <= probes) & (probes <= self.high[runs])
        cell = last / self._cells() - first / self._cells()
        return bool(np.mean(inside & (self.high[(runs - 2).clip(0)] < probes - cell / 2)) > 0.9)

    def counted(self, values: Floats) -> tuple["Groups", Floats, Floats]:
        """These runs with the values that lie inside them, the other values, sorted, and sums.

        The last are a pivot, the sum of the gaps from it, and that of their squares, which cost the
        kernel nothing on its way.
        """
        sums = np.array([self.quantile(0.5)[0], 0, 0])
        if kernel.loops:
            counts, rest = self.counts.astype(np.int64), np.empty(len(values))
            arrays = map(np.ascontiguousarray, (values, self.low, self.high, self._span()))
            guide = np.empty(self._cells() // 2 + 1, np.int64)
            left = kernel.loops.count_in_runs(counts, rest, sums, guide, *arrays)
            if left != kernel.REFUSED:
                return Groups(self.low, self.high, counts), np.sort(rest[:left]), sums
        with np.errstate(all="ignore"):
            gaps = values - sums[0]
            sums[1:] = gaps.cumsum()[-1], (gaps * gaps).cumsum()[-1]  # in the kernel's order
        ordered = np.sort(values)
        starts, ends = ordered.searchsorted(self.low), ordered.searchsorted(self.high, "right")
        # The sorted values are in turn between runs and in a run.
        stretches = np.diff(np.column_stack([starts, ends]).ravel(), prepend=0, append=len(values))
        between = np.repeat(np.arange(len(stretches)) % 2 == 0, stretches)
        return Groups(self.low, self.high, self.counts + (ends - starts)), ordered[between], sums

    def above(self, limit: float) -> "Groups":
        """The runs that lie wholly above a limit."""
        start = self.low.searchsorted(limit, "right")
        return Groups(self.low[start:], self.high[start:], self.counts[start:])

    def below(self, edges: Floats) -> Array:
        """How many values are less than each edge, where `resolves(edges)`."""
        return np.asarray(self.before[self.high.searchsorted(edges)])

    def at_most(self, edges: Floats) -> Array:
        return np.asarray(self.before[self.high.searchsorted(edges, "right")])

    def resolves(self, edges: Floats) -> bool:
        """Whether bins with these edges, the last of them closed, can be counted exactly."""
        cuts = np.append(edges[:-1], np.nextafter(edges[-1], np.inf))
        return np.array_equal(self.high.searchsorted(cuts), self.low.searchsorted(cuts))

    def as_rows(self, rows: float) -> "Groups":
        """With whole counts, as of about so many rows, if they have fractions."""
        if self.counts.dtype.kind != "f" or not self.n:
            return self
        before = np.rint(self.before / self.n * rows).astype(np.int64)
        return Groups(self.low, self.high, np.diff(before))

    def ranked(self, rank: int) -> float:
        """The value with `rank` values before it."""
        return float(self._ranked(rank)[0])

    def quantile(self, share: float) -> tuple[float, float]:
        """A value, and the most that the sample's true quantile can differ from it."""
        value, error = self.quantiles(share, 0, len(self.low)).tolist()
        return value, error

    def quantiles(self, share: float, first: Array | int, end: Array | int) -> Floats:
        """A row of values and a row of errors, for the samples in the runs from `first` to `end`.

        They are linear between order statistics, as the defaults of NumPy and R are. With fractions
        each is the least value that has this share of the weight at or below it.
        """
        start, n = self.before[first], self.before[end] - self.before[first]
        if self.counts.dtype.kind == "f":
            wanted = start + n * share * (1 - SLACK * (1 - share))
            run = (self.before.searchsorted(wanted) - 1).clip(first, end - 1)
            run = end - 1 if share == 1 else run  # the last weights may be lost in the sum
            part = (wanted - self.before[run]) / self.counts[run]
            return self._inside(run, np.clip(part, 0, 1), share not in (0, 1))
        rank, weight = np.divmod(share * (n - 1), 1)
        lower, upper = self._ranked(start + rank), self._ranked(start + rank + (weight > 0))
        return _between(lower, upper, weight)

    def _ranked(self, rank: Array | int) -> Floats:
        run = self.before.searchsorted(np.int64(rank), "right") - 1
        part = (rank - self.before[run]) / np.maximum(self.counts[run] - 1, 1)
        return self._inside(run, part, (part > 0) & (part < 1))

    def _inside(self, run: Array | np.intp | int, part: Floats, unsure: Array | bool) -> Floats:
        low, high = self.low[run], self.high[run]
        value = _between(low, high, part)
        return np.array([value, np.where(unsure, np.maximum(value - low, high - value), 0)])


def distinct(values: Array) -> Array:
    """`np.unique`, several times as fast for values that come in a few sorted stretches."""
    ordered = np.sort(values, kind="stable")
    return ordered[run_starts(ordered)]


def _between(low: Floats, high: Floats, weight: Floats) -> Floats:
    return np.where(low == high, low, low * (1 - weight) + high * weight)
