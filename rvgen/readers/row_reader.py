"""The rows of a table as batches of cells. What does not fit the table is refused or reported."""

from collections.abc import Iterator, Sequence
from itertools import chain

from rvgen.core.blocks import Block
from rvgen.core.errors import UsageError
from rvgen.readers.detect.cell_parsing import Strays
from rvgen.readers.detect.table_detection import Layout, split_notes
from rvgen.readers.formats import fast_path
from rvgen.readers.formats.split_lines import Row
from rvgen.readers.io.decode import Chunk
from rvgen.readers.options import SPACES, ReadOptions
from rvgen.readers.sheet import Batch, Sheet


def check_width(sheet: Sheet, layout: Layout, row: Row) -> None:
    """Refuse a row with too few cells, or with anything outside the table."""
    start = layout.positions.start if layout.row_names is None else layout.row_names
    stop = layout.positions.stop
    if len(row.cells) >= stop >= row.extent and all(cell == "" for cell in row.cells[:start]):
        return
    count = len(row.cells) if len(row.cells) < stop else row.extent
    if count == stop:
        raise UsageError(
            f"{sheet.place(row.line, 0)}: this column has no name and was empty until here. "
            "Give it a name in a header"
        )
    raise UsageError(
        f"{sheet.place(row.line, min(count, stop))}: the row has {count} "
        f"cell{'s' * (count != 1)}, but {'the header has' if layout.names else 'others have'} "
        f"{stop}. Make the rows alike, or give the right --delimiter or --decimal"
    )


class RowReader:
    """Reads the cells at these positions of each row."""

    def __init__(
        self, sheet: Sheet, layout: Layout, options: ReadOptions, positions: Sequence[int]
    ) -> None:
        self.sheet, self.layout, self.options, self.positions = sheet, layout, options, positions
        self.strays = Strays()
        self.last: Row | None = None
        self._length = max(layout.positions.stop, *(len(r.cells) for r in layout.rows[:1]), 0)

    def report(self) -> None:
        if self.sheet.splitter:
            what = f"{self.sheet.name}: lines as wide as the table are left out as comments"
            self.strays.add(what, self.sheet.splitter.doubted)
        self.strays.report(self.options.warn)

    def batches(self) -> Iterator[Batch | Block]:
        """Lines that may be notes wait to see whether data follows them."""
        sheet, layout = self.sheet, self.layout
        notes: list[Row] = []
        for part in chain([layout.rows], sheet.rest):
            if isinstance(part, Batch):
                yield Batch(part.lines, [part.columns[j] for j in self.positions])
            elif (
                isinstance(part, Chunk)
                and not notes
                and (data := sheet.tidy(part))
                and (quick := self._quick(data, part.line))
            ):
                yield quick
            else:
                rows = notes + sheet.rows(part)
                if not sheet.complete and sheet.header is None:
                    above = [self.last] if self.last else []
                    rows, notes = split_notes(above + rows, layout.typed, self._length)
                    del rows[: len(above)]
                if rows := list(filter(self._is_data, rows)):
                    self.last = rows[-1]
                    yield Batch.of(rows, self.positions)
        sheet.report(notes, "under the table", self.options)

    def _is_data(self, row: Row) -> bool:
        start, stop = self.layout.positions.start, self.layout.positions.stop
        if not row.extent:
            return row.quoted or self.layout.gaps
        spaced, name = self.sheet.delimiter == SPACES, self.sheet.name
        if self.options.strict:
            check_width(self.sheet, self.layout, row)
        elif row.cells[start:stop] == self.layout.names and self.layout.typed:
            self.strays.add(f"{name}: repeats of the header are left out", [f"line {row.line}"])
            return False
        elif len(row.cells) < stop and not spaced:
            what = f"{name}: rows with too few cells have missing values for the rest"
            self.strays.add(what, [f"line {row.line}"])
        elif spaced and row.extent > stop and stop - 1 in self.layout.typed:
            if (remark := Row(row.line, row.cells[stop:])).has_number:
                check_width(self.sheet, self.layout, row)
            self.strays.add(
                f"{name}: words after the last column are left out",
                [f"line {row.line}: {remark.text}"],
            )
        elif len(row.cells) != stop or start:
            check_width(self.sheet, self.layout, row)
        return True

    def _quick(self, data: bytes, line: int) -> Batch | Block | None:
        """The fast path, for lines of the same plain cells, with none outside the table."""
        layout, width = self.layout, self._length
        columns = fast_path.all_columns(data, self.sheet.delimiter or "", width)
        outside = (j for j in range(width) if j not in layout.positions and j != layout.row_names)
        if not columns or any((columns[j] != b"").any() for j in outside):
            return None
        if not layout.gaps and (columns[layout.positions[0]] == b"").any():
            return None
        lines = range(line, line + len(columns[0]))
        last = Row(lines[-1], [cells[-1].decode() for cells in columns])
        if last.extent < min(2, width):
            return None  # perhaps a note
        self.last = last
        return Batch(lines, [columns[j] for j in self.positions])
