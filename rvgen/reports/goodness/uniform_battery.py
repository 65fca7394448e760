"""Classical tests of uniforms (Knuth, TAOCP 3.3.2), in one pass and constant memory."""

import math
from typing import NamedTuple

import numpy as np

from rvgen.core import Array, Floats
from rvgen.core.numerics import special
from rvgen.reports.goodness.p_values import NEARLY

LEAST_UNIFORMS = 50
# The finest grids, as bits of each coordinate. A short sample is judged on a coarser one.
GRIDS = {"frequency": (1, 7), "serial pairs": (2, 6), "serial triples": (3, 5)}
# The least count to expect in a cell. With fewer, chi-square is too light in its far tail.
LEAST_EXPECTED = 8
# From these degrees of freedom on, a fit that is too good is a failure too.
TWO_SIDED_DF = 30
GAP_SHARE = 0.25
LONGEST_GAP = 32
LAGS = 10
UNIFORMS_PER_LAG = 100
# Beyond these decimals, rounding shows only in billions of values.
MOST_ROUNDED_DECIMALS = 5


class Score(NamedTuple):
    """A test's result. `p` is None if there were too few uniforms for it."""

    test: str
    detail: str
    statistic: float | None = None
    p: float | None = None
    too_even: bool = False


def _chi_square(test: str, detail: str, statistic: float, df: int) -> Score:
    above, below = float(special.chdtrc(df, statistic)), float(special.chdtr(df, statistic))
    if df < TWO_SIDED_DF:
        return Score(test, detail, statistic, above)
    return Score(test, detail, statistic, 2 * min(above, below), below < above)


def _pearson(test: str, detail: str, counts: Array, shares: Floats | float) -> Score:
    expected = counts.sum() * shares
    statistic = float(((counts - expected) ** 2 / expected).sum())
    return _chi_square(test, detail, statistic, counts.size - 1)


def _grid(name: str, counts: Array) -> Score:
    """From the counts of successive tuples that do not overlap, with an axis for each place."""
    side, dim = len(counts), counts.ndim
    while side > 1 and counts.sum() < LEAST_EXPECTED * side**dim:
        side //= 2
    if side == 1:
        return Score(name, "too few uniforms")
    merged = counts.reshape((side, len(counts) // side) * dim).sum(axis=tuple(range(1, 2 * dim, 2)))
    return _pearson(name, "x".join([str(side)] * dim) + " cells", merged, 1 / merged.size)


def _ups_and_downs(runs: int, n: int) -> Score:
    """The number of runs up and down is nearly normal."""
    z = (runs - (2 * n - 1) / 3) / math.sqrt((16 * n - 29) / 90)
    return Score("runs", f"{runs:,} up and down", z, math.erfc(abs(z) / math.sqrt(2)))


def _gaps(counts: Array) -> Score:
    """How many uniforms lie between two that are below GAP_SHARE: a geometric number."""
    shares = GAP_SHARE * (1 - GAP_SHARE) ** np.arange(LONGEST_GAP)
    shares = shares[shares * counts.sum() >= LEAST_EXPECTED * NEARLY]
    if not (pooled := len(shares)):
        return Score("gap", f"too few uniforms below {GAP_SHARE}")
    counts = np.append(counts[:pooled], counts[pooled:].sum())
    return _pearson("gap", f"lengths 0 to {pooled}+", counts, np.append(shares, 1 - shares.sum()))


def _autocorrelation(products: Floats, n: int) -> Score:
    """Products of u - 1/2 at each lag are uncorrelated, so their squared scores add up."""
    lags = min(LAGS, max(1, n // UNIFORMS_PER_LAG))
    variance, terms = products[0] / n or 1.0, n - np.arange(1, lags + 1)
    statistic = float(((products[1 : lags + 1] / variance) ** 2 / terms).sum())
    detail = f"lags 1 to {lags}" if lags > 1 else "lag 1"
    return _chi_square("autocorrelation", detail, statistic, lags)


class Battery:
    """All the tests, fed a chunk at a time. The sizes of the chunks change no count.

    Uniforms from a file (`typed`) may have only a few decimals, which the first chunk shows. That
    alone would fail them, so each gets random noise as wide as its last digit, modulo 1.
    """

    def __init__(self, typed: bool = False) -> None:
        self.n, self.typed = 0, typed
        self.decimals: int | None = None
        self._spread = np.random.Generator(np.random.PCG64DXSM(0))
        self._last = np.full(LAGS, 0.5)  # the latest uniforms; a half adds nothing to a product
        shapes = {name: (1 << bits,) * dim for name, (dim, bits) in GRIDS.items()}
        self._grids = {name: np.zeros(shape, int) for name, shape in shapes.items()}
        self._runs, self._products = 1, np.zeros(LAGS + 1)
        self._gaps, self._open_gap = np.zeros(LONGEST_GAP + 1, int), 0

    def update(self, u: Floats) -> None:
        if self.typed and len(u) and not self.n:
            choices = range(1, MOST_ROUNDED_DECIMALS + 1)
            self.decimals = next((d for d in choices if abs(u.round(d) - u).max() < 1e-12), None)
        if self.decimals:
            u = (u + (self._spread.random(len(u)) - 0.5) / 10**self.decimals) % 1
        joined = np.concatenate([self._last, u])
        for counts in self._grids.values():
            side, dim = len(counts), counts.ndim
            digits = np.minimum((joined[LAGS - self.n % dim :] * side).astype(int), side - 1)
            places = digits[: len(digits) // dim * dim].reshape(-1, dim).T
            cells = places[0]
            for digit in places[1:]:
                cells = cells * side + digit
            counts += np.bincount(cells, minlength=counts.size).reshape(counts.shape)
        rises = np.diff(joined[LAGS - min(self.n, 2) :]) > 0
        self._runs += int(np.count_nonzero(rises[1:] != rises[:-1]))
        hits = np.append(-1 - self._open_gap, np.flatnonzero(u < GAP_SHARE))
        np.add.at(self._gaps, np.minimum(np.diff(hits) - 1, LONGEST_GAP), 1)
        self._open_gap = len(u) - 1 - int(hits[-1])
        centred = joined - 0.5
        for lag in range(LAGS + 1):
            self._products[lag] += centred[LAGS:] @ centred[LAGS - lag : len(centred) - lag]
        self.n, self._last = self.n + len(u), joined[-LAGS:]

    def outcomes(self) -> list[Score]:
        grids = [_grid(name, counts) for name, counts in self._grids.items()]
        runs = _ups_and_downs(self._runs, self.n)
        return [*grids, runs, _gaps(self._gaps), _autocorrelation(self._products, self.n)]


def threshold(outcomes: list[Score], alpha: float) -> float:
    """The p below which a test fails, so that a good source fails any with a chance of `alpha`."""
    return alpha / sum(outcome.p is not None for outcome in outcomes)


def verdict(outcome: Score, least_p: float) -> str:
    if outcome.p is None:
        return "skipped"
    if outcome.p >= least_p:
        return "pass"
    return "FAIL (too even)" if outcome.too_even else "FAIL"
