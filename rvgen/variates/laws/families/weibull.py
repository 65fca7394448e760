"""The Weibull distribution: P(X > x) = exp(-(x / scale)^shape) for x >= 0."""

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.numerics import special
from rvgen.core.numerics.floats import expm1_over, pick, times_log
from rvgen.variates.laws.bases.scaled import SHAPE, FromExponential
from rvgen.variates.laws.params import POSITIVE, Facts, Start, Value, param


def power_moments(power: Value) -> tuple[Value, Value]:
    """The mean and variance of E^power over 1 and power^2, for a standard exponential E.

    They are (mean - 1) / power and variance / power^2, which stay finite as the power nears 0.
    """
    zeta2, zeta3, zeta4 = np.pi**2 / 6, 1.2020569031595942, np.pi**4 / 90
    small = np.abs(power) < 1e-4
    log_mean = special.gammaln(1 + power) / power
    log_mean = np.where(small, power * (zeta2 / 2 - power * zeta3 / 3) - np.euler_gamma, log_mean)
    excess = (special.gammaln(1 + 2 * power) - 2 * power * log_mean) / (power * power)
    excess = np.where(small, zeta2 - power * (2 * zeta3 - power * 3.5 * zeta4), excess)
    variance = np.exp(2 * power * log_mean) * expm1_over(power * power, excess)
    mean = expm1_over(power, log_mean)
    return pick(power > -1, mean, -np.inf), pick(power > -0.5, variance, np.inf)


class Weibull(FromExponential):
    summary = "A lifetime whose failure rate is a power of age"
    shape: Value = SHAPE
    scale: Value = param(POSITIVE, "the scale", 1.0, ("lambda",))
    example = {"shape": 1.5, "scale": 2}
    standard_range = (0.0, np.inf)

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        """From the mean and sd of the logarithm, which follows a Gumbel law."""
        shape = data.fixed.get("shape", np.pi / np.sqrt(6) / data.log_sd)
        shift = np.euler_gamma / shape * (1 if cls.rising else -1)
        return [Start({"shape": shape, "scale": np.exp(data.log_mean + shift)})]

    @property
    def power(self) -> Value:
        return (1 if self.rising else -1) / self.shape

    def standard_moments(self) -> tuple[Value, Value]:
        mean, variance = power_moments(self.power)
        return 1 + self.power * mean, self.power * variance * self.power

    def standard_log_density(self, z: Floats) -> Value:
        return np.log(self.shape) + times_log(1 / self.power - 1, z) - self.to_exponential(z)

    def from_exponential(self, e: Floats) -> Array:
        e **= self.power
        return e

    def to_exponential(self, z: Floats) -> Array:
        return z ** (self.shape if self.rising else -self.shape)
