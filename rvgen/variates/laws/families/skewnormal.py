"""The skew-normal distribution: density 2 phi(z) Phi(shape z) / scale, z = (x - loc) / scale."""

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.numerics import special
from rvgen.core.numerics.floats import LOG_ROOT_TWO_PI, expit, patch
from rvgen.core.numerics.quadrature import log_integral
from rvgen.core.source import Supply
from rvgen.variates.laws.bases.scaled import LOC, SCALE, Solved
from rvgen.variates.laws.log_gamma_beta import normal_score
from rvgen.variates.laws.method_declarations import method_of
from rvgen.variates.laws.params import REAL, Facts, Start, Value, param
from rvgen.variates.methods import gaussian
from rvgen.variates.methods.sampler import Composed, Sampler


class SkewNormal(Solved):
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
