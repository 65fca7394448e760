"""Formats that carry their own types: npy and raw binary."""

import io
import math
from collections.abc import Iterator
from itertools import starmap
from typing import Any

import numpy as np

from rvgen.core import Array, Column, Kind, UsageError
from rvgen.files.readers.io.input_file import CHUNK_BYTES, ChunkFile, InputFile
from rvgen.files.readers.table import Batch, Cells, Origin, Table, as_cell, default_names, numbered
from rvgen.files.writers.binary import find_dtype

MAX_NPY_HEADER = 1 << 20  # NumPy stops at 10,000 bytes, which 600 named columns exceed


def read_raw(source: InputFile, dtype: str | None) -> Table:
    """One column of little-endian numbers."""
    first = np.frombuffer(source.start, "<f8", min(len(source.start) // 8, 1000))
    if dtype is None and (likelier := _likelier_type(first)):
        raise UsageError(f"{source.name} does not look like float64. Give --dtype, as {likelier}")
    item = find_dtype(dtype or "float64")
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
    file = io.BufferedReader(ChunkFile(source.chunks))
    try:
        # NumPy has no public reader of version 3, which is UTF-8, so all are put as version 2.
        major, _ = np.lib.format.read_magic(file)
        size = int.from_bytes(file.read(2 if major == 1 else 4), "little")
        text = file.read(min(size, MAX_NPY_HEADER)).decode("utf-8" if major >= 3 else "latin-1")
        header = text.encode("latin-1", "backslashreplace")
        restated = io.BytesIO(len(header).to_bytes(4, "little") + header)
        shape, by_column, dtype = np.lib.format.read_array_header_2_0(restated, MAX_NPY_HEADER)
    except Exception as error:  # NumPy lets the errors of Python's own parser through
        raise UsageError(f"{source.name} cannot be read as npy: {error}") from None
    rows, width = (shape[0], math.prod(shape[1:])) if shape else (1, 1)
    if dtype.hasobject or not width * dtype.itemsize or min(shape, default=0) < 0:
        raise UsageError(f"{source.name} holds no plain array. Save one of numbers or strings")
    arrays = _records(source.name, iter(lambda: file.read1(CHUNK_BYTES), b""), dtype, width, rows)
    if by_column and width > 1:  # a row's values lie far apart, so the array is read whole
        flat = np.concatenate([np.empty((0, width), dtype), *arrays]).reshape(-1)
        arrays = iter([flat.reshape(shape, order="F").reshape(rows, width)])
    return _typed(source.name, dtype, width, arrays)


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
        raise UsageError(f"{name} ends {len(pending)} bytes into a value. Is --dtype right?")


def _typed(name: str, dtype: np.dtype[Any], width: int, arrays: Iterator[Array]) -> Table:
    if dtype.names is None and dtype.kind not in "fiubSUM":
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
            found, kind = values(position), types[position].kind
            found = found.astype(str) if kind == "M" else found
            return found if kind in "fiuS" else list(map(as_cell, found.tolist()))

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
