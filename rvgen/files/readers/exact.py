"""The reader's floats and texts as the integers, decimals and booleans that a file has."""

from collections.abc import Sequence

import numpy as np

from rvgen.core import DECIMAL_DIGITS, INT64_MAX, Array, Column, ColumnType, Kind

# As JSON, pandas and R write them.
_TRUE, _FALSE = [b"true", b"True", b"TRUE"], [b"false", b"False", b"FALSE"]
# A column's cells, and the mask of the empty ones.
Part = tuple[Array, Array]


def exact_type(column: Column, parts: Sequence[Part]) -> ColumnType:
    """The narrowest type that holds all these cells."""
    type, scale = column.type, column.decimals
    if column.kind is Kind.FLOAT and scale is not None and 0 <= scale <= DECIMAL_DIGITS:
        type = ColumnType(Kind.DECIMAL if scale else Kind.INT, scale=scale)
    elif column.kind is Kind.TEXT and not all(empty.all() for _, empty in parts):
        type = ColumnType(Kind.BOOL)
    elif column.kind is Kind.UINT:
        type = ColumnType(Kind.INT)
    return column.type if any(converted(type, *part)[1].any() for part in parts) else type


def converted(type: ColumnType, cells: Array, empty: Array) -> Part:
    """The cells in this type, and the mask of those that do not fit it."""
    cells = np.where(empty, np.zeros((), cells.dtype), cells) if empty.any() else cells
    fits = np.ones(len(cells), bool)
    if type.kind is Kind.BOOL:
        cells, fits = np.isin(cells, _TRUE), np.isin(cells, _TRUE + _FALSE)
    elif type.kind in (Kind.INT, Kind.DECIMAL) and cells.dtype.kind == "f":
        units = np.rint(cells * 10.0**type.scale)
        fits = (units / 10.0**type.scale == cells) & (abs(units) < (1e15 if type.scale else 2**53))
        cells = np.where(fits, units, 0)
    elif type.kind is Kind.INT:
        fits = cells <= INT64_MAX
    return cells.astype(type.kind.dtype, copy=False), ~(fits | empty)
