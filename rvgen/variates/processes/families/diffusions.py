"""Brownian motion and its relatives on a grid of times, each by its exact transition."""

import math

import numpy as np

from rvgen.core import Log, Source, Supply, Theory, UsageError, format_number
from rvgen.core.blocks import Array, Block, Column, Floats
from rvgen.variates.laws import checked_sampler
from rvgen.variates.laws.families.normal import Normal
from rvgen.variates.processes.base import Process, State, Tile, Watcher, delayed, overflow
from rvgen.variates.processes.paths import path_statistics
from rvgen.variates.processes.paths.linear_recursion import first_order
from rvgen.variates.processes.paths.path_statistics import Autocorrelations, Increments, Slopes
from rvgen.variates.processes.paths.running_sums import TimeGrid, running_sum, total_of

Start = float | None  # None is drawn from the stationary law


class Diffusion(Process):
    """Rows at the grid's times from 0, driven by a standard normal a step."""

    columns = (Column("t"), Column("x"))
    shows_start = True
    method = "exact transitions"

    def __init__(self, grid: TimeGrid, supply: Supply) -> None:
        self.grid, self.until = grid, grid.until
        self.sampler = checked_sampler(Normal(), supply)
        self.length = None if grid.steps is None else grid.steps + 1

    def facts(self) -> dict[str, str]:
        return {"method": self.method, "dt": format_number(self.grid.dt)}


class Brownian(Diffusion):
    """start + drift t + sigma W(t)."""

    def __init__(
        self, grid: TimeGrid, start: float, drift: float, sigma: float, supply: Supply
    ) -> None:
        super().__init__(grid, supply)
        self.origin, self.drift = start, drift
        self.step_sd = sigma * math.sqrt(grid.dt)

    def start(self, source: Source, paths: int) -> State:
        return total_of(paths)

    def advance(self, state: State, draws: Array, offset: int) -> Tile:
        t = self.grid.times(offset, draws.shape[1])
        sums, after = running_sum(state, draws)
        x = delayed(state[0], sums)
        x *= self.step_sd
        if self.drift:
            x += self.drift * t
        x += self.origin
        return Tile([t, x], after, overflow(t, "t", offset) + overflow(x, "x", offset))

    def watcher(self, whole_paths: int | None) -> Watcher:
        return Increments("increment", self.drift * self.grid.dt, self.step_sd * self.step_sd)


class Donsker(Brownian):
    """The scaled coin-tossing walk that tends to Brownian motion as dt shrinks."""

    method = "donsker (approximate)"

    def draw(self, source: Source, n: int) -> Array:
        return (source.uniform(n) > 0.5) * 2.0 - 1.0


class BrownianBridge(Brownian):
    """Brownian motion given its value at the grid's last time.

    With m steps left, the distance from the straight line, over m, is a sum of independent normals.
    So a bridge needs no look ahead, and streams like any other path.
    """

    def __init__(
        self, grid: TimeGrid, start: float, end: float, sigma: float, supply: Supply
    ) -> None:
        if not (grid.steps and grid.ends_on_time):
            until, dt = format_number(grid.until), format_number(grid.dt)
            problem = f"which is not a whole number of steps of --dt {dt}"
            raise UsageError(f"--end needs a row at --until {until}, {problem}")
        super().__init__(grid, start, (end - start) / grid.until, sigma, supply)
        self.end = end
        self.steps = grid.steps

    def advance(self, state: State, draws: Array, offset: int) -> Tile:
        width = draws.shape[1]
        left = np.maximum(float(self.steps - offset) - np.arange(width), 0.0)
        sums, after = running_sum(state, draws / np.sqrt(np.maximum(left * (left - 1), 1.0)))
        share = left / self.steps
        x = delayed(state[0], sums) * (self.step_sd * left)
        x += self.origin * share + self.end * (1 - share)
        return Tile([self.grid.times(offset, width), x], after, overflow(x, "x", offset))

    def watcher(self, whole_paths: int | None) -> Watcher:
        variance = self.step_sd * self.step_sd * (1 - 1 / self.steps)
        return Increments("increment", self.drift * self.grid.dt, variance)


class GeometricBrownian(Brownian):
    """dX = drift X dt + sigma X dW. The state is log X, which cannot overflow when X does."""

    def __init__(
        self, grid: TimeGrid, start: float, drift: float, sigma: float, supply: Supply
    ) -> None:
        super().__init__(grid, 0.0, drift - sigma * sigma / 2, sigma, supply)
        self.factor = start

    def advance(self, state: State, draws: Array, offset: int) -> Tile:
        tile = super().advance(state, draws, offset)
        t, growth = tile.columns
        x = np.exp(growth)
        x *= self.factor
        if (far := np.abs(growth) > 700).any():
            x[far] = np.exp(growth[far] + math.log(self.factor))
        return tile._replace(columns=[t, x])

    def block(self, columns: list[Array], log: Log) -> Block:
        x: Floats = columns[-1]
        if x.min() == 0:
            log.warn("x falls below what float64 holds, and is written as 0 there")
        if x.max() == math.inf:
            cure = "take fewer steps, or draw its logarithm with `rvgen process brownian`"
            raise UsageError(f"x grows past what float64 holds (1.8e308); {cure}")
        return Block(columns)

    def watcher(self, whole_paths: int | None) -> Watcher:
        variance = self.step_sd * self.step_sd
        return Increments("log return", self.drift * self.grid.dt, variance, np.log)


class OrnsteinUhlenbeck(Diffusion):
    """dX = theta (mean - X) dt + sigma dW."""

    def __init__(
        self, grid: TimeGrid, start: Start, theta: float, mean: float, sigma: float, supply: Supply
    ) -> None:
        super().__init__(grid, supply)
        self.origin, self.mean = start, mean
        self.phi = math.exp(-theta * grid.dt)
        self.sd = sigma / math.sqrt(2) / math.sqrt(theta)
        decay = 2 * theta * grid.dt
        slight = sigma * math.sqrt(grid.dt)
        self.step_sd = self.sd * math.sqrt(-math.expm1(-decay)) if decay > 1e-17 else slight
        self.filter = first_order(self.phi, late=True)

    def start(self, source: Source, paths: int) -> State:
        if self.origin is None:
            return (self.sd * self.draw(source, paths)[:, np.newaxis],)
        return (np.full((paths, 1), self.origin - self.mean),)

    def advance(self, state: State, draws: Array, offset: int) -> Tile:
        t = self.grid.times(offset, draws.shape[1])
        draws *= self.step_sd
        x, last = self.filter.run(state[0], draws)
        x += self.mean
        if offset == 0 and self.origin is not None:
            x[:, 0] = self.origin
        return Tile([t, x], (last,), overflow(t, "t", offset) + overflow(x, "x", offset))

    def theory(self) -> list[Theory]:
        if self.origin is None and 0 < self.sd < math.inf:
            return [Theory(), Normal(self.mean, self.sd).theory()]
        return super().theory()

    def watcher(self, whole_paths: int | None) -> Watcher:
        expected = [self.phi**lag for lag in path_statistics.LAGS]
        return Autocorrelations(expected) if self.origin is None else Slopes(expected)
