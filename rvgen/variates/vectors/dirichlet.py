"""The Dirichlet law: gamma variates with the shapes alpha, divided by their sum."""

import math

import numpy as np

from rvgen.core.blocks import Array, Floats, rows_per_block
from rvgen.core.errors import RunError, UsageError, format_number, percent
from rvgen.core.source import Source
from rvgen.core.theory import Theory
from rvgen.variates.vectors.base import (
    LOG_TINY,
    NOTICEABLE,
    LogGammas,
    VectorModel,
    gammas_for,
    named_columns,
    share_correlations,
)
from rvgen.variates.vectors.covariance import Names

MAX_ALPHA = 1e300


class Dirichlet(VectorModel):
    def __init__(self, alpha: Floats, names: Names = None) -> None:
        dim = alpha.shape[-1]  # `alpha` may have a row for each vector
        if len(bad := np.flatnonzero(~((alpha > 0) & (alpha <= MAX_ALPHA)))):
            raise UsageError(
                f"--alpha must hold numbers above 0 and up to {MAX_ALPHA:g}, "
                f"not {format_number(alpha.flat[bad[0]])} (number {bad[0] % dim + 1} in the list)"
            )
        self.alpha = alpha
        self.columns = named_columns(dim, names)
        self.gammas = gammas_for(alpha)
        self.width = self.gammas.width
        self.block_rows = rows_per_block(dim)
        # Below shape 1, a gamma variate may take two requests.
        self.by_row = bool(np.all(alpha >= 1))
        # The first term of the beta cdf at the least float, for a small shape.
        lost = (
            np.mean(np.exp(alpha * LOG_TINY) * (1 - alpha / alpha.sum())) if alpha.ndim == 1 else 0
        )
        if lost > NOTICEABLE:
            self.warnings = (
                f"about {percent(lost)} of the shares are too small for float64, "
                "and are written as 0",
            )
        if dim == 1:
            self.warnings = ("one --alpha makes one share, which is always 1; --dim D repeats it",)

    def vectors(self, source: Source, n: int) -> Array:
        x = self.gammas.draw(source, n)
        if isinstance(self.gammas, LogGammas):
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
        from rvgen.variates.laws.families.beta import Beta

        if len(self.alpha) == 1:
            return [Theory(None, 1.0, 0.0)]
        # Subtracting from the total would lose the small shapes beside the greatest.
        rests = math.fsum(self.alpha) - self.alpha
        greatest = int(np.argmax(self.alpha))
        rests[greatest] = np.delete(self.alpha, greatest).sum()
        return [Beta(a, rest).theory() for a, rest in zip(self.alpha, rests, strict=True)]

    def correlations(self) -> Array | None:
        return share_correlations(self.alpha / self.alpha.sum())
