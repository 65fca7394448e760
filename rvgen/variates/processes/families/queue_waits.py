"""The waits in a first-come, first-served queue, and ties of an arrival with a departure.

Times are counted from the tile's start, never from the clock, so waits are as precise after a
billion customers as at first.

A server comes free just as a customer arrives when its services and the gaps add up to the same
since it was last idle. Each of those draws is rounded, so the two count as equal if they differ by
at most the share `slack` of that stretch. The sums must add no error of their own: with `exact`,
each is kept as a float and the rest that rounding left out of it.
"""

import math
from collections import deque
from heapq import heapify, heappush, heapreplace

import numpy as np

from rvgen.core import Floats, kernel
from rvgen.variates.processes.base import delayed
from rvgen.variates.processes.paths.running_sums import left_out, two_sum

# A time, its rest, and when the server's unbroken work up to that time began.
Event = tuple[float, float, float]
IDLE = (0.0, 0.0, 0.0)
# Python serves fewer customers than this in less time than it takes to call the kernel.
FEW_CUSTOMERS = 24


def lindley(work: Floats, gaps: Floats, services: Floats, exact: bool = False) -> Floats:
    """The waits at one server, which had `work` left at the last arrival.

    W = max(0, W + S - gap) is the running sum of S - gap above its running minimum (Lindley 1952).
    """
    changes = delayed(work, services)
    changes -= gaps
    # No wait exceeds the sum of all rises, so a longer lull would only cost the sums their digits.
    deepest = np.maximum(changes, 0.0).sum(axis=1, keepdims=True)
    sums: Floats = np.maximum(changes, -2 * deepest, out=changes).cumsum(axis=1)
    if exact:
        # Complex numbers compare by their real part first, as a sum and its rest should.
        pairs = np.empty(sums.shape, complex)
        pairs.real, pairs.imag = two_sum(sums, left_out(changes))
        pairs -= np.minimum.accumulate(np.minimum(pairs, 0.0), axis=1)
        return pairs.real + pairs.imag
    sums -= np.minimum.accumulate(np.minimum(sums, 0.0), axis=1)
    sums += 0.0  # no -0.0
    return sums


def settle_ties(waits: Floats, gaps: Floats, busy: Floats, slack: float) -> Floats:
    """Set one server's waits to 0 where they are only rounding.

    `busy` is how long it had worked without a break at the last arrival; the new value is returned.
    """
    # Lulls are left out, since they would cost the sums their digits.
    times = np.where(waits > 0, gaps, 0.0).cumsum(axis=1)
    times -= np.maximum.accumulate(np.where(waits > 0, -busy[:, np.newaxis], times), axis=1)
    waits[waits <= slack * times] = 0.0
    return np.where(waits[:, -1] > 0, times[:, -1], 0.0)


def serve(
    gaps: Floats,
    services: Floats,
    free: list[Event],
    starts: deque[Event],
    servers: float,
    room: float,
    slack: float,
    exact: bool,
) -> Floats | list[float]:
    """The waits on one path, customer by customer; NaN for those turned away.

    `free` is a heap of when the servers used so far come free. `starts` has when those who wait
    will start, if the `room` for them is finite. Both are updated, and count from the last arrival.
    """
    limited, n = room < math.inf, len(gaps)
    if kernel.loops and n >= FEW_CUSTOMERS:
        heap = np.empty((int(min(servers, len(free) + n)), 3))
        line = np.empty((len(starts) + n if limited else len(starts), 3))
        heap[: len(free)], line[: len(starts)] = free, starts or 0
        out, sizes = np.empty(n), np.array([len(free), len(starts)])
        draws = np.ascontiguousarray(gaps, float), np.ascontiguousarray(services, float)
        settings = np.array([servers, room, slack, exact], float)
        if kernel.ran("serve", out, heap, line, sizes, *draws, settings):
            free[:] = map(tuple, heap[: sizes[0]].tolist())
            starts.clear()
            starts.extend(map(tuple, line[: sizes[1]].tolist()))
            return out
    waits: list[float] = []
    now = now_rest = 0.0
    last = max(free)[0]
    for gap, service in zip(gaps.tolist(), services.tolist(), strict=True):
        if not exact:
            now += gap
        elif now + gap > 2 * last:
            # Everyone has long left. Count afresh, so that a lull costs later times no digits.
            now = now_rest = last = 0.0
            free[:] = [IDLE]
            starts.clear()
        else:
            now, now_rest = _add(now, now_rest, gap)
        start, rest, since = soonest = free[0]
        wait = (start - now) + (rest - now_rest)
        idle = wait <= slack * (now - since)
        another = not idle and len(free) < servers
        if idle or another:
            start, rest, since, wait = now, now_rest, now, 0.0
        elif limited:
            while starts:
                time, time_rest, began = starts[0]
                if (time - now) + (time_rest - now_rest) > slack * (now - began):
                    break
                starts.popleft()
            if len(starts) >= room:
                waits.append(math.nan)
                continue
            starts.append(soonest)
        if exact:
            end, rest = _add(start, rest, service)
            last = max(last, end)
        else:
            end = start + service
        (heappush if another else heapreplace)(free, (end, rest, since))
        waits.append(wait)
    for events in (free, starts):
        if exact:
            moved = [(*_add(*_add(t, rest, -now), -now_rest), at - now) for t, rest, at in events]
        else:
            moved = [(t - now, 0.0, at - now) for t, _, at in events]
        events.clear()
        events.extend(moved)
    heapify(free)
    return waits


def _add(time: float, rest: float, step: float) -> tuple[float, float]:
    """A time and its rest, a step later. The first part is `two_sum`, written out for speed."""
    total = time + step
    part = total - time
    rest += (time - (total - part)) + (step - part)
    time = total + rest
    return time, rest - (time - total)
