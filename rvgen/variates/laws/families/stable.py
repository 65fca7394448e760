"""The stable laws, of which Landau's is one."""

from functools import partial

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.numerics import special, stable_integrals
from rvgen.core.numerics.floats import expit, logit, pick
from rvgen.core.source import Supply
from rvgen.variates.laws.base import method_of
from rvgen.variates.laws.continuous import LOC, SCALE, Solved, normal_score
from rvgen.variates.laws.params import Domain, Facts, Start, Value, param
from rvgen.variates.methods.sampler import Converted, Sampler, Transform

INDEX = Domain("a number from 0.01 to 2", lambda v: (v >= 0.01) & (v <= 2), ends=(0.01, 2))
SKEW = Domain("a number from -1 to 1", lambda v: abs(v) <= 1, ends=(-1, 1))


class Stable(Solved):
    """The stable distribution, in the form S1 of Nolan (2020), Univariate Stable Distributions."""

    summary = "A limit of sums of heavy-tailed values"
    alpha: Value = param(INDEX, "the tail index; 2 is a normal")
    beta: Value = param(SKEW, "the skewness", 0.0)
    loc, scale = LOC, SCALE
    example = {"alpha": 1.5, "beta": 0.5}
    tolerance = 1e-7
    slow_density = True
    fastest = "cms"

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        light = max(data.reach) < 3.5 or min(data.reach) < 1.5
        why = "the values have no heavy tails" if light else ""
        values = {"alpha": 1.5, "beta": 0.0, "loc": data.median, "scale": 0.7 * data.spread}
        # The location jumps at alpha = 1, so a search stays on the side on which it starts.
        alphas = (1.5, 0.7) if max(data.reach) > 12 else (1.5,)
        return [Start(values | {"alpha": alpha}, unless_named=why) for alpha in alphas]

    def prepare(self) -> None:
        self.shift = pick(self.alpha == 1, 0.0, self.beta * stable_integrals.tangent(self.alpha))
        # At alpha = 1, S1 moves the location with the scale.
        drift = pick(self.alpha == 1, 2 / np.pi * self.beta * np.log(self.scale), 0.0)
        self.loc = self.loc + drift * self.scale

    @property
    def standard_range(self) -> tuple[Value, Value]:
        bounded = self.alpha < 1
        low = pick(bounded & (self.beta == 1), 0.0, -np.inf)
        return low, pick(bounded & (self.beta == -1), 0.0, np.inf)

    def standard_moments(self) -> tuple[Value, Value]:
        one_sided = pick(np.abs(self.beta) == 1, self.beta * np.inf, np.nan)
        variance = pick(self.alpha == 2, 2.0, pick(self.alpha > 1, np.inf, np.nan))
        return pick(self.alpha > 1, 0.0, one_sided), variance

    def probe(self, z: Floats) -> tuple[Value, Value, Value]:
        return stable_integrals.functions(z, self.alpha, self.beta)

    def standard_log_density(self, z: Floats) -> Value:
        return self.probe(z)[2]

    def standard_tails(self, z: Floats) -> tuple[Value, Value]:
        return self.probe(z)[:2]

    def guess(self, odds: Floats) -> Value:
        """The further out of the power-law tail and a normal."""
        weight = (1 + np.sign(odds) * self.beta) * special.gamma(self.alpha) / np.pi
        tail = (weight * np.sin(np.pi / 2 * self.alpha) / expit(-np.abs(odds))) ** (1 / self.alpha)
        return self.shift + np.copysign(np.maximum(tail, np.abs(normal_score(odds))), odds)

    def bracket(self, odds: Floats) -> tuple[Value, Value]:
        """The cdf at 0 gives the sign, which a search could not cross quickly at small alpha."""
        low, high = self.standard_range
        above = odds > logit(0.5 - np.arctan(self.shift) / (np.pi * self.alpha))
        known = (self.alpha < 0.9) & np.isfinite(odds)
        return np.where(known & above, 0.0, low), np.where(known & ~above, 0.0, high)

    @property
    def inversion_cost(self) -> float:
        return 64.0 if self.varies else 1.0

    @method_of("Chambers, Mallows and Stuck (1976)")
    def by_cms(self, supply: Supply) -> Sampler:
        """A closed formula in the angle pi (u1 - 1/2) and the exponential -log u2."""
        formula = partial(stable_integrals.cms, self.alpha, self.beta)
        return Converted(self.place, Transform(formula, 2))


class Landau(Stable):
    """The Landau distribution, as in SciPy: loc + scale * Z, for Z stable with alpha = beta = 1."""

    summary = "Energy lost by a particle in a thin layer"
    loc, scale = LOC, SCALE
    example = {"loc": 0, "scale": 1}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        light = data.reach[1] < 8 or data.reach[0] > 2
        why = "the values have no long upper tail" if light else ""
        scale = max(data.spread / 2.2, (data.median - data.low) / 3)
        return [Start({"loc": data.median - 0.6 * scale, "scale": scale}, unless_named=why)]

    def prepare(self) -> None:
        self.alpha, self.beta, self.shift = np.float64(1), np.float64(1), 0.0

    def probe(self, z: Floats) -> tuple[Value, Value, Value]:
        from scipy.stats import landau

        # Below -3 the density soon underflows, and its logarithm has a short expansion.
        depth = -1 - np.pi * z / 2 + np.log(2 / np.pi)
        far = depth / 2 - np.exp(depth) + np.log(np.pi / 8) / 2 + np.exp(-depth) / 24
        return landau.cdf(z), landau.sf(z), np.where(depth > 6, far, np.log(landau.pdf(z)))

    def standard_quantile(self, p: Floats, upper: bool) -> Array:
        from scipy.stats import landau

        return landau.isf(p) if upper else landau.ppf(p)
