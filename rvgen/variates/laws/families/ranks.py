"""Counts from 1 whose probabilities fall as a power."""

from functools import cached_property

import numpy as np

from rvgen.core import Array, Floats, Generator, expm1_over, log1p_over, patch, pick, rows_of
from rvgen.variates.laws import NON_NEGATIVE, Domain, Facts, Start, Value, native_method_of, param
from rvgen.variates.laws.discrete import CountLaw, whole_part
from rvgen.variates.methods.sampler import until_accepted

LIMIT = Domain("a whole number >= 1, or inf", lambda v: v >= 1, "whole")
# Terms that are added one by one before Euler and Maclaurin's formula takes over.
HEAD_TERMS = 16
BERNOULLI_FACTORS = (1 / 12, -1 / 720, 1 / 30240, -1 / 1209600, 1 / 47900160)
FRACTION = Domain("a number above 0 and below 1", lambda v: (v > 0) & (v < 1), ends=(0, 1))


def _power_sum(a: Value, first: Value, count: Value) -> Value:
    """The sum of `count` terms k^-a from k = first on."""
    head = sum(np.where(j < count, (first + j) ** -a, 0) for j in range(HEAD_TERMS))
    start, rest = first + HEAD_TERMS, np.maximum(count - HEAD_TERMS, 0)
    integral = start ** (1 - a) * expm1_over(1 - a, np.log1p(rest / start))
    return head + (integral + (_correction(a, start) - _correction(a, start + rest)))


def _correction(a: Value, k: Value) -> Value:
    term = k**-a
    total, term = term / 2, term * a / k
    for order, factor in enumerate(BERNOULLI_FACTORS):
        total = total + factor * term
        term = term * (a + 2 * order + 1) / k * (a + 2 * order + 2) / k
    return total


class Zipf(CountLaw):
    """The Zipf distribution: P(X = k) in proportion to k^-a, for k from 1 to max."""

    summary = "A rank whose frequency falls as a power"
    a: Value = param(
        NON_NEGATIVE, "the exponent; above 1 unless max is given", aliases=("s", "alpha")
    )
    max: Value = param(LIMIT, "the greatest rank", np.inf, ("n",))
    example = {"a": 1.2, "max": 1000}
    centre = np.asarray(1)
    untabled = "pareto-envelope"
    remedy = "give --max (or max=), the greatest rank"

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        a = 1 + 1 / (data.log_mean + 0.5)
        endless = Start({"a": a}, ends={"a": (1, np.inf)})
        return [endless, Start({"a": a, "max": data.high}, edges=("max",))]

    def prepare(self) -> None:
        self.require((self.a > 1) | (self.max < np.inf), "without --max, a must be above 1", "a")

    @cached_property
    def _total(self) -> Value:
        return _power_sum(self.a, 1.0, self.max + 0.0)

    @property
    def support(self) -> tuple[Value, Value]:
        return 1, self.max

    def moments(self) -> tuple[Value, Value]:
        # Moments about 1, which keep their digits where nearly all the mass is there.
        plain, first, second = (_power_sum(self.a - j, 2.0, self.max - 1.0) for j in range(3))
        excess = (first - plain) / self._total
        variance = (second - 2 * first + plain) / self._total - excess * excess
        return 1 + excess, pick(second < np.inf, variance, np.inf)

    def log_mass(self, k: Value, offset: Value = 0) -> Value:
        return -self.a * np.log(k + offset) - np.log(self._total)

    def ratio(self, k: Array) -> Value:
        return np.exp(-self.a * np.log1p(1 / k))

    def tails(self, k: Array) -> tuple[Value, Value]:
        above = _power_sum(self.a, k + 1.0, (self.max - k) + 0.0) / self._total
        head = patch(0.0, above > 0.9, _power_sum, self.a, 1.0, k + 0.0)
        return np.where(above > 0.9, head / self._total, 1 - above), above

    def guess(self, u: Floats, q: Floats) -> Value:
        """The sum from k + 1 on is nearly the integral from k + 1/2."""
        power = 1 - self.a
        falling = ((self.max + 0.5) ** power - power * q * self._total) ** (1 / power)
        area = u * self._total - _power_sum(self.a, 1.0, 64.0)
        rising = 64.5 * np.exp(log1p_over(power, area / 64.5**power))
        return np.where(power < -0.01, falling, rising) + 0.5

    @native_method_of("Devroye (1986), ch. X.6")
    def by_pareto_envelope(self, generator: Generator, n: int) -> Array:
        """Rejection from the whole part of a Pareto variate."""
        powers = 1 - self.a
        areas = expm1_over(powers, np.log1p(self.max + 0.0))
        firsts = expm1_over(powers, np.log(2))

        def trial(rows: Array) -> tuple[Array, Array]:
            power = rows_of(powers, rows)
            u, v = generator.random((2, len(rows)))
            k = whole_part(generator, np.exp(log1p_over(power, u * rows_of(areas, rows))))
            # The envelope's mass on [k, k + 1), over k^-a, is least at k = 1.
            cover = k * expm1_over(power, np.log1p(1 / k))
            return k, (v * cover <= rows_of(firsts, rows)) & (k <= rows_of(self.max, rows))

        return until_accepted(trial, n)


class Logarithmic(CountLaw):
    """The logarithmic series distribution: P(X = k) = p^k / (-k * log(1 - p)) for k >= 1."""

    summary = "Fisher's log series: the individuals of one species"
    p: Value = param(FRACTION, "the ratio of the series", aliases=("prob",))
    example = {"p": 0.6}
    support = (1, np.inf)
    centre = np.asarray(1)
    untabled = "mixture"

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        return [Start({"p": 1 - 1 / (1 + data.mean * np.log(data.mean) * 2)})]

    def prepare(self) -> None:
        self.total = -np.log1p(-self.p)

    def moments(self) -> tuple[Value, Value]:
        p = self.p
        mean = p / self.total / (1 - p)
        excess = pick(p < 1e-5, p / 2 + p * p / 12, 1 - p / self.total)
        return mean, mean * excess / (1 - p)

    def log_mass(self, k: Value, offset: Value = 0) -> Value:
        return (k + offset) * np.log(self.p) - np.log((k + offset) * self.total)

    def ratio(self, k: Array) -> Value:
        return self.p * k / (k + 1.0)

    def guess(self, u: Floats, q: Floats) -> Value:
        """The cdf rises nearly as a logarithm, until a geometric tail takes over."""
        return np.minimum(np.exp(u * self.total), 1 + np.log(q) / np.log(self.p))

    @native_method_of("Kemp (1981)")
    def by_mixture(self, generator: Generator, n: int) -> Array:
        """A geometric variate whose chance of success is (1 - p)^u."""
        rate = -np.log1p(-np.exp(-self.total * generator.random(n)))
        return whole_part(generator, generator.standard_exponential(n) / rate + 1)
