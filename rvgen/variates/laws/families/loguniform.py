"""The log-uniform distribution: density 1 / (x * log(high / low)) between low and high."""

import numpy as np

from rvgen.core.blocks import Array
from rvgen.core.numerics.floats import patch, pick
from rvgen.variates.laws.base import Between
from rvgen.variates.laws.bases.transformed import scaled_exp
from rvgen.variates.laws.params import POSITIVE, Facts, Start, Value, param


class LogUniform(Between):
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
        spread = pick(
            half < 1e-3, half * half / 3 * (1 - half * half / 15), half / np.tanh(half) - 1
        )
        return mean, mean * mean * spread

    def log_density(self, x: Array) -> Array:
        inside = (x >= self.low) & (x <= self.high)
        return np.where(inside, -np.log(x) - np.log(self.span), -np.inf)

    def cdf(self, x: Array) -> Array:
        return _log_ratio(np.clip(x, self.low, self.high), self.low) / self.span

    def sf(self, x: Array) -> Array:
        return _log_ratio(self.high, np.clip(x, self.low, self.high)) / self.span

    def quantile(self, u: Array) -> Array:
        x = np.clip(scaled_exp(u * self.span, self.low), self.low, self.high)
        return patch(x, u == 1, np.asarray, self.high)

    def upper_quantile(self, q: Array) -> Array:
        return np.clip(scaled_exp(-q * self.span, self.high), self.low, self.high)


def _log_ratio(high: Value, low: Value) -> Array:
    excess = (high - low) / low
    return np.where(excess < np.inf, np.log1p(excess), np.log(high) - np.log(low))
