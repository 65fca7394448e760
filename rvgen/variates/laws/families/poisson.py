"""The law of a count of events."""

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.numerics import gamma_beta
from rvgen.core.numerics.floats import add_counts, pick, to_int64
from rvgen.core.source import Generator, Source, Supply
from rvgen.variates.laws.base import method_of, native_method_of
from rvgen.variates.laws.discrete import CountLaw, native_poisson
from rvgen.variates.laws.params import NON_NEGATIVE, Facts, Start, Value, param
from rvgen.variates.methods.gaussian import standard_normal
from rvgen.variates.methods.sampler import MAX_TERMS, Converted, Sampler
from rvgen.variates.methods.variable_width import Scanning, WidthScan


class Poisson(CountLaw):
    """The Poisson distribution: P(X = k) = rate^k * exp(-rate) / k! for k >= 0."""

    summary = "The number of events at a constant rate"
    rate: Value = param(NON_NEGATIVE, "the mean", aliases=("lambda", "lam", "mean", "mu"))
    example = {"rate": 3}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        return [Start({"rate": data.mean})]

    @property
    def support(self) -> tuple[Value, Value]:
        return 0, pick(self.rate > 0, np.inf, 0)

    def moments(self) -> tuple[Value, Value]:
        return self.rate, self.rate

    def log_mass(self, k: Value, offset: Value = 0) -> Value:
        return gamma_beta.log_poisson(k + offset, self.rate)

    def ratio(self, k: Array) -> Value:
        return self.rate / (k + 1.0)

    def tails(self, k: Array) -> tuple[Value, Value]:
        above, below = gamma_beta.gamma_tails(k + 1.0, self.rate)
        return below, above

    @native_method_of("Hörmann (1993); Ahrens and Dieter (1974)")
    def by_numpy(self, generator: Generator, n: int) -> Array:
        """NumPy's transformed rejection; past a rate of 1e9, after a skip by gamma variates."""
        return native_poisson(generator, self.rate, n)

    @method_of(
        "Knuth (1997), vol. 2, 3.4.1",
        f"a rate up to {MAX_TERMS:,}",
        lambda law: law.rate <= MAX_TERMS,
    )
    def by_product(self, supply: Supply) -> Sampler:
        """Multiplies uniforms until the product falls below exp(-rate), and counts all but the
        last.
        """
        return Scanning(self._products, float(self.rate) + 1)

    def _products(self, u: Floats, source: Source) -> WidthScan:
        """Each is kept as a sum of logarithms, so that exp(-rate) cannot underflow."""
        times = np.append(0.0, np.cumsum(np.minimum(-np.log(u), self.rate + 1)))
        ends = np.append(np.searchsorted(times, times + self.rate, side="right"), len(u) + 1)
        return WidthScan(ends, lambda starts: ends[starts] - starts - 1)

    @method_of("Banks et al., Discrete-Event System Simulation, ch. 8.3", exact=False)
    def by_normal_approx(self, supply: Supply) -> Sampler:
        """rate + sqrt(rate) Z, rounded, and at least 0; for large rates."""
        return Converted(self._rounded, standard_normal(supply))

    def _rounded(self, z: Array) -> Array:
        whole = to_int64(np.floor(self.rate))
        gap = np.where(self.rate > 0, np.ceil(self.rate % 1 + np.sqrt(self.rate) * z - 0.5), 0)
        step = np.maximum(to_int64(gap), -whole)
        return np.asarray(add_counts(whole + np.minimum(step, 0), np.maximum(step, 0)))
