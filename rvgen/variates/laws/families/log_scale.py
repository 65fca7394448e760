"""The laws of a value whose logarithm is normal, logistic or uniform."""

import numpy as np

from rvgen.core import Array, Floats, Supply, patch, pick
from rvgen.variates.laws import POSITIVE, REAL, Between, Facts, Start, Value, method_like, param
from rvgen.variates.laws.continuous import SCALE, Transformed, scaled_exp
from rvgen.variates.laws.families.bells import Logistic
from rvgen.variates.laws.families.normal import Normal
from rvgen.variates.methods.sampler import Converted, Sampler


class LogNormal(Transformed):
    """The log-normal distribution: exp of a normal with mean meanlog and sd sdlog."""

    summary = "A product of many small positive factors"
    meanlog: Value = param(REAL, "the mean of the logarithm", 0.0, ("mu",))
    sdlog: Value = param(POSITIVE, "the standard deviation of the logarithm", 1.0, ("sigma",))
    example = {"meanlog": 1, "sdlog": 0.4}
    fastest = "ziggurat"

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        return [Start({"meanlog": data.log_mean, "sdlog": data.log_sd})]

    @classmethod
    def from_moments(cls, mean: Value, variance: Value) -> dict[str, Value]:
        square = np.log1p(variance / mean / mean)
        return {"meanlog": np.log(mean) - square / 2, "sdlog": np.sqrt(square)}

    def prepare(self) -> None:
        self.inner = Normal(self.meanlog, self.sdlog)

    def moments(self) -> tuple[Value, Value]:
        square = self.sdlog * self.sdlog
        variance = -np.expm1(-square) * np.exp(2 * (self.meanlog + square))
        return np.exp(self.meanlog + square / 2), variance

    def outward(self, y: Floats) -> Array:
        return np.exp(y, out=y)

    def inward(self, x: Floats) -> Array:
        return np.log(x)

    @method_like(Normal.by_ziggurat)
    def by_ziggurat(self, supply: Supply) -> Sampler:
        return Converted(self.outward, self.inner.sampler(supply, "ziggurat"))

    @method_like(Normal.by_r_inversion)
    def by_r_inversion(self, supply: Supply) -> Sampler:
        return Converted(self.outward, self.inner.sampler(supply, "r-inversion"))


class LogLogistic(Transformed):
    """The log-logistic distribution: P(X <= x) = 1 / (1 + (x / scale)^-shape) for x > 0."""

    summary = "A lifetime whose logarithm is logistic"
    shape: Value = param(POSITIVE, "the shape", aliases=("c",))
    scale: Value = SCALE
    example = {"shape": 5, "scale": 2}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        return [Start({"shape": 1.8 / data.log_sd, "scale": np.exp(data.log_mean)})]

    def prepare(self) -> None:
        self.inner = Logistic(0.0, 1 / self.shape)
        self.multiple = self.scale

    def moments(self) -> tuple[Value, Value]:
        angle = np.pi / self.shape
        mean = pick(self.shape > 1, self.scale * angle / np.sin(angle), np.inf)
        series = angle * angle * (1 / 3 + angle * angle * 2 / 15)
        spread = pick(angle < 1e-3, series, np.tan(angle) / angle - 1)
        return mean, pick(self.shape > 2, mean * mean * spread, np.inf)


class LogUniform(Between):
    """The log-uniform distribution: density 1 / (x * log(high / low)) between low and high."""

    summary = "Every order of magnitude of a range equally likely"
    low: Value = param(POSITIVE, "the lower end", aliases=("min", "a"))
    high: Value = param(POSITIVE, "the upper end", aliases=("max", "b"))
    example = {"low": 0.001, "high": 10}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        return [Start({"low": data.low, "high": data.high}, edges=("low", "high"))]

    def prepare(self) -> None:
        self.require(self.low < self.high, "low must be below high", "low", "high")
        self.span = _log_ratio(self.high, self.low)

    def moments(self) -> tuple[Value, Value]:
        mean, half = (self.high - self.low) / self.span, self.span / 2
        series = half * half / 3 * (1 - half * half / 15)
        return mean, mean * mean * pick(half < 1e-3, series, half / np.tanh(half) - 1)

    def log_density(self, x: Array) -> Array:
        inside = (x >= self.low) & (x <= self.high)
        return np.where(inside, -np.log(x) - np.log(self.span), -np.inf)

    def tail_mass(self, x: Array, upper: bool) -> Array:
        x = np.clip(x, self.low, self.high)
        return (_log_ratio(self.high, x) if upper else _log_ratio(x, self.low)) / self.span

    def tail_point(self, p: Array, upper: bool) -> Array:
        end, reach = (self.high, -self.span) if upper else (self.low, self.span)
        x = np.clip(scaled_exp(p * reach, end), self.low, self.high)
        return x if upper else patch(x, p == 1, np.asarray, self.high)


def _log_ratio(high: Value, low: Value) -> Array:
    excess = (high - low) / low
    return np.where(excess < np.inf, np.log1p(excess), np.log(high) - np.log(low))
