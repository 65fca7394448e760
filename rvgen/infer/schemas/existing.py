"""The rows that a database has already: how many, their highest keys, and the first of them."""

import os
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from rvgen.core import UsageError
from rvgen.files.readers import InputFile
from rvgen.infer.schemas.model import SqlColumn, SqlTable
from rvgen.infer.schemas.script import STRINGS, unescaped, words_in

MOST_TEXT = 1 << 16  # characters of a table's rows that are held
MOST_ROWS = 1000  # of an SQLite file's table


def note_rows(table: SqlTable, given: list[SqlColumn], text: str, copy: bool, dialect: str) -> None:
    """Count the rows, and read just one of their columns: a dump may name its keys only later."""
    integers = [column for column in given if column.kind == "integer"]
    likely = (x for x in integers if x.name in table.primary_key or x.numbered or x.name == "id")
    key = next(likely, integers[0] if integers else None)
    if not (found := _row_pattern(dialect, copy, given.index(key) if key else 0).findall(text)):
        return
    # Until rows are seen, their number is only what AUTO_INCREMENT suggests.
    table.existing, table.has_rows = len(found) + (table.existing if table.has_rows else 0), True
    if key:  # one that is NULL or DEFAULT has no digits, and is numbered next
        key.highest = max([key.highest or 0, *map(int, filter(None, found))]) + found.count("")
    for column in (x for x in table.columns.values() if x.numbered and x not in given):
        column.highest = (column.highest or 0) + len(found)
    if (room := MOST_TEXT - sum(len(held) for _, held, _ in table.dumped)) > 0:
        # A NUL marks a row that is cut short.
        table.dumped.append((given, text if len(text) <= room else f"{text[:room]}\0", copy))


def _row_pattern(dialect: str, copied: bool, place: int) -> re.Pattern[str]:
    """It matches a row, and its group has the digits of the value at `place`."""
    if copied:
        return re.compile(rf"(?a)\n(?:[^\t\n]*+\t){{{place}}}(\d{{0,30}})")
    inner = rf"""{STRINGS[dialect]}|\((?:[^'()]++|{STRINGS[dialect]}|\([^()]*+\))*+\)"""
    before, rest = (rf"""[^'"(){x}]*+(?:(?:{inner})[^'"(){x}]*+)*+""" for x in (",", ""))
    return re.compile(rf"(?as)\((?:{before},){{{place}}}\s*+(?='?(\d{{0,30}}+)){rest}\)")


def first_rows(table: SqlTable, dialect: str) -> list[dict[str, str | None]]:
    """A value is None where it is empty or no constant."""
    counted = 0
    while table.dumped:
        columns, text, copied = table.dumped.pop(0)
        if copied:
            lines = (x.split("\t") for x in text.split("\n")[1:] if not x.endswith("\0"))
            cells = [[None if x == r"\N" else unescaped(x) for x in line] for line in lines]
        else:
            text = re.sub(r"(?i)(?<=\))\s+on\s+(conflict|duplicate)\b[^;]*", "", text)
            found = _row_pattern(dialect, False, 0).finditer(text)
            lists = (words_in(match[0], dialect).group() for match in found)
            cells = [[item.constant() for item in words.items()] for words in lists]
        for row in (row for row in cells if len(row) == len(columns)):
            named = {column.name: cell for column, cell in zip(columns, row, strict=True)}
            for name in (x for x in table.primary_key if table.columns[x].numbered):
                given = named.get(name) or ""
                counted = max(counted, int(given)) if given.isdecimal() else counted + 1
                named[name] = given or str(counted)
            table.listed.append(named)
    return table.listed


@contextmanager
def open_database(source: InputFile) -> Iterator[sqlite3.Connection]:
    on_disk = os.path.isfile(source.path) and not source.packed
    with TemporaryDirectory() as folder:
        path = Path(source.path if on_disk else f"{folder}/copy").resolve()
        try:
            if not on_disk:
                with path.open("wb") as file:
                    file.writelines(source.chunks)
            with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as db:
                db.text_factory = lambda data: data.decode(errors="replace")
                yield db
        except (sqlite3.Error, OSError) as error:
            raise UsageError(f"cannot read {source.name}: {error}") from None


def query_rows(db: sqlite3.Connection, table: SqlTable) -> None:
    """Of an SQLite table, only the columns of keys are read."""
    source = f"FROM {_quoted(table.name)}"
    table.existing = db.execute(f"SELECT count(*) {source}").fetchone()[0]
    table.has_rows = bool(table.existing)
    names = [name for key in table.keys for name in table.spelled(key.columns) if table.has_rows]
    for name in (name for name in names if table.columns[name].kind == "integer"):
        highest = db.execute(f"SELECT max({_quoted(name)}) {source}").fetchone()[0]
        table.columns[name].highest = highest if isinstance(highest, int) else None
    listed = ", ".join(map(_quoted, names))
    for row in db.execute(f"SELECT {listed} {source} LIMIT {MOST_ROWS}") if names else ():
        cells = (None if cell is None or isinstance(cell, bytes) else str(cell) for cell in row)
        table.listed.append(dict(zip(names, cells, strict=True)))


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
