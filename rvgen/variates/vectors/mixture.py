"""A finite mixture of multivariate normal laws: each row picks its own component."""

from collections.abc import Sequence

import numpy as np

from rvgen.core.blocks import Array, Block, Column, Floats, Kind
from rvgen.core.errors import UsageError
from rvgen.core.model import RowModel
from rvgen.core.source import Source, Supply
from rvgen.core.theory import Theory
from rvgen.variates.laws.families.categorical import Categorical
from rvgen.variates.laws.families.normal import Normal
from rvgen.variates.methods.sampler import Dealt
from rvgen.variates.vectors.base import Normals, correlations_of, named_columns, rows_for_matmul
from rvgen.variates.vectors.covariance import Names
from rvgen.variates.vectors.factors import Factor
from rvgen.variates.vectors.mvn import Affine, spread_warnings

LABEL_COLUMN = "component"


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
        self.columns = named_columns(dim, names)
        self.warnings = tuple(
            warning
            for f, mean in zip(self.factors, means, strict=True)
            for warning in spread_warnings(f, mean, self.columns)
        )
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
        return {
            "law": f"a mixture of {len(self.shares)} normals in {self.dim} dimensions",
            "method": "composition",
            "decomposition": ", ".join(dict.fromkeys(f.decomp for f in self.factors)),
        }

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
