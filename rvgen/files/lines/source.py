"""Cutting files into lines or CSV records. No result depends on how the reads fall."""

import os
import re
import stat
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from rvgen.core import UsageError
from rvgen.core.inputs import nearest_file, source_name, unreadable
from rvgen.files.lines.batch import Batch, Uncut
from rvgen.files.readers import GZIP, MAGIC, UNPACKERS
from rvgen.files.readers.options import SAVED_TABLE
from rvgen.files.writers.sink import SQLITE_MARK

CHUNK_BYTES = 1 << 19
CHUNK_ITEMS = 1 << 13
STDIN = 0
BOM = b"\xef\xbb\xbf"
LINE_BYTES = 1 << 28
UTF16_MARKS = (b"\xff\xfe", b"\xfe\xff", b"\0\0\xfe\xff")
UNMARKED_UTF16 = re.compile(rb"([ -~]\0){2}|(\0[ -~]){2}")
QUOTE = ord('"')
# A line that ends inside a quoted field, and one that begins inside such a field and closes it.
OPENS_FIELD = re.compile(rb'(?:^|[,;\t|]|^%b)"(?:[^"]|"")*+\Z' % BOM)
CLOSES_FIELD = re.compile(rb'(?:[^"]|"")*+"(?:[,;\t|]|\r?\n)')
Items = Sequence[str | bytes]


class Layout(NamedTuple):
    """`end` is the byte that ends a line, and `delimiter` the one between fields, if known."""

    end: bytes = b"\n"
    header: bool = False
    csv: bool = False
    delimiter: bytes | None = None
    returns: bool = False  # whether a file whose lines end in CR alone is read, rather than refused


class Source:
    """The lines of files, or else the items, as batches. It can be read once."""

    def __init__(
        self, paths: Sequence[str], items: Items, layout: Layout, warn: Callable[[str], None]
    ) -> None:
        self.paths, self.items, self.layout, self.warn = paths, items, layout, warn
        # The header line, from the time that the first batch is yielded.
        self.header: Batch | None = None
        # The input being read, and how many of its lines came before the latest batch.
        self.name, self.passed = "", 0
        # The line on which a quoted field is open, when lines are not read as CSV.
        self._open_at: str | None = None
        for path in paths:
            _check_readable(path)

    def place(self, row: int) -> str:
        """Where a line of the latest batch is, for a message."""
        return f"{self.name}, {'record' if self.layout.csv else 'line'} {self.passed + row + 1}"

    def refuse_to_read(self, descriptor: int) -> None:
        """Refuse an input that is also this output, as after `>> FILE`: it might never end."""
        output = os.fstat(descriptor)
        for path in self.paths if stat.S_ISREG(output.st_mode) else ():
            if os.path.samestat(output, os.stat(STDIN if path == "-" else path)):
                raise UsageError(f"{source_name(path)} is also the output; replace it with -o")

    def __iter__(self) -> Iterator[Batch]:
        for _, batches in self.inputs():
            for batch in batches:
                if self.layout.header and not self.passed:
                    self.take_header(batch.take(np.arange(1)))
                    batch = batch.rest(1)
                yield batch

    def inputs(self) -> Iterator[tuple[str, Iterator[Batch]]]:
        """The name of each input, and all of its lines."""
        if self.items:
            starts = range(0, len(self.items), CHUNK_ITEMS)
            parts = (_as_lines(self.items[i : i + CHUNK_ITEMS], self.layout.end) for i in starts)
            yield "the items", self._counted("the items", parts)
        for path in self.paths:
            name = source_name(path)
            yield name, self._counted(name, self._batches(read_chunks(path)))

    def _counted(self, name: str, batches: Iterable[Batch]) -> Iterator[Batch]:
        self.name, self.passed, self._open_at = name, 0, None
        for batch in batches:
            yield batch
            self.passed += len(batch)

    def take_header(self, first: Batch) -> None:
        if self.header is None:
            self.header = first
        elif _bare(first) == _bare(self.header):
            self.warn(f"{self.name} repeats the header, which is written only once")
        else:
            raise UsageError(
                f"{self.name} does not start with the same header as the input before it. "
                "If it has no header, join the files with cat and pipe them in"
            )

    def _batches(self, chunks: Iterator[bytes]) -> Iterator[Batch]:
        end, rest, searched = self.layout.end, bytearray(), 0
        for chunk in _with_line_feeds(chunks) if self.layout.returns and end == b"\n" else chunks:
            rest += chunk
            if not self.passed:
                self._check_is_lines(bytes(rest[:16]))
            if len(rest) > LINE_BYTES:
                self._check_line_ends(rest)
                limit = f"{LINE_BYTES >> 20} MiB"
                raise UsageError(f"{self.place(0)} is longer than {limit}, which is the limit")
            # A huge record is searched again only when it has doubled, to keep the time linear.
            if end in chunk and (searched < CHUNK_BYTES or len(rest) > 2 * searched):
                batch = self._whole_lines(rest)
                rest = rest[len(batch.data) :]
                searched = 0 if len(batch) else len(rest)
                if len(batch):
                    yield batch
        if rest:
            self._check_line_ends(rest)
            if not rest.endswith(end):
                rest = rest + end
            batch = self._whole_lines(rest)
            if len(batch.data) < len(rest):
                raise UsageError(f"{self.place(len(batch))}: a quote opens and is never closed")
            yield batch

    def _whole_lines(self, text: bytearray) -> Batch:
        if self.layout.csv and b'"' in text:
            records = _record_pattern(self.layout).findall(text)
            return Batch.of(records if records[-1] else records[:-1])
        end = ord(self.layout.end)
        batch = Uncut(np.frombuffer(text, np.uint8)[: text.rfind(end) + 1], end)
        is_table = self.layout.header or SAVED_TABLE.search(self.name)
        if is_table and self.layout.end == b"\n" and b'"' in text:
            self._check_no_torn_record(batch)
        return batch

    def _check_is_lines(self, start: bytes) -> None:
        """Refuse a file that cutting into lines would spoil."""
        for magic, tool in {GZIP: "zcat", **UNPACKERS}.items():
            if start.startswith(magic):
                raise UsageError(f"{self.name} is compressed: pipe it from {tool}")
        unmarked = self.layout.end == b"\n" and UNMARKED_UTF16.match(start)
        if start.startswith(UTF16_MARKS) or unmarked:
            raise UsageError(
                f"{self.name} looks like UTF-16, which cutting into lines would spoil: "
                "pipe it from iconv -f UTF-16 -t UTF-8"
            )
        if start.startswith((*MAGIC, SQLITE_MARK)):
            raise UsageError(f"{self.name} is in a binary format, and is not lines of text")

    def _check_line_ends(self, rest: bytearray) -> None:
        is_whole_file = not self.passed and self.layout.end == b"\n" and b"\n" not in rest
        if is_whole_file and 0 <= rest.find(b"\r") < len(rest) - 1:
            cure = r"pipe it from tr '\r' '\n'"
            raise UsageError(f"the lines of {self.name} end in CR alone: {cure}")

    def _check_no_torn_record(self, batch: Batch) -> None:
        quotes_before = np.flatnonzero(batch.data == QUOTE).searchsorted(batch.bounds)
        for row in np.flatnonzero(np.diff(quotes_before) % 2).tolist():
            line = batch.data[batch.bounds[row] : batch.bounds[row + 1]].tobytes()
            if self._open_at and CLOSES_FIELD.match(line):
                raise UsageError(
                    f"{self._open_at}: a field in quotes holds a line break; "
                    "give --csv to keep each record whole"
                )
            self._open_at = self.place(row) if OPENS_FIELD.search(line) else None


def _as_lines(items: Sequence[Any], end: bytes) -> Batch:
    """Of all texts or all bytes. Each is one line, even if it holds the byte that ends a line."""
    is_text = isinstance(items[0], str)
    data = end.decode().join(items).encode(errors="surrogateescape") if is_text else end.join(items)
    batch = Uncut(np.frombuffer(data + end, np.uint8), ord(end))
    if len(batch) == len(items):
        return batch
    return Batch.of([(x.encode(errors="surrogateescape") if is_text else x) + end for x in items])


def _with_line_feeds(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """The same bytes, but LF for CR if the first line ends in CR alone."""
    start = b""
    while len(start) < CHUNK_BYTES and b"\n" not in start and (chunk := next(chunks, b"")):
        start += chunk
    alone = b"\n" not in start and b"\r" in start[:-1]
    for chunk in filter(None, chain([start], chunks)):
        yield chunk.replace(b"\r", b"\n") if alone else chunk


def _record_pattern(layout: Layout) -> re.Pattern[bytes]:
    """Matches a record as its group, or else all that is left.

    A quote opens only at the start of a field, so the one in `5" nail` is plain text.
    """
    end, delimiters = re.escape(layout.end), re.escape(layout.delimiter or b",;\t|")
    opening = rb'(?:(?<![^%b%b])|(?<=%b))"' % (delimiters, end, BOM)
    piece = rb'[^"%b]++|%b(?>[^"]*+(?:""[^"]*+)*)"|(?!%b)"' % (end, opening, opening)
    return re.compile(rb"((?>(?:%b)*)%b)|(?s:.+)" % (piece, end))


def _bare(line: Batch) -> bytes:
    return line.lines()[0].removeprefix(BOM).removesuffix(b"\r")


def _check_readable(path: str) -> None:
    """Find a wrong name before any line is written. Opening a FIFO would disturb its writer."""
    try:
        if path != "-" and not stat.S_ISFIFO(os.stat(path).st_mode):
            open(path, "rb").close()
    except OSError as error:
        refusal = unreadable(path, error)
        is_word = "." not in path and "/" not in path
        if isinstance(error, FileNotFoundError) and is_word and not nearest_file(path):
            raise UsageError(f"{refusal}. If the arguments are the lines, give --echo") from None
        raise refusal from None


def read_chunks(path: str) -> Iterator[bytes]:
    """The bytes as they come. Only its name, and never its content, marks a file as gzip."""
    import gzip
    import zlib

    opener: Any = gzip.open if path.lower().endswith(".gz") else open
    try:
        with open(STDIN, "rb", closefd=False) if path == "-" else opener(path, "rb") as file:
            while chunk := file.read1(CHUNK_BYTES):
                yield chunk
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise UsageError(f"{path}: the gzip data is damaged ({error})") from None
    except OSError as error:
        raise unreadable(source_name(path), error) from None
