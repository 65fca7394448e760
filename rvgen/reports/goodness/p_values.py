"""The p-values of the tests of fit.

Each takes the size `m` of the reference sample that stands in for the law: inf for the law itself.
"""

import math
from collections.abc import Callable

import numpy as np

from rvgen.core import Array, Floats
from rvgen.core.numerics import special

LEAST_EXPECTED = 10  # in a cell of the chi-square test, whose far tail is inaccurate with fewer
SPLITS = 8
# Processors differ in a probability's last digits, so a count this near its bound has reached it.
NEARLY = 1 - 1e-9


def effective_size(n: int, m: float) -> float:
    return n / (1 + n / m)


def largest_gap(rising: Floats, other: Callable[[Array], Floats]) -> float:
    """The greatest `rising[i] - other(i)`, where `other` rises too and may be slow to compute.

    A stretch is looked into only if the values at its ends leave room for a greater gap.
    """
    known = np.unique([0, len(rising) - 1])
    values = other(known)
    while True:
        best = float(np.max(rising[known] - values))
        lengths = np.diff(known)
        hopeful = (lengths > 1) & (rising[known[1:] - 1] - values[:-1] > best)
        if not hopeful.any():
            return best
        inside = np.outer(lengths[hopeful], np.arange(1, SPLITS)) // SPLITS
        new = np.setdiff1d(known[:-1][hopeful, np.newaxis] + inside, known)
        order = np.concatenate((known, new)).argsort()
        known, values = np.append(known, new)[order], np.append(values, other(new))[order]


def kolmogorov_p(distance: float, n: int, m: float) -> float:
    """With the correction for small samples of Stephens (1970)."""
    root = math.sqrt(effective_size(n, m))
    return float(special.kolmogorov(distance * (root + 0.12 + 0.11 / root)))


def chi_square(
    counts: Array, chances: Floats, m: float, atoms: bool
) -> tuple[float, int, float] | None:
    """Pearson's statistic over pooled cells, its degrees of freedom and its p-value."""
    n = int(counts.sum())
    # With two samples, the best guess at a cell's probability takes in both.
    expected = n * (chances + (counts - n * chances) / (n + m))
    # The best number of cells grows as n^0.4 (Mann and Wald, 1942).
    # Atoms need not be alike because they are neighbours, so they are pooled only when rare.
    least = max(LEAST_EXPECTED * max(1.0, n / m), 0 if atoms else n**0.6)
    starts, held = [0], 0.0
    for place, amount in enumerate(expected.tolist()):
        held += amount
        if held >= least * NEARLY:
            starts.append(place + 1)
            held = 0.0
    starts.pop()  # what is left over joins the last cell
    if len(starts) < 2:
        return None
    seen, wanted = np.add.reduceat(counts, starts), np.add.reduceat(expected, starts)
    statistic = float(np.sum((seen - wanted) ** 2 / wanted) * (1 + n / m))
    return statistic, len(starts) - 1, float(special.chdtrc(len(starts) - 1, statistic))


def normal_scores(chances: Floats) -> Floats:
    """The normal quantile at the middle of each cell."""
    return np.asarray(special.ndtri(np.clip(np.cumsum(chances) - chances / 2, 1e-4, 1 - 1e-4)))


def mean_score(
    counts: Array, chances: Floats, scores: Floats, m: float
) -> tuple[float, float] | None:
    """How many standard errors the mean score is from theory, and Chernoff's bound on its p-value.

    The bound holds at every n and for the most lopsided law, where the normal approximation fails.
    """
    chances = chances / chances.sum()
    centred = scores - chances @ scores
    spread = math.sqrt(chances @ centred**2)
    if spread < 1e-9:
        return None
    n = int(counts.sum())
    shift, size = float(counts @ centred / n), effective_size(n, m)
    steepest = 500 / np.abs(centred).max()
    tilts = math.copysign(1, shift) * np.geomspace(1e-7, steepest, 500)
    rate = np.nanmax(tilts * shift - np.log1p(np.expm1(np.outer(tilts, centred)) @ chances))
    return shift / spread * math.sqrt(size), min(1.0, 2 * math.exp(-size * max(0.0, rate)))


def count_p(count: int, n: int, chance: float, m: float) -> float:
    """The exact two-sided p-value for `count` of `n` values in a region of that probability."""
    if m < math.inf:
        # Of both samples' values in the region, each is the data's with probability n / (n + m).
        n, chance = count + round(chance * m), n / (n + m)
    at_least = special.betainc(count, n - count + 1, chance) if count else 1.0
    at_most = special.betaincc(count + 1, n - count, chance) if count < n else 1.0
    return min(1.0, 2 * float(min(at_least, at_most)))


def extreme_p(chance: float, n: int) -> float:
    """The probability that some of n values falls in a region of that probability."""
    return 1.0 if chance >= 1 else -math.expm1(n * math.log1p(-chance))
