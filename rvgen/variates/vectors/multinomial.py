"""The multinomial law, by binomial splits down a balanced tree of the categories.

Each level of the tree is one vectorised draw, and no probability is found by subtraction.
"""

from typing import NamedTuple

import numpy as np

from rvgen.core.blocks import Array, Floats, Kind, rows_per_block
from rvgen.core.source import Source
from rvgen.core.theory import Theory
from rvgen.variates.laws.families.trials import Binomial
from rvgen.variates.vectors.base import VectorModel, named_columns, share_correlations
from rvgen.variates.vectors.covariance import Names


class _Pairing(NamedTuple):
    """Neighbours in pairs. The rarer of each is drawn, since a p near 1 has lost its digits."""

    rarer: Floats
    first_is_rarer: Array
    size: int


def _levels(shares: Floats) -> list[_Pairing]:
    levels = []
    while (size := shares.shape[-1]) > 1:
        paired = size // 2 * 2
        first, second = shares[..., :paired:2], shares[..., 1:paired:2]
        both = first + second
        rarer = np.minimum(first, second) / np.where(both > 0, both, 1)
        levels.append(_Pairing(rarer, first <= second, size))
        shares = np.append(both, shares[..., paired:], axis=-1)
    return levels[::-1]


class Multinomial(VectorModel):
    def __init__(self, trials: int | Array, shares: Floats, names: Names = None) -> None:
        """`trials` and `shares` may have a row for each vector."""
        self.trials, self.shares, dim = trials, shares, shares.shape[-1]
        self.columns = named_columns(dim, names, Kind.INT)
        self.possible = np.flatnonzero(shares) if shares.ndim == 1 else np.arange(dim)
        self.levels = _levels(shares[..., self.possible])
        self.width = len(self.possible) - 1 if self.levels else None
        self.block_rows = rows_per_block(dim)

    def vectors(self, source: Source, n: int) -> Array:
        counts = np.full(n, self.trials, dtype=np.int64)[:, np.newaxis]
        for level in self.levels:
            pairs = level.size // 2
            both = counts[:, :pairs]
            if level.size == 2:
                law = Binomial(self.trials, level.rarer.T[0])
            else:
                law = Binomial(both.reshape(-1), np.full(both.shape, level.rarer).ravel())
            drawn = law.sampler(source.supply).draw(source, n * pairs).reshape(n, pairs)
            first = np.where(level.first_is_rarer, drawn, both - drawn)
            split = np.empty((n, level.size), dtype=np.int64)
            split[:, : 2 * pairs : 2] = first
            split[:, 1 : 2 * pairs : 2] = both - first
            split[:, 2 * pairs :] = counts[:, pairs:]
            counts = split
        if len(self.possible) == len(self.columns):
            return counts
        rows = np.zeros((n, len(self.shares)), dtype=np.int64)
        rows[:, self.possible] = counts
        return rows

    def facts(self) -> dict[str, str]:
        law = f"multinomial with {self.trials:,} trials in {len(self.shares)} categories"
        return {"law": law, "method": "binomial"}

    def theory(self) -> list[Theory]:
        return [Binomial(self.trials, p).theory() for p in self.shares]

    def correlations(self) -> Array | None:
        return share_correlations(self.shares) if self.trials else None
