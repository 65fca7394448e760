"""The Rayleigh distribution: P(X > x) = exp(-x^2 / (2 * scale^2)) for x >= 0."""

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.variates.laws.bases.scaled import SCALE, FromExponential
from rvgen.variates.laws.params import Facts, Start, Value


class Rayleigh(FromExponential):
    summary = "The length of a normal vector in the plane"
    scale: Value = SCALE
    example = {"scale": 2}
    standard_range = (0.0, np.inf)

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        return [Start({"scale": np.sqrt((data.variance + data.mean**2) / 2)})]

    def standard_moments(self) -> tuple[Value, Value]:
        return np.sqrt(np.pi / 2), 2 - np.pi / 2

    def standard_log_density(self, z: Floats) -> Value:
        return np.log(z) - z * z / 2

    def from_exponential(self, e: Floats) -> Array:
        e *= 2
        return np.sqrt(e, out=e)

    def to_exponential(self, z: Floats) -> Array:
        return z * z / 2
