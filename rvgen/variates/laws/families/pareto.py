"""The Pareto distribution: P(X > x) = (scale / x)^shape for x >= scale."""

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.numerics.floats import pick
from rvgen.variates.laws.bases.scaled import FromExponential
from rvgen.variates.laws.params import POSITIVE, Facts, Start, Value, param


class Pareto(FromExponential):
    summary = "A power-law tail above a least value"
    shape: Value = param(POSITIVE, "the tail index", aliases=("alpha", "a"))
    scale: Value = param(POSITIVE, "the least value", 1.0, ("xm", "xmin"))
    example = {"shape": 3}
    standard_range = (1.0, np.inf)

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        scale = data.fixed.get("scale", data.low)
        shape = 1 / (data.log_mean - np.log(scale))
        return [Start({"shape": shape, "scale": scale}, edges=("scale",))]

    def standard_moments(self) -> tuple[Value, Value]:
        a = self.shape
        mean = pick(a > 1, a / (a - 1), np.inf)
        return mean, pick(a > 2, mean / (a - 1) / (a - 2), np.inf)

    def standard_log_density(self, z: Floats) -> Value:
        return np.log(self.shape) - (self.shape + 1) * np.log(z)

    def from_exponential(self, e: Floats) -> Array:
        e /= self.shape
        return np.exp(e, out=e)

    def to_exponential(self, z: Floats) -> Array:
        return self.shape * np.log(z)
