"""The Gumbel distribution of maxima: P(X <= x) = exp(-exp(-z)), where z = (x - loc) / scale."""

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.variates.laws.bases.scaled import LOC, SCALE, FromExponential
from rvgen.variates.laws.params import Facts, Start, Value


class Gumbel(FromExponential):
    summary = "The greatest of many light-tailed values"
    loc, scale = LOC, SCALE._replace(aliases=("sigma", "beta"))
    example = {"loc": 1, "scale": 2}
    rising = False

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        scale = np.sqrt(6 * data.variance) / np.pi
        return [Start({"loc": data.mean - np.euler_gamma * scale, "scale": scale})]

    def standard_moments(self) -> tuple[Value, Value]:
        return np.euler_gamma, np.pi**2 / 6

    def standard_log_density(self, z: Floats) -> Value:
        return -z - np.exp(-z)

    def from_exponential(self, e: Floats) -> Array:
        return np.subtract(0.0, np.log(e, out=e), out=e)

    def to_exponential(self, z: Floats) -> Array:
        return np.exp(-z)
