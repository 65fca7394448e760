"""Delimited text as a sheet."""

import re
from collections.abc import Iterator
from itertools import chain

from rvgen.readers.detect.cell_parsing import Form, form
from rvgen.readers.detect.delimiter import SAMPLE_LINES, Line, find_delimiter
from rvgen.readers.formats.printed import printed_sheet
from rvgen.readers.formats.split_lines import ANY_COMMENT, COMMENT, Row, Splitter, without_remark
from rvgen.readers.io.decode import Chunk, count_lines, joined
from rvgen.readers.io.input_file import CHUNK_BYTES, InputFile
from rvgen.readers.options import ReadOptions, Shape
from rvgen.readers.sheet import HEAD_ROWS, Sheet, raising

WHOLE_BYTES = CHUNK_BYTES  # a list or matrix up to this size is judged from all of its rows

_DECLARED = re.compile(rb'"?sep=(.)"?[;,\t]*\n', re.IGNORECASE)
_FIRST_CELL = re.compile(r'[^\s,;|"]+')
_CONTENT = re.compile(rb"^[^\S\n]*[^#\s]", re.MULTILINE)
_ENDS_IN_NUMBER = re.compile(rb"(?:^|\n)[-+\d.,;\se]*\d\s*\Z")


def take_head(
    source: InputFile, chunks: Iterator[Chunk], shape: Shape
) -> tuple[bytes, Iterator[Chunk] | None]:
    """The lines from which the layout is judged, and the rest unless there are no more."""
    data = b""
    try:
        for chunk in chunks:
            data += chunk.data
            if _enough(data, source.paused, shape):
                break
        else:
            return data, None
    except KeyboardInterrupt as interrupt:
        if not shape.streams:
            raise
        return data, raising(interrupt)
    end = _end_of_head(data, shape)
    if end < len(data):
        chunks = chain([Chunk(count_lines(data[:end]) + 1, data[end:], source.paused)], chunks)
    return data[:end], chunks


def _end_of_head(data: bytes, shape: Shape) -> int:
    least = 20 if shape.streams else SAMPLE_LINES
    for count, match in enumerate(_CONTENT.finditer(data)):
        if count == HEAD_ROWS or (count > least and match.start() > CHUNK_BYTES // 2):
            return match.start()
    return len(data)


def _enough(data: bytes, paused: bool, shape: Shape) -> bool:
    if not shape.streams:
        return len(data) > WHOLE_BYTES and _end_of_head(data, shape) < len(data)
    if _end_of_head(data, shape) < len(data) or len(data) > 64 * CHUNK_BYTES:
        return True
    if paused and shape is Shape.FLOW and _ENDS_IN_NUMBER.search(data[-200:]):
        return True
    return paused and len(_CONTENT.findall(data)) >= (3 if re.search(rb"\d", data) else 10)


def text_sheet(
    name: str, head: bytes, rest: Iterator[Chunk] | None, options: ReadOptions, shape: Shape
) -> Sheet:
    delimiter = options.delimiter
    if declared := _DECLARED.match(head):
        head = b"\n" + head[declared.end() :]
        delimiter = declared[1].decode() if delimiter is None else delimiter
    every = [(n, line) for n, line in enumerate(head.decode().split("\n"), 1) if line.strip()]
    comment = _comment_pattern(every)
    lines = _records([(n, without_remark(line)) for n, line in every if not comment.match(line)])
    free = delimiter is None and options.header is None and rest is None
    if free and lines and (printed := printed_sheet(name, lines, shape)):
        return printed
    if delimiter is None:
        delimiter = find_delimiter(name, lines, options, shape) if lines else ""
    splitter = Splitter(name, delimiter, comment)
    splitter.model = (splitter.cells(lines[len(lines) // 2][1]) or ()) if lines else ()
    sheet = Sheet(name, list(splitter.rows(Chunk(1, head))), splitter=splitter)
    if rest is None:
        splitter.finish()
    else:
        sheet.rest, sheet.complete = _finished(rest, splitter), False
    above = dict(every).get(lines[0][0] - 1, "") if lines else ""
    if comment.match(above) and sheet.head[0].line >= lines[0][0]:
        sheet.comment = Row(lines[0][0] - 1, [above])
    return sheet


def _comment_pattern(lines: list[Line]) -> re.Pattern[str]:
    """Any hash begins a comment, unless lines begin with labels."""
    firsts = (_FIRST_CELL.search(line) for _, line in lines[-200:] if not ANY_COMMENT.match(line))
    forms = [form(first[0]) for first in firsts if first]
    return ANY_COMMENT if 2 * forms.count(Form.NUMBER) >= max(1, len(forms)) else COMMENT


def _records(lines: list[Line]) -> list[Line]:
    """The lines that have content, joined where a quoted cell runs over them."""
    records: list[Line] = []
    inside = False
    for number, line in lines:
        if inside:
            records[-1] = records[-1][0], f"{records[-1][1]} {line}"
        elif line.strip(",; \t"):
            records.append((number, line))
        if line.count('"') % 2:
            inside = not inside and re.search(r'(?:^|[,;|\s])"(?:[^"]|"")*$', line) is not None
    return records


def _finished(chunks: Iterator[Chunk], splitter: Splitter) -> Iterator[Chunk]:
    """Mixed columns each take many calls of NumPy, so their chunks are joined while they flow."""
    mixed = Form.WORD in map(form, splitter.model)
    yield from joined(chunks, 3.5 * CHUNK_BYTES) if mixed else chunks
    splitter.finish()
