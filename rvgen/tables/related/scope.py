"""What names and calls mean in a column of related tables."""

from collections.abc import Sequence

import numpy as np

from rvgen.core.blocks import ColumnType, Kind
from rvgen.core.errors import unknown
from rvgen.language.compiler import names_in
from rvgen.language.entries import Form
from rvgen.language.syntax.parser import Node, SourceSpan
from rvgen.language.terms.base import ColumnId, Computed, Constant, Reference, Term
from rvgen.language.terms.missing import IsMissing
from rvgen.language.terms.records import Field
from rvgen.tables.columns import ColumnBuilder
from rvgen.tables.related.definition import split_name
from rvgen.tables.related.links import CarriedLag, FromParent, Mean, OverChildren, Position
from rvgen.tables.related.references import Between, Pick, Rule, TableRecords
from rvgen.tables.related.tables import Tables

_REF = Form("ref(table, [weights], [distinct], [within])", "", "", "")
_NUMBERS = (Kind.FLOAT, Kind.INT, Kind.BOOL, Kind.DECIMAL)


def as_key(term: Term) -> Term:
    """A reference as the key of its row. Without a key of one column, it stays a reference."""
    seen = []
    while isinstance(records := term.type.records, TableRecords) and records not in seen:
        seen.append(records)
        if len(records.key) == 1:
            term = Field(term.place, term, records.key[0])
    return term


class Scope(ColumnBuilder):
    """Builds one column. A reference is its key, except at the nodes in `references`."""

    def __init__(
        self, tables: Tables, name: ColumnId, folder: str, references: Sequence[Node] = ()
    ) -> None:
        super().__init__(tables.columns[name.table], name.column, folder, tables.options)
        self.tables, self.related, self.references = tables, tables.related, references
        self.lineage = [name.table, *self.related.ancestors(name.table)]

    def term(self, node: Node) -> Term:
        term = super().term(node)
        return term if node in self.references else as_key(term)

    def name(self, node: Node) -> Term:
        others = [name for name in self.table.names if name != self.column.column]
        column, fields = split_name(node.value, others)
        table, rest = split_name(node.value, self.lineage)
        if column:
            term = self._column(node.place, ColumnId(self.table.name, column))
            if not (fields and table) or term.kind is Kind.RECORD:
                return _fields(node.place, term, fields)
        if table and rest:
            column, fields = split_name(rest, names := self.tables.columns[table].names)
            if not column:
                raise node.place.error(str(unknown(f"column of {table}", rest, names)))
            return _fields(node.place, self._column(node.place, ColumnId(table, column)), fields)
        if node.value in self.table.names:
            return self._column(node.place, self.column)
        if table := split_name(node.value, self.related.tables)[0]:
            raise node.place.error(self._way_to(table, node.value))
        return super().name(node)

    def known_names(self) -> list[str]:
        above = (f"{t}.{name}" for t in self.lineage[1:] for name in self.tables.columns[t].names)
        return [*self.table.names, *above]

    def _way_to(self, table: str, word: str) -> str:
        if table in self.lineage:
            return f"{table} is a table; name a column of it, as in {table}.id"
        if self.table.name in self.related.ancestors(table):
            return f"a row has many rows of {table}; use count, sum, mean, min or max of {word}"
        return (
            f"{table} is not a parent of {self.table.name}. Pick a row in a column of its own, as "
            f"in r = ref({table}), and read it as r.COLUMN"
        )

    def _column(self, place: SourceSpan, name: ColumnId) -> Term:
        """A column of this table or an ancestor, handed down through the tables between."""
        term = self.tables.term(name)
        for table in reversed(self.lineage[: self.lineage.index(name.table)]):
            link = FromParent(place, name, term.type, term.nullable)
            name = ColumnId(table, f"{name.table}.{name.column}", "parent")
            self.tables.columns[table].terms.setdefault(name, link.term)
            self.tables.columns[table].scans.setdefault(name, link)
        return Reference(place, name, term.type, term.nullable)

    def _scope_in(self, table: str, word: str) -> "Scope":
        """The scope of a hidden column that this one needs in another table."""
        self.tables.need_rows(table)
        self.scans[word] += 1
        name = f"{word} {self.scans[word]} of {self.table.name}.{self.column.column}"
        return Scope(self.tables, ColumnId(table, name), self.folder)

    def _stored(self, term: Term) -> ColumnId:
        """The column that holds a term's values."""
        return (term if isinstance(term, Reference) else self.step(term.place, "value", term)).name

    def call(self, node: Node) -> Term:
        word, alone = (
            node.value.lower(),
            node.args[0] if len(node.children) == len(node.args) == 1 else None,
        )
        if word == "position" and not node.children:
            if not self.lineage[1:]:
                raise node.place.error("position() is for a table with per; here, use row()")
            first = Position(Constant(node.place, 0), ColumnType(Kind.INT))
            return self.scan(node.place, "position", first)
        if self._picks_row(node):
            return self._ref(node, unique=False)
        if word == "unique" and alone and self._picks_row(alone):
            return self._ref(alone, unique=True)
        if word in ("count", "sum", "mean", "min", "max") and alone:
            return self._aggregate(node.place, word, alone)
        return super().call(node)

    def earlier_value(self, place: SourceSpan, term: Term, rows: int) -> Term:
        return self.scan(place, "lag", CarriedLag(self.step(place, "lagged", term), rows))

    def _picks_row(self, node: Node) -> bool:
        """Whether this is ref(table). The name of a file is in quotes."""
        if not (node.form == "call" and node.value.lower() == "ref" and node.children):
            return False
        first = node.children[0]
        return first.form == "name" or (first.form == "text" and first.value in self.related.tables)

    def _ref(self, node: Node, unique: bool) -> Term:
        given = _REF.bind(node)
        if (table := given["table"].value) not in self.related.tables:
            raise given["table"].place.error(str(unknown("table", table, self.related.tables)))
        self.tables.need_rows(table)
        if "within" in given:
            if unique or len(given) > 2:
                raise node.place.error("within cannot go with weights, distinct or unique")
            return self._ref_within(node.place, table, given["within"])
        rule: Rule = "unique" if unique else "any"
        if "distinct" in given:
            switch = self.term(given["distinct"])
            if not (isinstance(switch, Constant) and switch.kind is Kind.BOOL):
                raise switch.place.error("distinct must be true or false")
            if switch.value and not unique:
                rule = "distinct" if self.lineage[1:] else "unique"
        if table == self.table.name:
            if rule != "any":
                raise node.place.error(
                    "in its own table, ref picks any earlier row, so it cannot be unique or "
                    "distinct; for a chain of rows, use lag"
                )
            rule = "earlier"
        weights = None
        if source := given.get("weights"):
            scope = self._scope_in(table, "weights")
            term = scope.term(source._replace(form="name") if source.form == "text" else source)
            if term.kind not in _NUMBERS:
                raise source.place.error(f"weights must be numbers, and this is {term.noun}")
            weights = scope._stored(term)
        pick = Pick(node.place, self.tables.records[table], rule, weights)
        return self.scan(node.place, "unique" if rule == "unique" else "ref", pick)

    def _ref_within(self, place: SourceSpan, table: str, ancestor: Node) -> Term:
        """The descendants of a row are consecutive, so their first and last say which they are."""
        shared = [name for name in self.related.ancestors(table) if name in self.lineage]
        if ancestor.value not in shared:
            raise ancestor.place.error(
                f"within names a table that both {table} and {self.table.name} are under by per. "
                + (f"Choose from {', '.join(shared)}" if shared else "There is none")
            )
        target = self._scope_in(table, "within")
        numbers = target._stored(target.row_number(place))

        def end(word: str) -> Term:
            above = self._scope_in(ancestor.value, "within")
            term = above._lifted(place, word, numbers, ColumnType(Kind.INT))
            return self._column(place, above.step(place, "end", term).name)

        own = table == self.table.name
        first, last = end("min"), self.row_number(place) if own else end("max")
        return self.step(place, "ref", Between(place, self.tables.records[table], first, last, own))

    def _aggregate(self, place: SourceSpan, word: str, node: Node) -> Term:
        below = [t for t in self.related.tables if self.table.name in self.related.ancestors(t)]
        named = {split_name(name, below)[0] for name in names_in(node)} - {""}
        if not named:
            raise node.place.error(
                f'{word} of one value is over the rows of a table with per = "{self.table.name}", '
                f"as in {word}(CHILD.COLUMN). {self._way_to_total(node, below)}"
            )
        table = max(sorted(named), key=lambda name: len(self.related.ancestors(name)))
        scope = self._scope_in(table, word)
        if word == "count" and node.form == "name" and node.value == table:
            counts = self.tables.counts[table]
            return self._lifted(place, "sum", counts, ColumnType(Kind.INT))
        term = scope.term(node)
        ordered = word in ("min", "max") and term.kind in (Kind.DATE, Kind.TIMESTAMP)
        if not (word == "count" or term.kind in _NUMBERS or ordered):
            raise node.place.error(f"{word} is not defined for {term.noun}")
        values = Reference(place, scope._stored(term), term.type, term.nullable)
        if word not in ("count", "mean"):
            return self._lifted(place, word, values.name, term.type)
        present = Computed(place, Kind.INT, np.logical_not, IsMissing(place, values))
        count = self._lifted(place, "sum", scope._stored(present), present.type)
        if word == "count":
            return count
        return Mean(place, self._lifted(place, "sum", values.name, term.type), count)

    def _way_to_total(self, node: Node, below: Sequence[str]) -> str:
        own = self.table.name
        named = {split_name(name, self.related.tables)[0] for name in names_in(node)} - {""}
        if own in named and (parent := self.related.tables[own].per):
            return f"Make the total a column of {parent}, and read it as {parent}.COLUMN"
        if others := sorted(named - {*self.lineage}):
            return (
                f'A ref({own}) does not make a child: give {others[0]} per = "{own}", and its rows '
                f'for each, as in rows = "poisson(3)"'
            )
        return f"Choose from {', '.join(below)}" if below else "It has none"

    def _lifted(self, place: SourceSpan, word: str, source: ColumnId, type: ColumnType) -> Term:
        """A descendant's column, reduced over children once for each generation."""
        term: Term = Reference(place, source, type, False)
        while source.table != self.table.name:
            scope = self._scope_in(self.related.ancestors(source.table)[0], word)
            term = scope.scan(place, "children", OverChildren(place, word, source, term.type))
            source = scope._stored(term)
        return term


def _fields(place: SourceSpan, term: Term, path: str) -> Term:
    """The end of a chain such as product.maker.name."""
    while path:
        field, rest = path, ""
        if isinstance(records := term.type.records, TableRecords):
            field, rest = split_name(path, records.columns)
        term, path = Field(place, term, field or path), rest if field else ""
    return term
