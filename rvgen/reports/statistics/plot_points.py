"""Points to plot, in bounded memory: a cloud that thins itself, and traces that keep peaks."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rvgen.core import Floats
from rvgen.core.numerics.runs import run_starts
from rvgen.reports.statistics.batches import Batches

CLOUD_POINTS = 1 << 19
TRACE_BUCKETS = 1 << 12
FIRST_POINTS = 200
MAX_PATHS = 50

Range = tuple[float, float]


class Cloud:
    """The rows in which some columns are all finite, or a random share of them if there are many.

    Taking every k-th row would not do: it would invent a pattern in data with a period.
    """

    def __init__(self, positions: Sequence[int], ranges: Sequence[Range | None] = ()) -> None:
        self.ranges = ranges
        self.points: Floats = np.empty((len(positions), 0))
        self.rows = self.finite = self.inside = 0
        self.share = 1.0
        self._uniforms: Floats = np.empty(0)
        self._generator = np.random.default_rng(0)
        batches = Batches(positions, self._take)
        self.add, self.close = batches.add, batches.close

    def _take(self, batch: Floats, last: bool) -> None:
        kept = np.asarray(np.isfinite(batch).all(axis=0))
        self.rows += len(kept)
        self.finite += int(np.count_nonzero(kept))
        for values, limits in zip(batch, self.ranges, strict=False):
            if limits:
                kept &= (values >= limits[0]) & (values <= limits[1])
        self.inside += int(np.count_nonzero(kept))
        while self.inside * self.share > CLOUD_POINTS:
            self.share /= 2
        uniforms = self._generator.random(len(kept))
        kept &= uniforms < self.share
        stay = self._uniforms < self.share
        self.points = np.hstack((self.points[:, stay], batch[:, kept]))
        self._uniforms = np.concatenate((self._uniforms[stay], uniforms[kept]))


class Trace:
    """Points in the order of time. Of many, each stretch of time keeps its lowest and highest."""

    def __init__(self) -> None:
        self.n = 0
        self.first: Floats = np.empty((2, 0))  # the first points, all of them
        self._kept: Floats = np.empty((3, 0))  # each point's number, time and value
        self._stretch = 0.0

    @property
    def points(self) -> Floats:
        return self._kept[1:]

    @property
    def numbers(self) -> Floats:
        """Each point's place among all that came, from 1."""
        return np.asarray(self._kept[0] + 1)

    def add(self, times: Floats, values: Floats) -> None:
        finite = np.isfinite(times) & np.isfinite(values)
        times, values = times[finite], values[finite]
        new = np.vstack((self.n + np.arange(len(values)), times, values))
        self.first = np.hstack((self.first, new[1:, : max(0, FIRST_POINTS - self.n)]))
        self.n += len(values)
        kept: Floats = np.hstack((self._kept, new))
        self._kept = kept = kept[:, kept[1].argsort(kind="stable")]
        if self.n >= 2 * TRACE_BUCKETS:
            _, times, values = kept
            span = times[-1] / TRACE_BUCKETS - times[0] / TRACE_BUCKETS
            self._stretch = math.ldexp(1, math.frexp(span)[1])
            starts = run_starts(np.floor(times / self._stretch))
            lengths = np.diff(starts, append=len(values))
            chosen = [np.array([0, len(values) - 1])]
            for extreme in (np.minimum, np.maximum):
                hits = np.flatnonzero(values == extreme.reduceat(values, starts).repeat(lengths))
                chosen.append(hits[hits.searchsorted(starts)])
            self._kept = kept[:, np.unique(np.concatenate(chosen))]

    def with_gaps(self) -> Floats:
        """The points, with NaN between two that lie much further apart than is usual."""
        steps = np.diff(self.points[0])
        if not len(moves := steps[steps > 0]):
            return self.points
        usual = np.quantile(moves, 0.5, method="lower")
        regular = np.mean(abs(moves - usual) <= usual / 8) >= 0.5
        longest = max((1.5 if regular else 20) * usual, 2 * self._stretch)
        return np.insert(self.points, np.flatnonzero(steps > longest) + 1, np.nan, axis=1)


class Line(NamedTuple):
    """A row of x and a row of y, which NaN breaks."""

    name: str
    points: Floats


class Paths:
    """A trace of each of some columns for each path, against a column or else the row's number."""

    def __init__(self, positions: Sequence[int], time: int | None = None, path: int | None = None):
        self.positions, self.time, self.path = positions, time, path
        self.rows = 0
        self.more = False  # whether there were paths past MAX_PATHS
        self.traces: dict[float, list[Trace]] = {}
        keys = [position for position in (time, path) if position is not None]
        batches = Batches([*positions, *keys], self._take)
        self.add, self.close = batches.add, batches.close

    def _take(self, batch: Floats, last: bool) -> None:
        count, size = len(self.positions), batch.shape[1]
        times = np.arange(1.0, size + 1) + self.rows if self.time is None else batch[count]
        self.rows += size
        for name in [0.0] if self.path is None else np.unique(batch[-1]).tolist():
            if name not in self.traces and len(self.traces) == MAX_PATHS:
                self.more = True
                continue
            rows = slice(None) if self.path is None else batch[-1] == name
            traces = self.traces.setdefault(name, [Trace() for _ in self.positions])
            for trace, values in zip(traces, batch, strict=False):
                trace.add(times[rows], values[rows])
