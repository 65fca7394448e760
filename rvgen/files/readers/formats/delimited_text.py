"""Lines of text as a table: delimited, printed, or the lines of a log."""

import re
from itertools import accumulate, chain

from rvgen.core.errors import UsageError
from rvgen.files.readers.detect.cells import Form, form
from rvgen.files.readers.detect.delimiter import Line, find_delimiter
from rvgen.files.readers.formats import log_lines
from rvgen.files.readers.formats.json_text import rows_table
from rvgen.files.readers.formats.printed import printed_sheet
from rvgen.files.readers.formats.split_lines import Splitter, comment_start, split, without_remark
from rvgen.files.readers.io.chunks import Rest, joined, take_head
from rvgen.files.readers.io.decode import Chunk, count_lines
from rvgen.files.readers.io.input_file import CHUNK_BYTES
from rvgen.files.readers.options import NO_DELIMITER, Need, ReadOptions, Shape
from rvgen.files.readers.table import Origin, Table
from rvgen.files.readers.table_rows import Sheet

_DECLARED = re.compile(rb'"?sep=(.)"?[;,\t]*\s*?\n', re.IGNORECASE)
_SAVED = re.compile(r"\.[ct]sv(?:\.gz)?$", re.IGNORECASE)


def text_table(name: str, head: Chunk, rest: Rest, options: ReadOptions, need: Need) -> Table:
    saved = options.format in ("csv", "tsv") or _SAVED.search(name) or options.header
    free = not saved and options.delimiter is None and need.shape is Shape.TABLE
    chunks, wanted = chain([head], rest or ()), need.numbers if free else []
    if free and options.counted and (counts := log_lines.counted_lines(head.data)):
        return counts.table(name, chunks)
    if free and log_lines.names_a_key(head.data, need._replace(hints=()).names):
        return rows_table(Origin(name), map(log_lines.keyed_lines, chunks), options, need)
    if not (free and log_lines.WEB_LOG.match(head.data)):
        try:
            sheet = _sheet(name, head, rest, options, need)
            if not log_lines.has_fields(sheet.head, head.data, wanted, options.counted):
                return sheet.table(options, need)
        except UsageError:
            if not log_lines.has_fields([], head.data, wanted, counted=False):
                raise
    options.warn(f"{name} is no table, so its columns are the fields between spaces, as in awk")
    named = [int(hint[1:]) for hint in need.hints if wanted and re.fullmatch(r"x\d\d?", hint)]
    return log_lines.field_table(name, head, chunks, [*wanted, *named])


def _sheet(name: str, head: Chunk, rest: Rest, options: ReadOptions, need: Need) -> Sheet:
    delimiter = options.delimiter
    if declared := _DECLARED.match(head.data):
        head = head._replace(data=b"\n" + head.data[declared.end() :])
        delimiter = declared[1].decode() if delimiter is None else delimiter
    every = [x for x in enumerate(head.data.decode().split("\n"), head.line) if x[1].strip()]
    comment = comment_start([line for _, line in every[-200:]])
    lines = _records([(n, without_remark(line)) for n, line in every if not comment.match(line)])
    free = delimiter is None and options.header is None and rest is None
    if free and lines and (printed := printed_sheet(name, lines, need.shape)):
        return printed
    if delimiter is None:
        delimiter = find_delimiter(name, lines, options, need) if lines else NO_DELIMITER
    text, origin = lines[len(lines) // 2][1] if lines else "", Origin(name, "line", delimiter)
    model, header = split(text[:CHUNK_BYTES], delimiter) or [], None
    listed = need.shape in (Shape.LIST, Shape.FLOW) and len(text) > CHUNK_BYTES
    alone = len(lines) == 1 and rest is None and not (need.select or options.header or '"' in text)
    numeric = Form.WORD not in map(form, model[:1000])
    if alone and (listed or need.shape is Shape.TABLE) and model[1:] and numeric:
        # One line of numbers, as `echo 1 2 3` gives, is a column.
        data = text.replace("\t", delimiter).replace(delimiter, "\n").encode() + b"\n"
        pieces = re.findall(rb"(?s:.{0,%d}).*\n" % CHUNK_BYTES, data)
        starts = accumulate(map(count_lines, pieces), initial=1)
        head, rest = take_head(map(Chunk, starts, pieces), Shape.TABLE)
        origin, model, header = Origin(name, "value", NO_DELIMITER), [0], False
    splitter = Splitter(origin, comment, model)
    rows = list(splitter.rows(head))
    if rest is None:
        splitter.finish()
    elif need.shape is Shape.TABLE and not numeric:
        rest = joined(rest, 3.5 * CHUNK_BYTES)  # mixed columns each take many calls of NumPy
    return Sheet(origin, rows, rest, header, splitter)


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
