"""The logistic distribution: P(X <= x) = 1 / (1 + exp(-z)), where z = (x - loc) / scale."""

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.numerics.floats import expit, logit
from rvgen.variates.laws.bases.scaled import LOC, SCALE, Symmetric
from rvgen.variates.laws.params import Facts, Start, Value


class Logistic(Symmetric):
    summary = "A bell with exponential tails; the distribution of a log-odds"
    loc, scale = LOC, SCALE
    example = {"loc": 0, "scale": 3}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        return [Start({"loc": data.median, "scale": 0.55 * np.sqrt(data.variance)})]

    def standard_moments(self) -> tuple[Value, Value]:
        return 0.0, np.pi**2 / 3

    def standard_log_density(self, z: Floats) -> Value:
        return -np.abs(z) - 2 * np.log1p(np.exp(-np.abs(z)))

    def standard_cdf(self, z: Floats) -> Array:
        return expit(z)

    def lower_quantile(self, u: Floats) -> Array:
        return logit(u)
