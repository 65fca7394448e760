"""Which reading a column gets, judged from some of its cells.

Missing cells are no evidence. The reading is the one that fits at least half of the others: dates,
amounts with units, or numbers. If there is none, or any cell does not fit it, they are labels.
"""

import re
import shlex
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from rvgen.core import ColumnType, Kind
from rvgen.files.readers import ANY_MISFIT, MISSING_LABELS, Origin, ReadOptions, Table, as_bytes
from rvgen.files.readers.detect import dates
from rvgen.files.readers.detect.cells import Cell, Form, are_codes, form, parse, quote
from rvgen.files.readers.detect.plain_numbers import EXACT_FLOATS, parse_all
from rvgen.files.readers.detect.quantities import CURRENCY, UNITS, may_be_counts, usual_unit
from rvgen.files.readers.number_runs import decimal_mark
from rvgen.files.readers.readings import Amounts, Dates, Epochs, Labels, Numbers, Reading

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
        if said not in ("duration", "size", *UNITS) and (said or not self.options.units):
            return None
        named = UNITS.get(said or "")
        unit = named or usual_unit(texts) or (said and UNITS["B" if said == "size" else "s"])
        if not unit:
            return None
        if not said and may_be_counts(texts):
            why = f"may be bytes, or a count. Give {self.flag('size')} or {self.flag('label')}"
            return self.labels(cells, next(text for text in texts if not text.isdecimal()), why)
        mark = self._mark([re.sub(r"\s?[^\W\d]+$", "", text) for text in texts], cells)
        type = ColumnType(Kind.FLOAT, unit=unit.name)
        cure = self.flag(unit.name) if self.options.one_unit and not named else None
        return Amounts(type, self.absent, unit.kind, " with a unit", mark, cure=cure)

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
