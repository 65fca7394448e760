"""The logarithmic series distribution: P(X = k) = p^k / (-k * log(1 - p)) for k >= 1."""

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.numerics.floats import pick
from rvgen.core.source import Generator
from rvgen.variates.laws.bases.counts import CountLaw
from rvgen.variates.laws.method_declarations import native_method_of
from rvgen.variates.laws.params import Domain, Facts, Start, Value, param
from rvgen.variates.methods.large_counts import whole_part

FRACTION = Domain("a number above 0 and below 1", lambda v: (v > 0) & (v < 1), ends=(0, 1))


class Logarithmic(CountLaw):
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
