"""Student's t distribution: Z / sqrt(V / df), for a normal Z and a chi-squared V."""

from functools import cached_property

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.numerics.floats import pick
from rvgen.core.source import Generator, Supply
from rvgen.variates.laws.bases.scaled import Symmetric
from rvgen.variates.laws.bases.transformed import scaled_exp, scaled_log
from rvgen.variates.laws.families.chisq import DF
from rvgen.variates.laws.families.gamma import FromGammas
from rvgen.variates.laws.log_gamma_beta import LogitBeta
from rvgen.variates.laws.method_declarations import method_of
from rvgen.variates.laws.params import Facts, Start, Value
from rvgen.variates.methods import gammas, gaussian
from rvgen.variates.methods.sampler import Sampler
from rvgen.variates.methods.variable_width import combined


class StudentT(FromGammas, Symmetric):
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
        return 2 * scaled_log(np.abs(z), np.sqrt(self.df))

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
        return np.copysign(scaled_exp(y / 2, np.sqrt(self.df)), u - 0.5)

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
