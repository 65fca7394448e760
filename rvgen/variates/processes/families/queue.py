"""A first-come, first-served queue that starts empty."""

import math
from collections import deque
from typing import TYPE_CHECKING

import numpy as np

from rvgen.core.blocks import Array, Block, Column, Floats, Kind
from rvgen.core.errors import UsageError
from rvgen.core.log import Log
from rvgen.core.source import Source, Supply
from rvgen.core.theory import Theory
from rvgen.variates.laws.base import Law
from rvgen.variates.laws.families.exponential import Exponential
from rvgen.variates.processes.base import FIRST_WIDTH, Process, State, Tile, overflow, step_numbers
from rvgen.variates.processes.families.queue_theory import QueueWatcher, Steady, steady_state
from rvgen.variates.processes.families.queue_waits import IDLE, lindley, serve, settle_ties
from rvgen.variates.processes.families.renewal import Renewal
from rvgen.variates.processes.paths.step_samplers import Durations, together

if TYPE_CHECKING:
    from rvgen.variates.processes.families.rate_clock import RateClock

# Plain sums are too coarse once a tile lasts this many services.
LONG_TILE = 2.0**28


class Queue(Process):
    """`capacity` counts those in service too. Those turned away have no start, wait or departure.

    Their cells are NaN, and are marked as missing if `marked`.
    """

    def __init__(
        self,
        arrival: "Law | RateClock",
        service: Law,
        supply: Supply,
        servers: float = 1,
        capacity: float = math.inf,
        until: float = math.inf,
        marked: bool = True,
    ) -> None:
        if capacity < servers:
            raise UsageError(
                f"--capacity {capacity} is below --servers {servers}. It counts the customers "
                "in service as well as those who wait"
            )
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
        self.servers, self.capacity = servers, capacity
        self.single = servers == 1 and capacity == math.inf
        self.slack = max(self.gaps.slack(), self.services.slack())
        # Whether events can coincide, at times that plain sums would round.
        self.exact = self.slack > 0 and self.gaps.repeats() and self.services.repeats()
        self.until = until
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
        faults = self.services.faults(services) + overflow(served, "departure", offset)
        columns = [step_numbers(offset, gaps), arrivals, services, starts, waits, departures]
        return Tile(columns, (*station, *tile.state), [*tile.faults, *faults], tile.live)

    def _serve(self, station: State, gaps: Floats, services: Floats) -> Floats:
        if self.servers == math.inf:
            return np.zeros(gaps.shape)
        room = self.capacity - self.servers
        long = gaps.sum(axis=1) > LONG_TILE * services[:, :FIRST_WIDTH].mean(axis=1)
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
        if not self.steady:
            return Steady()
        return steady_state(self.gaps, self.services, self.servers, self.capacity)

    def theory(self) -> list[Theory]:
        wait = self._long_run().wait
        known = {"service": self.services.law.theory(), "wait": Theory(mean=wait)}
        return [known.get(column.name, Theory()) for column in self.columns]

    def watcher(self, whole_paths: int | None) -> QueueWatcher:
        return QueueWatcher(self._long_run(), self.servers, self.capacity < math.inf)
