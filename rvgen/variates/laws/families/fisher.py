"""The F distribution: (V1 / df1) / (V2 / df2), for two chi-squared variates."""

import numpy as np

from rvgen.core.blocks import Array
from rvgen.core.numerics.floats import pick
from rvgen.core.source import Generator, Supply
from rvgen.variates.laws.bases.transformed import Transformed
from rvgen.variates.laws.families.gamma import FromGammas
from rvgen.variates.laws.log_gamma_beta import LogitBeta
from rvgen.variates.laws.method_declarations import method_of
from rvgen.variates.laws.params import POSITIVE, Facts, Start, Value, param
from rvgen.variates.methods import gammas
from rvgen.variates.methods.sampler import Sampler
from rvgen.variates.methods.variable_width import combined


class FisherF(FromGammas, Transformed):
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
