"""Picking a share of the lines, or keeping the others too: both need a second look at each line."""

import pickle
from collections.abc import Callable, Iterable, Iterator
from typing import IO, Generic, TypeVar

import numpy as np

from rvgen.core import Array
from rvgen.files.lines.batch import Batch, Unpicked
from rvgen.files.lines.keys import order_of
from rvgen.files.lines.pick import NEVER, Keyed
from rvgen.files.lines.shuffle import Pile, by_key, temporary_files

T = TypeVar("T")


class _Spool(Generic[T]):
    """A list of which all but the latest few items are in a file."""

    def __init__(self, new_file: Callable[[], IO[bytes]]) -> None:
        self.new_file, self.held = new_file, list[T]()
        self.file: IO[bytes] | None = None

    def put_away(self) -> None:
        self.file = self.file or self.new_file()
        pickle.dump(self.held, self.file, pickle.HIGHEST_PROTOCOL)
        self.held = []

    def __iter__(self) -> Iterator[T]:
        if self.file:
            end, _ = self.file.seek(0, 2), self.file.seek(0)
            while self.file.tell() < end:
                yield from pickle.load(self.file)
        yield from self.held


def split(
    parts: Iterable[Keyed], quota: Callable[[int], float], in_order: bool, rest: bool, memory: int
) -> Iterator[Batch]:
    """Of each group's n rows, the `quota(n)` with the least keys; and with `rest`, the others."""
    with temporary_files() as new_file:
        lines, marks = _Spool[Batch](new_file), _Spool[tuple[Array, Array]](new_file)
        pile, sizes = Pile(memory), np.zeros(1, np.int64)
        for batch, keys, _, groups in parts:
            pile.add(batch)
            marks.held.append((keys, groups))
            counts = np.bincount(groups, minlength=len(sizes))
            counts[: len(sizes)] += sizes
            sizes = counts
            # Picking from a pile makes copies, so small piles are best once there are several.
            if pile.cost > memory // (16 if lines.file else 2):
                lines.held.append(pile.emptied()[0])
                lines.put_away()
                marks.put_away()
        lines.held.append(pile.emptied()[0])
        last, ties = _last_keys(marks, np.array([min(n, quota(n)) for n in sizes.tolist()]))

        def side(picked: bool) -> Iterator[tuple[Batch, Array, Array]]:
            """Each pile, with the positions and the keys of its lines that are on this side."""
            left, pending = ties.copy(), iter(marks)
            for batch in lines:
                found, done = [(np.empty(0, np.int64), np.empty(0, np.uint64))], 0
                while done < len(batch):
                    keys, groups = next(pending)
                    chosen = keys < (bounds := last.take(groups))
                    for row in np.flatnonzero((keys == bounds) & (keys != NEVER)).tolist():
                        chosen[row] = left[groups[row]] > 0
                        left[groups[row]] -= 1
                    rows = np.flatnonzero(chosen == picked)
                    found.append((rows + done, keys.take(rows)))
                    done += len(keys)
                rows, keys = map(np.concatenate, zip(*found, strict=True))
                yield batch, rows, keys

        if lines.file and not in_order:
            yield from by_key(((x.take(rows), keys) for x, rows, keys in side(True)), memory // 8)
        else:
            for batch, rows, keys in side(True):
                yield from batch.pieces(rows if in_order else rows.take(order_of(keys)))
        for batch, rows, _ in side(False) if rest else ():
            yield from (Unpicked(piece.data, piece.bounds) for piece in batch.pieces(rows))


def _last_keys(marks: Iterable[tuple[Array, Array]], wanted: Array) -> tuple[Array, Array]:
    """Each group's `wanted`-th least key, and how many of its lines with just that key are wanted.

    Each pass counts the keys by their next few bits, so that they need not fit in memory.
    """
    last = np.zeros(len(wanted), np.uint64)
    bits = 16 if len(wanted) <= 64 else 8 if len(wanted) <= 1 << 14 else 4
    for shift in range(64 - bits, -1, -bits):
        counts = np.zeros((len(wanted), 1 << bits), np.int64)
        for keys, groups in marks:
            cells = (keys ^ last.take(groups)) >> shift
            rows = np.flatnonzero(cells < 1 << bits)  # those that agree in the earlier bits
            np.add.at(counts.reshape(-1), groups[rows] << bits | cells[rows].view(np.int64), 1)
        is_passed = counts.cumsum(axis=1) < wanted[:, np.newaxis]
        wanted = wanted - counts.sum(axis=1, where=is_passed)
        last |= is_passed.sum(axis=1, dtype=np.uint64) << shift
    return last, wanted
