"""The way in: tables with their keys, to a script or to an SQLite file."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import NamedTuple

from rvgen.core.errors import RvgenError, UsageError
from rvgen.core.log import Log
from rvgen.core.schema import Table
from rvgen.core.writer_protocols import Writer
from rvgen.files.writers.formats import Format
from rvgen.files.writers.gzipped import member
from rvgen.files.writers.sink import FileSink, open_sink
from rvgen.files.writers.sql.script import Script
from rvgen.files.writers.sql.sqlite import Sqlite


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
