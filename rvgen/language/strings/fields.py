"""One field of `format`: what Python writes for each value of a column.

The usual specs are worked out on whole arrays. Any other goes to Python, once for each value.
"""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from rvgen.core import DAY, SECOND, TIMES, Array, Column, ColumnType, Kind, UsageError
from rvgen.core.zones import utc_offsets
from rvgen.files.writers import encode_values
from rvgen.files.writers.arrays import decoded
from rvgen.language.strings import utf8

MAX_WIDTH = 1000
SPEC = re.compile(
    r"(?:(?P<fill>.)?(?P<align>[<>^]))?(?P<sign>[-+ ])?(?P<zero>0)?(?P<width>[0-9]+)?"
    r"(?P<group>[,_])?(?:\.(?P<precision>[0-9]+))?(?P<type>[a-zA-Z%])?",
    re.DOTALL,
)
_BASES = {"d": 10, "x": 16, "X": 16, "o": 8, "b": 2}
# For strftime's directives: the microseconds for which each stays the same, and its period.
_CLOCK = dict.fromkeys("aAbBCdDeFgGhjmuUVwWxyY", (DAY, 2**62))
_CLOCK |= dict.fromkeys("HIklpP", (3600 * SECOND, 24)) | {"M": (60 * SECOND, 60), "S": (SECOND, 60)}


def check_spec(type: ColumnType, spec: str) -> None:
    times = type.kind in TIMES
    for digits in re.findall(r"%[-_^#+]*(\d+)" if times else r"\d+", spec):
        if len(digits) > 9 or int(digits) > MAX_WIDTH:
            raise UsageError(f"a width or a precision may be {MAX_WIDTH:,} at most, not {digits}")
    if times and spec and "%" not in spec:
        raise UsageError(f"a date or a time takes a spec such as %d/%m/%Y, not {spec!r}")
    if not times and spec.endswith("c"):
        raise UsageError('format has no type c; for a character, use pattern("[A-Z]")')


def formatted(type: ColumnType, spec: str, values: Array) -> Array:
    """`format(value, spec)` of each value."""
    by_python = partial(_by_python, type, spec)
    if type.kind is Kind.TIMESTAMP:
        return _timestamps(type, spec, values)
    if type.kind in (Kind.DATE, Kind.BOOL):
        return _by_key(values.astype(np.int64), values, by_python)
    if not (match := SPEC.fullmatch(spec)):
        return by_python(values)
    width, zeros = int(match["width"] or 0), match["zero"]
    if zeros and (match["align"] or match["group"] or type.kind is Kind.TEXT):
        return by_python(values)
    if type.kind is Kind.TEXT:
        texts = utf8.left(values, int(match["precision"])) if match["precision"] else values
    elif (number := _numbers(type, match, values)) is None:
        return by_python(values)
    else:
        texts, unsure = number
        if np.any(unsure):
            texts = utf8.patched(texts, unsure, by_python(values[unsure]))
    align = match["align"] or ("<" if type.kind is Kind.TEXT else ">")
    return utf8.padded(texts, match["fill"] or " ", align, width) if width and not zeros else texts


def python_texts(type: ColumnType, spec: str, values: Array) -> list[str]:
    return [format(value, spec) for value in decoded(Column("", type), values).tolist()]


def _by_python(type: ColumnType, spec: str, values: Array) -> Array:
    return utf8.encoded(python_texts(type, spec, values))


def _by_key(keys: Array, values: Array, write: Callable[[Array], Array]) -> Array:
    """The values' texts, writing only one value for each key."""
    if np.ptp(keys) > 4 * len(keys):
        _, rows, places = np.unique(keys, return_index=True, return_inverse=True)
        return np.asarray(write(values[rows]).take(places))
    keys = keys - keys.min()
    rows = np.full(keys.max() + 1, -1)
    rows[keys] = np.arange(len(keys))
    places = (np.cumsum(rows >= 0) - 1).take(keys)
    return np.asarray(write(values[rows[rows >= 0]]).take(places))


def _numbers(type: ColumnType, spec: re.Match[str], values: Array) -> tuple[Array, Any] | None:
    """The texts before any alignment, and a mask of those that only Python can get right."""
    letter, precision = spec["type"], spec["precision"]
    if type.kind is Kind.INT and (letter or "d") in _BASES:
        plain = not spec["group"] or letter in (None, "d")
        return (_digits(spec, np.abs(values), values < 0, 0), False) if plain else None
    # Python writes a tiny decimal with an exponent, unless it is told not to.
    if type.kind is Kind.DECIMAL and (letter == "f" or not (letter or precision or type.scale > 6)):
        if int(precision or type.scale) != type.scale:
            return None
        return _digits(spec, np.abs(values), values < 0, type.scale), False
    if type.kind is Kind.FLOAT and not spec[0]:
        fixed = (np.abs(values) >= 1e-4) & (np.abs(values) < 1e15)
        return as_written(type, np.where(fixed, values, 0.0)), ~fixed
    decimals = int(precision or 6)
    if type.kind is Kind.DECIMAL or letter not in ("f", "%") or decimals > 18:
        return None
    with np.errstate(all="ignore"):
        scaled = np.abs(values * (100.0 if letter == "%" else 1.0)) * 10.0**decimals
        units = np.rint(scaled)
        unsure = ~(0.5 - np.abs(scaled - units) > scaled * 2.0**-52)
    units[unsure] = 0
    return _digits(spec, units.astype(np.int64), np.signbit(values), decimals), unsure


def _digits(spec: re.Match[str], units: Array, negative: Array, decimals: int) -> Array:
    """Multiples of 10^-decimals, with the spec's sign, zeros and separators."""
    base, suffix = _BASES.get(spec["type"], 10), b"%" if spec["type"] == "%" else b""
    alphabet = np.frombuffer(b"0123456789" + (b"ABCDEF" if spec["type"] == "X" else b"abcdef"), "B")
    plus = 0 if spec["sign"] in (None, "-") else ord(spec["sign"])
    signs = np.where(negative, ord("-"), plus).astype(np.uint8)
    least: Any = decimals + 1
    if spec["zero"]:
        marks = len(suffix) + (1 if decimals else 0) + (signs > 0)  # the %, the point and the sign
        least = np.maximum(least, int(spec["width"] or 0) - marks)
    rest = units.astype(np.uint64)
    count = max(len(np.base_repr(int(rest.max()), base)), int(np.max(least)))
    # From the right, with 0 where a row has no character.
    columns = [np.full(len(units), code, np.uint8) for code in suffix]
    for place in range(count):
        shown, higher = (rest > 0) | (place < least), rest // np.uint64(base)
        if place and place == decimals:
            columns.append(np.full(len(units), ord("."), np.uint8))
        elif spec["group"] and place > decimals and (place - decimals) % 3 == 0:
            columns.append(shown * np.uint8(ord(spec["group"])))
        columns.append(alphabet.take((rest - higher * np.uint64(base)).view(np.int64)) * shown)
        rest = higher
    rows = np.stack([signs, *columns[::-1]] if signs.any() else columns[::-1], axis=1)
    return utf8.of_octets(rows, rows > 0)


def _timestamps(type: ColumnType, spec: str, values: Array) -> Array:
    offsets = utc_offsets(type.zone, values) if type.zone else np.zeros(1, np.int64)
    if not spec:
        if (offsets % 60).any():
            return _by_python(type, spec, values)
        rows = utf8.octets(as_written(type._replace(precision=0), values))
        rows[:, len("2026-12-31")] = ord(" ")
        return utf8.of_octets(rows)
    local = values + offsets * SECOND
    pieces: list[Array | bytes] = []
    for piece in re.findall(r"%[-_0^#:+]*\d*[EO]?.?|[^%]+", spec, re.DOTALL):
        write = partial(_by_python, type, piece)
        if piece[0] != "%":
            pieces.append(piece.encode())
        elif piece == "%f":
            pieces.append(formatted(ColumnType(Kind.INT), "06d", values % SECOND))
        elif piece[-1] == "z":
            pieces.append(_by_key(np.broadcast_to(offsets, len(values)), values, write))
        else:
            step, period = _CLOCK.get(piece[-1], (SECOND, 2**62))
            pieces.append(_by_key(local // step % period, values, write))
    return utf8.joined(pieces, len(values))


def as_written(type: ColumnType, values: Array) -> Array:
    """Each value as a cell of CSV has it."""
    return encode_values.unquoted(type, values).texts()
