"""A matrix from a file."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from rvgen.core.blocks import Floats
from rvgen.core.errors import UsageError
from rvgen.readers.cells import Cell, Form, form, is_missing, quote
from rvgen.readers.formats import open_sheet
from rvgen.readers.header import counting
from rvgen.readers.layout import Layout, find_layout
from rvgen.readers.numbers import Numbers
from rvgen.readers.options import ReadOptions, Shape
from rvgen.readers.results import Matrix
from rvgen.readers.sheet import Sheet
from rvgen.readers.table import check_width, column_names


def read_matrix(path: str, options: ReadOptions, *, symmetric: bool = False) -> Matrix:
    """With `symmetric`, a lower or an upper triangle is completed."""
    options = options.checked()
    sheet = open_sheet(path, options, Shape.MATRIX)
    matrix, whole = sheet_matrix(sheet, options, Shape.MATRIX, symmetric=symmetric)
    for names, kind in ((matrix.names, "columns"), (matrix.row_names, "rows")):
        name, count = Counter(names or [""]).most_common(1)[0]
        if count > 1:
            raise UsageError(f"{sheet.name}: {count} {kind} are named {name!r}. Name each apart")
    if symmetric and matrix.names is None and len(matrix.values) == matrix.values.shape[1]:
        return matrix._replace(names=matrix.row_names)
    return _aligned(sheet.name, matrix, movable=whole)


def sheet_matrix(
    sheet: Sheet, options: ReadOptions, shape: Shape, *, symmetric: bool = False
) -> tuple[Matrix, bool]:
    """The matrix in a sheet, and whether all of it was there rather than a triangle."""
    layout = _with_row_names(find_layout(sheet, options, shape), symmetric)
    if not any(re.search(r"\d", str(cell)) for row in layout.rows for cell in row.cells):
        raise UsageError(f"{sheet.name} holds no numbers")
    rows, positions = layout.rows, layout.positions
    table = [row.cells[positions.start :] for row in rows]
    spots = _triangle(table) if symmetric else None
    if spots is None:
        for row in rows:
            check_width(sheet, layout, row)
    taken = [read for read, _ in spots] if spots else [range(len(positions))] * len(rows)
    cells = [cell for line, span in zip(table, taken, strict=True) for cell in _cut(line, span)]
    ends = np.cumsum([len(span) for span in taken])

    def place(index: int) -> str:
        row = int(np.searchsorted(ends, index, side="right"))
        return sheet.place(rows[row].line, positions.start + taken[row][index - int(ends[row])])

    flat, _ = Numbers(options, sheet.delimiter).floats(cells, place)
    for index in np.flatnonzero(np.isnan(flat))[:1].tolist():
        found = f"{quote(cells[index])} is not a number" if cells[index] else "the cell is empty"
        raise UsageError(f"{place(index)}: {found}. Every entry needs a value")
    values = flat.reshape(len(rows), -1) if spots is None else _mirrored(flat, spots)
    names = tuple(column_names(layout)) if layout.names else None
    if names and len(names) != values.shape[1]:
        raise UsageError(f"{sheet.name} has {len(names)} names for {values.shape[1]} columns")
    row_names = None
    if layout.row_names is not None:
        row_names = tuple(str(row.at(layout.row_names)) for row in rows)
        if counting(row_names) and set(row_names) != set(names or ()):
            row_names = None  # mere row numbers
    return Matrix(values, names, row_names), spots is None


def _cut(cells: list[Cell], span: range) -> list[Cell]:
    return cells[span.start : span.stop]


def _with_row_names(layout: Layout, symmetric: bool) -> Layout:
    """Take the first column for row names, if it holds words or repeats the header."""
    if layout.row_names is not None or len(layout.positions) < 2 or not layout.rows:
        return layout
    firsts = [row.at(layout.positions.start) for row in layout.rows]
    forms = Counter(map(form, firsts))
    names = layout.names and layout.names[1:]
    words = forms[Form.WORD] > forms[Form.NUMBER]
    repeated = names is not None and sorted(map(str, firsts)) == sorted(names)
    numbered = symmetric and names and len(names) == len(firsts) and counting(firsts)
    if not (words or repeated or numbered):
        return layout
    return layout._replace(
        positions=layout.positions[1:], names=names, row_names=layout.positions.start
    )


def _triangle(table: list[list[Cell]]) -> list[tuple[range, int]] | None:
    """If the rows make a triangle: which cells each has, and the column of the first of them."""
    size = len(table)
    if size < 2 or (len(table[0]) > 1 and len(table[-1]) >= size and _full(table[0], table[-1])):
        return None
    filled = [[j for j, cell in enumerate(cells) if not _is_gap(cell)] for cells in table]
    lower = [(range(i + 1), 0) for i in range(size)]
    upper = [(range(i, size), i) for i in range(size)]
    flush_left = [(range(size - i), i) for i in range(size)]
    for spots in (lower, upper, flush_left):
        if all(found == list(span) for found, (span, _) in zip(filled, spots, strict=True)):
            return spots
    return None


def _is_gap(cell: Cell) -> bool:
    return is_missing(cell) or cell != cell or cell in ("nan", "NaN")


def _full(first: list[Cell], last: list[Cell]) -> bool:
    return not any(map(_is_gap, [*first[:2], *last[:2]]))


def _mirrored(flat: Floats, spots: Sequence[tuple[range, int]]) -> Floats:
    rows = np.repeat(np.arange(len(spots)), [len(span) for span, _ in spots])
    columns = np.concatenate([np.arange(len(span)) + first for span, first in spots])
    values = np.empty((len(spots), len(spots)))
    values[rows, columns] = values[columns, rows] = flat
    return values


def _aligned(file: str, matrix: Matrix, *, movable: bool) -> Matrix:
    """Put the rows of a square matrix in the order of its columns, if they share their names."""
    values, names, row_names = matrix
    if not names or not row_names or len(names) != len(row_names):
        return matrix
    across, down = ([_bare(name) for name in side] for side in (names, row_names))
    if len(set(across)) < len(across):
        across, down = list(names), list(row_names)
    moved = [index for index, name in enumerate(down) if name != across[index] and name in across]
    if not moved:
        return matrix
    if movable and sorted(across) == sorted(down):
        order = [down.index(name) for name in across]
        return Matrix(values[order], names, tuple(row_names[index] for index in order))
    raise UsageError(
        f"{file}: {row_names[moved[0]]!r} names row {moved[0] + 1} but column "
        f"{across.index(down[moved[0]]) + 1}. Give the rows and columns the same names and order"
    )


def _bare(name: str) -> str:
    """A name without its case and punctuation, which R changes in a header."""
    return "".join(filter(str.isalnum, name.casefold())) or name
