"""`--bytes`: another writer's rows, for as long as whole ones fit."""

import mmap
from bisect import bisect_right
from typing import Any

from rvgen.core import Block, Sink, UsageError, Writer


class FullError(Exception):
    """Ends the run, after the last row that fits has been written."""


class _Room:
    def __init__(self, sink: Sink, size: int) -> None:
        # Forked workers share this count, and change it in turn.
        self.sink, self.left = sink, memoryview(mmap.mmap(-1, 8)).cast("q")
        self.left[0] = size

    def write(self, data: Any) -> None:
        if (size := memoryview(data).nbytes) > self.left[0]:
            raise UsageError(f"the header takes {size:,} bytes; raise --bytes, or give --no-header")
        self.left[0] -= size
        self.sink.write(data)


class CappedWriter(Writer):
    def __init__(self, inner: Writer, size: int) -> None:
        self.inner, self.size, self.holds_gil = inner, size, inner.holds_gil

    def start(self, sink: Sink, rows: int | None) -> None:
        self.room = _Room(sink, self.size)
        self.inner.start(self.room, None)

    def encode(self, block: Block) -> tuple[Block, Any]:
        return block, self.inner.encode(block)

    def write(self, payload: tuple[Block, Any]) -> None:
        def size_of(rows: int) -> int:
            return memoryview(self.inner.encode(block[:rows])).nbytes

        (block, data), left = payload, self.room.left[0]
        if memoryview(data).nbytes > left:
            if rows := bisect_right(range(1, len(block)), left, key=size_of):
                self.inner.write(self.inner.encode(block[:rows]))
            raise FullError
        self.inner.write(data)
