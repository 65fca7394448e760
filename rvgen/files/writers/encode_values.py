"""Numbers, dates and times as cells of text."""

from functools import cache, lru_cache

import numpy as np
import orjson

from rvgen.core import DAY_SECONDS, SECOND, Array, ColumnType, Kind, kernel
from rvgen.core.byte_slots import NUMBER_SLOT, Cells, concatenate

# Integers of a range this small are looked up, which beats writing each.
LOOKUP_RANGE = 2048
SHORT_SLOT = 9  # a sign and eight digits
SPECIALS = (b"inf", b"-inf", b"nan")


def unquoted(type: ColumnType, values: Array) -> Cells:
    """Numbers, booleans and times, as CSV has them by default."""
    match type.kind:
        case Kind.FLOAT:
            return floats(values, None, SPECIALS)
        case Kind.DECIMAL:
            return _with_point(np.abs(values), values < 0, type.scale)
        case Kind.BOOL:
            return Cells.of([b"false", b"true"]).take(values.astype(np.intp))
        case Kind.DATE:
            return dates(values)
        case Kind.TIMESTAMP:
            return timestamps(values, type)
    return integers(values)


def json_array(values: Array) -> bytes:
    """The shortest text that reads back as each value; orjson writes `null` for inf and NaN."""
    return orjson.dumps(np.ascontiguousarray(values), option=orjson.OPT_SERIALIZE_NUMPY)


def _shortest(values: Array) -> Cells:
    return Cells.split(json_array(values), len(values))


def integers(values: Array) -> Cells:
    if kernel.loops and values.dtype == np.int64:
        for width in (SHORT_SLOT, NUMBER_SLOT):
            cells = Cells.blank(len(values), width)
            if kernel.ran("integer_cells", *cells, np.ascontiguousarray(values)):
                return cells
    low, high = int(values.min()), int(values.max())
    if high - low < min(LOOKUP_RANGE, len(values) // 4):
        table = np.arange(high - low + 1, dtype=values.dtype) + low
        return _shortest(table).take(values - low)
    return _shortest(values)


def floats(values: Array, decimals: int | None, specials: tuple[bytes, bytes, bytes]) -> Cells:
    """`specials` spells inf, -inf and NaN."""
    finite = np.isfinite(values)
    if not finite.all():
        rows = np.flatnonzero(~finite)
        which = np.where(np.isnan(values[rows]), 2, values[rows] < 0)
        rest = floats(np.where(finite, values, 0.0), decimals, specials)
        return rest.replaced(rows, Cells.of(specials).take(which))
    return _shortest(values) if decimals is None else _fixed(values, decimals)


def _fixed(values: Array, decimals: int) -> Cells:
    """What printf's `%.Df` gives. Values that scaling cannot round for certain go to Python."""
    if decimals > 18:
        return _printed(values, decimals)
    scaled = np.minimum(np.abs(values), 2.0**53) * 10.0**decimals
    units = np.rint(scaled)
    unsure = np.flatnonzero(0.5 - np.abs(scaled - units) <= scaled * 2.0**-52)
    units[unsure] = 0
    cells = _with_point(units.astype(np.int64), np.signbit(values), decimals)
    return cells.replaced(unsure, _printed(values[unsure], decimals)) if len(unsure) else cells


def _with_point(digits: Array, negative: Array, decimals: int) -> Cells:
    """Multiples of 10^-decimals, each with exactly so many digits after the point."""
    whole = digits // 10**decimals
    pieces: list[Cells | bytes] = [integers(whole)]
    if negative.any():
        pieces.insert(0, Cells.only_where(b"-", negative))
    if decimals:
        pieces += [b".", *_padded(digits - whole * 10**decimals, decimals)]
    return concatenate(pieces, len(digits))


def _printed(values: Array, decimals: int) -> Cells:
    return Cells.of([b"%.*f" % (decimals, value) for value in values.tolist()])


@cache
def _digit_table(digits: int) -> Cells:
    places = 10 ** np.arange(digits - 1, -1, -1)
    text = (np.arange(10**digits)[:, np.newaxis] // places % 10 + ord("0")).astype(np.uint8)
    return Cells(text.view(f"V{digits}").reshape(-1), digits)


def _padded(values: Array, digits: int) -> list[Cells]:
    """Exactly `digits` digits of each value, in groups of up to four."""
    if digits <= 4:
        return [_digit_table(digits).take(values)]
    high = values // 10_000
    return [*_padded(high, digits - 4), _digit_table(4).take(values - high * 10_000)]


def dates(days: Array) -> Cells:
    """ISO 8601 dates, of the years 1 to 9999."""
    low, high = int(days.min()), int(days.max())
    if high - low < len(days) // 2:
        return _calendar(low, high).take(days - low)
    return _dates(days)


@lru_cache(maxsize=8)
def _calendar(first: int, last: int) -> Cells:
    return _dates(np.arange(first, last + 1))


def _dates(days: Array) -> Cells:
    starts = days.astype("M8[D]").astype("M8[M]")
    year, month = np.divmod(starts.astype(np.int64), 12)
    day = days - starts.astype("M8[D]").astype(np.int64)
    pieces = [*_padded(year + 1970, 4), b"-", *_padded(month + 1, 2), b"-", *_padded(day + 1, 2)]
    return concatenate(pieces, len(days))  # type: ignore[arg-type]


def timestamps(microseconds: Array, type: ColumnType) -> Cells:
    """ISO 8601 timestamps. In a zone, each is the local time with its offset from UTC."""
    if not type.zone:
        return _clock_times(microseconds, type.precision)
    from rvgen.core.zones import utc_offsets

    # ISO 8601 has no seconds in an offset, though old local mean times do. The clock time takes up
    # the rounding, so the instant stays exact.
    minutes = (utc_offsets(type.zone, microseconds) + 30) // 60
    local = _clock_times(microseconds + minutes * (60 * SECOND), type.precision)
    sign, size = Cells.of([b"+", b"-"]).take(minutes < 0), np.abs(minutes)
    hours, rest = _padded(size // 60, 2), _padded(size % 60, 2)
    return concatenate([local, sign, *hours, b":", *rest], len(size))


def _clock_times(microseconds: Array, precision: int) -> Cells:
    seconds = microseconds // SECOND
    days = seconds // DAY_SECONDS
    clock = seconds - days * DAY_SECONDS
    minutes = clock // 60
    hours = minutes // 60
    pieces: list[Cells | bytes] = [dates(days), b"T", *_padded(hours, 2)]
    pieces += [b":", *_padded(minutes - hours * 60, 2), b":", *_padded(clock - minutes * 60, 2)]
    fraction = microseconds - seconds * SECOND
    if precision:
        pieces += [b".", *_padded(fraction, 6)]
    elif fraction.any():
        tail = concatenate([b".", *_padded(fraction, 6)], len(fraction))
        pieces.append(tail._replace(lengths=np.where(fraction, 7, 0)))
    return concatenate(pieces, len(microseconds))
