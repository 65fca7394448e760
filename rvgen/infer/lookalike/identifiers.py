"""Columns that identify somebody or something, and the numbers that are made up for them."""

import re
from collections.abc import Container
from dataclasses import replace

import numpy as np

from rvgen.core import TIMES, Array, Kind
from rvgen.infer.lookalike import text
from rvgen.infer.lookalike.numbers import counting, is_long_code
from rvgen.infer.lookalike.observed import CROWD, Frame, Observed
from rvgen.infer.names import ends_with, fake_for, words_of

KEY_NAMES = "id|key|pk|no|nr|num|number|code|index|idx|serial"
_IDS = "[psu]?id|key|pk|serial"
_NUMBERS = "no|nr|num|number|ref"
_BIRTH = "dob|born|birth(_?(date|day))?"
# With fewer different values, long numbers or ones that never repeat may be so by chance.
MANY = 10


def is_identifier(column: Observed, table: str) -> bool:
    """Whether none of its values may be shown, however many rows hold it."""
    if column.kind not in (Kind.TEXT, Kind.INT) or not len(column.filled):
        return False
    # A nested field is one also if its own key would make it one.
    if column.path[1:] and is_identifier(replace(column, name=column.path[-1], path=()), table):
        return True
    if _is_personal(column, table) or ends_with(_IDS, column.name):
        return True
    if ends_with(_NUMBERS, column.name) and column.variety > text.FEW_LABELS:
        return True
    return column.kind is Kind.TEXT and (text.is_revealing(column) or text.is_numbered(column))


def _is_personal(column: Observed, table: str) -> bool:
    if re.fullmatch(_IDS, words_of(column.name)):
        return True
    if column.kind is Kind.TEXT:
        return text.is_personal(column, table)
    if column.kind is not Kind.INT or not len(column.filled):
        return False
    values = column.tally[0]
    if re.fullmatch(text.PERSONS, words_of(column.name)):
        return len(values) > 2 or bool(values[0] >= 1000)
    if ends_with(f"({text.PERSONS})_?({_NUMBERS}|id|key|code)", column.name):
        return True
    # Small numbers under such a name are flags or amounts, as in time_on_phone.
    secret = ends_with(text.SECRETS, column.name) and np.median(column.filled) >= 1000
    return bool(secret or text.made_up_digits(column))


def _is_sparse_code(column: Observed) -> bool:
    """Whether these integers are all of one length, long, and far apart, as account numbers are."""
    if column.kind is not Kind.INT or not len(values := column.tally[0]) or fake_for(column.name):
        return False
    alike = values[0] >= 10**4 and len(str(values[0])) == len(str(values[-1]))
    coded = is_long_code(column) or (alike and len(values) >= MANY and (values % 10).any())
    return bool(coded) and (len(values) == 1 or values[-1] - values[0] > 100 * len(values))


def _persons(column: Observed) -> Array:
    """A number for each value. An empty cell or list stands for somebody else each time."""
    known = column.present & (column.values != b"[]" if column.kind is Kind.TEXT else True)
    return np.where(known, column.places, column.variety + np.arange(len(column.values)))


def with_people(table: Frame, hidden: Container[str], title: str) -> list[Observed]:
    """The columns, each knowing whose its rows are. `hidden` are those that will be made up."""

    def tells_apart(column: Observed) -> bool:
        born = column.kind in TIMES and ends_with(_BIRTH, column.name)
        is_own = column.name in hidden or born or _is_sparse_code(column)
        return is_own and column.variety >= CROWD

    # The rows are about the most numerous people, however few: the patients, and not their doctors.
    personal = [each for each in table if each.name in hidden and _is_personal(each, title)]
    subjects = [*filter(tells_apart, table), *sorted(personal, key=lambda each: each.variety)[-1:]]
    people = tuple({c.name: _persons(c) for c in subjects if not c.distinct}.values())
    own = {c.name: (_persons(c),) for c in table if c.name in hidden or _is_sparse_code(c)}
    return [replace(each, people=people + own.get(each.name, ())) for each in table]


def made_up_number(column: Observed) -> str:
    """The expression of integers that take the place of an identifier's."""
    if fake := text.made_up_digits(column):
        return fake
    values, steps = column.tally[0], np.diff(column.filled)
    low, high, count = max(int(values[0]), 0), max(int(values[-1]), 1), len(values)
    if column.distinct and (high - low < 2 * len(column.values) or len(set(steps)) == 1):
        begins_plainly = low <= 1 or re.fullmatch("10*[01]", str(low))
        return counting(low if begins_plainly else text.fresh_start(low, high, count), 1)
    if column.distinct:
        least, most = 10 ** (len(str(low)) - 1), min(10 ** len(str(high)), 2**63) - 1
        return f"unique(randint({least}, {most}))"
    first = text.fresh_start(low, high, count)
    return f"randint({first}, {first + count - 1})"


def key(column: Observed) -> str | None:
    """The expression of integers that count the rows or never repeat, if these do."""
    values, count = column.filled, len(column.filled)
    if column.kind is not Kind.INT or not column.distinct or count < MANY:
        return None
    low, high, steps = int(values.min()), int(values.max()), np.diff(values)
    if column.complete and (steps == steps[0]).all() and high < 10**4:
        return counting(int(values[0]), int(steps[0]))  # such as years
    # Numbers drawn independently would have been equal in this many pairs of rows.
    quartiles = np.quantile(values, [0.25, 0.75])
    ties = (count / 2) ** 2 / 2 / (quartiles[1] - quartiles[0] + 1)
    if not ends_with(KEY_NAMES, column.name) and ties < 7 and high - low >= count:
        return None
    if low >= 0 and high - low < 2 * len(column.values):
        return made_up_number(column)
    low, high = map(round, column.ends)
    return f"unique(randint({low}, {max(high, low + 2 * len(column.values))}))"
