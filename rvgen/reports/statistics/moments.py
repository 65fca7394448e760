"""Means, variances and correlations that stay accurate at a mean of 1e9, or a size of 1e300."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from rvgen.core import Array, Floats

ORDER = 4
FIGURES = ("mean", "sd", "variance", "skewness", "kurtosis")
# Within this power of two, fourth powers stay in the range of floats, so values need no scaling.
UNSCALED = 100
SLICE = 1 << 15  # values at a time, so that their powers stay in the processor's cache


class Moments:
    """Running sums of powers, from which the moments follow.

    A batch's sums are taken about its middle value, then added to the totals as exact fractions.
    """

    def __init__(self) -> None:
        self.higher = True  # whether the skewness and kurtosis are known
        self.count = 0
        self.sums = [Fraction(0)] * (ORDER + 1)
        self.finite = True  # after an inf or a NaN, no moment is known
        # Whole weights count rows. Those with fractions only say how much each row matters.
        self.fractional = False
        self._squared: Moments | None = None  # of the same values, by the squares of their weights

    def add(self, values: Array, weights: Array | None = None, power: int = 1) -> None:
        """Each value counts as much as this power of its weight says."""
        if not len(values):
            return
        self.count += len(values)
        scale = 0
        if weights is not None:
            if power == 1:
                self.fractional |= weights.dtype.kind == "f"
                self._squared = self._squared or Moments()
                self._squared.add(values, weights, 2)
            scale = math.frexp(weights.max())[1]  # so that tiny weights have squares
            weights = np.ldexp(weights.astype(float), -scale) ** power
        values = values.astype(float, copy=False)
        largest = max(-values.min(), values.max())
        self.finite = self.finite and math.isfinite(largest)
        if not self.finite:
            return
        exponent = math.frexp(largest)[1]
        exponent = exponent if abs(exponent) > UNSCALED else 0
        values = np.ldexp(values, -exponent) if exponent else values
        pivot = float(values[len(values) // 2 if weights is None else weights.argmax()])
        sums = np.zeros(ORDER + 1)
        for start in range(0, len(values), SLICE):
            gaps = values[start : start + SLICE] - pivot
            if weights is not None:
                sums += [(weights[start : start + SLICE] * gaps**k).sum() for k in range(ORDER + 1)]
                continue
            squares = gaps * gaps
            # BLAS would spread these small sums over threads, which takes far longer than they do.
            products = (np.einsum("i,i", squares, other) for other in (gaps, squares))
            sums += np.array([len(gaps), gaps.sum(), squares.sum(), *products])
        self._gather(pivot, sums.tolist(), exponent, scale * power)

    def add_sums(self, pivot: float, sums: list[float]) -> None:
        """A count, and the sums of the gaps from a pivot and of their squares. No higher powers."""
        self.count, self.higher = self.count + int(sums[0]), False
        self._gather(pivot, sums, 0)

    def _gather(self, pivot: float, sums: list[float], exponent: int, scale: int = 0) -> None:
        known = [Fraction(total) for total in sums] + [Fraction(0)] * (ORDER + 1 - len(sums))
        about_zero = _shifted(known, Fraction(pivot))
        for power, total in enumerate(about_zero):
            self.sums[power] += total * Fraction(2) ** (exponent * power + scale)

    @property
    def size(self) -> Fraction:
        """How many values there are; with fractions, how many equal ones would tell as much."""
        if self.fractional and self._squared:
            return self.sums[0] ** 2 / self._squared.sums[0]
        return self.sums[0]

    @property
    def mean(self) -> float:
        return _or_nan(self.figures()["mean"])

    @property
    def variance(self) -> float:
        return _or_nan(self.figures()["variance"])

    def figures(self) -> dict[str, float | None]:
        """The mean, the sd and variance (over n - 1), the skewness and the excess kurtosis."""
        figures: dict[str, float | None] = dict.fromkeys(FIGURES)
        n, size = (self.sums[0], self.size) if self.finite else (Fraction(0), Fraction(0))
        if n:
            figures["mean"] = float(self.sums[1] / n)
        if size > 1:
            _, _, second, third, fourth = _shifted(self.sums, -self.sums[1] / n)
            second = max(second, Fraction(0))
            variance = second / (n - n / size)
            figures["sd"], figures["variance"] = _root(variance), _float(variance)
            if second and self.higher:
                figures["skewness"] = _root(n * third**2 / second**3) * (-1 if third < 0 else 1)
                figures["kurtosis"] = _float(n * fourth / second**2 - 3)
        return figures

    def mean_error(self) -> float:
        """The standard error of the mean of independent values, for a size of 2 or more."""
        n, size = self.sums[0], self.size
        if not (self.fractional and self._squared):
            return _or_nan(self.figures()["sd"]) / math.sqrt(n)
        # The mean is a ratio of two sums, and this is its error by the delta method.
        second = _shifted(self._squared.sums, -self.sums[1] / n)[2]
        return _root(max(second, Fraction(0)) / n**2 * size / (size - 1))


def _or_nan(figure: float | None) -> float:
    return math.nan if figure is None else figure


def _shifted(sums: list[Fraction], by: Fraction) -> list[Fraction]:
    """The sums of powers of x + by, from those of x."""
    sums = list(sums)
    for done in range(ORDER):
        for power in range(ORDER, done, -1):
            sums[power] += by * sums[power - 1]
    return sums


def _float(value: Fraction) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf


def _root(value: Fraction) -> float:
    scale = Fraction(2) ** ((value.numerator.bit_length() - value.denominator.bit_length()) // 2)
    return _float(Fraction(math.sqrt(value / scale**2)) * scale)


class Correlations:
    """Pearson's correlation of each pair of columns, over the rows in which both are finite."""

    def __init__(self, columns: int) -> None:
        self.centre = np.full((columns, 1), np.nan)
        self.scale = np.zeros((columns, 1))
        # Entry i, j of the first three is about column i, over the rows that column j has too.
        self.n, self.sums, self.squares, self.products = np.zeros((4, columns, columns))

    def add(self, batch: Floats, weights: Array | None = None, rows: Any = slice(None)) -> None:
        """Take in a matrix, or these `rows` of it, with a row for each column."""
        for start in range(0, batch.shape[1], SLICE):
            part = slice(start, start + SLICE)
            self._add(batch[rows, part], None if weights is None else weights[part])

    def _add(self, batch: Floats, weights: Array | None) -> None:
        known = np.isfinite(batch)
        for row in np.flatnonzero(np.isnan(self.centre[:, 0]) & known.any(axis=1)):
            values = np.sort(batch[row, known[row]])
            self.centre[row] = values[len(values) // 2]
        gaps = batch * 0.5
        gaps -= self.centre / 2
        if not (whole := known.all()):
            gaps[~known] = 0.0
        self._rescale(np.maximum(self.scale, np.abs(gaps).max(axis=1, keepdims=True)))
        gaps /= np.where(self.scale > 0, self.scale, 1.0)
        present = np.ones((1, batch.shape[1])) if whole else known.astype(float)
        counted = present if weights is None else present * weights
        self.n += present @ counted.T
        self.sums += gaps @ counted.T
        self.squares += (gaps * gaps) @ counted.T
        self.products += gaps @ (gaps if weights is None else gaps * weights).T

    def _rescale(self, scale: Floats) -> None:
        ratio = self.scale / np.where(scale > 0, scale, 1.0)
        self.sums *= ratio
        self.squares *= ratio**2
        self.products *= ratio * ratio.T
        self.scale = scale

    def matrix(self) -> Floats:
        """NaN where a column of the pair is constant."""
        with np.errstate(all="ignore"):
            spread = self.squares - self.sums**2 / self.n
            spread = np.sqrt(np.where(spread > 1e-14 * self.squares, spread, np.nan))
            matrix = (self.products - self.sums * self.sums.T / self.n) / (spread * spread.T)
        np.fill_diagonal(matrix, np.where(np.isnan(matrix.diagonal()), np.nan, 1.0))
        return np.asarray(np.clip(matrix, -1, 1))
