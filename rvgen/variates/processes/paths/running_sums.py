"""Sums and clocks that stay accurate however long a path runs."""

import math
from fractions import Fraction

import numpy as np

from rvgen.core import Array, Floats
from rvgen.variates.processes.base import State, delayed

# The share of a time by which rounding may carry it past a time that it should equal.
ROUNDING = 2.0**-48


def total_of(paths: int, start: float = 0.0) -> State:
    """The state of `running_sum`: each path's total, and what rounding has left out of it."""
    return np.full(paths, start, np.float64), np.zeros(paths)


def running_sum(state: State, steps: Array) -> tuple[Floats, State]:
    """The totals after each step. Sums run from 0 within a tile, so errors do not pile up."""
    total, error = state
    sums = steps.cumsum(axis=1, dtype=np.float64)
    sums += error[:, np.newaxis]
    moved = sums[:, -1].copy()
    sums += total[:, np.newaxis]
    return sums, two_sum(total, moved)


def two_sum(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """The rounded sum, and exactly what rounding left out of it (Knuth's two-sum)."""
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


def left_out(steps: Floats) -> Floats:
    """What rounding has left out of each of `steps.cumsum(axis=1)`."""
    before = delayed(np.zeros(len(steps)), steps.cumsum(axis=1))
    return two_sum(before, steps)[1].cumsum(axis=1)


class TimeGrid:
    """The times 0, dt, 2 dt, ... Where dt is a plain fraction, 3 times 0.1 is 0.3 exactly."""

    def __init__(self, dt: float, until: float = math.inf) -> None:
        self.dt, self.until = dt, until
        plain = Fraction(dt).limit_denominator(10**9)
        close = 0 < plain.numerator < 2**31 and abs(float(plain) - dt) <= math.ulp(dt)
        self._ratio = (float(plain.numerator), float(plain.denominator)) if close else (dt, 1.0)
        steps = until / dt
        reachable = steps < 2.0**62
        self.ends_on_time = reachable and abs(steps - round(steps)) <= steps * ROUNDING
        # The last step that is not past `until`; None if no run could get there.
        self.steps = (round if self.ends_on_time else math.floor)(steps) if reachable else None

    def times(self, offset: int, width: int) -> Floats:
        times = np.arange(offset, offset + width, dtype=np.float64)
        times *= self._ratio[0]
        if self._ratio[1] != 1:
            times /= self._ratio[1]
        if self.ends_on_time and self.steps is not None and 0 <= self.steps - offset < width:
            times[self.steps - offset] = self.until
        return times
