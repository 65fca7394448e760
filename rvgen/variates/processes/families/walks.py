"""Sums of independent draws from one law: a random walk, and the times of arrivals."""

import math

import numpy as np

from rvgen.core import INT64_MAX, Array, Column, Figure, Floats, Kind, RunError, Source, Supply
from rvgen.variates.laws import Law
from rvgen.variates.processes import base
from rvgen.variates.processes.base import Process, State, Tile, Watcher
from rvgen.variates.processes.paths import running_sums
from rvgen.variates.processes.paths.path_statistics import Increments
from rvgen.variates.processes.paths.running_sums import ROUNDING, TimeGrid, running_sum, total_of
from rvgen.variates.processes.paths.step_samplers import Durations, StepLaw


class Walk(Process):
    """The start at t = 0, then the sums. Whole steps from a whole start are summed exactly."""

    shows_start = True

    def __init__(self, step: Law, start: float, supply: Supply) -> None:
        self.steps = StepLaw(step, "--step", supply)
        self.sampler, self.tile_values = self.steps.sampler, self.steps.tile_values
        self.origin, self.warnings = start, step.warnings
        whole_start = abs(start) <= INT64_MAX and start == int(start)
        self.whole = whole_start and step.kind in (Kind.INT, Kind.BOOL)
        self.columns = (Column("t", Kind.INT), Column("x", Kind.INT if self.whole else Kind.FLOAT))

    def start(self, source: Source, paths: int) -> State:
        if self.whole:
            return np.full(paths, int(self.origin), np.int64), np.zeros(paths, bool)
        return total_of(paths, self.origin)

    def advance(self, state: State, draws: Array, offset: int) -> Tile:
        t = base.step_numbers(offset, draws, 0)
        if not self.whole:
            sums, after = running_sum(state, draws)
            x = base.delayed(state[0], sums)
            return Tile([t, x], after, base.overflow(x, "x", offset))
        sums = draws.cumsum(axis=1, dtype=np.int64)
        sums += state[0][:, np.newaxis]
        x = base.delayed(state[0], sums)
        reach = draws.shape[1] * max(-int(draws.min()), int(draws.max())) + np.abs(1.0 * state[0])
        if reach.max() < 2.0**62 and not state[1].any():
            return Tile([t, x], (sums[:, -1], state[1]), [])
        # A sum has wrapped round if its sign differs from those of both its terms.
        wrapped = ((x ^ sums) & (draws ^ sums)) < 0
        text = "x is past what int64 holds by t = {:,}; a float --step, as in '1.0*DIST', goes on"
        spoilt = base.delayed(state[1], wrapped)
        faults = base.fault(spoilt, lambda _, step: RunError(text.format(offset + step)))
        return Tile([t, x], (sums[:, -1], wrapped[:, -1]), faults)

    def facts(self) -> dict[str, str]:
        return {"step": str(self.steps.law)}

    def watcher(self, whole_paths: int | None) -> Increments:
        return Increments("step", *self.steps.moments())


class Renewal(Process):
    """Arrivals up to `until`, a `gap` apart. Errors name the gaps' `option` and the `column`."""

    def __init__(
        self, gap: Law, until: float, supply: Supply, option: str = "--gap", column: str = "time"
    ) -> None:
        self.columns = (Column(column),)
        self.sampler = self.gaps = Durations(gap, option, supply, passing=True)
        self.tile_values = self.gaps.tile_values
        self.until, self.warnings = until, gap.warnings
        # Sums of whole numbers are exact, but `until` may itself be rounded.
        self._slack = until * ROUNDING if self.gaps.slack() else min(until * ROUNDING, 0.5)
        low, high = gap.support
        # Equal gaps are multiplied, so that the third of 0.1 is not after 0.3.
        self._grid = TimeGrid(float(low), until) if low == high else None

    def start(self, source: Source, paths: int) -> State:
        """The state of `running_sum`, and how far its sums within tiles have fallen behind."""
        return *total_of(paths), np.zeros(paths)

    def advance(self, state: State, gaps: Floats, offset: int) -> Tile:
        total, behind = state[:2], state[2]
        if self._grid:
            times = np.broadcast_to(self._grid.times(offset + 1, gaps.shape[1]), gaps.shape)
        else:
            times, total = running_sum(total, gaps)
        faults = self.gaps.faults(gaps) + base.overflow(times, self.columns[0].name, offset)
        if self.until == math.inf:
            return Tile([times], (*total, behind), faults)
        late = times - self.until
        if not self._grid:
            errors = running_sums.left_out(gaps) + behind[:, np.newaxis]
            np.add(late, errors, out=late, where=np.isfinite(errors))
            behind = errors[:, -1]
        # An arrival that is past the end only by rounding is at the end.
        live = ~(late > self._slack)
        times, state = np.minimum(times, self.until), (*total, behind)
        if faults:
            # Past the end, a negative gap or NaN must not bring a path back.
            live = np.logical_and.accumulate(live, axis=1)
        return Tile([times], state, faults, live)

    def facts(self) -> dict[str, str]:
        return {"gap": str(self.gaps.law)}

    def watcher(self, whole_paths: int | None) -> Watcher:
        return ArrivalWatcher(Increments("gap", *self.gaps.moments()), whole_paths, None)


class ArrivalWatcher:
    """Statistics of the gaps, and of the number of arrivals on each path if paths are whole.

    The gaps inside many short windows are biased to be short, so there only counts are given.
    """

    def __init__(self, gaps: Increments, whole_paths: int | None, mass: float | None) -> None:
        """`mass` is for Poisson arrivals: the mean of their number, and so its variance too."""
        self.gaps = gaps if (whole_paths or 1) == 1 else None
        self.paths, self.mass = whole_paths, mass
        self._rows = self._squares = 0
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
            found.insert(0, Figure("arrivals", self._rows, self.mass))
        elif self.paths:
            spread = (self._squares * self.paths - self._rows**2) / self.paths / (self.paths - 1)
            found.append(Figure("mean arrivals a path", self._rows / self.paths, self.mass))
            found.append(Figure("variance of arrivals", spread, self.mass))
        return found
