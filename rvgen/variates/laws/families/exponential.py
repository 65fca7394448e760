"""The exponential law, and those that are its square root or its exponential."""

import numpy as np

from rvgen.core import Array, Floats, pick, times_log
from rvgen.variates.laws import POSITIVE, Facts, Start, Value, param
from rvgen.variates.laws.continuous import SCALE, FromExponential


class Exponential(FromExponential):
    """The exponential distribution: density rate * exp(-rate * x) for x >= 0."""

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


class Rayleigh(FromExponential):
    """The Rayleigh distribution: P(X > x) = exp(-x^2 / (2 * scale^2)) for x >= 0."""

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


class Pareto(FromExponential):
    """The Pareto distribution: P(X > x) = (scale / x)^shape for x >= scale."""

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


class Power(FromExponential):
    """The power distribution on (0, 1): density a * x^(a - 1)."""

    summary = "The density a x^(a-1) between 0 and 1"
    a: Value = param(POSITIVE, "the exponent of the cdf", aliases=("shape", "alpha"))
    example = {"a": 3}
    standard_range = (0.0, 1.0)
    rising = False

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        small = "the values fill little of the range from 0 to 1" if data.high < 0.1 else ""
        return [Start({"a": -1 / data.log_mean}, unless_named=small)]

    def standard_moments(self) -> tuple[Value, Value]:
        mean = self.a / (self.a + 1)
        return mean, mean / (self.a + 1) / (self.a + 2)

    def standard_log_density(self, z: Floats) -> Value:
        return np.log(self.a) + times_log(self.a - 1, z)

    def from_exponential(self, e: Floats) -> Array:
        e /= -self.a
        return np.exp(e, out=e)

    def to_exponential(self, z: Floats) -> Array:
        return -self.a * np.log(z)

    def standard_quantile(self, p: Floats, upper: bool) -> Array:
        return super().standard_quantile(p, upper) if upper else p ** (1 / self.a)
