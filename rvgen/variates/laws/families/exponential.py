"""The exponential distribution: density rate * exp(-rate * x) for x >= 0."""

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.variates.laws.bases.scaled import FromExponential
from rvgen.variates.laws.params import POSITIVE, Facts, Start, Value, param


class Exponential(FromExponential):
    name = "exp"
    summary = "Waiting time at a constant rate"
    rate: Value = param(POSITIVE, "events per unit of time", 1.0, ("lambda", "lam"))
    scale: Value = param(POSITIVE, "the mean, 1/rate", None, ("mean",), instead_of="rate")
    example = {"rate": 2}
    standard_range = (0.0, np.inf)

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        return [Start({"rate": 1 / data.mean})]

    def prepare(self) -> None:
        if self.scale is None:
            self.scale = 1 / self.rate
            self.require(self.scale < np.inf, "1/rate must fit in float64", "rate")

    def standard_moments(self) -> tuple[Value, Value]:
        return 1.0, 1.0

    def standard_log_density(self, z: Floats) -> Value:
        return -z

    def from_exponential(self, e: Floats) -> Array:
        return e

    def to_exponential(self, z: Floats) -> Array:
        return z
