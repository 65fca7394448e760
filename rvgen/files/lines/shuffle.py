"""A shuffle: the lines in the order of their keys, in memory or through a temporary file."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import pairwise
from typing import IO

import numpy as np

from rvgen.core import Array, RunError
from rvgen.files.lines.batch import Batch
from rvgen.files.lines.keys import Words, order_of

MOST_MEMORY = 1 << 30
LEAST_ROOM, SPARE_ROOM = 1 << 27, 1 << 22
# What a line costs besides its text: its length, its key, and the arrays that sort it.
LINE_BYTES = 40
# A sorted run is indexed by this many leading bits of its keys, and by some of the first run's.
CELL_BITS = 12
# Runs are merged about this many bytes at a time.
MERGE_BYTES = 1 << 26


def default_memory() -> int:
    """A gigabyte, or a quarter of what the machine, the container or `ulimit` allows."""
    limits = [4 * MOST_MEMORY]
    with suppress(ImportError, AttributeError, ValueError, OSError):
        import resource

        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
        limits += [resource.getrlimit(of)[0] for of in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError), open(f"/sys/fs/cgroup/{name}") as file:
            limits.append(int(file.read()))
    return min(limit for limit in limits if limit > 0) // 4


class Pile:
    """Lines gathered in memory. Room that is claimed costs nothing until it is used."""

    def __init__(self, memory: int) -> None:
        self.memory = memory
        self._clear()

    def _clear(self) -> None:
        # NumPy asks for huge pages, which are several times as quick to fill as a bytearray's.
        self.text, self.size = np.empty(0, np.uint8), 0
        self.lengths, self.keys = bytearray(), bytearray()

    @property
    def cost(self) -> int:
        return self.size + len(self.lengths) // 8 * LINE_BYTES

    def add(self, batch: Batch, keys: Array | None = None) -> None:
        old, start, self.size = self.text, self.size, self.size + len(batch.data)
        if self.size > len(old):
            room = self.memory  # it grows fourfold up to this, so a copy never takes over half
            while room // 4 >= max(self.size, LEAST_ROOM):
                room //= 4
            self.text = np.empty(max(room, self.size) + SPARE_ROOM, np.uint8)
            self.text[:start] = old[:start]
        self.text[start : self.size] = batch.data
        self.lengths += batch.lengths.data
        self.keys += b"" if keys is None else keys.data

    def emptied(self) -> tuple[Batch, Array]:
        batch = Batch.sized(self.text[: self.size], np.frombuffer(self.lengths, np.int64))
        keys = np.frombuffer(self.keys, np.uint64)
        self._clear()
        return batch, keys


def shuffled(batches: Iterable[Batch], words: Words, memory: int) -> Iterator[Batch]:
    return by_key(((batch, words.take(len(batch))) for batch in batches), memory)


def by_key(parts: Iterable[tuple[Batch, Array]], memory: int) -> Iterator[Batch]:
    """`memory` decides when lines go to the disk, and has no effect on their order."""
    pile, spill = Pile(memory), None
    with temporary_files() as new_file:
        for batch, keys in parts:
            pile.add(batch, keys)
            if pile.cost > memory:
                spill = spill or _Spill(new_file())
                spill.add(*pile.emptied())
        if spill:
            spill.add(*pile.emptied())
            yield from spill.merged(min(MERGE_BYTES, memory // 2))
        else:
            lines, keys = pile.emptied()
            yield from lines.pieces(order_of(keys))


@contextmanager
def temporary_files() -> Iterator[Callable[[], IO[bytes]]]:
    """Gives a way to open them. They have no name, so they go however the process ends."""

    def new_file() -> IO[bytes]:
        from tempfile import TemporaryFile

        folder = os.environ.get("TMPDIR") or None
        return stack.enter_context(TemporaryFile(prefix="rvgen-", dir=folder))

    try:
        with ExitStack() as stack:
            yield new_file
    except OSError as error:
        raise RunError(
            f"cannot use a temporary file: {error.strerror}. Set TMPDIR to a folder with "
            "room for the input, or raise --memory"
        ) from None


class _Spill:
    """Runs that are each sorted by key. A range of keys is then one slice of every run."""

    def __init__(self, file: IO[bytes]) -> None:
        self.file = file
        # For each run, where its cells start in the file: rows for text, lengths and keys.
        self.runs: list[Array] = []
        self.edges = np.arange(1 << CELL_BITS, dtype=np.uint64) << np.uint64(64 - CELL_BITS)

    def add(self, lines: Batch, keys: Array) -> None:
        order = order_of(keys)
        keys.sort()
        if not self.runs:  # the keys of a pick crowd into few of the cells
            self.edges = np.sort(np.append(self.edges, keys[:: len(keys) // 1024 + 1]))
        cells = np.append(keys.searchsorted(self.edges), len(keys))
        start, bounds, done = self.file.tell(), np.zeros(len(keys) + 1, np.int64), 0
        for piece in lines.pieces(order):
            self.file.write(piece.data.data)
            bounds[done : done + len(piece) + 1] = piece.bounds + bounds[done]
            done += len(piece)
        starts = [start + bounds[cells]]
        for words in (np.diff(bounds), keys):
            starts.append(self.file.tell() + 8 * cells)
            self.file.write(words.data)
        self.runs.append(np.array(starts))

    def merged(self, size: int) -> Iterator[Batch]:
        text_bytes, _, key_bytes = np.asarray(sum(run - run[:, :1] for run in self.runs))
        cuts = np.flatnonzero(np.diff((text_bytes + key_bytes // 8 * LINE_BYTES)[:-1] // size)) + 1
        for cells in pairwise([0, *cuts, len(self.edges)]):
            parts = text, lengths, keys = bytearray(), bytearray(), bytearray()
            for run in self.runs:
                for part, (start, stop) in zip(parts, run[:, cells], strict=True):
                    self.file.seek(start)
                    part.extend(self.file.read(stop - start))
            lines = Batch.sized(text, np.frombuffer(lengths, np.int64))
            yield from lines.pieces(order_of(np.frombuffer(keys, np.uint64)))
