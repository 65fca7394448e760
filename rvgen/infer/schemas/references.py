"""The expressions of a table's foreign keys, and times that follow those of the rows picked."""

from functools import partial

from rvgen.infer.draft import named
from rvgen.infer.names import words_of
from rvgen.infer.schemas.model import SqlForeignKey
from rvgen.infer.schemas.plans import KeyPlan
from rvgen.infer.values.agree import add_hidden, agree, creation, put_after

EMPTY_SHARE = 0.1


class References:
    """`given` has the expressions of the columns in foreign keys, and `helpers` hidden ones."""

    def __init__(self, plan: KeyPlan) -> None:
        self.plan, self.table = plan, plan.table
        self.given: dict[str, str] = {}
        self.rows: int | str = plan.most if plan.per else plan.rows
        if plan.parent and plan.fewest < plan.most:
            many, few = f"randint({plan.fewest}, {plan.most})", f"min(geometric(0.5), {plan.most})"
            self.rows = many if plan.parent.is_tenant else few
        linked = {name for link in plan.links for name in link.columns} | {*plan.apart}
        drawn = (x for x in self.table.columns.values() if x.is_drawn and not x.array)
        free = [column for column in drawn if column.name not in linked]
        self.helpers = agree(self.table, free, [x for x in plan.unique if isinstance(x, str)])
        self.helper = partial(add_hidden, self.table, self.helpers)
        self.created = creation(column for column in free if column.name not in plan.unique)

    @property
    def key(self) -> tuple[str, ...]:
        """The primary key, if the spec fills it and keeps it."""
        kept = (x.columns for x in self.table.keys if x.primary and x.text not in self.plan.unkept)
        key = next(kept, ())
        return () if any(self.table.columns[name].generated for name in key) else key

    def refer(self, tables: dict[str, "References"], older: dict[str, "References"]) -> None:
        """`older` has the tables whose rows are created before those that refer to them."""
        inherited = self.plan.inherited
        # The ancestors' values come first, where keys share a column.
        for link in sorted(self.plan.links, key=lambda link: link not in inherited):
            if names := [name for name in link.columns if name not in self.given]:
                parent = tables[link.parent]
                if link in inherited:
                    self.given |= {x: named(link.parent, link.target_of(x)) for x in names}
                    self._follow(parent, link.parent, False)
                else:
                    self.given |= self._pick(link, names, parent, link.parent in older)

    def _follow(self, parent: "References", row: str, may_be_empty: bool) -> None:
        if self.created and parent.created:
            if not parent.created.behind:
                parent.created.early = max(parent.created.early, self.created.early + 1)
            time = named(row, parent.created.name)
            put_after(self.table, self.created, parent.table, parent.created, time, may_be_empty)

    def _ref(self, link: SqlForeignKey, parent: "References") -> str:
        plan, words = self.plan, [named(link.parent)]
        if link in plan.unique:
            return f"unique(ref({words[0]}))"
        if tenant := plan.shared_tenant(parent.plan):
            words.append(f"within={named(tenant)}")
        if link in plan.apart:
            words.append("distinct=true")
        elif not tenant and parent.plan.rows < plan.rows:  # a few rows have most of the children
            appeal = parent.helper("popularity", "lognormal(0, 1)")
            words.append(f"weights={named(link.parent, appeal)}")
        return f"ref({', '.join(words)})"

    def _pick(
        self, link: SqlForeignKey, names: list[str], parent: "References", is_older: bool
    ) -> dict[str, str]:
        plan, columns, optional = self.plan, self.table.columns, self.table.is_optional(link)
        is_key = len(link.columns) == 1 and link.targets == parent.key
        if link is plan.earlier:
            within = f", within={named(plan.above[0])}" if parent.plan.above else ""
            row = parent.helper("earlier", f"ref({named(link.parent)}{within})")
            if not is_key:
                row = parent.helper("earlier_value", named(row, link.targets[0]))
            self.rows = f"where(is_missing({named(link.parent, row)}), 0, 1)"
            return {names[0]: named(link.parent, row)}
        if parent is self and (link in plan.unique or not is_key):
            # Each row refers to the one before, or else to itself.
            own = {name: named(link.target_of(name)) for name in names}
            if len(link.columns) == 1 and optional:
                ref = f"lag({own[names[0]]})"
                if time := self.created and named(self.created.name):
                    ref = f"missing({ref}, coalesce(lag({time}), {time}) > {time})"
                return {names[0]: ref}
            return {x: f"missing({own[x]}, 1)" if columns[x].optional else own[x] for x in names}
        ref, stem = self._ref(link, parent), words_of(names[-1]).removesuffix("_id")
        mine, theirs, may_drop = self.created, parent.created, optional or parent is self
        if may_drop and not is_older and mine and theirs and mine.kind == theirs.kind:
            # Neither time can rest on the other, so the link is dropped where they are amiss.
            row, mine.filled, theirs.filled = self.helper(f"{stem}_pick", ref), True, True
            ref = f"missing({named(row)}, {named(row, theirs.name)} > {named(mine.name)})"
        elif optional := optional and link not in plan.apart:
            ref = f"missing({ref}, {EMPTY_SHARE})"
        if parent is self and not optional:
            return {names[0]: f"coalesce({ref}, {named(link.targets[0])})"}
        row = names[0] if is_key else self.helper(f"{stem}_row", ref)
        if is_older:
            self._follow(parent, row, optional)
        return {name: ref if is_key else named(row, link.target_of(name)) for name in names}
