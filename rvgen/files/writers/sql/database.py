"""The way in: tables with their keys, to a script or to an SQLite file."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from copy import copy
from typing import NamedTuple

from rvgen.core.blocks import Kind
from rvgen.core.errors import RvgenError, UsageError
from rvgen.core.log import Log
from rvgen.core.schema import Table
from rvgen.core.writer_protocols import Writer
from rvgen.files.writers.gzipped import GzipWriter, member
from rvgen.files.writers.sink import FileSink, open_sink
from rvgen.files.writers.sql.dialect import Dialect
from rvgen.files.writers.sql.mysql import Mysql
from rvgen.files.writers.sql.options import SqlOptions
from rvgen.files.writers.sql.postgres import Postgres
from rvgen.files.writers.sql.script import Script
from rvgen.files.writers.sql.sqlite import Sqlite

_DIALECTS: dict[str, type[Dialect]] = {"sqlite": Sqlite, "postgres": Postgres, "mysql": Mysql}


class Database(NamedTuple):
    """`writers` has each table's writer by its name, parents first. Run them all, in that order."""

    writers: dict[str, Writer]
    sink: FileSink


@contextmanager
def open_database(
    tables: Sequence[Table], options: SqlOptions, path: str | None, log: Log | None = None
) -> Iterator[Database]:
    """The output at `path`, or on stdout. If a writer fails, nothing is committed."""
    if not options.file:
        with open_sink(path) as sink:
            script = _script(tables, options, sink.is_terminal)
            try:
                yield Database(_writers(script, options), sink)
            except Exception:
                if ending := script.failed_ending():
                    with suppress(OSError, RvgenError):
                        sink.write(member(ending) if options.gzip else ending)
                raise
        return
    from rvgen.files.writers.sql.sqlite_file import RowInserter, transaction

    if path is None or path == "-":
        raise UsageError("an SQLite database needs -o FILE; for a pipe, give -f sql")
    dialect = Sqlite(_with_nulls(tables, options), options.data_only)
    with transaction(path, dialect, log or Log()) as connection:
        writers: dict[str, Writer] = {
            table.name: RowInserter(connection, dialect, table, options.decimals, options.inf)
            for table in dialect.tables
        }
        yield Database(writers, FileSink(-1, path))


def script_writers(
    tables: Sequence[Table], options: SqlOptions, terminal: bool = False
) -> dict[str, Writer]:
    return _writers(_script(tables, options, terminal), options)


def _script(tables: Sequence[Table], options: SqlOptions, terminal: bool) -> Script:
    if terminal and options.gzip:
        raise UsageError("sql.gz is binary and the output is a terminal; give -o FILE, or pipe it")
    dialect = _DIALECTS[options.dialect](_with_nulls(tables, options), options.data_only)
    return Script(dialect, options.decimals, options.inf, terminal)


def _writers(script: Script, options: SqlOptions) -> dict[str, Writer]:
    return {
        writer.table.name: GzipWriter(writer, spools=False) if options.gzip else writer
        for writer in script.writers
    }


def _with_nulls(tables: Sequence[Table], options: SqlOptions) -> list[Table]:
    """With `--inf null`, any column of floats may get a NULL."""
    tables = [table._replace(columns=list(map(copy, table.columns))) for table in tables]
    for column in (column for table in tables for column in table.columns):
        column.nullable |= options.inf == "null" and column.kind is Kind.FLOAT
    return tables
