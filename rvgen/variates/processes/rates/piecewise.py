"""Rates of arrival that change with time, their integrals, and the inverses of those."""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.variates.processes.paths.running_sums import ROUNDING


class Wall(NamedTuple):
    """The time past which a rate cannot be followed, and why."""

    time: float
    reason: str
    # Whether the rate has no bound there, so that a run cannot even end at that time.
    pole: bool = False


class Rate(ABC):
    """A rate of arrival that is never negative. The value of its integral is called mass.

    Each method takes an array and returns one of the same shape. The integral may start at any
    fixed time, as long as `invert` uses the same one.
    """

    # If `invert` returns inf because the rate cannot be followed further, it sets this first.
    wall: Wall | None = None

    @abstractmethod
    def integral(self, t: Floats) -> Floats: ...

    @abstractmethod
    def invert(self, mass: Floats) -> Floats:
        """The times at which the integral passes these values; inf where it never does."""


def cell_of(edges: Floats, values: Floats) -> Array:
    """The cell between edges that holds each value, or else the nearest cell."""
    return np.asarray(edges[1:-1].searchsorted(values, side="right"))


class Piecewise(Rate):
    """`levels[i]` from `edges[i]` to `edges[i + 1]`, and 0 outside. The last edge may be inf."""

    def __init__(self, edges: Floats, levels: Floats) -> None:
        self.edges = edges
        self.levels = levels
        with np.errstate(all="ignore"):
            areas = np.where(levels > 0, levels * np.diff(edges), 0.0)
            self.masses = np.concatenate([[0.0], areas.cumsum()])

    @classmethod
    def flat(cls, level: float, begin: float, end: float = math.inf) -> "Piecewise":
        return cls(np.array([begin, end], np.float64), np.array([level], np.float64))

    def __call__(self, t: Floats) -> Floats:
        """The rate at these times, as a formula gives it."""
        inside = (t >= self.edges[0]) & (t <= self.edges[-1])
        return np.asarray(self.levels.take(cell_of(self.edges, t)) * inside)

    def integral(self, t: Floats) -> Floats:
        t = np.clip(t, self.edges[0], self.edges[-1])
        cell = cell_of(self.edges, t)
        return np.asarray(self.masses[cell] + (t - self.edges[cell]) * self.levels[cell])

    def invert(self, mass: Floats) -> Floats:
        if len(self.levels) == 1:
            times: Floats = mass / self.levels[0]
            times += self.edges[0]
        else:
            cell = cell_of(self.masses, mass)
            times = self.edges.take(cell) + (mass - self.masses.take(cell)) / self.levels.take(cell)
            np.minimum(times, self.edges[1:].take(cell), out=times)
        if self.masses[-1] < math.inf:
            times[mass >= self.masses[-1]] = math.inf
        return times


class Periodic(Rate):
    """One cycle of a piecewise rate, over and over."""

    def __init__(self, cycle: Piecewise) -> None:
        self.cycle = cycle
        self.first = cycle.edges[0]
        self.period = cycle.edges[-1] - self.first

    def __call__(self, t: Floats) -> Floats:
        return self.cycle(self.first + (t - self.first) % self.period)

    def integral(self, t: Floats) -> Floats:
        cycles, rest = np.divmod(t - self.first, self.period)
        return np.asarray(cycles * self.cycle.masses[-1] + self.cycle.integral(self.first + rest))

    def is_quiet(self, begin: float, end: float) -> bool:
        """Whether the rate is 0 between two times, but for slivers that rounding adds to them."""
        margin = min(ROUNDING * max(abs(begin), abs(end), self.period), (end - begin) / 4)
        low, high = self.integral(np.array([begin + margin, end - margin])).tolist()
        return bool(high - low <= 2 * math.ulp(high))

    def invert(self, mass: Floats) -> Floats:
        cycles, rest = np.divmod(mass, self.cycle.masses[-1])
        return np.asarray(cycles * self.period + self.cycle.invert(rest))
