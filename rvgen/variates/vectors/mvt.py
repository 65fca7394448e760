"""The multivariate t law: mean + Z Q / sqrt(V / df), for one chi-squared V a row."""

import math

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.errors import UsageError, format_number, percent
from rvgen.core.source import Source, Supply
from rvgen.core.theory import Theory
from rvgen.variates.vectors.base import (
    Gammas,
    LocationScale,
    Normals,
    VectorModel,
    checked_finite,
    correlations_of,
    gammas_for,
    named_columns,
    rows_for_matmul,
)
from rvgen.variates.vectors.covariance import Names
from rvgen.variates.vectors.factors import Factor
from rvgen.variates.vectors.mvn import Affine, spread_warnings

LOG_HUGE = 709.78


class Mvt(VectorModel):
    def __init__(
        self,
        df: float,
        factor: Factor,
        mean: Floats | None = None,
        supply: Supply = Supply.NATIVE,
        names: Names = None,
    ) -> None:
        if not 1e-300 <= df < math.inf:
            raise UsageError(f"--df must be a finite number > 0, not {format_number(df)}")
        self.df = df
        self.factor = factor
        self.affine = Affine(factor.q, mean)
        self.columns = named_columns(factor.dim, names)
        self.warnings = spread_warnings(factor, self.affine.mean, self.columns)
        self.normals = Normals(supply, factor.dim)
        self.gammas = gammas_for(np.array([df / 2]))
        self.width = self.normals.width + self.gammas.width
        self.block_rows = rows_for_matmul(factor.dim + 1)

    def vectors(self, source: Source, n: int) -> Array:
        x = self.affine.turn(self.normals.draw(source, n))
        g = self.gammas.draw(source, n)
        if isinstance(self.gammas, Gammas):
            x *= checked_finite(np.sqrt(self.df / 2 / g), source)
        else:
            # In logarithms, so that a value overflows only if it is itself too large.
            stretch = (math.log(self.df / 2) - g / self.gammas.unit) / 2
            x = np.where(x == 0, 0.0, np.copysign(np.exp(np.log(np.abs(x)) + stretch), x))
        x = self.affine.shift(x)
        if not np.isfinite(x).all():
            raise UsageError(
                f"with --df {format_number(self.df)}, about {percent(self._overflow_share())} of "
                "the values are past what float64 holds; raise --df"
            )
        return x

    def _overflow_share(self) -> float:
        """The leading term of the widest column's tails."""
        df = self.df
        log_limit = LOG_HUGE - math.log(self.factor.sigma.diagonal().max()) / 2
        constant = math.lgamma((df + 1) / 2) - math.lgamma(df / 2 + 1) - math.log(math.pi) / 2
        return math.exp(constant + df * (math.log(df) / 2 - log_limit))

    def facts(self) -> dict[str, str]:
        law = f"mvt with df={format_number(self.df)} in {self.factor.dim} dimensions"
        return {"law": law, "method": "ratio"} | self.factor.facts()

    def theory(self) -> list[Theory]:
        from rvgen.variates.laws.registry import find_law

        law = find_law("t")(self.df)
        zero, variance = map(float, law.moments())
        columns = zip(self.affine.mean.tolist(), self.factor.sigma.diagonal().tolist(), strict=True)
        return [
            Theory(LocationScale(law, mean, math.sqrt(scale)), mean + zero, scale * variance)
            if scale
            else Theory(None, mean, 0.0)
            for mean, scale in columns
        ]

    def correlations(self) -> Array | None:
        return correlations_of(self.factor.sigma) if self.df > 2 else None
