"""Rates of arrival with their integrals and the inverses of those, and a user's table of rates."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rvgen.core import Array, Floats, UsageError, format_number
from rvgen.variates.processes.paths.running_sums import ROUNDING

# What a column holds, by a word in its name.
MEANINGS = {
    "rate": {"rate", "rates", "lambda", "λ", "intensity"},
    "start": {"start", "begin", "from"},
    "end": {"end", "until", "stop", "finish", "to"},
    "duration": {"duration", "length"},
}
CLOCK = r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?"


class Wall(NamedTuple):
    """The time past which a rate cannot be followed, and why."""

    time: float
    reason: str
    # Whether the rate has no bound there, so that a run cannot even end at that time.
    pole: bool = False


class Rate(ABC):
    """A rate of arrival that is never negative. The value of its integral is called mass.

    The abstract methods take an array and return one of its shape. The integral may start at any
    fixed time, as long as `invert` uses the same one.
    """

    # If `invert` returns inf because the rate cannot be followed further, it sets this first.
    wall: Wall | None = None

    @abstractmethod
    def integral(self, t: Floats) -> Floats: ...

    @abstractmethod
    def invert(self, mass: Floats) -> Floats:
        """The times at which the integral passes these values; inf where it never does."""

    def mass_at(self, t: float) -> float:
        return float(self.integral(np.array([t]))[0])


def cell_of(edges: Floats, values: Floats) -> Array:
    """The cell between edges that holds each value, or else the nearest cell."""
    return np.asarray(edges[1:-1].searchsorted(values, side="right"))


class Piecewise(Rate):
    """`levels[i]` from `edges[i]` to `edges[i + 1]`, and 0 outside. The last edge may be inf."""

    def __init__(self, edges: Floats, levels: Floats) -> None:
        self.edges, self.levels = edges, levels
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


def with_clock_times(
    table: Floats, names: Sequence[str] | None, labels: Sequence[str] | None
) -> tuple[Floats, Sequence[str] | None, str | None]:
    """The table with row labels such as 08:30 as columns of hours, its names, and a note."""
    if not labels or table.shape[1] > 1 or not all(label[:1].isdigit() for label in labels):
        return table, names, None
    stretches = [re.fullmatch(rf"{CLOCK}(?: *[-\u2013] *{CLOCK})?", label) for label in labels]
    parts = np.array([found.groups("nan") for found in stretches if found], float).reshape(-1, 2, 3)
    given = ~np.isnan(parts[..., 0])
    if len(parts) < len(labels) or (given != given[0]).any():
        if all(re.fullmatch(r"\d{4}-\d\d(-\d\d)?", label) for label in labels):
            return table, names, "--rate: each dated row lasts one unit of time, from 0"
        raise UsageError(
            f"--rate: labels such as {labels[0]!r} cannot be read as times. Give times as numbers "
            "or as 08:30, or leave them out to have each row last one unit of time"
        )
    hours = (np.nan_to_num(parts) @ [3600, 60, 1] / 3600)[:, given[0]]
    note = f"--rate: times such as {labels[0]!r} are read as hours, and the rates as per hour"
    return np.column_stack([hours, table]), None, note


def from_table(
    table: Floats, names: Sequence[str] | None, period: float | None, marks: Sequence[float] = ()
) -> Piecewise | Periodic:
    """Rows of start, end and rate; of start and rate; or of a rate for each unit of time.

    A row that starts or ends within rounding of the period's end, or of one of the times `marks`,
    does so exactly there: 0.1 and 0.2 fill a period of 0.3.
    """
    begins, ends, levels = _intervals(table, [_meaning(name) for name in names or ()])
    first = begins[0]
    for mark in filter(math.isfinite, marks if period is None else [*marks, first + period]):
        # Durations are summed, which may round once a row.
        slack = 4 * math.ulp(max(abs(first), abs(mark))) + len(levels) * math.ulp(mark - first)
        misses = np.abs(np.array([begins, ends]) - mark)
        begins, ends = np.where((misses <= slack) & (misses == misses.min()), mark, [begins, ends])
    if period is not None:
        end = begins[0] + period
        if end <= begins[-1] or end < ends[-1] < math.inf:
            given = format_number(period)
            raise UsageError(f"--period {given} is shorter than the times in --rate span")
        ends[-1] = min(ends[-1], end)
    for row in range(len(levels)):
        if not 0 <= levels[row] < math.inf:
            problem = f"the rate must be finite and at least 0, not {format_number(levels[row])}"
        elif not -math.inf < begins[row] < ends[row]:
            end, begin = format_number(ends[row]), format_number(begins[row])
            problem = f"times must rise, and {end} follows {begin}"
        elif row and begins[row] < ends[row - 1]:
            problem = f"it starts at {format_number(begins[row])}, before the row above has ended"
        else:
            continue
        raise UsageError(f"--rate, row {row + 1}: {problem}")
    edges = np.unique([*begins, *ends, *([] if period is None else [begins[0] + period])])
    filled = np.zeros(len(edges) - 1)
    filled[edges.searchsorted(begins)] = levels
    rate = Piecewise(edges, filled)
    return Periodic(rate) if period is not None and levels.any() else rate


def _meaning(name: str) -> str:
    words = set(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()))
    return next((meaning for meaning, signs in MEANINGS.items() if words & signs), "")


def _intervals(table: Floats, meanings: list[str]) -> tuple[Floats, Floats, Floats]:
    """Each row's start, end and rate."""
    if table.shape[1] > 3:
        cure = "Give rows of time and rate, rows of start, end and rate, or one rate a row"
        raise UsageError(f"--rate has {table.shape[1]} columns. {cure}")
    times, meanings = list(table.T.copy()), meanings or [""] * table.shape[1]
    place = meanings.index("rate") if meanings.count("rate") == 1 else -1
    levels = times.pop(place)
    del meanings[place]
    if len(times) == 2:
        if meanings[0] in ("end", "duration"):
            times, meanings = times[::-1], meanings[::-1]
        if meanings[1] != "duration":
            return times[0], times[1], levels
        if meanings[0] == "end":
            raise UsageError("--rate: give each row's start, beside its end or its duration")
        ends = times[0] + times[1]
        # 0.1 + 0.2 must not overlap a row that starts at 0.3.
        sizes = np.maximum(np.abs(ends), np.abs(times[0]))
        meets = np.abs(ends[:-1] - times[0][1:]) <= 4 * np.spacing(sizes[:-1])
        ends[:-1][meets] = times[0][1:][meets]
        return times[0], ends, levels
    if not times:
        ends = np.arange(1.0, len(levels) + 1)
    elif meanings == ["end"]:
        ends = times[0]
    elif meanings == ["duration"]:
        ends = times[0].cumsum()
    else:
        return times[0], np.append(times[0][1:], math.inf), levels
    return np.append(0.0, ends[:-1]), ends, levels
