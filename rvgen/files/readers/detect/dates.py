"""Dates and times in their usual spellings. Cells of one shape, as 00/00/0000, are read at once."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from rvgen.core import BLOCK_VALUES, DAY, SECOND, Array, UsageError

_MONTHS = "january february march april may june july august september october november december"
_FIELDS = {
    "Y": r"(?P<Y>\d{4})",
    "y": r"(?P<y>\d\d)",
    "b": r"(?P<b>[a-z]{3,9})\.?",
    "a": r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*",
    "f": r"(?P<f>\d{1,9})",
    "p": r"(?P<p>[ap])(?:m|\.m\.?)?",
    "z": r"(?P<z>Z|UTC|GMT|(?P<sign>[-+])(?P<zH>\d\d):?(?P<zM>\d\d)?)",
    **{name: rf"(?P<{name}>\d\d?)" for name in "mdHMS"},
}
Spellings = tuple[str, ...]
_FIXED = "fixed"  # begins the name of a field that must hold the digit with which the name ends
_TIME = r"(?:(?:[T:]|,? +| at )%H(?::%M(?::%S(?:[.,:]%f)?)?|(?= ?[ap]))\s?(?:%p)? ?(?:%z)?)?"
_PIVOT_YEAR = 1969  # the first that two digits stand for, as in POSIX
_DAY = "%d(?:st|nd|rd|th)?"
_YEAR = "(?:%Y|%y)"
PLAIN: Spellings = (
    r"%Y(?P<s>[-/.])%m(?P=s)%d",
    r"%Y[-M](?=\d\d$)%m",
    r"(?=\d\d/)%m/%Y$",
    r"%d\.%m\.%Y",
    rf"(?:%a,? )?{_DAY}(?:\. |[- /])?%b[- /,]*{_YEAR}",
    rf"(?:%a,? )?%b[-/ ]+{_DAY}(?:, ?|[-/ ]){_YEAR}",
    r"%a %b +%d %H:%M:%S(?:\.%f)?(?: %z)? %Y",
    r"%a %b +%d %H:%M:%S %Y %z",
    r"%Y%m%d(?<=\d{8})T%H%M%S(?:%z)?",
    r"%b[- ]%Y$",
    r"%Y[- ]%b(?:[- ]%d)?",
)
DATED, TIMED, ZONED = range(3)  # a date alone, with a time of day, or with an offset too
_PAIRS = r"(?=\d\d\D\d\d\D\d\d)"  # so that a version such as 1.2.10 is no date
# The ways to read a column, each named by a --date-format. They differ on such cells as 01/02/03.
ORDERS: dict[str, Spellings] = {
    "%d/%m/%Y": (*PLAIN, rf"%d(?P<s>[-/])%m(?P=s){_YEAR}", rf"{_PAIRS}%d\.%m\.%y"),
    "%m/%d/%Y": (*PLAIN, rf"%m(?P<s>[-/])%d(?P=s){_YEAR}"),
    "%y-%m-%d": (*PLAIN, "%y-%m-%d"),
    "%y/%m/%d": (*PLAIN, rf"{_PAIRS}%y(?P<s>[/.])%m(?P=s)%d"),
}
COMPACT: Spellings = (r"(?=\d{8}$)%Y%m%d",)


class Moments(NamedTuple):
    values: Array  # microseconds since 1970, in UTC where a cell has an offset
    valid: Array
    detail: Array  # how much each cell holds: DATED, TIMED or ZONED


def spelling(date_format: str) -> Spellings:
    """A format in the manner of strftime, as a pattern."""
    text = date_format.replace("%F", "%Y-%m-%d").replace("%T", "%H:%M:%S")
    text = text.replace("%B", "%b").replace("%A", "%a").replace("%I", "%H").replace("%-", "%")
    fields = re.findall("%(.?)", text)
    if not {"Y", "y"} & {*fields} or {*fields} - {*_FIELDS} or len({*fields}) < len(fields):
        raise UsageError(
            f"--date-format {date_format!r} must have a year, as %d/%m/%Y does, and may use "
            "each of %Y %y %m %b %B %d %a %A %H %I %M %S %f %p %z once"
        )
    if "H" not in fields and (late := [field for field in fields if field in "MSfpz"]):
        raise UsageError(f"--date-format has %{late[0]} but no hour, %H. The month is %m")
    # Cells of one shape match together, so a digit of the format becomes a field to be checked.
    return (re.sub("[0-9]", lambda d: rf"(?P<{_FIXED}{d.start()}_{d[0]}>\d)", re.escape(text)),)


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    timed = pattern if "%H" in pattern else pattern + _TIME
    return re.compile(re.sub("%(.)", lambda field: _FIELDS[field[1]], timed), re.I | re.ASCII)


def match_date(text: str, spellings: Spellings = ORDERS["%d/%m/%Y"]) -> re.Match[str] | None:
    """The fields of a cell that is spelled like a date, whether or not the calendar has it."""
    matches = (_compiled(pattern).fullmatch(text) for pattern in spellings)
    found = next(filter(None, matches), None) if re.search(r"\d\d", text) else None
    return found if found and _month(found.groupdict().get("b") or "jan") else None


def format_of(text: str, order: Spellings) -> str:
    """The --date-format that reads such a cell as 01.02.03 in this one of the ORDERS."""
    format = next(name for name in ORDERS if ORDERS[name] == order)
    format = format if re.match(r"\d+\D\d+\D\d{4}", text) else format.replace("Y", "y")
    return re.sub("[-/]", text.lstrip("0123456789")[:1], format)


def _month(name: str) -> int:
    return next((n for n, m in enumerate(_MONTHS.split(), 1) if m.startswith(name.lower())), 0)


def _by_shape(codes: Array) -> Iterator[Array | slice]:
    """Sets of rows that differ only in their digits, small enough for the processor's cache."""
    for start in range(0, len(codes), BLOCK_VALUES):
        rows = slice(start, start + BLOCK_VALUES)
        digits = codes[rows] - np.uint8(ord("0"))
        shapes = codes[rows] - digits * (digits < 10)
        if (shapes[1:] == shapes[:-1]).all():
            yield rows
            continue
        texts = shapes.view(f"S{codes.shape[1]}")[:, 0]
        order = np.argsort(texts, kind="stable")
        changes = np.flatnonzero(texts[order[1:]] != texts[order[:-1]])
        yield from np.split(start + order, changes + 1)


def moments(cells: Array, spellings: Spellings) -> Moments:
    codes = np.ascontiguousarray(cells).view(np.uint8).reshape(len(cells), cells.itemsize)
    values, valid, detail = (np.zeros(len(cells), type) for type in (np.int64, bool, np.int8))
    for rows in _by_shape(codes):
        if match := match_date(cells[rows][0].decode("latin-1"), spellings):
            values[rows], valid[rows] = _assemble(codes[rows].T.copy(), match)
            has = match.groupdict()
            detail[rows] = ZONED if has.get("z") else TIMED if has.get("H") else DATED
    return Moments(values, valid, detail)


def likely_readings(cells: Array, ways: Iterable[Spellings]) -> dict[Spellings, Moments]:
    """Nearly any 14/03/24 could begin with its year. That is unlikely if it spreads the dates."""
    found = {way: moments(cells, way) for way in (*ways, PLAIN, *ORDERS.values())}
    usual, rare = found[ORDERS["%d/%m/%Y"]], found[ORDERS["%y/%m/%d"]]
    both = usual.valid & rare.valid
    if both.any() and np.ptp(rare.values[both]) > np.ptp(usual.values[both]):
        del found[ORDERS["%y/%m/%d"]]
    return found


def _assemble(codes: Array, match: re.Match[str]) -> tuple[Array, Array]:
    """`codes` has a row for each place in a cell."""
    has = {name: text for name, text in match.groupdict().items() if text}

    def field(name: str, default: int = 0) -> Any:
        value: Any = np.int32(0 if name in has else default)
        for position in range(*match.span(name)) if name in has else ():
            value = value * 10 + (codes[position] & 15)
        return value

    year = field("Y") if "Y" in has else _PIVOT_YEAR + (field("y") - _PIVOT_YEAR) % 100
    month, day = field("m", _month(has.get("b", "jan"))), field("d", 1)
    months = (year - 1970) * 12 + month - 1
    low = months.min()
    firsts = np.arange(low, months.max() + 2).astype("M8[M]").astype("M8[D]").astype(np.int64)
    months = (months - low).astype(np.intp)
    valid = (month >= 1) & (month <= 12) & (day >= 1) & (day <= np.diff(firsts).take(months))
    values = (firsts.take(months) + (day - 1)) * DAY
    for name in has:
        if name.startswith(_FIXED):
            valid &= field(name) == int(name[-1])
    if "H" not in has:
        return values, valid
    hour, minute, second = field("H"), field("M"), field("S")
    valid &= (hour * 3600 + minute * 60 + second <= 86_400) & (minute < 60) & (second < 60)
    if "p" in has:
        valid, hour = valid & (hour <= 12), hour % 12 + (12 if has["p"] in "pP" else 0)
    offset = (field("zH") * 60 + field("zM")) * (-1 if has.get("sign") == "-" else 1)
    fraction = field("f").astype(np.int64) * SECOND // 10 ** len(has.get("f", ""))
    seconds = (hour * 60 + minute - offset) * 60 + second
    return values + seconds.astype(np.int64) * SECOND + fraction, valid
