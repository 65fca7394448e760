"""Formats that carry their own types: npy and raw binary."""

import io
import math
from collections.abc import Iterator
from itertools import chain, starmap
from typing import Any

import numpy as np

from rvgen.core.blocks import Array, Column, Kind
from rvgen.core.errors import UsageError, unknown
from rvgen.readers.io.input_file import InputFile
from rvgen.readers.table import Batch, Cells, Origin, Table, as_cell, default_names, numbered

DTYPES = (
    *(f"float{bits}" for bits in (64, 32, 16)),
    *(f"{sign}int{bits}" for sign in ("", "u") for bits in (64, 32, 16, 8)),
)
# NumPy stops at 10,000 bytes, which 600 named columns exceed.
MAX_NPY_HEADER = 1 << 20
_PLAIN_KINDS = "fiubSUM"


def read_raw(source: InputFile, dtype: str | None) -> Table:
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


def read_npy(source: InputFile) -> Table:
    data = b""
    for chunk in source.chunks:
        data += chunk
        if len(data) > 12 and b"\n" in data[12:]:
            break
    stream = io.BytesIO(data)
    try:
        shape, by_column, dtype = _npy_header(stream)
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


def _npy_header(stream: io.BytesIO) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    """NumPy has no public reader of version 3, which is UTF-8, so all are put as version 2."""
    major, _ = np.lib.format.read_magic(stream)
    size = int.from_bytes(stream.read(2 if major == 1 else 4), "little")
    if len(header := stream.read(size)) < size:
        raise ValueError("its header is cut short")
    if major >= 3:
        header = header.decode().encode("ascii", "backslashreplace")
    restated = io.BytesIO(len(header).to_bytes(4, "little") + header)
    return np.lib.format.read_array_header_2_0(restated, max_header_size=MAX_NPY_HEADER)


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


def _typed(name: str, dtype: np.dtype[Any], width: int, arrays: Iterator[Array]) -> Table:
    if dtype.names is None and dtype.kind not in _PLAIN_KINDS:
        raise UsageError(f"{name} holds values of type {dtype}, which are not real numbers or text")
    if dtype.names and width > 1:
        raise UsageError(f"{name} holds a table of records. Save a flat array of them")
    names = dtype.names or default_names(width)
    types = [dtype[each] if dtype.names else dtype for each in names]
    columns = {j: Column(each, _kind(types[j])) for j, each in enumerate(names)}
    origin = Origin(name, "row", typed=True)

    def batch(array: Array, lines: range) -> Batch:
        def values(position: int) -> Array:
            return array[names[position]][:, 0] if dtype.names else array[:, position]

        def cells(position: int) -> Cells:
            if columns[position].kind.numeric or types[position].kind == "S":
                return values(position)
            timed = types[position].kind == "M"
            return list(
                map(as_cell, (values(position).astype(str) if timed else values(position)).tolist())
            )

        def nulls(position: int) -> Array | None:
            return np.isnat(values(position)) if types[position].kind in "Mm" else None

        with np.errstate(all="ignore"):
            matrix = array.astype(float, copy=False) if dtype.kind == "f" else None
        return Batch(origin, lines, cells, nulls, matrix)

    batches = starmap(batch, numbered(arrays))
    return Table(origin, range(len(names)), dtype.names, batches, columns=columns)


def _kind(dtype: np.dtype[Any]) -> Kind:
    kinds = {"f": Kind.FLOAT, "i": Kind.INT, "u": Kind.UINT if dtype.itemsize == 8 else Kind.INT}
    return kinds.get(dtype.kind, Kind.TEXT)
