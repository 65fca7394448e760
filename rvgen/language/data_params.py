"""The `data` of `categorical` and `empirical`: which columns of a file they take, and how."""

import re
import shlex
from collections import Counter
from collections.abc import Iterator
from itertools import chain

import numpy as np

from rvgen.core import Array, Kind, UsageError
from rvgen.core.inputs import source_name
from rvgen.core.matrices import Values
from rvgen.files.readers import SPACES, Form, Need, ReadOptions, Shape, counting, form
from rvgen.files.readers.data_files import find_columns, open_data
from rvgen.files.readers.detect.header import is_usual_name
from rvgen.files.readers.detect.plain_numbers import EXACT_FLOATS
from rvgen.files.readers.lists import Held, Parts

_WORDS = "weight|prob|probabilit(?:y|ie)|count|freq|frequenc(?:y|ie)|share|proportion|percent"
_WEIGHT = re.compile(rf"(?:{_WORDS})s?|[wpn%]", re.IGNORECASE)


class _Pairs(Held):
    """A table of values, one of whose columns may hold weights."""

    def __init__(self, path: str, options: ReadOptions, named: list[str]) -> None:
        super().__init__(path, options, Need(Shape.PAIRS, hints=named))
        self.names = dict(zip(self.positions, self.table.names, strict=True))
        self.weighty = [j for j, name in self.names.items() if _WEIGHT.fullmatch(name)]
        if self.count == 1 and not self.table.header and len(self.positions) == 2:
            first, second = map(str, self.across()[0][0])
            if is_usual_name(first) and len(second) > 1 and _WEIGHT.fullmatch(second):
                raise UsageError(f"{self.file} holds no values, only a header")

    def holds_numbers(self, position: int) -> bool:
        forms = Counter(map(form, self.batches[0].cells(position)))
        return forms[Form.NUMBER] >= max(1, forms[Form.WORD])

    def key(self, position: int) -> str:
        """What --column or --weight calls a column."""
        number = str(position - self.positions[0] + 1)
        return self.names.get(position, number) if self.table.header else number

    def weights(self, parts: Parts) -> list[float]:
        return [x for cells, place in parts for x in self.parser.weights(cells, place).tolist()]


def read_weighted(
    path: str, options: ReadOptions, column: str | None = None, weight: str | None = None
) -> tuple[Values, list[float] | None]:
    """Values with their weights, or values alone. `column` and `weight` name their columns."""
    named = list(filter(None, (column, weight)))
    held = _Pairs(path, options.checked(), named)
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


def _named(held: _Pairs, column: str | None, weight: str | None) -> list[int]:
    """The position of the values, and that of any weights."""
    file, table, names = held.file, held.table, held.table.names
    keys = (find_columns(file, names, bool(table.header), x) if x else [] for x in (column, weight))
    values, weights = ([table.positions[index] for index in found] for found in keys)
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


def _unnamed(held: _Pairs) -> list[int]:
    """The position of the values, and that of any weights."""
    file, table, positions = held.file, held.table, list(held.positions)
    if len(positions) > 2:
        cure = "Name that of the values with --column, and that of any weights with --weight"
        raise UsageError(f"{file} has {len(positions)} columns. {cure}")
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
        weighted = f"--weight {weights} if that one holds weights"
        even = f"--column {values} to make every row as likely"
        raise UsageError(f"{file} has two columns: give {weighted}, or {even}")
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
    if not (count := sum(map(len, parts))):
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
