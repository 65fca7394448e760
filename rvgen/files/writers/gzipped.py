"""gzip around another format. Each block is a member of its own, so workers compress at once."""

import zlib
from typing import Any

from rvgen.core import Block, Sink, Writer

# Random digits hardly compress: higher levels take several times as long for a few percent.
LEVEL = 1
GZIP_WINDOW = 31


def member(data: Any) -> bytes:
    return zlib.compress(data, LEVEL, GZIP_WINDOW)


class _Compressing:
    def __init__(self, sink: Sink) -> None:
        self.sink = sink

    def write(self, data: Any) -> None:
        if memoryview(data).nbytes:
            self.sink.write(member(data))


class GzipWriter(Writer):
    def __init__(self, inner: Writer, spools: bool) -> None:
        """`spools` says that the inner writer may hold its blocks back, as npy does."""
        self.inner, self.spools, self.holds_gil = inner, spools, inner.holds_gil

    def start(self, sink: Sink, rows: int | None) -> None:
        super().start(sink, rows)
        self.inner.start(_Compressing(sink), rows)

    def encode(self, block: Block) -> Any:
        return self._packed(self.inner.encode(block))

    def encode_first(self, block: Block) -> Any:
        return self._packed(self.inner.encode_first(block))

    def _packed(self, payload: Any) -> Any:
        return payload if self.spools else member(payload)

    def write(self, payload: Any) -> None:
        (self.inner if self.spools else self.sink).write(payload)

    def finish(self, rows: int) -> None:
        self.inner.finish(rows)
        if not rows:
            # A file of no bytes is not gzip.
            self.sink.write(member(b""))
