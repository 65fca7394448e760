"""The generalised extreme value distribution: P(X <= x) = exp(-(1 + shape * z)^(-1 / shape))."""

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.numerics.floats import expm1_over, log1p_over, pick
from rvgen.variates.laws.bases.scaled import LOC, SCALE, FromExponential
from rvgen.variates.laws.families.gpd import TAIL_SHAPE
from rvgen.variates.laws.families.weibull import power_moments
from rvgen.variates.laws.params import Facts, Start, Value


class ExtremeValue(FromExponential):
    summary = "The greatest of many values, whatever their tail"
    shape: Value = TAIL_SHAPE
    loc, scale = LOC, SCALE
    example = {"shape": 0.1}
    rising = False

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        """Below a shape of -1 the likelihood has no maximum."""
        scale = max(0.8 * data.spread, (data.median - data.low) / 3)
        values = {"shape": 0.0, "loc": data.median - 0.37 * scale, "scale": scale}
        return [Start(values, ends={"shape": (-1, np.inf)})]

    @property
    def standard_range(self) -> tuple[Value, Value]:
        end = -1 / self.shape
        return pick(self.shape > 0, end, -np.inf), pick(self.shape < 0, end, np.inf)

    def standard_moments(self) -> tuple[Value, Value]:
        mean, variance = power_moments(-self.shape)
        return -mean, variance

    def standard_log_density(self, z: Floats) -> Value:
        gumbel = log1p_over(self.shape, z)
        return -(1 + self.shape) * gumbel - np.exp(-gumbel)

    def from_exponential(self, e: Floats) -> Array:
        return expm1_over(self.shape, 0.0 - np.log(e))

    def to_exponential(self, z: Floats) -> Array:
        return np.exp(-log1p_over(self.shape, z))
