"""Keeping keys: which row each foreign key refers to, what makes rows differ, and how many fit."""

import math
from dataclasses import dataclass, field
from decimal import Decimal

from rvgen.infer.schemas.model import Key, Schema, SqlColumn, SqlForeignKey, SqlTable
from rvgen.infer.schemas.values import counts_rows, value_of

ROWS = 100
CHILDREN = 3  # the most for each parent
ROOMY = 30_000  # a unique column has room for this many rows, or its table's rows are counted
_FIXED = {"integer": Decimal(1), "uuid": "00000000-0000-4000-8000-000000000001", "text": "a"}


@dataclass
class KeyPlan:
    """`links` are the foreign keys that pick a row. Any other follows from them.

    With `per`, the table has up to `children` rows for each row of that key's parent. The links
    and the columns in `apart` differ among those, and those in `unique` in the whole table.
    `earlier` is a link to a row that comes before the parent, in the parent's table.
    """

    table: SqlTable
    links: list[SqlForeignKey]
    per: SqlForeignKey | None = None
    earlier: SqlForeignKey | None = None
    children: int = CHILDREN
    unique: list[SqlForeignKey | str] = field(default_factory=list)
    apart: list[SqlForeignKey | str] = field(default_factory=list)
    unkept: list[str] = field(default_factory=list)
    rows: int = ROWS  # with `per`, the fewest that there can be

    def room(self, name: str) -> float:
        column = self.table.columns[name]
        value = None if column.generated or column.left_out else value_of(self.table, column, True)
        return value.room if value else 0


def resolve_keys(schema: Schema) -> None:
    """Spell each name as it is declared, and drop the keys that cannot be followed."""
    for table in schema.tables.values():
        table.keys = [key._replace(columns=_spelled(table, key.columns)) for key in table.keys]
        for name in table.primary_key:
            table.columns[name].required = True
    declared = {name: table.foreign_keys for name, table in schema.tables.items()}
    for table in schema.tables.values():
        table.foreign_keys = []
    for table in schema.tables.values():
        for key in declared[table.name]:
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
    else:
        table.may_break(key.text, why)


def plan_tables(schema: Schema) -> dict[str, KeyPlan]:
    links = {name: _links(schema, table) for name, table in schema.tables.items()}
    plans: dict[str, KeyPlan] = {}
    for name, table in schema.tables.items():
        parents = [link for link in links[name] if name not in _ancestors(plans, link.parent)]
        plan = _plan(table, links[name], parents)
        cramped = (not isinstance(x, str) or plan.room(x) < ROOMY for x in plan.unique)
        if plan.per and not plan.earlier and any(cramped):
            plan = _plan(table, links[name], [])
        plans[name] = plan
        for text in dict.fromkeys(plan.unkept):
            table.may_break(text)
    while any([_lower_rows(plan, plans) for plan in plans.values()]):  # noqa: C419
        pass
    return plans


def _ancestors(plans: dict[str, KeyPlan], name: str) -> list[str]:
    per = plans[name].per if name in plans else None
    return [name, *(_ancestors(plans, per.parent) if per else ())]


def _links(schema: Schema, table: SqlTable) -> list[SqlForeignKey]:
    """Keys that share a column, as that of a tenant, agree if the column has one value."""
    links: list[SqlForeignKey] = []
    for key in sorted(table.foreign_keys, key=lambda k: (k.parent == table.name, -len(k.columns))):
        if any(table.columns[name].empty or table.columns[name].left_out for name in key.columns):
            continue
        clashes = [(name, link) for name in key.columns for link in links if name in link.columns]
        single = len(key.columns) == 1
        if clashes and single and _implies(schema, clashes[0][1], key, key.columns[0]):
            continue
        for name, link in clashes if key.parent != table.name else ():
            ends = (_target(schema, each, name) for each in (key, link))
            origins = [schema.origin(*end) for end in ends]
            if not all(_fix(*origin, table.name) for origin in origins):
                table.may_break(key.text, f"another key has {name} too")
        links.append(key)
    return links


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


def _fix(table: SqlTable, column: SqlColumn, child: str) -> bool:
    value = _FIXED.get(column.kind)
    if value is None or column.choices not in (None, (value,)) or column.pattern:
        return False
    if column.choices is None:
        column.choices = (value,)
        table.remarks.append(f"{column.name} has one value, so that the keys of {child} agree")
    return True


def _plan(table: SqlTable, links: list[SqlForeignKey], parents: list[SqlForeignKey]) -> KeyPlan:
    """`parents` are the links that `per` may follow."""
    plan = KeyPlan(table, links)
    kept: list[set[str]] = []
    single = {link.columns[0]: link for link in links if len(link.columns) == 1}
    linked = {name for link in links for name in link.columns}
    for name in sorted(linked):
        for other, _ in table.columns[name].after:
            if not plan.per and single.get(name) in parents and other in single:
                plan.per, plan.earlier, plan.children = single[name], single[other], 1
                kept.append({name})
            else:
                plan.unkept.append(f"the CHECK that compares {other} and {name}")
    for key in sorted(table.keys, key=lambda key: len(key.columns)):
        names = set(key.columns)
        if any(each <= names for each in kept) or any(table.columns[x].empty for x in names):
            continue
        whole = [x for x in links if {*x.columns} <= names and x is not plan.earlier]
        free = [name for name in key.columns if name not in linked]
        if made := _keep(plan, whole, free, parents):
            kept.append(made)
        else:
            plan.unkept.append(key.text)
    return plan


def _keep(
    plan: KeyPlan, links: list[SqlForeignKey], free: list[str], parents: list[SqlForeignKey]
) -> set[str]:
    """Make rows differ in a key's links and other columns. Gives the columns that then differ."""
    columns = plan.table.columns
    own = [link for link in links if link.parent == plan.table.name]
    links = [link for link in links if link not in own]
    ids = [
        x for x in free if counts_rows(columns[x]) and (columns[x].has_default or x.lower() == "id")
    ]
    best = max(ids or free, key=plan.room, default=None)
    room = plan.room(best) if best else 0
    per = plan.per or next((link for link in links if link in parents), None)
    if per in links and not ids:
        assert per
        others: list[SqlForeignKey | str] = [link for link in links if link is not per]
        others += (x for x in free if counts_rows(columns[x]) and columns[x].bounds[0] <= 1)
        others += (x for x in free if columns[x].choices and room < ROWS)
        others = [x for x in others if not isinstance(x, str) or plan.room(x)]
        if others:
            plan.per = per
            plan.apart.append(others[0])
            return {*per.columns, *_names(others[0])}
    choice = best if room >= ROWS or (room and not links) else next(iter(links or own), None)
    if choice is None:
        return set()
    plan.unique.append(choice)
    return set(_names(choice))


def _names(part: SqlForeignKey | str) -> tuple[str, ...]:
    return (part,) if isinstance(part, str) else part.columns


def _lower_rows(plan: KeyPlan, plans: dict[str, KeyPlan]) -> bool:
    """Ask for no more rows than the keys have values. True if that changed anything."""

    def room(parts: list[SqlForeignKey | str], most: int) -> int:
        rooms = (plan.room(x) if isinstance(x, str) else plans[x.parent].rows for x in parts)
        return int(min([most, *(x for x in rooms if not math.isinf(x))]))

    before = plan.rows, plan.children
    plan.children = room(plan.apart, plan.children)
    if plan.per:
        plan.rows = max(0, plans[plan.per.parent].rows - (1 if plan.earlier else 0))
    else:
        plan.rows = room(plan.unique, plan.rows)
    return before != (plan.rows, plan.children)
