"""A table of many paths, each of which starts its lags and sums afresh.

A path's values must not depend on how many paths or steps are asked for. So what does not depend on
the position is drawn in fixed tiles of paths by steps, and all else follows from that. A tile is as
wide as all the steps before it, up to a whole block, so that little is drawn in vain.
"""

from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import islice

import numpy as np

from rvgen.core import Ahead, Array, Block, Kind, SerialModel, Streams
from rvgen.language import ColumnId, Values
from rvgen.tables import PATH, BlockRows, Family, Plan
from rvgen.tables.evaluator import Evaluator, States
from rvgen.tables.model import BLOCK_ROWS, TableModel

FIRST_WIDTH = 16  # seeded values rest on it
# The paths that go through their steps together have about this many cells in all.
GROUP_CELLS = 1 << 23


class PathsTable(TableModel, SerialModel):
    """Steps `skip` + 1 to `steps` of each path, one path after another."""

    finite = True

    def __init__(self, plan: Plan, paths: int, steps: int, skip: int) -> None:
        super().__init__(plan, paths * steps, ())
        self.paths, self.steps, self.skip = paths, steps, skip
        self.length, self.counters = paths * (steps - skip), (PATH,)
        read = {each for name in plan.positional for each in plan.terms[name].inputs}
        self.tiled = sorted((read | {*plan.written.values()}) - plan.positional)
        cells = sum(8 if term.kind is Kind.TEXT else 1 for term in plan.terms.values())
        fitting = GROUP_CELLS // cells // max(steps, 1) if steps <= BLOCK_ROWS else 1
        self.group = 1 << max(fitting.bit_length() - 1, 0)

    def run(self, streams: Streams, ahead: Ahead) -> Iterator[Block]:
        if self.steps <= BLOCK_ROWS:
            yield from islice(ahead(partial(self._block, streams)), -(-self.paths // self.group))
            return
        for path in range(self.paths):
            states: States = {}
            for start in range(0, self.steps, BLOCK_ROWS):
                yield self._block(streams, path, start, states)

    def _block(
        self, streams: Streams, index: int, start: int = 0, states: States | None = None
    ) -> Block:
        """A block of steps, from `start` on, of one group of paths."""
        paths = range(first := index * self.group, min(first + self.group, self.paths))
        steps = range(start, min(start + BLOCK_ROWS, self.steps))
        if not paths:  # a thread has worked ahead
            return Block(np.empty(0))
        family = _family(len(paths), steps, self.steps)
        rows = BlockRows((index,), len(family.parents), first * self.steps + start, family)
        evaluator = Evaluator(self.plan, streams, rows)
        evaluator.made |= self._drawn(streams, paths, steps)
        evaluator.states = {} if states is None else states
        evaluator.make([name for name in self.plan.order if name in self.plan.positional])
        block = evaluator.shown()
        return block[family.positions > self.skip] if self.skip > start else block

    def _drawn(self, streams: Streams, paths: range, steps: range) -> dict[ColumnId, Values]:
        made: dict[ColumnId, list[Array]] = {}
        shape, start = (len(paths), len(steps)), steps.start
        while start < steps.stop:
            width = min(max(start, FIRST_WIDTH), BLOCK_ROWS)
            height = BLOCK_ROWS // width
            for top in range(paths.start - paths.start % height, paths.stop, height):
                rows = BlockRows((start, top // height), BLOCK_ROWS, 0)
                tile, above = Evaluator(self.plan, streams, rows), paths.start - top
                wanted = np.s_[max(above, 0) : paths.stop - top, : steps.stop - start]
                left = start - steps.start
                place = np.s_[max(-above, 0) : height - above, left : left + width]
                for name in self.tiled:
                    data, missing = tile.column(name)
                    if name not in made:
                        made[name] = [np.empty(shape, data.dtype), np.zeros(shape, bool)]
                    whole = made[name]
                    if data.itemsize > whole[0].itemsize:  # text may be longer in a later tile
                        whole[0] = whole[0].astype(data.dtype)
                    whole[0][place] = data.reshape(-1, width)[wanted]
                    if missing is not None:
                        whole[1][place] = missing.reshape(-1, width)[wanted]
            start += width
        masks = {name: mask.ravel() for name, (_, mask) in made.items() if mask.any()}
        return {name: Values(data.ravel(), masks.get(name)) for name, (data, _) in made.items()}


@lru_cache(maxsize=1)
def _family(paths: int, steps: range, length: int) -> Family:
    positions = np.tile(np.arange(steps.start + 1, steps.stop + 1), paths)
    return Family(np.arange(paths).repeat(len(steps)), positions, np.full(paths, length))
