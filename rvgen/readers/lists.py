"""Lists from a file: numbers, labels, values with weights, a sample."""

import re
import shlex
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import chain

import numpy as np

from rvgen.core.blocks import Array, Floats, Kind
from rvgen.core.errors import UsageError
from rvgen.core.inputs import source_name
from rvgen.readers.data_files import find_columns, open_data
from rvgen.readers.detect.cells import (
    Cell,
    Form,
    are_codes,
    counting,
    form,
)
from rvgen.readers.detect.header import is_usual_name
from rvgen.readers.detect.plain_numbers import parse_all
from rvgen.readers.formats.open_file import open_table
from rvgen.readers.matrix import table_matrix
from rvgen.readers.number_runs import NumberParser
from rvgen.readers.options import SPACES, Need, ReadOptions, Shape, Values, Vector
from rvgen.readers.readings import EXACT_FLOATS
from rvgen.readers.table import Place, Table

_WEIGHT = re.compile(
    r"(?:weight|prob|probabilit(?:y|ie)|count|freq|frequenc(?:y|ie)|share|proportion|percent)s?"
    r"|[wpn%]",
    re.IGNORECASE,
)

# The cells of a list in parts, each with the place of its cells.
Parts = list[tuple[list[Cell], Place]]


def read_list(path: str, options: ReadOptions) -> Vector:
    """A row or a column of numbers."""
    options = options.checked()
    table = open_table(path, options, Need(Shape.LIST))
    (values, names, row_names), _ = table_matrix(table, options, least=1)
    rows, columns = values.shape
    if columns == 2 < rows and not row_names and _numbers_rows(values[:, 0]):
        options.warn(f"{table.origin.name}: the first column is left out, as row numbers")
        return Vector(values[:, 1].copy())
    if min(rows, columns) > 1:
        raise _not_a_list(table, rows, columns)
    # The name above a column is that of the whole list.
    entries = names if columns > 1 else row_names or (names if rows == 1 else None)
    return Vector(values.reshape(-1), entries)


def _numbers_rows(column: Floats) -> bool:
    return column[0] in (0, 1) and bool((np.diff(column) == 1).all())


def _not_a_list(table: Table, rows: int, columns: int) -> UsageError:
    return UsageError(
        f"{table.origin.name} has {rows} rows of {columns} cells, but a list is one row or one "
        "column. If it is split wrongly, give --delimiter or --decimal"
    )


class _Held:
    """A whole table, in which every row must fit."""

    def __init__(self, path: str, options: ReadOptions, need: Need) -> None:
        self.table = table = open_table(path, options, need)
        self.file, self.positions = table.origin.name, table.positions
        self.parser, self.batches = NumberParser(table, options), list(table.batches)
        self.count = sum(map(len, self.batches))
        if self.count == 1 and not table.header and len(table.positions) == 2:
            first, second = map(str, self.across()[0][0])
            if is_usual_name(first) and len(second) > 1 and _WEIGHT.fullmatch(second):
                self.count = 0  # the header of an empty table
        if not self.count or not table.positions:
            raise UsageError(f"{self.file} holds no values")
        self.names = dict(zip(table.positions, table.names, strict=True))
        self.weighty = [j for j, name in self.names.items() if _WEIGHT.fullmatch(name)]

    def holds_numbers(self, position: int) -> bool:
        forms = Counter(map(form, self.batches[0].cells(position)))
        return forms[Form.NUMBER] >= max(1, forms[Form.WORD])

    def key(self, position: int) -> str:
        """What --column or --weight calls a column."""
        number = str(position - self.positions[0] + 1)
        return self.names.get(position, number) if self.table.header else number

    def down(self, position: int) -> Parts:
        return [(batch.cells(position), batch.places(position)) for batch in self.batches]

    def across(self, names: bool = False) -> Parts:
        """The first row, or the names above it."""
        row, place = self.batches[0].as_rows(self.positions.stop)[0], self.table.origin.place
        cells: list[Cell] = [*self.table.names] if names else [*map(row.at, self.positions)]
        return [(cells, lambda index: place(row.line - names, self.positions[index]))]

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

    def weights(self, parts: Parts) -> list[float]:
        return [x for cells, place in parts for x in self.parser.weights(cells, place).tolist()]


def read_values(path: str, options: ReadOptions) -> Values:
    """A row or a column of numbers or of labels."""
    held = _Held(path, options.checked(), Need(Shape.LIST))
    if min(held.count, len(held.positions)) > 1:
        raise _not_a_list(held.table, held.count, len(held.positions))
    return held.values(held.down(held.positions[0]) if held.count > 1 else held.across())


def read_weighted(
    path: str, options: ReadOptions, column: str | None = None, weight: str | None = None
) -> tuple[Values, list[float] | None]:
    """Values with their weights, or values alone. `column` and `weight` name their columns."""
    options = options.checked()
    named = list(filter(None, (column, weight)))
    held = _Held(path, options, Need(Shape.PAIRS, hints=named))
    header = held.table.header
    if held.count == 1 and len(held.positions) > 1 and not (named or held.weighty):
        numeric = list(map(held.holds_numbers, held.positions))
        if header and all(numeric):
            # The values head the columns, as in the JSON object {"red": 3, "green": 1}.
            heads = held.weights(held.across())
            return held.values(held.across(names=True), keys=True), heads
        if numeric != [False, True] and not header:
            return held.values(held.across()), None
    values, *others = _named(held, column, weight) if named else _unnamed(held)
    weights = held.weights(held.down(others[0])) if others else None
    return held.values(held.down(values), keys=values == held.table.row_names), weights


def _named(held: _Held, column: str | None, weight: str | None) -> list[int]:
    """The position of the values, and that of any weights."""
    file, table, names = held.file, held.table, held.table.names
    values, weights = (
        [table.positions[i] for i in find_columns(file, names, bool(table.header), key)]
        if key
        else []
        for key in (column, weight)
    )
    values = values or [j for j in table.positions if j not in weights]
    values = values or ([] if table.row_names is None else [table.row_names])
    if len(values) != 1 or len(weights) > 1:
        raise UsageError(f"{file} has the columns {', '.join(names)}. Pick one with --column")
    unused = [j for j in held.weighty if j not in values and held.holds_numbers(j)]
    if unused and not weights:
        raise UsageError(
            f"{file} seems to have weights: give --weight {shlex.quote(held.key(unused[0]))} to "
            "use them, or draw with empirical to make every row as likely"
        )
    return values + weights


def _unnamed(held: _Held) -> list[int]:
    """The position of the values, and that of any weights."""
    file, table, positions = held.file, held.table, list(held.positions)
    if len(positions) > 2:
        raise UsageError(
            f"{file} has {len(positions)} columns. "
            "Name that of the values with --column, and that of any weights with --weight"
        )
    numeric, names = list(map(held.holds_numbers, positions)), table.row_names
    if names is not None and numeric == [True]:
        if held.weighty or not counting(held.batches[0].cells(names)):
            positions.insert(0, names)
    elif numeric == [True, False] or (numeric[0] and held.weighty == positions[:1]):
        positions.reverse()  # weights first, as uniq -c writes them
    delimiter = table.origin.delimiter
    counted = numeric == [True, False] and not table.header and delimiter == SPACES
    if positions[1:] and delimiter is not None and positions[1] not in held.weighty and not counted:
        values, weights = (shlex.quote(held.key(j)) for j in positions)
        raise UsageError(
            f"{file} has two columns: give --weight {weights} if that one holds weights, or "
            f"--column {values} to make every row as likely"
        )
    return positions


def read_sample(
    path: str, options: ReadOptions, column: str | None, dates: bool = False
) -> Array | list[str]:
    """One column, less its missing values. Whole numbers come as integers, `dates` as such."""
    name, need = source_name(path), Need(select=[column] if column else [], single=not column)
    data = open_data([path], options._replace(dates=dates), need)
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
