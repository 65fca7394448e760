"""The expression for a field, from its type, its limits, its default and its name."""

import math
import re
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from rvgen.core import DAY_SECONDS
from rvgen.infer.draft import named
from rvgen.infer.names import Hint, hints, known
from rvgen.infer.values.fields import NUMBERS, TIMES, Entity, Field, measured, written
from rvgen.infer.values.patterns import drawable
from rvgen.language import quoted

MANY = 10**6  # rows that a unique column should have room for
COUNTLESS = 1e10  # values among which new ones will not meet those of rows that are there
ROW_DIGITS = 7
GUESSED = "guessed"  # the comment on a field of which nothing is known
DEFAULT_SHARES, RARE = [0.8, 0.2], 0.1
# Addresses at the extremes of what `email` gives. A pattern that takes these takes them all.
EMAILS = ("al@example.com", "a.b@example.org", "christopher_montgomery12345@example.net")
_KINDS_OF_HINT = {"text": "text", "boolean": "boolean", "date": "time", "timestamp": "time"}
_KINDS_OF_HINT |= dict.fromkeys(NUMBERS, "number")
_WORD = Hint(value="word()", length=(3, 11), values=469, guess=True)


class Value(NamedTuple):
    """`room` is the most rows that it can fill, if it is unique. A `template` formats it."""

    expression: str
    room: float = math.inf
    template: str = ""
    guessed: bool = False


def read_names(table: Entity[Field]) -> None:
    """Give each field the hint of its name: of those that match best, the first that fits.

    A hint of the kind `key` was set by the caller, and stays.
    """
    for column in table.columns.values():
        if column.hint.kind == "key" or column.kind not in _KINDS_OF_HINT:
            continue
        kinds: tuple[str, ...] = (_KINDS_OF_HINT[column.kind],)
        if column.kind == "integer" and column.bounds[1] >= 2**31 - 1:
            kinds += ("time",)
        found = next(hints(kinds, column.name, table.name), [Hint()])
        column.hint = next((hint for hint in found if _fits(hint, column)), found[0])


def _fits(hint: Hint, column: Field) -> bool:
    is_hex = hint.value.startswith("hex(")  # its digits are made to fit
    return is_hex or (column.shortest <= hint.length[0] and hint.length[1] <= column.longest)


def choose(table: Entity[Field], column: Field, unique: bool = False) -> Value | None:
    """As `value_of`, but mostly the default if there is one: it is known to be valid."""
    value, default = value_of(table, column, unique), None if unique else _default(column)
    if not value or default is None:
        return value
    if value.guessed or default == value.expression:
        return Value(default)
    if column.kind == "boolean":
        chance = 1 - RARE if default == "1" else RARE
        return value if column.choices else Value(f"uniform() < {chance}")
    if default == '""':  # this only stands for NULL
        return value
    return Value(f"mix({DEFAULT_SHARES}, {default}, {value.expression})")


def empty_share(column: Field, value: Value) -> float:
    """Where nothing is known of a field, only an empty one is sure to be valid."""
    share = 1 - RARE if value.guessed else column.hint.empty
    return share if column.optional else 0


def _default(column: Field) -> str | None:
    """The default as an expression, unless the column is a time or the checks forbid it."""
    if column.default is None or column.after or column.leads or is_time(column):
        return None
    with suppress(ValueError, ArithmeticError):
        value = measured(column, column.default)
        listed = column.choices is None or value in column.choices
        in_case = not column.case or value == getattr(str(value), column.case)()
        if listed and in_case and column.allows(value):
            return literal(column, value)
    return None


def value_of(table: Entity[Field], column: Field, unique: bool) -> Value | None:
    """None if no value of the field's kind is known."""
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
        value = Value("randint(0, 1)" if unique else column.hint.value or "uniform() < 0.5", 2)
    elif column.kind == "text":
        return _text(table, column, unique)
    else:
        return None
    return finished(value, unique)


def finished(value: Value, unique: bool) -> Value:
    text = f"unique({value.expression})" if unique else value.expression
    text = f"format({quoted(value.template)}, {text})" if value.template else text
    return value._replace(expression=text, template="")


def counts_rows(column: Field) -> bool:
    """Whether row() suits the column, if it is to be unique."""
    if column.kind != "integer" or column.choices is not None or column.after or column.leads:
        return False
    return column.bounds[1] >= 1 and not (column.scale or column.hint.code or is_time(column))


def is_time(column: Field) -> bool:
    """Whether it is a date, a timestamp, or an integer of seconds since 1970."""
    return column.kind in ("date", "timestamp") or column.hint.kind == "time"


def literal(column: Field, value: object) -> str:
    if column.kind == "boolean":
        return "1" if value else "0"
    text = written(column, value)
    return text if column.kind in NUMBERS else quoted(text)


def span(table: Entity[Field], column: Field, unique: bool = False) -> tuple[Decimal, Decimal]:
    """The range to draw from: the usual one for the name, as far as the limits allow."""
    least, most = _limits(table, column)
    if column.kind == "time":
        low, high = Decimal(0), Decimal(DAY_SECONDS - 1)
    elif is_time(column):
        clock = Field("", "date" if column.kind == "date" else "timestamp")
        low, high = (measured(clock, day) for day in column.hint.range or known()["recent"])
        high += 0 if column.kind == "date" else DAY_SECONDS - 1
    else:
        top = (MANY if unique and not column.leads else 100) * max(column.step, Decimal(1))
        low, high = (Decimal(str(end)) for end in column.hint.range or (1, top))
        low, high = (math.ceil(end / column.step) * column.step for end in (low, high))
    checked = column.low.is_finite() and column.high.is_finite()
    if checked and (column.kind in TIMES or most - least <= 10 * max(high - low, Decimal(100))):
        low, high = least, most
    elif low >= most:  # a small type is no reason to go below 0
        low, high = max(most - high + low, Decimal(0) if most > 0 else least), most
    elif high <= least:
        low, high = least, least + high - low
    if column.early:  # without time to spare, the last rows of a chain would all fall on one day
        day = 1 if column.kind == "date" else DAY_SECONDS
        high -= int(float(min(high, most) - max(low, least)) / day * (1 - 0.9**column.early)) * day
    for name, strictly in column.after:
        high = max(high, span(table, table.columns[name])[1] + _gap(column, strictly))
    return max(low, least), min(high, most)


def _gap(column: Field, strictly: bool) -> Decimal:
    """How far the column's range must reach past one before it. `uniform` needs some width."""
    width = column.step if column.scale > 0 else Decimal(0)
    return width + column.step if strictly else width


def _limits(table: Entity[Field], column: Field) -> tuple[Decimal, Decimal]:
    """The column's bounds, lowered to leave room for the columns that come after it."""
    least, most = column.bounds
    for other in table.columns.values():
        if column.name in dict(other.after):
            room = _limits(table, other)[1] - _gap(other, dict(other.after)[column.name])
            most = min(most, room // column.step * column.step if room.is_finite() else room)
    return least, most


def _in_range(table: Entity[Field], column: Field, unique: bool) -> Value:
    (low, high), hint, step = span(table, column, unique), column.hint, column.step
    if low > high:
        table.may_break(f"the order of {column.name} and another column")
        high = low
    start, end = (literal(column, x) for x in (low, high))
    if column.kind == "timestamp":  # a date alone is the whole of that day
        start, end = start.replace("T00:00:00", ""), end.replace("T23:59:59", "")
    if column.after or column.starts:
        start = _after(table, column, start)
    if column.kind == "integer":
        text = f"randint({start}, {end})"
        if column.scale and not column.after:
            text = f"{step:f} * randint({math.ceil(low / step)}, {math.floor(high / step)})"
    elif column.kind in NUMBERS:
        text = f"uniform({start}, {end})" if low < high else start
        if hint.value and low < high and not (unique or column.after):
            text = _drawn(hint, low, high) or text
        form = "round" if column.kind == "float" and not unique else "decimal"
        text = f"{form}({text}, {column.scale})"
    elif column.kind == "time":
        start, end = (quoted(f"2000-01-01T{written(column, x)}") for x in (low, high))
        return Value(f"timestamp({start}, {end})", float(high - low + 1), "{:%H:%M:%S}")
    else:
        zone = ', tz="UTC"' if column.zoned else ""
        text = f"{column.kind}({start}, {end}{zone})"
    is_known = hint.kind or column.kind in TIMES or column.high.is_finite()
    room = 0 if column.after else float((high - low) / step + 1)
    return Value(text, room, guessed=hint.guess or not is_known)


def _drawn(hint: Hint, low: Decimal, high: Decimal) -> str | None:
    """The hint's own distribution, if enough of its range is allowed."""
    first, last = (Decimal(str(end)) for end in hint.range or (low, high))
    if hint.about:
        return hint.value if (low, high) == (first, last) else None
    ends = f"{low.normalize():f}, {high.normalize():f}"
    return f"truncate({hint.value}, {ends})" if low < 20 * first < high else None


def _after(table: Entity[Field], column: Field, start: str) -> str:
    """Where the range starts, for a column that is not below some others."""
    step = f" + {column.step:f}"
    starts = [named(name) + (step if strictly else "") for name, strictly in column.after]
    lows = [span(table, table.columns[name])[0] for name, _ in column.after]
    if lows and max(lows) < column.bounds[0]:
        starts.append(f"{column.kind}({start})" if column.kind in TIMES else start)
    starts = list(dict.fromkeys([*starts, *column.starts]))
    return starts[0] if len(starts) == 1 else f"max({', '.join(starts)})"


def code_of(column: Field, letters: str, length: int) -> Value:
    length = int(min(max(length, column.shortest), column.longest, 1000))
    found = drawable(f"{letters}{{{length}}}", 0, math.inf)
    return Value(f"pattern({quoted(found.regex)})", found.matches) if found else Value('""', 1)


def _text(table: Entity[Field], column: Field, unique: bool) -> Value:
    shortest = max(column.shortest, 1 if "" in column.banned else 0)
    if column.pattern and not _takes_emails(column):
        one_case = (unique and column.ignores_case) or column.case == "lower"
        found = drawable(column.pattern, shortest, column.longest, one_case)
        found = found or drawable(column.pattern, shortest, column.longest)
        assert found  # whoever set the pattern has tried it
        regex = found.regex.replace("[a-z]", "[A-Z]") if column.case == "upper" else found.regex
        return finished(Value(f"pattern({quoted(regex)})", min(found.matches, 2**48)), unique)
    if not any(column.banned) and (words := _words(column, unique, table.existing)):
        cased = column.case and (column.case == "upper" or "email(" not in words.expression)
        return words._replace(expression=f"{column.case}({words.expression})") if cased else words
    taken = {len(text) for text in column.banned}
    length = next(n for n in range(8, 1000) if n not in taken)
    value = code_of(column, "[a-z]" if column.case == "lower" else "[A-Z]", length)
    return finished(value._replace(guessed=True), unique)


def _takes_emails(column: Field) -> bool:
    is_email = column.hint.value.startswith("email(") and _fits(column.hint, column)
    return is_email and all(re.search(column.pattern or "", address) for address in EMAILS)


def _words(column: Field, unique: bool, existing: int) -> Value | None:
    """The text that the name asks for, cut or numbered if need be. None if it cannot be."""
    hint = column.hint if column.hint.value else _WORD
    text, room, fits = hint.value, column.longest, _fits(hint, column)
    if text.startswith("hex("):
        digits = int(min(max(hint.length[1], column.shortest), room, 1000))
        text, hint = f"hex({digits})", hint._replace(values=16.0 ** min(digits, 12))
    has_enough = hint.values >= (COUNTLESS if existing else 2000) or (hint.code and hint.values)
    if fits and room and (has_enough or not unique):
        return finished(Value(text, hint.values, guessed=hint.guess), unique)
    # Past the numbers that an earlier spec may have given, as far as the digits allow.
    number, numbers = f"row() + {existing % MANY}" if existing else "row()", 10**ROW_DIGITS - MANY
    if text.startswith("email("):
        fits = column.shortest <= len("u1@example.com") <= room - ROW_DIGITS + 1
        return Value(f'format("u{{}}@example.com", {number})', numbers) if fits else None
    room -= len("-") + ROW_DIGITS if unique else 0
    if hint.code or column.shortest > hint.length[0] or room < 3 or column.longest <= 4:
        return None
    if hint.length[1] > room:
        text = f"left({text}, {int(room)})"
        text = f"trim({text})" if hint.length[1] > 15 else text
    text = f'format("{{}}-{{}}", {text}, {number})' if unique else text
    return Value(text, numbers, guessed=hint.guess)
