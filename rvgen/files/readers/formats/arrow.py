"""Parquet and Arrow."""

import os
from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache, reduce
from itertools import starmap
from typing import Any

import numpy as np

from rvgen.core import BLOCK_VALUES, Array, Column, ColumnType, Kind, UsageError, require
from rvgen.files.readers import InputFile, Need
from rvgen.files.readers.table import Batch, Cells, Origin, Table, as_json, cut_texts, numbered

TRUTHS = ColumnType(Kind.TEXT, ("false", "true"))  # of a column that a format calls boolean
AHEAD_COLUMNS = 24  # of a block's length
_ROW_NAMES = "__index_level_0__"  # as pandas stores them


def arrow_table(source: InputFile, format: str, need: Need, dates: bool) -> Table:
    """Parquet, or Arrow as a file or as a stream. Without `dates`, those are text."""
    arrow, name = require("pyarrow", "pyarrow", f"reading {format}"), source.name
    # Both keep their index at the end, so what comes through a pipe must be held whole.
    on_disk = not (source.packed or source.tee) and source.path != "-"
    on_disk = on_disk and os.path.isfile(source.path)
    file = arrow.OSFile(source.path) if on_disk else arrow.BufferReader(b"".join(source.chunks))
    origin = Origin(name, "row", typed=True)

    @contextmanager
    def reading() -> Iterator[None]:
        try:
            yield
        except (arrow.ArrowException, OSError, OverflowError, UnicodeError) as error:
            raise UsageError(f"{name} cannot be read as {format}: {error}") from None

    with reading():
        schema, parts = _opened(arrow, file, format, source)
    fields = list(_fields(arrow, schema, need))
    if start := int(len(fields) > 1 and fields[-1][0].name == _ROW_NAMES):
        fields.insert(0, fields.pop())  # pandas puts the row names last
    columns = {j: _column(arrow, field, dates) for j, (field, _) in enumerate(fields)}

    asked: set[int] = set()  # the positions that have been read so far

    def batch(part: Any, lines: range) -> Batch:
        def values(position: int) -> Any:
            first, *inner = fields[position][1]
            return reduce(lambda struct, j: struct.flatten()[j], inner, part.column(first))

        @cache
        @reading()
        def cells(position: int) -> Cells:
            asked.add(position)
            return _cells(arrow, values(position), columns[position].kind)

        for position in asked.copy():
            cells(position)
        rows = Batch(origin, lines, cells, lambda position: null_mask(values(position)))
        rows.values = lambda position: values(position).to_pylist()
        return rows

    def batches() -> Iterator[Batch]:
        """The next few are decoded while one is used."""
        todo, ahead = starmap(batch, numbered(parts)), max(1, AHEAD_COLUMNS // max(1, len(fields)))
        with reading(), ThreadPoolExecutor(1) as pool:
            coming = deque([pool.submit(next, todo, None)])
            while found := coming.popleft().result():
                yield found
                coming.extend(pool.submit(next, todo, None) for _ in range(ahead + 1 - len(coming)))

    names, positions = [x.name for x in columns.values()][start:], range(start, len(columns))
    whole = [j for j, (field, _) in enumerate(fields) if arrow.types.is_nested(field.type)]
    return Table(origin, positions, names, batches(), 0 if start else None, columns, whole=whole)


def _fields(arrow: Any, fields: Any, need: Need, top: str = "") -> Iterator[tuple[Any, list[int]]]:
    """Each field by its dotted name, and its path. A struct itself comes only if it is named."""
    for j, field in enumerate(each.with_name(top + each.name) for each in fields):
        members = list(field.type) if arrow.types.is_struct(field.type) else []
        if not members or need.names_any([field.name]):
            yield field, [j]
        for member, path in _fields(arrow, members, need, f"{field.name}."):
            yield member, [j, *path]


def _opened(arrow: Any, file: Any, format: str, source: InputFile) -> tuple[Any, Iterator[Any]]:
    """The schema and the batches. The index of the last of several joined files hides the rest."""
    joined = UsageError(f"{source.name} is several files joined into one. Name each instead")
    if format == "parquet":
        parquet = require("pyarrow.parquet", "pyarrow", "reading parquet")
        reader = parquet.ParquetFile(file, coerce_int96_timestamp_unit="us", pre_buffer=False)
        index = reader.metadata
        groups = map(index.row_group, range(index.num_row_groups))
        used = sum(g.column(j).total_compressed_size for g in groups for j in range(g.num_columns))
        if b"PAR1PAR1" in file.read_at(max(0, file.size() - used - index.serialized_size), 0):
            raise joined
        return reader.schema_arrow, reader.iter_batches(BLOCK_VALUES)
    if source.start.startswith(b"ARROW1"):
        starts = range(0, file.size(), 1 << 20)
        if any(b"ARROW1ARROW1" in file.read_at((1 << 20) + 12, start) for start in starts):
            raise joined
        reader = arrow.ipc.open_file(file)
        return reader.schema, map(reader.get_batch, range(reader.num_record_batches))
    reader = arrow.ipc.open_stream(file)

    def stream() -> Iterator[Any]:
        yield from reader
        if file.tell() < file.size():
            raise joined

    return reader.schema, stream()


def _column(arrow: Any, field: Any, dates: bool) -> Column:
    types, type = arrow.types, field.type
    type = type.value_type if types.is_dictionary(type) else type
    found = TRUTHS if types.is_boolean(type) else ColumnType(Kind.TEXT)
    if types.is_integer(type):
        found = ColumnType(Kind.UINT if types.is_uint64(type) else Kind.INT)
    elif types.is_floating(type) or types.is_decimal(type):
        found = ColumnType(Kind.FLOAT)
    elif types.is_duration(type):
        found = ColumnType(Kind.FLOAT, unit="s")
    elif dates and types.is_date(type):
        found = ColumnType(Kind.DATE)
    elif dates and types.is_timestamp(type):
        # An offset such as +01:00 names no zone.
        found = ColumnType(Kind.TIMESTAMP, zone=type.tz and (type.tz if "/" in type.tz else "UTC"))
    return Column(field.name, found, decimals=getattr(type, "scale", None))


def null_mask(values: Any) -> Array | None:
    if hasattr(values, "dictionary") and values.dictionary.null_count:
        values = values.dictionary_decode()
    return _stored(values.is_null().cast("uint8"), "?", len(values)) if values.null_count else None


def _stored(values: Any, dtype: str, count: int) -> Array:
    """An array's numbers, or the ends of its texts. Arrow's own `to_numpy` would import pandas."""
    return np.frombuffer(values.buffers()[1], dtype, values.offset + count)[values.offset :]


def _cells(arrow: Any, values: Any, kind: Kind) -> Cells:
    if arrow.types.is_dictionary(values.type):
        few = 0 < len(values.dictionary) <= len(values)
        if few and isinstance(known := _cells(arrow, values.dictionary, kind), np.ndarray):
            return known.take(np.asarray(_cells(arrow, values.indices, Kind.INT)))
        values = values.dictionary_decode()
    if kind is Kind.TEXT:
        # Arrow has no text of its own for lists, UUIDs or most bytes.
        if not (isinstance(values.type, arrow.BaseExtensionType) or "binary" in str(values.type)):
            with suppress(arrow.ArrowException):
                return arrow_texts(values)
        return list(map(_label, values.to_pylist()))
    return plain_numbers(arrow, values)


def plain_numbers(arrow: Any, values: Any) -> Array:
    """Numbers or times, with zero for a null."""
    if arrow.types.is_decimal(values.type):
        # Arrow's own cast rounds twice, and makes 19.990000000000002 of 19.99.
        values = values.cast(arrow.string()).cast(arrow.float64())
    types, type = arrow.types, values.type
    letter = "f" if types.is_floating(type) else "u" if types.is_unsigned_integer(type) else "i"
    array = _stored(values, f"{letter}{type.byte_width}", len(values))
    array = array if (nulls := null_mask(values)) is None else np.where(nulls, 0, array)
    if types.is_temporal(type):
        unit = getattr(type, "unit", "D" if types.is_date32(type) else "ms")
        array = array.astype(f"{'m' if types.is_duration(type) else 'M'}8[{unit}]")
    return array / np.timedelta64(1, "s") if array.dtype.kind == "m" else array


def arrow_texts(values: Any) -> Cells:
    """An Arrow array as text, straight from its buffers where an array of bytes can hold it."""
    values = values if values.type in ("string", "large_string") else values.cast("string")
    ends = _stored(values, "i4" if values.type == "string" else "i8", len(values) + 1)
    data = values.buffers()[2][ends[0] : ends[-1]].to_pybytes()
    sizes, nulls = np.diff(ends), null_mask(values)
    sizes = sizes if nulls is None else np.where(nulls, 0, sizes)
    with suppress(ValueError):  # then Python says what is wrong with the text
        values.validate(full=not data.isascii())
        if b"\0" not in data and (texts := cut_texts(data, ends[:-1] - ends[0], sizes)) is not None:
            return texts
    return [text or "" for text in values.to_pylist()]


def _label(value: Any) -> str:
    if isinstance(value, list | dict):
        return as_json(value)
    if not isinstance(value, bytes):
        return "" if value is None else str(value)
    # Older writers store text as bytes.
    with suppress(UnicodeDecodeError):
        if b"\0" not in value:
            return value.decode()
    return "0x" + value.hex()
