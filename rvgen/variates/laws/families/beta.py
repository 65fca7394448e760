"""The beta law, from 0 to 1 and on any range."""

import math

import numpy as np

from rvgen.core import Array, Floats, Generator, Supply, UsageError, expit, logit, patch, times_log
from rvgen.core.numerics import gamma_beta, special
from rvgen.variates.laws import POSITIVE, Facts, Start, Value, method_of, param
from rvgen.variates.laws.continuous import Solved, Transformed, normal_score
from rvgen.variates.laws.families.gamma import FromGammas, check_shapes
from rvgen.variates.laws.families.uniform import ThreePoint
from rvgen.variates.methods import gammas
from rvgen.variates.methods.sampler import MAX_TERMS, Sampler, Transform, Trials
from rvgen.variates.methods.variable_width import combined

FIRST_SHAPE = param(POSITIVE, "the first shape", aliases=("alpha", "shape1"))
SECOND_SHAPE = param(POSITIVE, "the second shape", aliases=("beta", "shape2"))
MAX_PEAK = 10_000


class Beta(FromGammas, Transformed):
    """The beta distribution: density x^(a - 1) * (1 - x)^(b - 1) / B(a, b) on (0, 1)."""

    summary = "A proportion between 0 and 1"
    a: Value = FIRST_SHAPE
    b: Value = SECOND_SHAPE
    example = {"a": 2, "b": 5}
    support = (0.0, 1.0)

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        small = "the values fill little of the range from 0 to 1" if data.high < 0.1 else ""
        total = max(data.mean * (1 - data.mean) / data.variance - 1, 0.1)
        return [Start({"a": data.mean * total, "b": (1 - data.mean) * total}, unless_named=small)]

    @classmethod
    def from_moments(cls, mean: Value, variance: Value) -> dict[str, Value]:
        total = mean * (1 - mean) / variance - 1
        if np.any(total <= 0):
            raise UsageError("beta: the variance, sd^2, must be below mean * (1 - mean)")
        return {"a": mean * total, "b": (1 - mean) * total}

    def prepare(self) -> None:
        self.require(self.a + self.b < 1e308, "a + b must be below 1e308", "a", "b")
        self.inner = LogitBeta(self.a, self.b)

    def moments(self) -> tuple[Value, Value]:
        total = self.a + self.b
        return self.a / total, self.a / total * (self.b / total) / (total + 1)

    def outward(self, y: Floats) -> Array:
        return expit(y)

    def inward(self, x: Floats) -> Array:
        return logit(x)

    def log_slope(self, x: Floats) -> Value:
        return -np.log(x) - np.log1p(-x)

    @property
    def fastest(self) -> str:
        return "johnk" if not self.varies and max(self.a, self.b) < 1 else "numpy"

    def by_numpy(self, generator: Generator, n: int) -> Array:
        if min(np.min(self.a), np.min(self.b)) < gammas.SAFE_SHAPE:
            logs = (gammas.native_log_gamma(generator, shape, n) for shape in (self.a, self.b))
            return self._share(*logs)
        x, total = (gammas.native_gamma(generator, shape, n) for shape in (self.a, self.b))
        total += x
        x /= total
        return x

    def _share(self, first: Array, second: Array) -> Array:
        return np.asarray(expit(first - second + (np.log(self.a) - np.log(self.b))))

    @method_of("Jöhnk (1964)", "a, b <= 1", lambda law: max(law.a, law.b) <= 1)
    def by_johnk(self, supply: Supply) -> Sampler:
        """X / (X + Y) for X = U^(1/a) and Y = V^(1/b), kept if X + Y <= 1."""
        rate = math.gamma(self.a + 1) * math.gamma(self.b + 1) / math.gamma(self.a + self.b + 1)
        return Trials(self._johnk_trial, 2, rate)

    def _johnk_trial(self, u: Floats) -> tuple[Array, Array]:
        logs = np.log(u, out=u)
        log_x, log_y = logs[:, 0] / self.a, logs[:, 1] / self.b
        x = np.exp(log_x)
        total = np.exp(log_y)
        total += x
        # Where X has underflowed, the logarithms still give its share.
        return patch(x / total, x < 1e-290, expit, log_x - log_y), total <= 1

    @method_of("Devroye (1986), ch. IX.4", rowwise=False)
    def by_gamma_ratio(self, supply: Supply) -> Sampler:
        """X / (X + Y) for gamma variates with shapes a and b."""
        parts = (gammas.marsaglia_tsang(shape, supply) for shape in (self.a, self.b))
        return combined(supply, self._share, *parts)

    @property
    def mode(self) -> Value:
        return (self.a - 1) / (self.a + self.b - 2) if self.a + self.b > 2 else 0.5

    @method_of(
        "von Neumann (1951)",
        f"a, b >= 1 and a density that stays below {MAX_PEAK:,}",
        lambda law: min(law.a, law.b) >= 1 and law.density(law.mode) <= MAX_PEAK,
    )
    def by_rejection(self, supply: Supply) -> Sampler:
        """The candidate u1, kept if u2 is below its density over the greatest density."""
        rate = min(1.0, 1 / float(self.density(self.mode)))
        return Trials(self._trial, 2, rate, chance=self._chance)

    def _trial(self, u: Floats) -> tuple[Array, Array]:
        return u[:, 0], u[:, 1] <= self._chance(u[:, 0])

    def _chance(self, x: Floats) -> Floats:
        mode = self.mode
        height = times_log(self.a - 1, x / mode) + times_log(self.b - 1, (1 - x) / (1 - mode))
        return np.asarray(np.exp(height))

    @method_of(
        "Devroye (1986), ch. IX.4",
        f"whole a and b with a + b up to {MAX_TERMS:,}",
        lambda law: law.a % 1 == 0 and law.b % 1 == 0 and law.a + law.b <= MAX_TERMS,
    )
    def by_order_statistic(self, supply: Supply) -> Sampler:
        """The a-th smallest of a + b - 1 uniforms."""
        return Transform(self._ranked, int(self.a + self.b) - 1)

    def _ranked(self, u: Floats) -> Array:
        u.partition(int(self.a) - 1, axis=1)
        return u[:, int(self.a) - 1].copy()


class Pert(ThreePoint, FromGammas, Transformed):
    """The PERT distribution: a beta from low to high, with mean (low + 4 * mode + high) / 6."""

    summary = "A smooth three-point estimate of a duration or a cost"
    inner: Beta

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        """Unlike the triangular law's, its likelihood is smooth in the mode: one start will do."""
        return [super().estimate(data)[0]._replace(rough=False)]

    def prepare(self) -> None:
        super().prepare()
        self.inner = Beta(1 + 4 * self.left, 5 - 4 * self.left)

    def moments(self) -> tuple[Value, Value]:
        mean, variance = self.inner.moments()
        return self.low + self.length * mean, self.length**2 * variance

    def outward(self, y: Floats) -> Array:
        y *= self.length
        y += self.low
        return np.minimum(y, self.high, out=y)

    def inward(self, x: Floats) -> Array:
        return (x - self.low) / self.length

    def log_slope(self, x: Floats) -> Value:
        return -np.log(self.length)

    def by_numpy(self, generator: Generator, n: int) -> Array:
        return np.asarray(self.outward(self.inner.by_numpy(generator, n)))


class LogitBeta(Solved):
    """log(X / (1 - X)) for a beta variate X. On this scale neither end underflows."""

    name = "beta"
    a: Value = param(POSITIVE, "the first shape")
    b: Value = param(POSITIVE, "the second shape")

    def prepare(self) -> None:
        check_shapes(self.a, self.b)

    def standard_log_density(self, z: Floats) -> Value:
        p, q = expit(z), expit(-z)
        near = gamma_beta.log_beta_kernel(self.a, self.b, p, q)
        far = np.minimum(p, q) * np.minimum(self.a + self.b, 1) < 1e-290
        return patch(near, far, _far_log_density, self.a, self.b, z)

    def standard_tails(self, z: Floats) -> tuple[Value, Value]:
        return gamma_beta.logit_beta_tails(self.a, self.b, z)

    def guess(self, odds: Floats) -> Value:
        """A normal approximation, kept within the bounds that each tail's first term gives."""
        a, b = self.a, self.b
        normal = np.log(a) - np.log(b) + normal_score(odds) * np.sqrt(1 / a + 1 / b)
        log_beta = special.betaln(a, b)
        least = (np.log(a) + log_beta - np.logaddexp(0, -odds)) / a
        most = (np.logaddexp(0, odds) - np.log(b) - log_beta) / b
        tails = np.where(least < -2, least, np.where(most > 2, most, normal))
        return np.where(np.minimum(a, b) < 1, np.clip(tails, least, most), normal)


def _far_log_density(a: Value, b: Value, z: Floats) -> Value:
    return -a * np.logaddexp(0, -z) - b * np.logaddexp(0, z) - special.betaln(a, b)
