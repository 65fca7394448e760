"""Numbers and dates in disguise, such as 09:30, 81.4ms and 20240314: read, and written back."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rvgen.core import DAY, Kind, UsageError
from rvgen.files.readers.detect.dates import ORDERS, moments, spelling
from rvgen.infer.lookalike.observed import CROWD, Observed
from rvgen.language import quoted

MOST_UNITS = 8
_CLOCK = re.compile(r"([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9]))?( ?[AaPp][Mm])?")
_MEASURE = re.compile(r"([$€£¥]?)(-?[0-9]{1,15}(?:\.([0-9]+))?)( ?(?:%|°?[^\W\d_]{1,6}(?:/\w+)?)?)")


class Spelled(NamedTuple):
    """`parts` are imitated in the column's place. `write` joins them, given their names."""

    parts: list[Observed]
    write: Callable[..., str]


def spelled(column: Observed) -> Spelled | None:
    if column.kind is Kind.INT and len(column.filled):
        return _compact_dates(column)
    if column.kind is not Kind.TEXT or not len(column.filled):
        return None
    texts = [value.decode(errors="replace") for value in column.tally[0].tolist()]
    if any(moments(column.tally[0][:100], way)[1].all() for way in ORDERS.values()):
        raise UsageError(
            f"column {column.name} has dates such as {texts[0]!r}, which can be read in more "
            "than one way; give --date-format, such as %d/%m/%Y or %m/%d/%Y"
        )
    for pattern, read in ((_CLOCK, _clock_times), (_MEASURE, _measures)):
        if all(map(pattern.fullmatch, texts)):
            return read(column, [pattern.findall(text)[0] for text in texts])
    return None


def _numbers(column: Observed, values: list[int] | list[float]) -> Observed:
    """The column with these numbers in place of its different values."""
    return column.with_numbers(np.take(values, column.places, mode="clip"))


def _compact_dates(column: Observed) -> Spelled | None:
    timed = column.filled.min() >= 1900_01_01_000000
    scale, form = (10**6, "%Y%m%d%H%M%S") if timed else (1, "%Y%m%d")
    if column.filled.min() < 1900_01_01 * scale or column.filled.max() >= 2100_00_00 * scale:
        return None
    times, valid, _ = moments(column.values.astype("S14"), spelling(form))
    if not valid[column.present].all():
        return None
    kind, values = (Kind.TIMESTAMP, times) if timed else (Kind.DATE, times // DAY)
    parts = [replace(column, kind=kind, values=np.where(column.present, values, 0), scale=None)]
    if timed:
        return Spelled(parts, lambda x: f'format("{{:{form}}}", {x})')
    return Spelled(parts, lambda x: f"year({x}) * 10000 + month({x}) * 100 + day({x})")


def _clock_times(column: Observed, cells: list[tuple[str, ...]]) -> Spelled:
    has_seconds, half = any(cell[2] for cell in cells), cells[0][3]
    hour, seconds = 3600 if has_seconds else 60, []
    for hours, minutes, rest, noon in cells:
        whole = int(hours) % 12 + (12 if "p" in noon.lower() else 0) if noon else int(hours)
        seconds.append(whole * hour + int(minutes) * hour // 60 + int(rest or 0))
    first = "{:02d}" if all(len(cell[0]) > 1 for cell in cells) else "{}"
    am, pm = (re.sub("(?i)[ap]", sign if half.isupper() else sign.lower(), half) for sign in "AP")

    def write(x: str) -> str:
        fields = [f"({x} // {hour} + 11) % 12 + 1" if half else f"{x} // {hour}"]
        fields += [f"{x} // 60 % 60", f"{x} % 60"] if has_seconds else [f"{x} % 60"]
        text = f'format("{first}{":{:02d}" * (len(fields) - 1)}", {", ".join(fields)})'
        return f'{text} + where({x} < {12 * hour}, "{am}", "{pm}")' if half else text

    return Spelled([_numbers(column, seconds)], write)


def _measures(column: Observed, cells: list[tuple[str, ...]]) -> Spelled | None:
    signs, numbers, fractions, units = zip(*cells, strict=True)
    if len(set(signs)) > 1 or len(set(units)) > MOST_UNITS or not (signs[0] or any(units)):
        return None
    values = _numbers(column, list(map(float if any(fractions) else int, numbers)))
    labels = replace(column, values=np.take([*map(str.encode, units)], column.places, mode="clip"))
    common = labels.tally[0][labels.holders >= CROWD]
    if not len(common):
        return None
    is_common = np.isin(labels.values, common)
    labels = replace(labels, values=np.where(is_common, labels.values, common[0]))
    decimals = {len(fraction) for fraction in fractions}
    number = signs[0] + (f"{{:.{min(decimals)}f}}" if len(decimals) == 1 else "{}")
    if len(common) == 1:
        return Spelled([values], lambda x: f"format({quoted(number + common[0].decode())}, {x})")
    # The number's empty cells are enough to leave the whole empty.
    filled = np.where(labels.present, labels.values, common[0])
    labels = replace(labels, values=filled, present=np.ones(len(filled), bool))
    return Spelled([values, labels], lambda x, unit: f"format({quoted(number)}, {x}) + {unit}")
