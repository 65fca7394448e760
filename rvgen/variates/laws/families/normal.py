"""The normal law and its absolute value."""

from functools import partial
from typing import Any

import numpy as np

from rvgen.core import LOG_ROOT_TWO_PI, Array, Floats, Supply
from rvgen.core.numerics import special
from rvgen.variates.laws.base import method_like, method_of
from rvgen.variates.laws.continuous import Scaled, Symmetric
from rvgen.variates.laws.params import POSITIVE, REAL, Domain, Facts, Param, Start, Value, param
from rvgen.variates.methods import gaussian
from rvgen.variates.methods.sampler import MAX_TERMS, UNIFORM, Converted, Inversion, Sampler, Summed

# From this many sd out, rounding in the log density would move a truncated cdf by over 1e-9.
FAR_SDS = 8000
TERMS = Domain(
    f"a whole number from 1 to {MAX_TERMS:,}", lambda v: (v >= 1) & (v <= MAX_TERMS), "whole"
)


class Normal(Symmetric):
    """The normal distribution: density exp(-z^2 / 2) / (sd * sqrt(2 pi)), z = (x - mean) / sd."""

    summary = "The bell curve"
    mean: Value = param(REAL, "the mean", 0.0, ("mu", "loc"))
    sd: Value = param(POSITIVE, "the standard deviation", 1.0, ("sigma", "scale", "std", "stddev"))
    variance: Value = param(POSITIVE, "sd squared", None, ("var",), instead_of="sd")
    example = {"mean": 10, "sd": 2}
    fastest = "ziggurat"

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        return [Start({"mean": data.mean, "sd": np.sqrt(data.variance)})]

    def prepare(self) -> None:
        if self.sd is None:
            self.sd = np.sqrt(self.variance)
        self.loc, self.scale = self.mean, self.sd

    def standard_moments(self) -> tuple[Value, Value]:
        return 0.0, 1.0

    def standard_log_density(self, z: Floats) -> Value:
        return -z * z / 2 - LOG_ROOT_TWO_PI

    def standard_cdf(self, z: Floats) -> Array:
        return special.ndtr(z)

    def lower_quantile(self, u: Floats) -> Array:
        return special.ndtri(u)

    def log_shape(self, x: Any, low: Value, high: Value) -> Array:
        """Relative to the interval's nearer end, where x - mean would round x's digits away."""
        end = np.clip(self.mean, low, high)
        gap = end - self.mean
        far = (np.abs(gap) > FAR_SDS * self.sd) & (np.abs(gap) > 16 * np.abs(end))
        if not np.any(far):
            return self.log_density(x)
        step = (x - end) / self.sd
        return np.where(far, -step * (gap / self.sd + step / 2), self.log_density(x))

    @method_of("Marsaglia and Tsang (2000), The ziggurat method", native=True)
    def by_ziggurat(self, supply: Supply) -> Sampler:
        """A normal by rejection from 256 stacked rectangles of equal area."""
        return Converted(self.place, gaussian.standard_normal(supply))

    @method_of("Box and Muller (1958)")
    def by_box_muller(self, supply: Supply) -> Sampler:
        """A pair from two uniforms: sqrt(-2 log u1) times the cosine, then the sine, of 2 pi u2."""
        return Converted(self.place, gaussian.BOX_MULLER)

    @method_of("Marsaglia and Bray (1964)")
    def by_polar(self, supply: Supply) -> Sampler:
        """A pair from a point accepted in the unit disc."""
        return Converted(self.place, gaussian.POLAR)

    @method_of("Ross, Simulation, ch. 5.2")
    def by_rejection(self, supply: Supply) -> Sampler:
        """The size by rejection from an Exp(1) envelope, then a random sign."""
        from rvgen.variates.methods.variable_width import combined

        signed = combined(supply, gaussian.signed, gaussian.HALF_NORMAL, UNIFORM)
        return Converted(self.place, signed)

    @method_of(
        "Devroye (1986), ch. I.3",
        exact=False,
        options=(Param("terms", TERMS, "the uniforms in each sum", 12),),
    )
    def by_clt(self, supply: Supply, terms: int) -> Sampler:
        """A standardised sum of uniforms, whose tails stop at sqrt(3 terms)."""
        return Converted(partial(self._from_sum, terms), Summed(UNIFORM, terms))

    def _from_sum(self, terms: int, total: Array) -> Array:
        return self.place((total - terms / 2) * np.sqrt(12 / terms))

    @method_of("Schmeiser (1979)", exact=False, inverts=True)
    def by_inverse_approx(self, supply: Supply) -> Sampler:
        """(u^0.135 - (1 - u)^0.135) / 0.1975, good to about one decimal."""
        return Inversion(self._approximate_quantile)

    def _approximate_quantile(self, u: Floats) -> Array:
        return self.place((u**0.135 - (1 - u) ** 0.135) / 0.1975)

    @method_of("R's manual, ?RNGkind")
    def by_r_inversion(self, supply: Supply) -> Sampler:
        """A normal by R's inversion of two uniforms: u = (floor(2^27 u1) + u2) / 2^27."""
        return Converted(self.place, gaussian.standard_normal(Supply.R))


class HalfNormal(Scaled):
    """The half-normal distribution: the absolute value of a normal with mean 0."""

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

    @method_like(Normal.by_ziggurat)
    def by_ziggurat(self, supply: Supply) -> Sampler:
        return Converted(self._folded, gaussian.standard_normal(supply))

    def _folded(self, z: Array) -> Array:
        return self.place(np.abs(z, out=z))

    @method_of("Ross, Simulation, ch. 5.2")
    def by_rejection(self, supply: Supply) -> Sampler:
        """The Exp(1) candidate y = -log u1, kept if u2 <= exp(-(y - 1)^2 / 2)."""
        return Converted(self.place, gaussian.HALF_NORMAL)
