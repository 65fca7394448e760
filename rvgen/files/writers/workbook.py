"""Excel workbooks, by XlsxWriter. A value that no typed cell holds exactly goes in as text."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime
from tempfile import TemporaryDirectory
from types import SimpleNamespace
from typing import Any

from rvgen.core.blocks import TEXTS, TIMES, Block, Column, Kind
from rvgen.core.errors import RunError, UsageError, require
from rvgen.core.log import Log
from rvgen.core.writer_protocols import Writer
from rvgen.files.writers.arrays import FLOAT_DIGITS, decoded, zeroed
from rvgen.files.writers.formats import Setup
from rvgen.files.writers.sink import FileSink

MAX_ROWS, MAX_COLUMNS, MAX_TEXT = 1 << 20, 1 << 14, 32_767
# Excel takes 1900 for a leap year, so its earlier days are out by one.
FIRST_DAY = date(1900, 3, 1).toordinal()
_SHOWN = {Kind.DATE: "yyyy-mm-dd", Kind.TIMESTAMP: "yyyy-mm-dd hh:mm:ss", Kind.INT: "0"}
_NO_CELL = {
    Kind.FLOAT: "inf or nan",
    Kind.DATE: "dates before March 1900",
    Kind.TIMESTAMP: "times with a zone, with microseconds or before March 1900",
}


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
    stream = SimpleNamespace(write=lambda data: sink.write(data) or len(data), flush=lambda: None)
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
        form, self.columns, self.name = setup.form, setup.columns, name
        self.row = int(not setup.model.bare if form.header is None else form.header)
        self._check_room(rows or 0)
        self.sheet = book.add_worksheet(name)
        self.puts = [
            self._put(book, j, x, form.decimals, setup.log) for j, x in enumerate(self.columns)
        ]
        for j, column in enumerate(self.columns if self.row else ()):
            self._put_text(0, j, column.name)

    def _check_room(self, rows: int) -> None:
        if self.row + rows > MAX_ROWS or len(self.columns) > MAX_COLUMNS:
            raise UsageError(
                f"a sheet holds {MAX_ROWS:,} rows with its header, and {MAX_COLUMNS:,} columns; "
                f"{self.name} has more. Ask for fewer, or write csv or parquet"
            )

    def _put_text(self, row: int, j: int, text: str) -> None:
        # Excel counts an emoji as two characters.
        if len(text) > MAX_TEXT // 2 and len(text.encode("utf-16-le")) > 2 * MAX_TEXT:
            raise UsageError(
                f"a cell holds {MAX_TEXT:,} characters, and column {j + 1} of {self.name} has a "
                "longer text. Shorten it, or write csv or parquet"
            )
        self.sheet.write_string(row, j, text)

    def _put(
        self, book: Any, j: int, column: Column, decimals: int | None, log: Log
    ) -> Callable[[int, int, Any], None]:
        """Sets a column's look, and gives the function that writes its cells."""
        kind, sheet = column.kind, self.sheet
        decimals = decimals if column.decimals is None else column.decimals
        places = {Kind.DECIMAL: column.type.scale, Kind.FLOAT: decimals, Kind.UINT: 0}.get(kind)
        shown = _SHOWN.get(kind, "General") if places is None else f"{0:.{min(places, 30)}f}"
        style = book.add_format({"num_format": shown})
        sheet.set_column(j, j, min(40, max(12, len(shown) + 1, len(column.name) + 2)))
        why = _NO_CELL.get(kind, f"numbers of over {FLOAT_DIGITS} digits")

        def put(row: int, j: int, value: Any) -> None:
            if kind is Kind.FLOAT and math.isfinite(value):
                sheet.write_number(
                    row, j, _Exact(value if places is None else round(value, places)), style
                )
            elif (
                kind in TIMES
                and not (column.type.zone or column.type.precision)
                and _is_held(value)
            ):
                sheet.write_datetime(row, j, value, style)
            elif kind not in _NO_CELL and abs(value) < 10 ** (FLOAT_DIGITS - (places or 0)):
                sheet.write_number(row, j, _Exact(value), style)
            else:
                log.warn(
                    f"{column.name} has {why}, which a sheet cannot hold; they are written as text"
                )
                sheet.write_string(
                    row,
                    j,
                    value.isoformat()
                    if kind in TIMES
                    else format(value, "f" if kind is Kind.DECIMAL else ""),
                )

        return (
            self._put_text if kind in TEXTS else sheet.write_boolean if kind is Kind.BOOL else put
        )

    def encode(self, block: Block) -> Block:
        return block

    def write(self, block: Block) -> None:
        self._check_room(len(block))
        cells = []
        for j, (column, values) in enumerate(zip(self.columns, block.columns, strict=True)):
            cells.append(decoded(column, zeroed(values, block.missing.get(j))).astype(object))
            cells[j][block.missing.get(j, False)] = None
        for row, line in enumerate(zip(*cells, strict=True), self.row):
            for j, value in enumerate(line):
                if value is not None:
                    self.puts[j](row, j, value)
        self.row += len(block)


def _is_held(time: date) -> bool:
    return time.toordinal() >= FIRST_DAY and not getattr(time, "microsecond", 0)
