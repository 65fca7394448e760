"""The ways to read a column, and which of them it gets, judged from some of its cells.

Missing cells are no evidence. The reading is the one that fits at least half of the others: dates,
amounts with units, or numbers. If there is none, or any cell does not fit it, they are labels.
"""

import re
import shlex
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from rvgen.core.blocks import DAY, SECOND, Array, ColumnType, Kind
from rvgen.files.readers.detect import dates
from rvgen.files.readers.detect.cells import (
    CODE,
    Cell,
    Form,
    are_codes,
    form,
    has_mark,
    parse,
    quote,
)
from rvgen.files.readers.detect.dates import DATED, PLAIN, ZONED, Spellings, moments
from rvgen.files.readers.detect.plain_numbers import EXACT_FLOATS, parse_all, plain_floats
from rvgen.files.readers.detect.quantities import (
    CURRENCY,
    UNITS,
    may_be_counts,
    quantity,
    usual_unit,
)
from rvgen.files.readers.number_runs import decimal_mark
from rvgen.files.readers.options import ANY_MISFIT, MISSING_LABELS, ReadOptions
from rvgen.files.readers.table import Cells, Origin, Table, as_bytes, as_list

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
            times = cells.astype("M8[D]" if dated else "M8[us]")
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


class Amounts(Reading):
    """Durations or sizes, correctly rounded in the unit of their type."""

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
        fits = unit and unit.kind == self.name
        return float(amount / UNITS[self.type.unit].size) if fits else np.nan


_COMPACT = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])")


class Field:
    """A column that is being read. `said` is its --type."""

    asked = False  # whether the result is of no use if the column turns out to be labels
    grouping = False  # whether it only names groups

    def __init__(self, table: Table, options: ReadOptions, index: int, said: str | None) -> None:
        self.table, self.options, self.said, self.absent = table, options, said, options.missing
        self.name, self.position = table.names[index], table.positions[index]
        self.given = given = table.columns.get(self.position)  # by a format that has types
        self.cells: list[Cell] = []  # that have borne on its reading
        self.places: dict[Cell, tuple[Origin, int]] = {}
        self.reading = self.labels([]) if said == "label" else Reading(ColumnType(Kind.FLOAT))
        self.reading = replace(self.reading, absent={*self.reading.absent, *self.absent})
        if given and given.kind is not Kind.TEXT and said in (None, given.kind.value):
            self.reading = (Numbers if given.kind.numeric else Dates)(given.type, self.absent)

    @property
    def is_blank(self) -> bool:
        return type(self.reading) is Reading

    def place(self, cell: Cell) -> str:
        return self.places[cell][0].place(self.places[cell][1], self.position)

    def flag(self, type: str) -> str:
        return f"--type {shlex.quote(f'{self.name}={type}')}"

    def judged(self, cells: list[Cell]) -> Reading:
        floats = float in map(type, parse_all(cells, ".") or ())  # then nothing else need be tried
        plain = floats and not (self.options.date_format or self.said)
        found = None if plain else self._epochs(cells) or self._dates(cells) or self._amounts(cells)
        found = found or self._numbers(cells)
        if found is None or found.doubt or ANY_MISFIT in self.absent:
            return found or self.labels(cells)
        if not (odd := list(dict.fromkeys(found.read(cells)[2].values()))):
            return found
        marks = [*map(str, odd)] if len(odd) <= 2 else [ANY_MISFIT]
        flags = " ".join(f"--missing {shlex.quote(mark)}" for mark in marks)
        other = self.flag("timestamp" if found.type.zone and not self.said else "label")
        cure = f"Give {flags} to count such cells as missing, or {other}"
        return self.labels(cells, odd[0], f"is not a {found.name}{found.manner}. {cure}")

    def labels(self, cells: Sequence[Cell], odd: Cell = "", why: str = "") -> Labels:
        """Among codes such as EU and APAC, NA is one of them. A format with types has nulls."""
        codes = cells and all(str(cell).isupper() and 2 <= len(str(cell)) <= 5 for cell in cells)
        usual = () if self.given else MISSING_LABELS - ({"NA"} if codes else set())
        doubt = f"{self.place(odd)}: {quote(odd)} {why}" if why else None
        return Labels(ColumnType(Kind.TEXT), {*usual, *self.absent}, "label", doubt=doubt)

    def _mark(self, numbers: Sequence[Cell], cells: Sequence[Cell]) -> str | None:
        """The decimal mark of the number that each cell holds."""
        given = self.options.decimal
        return given or decimal_mark(numbers, self.table, lambda index: self.place(cells[index]))

    def _epochs(self, cells: list[Cell]) -> Reading | None:
        """The unit is the one that puts the farthest time in our age. 202403140130 is no count."""
        if self.said not in ("date", "timestamp") or self.options.date_format:
            return None
        counts = [abs(number) for number in map(parse, cells) if number is not None]
        if 2 * len(counts) < len(cells) or all(_COMPACT.match(str(cell)) for cell in cells):
            return None
        for unit in (1, 10**3, 10**6, 10**9):
            if Epochs.FIRST * unit <= max(counts) < Epochs.LAST * unit:
                dated = self.said == "date" and not any(x % (86_400 * unit) for x in counts)
                type = ColumnType(Kind.DATE) if dated else ColumnType(Kind.TIMESTAMP, zone="UTC")
                return Epochs(type, self.absent, type.kind.value, " like the others", unit=unit)
        return None

    def _dates(self, cells: list[Cell]) -> Reading | None:
        options, said, texts = self.options, self.said, [str(cell)[:100] for cell in cells]
        if said not in (None, "date", "timestamp") or not (options.dates or said):
            return None
        ways = [dates.spelling(options.date_format)] if options.date_format else []
        compact = said or (options.units and len(set(texts)) > 2)
        ways += [dates.COMPACT] if compact and all(map(_COMPACT.fullmatch, texts)) else []
        probes, orders = texts[:: len(texts) // 50 + 1], list(dates.ORDERS.values())
        dated = sum(any(dates.match_date(x, way) for way in (*ways, orders[0])) for x in probes)
        if 2 * dated < len(probes) and not said:
            return None
        found = dates.likely_readings(as_bytes([*texts]), ways)
        best = max(found, key=lambda way: found[way].valid.sum())
        values, valid, detail = found[best]
        rivals = [way for way in orders if way in found and found[way].valid.sum() == valid.sum()]
        for way in (ways := rivals if best in orders else [best]):
            if (differs := valid & (found[way].values != values)).any():
                cell = cells[differs.argmax()]
                formats = " or ".join(dates.format_of(str(cell), each) for each in (best, way))
                why = f"can be read as two dates. Give --date-format {formats}"
                return replace(self.labels(cells, cell, why), ways=[best, way])
        zoned = (detail[valid] == dates.ZONED).sum()
        zone = "UTC" if zoned and (said or 2 * zoned >= valid.sum()) else None
        timed = said == "timestamp" or (detail[valid] >= dates.TIMED).any()
        type = ColumnType(Kind.TIMESTAMP if timed else Kind.DATE, zone=zone)
        manner = f" {'with' if zone else 'without'} an offset" if zoned else " like the others"
        reading = Dates(type, self.absent, type.kind.value, manner, ways=ways, mixed=bool(said))
        return reading if said or 2 * valid.sum() >= len(cells) else None

    def _amounts(self, cells: list[Cell]) -> Reading | None:
        said, texts = self.said, list(map(str, cells))
        if said not in ("duration", "size") and (said or not self.options.units):
            return None
        if not (unit := usual_unit(texts) or (said and UNITS["B" if said == "size" else "s"])):
            return None
        if not said and may_be_counts(texts):
            why = f"may be bytes, or a count. Give {self.flag('size')} or {self.flag('label')}"
            return self.labels(cells, next(text for text in texts if not text.isdecimal()), why)
        mark = self._mark([re.sub(r"\s?[^\W\d]+$", "", text) for text in texts], cells)
        type = ColumnType(Kind.FLOAT, unit=unit.name)
        return Amounts(type, self.absent, unit.kind, " with a unit", mark)

    def _numbers(self, cells: list[Cell]) -> Reading | None:
        numbers, said = [cell for cell in cells if form(cell) is Form.NUMBER], self.said
        distinct, exact = dict.fromkeys(numbers).keys(), not (said or self.options.strict)
        textual = self.given and self.given.kind is Kind.TEXT
        if not said and (textual or 2 * len(numbers) < len(cells)):
            return None
        if exact and (are_codes([*distinct], self.table.origin.typed) or self._versions(distinct)):
            return None
        mark = self._mark(numbers, numbers)
        values = [number for cell in distinct if (number := parse(cell, mark or ".")) is not None]
        whole, kind = not said and all(isinstance(number, int) for number in values), Kind.FLOAT
        if whole and max(map(abs, values), default=0) >= EXACT_FLOATS:
            kind = Kind.INT if max(values) < 2**63 else Kind.UINT
            if min(values) < (-(2**63) if kind is Kind.INT else 0) or max(values) >= 2**64:
                return None
        signs = Counter(CURRENCY.findall(" ".join(map(str, numbers))))
        currency = None if said else max(signs, key=signs.__getitem__, default="")
        known = distinct if self.grouping and not whole and len(distinct) < 1000 else None
        manner = f" in {currency}" if currency else " like the others"
        found = Numbers(ColumnType(kind), self.absent, "number", manner, mark, currency=currency)
        return replace(found, exact=exact, whole=whole, known=known)

    def _versions(self, numbers: Collection[Cell]) -> bool:
        """As groups, 3.10 beside 3.9 is a name, but 3.10 beside 3.25 is an amount."""
        decimals = [str(cell).partition(".")[2] for cell in numbers] if self.grouping else []
        return len(set(map(len, decimals))) > 1 and any(re.fullmatch(r"\d+0", x) for x in decimals)

    def decimals(self) -> int | None:
        """0 if the numbers are written as integers, and 2 if all have two decimals, like prices."""
        mark, cells = self.reading.mark or ".", self.cells
        if self.given or self.reading.name != "number":
            return self.given.decimals if self.given else None
        if not any(isinstance(parse(cell, mark), float) for cell in cells):
            return 0
        cents = re.compile(rf"[{mark}]\d\d[^\d%]*$")
        return 2 if all(cents.search(str(x)) or not parse(x, mark) for x in cells) else None
