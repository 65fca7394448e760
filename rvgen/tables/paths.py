"""A table of many paths, each of which starts its lags and sums afresh.

A path's values must not depend on how many paths or steps are asked for. So what does not depend on
the position is drawn in fixed tiles of paths by steps, and all else follows from that. A tile is as
wide as all the steps before it, up to a whole block, so that little is drawn in vain.
"""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from rvgen.core.blocks import Block, Kind
from rvgen.core.model import Ahead, SerialModel
from rvgen.core.source import Streams
from rvgen.language.terms.base import ColumnId, Values
from rvgen.tables.definition import PATH
from rvgen.tables.evaluator import Evaluator
from rvgen.tables.model import BLOCK_ROWS, TableModel
from rvgen.tables.plan import Plan
from rvgen.tables.scans import BlockRows, Family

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
            states: dict[ColumnId, Any] = {}
            for start in range(0, self.steps, BLOCK_ROWS):
                yield self._block(streams, path, start, states)

    def _block(
        self,
        streams: Streams,
        index: int,
        start: int = 0,
        states: dict[ColumnId, Any] | None = None,
    ) -> Block:
        """A block of steps, from `start` on, of one group of paths."""
        paths = range(first := index * self.group, min(first + self.group, self.paths))
        steps = range(start, min(start + BLOCK_ROWS, self.steps))
        if not paths:  # a thread has worked ahead
            return Block(np.empty(0))
        parents = np.arange(paths.start, paths.stop).repeat(len(steps))
        positions = np.tile(np.arange(steps.start + 1, steps.stop + 1), len(paths))
        family = Family(parents, positions, np.broadcast_to(self.steps, paths.stop))
        rows = BlockRows((index,), len(parents), first * self.steps + start, family)
        evaluator = Evaluator(self.plan, streams, rows)
        evaluator.made |= self._drawn(streams, paths, steps)
        evaluator.states = {} if states is None else states
        evaluator.make([name for name in self.plan.order if name in self.plan.positional])
        block = evaluator.shown()
        return block[positions > self.skip] if self.skip > start else block

    def _drawn(self, streams: Streams, paths: range, steps: range) -> dict[ColumnId, Values]:
        strips: dict[ColumnId, list[list[Values]]] = {name: [] for name in self.tiled}
        start = steps.start
        while start < steps.stop:
            width = min(max(start, FIRST_WIDTH), BLOCK_ROWS)
            height = BLOCK_ROWS // width
            for tiles in strips.values():
                tiles.append([])
            for top in range(paths.start - paths.start % height, paths.stop, height):
                tile = Evaluator(
                    self.plan, streams, BlockRows((start, top // height), BLOCK_ROWS, 0)
                )
                wanted = (
                    slice(max(paths.start - top, 0), paths.stop - top),
                    slice(steps.stop - start),
                )
                for name, tiles in strips.items():
                    data, missing = tile.column(name)
                    mask = None if missing is None else missing.reshape(-1, width)[wanted]
                    tiles[-1].append(Values(data.reshape(-1, width)[wanted], mask))
            start += width
        return {name: _laid(tiles) for name, tiles in strips.items()}


def _laid(strips: list[list[Values]]) -> Values:
    """Tiles side by side, as rows in the order of their paths."""
    data = np.hstack([np.vstack([tile.data for tile in strip]) for strip in strips])
    if all(tile.missing is None for strip in strips for tile in strip):
        return Values(data.ravel())
    masks = [np.vstack([tile.empty for tile in strip]) for strip in strips]
    return Values(data.ravel(), np.hstack(masks).ravel())
