"""Lists from a file: numbers, labels, values with weights, a sample."""

import re
import shlex
import sys
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np

from rvgen.core.blocks import Array, Floats, Kind
from rvgen.core.errors import UsageError
from rvgen.readers.data_files import find_columns, open_data
from rvgen.readers.detect.cell_parsing import (
    Form,
    form,
    holds_numbers,
    is_code,
    lookalikes,
    quote,
)
from rvgen.readers.detect.column_types import EXACT_FLOATS
from rvgen.readers.detect.header import counting, is_usual_name
from rvgen.readers.detect.number_columns import Numbers, Place
from rvgen.readers.detect.plain_numbers import json_numbers
from rvgen.readers.detect.preamble import MAX_PREAMBLE_ROWS
from rvgen.readers.detect.table_detection import TOTAL, find_layout, without_total
from rvgen.readers.formats.open_file import open_sheet
from rvgen.readers.formats.packed_rows import complete
from rvgen.readers.io.input_file import source_name
from rvgen.readers.matrix import sheet_matrix
from rvgen.readers.options import ReadOptions, Shape
from rvgen.readers.results import Values, Vector
from rvgen.readers.row_reader import RowReader
from rvgen.readers.sheet import Batch, Sheet, as_cells

_WEIGHT = re.compile(
    r"(?:weight|prob|probabilit(?:y|ie)|count|freq|frequenc(?:y|ie)|share|proportion|percent)s?"
    r"|[wpn%]",
    re.IGNORECASE,
)

# The cells of a list in parts, each held compactly and with the place of its cells.
Parts = list[tuple[Any, Place]]


def read_list(path: str, options: ReadOptions) -> Vector:
    """A row or a column of numbers."""
    options = options.checked()
    sheet = open_sheet(path, options, Shape.LIST)
    (values, names, row_names), _ = sheet_matrix(sheet, options, Shape.LIST)
    rows, columns = values.shape
    if columns == 2 < rows and not row_names and _numbers_rows(values[:, 0]):
        options.warn(f"{sheet.name}: the first column is left out, as row numbers")
        return Vector(values[:, 1].copy())
    if min(rows, columns) > 1:
        raise _not_a_list(sheet, rows, columns)
    # The name above a column is that of the whole list.
    entries = names if columns > 1 else row_names or (names if rows == 1 else None)
    return Vector(values.reshape(-1), entries)


def _numbers_rows(column: Floats) -> bool:
    return column[0] in (0, 1) and bool((np.diff(column) == 1).all())


def _not_a_list(sheet: Sheet, rows: int, columns: int) -> UsageError:
    return UsageError(
        f"{sheet.name} has {rows} rows of {columns} cells, but a list is one row or one column. "
        "If it is split wrongly, give --delimiter or --decimal"
    )


class _Table:
    """A whole table, in which every row must fit."""

    def __init__(
        self, path: str, options: ReadOptions, shape: Shape, wanted: Sequence[str] = ()
    ) -> None:
        self.sheet = sheet = open_sheet(path, options, shape)
        self.numbers = Numbers(options, sheet.delimiter)
        if len(sheet.head) == 1 and not options.header and not sheet.header:
            # A lone row is the values themselves, unless it plainly heads an empty table.
            first, *others = map(str, sheet.head[0].cells or [""])
            weighted = len(others) == 1 and len(others[0]) > 1 and _WEIGHT.fullmatch(others[0])
            sheet.header = bool(weighted and is_usual_name(first))
        if sum(row.extent > 0 for row in sheet.head) < MAX_PREAMBLE_ROWS:
            complete(sheet, options.decimal)  # too few rows so far to judge the layout by
        layout = find_layout(sheet, options, shape, wanted)
        rows = [row for row in layout.rows if row.extent or row.quoted]
        if not rows or not layout.positions:
            raise UsageError(f"{sheet.name} holds no values")
        self.layout = layout._replace(rows=rows, gaps=False)
        every = range(layout.positions.stop)
        reader = RowReader(sheet, self.layout, options._replace(strict=True), every)
        self.batches = [batch for batch in reader.batches() if isinstance(batch, Batch)]
        reader.report()
        if (
            not sheet.complete
            and reader.last
            and any(map(TOTAL.fullmatch, map(str, reader.last.cells)))
        ):
            # Only the rows above a total can show whether it is one.
            rows = [row for batch in self.batches for row in sheet.rows(batch)]
            self.batches = [Batch.of(without_total(sheet, options, rows), every)]
        self.names = dict(zip(layout.positions, layout.column_names(), strict=True))
        self.weighty = [j for j, name in self.names.items() if _WEIGHT.fullmatch(name)]

    def holds_numbers(self, position: int) -> bool:
        return holds_numbers(row.at(position) for row in self.layout.rows)

    def key(self, position: int) -> str:
        """What --column or --weight calls a column."""
        layout = self.layout
        return self.names[position] if layout.names else str(layout.positions.index(position) + 1)

    def down(self, position: int) -> Parts:
        return [(b.columns[position], self.sheet.places(b.lines, position)) for b in self.batches]

    def across(self, names: bool = False) -> Parts:
        """The first row, or the names above it."""
        row, positions = self.layout.rows[0], self.layout.positions
        cells = self.layout.names if names else list(map(row.at, positions))
        return [(cells, lambda index: self.sheet.place(row.line - names, positions[index]))]

    def values(self, parts: Parts, keys: bool = False) -> Values:
        """Numbers if every cell is one, and otherwise labels just as they are written.

        The `keys` of a JSON object are strings even where they stand for numbers.
        """
        sheet, numbers = self.sheet, self.numbers
        word, coded, numeric = None, False, False
        for part, place in parts:
            if "" in (cells := as_cells(part)):
                raise UsageError(f"{place(cells.index(''))}: the cell is empty. Give it a value")
            distinct = list(dict.fromkeys(cells))
            if not (word or coded or numeric) and (
                what := lookalikes(distinct, sheet.typed and not keys)
            ):
                numbers.warn(f"{sheet.name} is read as labels, for it seems to hold {what}")
                coded = True
            if json_numbers(",".join(map(str, distinct)).encode(), len(distinct)):
                numeric = True
                continue
            others = [cell for cell in distinct if form(cell) is not Form.NUMBER]
            numeric = numeric or len(others) < len(distinct)
            coded = coded or any(map(is_code, distinct))
            if others and not word:
                word = f"{place(cells.index(others[0]))}: {quote(others[0])}"
        if word or coded:
            labels = [sys.intern(str(cell)) for part, _ in parts for cell in as_cells(part)]
            if word and numeric and holds_numbers(labels):
                numbers.warn(f"{word} is not a number, so all the values are read as labels")
            return labels
        exact: list[Any] = []
        for part, place in parts:
            exact += numbers.exact(as_cells(part), place)[0]
            if sheet.delimiter == "":
                numbers.mark = numbers.mark or "."  # a comma this late would be a second cell
        return exact if set(map(type, exact)) == {int} else list(map(float, exact))

    def weights(self, parts: Parts) -> list[float]:
        weights: list[float] = []
        for part, place in parts:
            found = self.numbers.floats(cells := as_cells(part), place)
            for index in np.flatnonzero(~((found >= 0) & (found < np.inf)))[:1].tolist():
                cell = quote(cells[index])
                raise UsageError(
                    f"{place(index)}: a weight must be a finite number >= 0, not {cell}"
                )
            weights += found.tolist()
        return weights


def read_values(path: str, options: ReadOptions) -> Values:
    """A row or a column of numbers or of labels."""
    table = _Table(path, options.checked(), Shape.LIST)
    rows, positions = sum(map(len, table.batches)), table.layout.positions
    if min(rows, len(positions)) > 1:
        raise _not_a_list(table.sheet, rows, len(positions))
    return table.values(table.down(positions[0]) if rows > 1 else table.across())


def read_weighted(
    path: str, options: ReadOptions, column: str | None = None, weight: str | None = None
) -> tuple[Values, list[float] | None]:
    """Values with their weights, or values alone. `column` and `weight` name their columns."""
    options = options.checked()
    table = _Table(path, options, Shape.PAIRS, named := list(filter(None, (column, weight))))
    layout = table.layout
    if len(layout.rows) == 1 and len(layout.positions) > 1 and not (named or table.weighty):
        numeric = list(map(table.holds_numbers, layout.positions))
        if layout.names and all(numeric):
            # The values head the columns, as in the JSON object {"red": 3, "green": 1}.
            heads = table.weights(table.across())
            return table.values(table.across(names=True), keys=True), heads
        if numeric != [False, True] and not layout.names:
            return table.values(table.across()), None
    values, *others = _named(table, options, column, weight) if named else _guessed(table, options)
    weights = table.weights(table.down(others[0])) if others else None
    return table.values(table.down(values), keys=values == layout.row_names), weights


def _named(
    table: _Table, options: ReadOptions, column: str | None, weight: str | None
) -> list[int]:
    """The position of the values, and that of any weights."""
    file, layout, names = table.sheet.name, table.layout, list(table.names.values())
    values, weights = (
        [layout.positions[i] for i in find_columns(file, names, bool(layout.names), key)]
        if key
        else []
        for key in (column, weight)
    )
    values = values or [j for j in layout.positions if j not in weights]
    values = values or ([] if layout.row_names is None else [layout.row_names])
    if len(values) != 1 or len(weights) > 1:
        raise UsageError(f"{file} has the columns {', '.join(names)}. Pick one with --column")
    unused = [j for j in table.weighty if j not in values and table.holds_numbers(j)]
    if unused and not weights:
        raise UsageError(
            f"{file} seems to have weights: give --weight {shlex.quote(table.key(unused[0]))} to "
            "use them, or draw with empirical to make every row as likely"
        )
    return values + weights


def _guessed(table: _Table, options: ReadOptions) -> list[int]:
    """The position of the values, and that of any weights."""
    file, layout, positions = table.sheet.name, table.layout, list(table.layout.positions)
    if len(positions) > 2:
        raise UsageError(
            f"{file} has {len(positions)} columns. "
            "Name that of the values with --column, and that of any weights with --weight"
        )
    numeric, names = list(map(table.holds_numbers, positions)), layout.row_names
    if names is not None and numeric == [True]:
        if table.weighty or not counting([row.at(names) for row in layout.rows]):
            positions.insert(0, names)
    elif numeric == [True, False] or (numeric[0] and table.weighty == positions[:1]):
        positions.reverse()  # weights first, as uniq -c writes them
    counted = numeric == [True, False] and not layout.names and table.sheet.delimiter == " "
    if positions[1:] and table.sheet.splitter and positions[1] not in table.weighty and not counted:
        values, weights = (shlex.quote(table.key(j)) for j in positions)
        raise UsageError(
            f"{file} has two columns: give --weight {weights} if that one holds weights, or "
            f"--column {values} to make every row as likely"
        )
    return positions


def read_sample(
    path: str, options: ReadOptions, column: str | None, dates: bool = False
) -> Array | list[str]:
    """One column, less its missing values. Whole numbers come as integers, `dates` as such."""
    name = source_name(path)
    data = open_data([path], options, [column] if column else [], dates=dates)
    if len(data.columns) > 1:
        names = ", ".join(column.name for column in data.columns)
        raise UsageError(f"{name} has the columns {names}. Pick one with --column NAME or NUMBER")
    kind = data.columns[0].kind
    parts, total = [], 0
    for block in data.blocks:
        values = block.columns[0]
        total += len(values)
        absent = np.isnan(values) if kind is Kind.FLOAT else block.missing.get(0)
        parts.append(values if absent is None else values[~absent])
    count = sum(map(len, parts))
    if not count:
        raise UsageError(f"{name} holds no values" + (", only missing ones" if total else ""))
    if count < total:
        options.warn(f"{name}: left out {total - count:,} missing of {total:,} values")
    if kind is Kind.TEXT:
        return list(chain.from_iterable(map(_decoded, parts)))
    sample = np.concatenate(parts)
    parts.clear()
    if kind is Kind.FLOAT and ((np.abs(sample) < EXACT_FLOATS) & (sample == np.rint(sample))).all():
        return sample.astype(np.int64)
    units = {Kind.DATE: "M8[D]", Kind.TIMESTAMP: "M8[us]"}
    return sample.view(units[kind]) if kind in units else sample


def _decoded(labels: Array) -> Iterator[str]:
    """Each distinct label is decoded once, and its one string is shared."""
    raw = labels.tolist()
    texts = {label: label.decode(errors="replace") for label in set(raw)}
    return map(texts.__getitem__, raw)
