"""ARMA and ARIMA series: X_t = Σ φ_i X_(t-i) + ε_t + Σ θ_j ε_(t-j), plus a mean."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rvgen.core.blocks import Array, Column, Kind
from rvgen.core.errors import UsageError
from rvgen.core.source import Source, Supply
from rvgen.core.theory import Theory, computed_from
from rvgen.variates.laws.base import Law
from rvgen.variates.laws.families.normal import Normal
from rvgen.variates.processes.base import FIRST_WIDTH, Process, State, Tile, overflow, step_numbers
from rvgen.variates.processes.families.arma_filter import arma_filter, autocovariances
from rvgen.variates.processes.paths.path_statistics import LAGS, Autocorrelations
from rvgen.variates.processes.paths.running_sums import running_sum, total_of
from rvgen.variates.processes.paths.step_samplers import StepLaw

MAX_DIFF = 20
# A burn-in lasts until this share of its start is left.
BURN_IN_TRACE = 1e-8
MAX_BURN_IN = 1 << 28
SLOW_BURN_IN = 1 << 25


class Past(NamedTuple):
    """The values and the innovations before the first row, oldest first."""

    values: Sequence[float]
    innovations: Sequence[float]


class Arma(Process):
    """The stationary series, summed from 0 `diff` times; or the series that follows a `past`."""

    columns = (Column("t", Kind.INT), Column("x"))
    sampler: StepLaw

    def __init__(
        self,
        ar: Sequence[float],
        ma: Sequence[float],
        innovations: Law,
        supply: Supply,
        mean: float = 0.0,
        diff: int = 0,
        past: Past | None = None,
    ) -> None:
        with np.errstate(all="ignore"):
            self.filter = arma_filter(ar, ma)
        self.sampler = StepLaw(innovations, "--innovations", supply)
        self.tile_values = self.sampler.tile_values
        self.warnings = innovations.warnings
        self.diff = diff
        self.mean = mean
        # What a constant innovation of 1 adds to the series.
        self.gain = (1 + sum(ma)) / math.fsum([1, *(-term for term in ar)])
        self.gaussian = isinstance(innovations, Normal) and not innovations.varies and not past
        self.remembers = (any(ar) or any(ma)) and not past
        self.past, self.totals = past, [0.0] * diff
        if past:
            self._follow(past, ar, ma)
        self.burn_in = self._burn_in() if self.remembers and not self.gaussian else 0
        if self.burn_in >= SLOW_BURN_IN:
            self.warnings += (
                f"--ar has a root so near 1 that each path first needs a burn-in of "
                f"{self.burn_in:,} steps. Normal innovations need none",
            )
        if self.gaussian and isinstance(innovations, Normal) and innovations.mean:
            # The exact start is for centred innovations, so their mean is added afterwards.
            self.mean += self.gain * float(innovations.mean)
            self.sampler = StepLaw(Normal(0, innovations.sd), "--innovations", supply)

    def _follow(self, past: Past, ar: Sequence[float], ma: Sequence[float]) -> None:
        """The past adds `echo` to the first steps, which the AR part alone then carries on."""
        x = np.array(past.values, float)
        for level in reversed(range(self.diff)):
            self.totals[level], x = x[-1], np.diff(x)
        self.ar_filter = arma_filter(ar, [])
        self.echo = np.zeros(self.filter.order)
        for terms, before in ((ar, x - self.mean), (ma, past.innovations)):
            if len(terms):
                self.echo[: len(terms)] += np.convolve(terms, before)[len(terms) - 1 :]

    def _burn_in(self) -> int:
        if steps := self.filter.memory(BURN_IN_TRACE, MAX_BURN_IN):
            return steps
        raise UsageError(
            f"--ar has a root so near 1 that the burn-in for --innovations would pass "
            f"{MAX_BURN_IN:,} steps. Use normal innovations, which need none, or --diff"
        )

    def start(self, source: Source, paths: int) -> State:
        state = np.zeros((paths, self.filter.order))
        if self.gaussian and self.remembers:
            state = self.draw(source, state.size).reshape(state.shape)
        width = max(1, min(self.burn_in, max(FIRST_WIDTH, self.tile_values // paths)))
        for _ in range(self.burn_in // width):
            draws = self.draw(source, paths * width).reshape(paths, width)
            _, state = self.filter.run(state, draws)
        totals = (part for total in self.totals for part in total_of(paths, total))
        return state, *totals, *([np.zeros((paths, self.ar_filter.order))] if self.past else [])

    def advance(self, state: State, draws: Array, offset: int) -> Tile:
        x, memory = self.filter.run(state[0], draws)
        echoes: State = ()
        if self.past:
            inputs, due = np.zeros(x.shape), self.echo[offset : offset + x.shape[1]]
            inputs[:, : len(due)] = due
            echo, left = self.ar_filter.run(state[-1], inputs)
            x, echoes = x + echo, (left,)
        if self.mean:
            x += self.mean
        after: State = (memory,)
        for level in range(self.diff):
            x, total = running_sum(state[1 + 2 * level : 3 + 2 * level], x)
            after += total
        return Tile([step_numbers(offset, draws), x], after + echoes, overflow(x, "x", offset))

    def facts(self) -> dict[str, str]:
        if self.past:
            return {"innovations": str(self.sampler.law), "start": "the given values"}
        start = f"after a burn-in of {self.burn_in:,} steps" if self.burn_in else "exact"
        return {"innovations": str(self.sampler.law), "stationary start": start}

    def theory(self) -> list[Theory]:
        if self.diff or self.past:
            return super().theory()
        mean, variance = self.sampler.moments()
        if mean is not None:
            mean = computed_from(self.mean + self.gain * mean, mean)
        if variance is not None:
            variance = computed_from(variance * float(autocovariances(self.filter, 0)[0]), variance)
        if self.gaussian and variance and variance < math.inf:
            return [Theory(), Normal(mean, math.sqrt(variance)).theory()]
        return [Theory(), Theory(None, mean, variance)]

    def watcher(self, whole_paths: int | None) -> Autocorrelations | None:
        if self.past and (whole_paths or 1) > 1:
            return None  # many short paths are far from stationary
        covariances = autocovariances(self.filter, max(LAGS))
        return Autocorrelations((covariances[list(LAGS)] / covariances[0]).tolist(), self.diff)
