"""An SQL script, which the writers of its tables make in turn."""

from collections.abc import Iterable
from typing import Any

from rvgen.core.blocks import Block
from rvgen.core.writer_protocols import Sink, Writer
from rvgen.files.writers.sql.dialect import Dialect
from rvgen.files.writers.sql.rows import RowText


class Script:
    """The first table's writer opens the transaction, and only the last one's end commits it."""

    def __init__(
        self, dialect: Dialect, decimals: int | None, inf: str | None, terminal: bool
    ) -> None:
        self.dialect = dialect
        self.rows: list[int] = []  # of each table that is finished
        self.writers = [
            _TableWriter(self, RowText(dialect, table, decimals, inf, terminal))
            for table in dialect.tables
        ]
        self.begun = 0  # tables

    def failed_ending(self) -> bytes:
        """What ends the script after a failure, so that its client undoes all and fails too."""
        if not self.begun:
            return b""
        in_copy = self.dialect.copies and self.begun > len(self.rows)
        end_of_rows = b"\\.\n" if in_copy else b""
        return end_of_rows + b"ROLLBACK;\nSELECT rvgen_failed_so_nothing_is_committed;\n"


class _TableWriter(Writer):
    holds_gil = True

    def __init__(self, script: Script, text: RowText) -> None:
        self.script, self.dialect, self.table, self.text = script, script.dialect, text.table, text

    def _say(self, statements: Iterable[str]) -> None:
        self.sink.write("".join(f"{each}\n" for each in statements).encode())

    def start(self, sink: Sink, rows: int | None) -> None:
        assert self.script.writers[len(self.script.rows)] is self, "tables come in their order"
        super().start(sink, rows)
        if not self.script.rows:
            self._say(self.dialect.opening())
        self._say(self.dialect.before(self.table))
        self.script.begun += 1

    def encode(self, block: Block) -> Any:
        return self.text.encode(block)

    def finish(self, rows: int) -> None:
        self.script.rows.append(rows)
        self._say(self.dialect.after(self.table))
        if self is self.script.writers[-1]:
            self._say(self.dialect.closing(sum(self.script.rows)))
