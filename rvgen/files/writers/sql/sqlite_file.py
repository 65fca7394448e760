"""An SQLite database file, changed in one transaction.

The file is changed in place. A draft renamed over it would be corrupted by a journal or a
write-ahead log that the old file left, and would pass by the programs that have it open.
"""

import os
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress

import numpy as np

from rvgen.core import Array, Block, Kind, Log, RunError, UsageError, Writer
from rvgen.core.inputs import refuse_input
from rvgen.core.schema import Table
from rvgen.files.writers import encode_values
from rvgen.files.writers.arrays import decimal_floats, strings
from rvgen.files.writers.json_cells import finished
from rvgen.files.writers.sink import holds_database
from rvgen.files.writers.sql.sqlite import Sqlite

# Long statements are much faster than one a row, and seldom wait for the workers to free the GIL.
STATEMENT_VALUES = 16_384
CACHE_KIB = 32_768
# Marks the databases that rvgen made, which are the only ones that it replaces.
APPLICATION_ID = int.from_bytes(b"rvgn")
# SQLite waits this long for a lock, deaf to Ctrl-C, before it is asked again.
LOCK_SECONDS = 0.25


@contextmanager
def transaction(path: str, dialect: Sqlite, log: Log) -> Iterator[sqlite3.Connection]:
    """The database, ready for rows. They are committed only if the block ends without an error."""
    new = not os.path.exists(path)
    if new and dialect.data_only:
        raise UsageError(f"--data-only fills tables that exist, and there is no {path}")
    if not new and not os.path.isfile(path):
        raise UsageError(f"an SQLite database must be a file, and {path} is not; try -f sql")
    if not new and os.path.getsize(path) and not holds_database(path):
        raise UsageError(f"{path} is not an SQLite database; delete it, or name another file")
    if not dialect.data_only:
        refuse_input(path)

    def run_when_free(statement: str) -> None:
        while True:
            try:
                connection.execute(statement)
                return
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY:
                    raise
                log.warn(f"another program has locked {path}; waiting for it")

    failure: type[Exception] = UsageError
    # By its full path, a file called :memory: is a file like any other.
    file = os.path.realpath(path)
    try:
        with closing(sqlite3.connect(file, LOCK_SECONDS, isolation_level=None)) as connection:
            run_when_free(f"PRAGMA cache_size = -{CACHE_KIB}")
            # Old tables are dropped far faster unchecked, so new tables' keys are checked last.
            run_when_free(f"PRAGMA foreign_keys = {int(dialect.data_only)}")
            # Exclusive, or else a reader could hold up every page that leaves the cache.
            run_when_free("BEGIN EXCLUSIVE")
            _begin(connection, path, dialect)
            failure = RunError
            yield connection
            if not dialect.data_only:
                for table, _, parent, _ in connection.execute("PRAGMA foreign_key_check"):
                    raise sqlite3.IntegrityError(f"a row of {table} has no parent in {parent}")
            for statement in (*dialect.tidy_up(), "COMMIT"):
                run_when_free(statement)
    except sqlite3.Error as error:
        raise failure(f"cannot write {path}: {error}. Nothing was changed") from None
    finally:
        with suppress(OSError):
            if new and not os.path.getsize(file):
                os.unlink(file)


def _begin(connection: sqlite3.Connection, path: str, dialect: Sqlite) -> None:
    run = connection.execute
    if dialect.data_only:
        # A missing table or column is found before any row is drawn.
        for table in dialect.tables:
            blanks = ",".join(["NULL"] * len(table.columns))
            run(f"EXPLAIN {dialect.insert(table)} ({blanks})").fetchall()
    else:
        for name in _old_tables(connection, path, dialect.tables):
            run(f"DROP TABLE {dialect.quoted(name)}")
        run(f"PRAGMA application_id = {APPLICATION_ID}")
    for statement in dialect.set_up():
        run(statement)


def check_replaceable(path: str, table: Table) -> None:
    """Refuse to put a file for `table` in the place of a database that holds anything else."""
    try:
        with closing(sqlite3.connect(os.path.realpath(path))) as connection:
            _old_tables(connection, path, [table])
    except sqlite3.Error as error:
        raise UsageError(f"cannot write {path}: {error}. Nothing was changed") from None


def _old_tables(connection: sqlite3.Connection, path: str, tables: Sequence[Table]) -> list[str]:
    """The names of the database's tables. It must hold nothing but rvgen's own `tables`."""
    query = "SELECT name, type FROM sqlite_master WHERE name NOT GLOB 'sqlite_*'"
    old = connection.execute(query).fetchall()
    ours = {table.bare_name.encode().lower() for table in tables}
    others = [name for name, kind in old if kind != "table" or name.encode().lower() not in ours]
    if old and connection.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        problem = "is not marked as a database that rvgen made, so it is not replaced"
    elif others:
        listed = ", ".join(others if len(others) <= 5 else [*others[:5], "..."])
        problem = f"has tables, indexes or views that this run does not write: {listed}"
    else:
        return [name for name, _ in old]
    raise UsageError(
        f"{path} {problem}. Name another file, or give --data-only to add rows to its tables. "
        "To add a table, pipe -f sql into sqlite3"
    )


class RowInserter(Writer):
    """Adds a table's rows through the connection, and has no use for a sink."""

    forkable = False

    def __init__(self, connection: sqlite3.Connection, dialect: Sqlite, table: Table) -> None:
        self.connection, self.dialect, self.table = connection, dialect, table
        self.labels = [np.array(column.labels, object) for column in table.columns]

    def encode(self, block: Block) -> Block:
        """The block in SQLite's types. Python objects need the GIL, so `write` makes those."""
        if not len(block):
            return block
        block = self.dialect.fitted(self.table, block)
        return Block([self._values(i, x) for i, x in enumerate(block.columns)], block.missing)

    def _values(self, position: int, values: Array) -> Array:
        column = self.table.columns[position]
        decimals = self.dialect.form.decimals if column.decimals is None else column.decimals
        match column.kind:
            case Kind.FLOAT if decimals is not None:
                return self.dialect.floats(values, decimals).texts().astype(float)
            case Kind.BOOL:
                return values.astype(np.int64)
            case Kind.DECIMAL if column.type.scale:
                return decimal_floats(column, values)
            case Kind.LABEL:
                return np.asarray(self.labels[position].take(values))
            case Kind.TEXT:
                return strings(values)
            case Kind.JSON:
                return np.array([cell.decode() for cell in finished(values, decimals)], object)
            case Kind.DATE:
                return strings(encode_values.dates(values).texts())
            case Kind.TIMESTAMP:
                return strings(self.dialect.timestamps(column, values).texts())
        return values

    def write(self, payload: Block) -> None:
        width = len(self.table.columns)
        most = min(STATEMENT_VALUES, self.connection.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER))
        insert, row = self.dialect.insert(self.table), f"({','.join('?' * width)})"
        while len(payload):
            # With a power of two, a few prepared statements serve blocks of any length.
            rows = 1 << (max(1, min(len(payload), most // width)).bit_length() - 1)
            piece, payload = payload[:rows], payload[rows:]
            cells = np.empty((rows, width), object)
            for position, values in enumerate(piece.columns):
                cells[:, position] = values
            for position, mask in piece.missing.items():
                cells[mask, position] = None
            self.connection.execute(insert + ",".join([row] * rows), cells.reshape(-1).tolist())
