"""Raw little-endian numbers, row by row, and casts that refuse to change a value."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from rvgen.core.blocks import Array, Block, Column, Kind
from rvgen.core.errors import UsageError, format_number, unknown
from rvgen.core.writer_protocols import Writer
from rvgen.files.writers.arrays import decimal_floats, zeroed
from rvgen.files.writers.formats import Setup

DTYPES = (
    *("float64", "float32", "float16"),
    *("int64", "int32", "int16", "int8"),
    *("uint64", "uint32", "uint16", "uint8"),
)
_C_NAMES = {"double": "float64", "float": "float64", "single": "float32", "int": "int64"}


def find_dtype(name: str) -> np.dtype[Any]:
    wanted = _C_NAMES.get(name.lower(), name.lower())
    for known in DTYPES:
        dtype = np.dtype(known).newbyteorder("<")
        if wanted in (known, dtype.str, dtype.str[1:]):
            return dtype
    raise unknown("--dtype", name, DTYPES)


def is_number(column: Column) -> bool:
    """Whether bin and npy write the column as numbers. A decimal becomes a float."""
    return column.kind.numeric or column.kind is Kind.DECIMAL


def common_dtype(columns: Sequence[Column]) -> np.dtype[Any]:
    kinds = {column.kind for column in columns}
    whole = "<u8" if Kind.UINT in kinds else "<i8"
    return np.dtype("<f8" if kinds & {Kind.FLOAT, Kind.DECIMAL} else whole)


def cast(values: Array, dtype: np.dtype[Any]) -> Array:
    """The values in `dtype`. Floats may round to a shorter float; any other change is an error."""
    if values.dtype == dtype or values.dtype.kind == "b" or not values.size:
        return values.astype(dtype, copy=False)
    with np.errstate(all="ignore"):
        result = values.astype(dtype)
        if dtype.kind in "iu":
            limits = np.iinfo(dtype)
            inside = limits.min <= values.min().item() and values.max().item() <= limits.max
            if inside and values.dtype.kind != "f":
                return result
            wrong = (result != values) | (values < limits.min) | (values >= limits.max + 1)
        elif values.dtype.kind == "f":
            wrong = (np.isinf(result) & np.isfinite(values)) | ((result == 0) & (values != 0))
        else:
            wrong = (result.astype(values.dtype) != values) | np.isinf(result)
    if wrong.any():
        raise UsageError(
            f"the value {format_number(values[wrong][0])} does not fit {dtype.name}; "
            "choose another --dtype, or a text format"
        )
    return result


class BinaryWriter(Writer):
    def __init__(self, setup: Setup) -> None:
        self.columns, dtype = setup.columns, setup.form.dtype
        for column in self.columns:
            if column.nullable:
                raise UsageError(
                    f"bin has no way to mark the missing values of {column.name!r}; "
                    "use csv, jsonl, parquet or arrow"
                )
            if not (is_number(column) or column.kind is Kind.BOOL):
                raise UsageError(
                    f"bin holds only numbers, and {column.name!r} is of type {column.kind.value}; "
                    "use csv, jsonl, npy, parquet or arrow"
                )
        self.dtype = find_dtype(dtype) if dtype else common_dtype(self.columns)
        self.decimals = {i: c for i, c in enumerate(self.columns) if c.kind is Kind.DECIMAL}

    def encode(self, block: Block) -> Array:
        return as_matrix(with_floats(block, self.decimals), self.dtype)


def with_floats(block: Block, decimals: Mapping[int, Column]) -> Block:
    """The block with floats in the decimal columns, which are given by position."""
    if not decimals:
        return block
    arrays = block.columns
    for position, column in decimals.items():
        values = zeroed(arrays[position], block.missing.get(position))
        arrays[position] = decimal_floats(column, values)
    return Block(arrays, block.missing)


def as_matrix(block: Block, dtype: np.dtype[Any]) -> Array:
    if block.matrix is not None:
        return np.ascontiguousarray(cast(block.matrix, dtype))
    columns = block.columns
    matrix = np.empty((len(block), len(columns)), dtype)
    for position, values in enumerate(columns):
        matrix[:, position] = cast(values, dtype)
    return matrix
