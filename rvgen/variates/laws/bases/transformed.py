"""Bases for laws that are a monotone function of another law."""

from abc import abstractmethod

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.variates.laws.base import Law
from rvgen.variates.laws.params import Value


class Monotone(Law):
    """X = outward(Y), where Y follows the law `inner`. It gets all the functions but a density."""

    inner: Law
    rising = True

    @abstractmethod
    def outward(self, y: Array) -> Array: ...

    @abstractmethod
    def edge(self, x: Array) -> Value:
        """The greatest y on the near side of x: X <= x if `outward` rises, else X > x."""

    def tail_mass(self, x: Array, upper: bool) -> Array:
        return self.inner.tail_mass(self.edge(x), upper if self.rising else not upper)

    def tail_point(self, p: Array, upper: bool) -> Array:
        return self.outward(self.inner.tail_point(p, upper if self.rising else not upper))


class Shifted(Monotone):
    """X = loc + scale * Y, for a positive scale."""

    loc: Value
    scale: Value = 1

    def outward(self, y: Array) -> Array:
        return np.asarray(y * self.scale + self.loc)

    def edge(self, x: Array) -> Value:
        return (x - self.loc) / self.scale

    @property
    def support(self) -> tuple[Value, Value]:
        low, high = self.inner.support
        return self.loc + self.scale * low, self.loc + self.scale * high

    def moments(self) -> tuple[Value, Value]:
        mean, variance = self.inner.moments()
        return self.loc + self.scale * mean, self.scale * variance * self.scale

    def log_density(self, x: Array) -> Array:
        return self.inner.log_density(self.edge(x)) - np.log(self.scale)


class Transformed(Monotone):
    """A continuous X, where `outward` has a formula for its inverse.

    A subclass sets `inner` in `prepare`, and gives the moments. By default X is `multiple` times
    `second_multiple` times exp(Y), or exp(-Y) if it is not `rising`; for another X it gives
    `outward` and its inverse `inward`. It overrides `support` unless X is positive. It may assume
    that x lies within the support. It gets the three functions.
    """

    # Kept apart, since their product may overflow where X does not.
    multiple: Value = 1.0
    second_multiple: Value = 1.0

    def outward(self, y: Floats) -> Array:
        return scaled_exp(y if self.rising else -y, self.multiple, self.second_multiple)

    def inward(self, x: Floats) -> Array:
        y = scaled_log(x, self.multiple, self.second_multiple)
        return y if self.rising else -y

    def edge(self, x: Array) -> Value:
        return self.inward(np.clip(x, *self.support))

    def log_slope(self, x: Floats) -> Value:
        """log |dy/dx|. The default suits an X that is a multiple of exp(Y) or exp(-Y)."""
        return -np.log(x)

    @property
    def support(self) -> tuple[Value, Value]:
        return 0.0, np.inf

    def log_density(self, x: Array) -> Array:
        low, high = self.support
        # The density at an end is its limit from inside.
        near = np.clip(x, np.nextafter(low, high), np.nextafter(high, low))
        inside = self.inner.log_density(self.inward(near)) + self.log_slope(near)
        return np.where((x < low) | (x > high) | np.isinf(x), -np.inf, inside)


def scaled_exp(y: Value, factor: Value, other: Value = 1.0) -> Array:
    """factor * other * exp(y), even where a part alone overflows or underflows."""
    x = np.exp(y) * (factor * other)
    log_unit = np.log(factor) + np.log(other)
    far = (np.abs(y) > 700) | (np.abs(log_unit) > 700)
    return np.where(far, np.exp(y + log_unit), x) if far.any() else x


def scaled_log(x: Floats, factor: Value, other: Value = 1.0) -> Array:
    """The inverse of `scaled_exp`."""
    y = np.log(x / (factor * other))
    log_unit = np.log(factor) + np.log(other)
    return np.where((np.abs(y) < 700) & (np.abs(log_unit) < 700), y, np.log(x) - log_unit)
