"""What serves the laws of `scipy.stats` where SciPy's own functions are slow or fail."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from rvgen.core import Floats, Generator
from rvgen.core.numerics import special
from rvgen.core.numerics.density_mesh import DensityMesh
from rvgen.core.numerics.quadrature import log_integral
from rvgen.variates.laws import Value
from rvgen.variates.methods.sampler import MAX_BATCH_UNIFORMS, MAX_TERMS, Native, Sampler

# `Sampler.cost` of SciPy's quantile function, which makes the blocks of `inverse` small.
QUANTILE_COSTS = {"ksone": 2.0**12, "kstwo": 2.0**10, "studentized_range": 2.0**16}


def _geninvgauss(x: Floats, p: float, b: float) -> Any:
    return (p - 1) * np.log(x) - b / 2 * (x - 1) * (1 - 1 / x)


def _norminvgauss(x: Floats, a: float, b: float) -> Any:
    root = np.hypot(1, x)
    return np.log(special.k1e(a * root)) - np.log(root) + b * x - a * x * (x / (1 + root))


def _genhyperbolic(x: Floats, p: float, a: float, b: float) -> Any:
    root = np.hypot(1, x)
    return _log_bessel(abs(p - 0.5), a * root) + (p - 0.5) * np.log(root) + b * x


def _log_bessel(order: float, z: Floats) -> Any:
    """log K(z), less a constant. At high orders, where K overflows, it is Debye's series."""
    if order < 50:
        # SciPy's is NaN past 1e9, where the first term of the series in 1/z serves.
        return np.log(np.where(z < 1e9, special.kve(order, z), np.sqrt(np.pi / 2 / z))) - z
    reach = np.hypot(order, z)
    t = (order / reach) ** 2
    series = 1 - (3 - 5 * t) / (24 * reach) + (81 - 462 * t + 385 * t * t) / (1152 * reach**2)
    series -= (30375 - 369603 * t + 765765 * t**2 - 425425 * t**3) / (414720 * reach**3)
    return order * np.arcsinh(order / z) - reach - np.log(reach) / 2 + np.log(series)


# Log densities less a constant, where SciPy's overflow.
KERNELS: dict[str, Callable[..., Any]] = {
    "genhyperbolic": _genhyperbolic,
    "geninvgauss": _geninvgauss,
    "norminvgauss": _norminvgauss,
}


class _Formula:
    """A log density as a survey reads a formula. It has one peak, so its nodes hide nothing."""

    variable, whole, smooth = "x", False, True

    def __init__(self, text: str, log: Callable[[Floats], Any]) -> None:
        self.text, self._log = text, log

    def log(self, x: Floats) -> Floats:
        with np.errstate(all="ignore"):
            logs = self._log(x)
        return np.where(logs < np.inf, logs, -np.inf)

    def __call__(self, x: Any) -> Floats:
        return np.exp(self.log(x))

    at = __call__

    def log_bounds(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        ends = self.log(low), self.log(high)
        return np.minimum(*ends), np.maximum(*ends)


class Surveyed:
    """A law's functions, from a log density that may lack its constant."""

    def __init__(self, name: str, log: Callable[[Floats], Any], low: float, high: float) -> None:
        self.survey = DensityMesh(_Formula(f"of scipy.{name}", log), low, high)

    def log_density(self, x: Floats) -> Floats:
        return self.survey.f.log(x) - self.survey.log_total

    def tails(self, x: Floats) -> tuple[Floats, Floats]:
        """A survey's error is not in proportion to a far tail, which is integrated on its own."""
        below, above = self.survey.tails(x)
        for tail, side, end in ((below, -1, self.survey.low), (above, 1, self.survey.high)):
            if len(far := np.flatnonzero((tail < 1e-6) & np.isfinite(x))):
                tail[far] = self._outwards(x[far], side, end)
        return below, above

    def moments(self) -> tuple[float, float]:
        x, weights = self.survey.points()
        mean = float(np.average(x, weights=weights))
        return mean, float(np.average((x - mean) ** 2, weights=weights))

    def _outwards(self, x: Floats, side: int, end: float) -> Any:
        return np.exp(log_integral(lambda t: self.log_density(x + side * t), np.abs(end - x)))


def simulation(name: str, shapes: list[Any]) -> Sampler | None:
    """A sampler of a test statistic whose quantiles in SciPy are slow, if `name` is one."""
    if name == "studentized_range":
        return Native(partial(_studentized_range, *shapes))
    if name not in QUANTILE_COSTS or np.ndim(shapes[0]) or shapes[0] > MAX_TERMS:
        return None
    sampler = Native(partial(_distance, int(shapes[0]), name == "kstwo"))
    sampler.cost = max(1.0, shapes[0] / 4)
    return sampler


def _distance(size: int, two_sided: bool, generator: Generator, n: int) -> Floats:
    """How far the empirical cdf of `size` uniforms gets from the diagonal."""
    distances, step = np.empty(n), max(1, MAX_BATCH_UNIFORMS // size)
    for start in range(0, n, step):
        u = np.sort(generator.random((min(step, n - start), size)))
        gaps = np.arange(1, size + 1) / size - u
        under = 1 / size - gaps.min(axis=1) if two_sided else 0.0
        distances[start : start + step] = np.maximum(gaps.max(axis=1), under)
    return distances


def _studentized_range(k: Value, df: Value, generator: Generator, n: int) -> Floats:
    """The greatest of k normals, less the least of the others, over an estimate of their sd."""
    log_top = -generator.standard_exponential(n) / k
    log_bottom = log_top + np.log(-np.expm1(-generator.standard_exponential(n) / (k - 1)))
    spread = special.ndtri_exp(log_top) - special.ndtri_exp(log_bottom)
    df = np.minimum(df, 1e300)
    return np.asarray(spread / np.sqrt(2 * generator.standard_gamma(df / 2, n) / df))
