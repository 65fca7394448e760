"""Poisson arrivals, given how many there are in a window."""

import math

import numpy as np

from rvgen.core.blocks import Array, Floats, rows_per_block
from rvgen.core.errors import UsageError, format_number
from rvgen.core.source import Source, Supply
from rvgen.variates.methods.sampler import Trials
from rvgen.variates.processes.base import FIRST_WIDTH, Process, State, Tile, Watcher, step_numbers
from rvgen.variates.processes.families.poisson import (
    GivenRate,
    InvertedPoisson,
    ThinnedPoisson,
    mass_at,
    thins,
    with_integral,
)
from rvgen.variates.processes.families.renewal import check_window
from rvgen.variates.processes.paths.path_statistics import Increments
from rvgen.variates.processes.paths.running_sums import running_sum, total_of
from rvgen.variates.processes.rates.piecewise import Periodic, Piecewise

# Thinning holds a path's arrivals in order to sort them.
MAX_HELD = 10**6
MAX_CANDIDATES = 10**9
LEAST_TILE = 256


def conditioned_process(
    rate: GivenRate,
    begin: float,
    until: float,
    supply: Supply,
    count: int,
    method: str = "auto",
    ceiling: float | None = None,
) -> Process:
    """Exactly `count` arrivals. `auto` inverts."""
    check_window(begin, until)
    with np.errstate(all="ignore"):
        if thins(method, ceiling, by_default=False) and count:
            return ConditionedByThinning(rate, begin, until, supply, count, ceiling)
        return ConditionedPoisson(rate, begin, until, supply, count)


class ConditionedPoisson(InvertedPoisson):
    """Exactly `count` arrivals in the window: sorted uniforms through the inverse integral.

    The uniforms come in order, from Rényi's (1953) spacings of exponential order statistics.
    """

    def __init__(
        self, rate: GivenRate, begin: float, until: float, supply: Supply, count: int
    ) -> None:
        if until == math.inf:
            raise UsageError(
                "--given needs --until, the end of the time in which the arrivals fall"
            )
        super().__init__(rate, with_integral(rate, begin, until), begin, until, supply)
        self.length = self.count = count
        self.mass = mass_at(self.driver, until) - self.first_mass
        if isinstance(rate, Periodic) and rate.is_quiet(begin, until):
            self.mass = 0.0
        if reason := self.blocked():
            raise UsageError(reason)
        if count and not 0 < self.mass < math.inf:
            raise UsageError(
                f"--given needs a rate with a finite integral above 0 from {format_number(begin)} "
                f"to {format_number(until)}, not {format_number(self.mass)}"
            )

    def start(self, source: Source, paths: int) -> State:
        return total_of(paths)

    def advance(self, state: State, draws: Array, offset: int) -> Tile:
        left = np.maximum(float(self.count) - step_numbers(offset, draws, 0), 1.0)
        sums, state = running_sum(state, draws / left)
        last = np.nextafter(self.first_mass + self.mass, -math.inf)
        mass: Floats = np.minimum(self.first_mass - np.expm1(-sums) * self.mass, last)
        return Tile([np.clip(self.driver.invert(mass), self.begin, self.until)], state)

    def watcher(self, whole_paths: int | None) -> Watcher:
        # The spacings of n uniforms are Beta(1, n).
        n = self.count
        flat = isinstance(self.rate, Piecewise) and len(self.rate.levels) == 1
        mean = (self.until - self.begin if flat else self.mass) / (n + 1)
        variance = mean * mean * n / (n + 2)
        if flat:
            return Increments("gap", mean, variance)
        return Increments("rate-scaled gap", mean, variance, self.driver.integral)


class ConditionedByThinning(ConditionedPoisson):
    """Candidates anywhere under the bound, until `count` are kept. The state is those, sorted."""

    def __init__(
        self,
        rate: GivenRate,
        begin: float,
        until: float,
        supply: Supply,
        count: int,
        ceiling: float | None,
    ) -> None:
        super().__init__(rate, begin, until, supply, count)
        self.thinned = ThinnedPoisson(rate, begin, until, supply, ceiling)
        self.bound_mass = mass_at(self.thinned.driver, until) - self.thinned.first_mass
        candidates = count * self.bound_mass / self.mass
        if count > MAX_HELD or not candidates <= MAX_CANDIDATES:
            raise UsageError(
                f"thinning serves --given up to {MAX_HELD:,} arrivals from {MAX_CANDIDATES:,} "
                f"candidates, and {count:,} would take {candidates:.3g}. Use --method inverse, "
                "with no --rate-max"
            )
        self.arrivals = Trials(self._trial, 2, min(1.0, count / candidates))
        # A tile's size also limits how many paths are held at once.
        self.tile_values = max(LEAST_TILE, rows_per_block(count / FIRST_WIDTH))

    def _trial(self, u: Floats) -> tuple[Array, Array]:
        times = self.thinned.driver.invert(self.thinned.first_mass + u[:, 0] * self.bound_mass)
        times = np.clip(times, self.begin, self.until)
        kept, faults = self.thinned.judge(times[np.newaxis], u[np.newaxis, :, 1])
        if faults:
            raise faults[0].error(0, int(faults[0].where.argmax()))
        return times, kept[0]

    def start(self, source: Source, paths: int) -> State:
        return (np.sort(self.arrivals.draw(source, paths * self.count).reshape(paths, -1)),)

    def draw(self, source: Source, n: int) -> Array:
        return np.zeros(n)

    def advance(self, state: State, draws: Array, offset: int) -> Tile:
        return Tile([state[0].take(step_numbers(offset, draws, 0), axis=1, mode="clip")], state)

    def facts(self) -> dict[str, str]:
        return self.thinned.facts() | self.arrivals.notes
