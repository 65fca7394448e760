"""The binomial distribution: P(X = k) = C(trials, k) * p^k * (1 - p)^(trials - k)."""

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.errors import UsageError
from rvgen.core.numerics.floats import floor_int64, pick
from rvgen.core.numerics.gamma_beta_integrals import beta_tails, log_binomial
from rvgen.core.source import Generator, Supply
from rvgen.variates.laws.bases.counts import CountLaw
from rvgen.variates.laws.families.bernoulli import SUCCESS
from rvgen.variates.laws.method_declarations import method_of, native_method_of
from rvgen.variates.laws.params import COUNT, Facts, Start, Value, Whole, param
from rvgen.variates.methods.large_counts import NUMPY_COUNT_LIMIT
from rvgen.variates.methods.sampler import MAX_TERMS, Inversion, Sampler, Summed

TRIALS = param(COUNT, "the number of trials", aliases=("size", "n"))


class Binomial(CountLaw):
    summary = "The number of successes in a fixed number of trials"
    trials: Whole = TRIALS
    p: Value = SUCCESS
    example = {"trials": 4, "p": 0.3}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        """With a variance above the mean, more trials always fit better."""
        p = 1 - data.variance / data.mean
        if p <= 0 and "trials" not in data.fixed:
            raise UsageError("the variance is not below the mean")
        trials = data.fixed.get("trials") or max(data.high, np.round(data.mean / p))
        twin = "with one trial it is bernoulli" if data.high == 1 else ""
        return [Start({"trials": trials, "p": data.mean / trials}, unless_named=twin)]

    @classmethod
    def from_moments(cls, mean: Value, variance: Value) -> dict[str, Value]:
        p = 1 - variance / mean
        if np.any(p <= 0):
            raise UsageError("binomial: the variance, sd^2, must be below the mean")
        trials = mean / p
        trials = np.where(np.isclose(trials, np.round(trials), 1e-9, 0), np.round(trials), trials)
        return {"trials": trials, "p": mean / trials}

    @property
    def support(self) -> tuple[Value, Value]:
        return pick(self.p < 1, 0, self.trials), pick(self.p > 0, self.trials, 0)

    def moments(self) -> tuple[Value, Value]:
        return self.trials * self.p, self.trials * self.p * (1 - self.p)

    @property
    def centre(self) -> Array:
        rarer = floor_int64((self.trials + 1.0) * np.minimum(self.p, 1 - self.p))
        return np.where(self.p > 0.5, self.trials - rarer, rarer)

    def log_mass(self, k: Value, offset: Value = 0) -> Value:
        return log_binomial(k + offset, self.trials - k - offset, self.p, 1 - self.p)

    def ratio(self, k: Array) -> Value:
        return (self.trials - k) * self.p / ((k + 1.0) * (1 - self.p))

    def tails(self, k: Array) -> tuple[Value, Value]:
        return beta_tails((self.trials - k) + 0.0, k + 1.0, 1 - self.p, self.p)

    @native_method_of("Kachitvichyanukul and Schmeiser (1988); Stadlober (1989)")
    def by_numpy(self, generator: Generator, n: int) -> Array:
        """NumPy's BTPE rejection; past 1e9 trials, the ratio of uniforms."""
        if np.max(self.trials) <= NUMPY_COUNT_LIMIT:
            return generator.binomial(self.trials, self.p, n)
        return self.ratio_of_uniforms(generator, n)

    @method_of(
        "Devroye (1986), ch. X.4",
        f"from 1 to {MAX_TERMS:,} trials",
        lambda law: 1 <= law.trials <= MAX_TERMS,
    )
    def by_convolution(self, supply: Supply) -> Sampler:
        """Counts the uniforms, one a trial, that are at most p."""
        return Summed(Inversion(self._succeeded), int(self.trials))

    def _succeeded(self, u: Floats) -> Array:
        """A textbook's trials: 1 where u <= p. Inversion gives 1 for the high uniforms instead."""
        return np.asarray((u <= self.p) & (self.p > 0), dtype=np.int64)
