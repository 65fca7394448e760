"""Rows in batches of a fixed size, so that no report depends on how its input was cut up."""

import copy
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from rvgen.core import Block, Floats

MOST_ROWS = 1 << 20
LEAST_ROWS = 1 << 12
BATCH_VALUES = 1 << 22
Take = Callable[[Floats, bool], None]


class Batches:
    """Gives `take(matrix, last)` some columns as floats, a row for each, with NaN where missing."""

    def __init__(self, positions: Sequence[int], take: Take, shrink: int = 1) -> None:
        """Batches are `shrink` times shorter than usual, for when many share the memory."""
        self.positions, self.take = list(positions), take
        rows = min(MOST_ROWS, BATCH_VALUES // max(1, len(positions))) // shrink
        rows = max(rows, min(LEAST_ROWS, MOST_ROWS))
        self._held = np.empty((len(positions), rows))
        self._filled = 0

    def __deepcopy__(self, memo: dict[int, Any]) -> "Batches":
        """A copy that is only to be closed, so it needs no room for more rows."""
        twin = copy.copy(self)
        twin.take, twin._held = copy.deepcopy(self.take, memo), self._held[:, : self._filled].copy()
        return twin

    def add(self, block: Block) -> None:
        room = self._held.shape[1]
        while self.positions and len(block):
            if self._filled == room:
                self._flush(last=False)
            part, block = block[: room - self._filled], block[room - self._filled :]
            target = self._held[:, self._filled : self._filled + len(part)]
            if part.matrix is not None and len(self.positions) > 1:
                target[:] = part.matrix[:, self.positions].T
            else:
                columns = part.columns
                for row, position in zip(target, self.positions, strict=True):
                    row[:] = columns[position]
            for row, position in enumerate(self.positions if part.missing else ()):
                if position in part.missing:
                    target[row, part.missing[position]] = np.nan
            self._filled += len(part)

    def close(self) -> None:
        if self._filled:
            self._flush(last=True)

    def _flush(self, last: bool) -> None:
        filled, self._filled = self._filled, 0
        self.take(self._held[:, :filled], last)
