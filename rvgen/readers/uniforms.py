"""Uniforms from a file, for a run that is to use the user's own."""

from collections.abc import Iterator

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.errors import UsageError, format_number
from rvgen.readers.detect.cell_parsing import quote
from rvgen.readers.detect.number_columns import Numbers
from rvgen.readers.detect.plain_numbers import to_floats
from rvgen.readers.detect.table_detection import find_layout
from rvgen.readers.formats import fast_path
from rvgen.readers.formats.binary import Data
from rvgen.readers.formats.open_file import open_file
from rvgen.readers.formats.split_lines import Row
from rvgen.readers.io.decode import Chunk
from rvgen.readers.io.input_file import source_name
from rvgen.readers.options import ReadOptions, Shape
from rvgen.readers.sheet import Sheet


def read_uniforms(path: str, options: ReadOptions) -> Iterator[Floats]:
    """Numbers from 0 to 1 in reading order, any number to a line, as they come."""
    options = options.checked()
    opened = open_file(path, options, Shape.FLOW)
    if isinstance(opened, Data):
        return _typed_uniforms(source_name(path), opened)
    return filter(len, _written_uniforms(opened.shortened(), options))


def _outside(u: Array) -> list[int]:
    """The index of the first value that is no uniform, if there is one."""
    indices: list[int] = np.flatnonzero(~((u >= 0) & (u <= 1)))[:1].tolist()
    return indices


def _not_uniform(place: str, found: str) -> UsageError:
    return UsageError(f"{place}: a uniform must be a number from 0 to 1, not {found}")


def _typed_uniforms(name: str, data: Data) -> Iterator[Floats]:
    width, seen = len(data.columns), 0
    for column in data.columns:
        if not column.kind.numeric:
            raise _not_uniform(f"{name}, column {column.name}", "a label")
    for block in data.blocks:
        u = np.column_stack(block.columns).astype(np.float64, copy=False)
        for position, mask in block.missing.items():
            u[mask, position] = np.nan
        for index in _outside(u.reshape(-1)):
            row, position = divmod(index, width)
            place = f"{name}, row {seen + row + 1}, column {position + 1}"
            raise _not_uniform(place, format_number(u[row, position]))
        seen += len(u)
        yield u.reshape(-1)


def _written_uniforms(sheet: Sheet, options: ReadOptions) -> Iterator[Floats]:
    layout = find_layout(sheet, options, Shape.FLOW)
    numbers, start = Numbers(options, sheet.delimiter), layout.positions.start

    def from_rows(rows: list[Row]) -> Floats:
        first = 0 if layout.row_names is None else start
        spots = [
            (row, j)
            for row in rows
            for j in range(first, row.extent or row.quoted)
            if j >= start or row.cells[j] != ""
        ]
        cells = [row.at(j) for row, j in spots]
        u = numbers.floats(cells, lambda i: sheet.place(spots[i][0].line, spots[i][1]))
        for index in _outside(u):
            row, position = spots[index]
            found = "an empty cell" if cells[index] == "" else quote(cells[index])
            raise _not_uniform(sheet.place(row.line, position), found)
        return u

    yield from_rows(layout.rows)
    for part in sheet.rest:
        if isinstance(part, Chunk) and not start and (data := sheet.tidy(part)):
            plain = fast_path.all_numbers(data, sheet.delimiter or "", numbers.mark)
            if plain and not _outside(u := to_floats(plain)):
                yield u
                continue
        yield from_rows(sheet.rows(part))
