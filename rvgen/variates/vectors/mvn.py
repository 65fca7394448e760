"""The multivariate normal law: mean + Z Q, for a row Z of standard normals and QᵀQ = Σ."""

import math
from functools import lru_cache

import numpy as np

from rvgen.core.blocks import Array, Column, Floats, rows_per_block
from rvgen.core.errors import UsageError, format_number
from rvgen.core.source import Source, Supply
from rvgen.core.theory import Theory
from rvgen.variates.laws.families.normal import Normal
from rvgen.variates.laws.method_declarations import Method
from rvgen.variates.methods.sampler import Sampler, Trials
from rvgen.variates.vectors.base import (
    PRODUCT_ROWS,
    VectorModel,
    checked_finite,
    correlations_of,
    named_columns,
    rows_for_matmul,
    stable_matmul,
)
from rvgen.variates.vectors.covariance import Names
from rvgen.variates.vectors.factors import Factor

METHODS = tuple(Normal.methods())
# The half-normal density is at most this many times that of Exp(1).
ENVELOPE_BOUND = math.sqrt(2 * math.e / math.pi)
MAX_REJECTION_DIM = 30
# NumPy's loops are slow along rows as short as this.
SHORT_ROW = 32


class Affine:
    """The map from rows z to mean + z q."""

    def __init__(self, q: Floats, mean: Floats | None = None) -> None:
        self.mean = np.zeros(len(q)) if mean is None else np.asarray(mean, dtype=np.float64)
        if self.mean.shape != (len(q),):
            raise UsageError(f"--mean has {self.mean.size} values, for {len(q)} columns")
        self._shifts = bool(np.count_nonzero(self.mean))
        if self._shifts and len(bad := self.mean[~np.isfinite(self.mean)]):
            raise UsageError(f"--mean must hold finite numbers, not {format_number(bad[0])}")
        is_short = 1 < len(q) <= SHORT_ROW
        diagonal = not is_short and np.count_nonzero(q) == np.count_nonzero(q.diagonal())
        self._q = q.diagonal().copy() if diagonal else q

    def turn(self, z: Floats) -> Floats:
        return z * self._q if self._q.ndim == 1 else stable_matmul(z, self._q)

    def shift(self, x: Floats) -> Floats:
        """Add the mean to `x`, in place. Even a mean of 0 turns a constant column's -0 into 0."""
        if self._shifts or self._q.ndim == 1:
            # Short rows are laid end to end.
            joined = math.gcd(len(x), PRODUCT_ROWS) if len(self.mean) < SHORT_ROW else 1
            wide = x.reshape(-1, joined * len(self.mean))
            wide += np.tile(self.mean, joined)
            return wide.reshape(x.shape)
        return x

    def __call__(self, z: Floats) -> Floats:
        return self.shift(self.turn(z))


def spread_warnings(factor: Factor, mean: Floats, columns: tuple[Column, ...]) -> tuple[str, ...]:
    """The factor's warnings, and one if a column's sd is too small to show beside its mean."""
    sd = np.sqrt(factor.sigma.diagonal())
    return factor.warnings + tuple(
        f"{columns[i].name} has the sd {sd[i]:.3g}, and float64 moves in steps of "
        f"{math.ulp(mean[i]):.3g} near its mean {format_number(mean[i])}, so its values are coarse"
        for i in np.flatnonzero((sd > 0) & (sd < np.abs(mean) * 2.0**-46))[:1]
    )


class Mvn(VectorModel):
    """`method` is how the standard normals are made."""

    def __init__(
        self,
        factor: Factor,
        mean: Floats | None = None,
        supply: Supply = Supply.NATIVE,
        method: str = "auto",
        names: Names = None,
    ) -> None:
        self.factor = factor
        self.dim = dim = factor.dim
        self.affine = Affine(factor.q, mean)
        self.mean = self.affine.mean
        self.columns = named_columns(dim, names)
        self.warnings = (
            factor.warnings if mean is None else spread_warnings(factor, self.mean, self.columns)
        )
        self.sampler: Sampler
        chosen, normals = _standard_normals(method, supply)
        self.method, self.exact = chosen.name, chosen.exact
        if self.method == "rejection":
            self.sampler = _rejection(dim)
            self.block_rows = rows_per_block(self.sampler.cost)
        else:
            self.sampler = normals
            self.block_rows = rows_for_matmul(dim)
        self.by_row = self.sampler.by_row
        self.width = dim if supply is Supply.POINTS else None

    def normals(self, source: Source, n: int) -> Floats:
        count = n if self.method == "rejection" else n * self.dim
        return checked_finite(self.sampler.draw(source, count), source).reshape(n, self.dim)

    def vectors(self, source: Source, n: int) -> Array:
        return self.affine(self.normals(source, n))

    def facts(self) -> dict[str, str]:
        method = self.method if self.exact else f"{self.method} (approximate)"
        facts = {"law": f"mvn in {self.dim} dimensions", "method": method}
        if self.method == "rejection":
            cost = f"{ENVELOPE_BOUND:.4f}^{self.dim} = {ENVELOPE_BOUND**self.dim:.5g}"
            facts["expected trials per row"] = cost
        return facts | self.sampler.notes | self.factor.facts()

    def theory(self) -> list[Theory]:
        return [
            Theory(Normal(mean, math.sqrt(var)) if var else None, float(mean), float(var))
            for mean, var in zip(self.mean, self.factor.sigma.diagonal(), strict=True)
        ]

    def correlations(self) -> Array | None:
        return correlations_of(self.factor.sigma)


@lru_cache(16)
def _standard_normals(method: str, supply: Supply) -> tuple[Method, Sampler]:
    return Normal().method(method, supply), Normal().sampler(supply, method)


def _rejection(dim: int) -> Trials:
    if dim > MAX_REJECTION_DIM:
        digits = dim * math.log10(ENVELOPE_BOUND)
        raise UsageError(
            f"--method rejection takes {ENVELOPE_BOUND:.4f}^{dim}, or about "
            f"{10 ** (digits % 1):.1f}e{int(digits)} trials for each row, so it is limited to "
            f"{MAX_REJECTION_DIM} dimensions; use --method auto"
        )
    return Trials(_trial, 2 * dim + 1, ENVELOPE_BOUND**-dim)


def _trial(u: Floats) -> tuple[Array, Array]:
    """d uniforms for exponentials, one that judges them together, and d for their signs."""
    dim = u.shape[1] // 2
    sizes = -np.log1p(-u[:, :dim])
    gaps = sizes - 1
    accepted = u[:, dim] < np.exp(np.einsum("ij,ij->i", gaps, gaps) / -2)
    return np.copysign(sizes, u[:, dim + 1 :] - 0.5), accepted
