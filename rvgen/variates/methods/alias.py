"""Walker's alias method, with the table built as in Vose (1991)."""

from typing import Any

import numpy as np

from rvgen.core import Array, Floats, kernel


class AliasTable:
    """Sends u to a position, from 0: its whole part picks a column, and its fraction a side.

    Weights need not sum to 1, and a position without weight never comes up.
    """

    def __init__(self, weights: Any) -> None:
        scaled = np.asarray(weights, dtype=np.float64) / np.max(weights)
        scaled *= len(scaled) / scaled.sum()
        small = np.flatnonzero(scaled < 1).tolist()
        large = np.flatnonzero(scaled >= 1).tolist()
        heights = scaled.tolist()
        # Columns that rounding leaves unfilled are topped up by the likeliest position.
        alias = [int(scaled.argmax())] * len(heights)
        while small and large:
            short, tall = small.pop(), large[-1]
            alias[short] = tall
            heights[tall] -= 1 - heights[short]
            if heights[tall] < 1:
                small.append(large.pop())
        self.heights = np.array(heights)
        self.sides = np.column_stack([np.arange(len(alias)), alias]).reshape(-1)

    def __call__(self, u: Floats) -> Array:
        """The positions for a vector of uniforms in [0, 1], as int64."""
        positions, u = np.empty(len(u), np.int64), np.ascontiguousarray(u, float)
        if kernel.ran("alias_positions", positions, u, self.heights, self.sides):
            return positions
        scaled = u * len(self.heights)
        columns = np.minimum(scaled.astype(np.intp), len(self.heights) - 1)
        scaled -= columns
        aliased = scaled >= self.heights.take(columns)
        columns *= 2
        columns += aliased
        return self.sides.take(columns)
