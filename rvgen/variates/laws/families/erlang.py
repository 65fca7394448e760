"""The Erlang distribution: the gamma distribution with a whole shape k."""

import numpy as np

from rvgen.variates.laws.families.gamma import OR_SCALE, RATE, Gamma
from rvgen.variates.laws.params import NATURAL, Facts, Start, Value, param


class Erlang(Gamma):
    summary = "Waiting time for the k-th event at a constant rate"
    k: Value = param(NATURAL, "the number of stages", aliases=("shape",))
    rate: Value = RATE
    scale: Value = OR_SCALE
    example = {"k": 3, "rate": 2}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        k = data.fixed.get("k", max(1, np.round(data.mean**2 / data.variance)))
        return [Start({"k": k, "rate": k / data.mean})]

    @classmethod
    def from_moments(cls, mean: Value, variance: Value) -> dict[str, Value]:
        stages = mean / variance * mean
        k = np.where(np.isclose(stages, np.round(stages), 1e-9, 0), np.round(stages), stages)
        return {"k": k, "rate": k / mean}

    def prepare(self) -> None:
        self.shape = self.k + 0.0
        super().prepare()
