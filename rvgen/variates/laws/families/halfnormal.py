"""The half-normal distribution: the absolute value of a normal with mean 0."""

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.numerics import special
from rvgen.core.numerics.floats import LOG_ROOT_TWO_PI
from rvgen.core.source import Supply
from rvgen.variates.laws.bases.scaled import Scaled
from rvgen.variates.laws.families.normal import ZIGGURAT
from rvgen.variates.laws.method_declarations import method_of
from rvgen.variates.laws.params import POSITIVE, Facts, Start, Value, param
from rvgen.variates.methods import gaussian
from rvgen.variates.methods.sampler import Converted, Sampler


class HalfNormal(Scaled):
    summary = "The size of a normal, without its sign"
    sd: Value = param(POSITIVE, "the normal's standard deviation", 1.0, ("sigma", "scale"))
    example = {"sd": 2}
    standard_range = (0.0, np.inf)
    fastest = "ziggurat"

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        return [Start({"sd": np.sqrt(data.variance + data.mean**2)})]

    def prepare(self) -> None:
        self.scale = self.sd

    def standard_moments(self) -> tuple[Value, Value]:
        return np.sqrt(2 / np.pi), 1 - 2 / np.pi

    def standard_log_density(self, z: Floats) -> Value:
        return np.log(2) - LOG_ROOT_TWO_PI - z * z / 2

    def standard_tails(self, z: Floats) -> tuple[Value, Value]:
        return special.erf(z / np.sqrt(2)), special.erfc(z / np.sqrt(2))

    def standard_quantile(self, p: Floats, upper: bool) -> Array:
        return np.sqrt(2) * (special.erfcinv(p) if upper else special.erfinv(p))

    @ZIGGURAT
    def by_ziggurat(self, supply: Supply) -> Sampler:
        return Converted(self._folded, gaussian.standard_normal(supply))

    def _folded(self, z: Array) -> Array:
        return self.place(np.abs(z, out=z))

    @method_of("Ross, Simulation, ch. 5.2")
    def by_rejection(self, supply: Supply) -> Sampler:
        """The Exp(1) candidate y = -log u1, kept if u2 <= exp(-(y - 1)^2 / 2)."""
        return Converted(self.place, gaussian.HALF_NORMAL)
