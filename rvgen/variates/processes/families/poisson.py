"""Poisson arrivals at a constant, piecewise or formula rate, in any number or a given one."""

import math
from typing import NamedTuple

import numpy as np

from rvgen.core import RunError, Source, Supply, UsageError, format_number
from rvgen.core.blocks import Array, Column, Floats, rows_per_block
from rvgen.variates.laws import checked_sampler
from rvgen.variates.laws.families.exponential import Exponential
from rvgen.variates.methods.sampler import UNIFORM, Trials
from rvgen.variates.processes import base
from rvgen.variates.processes.base import Fault, Process, State, Tile, Watcher
from rvgen.variates.processes.families.walks import ArrivalWatcher
from rvgen.variates.processes.paths.path_statistics import Increments
from rvgen.variates.processes.paths.running_sums import running_sum, total_of
from rvgen.variates.processes.paths.step_samplers import together
from rvgen.variates.processes.rates import rate_mesh
from rvgen.variates.processes.rates.piecewise import Periodic, Piecewise, Rate
from rvgen.variates.processes.rates.rate_mesh import Envelope, RateFormula, RateMesh

GivenRate = Piecewise | Periodic | RateFormula
# How many candidates in a row may be rejected before the run fails; more with a finite --until.
MAX_DRY = 1 << 24
MAX_DRY_BOUNDED = 1 << 30
# A `Wall` this close to the end of the window, as a share of it, counts as at the end.
WALL_MARGIN = 1e-12
# Times are coarse once float64's step is this share of the mean gap.
COARSE_STEP = 0.01
# Thinning holds a path's arrivals in order to sort them.
MAX_HELD = 10**6
MAX_CANDIDATES = 10**9
LEAST_TILE = 256


class Arrivals(NamedTuple):
    """What is asked for. With `given`, exactly so many fall between `begin` and `until`."""

    rate: GivenRate
    begin: float
    until: float
    supply: Supply
    ceiling: float | None = None
    given: int | None = None

    @np.errstate(all="ignore")
    def process(self, method: str = "auto") -> "InvertedPoisson":
        """`auto` inverts, except that it thins a formula when no number is given."""
        if self.until < self.begin:
            until, begin = format_number(self.until), format_number(self.begin)
            raise UsageError(f"--until {until} is before the start, at time {begin}")
        if method == "inverse" and self.ceiling is not None:
            raise UsageError("--rate-max is for --method thinning, not inverse")
        thins = method == "thinning" or self.ceiling is not None
        if self.given is not None:
            kind = ConditionedByThinning if thins and self.given else ConditionedPoisson
            return kind(self, self.given)
        if thins or (method == "auto" and not isinstance(self.rate, Rate)):
            return ThinnedPoisson(self)
        return InvertedPoisson(self, self.integrable())

    def integrable(self) -> Rate:
        if isinstance(self.rate, Rate):
            return self.rate
        from rvgen.variates.processes.rates.formula_integral import Integrated

        return Integrated(self.rate, self.begin, self.until)


class InvertedPoisson(Process):
    """Arrivals at rate 1, carried through the inverse of the integral of `driver` (Çinlar 1975)."""

    columns = (Column("time"),)

    def __init__(self, asked: Arrivals, driver: Rate) -> None:
        self.asked, self.driver = asked, driver
        rate, begin = asked.rate, asked.begin
        self.rate, self.begin, self.until = rate, begin, asked.until
        runs_out = isinstance(driver, Piecewise) and driver.masses[-1] < math.inf
        if isinstance(driver, RateMesh) or runs_out:
            self.early_end = "the rate has died away, so there are no more arrivals"
        self.sampler = checked_sampler(Exponential(), asked.supply)
        self.first_mass = 0.0 if isinstance(driver, RateMesh) else driver.mass_at(begin)
        if isinstance(driver, RateMesh) and self.bounded:
            driver.look_ahead()
            if reason := self.blocked():
                raise UsageError(reason)
        step = math.ulp(begin)
        if begin and step * rate(np.array([begin + step]))[0] > COARSE_STEP:
            self.warnings = (
                f"float64 moves in steps of {step:.3g} near the start, {format_number(begin)}, so "
                "the times are coarse and some will be equal; count time from nearer 0",
            )

    def blocked(self) -> str | None:
        """Why the rate cannot be followed to the end, if that is known."""
        if (wall := self.driver.wall) is None:
            return None
        margin = WALL_MARGIN * (self.until - self.begin) if self.bounded else 0.0
        return wall.reason if wall.time < self.until + (margin if wall.pole else -margin) else None

    def start(self, source: Source, paths: int) -> State:
        return total_of(paths, self.first_mass)

    def advance(self, state: State, draws: Array, offset: int) -> Tile:
        mass, state = running_sum(state, draws)
        times = self.driver.invert(mass)
        if reason := self.blocked():
            return Tile([times], state, base.fault(np.isinf(times), lambda *_: UsageError(reason)))
        if self.bounded:
            return Tile([times], state, live=times <= self.until)
        if self.early_end:
            return Tile([times], state, live=times < math.inf)
        return Tile([times], state, base.overflow(times, "time", offset))

    def facts(self) -> dict[str, str]:
        numerical = isinstance(self.driver, RateMesh)
        return {"method": "inverse (of a numerical integral)" if numerical else "inverse"}

    def watcher(self, whole_paths: int | None) -> Watcher:
        with np.errstate(all="ignore"):
            rate = self.asked.integrable()
            expected = rate.mass_at(self.until) - rate.mass_at(self.begin) if whole_paths else None
        if isinstance(rate, Piecewise) and len(rate.levels) == 1 and rate.levels[0] > 0:
            mean = 1 / float(rate.levels[0])
            gaps = Increments("gap", mean, mean * mean)
        else:
            gaps = Increments("rate-scaled gap", 1.0, 1.0, rate.integral)
        return ArrivalWatcher(gaps, whole_paths, expected)


class ThinnedPoisson(InvertedPoisson):
    """Candidates at a higher rate, each kept by the ratio at its time (Lewis and Shedler 1979)."""

    def __init__(self, asked: Arrivals) -> None:
        rate, begin, until, _, ceiling, _ = asked
        if isinstance(rate, Piecewise | Periodic):
            self.envelope: Piecewise | Envelope = _flat_above(rate, asked)
        else:
            self.envelope = Envelope(rate, begin, until, math.inf if ceiling is None else ceiling)
        super().__init__(asked, self.envelope)
        self.sampler = together(self.sampler, UNIFORM)

    def start(self, source: Source, paths: int) -> State:
        """The last array counts the candidates since the last tile in which one was kept."""
        return *super().start(source, paths), np.zeros(paths, np.int64)

    def advance(self, state: State, draws: Array, offset: int) -> Tile:
        tile = super().advance(state[:2], draws[..., 0], offset)
        times = tile.columns[0]
        kept, wrong = self.judge(times, draws[..., 1])
        faults = [*tile.faults, *wrong]
        dry = np.where(kept.any(axis=1), 0, state[2] + times.shape[1])
        most = MAX_DRY_BOUNDED if self.bounded else MAX_DRY
        faults += base.fault((dry > most)[:, np.newaxis], lambda *at: _stuck(most, times[at]))
        return Tile([times], (*tile.state, dry), faults, tile.live, kept)

    def judge(self, times: Floats, u: Floats) -> tuple[Array, list[Fault]]:
        """Which candidates are kept, and where the rate is negative or above its ceiling."""
        rate, ceiling = self.rate, self.asked.ceiling or math.inf
        bound, rates = self.envelope(times), rate(times.reshape(-1)).reshape(times.shape)
        kept = (u * bound <= rates) & (rates > 0)
        if isinstance(rate, Rate):
            return kept, []
        wrong = ~((rates >= -rate_mesh.SLACK * bound) & (rates <= ceiling * (1 + rate_mesh.SLACK)))
        return kept, base.fault(
            wrong, lambda *at: UsageError(rate_mesh.complaint(rate, times[at], rates[at], ceiling))
        )

    def facts(self) -> dict[str, str]:
        found = "found piece by piece"
        if isinstance(self.driver, Piecewise):
            found = format_number(self.driver.levels[0])
        bound = format_number(self.asked.ceiling) if self.asked.ceiling else found
        return {"method": "thinning", "bound": bound}


def _stuck(candidates: int, time: float) -> RunError:
    return RunError(
        f"{candidates:,} candidates in a row gave no arrival, up to t = {time:.6g}: the "
        "bound is far above the rate. Try a nearer --until, no --rate-max, or --method inverse"
    )


def _flat_above(rate: Piecewise | Periodic, asked: Arrivals) -> Piecewise:
    """The ceiling or the highest level, for as long as there are arrivals."""
    begin, until, ceiling = asked.begin, asked.until, asked.ceiling
    table, end = (rate.cycle, math.inf) if isinstance(rate, Periodic) else (rate, begin)
    levels = table.levels
    if table is rate:
        end = float(table.edges[1:].max(initial=begin, where=levels > 0))
        levels = levels[(table.edges[1:] > begin) & (table.edges[:-1] < until)]
    if ceiling is not None and (most := levels.max(initial=0.0)) > ceiling:
        problem = f"--rate reaches {format_number(most)}, above --rate-max {format_number(ceiling)}"
        raise UsageError(f"{problem}. Raise that, or leave it out")
    return Piecewise.flat(ceiling or table.levels.max(), begin, end)


class ConditionedPoisson(InvertedPoisson):
    """Exactly `count` arrivals in the window: sorted uniforms through the inverse integral.

    The uniforms come in order, from Rényi's (1953) spacings of exponential order statistics.
    """

    def __init__(self, asked: Arrivals, count: int) -> None:
        rate, begin, until, *_ = asked
        if until == math.inf:
            meaning = "the end of the time in which the arrivals fall"
            raise UsageError(f"--given needs --until, {meaning}")
        super().__init__(asked, asked.integrable())
        self.length = self.count = count
        self.mass = self.driver.mass_at(until) - self.first_mass
        if isinstance(rate, Periodic) and rate.is_quiet(begin, until):
            self.mass = 0.0
        if reason := self.blocked():
            raise UsageError(reason)
        if count and not 0 < self.mass < math.inf:
            period = f"from {format_number(begin)} to {format_number(until)}"
            problem = f"--given needs a rate with a finite integral above 0 {period}"
            raise UsageError(f"{problem}, not {format_number(self.mass)}")

    def start(self, source: Source, paths: int) -> State:
        return total_of(paths)

    def advance(self, state: State, draws: Array, offset: int) -> Tile:
        left = np.maximum(float(self.count) - base.step_numbers(offset, draws, 0), 1.0)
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

    def __init__(self, asked: Arrivals, count: int) -> None:
        super().__init__(asked, count)
        self.thinned = ThinnedPoisson(asked)
        self.bound_mass = self.thinned.driver.mass_at(self.until) - self.thinned.first_mass
        candidates = count * self.bound_mass / self.mass
        if count > MAX_HELD or not candidates <= MAX_CANDIDATES:
            raise UsageError(
                f"thinning serves --given up to {MAX_HELD:,} arrivals from {MAX_CANDIDATES:,} "
                f"candidates, and {count:,} would take {candidates:.3g}. Use --method inverse, "
                "with no --rate-max"
            )
        self.arrivals = Trials(self._trial, 2, min(1.0, count / candidates))
        # A tile's size also limits how many paths are held at once.
        self.tile_values = max(LEAST_TILE, rows_per_block(count / base.FIRST_WIDTH))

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
        places = base.step_numbers(offset, draws, 0)
        return Tile([state[0].take(places, axis=1, mode="clip")], state)

    def facts(self) -> dict[str, str]:
        return self.thinned.facts() | self.arrivals.notes
