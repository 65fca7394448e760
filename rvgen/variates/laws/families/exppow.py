"""The exponential power distribution: density in proportion to exp(-|(x - loc) / scale|^shape)."""

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.numerics import special
from rvgen.core.source import Generator
from rvgen.variates.laws.bases.scaled import LOC, SCALE, Symmetric
from rvgen.variates.laws.families.gamma import FromGammas
from rvgen.variates.laws.log_gamma_beta import LogGamma
from rvgen.variates.laws.params import POSITIVE, Facts, Start, Value, param


class ExponentialPower(FromGammas, Symmetric):
    summary = "The generalised normal: Laplace at shape 1, normal at 2, flatter beyond"
    shape: Value = param(POSITIVE, "the exponent", aliases=("beta", "p"))
    loc, scale = LOC, SCALE
    example = {"shape": 3}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        values = {"shape": 1.8, "loc": data.median, "scale": np.sqrt(2 * data.variance)}
        return [Start(values, rough=True)]

    def prepare(self) -> None:
        self.log_power = LogGamma(1 / self.shape)  # the law of log(shape * |Z|^shape)

    def standard_moments(self) -> tuple[Value, Value]:
        return 0.0, np.exp(special.gammaln(3 / self.shape) - special.gammaln(1 / self.shape))

    def standard_log_density(self, z: Floats) -> Value:
        return -(np.abs(z) ** self.shape) - np.log(2) - special.gammaln(1 + 1 / self.shape)

    def standard_cdf(self, z: Floats) -> Array:
        return self.log_power.sf(self.shape * np.log(np.abs(z)) + np.log(self.shape)) / 2

    def lower_quantile(self, u: Floats) -> Array:
        y = self.log_power.upper_quantile(2 * np.minimum(u, 1 - u))
        return np.copysign(np.exp((y - np.log(self.shape)) / self.shape), u - 0.5)

    def by_numpy(self, generator: Generator, n: int) -> Array:
        """A uniform on (-1, 1), times G(1 + 1/shape)^(1/shape)."""
        reach = generator.standard_gamma(1 + 1 / self.shape, n) ** (1 / self.shape)
        return self.place(reach * (2 * generator.random(n) - 1))
