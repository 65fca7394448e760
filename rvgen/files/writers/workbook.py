"""Excel workbooks, by XlsxWriter. A value that no typed cell holds exactly goes in as text."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from tempfile import TemporaryDirectory
from types import SimpleNamespace
from typing import Any

from rvgen.core import Block, Column, ColumnType, Kind, RunError, UsageError, Writer, require
from rvgen.files.writers.arrays import FLOAT_DIGITS, decoded, zeroed
from rvgen.files.writers.formats import Setup
from rvgen.files.writers.json_cells import as_texts
from rvgen.files.writers.sink import FileSink

MAX_ROWS, MAX_COLUMNS, MAX_TEXT = 1 << 20, 1 << 14, 32_767
# Excel takes 1900 for a leap year, so its earlier days are out by one.
FIRST_DAY = date(1900, 3, 1).toordinal()
_SHOWN = {Kind.DATE: "yyyy-mm-dd", Kind.TIMESTAMP: "yyyy-mm-dd hh:mm:ss"}
_SHOWN |= dict.fromkeys((Kind.LABEL, Kind.TEXT, Kind.BOOL), "General")


class _Exact(float):
    """XlsxWriter would print 16 digits, and a float may need 17."""

    def __format__(self, spec: str) -> str:
        return repr(self)


@contextmanager
def open_workbook(
    sheets: Mapping[str, tuple[Setup, int | None]], sink: FileSink
) -> Iterator[dict[str, Writer]]:
    """Gives a writer for each sheet, from its setup and its number of rows if that is known."""
    library = require("xlsxwriter", "XlsxWriter", "writing xlsx")

    def write(data: bytes) -> int:
        sink.write(data)
        return len(data)

    stream = SimpleNamespace(write=write, flush=lambda: None)
    try:
        with TemporaryDirectory(prefix="rvgen-") as folder:
            options = {"constant_memory": True, "tmpdir": folder, "use_zip64": True}
            book = library.Workbook(stream, options)
            book.set_properties({"created": datetime(2000, 1, 1)})  # the same rows, the same bytes
            yield {name: SheetWriter(book, name, *sheet) for name, sheet in sheets.items()}
            book.close()
    except (OSError, library.exceptions.XlsxWriterException) as error:
        if isinstance(error.__context__, BrokenPipeError):
            raise error.__context__ from None
        failure = UsageError if isinstance(error, library.exceptions.XlsxInputError) else RunError
        raise failure(f"cannot make the workbook: {error}") from None
    finally:
        stream.write = len  # an archive that is given up tries to end itself when it is collected


class SheetWriter(Writer):
    forkable = False

    def __init__(self, book: Any, name: str, setup: Setup, rows: int | None) -> None:
        form, self.columns, self.name, self.log = setup.form, setup.columns, name, setup.log
        self.row = int(not setup.model.bare if form.header is None else form.header)
        self._check_room(rows or 0)
        self.sheet = book.add_worksheet(name)
        self.decimals = [form.decimals if x.decimals is None else x.decimals for x in self.columns]
        for j, column in enumerate(self.columns):
            places = self.decimals[j] if column.kind is Kind.FLOAT else column.type.scale
            shown = _SHOWN.get(column.kind, "General" if places is None else f"{0:.{places}f}"[:32])
            width = min(40, max(12, len(shown) + 1, len(column.name) + 2))
            self.sheet.set_column(j, j, width, book.add_format({"num_format": shown}))
            if self.row:
                self._put_text(0, j, column.name)

    def _check_room(self, rows: int) -> None:
        if self.row + rows > MAX_ROWS or len(self.columns) > MAX_COLUMNS:
            room = f"a sheet holds {MAX_ROWS:,} rows with its header, and {MAX_COLUMNS:,} columns"
            cure = "Ask for fewer, or write csv or parquet"
            raise UsageError(f"{room}; {self.name} has more. {cure}")

    def _put_text(self, row: int, j: int, text: str) -> None:
        if len(text.encode("utf-16-le")) > 2 * MAX_TEXT:  # Excel counts an emoji twice
            room = f"a cell holds {MAX_TEXT:,} characters"
            problem = f"column {j + 1} of {self.name} has a longer text"
            raise UsageError(f"{room}, and {problem}. Shorten it, or write csv or parquet")
        self.sheet.write_string(row, j, text)

    def _put(self, row: int, j: int, value: Any) -> None:
        column, places = self.columns[j], self.decimals[j]
        if isinstance(value, str):
            self._put_text(row, j, value)
        elif isinstance(value, bool):
            self.sheet.write_boolean(row, j, value)
        elif not _is_held(column.type, value):
            text = value.isoformat() if isinstance(value, date) else f"{Decimal(value):f}"
            note = f"a sheet cannot hold such values of {column.name} as {text} exactly"
            self.log.warn(f"{note}, so they are written as text", f"{self.name}.{column.name}")
            self._put_text(row, j, text)
        elif isinstance(value, date):
            self.sheet.write_datetime(row, j, value)
        else:
            rounds = isinstance(value, float) and places is not None
            self.sheet.write_number(row, j, _Exact(round(value, places) if rounds else value))

    def encode(self, block: Block) -> Block:
        return block

    def write(self, block: Block) -> None:
        self._check_room(len(block))
        cells = []
        for j, (column, values) in enumerate(zip(self.columns, block.columns, strict=True)):
            if column.kind is Kind.JSON:
                column, values = Column(column.name, Kind.TEXT), as_texts(values)
            cells.append(decoded(column, zeroed(values, block.missing.get(j))).astype(object))
            cells[j][block.missing.get(j, False)] = None
        for row, line in enumerate(zip(*cells, strict=True), self.row):
            for j, value in enumerate(line):
                if value is not None:
                    self._put(row, j, value)
        self.row += len(block)


def _is_held(type: ColumnType, value: Any) -> bool:
    if isinstance(value, date):
        is_fine = type.precision or getattr(value, "microsecond", 0)
        return not (type.zone or is_fine) and value.toordinal() >= FIRST_DAY
    most = math.inf if isinstance(value, float) else 10 ** (FLOAT_DIGITS - type.scale)
    return bool(abs(value) < most)
