"""Columns in NumPy's own types."""

import numpy as np

from rvgen.core.blocks import Array, Column, Kind


def decoded(column: Column, values: Array) -> Array:
    """Labels and text as strings, dates and timestamps as datetime64, and numbers as they are."""
    match column.kind:
        case Kind.LABEL:
            return np.array(column.labels, str).take(values)
        case Kind.TEXT:
            return values.astype(str)
        case Kind.DATE:
            return values.astype("<M8[D]")
        case Kind.TIMESTAMP:
            return values.astype("<M8[us]")
    return values
