"""Building the columns of related tables, and what names mean in a column of one."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from rvgen.core import Kind, UsageError
from rvgen.files.readers import ReadOptions
from rvgen.language import ColumnId, ColumnRef, Term
from rvgen.language.entries import Form, Needs
from rvgen.language.registry import find
from rvgen.language.syntax.parser import Node, SourceSpan, parse
from rvgen.language.terms.records import RecordField
from rvgen.tables.columns import THROUGH_LAG, BuiltColumns, ColumnBuilder, in_column, label
from rvgen.tables.definition import Related, clock, split_name
from rvgen.tables.lag_types import LagTypes
from rvgen.tables.related.links import ChildCounts, FromParent
from rvgen.tables.related.references import TableRecords


class NotBuiltError(Exception):
    """A column is needed that must be built first."""


class Tables:
    """The columns of all the tables, each built after the ones that it uses in any table.

    `counts` names, for each child table, the step of its parent that counts its rows.
    """

    def __init__(self, related: Related, options: ReadOptions | None, lag_types: LagTypes) -> None:
        self.related, self.options = related, options
        start = related.now or clock()
        self.columns: dict[str, BuiltColumns] = {}
        self.records: dict[str, TableRecords] = {}
        self.counts: dict[str, ColumnId] = {}
        self._trees: dict[ColumnId, tuple[Node, str]] = {}
        for table, text in related.tables.items():
            definition = text.definition._replace(now=start)
            self.columns[table] = built = BuiltColumns(definition, table, lag_types, restarts=True)
            self.records[table] = TableRecords(table, built.names, text.key, self.term)
            for column, tree in built.trees.items():
                self._trees[ColumnId(table, column)] = tree, built.texts[column].folder
            if text.per is not None:
                self.counts[table] = ColumnId(text.per, f"rows of {table}", "count")
        for table, name in self.counts.items():
            text = related.tables[table]
            with in_column(name):
                self._trees[name] = parse(text.rows_each), text.folder
        for name in self._trees:
            self._build_with_needs(name)
        for table in self.columns:
            self._write_keys(table)

    def term(self, name: ColumnId) -> Term:
        if name not in (terms := self.columns[name.table].terms):
            raise NotBuiltError(name)
        return terms[name]

    def need_rows(self, table: str) -> None:
        """Note that the column being built cannot be made until `table` has its rows."""
        if table in self.counts:
            self.term(self.counts[table])

    def _build_with_needs(self, name: ColumnId) -> None:
        waiting = [name]
        while waiting:
            try:
                self._build(waiting[-1])
                waiting.pop()
            except NotBuiltError as error:
                (needed,) = error.args
                if needed in waiting:
                    cycle = map(label, [*waiting[waiting.index(needed) :], needed])
                    problem = f"columns use each other in a cycle: {' -> '.join(cycle)}"
                    raise UsageError(f"{problem}. {THROUGH_LAG}") from None
                waiting.append(needed)

    def _build(self, name: ColumnId) -> None:
        columns, (tree, _) = self.columns[name.table], self._trees[name]
        if name in columns.terms:
            return
        self.need_rows(name.table)
        with in_column(name):
            term = None
            if not name.part:
                # Among plain values, as in coalesce(ref(t), 0), a reference is only its key.
                with suppress(UsageError):
                    term = self._attempt(name, list(_passed_on(tree)))
            term = term or self._attempt(name, [])
            if name.part:
                columns.scans[name] = ChildCounts(term)
            columns.terms[name] = term

    def _attempt(self, name: ColumnId, references: list[Node]) -> Term:
        """A column's term. If it cannot be built, none of its steps is left behind."""
        tree, folder = self._trees[name]
        sizes = [(columns, len(columns.terms)) for columns in self.columns.values()]
        try:
            return Scope(self, name, folder, references).term(tree)
        except (UsageError, NotBuiltError):
            for columns, size in sizes:
                while len(columns.terms) > size:
                    columns.scans.pop(columns.terms.popitem()[0], None)
            raise

    def _write_keys(self, table: str) -> None:
        """Give each reference the step that is written in its place, if its table has one key."""
        columns = self.columns[table]
        for column, text in columns.texts.items():
            name = ColumnId(table, column)
            term = columns.terms[name]
            if not isinstance(records := term.type.records, TableRecords):
                continue
            with in_column(name):
                key = as_key(ColumnRef(term.place, name, term.type, term.nullable))
                if key.type.records is None:
                    columns.written[column] = name._replace(part="key")
                    columns.terms[columns.written[column]] = key
                elif not (text.hidden or self._is_read(name)):
                    cure = 'Give it one, as in key = "id"'
                    if len(records.key) > 1:
                        fields = " and ".join(f"{column}.{field}" for field in records.key)
                        cure = f"Add a column for each of {fields}"
                    problem = f"{records.name} has no key of one column to write here"
                    raise UsageError(f"{problem}. {cure}")

    def _is_read(self, name: ColumnId) -> bool:
        return any(
            name in term.inputs or name == getattr(columns.scans.get(step), "source", None)
            for columns in self.columns.values()
            for step, term in columns.terms.items()
        )


def as_key(term: Term) -> Term:
    """A reference as the key of its row. Without a key of one column, it stays a reference."""
    seen = []
    while isinstance(records := term.type.records, TableRecords) and records not in seen:
        seen.append(records)
        if len(records.key) == 1:
            term = RecordField(term.place, term, records.key[0])
    return term


class Scope(ColumnBuilder):
    """Builds one column. A reference is its key, except at the nodes in `references`."""

    offers = Needs.RELATED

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
            term = self.handed_down(node.place, ColumnId(self.table.name, column))
            if not (fields and table) or term.kind is Kind.RECORD:
                return _fields(node.place, term, fields)
        if table and rest:
            column, fields = split_name(rest, names := self.tables.columns[table].names)
            if not column:
                raise node.place.unknown(f"column of {table}", rest, names)
            term = self.handed_down(node.place, ColumnId(table, column))
            return _fields(node.place, term, fields)
        if node.value in self.table.names:
            return self.handed_down(node.place, self.column)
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
        cure = f"Pick a row in a column of its own, as in r = ref({table}), and read it as r.COLUMN"
        return f"{table} is not a parent of {self.table.name}. {cure}"

    def handed_down(self, place: SourceSpan, name: ColumnId) -> Term:
        """A column of this table or an ancestor, handed down through the tables between."""
        term = self.tables.term(name)
        for table in reversed(self.lineage[: self.lineage.index(name.table)]):
            link = FromParent(place, name, term.type, term.nullable)
            name = ColumnId(table, f"{name.table}.{name.column}", "parent")
            self.tables.columns[table].terms.setdefault(name, link.term)
            self.tables.columns[table].scans.setdefault(name, link)
        return ColumnRef(place, name, term.type, term.nullable)

    def scope_in(self, table: str, word: str) -> "Scope":
        """The scope of a hidden column that this one needs in another table."""
        self.tables.need_rows(table)
        self.scans[word] += 1
        name = f"{word} {self.scans[word]} of {self.table.name}.{self.column.column}"
        return Scope(self.tables, ColumnId(table, name), self.folder)

    def stored(self, term: Term) -> ColumnId:
        """The column that holds a term's values."""
        return (term if isinstance(term, ColumnRef) else self.step(term.place, "value", term)).name


def _fields(place: SourceSpan, term: Term, path: str) -> Term:
    """The end of a chain such as product.maker.name."""
    while path:
        field, rest = path, ""
        if isinstance(records := term.type.records, TableRecords):
            field, rest = split_name(path, records.columns)
        term, path = RecordField(place, term, field or path), rest if field else ""
    return term


def _passed_on(node: Node) -> Iterator[Node]:
    """The node, and those inside it whose value it may take."""
    yield node
    if node.form == "call" and isinstance(form := find(node.value), Form):
        for child in node.children[form.passes]:
            yield from _passed_on(child)
