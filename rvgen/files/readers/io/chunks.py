"""Holding, cutting and joining chunks, so that no line waits for a pipe or is lost to Ctrl-C."""

import re
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any, TypeVar

from rvgen.files.readers.io.decode import Chunk, count_lines
from rvgen.files.readers.io.input_file import CHUNK_BYTES
from rvgen.files.readers.options import Shape

HEAD_ROWS = 1000  # the most from which a layout is judged
LEAST_ROWS = 30  # and the least, unless they are huge
WHOLE_BYTES = CHUNK_BYTES  # a list or matrix up to this size is judged from all of its rows

T = TypeVar("T")
Rest = Iterator[Chunk] | None  # of a text, if there is any more
_CONTENT = re.compile(rb"^[^\S\n]*[^#\s].*", re.MULTILINE)
_ENDS_IN_NUMBER = re.compile(rb"(?:^|\n)[-+\d.,;\se]*\d\s*\Z")


def look_ahead(
    parts: Iterator[T], is_enough: Callable[[list[T]], bool]
) -> tuple[list[T], Iterator[T] | None]:
    """The first parts, until they are enough, and the rest unless there are no more."""
    held: list[T] = []
    try:
        for part in parts:
            held.append(part)
            if is_enough(held):
                return held, parts
    except (KeyboardInterrupt, BrokenPipeError) as stop:
        return held, _raising(stop)
    return held, None


def _raising(stop: BaseException) -> Iterator[Any]:
    """Puts off Ctrl-C until the rows that came before it have been handed on."""
    yield from ()
    raise stop


def draining(held: list[T]) -> Iterator[T]:
    """The items of a list, letting go of each as it is handed on."""
    while held:
        yield held.pop(0)


def _as_one(parts: list[Chunk]) -> Chunk:
    return parts[-1]._replace(line=parts[0].line, data=b"".join(part.data for part in parts))


def joined(chunks: Rest, least: float) -> Iterator[Chunk]:
    """Chunks of over `least` bytes, unless the writer is slow."""

    def is_enough(parts: list[Chunk]) -> bool:
        return parts[-1].paused or sum(len(part.data) for part in parts) > least

    while chunks:
        parts, chunks = look_ahead(chunks, is_enough)
        yield from [_as_one(parts)] if parts else chunks or ()


def without_lines(chunks: Iterator[Chunk], top: int, bottom: int | None) -> Iterator[Chunk]:
    """All but so many lines at either end."""
    held: list[Chunk] = []
    for chunk in chunks:
        if chunk.line <= top:
            lines = chunk.data.split(b"\n", top + 1 - chunk.line)
            chunk = chunk._replace(line=chunk.line + len(lines) - 1, data=lines[-1])
        if bottom:
            chunk = _as_one([*held, chunk])
            kept, *last = (b"\n" + chunk.data).rsplit(b"\n", bottom + 1)
            chunk = Chunk(chunk.line, (kept + b"\n")[1:], chunk.paused)
            held = [Chunk(chunk.line + count_lines(chunk.data), b"\n".join(last))]
        if chunk.data:
            yield chunk


def take_head(chunks: Iterator[Chunk], shape: Shape) -> tuple[Chunk, Rest]:
    """The lines from which the layout is judged, and the rest unless there are no more."""
    streams = shape in (Shape.TABLE, Shape.FLOW)

    def is_enough(parts: list[Chunk]) -> bool:
        parts[:] = [_as_one(parts)]
        data = parts[0].data
        if _end_of_head(data) < len(data) or (len(data) > 1 << 24 and count_lines(data) > 1):
            return streams or len(data) > WHOLE_BYTES
        if not (parts[0].paused and streams):
            return False
        begun = shape is Shape.FLOW and _ENDS_IN_NUMBER.search(data[-200:])
        return bool(begun) or len(_CONTENT.findall(data)) >= (3 if re.search(rb"\d", data) else 10)

    parts, rest = look_ahead(chunks, is_enough)
    head = _as_one(parts or [Chunk(1, b"")])
    if rest is None or (end := _end_of_head(head.data)) == len(head.data):
        return head, rest
    later = head._replace(line=head.line + count_lines(head.data[:end]), data=head.data[end:])
    return Chunk(head.line, head.data[:end]), chain([later], rest)


def _end_of_head(data: bytes) -> int:
    for count, match in enumerate(_CONTENT.finditer(data)):
        if count == HEAD_ROWS or (count > LEAST_ROWS and match.start() > CHUNK_BYTES // 2):
            return match.start()
    return len(data)
