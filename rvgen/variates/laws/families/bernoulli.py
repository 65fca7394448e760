"""The Bernoulli distribution: 1 with probability p, and otherwise 0."""

import numpy as np

from rvgen.core.blocks import Array
from rvgen.core.numerics.floats import highest_uniform, pick
from rvgen.variates.laws.bases.counts import CountLaw
from rvgen.variates.laws.params import PROBABILITY, Facts, Start, Value, param

SUCCESS = param(PROBABILITY, "the probability of a success", aliases=("prob",))


class Bernoulli(CountLaw):
    summary = "One trial: 1 for a success, 0 for a failure"
    p: Value = SUCCESS
    example = {"p": 0.3}
    fastest = "inverse"

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        return [Start({"p": data.mean})]

    @property
    def support(self) -> tuple[Value, Value]:
        return pick(self.p < 1, 0, 1), pick(self.p > 0, 1, 0)

    def moments(self) -> tuple[Value, Value]:
        return self.p, self.p * (1 - self.p)

    def log_mass(self, k: Value, offset: Value = 0) -> Value:
        return np.where(k + offset > 0, np.log(self.p), np.log1p(-self.p))

    def ratio(self, k: Array) -> Value:
        return np.full(len(k), self.p / (1 - self.p))

    def tails(self, k: Array) -> tuple[Value, Value]:
        return 1 - self.p + 0 * k, self.p + 0 * k

    def quantile(self, u: Array) -> Array:
        return (u > np.where(self.p < 1, highest_uniform(1 - self.p, self.p), -1)).astype(np.int64)
