"""A first-come, first-served queue that starts empty.

Waits are worked out in times counted from the tile's start, never from the clock, so they are as
precise after a billion customers as at first.
"""

import math
from collections import deque
from heapq import heapify, heappush, heapreplace

import numpy as np

from rvgen.core.blocks import Array, Block, Column, Floats, Kind
from rvgen.core.errors import UsageError
from rvgen.core.log import Log
from rvgen.core.source import Source, Supply
from rvgen.core.theory import Theory
from rvgen.laws.base import Law
from rvgen.processes.base import Process, State, Tile, Watcher, counted, delayed, overflow
from rvgen.processes.draws import Durations, together
from rvgen.processes.queue_theory import QueueWatcher, steady_state
from rvgen.processes.renewal import Clock
from rvgen.processes.sums import total_of

# The most, as a share of a tile's time, by which rounding can part two events that coincide.
TIE = 1e-11


def lindley(work: Floats, gaps: Floats, services: Floats) -> Floats:
    """The waits at one server, which had `work` left at the last arrival.

    W = max(0, W + S - gap) is the running sum of S - gap above its running minimum (Lindley 1952).
    """
    changes = delayed(work, services)
    changes -= gaps
    # No wait exceeds the sum of all rises, so a longer lull would only cost the sums their digits.
    deepest = np.maximum(changes, 0.0).sum(axis=1, keepdims=True)
    sums: Floats = np.maximum(changes, -2 * deepest, out=changes).cumsum(axis=1)
    sums -= np.minimum.accumulate(np.minimum(sums, 0.0), axis=1)
    sums += 0.0  # no -0.0
    return sums


class Station:
    """Servers and a waiting room on one path, with times counted from the latest arrival."""

    __slots__ = ("free", "room", "servers", "starts")

    def __init__(self, servers: float, room: float) -> None:
        self.servers = servers
        self.room = room
        # A heap of the times at which the servers used so far come free.
        self.free = [0.0]
        # When those who wait will start, if the room is finite.
        self.starts: deque[float] = deque()

    def serve(self, arrivals: list[float], services: list[float], slack: float) -> list[float]:
        """The waits, NaN for those turned away. Events within `slack` are at the same time."""
        free, starts, servers, room = self.free, self.starts, self.servers, self.room
        limited = room < math.inf
        waits: list[float] = []
        for now, service in zip(arrivals, services, strict=True):
            soonest = free[0]
            if soonest <= now + slack:
                heapreplace(free, now + service)
                waits.append(0.0)
                continue
            if len(free) < servers:
                heappush(free, now + service)
                waits.append(0.0)
                continue
            if limited:
                while starts and starts[0] <= now + slack:
                    starts.popleft()
                if len(starts) >= room:
                    waits.append(math.nan)
                    continue
                starts.append(soonest)
            heapreplace(free, soonest + service)
            waits.append(soonest - now)
        self.free = [time - now for time in free]
        heapify(self.free)
        self.starts = deque([time - now for time in starts if time > now])
        return waits


class Queue(Process):
    """`capacity` counts those in service too. Those turned away have no start, wait or departure.

    Their cells are NaN, and are marked as missing if `marked`.
    """

    def __init__(
        self,
        arrival: Law,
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
        self.clock = Clock(arrival, "--arrival", until, supply)
        self.gaps = self.clock.gaps
        self.services = Durations(service, "--service", supply)
        self.pairs = together(self.gaps.sampler, self.services.sampler)
        self.tile_values = min(self.gaps.tile_values, self.services.tile_values)
        self.servers, self.capacity = servers, capacity
        self.single = servers == 1 and capacity == math.inf
        self.bounded = until < math.inf
        self.marked = marked and capacity < math.inf
        outcomes = (Column(name, nullable=self.marked) for name in ("start", "wait", "departure"))
        self.columns = (
            Column("customer", Kind.INT),
            Column("arrival"),
            Column("service"),
            *outcomes,
        )
        self.warnings = (*arrival.warnings, *service.warnings, *self._overload())

    def _overload(self) -> tuple[str, ...]:
        if self.capacity < math.inf or self.servers == math.inf:
            return ()
        gap = self.gaps.mean()
        load = self.services.mean() / gap / self.servers if gap else math.inf
        clockwork = self.gaps.moments()[1] == self.services.moments()[1] == 0
        if not load > (1 + 1e-12 if clockwork else 1 - 1e-12):
            return ()
        return (
            f"the queue is overloaded: work arrives at {load:.3g} times the rate at which it can "
            "be served, so waits grow without bound",
        )

    def start(self, source: Source, paths: int) -> State:
        if self.single:
            return np.zeros(paths), *total_of(paths)
        room = self.capacity - self.servers if self.capacity < math.inf else math.inf
        return np.array([Station(self.servers, room) for _ in range(paths)]), *total_of(paths)

    def draw(self, source: Source, n: int) -> Array:
        return self.pairs.draw(source, n)

    def advance(self, state: State, draws: Array, offset: int) -> Tile:
        gaps, services = draws[..., 0], draws[..., 1]
        tile = self.clock.advance(state[1:], gaps, offset, "arrival")
        slack = self._slack(gaps, services)
        if self.single:
            waits = lindley(state[0], gaps, services)
            if slack.any():
                waits[waits <= slack[:, np.newaxis]] = 0.0
            servers = waits[:, -1] + services[:, -1]
        else:
            servers, waits = state[0], self._serve(state[0], gaps, services, slack)
        arrivals = tile.columns[0]
        starts = arrivals + waits
        departures = starts + services
        served = departures if self.single else np.where(np.isnan(waits), services, departures)
        faults = [
            *tile.faults,
            *self.services.faults(services),
            *overflow(served, "departure", offset),
        ]
        columns = [counted(offset, gaps), arrivals, services, starts, waits, departures]
        return Tile(columns, (servers, *tile.state), faults, tile.live)

    def _slack(self, gaps: Floats, services: Floats) -> Floats:
        """Laws with atoms make ties, and rounding must not decide who waits or finds a place."""
        tied = self.gaps.law.discrete and self.services.law.discrete
        if tied and ((gaps % 1).any() or (services % 1).any()):
            return np.asarray(TIE * gaps.sum(axis=1))
        return np.zeros(len(gaps))

    def _serve(self, stations: Array, gaps: Floats, services: Floats, slack: Floats) -> Floats:
        if self.servers == math.inf:
            return np.zeros(gaps.shape)
        waits: list[float] = []
        lists = (array.tolist() for array in (stations, gaps.cumsum(axis=1), services, slack))
        for station, *customers in zip(*lists, strict=True):
            waits += station.serve(*customers)
        return np.array(waits).reshape(gaps.shape)

    def block(self, columns: list[Array], log: Log) -> Block:
        if not self.marked:
            return Block(columns)
        lost = np.isnan(columns[-1])
        return Block(columns, dict.fromkeys(range(len(columns) - 3, len(columns)), lost))

    def facts(self) -> dict[str, str]:
        method = "Lindley's recursion" if self.single else "customer by customer"
        return {"arrival": str(self.gaps.law), "service": str(self.services.law), "method": method}

    def theory(self) -> list[Theory]:
        wait = steady_state(self.gaps, self.services, self.servers, self.capacity).wait
        known = {"service": self.services.law.theory(), "wait": Theory(mean=wait)}
        return [known.get(column.name, Theory()) for column in self.columns]

    def watcher(self, whole_paths: int | None) -> Watcher:
        expected = steady_state(self.gaps, self.services, self.servers, self.capacity)
        return QueueWatcher(expected, self.servers, self.capacity < math.inf)
