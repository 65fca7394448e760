"""The log-logistic distribution: P(X <= x) = 1 / (1 + (x / scale)^-shape) for x > 0."""

import numpy as np

from rvgen.core.numerics.floats import pick
from rvgen.variates.laws.bases.scaled import SCALE
from rvgen.variates.laws.bases.transformed import Transformed
from rvgen.variates.laws.families.logistic import Logistic
from rvgen.variates.laws.params import POSITIVE, Facts, Start, Value, param


class LogLogistic(Transformed):
    summary = "A lifetime whose logarithm is logistic"
    shape: Value = param(POSITIVE, "the shape", aliases=("c",))
    scale: Value = SCALE
    example = {"shape": 5, "scale": 2}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        return [Start({"shape": 1.8 / data.log_sd, "scale": np.exp(data.log_mean)})]

    def prepare(self) -> None:
        self.inner = Logistic(0.0, 1 / self.shape)
        self.multiple = self.scale

    def moments(self) -> tuple[Value, Value]:
        angle = np.pi / self.shape
        mean = pick(self.shape > 1, self.scale * angle / np.sin(angle), np.inf)
        series = angle * angle * (1 / 3 + angle * angle * 2 / 15)
        spread = pick(angle < 1e-3, series, np.tan(angle) / angle - 1)
        return mean, pick(self.shape > 2, mean * mean * spread, np.inf)
