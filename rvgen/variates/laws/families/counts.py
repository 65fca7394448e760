"""The common counts: of successes, of trials and of events."""

from functools import cached_property

import numpy as np

from rvgen.core import INT64_MAX, Array, Floats, Generator, Source, Supply, UsageError
from rvgen.core.numerics import gamma_beta
from rvgen.core.numerics.floats import add_counts, floor_int64, highest_uniform, pick, to_int64
from rvgen.core.numerics.gamma_beta import beta_tails, log_binomial
from rvgen.variates.laws import method_of, native_method_of, params
from rvgen.variates.laws.discrete import NUMPY_COUNT_LIMIT, CountLaw, native_poisson, whole_part
from rvgen.variates.laws.params import COUNT, NON_NEGATIVE, Facts, Start, Value, Whole, param
from rvgen.variates.methods.gaussian import standard_normal
from rvgen.variates.methods.sampler import MAX_TERMS, Converted, Inversion, Sampler, Summed
from rvgen.variates.methods.variable_width import Scanning, WidthScan

SUCCESS = param(params.PROBABILITY, "the probability of a success", aliases=("prob",))
TRIALS = param(COUNT, "the number of trials", aliases=("size", "n"))
CHANCE = SUCCESS._replace(domain=params.POSSIBLE)


class Bernoulli(CountLaw):
    """The Bernoulli distribution: 1 with probability p, and otherwise 0."""

    summary = "One trial: 1 for a success, 0 for a failure"
    p: Value = SUCCESS
    example = {"p": 0.3}
    fastest = "inverse"

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        return [Start({"p": data.mean})]

    @property
    def support(self) -> tuple[Value, Value]:
        return pick(self.p < 1, 0, 1), pick(self.p > 0, 1, 0)

    def moments(self) -> tuple[Value, Value]:
        return self.p, self.p * (1 - self.p)

    def log_mass(self, k: Value, offset: Value = 0) -> Value:
        return np.where(k + offset > 0, np.log(self.p), np.log1p(-self.p))

    def ratio(self, k: Array) -> Value:
        return np.full(len(k), self.p / (1 - self.p))

    def tails(self, k: Array) -> tuple[Value, Value]:
        return 1 - self.p + 0 * k, self.p + 0 * k

    def tail_point(self, p: Array, upper: bool) -> Array:
        if upper:
            return super().tail_point(p, upper)
        return (p > np.where(self.p < 1, highest_uniform(1 - self.p, self.p), -1)).astype(np.int64)


class Binomial(CountLaw):
    """The binomial distribution: P(X = k) = C(trials, k) * p^k * (1 - p)^(trials - k)."""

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


class Geometric(CountLaw):
    """The geometric distribution: the trials up to the first success, or the failures before it."""

    summary = "The number of trials up to the first success"
    p: Value = CHANCE
    counting: str = param(
        params.choice("trials", "failures"), "trials from 1, failures from 0", "trials"
    )
    example = {"p": 0.25}
    untabled = "ziggurat"

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        counting = data.fixed.get("counting", "failures" if data.low < 1 else "trials")
        mean = data.mean + 1 if counting == "failures" else data.mean
        return [Start({"p": 1 / mean, "counting": counting})]

    def prepare(self) -> None:
        self.first = 1 if self.counting == "trials" else 0
        self.rate = -np.log1p(-self.p)

    @property
    def support(self) -> tuple[Value, Value]:
        return self.first, pick(self.p < 1, np.inf, self.first)

    def moments(self) -> tuple[Value, Value]:
        failures = (1 - self.p) / self.p
        return failures + self.first, failures / self.p

    def log_mass(self, k: Value, offset: Value = 0) -> Value:
        return np.log(self.p) - self.rate * (k - self.first + offset)

    def ratio(self, k: Array) -> Value:
        return np.full(len(k), 1 - self.p)

    def tails(self, k: Array) -> tuple[Value, Value]:
        log_sf = -self.rate * (k - self.first + 1.0)
        return -np.expm1(log_sf), np.exp(log_sf)

    def guess(self, u: Floats, q: Floats) -> Value:
        return self.first - np.where(u < q, np.log1p(-u), np.log(q)) / self.rate

    @native_method_of("Devroye (1986), ch. X.2; Marsaglia and Tsang (2000)")
    def by_ziggurat(self, generator: Generator, n: int) -> Array:
        """The whole part of an exponential with rate -log(1 - p)."""
        x = generator.standard_exponential(n)
        x /= self.rate
        x += self.first
        return whole_part(generator, x)

    @method_of(
        "Devroye (1986), ch. X.2", f"p >= 1/{MAX_TERMS:,}", lambda law: law.p >= 1 / MAX_TERMS
    )
    def by_trials(self, supply: Supply) -> Sampler:
        """Takes uniforms, one a trial, until one is at most p."""
        return Scanning(self._runs, 1 / float(self.p))

    def _runs(self, u: Floats, source: Source) -> WidthScan:
        after_success = np.flatnonzero(u <= self.p) + 1
        stops = np.append(after_success, len(u) + 1)
        ends = np.repeat(stops, np.diff(np.append(after_success, len(u) + 2), prepend=0))
        return WidthScan(ends, lambda starts: ends[starts] - starts + (self.first - 1))


class Hypergeometric(CountLaw):
    """The hypergeometric distribution: the good items among some drawn without replacement."""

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
        each = sum(gamma_beta.log_poisson(margin, margin + 0.0) for margin in margins)
        return each - gamma_beta.log_poisson(self.total, self.total + 0.0)

    def log_mass(self, k: Value, offset: Value = 0) -> Value:
        """The cells of the two-by-two table are Poisson counts, given its margins."""
        drawn, kept = self.draws / np.maximum(self.total, 1), self.left / np.maximum(self.total, 1)
        cells = (
            (k + offset, self.good * drawn),
            (self.good - k - offset, self.good * kept),
            (self.draws - k - offset, self.bad * drawn),
            (self.bad - self.draws + k + offset, self.bad * kept),
        )
        return sum(gamma_beta.log_poisson(*cell) for cell in cells) - self._log_margins

    def ratio(self, k: Array) -> Value:
        rest = self.bad - self.draws + k
        return (self.good - k + 0.0) * (self.draws - k) / ((k + 1.0) * (rest + 1.0))

    @native_method_of("Stadlober (1989)")
    def by_numpy(self, generator: Generator, n: int) -> Array:
        """NumPy's sampler; from 1e9 items, the ratio of uniforms in careful arithmetic."""
        if np.max(self.total) < NUMPY_COUNT_LIMIT:
            return generator.hypergeometric(self.good, self.bad, self.draws, n)
        return self.ratio_of_uniforms(generator, n)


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
