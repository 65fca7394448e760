"""A factor as a model, so that it can be written in any format."""

from collections.abc import Iterator

import numpy as np

from rvgen.core.blocks import Block, Column, Floats, rows_per_block
from rvgen.core.model import Ahead, SerialModel
from rvgen.core.source import Streams
from rvgen.variates.vectors.base import named_columns
from rvgen.variates.vectors.covariance import Names
from rvgen.variates.vectors.factors import Factor


class FactorRows(SerialModel):
    finite = True

    def __init__(self, factor: Factor, names: Names = None, eigen: bool = False) -> None:
        """With `eigen`, the rows are the eigenvalues and eigenvectors of the factored matrix."""
        self.factor = factor
        self.length = factor.dim
        self.columns = named_columns(factor.dim, names)
        self.rows = _eigen_rows(factor) if eigen else factor.q
        if eigen:
            name = "eigenvalue_" if "eigenvalue" in (names or ()) else "eigenvalue"
            self.columns = (Column(name), *self.columns)
        self.row_shape = (len(self.columns),)
        self.warnings = factor.warnings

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
