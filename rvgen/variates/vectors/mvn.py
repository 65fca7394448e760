"""The multivariate normal law: mean + Z Q, for a row Z of standard normals and QᵀQ = Σ."""

import math
from collections.abc import Iterable, Iterator
from copy import copy
from functools import lru_cache

import numpy as np

from rvgen.core import Ahead, SerialModel, Source, Streams, Supply, Theory
from rvgen.core.blocks import Array, Block, Column, Floats, rows_per_block
from rvgen.core.errors import UsageError, format_number
from rvgen.variates.laws import Method
from rvgen.variates.laws.families.normal import Normal
from rvgen.variates.methods.sampler import Sampler, Trials
from rvgen.variates.vectors import covariance
from rvgen.variates.vectors.base import VectorModel, checked_finite, named_columns
from rvgen.variates.vectors.covariance import Factor, Names

Mean = Floats | None
METHODS = tuple(Normal.methods())
# The half-normal density is at most this many times that of Exp(1).
ENVELOPE_BOUND = math.sqrt(2 * math.e / math.pi)
MAX_REJECTION_DIM = 30
# NumPy's loops are slow along rows as short as this.
SHORT_ROW = 32
# A direction in which the normals vary less than this, relative to the widest, holds only rounding.
FLAT = 1e-12


class Affine:
    """The map from rows z to mean + z q."""

    def __init__(self, q: Floats, mean: Mean) -> None:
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
        return z * self._q if self._q.ndim == 1 else covariance.stable_matmul(z, self._q)

    def shift(self, x: Floats) -> Floats:
        """Add the mean to `x`, in place. Even a mean of 0 turns a constant column's -0 into 0."""
        if self._shifts or self._q.ndim == 1:
            # Short rows are laid end to end.
            joined = math.gcd(len(x), covariance.PRODUCT_ROWS) if len(self.mean) < SHORT_ROW else 1
            wide = x.reshape(-1, joined * len(self.mean))
            wide += np.tile(self.mean, joined)
            return wide.reshape(x.shape)
        return x

    def __call__(self, z: Floats) -> Floats:
        return self.shift(self.turn(z))


def spread_warnings(factor: Factor, mean: Floats, columns: tuple[Column, ...]) -> tuple[str, ...]:
    """The factor's warnings, and one if a column's sd is too small to show beside its mean."""
    if not np.count_nonzero(mean):
        return factor.warnings
    sd = np.sqrt(factor.sigma.diagonal())
    return factor.warnings + tuple(
        f"{columns[i].name} has the sd {sd[i]:.3g}, and float64 moves in steps of "
        f"{math.ulp(mean[i]):.3g} near its mean {format_number(mean[i])}, so its values are coarse"
        for i in np.flatnonzero((sd > 0) & (sd < np.abs(mean) * 2.0**-46))[:1]
    )


class Mvn(VectorModel):
    """`method` is how the standard normals are made."""

    def __init__(
        self, factor: Factor, mean: Mean, supply: Supply, method: str = "auto", names: Names = None
    ) -> None:
        self.factor = factor
        self.dim = dim = factor.dim
        self.affine = Affine(factor.q, mean)
        self.mean = self.affine.mean
        self.columns = named_columns(dim, names)
        self.warnings = spread_warnings(factor, self.mean, self.columns)
        chosen, self.sampler = _standard_normals(method, supply)
        self.method, self.exact = chosen.name, chosen.exact
        if self.method == "rejection":
            self.sampler = _rejection(dim)
            self.block_rows = rows_per_block(self.sampler.cost)
        else:
            self.block_rows = covariance.rows_for_matmul(dim)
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
        pairs = zip(self.mean.tolist(), self.factor.sigma.diagonal().tolist(), strict=True)
        return [Theory(Normal(mu, math.sqrt(var)) if var else None, mu, var) for mu, var in pairs]

    def correlations(self) -> Array | None:
        return covariance.correlations_of(self.factor.sigma)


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


class UnderlyingNormals(VectorModel):
    """The standard normals from which a model makes its rows."""

    def __init__(self, model: Mvn) -> None:
        self.model = model
        self.columns, self.block_rows, self.width = model.columns, model.block_rows, model.width

    def vectors(self, source: Source, n: int) -> Array:
        return self.model.normals(source, n)


def _moments(blocks: Iterable[Block], dim: int) -> tuple[Floats, Floats]:
    """The mean and the covariance, with divisor n - 1. Sums are taken about the first mean."""
    rows, origin, total, products = 0, np.zeros(dim), np.zeros(dim), np.zeros((dim, dim))
    for block in blocks:
        assert block.matrix is not None
        if not rows:
            origin = block.matrix.mean(axis=0)
        z = block.matrix - origin
        rows += len(z)
        total += np.ones(len(z)) @ z
        products += z.T @ z
    return origin + total / rows, (products - np.outer(total, total / rows)) / (rows - 1)


def exact_model(model: Mvn, rows: int | None, normals: Iterable[Block]) -> Mvn:
    """The model for a sample of `rows` rows, given the same rows of `UnderlyingNormals`.

    Its map takes out the mean and covariance of those normals before it puts in the given ones.
    """
    rank = model.factor.rank
    if rows is None:
        raise UsageError("--exact-moments needs the whole sample: give a finite -n")
    if rows == 0 or rank == 0:
        return model
    if rows <= rank:
        rule = f"--exact-moments needs more rows than the covariance has dimensions ({rank})"
        raise UsageError(f"{rule}, and -n is {rows}")
    mean, measured = _moments(normals, model.dim)
    q = model.factor.q
    basis = _row_space(q, rank)
    values, vectors = np.linalg.eigh(basis @ measured @ basis.T)
    if values[0] <= FLAT * values[-1]:
        problem = f"--exact-moments: these {rows:,} rows lie in fewer than {rank} dimensions"
        raise UsageError(f"{problem}; ask for more rows, or use another engine")
    whitened = basis.T @ ((vectors / np.sqrt(values)) @ vectors.T) @ basis @ q
    exact = copy(model)
    exact.affine = Affine(whitened, model.mean - mean @ whitened)
    return exact


def _row_space(q: Floats, rank: int) -> Floats:
    """Orthonormal rows that span the normals which `q` does not ignore."""
    if rank == len(q):
        return np.eye(rank)
    sd = np.linalg.norm(q, axis=0)
    return np.linalg.svd(q / np.where(sd > 0, sd, 1.0))[0][:, :rank].T


class FactorRows(SerialModel):
    """A factor as a model, so that it can be written in any format."""

    finite = True

    def __init__(self, factor: Factor, names: Names = None, eigen: bool = False) -> None:
        """With `eigen`, the rows are the eigenvalues and eigenvectors of the factored matrix."""
        self.factor, self.length, self.warnings = factor, factor.dim, factor.warnings
        self.columns = named_columns(factor.dim, names)
        self.rows = _eigen_rows(factor) if eigen else factor.q
        if eigen:
            name = "eigenvalue_" if "eigenvalue" in (names or ()) else "eigenvalue"
            self.columns = (Column(name), *self.columns)
        self.row_shape = (len(self.columns),)

    def run(self, streams: Streams, ahead: Ahead) -> Iterator[Block]:
        step = rows_per_block(self.factor.dim)
        for start in range(0, self.factor.dim, step):
            # Adding 0 turns -0 into 0.
            yield Block(self.rows[start : start + step] + 0.0)

    def facts(self) -> dict[str, str]:
        return self.factor.facts()


def _eigen_rows(factor: Factor) -> Floats:
    """Each eigenvalue, greatest first, and its unit vector, whose largest entry is positive."""
    values, vectors = np.linalg.eigh(factor.sigma)
    values, vectors = np.maximum(values[::-1], 0), vectors.T[::-1]
    values[factor.rank :] = 0
    sizes = np.abs(vectors)
    leading = (sizes > 0.999 * sizes.max(axis=1, keepdims=True)).argmax(axis=1)
    signs = np.sign(vectors[np.arange(factor.dim), leading])
    return np.column_stack([values, vectors * signs[:, np.newaxis]])
