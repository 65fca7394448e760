"""A large sample in the place of a law that has no cdf."""

import math
from typing import Any

import numpy as np

from rvgen.core import Array, Floats
from rvgen.reports import LARGEST

PILOT_SHARE = 8


class Reference:
    """The empirical distribution of a sample, as a `Distribution`.

    Quantiles come from a part that is set aside, so that cells cut at them are independent of the
    counts which a test makes in those cells.
    """

    discrete = True  # as any sample's distribution is

    def __init__(self, sample: Array, support: tuple[float, float] = (-math.inf, math.inf)) -> None:
        self.support = support
        self.whole = sample.dtype.kind != "f"
        values = np.clip(sample.astype(float), -LARGEST, LARGEST)
        pilot = len(values) // PILOT_SHARE
        self._pilot: Floats = np.sort(values[:pilot])
        self.values: Floats = np.sort(values[pilot:])
        self.size = len(self.values)

    def density(self, x: Any) -> Array:
        return np.asarray(self.cdf(x) - self.values.searchsorted(x) / self.size)

    def cdf(self, x: Any) -> Array:
        return np.asarray(self.values.searchsorted(x, "right") / self.size)

    def sf(self, x: Any) -> Array:
        return np.asarray((self.size - self.values.searchsorted(x, "right")) / self.size)

    def quantile(self, u: Any) -> Array:
        ranks = np.ceil(np.asarray(u) * len(self._pilot)).astype(np.intp) - 1
        return np.asarray(self._pilot.take(ranks, mode="clip"))
