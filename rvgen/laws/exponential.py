"""The exponential law: density rate * exp(-rate * x) for x >= 0."""

import numpy as np

from rvgen.core.blocks import Array
from rvgen.core.source import Supply
from rvgen.laws.base import Law, Method
from rvgen.laws.params import POSITIVE, Param, Value
from rvgen.methods.sampler import Native, Sampler


class Exponential(Law):
    name = "exp"
    summary = "Waiting time at a constant rate"
    params = (
        Param("rate", POSITIVE, "events per unit of time", 1.0, ("lambda",)),
        Param("scale", POSITIVE, "the mean, 1/rate", None, ("mean",), instead_of="rate"),
    )
    example = {"rate": 2}
    rate: Value
    scale: Value

    def prepare(self) -> None:
        if self.scale is None:
            self.scale = 1 / self.rate

    @property
    def support(self) -> tuple[Value, Value]:
        return 0.0, np.inf

    def moments(self) -> tuple[Value, Value]:
        return self.scale, self.scale * self.scale

    def log_density(self, x: Value) -> Array:
        return np.where(x < 0, -np.inf, -x / self.scale - np.log(self.scale))

    def cdf(self, x: Value) -> Array:
        return np.asarray(-np.expm1(-np.maximum(x, 0) / self.scale))

    def sf(self, x: Value) -> Array:
        return np.asarray(np.exp(-np.maximum(x, 0) / self.scale))

    def quantile(self, u: Value) -> Array:
        return np.asarray(np.log1p(-u) * -self.scale)

    def upper_quantile(self, q: Value) -> Array:
        return np.asarray(np.log(q) * -self.scale)

    def fastest(self) -> str:
        return "ziggurat"

    @Method(
        "ziggurat",
        "Rejection from 256 stacked rectangles of equal area",
        "Marsaglia and Tsang (2000), The ziggurat method",
        native=True,
    )
    def by_ziggurat(self, supply: Supply) -> Sampler:
        return Native(self._ziggurat)

    def _ziggurat(self, generator: np.random.Generator, n: int) -> Array:
        x = generator.standard_exponential(n)
        x *= self.scale
        return x
