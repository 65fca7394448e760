"""What a schema says of its tables, in the same terms for every dialect."""

from dataclasses import dataclass, field
from typing import TypeVar

from rvgen.infer.values.fields import Entity, Field
from rvgen.infer.values.patterns import drawable

T = TypeVar("T")


@dataclass(eq=False)
class SqlColumn(Field):
    """Its type sets the values that it may take, and each CHECK narrows them."""

    type: str = ""  # as it is written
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
    def is_drawn(self) -> bool:
        return not (self.generated or self.left_out or self.empty)

    @property
    def possible(self) -> bool:
        if self.pattern and not drawable(self.pattern, self.shortest, self.longest):
            return False
        if self.empty:
            return self.optional
        if self.choices is not None:
            return bool(self.allowed) and not (self.after or self.leads)
        return self.bounds[0] <= self.bounds[1] and self.shortest <= self.longest


@dataclass
class Key:
    """`columns` leaves out any part of an index that is a formula."""

    columns: tuple[str, ...]
    text: str
    name: str = ""
    primary: bool = False
    where: str = ""


@dataclass(eq=False)
class SqlForeignKey:
    """With no `targets`, it refers to the parent's primary key."""

    columns: tuple[str, ...]
    parent: str
    targets: tuple[str, ...]
    text: str
    name: str = ""
    inferred: bool = False

    def target_of(self, column: str) -> str:
        return self.targets[self.columns.index(column)]


@dataclass
class SqlTable(Entity[SqlColumn]):
    keys: list[Key] = field(default_factory=list)
    foreign_keys: list[SqlForeignKey] = field(default_factory=list)
    checks: dict[str, str] = field(default_factory=dict)  # the SQL of each, and its name
    triggers: dict[str, str] = field(default_factory=dict)  # the code of those that run on INSERT
    remarks: list[str] = field(default_factory=list)  # each becomes a comment
    has_rows: bool = False  # whether any were seen
    # The first of the rows that are there, until they are needed: their columns, their text, and
    # whether that is the lines of a COPY or the lists of an INSERT. Then they are read by column.
    dumped: list[tuple[list[SqlColumn], str, bool]] = field(default_factory=list)
    listed: list[dict[str, str | None]] = field(default_factory=list)

    @property
    def primary_key(self) -> tuple[str, ...]:
        return next((key.columns for key in self.keys if key.primary), ())

    @property
    def all_keys(self) -> list[Key | SqlForeignKey]:
        return [*self.keys, *self.foreign_keys]

    @property
    def keyed(self) -> set[str]:
        """The columns that are in any key."""
        return {name for key in self.all_keys for name in key.columns}

    def is_optional(self, key: SqlForeignKey) -> bool:
        return all(self.columns[name].optional for name in key.columns)

    def column(self, name: str) -> SqlColumn | None:
        return _look_up(self.columns, name)

    def spell_keys(self) -> None:
        """Spell each name as it is declared. A foreign key goes with a column that was dropped."""
        self.foreign_keys = [x for x in self.foreign_keys if all(map(self.column, x.columns))]
        for key in self.all_keys:
            key.columns = self.spelled(key.columns)
        for name in self.primary_key:
            self.columns[name].required = True

    def spelled(self, names: tuple[str, ...]) -> tuple[str, ...]:
        """Those of the names that are its columns, as they were declared."""
        return tuple(column.name for name in names if (column := self.column(name)))


@dataclass
class Schema:
    dialect: str
    tables: dict[str, SqlTable] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)  # tables that get no rows, and why
    problems: list[str] = field(default_factory=list)

    def table(self, name: str) -> SqlTable | None:
        return _look_up(self.tables, name)

    def target(self, key: SqlForeignKey, name: str) -> tuple[SqlTable, SqlColumn]:
        parent = self.tables[key.parent]
        return parent, parent.columns[key.target_of(name)]

    def origin(self, table: SqlTable, column: SqlColumn) -> tuple[SqlTable, SqlColumn]:
        """The column whose values this one takes, through any number of foreign keys."""
        for key in table.foreign_keys:
            if column.name in key.columns and self.target(key, column.name)[1] is not column:
                return self.origin(*self.target(key, column.name))
        return table, column


def _look_up(known: dict[str, T], name: str) -> T | None:
    """A name may have been declared in another case."""
    return known.get(name) or next((known[x] for x in known if x.lower() == name.lower()), None)
