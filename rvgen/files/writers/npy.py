"""NumPy's .npy: a plain array where every column is a number, and records otherwise."""

from typing import Any

import numpy as np

from rvgen.core.blocks import TIMES, Array, Block, Kind
from rvgen.core.errors import RunError, UsageError
from rvgen.core.writer_protocols import Sink, Writer
from rvgen.files.writers import binary
from rvgen.files.writers.arrays import strings
from rvgen.files.writers.binary import is_number
from rvgen.files.writers.formats import Setup
from rvgen.files.writers.sink import FileSink

COPY_BYTES = 1 << 20
# The default of `max_header_size` in numpy.load.
NUMPY_HEADER_LIMIT = 10_000
_FIELDS = {Kind.BOOL: "?", Kind.DATE: "<M8[D]", Kind.TIMESTAMP: "<M8[us]"}
_BLANKS = {Kind.FLOAT: np.nan, Kind.DECIMAL: np.nan, Kind.DATE: "NaT", Kind.TIMESTAMP: "NaT"}


class NpyWriter(Writer):
    def __init__(self, setup: Setup) -> None:
        columns, dtype, row_shape = setup.columns, setup.form.dtype, setup.model.row_shape
        for column in columns:
            if column.nullable and column.kind not in _BLANKS:
                raise UsageError(
                    f"npy has no way to mark a missing {column.kind.value} in {column.name!r}; "
                    "use csv, jsonl, parquet or arrow"
                )
            if column.kind in (Kind.TEXT, Kind.JSON) and column.type.length is None:
                raise UsageError(
                    f"npy needs a fixed width, and the text of {column.name!r} has no greatest "
                    "length; use csv, jsonl, parquet or arrow"
                )
        self.columns, self.log = columns, setup.log
        self.decimals = {i: c for i, c in enumerate(columns) if c.kind is Kind.DECIMAL}
        self.labels = [np.array(column.labels, str) for column in columns]
        number = binary.find_dtype(dtype) if dtype else None
        self.plain = all(is_number(column) for column in columns) or (
            number is not None and all(is_number(c) or c.kind is Kind.BOOL for c in columns)
        )
        if self.plain:
            self.dtype = number or binary.common_dtype(columns)
        elif number is not None and not any(is_number(column) for column in columns):
            raise UsageError(f"--dtype is for numbers, not for a {columns[0].kind.value}")
        else:
            fields = [(c.name, self._field(i, number)) for i, c in enumerate(columns)]
            self.dtype = np.dtype(fields if len(fields) > 1 else fields[0][1])
        flat = (len(columns),) if self.plain and len(columns) > 1 else ()
        self.row_shape = flat if row_shape is None else row_shape
        self.spool: Any = None

    def _field(self, position: int, number: np.dtype[Any] | None) -> Any:
        column = self.columns[position]
        if is_number(column):
            return number or binary.common_dtype([column])
        if column.kind is Kind.LABEL:
            return self.labels[position].dtype
        return _FIELDS.get(column.kind, f"<U{column.type.length or 1}")

    def encode(self, block: Block) -> Array:
        block = binary.with_floats(block, self.decimals)
        if self.plain and not block.missing:
            return binary.as_matrix(block, self.dtype)
        arrays = [self._filled(block, i, values) for i, values in enumerate(block.columns)]
        if self.plain:
            return binary.as_matrix(Block(arrays), self.dtype)
        records = np.empty(len(block), self.dtype)
        for column, values in zip(self.columns, arrays, strict=True):
            field = records[column.name] if self.dtype.names else records
            field[:] = binary.cast(values, field.dtype) if is_number(column) else values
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
