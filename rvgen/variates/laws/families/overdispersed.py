"""Poisson and binomial counts whose rate or probability is itself random."""

import numpy as np

from rvgen.core import INT64_MAX, Array, Floats, Generator, Supply, UsageError
from rvgen.core.numerics.floats import add_counts, expit, floor_int64, pick, to_int64
from rvgen.core.numerics.gamma_beta import beta_tails, log_beta_kernel, log_binomial
from rvgen.variates.laws.base import method_of, native_method_of
from rvgen.variates.laws.discrete import NUMPY_COUNT_LIMIT, CountLaw, native_poisson
from rvgen.variates.laws.families.beta import FIRST_SHAPE, SECOND_SHAPE, Beta
from rvgen.variates.laws.families.counts import CHANCE, TRIALS, Binomial, Geometric, Poisson
from rvgen.variates.laws.families.gamma import LogGamma
from rvgen.variates.laws.params import POSITIVE, Facts, Start, Value, Whole, choice, param
from rvgen.variates.methods import gammas
from rvgen.variates.methods.sampler import MAX_TERMS, UNIFORM, Inversion, Sampler, Summed
from rvgen.variates.methods.variable_width import combined


class NegBinomial(CountLaw):
    """The negative binomial distribution: failures before the r-th success, or trials up to it."""

    summary = "The failures before the r-th success; an overdispersed count"
    r: Value = param(POSITIVE, "the number of successes", aliases=("size", "successes", "n"))
    p: Value = CHANCE
    counting: str = param(
        choice("failures", "trials"), "failures from 0, trials from r", "failures"
    )
    example = {"r": 4, "p": 0.75}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        r = data.fixed.get("r", data.mean**2 / max(data.variance - data.mean, data.mean / 10))
        return [Start({"r": r, "p": r / (r + data.mean)})]

    @classmethod
    def from_moments(cls, mean: Value, variance: Value) -> dict[str, Value]:
        if np.any(variance <= mean):
            raise UsageError("negbinomial: the variance, sd^2, must be above the mean")
        return {"r": mean / (variance - mean) * mean, "p": mean / variance}

    def prepare(self) -> None:
        self.first: Value = 0
        if self.counting == "trials":
            whole = (self.r % 1 == 0) & (self.r <= 2**53)
            self.require(whole, "to count trials, r must be a whole number up to 2^53", "r")
            self.first = to_int64(self.r) if np.ndim(self.r) else int(self.r)
        self.odds = (1 - self.p) / self.p

    @property
    def support(self) -> tuple[Value, Value]:
        return self.first, pick(self.p < 1, np.inf, self.first)

    def moments(self) -> tuple[Value, Value]:
        return self.first + self.r * self.odds, self.r * self.odds / self.p

    def log_mass(self, k: Value, offset: Value = 0) -> Value:
        failures = k - self.first + offset
        last = np.log(self.r) - np.log(self.r + failures)
        return last + log_binomial(self.r, failures, self.p, 1 - self.p)

    def ratio(self, k: Array) -> Value:
        failures = k - self.first
        return (failures + self.r) * (1 - self.p) / (failures + 1.0)

    def tails(self, k: Array) -> tuple[Value, Value]:
        return beta_tails(self.r, k - self.first + 1.0, self.p, 1 - self.p)

    def guess(self, u: Floats, q: Floats) -> Value:
        """The gamma law with the same mean and variance."""
        shape = np.maximum(self.r * (1 - self.p), 1e-300)
        gamma = LogGamma(shape)
        y = gamma.guess(np.log(u / q)) if self.varies else gamma.quantile(u)
        return self.first + shape * np.exp(y) / self.p

    @native_method_of("Devroye (1986), ch. X.4")
    def by_numpy(self, generator: Generator, n: int) -> Array:
        """A Poisson count at a gamma rate, both by NumPy's samplers."""
        rate = gammas.native_gamma(generator, self.r, n) * np.minimum(self.odds, 1e300)
        return np.asarray(add_counts(native_poisson(generator, rate, n), self.first))

    @method_of(
        "Devroye (1986), ch. X.4",
        f"a whole r up to {MAX_TERMS:,}, with r/p up to 1e16",
        lambda law: law.r % 1 == 0 and law.r <= min(MAX_TERMS, 1e16 * law.p),
    )
    def by_convolution(self, supply: Supply) -> Sampler:
        """A sum of r geometric variates, each by inversion."""
        return _Waits(Inversion(Geometric(self.p, self.counting).quantile), int(self.r))

    @method_of("Devroye (1986), ch. X.4", rowwise=False)
    def by_mixture(self, supply: Supply) -> Sampler:
        """A gamma variate, then a Poisson count at that rate by inversion."""
        return combined(supply, self._count, gammas.marsaglia_tsang(self.r, supply), UNIFORM)

    def _count(self, log_gamma: Array, u: Floats) -> Array:
        if not len(u):
            return to_int64(u)
        rate = np.fmin(np.exp(log_gamma + np.log(self.r) + np.log(self.odds)), 2.0**64)
        return np.asarray(add_counts(Poisson(rate).quantile(u), self.first))


class _Waits(Summed):
    """A sum that stays at the top of int64, which stands for infinity, if a term is there."""

    def add(self, terms: Array) -> Array:
        return np.where(terms.max(axis=1) == INT64_MAX, INT64_MAX, super().add(terms))


class BetaBinomial(CountLaw):
    """The beta-binomial distribution: a binomial count whose probability is a beta variate."""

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
