"""Formats that carry their own types: npy, raw binary, Parquet and Arrow."""

import io
import math
import os
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from rvgen.core.blocks import BLOCK_VALUES, Array, Block, Column, Kind
from rvgen.core.errors import UsageError, require, unknown
from rvgen.readers.source import Source

DTYPES = (
    *(f"float{bits}" for bits in (64, 32, 16)),
    *(f"{sign}int{bits}" for sign in ("", "u") for bits in (64, 32, 16, 8)),
)


class Data(NamedTuple):
    """Columns and their rows. `named` tells whether the names came from the file."""

    columns: tuple[Column, ...]
    named: bool
    blocks: Iterator[Block]


def default_names(count: int) -> list[str]:
    return ["x"] if count == 1 else [f"x{number}" for number in range(1, count + 1)]


def text_array(labels: Sequence[str]) -> Array:
    return np.array([label.encode() for label in labels], dtype=np.bytes_)


def read_raw(source: Source, dtype: str | None) -> Data:
    """One column of little-endian numbers."""
    if dtype is not None and dtype.lower() not in DTYPES:
        raise unknown("--dtype", dtype, DTYPES)
    if dtype is None:
        first = np.frombuffer(source.start, "<f8", min(len(source.start) // 8, 1000))
        if likelier := _likelier_type(first):
            raise UsageError(
                f"{source.name} does not look like float64. Give --dtype, as {likelier}"
            )
    item = np.dtype((dtype or "float64").lower()).newbyteorder("<")
    return _typed(source.name, item, 1, _records(source.name, source.chunks, item, 1, None))


def _likelier_type(doubles: Array) -> str | None:
    """The type that these bytes seem to hold, if it is not float64."""
    filled = doubles[doubles.view("<u8") != 0]
    # Small integers look like subnormal floats, or like NaN if they are negative.
    if len(filled) and not (np.abs(filled) > 1e-307).any():
        return "int64"
    # The last bits of a double, read as a float32, have an everyday size one time in three.
    # Those of float32 data always do, and are of the size of their neighbours.
    last, first = np.abs(filled.view("<f4").reshape(-1, 2).T)
    sizes = np.unique(last[last != 0])
    if len(sizes) < 16 or not (sizes[0] > 1e-12 and sizes[-1] < 1e12):
        return None
    return "float32" if ((first >= sizes[0]) & (first <= sizes[-1])).mean() > 0.5 else None


def read_npy(source: Source) -> Data:
    data = b""
    for chunk in source.chunks:
        data += chunk
        if len(data) > 12 and b"\n" in data[12:]:
            break
    stream = io.BytesIO(data)
    try:
        short = np.lib.format.read_magic(stream) == (1, 0)
        read = np.lib.format.read_array_header_1_0 if short else np.lib.format.read_array_header_2_0
        shape, by_column, dtype = read(stream)
    except Exception as error:  # NumPy lets the errors of Python's own parser through
        raise UsageError(f"{source.name} cannot be read as npy: {error}") from None
    chunks = chain([stream.read()], source.chunks)
    rows, width = (shape[0], math.prod(shape[1:])) if shape else (1, 1)
    if dtype.hasobject or not width * dtype.itemsize or min(shape, default=0) < 0:
        raise UsageError(f"{source.name} holds no plain array. Save one of numbers or strings")
    if by_column and width > 1:
        # A row's values lie far apart, so the array is read whole.
        flat = np.concatenate(
            [np.empty((0, 1), dtype), *_records(source.name, chunks, dtype, 1, rows * width)]
        )
        whole = flat.reshape(shape, order="F").reshape(rows, width)
        return _typed(source.name, dtype, width, iter([whole]))
    return _typed(source.name, dtype, width, _records(source.name, chunks, dtype, width, rows))


def _records(
    name: str, chunks: Iterator[bytes], dtype: np.dtype[Any], width: int, rows: int | None
) -> Iterator[Array]:
    size, pending, seen = dtype.itemsize * width, bytearray(), 0
    for chunk in chunks:
        pending += chunk
        if count := len(pending) // size:
            yield np.frombuffer(pending[: count * size], dtype).reshape(count, width)
            del pending[: count * size]
            seen += count
    if rows is not None and (pending or seen != rows):
        raise UsageError(f"{name} is damaged: its header promises {rows:,} rows, not {seen:,}")
    if pending:
        raise UsageError(
            f"{name} ends {len(pending)} bytes into a {dtype.name} value. Is --dtype right?"
        )


def _typed(name: str, dtype: np.dtype[Any], width: int, arrays: Iterator[Array]) -> Data:
    if dtype.names is None:
        kind = _kind(name, dtype)
        columns = tuple(Column(column, kind) for column in default_names(width))
        return Data(columns, False, (Block(_convert(array, kind)) for array in arrays))
    if width > 1:
        raise UsageError(f"{name} holds a table of records. Save a flat array of them")
    columns = tuple(Column(field, _kind(name, dtype[field])) for field in dtype.names)
    blocks = (Block([_convert(a[c.name][:, 0], c.kind) for c in columns]) for a in arrays)
    return Data(columns, True, blocks)


def _kind(name: str, dtype: np.dtype[Any]) -> Kind:
    if dtype.kind not in "fiubSUM":
        raise UsageError(f"{name} holds values of type {dtype}, which are not real numbers or text")
    if dtype.kind == "u" and dtype.itemsize == 8:
        return Kind.UINT
    return {"f": Kind.FLOAT, "i": Kind.INT, "u": Kind.INT}.get(dtype.kind, Kind.TEXT)


def _convert(values: Array, kind: Kind) -> Array:
    if kind.numeric:
        dtype = {Kind.FLOAT: np.float64, Kind.INT: np.int64, Kind.UINT: np.uint64}[kind]
        with np.errstate(all="ignore"):
            return values.astype(dtype, copy=False)
    if values.dtype.kind == "b":
        return np.where(values, b"true", b"false")
    return values if values.dtype.kind == "S" else np.char.encode(values.astype(str), "utf-8")


def read_arrow(source: Source, format: str) -> Data:
    """Parquet, or Arrow as a file or as a stream."""
    arrow = require("pyarrow", "pyarrow", f"reading {format}")
    # Both keep their index at the end, so what comes through a pipe must be held whole.
    seekable = (
        not (source.packed or source.tee) and source.path != "-" and os.path.isfile(source.path)
    )
    file = arrow.OSFile(source.path) if seekable else arrow.BufferReader(source.whole())
    try:
        if format == "parquet":
            reader = require("pyarrow.parquet", "pyarrow", "reading parquet").ParquetFile(file)
            schema, batches = reader.schema_arrow, reader.iter_batches(BLOCK_VALUES)
        elif source.start.startswith(b"ARROW1"):
            reader = arrow.ipc.open_file(file)
            schema, batches = reader.schema, map(reader.get_batch, range(reader.num_record_batches))
        else:
            batches = arrow.ipc.open_stream(file)
            schema = batches.schema
    except (arrow.ArrowException, OSError) as error:
        raise UsageError(f"{source.name} cannot be read as {format}: {error}") from None
    columns = tuple(Column(field.name, _arrow_kind(arrow, field.type)) for field in schema)
    return Data(columns, True, _arrow_blocks(arrow, source.name, columns, batches))


def _arrow_kind(arrow: Any, type: Any) -> Kind:
    if arrow.types.is_dictionary(type):
        type = type.value_type
    if arrow.types.is_integer(type):
        return Kind.UINT if arrow.types.is_uint64(type) else Kind.INT
    real = arrow.types.is_floating(type) or arrow.types.is_decimal(type)
    return Kind.FLOAT if real else Kind.TEXT


def _arrow_blocks(
    arrow: Any, name: str, columns: Sequence[Column], batches: Any
) -> Iterator[Block]:
    types = {Kind.FLOAT: arrow.float64(), Kind.INT: arrow.int64(), Kind.UINT: arrow.uint64()}
    try:
        for batch in batches:
            arrays, missing = [], {}
            for position, (column, values) in enumerate(zip(columns, batch.columns, strict=True)):
                if values.null_count:
                    missing[position] = values.is_null().to_numpy(zero_copy_only=False)
                if column.kind is Kind.TEXT:
                    arrays.append(text_array(values.cast(arrow.string()).fill_null("").to_pylist()))
                else:
                    filler = np.nan if column.kind is Kind.FLOAT else 0
                    plain = values.cast(types[column.kind]).fill_null(filler)
                    arrays.append(plain.to_numpy(zero_copy_only=False, writable=True))
            if batch.num_rows and arrays:
                yield Block(arrays, missing)
    except (arrow.ArrowException, OSError) as error:
        raise UsageError(f"{name} cannot be read: {error}") from None
