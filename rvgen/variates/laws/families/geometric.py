"""The geometric distribution: the trials up to the first success, or the failures before it."""

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.numerics.floats import pick
from rvgen.core.source import Generator, Source, Supply
from rvgen.variates.laws.bases.counts import CountLaw
from rvgen.variates.laws.families.bernoulli import SUCCESS
from rvgen.variates.laws.method_declarations import method_of, native_method_of
from rvgen.variates.laws.params import Domain, Facts, Start, Value, choice, param
from rvgen.variates.methods.large_counts import whole_part
from rvgen.variates.methods.sampler import MAX_TERMS, Sampler
from rvgen.variates.methods.variable_width import Scanning, WidthScan

CHANCE = SUCCESS._replace(
    domain=Domain("a probability above 0 and at most 1", lambda v: (v > 0) & (v <= 1), ends=(0, 1))
)


class Geometric(CountLaw):
    summary = "The number of trials up to the first success"
    p: Value = CHANCE
    counting: str = param(choice("trials", "failures"), "trials from 1, failures from 0", "trials")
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
        return _TrialRuns(float(self.p), self.first)


class _TrialRuns(Scanning):
    def __init__(self, p: float, first: int) -> None:
        super().__init__(1 / p)
        self.p = p
        self.first = first

    def scan(self, u: Floats, source: Source) -> WidthScan:
        after_success = np.flatnonzero(u <= self.p) + 1
        stops = np.append(after_success, len(u) + 1)
        ends = np.repeat(stops, np.diff(np.append(after_success, len(u) + 2), prepend=0))
        return WidthScan(ends, lambda starts: ends[starts] - starts + (self.first - 1))
