"""The parts of `truncate`: fitting an interval to a law, and three ways to condition on it."""

from functools import cached_property
from typing import Any

import numpy as np

from rvgen.core import INT64_MAX, Array, Floats, Kind, UsageError, format_number
from rvgen.core.numerics import floats
from rvgen.core.numerics.floats import both_sides, expit, pick, rows_of, to_int64
from rvgen.core.numerics.quadrature import log_integral, log_sum
from rvgen.variates.laws import Between, Law, Moment, Value
from rvgen.variates.laws.continuous import Solved
from rvgen.variates.laws.derived.base import two_sided_quantile
from rvgen.variates.laws.discrete import CountLaw

# The cdf serves unless the mass is this small, or this small a part of the tail it is taken from.
LEAST_MASS = 1e-200
LEAST_PART = 1e-4


def check_interval(holds: Value, law: Law, low: Value, high: Value, problem: str) -> None:
    if not np.all(holds):
        row = np.argmin(holds)
        interval = f"[{format_number(rows_of(low, row))}, {format_number(rows_of(high, row))}]"
        raise UsageError(f"cannot truncate {law.take(np.array([row]))} to {interval}: {problem}")


def with_rounding(low: Value, high: Value) -> tuple[Value, Value]:
    """An interval that also holds what misses its ends by rounding, as 0.1 * 3 misses 0.3."""

    def moved(end: Any, side: int) -> Any:
        # Far out, the slack would take in the next whole number.
        if not np.any(near := abs(end) < 2**40):
            return end
        return pick(near, end + side * 2.0**-44 * abs(end), end)

    return moved(low, -1), moved(high, 1)


def overlap(law: Law, low: Value, high: Value) -> tuple[Value, Value]:
    """The part of an interval that is in the support; for an integer law, in whole numbers."""
    least, greatest = law.support
    low, high = with_rounding(low, high) if law.discrete else (low, high)
    if law.kind is Kind.INT:
        first, last = _whole(low, 1), _whole(high, -1)
    else:
        first, last = (np.asarray(_real(end), dtype=np.float64)[()] for end in (low, high))
    first, last = pick(first > least, first, least), pick(last < greatest, last, greatest)
    some = first <= last if law.discrete or law.mixed else first < last
    problem = "it has no mass there"
    if not (np.ndim(least) or np.ndim(greatest)):
        problem += f"; it runs from {format_number(least)} to {format_number(greatest)}"
    check_interval(some & (first < np.inf) & (last > -np.inf), law, low, high, problem)
    if law.kind is Kind.INT:
        check_interval(first <= INT64_MAX, law, low, high, "that is past what int64 holds")
    return first, last


def _real(end: Value) -> Value:
    return np.inf * (1 if end > 0 else -1) if isinstance(end, int) and abs(end) >= 2**1023 else end


def _whole(end: Value, side: int) -> Value:
    """The nearest whole number on the inner side, kept exact; infinity stays as it is."""
    end = _real(end)
    if isinstance(end, int) or np.asarray(end).dtype.kind == "i":
        return end if np.ndim(end) else int(end)
    whole = np.ceil(end) if side > 0 else np.floor(end)
    if np.ndim(end):
        return to_int64(whole) if (np.abs(whole) < 2.0**63).all() else whole
    return int(whole) if np.isfinite(whole) else float(whole)


class OnInterval(Between):
    """The law `base` from `low` to `high`, which lie within its support."""

    def __init__(self, base: Law, low: Value, high: Value) -> None:
        self.base, self.low, self.high = base, low, high
        self.name, self.kind, self.discrete = base.name, base.kind, base.discrete
        self.size = max([base.size, *(np.size(end) for end in (low, high) if np.ndim(end))])
        self.prepare()

    def moments(self) -> tuple[Moment, Moment]:
        return None, None


class TruncatedByCdf(OnInterval):
    """By differences of the base's cdf, or of its survival function where that is the smaller."""

    def prepare(self) -> None:
        before = self.low - 1 if self.kind is Kind.INT else np.nextafter(self.low, -np.inf)
        if not self.discrete and not self.base.mixed:
            before = self.low
        outside = self.low == self.base.support[0]
        self.below = np.where(outside, 0.0, self.base.cdf(before))
        self.from_low = np.where(outside, 1.0, self.base.sf(before))
        self.to_high, self.above = self.base.cdf(self.high), self.base.sf(self.high)
        # The size of the numbers that are subtracted, and so of the rounding in the mass.
        self.tail = np.minimum(self.to_high, self.from_low)
        self.mass = self.tail - np.where(self.to_high < self.from_low, self.below, self.above)
        self.sound = (self.mass > LEAST_MASS) & (self.mass > LEAST_PART * self.tail)

    def log_density(self, x: Array) -> Array:
        inside = (x >= self.low) & (x <= self.high)
        return np.where(inside, self.base.log_density(x) - np.log(self.mass), -np.inf)

    def tail_mass(self, x: Array, upper: bool) -> Array:
        cdf, sf = self.base.cdf(x), self.base.sf(x)
        if upper:
            part = np.where(self.above < 0.5, sf - self.above, self.to_high - cdf)
        else:
            part = np.where(self.below < 0.5, cdf - self.below, self.from_low - sf)
        share = np.clip(part / self.mass, 0, 1)
        return np.where(x < self.low, int(upper), np.where(x >= self.high, int(not upper), share))

    def tail_point(self, p: Array, upper: bool) -> Array:
        u, q = both_sides(p, upper)
        below, above = self.below + u * self.mass, self.above + q * self.mass
        if self.discrete:
            # A point within rounding of the step below the interval would count as that step.
            below = np.maximum(below, self.below * (1 + 8 * floats.STEP_TOLERANCE))
            above = np.minimum(above, self.from_low * (1 - 8 * floats.STEP_TOLERANCE))
        x = two_sided_quantile(self.base, below, above)
        low, high = (end if self.kind is Kind.FLOAT else to_int64(end) for end in self.support)
        np.clip(x, low, high, out=x)
        if not self.discrete:
            for end, rows in ((low, np.flatnonzero(u == 0)), (high, np.flatnonzero(q == 0))):
                x[rows] = rows_of(end, rows)
        return x


class TruncatedByIntegrals(OnInterval, Solved):
    """By integrals of the base's log density: for far tails, valleys and very short intervals."""

    def prepare(self) -> None:
        ends = (self.low, self.low / 2 + self.high / 2, self.high)
        # On an interval this short a few nodes do, which matters where the density is slow.
        self.level = not self.varies and bool(np.ptp(self._log_height(np.array(ends))) < 0.01)
        self.log_mass = self._log_between(self.low, self.high)

    @property
    def standard_range(self) -> tuple[Value, Value]:
        return self.low, self.high

    def _log_height(self, x: Value) -> Array:
        return self.base.log_shape(x, self.low, self.high)

    def _log_between(self, start: Value, stop: Value) -> Value:
        start, stop, _ = np.broadcast_arrays(start + 0.0, stop, np.zeros(self.size or 1))
        half = np.minimum(stop, floats.LARGEST) / 2 - np.maximum(start, -floats.LARGEST) / 2
        total = self._log_level(start, half) if self.level else self._log_halves(start, stop, half)
        return total if self.size or len(total) > 1 else total[0]

    def _log_level(self, start: Floats, half: Floats) -> Array:
        nodes, weights = (v[:, np.newaxis] for v in np.polynomial.legendre.leggauss(5))
        terms = self._log_height(start + half * (1 + nodes)) + np.log(weights)
        return np.logaddexp.reduce(terms) + np.log(half)

    def _log_halves(self, start: Floats, stop: Floats, half: Floats) -> Array:
        """Each half is integrated from its outer end, where the density is greatest if anywhere."""
        first, last = (self._log_height(end) for end in (start, stop))
        parts = []
        for end, sign, own, other in ((start, 1, first, last), (stop, -1, last, first)):
            length = np.where(own > other - 100, half, 0)
            parts.append(self._log_from(end, sign, length) if length.any() else length - np.inf)
        return np.logaddexp(*parts)

    def _log_from(self, end: Value, sign: int, length: Floats) -> Array:
        batch = not self.base.varies
        return log_integral(lambda t: self._log_height(end + sign * t), length, batch=batch)

    def standard_log_density(self, z: Value) -> Array:
        return self._log_height(z) - self.log_mass

    def standard_tails(self, z: Floats) -> tuple[Value, Value]:
        odds = self._log_between(self.low, z) - self._log_between(z, self.high)
        return np.atleast_1d(expit(odds)), np.atleast_1d(expit(-odds))

    def guess(self, odds: Floats) -> Value:
        """An exponential law from the denser end, folded into the interval."""
        at_low, at_high = (self.standard_log_density(end) for end in self.support)
        falling = at_low > at_high
        rate = np.exp(np.fmax(at_low, at_high))
        distance = np.logaddexp(0, np.where(falling, odds, -odds)) / rate
        length = self.high - self.low
        distance = np.where(length < np.inf, -length * np.expm1(-distance / length), distance)
        return np.where(falling, self.low + distance, self.high - distance)


class TruncatedBySums(OnInterval, CountLaw):
    """By sums of the base's probabilities, or a table of them."""

    base: CountLaw

    def prepare(self) -> None:
        self.bathtub = self.base.bathtub

    @property
    def centre(self) -> Array:
        return np.asarray(np.clip(self.base.centre, *self.bounds))

    @cached_property
    def log_total(self) -> Value:
        if self.table is not None:
            peak = int(np.argmax(self.table.weights))
            share = self.table.weights[peak] / self.table.weights.sum()
            return self.base.log_density(self.table.values[peak]) - np.log(share)
        return self.log_sum()

    def log_sum(self) -> Value:
        """The log of the base's mass in the interval."""
        rows = np.zeros(self.size or 1)
        low, high, endless, _ = np.broadcast_arrays(*self.bounds, self.high == np.inf, rows)
        total = log_sum(self.base.log_mass, low, high, endless)
        return total if self.size else total[0]

    def log_mass(self, k: Value, offset: Value = 0) -> Value:
        return self.base.log_mass(k, offset) - self.log_total

    def ratio(self, k: Array) -> Value:
        return self.base.ratio(k)

    def guess(self, u: Floats, q: Floats) -> Value:
        low, high = self.bounds
        rising = self.centre == high
        slope = np.abs(np.log(self.ratio(np.where(rising, high - 1, low))))
        steps = to_int64(np.minimum(-np.log(np.where(rising, u, q)) / slope, INT64_MAX - low))
        return np.where(rising, high - steps, low + steps)
