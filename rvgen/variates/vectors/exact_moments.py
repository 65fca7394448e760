"""A normal sample whose own mean and covariance are the given ones.

A first pass measures the standard normals. The second makes the same normals again, and its map
takes out their mean and covariance before it puts in the given ones.
"""

from collections.abc import Iterable
from copy import copy

import numpy as np

from rvgen.core.blocks import Array, Block, Floats
from rvgen.core.errors import UsageError
from rvgen.core.source import Source
from rvgen.variates.vectors.base import VectorModel
from rvgen.variates.vectors.mvn import Affine, Mvn

# A direction in which the normals vary less than this, relative to the widest, holds only rounding.
FLAT = 1e-12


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


def with_exact_moments(model: Mvn, rows: int | None, normals: Iterable[Block]) -> Mvn:
    """The model for a sample of `rows` rows, given the same rows of `UnderlyingNormals`."""
    rank = model.factor.rank
    if rows is None:
        raise UsageError("--exact-moments needs the whole sample: give a finite -n")
    if rows == 0 or rank == 0:
        return model
    if rows <= rank:
        raise UsageError(
            f"--exact-moments needs more rows than the covariance has dimensions ({rank}), "
            f"and -n is {rows}"
        )
    mean, covariance = _moments(normals, model.dim)
    q = model.factor.q
    basis = _row_space(q, rank)
    values, vectors = np.linalg.eigh(basis @ covariance @ basis.T)
    if values[0] <= FLAT * values[-1]:
        raise UsageError(
            f"--exact-moments: these {rows:,} rows lie in fewer than {rank} dimensions; "
            "ask for more rows, or use another engine"
        )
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
