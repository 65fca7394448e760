"""The expression for a column, from its type, its limits and its name."""

import math
import re
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from rvgen.core.blocks import DAY_SECONDS
from rvgen.infer.draft import named
from rvgen.infer.names import Fake, ends_with, fake_for
from rvgen.infer.schemas.model import NUMBERS, TIMES, SqlColumn, SqlTable
from rvgen.infer.schemas.patterns import drawable
from rvgen.infer.schemas.types import measured, written
from rvgen.language.syntax.parser import quoted

MANY = 10**6  # rows that a unique column should have room for
ROW_DIGITS = 7
MONEY = "price|amount|total|subtotal|cost|fee|balance|freight|tax|charge|payment|budget"
FLAG = r"^(is|has|can)_.*|active|enabled|disabled|deleted|visible|verified|published|flag"
_SECRETS = "hash|digest|token|password|secret|salt|sha|checksum|key"
# The usual range of a number, by the last words of its name.
_RANGES = {
    FLAG: (0, 1),
    MONEY: (1, 500),
    "quantity|qty|duration": (1, 10),
    "salary|income": (20_000, 150_000),
    "cents": (100, 50_000),
    "age": (18, 90),
    "year": (1990, 2025),
    "month": (1, 12),
    "day": (1, 28),
    "rating|stars|priority|level": (1, 5),
    "lat|latitude": (25, 49),
    "lon|lng|longitude": (-124, -67),
    "discount|ratio|probability|fraction": (0, 1),
    "at|timestamp": (1_672_531_200, 1_767_225_599),
    "milliseconds|ms|bytes|size": (1000, 1_000_000),
}
_BIRTH = "birth|birth_?(date|day)|dob|born"
_BIRTH_DATES, _DATES = ("1950-01-01", "2004-12-31"), ("2023-01-01", "2025-12-31")
# Addresses at the extremes of what `email` gives. A pattern that takes these takes them all.
_EMAILS = ("al@example.com", "a.b@example.org", "christopher_montgomery12345@example.net")


class Value(NamedTuple):
    """`room` is the most rows that it can fill, if it is unique. A `template` formats it."""

    expression: str
    room: float = math.inf
    template: str = ""


# Types that their databases read from text. A range is one point, so that different ones are apart.
_AS_TEXT = {
    "uuid": Value("uuid()"),
    "json": Value('"{}"', 0),
    "inet|inet4|cidr": Value("ipv4()"),
    "inet6": Value("ipv6()"),
    "macaddr": Value('pattern("02(:[0-9a-f]{2}){5}")'),
    "interval.*": Value("randint(1, 600)", 600, "{} minutes"),
    "tsvector|ltree": Value("word()", 400),
    "xml": Value('"<a/>"', 0),
    "hstore": Value("word()", 400, "{}=>1"),
    "point": Value("randint(-124, -67)", 58, "({},40)"),
    "(int4|int8|num)range": Value("randint(1, 10000)", 10_000, "[{0},{0}]"),
    "(date|ts|tstz)range": Value('date("2023-01-01", "2025-12-31")', 1096, "[{0},{0}]"),
}


def value_of(table: SqlTable, column: SqlColumn, unique: bool) -> Value | None:
    """None if no value of the column's type is known."""
    if column.array:
        return _array(table, column, unique)
    if column.choices is not None:
        options = [literal(column, value) for value in column.allowed]
        if len(options) == 1 and not unique:
            return Value(options[0])
        value = Value(f"categorical([{', '.join(options)}])", len(options))
    elif column.kind in (*NUMBERS, *TIMES):
        if unique and counts_rows(column):
            start = max(column.bounds[0], Decimal(1))
            plus = f" + {written(column, start - 1)}" if start > 1 else ""
            return Value(f"row(){plus}", float(column.bounds[1] - start + 1))
        value = _in_range(table, column, unique)
    elif column.kind == "boolean":
        value = Value("randint(0, 1)" if unique else "uniform() < 0.5", 2)
    elif column.kind == "text":
        return _text(table, column, unique)
    elif column.kind in ("binary", "bit"):
        value = _code(column, "[01]" if column.kind == "bit" else "[0-9a-f]", 16)
    elif column.kind in ("vector", "halfvec"):
        size = 3 if math.isinf(column.longest) else int(column.longest)
        value = Value(f'"[1" + pattern("(,[0-9]){{{size - 1}}}") + "]"', 0)
        return value if size <= 500 and not unique else None
    elif found := [x for kinds, x in _AS_TEXT.items() if re.fullmatch(kinds, column.kind)]:
        value = found[0]
    else:
        return None
    value = _unique(value) if unique else value
    if value.template:
        return Value(f"format({quoted(value.template)}, {value.expression})", value.room)
    return value


def _unique(value: Value) -> Value:
    return value._replace(expression=f"unique({value.expression})")


def counts_rows(column: SqlColumn) -> bool:
    """Whether row() suits the column, if it is to be unique."""
    if column.kind != "integer" or column.choices is not None or column.after or column.leads:
        return False
    return column.bounds[1] >= 1 and (column.has_default or not _usual_range(column))


def literal(column: SqlColumn, value: object) -> str:
    if column.kind == "boolean":
        return "1" if value else "0"
    text = written(column, value)
    return text if column.kind in NUMBERS else quoted(text)


def _array(table: SqlTable, column: SqlColumn, unique: bool) -> Value | None:
    value = value_of(table, replace(column, array=False, name="item"), unique)
    if value and column.kind != "json":
        return value._replace(expression=f'format("{{{{{{}}}}}}", {value.expression})')
    return None if unique else Value('"{NULL}"')


def _usual_range(column: SqlColumn) -> tuple[int, int] | None:
    return next((ends for names, ends in _RANGES.items() if ends_with(names, column.name)), None)


def span(table: SqlTable, column: SqlColumn, unique: bool = False) -> tuple[Decimal, Decimal]:
    """The range to draw from: the usual one for the name, as far as the limits allow."""
    least, most = _limits(table, column)
    if column.kind == "time":
        low, high = Decimal(0), Decimal(DAY_SECONDS - 1)
    elif column.kind in TIMES:
        dates = _BIRTH_DATES if ends_with(_BIRTH, column.name) else _DATES
        low, high = (measured(column, text) for text in dates)
        if column.kind == "timestamp":
            high += DAY_SECONDS - 1
    else:
        top = MANY if unique and not column.leads else 100
        low, high = map(Decimal, _usual_range(column) or (1, top))
    checked = column.low.is_finite() and column.high.is_finite()
    if checked and (column.kind in TIMES or most - least <= 10 * max(high - low, Decimal(100))):
        low, high = least, most
    elif high <= least or low >= most:
        low, high = (least, least + high - low) if high <= least else (most - high + low, most)
    for name, strictly in column.after:
        high = max(high, span(table, table.columns[name])[1] + _gap(column, strictly))
    return max(low, least), min(high, most)


def _gap(column: SqlColumn, strictly: bool) -> Decimal:
    """How far the column's range must reach past one before it. `uniform` needs some width."""
    width = column.step if column.scale > 0 else Decimal(0)
    return width + column.step if strictly else width


def _limits(table: SqlTable, column: SqlColumn) -> tuple[Decimal, Decimal]:
    """The column's bounds, lowered to leave room for the columns that come after it."""
    least, most = column.bounds
    for other in table.columns.values():
        if column.name in dict(other.after):
            room = _limits(table, other)[1] - _gap(other, dict(other.after)[column.name])
            most = min(most, room // column.step * column.step if room.is_finite() else room)
    return least, most


def _in_range(table: SqlTable, column: SqlColumn, unique: bool) -> Value:
    low, high = span(table, column, unique)
    if low > high:
        table.may_break(f"the order of {column.name} and another column")
        high = low
    start, end = (literal(column, x) for x in (low, high))
    if column.kind == "timestamp":  # a date alone is the whole of that day
        start, end = start.replace("T00:00:00", ""), end.replace("T23:59:59", "")
    if column.kind == "time":
        start, end = (quoted(f"2000-01-01T{written(column, x)}") for x in (low, high))
    if column.after:
        start = _after(table, column, start)
    if column.kind == "integer":
        text = f"randint({start}, {end})"
    elif column.kind in NUMBERS:
        text = f"uniform({start}, {end})" if low < high else start
        if ends_with(MONEY, column.name) and low < 20 < high and not (unique or column.after):
            text = f"truncate(lognormal(3, 1), {start}, {end})"
        form = "round" if column.kind == "float" and not unique else "decimal"
        text = f"{form}({text}, {column.scale})"
    elif column.kind == "time":
        return Value(f"timestamp({start}, {end})", float(high - low + 1), "{:%H:%M:%S}")
    else:
        zone = ', tz="UTC"' if column.zoned else ""
        text = f"{column.kind}({start}, {end}{zone})"
    return Value(text, 0 if column.after else float((high - low) / column.step + 1))


def _after(table: SqlTable, column: SqlColumn, start: str) -> str:
    """Where the range starts, for a column that is not below some others."""
    step = f" + {column.step:f}"
    starts = [named(name) + (step if strictly else "") for name, strictly in column.after]
    if all(span(table, table.columns[name])[0] < column.bounds[0] for name, _ in column.after):
        starts.append(f"{column.kind}({start})" if column.kind in TIMES else start)
    return starts[0] if len(starts) == 1 else f"max({', '.join(starts)})"


def _code(column: SqlColumn, letters: str, length: int) -> Value:
    length = int(min(max(length, column.shortest), column.longest, 1000))
    found = drawable(f"{letters}{{{length}}}", 0, math.inf)
    return Value(f"pattern({quoted(found.regex)})", found.matches) if found else Value('""', 1)


def _text(table: SqlTable, column: SqlColumn, unique: bool) -> Value:
    shortest = max(column.shortest, 1 if "" in column.banned else 0)
    fake = fake_for(column.name, table.name.rpartition(".")[2])
    if column.pattern and not _takes_emails(column, fake):
        one_case = (unique and column.ignores_case) or column.case == "lower"
        found = drawable(column.pattern, shortest, column.longest, one_case)
        found = found or drawable(column.pattern, shortest, column.longest)
        assert found  # the check that set the pattern has tried it
        regex = found.regex.replace("[a-z]", "[A-Z]") if column.case == "upper" else found.regex
        value = Value(f"pattern({quoted(regex)})", min(found.matches, 2**48))
    elif column.longest > 4 and not any(column.banned) and (words := _words(column, fake, unique)):
        cased = column.case and (column.case == "upper" or "email(" not in words.expression)
        return words._replace(expression=f"{column.case}({words.expression})") if cased else words
    elif ends_with(_SECRETS, column.name):
        value = _code(column, "[0-9A-F]" if column.case == "upper" else "[0-9a-f]", 32)
    else:
        taken = {len(text) for text in column.banned}
        length = next(n for n in range(8, 1000) if n not in taken)
        value = _code(column, "[a-z]" if column.case == "lower" else "[A-Z]", length)
    return _unique(value) if unique else value


def _takes_emails(column: SqlColumn, fake: Fake | None) -> bool:
    if not fake or fake.expression != "email()" or fake.longest > column.longest:
        return False
    return all(re.search(column.pattern or "", address) for address in _EMAILS)


def _words(column: SqlColumn, fake: Fake | None, unique: bool) -> Value | None:
    """Text that people would write, or None where a code suits better."""
    is_code = ends_with(f"id|code|sku|no|number|{_SECRETS}", column.name) or column.shortest > 3
    if is_code and not fake:
        return None
    fake = fake or Fake("word()", 11, 469, 3)
    text, room = fake.expression, column.longest
    if column.shortest > fake.shortest:
        return None
    if fake.longest <= room and (not unique or fake.values >= 2000):
        return _unique(Value(text, fake.values)) if unique else Value(text)
    if text == "email()":
        fits = room >= len("u@example.com") + ROW_DIGITS
        return Value('format("u{}@example.com", row())', 10**ROW_DIGITS - 1) if fits else None
    if unique:
        room -= len("-") + ROW_DIGITS
    if room < 3:
        return None
    if fake.longest > room:
        text = f"left({text}, {int(room)})"
        text = f"trim({text})" if fake.longest > 15 else text
    return Value(f'format("{{}}-{{}}", {text}, row())' if unique else text, 10**ROW_DIGITS - 1)
