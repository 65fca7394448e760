"""The one way in: tell a file's format, and open it as a table."""

import re
from itertools import accumulate, chain

from rvgen.core import UsageError
from rvgen.files.readers import Chunk, Form, Origin, Rest, Table, count_lines, form, read_lines
from rvgen.files.readers.detect.delimiter import Line, find_delimiter
from rvgen.files.readers.formats import log_lines
from rvgen.files.readers.formats.binary import read_npy, read_raw
from rvgen.files.readers.formats.json_text import is_json, json_table, rows_table
from rvgen.files.readers.formats.log_lines import Extractor
from rvgen.files.readers.formats.printed import printed_sheet
from rvgen.files.readers.formats.split_lines import Splitter, comment_start, split, without_remark
from rvgen.files.readers.io.chunks import NOT_TEXT, encoding_of, joined, take_head, without_lines
from rvgen.files.readers.io.input_file import CHUNK_BYTES, MAGIC, InputFile
from rvgen.files.readers.options import NO_DELIMITER, SAVED_TABLE, Need, ReadOptions, Shape
from rvgen.files.readers.table_rows import Sheet

_ARROW_STREAM = b"\xff\xff\xff\xff"
_ARCHIVES = {"zip": "pipe one from unzip -p", "npz": "save one array with numpy.save"}
_TYPED = ("bin", "npy", "parquet", "arrow")


def open_table(
    path: str | InputFile, options: ReadOptions, need: Need, extractor: Extractor | None = None
) -> Table:
    source = path if isinstance(path, InputFile) else InputFile(path, options.tee)
    if options.opened is not None:
        options.opened.append(source.path)
    name, format = source.name, _format(source, options)
    _note_unused(name, format, options, need.shape)
    if extractor and format in (*_TYPED, "xlsx"):
        raise UsageError(f"--extract needs lines of text, and {name} is {format}")
    if format == "bin":
        return read_raw(source, options.dtype)
    if format == "npy":
        return read_npy(source)
    if format in ("parquet", "arrow"):
        from rvgen.files.readers.formats.arrow import arrow_table

        return arrow_table(source, format, need, options.dates and need.shape is Shape.TABLE)
    if format == "xlsx":
        from rvgen.files.readers.formats.workbook import workbook_sheet

        return workbook_sheet(source, options).table(options, need)
    chunks = without_lines(read_lines(source, options), *options.skipped)
    if extractor:
        return extractor.table(name, chunks)
    head, rest = take_head(chunks, need.shape)
    if format in ("json", "jsonl") or (format is None and is_json(name, head)):
        return json_table(name, head, rest, options, need)
    return text_table(name, head, rest, options, need)


def _format(source: InputFile, options: ReadOptions) -> str | None:
    """None stands for text of some kind."""
    marked = next((kind for magic, kind in MAGIC.items() if source.start.startswith(magic)), None)
    if marked == "xlsx" and (remedy := _ARCHIVES.get(source.extension)):
        raise UsageError(f"{source.name} is an archive, which may hold several files: {remedy}")
    if marked and options.format not in (None, marked):
        raise UsageError(f"{source.name} is {marked}, not {options.format}: drop --input-format")
    if marked or options.format:
        return marked or options.format
    if source.extension == "bin":
        return "bin"
    if source.start.startswith(_ARROW_STREAM) and source.start[6:8] == b"\0\0":
        return "arrow"
    is_text = options.encoding or encoding_of(source.start)
    if not (is_text or options.dtype):
        raise UsageError(f"{source.name} {NOT_TEXT}")
    return None if is_text else "bin"


def _note_unused(name: str, format: str | None, options: ReadOptions, shape: Shape) -> None:
    unused: dict[str, object] = {"--dtype": format != "bin" and options.dtype}
    unused |= {"--sheet": format != "xlsx" and options.sheet}
    unused |= {"--skip-lines": format in _TYPED and options.skip_lines}
    for flag in filter(unused.get, unused):
        options.warn(f"{flag} has no effect: {name} is read as {format or 'text'}")
    said: dict[str, object] = {"--missing": options.missing, "--type": options.type}
    said |= {"--date-format": options.date_format}
    if shape is not Shape.TABLE and (flags := " or ".join(filter(said.get, said))):
        options.warn(f"{name} is read as a list or matrix, so without {flags}")


_DECLARED = re.compile(rb'"?sep=(.)"?[;,\t]*\s*?\n', re.IGNORECASE)


def text_table(name: str, head: Chunk, rest: Rest, options: ReadOptions, need: Need) -> Table:
    saved = options.format in ("csv", "tsv") or SAVED_TABLE.search(name) or options.header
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
