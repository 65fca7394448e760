"""Matrices, and lists of numbers or labels, each read whole from a file."""

import sys
from collections import Counter
from itertools import chain

import numpy as np

from rvgen.core import Floats, UsageError
from rvgen.core.matrices import Matrix, Values, Vector, aligned
from rvgen.files.readers import Batch, Need, Origin, Place, ReadOptions, Shape, Table
from rvgen.files.readers.detect.cells import Cell, Form, are_codes, counting, form
from rvgen.files.readers.detect.header import is_usual_name
from rvgen.files.readers.detect.plain_numbers import parse_all
from rvgen.files.readers.formats.open_file import open_table
from rvgen.files.readers.number_runs import NumberParser
from rvgen.files.readers.table_rows import wrong_width

# The cells of a list in parts, each with the place of its cells.
Parts = list[tuple[list[Cell], Place]]


def read_list(path: str, options: ReadOptions) -> Vector:
    """A row or a column of numbers."""
    options = options.checked()
    table = open_table(path, options, Need(Shape.LIST))
    (values, names, row_names), _ = _matrix(table, options, least=1, symmetric=False)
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


def read_matrix(path: str, options: ReadOptions, *, symmetric: bool = False) -> Matrix:
    """With `symmetric`, a lower or an upper triangle is completed."""
    options = options.checked()
    table = open_table(path, options, Need(Shape.MATRIX))
    file = table.origin.name
    matrix, whole = _matrix(table, options, least=2, symmetric=symmetric)
    for names, kind in ((matrix.names, "columns"), (matrix.row_names, "rows")):
        name, count = Counter(names or [""]).most_common(1)[0]
        if count > 1:
            raise UsageError(f"{file}: {count} {kind} are named {name!r}. Name each apart")
    if symmetric and matrix.names is None:
        values, _, names = matrix
        if names is None and options.header is None:
            return Matrix(_without_numbering(_without_numbering(values).T).T)
        if len(values) == values.shape[1]:
            return matrix._replace(names=names)
    return aligned(file, matrix, movable=whole)


def _without_numbering(values: Floats) -> Floats:
    """A square, less the row 0, 1, ... that pandas puts above it where there are no names."""
    rows, size = values.shape
    return values[1:] if rows - 1 == size > 1 and (values[0] == np.arange(size)).all() else values


def _matrix(table: Table, options: ReadOptions, least: int, symmetric: bool) -> tuple[Matrix, bool]:
    """The matrix of at `least` so many columns, and whether it was whole rather than a triangle."""
    origin, parser = table.origin, NumberParser(table, options)
    if (head := next(table.batches, None)) is None or not table.positions:
        raise UsageError(f"{origin.name} holds no numbers")
    start = table.positions.start if table.row_names is None else table.row_names
    stop, naming = _words_at_right(table, head, least, options)
    names = table.names[: stop - table.positions.start if stop else None] if table.header else []
    # The first cell of each row may be its name, so its number is filled in last.
    lines, firsts, rows, row_names = list[int](), list[Cell](), list[Floats](), list[Cell]()
    for batch in chain([head], table.batches):
        row_names += batch.cells(naming) if naming else ()
        if batch.matrix is not None and not (start or stop):
            lines.extend(batch.lines)
            rows.extend(batch.matrix.copy())
            firsts += (int(x) if x.is_integer() else x for x in batch.matrix[:, 0].tolist())
            continue
        for row in (row for row in batch.as_rows(table.positions.stop) if row.extent):
            if any(cell != "" for cell in row.cells[:start]):
                raise UsageError(f"{origin.place(row.line, 0)}: this cell is outside the table")
            cells = ["0", *row.cells[start + 1 : stop or max(row.extent, table.positions.stop)]]
            lines.append(row.line)
            firsts.append(row.at(start))
            rows.append(parser.floats(cells, lambda i: origin.place(lines[-1], start + i)))
    known = table.row_names is not None
    if known or (table.positions[1:] and _are_names(firsts, names, symmetric)):
        names, rows = names if known else names[1:], [numbers[1:] for numbers in rows]
        numbered = counting(firsts) and set(map(str, firsts)) != set(names)
        start, row_names = start + 1, [] if numbered else firsts
    else:
        column = parser.floats(firsts, lambda index: origin.place(lines[index], start))
        for numbers, first in zip(rows, column.tolist(), strict=True):
            numbers[0] = first
    mirrored = _mirrored(rows) if symmetric else None
    values = _stacked(origin, rows, lines, start, len(names)) if mirrored is None else mirrored
    if names and len(names) != values.shape[1]:
        raise UsageError(f"{origin.name} has {len(names)} names for {values.shape[1]} columns")
    matrix = Matrix(values, tuple(names) or None, tuple(map(str, row_names)) or None)
    return matrix, mirrored is None


def _are_names(firsts: list[Cell], names: list[str], symmetric: bool) -> bool:
    """Whether a first column holds words, repeats the header, or numbers the rows of a square."""
    forms = Counter(map(form, firsts))
    if forms[Form.WORD] > forms[Form.NUMBER] or not names:
        return forms[Form.WORD] > forms[Form.NUMBER]
    numbered = symmetric and len(names) == len(firsts) + 1 and counting(firsts)
    return numbered or sorted(map(str, firsts)) == sorted(names[1:])


def _words_at_right(table: Table, head: Batch, least: int, options: ReadOptions) -> tuple[int, int]:
    """Where named columns of words begin at the right, and which of them names the rows; else 0."""
    names, stop, naming = [*table.names], 0, 0
    for last in reversed(table.positions[least:] if table.header and len(head) > 1 else ()):
        words, name = [str(cell) for cell in head.cells(last) if cell != ""], names.pop()
        if not words or not all(form(word) is Form.WORD and word[0].isalpha() for word in words):
            break
        named = set(words) == set(names) or (len(names) == 1 and is_usual_name(name))
        if table.row_names is None and not naming and named and len(set(words)) == len(head):
            naming = last
        else:
            options.warn(f"{table.origin.name}: the column {name!r} holds words, and is left out")
        stop = last
    return stop, naming


def _stacked(origin: Origin, rows: list[Floats], lines: list[int], start: int, size: int) -> Floats:
    """The rows as a matrix, which is `size` wide if it has names, or else as most rows are."""
    if not rows or not (width := size or Counter(map(len, rows)).most_common(1)[0][0]):
        raise UsageError(f"{origin.name} holds no numbers")
    for index in (index for index, row in enumerate(rows) if len(row) != width):
        raise wrong_width(origin, lines[index], start + len(rows[index]), start + width)
    for index, column in np.argwhere(np.isnan(values := np.array(rows)))[:1].tolist():
        place = origin.place(lines[index], start + column)
        raise UsageError(f"{place}: the cell holds no number. Every entry needs a value")
    return values


def _mirrored(rows: list[Floats]) -> Floats | None:
    """The symmetric matrix, if the rows make a lower or an upper triangle."""
    size = len(rows)
    # For each row: where its numbers stand, how many they are, and the column of the first.
    lower = [(0, i + 1, 0) for i in range(size)]
    upper = [(i, size - i, i) for i in range(size)]
    flush_left = [(0, size - i, i) for i in range(size)]
    for spans in (lower, upper, flush_left) if size > 1 else ():
        pairs = list(zip(rows, spans, strict=True))
        filled = ((np.flatnonzero(row == row), range(at, at + n)) for row, (at, n, _) in pairs)
        if all(np.array_equal(*both) for both in filled):
            values = np.empty((size, size))
            for i, (row, (at, n, first)) in enumerate(pairs):
                values[i, first : first + n] = values[first : first + n, i] = row[at : at + n]
            return values
    return None
