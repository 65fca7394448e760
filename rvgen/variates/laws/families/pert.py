"""The PERT distribution: a beta from low to high, with mean (low + 4 * mode + high) / 6."""

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.source import Generator
from rvgen.variates.laws.bases.transformed import Transformed
from rvgen.variates.laws.families.beta import Beta
from rvgen.variates.laws.families.gamma import FromGammas
from rvgen.variates.laws.families.triangular import ThreePoint
from rvgen.variates.laws.params import Facts, Start, Value


class Pert(ThreePoint, FromGammas, Transformed):
    summary = "A smooth three-point estimate of a duration or a cost"
    inner: Beta

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        """Unlike the triangular law's, its likelihood is smooth in the mode: one start will do."""
        return [super().estimate(data)[0]._replace(rough=False)]

    def prepare(self) -> None:
        super().prepare()
        self.inner = Beta(1 + 4 * self.left, 5 - 4 * self.left)

    def moments(self) -> tuple[Value, Value]:
        mean, variance = self.inner.moments()
        return self.low + self.length * mean, self.length**2 * variance

    def outward(self, y: Floats) -> Array:
        y *= self.length
        y += self.low
        return np.minimum(y, self.high, out=y)

    def inward(self, x: Floats) -> Array:
        return (x - self.low) / self.length

    def log_slope(self, x: Floats) -> Value:
        return -np.log(self.length)

    def by_numpy(self, generator: Generator, n: int) -> Array:
        return np.asarray(self.outward(self.inner.by_numpy(generator, n)))
