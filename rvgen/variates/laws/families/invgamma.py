"""The inverse gamma distribution: scale / G, for a gamma variate G with scale 1."""

import numpy as np

from rvgen.core.blocks import Array
from rvgen.core.numerics.floats import pick
from rvgen.core.source import Generator
from rvgen.variates.laws.bases.scaled import SHAPE
from rvgen.variates.laws.bases.transformed import Transformed
from rvgen.variates.laws.families.gamma import FromGammas
from rvgen.variates.laws.log_gamma_beta import LogGamma
from rvgen.variates.laws.params import POSITIVE, Facts, Start, Value, param
from rvgen.variates.methods import gammas


class InverseGamma(FromGammas, Transformed):
    summary = "The reciprocal of a gamma variate; a prior for a variance"
    shape: Value = SHAPE
    scale: Value = param(POSITIVE, "the scale", 1.0, ("beta",))
    example = {"shape": 5, "scale": 2}
    rising = False

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        shape = 0.5 + 1 / data.log_sd**2
        return [Start({"shape": shape, "scale": shape * np.exp(data.log_mean)})]

    @classmethod
    def from_moments(cls, mean: Value, variance: Value) -> dict[str, Value]:
        shape = mean / variance * mean + 2
        return {"shape": shape, "scale": mean * (shape - 1)}

    def prepare(self) -> None:
        self.inner = LogGamma(self.shape)
        self.multiple, self.second_multiple = self.scale, 1 / self.shape

    def moments(self) -> tuple[Value, Value]:
        mean = pick(self.shape > 1, self.scale / (self.shape - 1), np.inf)
        return mean, pick(self.shape > 2, mean * mean / (self.shape - 2), np.inf)

    def by_numpy(self, generator: Generator, n: int) -> Array:
        if np.min(self.shape) < gammas.SAFE_SHAPE:
            return np.asarray(self.outward(gammas.native_log_gamma(generator, self.shape, n)))
        x = gammas.native_gamma(generator, self.shape, n)
        return np.asarray(np.divide(self.scale, x, out=x))
