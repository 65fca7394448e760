"""JSON: an object for each row, as JSON Lines or in one array."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import orjson

from rvgen.core import Array, Block, Column, Kind, Sink, UsageError, printable
from rvgen.core.byte_slots import Cells
from rvgen.files.writers.formats import Setup
from rvgen.files.writers.text import TextWriter

# Objects and lists as they nest, with a column's position in place of each value.
Layout = Mapping[str, "Layout"] | Sequence["Layout"] | int
# No UTF-8 has this byte. It follows the brace of an object whose first key may be left out, and
# takes the comma after it away.
_FIRST = b"\xfe"


class JsonText(TextWriter):
    """A line for each row, in the form of a JSON cell."""

    quote = b'"'
    escaped = b'"\\'
    before_row, after_row = b"", b"\n"
    before_float = b"\t"
    terminal = False
    specials = (b"null",) * 3

    def __init__(
        self, columns: Sequence[Column], layout: Layout, decimals: int | None = None
    ) -> None:
        # The columns' positions in the order of writing, which keeps each nested object together.
        self.order: list[int] = []
        self.columns, self.joints, self.keys = columns, [self.before_row], {}
        self._lay_out(layout)
        self.joints[-1] += self.after_row
        super().__init__([columns[i] for i in self.order], self.joints, b"null", decimals)

    def _lay_out(self, layout: Layout, key: bytes = b"") -> None:
        joints = self.joints
        if isinstance(layout, int):
            column = self.columns[layout]
            mark = self.before_float if column.kind is Kind.FLOAT else b""
            if column.type.optional and key.endswith(b":"):
                self.keys = {**self.keys, len(self.order): key + mark}
            else:
                joints[-1] += key + mark
            self.order.append(layout)
            joints.append(b"")
        elif isinstance(layout, Mapping):
            first = next(iter(layout.values()), None)
            unsure = isinstance(first, int) and self.columns[first].type.optional
            joints[-1] += key + (b"{" + _FIRST if unsure else b"{")
            for count, (name, inside) in enumerate(layout.items()):
                comma = b"," if count or unsure else b""
                self._lay_out(inside, comma + self.written(name) + b":")
            joints[-1] += b"}"
        else:
            joints[-1] += key + b"["
            for count, inside in enumerate(layout):
                self._lay_out(inside, b"," if count else b"")
            joints[-1] += b"]"

    def encode(self, block: Block) -> Any:
        arrays, masks = block.columns, block.missing
        missing = {new: masks[old] for new, old in enumerate(self.order) if old in masks}
        text = super().encode(Block([arrays[i] for i in self.order], missing))
        return text.replace(_FIRST + b",", b"").replace(_FIRST, b"") if self.keys else text

    def json_cells(self, position: int, values: Array) -> list[bytes]:
        return list(values.tolist())

    def spell(self, label: str) -> bytes:
        return bytes(memoryview(orjson.dumps(label)))  # a copy, as orjson's own takes 4 kB


class JsonLinesWriter(JsonText):
    ends_rows = True
    before_float = b""

    def __init__(self, setup: Setup) -> None:
        columns, inf = setup.columns, setup.form.inf
        # JSON has no infinity. Some parsers read a number that is too large as one.
        self.specials = (b"null",) * 3 if inf == "null" else (b"1e999", b"-1e999", b"null")
        self.log = setup.log if inf is None else None
        self.terminal = setup.terminal
        layout = 0 if is_document(columns) else _nested(columns)
        super().__init__(columns, layout, setup.form.decimals)

    def json_cells(self, position: int, values: Array) -> list[bytes]:
        from rvgen.files.writers.json_cells import finished

        cells = finished(values, self.decimals[position])
        return [printable(cell.decode()).encode() for cell in cells] if self.terminal else cells

    def cells(self, position: int, values: Array) -> Cells:
        if self.log and values.dtype.kind == "f" and np.isinf(values).any():
            self.log.warn(
                "JSON has no infinity, so it is written as 1e999, which Polars, pyarrow and orjson "
                "reject. Give --inf null, or --inf 1e999 to keep it"
            )
        return super().cells(position, values)


class JsonArrayWriter(JsonLinesWriter):
    """A row brings the comma before it, since no block knows whether it is the last."""

    before_row, after_row = b",\n", b""
    ends_rows = False

    def start(self, sink: Sink, rows: int | None) -> None:
        super().start(sink, rows)
        sink.write(b"[")

    def encode_first(self, block: Block) -> Any:
        return self.encode(block).removeprefix(b",")

    def finish(self, rows: int) -> None:
        self.sink.write(b"\n]\n" if rows else b"]\n")


def is_document(columns: Sequence[Column]) -> bool:
    """Whether each row is the value of its only column, and no object of columns."""
    return [(column.name, column.kind) for column in columns] == [(".", Kind.JSON)]


def _nested(columns: Sequence[Column]) -> dict[str, Any]:
    """A row's object, with each column's position in place of its value."""
    tree: dict[str, Any] = {}
    for position, column in enumerate(columns):
        inside: Any = tree
        for depth, key in enumerate(column.path, 1):
            leaf = depth == len(column.path)
            if key in inside and (leaf or not isinstance(inside[key], dict)):
                clash = f"{column.name!r} and another column both need the key {key!r}"
                raise UsageError(f"in JSON, {clash}")
            inside = inside.setdefault(key, position if leaf else {})
    return tree
