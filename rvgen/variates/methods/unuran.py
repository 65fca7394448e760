"""Inversion of a surveyed density by UNU.RAN's PINV (Derflinger, Hörmann and Leydold, 2010)."""

from typing import Any

import numpy as np

from rvgen.core.blocks import Floats
from rvgen.core.numerics.density_mesh import DensityMesh
from rvgen.core.quiet import silently

U_ERROR = 1e-10
# PINV only estimates its own error, so it aims lower.
PINV_ERROR = 5e-11
TAIL_MASS = 1e-13
MOST_CALLS = 80_000


def pinv(density: Any, centre: float, domain: Any, u_error: float) -> Any:
    from scipy.stats.sampling import NumericalInversePolynomial

    options = {"center": centre, "domain": domain, "u_resolution": u_error}
    return silently(NumericalInversePolynomial, density, **options)


class _ScaledDensity:
    """The density as UNU.RAN calls it, a point at a time, in units of its own spread."""

    def __init__(self, survey: DensityMesh, centre: float, unit: float) -> None:
        self.f, self.centre, self.unit = survey.f, np.float64(centre), unit
        self.log_factor = np.log(unit) - survey.log_total
        self.factor = np.exp(self.log_factor)
        self.calls = 0

    def pdf(self, z: float) -> float:
        self.calls += 1
        if self.calls > MOST_CALLS:
            raise RuntimeError("it does not converge")
        x = self.centre + z * self.unit
        height = float(self.f.at(x) * self.factor)
        if not 0 < height < np.inf:
            height = float(np.exp(self.f.log(np.array(x)) + self.log_factor))
        return height if height < np.inf else 0.0


def _is_tame(heights: Floats, widths: Floats) -> bool:
    """Whether there is no spike or deep valley, over which PINV would labour and then fail."""
    rims = np.minimum(np.maximum.accumulate(heights), np.maximum.accumulate(heights[::-1])[::-1])
    return bool(heights.max() < 1e4 and not ((heights < 1e-7 * rims) & (widths > 1e-5)).any())


class Pinv:
    """The quantile function. Raises RuntimeError unless the survey's cdf bears it out."""

    def __init__(self, survey: DensityMesh) -> None:
        first = int(np.searchsorted(survey.below, TAIL_MASS)) - 1
        last = int(np.searchsorted(-survey.above, -TAIL_MASS))
        self.range = survey.edges[first], survey.edges[last]
        quartiles = np.interp([0.25, 0.5, 0.75], survey.below, survey.edges)
        self.survey, self.centre, self.unit = survey, quartiles[1], quartiles[2] - quartiles[0]
        widths = np.diff(survey.edges[first : last + 1]) / self.unit
        if survey.has_pole or not _is_tame(survey.mass[first:last] / widths, widths):
            raise RuntimeError("it has a pole, a spike or a gap")
        domain = [(end - self.centre) / self.unit for end in self.range]
        density = _ScaledDensity(survey, self.centre, self.unit)
        self._generator = pinv(density, 0.0, domain, PINV_ERROR)
        u = np.append(np.linspace(0, 1, 20_001), np.clip(survey.below, 0, 1))
        if not np.abs(survey.tails(self(u))[0] - u).max() <= U_ERROR:
            raise RuntimeError("it misses the u-error")

    def __call__(self, u: Floats) -> Floats:
        return np.asarray(np.clip(self.centre + self._generator.ppf(u) * self.unit, *self.range))

    def __reduce__(self) -> tuple[Any, ...]:
        return Pinv, (self.survey,)
