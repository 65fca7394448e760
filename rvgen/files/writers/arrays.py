"""Columns as NumPy and Python values."""

import numpy as np

from rvgen.core import Array, Column, Kind, UsageError

# float64 gives back any decimal of this many digits.
FLOAT_DIGITS = 15


def decoded(column: Column, values: Array) -> Array:
    """Labels and text as strings, dates and timestamps as datetime64, and numbers as they are.

    NumPy has no decimals or zones, so those become `Decimal` and aware `datetime` objects.
    """
    match column.kind:
        case Kind.LABEL:
            return np.array(column.labels, str).take(values)
        case Kind.TEXT:
            return strings(values)
        case Kind.JSON:
            from rvgen.files.writers.json_cells import python_values

            return np.fromiter(python_values(column.type.shape, values), object)
        case Kind.DECIMAL:
            from decimal import Decimal

            return np.array([Decimal(f"{n}e-{column.type.scale}") for n in values.tolist()], object)
        case Kind.DATE:
            return values.astype("<M8[D]")
        case Kind.TIMESTAMP if column.type.zone:
            from datetime import UTC
            from zoneinfo import ZoneInfo

            zone, times = ZoneInfo(column.type.zone), values.astype("<M8[us]").tolist()
            return np.array([time.replace(tzinfo=UTC).astimezone(zone) for time in times], object)
        case Kind.TIMESTAMP:
            return values.astype("<M8[us]")
    return values


def strings(texts: Array) -> Array:
    """UTF-8 as an array of dtype U. ASCII needs only widening, which is far faster."""
    octets = np.ascontiguousarray(texts).view(np.uint8)
    if octets.max(initial=0) < 128:
        return octets.astype(np.uint32).view(f"U{texts.itemsize}")
    return np.strings.decode(texts, "utf-8")


def zeroed(values: Array, missing: Array | None) -> Array:
    """The values with 0 or "" in the missing cells, which may hold anything, even out of range."""
    return values if missing is None else np.where(missing, np.zeros((), values.dtype), values)


def decimal_floats(column: Column, values: Array) -> Array:
    """A decimal column as the nearest floats, for a format that has no decimals."""
    if np.abs(values).max(initial=0) >= 10**FLOAT_DIGITS:
        problem = f"a decimal of more than {FLOAT_DIGITS} digits, which float64 would change"
        raise UsageError(f"{column.name!r} has {problem}; use csv, jsonl, parquet or arrow")
    return np.asarray(values / 10.0**column.type.scale)
