"""Foreign keys: what each refers to, and which of them must pick a row."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import combinations
from typing import NamedTuple

from rvgen.infer.schemas.model import Key, Schema, SqlColumn, SqlForeignKey, SqlTable

_FIXED = {"integer": Decimal(1), "uuid": "00000000-0000-4000-8000-000000000001", "text": "a"}


class Clash(NamedTuple):
    """A column that is in two foreign keys, as a tenant's often is."""

    table: SqlTable
    column: str
    keys: tuple[SqlForeignKey, SqlForeignKey]
    origins: list[tuple[SqlTable, SqlColumn]]


def resolve_keys(schema: Schema) -> None:
    """Drop the foreign keys that cannot be followed."""
    keys = [(table, key) for table in schema.tables.values() for key in table.foreign_keys]
    for table in schema.tables.values():
        table.foreign_keys = []
    for table, key in sorted(keys, key=lambda pair: pair[1].inferred):
        if not (why := _resolve(schema, table, key)):
            continue
        # A key with an empty column is not checked.
        columns = (table.columns[name] for name in key.columns)
        if spare := [column for column in columns if column.optional and not column.generated]:
            table.remarks.append(f"{key.text} is left empty: {why}")
        elif not key.inferred:
            table.may_break(key.text, why)
        for column in spare:
            column.empty = True


def _resolve(schema: Schema, table: SqlTable, key: SqlForeignKey) -> str | None:
    """Add the key to the table, or else say why it cannot be followed."""
    parent, columns = schema.table(key.parent), [table.columns[name] for name in key.columns]
    targets = parent.spelled(key.targets or parent.primary_key) if parent else ()
    if not parent or len(targets) != len(columns):
        return "what it refers to is not in the spec"
    pairs = [(own, parent.columns[name]) for own, name in zip(columns, targets, strict=True)]
    if any(own.generated or theirs.generated for own, theirs in pairs):
        return "it has a generated column"
    taken = {own: theirs for own, theirs in pairs if own is not theirs}
    if any(schema.origin(parent, theirs)[1] in taken for theirs in taken.values()):
        return "its values would depend on themselves"
    known = [(x.columns, x.parent, x.targets) for x in table.foreign_keys]
    if taken and (key.columns, parent.name, targets) not in known:
        table.foreign_keys.append(replace(key, parent=parent.name, targets=targets))
        parent.keys.append(Key(targets, f"the key that {table.name} refers to"))
        for own, theirs in pairs:
            theirs.filled = True
            origin = schema.origin(parent, theirs)[1]
            origin.longest = min(origin.longest, own.longest)
            if own.capacity[1] < origin.capacity[1]:
                origin.high = min(origin.high, own.capacity[1])
    return None


def links_of(schema: Schema, table: SqlTable) -> list[SqlForeignKey]:
    """The foreign keys that pick a row."""
    links: list[SqlForeignKey] = []
    for key in sorted(table.foreign_keys, key=lambda k: (k.parent == table.name, -len(k.columns))):
        is_implied = any(_implies(schema, link, key, key.columns[0]) for link in links)
        if not is_implied and all(table.columns[name].is_drawn for name in key.columns):
            links.append(key)
    return links


def clashes_of(schema: Schema, table: SqlTable, links: list[SqlForeignKey]) -> Iterator[Clash]:
    for keys in combinations(reversed([x for x in links if x.parent != table.name]), 2):
        for name in (name for name in keys[0].columns if name in keys[1].columns):
            yield Clash(table, name, keys, [schema.origin(*schema.target(x, name)) for x in keys])


def _implies(schema: Schema, link: SqlForeignKey, key: SqlForeignKey, name: str) -> bool:
    """Whether the value that `link` gives the column is sure to be in the parent of `key`."""
    if name not in link.columns or len(key.columns) > 1:
        return False
    parent, column = schema.target(link, name)
    onward = (x for x in parent.foreign_keys if x.parent != parent.name)
    is_same = column is schema.target(key, key.columns[0])[1]
    return is_same or any(_implies(schema, x, key, column.name) for x in onward)


def fix_shared_column(clash: Clash) -> None:
    """Keys that share a column agree if it has one value."""
    first = clash.origins[0][1]
    value = first.allowed[0] if first.allowed else _FIXED.get(first.kind)
    if first.highest and not first.allowed:
        value = Decimal(first.highest + 1)
    for table, column in clash.origins:
        if value is None or column.pattern or (column.choices and value not in column.allowed):
            clash.table.may_break(clash.keys[0].text, f"another key has {clash.column} too")
            return
        if column.choices != (value,):
            column.choices = (value,)
            table.remarks.append(f"{column.name} has one value, for the keys of {clash.table.name}")
