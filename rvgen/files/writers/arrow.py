"""Parquet and Arrow IPC files, typed and written a row group at a time."""

import io
from base64 import b64encode
from typing import Any

import numpy as np

from rvgen.core import Sink, UsageError, Writer, require
from rvgen.core.blocks import DECIMAL_DIGITS, TEXTS, Array, Block, ColumnType, Kind, Shape
from rvgen.core.byte_slots import Cells, join_rows
from rvgen.files.writers.arrays import zeroed
from rvgen.files.writers.formats import Setup

ROW_GROUP_BYTES = 1 << 23
MAX_DEPTH = 48  # pyarrow reads little more
SAMPLE_ROWS = 8192
_TYPE_NAMES: dict[Kind | str, str] = {
    Kind.FLOAT: "float64",
    Kind.INT: "int64",
    Kind.UINT: "uint64",
    Kind.BOOL: "bool",
    **dict.fromkeys(TEXTS, "string"),
    Kind.DATE: "date32",
    "null": "null",
}


class _File(io.RawIOBase):
    """The file that pyarrow writes to, which holds the bytes until they are passed on.

    pyarrow adds a footer when a write fails or its writer is collected. Straight in the sink, that
    would make an interrupted file look whole.
    """

    def __init__(self) -> None:
        self.parts: list[Any] = []
        self.position = 0

    def writable(self) -> bool:
        return True

    def tell(self) -> int:
        return self.position

    def write(self, data: Any) -> int:
        size = memoryview(data).nbytes
        self.parts.append(data)
        self.position += size
        return size

    def pass_on(self, sink: Sink) -> None:
        parts, self.parts = self.parts, []
        for part in parts:
            sink.write(part)


class ArrowWriter(Writer):
    """An Arrow IPC file."""

    forkable = False

    def __init__(self, setup: Setup) -> None:
        self.name, self.metadata = setup.form.name, dict(setup.metadata)
        self.pa = pa = require("pyarrow", "pyarrow", f"--format {self.name}")
        self.columns = columns = setup.columns
        self.schema = pa.schema([(c.name, self._type(c.type)) for c in columns], self.metadata)
        self.labels = [self._strings([label.encode() for label in c.labels]) for c in columns]
        self.batch_schema, self.file = self.schema, _File()

    def _type(self, type: ColumnType | Shape, depth: int = 0) -> Any:
        if isinstance(type, ColumnType) and type.kind is Kind.JSON:
            type = type.shape
        if depth > MAX_DEPTH:
            raise UsageError(f"{self.name} cannot nest more than {MAX_DEPTH} deep; use jsonl")
        if isinstance(type, Shape) and type.loose:
            return self.pa.string()
        if isinstance(type, Shape) and type.parts:
            parts = {key: self._type(part, depth + 1) for key, part in type.parts.items()}
            return self.pa.list_(parts[""]) if type.kind == "list" else self.pa.struct(parts)
        if type.kind is Kind.DECIMAL:
            return self.pa.decimal128(DECIMAL_DIGITS, type.scale)
        if type.kind is Kind.TIMESTAMP:
            return self.pa.timestamp("us", type.zone)
        return self.pa.type_for_alias(_TYPE_NAMES[type.kind])

    def encode(self, block: Block) -> Any:
        arrays = [self._array(i, v, block.missing.get(i)) for i, v in enumerate(block.columns)]
        return self.pa.RecordBatch.from_arrays(arrays, schema=self.batch_schema)

    # Arrays are built from buffers, because `pyarrow.array` imports pandas where it is installed.
    def _from_buffers(self, kind: Any, n: int, missing: Array | None, *buffers: Any) -> Any:
        valid = None if missing is None else np.packbits(~missing, bitorder="little")
        wrapped = [None if b is None else self.pa.py_buffer(b) for b in (valid, *buffers)]
        return self.pa.Array.from_buffers(kind, n, wrapped)

    def _strings(self, texts: list[bytes]) -> Any:
        offsets = np.cumsum([0, *map(len, texts)], dtype=np.int32)
        return self._from_buffers(self.pa.string(), len(texts), None, offsets, b"".join(texts))

    def _labelled(self, position: int, codes: Any) -> Any:
        return self.labels[position].take(codes)

    def _nested(self, position: int, cells: Array) -> Any:
        from rvgen.files.writers.json_cells import python_values

        column, type = self.columns[position], self.schema.field(position).type
        # Python's values take many times the room, so only a few exist at a time.
        parts = np.array_split(cells, len(cells) // 1024 + 1)
        values = (python_values(column.type.shape, part, for_arrow=True) for part in parts)
        try:
            return self.pa.concat_arrays([self.pa.array(each, type) for each in values])
        except self.pa.ArrowInvalid as error:
            raise UsageError(f"{self.name} cannot hold {column.name!r}: {error}") from None

    def _array(self, position: int, values: Array, missing: Array | None) -> Any:
        name, kind, n = self.columns[position].name, self.columns[position].kind, len(values)
        arrow_type = self.schema.field(position).type
        if kind is Kind.LABEL:
            positions = zeroed(values, missing).astype(np.int32)
            codes = self._from_buffers(self.pa.int32(), n, missing, positions)
            return self._labelled(position, codes)
        if kind is Kind.JSON:
            return self._nested(position, zeroed(values, missing))
        if kind is Kind.TEXT:
            cells = Cells.of_text(values)
            offsets = np.append(0, np.cumsum(np.broadcast_to(cells.lengths, n)))
            if offsets[-1] >= 2**31:
                raise UsageError(f"{self.name} cannot hold 2 GiB of text in one block of {name!r}")
            data = join_rows([cells], n)
            return self._from_buffers(arrow_type, n, missing, offsets.astype(np.int32), data)
        if kind is Kind.DECIMAL:
            values = zeroed(values, missing)
            if np.abs(values).max(initial=0) >= 10**DECIMAL_DIGITS:
                raise UsageError(f"{name!r} has a decimal of more than {DECIMAL_DIGITS} digits")
            values = np.stack([values, values >> 63], axis=1)  # 128 bits, the low half first
        if kind is Kind.BOOL:
            values = np.packbits(values, bitorder="little")
        dtype = {Kind.DATE: np.int32, Kind.UINT: np.uint64}.get(kind)
        return self._from_buffers(arrow_type, n, missing, np.ascontiguousarray(values, dtype))

    def start(self, sink: Sink, rows: int | None) -> None:
        self.sink, self.writer = sink, self.pa.ipc.new_file(self.file, self.schema)

    def write(self, payload: Any) -> None:
        self.writer.write_batch(payload)
        self.file.pass_on(self.sink)

    def finish(self, rows: int) -> None:
        self.writer.close()
        self.file.pass_on(self.sink)


class ParquetWriter(ArrowWriter):
    """Few labels go to pyarrow as codes, so that it need not look each row's text up again.

    The file states the plain schema, in which they are strings.
    """

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.parquet = require("pyarrow.parquet", "pyarrow", "--format parquet")
        columns = self.columns
        self.batches: list[Any] = []
        # For each column, its values in the first rows of these batches.
        self.samples: list[list[Array]] = [[] for _ in columns]
        self.coded = {i for i, c in enumerate(columns) if 0 < 2 * len(c.labels) < SAMPLE_ROWS}
        coded = self.pa.dictionary(self.pa.int32(), self.pa.string())
        fields = (x.with_type(coded) if i in self.coded else x for i, x in enumerate(self.schema))
        self.batch_schema = self.pa.schema(fields)

    def _labelled(self, position: int, codes: Any) -> Any:
        if position in self.coded:
            return self.pa.DictionaryArray.from_arrays(codes, self.labels[position], safe=False)
        return super()._labelled(position, codes)

    def encode(self, block: Block) -> Any:
        return super().encode(block), block

    def _different(self, position: int) -> int:
        """How many values a column has in its sample. pyarrow's own way is slow to import."""
        return len(set().union(*(part.tolist() for part in self.samples[position])))

    def start(self, sink: Sink, rows: int | None) -> None:
        """The file opens with its first rows, which show the columns that repeat their values."""
        self.sink, self.writer = sink, None

    def _open_for(self, rows: int) -> Any:
        # A dictionary of values that do not repeat is four times the work, and a larger file.
        repeating = [c.name for i, c in enumerate(self.columns) if 2 * self._different(i) < rows]
        writer = self.parquet.ParquetWriter(
            self.file,
            self.batch_schema,
            store_schema=False,
            compression="snappy",
            use_dictionary=repeating,
            # The least and greatest of shuffled labels tell a reader nothing.
            write_statistics=[c.name for c in self.columns if c.kind not in TEXTS],
        )
        stated = {"ARROW:schema": b64encode(self.schema.serialize()).decode()}
        writer.add_key_value_metadata(self.metadata | stated)
        return writer

    def write(self, payload: Any) -> None:
        batch, block = payload
        rows = sum(batch.num_rows for batch in self.batches)
        self.batches.append(batch)
        if rows < SAMPLE_ROWS:
            first = block[: SAMPLE_ROWS - rows]
            for position, values in enumerate(first.columns):
                missing = first.missing.get(position)
                self.samples[position].append(values if missing is None else values[~missing])
        nested = [i for i, column in enumerate(self.columns) if column.kind is Kind.JSON]
        more = sum(each.column(i).nbytes for each in self.batches for i in nested)
        if (rows + len(block)) * 8 * len(self.columns) + more >= ROW_GROUP_BYTES:
            self._flush()

    def _flush(self) -> None:
        table = self.pa.Table.from_batches(self.batches, self.batch_schema)
        self.writer = self.writer or self._open_for(min(len(table), SAMPLE_ROWS))
        if not self.batches:
            return
        # pyarrow writes a column's whole list of labels, so cut that down unless all are used.
        for position in self.coded:
            if self._different(position) < len(self.labels[position]):
                used = table.column(position).cast(self.pa.string()).dictionary_encode()
                table = table.set_column(position, table.field(position), used)
        self.writer.write_table(table)
        self.batches, self.samples = [], [[] for _ in self.columns]
        self.file.pass_on(self.sink)

    def finish(self, rows: int) -> None:
        self._flush()
        super().finish(rows)
