"""The Erlang law: the gamma law with a whole shape k."""

from rvgen.laws.families.gamma import RATE_OR_SCALE, Gamma
from rvgen.laws.params import NATURAL, Param, Value


class Erlang(Gamma):
    name = "erlang"
    summary = "Waiting time for the k-th event at a constant rate"
    params = (Param("k", NATURAL, "the number of stages", aliases=("shape",)), *RATE_OR_SCALE)
    example = {"k": 3, "rate": 2}
    k: Value

    def prepare(self) -> None:
        self.shape = self.k + 0.0
        super().prepare()
