"""What theory says of a queue in the long run, and the same figures from its rows."""

import math
from typing import NamedTuple

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.theory import Figure, computed_from
from rvgen.reports.statistics.moments import Moments
from rvgen.variates.laws.families.exponential import Exponential
from rvgen.variates.processes.paths.running_sums import ROUNDING
from rvgen.variates.processes.paths.step_samplers import Durations

# The most states of a birth and death chain that are summed.
MAX_STATES = 10**7


class Steady(NamedTuple):
    """Long-run values, None where there is no formula. Waits are of the customers let in."""

    wait: float | None = None
    waiting: float | None = None  # the share who wait at all
    stay: float | None = None
    utilisation: float | None = None
    lost: float | None = None


def steady_state(gaps: Durations, services: Durations, servers: float, capacity: float) -> Steady:
    """The long-run values, marked as estimates if a moment of the gaps or the services is one."""
    moments = gaps.moments()[0], *services.moments()
    values = _by_formula(gaps, services, servers, capacity)
    return Steady(*(computed_from(value, *moments) if value else value for value in values))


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
    poisson, memoryless = (
        isinstance(each.law, Exponential) and not each.law.varies for each in (gaps, services)
    )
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
        self.expected = expected
        self.servers = servers
        self.limited = limited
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
