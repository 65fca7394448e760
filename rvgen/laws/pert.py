"""The PERT law: a beta law from low to high, with mean (low + 4 * mode + high) / 6."""

import numpy as np

from rvgen.core.blocks import Floats
from rvgen.core.source import Supply
from rvgen.laws.beta import Beta
from rvgen.laws.gamma import NUMPY_GAMMA
from rvgen.laws.params import Value
from rvgen.laws.transformed import Transformed
from rvgen.laws.triangular import CORNERS, check_corners
from rvgen.methods.sampler import Mapped, Native, Sampler


class Pert(Transformed):
    name = "pert"
    summary = "A smooth three-point estimate of a duration or a cost"
    params = CORNERS
    example = {"low": 1, "mode": 2, "high": 5}
    low: Value
    mode: Value
    high: Value
    inner: Beta

    def prepare(self) -> None:
        check_corners(self, self.low, self.mode, self.high)
        self.length = self.high - self.low
        left = (self.mode - self.low) / self.length
        self.inner = Beta(1 + 4 * left, 5 - 4 * left)

    @property
    def support(self) -> tuple[Value, Value]:
        return self.low, self.high

    def moments(self) -> tuple[Value, Value]:
        mean, variance = self.inner.moments()
        return self.low + self.length * mean, self.length**2 * variance

    def outward(self, y: Floats) -> Value:
        y *= self.length
        y += self.low
        return np.minimum(y, self.high, out=y)

    def inward(self, x: Floats) -> Value:
        return (x - self.low) / self.length

    def log_slope(self, x: Floats) -> Value:
        return -np.log(self.length)

    def fastest(self) -> str:
        return "numpy"

    @NUMPY_GAMMA
    def by_numpy(self, supply: Supply) -> Sampler:
        return Mapped(self.outward, Native(self.inner.generate))
