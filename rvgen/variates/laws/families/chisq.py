"""The laws of the statistics of a normal sample: chi-squared, t and F."""

from functools import cached_property, partial

import numpy as np

from rvgen.core import LOG_ROOT_TWO_PI, Array, Floats, Generator, Supply, patch, pick
from rvgen.core.numerics import gamma_beta, special
from rvgen.variates.laws import continuous, method_of
from rvgen.variates.laws.continuous import Solved, Symmetric, Transformed
from rvgen.variates.laws.families.beta import LogitBeta
from rvgen.variates.laws.families.gamma import FromGammas, Gamma
from rvgen.variates.laws.params import NON_NEGATIVE, POSITIVE, Facts, Start, Value, param
from rvgen.variates.methods import gammas, gaussian
from rvgen.variates.methods.gaussian import standard_normal
from rvgen.variates.methods.sampler import MAX_TERMS, Composed, Converted, Sampler, Summed
from rvgen.variates.methods.variable_width import combined

DF = param(POSITIVE, "the degrees of freedom", aliases=("nu", "dof", "k"))
NCP = param(NON_NEGATIVE, "the noncentrality", 0.0, ("nonc", "nc", "lambda"))


class ChiSquared(FromGammas, Transformed):
    """The chi-squared distribution: a sum of df squared normals, whose squared means sum to ncp."""

    name = "chisq"
    summary = "A sum of squared normals"
    df: Value = DF
    ncp: Value = NCP
    example = {"df": 3}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        return [Start({"df": data.mean})]

    def prepare(self) -> None:
        self.central = not np.any(self.ncp)
        self.inner = Gamma(self.df / 2, scale=2) if self.central else _Noncentral(self.df, self.ncp)

    def moments(self) -> tuple[Value, Value]:
        return self.inner.moments()

    def outward(self, y: Floats) -> Array:
        return y

    def inward(self, x: Floats) -> Array:
        return x

    def log_slope(self, x: Floats) -> Value:
        return 0.0

    def by_numpy(self, generator: Generator, n: int) -> Array:
        if self.central:
            return 2 * gammas.native_gamma(generator, self.df / 2, n)
        if np.min(self.df) >= 1:
            rest = 2 * gammas.native_gamma(generator, (self.df - 1) / 2, n)
            return self._with_shifted(generator.standard_normal(n), rest)
        from rvgen.variates.laws.discrete import native_poisson

        # Two degrees of freedom for each event of a Poisson count; past int64 it is as good as
        # normal, and its spread is what matters.
        half = self.ncp / 2
        count = native_poisson(generator, np.where(half < 1e18, half, 0), n)
        count = np.where(half < 1e18, count, half + np.sqrt(half) * generator.standard_normal(n))
        return 2 * generator.standard_gamma(self.df / 2 + count, n)

    def _with_shifted(self, z: Array, rest: Value = 0.0) -> Array:
        return np.asarray((z + np.sqrt(self.ncp)) ** 2 + rest)

    @method_of(
        "Devroye (1986), ch. IX.3",
        f"a whole df up to {MAX_TERMS:,}",
        lambda law: law.df % 1 == 0 and law.df <= MAX_TERMS,
    )
    def by_convolution(self, supply: Supply) -> Sampler:
        """A sum of df squared normals, the first shifted by sqrt(ncp)."""
        normal = standard_normal(supply)
        if self.df == 1:
            return Converted(self._with_shifted, normal)
        rest = Summed(Converted(np.square, normal), int(self.df) - 1)
        return Composed(self._with_shifted, normal, rest)

    @method_of(gammas.CITATION, "ncp = 0 or df > 1", lambda law: law.ncp == 0 or law.df > 1)
    def by_gamma(self, supply: Supply) -> Sampler:
        """Twice a gamma variate with shape df/2; with ncp, a shifted normal takes one df."""
        gamma = Gamma((self.df if self.central else self.df - 1) / 2, scale=2.0)
        rest = combined(supply, gamma.outward, gammas.marsaglia_tsang(gamma.shape, supply))
        if self.central:
            return rest
        return combined(supply, self._with_shifted, standard_normal(supply), rest)


class _Noncentral(Solved):
    name = "chisq"
    df: Value = DF
    ncp: Value = NCP
    standard_range = (0.0, np.inf)

    def standard_moments(self) -> tuple[Value, Value]:
        return self.df + self.ncp, 2 * (self.df + 2 * self.ncp)

    def standard_log_density(self, z: Floats) -> Value:
        order, product = self.df / 2 - 1, np.sqrt(self.ncp) * np.sqrt(z)
        bessel = np.log(special.ive(order, product) / 2) + order / 2 * np.log(z / self.ncp)
        exact = bessel - (np.sqrt(z) - np.sqrt(self.ncp)) ** 2 / 2
        # Where the Bessel function underflows, two terms of its series or the saddlepoint serve.
        term = product * product / (2 * self.df)
        series = Gamma(self.df / 2, scale=2.0).log_density(z) - self.ncp / 2 + term
        root, _, curvature = _saddle(self.df, self.ncp, z)
        saddle = -root * root / 2 - LOG_ROOT_TWO_PI - np.log(curvature) / 2
        return np.where(np.isfinite(exact), exact, np.where(term < 1e-3, series, saddle))

    def standard_tails(self, z: Floats) -> tuple[Value, Value]:
        large = self.df / 2 + self.ncp / 4 > gamma_beta.SADDLEPOINT_SHAPE

        def tail(side: int) -> Value:
            given = self.df, self.ncp, z
            values = patch(0 * z, large, partial(_large_tail, side), *given)
            return patch(values, np.logical_not(large), partial(_small_tail, side), *given)

        return tail(1), tail(-1)

    def guess(self, odds: Floats) -> Value:
        mean, variance = self.standard_moments()
        spread = np.sqrt(variance) / (3 * mean)
        cube_root = 1 - spread * spread + spread * continuous.normal_score(odds)
        return mean * np.maximum(cube_root, 0.01) ** 3


def _saddle(df: Value, ncp: Value, x: Value) -> tuple[Value, Value, Value]:
    """The signed root, the score and the curvature at the s that solves df s + ncp s^2 = x."""
    x = np.minimum(x, 16 * (df + ncp) + 1e100)
    s = 2 * x / (df + np.hypot(df, 2 * np.sqrt(ncp) * np.sqrt(x)))
    gap = (x - df - ncp) / (df + ncp * (s + 1))
    root = np.sign(gap) * np.sqrt(df * gamma_beta.deviance(1.0, s, -gap) + ncp * gap * gap)
    return root, gap * np.sqrt(df / 2 + ncp * s), s * s * (2 * df + 4 * ncp * s)


def _large_tail(side: int, df: Value, ncp: Value, x: Value) -> Value:
    root, score, _ = _saddle(df, ncp, x)
    skewness = (df + 3 * ncp) / (df + 2 * ncp) * np.sqrt(8 / (df + 2 * ncp))
    return gamma_beta.saddlepoint(side * root, side * score, side * skewness)


def _small_tail(side: int, df: Value, ncp: Value, x: Value) -> Value:
    from scipy.stats import ncx2

    # Near 0 only the first term of the Poisson mixture counts, and SciPy's series can overflow.
    near = x * (1 + ncp / df) < 1e-17
    first = np.exp(-ncp / 2) * gamma_beta.gamma_tails(df / 2, x / 2, np.log(x) - np.log(2))[0]
    nothing = _saddle(df, ncp, x)[0] < -38
    rest = ~near & ~nothing
    tail = ncx2.cdf if side > 0 else ncx2.sf
    return patch(first if side > 0 else 1 - first, rest, tail, x, df, ncp)


class StudentT(FromGammas, Symmetric):
    """Student's t distribution: Z / sqrt(V / df), for a normal Z and a chi-squared V."""

    name = "t"
    summary = "Student's t: a bell with heavy tails"
    df: Value = DF
    example = {"df": 5}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        return [Start({"df": 5.0})]

    def prepare(self) -> None:
        self.log_square = LogitBeta(0.5, self.df / 2)  # the law of log(t^2 / df)

    def standard_moments(self) -> tuple[Value, Value]:
        df = self.df
        return pick(df > 1, 0.0, np.nan), pick(df > 2, df / (df - 2), pick(df > 1, np.inf, np.nan))

    def _inward(self, z: Floats) -> Array:
        return 2 * continuous.scaled_log(np.abs(z), np.sqrt(self.df))

    @cached_property
    def _log_density_at_one(self) -> Value:
        """It fixes the constant without a difference of two huge log-gammas."""
        return self.log_square.log_density(-np.log(self.df))

    def standard_log_density(self, z: Floats) -> Value:
        fall = np.logaddexp(0, self._inward(z)) - np.log1p(1 / self.df)
        return self._log_density_at_one - (self.df + 1) / 2 * fall

    def standard_cdf(self, z: Floats) -> Array:
        return self.log_square.sf(self._inward(z)) / 2

    def lower_quantile(self, u: Floats) -> Array:
        y = self.log_square.upper_quantile(2 * np.minimum(u, 1 - u))
        return np.copysign(continuous.scaled_exp(y / 2, np.sqrt(self.df)), u - 0.5)

    def by_numpy(self, generator: Generator, n: int) -> Array:
        z, shape = generator.standard_normal(n), self.df / 2
        if np.min(shape) < gammas.SAFE_SHAPE:
            return self._ratio(z, gammas.native_log_gamma(generator, shape, n))
        spread = gammas.native_gamma(generator, shape, n)
        spread /= shape
        z /= np.sqrt(spread, out=spread)
        return z

    def _ratio(self, z: Array, log_variance: Array) -> Array:
        return np.asarray(np.copysign(np.exp(np.log(np.abs(z)) - log_variance / 2), z))

    @method_of("Devroye (1986), ch. IX.5", rowwise=False)
    def by_ratio(self, supply: Supply) -> Sampler:
        """Z / sqrt(V / df): a normal, then a chi-squared as a gamma variate."""
        variance = gammas.marsaglia_tsang(self.df / 2, supply)
        return combined(supply, self._ratio, gaussian.standard_normal(supply), variance)


class FisherF(FromGammas, Transformed):
    """The F distribution: (V1 / df1) / (V2 / df2), for two chi-squared variates."""

    name = "f"
    summary = "A ratio of two sample variances"
    df1: Value = param(
        POSITIVE, "the numerator's degrees of freedom", aliases=("dfn", "dfnum", "d1")
    )
    df2: Value = param(
        POSITIVE, "the denominator's degrees of freedom", aliases=("dfd", "dfden", "d2")
    )
    example = {"df1": 4, "df2": 9}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        far = "" if 0.01 < data.median < 10 else "it has no scale, and the values are far from 1"
        df = 2 + 4 / data.log_sd**2
        return [Start({"df1": df, "df2": df + 3}, unless_named=far)]

    def prepare(self) -> None:
        self.inner = LogitBeta(self.df1 / 2, self.df2 / 2)
        self.multiple, self.second_multiple = self.df2, 1 / self.df1

    def moments(self) -> tuple[Value, Value]:
        df1, df2 = self.df1, self.df2
        mean = pick(df2 > 2, df2 / (df2 - 2), np.inf)
        return mean, pick(df2 > 4, 2 * mean * mean * (1 + (df2 - 2) / df1) / (df2 - 4), np.inf)

    def by_numpy(self, generator: Generator, n: int) -> Array:
        shapes = (self.df1 / 2, self.df2 / 2)
        if min(map(np.min, shapes)) < gammas.SAFE_SHAPE:
            return self._ratio(*(gammas.native_log_gamma(generator, shape, n) for shape in shapes))
        x, y = (gammas.native_gamma(generator, shape, n) for shape in shapes)
        x /= y
        x *= self.df2 / self.df1
        return x

    def _ratio(self, log_top: Array, log_bottom: Array) -> Array:
        return np.asarray(np.exp(log_top - log_bottom))

    @method_of("Devroye (1986), ch. IX.4", rowwise=False)
    def by_ratio(self, supply: Supply) -> Sampler:
        """(V1 / df1) / (V2 / df2), each chi-squared as a gamma variate."""
        parts = (gammas.marsaglia_tsang(df / 2, supply) for df in (self.df1, self.df2))
        return combined(supply, self._ratio, *parts)
