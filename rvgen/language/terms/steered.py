"""How a copula reaches a column whose distribution differs from row to row."""

import numpy as np

from rvgen.language.terms.base import DrawMode, Frame, Term, Values
from rvgen.variates.methods.sampler import total_width

# Seeded values rest on this. A draw's rank can follow the level up to sqrt(15 / 17) = 0.94.
CANDIDATES = 16


class Steered(Term):
    """Of several draws of `term` for a row, the one whose rank a uniform `level` picks.

    A draw of a uniformly random rank is just a draw, so each row keeps its exact distribution,
    whether or not that has a known quantile function.
    """

    def __init__(self, term: Term, level: Term) -> None:
        super().__init__(term.place, term.type, term, level)

    def width(self, way: DrawMode) -> int | None:
        return total_width([self.children[0].width(way)] * CANDIDATES)

    def evaluate(self, frame: Frame) -> Values:
        term, level = self.children
        draws = [term.evaluate(frame) for _ in range(CANDIDATES)]
        data, rows = np.stack([each.data for each in draws], axis=1), np.arange(frame.n)
        rank = (level.evaluate(frame).data * CANDIDATES).astype(np.intp)
        if not term.nullable:
            return Values(np.sort(data)[rows, rank])
        none = np.zeros(frame.n, bool)
        missing = np.stack([none if m is None else m for _, m in draws], axis=1)
        chosen = np.argsort(np.where(missing, data.dtype.type(0), data), kind="stable")[rows, rank]
        return Values(data[rows, chosen], missing[rows, chosen])
