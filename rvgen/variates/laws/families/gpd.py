"""The generalised Pareto distribution: P(X > x) = (1 + shape * z)^(-1 / shape) for z >= 0."""

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.numerics.floats import expm1_over, log1p_over, pick
from rvgen.variates.laws.bases.scaled import LOC, SCALE, FromExponential
from rvgen.variates.laws.params import REAL, Facts, Start, Value, param

TAIL_SHAPE = param(REAL, "above 0 a heavy tail, below 0 an upper end", aliases=("xi",))


class GeneralisedPareto(FromExponential):
    summary = "The excess over a high threshold"
    shape: Value = TAIL_SHAPE
    loc, scale = LOC, SCALE
    example = {"shape": 0.1}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        """The threshold `loc` is not estimated. Below a shape of -1 there is no maximum."""
        scale = data.median - data.fixed.get("loc", 0)
        return [Start({"shape": 0.1, "scale": scale}, ends={"shape": (-1, np.inf)})]

    @property
    def standard_range(self) -> tuple[Value, Value]:
        return 0.0, pick(self.shape < 0, -1 / self.shape, np.inf)

    def standard_moments(self) -> tuple[Value, Value]:
        mean = pick(self.shape < 1, 1 / (1 - self.shape), np.inf)
        return mean, pick(self.shape < 0.5, mean * mean / (1 - 2 * self.shape), np.inf)

    def standard_log_density(self, z: Floats) -> Value:
        return np.where(self.shape == -1, 0.0, -(1 + self.shape) * self.to_exponential(z))

    def from_exponential(self, e: Floats) -> Array:
        return expm1_over(self.shape, e)

    def to_exponential(self, z: Floats) -> Array:
        return log1p_over(self.shape, z)
