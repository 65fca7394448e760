"""Runs of numbers that have one decimal mark and no words, such as uniforms and weights."""

import sys
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rvgen.core import Floats, UsageError
from rvgen.files.readers import Batch, Need, Place, ReadOptions, Shape, Table
from rvgen.files.readers.detect.cells import Cell, Form, form, has_mark, parse, quote, shown_marks
from rvgen.files.readers.detect.plain_numbers import parse_all, to_floats
from rvgen.files.readers.formats.open_file import open_table


def decimal_mark(cells: Sequence[Cell], table: Table, place: Place) -> str | None:
    """The mark of these cells, if any. For the likes of 1,234 the rest of the file must tell."""
    if marks := shown_marks(cells, 5):
        return max(".,", key=marks.count)
    unsure = [cell for cell in cells if has_mark(cell) and parse(cell) is not None]
    # Spreadsheets separate by semicolons just where the comma is the decimal mark.
    commas, delimiter = [cell for cell in unsure if "," in str(cell)], table.origin.delimiter
    if not unsure or table.mark or delimiter == "," or not (commas or delimiter == ";"):
        return (table.mark or ".") if unsure else None
    cell = (commas or unsure)[0]
    both = f"{parse(cell, '.')} with --decimal point and {parse(cell, ',')} with --decimal comma"
    raise UsageError(f"{place(cells.index(cell))}: {quote(cell)} is {both}. Give one of them")


class NumberParser:
    """For the cells of one table."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table, self.mark = table, options.decimal or table.mark

    def exact(self, cells: Sequence[Cell], place: Place) -> list[Any]:
        """Each cell's int or float, and NaN for a missing one."""
        numbers = parse_all(cells, self.mark)
        if numbers and max(map(abs, numbers)) < 2**63:  # orjson rounds longer integers
            return numbers
        self.mark = self.mark or decimal_mark(cells, self.table, place)
        known = {cell: parse(cell, self.mark or ".") for cell in dict.fromkeys(cells)}
        for cell in (x for x in known if known[x] is None and form(x) is not Form.MISSING):
            other = f" with a decimal {'comma' if self.mark == ',' else 'point'}"
            mark = other if form(cell) is Form.NUMBER and has_mark(cell) else ""
            why = f"{place(cells.index(cell))}: {quote(cell)} is not a number{mark}"
            raise UsageError(f"{why}. Correct it, or give the right --decimal or --delimiter")
        return [np.nan if known[cell] is None else known[cell] for cell in cells]

    def floats(self, cells: Sequence[Cell], place: Place) -> Floats:
        return to_floats(parse_all(cells, self.mark) or self.exact(cells, place))

    def within(self, cells: Sequence[Cell], place: Place, most: float, rule: str) -> Floats:
        """Floats from 0 to `most`."""
        values = self.floats(cells, place)
        if not (good := (values >= 0) & (values <= most)).all():
            cell = cells[index := int(good.argmin())]
            shown = "empty" if cell == "" else quote(cell)
            raise UsageError(f"{place(index)}: {rule}, not {shown}")
        return values

    def weights(self, cells: Sequence[Cell], place: Place) -> Floats:
        rule = "a weight must be a finite number >= 0"
        return self.within(cells, place, sys.float_info.max, rule)


def read_uniforms(path: str, options: ReadOptions) -> Iterator[Floats]:
    """Numbers from 0 to 1 in reading order, any number to a line, as they come."""
    table = open_table(path, options := options.checked(), Need(Shape.FLOW))
    parser, start = NumberParser(table, options), table.positions.start

    def uniforms(batch: Batch) -> Floats:
        if batch.matrix is not None and ((batch.matrix >= 0) & (batch.matrix <= 1)).all():
            return batch.matrix.reshape(-1)
        spots = []
        for row in batch.as_rows(table.positions.stop):
            for j in range(len(row.cells) if table.columns else row.extent or row.quoted):
                if j >= start or (row.cells[j] != "" and j != table.row_names):
                    spots.append((row, j))

        def place(index: int) -> str:
            return table.origin.place(spots[index][0].line, spots[index][1])

        rule = "a uniform must be a number from 0 to 1"
        return parser.within([row.at(j) for row, j in spots], place, 1, rule)

    return filter(len, map(uniforms, table.batches))
