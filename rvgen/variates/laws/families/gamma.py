"""The gamma distribution: density rate^shape x^(shape - 1) exp(-rate x) / Gamma(shape), x > 0."""

from abc import abstractmethod

import numpy as np

from rvgen.core.blocks import Array
from rvgen.core.source import Generator, Supply
from rvgen.variates.laws.base import Law
from rvgen.variates.laws.bases.scaled import SHAPE
from rvgen.variates.laws.bases.transformed import Transformed
from rvgen.variates.laws.log_gamma_beta import LogGamma
from rvgen.variates.laws.method_declarations import method_of, native_method_of
from rvgen.variates.laws.params import POSITIVE, Facts, Start, Value, param
from rvgen.variates.methods import gammas
from rvgen.variates.methods.sampler import MAX_TERMS, Converted, Inversion, Sampler, Summed

RATE = param(POSITIVE, "the rate, 1/scale", 1.0, ("lambda", "beta"))
OR_SCALE = param(POSITIVE, "the scale, 1/rate", None, ("theta",), instead_of="rate")


class FromGammas(Law):
    """A law whose fastest method is built on NumPy's gamma sampler."""

    @property
    def fastest(self) -> str:
        return "numpy"

    @native_method_of(
        "Marsaglia and Tsang (2000), A simple method for generating gamma variables",
        by_row=lambda law: isinstance(law, Gamma) and bool(law.shape >= 1),
    )
    @abstractmethod
    def by_numpy(self, generator: Generator, n: int) -> Array:
        """Built on NumPy's gamma sampler, a compiled squeeze on ziggurat normals."""


class Gamma(FromGammas, Transformed):
    summary = "Positive and skewed; a sum of exponential waits"
    shape: Value = SHAPE
    rate: Value = RATE
    scale: Value = OR_SCALE
    example = {"shape": 2.5, "rate": 3}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        shape = data.fixed.get("shape", data.mean / data.variance * data.mean)
        return [Start({"shape": shape, "rate": shape / data.mean})]

    @classmethod
    def from_moments(cls, mean: Value, variance: Value) -> dict[str, Value]:
        return {"shape": mean / variance * mean, "rate": mean / variance}

    def prepare(self) -> None:
        if self.scale is None:
            self.scale = 1 / self.rate
            self.require(self.scale < np.inf, "1/rate must fit in float64", "rate")
        self.inner = LogGamma(self.shape)
        self.multiple, self.second_multiple = self.shape, self.scale

    def moments(self) -> tuple[Value, Value]:
        return self.shape * self.scale, self.shape * self.scale * self.scale

    def by_numpy(self, generator: Generator, n: int) -> Array:
        # A standard variate that has underflowed is lost only if the scale would have saved it.
        if np.min(self.shape) < gammas.SAFE_SHAPE and np.max(self.scale) > 1:
            return np.asarray(self.outward(gammas.native_log_gamma(generator, self.shape, n)))
        x = gammas.native_gamma(generator, self.shape, n)
        x *= self.scale
        return x

    @method_of(
        "Marsaglia and Tsang (2000), A simple method for generating gamma variables", rowwise=False
    )
    def by_marsaglia_tsang(self, supply: Supply) -> Sampler:
        """Rejection from a cubed normal; below shape 1, times u^(1/shape)."""
        return Converted(self.outward, gammas.marsaglia_tsang(self.shape, supply))

    @method_of(
        "Devroye (1986), ch. IX.3",
        f"a whole shape up to {MAX_TERMS:,}",
        lambda law: law.shape % 1 == 0 and law.shape <= MAX_TERMS,
    )
    def by_convolution(self, supply: Supply) -> Sampler:
        """A sum of exponentials, -log(u1 u2 ...) / rate."""
        return Converted(self._from_log_product, Summed(Inversion(np.log), int(self.shape)))

    def _from_log_product(self, log_product: Array) -> Array:
        return np.asarray(0.0 - log_product * self.scale)
