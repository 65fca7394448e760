"""`Paths`: the model that runs any process, and lays its paths out as rows.

The plane of paths by steps is cut into tiles, each with a source of its own and always made whole.
Along a path, tiles are 16, 16, 32, 64, ... steps wide, up to a block. Paths go in bundles of 1, 1,
2, 4, ..., and a bundle splits in two whenever its tile would outgrow a block. So no value depends
on how many paths or steps are wanted, few values are wasted, and short paths are made together.

A sequential engine has only one source, so paths take its uniforms one after another.
"""

from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from rvgen.core import Ahead, RunError, Sequential, SerialModel, Streams, UsageError
from rvgen.core.blocks import BLOCK_VALUES, INT64_MAX, Array, Block, Column, Kind
from rvgen.core.theory import Figure, Monitor, Theory
from rvgen.variates.processes.base import FIRST_WIDTH, Fault, Process, State, Watcher
from rvgen.variates.processes.paths.path_statistics import Stays

# Threads draw ahead once a path is this many whole tiles long, and so likely to use their work.
TILES_BEFORE_THREADS = 3
Drawn = tuple[Array, list[Fault]]


class Paths(SerialModel):
    """Rows `skip` + 1 to `skip` + `rows` of each path, one path after another.

    With `paths` None there is one path and no column to number it; with `rows` None, all its rows.
    The first `passed` paths are left out at no cost, which a sequential supply does not allow.
    """

    def __init__(
        self, process: Process, paths: int | None, rows: int | None, skip: int = 0, passed: int = 0
    ) -> None:
        self.process, self.passed = process, passed
        self.numbered = paths is not None
        self.paths = 1 if paths is None else paths
        # Whether every path is seen in full, from its start to the time that was asked for.
        self.whole = rows is None and skip == 0 and process.bounded
        self.skip = min(skip, INT64_MAX)
        ends = [] if rows is None else [skip + rows]
        if process.length is not None:
            ends.append(process.length)
        self.stop = min([*ends, INT64_MAX])
        may_end = process.bounded or process.early_end is not None
        if self.paths > 1 and not (ends or may_end):
            raise UsageError("with --paths, each path must end before the next: give a finite -n")
        # The warning for a path that ends before the rows that were asked for.
        self.shortfall = None if rows is None or process.bounded else process.early_end
        self.finite = bool(ends) or may_end
        if process.length is not None or (ends and not may_end):
            self.length = (self.paths - passed) * max(0, min(ends) - skip)
        numbering = [Column("path", Kind.INT)] if self.numbered else []
        self.columns = (*numbering, *process.columns)
        self.time_column = process.columns[0].name
        self.warnings = process.warnings

    def run(self, streams: Streams, ahead: Ahead) -> Iterator[Block]:
        for columns in _in_block_sizes(_TilePass(self, streams, ahead).rows()):
            yield self.process.block(columns, streams.log)

    def facts(self) -> dict[str, str]:
        return self.process.facts()

    def theory(self) -> list[Theory]:
        return [Theory(), *self.process.theory()] if self.numbered else self.process.theory()

    def stays(self) -> Stays | None:
        if not self.process.holds_state:
            return None
        return Stays(self.process.until if self.whole else None)

    def monitor(self) -> Monitor | None:
        watcher = self.process.watcher(self.paths if self.whole else None)
        return _Monitor(watcher, self.numbered) if watcher else None


class _Monitor(NamedTuple):
    watcher: Watcher
    numbered: bool

    def update(self, block: Block) -> None:
        columns = block.columns
        path = columns.pop(0) if self.numbered else np.ones(len(block), np.int64)
        with np.errstate(all="ignore"):
            self.watcher.observe(path, columns)

    def figures(self) -> list[Figure]:
        with np.errstate(all="ignore"):
            return self.watcher.figures()


def _joined(parts: tuple[Array, ...]) -> Array:
    """The arrays end to end along their last axis. One alone is not copied."""
    return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=-1)


def _in_block_sizes(pieces: Iterator[list[Array]]) -> Iterator[list[Array]]:
    """The same rows in pieces of about a block, which is what writers and workers are tuned to."""
    held: list[list[Array]] = []
    rows = 0
    for piece in chain(pieces, [None]):
        if piece is not None and len(piece[0]):
            held.append(piece)
            rows += len(piece[0])
        if held and (piece is None or rows >= BLOCK_VALUES // 8):
            columns = list(map(_joined, zip(*held, strict=True)))
            for start in range(0, rows, BLOCK_VALUES):
                yield [column[start : start + BLOCK_VALUES] for column in columns]
            held, rows = [], 0


class _Bundle(NamedTuple):
    """Consecutive paths that have come to the same step.

    `made` counts each one's rows, and `going` marks those that need more. `held` has the tiles not
    yet written: the columns, then the mask of the cells that are wanted.
    """

    first: int
    offset: int
    state: State
    made: Array
    going: Array
    held: list[list[Array]]

    def halves(self) -> Iterator["_Bundle"]:
        half = len(self.made) // 2
        for part in (slice(0, half), slice(half, None)):
            state = tuple(array[part] for array in self.state)
            held = [[array[part] for array in tile] for tile in self.held]
            first = self.first + part.start
            yield _Bundle(first, self.offset, state, self.made[part], self.going[part], held)


class _SequentialTiles:
    """Tiles from a sequential engine, where a path takes the uniforms that a plain loop would."""

    def __init__(self, process: Process, source: Sequential) -> None:
        # The rows that come before the first draw.
        self.undrawn = 1 if process.shows_start else 0
        self.draw = partial(process.draw, source)
        self.source = source

    def tile(self, width: int) -> Drawn:
        """The next draws of one path. A uniform that gives no value is a fault at its step."""
        self.source.mark()
        try:
            return self.draw(width)[np.newaxis], []
        except RunError as failure:
            good, error = self.source.count_before_error(self.draw, width, failure, RunError)
        sound = self.draw(good)
        draws = np.zeros((1, width, *sound.shape[1:]), sound.dtype)
        draws[0, :good] = sound
        spoilt = np.arange(width) >= min(good + self.undrawn, width - 1)
        return draws, [Fault(spoilt, lambda path, step: error)]

    def end_path(self, steps: int) -> None:
        """Leave the sequence just after the draws that the tile's first `steps` needed."""
        self.source.rewind()
        if used := steps - self.undrawn:
            self.draw(used)


class _TilePass:
    """One pass over a model's tiles, in the order of the rows."""

    def __init__(self, model: Paths, streams: Streams, ahead: Ahead) -> None:
        self.model, self.process = model, model.process
        self.streams, self.ahead = streams, ahead
        self.most = max(FIRST_WIDTH, model.process.tile_values)
        self.sequence = None
        if streams.supply.sequential and isinstance(source := streams.source(0), Sequential):
            self.sequence = _SequentialTiles(model.process, source)

    def rows(self) -> Iterator[list[Array]]:
        passed, widest = self.model.passed, self.most // FIRST_WIDTH
        # The first path of the bundle that holds the first path wanted.
        first = passed - passed % min(widest, 1 << max(passed.bit_length() - 1, 0))
        while first < self.model.paths and self.model.skip < self.model.stop:
            size = 1 if self.sequence else min(max(first, 1), widest)
            state = self.process.start(self.streams.source(0, (first,)), size)
            numbers = first + np.arange(size)
            going = (numbers >= passed) & (numbers < self.model.paths)
            yield from self._follow(_Bundle(first, 0, state, np.zeros(size, np.int64), going, []))
            first += size

    def _follow(self, bundle: _Bundle) -> Iterator[list[Array]]:
        size = len(bundle.made)
        supply = self._supply(bundle.first, size, bundle.offset)
        while bundle.going.any():
            if size * self._width(bundle.offset) > self.most:
                for half in bundle.halves():
                    yield from self._follow(half)
                return
            bundle = self._advance(bundle, *next(supply))
            if size == 1:
                yield from self._release(bundle)
        yield from self._release(bundle)

    def _width(self, offset: int) -> int:
        return min(max(offset, FIRST_WIDTH), self.most)

    def _supply(self, first: int, size: int, offset: int) -> Iterator[Drawn]:
        """The draws of each tile of `size` paths, from step `offset` on."""

        def draw(offset: int) -> Drawn:
            source = self.streams.source(1 + offset // FIRST_WIDTH, (first,))
            draws = self.process.draw(source, size * self._width(offset))
            return draws.reshape(size, -1, *draws.shape[1:]), []

        while self.sequence or offset < TILES_BEFORE_THREADS * self.most:
            yield self.sequence.tile(self._width(offset)) if self.sequence else draw(offset)
            offset += self._width(offset)
        yield from self.ahead(lambda index: draw(offset + index * self.most))

    def _advance(self, bundle: _Bundle, draws: Array, spoilt: list[Fault]) -> _Bundle:
        """The bundle one tile on."""
        skip, stop = self.model.skip, self.model.stop
        size, width = shape = draws.shape[:2]
        tile = self.process.advance(bundle.state, draws, bundle.offset)
        faults = [*spoilt, *tile.faults]
        wanted = np.ones(shape, bool) if tile.live is None else tile.live.copy()
        if tile.kept is not None:
            wanted &= tile.kept
        wanted[~bundle.going] = False
        made = bundle.made + (np.count_nonzero(wanted) if size == 1 else wanted.sum(axis=1))
        going = bundle.going & (made < stop)
        if tile.live is not None:
            ended = going & ~tile.live[:, -1]
            if self.model.shortfall and ended.any():
                self.streams.log.warn(self.model.shortfall)
            going &= ~ended
        hands_over = self.sequence and not going[0] and bundle.first + 1 < self.model.paths
        skipped = made.max() <= skip
        cut = made.max() > stop or (bundle.made.min() < skip and not skipped)
        if faults or hands_over or cut:
            # The rows that come before each step, and the steps that this run cannot do without.
            earlier = bundle.offset + np.arange(width)
            if tile.kept is not None:
                earlier = wanted.cumsum(axis=1) - wanted + bundle.made[:, np.newaxis]
            needed = (earlier < stop) & bundle.going[:, np.newaxis]
            if tile.live is not None:
                needed &= tile.live
            _raise_first(faults, needed)
            if self.sequence and hands_over:
                # A path that ends by itself also takes the step that shows its end.
                self.sequence.end_path(int(needed.sum()) + (1 if made[0] < stop else 0))
            wanted &= needed & (earlier >= skip)
        held = bundle.held
        if not skipped:
            held = [*held, [*(np.broadcast_to(column, shape) for column in tile.columns), wanted]]
        return _Bundle(bundle.first, bundle.offset + width, tile.state, made, going, held)

    def _release(self, bundle: _Bundle) -> Iterator[list[Array]]:
        """The rows of the tiles that a bundle holds, path by path."""
        if not bundle.held:
            return
        *cells, wanted = map(_joined, zip(*bundle.held, strict=True))
        bundle.held.clear()
        if self.model.numbered:
            numbers = np.arange(bundle.first + 1, bundle.first + 1 + len(wanted))
            cells.insert(0, np.broadcast_to(numbers[:, np.newaxis], wanted.shape))
        # Copying a rectangle is much quicker than picking cells.
        count, steps = int(np.count_nonzero(wanted)), int(np.count_nonzero(wanted[0]))
        first = wanted[0].argmax()
        box = slice(count // max(steps, 1)), slice(first, first + steps)
        if np.count_nonzero(wanted[box]) == count:
            yield [np.ascontiguousarray(column[box]).reshape(-1) for column in cells]
        else:
            yield [column[wanted] for column in cells]


def _raise_first(faults: list[Fault], needed: Array) -> None:
    """Raise the error of the earliest fault among the needed steps, if there is one."""
    hits = [(np.argwhere(each.where & needed)[:1].tolist(), each) for each in faults]
    if found := [hit for hit in hits if hit[0]]:
        (place,), first = min(found, key=lambda hit: hit[0])
        raise first.error(*place)
