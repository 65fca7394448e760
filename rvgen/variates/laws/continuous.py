"""Bases that write most of a continuous law from a few formulas. Each states its own contract.

Scaled               loc + scale * Z
    Symmetric        Z is symmetric about 0: normal, cauchy
    FromExponential  Z is a function of an exponential: weibull, gumbel
    Solved           Z's quantiles are found from its cdf: skewnormal
Monotone             a monotone function of another law
    Shifted          loc + scale * that law: scipy.NAME
    Transformed      with a formula for the inverse: gamma, beta
"""

from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from rvgen.core import LARGEST, LEAST, Array, Floats, Generator, expit, logit, patch
from rvgen.core.numerics import special
from rvgen.variates.laws import POSITIVE, REAL, Law, Param, Value, native_method_of

LOC: Any = Param("loc", REAL, "the location", 0.0, ("location", "mu"))
SHAPE: Any = Param("shape", POSITIVE, "the shape", aliases=("alpha", "k", "a", "c"))
SCALE: Any = Param("scale", POSITIVE, "the scale", 1.0, ("sigma",))


class Scaled(Law):
    """X = loc + scale * Z.

    A subclass gives the `standard_` members, which describe Z, and sets `loc` and `scale` if no
    parameters have those names. It may assume that z lies within `standard_range`. It gets the
    support, the moments and the three functions of X, and `place` for use in its own methods.
    """

    loc: Value = 0.0
    scale: Value = 1.0

    @property
    def standard_range(self) -> tuple[Value, Value]:
        return -np.inf, np.inf

    def standard_moments(self) -> tuple[Value, Value]:
        """The mean and variance of Z. A law used only inside another may leave them out."""
        raise NotImplementedError(self.name)

    @abstractmethod
    def standard_log_density(self, z: Floats) -> Value: ...

    @abstractmethod
    def standard_tails(self, z: Floats) -> tuple[Value, Value]:
        """The cdf and the survival function."""

    @abstractmethod
    def standard_quantile(self, p: Floats, upper: bool) -> Array:
        """The point with probability `p` below it, or above it if `upper`, as a new array."""

    def place(self, z: Array) -> Array:
        """loc + scale * z, in place."""
        if self.varies or self.scale != 1:
            z *= self.scale
        if self.varies or self.loc != 0:
            z += self.loc
        return z

    @property
    def support(self) -> tuple[Value, Value]:
        with np.errstate(all="ignore"):
            low, high = self.standard_range
            return self.loc + self.scale * low, self.loc + self.scale * high

    def moments(self) -> tuple[Value, Value]:
        mean, variance = self.standard_moments()
        return self.loc + self.scale * mean, self.scale * variance * self.scale

    def _standardised(self, x: Array) -> tuple[Floats, Value, Value]:
        z = (x - self.loc) / self.scale
        # A finite x stays finite and one off the location stays off it, as the drawn values do.
        if np.isinf(z).any() or not z.all():
            z = patch(z, np.isinf(z) & np.isfinite(x), _far, x, self.loc, self.scale)
            z = np.where((z == 0) & (x != self.loc), np.copysign(LEAST, x - self.loc), z)
        return z, *self.standard_range

    def log_density(self, x: Array) -> Array:
        z, low, high = self._standardised(x)
        inside = self.standard_log_density(np.clip(z, low, high)) - np.log(self.scale)
        return np.where((z < low) | (z > high) | np.isnan(inside), -np.inf, inside)

    def tail_mass(self, x: Array, upper: bool) -> Array:
        z, low, high = self._standardised(x)
        inside = self.standard_tails(np.clip(z, low, high))[1 if upper else 0]
        at_low, at_high = (1.0, 0.0) if upper else (0.0, 1.0)
        return np.where(z <= low, at_low, np.where(z >= high, at_high, inside))

    def tail_point(self, p: Array, upper: bool) -> Array:
        return self.place(self.standard_quantile(p, upper))


def _far(x: Floats, loc: Floats, scale: Floats) -> Value:
    return np.clip((x / 2 - loc / 2) / scale * 2, -LARGEST, LARGEST)


class Symmetric(Scaled):
    """Z has the same law as -Z.

    A subclass gives `standard_cdf`, which is passed only z <= 0, and `lower_quantile`, the quantile
    function of Z. It gets `standard_tails` and `standard_quantile`, accurate in both tails.
    """

    @abstractmethod
    def standard_cdf(self, z: Floats) -> Array: ...

    @abstractmethod
    def lower_quantile(self, u: Floats) -> Array: ...

    def standard_tails(self, z: Floats) -> tuple[Value, Value]:
        tail = self.standard_cdf(-np.abs(z))
        return np.where(z < 0, tail, 1 - tail), np.where(z < 0, 1 - tail, tail)

    def standard_quantile(self, p: Floats, upper: bool) -> Array:
        return -self.lower_quantile(p) if upper else self.lower_quantile(p)


class FromExponential(Scaled):
    """Z is a monotone function of a standard exponential E.

    A subclass gives that function and its inverse, and says whether it is `rising`. It gets
    `standard_tails`, `standard_quantile` and the method `ziggurat`, which `auto` then uses.
    """

    rising = True
    fastest = "ziggurat"

    @abstractmethod
    def from_exponential(self, e: Floats) -> Array:
        """Z from E, which it may overwrite."""

    @abstractmethod
    def to_exponential(self, z: Floats) -> Array: ...

    def standard_tails(self, z: Floats) -> tuple[Value, Value]:
        e = self.to_exponential(z)
        below, above = -np.expm1(-e), np.exp(-e)
        return (below, above) if self.rising else (above, below)

    def standard_quantile(self, p: Floats, upper: bool) -> Array:
        return self.from_exponential(0.0 - (np.log(p) if upper == self.rising else np.log1p(-p)))

    @native_method_of("Marsaglia and Tsang (2000), The ziggurat method", by_row=lambda law: True)
    def by_ziggurat(self, generator: Generator, n: int) -> Array:
        """A standard exponential by rejection from 256 stacked rectangles, transformed."""
        return self.place(self.from_exponential(generator.standard_exponential(n)))


class Solved(Scaled):
    """Z has no quantile function in closed form, so it is found from the cdf.

    A subclass gives a `guess`, which only has to save steps, and may narrow the `bracket`. It gets
    `standard_quantile`: by Newton's method, and through an interpolated table for a fixed Z.
    """

    # The error that interpolation may add, as a share of the nearer tail's probability.
    tolerance = 1e-9

    @abstractmethod
    def guess(self, odds: Floats) -> Value:
        """Roughly the Z at which the cdf has these log-odds."""

    def probe(self, z: Floats) -> tuple[Value, Value, Value]:
        """Both tails and the log density, for a subclass that works them out faster together."""
        return *self.standard_tails(z), self.standard_log_density(z)

    def bracket(self, odds: Floats) -> tuple[Value, Value]:
        """Values of Z on each side of the one at which the cdf has these log-odds."""
        return self.standard_range

    def _solve(self, odds: Floats) -> Floats:
        from rvgen.core.numerics.inversion import solve

        low, high = self.bracket(odds)
        return solve(lambda z, rows: self.take(rows).probe(z), odds, self.guess(odds), low, high)

    @cached_property
    def _panels(self) -> Callable[[Floats], Floats]:
        from rvgen.core.numerics.quantile_copies import QuantilePanels

        return QuantilePanels(self._solve, self.tolerance)

    def standard_quantile(self, p: Floats, upper: bool) -> Array:
        odds = -logit(p) if upper else logit(p)
        if not self.varies:
            return np.clip(self._panels(odds), *self.standard_range)
        random = {name for name, value in self.arguments.items() if np.ndim(value)}
        if random and random <= {"loc", "scale", "mean"}:
            # Every row has the same Z, so one set of panels serves them all.
            fixed = type(self)(**self.arguments | dict.fromkeys(random, 1.0))
            return fixed.standard_quantile(p, upper)
        return self._solve(odds)


def normal_score(odds: Floats) -> Value:
    """The standard normal quantile at these log-odds."""
    return np.copysign(special.ndtri(expit(-np.abs(odds))), odds)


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
