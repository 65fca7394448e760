"""Tables and their keys: what a database needs to know of a run, apart from the rows."""

from collections.abc import Sequence
from typing import NamedTuple

from rvgen.core import Column, UsageError, unknown


class ForeignKey(NamedTuple):
    """`columns` hold the values of a primary or unique key of the table named `parent`."""

    columns: tuple[str, ...]
    parent: str
    parent_columns: tuple[str, ...]


class Table(NamedTuple):
    """`columns` are those of the table's blocks, and one that is not `nullable` is NOT NULL.

    A dot in `name` ends a schema prefix, as in sales.orders.
    """

    name: str
    columns: Sequence[Column]
    key: tuple[str, ...] = ()
    unique: tuple[tuple[str, ...], ...] = ()
    foreign_keys: tuple[ForeignKey, ...] = ()

    @property
    def prefix(self) -> str:
        return self.name.rpartition(".")[0]

    @property
    def bare_name(self) -> str:
        return self.name.rpartition(".")[2]

    @property
    def all_keys(self) -> list[tuple[str, ...]]:
        """The columns of each primary, unique and foreign key."""
        keys = (self.key, *self.unique, *(key.columns for key in self.foreign_keys))
        return [key for key in keys if key]


def check_keys(tables: Sequence[Table]) -> None:
    """Refuse a key that names what is not there, or a foreign key that leads to no key."""
    named = {table.name: table for table in tables}
    for table in tables:
        names = [column.name for column in table.columns]
        for name in (name for key in table.all_keys for name in key):
            if name not in names:
                raise unknown(f"column of {table.name}", name, names)
        for key in table.foreign_keys:
            if (parent := named.get(key.parent)) is None:
                raise unknown("table", key.parent, named)
            targets = [set(each) for each in (parent.key, *parent.unique)]
            if len(key.columns) != len(key.parent_columns) or {*key.parent_columns} not in targets:
                raise UsageError(
                    f"{table.name} ({', '.join(key.columns)}) refers to {parent.name} "
                    f"({', '.join(key.parent_columns)}), which is not a matching key of that table"
                )


def parents_first(tables: Sequence[Table]) -> list[list[Table]]:
    """The tables in groups, each after its parents. Tables share a group if they form a cycle."""
    above = {each.name: {each.name, *(key.parent for key in each.foreign_keys)} for each in tables}
    for middle, beyond in above.items():
        for ancestors in above.values():
            if middle in ancestors:
                ancestors |= beyond
    groups: list[list[Table]] = []
    left = {table.name: table for table in tables}
    while left:
        first = next(a for a in left if all(a in above[b] for b in above[a] if b in left))
        groups.append([left.pop(name) for name in list(left) if name in above[first]])
    return groups
