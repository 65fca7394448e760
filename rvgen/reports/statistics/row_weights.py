"""The column of `--weight`, which says how much each row counts."""

import numpy as np

from rvgen.core.blocks import Block, Column
from rvgen.core.errors import UsageError, format_number
from rvgen.reports.charts.round_numbers import EXACT_INTEGERS


class Weights:
    def __init__(self, column: Column, position: int) -> None:
        if not column.kind.numeric:
            raise UsageError(f"--weight needs numbers, and column {column.name} holds none")
        self.name, self.position = column.name, position
        self.dtype: type = np.int64  # until a fraction comes
        self._rows, self._total = 0, 0.0

    def checked(self, block: Block) -> Block:
        """The rows that count at all, with their weights in `dtype`."""
        columns = block.columns
        weights = np.where(block.missing.get(self.position, False), np.nan, columns[self.position])
        if len(wrong := np.flatnonzero(~(np.isfinite(weights) & (weights >= 0)))):
            value = float(weights[wrong[0]])
            raise UsageError(
                f"--weight needs numbers from 0 up, but column {self.name} has "
                f"{'no value' if value != value else format_number(value)} "
                f"in data row {self._rows + wrong[0] + 1:,}"
            )
        self._rows, self._total = self._rows + len(block), self._total + weights.sum()
        if self._total >= EXACT_INTEGERS:
            raise UsageError(f"--weight: column {self.name} adds up to 2^53 or more; scale it down")
        self.dtype = self.dtype if np.array_equal(np.rint(weights), weights) else float
        columns[self.position] = weights.astype(self.dtype)
        return Block(columns, block.missing)[weights > 0]
