"""The way in: tables with their keys, to an SQLite file or to a script that they write in turn."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import NamedTuple

import numpy as np

from rvgen.core import Array, Block, Kind, Log, RvgenError, Sink, UsageError, Writer
from rvgen.core.byte_slots import Cells
from rvgen.core.schema import Table
from rvgen.files.writers.formats import Format, Setup, find_dialect
from rvgen.files.writers.gzipped import member
from rvgen.files.writers.sink import FileSink, open_sink
from rvgen.files.writers.sql.dialect import Dialect
from rvgen.files.writers.sql.mysql import Mysql
from rvgen.files.writers.sql.postgres import Postgres
from rvgen.files.writers.sql.sqlite import Sqlite
from rvgen.files.writers.text import TextWriter

_DIALECTS: dict[str, type[Dialect]] = {"sqlite": Sqlite, "postgres": Postgres, "mysql": Mysql}
# An INSERT stays far below the servers' limits, and is still long enough to be quick to make.
STATEMENT_BYTES = 1 << 19


class Database(NamedTuple):
    """`writers` has each table's writer by its name, parents first. Run them all, in that order."""

    writers: Mapping[str, Writer]
    sink: FileSink


@contextmanager
def open_database(
    tables: Sequence[Table], form: Format, path: str | None, log: Log
) -> Iterator[Database]:
    """The output at `path`, or on stdout. If a writer fails, nothing is committed."""
    if form.traits.in_place:
        from rvgen.files.writers.sql.sqlite_file import RowInserter, transaction

        if path is None or path == "-":
            raise UsageError("an SQLite database needs -o FILE; for a pipe, give -f sql")
        dialect = Sqlite(tables, form)
        with transaction(path, dialect, log) as connection:
            inserters = {t.name: RowInserter(connection, dialect, t) for t in dialect.tables}
            yield Database(inserters, FileSink(-1, path))
        return
    with open_sink(path) as sink:
        form.check_terminal(sink.is_terminal)
        script = Script(tables, form, sink.is_terminal)
        try:
            yield Database({each.table.name: form.packed(each) for each in script.writers}, sink)
        except Exception:
            if script.begun:
                with suppress(OSError, RvgenError):
                    ending = script.failed_ending()
                    sink.write(member(ending) if form.gzip else ending)
            raise


def one_table(setup: Setup) -> Writer:
    return Script([setup.form.sql_table(setup.model)], setup.form, setup.terminal).writers[0]


class Script:
    """The first table's writer opens the transaction, and only the last one's end commits it."""

    def __init__(self, tables: Sequence[Table], form: Format, terminal: bool) -> None:
        self.dialect = _DIALECTS[find_dialect(form.dialect)](tables, form)
        self.rows: list[int] = []  # of each table that is finished
        self.writers = [_TableText(self, table, terminal) for table in self.dialect.tables]
        self.begun = 0  # tables

    def failed_ending(self) -> bytes:
        """What ends the script after a failure, so that its client undoes all and fails too."""
        in_copy = self.dialect.copies and self.begun > len(self.rows)
        end_of_rows = b"\\.\n" if in_copy else b""
        return end_of_rows + b"ROLLBACK;\nSELECT rvgen_failed_so_nothing_is_committed;\n"


class _TableText(TextWriter):
    """A table's rows as INSERT statements, or as the lines of a COPY."""

    escaped = b"'\\"

    def __init__(self, script: Script, table: Table, terminal: bool) -> None:
        self.script, self.table, self.terminal = script, table, terminal
        self.dialect = dialect = script.dialect
        self.quote = b"" if dialect.copies else b"'"
        self.insert = dialect.insert(table).encode() + b"\n"
        first, between, last, null = (
            (b"", b"\t", b"\n", rb"\N") if dialect.copies else (b"(", b",", b"),\n", b"NULL")
        )
        joints = [first, *[between] * (len(table.columns) - 1), last]
        super().__init__(table.columns, joints, null, dialect.form.decimals)

    def _say(self, statements: Iterable[str]) -> None:
        self.sink.write("".join(f"{each}\n" for each in statements).encode())

    def start(self, sink: Sink, rows: int | None) -> None:
        assert self.script.writers[len(self.script.rows)] is self, "tables come in their order"
        super().start(sink, rows)
        if not self.script.rows:
            self._say(self.dialect.opening())
        self._say(self.dialect.before(self.table))
        self.script.begun += 1

    def finish(self, rows: int) -> None:
        self.script.rows.append(rows)
        self._say(self.dialect.after(self.table))
        if self is self.script.writers[-1]:
            self._say(self.dialect.closing(sum(self.script.rows)))

    def encode(self, block: Block) -> bytes:
        if not len(block):
            return b""
        block = self.dialect.fitted(self.table, block)
        if self.dialect.copies:
            return bytes(super().encode(block))
        step = max(1, self.rows_in(STATEMENT_BYTES, block))
        pieces: list[bytes | memoryview] = []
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
                return self.in_quotes(self.dialect.timestamps(column, values), len(values))
        return super().cells(position, values)

    def spell(self, label: str) -> bytes:
        return self.dialect.literal(label).encode()
