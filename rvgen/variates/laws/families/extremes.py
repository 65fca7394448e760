"""The laws of minima, of maxima, and of what exceeds a threshold."""

import numpy as np

from rvgen.core import Array, Floats, expm1_over, log1p_over, pick, times_log
from rvgen.core.numerics import special
from rvgen.variates.laws import POSITIVE, REAL, Facts, Start, Value, param
from rvgen.variates.laws.continuous import LOC, SCALE, SHAPE, FromExponential

TAIL_SHAPE = param(REAL, "above 0 a heavy tail, below 0 an upper end", aliases=("xi",))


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
    """The Weibull distribution: P(X > x) = exp(-(x / scale)^shape) for x >= 0."""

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


class Frechet(Weibull):
    """The Fréchet distribution: P(X <= x) = exp(-(x / scale)^-shape) for x > 0."""

    summary = "The greatest of many heavy-tailed values"
    shape, scale = SHAPE, SCALE
    example = {"shape": 5, "scale": 2}
    rising = False  # the standard form is the reciprocal of Weibull's


class Gumbel(FromExponential):
    """The Gumbel distribution of maxima: P(X <= x) = exp(-exp(-z)), where z = (x - loc) / scale."""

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


class Gev(FromExponential):
    """The generalised extreme value distribution: P(X <= x) = exp(-(1 + shape * z)^(-1/shape))."""

    summary = "The greatest of many values, whatever their tail"
    shape: Value = TAIL_SHAPE
    loc, scale = LOC, SCALE
    example = {"shape": 0.1}
    rising = False

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        """Below a shape of -1 the likelihood has no maximum."""
        scale = max(0.8 * data.spread, (data.median - data.low) / 3)
        values = {"shape": 0.0, "loc": data.median - 0.37 * scale, "scale": scale}
        return [Start(values, ends={"shape": (-1, np.inf)})]

    @property
    def standard_range(self) -> tuple[Value, Value]:
        end = -1 / self.shape
        return pick(self.shape > 0, end, -np.inf), pick(self.shape < 0, end, np.inf)

    def standard_moments(self) -> tuple[Value, Value]:
        mean, variance = power_moments(-self.shape)
        return -mean, variance

    def standard_log_density(self, z: Floats) -> Value:
        gumbel = log1p_over(self.shape, z)
        return -(1 + self.shape) * gumbel - np.exp(-gumbel)

    def from_exponential(self, e: Floats) -> Array:
        return expm1_over(self.shape, 0.0 - np.log(e))

    def to_exponential(self, z: Floats) -> Array:
        return np.exp(-log1p_over(self.shape, z))


class Gpd(FromExponential):
    """The generalised Pareto distribution: P(X > x) = (1 + shape * z)^(-1 / shape) for z >= 0."""

    summary = "The excess over a high threshold"
    shape: Value = TAIL_SHAPE
    loc, scale = LOC, SCALE
    example = {"shape": 0.1}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        """The threshold `loc` is not estimated. Below a shape of -1 there is no maximum."""
        scale = data.median - data.fixed.get("loc", 0)
        return [Start({"shape": 0.1, "scale": scale}, ends={"shape": (-1, np.inf)})]

    @property
    def standard_range(self) -> tuple[Value, Value]:
        return 0.0, pick(self.shape < 0, -1 / self.shape, np.inf)

    def standard_moments(self) -> tuple[Value, Value]:
        mean = pick(self.shape < 1, 1 / (1 - self.shape), np.inf)
        return mean, pick(self.shape < 0.5, mean * mean / (1 - 2 * self.shape), np.inf)

    def standard_log_density(self, z: Floats) -> Value:
        return np.where(self.shape == -1, 0.0, -(1 + self.shape) * self.to_exponential(z))

    def from_exponential(self, e: Floats) -> Array:
        return expm1_over(self.shape, e)

    def to_exponential(self, z: Floats) -> Array:
        return log1p_over(self.shape, z)
