"""A table's rows as SQL text."""

from typing import Any

import numpy as np

from rvgen.core.blocks import Array, Block, Kind
from rvgen.core.byte_slots import Cells, concatenate
from rvgen.core.errors import UsageError
from rvgen.core.schema import Table
from rvgen.files.writers.arrays import zeroed
from rvgen.files.writers.sql.dialect import Dialect
from rvgen.files.writers.text import TextWriter

# An INSERT stays far below the servers' limits, and is still long enough to be quick to make.
STATEMENT_BYTES = 1 << 19


def fitted(dialect: Dialect, table: Table, block: Block, inf: str | None) -> Block:
    """The block with 0 in its missing cells, unless it has a value that the database lacks."""
    arrays, missing = block.columns, dict(block.missing)
    for position, column in enumerate(table.columns):
        values = zeroed(arrays[position], missing.get(position))
        misfit, hint = dialect.misfit(column, values), "use another format or dialect"
        if column.kind is Kind.FLOAT and (odd := ~np.isfinite(values)).any():
            if inf == "null":
                values, missing[position] = zeroed(values, odd), odd | missing.get(position, False)
            found = (values == np.inf, values == -np.inf, np.isnan(values))
            for name, rows, text in zip(
                ("inf", "-inf", "NaN"), found, dialect.specials, strict=True
            ):
                if not text and rows.any():
                    misfit, hint = name, "--inf null writes NULL in its place"
        if misfit:
            raise UsageError(
                f"{column.name!r} of {table.name} has {misfit}, which {dialect.title} "
                f"cannot hold; {hint}"
            )
        arrays[position] = values
    return Block(arrays, missing)


class RowText(TextWriter):
    """Encodes blocks as INSERT statements, or as the lines of a COPY."""

    escaped = b"'\\"

    def __init__(
        self, dialect: Dialect, table: Table, decimals: int | None, inf: str | None, terminal: bool
    ) -> None:
        self.dialect, self.table, self.inf, self.terminal = dialect, table, inf, terminal
        self.quote = b"" if dialect.copies else b"'"
        self.insert = dialect.insert(table).encode() + b"\n"
        first, between, last, null = (
            (b"", b"\t", b"\n", rb"\N") if dialect.copies else (b"(", b",", b"),\n", b"NULL")
        )
        joints = [first, *[between] * (len(table.columns) - 1), last]
        super().__init__(table.columns, joints, null, decimals)

    def encode(self, block: Block) -> Any:
        if not len(block):
            return b""
        block = fitted(self.dialect, self.table, block, self.inf)
        if self.dialect.copies:
            return super().encode(block)
        texts = sum(values.itemsize for values in block.columns if values.dtype.kind == "S")
        step = max(1, STATEMENT_BYTES // (self.line_bytes + texts))
        pieces: list[Any] = []
        for start in range(0, len(block), step):
            pieces += [self.insert, self.lines(block[start : start + step])[:-2].data, b";\n"]
        return b"".join(pieces)

    def cells(self, position: int, values: Array) -> Cells:
        column = self.columns[position]
        match column.kind:
            case Kind.BOOL:
                return Cells.of([b"0", b"1"]).take(values.astype(np.intp))
            case Kind.FLOAT:
                return self.dialect.floats(values, self.decimals[position])
            case Kind.TIMESTAMP:
                return self.quoted(values, self.dialect.timestamps(column, values))
        return super().cells(position, values)

    def spell(self, label: str) -> bytes:
        return self.dialect.literal(label).encode()

    def quoted(self, texts: Array, cells: Cells) -> Cells:
        return concatenate([self.quote, cells, self.quote], len(texts)) if self.quote else cells
