"""The bytes of a file or of stdin, unpacked, in chunks of bounded size."""

import io
import os
import select
import stat
import sys
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import nullcontext, suppress
from itertools import chain
from typing import Any

from rvgen.core import UsageError
from rvgen.core.inputs import note_input, source_name, unreadable

CHUNK_BYTES = 1 << 18  # small enough that a chunk's numbers stay in the processor's cache
PATIENCE = 0.2  # the seconds that bytes from a slow pipe wait for company
PIPE_BYTES = 1 << 20

GZIP = b"\x1f\x8b\x08"
MAGIC = {b"\x93NUMPY": "npy", b"PAR1\x15": "parquet", b"ARROW1\0\0": "arrow"}
MAGIC |= {b"PK\x03\x04": "xlsx", b"\xd0\xcf\x11\xe0\xa1\xb1": "xlsx"}
UNPACKERS = {b"\xfd7zXZ\0": "xzcat", b"(\xb5/\xfd": "zstdcat", b"BZh91AY": "bzcat"}


class InputFile:
    """An open input. `start` is its first bytes, and `chunks` yields all of them, once."""

    def __init__(self, path: str, tee: Callable[[bytes], None] | None = None) -> None:
        note_input(path)
        self.path, self.tee, self.name = path, tee, source_name(path)
        self.extension = os.path.splitext(path.lower().removesuffix(".gz"))[1][1:]
        self.paused = False  # whether the last chunk was cut short because the writer is slow
        self.start, self.chunks = _peek(self._read())
        self.packed = self.start.startswith(GZIP)
        if self.packed:
            self.start, self.chunks = _peek(self._unpacked(self.chunks))
        for magic, tool in UNPACKERS.items():
            if self.start.startswith(magic):
                raise UsageError(f"{self.name} is compressed, not by gzip: pipe it from {tool}")

    def _read(self) -> Iterator[bytes]:
        if self.path == "-" and sys.stdin is None:
            raise UsageError("cannot read stdin: it is closed")
        for chunk in self._chunks():
            if self.tee:
                self.tee(chunk)
            yield chunk

    def _chunks(self) -> Iterator[bytes]:
        try:
            with nullcontext(sys.stdin.buffer) if self.path == "-" else open(self.path, "rb") as f:
                yield from self._gather(f)
        except OSError as error:
            raise unreadable(self.name, error) from None

    def _gather(self, file: Any) -> Iterator[bytes]:
        """Full chunks from a quick writer, and what has come from a slow one."""
        pipe, ended = _is_pipe(file), False
        while not ended:
            parts = [file.read1(CHUNK_BYTES)]
            size, deadline = len(parts[0]), time.monotonic() + PATIENCE
            self.paused = False
            try:
                while parts[-1] and size < CHUNK_BYTES:
                    wait = max(0.0, deadline - time.monotonic())
                    if pipe and not select.select([file], [], [], wait)[0]:
                        self.paused = True
                        break
                    parts.append(file.read1(CHUNK_BYTES - size))
                    size += len(parts[-1])
            except KeyboardInterrupt:
                self.paused = True
                yield b"".join(parts)
                raise
            ended = not parts[-1]
            if size:
                yield b"".join(parts)

    def _unpacked(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        import gzip

        try:
            with gzip.GzipFile(fileobj=io.BufferedReader(ChunkFile(chunks))) as file:
                while data := file.read(CHUNK_BYTES):
                    yield data
        except EOFError:
            raise UsageError(f"{self.name}: the gzip data is cut short") from None
        except (gzip.BadGzipFile, zlib.error) as error:
            raise UsageError(f"{self.name}: the gzip data is damaged ({error})") from None


class ChunkFile(io.RawIOBase):
    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks, self._left = filter(None, chunks), memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        left = self._left or memoryview(next(self._chunks, b""))
        size = min(len(buffer), len(left))
        buffer[:size], self._left = left[:size], left[size:]
        return size


def _is_pipe(file: Any) -> bool:
    """Whether its reads can wait on a writer, and select can watch it."""
    try:
        pipe = os.name == "posix" and not stat.S_ISREG(os.fstat(file.fileno()).st_mode)
    except (OSError, AttributeError):
        return False
    if sys.platform == "linux" and pipe:
        import fcntl

        # A larger pipe lets the writer go on while a chunk is parsed.
        with suppress(OSError):
            fcntl.fcntl(file, fcntl.F_SETPIPE_SZ, PIPE_BYTES)
    return pipe


def _peek(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """Enough of the first bytes to tell the format, and all the chunks again."""
    start = b""
    for chunk in chunks:
        start += chunk
        # A byte-order mark is up to four bytes that are not ASCII text.
        unsure = len(start) < 4 and (not start.isascii() or b"\0" in start)
        if not unsure and not any(magic.startswith(start) for magic in (GZIP, *MAGIC)):
            break
    return start, chain([start], chunks)
