"""The figures of each period of `--every`. There may be thousands, so all share a few arrays."""

from collections.abc import Container, Mapping, Sequence

import numpy as np

from rvgen.core import Array, Block, Column, Floats, UsageError
from rvgen.reports import Json
from rvgen.reports.statistics.batches import Batches
from rvgen.reports.statistics.column_stats import Weights
from rvgen.reports.statistics.figures import QUANTILES, asked_shares, heading, with_quantiles
from rvgen.reports.statistics.group_stats import Grouping
from rvgen.reports.statistics.sorted_runs import Groups

MAX_PERIODS = 100_000
KEPT_RUNS = 1 << 18  # besides those at the quantiles
LATEST_ROWS = 1 << 14  # the periods of these last rows of a batch may well get more


class PeriodStats:
    def __init__(
        self,
        grouping: Grouping,
        columns: Mapping[int, Column],
        percentiles: Sequence[float],
        weight: Weights | None,
    ) -> None:
        self.grouping, self.columns, self.weight = grouping, columns, weight
        shares, most = QUANTILES | asked_shares(percentiles), KEPT_RUNS // len(columns)
        self._runs = {position: _PeriodRuns(x, shares, most) for position, x in columns.items()}
        self._batches = Batches([*columns, *([weight.position] if weight else []), -1], self._take)
        self.close = self._batches.close

    def add(self, block: Block) -> None:
        codes = self.grouping.of(block)
        if codes.max() >= self.grouping.most:
            raise UsageError(f"--every makes more than {MAX_PERIODS:,} periods; take longer ones")
        self._batches.add(Block([*block.columns, codes], block.missing))

    def _take(self, batch: Floats, last: bool) -> None:
        codes = batch[-1].astype(np.int32)
        weights = batch[-2].astype(self.weight.dtype) if self.weight else np.ones(len(codes), int)
        for runs, values in zip(self._runs.values(), batch, strict=False):
            runs.add(codes, values, weights)
            if not last:
                runs.thin(codes[-LATEST_ROWS:])

    def by_name(self, ended: Container[int]) -> dict[str, list[Json]]:
        """Each period's record of each column that has not `ended`."""
        columns = [runs.records() for position, runs in self._runs.items() if position not in ended]
        return {name: [x[code] for x in columns] for code, name in self.grouping.names().items()}


class _PeriodRuns:
    """One column as sorted runs of values, period after period, and some sums for each period."""

    def __init__(self, column: Column, shares: Mapping[str, float], most: int) -> None:
        self.column, self.shares, self.most = column, shares, most
        self.codes, self.counts = np.empty(0, np.int32), np.empty(0, int)
        self.low = self.high = self.pivots = np.empty(0)
        self.sums = np.zeros((6, 0))

    def add(self, codes: Array, values: Floats, weights: Array) -> None:
        new = max(0, int(codes.max()) + 1 - len(self.pivots))
        pivots = np.full(len(self.pivots) + new, np.nan)
        self.sums = np.pad(self.sums, ((0, 0), (0, new)))
        for sums, odd in zip(self.sums, (np.isnan(values), np.isinf(values)), strict=False):
            sums += np.bincount(codes[odd], weights[odd], len(sums))
        if not (finite := np.isfinite(values)).all():
            codes, values, weights = codes[finite], values[finite], weights[finite]
        # Sums about one of a period's own values keep their digits.
        pivots[codes] = values
        np.copyto(pivots[: len(self.pivots)], self.pivots, where=~np.isnan(self.pivots))
        self.pivots, gaps = pivots, values - pivots[codes]
        before = self.sums[2].copy()
        for power, sums in enumerate(self.sums[2:5]):
            sums += np.bincount(codes, weights * gaps**power, len(sums))
        # The last is the sum of the squared weights over their sum, since tiny ones have no square.
        total = np.where(self.sums[2] > 0, self.sums[2], 1)
        self.sums[5] *= before / total
        self.sums[5] += np.bincount(codes, weights * (weights / total[codes]), len(total))
        if len(values):
            self._merge(codes, values + 0.0, weights)

    def _merge(self, codes: Array, values: Floats, weights: Array) -> None:
        codes, low = np.append(self.codes, codes), np.append(self.low, values)
        order = low.argsort()
        # NumPy sorts integers of 16 bits much faster than wider ones.
        order = order[codes.astype(np.min_scalar_type(codes.max()))[order].argsort(kind="stable")]
        self.codes, self.low = codes, low = codes[order], low[order]
        self.high = np.append(self.high, values)[order]
        self.counts = np.append(self.counts, weights)[order]
        # Old runs do not overlap, so a value can lie only in the last wide one before it.
        wide = np.maximum.accumulate(np.arange(len(low), dtype=np.int32) * (self.high > low))[:-1]
        inside = (codes[wide] == codes[1:]) & (self.high[wide] >= low[1:])
        self._join(~inside & ((codes[1:] != codes[:-1]) | (low[1:] != low[:-1])))

    def _join(self, parted: Array) -> None:
        starts = np.flatnonzero(np.append(True, parted))
        self.codes, self.low = self.codes[starts], self.low[starts]
        self.high = np.maximum.reduceat(self.high, starts)
        self.counts = np.add.reduceat(self.counts, starts)

    def thin(self, latest: Array) -> None:
        """Join runs that share their first bits, but not those that the quantiles now lie in.

        So where rows come in the order of time, the quantiles stay exact however many there are.
        """
        if len(self.low) <= self.most + 1:
            return
        differences = self.low[1:].view(np.uint64) ^ self.high[:-1].view(np.uint64)
        parted = differences > np.partition(differences, -self.most)[-self.most]
        parted |= self.codes[1:] != self.codes[:-1]
        if (unfinished := np.isin(self.codes[1:], latest)).sum() <= 2 * self.most:
            parted |= unfinished
        groups, firsts, ends = self._groups()
        start, end = groups.before[firsts], groups.before[ends]
        for share in self.shares.values():
            run = groups.before.searchsorted(start + share * (end - start))
            parted[np.add.outer(run, np.arange(-3, 2)).clip(0, len(parted) - 1)] = True
        self._join(parted)

    def _groups(self) -> tuple[Groups, Array, Array]:
        """All the runs, and where those of each period with values begin and end."""
        bounds = np.flatnonzero(np.diff(self.codes, prepend=-1, append=-1))
        # Light periods must not be lost in the running sum of heavy ones.
        fractional = self.counts.dtype.kind == "f"
        counts = self.counts / self.sums[2, self.codes] if fractional else self.counts
        return Groups(self.low, self.high, counts), bounds[:-1], bounds[1:]

    def records(self) -> list[Json]:
        groups, firsts, ends = self._groups()
        fractional, filled = self.counts.dtype.kind == "f", self.codes[firsts]
        missing, infinite, n, gaps, squares, usual_weight = self.sums
        spread = np.maximum(squares - gaps * (gaps / n), 0)
        variance = spread / (n - (usual_weight if fractional else 1))
        counts = np.array([n + infinite, missing, infinite], float if fractional else int)
        found = np.full((len(self.shares) + 1, 2, len(n)), np.nan)
        found[0][:, filled] = self.low[firsts], self.high[ends - 1]
        for rows, share in zip(found[1:], self.shares.values(), strict=True):
            rows[:, filled] = groups.quantiles(share, firsts, ends)
        moments = np.array([self.pivots + gaps / n, np.sqrt(variance), variance])
        known = (np.where(np.isnan(x), np.array(None), x).tolist() for x in (moments.T, found.T))
        head, keys = heading(self.column), ("n", "missing", "infinite", "mean", "sd", "variance")
        records, periods = [], zip(counts.T.tolist(), *known, strict=True)
        for sizes, figures, ((least, *values), (greatest, *errors)) in periods:
            quantiles = with_quantiles([*self.shares], (least, greatest), values, errors)
            records.append(head | dict(zip(keys, sizes + figures, strict=True)) | quantiles)
        return records
