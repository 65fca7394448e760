"""The ways to read a column of cells: as numbers, dates, amounts with units, or labels."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from rvgen.core import DAY, SECOND, Array, ColumnType, Kind, UsageError
from rvgen.files.readers import CODE, Cell, Cells, Form, as_bytes, as_list, form, has_mark, parse
from rvgen.files.readers.detect.dates import DATED, PLAIN, ZONED, Spellings, moments
from rvgen.files.readers.detect.plain_numbers import EXACT_FLOATS, plain_floats
from rvgen.files.readers.detect.quantities import CURRENCY, UNITS, quantity

# The values, a mask of the missing ones, and the cells that call for another reading, by index.
Read = tuple[Array, Array, dict[int, Cell]]


@dataclass(frozen=True)
class Reading:
    """By itself, that of a column with no value so far."""

    type: ColumnType
    absent: Collection[str] = ()  # cells that are missing, besides the known marks
    name: str = "number"  # as --type has it
    manner: str = ""  # what else each cell must have, such as " in $"
    mark: str | None = None  # the decimal mark; None as long as no cell has had one
    doubt: str | None = None  # what kept labels from being read otherwise
    ways: Sequence[Spellings] = ()  # to read dates, which nothing has told apart so far

    def read(self, cells: Cells) -> Read:
        values, good = self.convert(cells)
        others = _filled(cells, np.flatnonzero(~good))
        odd = {x for x in set(others.values()) if form(x) is not Form.MISSING}
        odd = {x for x in odd if str(x) not in self.absent}
        for text in self.absent:
            number = parse(text) if self.type.kind.numeric else None
            good &= as_bytes(cells) != text.encode() if number is None else values != number
        return values, ~good, {i: cell for i, cell in others.items() if cell in odd} if odd else {}

    def convert(self, cells: Cells) -> tuple[Array, Array]:
        """The values, and a mask of the cells that hold one."""
        return np.zeros(len(cells), self.type.kind.dtype), np.zeros(len(cells), bool)


def _filled(cells: Cells, indices: Array) -> dict[int, Cell]:
    if isinstance(cells, list):
        return {i: cells[i] for i in indices.tolist() if cells[i] != ""}
    indices = indices[cells[indices] != b""] if cells.dtype.kind == "S" else indices
    return dict(zip(indices.tolist(), as_list(cells[indices]), strict=True))


class Labels(Reading):
    def read(self, cells: Cells) -> Read:
        labels, missing = as_bytes(cells), np.zeros(len(cells), bool)
        for text in self.absent:
            missing |= labels == text.encode()
        if not self.ways:
            return labels, missing, {}
        first, second = (moments(labels, way).valid for way in self.ways)
        return labels, missing, _filled(labels, np.flatnonzero(first != second))


@dataclass(frozen=True)
class Numbers(Reading):
    currency: str | None = None  # None where any will do
    exact: bool = False  # whether codes such as 007 do not fit
    whole: bool = False  # whether all were integers so far, which must not be rounded
    known: Collection[Cell] | None = None  # if given, any other spelling must be judged first

    def convert(self, cells: Cells) -> tuple[Array, Array]:
        values, good = super().convert(cells)
        typed = isinstance(cells, np.ndarray) and cells.dtype.kind in "fiu"
        if typed and (values.dtype == float or np.can_cast(np.asarray(cells).dtype, values.dtype)):
            return np.asarray(cells, values.dtype), ~good
        plain = values.dtype == float and self.known is None and plain_floats(cells, self.mark)
        if plain and not (self.whole and np.abs(plain[0]).max() >= EXACT_FLOATS):
            values, good = plain
        others = _filled(cells, np.flatnonzero(~good))
        known = {cell: self._number(cell) for cell in set(others.values())}
        found = {i: number for i, cell in others.items() if (number := known[cell]) is not None}
        good[list(found)], values[list(found)] = True, np.array([*found.values()], values.dtype)
        return values, good

    def _number(self, cell: Cell) -> int | float | None:
        sign = self.currency is not None and CURRENCY.search(str(cell))
        if (self.mark is None and has_mark(cell)) or (self.exact and CODE.fullmatch(str(cell))):
            return None
        if (sign and sign[0] != self.currency) or (self.known and cell not in self.known):
            return None
        if (number := parse(cell, self.mark or ".")) is None or self.type.kind is Kind.FLOAT:
            return None if self.whole and EXACT_FLOATS <= abs(number or 0) < np.inf else number
        limits = np.iinfo(self.type.kind.dtype)
        return int(number) if limits.min <= number <= limits.max and number % 1 == 0 else None


@dataclass(frozen=True)
class Dates(Reading):
    mixed: bool = False  # whether times without an offset count as UTC among those with one

    def convert(self, cells: Cells) -> tuple[Array, Array]:
        dated = self.type.kind is Kind.DATE
        if isinstance(cells, np.ndarray) and cells.dtype.kind == "M":
            times = cells.astype("M8[D]" if dated else "M8[us]", copy=False)
            return times.view(np.int64), times == cells if dated else ~np.isnat(times)
        (values, good, detail), *rest = (moments(as_bytes(cells), x) for x in self.ways or [PLAIN])
        for other in rest:
            good &= other.valid & (other.values == values)
        if dated:
            return values // DAY, good & (detail == DATED)
        return values, good & (self.mixed | ((detail == ZONED) == bool(self.type.zone)))


@dataclass(frozen=True)
class Epochs(Reading):
    """Times that are counted from 1970."""

    FIRST, LAST = 1e8, 1e10  # the seconds until 1973, and until 2286
    unit: int = 1  # how many counts make a second

    def convert(self, cells: Cells) -> tuple[Array, Array]:
        counts, good = Numbers(ColumnType(Kind.FLOAT), mark=".").convert(cells)
        # What would fall in January 1970 is far likelier a time since 2001, in a larger unit.
        coarser = (counts >= 1e9) & (counts < 2e6 * self.unit)
        good &= (np.abs(counts) < self.LAST * self.unit) & ~coarser
        values = np.rint(np.where(good, counts, 0) * (SECOND / self.unit)).astype(np.int64)
        dated = self.type.kind is Kind.DATE
        return (values // DAY, good & (values % DAY == 0)) if dated else (values, good)


@dataclass(frozen=True)
class Amounts(Reading):
    """Durations or sizes, correctly rounded in the unit of their type."""

    cure: str | None = None  # if given, a cell in another unit is an error, which this settles

    def convert(self, cells: Cells) -> tuple[Array, Array]:
        texts, values, own = as_bytes(cells), np.full(len(cells), np.nan), self.type.unit.encode()
        digits = b"0123456789" if self.mark == "," else b"0123456789."
        plain = np.strings.lstrip(texts, digits) == own
        with suppress(ValueError):  # then each is read below
            values[plain] = np.strings.rstrip(texts[plain], own).astype(float)
        rest = as_list(texts[np.isnan(values)])
        known = {cell: self._amount(str(cell)) for cell in set(rest)}
        values[np.isnan(values)] = [known[cell] for cell in rest]
        return values, ~np.isnan(values)

    def _amount(self, cell: str) -> float:
        if cell.isdecimal() and (self.name == "size" or not cell.strip("0")):
            cell += "B" if self.name == "size" else "s"
        amount, unit = quantity(cell, self.mark or ".") or (0, None)
        if not (unit and unit.kind == self.name):
            return np.nan
        if self.cure and amount and unit.name != self.type.unit:
            problem = f"a column has both {self.type.unit} and {unit.name}"
            raise UsageError(f"{problem}. Say which one a number counts, as in {self.cure}")
        return float(amount / UNITS[self.type.unit].size)
