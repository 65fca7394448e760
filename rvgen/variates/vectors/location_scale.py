"""A shifted and scaled distribution, as the theory of one column of a vector."""

from typing import Any

import numpy as np

from rvgen.core.blocks import Array
from rvgen.core.theory import Distribution


class LocationScale:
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
