"""Inversion of a probability vector: by a guide table, or by a sequential search."""

from typing import Any

import numpy as np

from rvgen.core import Array, Floats, Source, highest_uniform, kernel
from rvgen.variates.methods.sampler import Sampler

CELLS_PER_VALUE = 64
MAX_CELLS = 1 << 20
# The comparisons made in one pass over the uniforms that are still unplaced.
PASS_COMPARISONS = 1 << 16


def cumulative(weights: Any) -> tuple[Floats, Floats]:
    """P(position <= i) and P(position > i), each summed from its own end."""
    scaled = np.asarray(weights, dtype=np.float64) / np.max(weights)
    below = np.cumsum(scaled)
    above = np.append(np.cumsum(scaled[:0:-1])[::-1], 0.0)
    total = below + above
    return np.where(below > above, 1 - above / total, below / total), above / total


def inversion_steps(weights: Any) -> Floats:
    """For each position, the greatest u that is sent to it or to one before it."""
    cdf, sf = cumulative(weights)
    return np.asarray(np.maximum.accumulate(np.where(cdf > 0, highest_uniform(cdf, sf), -1.0)))


class GuideTable:
    """Sends u to the first position, from 0, whose cumulative weight reaches it.

    Weights need not sum to 1, and a position without weight never comes up. The table is that
    of Chen and Asau (1974).
    """

    def __init__(self, weights: Any) -> None:
        self.steps = inversion_steps(weights)
        self.cells = min(MAX_CELLS, 1 << (CELLS_PER_VALUE * len(self.steps)).bit_length())
        self.cells = max(self.cells, 1 << 12)
        # The cell of each step; counting them gives every cell's first position in linear time.
        homes = np.floor(np.maximum(self.steps * self.cells, -1)).astype(np.intp) + 1
        counts = np.bincount(homes, minlength=self.cells + 2)
        first = np.cumsum(counts[:-1])
        # A cell with a step inside holds the complement of its first position, which is negative.
        self.guide = np.where(counts[1:] > 0, ~first, first)

    def __call__(self, u: Floats) -> Array:
        """The positions for a vector of uniforms in [0, 1], as int64."""
        cells, u = np.empty(len(u), dtype=np.intp), np.ascontiguousarray(u, float)
        if kernel.ran("guide_positions", cells, u, self.guide, self.steps):
            return cells
        np.multiply(u, self.cells, out=cells, casting="unsafe")
        positions: Array = self.guide.take(cells, mode="clip", out=cells)
        if len(unsure := np.flatnonzero(positions < 0)):
            positions[unsure] = self._search(u[unsure], ~positions[unsure])
        return positions

    def _search(self, u: Floats, positions: Array) -> Array:
        positions += self.steps[positions] < u
        further = np.flatnonzero(self.steps[positions] < u)
        positions[further] = np.searchsorted(self.steps, u[further])
        return positions


class SequentialSearch(Sampler):
    """Compares u with the running sum of the weights, in order. The last needs no comparison."""

    width = 1

    def __init__(self, values: Array, weights: Any) -> None:
        self.values = values
        self.steps = inversion_steps(weights)[:-1]
        needed = np.minimum(np.arange(1, len(values) + 1), len(self.steps))
        expected = float(np.average(needed, weights=weights / np.max(weights)))
        self.cost = max(1.0, expected / 16)
        self.notes = {"expected comparisons": f"{expected:.5g}"}

    def draw(self, source: Source, n: int) -> Array:
        u = source.uniform(n)
        positions = np.zeros(n, dtype=np.intp)
        rows, passed = np.arange(n), 0
        while len(rows) and passed < len(self.steps):
            steps = self.steps[passed : passed + max(4, PASS_COMPARISONS // len(rows))]
            beyond = u > steps[:, np.newaxis]
            positions[rows] += beyond.sum(axis=0)
            rows, u, passed = rows[beyond[-1]], u[beyond[-1]], passed + len(steps)
        source.log.count(searches=n, comparisons=np.minimum(positions + 1, len(self.steps)).sum())
        return self.values.take(positions)
