"""A first-come, first-served queue that starts empty, and what theory says of its long run."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from rvgen.core import Figure, Log, Source, Supply, Theory, UsageError, computed_from
from rvgen.core.blocks import Array, Block, Column, Floats, Kind
from rvgen.reports.statistics.moments import Moments
from rvgen.variates.laws import Law
from rvgen.variates.laws.families.exponential import Exponential
from rvgen.variates.processes import base
from rvgen.variates.processes.base import Process, State, Tile, Watcher
from rvgen.variates.processes.families.poisson import InvertedPoisson
from rvgen.variates.processes.families.queue_waits import IDLE, lindley, serve, settle_ties
from rvgen.variates.processes.families.walks import Renewal
from rvgen.variates.processes.paths.running_sums import ROUNDING
from rvgen.variates.processes.paths.step_samplers import Durations, together
from rvgen.variates.processes.rates.piecewise import Periodic, Piecewise

# Plain sums are too coarse once a tile lasts this many services.
LONG_TILE = 2.0**28
# The most states of a birth and death chain that are summed.
MAX_STATES = 10**7


class Steady(NamedTuple):
    """Long-run values, None where there is no formula. Waits are of the customers let in."""

    wait: float | None = None
    waiting: float | None = None  # the share who wait at all
    stay: float | None = None
    utilisation: float | None = None
    lost: float | None = None


class RateClock:
    """A queue's clock, from gaps drawn at rate 1. A tile's second column holds the true gaps."""

    def __init__(self, arrivals: InvertedPoisson) -> None:
        self.arrivals = arrivals

    def mean_gap(self) -> float:
        """Over the whole run, or else a table's cycle or last rate. NaN if that is not known."""
        rate, begin, end = self.arrivals.driver, self.arrivals.begin, self.arrivals.until
        if end == math.inf:
            if isinstance(rate, Piecewise) and rate.masses[-1] == math.inf:
                return 1 / float(rate.levels[-1])
            if not isinstance(rate, Periodic):
                return math.nan
            end = begin + rate.period
        mass = rate.mass_at(end) - rate.mass_at(begin)
        return (end - begin) / mass if mass > 0 else math.inf

    def start(self, source: Source, paths: int) -> State:
        """The state of the arrivals, and the time of the latest."""
        return *self.arrivals.start(source, paths), np.full(paths, self.arrivals.begin)

    def advance(self, state: State, gaps: Floats, offset: int) -> Tile:
        tile = self.arrivals.advance(state[:2], gaps, offset)
        # Once the rate has died away the times are infinite. Those rows are never written.
        times = np.where(np.isfinite(tile.columns[0]), tile.columns[0], -np.inf)
        times = np.maximum(np.maximum.accumulate(times, axis=1), state[2][:, np.newaxis])
        columns = [times, times - base.delayed(state[2], times)]
        return tile._replace(columns=columns, state=(*tile.state, times[:, -1]))


class Queue(Process):
    """`capacity` counts those in service too. Those turned away have no start, wait or departure.

    Their cells are NaN, and are marked as missing if `marked`.
    """

    def __init__(
        self,
        arrival: Law | RateClock,
        service: Law,
        supply: Supply,
        servers: float = 1,
        capacity: float = math.inf,
        until: float = math.inf,
        marked: bool = True,
    ) -> None:
        if capacity < servers:
            meaning = "It counts the customers in service as well as those who wait"
            raise UsageError(f"--capacity {capacity} is below --servers {servers}. {meaning}")
        self.clock: Renewal | RateClock
        if isinstance(arrival, Law):
            self.clock = Renewal(arrival, until, supply, "--arrival", "arrival")
            self.gaps, warnings = self.clock.gaps, arrival.warnings
        else:
            self.clock, self.gaps = arrival, Durations(Exponential(), "--rate", supply)
            self.early_end, warnings = arrival.arrivals.early_end, arrival.arrivals.warnings
        # Whether the gaps follow one law, as the long-run formulas assume.
        self.steady = isinstance(arrival, Law)
        self.services = Durations(service, "--service", supply)
        self.sampler = together(self.gaps.sampler, self.services.sampler)
        self.tile_values = min(self.gaps.tile_values, self.services.tile_values)
        self.servers, self.capacity, self.until = servers, capacity, until
        self.single = servers == 1 and capacity == math.inf
        self.slack = max(self.gaps.slack(), self.services.slack())
        # Whether events can coincide, at times that plain sums would round.
        self.exact = self.slack > 0 and self.gaps.repeats() and self.services.repeats()
        self.marked = marked and capacity < math.inf
        given = Column("customer", Kind.INT), Column("arrival"), Column("service")
        outcomes = (Column(name, nullable=self.marked) for name in ("start", "wait", "departure"))
        self.columns = (*given, *outcomes)
        self.warnings = (*warnings, *service.warnings, *self._overload())

    def _overload(self) -> tuple[str, ...]:
        if self.capacity < math.inf or self.servers == math.inf:
            return ()
        gap = self.gaps.mean() if isinstance(self.clock, Renewal) else self.clock.mean_gap()
        load = self.services.mean() / gap / self.servers if gap else math.inf
        clockwork = self.gaps.moments()[1] == self.services.moments()[1] == 0
        if not load > (1 + 1e-12 if clockwork else 1 - 1e-12):
            return ()
        when, growth = ("", "grow without bound") if self.steady else ("on average, ", "build up")
        return (
            f"the queue is overloaded: {when}work arrives at {load:.3g} times the rate at which it "
            f"can be served, so waits {growth}",
        )

    def start(self, source: Source, paths: int) -> State:
        """What `lindley` and `settle_ties`, or else `serve`, carry on; then the clock's state."""
        if self.single:
            return np.zeros(paths), np.zeros(paths), *self.clock.start(source, paths)
        free = np.fromiter(([IDLE] for _ in range(paths)), object)
        starts = np.fromiter((deque() for _ in range(paths)), object)
        return free, starts, *self.clock.start(source, paths)

    def advance(self, state: State, draws: Array, offset: int) -> Tile:
        gaps, services = draws[..., 0], draws[..., 1]
        tile = self.clock.advance(state[2:], gaps, offset)
        gaps = gaps if self.steady else tile.columns[1]
        if self.single:
            work, busy = state[:2]
            waits = lindley(work, gaps, services, self.exact)
            if self.exact:
                busy = settle_ties(waits, gaps, busy, self.slack)
            station: State = waits[:, -1] + services[:, -1], busy
        else:
            station, waits = state[:2], self._serve(state[:2], gaps, services)
        arrivals = tile.columns[0]
        starts = arrivals + waits
        departures = starts + services
        limited = self.capacity < math.inf
        served = np.where(np.isnan(waits), services, departures) if limited else departures
        faults = self.services.faults(services) + base.overflow(served, "departure", offset)
        columns = [base.step_numbers(offset, gaps), arrivals, services, starts, waits, departures]
        return Tile(columns, (*station, *tile.state), [*tile.faults, *faults], tile.live)

    def _serve(self, station: State, gaps: Floats, services: Floats) -> Floats:
        if self.servers == math.inf:
            return np.zeros(gaps.shape)
        room = self.capacity - self.servers
        long = gaps.sum(axis=1) > LONG_TILE * services[:, : base.FIRST_WIDTH].mean(axis=1)
        paths = zip(gaps, services, *station, (long | self.exact).tolist(), strict=True)
        waits = np.empty(gaps.shape)
        for row, (between, lengths, free, starts, exact) in zip(waits, paths, strict=True):
            row[:] = serve(between, lengths, free, starts, self.servers, room, self.slack, exact)
        return waits

    def block(self, columns: list[Array], log: Log) -> Block:
        if not self.marked:
            return Block(columns)
        lost = np.isnan(columns[-1])
        return Block(columns, dict.fromkeys(range(len(columns) - 3, len(columns)), lost))

    def facts(self) -> dict[str, str]:
        method = "Lindley's recursion" if self.single else "customer by customer"
        arrival = str(self.gaps.law) if self.steady else "Poisson, by inverting the rate's integral"
        return {"arrival": arrival, "service": str(self.services.law), "method": method}

    def _long_run(self) -> Steady:
        """Its values are marked as estimates if a moment of the gaps or the services is one."""
        if not self.steady:
            return Steady()
        moments = self.gaps.moments()[0], *self.services.moments()
        values = _by_formula(self.gaps, self.services, self.servers, self.capacity)
        return Steady(*(computed_from(value, *moments) if value else value for value in values))

    def theory(self) -> list[Theory]:
        wait = self._long_run().wait
        known = {"service": self.services.law.theory(), "wait": Theory(mean=wait)}
        return [known.get(column.name, Theory()) for column in self.columns]

    def watcher(self, whole_paths: int | None) -> Watcher:
        return QueueWatcher(self._long_run(), self.servers, self.capacity < math.inf)


def _by_formula(gaps: Durations, services: Durations, servers: float, capacity: float) -> Steady:
    """Erlang's formulas for M/M/c/K and M/G/c/c, and Pollaczek and Khinchine's for M/G/1."""
    gap, (service, variance) = gaps.moments()[0], services.moments()
    if not gap or service is None or not service >= 0 or not gap < math.inf:
        return Steady()
    load = service / gap
    if servers == math.inf or not load:
        return Steady(0.0, 0.0, service, 0.0, 0.0)
    if capacity == math.inf and load >= servers * (1 - ROUNDING):
        return Steady(utilisation=1.0)
    laws = gaps.law, services.law
    poisson, memoryless = (isinstance(law, Exponential) and not law.varies for law in laws)
    states = servers if capacity == math.inf else capacity
    if poisson and (memoryless or capacity == servers) and states <= MAX_STATES and load < math.inf:
        return _birth_and_death(load, service, int(servers), capacity)
    if capacity < math.inf:
        return Steady()
    if poisson and servers == 1 and variance is not None:
        wait = (variance + service * service) / (2 * gap * (1 - load))
        return Steady(wait, load, wait + service, load)
    return Steady(utilisation=load / servers)


def _birth_and_death(load: float, service: float, servers: int, capacity: float) -> Steady:
    present = np.arange(1, (servers if capacity == math.inf else int(capacity)) + 1)
    logs = np.append(0.0, np.log(load / np.minimum(present, servers)).cumsum())
    weights = np.exp(logs - logs.max())
    if capacity == math.inf:
        # The states from `servers` on make a geometric series.
        weights[-1] /= 1 - load / servers
        waiting = float(weights[-1] / weights.sum())
        wait = waiting * service / (servers - load)
        return Steady(wait, waiting, wait + service, load / servers)
    admitted, queued = weights[:-1].sum(), weights[servers:-1]
    wait = float(queued @ np.arange(1, len(queued) + 1) / admitted) * service / servers
    lost, busy = float(weights[-1] / weights.sum()), float(load * admitted / weights.sum())
    return Steady(wait, float(queued.sum() / admitted), wait + service, busy / servers, lost)


class QueueWatcher:
    """Utilisation is the work done, over the servers' time, from the first arrival to the last."""

    def __init__(self, expected: Steady, servers: float, limited: bool) -> None:
        self.expected, self.servers, self.limited = expected, servers, limited
        self._waits, self._waiting, self._services, self._lost = (Moments() for _ in range(4))
        # Rows of the latest path that still matter. Then, for earlier paths and for that one, the
        # time between the first arrival and the last, and the work that falls outside it.
        self._open: Floats = np.empty((4, 0))
        self._closed, self._latest = np.zeros(2), np.zeros(2)

    def observe(self, path: Array, columns: list[Array]) -> None:
        _, arrival, service, start, wait, departure = columns
        served = ~np.isnan(wait)
        self._lost.add(~served)
        self._waits.add(wait[served])
        self._waiting.add(wait[served] > 0)
        self._services.add(service[served])
        if self.servers < math.inf:
            new = [path, arrival, np.fmax(start, arrival), np.fmax(departure, arrival)]
            self._add_times(np.hstack([self._open, new]))

    def _add_times(self, rows: Floats) -> None:
        """Every server is busy while a customer waits, so those in the line need not be kept."""
        path, arrival, start, departure = rows
        firsts = np.flatnonzero(np.diff(path, prepend=-1))
        last_arrival, last_start = (np.maximum.reduceat(x, firsts) for x in (arrival, start))
        beyond = departure - np.repeat(last_start, np.diff(firsts, append=len(path)))
        waits = (last_start - last_arrival) - (start - arrival)[firsts]
        outside = np.add.reduceat(beyond.clip(0), firsts) + self.servers * waits
        figures = np.array([last_arrival - arrival[firsts], outside])
        self._closed += figures[:, :-1].sum(axis=1)
        self._latest = figures[:, -1]
        kept = (beyond >= 0) & (path == path[-1])
        kept[[firsts[-1], -1]] = True
        self._open = rows[:, kept]

    def figures(self) -> list[Figure]:
        if not self._waits.count:
            return []
        expected, wait, service = self.expected, self._waits.mean, self._services.mean
        found = [
            Figure("mean wait", wait, expected.wait),
            Figure("share who wait", self._waiting.mean, expected.waiting),
            Figure("mean time in the system", wait + service, expected.stay),
        ]
        time, outside = self._closed + self._latest
        if time:
            busy = (service * self._services.count - outside) / time / self.servers
            found.append(Figure("utilisation", busy, expected.utilisation))
        if self.limited:
            found.append(Figure("share turned away", self._lost.mean, expected.lost))
        return found
