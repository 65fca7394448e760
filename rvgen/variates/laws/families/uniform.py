"""The uniform distribution: density 1 / (high - low) between low and high."""

import numpy as np

from rvgen.core.blocks import Array
from rvgen.variates.laws.base import Between, Law
from rvgen.variates.laws.params import REAL, Facts, Start, Value, param


class Uniform(Between):
    summary = "Every point of an interval equally likely"
    low: Value = param(REAL, "the lower end", 0.0, ("min", "a"))
    high: Value = param(REAL, "the upper end", 1.0, ("max", "b"))
    example = {"low": 2, "high": 5}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        return [Start({"low": data.low, "high": data.high}, edges=("low", "high"))]

    @classmethod
    def from_moments(cls, mean: Value, variance: Value) -> dict[str, Value]:
        half = np.sqrt(3 * variance)
        return {"low": mean - half, "high": mean + half}

    def prepare(self) -> None:
        self.require(self.low < self.high, "low must be below high", "low", "high")
        # Lengths are halved where the whole one would overflow.
        self.unit = 2.0 if np.any(np.isinf(self.high - self.low)) else 1.0
        self.length = self.high / self.unit - self.low / self.unit

    def moments(self) -> tuple[Value, Value]:
        return self.low / 2 + self.high / 2, (self.high - self.low) ** 2 / 12

    def restricted(self, low: Value, high: Value) -> Law:
        return Uniform(low, high)

    def log_density(self, x: Array) -> Array:
        level = -np.log(self.length) - np.log(self.unit)
        return np.where((x >= self.low) & (x <= self.high), level, -np.inf)

    def cdf(self, x: Array) -> Array:
        return np.clip((x / self.unit - self.low / self.unit) / self.length, 0, 1)

    def sf(self, x: Array) -> Array:
        return np.clip((self.high / self.unit - x / self.unit) / self.length, 0, 1)

    def quantile(self, u: Array) -> Array:
        x = u * self.length
        if self.varies or self.low:
            x += self.low / self.unit
            if self.unit != 1:
                x *= self.unit
            if self.varies or self.low + self.length != self.high:
                x = np.where(u < 1, np.minimum(x, self.high), self.high)
        return x

    def upper_quantile(self, q: Array) -> Array:
        return np.maximum((self.high / self.unit - q * self.length) * self.unit, self.low)
