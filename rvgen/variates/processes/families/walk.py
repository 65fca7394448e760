"""A random walk with steps of any law."""

import numpy as np

from rvgen.core.blocks import INT64_MAX, Array, Column, Kind
from rvgen.core.errors import RunError
from rvgen.core.source import Source, Supply
from rvgen.variates.laws.base import Law
from rvgen.variates.processes.base import (
    Process,
    State,
    Tile,
    delayed,
    fault,
    overflow,
    step_numbers,
)
from rvgen.variates.processes.paths.path_statistics import Increments
from rvgen.variates.processes.paths.running_sums import running_sum, total_of
from rvgen.variates.processes.paths.step_samplers import StepLaw


class Walk(Process):
    """The start at t = 0, then the sums. Whole steps from a whole start are summed exactly."""

    shows_start = True

    def __init__(self, step: Law, start: float, supply: Supply) -> None:
        self.steps = StepLaw(step, "--step", supply)
        self.sampler = self.steps.sampler
        self.tile_values = self.steps.tile_values
        self.warnings = step.warnings
        whole_start = abs(start) <= INT64_MAX and start == int(start)
        self.whole = whole_start and step.kind in (Kind.INT, Kind.BOOL)
        self.origin = start
        self.columns = (Column("t", Kind.INT), Column("x", Kind.INT if self.whole else Kind.FLOAT))

    def start(self, source: Source, paths: int) -> State:
        if self.whole:
            return np.full(paths, int(self.origin), np.int64), np.zeros(paths, bool)
        return total_of(paths, self.origin)

    def advance(self, state: State, draws: Array, offset: int) -> Tile:
        t = step_numbers(offset, draws, 0)
        if not self.whole:
            sums, after = running_sum(state, draws)
            x = delayed(state[0], sums)
            return Tile([t, x], after, overflow(x, "x", offset))
        sums = draws.cumsum(axis=1, dtype=np.int64)
        sums += state[0][:, np.newaxis]
        x = delayed(state[0], sums)
        # A sum has wrapped round if its sign differs from those of both its terms.
        wrapped = ((x ^ sums) & (draws ^ sums)) < 0
        message = (
            "x is past what int64 holds by t = {:,}; a float --step, as in '1.0*DIST', goes on"
        )
        faults = fault(
            delayed(state[1], wrapped), lambda _, k: RunError(message.format(offset + k))
        )
        return Tile([t, x], (sums[:, -1], wrapped[:, -1]), faults)

    def facts(self) -> dict[str, str]:
        return {"step": str(self.steps.law)}

    def watcher(self, whole_paths: int | None) -> Increments:
        return Increments("step", *self.steps.moments())
