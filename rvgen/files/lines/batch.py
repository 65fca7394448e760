"""Many lines in one buffer, and putting them in another order without a loop over them."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from rvgen.core import Array
from rvgen.core.byte_slots import windows
from rvgen.core.cores import usable_cores
from rvgen.files.streaming.threads import ordered_map

# Lines are copied about this many bytes at a time, so that the work stays in the cache.
PIECE_BYTES = 1 << 21
PIECE_LINES = 1 << 15
MOST_THREADS = 4


class Batch:
    """Line i is `data[bounds[i] : bounds[i + 1]]`, with its terminator. `bounds` starts at 0."""

    def __init__(self, data: Array, bounds: Array) -> None:
        self.data, self.bounds = data, bounds

    @classmethod
    def of(cls, lines: Sequence[bytes]) -> "Batch":
        return cls.sized(b"".join(lines), np.fromiter(map(len, lines), np.int64, len(lines)))

    @classmethod
    def sized(cls, data: bytes | bytearray | Array, lengths: Array) -> "Batch":
        return cls(np.frombuffer(data, np.uint8), _bounds(lengths))

    @classmethod
    def joined(cls, batches: Sequence["Batch"]) -> "Batch":
        data = b"".join(batch.data.data for batch in batches)
        return cls.sized(data, np.concatenate([batch.lengths for batch in batches]))

    def __len__(self) -> int:
        return len(self.bounds) - 1

    @property
    def lengths(self) -> Array:
        return np.diff(self.bounds)

    def lines(self) -> list[bytes]:
        """Each line without its terminator."""
        data, bounds = self.data.tobytes(), self.bounds.tolist()
        return [data[start : end - 1] for start, end in pairwise(bounds)]

    def rest(self, start: int) -> "Batch":
        """All the lines from this one on."""
        first = self.bounds[start]
        return Batch(self.data[first:], self.bounds[start:] - first) if start else self

    def take(self, rows: Array) -> "Batch":
        """The lines at these positions."""
        return self._copied(*self._places(rows))

    def _places(self, rows: Array) -> tuple[Array, Array]:
        starts = self.bounds.take(rows)
        return starts, self.bounds[1:].take(rows) - starts

    def _copied(self, starts: Array, lengths: Array) -> "Batch":
        """A line of w to 2w bytes is copied as its first w bytes and its last w.

        With w a power of two, a few copies of fixed width move lines of any length.
        """
        bounds = _bounds(lengths)
        data = np.empty(bounds[-1], np.uint8)
        # Waiting for memory is most of the work, and this loop lets many such waits overlap.
        self.data.take(starts)
        longest = int(lengths.max(initial=0))
        shortest = int(lengths.min(initial=longest + 1))
        width = 2 ** (shortest.bit_length() - 1)
        while width <= longest:
            these = np.flatnonzero((lengths >= width) & (lengths < 2 * width))
            old, new, rest = starts[these], bounds[these], lengths[these] - width
            if width > PIECE_BYTES:  # few, and perhaps too wide for a dtype
                for start, place, length in zip(old, new, rest + width, strict=True):
                    data[place : place + length] = self.data[start : start + length]
            else:
                source, target = windows(self.data, width), windows(data, width)
                target[new] = source[old]
                target[new + rest] = source[old + rest]
            width *= 2
        return Batch(data, bounds)

    def pieces(self, rows: Array) -> Iterator["Batch"]:
        """What `take` gives, a little at a time."""
        jobs = min(MOST_THREADS, usable_cores()) if len(rows) > 2 * PIECE_LINES else 1
        return ordered_map(lambda places: self._copied(*places), self._few_places(rows), jobs)

    def _few_places(self, rows: Array) -> Iterator[tuple[Array, Array]]:
        for first in range(0, len(rows), PIECE_LINES):
            starts, lengths = self._places(rows[first : first + PIECE_LINES])
            ends = np.cumsum(lengths)
            cuts = ends.searchsorted(np.arange(0, ends[-1], PIECE_BYTES), "right")
            for start, stop in pairwise(sorted({*cuts.tolist(), len(ends)})):
                yield starts[start:stop], lengths[start:stop]


class Unpicked(Batch):
    """Lines for `--rest`."""


class Uncut(Batch):
    """Lines that each end in the byte `end`. Counting them is much quicker than finding their
    bounds, which a pick of a few lines needs for few batches.
    """

    def __init__(self, data: Array, end: int) -> None:
        self.data, self._is_end = data, data == end
        self._count = int(np.count_nonzero(self._is_end))

    def __len__(self) -> int:
        return self._count

    @cached_property
    def bounds(self) -> Array:  # type: ignore[override]
        bounds = np.zeros(self._count + 1, np.int64)
        np.add(np.flatnonzero(self._is_end), 1, out=bounds[1:])
        return bounds


def _bounds(lengths: Array) -> Array:
    bounds = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=bounds[1:])
    return bounds
