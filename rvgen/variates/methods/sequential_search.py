"""Inversion of a probability vector by trying one position after another."""

from typing import Any

import numpy as np

from rvgen.core.blocks import Array
from rvgen.core.source import Source
from rvgen.variates.methods.guide import inversion_steps
from rvgen.variates.methods.sampler import Sampler

# The comparisons made in one pass over the uniforms that are still unplaced.
PASS_COMPARISONS = 1 << 16


class SequentialSearch(Sampler):
    """Compares u with the running sum of the weights, in order. The last needs no comparison."""

    width = 1

    def __init__(self, values: Array, weights: Any) -> None:
        self.values = values
        self.steps = inversion_steps(weights)[:-1]
        needed = np.minimum(np.arange(1, len(values) + 1), len(self.steps))
        self.expected = float(np.average(needed, weights=weights / np.max(weights)))
        self.cost = max(1.0, self.expected / 16)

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

    def facts(self) -> dict[str, str]:
        return {"expected comparisons": f"{self.expected:.5g}"}
