"""Spearman's rho of two columns as a function of their copula's correlation, ties and all.

A column is described by its cuts: the values that its cdf takes. Between two cuts every row has
the same mid-rank, so the covariance of the ranks is a weighted sum of the copula at pairs of cuts.
With r = sin(angle), the copula's slope in the angle has a closed form (Genz 2004), to integrate.
"""

from functools import lru_cache

import numpy as np

from rvgen.core import Array, Floats
from rvgen.core.numerics import special
from rvgen.variates.laws import Law

Cuts = tuple[float, ...]
CELLS = 96
ANGLES = 256
SMOOTH: Cuts = tuple(np.arange(1, CELLS) / CELLS)
_TAIL = np.geomspace(1e-7, 1 / CELLS, 16)[:-1]
_LEVELS = np.concatenate([_TAIL, SMOOTH, 1 - _TAIL[::-1]])


def _cuts(values: Floats) -> Cuts:
    values = np.unique(np.round(values, 13))
    return tuple(values[(values > 0) & (values < 1)])


def cuts_of_law(law: Law) -> Cuts:
    if not (law.discrete or law.mixed):
        return SMOOTH
    x = np.unique(law.quantile(_LEVELS)).astype(float)
    return _cuts(np.append(law.cdf(x), law.cdf(np.nextafter(x, -np.inf))))


def cuts_of_sample(values: Array) -> Cuts:
    ordered = np.sort(values)
    if (ordered[1:] == ordered[:-1]).mean() < 1e-3:
        return SMOOTH
    x = ordered[(_LEVELS * len(ordered)).astype(int)]
    ends = [np.searchsorted(ordered, x, "left"), np.searchsorted(ordered, x, "right")]
    return _cuts(np.concatenate(ends) / len(ordered))


def _jumps(cuts: Floats) -> tuple[Floats, float]:
    """How much the mid-rank rises at each cut, and its standard deviation."""
    shares = np.diff(cuts, prepend=0, append=1)
    return (shares[1:] + shares[:-1]) / 2, float(np.sqrt((1 - np.sum(shares**3)) / 12))


class Curve:
    """Rho against the correlation of a t copula, or of a Gaussian one if `df` is None."""

    def __init__(self, first: Cuts, second: Cuts, df: float | None) -> None:
        self.exact = df is None and first == second == SMOOTH
        c, d = np.array(first)[:, np.newaxis], np.array(second)
        (a, sd_a), (b, sd_b) = _jumps(c[:, 0]), _jumps(d)
        weights = np.outer(a, b) / (sd_a * sd_b)
        self.least = float(np.sum(weights * (np.maximum(c + d - 1, 0) - c * d)))
        self.greatest = float(np.sum(weights * (np.minimum(c, d) - c * d)))
        h, k = (special.ndtri(p) if df is None else special.stdtrit(df, p) for p in (c, d))
        self.angles = np.linspace(-np.pi / 2, np.pi / 2, ANGLES + 1)
        slopes = []
        for angle in (self.angles[1:] + self.angles[:-1]) / 2:
            form = (h * h + k * k - 2 * h * k * np.sin(angle)) / np.cos(angle) ** 2
            log = -form / 2 if df is None else -df / 2 * np.log1p(form / df)
            slopes.append(np.sum(weights * np.exp(log)))
        rise = np.append(0.0, np.cumsum(slopes))
        self.rho = self.least + rise / rise[-1] * (self.greatest - self.least)
        self.independent_at_zero = df is None

    def correlation(self, rho: float) -> float:
        """The copula's correlation that gives this rho."""
        if self.exact or (rho == 0 and self.independent_at_zero):
            return rho if abs(rho) == 1 else float(2 * np.sin(np.pi * rho / 6))
        return float(np.sin(np.interp(rho, self.rho, self.angles)))

    def rho_at(self, correlation: float) -> float:
        return float(np.interp(np.arcsin(correlation), self.angles, self.rho))


curve = lru_cache(maxsize=256)(Curve)
