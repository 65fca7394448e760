"""From bytes in any encoding to whole lines of UTF-8."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rvgen.core.errors import UsageError
from rvgen.readers.io.input_file import InputFile
from rvgen.readers.options import ReadOptions

MAX_LINE_BYTES = 1 << 26
MAX_JSON_BYTES = 1 << 28

_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_CODE_PAGES = ("cp1252", "cp1251", "cp932", "gbk", "cp949", "big5", "cp1250", "cp1253", "cp1256")
_CONTROLS = bytes([*range(9), *range(14, 26), *range(28, 32)])
_FOREIGN_WORD = re.compile(rb'[^\s,;"\d]*[\x80-\xff][^\s,;"]*')
_STRAY = re.compile("[\udc80-\udcff]")


class Chunk(NamedTuple):
    """Whole lines of UTF-8, each ended by a line feed, and the number of the first."""

    line: int
    data: bytes
    paused: bool = False  # whether the next may be long in coming


def count_lines(data: bytes) -> int:
    # Several times faster than bytes.count.
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))


def joined(chunks: Iterator[Chunk], least: float) -> Iterator[Chunk]:
    """Chunks of over `least` bytes, but no line waits for a slow writer or is lost to Ctrl-C."""
    interrupts: list[KeyboardInterrupt] = []
    while not interrupts:
        parts: list[Chunk] = []
        try:
            for chunk in chunks:
                parts.append(chunk)
                if chunk.paused or sum(len(part.data) for part in parts) > least:
                    break
        except KeyboardInterrupt as interrupt:
            interrupts.append(interrupt)
        if not parts:
            break
        yield Chunk(parts[0].line, b"".join(part.data for part in parts), parts[-1].paused)
    if interrupts:
        raise interrupts[0]


def marked_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zeros of UTF-16 without one."""
    for mark, encoding in _BOMS.items():
        if start.startswith(mark):
            return encoding
    sample = start[:4096]
    for encoding, low, high in (("utf-16-le", 0, 1), ("utf-16-be", 1, 0)):
        if sample[high::2].count(0) > len(sample) / 4 and not _has_controls(sample[low::2]):
            return encoding
    return None


def looks_binary(start: bytes) -> bool:
    return marked_encoding(start) is None and _has_controls(start[:4096])


def _has_controls(sample: bytes) -> bool:
    """Whether control codes are more than the odd stray one."""
    return len(sample) - len(sample.translate(None, _CONTROLS)) > max(1, len(sample) / 25)


def read_lines(source: InputFile, options: ReadOptions) -> Iterator[Chunk]:
    """The text of a source, whatever its encoding and line ends."""
    encoding = marked_encoding(source.start) or options.encoding
    chunks = source.chunks
    if encoding and encoding != "utf-8":
        chunks = _recode(chunks, encoding, source.name)
    repair = _Repair(source.name, options, certain=encoding is not None)
    line = 1
    for data in _whole_lines(chunks, source.name):
        yield Chunk(line, data if data.isascii() else repair.utf8(data, line), source.paused)
        line += count_lines(data)


def _recode(chunks: Iterator[bytes], encoding: str, name: str) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    try:
        for chunk in chunks:
            data = decoder.decode(chunk).encode()
            line += count_lines(data)
            yield data
        yield decoder.decode(b"", final=True).encode()
    except UnicodeError as error:
        if isinstance(error, UnicodeDecodeError):
            line += error.object[: error.start].count(b"\n")
        raise _not_in(encoding, name, line) from None


def _not_in(encoding: str, name: str, line: int) -> UsageError:
    return UsageError(
        f"{name}, line {line}: this is not {encoding} text. Name its encoding with --encoding"
    )


def _whole_lines(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    pending: list[bytes] = []
    after_return = False
    for chunk in filter(None, chunks):
        data = chunk.removeprefix(b"\n") if after_return else chunk
        after_return = chunk.endswith(b"\r")
        if b"\r" in data:
            data = _without_returns(data)
        end = data.rfind(b"\n") + 1
        if end:
            yield b"".join([*pending, memoryview(data)[:end]])
            pending.clear()
        pending.append(data[end:])
        # JSON is read whole, however it is laid out.
        size = sum(map(len, pending))
        if size > MAX_LINE_BYTES and re.match(rb"\W{0,9}[\[{]", pending[0]):
            check_json_size(size, name)
        elif size > MAX_LINE_BYTES:
            raise UsageError(
                f"{name} has a line of over {MAX_LINE_BYTES >> 20} MB. Put one row on each line"
            )
    # DOS programs end a file with Ctrl-Z.
    if last := b"".join(pending).rstrip(b"\x1a"):
        yield last + b"\n"


def check_json_size(size: int, name: str) -> None:
    if size > MAX_JSON_BYTES:
        raise UsageError(
            f"{name} is a JSON document of over {MAX_JSON_BYTES >> 20} MB, which is the limit; "
            "JSON lines have none"
        )


def _without_returns(data: bytes) -> bytes:
    codes = np.frombuffer(data, np.uint8)
    if ((codes[:-1] == ord("\r")) & (codes[1:] != ord("\n"))).any():
        return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    # Deleting one byte is far quicker than replacing two.
    return data.replace(b"\r", b"") + (b"\n" if data.endswith(b"\r") else b"")


class _Repair:
    """Makes valid, composed UTF-8 of lines that may be in a legacy code page."""

    def __init__(self, name: str, options: ReadOptions, *, certain: bool) -> None:
        self.name = name
        self.warn = options.warn
        self.certain = certain
        self.code_page: str | None = None
        self.mixed = False

    def utf8(self, data: bytes, line: int) -> bytes:
        try:
            text = data.decode()
        except UnicodeDecodeError as error:
            text = self._legacy(data, line + data.count(b"\n", 0, error.start), error.start)
        # Marks also turn up inside, where files were joined.
        return unicodedata.normalize("NFC", text.replace("\ufeff", "")).encode()

    def _legacy(self, data: bytes, line: int, start: int) -> str:
        if self.certain:
            raise _not_in("utf-8", self.name, line)
        escaped = data.decode(errors="surrogateescape")
        if self.code_page is None:
            strays = len(_STRAY.findall(escaped))
            self.mixed = len(re.findall(r"[^\0-\x7f]", escaped)) >= 3 * strays
            words = _FOREIGN_WORD.findall(data[max(0, start - 40) : start + 20_000])
            self.code_page = "cp1252" if self.mixed else _guess(words)
            if self.code_page is None:
                raise _not_in("utf-8", self.name, line)
            word = max(words[:20], key=len)[:24]
            readings = {word.decode(page, "replace"): page for page in reversed(_CODE_PAGES)}
            example = self._decode(word)
            others = [
                f"{page} {t!r}"
                for t, page in readings.items()
                if t != example and "\ufffd" not in t
            ]
            self.warn(
                f"{self.name}, line {line} is not UTF-8, so it is read as {self.code_page}, which "
                f"gives {example!r}. If that is wrong, give --encoding: {', '.join(others[::-1])}"
            )
        text = self._decode(data)
        if "\ufffd" in text:
            raise _not_in(f"utf-8 or {self.code_page}", self.name, line)
        return text

    def _decode(self, data: bytes) -> str:
        if not self.mixed:
            return data.decode(self.code_page or "utf-8", "replace")
        return _STRAY.sub(
            lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"),
            data.decode(errors="surrogateescape"),
        )


def _guess(words: list[bytes]) -> str | None:
    """The likeliest code page for these words, each of which has a byte past ASCII."""
    sample = b" ".join(words)
    # Western text has its accents a few at a time, which is a surer sign than statistics on the
    # few words of a header.
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    # It takes a short sample for noise.
    repeated = b" ".join([sample] * (1 + 200 // len(sample)))
    best = from_bytes(repeated, cp_isolation=list(_CODE_PAGES)).best()
    return best.encoding if best else None
