"""The one way in: tell a file's format, and open it as a table."""

from rvgen.core.errors import UsageError
from rvgen.files.readers.formats.binary import read_npy, read_raw
from rvgen.files.readers.formats.delimited_text import text_table
from rvgen.files.readers.formats.json_text import is_json, json_table
from rvgen.files.readers.formats.log_lines import Extractor
from rvgen.files.readers.io.chunks import take_head, without_lines
from rvgen.files.readers.io.decode import NOT_TEXT, encoding_of, read_lines
from rvgen.files.readers.io.input_file import MAGIC, InputFile
from rvgen.files.readers.options import Need, ReadOptions, Shape
from rvgen.files.readers.table import Table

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
