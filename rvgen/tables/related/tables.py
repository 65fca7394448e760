"""The terms of all the tables, while they are built and afterwards."""

from rvgen.files.readers.options import ReadOptions
from rvgen.language.terms.base import ColumnId, Term
from rvgen.tables.columns import Columns
from rvgen.tables.definition import clock
from rvgen.tables.related.definition import Related
from rvgen.tables.related.references import TableRecords


class NotBuiltError(Exception):
    """A column is needed that must be built first."""


class Tables:
    """`counts` names, for each child table, the step of its parent that counts its rows."""

    def __init__(self, related: Related, options: ReadOptions | None) -> None:
        self.related, self.options = related, options
        start = related.now or clock()
        self.columns = {
            name: Columns(text.definition.columns, name, start)
            for name, text in related.tables.items()
        }
        self.records = {
            name: TableRecords(name, self.columns[name].names, text.key, self.term)
            for name, text in related.tables.items()
        }
        self.counts = {
            name: ColumnId(text.per, f"rows of {name}", "count")
            for name, text in related.tables.items()
            if text.per is not None
        }

    def term(self, name: ColumnId) -> Term:
        if name not in (terms := self.columns[name.table].terms):
            raise NotBuiltError(name)
        return terms[name]

    def need_rows(self, table: str) -> None:
        """Note that the column being built cannot be made until `table` has its rows."""
        if table in self.counts:
            self.term(self.counts[table])
