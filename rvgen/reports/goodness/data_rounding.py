"""How coarsely data was written, so that a test of fit can allow for it."""

from typing import NamedTuple

import numpy as np

from rvgen.core import Floats
from rvgen.reports import LARGEST, magnitude, multiples, units_below

FULL_DIGITS = 15  # values with this many digits have not been rounded for print
PROBES = 2000
DOUBLE, SINGLE = 2.0**-50, 2.0**-23  # a few steps of a float64, and one of a float32
LEAST_NORMAL = 2.3e-308


class Rounding(NamedTuple):
    decimals: int = 400  # the most that any value has
    digits: int = 17  # the most significant digits that any value has
    lowest: int = 0  # the lowest power of ten at which a value other than zero begins
    error: float = DOUBLE  # the relative error of its binary form

    @classmethod
    def of(cls, ordered: Floats) -> "Rounding":
        """The rounding that a subsample of these sorted, finite values shows."""
        probes = np.append(ordered[:: len(ordered) // PROBES + 1], ordered[-1])
        probes = probes[np.abs(probes) < LARGEST]
        sizes = set(np.abs(probes[probes != 0]).tolist())
        decimals, digits = 0, 1
        for value in sizes:
            figures = len(repr(value).partition("e")[0].replace(".", "").strip("0"))
            decimals, digits = max(decimals, figures - 1 - magnitude(value)), max(digits, figures)
        single = digits >= FULL_DIGITS and np.array_equal(probes.astype(np.float32), probes)
        lowest = magnitude(min(sizes, default=LARGEST))
        return cls(decimals, digits, lowest, SINGLE if single else DOUBLE)

    def joined(self, other: "Rounding") -> "Rounding":
        decimals, digits = max(self.decimals, other.decimals), max(self.digits, other.digits)
        lowest, error = min(self.lowest, other.lowest), min(self.error, other.error)
        return Rounding(decimals, digits, lowest, error)

    @property
    def rounded(self) -> bool:
        # With fixed decimals, huge values show every digit though small ones show few.
        return self.digits < FULL_DIGITS or self.lowest + self.decimals < FULL_DIGITS - 3

    def blur(self, x: Floats) -> Floats:
        """How far a value may lie from the true one through being a float."""
        return np.abs(x) * self.error + (LEAST_NORMAL if self.error == DOUBLE else 1.2e-38)

    def spacing(self, x: Floats) -> Floats:
        """As `blur`, but no more than one step of a float."""
        return self.blur(x) if self.error == SINGLE else np.abs(np.spacing(x)) + LEAST_NORMAL

    def _powers(self, x: Floats) -> Floats:
        """The power of ten of the last digit written."""
        sizes = np.floor(np.log10(np.clip(np.abs(x), LEAST_NORMAL, LARGEST)))
        return np.asarray(np.maximum(sizes + 1 - self.digits, -self.decimals))

    def slack(self, x: Floats) -> Floats:
        """How far a value as written may lie from the true one."""
        return self.blur(x) + (10 ** self._powers(x) / 2 if self.rounded else 0.0)

    def true_cuts(self, cuts: Floats) -> Floats:
        """For each cut, the greatest true value that rounds to the cut or below it."""
        if not self.rounded:
            return cuts
        cuts = np.clip(cuts, -LARGEST, LARGEST)
        powers = self._powers(cuts).astype(int).tolist()
        halves = [10 * units_below(cut, p) + 5 for cut, p in zip(cuts, powers, strict=True)]
        return np.array([multiples(m, m, p - 1)[0] for m, p in zip(halves, powers, strict=True)])

    def describe(self, largest: float) -> str:
        if largest and self.digits < min(FULL_DIGITS, magnitude(largest) + self.decimals):
            count, unit = self.digits, "significant digit"
        else:
            count, unit = self.decimals, "decimal"
        return f"{count} {unit}{'' if count == 1 else 's'}" if count else "whole numbers"
