"""The laws whose density is made of straight lines."""

import numpy as np

from rvgen.core import Array, Floats, Supply
from rvgen.variates.laws import REAL, Between, Facts, Law, Start, Value, method_of, param
from rvgen.variates.methods.sampler import Sampler, Transform


class Uniform(Between):
    """The uniform distribution: density 1 / (high - low) between low and high."""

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

    def tail_mass(self, x: Array, upper: bool) -> Array:
        start, stop = (x, self.high) if upper else (self.low, x)
        return np.clip((stop / self.unit - start / self.unit) / self.length, 0, 1)

    def tail_point(self, p: Array, upper: bool) -> Array:
        x = p * self.length
        if upper:
            return np.maximum((self.high / self.unit - x) * self.unit, self.low)
        if self.varies or self.low:
            x += self.low / self.unit
            if self.unit != 1:
                x *= self.unit
            if self.varies or self.low + self.length != self.high:
                x = np.where(p < 1, np.minimum(x, self.high), self.high)
        return x


class ThreePoint(Between):
    """A law given by its least, likeliest and greatest values."""

    low: Value = param(REAL, "the lower end", aliases=("min", "left"))
    mode: Value = param(REAL, "the likeliest value", aliases=("peak",))
    high: Value = param(REAL, "the upper end", aliases=("max", "right"))
    example = {"low": 1, "mode": 2, "high": 5}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        room = (data.high - data.low) / 20
        low, high = data.fixed.get("low", data.low - room), data.fixed.get("high", data.high + room)
        modes = np.clip([3 * data.mean - low - high, data.median], data.low, data.high)
        tail = "the values have a long tail" if abs(data.skew) > 1.5 or max(data.reach) > 4 else ""
        values = {"low": low, "mode": modes[0], "high": high}
        return [Start(values | {"mode": mode}, rough=True, unless_named=tail) for mode in modes]

    def prepare(self) -> None:
        self.require(self.low < self.high, "low must be below high", "low", "high")
        ordered = (self.low <= self.mode) & (self.mode <= self.high)
        self.require(ordered, "mode must lie from low to high", "low", "mode", "high")
        self.length = self.high - self.low
        self.require(self.length < np.inf, "high - low must fit in float64", "low", "high")
        self.left = (self.mode - self.low) / self.length
        self.right = (self.high - self.mode) / self.length


class Triangular(ThreePoint):
    """The triangular distribution: a density rising straight from low to mode, falling to high."""

    summary = "A least, a likeliest and a greatest value, joined by straight lines"

    def moments(self) -> tuple[Value, Value]:
        mean = self.low + self.length / 3 * (1 + self.left)
        return mean, self.length**2 * (1 - self.left * self.right) / 18

    def _shares(self, x: Value) -> tuple[Value, Value]:
        """The distances from the ends, as shares of the length."""
        x = np.clip(x, self.low, self.high)
        return (x - self.low) / self.length, (self.high - x) / self.length

    def log_density(self, x: Array) -> Array:
        before, after = self._shares(x)
        height = np.log(2 * np.fmin(before / self.left, after / self.right)) - np.log(self.length)
        return np.where((x < self.low) | (x > self.high), -np.inf, height)

    def tail_mass(self, x: Array, upper: bool) -> Array:
        before, after = self._shares(x)
        if upper:
            return _area(after, before, self.right, self.left)
        return _area(before, after, self.left, self.right)

    def tail_point(self, p: Array, upper: bool) -> Array:
        if upper:
            return np.maximum(self.high - self.length * _share(p, self.right, self.left), self.low)
        x = _share(p, self.left, self.right)
        x *= self.length
        x += self.low
        return np.minimum(x, self.high, out=x)

    @method_of(
        "Devroye (1986), ch. I.4",
        "a mode midway between low and high",
        lambda law: abs(law.left - law.right) < 1e-12,
        rowwise=True,
    )
    def by_convolution(self, supply: Supply) -> Sampler:
        """The mean of two uniforms."""
        return Transform(self._mean_of_two, 2)

    def _mean_of_two(self, u: Floats) -> Array:
        return np.asarray(np.minimum(self.low + self.length / 2 * (u[:, 0] + u[:, 1]), self.high))


def _area(near: Value, far: Value, rise: Value, fall: Value) -> Array:
    """The mass between one end and a point that is `near` from it and `far` from the other."""
    past_mode = np.where(far > 0, rise + (near - rise) * (1 + np.fmin(far / fall, 1)), 1.0)
    return np.where(near < rise, near * (near / rise), past_mode)


def _share(p: Value, rise: Value, fall: Value) -> Array:
    """The inverse of `_area`. Each term is constant on one side of the mode, so no branch."""
    # In place, since more arrays would not stay in the processor's cache.
    beyond, part = np.asarray(p - rise), np.asarray((1 - p) / np.maximum(fall, 1e-300))
    np.sqrt(np.minimum(part, 1, out=part), out=part)
    part += 1
    np.maximum(beyond, 0, out=beyond)
    beyond /= part
    np.sqrt(np.minimum(p, rise, out=part), out=part)
    part *= np.sqrt(rise)
    part += beyond
    return part
