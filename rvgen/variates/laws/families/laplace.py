"""The Laplace distribution: density exp(-|z|) / (2 * scale), where z = (x - loc) / scale."""

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.source import Supply
from rvgen.variates.laws.bases.scaled import LOC, SCALE, Symmetric
from rvgen.variates.laws.method_declarations import method_of
from rvgen.variates.laws.params import Facts, Start, Value
from rvgen.variates.methods.sampler import Sampler, Transform


class Laplace(Symmetric):
    summary = "The double exponential: a sharp peak with exponential tails"
    loc, scale = LOC, SCALE
    example = {"loc": 1, "scale": 2}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        return [Start({"loc": data.median, "scale": data.spread}, rough=True)]

    def standard_moments(self) -> tuple[Value, Value]:
        return 0.0, 2.0

    def standard_log_density(self, z: Floats) -> Value:
        return -np.abs(z) - np.log(2)

    def standard_cdf(self, z: Floats) -> Array:
        return np.exp(z) / 2

    def lower_quantile(self, u: Floats) -> Array:
        return np.copysign(np.log(2 * np.minimum(u, 1 - u)), u - 0.5)

    @method_of("Law, Simulation Modeling and Analysis, ch. 8.2")
    def by_composition(self, supply: Supply) -> Sampler:
        """u1 picks the half, the left if u1 <= 1/2, and -log u2 is the distance into it."""
        return Transform(self._compose, 2)

    def _compose(self, u: Floats) -> Array:
        return self.place(0.0 - np.copysign(np.log(u[:, 1]), 0.5 - u[:, 0]))
