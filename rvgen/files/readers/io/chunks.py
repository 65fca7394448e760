"""From bytes in any encoding to chunks of whole lines of UTF-8.

Chunks are held, cut and joined so that no line waits for a pipe or is lost to Ctrl-C.
"""

import codecs
import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import Any, NamedTuple, TypeVar

import numpy as np

from rvgen.core import UsageError
from rvgen.files.readers import CHUNK_BYTES, InputFile, ReadOptions, Shape

MAX_LINE_BYTES = 1 << 26
MAX_JSON_BYTES = 1 << 28
SAMPLE_BYTES = 1 << 14  # the most from which an encoding is judged

NOT_TEXT = "is not text. For raw numbers give --input-format bin with --dtype, or give --encoding"
_FOREIGN = re.compile(rb"(?:[^\n\x80-\xff]{0,20}+[\x80-\xff])++[^\n\x80-\xff]{0,20}")
_MARKED = ("utf-8-sig", "utf-16", "utf-32")  # the encodings that a byte-order mark shows


class Chunk(NamedTuple):
    """Whole lines of UTF-8, each ended by a line feed, and the number of the first."""

    line: int
    data: bytes
    paused: bool = False  # whether the next may be long in coming
    unended: bool = False  # whether the file had no line feed after the last of them


def count_lines(data: bytes) -> int:
    # Several times faster than bytes.count.
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))


def encoding_of(sample: bytes) -> str | None:
    """Python's name for the likeliest encoding of these bytes, or None if they are no text."""
    sample = sample[:SAMPLE_BYTES]
    with suppress(UnicodeDecodeError):
        if "\0" not in (text := codecs.getincrementaldecoder("utf-8")().decode(sample)):
            return "utf-8-sig" if text.startswith("\ufeff") else "utf-8"
    import chardet

    found = chardet.detect_all(sample, True, encoding_era=chardet.EncodingEra.MODERN_WEB)
    # A few accents fit several code pages about as well, and the Western one is far the commonest.
    best = max(found, key=lambda x: x["confidence"] * (2 if x["encoding"] == "Windows-1252" else 1))
    return best["encoding"] and codecs.lookup(best["encoding"]).name


def read_lines(source: InputFile, options: ReadOptions) -> Iterator[Chunk]:
    """The text of a source, whatever its encoding and line ends."""
    found = encoding_of(source.start) or ""
    wide = options.encoding is None and found.startswith(("utf-16", "utf-32"))
    encoding = found if found in _MARKED or wide else options.encoding
    chunks = source.chunks
    if encoding and not encoding.startswith("utf-8"):
        chunks = map(str.encode, codecs.iterdecode(chunks, encoding))
    decoder = LineDecoder(source.name, options._replace(encoding=encoding and "utf-8"))
    line = 1
    try:
        for data, unended in _whole_lines(chunks, source.name):
            yield Chunk(line, decoder.utf8(data, line), source.paused, unended)
            line += count_lines(data)
    except UnicodeError as error:
        raise _not_in(str(encoding), source.name, line, error) from None


def read_text(source: InputFile, options: ReadOptions) -> str:
    return b"".join(chunk.data for chunk in read_lines(source, options)).decode()


class LineDecoder:
    """Makes composed UTF-8 of whole lines. The first that are not ASCII settle the encoding."""

    def __init__(self, name: str, options: ReadOptions) -> None:
        self.name, self.encoding, self.warn = name, options.encoding, options.warn
        self.guessed = False  # whether the encoding is a code page that was not given

    def utf8(self, data: bytes, line: int) -> bytes:
        if data.isascii():
            return data
        if self.encoding is None and not _is_utf8(data):
            # Only the stretch around each foreign letter tells, and a line may be very long.
            found = (match[0] for match in _FOREIGN.finditer(data) if not _is_utf8(match[0]))
            self.encoding, self.guessed = encoding_of(b"\n".join(islice(found, 300))), True
            if self.encoding is None:
                raise UsageError(f"{self.name} {NOT_TEXT}")
            self.warn(f"{self.name} is read as {self.encoding}; --encoding names another code page")
        self.encoding = self.encoding or "utf-8"
        try:
            text = data.decode(self.encoding)
        except UnicodeDecodeError as error:
            raise _not_in(self.encoding, self.name, line, error) from None
        # Chinese or Korean, with two bytes to a letter, may pass for UTF-8 by chance.
        if self.guessed and len(text) == len(data):
            for number, each in enumerate(data.split(b"\n"), line):
                if not each.isascii() and _is_utf8(each):
                    raise _not_in(self.encoding, self.name, number)
        # Byte-order marks also begin lines further down, where files were joined.
        text = text.removeprefix("\ufeff").replace("\n\ufeff", "\n")
        return unicodedata.normalize("NFC", text).encode()


def _is_utf8(data: bytes) -> bool:
    return data.decode(errors="ignore").encode() == data


def _not_in(encoding: str, name: str, line: int, error: UnicodeError | None = None) -> UsageError:
    if isinstance(error, UnicodeDecodeError):
        line += error.object[: error.start].count(b"\n")
    cure = "Name its encoding with --encoding, or save it in one if it mixes several"
    return UsageError(f"{name}, line {line}: this is not {encoding} text. {cure}")


def _whole_lines(chunks: Iterator[bytes], name: str) -> Iterator[tuple[bytes, bool]]:
    """Runs of lines, and whether the last line end of each had to be added."""
    pending: list[bytes] = []
    after_return = False
    for chunk in filter(None, chunks):
        data = chunk.removeprefix(b"\n") if after_return else chunk
        after_return = chunk.endswith(b"\r")
        if b"\r" in data:
            data = _without_returns(data)
        if end := data.rfind(b"\n") + 1:
            yield b"".join([*pending, memoryview(data)[:end]]), False
            pending.clear()
        pending.append(data[end:])
        # JSON is read whole, however it is laid out.
        size = sum(map(len, pending))
        if size > MAX_LINE_BYTES and re.match(rb"\W{0,9}[\[{]", pending[0]):
            check_json_size(size, name)
        elif size > MAX_LINE_BYTES:
            raise UsageError(f"{name} has a line of over {MAX_LINE_BYTES >> 20} MB, the limit")
    # DOS programs end a file with Ctrl-Z.
    if last := b"".join(pending).rstrip(b"\x1a"):
        yield last + b"\n", True


def check_json_size(size: int, name: str) -> None:
    if size > MAX_JSON_BYTES:
        most = f"{MAX_JSON_BYTES >> 20} MB, which is the limit"
        raise UsageError(f"{name} is a JSON document of over {most}; JSON lines have none")


def _without_returns(data: bytes) -> bytes:
    codes = np.frombuffer(data, np.uint8)
    if ((codes[:-1] == ord("\r")) & (codes[1:] != ord("\n"))).any():
        return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    # Deleting one byte is far quicker than replacing two.
    return data.replace(b"\r", b"") + (b"\n" if data.endswith(b"\r") else b"")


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
