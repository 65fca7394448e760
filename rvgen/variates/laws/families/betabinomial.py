"""The beta-binomial distribution: a binomial count whose probability is a beta variate."""

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.numerics.floats import expit, floor_int64
from rvgen.core.numerics.gamma_beta_integrals import log_beta_kernel, log_binomial
from rvgen.core.source import Generator
from rvgen.variates.laws.bases.counts import CountLaw
from rvgen.variates.laws.families.beta import FIRST_SHAPE, SECOND_SHAPE, Beta
from rvgen.variates.laws.families.binomial import TRIALS, Binomial
from rvgen.variates.laws.method_declarations import native_method_of
from rvgen.variates.laws.params import Facts, Start, Value, Whole
from rvgen.variates.methods import gammas
from rvgen.variates.methods.large_counts import NUMPY_COUNT_LIMIT


class BetaBinomial(CountLaw):
    summary = "The successes in some trials that share a random probability"
    trials: Whole = TRIALS
    a: Value = FIRST_SHAPE
    b: Value = SECOND_SHAPE
    example = {"trials": 10, "a": 2, "b": 5}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        trials = data.fixed.get("trials", data.high)
        p = data.mean / trials
        link = np.clip((data.variance / (data.mean * (1 - p)) - 1) / max(trials - 1, 1), 0.01, 0.9)
        total = 1 / link - 1
        twin = "with one trial it is bernoulli" if data.high == 1 else ""
        return [Start({"trials": trials, "a": p * total, "b": (1 - p) * total}, unless_named=twin)]

    def prepare(self) -> None:
        self.chance = Beta(self.a, self.b)
        self.bathtub = bool(np.any((self.a < 1) & (self.b < 1)))

    @property
    def support(self) -> tuple[Value, Value]:
        return 0, self.trials

    def moments(self) -> tuple[Value, Value]:
        total = self.a + self.b
        mean = self.trials * (self.a / total)
        return mean, mean * (self.b / total) * ((total + self.trials) / (total + 1))

    @property
    def centre(self) -> Array:
        rarer = floor_int64(self.trials * (np.minimum(self.a, self.b) / (self.a + self.b)))
        return np.where(self.a > self.b, self.trials - rarer, rarer)

    def log_mass(self, k: Value, offset: Value = 0) -> Value:
        """Likelihood times prior over posterior, all at the posterior's mean."""
        hits, misses = k + offset, self.trials - k - offset
        a, b = self.a + hits, self.b + misses
        p, q = a / (a + b), b / (a + b)
        prior = log_beta_kernel(self.a, self.b, p, q)
        posterior = log_beta_kernel(a, b, p, q)
        return log_binomial(hits, misses, p, q) + prior - posterior

    def ratio(self, k: Array) -> Value:
        rest = self.trials - k
        return rest / (k + 1.0) * ((k + self.a) / (rest - 1 + self.b))

    def guess(self, u: Floats, q: Floats) -> Value:
        """The beta law with the same mean and variance."""
        shrink = 1 / (1 + (self.a + self.b + 1) / np.maximum(self.trials - 1, 1))
        return (self.trials + 1.0) * Beta(self.a * shrink, self.b * shrink).quantile(u)

    @native_method_of("Devroye (1986), ch. X.4")
    def by_numpy(self, generator: Generator, n: int) -> Array:
        """A binomial count at a beta probability, both built on NumPy's samplers."""
        if np.max(self.trials) <= NUMPY_COUNT_LIMIT:
            return generator.binomial(self.trials, self.chance.by_numpy(generator, n))
        # Counting the rarer outcome keeps the digits of a probability that is close to 1.
        odds = np.log(self.a) - np.log(self.b) + gammas.native_log_gamma(generator, self.a, n)
        odds -= gammas.native_log_gamma(generator, self.b, n)
        rarer = Binomial(self.trials, expit(-np.abs(odds))).by_numpy(generator, n)
        return np.where(odds > 0, self.trials - rarer, rarer)
