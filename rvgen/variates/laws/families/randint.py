"""The law of a fair die."""

import numpy as np

from rvgen.core import Array, Floats, Generator, Kind, floor_int64, patch
from rvgen.variates.laws.base import Between, Law, native_method_of
from rvgen.variates.laws.discrete import MAX_TABLE, PmfTable, Tabled
from rvgen.variates.laws.params import INTEGER, REPLACE, Facts, Start, Value, Whole, param

# Up to this many values, u * count in float64 finds the right one.
FLOAT_COUNT = 2.0**32


def _distance(low: Value, high: Value) -> Value:
    """high - low as uint64, which holds it for any two int64."""
    return np.asarray(high).astype(np.uint64) - np.asarray(low).astype(np.uint64)


class RandInt(Between, Tabled):
    """The discrete uniform distribution: the integers from low to high inclusive, all as likely."""

    summary = "Each integer of a range equally likely, both ends included"
    low: Whole = param(INTEGER, "the least value", aliases=("min", "a"))
    high: Whole = param(INTEGER, "the greatest value", aliases=("max", "b"))
    replace: bool = REPLACE
    example = {"low": 1, "high": 6}
    kind = Kind.INT
    fastest = "lemire"

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        ends = {"low": np.floor(data.low), "high": np.ceil(data.high)}
        return [Start(ends, edges=("low", "high"))]

    def prepare(self) -> None:
        self.require(self.low <= self.high, "low must not be above high", "low", "high")
        self.span = _distance(self.low, self.high)
        self.count = self.span + 1.0

    def moments(self) -> tuple[Value, Value]:
        middle = self.low / 2 + self.high / 2 if self.varies else (self.low + self.high) / 2
        return middle, (self.count * self.count - 1) / 12

    def restricted(self, low: Value, high: Value) -> Law:
        return RandInt(low, high, replace=self.replace)

    def log_density(self, x: Array) -> Array:
        k = np.clip(floor_int64(x), self.low, self.high)
        return np.where(k == x, -np.log(self.count), -np.inf)

    def tail_mass(self, x: Array, upper: bool) -> Array:
        k = np.clip(floor_int64(x), self.low, self.high)
        count = _distance(k, self.high) if upper else _distance(self.low, k) + 1.0
        return np.where(x < self.low, 1.0 if upper else 0.0, count / self.count)

    def tail_point(self, p: Array, upper: bool) -> Array:
        if upper:
            steps = np.minimum(p * self.count * (1 + 2.0**-51), 2.0**64 - 2048).astype(np.uint64)
            return self.high - np.minimum(steps, self.span).view(np.int64)
        # The factor lets a uniform that was rounded from a step, such as 5/6, count as that step.
        steps = np.maximum(np.ceil(p * (self.count * (1 - 2.0**-51))) - 1, 0).astype(np.uint64)
        steps = patch(steps, self.count > FLOAT_COUNT, _exact_steps, p, self.span)
        return steps.view(np.int64) + self.low

    def tabulate(self) -> PmfTable | None:
        if self.count > MAX_TABLE:
            return None
        return PmfTable(np.arange(int(self.count)) + self.low, np.ones(int(self.count)))

    @native_method_of(
        "Lemire (2019), Fast random integer generation in an interval", by_row=lambda law: True
    )
    def by_lemire(self, generator: Generator, n: int) -> Array:
        """Multiplies random bits by the count, and rejects the few that would bias it."""
        return np.asarray(generator.integers(self.low, self.high, n, endpoint=True))


def _exact_steps(u: Floats, span: Array) -> Array:
    """ceil(u * count) - 1 in Python's integers."""
    pairs = zip(map(float.as_integer_ratio, u.astype(float).tolist()), span.tolist(), strict=True)
    return np.array([max(top * (s + 1) - 1, 0) // bottom for (top, bottom), s in pairs], np.uint64)
