"""JSON: an object for each row, as JSON Lines or in one array."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import orjson

from rvgen.core.blocks import Array, Block, Column
from rvgen.core.byte_slots import Cells
from rvgen.core.errors import UsageError
from rvgen.core.writer_protocols import Sink
from rvgen.files.writers.formats import Setup
from rvgen.files.writers.text import TextWriter


class JsonLinesWriter(TextWriter):
    quote = b'"'
    escaped = b'"\\'
    before_row, after_row = b"", b"\n"
    ends_rows = True

    def __init__(self, setup: Setup) -> None:
        columns, inf = setup.columns, setup.form.inf
        # JSON has no infinity. Some parsers read a number that is too large as one.
        self.specials = (b"null",) * 3 if inf == "null" else (b"1e999", b"-1e999", b"null")
        self.log = setup.log if inf is None else None
        self.terminal = setup.terminal
        # The columns' positions in the order of writing, which keeps each nested object together.
        self.order: list[int] = []
        joints = [self.before_row]
        self._lay_out(_nested(columns), joints)
        joints[-1] += self.after_row
        super().__init__([columns[i] for i in self.order], joints, b"null", setup.form.decimals)

    def _lay_out(self, tree: dict[str, Any], joints: list[bytes]) -> None:
        for count, (key, inside) in enumerate(tree.items()):
            joints[-1] += (b"," if count else b"{") + self.written(key) + b":"
            if isinstance(inside, dict):
                self._lay_out(inside, joints)
            else:
                self.order.append(inside)
                joints.append(b"")
        joints[-1] += b"}"

    def encode(self, block: Block) -> Any:
        arrays, masks = block.columns, block.missing
        missing = {new: masks[old] for new, old in enumerate(self.order) if old in masks}
        return super().encode(Block([arrays[i] for i in self.order], missing))

    def cells(self, position: int, values: Array) -> Cells:
        if self.log and values.dtype.kind == "f" and np.isinf(values).any():
            self.log.warn(
                "JSON has no infinity, so it is written as 1e999, which Polars, pyarrow and orjson "
                "reject. Give --inf null, or --inf 1e999 to keep it"
            )
        return super().cells(position, values)

    def spell(self, label: str) -> bytes:
        return bytes(memoryview(orjson.dumps(label)))  # a copy, as orjson's own takes 4 kB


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


def _nested(columns: Sequence[Column]) -> dict[str, Any]:
    """A row's object, with each column's position in place of its value."""
    tree: dict[str, Any] = {}
    for position, column in enumerate(columns):
        inside: Any = tree
        for depth, key in enumerate(column.path, 1):
            leaf = depth == len(column.path)
            if key in inside and (leaf or not isinstance(inside[key], dict)):
                raise UsageError(
                    f"in JSON, {column.name!r} and another column both need the key {key!r}"
                )
            inside = inside.setdefault(key, position if leaf else {})
    return tree
