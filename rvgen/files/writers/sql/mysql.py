"""The dialect of MySQL and MariaDB."""

import re
from collections.abc import Iterable, Iterator

from rvgen.core import DAY, TEXTS, Array, Column, ColumnType, Kind, UsageError
from rvgen.core.byte_slots import Cells
from rvgen.core.schema import ForeignKey, Table
from rvgen.files.writers.sql.dialect import Dialect

# An index holds 3072 bytes, and a character may take 4. No other type takes more than 3 of those.
KEY_CHARACTERS, OTHER_CHARACTERS = 768, 3
# A row holds about 8,000 bytes. Text past these lengths, alone or in all, is kept outside it.
SHORT_TEXT, ROW_CHARACTERS = 255, 1500
# In these collations, of MySQL and of MariaDB, case, accents and trailing spaces all count.
TABLE_OPTIONS = (
    "ENGINE=InnoDB CHARSET=utf8mb4 "
    "/*!80017 COLLATE=utf8mb4_0900_bin */ /*M! COLLATE=utf8mb4_nopad_bin */"
)
NAME_CHARACTERS = 64
# The start of the year 1 and the end of 9999, in microseconds.
FIRST_TIME, END_OF_TIME = -719_162 * DAY, 2_932_897 * DAY
# A point as MySQL holds it, with a character for each byte: its SRID, its type and two floats.
_POINT = re.compile("[\0-\xff]{4}\1\1\0\0\0[\0-\xff]{16}")
_CODES = {"'": "''", "\\": r"\\", "\n": r"\n", "\r": r"\r", "\0": r"\0", "\x1a": r"\Z"}
_ESCAPES = str.maketrans(_CODES)


def _length(column: Column) -> int | None:
    return max(map(len, column.labels), default=column.type.length)


class Mysql(Dialect):
    title = "MySQL"
    name_quote = "`"
    numbering = " AUTO_INCREMENT"
    most_columns, row_bytes = 1017, 7968
    types = {
        **Dialect.types,
        Kind.FLOAT: "DOUBLE",
        Kind.UINT: "BIGINT UNSIGNED",
        Kind.TIMESTAMP: "DATETIME(6)",
    }

    def folded(self, name: str) -> str:
        return name.lower()

    def quoted(self, name: str) -> str:
        if len(name) > NAME_CHARACTERS or name.endswith(" ") or max(name, default="") > "\uffff":
            raise UsageError(
                f"a name in MySQL has at most {NAME_CHARACTERS} characters, none of them past "
                f"U+FFFF as emoji are, and no space at its end; rename {name!r}"
            )
        return super().quoted(name)

    def misfit(self, column: Column, values: Array) -> str | None:
        outside = column.type.zone and (values.min() < FIRST_TIME or values.max() >= END_OF_TIME)
        return "a time that in UTC is outside the years 1 to 9999" if outside else None

    def column_type(self, table: Table, column: Column) -> str:
        if column.kind not in TEXTS:
            return super().column_type(table, column)
        length = _length(column)
        texts = {each.name for each in table.columns if each.kind in TEXTS}
        room = [
            (KEY_CHARACTERS - OTHER_CHARACTERS * len({*key} - texts)) // len({*key} & texts)
            for key in table.all_keys
            if column.name in key
        ]
        short = [n for n in map(_length, table.columns) if n is not None and n <= SHORT_TEXT]
        if room:
            length = min(*room, length or KEY_CHARACTERS)
        elif length not in short or sum(short) > ROW_CHARACTERS:
            return "LONGTEXT"
        return f"{'CHAR' if column.type.uuid else 'VARCHAR'}({length})"

    def stage(self, table: Table) -> str | None:
        """CREATE TABLE commits, so it waits until every row has arrived."""
        return None if self.data_only else f"rvgen_rows_{self.places[table.name]}"

    def opening(self) -> Iterator[str]:
        yield "SET NAMES utf8mb4;"
        yield "SET sql_mode = 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO', time_zone = '+00:00';"
        if not self.data_only:
            yield from self._failing_on("a_table_exists_already", map(self._exists, self.tables))
        yield "START TRANSACTION;"

    def _failing_on(self, problem: str, queries: Iterable[str]) -> Iterator[str]:
        """Statements that fail, naming the problem, if any `FROM` clause finds a row."""
        yield f"CREATE TEMPORARY TABLE rvgen_check ({problem} INT NOT NULL PRIMARY KEY);"
        yield from (f"INSERT INTO rvgen_check SELECT NULL FROM {query};" for query in queries)
        yield "DROP TEMPORARY TABLE rvgen_check;"

    def _exists(self, table: Table) -> str:
        schema = self.literal(table.prefix) if table.prefix else "database()"
        return (
            f"information_schema.tables\n  WHERE table_schema = {schema} "
            f"AND table_name = {self.literal(table.bare_name)}"
        )

    def before(self, table: Table) -> Iterator[str]:
        if stage := self.stage(table):
            columns = [self.definition(table, column) for column in table.columns]
            if table.key:  # hosted servers ask for one in every table
                columns.append(f"PRIMARY KEY ({self.listed(table.key)})")
            yield f"CREATE TEMPORARY TABLE {stage} ({', '.join(columns)}) {TABLE_OPTIONS};"
        else:
            yield from self._key_checks(table, 0)

    def after(self, table: Table) -> Iterator[str]:
        if self.data_only:
            yield from self._key_checks(table, 1)

    def _key_checks(self, table: Table, on: int) -> Iterator[str]:
        """MySQL cannot put off a check, so a table that precedes its parent is checked by us."""
        if self.forward_keys(table):
            yield f"SET foreign_key_checks = {on};"

    def closing(self, rows: int) -> Iterator[str]:
        if not self.data_only:
            yield from self._create_and_fill()
        if unchecked := [table for table in self.tables if self.forward_keys(table)]:
            orphans = (self._orphans(each, key) for each in unchecked for key in each.foreign_keys)
            yield from self._failing_on("parent_of_a_foreign_key", orphans)
        yield "COMMIT;"

    def _create_and_fill(self) -> Iterator[str]:
        yield from self.create_schemas()
        for table in self.tables:
            yield from self._key_checks(table, 0)
            yield f"{self.create(table, table.foreign_keys)} {TABLE_OPTIONS};"
            yield from self._key_checks(table, 1)
        yield "START TRANSACTION;"
        for table in self.tables:
            yield from self._key_checks(table, 0)
            yield f"INSERT INTO {self.name(table)} SELECT * FROM {self.stage(table)};"
            yield from self._key_checks(table, 1)
            yield f"DROP TEMPORARY TABLE {self.stage(table)};"

    def _orphans(self, table: Table, key: ForeignKey) -> str:
        """The rows that have no parent."""
        ours = [f"c.{self.quoted(name)}" for name in key.columns]
        theirs = [f"p.{self.quoted(name)}" for name in key.parent_columns]
        filled = " AND ".join(f"{name} IS NOT NULL" for name in ours)
        same = " AND ".join(f"{a} = {b}" for a, b in zip(ours, theirs, strict=True))
        return (
            f"{self.name(table)} c WHERE {filled}\n"
            f"  AND NOT EXISTS (SELECT 1 FROM {self.name(self.named[key.parent])} p WHERE {same})"
        )

    def literal(self, text: str) -> str:
        if "\0" in text and _POINT.fullmatch(text):
            return f"X'{text.encode('latin-1').hex()}'"
        # Text with a NUL may be the bytes of a VECTOR, which takes nothing but a binary string.
        mark = "_binary" if "\0" in text and text.isascii() else ""
        return f"{mark}'{text.translate(_ESCAPES)}'"

    def timestamps(self, column: Column, values: Array) -> Cells:
        """No type keeps an offset, so a zoned time is written in UTC."""
        plain = ColumnType(Kind.TIMESTAMP, precision=column.type.precision)
        return super().timestamps(Column(column.name, plain), values)
