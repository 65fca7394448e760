"""What the dialects share: names, CREATE TABLE, and the outline of a script."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy

import numpy as np

from rvgen.core import DECIMAL_DIGITS, TEXTS, Array, Block, Column, Kind, UsageError
from rvgen.core.byte_slots import Cells
from rvgen.core.schema import ForeignKey, Table, check_keys, parents_first
from rvgen.files.writers import encode_values
from rvgen.files.writers.arrays import zeroed
from rvgen.files.writers.formats import Format

SPECIAL_NAMES = ("inf", "-inf", "NaN")


class Dialect(ABC):
    """One database's SQL for a set of tables.

    A script is `opening`; then for each of `tables`, `before`, its rows and `after`; and then
    `closing`, which alone commits. The constructor refuses what the database cannot name.
    """

    title: str
    types: Mapping[Kind, str] = {
        Kind.INT: "BIGINT",
        Kind.BOOL: "BOOLEAN",
        Kind.DATE: "DATE",
        Kind.JSON: "JSON",
        Kind.TIMESTAMP: "TIMESTAMP",
        **dict.fromkeys(TEXTS, "TEXT"),
    }
    name_quote = '"'
    # Whether rows go as COPY's lines, and not as INSERT statements.
    copies = False
    # inf, -inf and NaN. Those that the database lacks are empty.
    specials = (b"", b"", b"")
    # Follows the type of an integer primary key, so that later rows are numbered.
    numbering = ""
    most_columns: int
    # The room for a row's values, and the least that a value of each kind takes.
    row_bytes: float = math.inf
    value_bytes = {
        **dict.fromkeys((Kind.FLOAT, Kind.INT, Kind.TIMESTAMP), 8),
        **dict.fromkeys((Kind.DECIMAL, Kind.UINT), 5),
        Kind.DATE: 3,
    }

    def __init__(self, tables: Sequence[Table], form: Format) -> None:
        self.form, self.data_only = form, form.data_only
        tables = [table._replace(columns=list(map(copy, table.columns))) for table in tables]
        for column in (column for table in tables for column in table.columns):
            if form.inf == "null" and column.kind is Kind.FLOAT:
                column.nullable = True
        check_keys(tables)
        self.groups = parents_first(tables)
        self.tables = [table for group in self.groups for table in group]
        self.named = {table.name: table for table in self.tables}
        self.places = {name: place for place, name in enumerate(self.named)}
        self._check_distinct("tables", map(self.name, tables))
        for table in tables:
            self._check_distinct("columns", (self.quoted(each.name) for each in table.columns))
            self.check_names(table)
            if not self.data_only:
                self._check_width(table)

    def check_names(self, table: Table) -> None:  # noqa: B027
        """Refuse a name that the database keeps for itself."""

    def _check_width(self, table: Table) -> None:
        size = sum(self.value_bytes.get(x.kind, 1) for x in table.columns if not x.nullable)
        if len(table.columns) > self.most_columns:
            limit = f"{self.most_columns:,} columns in a table"
        elif size > self.row_bytes:
            limit = f"{self.row_bytes:,} bytes in a row, at 8 for a number"
        else:
            return
        raise UsageError(
            f"{table.name} has {len(table.columns):,} columns, and {self.title} allows {limit}; "
            "use another format or dialect"
        )

    def folded(self, name: str) -> str:
        """The same for any two names that the database takes for one."""
        return name

    def _check_distinct(self, what: str, names: Iterable[str]) -> None:
        seen: set[str] = set()
        for name in names:
            if (folded := self.folded(name)) in seen:
                raise UsageError(f"to {self.title}, two {what} have the name {name}; rename one")
            seen.add(folded)

    @abstractmethod
    def opening(self) -> Iterator[str]: ...

    @abstractmethod
    def before(self, table: Table) -> Iterator[str]: ...

    @abstractmethod
    def after(self, table: Table) -> Iterator[str]: ...

    @abstractmethod
    def closing(self, rows: int) -> Iterator[str]:
        """The end of a script of `rows` rows in all."""

    @abstractmethod
    def literal(self, text: str) -> str:
        """Any text, as a value in a row."""

    def floats(self, values: Array, decimals: int | None) -> Cells:
        return encode_values.floats(values, decimals, self.specials)

    def timestamps(self, column: Column, values: Array) -> Cells:
        """As in CSV, but with SQL's space between the date and the time."""
        cells = encode_values.timestamps(values, column.type)
        cells.slots.view("u1")[len("2000-01-01") :: cells.slots.itemsize] = ord(" ")
        return cells

    @abstractmethod
    def misfit(self, column: Column, values: Array) -> str | None:
        """What these values include that the database cannot hold, apart from inf and NaN."""

    def fitted(self, table: Table, block: Block) -> Block:
        """The block with 0 in its missing cells, unless it has a value that the database lacks."""
        arrays, missing = block.columns, dict(block.missing)
        for position, column in enumerate(table.columns):
            values = zeroed(arrays[position], missing.get(position))
            misfit, hint = self.misfit(column, values), "use another format or dialect"
            if column.kind is Kind.FLOAT and (odd := ~np.isfinite(values)).any():
                if self.form.inf == "null":
                    values = zeroed(values, odd)
                    missing[position] = odd | missing.get(position, False)
                found = values == np.inf, values == -np.inf, np.isnan(values)
                for name, rows, text in zip(SPECIAL_NAMES, found, self.specials, strict=True):
                    if not text and rows.any():
                        misfit, hint = name, "--inf null writes NULL in its place"
            if misfit:
                raise UsageError(
                    f"{column.name!r} of {table.name} has {misfit}, which {self.title} "
                    f"cannot hold; {hint}"
                )
            arrays[position] = values
        return Block(arrays, missing)

    def quoted(self, name: str) -> str:
        if not name or min(name) < " ":
            raise UsageError(f"a name in SQL cannot be empty or hold a control character: {name!r}")
        mark = self.name_quote
        return mark + name.replace(mark, 2 * mark) + mark

    def listed(self, names: Iterable[str]) -> str:
        return ", ".join(map(self.quoted, names))

    def name(self, table: Table) -> str:
        return ".".join(map(self.quoted, table.name.rsplit(".", 1)))

    def column_names(self, table: Table) -> str:
        return self.listed(column.name for column in table.columns)

    def stage(self, table: Table) -> str | None:
        """The temporary table in which this table's rows wait, if they cannot go straight in."""
        return None

    def insert(self, table: Table) -> str:
        """The start of a statement that adds rows."""
        target = self.stage(table) or self.name(table)
        return f"INSERT INTO {target} ({self.column_names(table)}) VALUES"

    def forward_keys(self, table: Table) -> list[ForeignKey]:
        """The keys whose parent is filled later, as some in a cycle must be."""
        place = self.places[table.name]
        return [key for key in table.foreign_keys if self.places[key.parent] > place]

    def column_type(self, table: Table, column: Column) -> str:
        if column.kind is Kind.DECIMAL:
            return f"DECIMAL({DECIMAL_DIGITS}, {column.type.scale})"
        return self.types[column.kind]

    def definition(self, table: Table, column: Column) -> str:
        return f"{self.quoted(column.name)} {self.column_type(table, column)}"

    def foreign_key(self, key: ForeignKey) -> str:
        parent = f"{self.name(self.named[key.parent])} ({self.listed(key.parent_columns)})"
        return f"FOREIGN KEY ({self.listed(key.columns)}) REFERENCES {parent}"

    def create(self, table: Table, foreign_keys: Iterable[ForeignKey] = ()) -> str:
        """CREATE TABLE with these foreign keys, and no semicolon."""
        lines, borrowed = [], {name for key in table.foreign_keys for name in key.columns}
        for column in table.columns:
            null = "" if column.nullable and column.name not in table.key else " NOT NULL"
            is_counter = table.key == (column.name,) and column.kind is Kind.INT
            numbering = self.numbering if is_counter and column.name not in borrowed else ""
            lines.append(self.definition(table, column) + null + numbering)
        if table.key:
            lines.append(f"PRIMARY KEY ({self.listed(table.key)})")
        lines += [f"UNIQUE ({self.listed(key)})" for key in table.unique if key != table.key]
        lines += map(self.foreign_key, foreign_keys)
        return f"CREATE TABLE {self.name(table)} (\n  " + ",\n  ".join(lines) + "\n)"

    def create_schemas(self, built_in: str = "") -> Iterator[str]:
        for prefix in sorted({table.prefix for table in self.tables} - {"", built_in}):
            yield f"CREATE SCHEMA IF NOT EXISTS {self.quoted(prefix)};"
