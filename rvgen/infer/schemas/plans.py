"""The shape of each table: its parent, its tenant, what makes its rows differ, and how many fit."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise, permutations

from rvgen.infer.names import is_one_of, noun_of
from rvgen.infer.schemas.keys import Clash, clashes_of, fix_shared_column, links_of
from rvgen.infer.schemas.model import Key, Schema, SqlForeignKey, SqlTable
from rvgen.infer.schemas.selection import start_past_old_rows
from rvgen.infer.schemas.values import sql_value
from rvgen.infer.values.choose import MANY, counts_rows

ROWS, TENANTS = 100, 5
_ROWS_BY_NAME = {"lookups": 10, "people": ROWS, "events": 1000}
CHILDREN = 6  # the most for a parent that is no tenant
ROOMY = 30_000  # a unique column with fewer values would hold back a whole tree of tables
Part = SqlForeignKey | str
Plans = dict[str, "KeyPlan"]  # by table


@dataclass(eq=False)
class KeyPlan:
    """`links` are the foreign keys that pick a row. Any other follows from them.

    With a `parent`, the table has from `fewest` to `most` rows for each of its rows, and `per` is
    the link to it. The links and the columns in `apart` differ among those rows, and those in
    `unique` in the whole table. `earlier` is a link to a row that comes before the parent.
    """

    table: SqlTable
    links: list[SqlForeignKey]
    is_tenant: bool = False
    parent: "KeyPlan | None" = None
    per: SqlForeignKey | None = None
    above: list[str] = field(default_factory=list)  # the tenants over it, the nearest first
    earlier: SqlForeignKey | None = None
    fewest: int = 1
    most: int = CHILDREN
    unique: list[Part] = field(default_factory=list)
    apart: list[Part] = field(default_factory=list)
    unkept: list[str] = field(default_factory=list)
    rows: int = ROWS  # with a parent, about how many
    max_rows: float = math.inf

    def room(self, name: str) -> float:
        column = self.table.columns[name]
        value = None if column.generated or column.left_out else sql_value(self.table, column, True)
        share = 0.5 if column.numbered else 1  # the rest is for the application
        return share * value.room if value else 0

    def free(self, key: Key) -> list[str]:
        """The columns of a key that are in no link."""
        return [name for name in key.columns if not any(name in x.columns for x in self.links)]

    def ids(self, key: Key) -> list[str]:
        columns = filter(counts_rows, (self.table.columns[name] for name in self.free(key)))
        return [column.name for column in columns if column.numbered or column.name.lower() == "id"]

    def sure_rows(self, tenant: str | None) -> int:
        """The fewest rows that it has under a tenant, or else in all, at any scale."""
        if self.table.name == tenant or not self.parent:
            return 1
        return self.fewest * self.parent.sure_rows(tenant)

    @property
    def root(self) -> "KeyPlan":
        return self.parent.root if self.parent else self

    @property
    def tenants(self) -> list[str]:
        """Those above and itself, as far as each is sure to have rows of this table."""
        own = [self.table.name] if self.is_tenant else []
        return [] if self.earlier else [*own, *self.above]

    @property
    def inherited(self) -> list[SqlForeignKey]:
        """The links that name its parent or its own tenants, and so pick nothing."""
        links = [self.per, *self.links] if self.per else []
        first = {link.parent: link for link in reversed(links)}
        return [link for link in first.values() if link is self.per or link.parent in self.above]

    def shared_tenant(self, other: "KeyPlan") -> str | None:
        """The nearest tenant within which a row can pick one of the other table."""
        theirs = other.above if other is self or not other.earlier else []
        return next((name for name in (*self.tenants, *self.above) if name in theirs), None)


def plan_tables(schema: Schema) -> Plans:
    """In an order that has each table after those that it refers to, as far as there is one."""
    blanks = {name: KeyPlan(x, links_of(schema, x)) for name, x in schema.tables.items()}
    clashes = [x for plan in blanks.values() for x in clashes_of(schema, plan.table, plan.links)]
    _find_tenants(blanks, clashes)
    plans = _plans(blanks)
    if unsettled := [clash for clash in clashes if not _is_settled(plans, clash)]:
        for clash in unsettled:
            fix_shared_column(clash)
        plans = _plans(blanks)
    for plan in plans.values():
        for text in plan.unkept:
            plan.table.may_break(text)
        # A key that has a link is new, since links pick new rows.
        keys = (x.columns for x in plan.table.keys if len(plan.free(x)) == len(x.columns))
        for name in (x for key in keys for x in key if x in plan.unique and plan.table.existing):
            start_past_old_rows(plan.table, plan.table.columns[name], schema.dialect)
    while any([_lower_rows(plan, plans) for plan in plans.values()]):  # noqa: C419
        pass
    return plans


def _find_tenants(plans: Plans, clashes: list[Clash]) -> None:
    """They are named as tenants are, or else their key is part of other tables' keys."""
    children = Counter(x for name in plans for x in {y.parent for y in plans[name].links} - {name})
    for name, plan in plans.items():
        if is_one_of("tenants", noun_of(name)) and children[name] > 1:
            plan.is_tenant = not any(is_one_of("logins", x) for x in plan.table.columns)
    for table, column in (origin for clash in clashes for origin in clash.origins):
        plans[table.name].is_tenant |= table.primary_key == (column.name,)


def _in_order(plans: Plans, adopted: dict[str, str]) -> list[str]:
    """A circle is cut at a link that may be empty, and rather not at one to a tenant."""
    strength: dict[str, dict[str, tuple[bool, ...]]] = {name: {} for name in plans}
    strength |= {name: {tenant: (False, True)} for name, tenant in adopted.items()}
    for name, plan in plans.items():
        for link in (link for link in plan.links if link.parent != name):
            has_default = plan.table.columns[link.columns[0]].has_default
            own = not plan.table.is_optional(link), plans[link.parent].is_tenant, not has_default
            strength[name][link.parent] = max(own, strength[name].get(link.parent, own))
    while True:
        try:
            return list(TopologicalSorter(strength).static_order())
        except CycleError as error:
            parent, child = min(pairwise(error.args[1]), key=lambda x: strength[x[1]][x[0]])
            del strength[child][parent]


def _is_settled(plans: Plans, clash: Clash) -> bool:
    """Whether a column that two keys share is that of a tenant which all their rows are under."""
    (tenant, column), (_, other) = clash.origins

    def is_own(plan: KeyPlan, link: SqlForeignKey, name: str) -> bool:
        if link.parent == tenant.name:
            return link in plan.inherited
        parent, name = plans[link.parent], link.target_of(name)
        onward = [x for x in parent.links if name in x.columns and x.parent != link.parent]
        together = tenant.name in plan.above and tenant.name in parent.tenants
        return together and bool(onward) and is_own(parent, onward[0], name)

    plan = plans[clash.table.name]
    return column is other and all(is_own(plan, link, clash.column) for link in clash.keys)


def _plans(blanks: Plans) -> Plans:
    """Each table takes the first of its possible parents under which most of its keys hold."""
    # A table that is one to one with a tenant's table goes under that tenant too.
    adopted = {
        link.parent: owner.parent
        for name, plan in blanks.items()
        for owner, link in permutations(plan.links, 2)
        if blanks[owner.parent].is_tenant and not blanks[link.parent].is_tenant
        if link.parent != name and any(key.columns == link.columns for key in plan.table.keys)
    }
    plans: Plans = {}
    for name in _in_order(blanks, adopted):
        ways = dict.fromkeys(_parents(blanks[name], plans, adopted.get(name, "")))
        tried = (_plan_under(per, blanks[name], plans) for per in ways)
        plans[name] = min(tried, key=lambda plan: len(plan.unkept))
    return plans


def _parents(plan: KeyPlan, plans: Plans, adopter: str) -> Iterator[SqlForeignKey | None]:
    """The links that `per` may follow, the best first. One with no columns leads to a tenant."""
    table, links = plan.table, [link for link in plan.links if link.parent in plans]
    yield from (link for link in links if table.columns[link.columns[0]].after)
    # A tenant's own link is the surest sign of it, and then any link that must be there.
    links.sort(key=lambda link: (not plans[link.parent].is_tenant, table.is_optional(link)))
    home = max((plans[link.parent].tenants for link in links), key=len, default=[])
    home = home or (plans[adopter].tenants if adopter in plans else [])
    keyed = [
        link
        for key in table.keys
        if all(counts_rows(table.columns[x]) or plan.room(x) < ROOMY for x in plan.free(key))
        if not plan.ids(key)
        for link in links
        if {*link.columns} <= {*key.columns} and (key.columns[1:] or not table.is_optional(link))
    ]
    at_home = [link for link in links if home and plans[link.parent].tenants == home]
    yield from (link for link in keyed if link in at_home)
    yield from (x for x in at_home[:1] if x.parent == home[0] or not table.is_optional(x))
    for name in home:
        yield next((x for x in links if x.parent == name), SqlForeignKey((), name, (), ""))
    yield from keyed
    yield None


def _plan_under(per: SqlForeignKey | None, blank: KeyPlan, plans: Plans) -> KeyPlan:
    parent, noun = plans[per.parent] if per else None, noun_of(blank.table.name)
    plan = KeyPlan(blank.table, blank.links, blank.is_tenant, parent, per)
    plan.above = parent.tenants if parent else []
    by_name = (rows for group, rows in _ROWS_BY_NAME.items() if is_one_of(group, noun))
    plan.rows = TENANTS if plan.is_tenant else next(by_name, 2 * ROWS if plan.links else ROWS)
    if parent and parent.is_tenant:
        mean = max(plan.rows // parent.rows, 2 if plan.is_tenant else 4)
        plan.fewest, plan.most = mean // 2, mean * 3 // 2
    elif parent:
        plan.most = max(1, min(CHILDREN, 1500 // max(parent.rows, 1)))
    if parent:
        plan.rows = parent.rows * (plan.fewest + min(plan.most, 3 * plan.fewest)) // 2
    _keep_keys(plan, plans)
    return plan


def _keep_keys(plan: KeyPlan, plans: Plans) -> None:
    table = plan.table
    kept = [{column.name} for column in table.columns.values() if column.empty]  # NULLs differ
    single = {link.columns[0]: link for link in plan.links if len(link.columns) == 1}
    for name in sorted({name for link in plan.links for name in link.columns}):
        for other, _ in table.columns[name].after:
            if plan.per and single.get(name) is plan.per and other in single and not plan.earlier:
                plan.earlier, plan.fewest, plan.most = single[other], 1, 1
                kept.append({name})
            else:
                plan.unkept.append(f"the CHECK that compares {other} and {name}")
    for key in sorted(table.keys, key=lambda key: len(key.columns)):
        if any(each <= {*key.columns} for each in kept):
            continue
        if made := _keep(plan, key, plans):
            kept.append(made)
        else:
            plan.unkept.append(key.text)


def _keep(plan: KeyPlan, key: Key, plans: Plans) -> set[str]:
    """Make rows differ in a key's columns. Gives the columns that then differ."""
    columns, per, free = plan.table.columns, plan.per, plan.free(key)
    whole = [x for x in plan.links if {*x.columns} <= {*key.columns} and x is not plan.earlier]
    own: list[Part] = [link for link in whole if link.parent == plan.table.name]
    links = [link for link in whole if link not in own and link not in plan.inherited]
    pickable = [x for x in links if x.parent in plans and not plans[x.parent].earlier]
    ids = plan.ids(key)
    best = max(ids or free, key=plan.room, default=None)
    room = plan.room(best) if best else 0
    if per and per in whole and not ids:
        others: list[Part] = [*pickable]
        others += (x for x in free if counts_rows(columns[x]) and columns[x].bounds[0] <= 1)
        others += (x for x in free if columns[x].choices and room < ROWS)
        if others := [x for x in others if not isinstance(x, str) or plan.room(x)]:
            return {*per.columns, *_add(plan.apart, others[0])}
        if room < ROOMY:
            plan.fewest = plan.most = 1
            return set(per.columns)
    choice: Part | None = next(iter(own), None)
    if room >= (ROOMY if per else ROWS) or (room and not (per or links)):
        choice = best
    elif not per:
        choice = next(iter(links), choice)
    # Rows that differ within each tenant, and pick within it, differ in the whole table.
    elif under := [x for x in pickable if per.parent in plans[x.parent].above]:
        return _add(plan.apart, under[0])
    return _add(plan.unique, choice) if choice else set()


def _add(parts: list[Part], part: Part) -> set[str]:
    """Gives the part's columns."""
    parts.append(part)
    return {part} if isinstance(part, str) else set(part.columns)


def _lower_rows(plan: KeyPlan, plans: Plans) -> bool:
    """Ask for no more rows than the keys have values. True if that changed anything."""
    root = plan.root
    before = plan.most, root.rows, root.max_rows
    for part in plan.apart:
        if isinstance(part, str):
            room = plan.room(part)
        else:  # `table` keeps enough rows in a table with no parent
            target = plans[part.parent]
            room = target.sure_rows(plan.shared_tenant(target)) if target.parent else target.rows
        plan.most = int(min(plan.most, room))
        plan.fewest = min(plan.fewest, (plan.most + 1) // 2)
    for part in plan.unique:
        if not isinstance(part, str):
            if (target := plans[part.parent]) is not plan:
                plan.rows = max(0, min(plan.rows, target.root.rows - bool(target.earlier)))
                plan.max_rows = min(plan.max_rows, target.root.max_rows - bool(target.earlier))
        elif (room := plan.room(part)) < MANY:
            # Children are counted by chance, so they get room to spare.
            room = room if plan is root else room * root.rows / max(2 * plan.rows, 1)
            root.max_rows = min(root.max_rows, int(room))
    root.rows = int(min(root.rows, root.max_rows))
    return before != (plan.most, root.rows, root.max_rows)
