"""Statistics along paths, gathered block by block for `--summary`."""

from collections.abc import Callable, Sequence

import numpy as np

from rvgen.core import Array, Figure, Floats
from rvgen.reports.statistics.moments import Moments

Known = float | None
Measure = Callable[[Array], Array]
LAGS = (1, 2, 3, 5, 10)


class Lags:
    """The latest values of a series, behind enough older ones to pair each with its past."""

    def __init__(self, depth: int = 1) -> None:
        self.depth = depth
        self._path: Array = np.empty(0, np.int64)
        self._values: Array = np.empty(0, np.int64)
        self._old = 0

    def push(self, path: Array, values: Array) -> "Lags":
        self._old = min(len(self._path), self.depth)
        self._path = np.concatenate([self._path[-self.depth :], path])
        self._values = np.concatenate([self._values[-self.depth :], values])
        return self

    def pairs(self, lag: int = 1) -> tuple[Array, Array, Array]:
        """The path, the value `lag` rows before and the value, for new rows that have both."""
        start = max(self._old, lag)
        before = slice(start - lag, max(0, len(self._path) - lag))
        same = self._path[start:] == self._path[before]
        return self._path[start:][same], self._values[before][same], self._values[start:][same]


class Increments:
    """The mean and variance of the changes in the last column, or in a function of it."""

    def __init__(self, name: str, mean: Known, variance: Known, of: Measure = np.asarray) -> None:
        self.name, self.function = name, of
        self.expected = mean, variance
        self._lags = Lags()
        self._moments = Moments()

    def observe(self, path: Array, columns: list[Array]) -> None:
        _, earlier, later = self._lags.push(path, self.function(columns[-1])).pairs()
        changes = later - earlier
        self._moments.add(changes[np.isfinite(changes)])

    def figures(self) -> list[Figure]:
        mean, variance = self.expected
        of_mean = Figure(f"mean {self.name}", self._moments.mean, mean)
        of_variance = Figure(f"variance of {self.name}s", self._moments.variance, variance)
        return [of_mean, of_variance] if self._moments.count else []


class Autocorrelations:
    """Those of the last column at `LAGS`, within paths, after differencing it `diff` times."""

    def __init__(self, expected: Sequence[float] | None, diff: int = 0) -> None:
        self.expected = expected
        self._differences = [Lags() for _ in range(diff)]
        self._lags = Lags(max(LAGS))
        self._moments = Moments()
        self._centre: float | None = None
        # For each lag: the pairs, the sum of their members, and the sum of their products.
        self._sums = np.zeros((len(LAGS), 3))

    def observe(self, path: Array, columns: list[Array]) -> None:
        values = columns[-1]
        for lags in self._differences:
            path, earlier, later = lags.push(path, values).pairs()
            values = later - earlier
        if not len(values):
            return
        if self._centre is None:
            self._centre = float(values.mean())
        values = values - self._centre
        self._moments.add(values)
        self._lags.push(path, values)
        for sums, lag in zip(self._sums, LAGS, strict=True):
            _, earlier, later = self._lags.pairs(lag)
            sums += np.array([len(later), earlier.sum() + later.sum(), earlier @ later])

    def figures(self) -> list[Figure]:
        mean, variance = self._moments.mean, self._moments.variance
        of = " of differences" if self._differences else ""
        found = []
        for place, (pairs, members, products) in enumerate(self._sums):
            if pairs:
                sample = float(((products - mean * members) / pairs + mean * mean) / variance)
                expected = None if self.expected is None else float(self.expected[place])
                found.append(Figure(f"autocorrelation{of} at lag {LAGS[place]}", sample, expected))
        return found


class Slopes:
    """Autocorrelations of a linear Markov series, as slopes of regressions on its past.

    Unlike sample correlations, these are not bent by a start that is far from the mean.
    """

    def __init__(self, expected: Sequence[float]) -> None:
        self.expected = expected
        self._lags = Lags(max(LAGS))
        # For each lag: the earlier values, and their sums with and differences from the later.
        self._moments = [(Moments(), Moments(), Moments()) for _ in LAGS]

    def observe(self, path: Array, columns: list[Array]) -> None:
        self._lags.push(path, columns[-1])
        for lag, (past, sums, differences) in zip(LAGS, self._moments, strict=True):
            _, earlier, later = self._lags.pairs(lag)
            past.add(earlier)
            sums.add(later + earlier)
            differences.add(later - earlier)

    def figures(self) -> list[Figure]:
        found = []
        for place, (past, sums, differences) in enumerate(self._moments):
            if past.variance > 0:
                slope = (sums.variance - differences.variance) / 4 / past.variance
                name = f"autocorrelation at lag {LAGS[place]}"
                found.append(Figure(name, slope, self.expected[place]))
        return found


class Stays:
    """How long each row of a path's number, a time and a state lasts. The last may hold `until`."""

    def __init__(self, until: float | None) -> None:
        self.until = until
        self._last: list[Array] = []

    def ended(self, rows: list[Array]) -> tuple[list[Array], Floats]:
        """The rows whose end is known now that these have come, and how long each lasted."""
        if self._last:
            rows = [np.concatenate(parts) for parts in zip(self._last, rows, strict=True)]
        path, time = rows[:2]
        ends = time[:-1] if self.until is None else self.until
        self._last = [column[-1:] for column in rows]
        lengths = np.where(path[1:] == path[:-1], time[1:], ends) - time[:-1]
        return [column[:-1] for column in rows], lengths

    def last(self) -> tuple[list[Array], Floats] | None:
        """The latest row, if it is known how long it lasts should no other follow."""
        if self._last and self.until is not None:
            return self._last, self.until - self._last[1]
        return None
