"""Foreign keys: what each refers to, and which of them must pick a row."""

from decimal import Decimal
from typing import NamedTuple

from rvgen.infer.schemas.model import Key, Schema, SqlColumn, SqlForeignKey, SqlTable

_FIXED = {"integer": Decimal(1), "uuid": "00000000-0000-4000-8000-000000000001", "text": "a"}


class Clash(NamedTuple):
    """A column that is in two foreign keys, as a tenant's often is."""

    table: str
    column: str
    keys: tuple[SqlForeignKey, SqlForeignKey]

    def origins(self, schema: Schema) -> list[tuple[SqlTable, SqlColumn]]:
        return [schema.origin(*_target(schema, key, self.column)) for key in self.keys]


def spell_keys(table: SqlTable) -> None:
    """Spell each name as it is declared."""
    table.keys = [key._replace(columns=_spelled(table, key.columns)) for key in table.keys]
    for name in table.primary_key:
        table.columns[name].required = True


def resolve_keys(schema: Schema) -> None:
    """Drop the foreign keys that cannot be followed."""
    keys = [(table, key) for table in schema.tables.values() for key in table.foreign_keys]
    for table in schema.tables.values():
        table.foreign_keys = []
    for table, key in sorted(keys, key=lambda pair: pair[1].inferred):
        _resolve(schema, table, key)


def _spelled(table: SqlTable, names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(column.name for name in names if (column := table.column(name)))


def _resolve(schema: Schema, table: SqlTable, key: SqlForeignKey) -> None:
    parent, names = schema.table(key.parent), _spelled(table, key.columns)
    if len(names) < len(key.columns):  # a column was dropped, and its key with it
        return None
    columns = [table.columns[name] for name in names]
    targets = _spelled(parent, key.targets or parent.primary_key) if parent else ()
    if not parent or len(targets) != len(names):
        return _give_up(table, key, columns, "what it refers to is not in the spec")
    pairs = [(own, parent.columns[name]) for own, name in zip(columns, targets, strict=True)]
    if any(own.generated or theirs.generated for own, theirs in pairs):
        return _give_up(table, key, columns, "it has a generated column")
    shared = [own for own, theirs in pairs if own is theirs]
    if any(schema.origin(parent, theirs)[1] is own for own, theirs in pairs if own not in shared):
        return _give_up(table, key, columns, "its values would depend on themselves")
    key = key._replace(columns=names, parent=parent.name, targets=targets)
    if len(shared) < len(pairs) and key[:3] not in (known[:3] for known in table.foreign_keys):
        table.foreign_keys.append(key)
        parent.keys.append(Key(targets, f"the key that {table.name} refers to"))
        for own, theirs in pairs:
            theirs.filled = True
            origin = schema.origin(parent, theirs)[1]
            origin.longest = min(origin.longest, own.longest)
            if own.capacity[1] < origin.capacity[1]:
                origin.high = min(origin.high, own.capacity[1])
    return None


def _give_up(table: SqlTable, key: SqlForeignKey, columns: list[SqlColumn], why: str) -> None:
    """A key with an empty column is not checked."""
    spare = [column for column in columns if column.optional and not column.generated]
    for column in spare:
        column.empty = True
    if spare:
        table.remarks.append(f"{key.text} is left empty: {why}")
    elif not key.inferred:
        table.may_break(key.text, why)


def links_of(schema: Schema, table: SqlTable) -> tuple[list[SqlForeignKey], list[Clash]]:
    """The foreign keys that pick a row, and the columns that they share."""
    found: list[Clash] = []
    links: list[SqlForeignKey] = []
    for key in sorted(table.foreign_keys, key=lambda k: (k.parent == table.name, -len(k.columns))):
        if any(table.columns[name].empty or table.columns[name].left_out for name in key.columns):
            continue
        clashes = [(name, link) for name in key.columns for link in links if name in link.columns]
        single = len(key.columns) == 1
        if clashes and single and _implies(schema, clashes[0][1], key, key.columns[0]):
            continue
        if key.parent != table.name:
            found += (Clash(table.name, name, (key, link)) for name, link in clashes)
        links.append(key)
    return links, found


def _target(schema: Schema, key: SqlForeignKey, name: str) -> tuple[SqlTable, SqlColumn]:
    parent = schema.tables[key.parent]
    return parent, parent.columns[key.target_of(name)]


def _implies(schema: Schema, link: SqlForeignKey, key: SqlForeignKey, name: str) -> bool:
    """Whether the value that `link` gives the column is sure to be in the parent of `key`."""
    parent, column = _target(schema, link, name)
    if column is _target(schema, key, key.columns[0])[1]:
        return True
    onward = (k for k in parent.foreign_keys if k.parent != parent.name)
    return any(_implies(schema, k, key, column.name) for k in onward if column.name in k.columns)


def fix_shared_column(schema: Schema, clash: Clash) -> None:
    """Keys that share a column agree if it has one value."""
    origins = clash.origins(schema)
    first = origins[0][1]
    value = first.allowed[0] if first.allowed else _FIXED.get(first.kind)
    if first.highest and not first.allowed:
        value = Decimal(first.highest + 1)
    for table, column in origins:
        if value is None or column.pattern or (column.choices and value not in column.allowed):
            why = f"another key has {clash.column} too"
            return schema.tables[clash.table].may_break(clash.keys[0].text, why)
        if column.choices != (value,):
            column.choices = (value,)
            table.remarks.append(f"{column.name} has one value, for the keys of {clash.table}")
    return None
