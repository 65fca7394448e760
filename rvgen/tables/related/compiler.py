"""Building the columns of all the tables, each after the ones that it uses in any table."""

from collections.abc import Iterator
from contextlib import suppress

from rvgen.core.errors import UsageError
from rvgen.files.readers.options import ReadOptions
from rvgen.language.entries import Form
from rvgen.language.registry import find
from rvgen.language.syntax.parser import Node, parse
from rvgen.language.terms.base import ColumnId, ColumnRef, Term
from rvgen.tables.columns import in_column, label
from rvgen.tables.related.definition import Related
from rvgen.tables.related.links import ChildCounts
from rvgen.tables.related.references import TableRecords
from rvgen.tables.related.scope import NotBuiltError, Scope, Tables, as_key


class BuiltTables(Tables):
    def __init__(self, related: Related, options: ReadOptions | None) -> None:
        super().__init__(related, options)
        self._trees = {
            ColumnId(table, name): (tree, columns.texts[name].folder)
            for table, columns in self.columns.items()
            for name, tree in columns.trees.items()
        }
        for table, name in self.counts.items():
            text = related.tables[table]
            with in_column(name):
                self._trees[name] = parse(text.rows_each), text.folder
        for name in self._trees:
            self._build_with_needs(name)
        for table in self.columns:
            self._write_keys(table)

    def _build_with_needs(self, name: ColumnId) -> None:
        waiting = [name]
        while waiting:
            try:
                self._build(waiting[-1])
                waiting.pop()
            except NotBuiltError as error:
                (needed,) = error.args
                if needed in waiting:
                    cycle = " -> ".join(map(label, [*waiting[waiting.index(needed) :], needed]))
                    raise UsageError(f"columns use each other in a cycle: {cycle}") from None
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
                    raise UsageError(
                        f"{records.name} has no key of one column to write here. {cure}"
                    )

    def _is_read(self, name: ColumnId) -> bool:
        return any(
            name in term.inputs or name == getattr(columns.scans.get(step), "source", None)
            for columns in self.columns.values()
            for step, term in columns.terms.items()
        )


def _passed_on(node: Node) -> Iterator[Node]:
    """The node, and those inside it whose value it may take."""
    yield node
    if node.form == "call" and isinstance(form := find(node.value), Form):
        for child in node.children[form.passes]:
            yield from _passed_on(child)
