"""The rows of a process with a count for each that stands for how long it lasts."""

import math

import numpy as np

from rvgen.core.blocks import Array, Block, Floats
from rvgen.core.errors import UsageError
from rvgen.variates.processes.paths.stays import Stays

# A row of the usual length counts at least this often, so that shares have their digits.
TICKS = 1000


class TimeWeights:
    """Gives blocks with one more column: the ticks of `unit` for which each row lasts."""

    def __init__(self, stays: Stays, numbered: bool) -> None:
        self.stays, self.numbered = stays, numbered
        self.unit = 0.0
        self._spare = 0.5  # of a tick, carried on so that rounding does not add up

    def update(self, block: Block) -> Block:
        path = [] if self.numbered else [np.zeros(len(block), np.int64)]
        return self._weighed(*self.stays.ended([*path, *block.columns]))

    def finish(self) -> Block | None:
        last = self.stays.last()
        return last and self._weighed(*last)

    def _weighed(self, rows: list[Array], lengths: Floats) -> Block:
        if not self.unit and lengths.any():
            self.unit = 10.0 ** math.floor(math.log10(lengths.mean() / TICKS))
        clock = np.cumsum(np.append(self._spare, lengths / (self.unit or 1)))
        if clock[-1] > 2**53:
            raise UsageError("the stays differ too much in length to chart; give --until")
        ticks, self._spare = np.diff(clock.astype(np.int64)), clock[-1] % 1
        shown = rows if self.numbered else rows[1:]
        return Block([column[ticks > 0] for column in (*shown, ticks)])
