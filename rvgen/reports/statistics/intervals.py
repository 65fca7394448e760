"""Standard errors and 95% intervals for a mean or a share, which hold for independent rows."""

import math
from collections.abc import Sequence

import numpy as np

from rvgen.core import Block, Column, Kind, whole_column
from rvgen.core.numerics import special

Z = 1.959963984540054  # the normal law's 97.5th percentile
JUDGED_ROWS = 4096
# Neighbours that are correlated by this much put a standard error off by about a tenth.
TOLERATED_CORRELATION = 0.1


def mean_interval(mean: float, error: float, n: float) -> list[float]:
    """Student's interval."""
    df = n - 1
    if df < 100:
        t = float(special.stdtrit(df, 0.975))
    else:
        # The series in 1/df is right to eight digits here, and spares the import of SciPy.
        t = Z + (Z**3 + Z) / (4 * df) + (5 * Z**5 + 16 * Z**3 + 3 * Z) / (96 * df**2)
        t += (3 * Z**7 + 19 * Z**5 + 17 * Z**3 - 15 * Z) / (384 * df**3)
    return [mean - t * error, mean + t * error]


def share_error(share: float, n: float) -> float:
    return math.sqrt(share * (1 - share) / n)


def share_interval(share: float, n: float) -> list[float]:
    """Wilson's interval, which stays within 0 and 1 and has a width even for a share of 0."""
    centre = share + Z**2 / (2 * n)
    half = Z * math.sqrt(share * (1 - share) / n + (Z / (2 * n)) ** 2)
    low, high = ((centre + side * half) / (1 + Z**2 / n) for side in (-1, 1))
    return [low if share > 0 else 0.0, high if share < 1 else 1.0]


def correlation_time(rows: Sequence[Block], position: int, labelled: bool) -> float | None:
    """How many values of a column tell as much as one would alone; None if they seem independent.

    They do unless each plainly tells something of the next, as in a time series. Sorted values,
    whose order says nothing of how they were drawn, give 1.
    """
    parts = [(block.columns[position], block.missing.get(position)) for block in rows]
    filled = [v if gaps is None else v[~gaps] for v, gaps in parts] or [np.empty(0)]
    kind = Kind.TEXT if filled[0].dtype.kind == "S" else Kind.FLOAT
    _, values = whole_column(Column("", kind), filled)
    values = values if labelled else values[np.isfinite(values)]
    _, codes, counts = np.unique(values, return_inverse=True, return_counts=True)
    if len(counts) < 2:
        return None
    ranks = (np.cumsum(counts) - counts / 2)[codes] - len(codes) / 2
    correlation = (ranks[1:] * ranks[:-1]).sum() / (ranks**2).sum()
    if labelled:
        # The next label is the same more or less often than by chance.
        chance = float(((counts / len(codes)) ** 2).sum())
        correlation = ((codes[1:] == codes[:-1]).mean() - chance) / (1 - chance)
    if abs(correlation) <= max(TOLERATED_CORRELATION, 4 / math.sqrt(len(codes))):
        return None
    if np.ptp(np.sign(np.diff(codes))) < 2:
        return 1.0
    # The correlations at ever greater lags are summed for as long as they are above 0.
    lags = np.fft.irfft(np.abs(np.fft.rfft(ranks, 2 * len(ranks))) ** 2)
    return float(2 * lags[: np.argmax(lags <= 0)].sum() / lags[0] - 1)
