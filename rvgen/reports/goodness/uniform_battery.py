"""Classical tests of uniforms (Knuth, TAOCP 3.3.2), in one pass and constant memory."""

import math
from typing import NamedTuple

import numpy as np

from rvgen.core.blocks import Array, Floats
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


class _Grid:
    """Counts of successive tuples that do not overlap."""

    def __init__(self, name: str, dim: int, bits: int) -> None:
        self.name, self.dim, self.side = name, dim, 1 << bits
        self.counts = np.zeros(self.side**dim, dtype=np.int64)
        self.spare: Array = np.empty(0, dtype=np.int64)

    def update(self, u: Floats) -> None:
        digits = np.minimum((u * self.side).astype(np.int64), self.side - 1)
        digits = np.concatenate([self.spare, digits])
        whole = len(digits) - len(digits) % self.dim
        cells, self.spare = digits[: whole : self.dim], digits[whole:]
        for place in range(1, self.dim):
            cells = cells * self.side + digits[place : whole : self.dim]
        self.counts += np.bincount(cells, minlength=len(self.counts))

    def outcome(self) -> Score:
        side = self.side
        while side > 1 and self.counts.sum() < LEAST_EXPECTED * side**self.dim:
            side //= 2
        if side == 1:
            return Score(self.name, "too few uniforms")
        merged = self.counts.reshape((side, self.side // side) * self.dim)
        counts = merged.sum(axis=tuple(range(1, 2 * self.dim, 2)))
        detail = "x".join([str(side)] * self.dim) + " cells"
        return _pearson(self.name, detail, counts, 1 / counts.size)


class _UpsAndDowns:
    """The number of runs up and down, which is nearly normal."""

    def __init__(self) -> None:
        self.n = self.turns = 0
        self.last: Floats = np.empty(0)

    def update(self, u: Floats) -> None:
        joined = np.concatenate([self.last, u])
        rises = joined[1:] > joined[:-1]
        self.turns += int(np.count_nonzero(rises[1:] != rises[:-1]))
        self.n += len(u)
        self.last = joined[-2:]

    def outcome(self) -> Score:
        runs = self.turns + 1
        z = (runs - (2 * self.n - 1) / 3) / math.sqrt((16 * self.n - 29) / 90)
        return Score("runs", f"{runs:,} up and down", z, math.erfc(abs(z) / math.sqrt(2)))


class _Gaps:
    """How many uniforms lie between two that are below GAP_SHARE: a geometric number."""

    def __init__(self) -> None:
        self.counts = np.zeros(LONGEST_GAP + 1, dtype=np.int64)
        self.open_gap = 0

    def update(self, u: Floats) -> None:
        hits = np.append(-1 - self.open_gap, np.flatnonzero(u < GAP_SHARE))
        gaps = np.minimum(np.diff(hits) - 1, LONGEST_GAP)
        self.counts += np.bincount(gaps, minlength=len(self.counts))
        self.open_gap = len(u) - 1 - int(hits[-1])

    def outcome(self) -> Score:
        shares = GAP_SHARE * (1 - GAP_SHARE) ** np.arange(LONGEST_GAP)
        shares = shares[shares * self.counts.sum() >= LEAST_EXPECTED * NEARLY]
        if not (pooled := len(shares)):
            return Score("gap", f"too few uniforms below {GAP_SHARE}")
        counts = np.append(self.counts[:pooled], self.counts[pooled:].sum())
        shares = np.append(shares, 1 - shares.sum())
        return _pearson("gap", f"lengths 0 to {pooled}+", counts, shares)


class _Autocorrelation:
    """Products of u - 1/2 at each lag are uncorrelated, so their squared scores add up."""

    def __init__(self) -> None:
        self.n = 0
        self.products = np.zeros(LAGS + 1)
        self.last: Floats = np.zeros(LAGS)

    def update(self, u: Floats) -> None:
        joined = np.concatenate([self.last, u - 0.5])
        for lag in range(LAGS + 1):
            self.products[lag] += joined[LAGS:] @ joined[LAGS - lag : len(joined) - lag]
        self.n += len(u)
        self.last = joined[-LAGS:]

    def outcome(self) -> Score:
        lags = min(LAGS, max(1, self.n // UNIFORMS_PER_LAG))
        variance = self.products[0] / self.n or 1.0
        terms = self.n - np.arange(1, lags + 1)
        statistic = float(((self.products[1 : lags + 1] / variance) ** 2 / terms).sum())
        detail = f"lags 1 to {lags}" if lags > 1 else "lag 1"
        return _chi_square("autocorrelation", detail, statistic, lags)


def _decimals(u: Floats) -> int | None:
    """The decimals that the values were rounded to, if they are few."""
    choices = range(1, MOST_ROUNDED_DECIMALS + 1)
    return next((d for d in choices if np.abs(u.round(d) - u).max() < 1e-12), None)


class Battery:
    """All the tests, fed a chunk at a time. The sizes of the chunks change no count.

    Uniforms from a file (`typed`) may have only a few decimals, which the first chunk shows. That
    alone would fail them, so each gets random noise as wide as its last digit, modulo 1.
    """

    def __init__(self, typed: bool = False) -> None:
        self.n = 0
        self.typed = typed
        self.decimals: int | None = None
        self._spread = np.random.Generator(np.random.PCG64DXSM(0))
        self._tests: list[_Grid | _UpsAndDowns | _Gaps | _Autocorrelation] = [
            *(_Grid(name, *grid) for name, grid in GRIDS.items()),
            _UpsAndDowns(),
            _Gaps(),
            _Autocorrelation(),
        ]

    def update(self, u: Floats) -> None:
        if self.typed and len(u) and not self.n:
            self.decimals = _decimals(u)
        if self.decimals:
            u = (u + (self._spread.random(len(u)) - 0.5) / 10**self.decimals) % 1
        self.n += len(u)
        for test in self._tests:
            test.update(u)

    def outcomes(self) -> list[Score]:
        return [test.outcome() for test in self._tests]


def threshold(outcomes: list[Score], alpha: float) -> float:
    """The p below which a test fails, so that a good source fails any with a chance of `alpha`."""
    return alpha / sum(outcome.p is not None for outcome in outcomes)


def verdict(outcome: Score, least_p: float) -> str:
    if outcome.p is None:
        return "skipped"
    if outcome.p >= least_p:
        return "pass"
    return "FAIL (too even)" if outcome.too_even else "FAIL"
