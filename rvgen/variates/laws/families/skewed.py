"""Skewed laws that are drawn from normals, and whose quantiles have no formula."""

import numpy as np

from rvgen.core import LOG_ROOT_TWO_PI, Array, Floats, Supply, expit, patch
from rvgen.core.numerics import special
from rvgen.core.numerics.quadrature import log_integral
from rvgen.variates.laws import POSITIVE, REAL, Facts, Start, Value, method_of, param
from rvgen.variates.laws.continuous import LOC, SCALE, Solved, Transformed, normal_score
from rvgen.variates.methods import gaussian
from rvgen.variates.methods.sampler import UNIFORM, Composed, Sampler


class SkewNormal(Solved):
    """The skew-normal distribution: density 2 phi(z) Phi(shape z) / scale, z = (x - loc)/scale."""

    summary = "A bell that leans to one side"
    shape: Value = param(REAL, "above 0 it leans right", aliases=("alpha", "a"))
    loc, scale = LOC, SCALE
    example = {"shape": 4}
    fastest = "convolution"

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        """By the first three moments, kept off a shape of 0, where the likelihood is level."""
        lean = np.cbrt(2 * np.clip(abs(data.skew), 0.02, 0.9) / (4 - np.pi))
        mean = np.copysign(lean / np.hypot(1, lean), data.skew)
        scale = np.sqrt(data.variance / (1 - mean * mean))
        shape = mean / np.sqrt(2 / np.pi - mean * mean)
        return [Start({"shape": shape, "loc": data.mean - scale * mean, "scale": scale})]

    def prepare(self) -> None:
        self.across = 1 / np.hypot(1, self.shape)
        self.along = self.shape * self.across

    def standard_moments(self) -> tuple[Value, Value]:
        mean = self.along * np.sqrt(2 / np.pi)
        return mean, 1 - mean * mean

    def standard_log_density(self, z: Floats) -> Value:
        return _log_density(z, self.shape)

    def standard_tails(self, z: Floats) -> tuple[Value, Value]:
        size, lean = np.abs(z), np.abs(self.shape)
        outside = special.erfc(size / np.sqrt(2))
        # The thin side's mass beyond `size`; where the difference cancels, it is integrated.
        thin = outside / 2 - 2 * special.owens_t(size, lean)
        thin = patch(thin, thin < 1e-3 * outside, _thin_tail, size, lean)
        thick_side = (z > 0) == (self.shape > 0)
        beyond = np.where(thick_side, outside - thin, thin)
        within = np.where(thick_side, special.erf(size / np.sqrt(2)) + thin, 1 - thin)
        return np.where(z > 0, within, beyond), np.where(z > 0, beyond, within)

    def guess(self, odds: Floats) -> Value:
        """A half-normal on the thick side, and a narrower normal on the thin one."""
        side = np.where(self.shape < 0, -1, 1)
        half = -special.ndtri(expit(-side * odds) / 2)
        thin = np.minimum(normal_score(side * odds - np.log(self.across)), 0) * self.across
        return side * (half * np.abs(self.along) + thin)

    @method_of("Henze (1986), A probabilistic representation of the skew-normal distribution")
    def by_convolution(self, supply: Supply) -> Sampler:
        """A weighted sum of a half-normal and a normal."""
        normal = gaussian.standard_normal(supply)
        return Composed(self._blend, normal, normal)

    def _blend(self, first: Array, second: Array) -> Array:
        return self.place(self.along * np.abs(first) + self.across * second)


def _log_density(z: Value, shape: Value) -> Value:
    return np.log(2) - LOG_ROOT_TWO_PI - z * z / 2 + special.log_ndtr(shape * z)


def _thin_tail(size: Floats, lean: Floats) -> Value:
    steepness = np.hypot(1, lean)
    decay = 1 / steepness / (1 + size * steepness)
    endless = np.full(len(size), np.inf)
    return np.exp(log_integral(lambda t: _log_density(-size - t, lean), endless, decay))


class InvGauss(Transformed):
    """The inverse Gaussian: density sqrt(shape / (2 pi x^3)) exp(-shape (x/mean - 1)^2 / 2x)."""

    summary = "The time that Brownian motion with a drift takes to reach a level"
    mean: Value = param(POSITIVE, "the mean", aliases=("mu",))
    shape: Value = param(POSITIVE, "the shape; the variance is mean^3/shape", aliases=("lambda",))
    example = {"mean": 2, "shape": 3}
    fastest = "two-roots"

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        return [Start({"mean": data.mean, "shape": data.mean / np.expm1(data.log_sd**2)})]

    def prepare(self) -> None:
        self.root = np.sqrt(self.shape) / np.sqrt(self.mean)
        fits = (self.root > 1e-150) & (self.root < 1e150)
        self.require(fits, "shape/mean must lie between 1e-300 and 1e300", "mean", "shape")
        self.inner = _LogRatio(self.root)
        self.multiple = self.mean

    def moments(self) -> tuple[Value, Value]:
        return self.mean, (self.mean / self.root) ** 2

    @method_of("Michael, Schucany and Haas (1976)")
    def by_two_roots(self, supply: Supply) -> Sampler:
        """A squared normal gives two roots, and a uniform picks one."""
        return Composed(self._pick_root, gaussian.standard_normal(supply), UNIFORM)

    def _pick_root(self, z: Array, u: Floats) -> Array:
        # The roots are mean * ratio and mean / ratio. Finding the larger first avoids cancellation.
        z *= 0.5 / self.root
        ratio = np.sqrt(z * z + 1)
        ratio += np.abs(z, out=z)
        ratio *= ratio
        larger = u * (1 + ratio) > ratio
        # The greater of 1/ratio and (ratio or 0) chooses between them without a branch.
        return np.asarray(np.maximum(1 / ratio, ratio * larger) * self.mean)


class _LogRatio(Solved):
    """log(X / mean)."""

    name = "invgauss"
    root: Value = param(POSITIVE, "sqrt(shape / mean)")

    def standard_log_density(self, z: Floats) -> Value:
        return np.log(self.root) - LOG_ROOT_TWO_PI - z / 2 - 2 * (self.root * np.sinh(z / 2)) ** 2

    def standard_tails(self, z: Floats) -> tuple[Value, Value]:
        unit = np.sqrt(2) * self.root
        a, b, gap = unit * np.sinh(z / 2), unit * np.cosh(z / 2), unit * np.exp(-z / 2)
        bell = np.exp(-a * a)
        mirrored = bell * special.erfcx(b)
        upper = special.erfc(a) - mirrored
        close = (gap < 0.01 * np.maximum(b, 1)) & (bell > 0)
        upper = patch(upper, close, _close_difference, bell, b - gap / 2, gap)
        return (special.erfc(-a) + mirrored) / 2, np.maximum(upper, 0) / 2

    def guess(self, odds: Floats) -> Value:
        """The lesser of a normal approximation and the limit as the mean grows."""
        levy = 2 * np.log(self.root / (np.sqrt(2) * special.erfinv(expit(-odds))))
        normal = 2 * np.arcsinh(normal_score(odds) / (2 * self.root))
        return np.fmin(normal, np.where(odds > -30, levy, np.nan))


def _close_difference(bell: Floats, middle: Floats, gap: Floats) -> Value:
    """bell * (erfcx(a) - erfcx(b)) for a and b `gap` apart, by Gauss's rule on the derivative."""
    nodes = (middle + gap * side * np.sqrt(0.15) for side in (-1, 0, 1))
    left, centre, right = (1 / np.sqrt(np.pi) - x * special.erfcx(x) for x in nodes)
    return bell * gap * (5 * left + 8 * centre + 5 * right) / 9
