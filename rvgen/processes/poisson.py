"""Poisson arrivals at a constant, piecewise or formula rate."""

import math

import numpy as np

from rvgen.core.blocks import Array, Column, Floats
from rvgen.core.errors import RunError, UsageError, show
from rvgen.core.source import Source, Supply
from rvgen.laws.families.exponential import Exponential
from rvgen.laws.model import checked_sampler
from rvgen.processes.base import Process, State, Tile, Watcher, counted, fault, overflow
from rvgen.processes.draws import UNIFORM, together
from rvgen.processes.envelope import Envelope
from rvgen.processes.rates import Periodic, Piecewise, Rate
from rvgen.processes.renewal import Arrivals, check_window
from rvgen.processes.sums import running_sum, total_of
from rvgen.processes.survey import SLACK, Formula, Survey, complaint
from rvgen.processes.watchers import Increments

Given = Piecewise | Periodic | Formula
# Candidates in a row that may all be dropped. A run with an end in sight may go on for longer.
MAX_DRY = 1 << 24
MAX_DRY_BOUNDED = 1 << 30
# A wall this share of the window before its end is at the end but for rounding.
WALL_MARGIN = 1e-12


def poisson_process(
    rate: Given,
    begin: float,
    until: float,
    supply: Supply,
    method: str = "auto",
    ceiling: float | None = None,
    count: int | None = None,
) -> Process:
    """`auto` inverts a table and thins a formula. `count` fixes the number of arrivals."""
    check_window(begin, until)
    if count is not None and (method == "thinning" or ceiling is not None):
        raise UsageError("--given runs by inversion; drop --method thinning and --rate-max")
    if method == "inverse" and ceiling is not None:
        raise UsageError("--rate-max is for --method thinning, not inverse")
    tabled = isinstance(rate, Rate)
    with np.errstate(all="ignore"):
        if count is not None:
            return Conditioned(rate, begin, until, supply, count)
        if method == "inverse" or (method == "auto" and tabled and ceiling is None):
            return Inverted(rate, _integrated(rate, begin, until), begin, until, supply)
        return Thinned(rate, begin, until, supply, ceiling)


def _integrated(rate: Given, begin: float, until: float) -> Rate:
    if isinstance(rate, Rate):
        return rate
    from rvgen.processes.integrated import Integrated

    return Integrated(rate, begin, until)


def _mass_at(rate: Rate, t: float) -> float:
    return float(rate.integral(np.array([t]))[0])


class Inverted(Process):
    """Arrivals at rate 1, carried through the inverse of the integral of `driver` (Çinlar 1975)."""

    columns = (Column("time"),)

    def __init__(
        self, rate: Given, driver: Rate, begin: float, until: float, supply: Supply
    ) -> None:
        self.rate = rate
        self.driver = driver
        self.begin, self.until = begin, until
        self.bounded = until < math.inf
        if isinstance(driver, Survey) or (
            isinstance(driver, Piecewise) and driver.masses[-1] < math.inf
        ):
            self.early_end = "the rate has died away, so there are no more arrivals"
        self.exponential = checked_sampler(Exponential(), supply)
        self.first_mass = 0.0 if isinstance(driver, Survey) else _mass_at(driver, begin)
        if isinstance(driver, Survey) and self.bounded:
            driver.look_ahead()
            if reason := self._blocked():
                raise UsageError(reason)

    def _blocked(self) -> str | None:
        """Why the rate cannot be followed to the end, if that is known."""
        wall = self.driver.wall
        if wall is None:
            return None
        margin = WALL_MARGIN * (self.until - self.begin) if self.bounded else 0.0
        return wall.reason if wall.time < self.until + (margin if wall.pole else -margin) else None

    def start(self, source: Source, paths: int) -> State:
        return total_of(paths, self.first_mass)

    def draw(self, source: Source, n: int) -> Array:
        return self.exponential.draw(source, n)

    def advance(self, state: State, draws: Array, offset: int) -> Tile:
        mass, state = running_sum(state, draws)
        times = self.driver.invert(mass)
        if reason := self._blocked():
            return Tile([times], state, fault(np.isinf(times), lambda *_: UsageError(reason)))
        if self.bounded:
            return Tile([times], state, live=times <= self.until)
        if self.early_end:
            return Tile([times], state, live=times < math.inf)
        return Tile([times], state, overflow(times, "time", offset))

    def facts(self) -> dict[str, str]:
        numerical = isinstance(self.driver, Survey)
        return {"method": "inverse (of a numerical integral)" if numerical else "inverse"}

    def watcher(self, whole_paths: int | None) -> Watcher:
        with np.errstate(all="ignore"):
            rate = _integrated(self.rate, self.begin, self.until)
            expected = None
            if whole_paths:
                expected = _mass_at(rate, self.until) - _mass_at(rate, self.begin)
        if isinstance(rate, Piecewise) and len(rate.levels) == 1 and rate.levels[0] > 0:
            mean = 1 / float(rate.levels[0])
            gaps = Increments("gap", mean, mean * mean)
        else:
            gaps = Increments("rate-scaled gap", 1.0, 1.0, rate.integral)
        return Arrivals(gaps, whole_paths, expected, expected)


class Thinned(Inverted):
    """Candidates at a higher rate, each kept by the ratio at its time (Lewis and Shedler 1979)."""

    def __init__(
        self, rate: Given, begin: float, until: float, supply: Supply, ceiling: float | None
    ) -> None:
        if isinstance(rate, Piecewise | Periodic):
            envelope: Rate = _flat_above(rate, begin, until, ceiling)
        else:
            envelope = Envelope(rate, begin, until, ceiling)
        super().__init__(rate, envelope, begin, until, supply)
        self.ceiling = ceiling
        self.pairs = together(self.exponential, UNIFORM)

    def start(self, source: Source, paths: int) -> State:
        """The last array counts the candidates in tiles since one was kept."""
        return *super().start(source, paths), np.zeros(paths, np.int64)

    def draw(self, source: Source, n: int) -> Array:
        return self.pairs.draw(source, n)

    def advance(self, state: State, draws: Array, offset: int) -> Tile:
        tile = super().advance(state[:2], draws[..., 0], offset)
        times = tile.columns[0]
        bound = self.driver.at(times)
        faults = list(tile.faults)
        if isinstance(self.rate, Rate):
            rates = self.rate.at(times)
        else:
            formula, ceiling = self.rate, self.ceiling or math.inf
            rates = formula(times.reshape(-1)).reshape(times.shape)
            wrong = ~((rates >= -SLACK * bound) & (rates <= ceiling * (1 + SLACK)))
            faults += fault(
                wrong, lambda *at: UsageError(complaint(formula, times[at], rates[at], ceiling))
            )
        kept = (draws[..., 1] * bound <= rates) & (rates > 0)
        dry = np.where(kept.any(axis=1), 0, state[2] + times.shape[1])
        most = MAX_DRY_BOUNDED if self.bounded else MAX_DRY
        faults += fault((dry > most)[:, np.newaxis], lambda *at: _stuck(most, times[at]))
        return Tile([times], (*tile.state, dry), faults, tile.live, kept)

    def facts(self) -> dict[str, str]:
        found = "found piece by piece"
        if isinstance(self.driver, Piecewise):
            found = show(self.driver.levels[0])
        return {"method": "thinning", "bound": show(self.ceiling) if self.ceiling else found}


def _stuck(candidates: int, time: float) -> RunError:
    return RunError(
        f"{candidates:,} candidates in a row gave no arrival, up to t = {time:.6g}: the "
        "bound is far above the rate. Try a nearer --until, no --rate-max, or --method inverse"
    )


def _flat_above(
    rate: Piecewise | Periodic, begin: float, until: float, ceiling: float | None
) -> Piecewise:
    """The ceiling or the highest level, for as long as there are arrivals."""
    table, end = (rate.cycle, math.inf) if isinstance(rate, Periodic) else (rate, begin)
    levels = table.levels
    if table is rate:
        end = float(table.edges[1:].max(initial=begin, where=levels > 0))
        levels = levels[(table.edges[1:] > begin) & (table.edges[:-1] < until)]
    if ceiling is not None and (most := levels.max(initial=0.0)) > ceiling:
        raise UsageError(
            f"--rate reaches {show(most)}, above --rate-max {show(ceiling)}. "
            "Raise that, or leave it out"
        )
    return Piecewise.flat(ceiling or table.levels.max(), begin, end)


class Conditioned(Inverted):
    """Exactly `count` arrivals in the window: sorted uniforms through the inverse integral.

    The uniforms come in order, from Rényi's (1953) spacings of exponential order statistics.
    """

    def __init__(self, rate: Given, begin: float, until: float, supply: Supply, count: int) -> None:
        if until == math.inf:
            raise UsageError(
                "--given needs --until, the end of the time in which the arrivals fall"
            )
        super().__init__(rate, _integrated(rate, begin, until), begin, until, supply)
        self.length = count
        self.mass = _mass_at(self.driver, until) - self.first_mass
        if reason := self._blocked():
            raise UsageError(reason)
        if count and not 0 < self.mass < math.inf:
            raise UsageError(
                f"--given needs a rate with a finite integral above 0 from {show(begin)} "
                f"to {show(until)}, not {show(self.mass)}"
            )

    def start(self, source: Source, paths: int) -> State:
        return total_of(paths)

    def advance(self, state: State, draws: Array, offset: int) -> Tile:
        left = np.maximum(float(self.length or 0) - counted(offset, draws, 0), 1.0)
        sums, state = running_sum(state, draws / left)
        last = np.nextafter(self.first_mass + self.mass, -math.inf)
        mass: Floats = np.minimum(self.first_mass - np.expm1(-sums) * self.mass, last)
        return Tile([np.clip(self.driver.invert(mass), self.begin, self.until)], state)

    def watcher(self, whole_paths: int | None) -> Watcher:
        # The spacings of n uniforms are Beta(1, n).
        n = self.length or 0
        flat = isinstance(self.rate, Piecewise) and len(self.rate.levels) == 1
        mean = (self.until - self.begin if flat else self.mass) / (n + 1)
        variance = mean * mean * n / (n + 2)
        if flat:
            return Increments("gap", mean, variance)
        return Increments("rate-scaled gap", mean, variance, self.driver.integral)
