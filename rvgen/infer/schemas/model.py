"""What a schema says of its tables, in the same terms for every dialect."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

INFINITY = Decimal("Infinity")
NUMBERS = ("integer", "decimal", "float")
TIMES = ("date", "timestamp", "time")


@dataclass
class SqlColumn:
    """A column and the values that it may take. Its type sets them, and each CHECK narrows them.

    Bounds are included. Those of a date are in days, and those of other times in seconds.
    """

    name: str
    type: str = ""  # as it is written
    kind: str = "other"  # see `types.py`
    required: bool = False
    has_default: bool = False
    generated: bool = False
    array: bool = False
    zoned: bool = False
    scale: int = 0
    capacity: tuple[Decimal, Decimal] = (-INFINITY, INFINITY)  # what the type holds
    low: Decimal = -INFINITY
    high: Decimal = INFINITY
    shortest: int = 0
    longest: float = float("inf")
    choices: tuple[Any, ...] | None = None
    banned: tuple[Any, ...] = ()
    pattern: str | None = None
    case: str | None = None  # lower or upper
    after: tuple[tuple[str, bool], ...] = ()  # columns that it is not below, and whether strictly
    leads: bool = False  # whether another column comes after it
    filled: bool = False  # never empty, though it is not required
    empty: bool = False  # always empty
    left_out: bool = False  # left to its default
    ignores_case: bool = False

    @property
    def step(self) -> Decimal:
        return Decimal(1).scaleb(-self.scale)

    @property
    def bounds(self) -> tuple[Decimal, Decimal]:
        return max(self.low, self.capacity[0]), min(self.high, self.capacity[1])

    @property
    def allowed(self) -> list[Any]:
        """Those of the choices that pass the other limits."""
        low, high = self.bounds
        return [
            value
            for value in self.choices or ()
            if value not in self.banned
            and (
                self.shortest <= len(value) <= self.longest and re.search(self.pattern or "", value)
                if isinstance(value, str)
                else low <= value <= high
            )
        ]

    @property
    def possible(self) -> bool:
        if self.empty:
            return self.optional
        if self.choices is not None:
            return bool(self.allowed) and not (self.after or self.leads)
        return self.bounds[0] <= self.bounds[1] and self.shortest <= self.longest

    @property
    def optional(self) -> bool:
        return not (self.required or self.filled)

    def follows(self, name: str, table: "SqlTable") -> bool:
        """Whether it is the named column, or is drawn after it."""
        return name == self.name or any(
            table.columns[x].follows(name, table) for x, _ in self.after
        )


class Key(NamedTuple):
    """`columns` leaves out any part of an index that is a formula."""

    columns: tuple[str, ...]
    text: str
    name: str = ""
    primary: bool = False


class SqlForeignKey(NamedTuple):
    """With no `targets`, it refers to the parent's primary key."""

    columns: tuple[str, ...]
    parent: str
    targets: tuple[str, ...]
    text: str
    name: str = ""

    def target_of(self, column: str) -> str:
        return self.targets[self.columns.index(column)]


class Check(NamedTuple):
    """`value` is the column that the word VALUE stands for, in a domain's check."""

    sql: str
    name: str = ""
    value: str = ""


@dataclass
class SqlTable:
    name: str
    columns: dict[str, SqlColumn] = field(default_factory=dict)
    keys: list[Key] = field(default_factory=list)
    foreign_keys: list[SqlForeignKey] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    triggers: dict[str, str] = field(default_factory=dict)  # the code of those that run on INSERT
    problems: list[str] = field(default_factory=list)  # each becomes a comment and a warning
    remarks: list[str] = field(default_factory=list)  # each becomes a comment

    @property
    def primary_key(self) -> tuple[str, ...]:
        return next((key.columns for key in self.keys if key.primary), ())

    @property
    def keyed(self) -> set[str]:
        """The columns that are in any key."""
        own = {name for key in self.keys for name in key.columns}
        return own | {name for key in self.foreign_keys for name in key.columns}

    def column(self, name: str) -> SqlColumn | None:
        return self.columns.get(spelled_in(self.columns, name))

    def may_break(self, constraint: str, why: str = "") -> None:
        self.problems.append(f"rows may break {constraint}" + (f": {why}" if why else ""))


@dataclass
class Schema:
    dialect: str
    tables: dict[str, SqlTable] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)  # tables that get no rows, and why
    with_rows: set[str] = field(default_factory=set)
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
