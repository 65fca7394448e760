"""Columns of text that hold durations or sizes, as numbers in one unit."""

import re
import shlex
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from rvgen.core.blocks import Array, ColumnType, Floats, Kind
from rvgen.core.errors import UsageError
from rvgen.readers.detect.cell_parsing import Strays, is_missing, quote
from rvgen.readers.detect.quantities import UNITS, Unit, are_quantities, quantity
from rvgen.readers.formats.binary import Data
from rvgen.readers.options import ReadOptions
from rvgen.readers.text_columns import Reading, retyped

_DIGITS = b"0123456789.,+- "
_LETTERED = re.compile(r"\d+[^\Ws]")


def with_units(data: Data, options: ReadOptions) -> Data:
    """The commonest unit of the first rows is the column's."""

    def may_be(name: str, cells: list[str]) -> bool:
        cells = [cell for cell in cells if not (cell.isdecimal() or is_missing(cell))]
        return not options.type_of(name) and (len(cells) <= 2 or are_quantities(cells))

    return retyped(data, options, may_be, partial(_judge, options))


def with_units_told(data: Data, warn: Callable[[str], None]) -> Data:
    for column in data.columns:
        if column.type.unit:
            warn(f"column {column.name} is read as numbers of {column.type.unit}")
    return data


def _judge(options: ReadOptions, name: str, cells: Array) -> Reading | None:
    probes = [cell.decode(errors="replace") for cell in cells[:: len(cells) // 1000 + 1]]
    if not are_quantities(probes):
        return None
    # What follows the first number, such as ms or m30s, ends in the unit.
    units: Counter[Unit] = Counter()
    for ending, count in Counter(np.strings.lstrip(cells, _DIGITS).tolist()).items():
        if unit := UNITS.get(re.split(r"[\d\s]", ending.decode(errors="replace"))[-1]):
            units[unit] += count
    unit = units.most_common(1)[0][0]
    kind = "duration" if unit.is_time else "size"
    if len(units) > 1 and (letters := [each.name for each in units if each.name in "KMGTP"]):
        options.warn(f"column {name}: K, M and G are read as powers of 1024, as in 4{letters[0]}")
    # One letter after a whole number may as well mark a flat or a seat, metres or thousands.
    elif (read := list(filter(quantity, probes))) and all(map(_LETTERED.fullmatch, read)):
        options.warn(
            f"column {name}: {quote(read[0])} is read as a {kind}. "
            f"If it is a label, give --type {shlex.quote(name + '=label')}"
        )
    commas = [cell for cell in probes if "," in cell and quantity(cell, ",")]
    if commas and not options.decimal and all(re.search(r",\d{3}(?!\d)", c) for c in commas):
        raise UsageError(
            f"column {name}: the comma in {quote(commas[0])} may mark decimals or thousands. "
            "Give --decimal comma or --decimal point"
        )
    mark = options.decimal or ("," if commas else ".")

    def convert(cells: Array, filled: Array, strays: Strays) -> tuple[Array, Array]:
        values = np.where(filled, _amounts(cells, unit, mark), np.nan)
        odd = [cell.decode(errors="replace") for cell in cells[filled & np.isnan(values)].tolist()]
        if (odd := [cell for cell in odd if not is_missing(cell)]) and options.strict:
            raise UsageError(f"column {name}: {quote(odd[0])} is no {kind}")
        what = f"column {name}: cells that hold no {kind} with a unit are missing"
        strays.add(what, odd, "--type or --missing")
        return values, ~np.isnan(values)

    return Reading(ColumnType(Kind.FLOAT, unit=unit.name), convert)


def _amounts(cells: Array, unit: Unit, mark: str) -> Floats:
    """Each cell in the column's unit, correctly rounded; NaN if it holds no such amount."""
    values = np.full(len(cells), np.nan)
    own = unit.name.encode()
    plain = np.strings.lstrip(cells, b"0123456789.") == own
    with suppress(ValueError):  # then each is read below
        if mark == ".":
            values[plain] = np.strings.rstrip(cells[plain], own).astype(float)
    rest = cells[np.isnan(values)].tolist()
    known = {cell: _amount(cell.decode(errors="replace"), unit, mark) for cell in set(rest)}
    values[np.isnan(values)] = [known[cell] for cell in rest]
    return values


def _amount(cell: str, unit: Unit, mark: str) -> float:
    cell = re.sub(rf"(?<=\d)[{',' if mark == '.' else '.'}](?=\d{{3}}(?!\d))", "", cell)
    # Zero needs no unit, and a bare number among sizes is in bytes.
    if cell.isdecimal() and (not unit.is_time or not cell.strip("0")):
        cell += "s" if unit.is_time else "B"
    found = quantity(cell, mark)
    return float(found[0] / unit.size) if found and found[1].is_time == unit.is_time else np.nan
