"""Laws of single columns that the registry lacks, for reports to set beside a sample."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.theory import Distribution

BISECTIONS = 100


class Stretched:
    """loc + scale * X, for a continuous X and a positive scale."""

    discrete = False

    def __init__(self, law: Distribution, loc: float, scale: float) -> None:
        self.law, self.loc, self.scale = law, loc, scale

    @property
    def support(self) -> tuple[Any, Any]:
        low, high = self.law.support
        return self.loc + self.scale * low, self.loc + self.scale * high

    def _standard(self, x: Any) -> Any:
        with np.errstate(over="ignore"):
            return (np.asarray(x) - self.loc) / self.scale

    def density(self, x: Any) -> Array:
        return np.asarray(self.law.density(self._standard(x)) / self.scale)

    def cdf(self, x: Any) -> Array:
        return self.law.cdf(self._standard(x))

    def sf(self, x: Any) -> Array:
        return self.law.sf(self._standard(x))

    def quantile(self, u: Any) -> Array:
        with np.errstate(over="ignore"):
            return np.asarray(self.loc + self.scale * self.law.quantile(u))


class Blend:
    """A mixture of continuous laws on the whole line."""

    discrete = False
    support = (-np.inf, np.inf)

    def __init__(self, weights: Floats, laws: Sequence[Distribution]) -> None:
        self.weights, self.laws = weights, laws

    def _mean(self, parts: list[Array]) -> Array:
        return np.tensordot(self.weights, np.array(parts), 1)

    def density(self, x: Any) -> Array:
        return self._mean([law.density(x) for law in self.laws])

    def cdf(self, x: Any) -> Array:
        return self._mean([law.cdf(x) for law in self.laws])

    def sf(self, x: Any) -> Array:
        return self._mean([law.sf(x) for law in self.laws])

    def quantile(self, u: Any) -> Array:
        """It lies between the parts' own."""
        parts = np.array([law.quantile(u) for law in self.laws])
        low, high = parts.min(axis=0), parts.max(axis=0)
        for _ in range(BISECTIONS):
            middle = low / 2 + high / 2
            reached = self.cdf(middle) >= u
            low, high = np.where(reached, low, middle), np.where(reached, middle, high)
        return np.asarray(high)
