"""What a schema says of its tables, in the same terms for every dialect."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from rvgen.infer.values.fields import Entity, Field


@dataclass(eq=False)
class SqlColumn(Field):
    """Its type sets the values that it may take, and each CHECK narrows them."""

    type: str = ""  # as it is written
    made_type: str = ""  # the enum or domain that it is of
    has_default: bool = False
    generated: str = ""  # its formula
    array: bool = False
    empty: bool = False  # always empty
    left_out: bool = False  # left to its default
    highest: int | None = None  # in the rows that are there, if that is known

    @property
    def numbered(self) -> bool:
        """Whether the database counts it up."""
        return self.kind == "integer" and self.has_default and self.default is None

    @property
    def possible(self) -> bool:
        if self.empty:
            return self.optional
        if self.choices is not None:
            return bool(self.allowed) and not (self.after or self.leads)
        return self.bounds[0] <= self.bounds[1] and self.shortest <= self.longest


class Key(NamedTuple):
    """`columns` leaves out any part of an index that is a formula."""

    columns: tuple[str, ...]
    text: str
    name: str = ""
    primary: bool = False
    where: str = ""


class SqlForeignKey(NamedTuple):
    """With no `targets`, it refers to the parent's primary key."""

    columns: tuple[str, ...]
    parent: str
    targets: tuple[str, ...]
    text: str
    name: str = ""
    inferred: bool = False

    def target_of(self, column: str) -> str:
        return self.targets[self.columns.index(column)]


class Check(NamedTuple):
    """`value` is the column that the word VALUE stands for, in a domain's check."""

    sql: str
    name: str = ""
    value: str = ""


class DumpedRows(NamedTuple):
    """Rows as a script has them: the lines of a COPY, or the lists of an INSERT."""

    columns: list[SqlColumn]
    text: str
    copied: bool


@dataclass
class SqlTable(Entity[SqlColumn]):
    keys: list[Key] = field(default_factory=list)
    foreign_keys: list[SqlForeignKey] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    triggers: dict[str, str] = field(default_factory=dict)  # the code of those that run on INSERT
    remarks: list[str] = field(default_factory=list)  # each becomes a comment
    has_rows: bool = False  # whether any were seen
    # The first of the rows that are there: as text until they are needed, and then by column.
    dumped: list[DumpedRows] = field(default_factory=list)
    listed: list[dict[str, str | None]] = field(default_factory=list)

    @property
    def primary_key(self) -> tuple[str, ...]:
        return next((key.columns for key in self.keys if key.primary), ())

    @property
    def keyed(self) -> set[str]:
        """The columns that are in any key."""
        own = {name for key in self.keys for name in key.columns}
        return own | {name for key in self.foreign_keys for name in key.columns}

    def is_optional(self, key: SqlForeignKey) -> bool:
        return all(self.columns[name].optional for name in key.columns)

    def column(self, name: str) -> SqlColumn | None:
        return self.columns.get(spelled_in(self.columns, name))


@dataclass
class Schema:
    dialect: str
    tables: dict[str, SqlTable] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)  # tables that get no rows, and why
    problems: list[str] = field(default_factory=list)

    def table(self, name: str) -> SqlTable | None:
        return self.tables.get(spelled_in(self.tables, name))

    def origin(self, table: SqlTable, column: SqlColumn) -> tuple[SqlTable, SqlColumn]:
        """The column whose values this one takes, through any number of foreign keys."""
        for _ in range(len(self.tables) + 1):
            keys = [
                key
                for key in table.foreign_keys
                if column.name in key.columns
                and (key.parent, key.target_of(column.name)) != (table.name, column.name)
            ]
            if not keys:
                break
            table = self.tables[keys[0].parent]
            column = table.columns[keys[0].target_of(column.name)]
        return table, column


def spelled_in(names: dict[str, Any], name: str) -> str:
    """The name as it was declared, which may be in another case."""
    if name in names:
        return name
    return next((known for known in names if known.lower() == name.lower()), name)
