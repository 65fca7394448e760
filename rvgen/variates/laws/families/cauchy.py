"""The Cauchy distribution: density 1 / (pi * scale * (1 + z^2)), where z = (x - loc) / scale."""

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.source import Supply
from rvgen.variates.laws.bases.scaled import LOC, SCALE, Symmetric
from rvgen.variates.laws.method_declarations import method_of
from rvgen.variates.laws.params import Facts, Start, Value
from rvgen.variates.methods import gaussian
from rvgen.variates.methods.sampler import Composed, Sampler


class Cauchy(Symmetric):
    summary = "A bell with tails so heavy that it has no mean"
    loc, scale = LOC, SCALE
    example = {"loc": 1, "scale": 2}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        return [Start({"loc": data.median, "scale": 0.67 * data.spread})]

    def standard_moments(self) -> tuple[Value, Value]:
        return np.nan, np.nan

    def standard_log_density(self, z: Floats) -> Value:
        return -np.log(np.pi) - 2 * np.log(np.hypot(1, z))

    def standard_cdf(self, z: Floats) -> Array:
        return np.arctan2(1, -z) / np.pi

    def lower_quantile(self, u: Floats) -> Array:
        # tan(pi (u - 1/2)), as a cotangent in the tails, where that keeps its digits.
        tail = np.minimum(u, 1 - u)
        tangent = np.tan(np.pi * np.minimum(tail, 0.5 - tail))
        # The tangent is at most 1, so this picks without a branch, which would be guessed wrong.
        return np.copysign(np.fmax((tail < 0.25) / tangent, tangent), u - 0.5)

    @method_of("Devroye (1986), ch. IX.5")
    def by_ratio(self, supply: Supply) -> Sampler:
        """The ratio of two normals."""
        normal = gaussian.standard_normal(supply)
        return Composed(self._ratio, normal, normal)

    def _ratio(self, top: Array, bottom: Array) -> Array:
        top /= bottom
        return self.place(top)
