"""bin and npy: little-endian values, row by row, by casts that refuse to change one."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rvgen.core import TIMES, Array, Block, Column, Kind, Sink, Writer
from rvgen.core.errors import RunError, UsageError, format_number, unknown
from rvgen.files.writers.arrays import decimal_floats, strings, zeroed
from rvgen.files.writers.formats import Setup
from rvgen.files.writers.sink import FileSink

_INTEGERS = ("int64", "int32", "int16", "int8")
DTYPES = ("float64", "float32", "float16", *_INTEGERS, *(f"u{name}" for name in _INTEGERS))
_C_NAMES = {"double": "float64", "float": "float64", "single": "float32", "int": "int64"}
_OTHERS = "use csv, jsonl, parquet or arrow"
COPY_BYTES = 1 << 20
# The default of `max_header_size` in numpy.load.
NUMPY_HEADER_LIMIT = 10_000
_FIELDS = {Kind.BOOL: "?", Kind.DATE: "<M8[D]", Kind.TIMESTAMP: "<M8[us]"}
_BLANKS = {Kind.FLOAT: np.nan, Kind.DECIMAL: np.nan, Kind.DATE: "NaT", Kind.TIMESTAMP: "NaT"}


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
        problem = f"the value {format_number(values[wrong][0])} does not fit {dtype.name}"
        raise UsageError(f"{problem}; choose another --dtype, or a text format")
    return result


class BinaryWriter(Writer):
    def __init__(self, setup: Setup) -> None:
        self.columns, dtype = setup.columns, setup.form.dtype
        for column in self.columns:
            if problem := self._problem(column):
                raise UsageError(problem)
        self.dtype = find_dtype(dtype) if dtype else common_dtype(self.columns)
        self.decimals = [i for i, c in enumerate(self.columns) if c.kind is Kind.DECIMAL]

    def _problem(self, column: Column) -> str | None:
        if column.nullable:
            return f"bin has no way to mark the missing values of {column.name!r}; {_OTHERS}"
        if is_number(column) or column.kind is Kind.BOOL:
            return None
        problem = f"bin holds only numbers, and {column.name!r} is of type {column.kind.value}"
        return f"{problem}; use csv, jsonl, npy, parquet or arrow"

    def _with_floats(self, block: Block) -> Block:
        """The block with floats in its decimal columns."""
        if not self.decimals:
            return block
        arrays = block.columns
        for i in self.decimals:
            arrays[i] = decimal_floats(self.columns[i], zeroed(arrays[i], block.missing.get(i)))
        return Block(arrays, block.missing)

    def encode(self, block: Block) -> Array:
        return as_matrix(self._with_floats(block), self.dtype)


def as_matrix(block: Block, dtype: np.dtype[Any]) -> Array:
    if block.matrix is not None:
        return np.ascontiguousarray(cast(block.matrix, dtype))
    columns = block.columns
    matrix = np.empty((len(block), len(columns)), dtype)
    for position, values in enumerate(columns):
        matrix[:, position] = cast(values, dtype)
    return matrix


class NpyWriter(BinaryWriter):
    """NumPy's .npy: a plain array where every column is a number, and records otherwise."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        columns, self.log = setup.columns, setup.log
        self.labels = [np.array(column.labels, str) for column in columns]
        number = self.dtype if setup.form.dtype else None
        self.plain = all(is_number(c) or (number and c.kind is Kind.BOOL) for c in columns)
        if not self.plain:
            if number and not any(map(is_number, columns)):
                raise UsageError(f"--dtype is for numbers, not for a {columns[0].kind.value}")
            fields = [(c.name, self._field(i, number)) for i, c in enumerate(columns)]
            self.dtype = np.dtype(fields if len(fields) > 1 else fields[0][1])
        flat = (len(columns),) if self.plain and len(columns) > 1 else ()
        self.row_shape = flat if setup.model.row_shape is None else setup.model.row_shape
        self.spool: Any = None

    def _problem(self, column: Column) -> str | None:
        name, kind = repr(column.name), column.kind
        if column.nullable and kind not in _BLANKS:
            return f"npy has no way to mark a missing {kind.value} in {name}; {_OTHERS}"
        if kind not in (Kind.TEXT, Kind.JSON) or column.type.length is not None:
            return None
        return f"npy needs a fixed width, and the text of {name} has no greatest length; {_OTHERS}"

    def _field(self, position: int, number: np.dtype[Any] | None) -> Any:
        column = self.columns[position]
        if is_number(column):
            return number or common_dtype([column])
        if column.kind is Kind.LABEL:
            return self.labels[position].dtype
        return _FIELDS.get(column.kind, f"<U{column.type.length or 1}")

    def encode(self, block: Block) -> Array:
        block = self._with_floats(block)
        if self.plain and not block.missing:
            return as_matrix(block, self.dtype)
        arrays = [self._filled(block, i, values) for i, values in enumerate(block.columns)]
        if self.plain:
            return as_matrix(Block(arrays), self.dtype)
        records = np.empty(len(block), self.dtype)
        for column, values in zip(self.columns, arrays, strict=True):
            field = records[column.name] if self.dtype.names else records
            field[:] = cast(values, field.dtype) if is_number(column) else values
        return records.view(np.uint8)

    def _filled(self, block: Block, position: int, values: Array) -> Array:
        kind = self.columns[position].kind
        if kind is Kind.LABEL:
            return self.labels[position].take(values)
        if kind is Kind.TEXT:
            texts, column = strings(values), self.columns[position]
            if np.strings.str_len(texts).max(initial=0) > (column.type.length or 0):
                raise RunError(f"{column.name!r} has text longer than its type says; report this")
            return texts
        if kind in TIMES:
            values = values.astype(_FIELDS[kind])
        if position in block.missing:
            return np.where(block.missing[position], np.array(_BLANKS[kind], values.dtype), values)
        return values

    def start(self, sink: Sink, rows: int | None) -> None:
        super().start(sink, rows)
        if rows is None:
            # The header states the length, so rows of unknown number wait in a temporary file.
            from tempfile import TemporaryFile

            self.spool = TemporaryFile(buffering=0)  # noqa: SIM115
        else:
            sink.write(self._header(rows))

    def write(self, payload: Any) -> None:
        if self.spool is None:
            self.sink.write(payload)
        else:
            FileSink(self.spool.fileno(), "a temporary file").write(payload)

    def finish(self, rows: int) -> None:
        if self.spool is not None:
            self.sink.write(self._header(rows))
            with self.spool as spool:
                spool.seek(0)
                while data := spool.read(COPY_BYTES):
                    self.sink.write(data)

    def _header(self, rows: int) -> bytes:
        """The header, as `numpy.lib.format` documents it."""
        descr = np.lib.format.dtype_to_descr(self.dtype)
        text = repr({"descr": descr, "fortran_order": False, "shape": (rows, *self.row_shape)})
        body = text.encode()
        # Version 3 allows UTF-8 names and long headers; version 1 is what every reader knows.
        version, size_bytes = (1, 2) if text.isascii() and len(body) < 65_000 else (3, 4)
        magic = np.lib.format.magic(version, 0)
        body += b" " * (-(len(magic) + size_bytes + len(body) + 1) % 64) + b"\n"
        if len(body.decode()) > NUMPY_HEADER_LIMIT:
            self.log.warn(
                f"{len(self.columns):,} named columns make a long npy header, which numpy.load "
                f"reads only with max_header_size={2 * len(body)}. Parquet has no such limit",
                "npy header",
            )
        return magic + len(body).to_bytes(size_bytes, "little") + body
