"""Forms that reach another table: `position`, `ref`, and totals over a row's children."""

from collections.abc import Sequence

import numpy as np

from rvgen.core import ColumnType, Kind
from rvgen.language import Call, Node, SourceSpan, names_in, operate
from rvgen.language.registry import SECOND_MEANINGS
from rvgen.language.terms.base import ColumnId, ColumnRef, Computed, Constant, Term
from rvgen.language.terms.missing import IsMissing
from rvgen.tables import RowNumber, split_name
from rvgen.tables.related.links import ChildMean, OverChildren
from rvgen.tables.related.references import Between, DistinctWithin, RefPick, Rule
from rvgen.tables.related.scope import Scope

_NUMBERS = (Kind.FLOAT, Kind.INT, Kind.BOOL, Kind.DECIMAL)


def ref(call: Call, column: Scope) -> Term | None:
    return _ref(column, call.node, unique=False) if _picks_row(column, call.node) else None


def unique_ref(call: Call, column: Scope) -> Term | None:
    x = call.form.bind(call.node)["x"]
    return _ref(column, x, unique=True) if _picks_row(column, x) else None


def extreme(call: Call, column: Scope) -> Term | None:
    """`min` and `max` of one value. Of several, they are the plain functions."""
    return total(call, column) if len(call.node.children) == len(call.node.args) == 1 else None


def _picks_row(column: Scope, node: Node) -> bool:
    """Whether this is ref(table). The name of a file is in quotes."""
    if not (node.form == "call" and node.value.lower() == "ref" and node.children):
        return False
    first = node.children[0]
    return first.form == "name" or (first.form == "text" and first.value in column.related.tables)


def _ref(column: Scope, node: Node, unique: bool) -> Term:
    given = SECOND_MEANINGS["ref"].bind(node)
    if (table := given["table"].value) not in column.related.tables:
        raise given["table"].place.unknown("table", table, column.related.tables)
    column.tables.need_rows(table)
    rule: Rule = "unique" if unique else "any"
    if "distinct" in given:
        switch = column.term(given["distinct"])
        if not (isinstance(switch, Constant) and switch.kind is Kind.BOOL):
            raise switch.place.error("distinct must be true or false")
        if switch.value and not unique:
            rule = "distinct" if column.lineage[1:] else "unique"
    if "within" in given and (rule == "unique" or "weights" in given):
        raise node.place.error("within cannot go with weights or unique, and distinct needs per")
    if table == column.table.name:
        if rule != "any":
            problem = "ref picks any earlier row, so it cannot be unique or distinct"
            raise node.place.error(f"in its own table, {problem}; for a chain of rows, use lag")
        rule = "earlier"
    if "within" in given:
        return _ref_within(column, node.place, table, given["within"], rule == "distinct")
    weights = None
    if source := given.get("weights"):
        scope = column.scope_in(table, "weights")
        term = scope.term(source._replace(form="name") if source.form == "text" else source)
        if term.kind not in _NUMBERS:
            raise source.place.error(f"weights must be numbers, and this is {term.noun}")
        weights = scope.stored(term)
    pick = RefPick(node.place, column.tables.records[table], rule, weights)
    return column.scan(node.place, "unique" if rule == "unique" else "ref", pick)


def _ref_within(column: Scope, place: SourceSpan, table: str, ancestor: Node, apart: bool) -> Term:
    """The descendants of a row are consecutive, so their first and last say which they are."""
    shared = [name for name in column.related.ancestors(table) if name in column.lineage]
    if ancestor.value not in shared:
        rule = f"within names a table that both {table} and {column.table.name} are under by per"
        cure = f"Choose from {', '.join(shared)}" if shared else "There is none"
        raise ancestor.place.error(f"{rule}. {cure}")

    def end(word: str) -> Term:
        """Every reference to the table within this ancestor reads the same step."""
        name = ColumnId(ancestor.value, f"{word} row of {table}", "within")
        if name not in (terms := column.tables.columns[name.table].terms):
            target, above = (column.scope_in(each, "within") for each in (table, name.table))
            numbers = target.stored(target.scan(place, "row", RowNumber(place)))
            terms[name] = _lift(above, place, word, numbers, ColumnType(Kind.INT))
        return column.handed_down(place, name)

    own = table == column.table.name
    first = end("min")
    last = column.scan(place, "row", RowNumber(place)) if own else end("max")
    records = column.tables.records[table]
    if not apart:
        return column.step(place, "ref", Between(place, records, first, last, own))
    before = operate(place, "-", [first, Constant(place, 1)])
    count = operate(place, "-", [last, before])
    steps = DistinctWithin(place, records, count, f" under a row of {ancestor.value}")
    type = ColumnType(Kind.RECORD, records=records)
    return Computed(place, type, np.add, before, column.scan(place, "ref", steps))


def total(call: Call, column: Scope) -> Term:
    place, word, node = call.place, call.form.name, call.form.bind(call.node)["x"]
    below = [t for t in column.related.tables if column.table.name in column.related.ancestors(t)]
    if not (named := {split_name(name, below)[0] for name in names_in(node)} - {""}):
        raise node.place.error(
            f'{word} of one value is over the rows of a table with per = "{column.table.name}", '
            f"as in {word}(CHILD.COLUMN). {_way_to_total(column, node, below)}"
        )
    table = max(sorted(named), key=lambda name: len(column.related.ancestors(name)))
    scope = column.scope_in(table, word)
    if word == "count" and node.form == "name" and node.value == table:
        return _lift(column, place, "sum", column.tables.counts[table], ColumnType(Kind.INT))
    term = scope.term(node)
    ordered = word in ("min", "max") and term.kind in (Kind.DATE, Kind.TIMESTAMP)
    if not (word == "count" or term.kind in _NUMBERS or ordered):
        raise node.place.error(f"{word} is not defined for {term.noun}")
    values = ColumnRef(place, scope.stored(term), term.type, term.nullable)
    if word not in ("count", "mean"):
        return _lift(column, place, word, values.name, term.type)
    present = Computed(place, Kind.INT, np.logical_not, IsMissing(place, values))
    count = _lift(column, place, "sum", scope.stored(present), present.type)
    if word == "count":
        return count
    return ChildMean(place, _lift(column, place, "sum", values.name, term.type), count)


def _way_to_total(column: Scope, node: Node, below: Sequence[str]) -> str:
    own = column.table.name
    named = {split_name(name, column.related.tables)[0] for name in names_in(node)} - {""}
    if own in named and (parent := column.related.tables[own].per):
        return f"Make the total a column of {parent}, and read it as {parent}.COLUMN"
    if others := sorted(named - {*column.lineage}):
        cure = f'give {others[0]} per = "{own}", and its rows for each, as in rows = "poisson(3)"'
        return f"A ref({own}) does not make a child: {cure}"
    return f"Choose from {', '.join(below)}" if below else "It has none"


def _lift(column: Scope, place: SourceSpan, word: str, source: ColumnId, type: ColumnType) -> Term:
    """A descendant's column, reduced over children once for each generation."""
    term: Term = ColumnRef(place, source, type, False)
    while source.table != column.table.name:
        scope = column.scope_in(column.related.ancestors(source.table)[0], word)
        term = scope.scan(place, "children", OverChildren(place, word, source, term.type))
        source = scope.stored(term)
    return term
