"""Rates of arrival that change with time, their integrals, and the inverses of those."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.errors import UsageError, show


class Wall(NamedTuple):
    """The time past which a rate cannot be followed, and why."""

    time: float
    reason: str
    # Whether the rate has no bound there, so that a run cannot even end at that time.
    pole: bool = False


class Rate(ABC):
    """A rate with its integral. The integral's value is called mass."""

    # Set, at the latest, once `invert` has given an infinite time for it.
    wall: Wall | None = None

    @abstractmethod
    def at(self, t: Floats) -> Floats: ...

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

    def at(self, t: Floats) -> Floats:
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

    def at(self, t: Floats) -> Floats:
        return self.cycle.at(self.first + (t - self.first) % self.period)

    def integral(self, t: Floats) -> Floats:
        cycles, rest = np.divmod(t - self.first, self.period)
        return np.asarray(cycles * self.cycle.masses[-1] + self.cycle.integral(self.first + rest))

    def invert(self, mass: Floats) -> Floats:
        cycles, rest = np.divmod(mass, self.cycle.masses[-1])
        return np.asarray(cycles * self.period + self.cycle.invert(rest))


def from_table(
    table: Floats, names: Sequence[str] | None, period: float | None
) -> Piecewise | Periodic:
    """Rows of start, end and rate; of start and rate; or of a rate for each unit of time."""
    begins, ends, levels = _intervals(table, [name.strip().lower() for name in names or ()])
    if period is not None:
        end = begins[0] + period
        if end <= begins[-1] or end < ends[-1] < math.inf:
            raise UsageError(f"--period {show(period)} is shorter than the times in --rate span")
        ends[-1] = min(ends[-1], end)
    for row in range(len(levels)):
        if not 0 <= levels[row] < math.inf:
            problem = f"the rate must be finite and at least 0, not {show(levels[row])}"
        elif not -math.inf < begins[row] < ends[row]:
            problem = f"times must rise, and {show(ends[row])} follows {show(begins[row])}"
        elif row and begins[row] < ends[row - 1]:
            problem = f"it starts at {show(begins[row])}, before the row above has ended"
        else:
            continue
        raise UsageError(f"--rate, row {row + 1}: {problem}")
    edges = np.unique([*begins, *ends, *([] if period is None else [begins[0] + period])])
    filled = np.zeros(len(edges) - 1)
    filled[edges.searchsorted(begins)] = levels
    rate = Piecewise(edges, filled)
    return Periodic(rate) if period is not None and levels.any() else rate


def _intervals(table: Floats, names: list[str]) -> tuple[Floats, Floats, Floats]:
    if table.shape[1] > 3:
        raise UsageError(
            f"--rate has {table.shape[1]} columns. Give rows of time and rate, "
            "rows of start, end and rate, or one rate a row"
        )
    times = list(table.T.copy())
    place = next((i for i, name in enumerate(names) if name in ("rate", "lambda")), -1)
    levels = times.pop(place)
    if len(times) == 2:
        return times[0], times[1], levels
    meaning = names[1 if place == 0 else 0] if names and times else ""
    if not times:
        ends = np.arange(1.0, len(levels) + 1)
    elif meaning in ("end", "until", "to"):
        ends = times[0]
    elif meaning in ("duration", "length"):
        ends = times[0].cumsum()
    else:
        return times[0], np.append(times[0][1:], math.inf), levels
    return np.append(0.0, ends[:-1]), ends, levels
