"""The log-normal distribution: exp of a normal with mean meanlog and standard deviation sdlog."""

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.source import Supply
from rvgen.variates.laws.bases.transformed import Transformed
from rvgen.variates.laws.families.normal import R_INVERSION, ZIGGURAT, Normal
from rvgen.variates.laws.params import POSITIVE, REAL, Facts, Start, Value, param
from rvgen.variates.methods.sampler import Converted, Sampler


class LogNormal(Transformed):
    summary = "A product of many small positive factors"
    meanlog: Value = param(REAL, "the mean of the logarithm", 0.0, ("mu",))
    sdlog: Value = param(POSITIVE, "the standard deviation of the logarithm", 1.0, ("sigma",))
    example = {"meanlog": 1, "sdlog": 0.4}
    fastest = "ziggurat"

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        return [Start({"meanlog": data.log_mean, "sdlog": data.log_sd})]

    @classmethod
    def from_moments(cls, mean: Value, variance: Value) -> dict[str, Value]:
        square = np.log1p(variance / mean / mean)
        return {"meanlog": np.log(mean) - square / 2, "sdlog": np.sqrt(square)}

    def prepare(self) -> None:
        self.inner = Normal(self.meanlog, self.sdlog)

    def moments(self) -> tuple[Value, Value]:
        square = self.sdlog * self.sdlog
        variance = -np.expm1(-square) * np.exp(2 * (self.meanlog + square))
        return np.exp(self.meanlog + square / 2), variance

    def outward(self, y: Floats) -> Array:
        return np.exp(y, out=y)

    def inward(self, x: Floats) -> Array:
        return np.log(x)

    @ZIGGURAT
    def by_ziggurat(self, supply: Supply) -> Sampler:
        return Converted(self.outward, self.inner.sampler(supply, "ziggurat"))

    @R_INVERSION
    def by_r_inversion(self, supply: Supply) -> Sampler:
        return Converted(self.outward, self.inner.sampler(supply, "r-inversion"))
