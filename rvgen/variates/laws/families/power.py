"""The power distribution on (0, 1): density a * x^(a - 1)."""

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.numerics.floats import times_log
from rvgen.variates.laws.bases.scaled import FromExponential
from rvgen.variates.laws.params import POSITIVE, Facts, Start, Value, param


class Power(FromExponential):
    summary = "The density a x^(a-1) between 0 and 1"
    a: Value = param(POSITIVE, "the exponent of the cdf", aliases=("shape", "alpha"))
    example = {"a": 3}
    standard_range = (0.0, 1.0)
    rising = False

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        small = "the values fill little of the range from 0 to 1" if data.high < 0.1 else ""
        return [Start({"a": -1 / data.log_mean}, unless_named=small)]

    def standard_moments(self) -> tuple[Value, Value]:
        mean = self.a / (self.a + 1)
        return mean, mean / (self.a + 1) / (self.a + 2)

    def standard_log_density(self, z: Floats) -> Value:
        return np.log(self.a) + times_log(self.a - 1, z)

    def from_exponential(self, e: Floats) -> Array:
        e /= -self.a
        return np.exp(e, out=e)

    def to_exponential(self, z: Floats) -> Array:
        return -self.a * np.log(z)

    def quantile(self, u: Array) -> Array:
        return u ** (1 / self.a)
