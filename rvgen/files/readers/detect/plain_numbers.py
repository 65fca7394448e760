"""Many numbers at once, correctly rounded, where each is written as JSON would have it."""

import struct
from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np
import orjson

from rvgen.core import Array, Floats

EXACT_FLOATS = 2**53
# Up to this many digits, a whole number and a power of ten are exact floats. So their quotient is
# correctly rounded (Clinger 1990).
SHORT_BYTES = 15
_POWERS_OF_TEN = np.array([10**power for power in range(SHORT_BYTES)], float)


def json_numbers(items: bytes, count: int | None = None) -> list[Any] | None:
    """Those of a list with commas. orjson is several times faster at it than NumPy or float()."""
    if any(start in items for start in (b'"', b"[", b"{", b"t", b"f", b"n")):
        return None
    try:
        numbers: list[Any] = orjson.loads(b"".join((b"[", items, b"]")))
    except orjson.JSONDecodeError:
        return None
    return numbers if count in (None, len(numbers)) else None


def parse_all(cells: Sequence[Any], mark: str | None) -> list[Any] | None:
    """Every cell's int or float at once, if each is a plain number with this mark or none."""
    try:
        text = "\n".join(cells)
    except TypeError:
        return None if str in set(map(type, cells)) else list(cells)
    if any(other in text for other in ".," if other != mark):
        return None
    return json_numbers(text.replace(",", ".").replace("\n", ",").encode(), len(cells))


def to_floats(numbers: Sequence[Any]) -> Floats:
    # Three times as fast as np.array or np.fromiter.
    values = np.empty(len(numbers))
    struct.Struct(f"{len(numbers)}d").pack_into(values.data, 0, *numbers)
    return values


def plain_floats(cells: list[Any] | Array, mark: str | None) -> tuple[Floats, Array] | None:
    """The numbers of a list or an array of bytes, and a mask of the cells that begin like one."""
    if isinstance(cells, list):
        filled = np.array([x != "" for x in cells]) if "" in cells else np.ones(len(cells), bool)
        found = parse_all(cells if filled.all() else list(compress(cells, filled)), mark)
        values = np.zeros(len(cells))
        values[filled] = to_floats(found) if found else 0
        return (values, filled) if found else None
    cells = cells if cells.dtype.kind == "S" else cells.astype("S")
    rows = np.ascontiguousarray(cells).view(np.uint8).reshape(len(cells), cells.itemsize)
    short = cells.itemsize <= SHORT_BYTES
    # A row for each place in a cell, and padding. Each order of memory suits one way of reading.
    codes = np.zeros((max(2, cells.itemsize) + 1, len(cells)), np.uint8, "C" if short else "F")
    codes[: cells.itemsize] = rows.T
    first, second = (codes[place] - np.uint8(ord("0")) < 10 for place in (0, 1))
    odd = np.flatnonzero(~(begun := first | (second & (codes[0] == ord("-")))))
    codes[:, odd] = 0
    codes[0, odd] = ord("0")
    if mark != "." and (codes == ord(".")).any():
        return None
    if mark == ",":
        codes[codes == ord(",")] = ord(".")
    if short and (quick := _short_floats(codes)) is not None:
        return quick, begun
    codes += (codes == 0).view(np.uint8) * np.uint8(ord(" "))
    codes[-1, :-1] = ord(",")
    numbers = json_numbers(codes.tobytes("F"), len(cells))
    return (to_floats(numbers), begun) if numbers else None


def _short_floats(codes: Array) -> Floats | None:
    """Cells that begin like a number, if all are as 12 or -0.5. This makes no Python objects."""
    digits = codes - np.uint8(ord("0"))
    is_digit, is_point, negative = digits < 10, codes == ord("."), codes[0] == ord("-")
    digit_next = is_digit[1:]
    ends = (codes[:-1] == 0) & (codes[1:] == 0)
    fits = is_digit[:-1] | (is_point[:-1] & digit_next) | ends
    fits[0] |= negative
    zero_first = (digits[:2] == 0) & digit_next[:2]  # 007 may be a code
    if not fits.all() or (zero_first[0] | (zero_first[1] & negative)).any():
        return None
    digits *= is_digit
    whole: Array = np.zeros(len(negative), np.int32 if len(codes) <= 10 else np.int64)
    points, decimals = np.zeros((2, len(negative)), np.uint8)
    for digit, counts, point in zip(digits[:-1], is_digit.view(np.uint8), is_point, strict=False):
        whole *= counts * np.uint8(9) + np.uint8(1)
        whole += digit
        points += point
        decimals += counts * points
    if points.max(initial=0) > 1:
        return None
    values: Floats = whole / _POWERS_OF_TEN.take(decimals) if points.any() else whole.astype(float)
    if negative.any():  # -0.0 keeps its sign, but the integer -0 has none
        values *= 1 - 2 * (negative & ((whole > 0) | (points > 0))).view(np.int8)
    return values
