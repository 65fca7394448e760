"""Symmetric laws with heavier tails than the normal's, and a formula for the quantile."""

from operator import itruediv

import numpy as np

from rvgen.core import Array, Floats, Supply, expit, logit
from rvgen.variates.laws import Facts, Start, Value, method_of
from rvgen.variates.laws.continuous import LOC, SCALE, Symmetric
from rvgen.variates.methods import gaussian
from rvgen.variates.methods.sampler import Composed, Converted, Sampler, Transform


class Cauchy(Symmetric):
    """The Cauchy distribution: density 1 / (pi * scale * (1 + z^2)), with z = (x - loc) / scale."""

    summary = "A bell with tails so heavy that it has no mean"
    loc, scale = LOC, SCALE
    example = {"loc": 1, "scale": 2}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        return [Start({"loc": data.median, "scale": 0.67 * data.spread})]

    def standard_moments(self) -> tuple[Value, Value]:
        return np.nan, np.nan

    def standard_log_density(self, z: Floats) -> Value:
        return -np.log(np.pi) - 2 * np.log(np.hypot(1, z))

    def standard_cdf(self, z: Floats) -> Array:
        return np.arctan2(1, -z) / np.pi

    def lower_quantile(self, u: Floats) -> Array:
        # tan(pi (u - 1/2)), as a cotangent in the tails, where that keeps its digits.
        tail = np.minimum(u, 1 - u)
        tangent = np.tan(np.pi * np.minimum(tail, 0.5 - tail))
        # The tangent is at most 1, so this picks without a branch, which would be guessed wrong.
        return np.copysign(np.fmax((tail < 0.25) / tangent, tangent), u - 0.5)

    @method_of("Devroye (1986), ch. IX.5")
    def by_ratio(self, supply: Supply) -> Sampler:
        """The ratio of two normals."""
        normal = gaussian.standard_normal(supply)
        return Converted(self.place, Composed(itruediv, normal, normal))


class Laplace(Symmetric):
    """The Laplace distribution: density exp(-|z|) / (2 * scale), where z = (x - loc) / scale."""

    summary = "The double exponential: a sharp peak with exponential tails"
    loc, scale = LOC, SCALE
    example = {"loc": 1, "scale": 2}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        return [Start({"loc": data.median, "scale": data.spread}, rough=True)]

    def standard_moments(self) -> tuple[Value, Value]:
        return 0.0, 2.0

    def standard_log_density(self, z: Floats) -> Value:
        return -np.abs(z) - np.log(2)

    def standard_cdf(self, z: Floats) -> Array:
        return np.exp(z) / 2

    def lower_quantile(self, u: Floats) -> Array:
        return np.copysign(np.log(2 * np.minimum(u, 1 - u)), u - 0.5)

    @method_of("Law, Simulation Modeling and Analysis, ch. 8.2")
    def by_composition(self, supply: Supply) -> Sampler:
        """u1 picks the half, the left if u1 <= 1/2, and -log u2 is the distance into it."""
        return Transform(self._compose, 2)

    def _compose(self, u: Floats) -> Array:
        return self.place(0.0 - np.copysign(np.log(u[:, 1]), 0.5 - u[:, 0]))


class Logistic(Symmetric):
    """The logistic distribution: P(X <= x) = 1 / (1 + exp(-z)), where z = (x - loc) / scale."""

    summary = "A bell with exponential tails; the distribution of a log-odds"
    loc, scale = LOC, SCALE
    example = {"loc": 0, "scale": 3}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        return [Start({"loc": data.median, "scale": 0.55 * np.sqrt(data.variance)})]

    def standard_moments(self) -> tuple[Value, Value]:
        return 0.0, np.pi**2 / 3

    def standard_log_density(self, z: Floats) -> Value:
        return -np.abs(z) - 2 * np.log1p(np.exp(-np.abs(z)))

    def standard_cdf(self, z: Floats) -> Array:
        return expit(z)

    def lower_quantile(self, u: Floats) -> Array:
        return logit(u)
