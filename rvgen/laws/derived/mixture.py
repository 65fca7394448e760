"""A finite mixture: one of several laws, each with its probability."""

from collections.abc import Sequence

import numpy as np

from rvgen.core.blocks import Floats, Kind
from rvgen.laws.base import Law
from rvgen.laws.derived.base import Inverted, resolution_of
from rvgen.laws.derived.order import two_sided_quantile
from rvgen.laws.params import Value


class Mixture(Inverted):
    def __init__(self, name: str, weights: Floats, parts: Sequence[Law]) -> None:
        self.parts = [(w / weights.sum(), law) for w, law in zip(weights, parts, strict=True) if w]
        laws = [law for _, law in self.parts]
        whole = all(law.kind is not Kind.FLOAT for law in parts)
        super().__init__(name, Kind.INT if whole else Kind.FLOAT, all(p.discrete for p in laws))
        self.mixed = not self.discrete and any(p.discrete or p.mixed for p in laws)
        self.resolution = max(map(resolution_of, laws))

    @property
    def support(self) -> tuple[Value, Value]:
        lows, highs = zip(*(law.support for _, law in self.parts), strict=True)
        return min(lows), max(highs)

    def moments(self) -> tuple[Value, Value]:
        return mixed_moments([(weight, *law.moments()) for weight, law in self.parts])

    def log_density(self, x: Value) -> Value:
        return np.logaddexp.reduce([np.log(w) + law.log_density(x) for w, law in self.parts])

    def cdf(self, x: Value) -> Value:
        return np.minimum(sum(weight * law.cdf(x) for weight, law in self.parts), 1.0)

    def sf(self, x: Value) -> Value:
        return np.minimum(sum(weight * law.sf(x) for weight, law in self.parts), 1.0)


class Adjoining(Mixture):
    """Parts that lie one after another, so that a quantile is one part's own."""

    def _invert(self, u: Floats, q: Floats) -> Value:
        weights = np.array([weight for weight, _ in self.parts])
        below, above = np.cumsum(weights) - weights, np.cumsum(weights[::-1])[::-1] - weights
        which = np.maximum(np.searchsorted(below, u) - 1, 0)
        x = np.empty(len(u), float if self.kind is Kind.FLOAT else np.int64)
        for i, (weight, law) in enumerate(self.parts):
            rows = np.flatnonzero(which == i)
            tails = (u[rows] - below[i]) / weight, (q[rows] - above[i]) / weight
            x[rows] = two_sided_quantile(law, *np.clip(tails, 0, 1))
        return x


def mixed_moments(parts: Sequence[tuple[float, Value, Value]]) -> tuple[Value, Value]:
    """A mixture's mean and variance, from each part's weight, mean and variance."""
    if any(mean is None for _, mean, _ in parts):
        return None, None
    overall = sum(weight * mean for weight, mean, _ in parts)
    if any(variance is None for _, _, variance in parts):
        return overall, None
    return overall, sum(w * (variance + np.square(mean - overall)) for w, mean, variance in parts)
