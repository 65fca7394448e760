"""The hypergeometric distribution: the good items among some drawn without replacement."""

from functools import cached_property

import numpy as np

from rvgen.core.blocks import INT64_MAX, Array
from rvgen.core.errors import UsageError
from rvgen.core.numerics import gamma_beta_integrals
from rvgen.core.numerics.floats import pick
from rvgen.core.source import Generator
from rvgen.variates.laws.bases.counts import CountLaw
from rvgen.variates.laws.method_declarations import native_method_of
from rvgen.variates.laws.params import COUNT, Facts, Start, Value, Whole, param
from rvgen.variates.methods.large_counts import NUMPY_COUNT_LIMIT


class Hypergeometric(CountLaw):
    summary = "The good items in a sample drawn without replacement"
    good: Whole = param(COUNT, "the good items in the population", aliases=("ngood",))
    bad: Whole = param(COUNT, "the bad items in the population", aliases=("nbad",))
    draws: Whole = param(COUNT, "the items drawn", aliases=("nsample", "sample"))
    example = {"good": 12, "bad": 30, "draws": 9}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        """Data says little of all three sizes, so `draws` and one other must be given."""
        good, bad, draws = map(data.fixed.get, ("good", "bad", "draws"))
        if draws is None or (good is None and bad is None):
            raise UsageError("hypergeometric needs draws, and good or bad, to be fixed")
        odds = data.mean / (draws - data.mean)
        good = good or max(data.high, np.round(bad * odds))
        bad = bad or max(draws - data.low, np.round(good / odds))
        return [Start({"good": good, "bad": bad})]

    def prepare(self) -> None:
        fits = self.good <= INT64_MAX - self.bad
        self.require(fits, "good + bad must fit in int64", "good", "bad")
        self.total = self.good + self.bad
        enough = self.draws <= self.total
        self.require(enough, "draws must be at most good + bad", "good", "bad", "draws")
        self.left = self.total - self.draws

    @property
    def support(self) -> tuple[Value, Value]:
        low = pick(self.draws > self.bad, self.draws - self.bad, 0)
        return low, pick(self.draws < self.good, self.draws, self.good)

    def moments(self) -> tuple[Value, Value]:
        total = np.maximum(self.total, 1)
        mean = self.draws * (self.good / total)
        return mean, mean * (self.bad / total) * (self.left / np.maximum(total - 1, 1))

    @property
    def centre(self) -> Array:
        """The whole part of the mean; in Python's integers, where the product is past int64."""
        exact = np.int64 if np.max(self.total) < 2**31 else object
        draws, good, total = (np.asarray(v, exact) for v in (self.draws, self.good, self.total))
        return np.asarray(draws * good // np.maximum(total, 1), dtype=np.int64)

    @cached_property
    def _log_margins(self) -> Value:
        margins = (self.good, self.bad, self.draws, self.left)
        each = sum(gamma_beta_integrals.log_poisson(margin, margin + 0.0) for margin in margins)
        return each - gamma_beta_integrals.log_poisson(self.total, self.total + 0.0)

    def log_mass(self, k: Value, offset: Value = 0) -> Value:
        """The cells of the two-by-two table are Poisson counts, given its margins."""
        drawn, kept = self.draws / np.maximum(self.total, 1), self.left / np.maximum(self.total, 1)
        cells = (
            (k + offset, self.good * drawn),
            (self.good - k - offset, self.good * kept),
            (self.draws - k - offset, self.bad * drawn),
            (self.bad - self.draws + k + offset, self.bad * kept),
        )
        return sum(gamma_beta_integrals.log_poisson(*cell) for cell in cells) - self._log_margins

    def ratio(self, k: Array) -> Value:
        rest = self.bad - self.draws + k
        return (self.good - k + 0.0) * (self.draws - k) / ((k + 1.0) * (rest + 1.0))

    @native_method_of("Stadlober (1989)")
    def by_numpy(self, generator: Generator, n: int) -> Array:
        """NumPy's sampler; from 1e9 items, the ratio of uniforms in careful arithmetic."""
        if np.max(self.total) < NUMPY_COUNT_LIMIT:
            return generator.hypergeometric(self.good, self.bad, self.draws, n)
        return self.ratio_of_uniforms(generator, n)
