"""Arrivals whose gaps are independent draws from one law."""

import math

import numpy as np

from rvgen.core.blocks import Array, Column, Floats
from rvgen.core.errors import UsageError, format_number
from rvgen.core.source import Source, Supply
from rvgen.core.theory import Figure
from rvgen.variates.laws.base import Law
from rvgen.variates.processes.base import Process, State, Tile, Watcher, overflow
from rvgen.variates.processes.paths.path_statistics import Increments
from rvgen.variates.processes.paths.running_sums import (
    ROUNDING,
    TimeGrid,
    left_out,
    running_sum,
    total_of,
)
from rvgen.variates.processes.paths.step_samplers import Durations


def check_window(begin: float, until: float) -> None:
    if until < begin:
        raise UsageError(
            f"--until {format_number(until)} is before the start, at time {format_number(begin)}"
        )


class ArrivalClock:
    """The times of arrivals up to `until`, from their gaps."""

    def __init__(self, gap: Law, option: str, until: float, supply: Supply) -> None:
        self.gaps = Durations(gap, option, supply, passing=True)
        self.until = until
        # Sums of whole numbers are exact, but `until` may itself be rounded.
        self._slack = until * self.gaps.slack() or min(until * ROUNDING, 0.5)
        low, high = gap.support
        # Equal gaps are multiplied, so that the third of 0.1 is not after 0.3.
        self._grid = TimeGrid(float(low), until) if low == high else None

    def start(self, paths: int) -> State:
        """The state of `running_sum`, and how far its sums within tiles have fallen behind."""
        return *total_of(paths), np.zeros(paths)

    def advance(self, state: State, gaps: Floats, offset: int, name: str) -> Tile:
        total, behind = state[:2], state[2]
        if self._grid:
            times = np.broadcast_to(self._grid.times(offset + 1, gaps.shape[1]), gaps.shape)
        else:
            times, total = running_sum(total, gaps)
        faults = self.gaps.faults(gaps) + overflow(times, name, offset)
        if self.until == math.inf:
            return Tile([times], (*total, behind), faults)
        late = times - self.until
        if not self._grid:
            errors = left_out(gaps) + behind[:, np.newaxis]
            np.add(late, errors, out=late, where=np.isfinite(errors))
            behind = errors[:, -1]
        # An arrival that is past the end only by rounding is at the end.
        live = ~(late > self._slack)
        times, state = np.minimum(times, self.until), (*total, behind)
        if faults:
            # Past the end, a negative gap or NaN must not bring a path back.
            live = np.logical_and.accumulate(live, axis=1)
        return Tile([times], state, faults, live)


class Renewal(Process):
    columns = (Column("time"),)

    def __init__(self, gap: Law, until: float, supply: Supply) -> None:
        self.clock = ArrivalClock(gap, "--gap", until, supply)
        self.sampler = self.clock.gaps
        self.tile_values = self.clock.gaps.tile_values
        self.until = until
        self.warnings = gap.warnings

    def start(self, source: Source, paths: int) -> State:
        return self.clock.start(paths)

    def advance(self, state: State, draws: Array, offset: int) -> Tile:
        return self.clock.advance(state, draws, offset, "time")

    def facts(self) -> dict[str, str]:
        return {"gap": str(self.clock.gaps.law)}

    def watcher(self, whole_paths: int | None) -> Watcher:
        return ArrivalWatcher(Increments("gap", *self.clock.gaps.moments()), whole_paths)


class ArrivalWatcher:
    """Statistics of the gaps, and of the number of arrivals on each path if paths are whole.

    The gaps inside many short windows are biased to be short, so there only counts are given.
    """

    def __init__(
        self,
        gaps: Increments,
        whole_paths: int | None,
        mean: float | None = None,
        variance: float | None = None,
    ) -> None:
        self.gaps = gaps if (whole_paths or 1) == 1 else None
        self.paths = whole_paths
        self.expected = mean, variance
        self._rows = 0
        self._squares = 0
        self._open = 0, 0  # the latest path, and its arrivals so far

    def observe(self, path: Array, columns: list[Array]) -> None:
        if self.gaps:
            self.gaps.observe(path, columns)
        if len(path):
            edges = np.flatnonzero(np.diff(path, prepend=0, append=0))
            counts = np.diff(edges).astype(np.float64)
            before = self._open[1] if path[0] == self._open[0] else 0
            counts[0] += before
            self._rows += len(path)
            self._squares += int(counts @ counts) - before * before
            self._open = int(path[-1]), int(counts[-1])

    def figures(self) -> list[Figure]:
        found = self.gaps.figures() if self.gaps else []
        if self.paths == 1:
            found.insert(0, Figure("arrivals", self._rows, self.expected[0]))
        elif self.paths:
            spread = (self._squares * self.paths - self._rows**2) / self.paths / (self.paths - 1)
            found.append(Figure("mean arrivals a path", self._rows / self.paths, self.expected[0]))
            found.append(Figure("variance of arrivals", spread, self.expected[1]))
        return found
