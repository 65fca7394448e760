"""Mixtures of multivariate normals: each row draws its own scale, or its own component."""

import math
from collections.abc import Sequence

import numpy as np

from rvgen.core import Array, Block, Column, Floats, Kind, RowModel, Source, Supply, Theory
from rvgen.core.errors import UsageError, format_number, percent
from rvgen.variates.laws import find_law
from rvgen.variates.laws.families.categorical import Categorical
from rvgen.variates.laws.families.normal import Normal
from rvgen.variates.methods.sampler import Dealt
from rvgen.variates.vectors import base
from rvgen.variates.vectors.base import Gammas, LocationScale, Normals, VectorModel
from rvgen.variates.vectors.covariance import Factor, Names, correlations_of, rows_for_matmul
from rvgen.variates.vectors.mvn import Affine, Mean, spread_warnings

LOG_HUGE = 709.78
LABEL_COLUMN = "component"


class Mvt(VectorModel):
    """The multivariate t: mean + Z Q / sqrt(V / df), for one chi-squared V a row."""

    def __init__(
        self, df: float, factor: Factor, mean: Mean, supply: Supply, names: Names = None
    ) -> None:
        if not 1e-300 <= df < math.inf:
            raise UsageError(f"--df must be a finite number > 0, not {format_number(df)}")
        self.df, self.factor = df, factor
        self.affine = Affine(factor.q, mean)
        self.columns = base.named_columns(factor.dim, names)
        self.warnings = spread_warnings(factor, self.affine.mean, self.columns)
        self.normals = Normals(supply, factor.dim)
        self.gammas = base.gammas_for(np.array([df / 2]))
        self.width = self.normals.width + self.gammas.width
        self.block_rows = rows_for_matmul(factor.dim + 1)

    def vectors(self, source: Source, n: int) -> Array:
        x = self.affine.turn(self.normals.draw(source, n))
        g = self.gammas.draw(source, n)
        if isinstance(self.gammas, Gammas):
            x *= base.checked_finite(np.sqrt(self.df / 2 / g), source)
        else:
            # In logarithms, so that a value overflows only if it is itself too large.
            stretch = (math.log(self.df / 2) - g / self.gammas.unit) / 2
            x = np.where(x == 0, 0.0, np.copysign(np.exp(np.log(np.abs(x)) + stretch), x))
        x = self.affine.shift(x)
        if not np.isfinite(x).all():
            share = percent(self._overflow_share())
            problem = f"about {share} of the values are past what float64 holds"
            raise UsageError(f"with --df {format_number(self.df)}, {problem}; raise --df")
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


class MvnMixture(RowModel):
    """`factors` holds one for each component, or one that they share.

    With `labelled`, a last column gives the component: its name, or else its number from 1.
    """

    by_row = True

    def __init__(
        self,
        shares: Floats,
        means: Sequence[Floats],
        factors: Sequence[Factor],
        supply: Supply = Supply.NATIVE,
        names: Names = None,
        labelled: bool = False,
        component_names: Names = None,
    ) -> None:
        self.shares = shares
        self.shared = len(factors) == 1
        self.factors = [factors[0]] * len(shares) if self.shared else list(factors)
        self.dim = dim = factors[0].dim
        self.maps = [Affine(f.q, mean) for f, mean in zip(self.factors, means, strict=True)]
        self.means = np.array(means)
        self.picker = Categorical(np.arange(len(shares)), weights=shares).sampler(supply)
        self.normals = Normals(supply, dim)
        self.block_rows = rows_for_matmul(dim + 1)
        self.columns = base.named_columns(dim, names)
        for factor, mean in zip(self.factors, means, strict=True):
            self.warnings += spread_warnings(factor, mean, self.columns)
        if labelled:
            if LABEL_COLUMN in (names or ()):
                raise UsageError(f"--labels adds the column {LABEL_COLUMN!r}, which is taken")
            kind = Kind.LABEL if component_names else Kind.INT
            self.columns += (Column(LABEL_COLUMN, kind, tuple(component_names or ())),)

    def draw(self, source: Source, n: int) -> Block:
        if not source.supply.native:
            source = Dealt(source.rows(n, 1 + self.normals.width), source.supply, source.log)
        picks = self.picker.draw(source, self.whole(source, n))[:n]
        x = self.normals.draw(source, n)
        if self.shared:
            x = self.maps[0].turn(x)
            x += self.means.take(picks, axis=0)
        else:
            for component, affine in enumerate(self.maps):
                rows = np.flatnonzero(picks == component)
                x[rows] = affine(x.take(rows, axis=0))
        if len(self.columns) == self.dim:
            return Block(x)
        return Block([*x.T, picks if self.columns[-1].labels else picks + 1])

    def facts(self) -> dict[str, str]:
        law = f"a mixture of {len(self.shares)} normals in {self.dim} dimensions"
        decomposition = ", ".join(dict.fromkeys(f.decomp for f in self.factors))
        return {"law": law, "method": "composition", "decomposition": decomposition}

    def _moments(self) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):
            mean = self.shares @ self.means
            gaps = self.means - mean
            within = sum(w * f.sigma for w, f in zip(self.shares, self.factors, strict=True))
            return mean, within + (gaps.T * self.shares) @ gaps

    def theory(self) -> list[Theory]:
        from rvgen.variates.laws.derived.mixture import Mixture

        mean, covariance = self._moments()
        sds = np.sqrt([f.sigma.diagonal() for f in self.factors])
        theories = []
        for i, (means, sd) in enumerate(zip(self.means.T, sds.T, strict=True)):
            law = Mixture("mix", self.shares, list(map(Normal, means, sd))) if sd.all() else None
            theories.append(Theory(law, float(mean[i]), float(covariance[i, i])))
        if len(self.columns) > self.dim:
            first = 0 if self.columns[-1].labels else 1
            values = np.arange(len(self.shares)) + first
            theories.append(Categorical(values, weights=self.shares).theory())
        return theories

    def correlations(self) -> Array | None:
        extra = len(self.columns) - self.dim
        with np.errstate(all="ignore"):
            return np.pad(correlations_of(self._moments()[1]), (0, extra), constant_values=np.nan)
