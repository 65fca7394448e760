"""The inverse Gaussian: density sqrt(shape / (2 pi x^3)) exp(-shape (x/mean - 1)^2 / 2x)."""

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.numerics import special
from rvgen.core.numerics.floats import LOG_ROOT_TWO_PI, expit, patch
from rvgen.core.source import Supply
from rvgen.variates.laws.bases.scaled import Solved
from rvgen.variates.laws.bases.transformed import Transformed
from rvgen.variates.laws.log_gamma_beta import normal_score
from rvgen.variates.laws.method_declarations import method_of
from rvgen.variates.laws.params import POSITIVE, Facts, Start, Value, param
from rvgen.variates.methods import gaussian
from rvgen.variates.methods.sampler import UNIFORM, Composed, Sampler


class InverseGaussian(Transformed):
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
        return np.fmin(
            2 * np.arcsinh(normal_score(odds) / (2 * self.root)), np.where(odds > -30, levy, np.nan)
        )


def _close_difference(bell: Floats, middle: Floats, gap: Floats) -> Value:
    """bell * (erfcx(a) - erfcx(b)) for a and b `gap` apart, by Gauss's rule on the derivative."""
    nodes = (middle + gap * side * np.sqrt(0.15) for side in (-1, 0, 1))
    left, centre, right = (1 / np.sqrt(np.pi) - x * special.erfcx(x) for x in nodes)
    return bell * gap * (5 * left + 8 * centre + 5 * right) / 9
