"""Vectors that divide a whole among categories: Dirichlet shares and multinomial counts."""

import math
from typing import NamedTuple

import numpy as np

from rvgen.core import Array, Floats, Kind, Source, Theory, rows_per_block
from rvgen.core.errors import RunError, UsageError, format_number, percent
from rvgen.variates.laws import find_law
from rvgen.variates.laws.families.counts import Binomial
from rvgen.variates.vectors import base
from rvgen.variates.vectors.covariance import Names, correlations_of

MAX_ALPHA = 1e300


class Dirichlet(base.VectorModel):
    """Gamma variates with the shapes alpha, divided by their sum."""

    def __init__(self, alpha: Floats, names: Names = None) -> None:
        dim = alpha.shape[-1]  # `alpha` may have a row for each vector
        if len(bad := np.flatnonzero(~((alpha > 0) & (alpha <= MAX_ALPHA)))):
            problem = f"--alpha must hold numbers above 0 and up to {MAX_ALPHA:g}"
            given = f"{format_number(alpha.flat[bad[0]])} (number {bad[0] % dim + 1} in the list)"
            raise UsageError(f"{problem}, not {given}")
        self.alpha = alpha
        self.columns = base.named_columns(dim, names)
        self.gammas = base.gammas_for(alpha)
        self.width = self.gammas.width
        self.block_rows = rows_per_block(dim)
        # Below shape 1, a gamma variate may take two requests.
        self.by_row = bool(np.all(alpha >= 1))
        # The first term of the beta cdf at the least float, for a small shape.
        lost = 0.0
        if alpha.ndim == 1:
            lost = np.mean(np.exp(alpha * base.LOG_TINY) * (1 - alpha / alpha.sum()))
        if lost > base.NOTICEABLE:
            problem = f"about {percent(lost)} of the shares are too small for float64"
            self.warnings = (f"{problem}, and are written as 0",)
        if dim == 1:
            self.warnings = ("one --alpha makes one share, which is always 1; --dim D repeats it",)

    def vectors(self, source: Source, n: int) -> Array:
        x = self.gammas.draw(source, n)
        if isinstance(self.gammas, base.LogGammas):
            x -= x.max(axis=1, keepdims=True)
            x /= self.gammas.unit
            np.exp(x, out=x)
        totals = np.einsum("ij->i", x)
        if not totals.all():
            raise RunError("every uniform of a row is 0, which gives no shares; try another engine")
        x /= totals[:, np.newaxis]
        return x

    def facts(self) -> dict[str, str]:
        return {"law": f"dirichlet with {len(self.alpha)} shares", "method": "gamma"}

    def theory(self) -> list[Theory]:
        if len(self.alpha) == 1:
            return [Theory(None, 1.0, 0.0)]
        # Subtracting from the total would lose the small shapes beside the greatest.
        rests = math.fsum(self.alpha) - self.alpha
        greatest = int(np.argmax(self.alpha))
        rests[greatest] = np.delete(self.alpha, greatest).sum()
        return [beta.theory() for beta in map(find_law("beta"), self.alpha, rests)]

    def correlations(self) -> Array | None:
        return share_correlations(self.alpha / self.alpha.sum())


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


class Multinomial(base.VectorModel):
    """By binomial splits down a balanced tree of the categories.

    Each level of the tree is one vectorised draw, and no probability is found by subtraction.
    """

    def __init__(self, trials: int | Array, shares: Floats, names: Names = None) -> None:
        """`trials` and `shares` may have a row for each vector."""
        self.trials, self.shares, dim = trials, shares, shares.shape[-1]
        self.columns = base.named_columns(dim, names, Kind.INT)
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


def share_correlations(shares: Floats) -> Floats | None:
    """The correlations of a multinomial or Dirichlet vector with these mean shares."""
    if len(shares) > base.MAX_CORRELATED:
        return None
    return correlations_of(np.diag(shares) - np.outer(shares, shares))
