"""Lists of numbers or labels from a file."""

import sys

import numpy as np

from rvgen.core.errors import UsageError
from rvgen.core.matrices import Values, Vector
from rvgen.files.readers.detect.cells import Cell, Form, are_codes, form
from rvgen.files.readers.detect.plain_numbers import parse_all
from rvgen.files.readers.formats.open_file import open_table
from rvgen.files.readers.matrix import table_matrix
from rvgen.files.readers.number_runs import NumberParser
from rvgen.files.readers.options import Need, ReadOptions, Shape
from rvgen.files.readers.table import Place

# The cells of a list in parts, each with the place of its cells.
Parts = list[tuple[list[Cell], Place]]


def read_list(path: str, options: ReadOptions) -> Vector:
    """A row or a column of numbers."""
    options = options.checked()
    table = open_table(path, options, Need(Shape.LIST))
    (values, names, row_names), _ = table_matrix(table, options, least=1)
    rows, columns = values.shape
    numbered = values[0, 0] in (0, 1) and (np.diff(values[:, 0]) == 1).all()
    if columns == 2 < rows and not row_names and numbered:
        options.warn(f"{table.origin.name}: the first column is left out, as row numbers")
        return Vector(values[:, 1].copy())
    _check_is_list(table.origin.name, rows, columns)
    # The name above a column is that of the whole list.
    entries = names if columns > 1 else row_names or (names if rows == 1 else None)
    return Vector(values.reshape(-1), entries)


def _check_is_list(file: str, rows: int, columns: int) -> None:
    if min(rows, columns) > 1:
        why = f"{file} has {rows} rows of {columns} cells, but a list is one row or one column"
        raise UsageError(f"{why}. If it is split wrongly, give --delimiter or --decimal")


class Held:
    """A whole table, in which every row must fit."""

    def __init__(self, path: str, options: ReadOptions, need: Need) -> None:
        self.table = table = open_table(path, options, need)
        self.file, self.positions = table.origin.name, table.positions
        self.parser, self.batches = NumberParser(table, options), list(table.batches)
        self.count = sum(map(len, self.batches))
        if not self.count or not table.positions:
            raise UsageError(f"{self.file} holds no values")

    def down(self, position: int) -> Parts:
        return [(batch.cells(position), batch.places(position)) for batch in self.batches]

    def across(self, names: bool = False) -> Parts:
        """The first row, or the names above it."""
        row, place = self.batches[0].as_rows(self.positions.stop)[0], self.table.origin.place
        cells: list[Cell] = [*self.table.names] if names else [*map(row.at, self.positions)]
        line = row.line - 1 if names else row.line
        return [(cells, lambda index: place(line, self.positions[index]))]

    def values(self, parts: Parts, keys: bool = False) -> Values:
        """Numbers if every cell is one, and otherwise labels just as they are written.

        The `keys` of a JSON object are strings even where they stand for numbers.
        """
        for cells, place in (part for part in parts if "" in part[0]):
            raise UsageError(f"{place(cells.index(''))}: the cell is empty. Give it a value")
        distinct = list(dict.fromkeys(cell for cells, _ in parts for cell in cells))
        numbers = parse_all(distinct, ".") or all(form(x) is Form.NUMBER for x in distinct)
        if not numbers or are_codes(distinct, self.table.origin.typed and not keys):
            return [sys.intern(str(cell)) for cells, _ in parts for cell in cells]
        exact = [number for cells, place in parts for number in self.parser.exact(cells, place)]
        return exact if set(map(type, exact)) == {int} else list(map(float, exact))


def read_values(path: str, options: ReadOptions) -> Values:
    """A row or a column of numbers or of labels."""
    held = Held(path, options.checked(), Need(Shape.LIST))
    _check_is_list(held.file, held.count, len(held.positions))
    return held.values(held.down(held.positions[0]) if held.count > 1 else held.across())
