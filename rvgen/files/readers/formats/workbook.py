"""A sheet of a workbook, as rows of cells."""

import io
import re
import shlex
import zipfile
import zlib
from contextlib import suppress
from functools import partial
from itertools import dropwhile
from typing import Any

from rvgen.core import UsageError, require, unknown
from rvgen.files.readers import Cell, InputFile, Origin, ReadOptions, Row, as_cell
from rvgen.files.readers.table_rows import Sheet

_SHEET_FILE = re.compile(r"xl/worksheets/.*\.xml")
_ODS_ERROR = re.compile(rb'(<table:table-cell\s[^<>]*)calcext:value-type="error"([^<>]*>)')
_ODS_VALUE = re.compile(rb'\soffice:(?:value-type|string-value|value)="[^"]*"')
_ERROR = re.compile(r"#[A-Z/0]{3,8}[!?]|#GETTING_DATA|Err:\d{3}")
_SPAN = re.compile(rb'<(?:\w+:)?dimension ref="[A-Z]+\d+:([A-Z]+)(\d+)"')
_FILLED = re.compile(rb'<(?:\w+:)?c\s[^<>]*?\br="([A-Z]+)(\d+)"[^<>]*(?<!/)>')
# A sheet is loaded as a full rectangle. Past this many cells, it may not be nearly all empty.
ROOMY_CELLS, MOST_EMPTY = 2_000_000, 20


def workbook_sheet(source: InputFile, options: ReadOptions) -> Sheet:
    calamine = require("python_calamine", "python-calamine", "reading a workbook")
    top, bottom = options.skipped
    try:
        book = calamine.CalamineWorkbook.from_filelike(_prepared(source))
        sheet = _chosen(calamine, book, source.name, options)
        table = sheet.to_python(skip_empty_area=False, preserve_errors=True) if sheet else []
    except (calamine.CalamineError, OSError, OverflowError) as error:
        raise UsageError(f"{source.name} cannot be read as a workbook: {error}") from None
    numbered = enumerate(table[top : len(table) - (bottom or 0)], top + 1)
    rows = [Row(n, list(map(_cell, cells))) for n, cells in numbered]
    rows = list(dropwhile(lambda row: row.extent <= 1 and str(row.at(0)).startswith("# "), rows))
    return Sheet(Origin(source.name, "row"), rows)


def _chosen(calamine: Any, book: Any, name: str, options: ReadOptions) -> Any:
    """The sheet that --sheet names, or the only one with anything in it. Hidden ones come last."""
    # calamine cannot open the chart sheets of an xlsb file.
    entries = [x for x in book.sheets_metadata if x.typ == calamine.SheetTypeEnum.WorkSheet]
    load = partial(book.get_sheet_by_name, load_merged_cells=False)
    if options.sheet is not None:
        names = [entry.name for entry in entries]
        known = {str(number): each for number, each in enumerate(names, 1)}
        known |= {each.casefold(): each for each in names}
        if (wanted := str(options.sheet).casefold()) not in known:
            raise unknown(f"sheet of {name}", wanted, names)
        return load(known[wanted])
    visible = [x.name for x in entries if x.visible == calamine.SheetVisibleEnum.Visible]
    for names in (visible, [x.name for x in entries if x.name not in visible]):
        filled = [sheet for sheet in map(load, names) if sheet.height]
        if len(filled) > 1:
            listed = ", ".join(shlex.quote(sheet.name) for sheet in filled)
            raise UsageError(f"{name} has {len(filled)} sheets. Give --sheet with one of {listed}")
        if filled:
            return filled[0]
    return None


def _prepared(source: InputFile) -> io.BytesIO:
    """The workbook, checked. An ods file has its errors retyped as text, or some would be 0."""
    data = b"".join(source.chunks)
    # A workbook that is no zip file needs neither step, and calamine will name any damage.
    with suppress(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError, KeyError):
        book = zipfile.ZipFile(io.BytesIO(data))
        for part in filter(_SHEET_FILE.fullmatch, book.namelist()):
            _check_span(source.name, book.read(part))
        if b'value-type="error"' in (xml := book.read("content.xml")):
            with zipfile.ZipFile(copy := io.BytesIO(), "w") as out:
                out.writestr("content.xml", _ODS_ERROR.sub(_as_text, xml))
                for part in set(book.namelist()) - {"content.xml"}:
                    out.writestr(part, book.read(part))
            data = copy.getvalue()
    return io.BytesIO(data)


def _as_text(tag: re.Match[bytes]) -> bytes:
    return b'office:value-type="string"'.join(_ODS_VALUE.sub(b"", x) for x in tag.groups())


def _check_span(name: str, xml: bytes) -> None:
    most = max(ROOMY_CELLS, MOST_EMPTY * xml.count(b"</"))
    if (said := _SPAN.search(xml[:2000])) and _column_number(said[1]) * int(said[2]) <= most:
        return
    if cells := _FILLED.findall(xml):
        right = max(cells, key=lambda cell: (len(cell[0]), cell[0]))
        low = max(cells, key=lambda cell: int(cell[1]))
        if _column_number(right[0]) * int(low[1]) > most:
            far = " and ".join(dict.fromkeys(b"".join(cell).decode() for cell in (low, right)))
            raise UsageError(f"{name} is nearly empty up to {far}. Clear what stands so far out")


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _cell(value: Any) -> Cell:
    if type(value).__name__ == "CellError" or (isinstance(value, str) and _ERROR.fullmatch(value)):
        return "#N/A"
    whole = isinstance(value, float) and value.is_integer() and abs(value) <= 2**53
    return int(value) if whole else as_cell(value)
