"""Foreign keys: what each refers to, and which of them must pick a row."""

from dataclasses import replace
from decimal import Decimal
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


def links_of(schema: Schema, table: SqlTable) -> tuple[list[SqlForeignKey], list[Clash]]:
    """The foreign keys that pick a row, and the columns that they share."""
    found: list[Clash] = []
    links: list[SqlForeignKey] = []
    for key in sorted(table.foreign_keys, key=lambda k: (k.parent == table.name, -len(k.columns))):
        if any(table.columns[name].empty or table.columns[name].left_out for name in key.columns):
            continue
        clashes = [(name, link) for name in key.columns for link in links if name in link.columns]
        if clashes and not key.columns[1:] and _implies(schema, clashes[0][1], key, key.columns[0]):
            continue
        for name, link in clashes if key.parent != table.name else ():
            origins = [schema.origin(*schema.target(x, name)) for x in (key, link)]
            found.append(Clash(table, name, (key, link), origins))
        links.append(key)
    return links, found


def _implies(schema: Schema, link: SqlForeignKey, key: SqlForeignKey, name: str) -> bool:
    """Whether the value that `link` gives the column is sure to be in the parent of `key`."""
    parent, column = schema.target(link, name)
    if column is schema.target(key, key.columns[0])[1]:
        return True
    onward = (k for k in parent.foreign_keys if k.parent != parent.name)
    return any(_implies(schema, k, key, column.name) for k in onward if column.name in k.columns)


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
