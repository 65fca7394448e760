"""The plans of related tables: all that is known of them before there is a seed."""

from collections.abc import Iterator
from functools import partial

from rvgen.core import UsageError
from rvgen.files.readers import ReadOptions
from rvgen.language import ColumnId, ColumnRef, DrawMode, Term
from rvgen.language.terms.records import RecordField
from rvgen.tables import Given, Plan, Position, Related, RowNumber, choose_early_stops
from rvgen.tables.lag_types import with_lag_types
from rvgen.tables.model import calibrated
from rvgen.tables.related.links import Link
from rvgen.tables.related.references import Between, RefPick, TableRecords
from rvgen.tables.related.scope import Tables


class Plans:
    """`of` has each table's plan, and `lookups` the columns that each step reads by reference."""

    def __init__(self, related: Related, way: DrawMode, options: ReadOptions | None = None) -> None:
        self.tables, self.of = with_lag_types(partial(Tables, related, options)), {}
        for table, text in related.tables.items():
            try:
                self.of[table] = _plan(Plan(text.definition, way, built=self.tables.columns[table]))
            except UsageError as error:
                raise UsageError(f"table {table}: {error}") from None
        self.terms = {name: term for plan in self.of.values() for name, term in plan.terms.items()}
        self.scans = {name: scan for plan in self.of.values() for name, scan in plan.scans.items()}
        self.lookups = {name: list(_looked_up(term)) for name, term in self.terms.items()}
        for name, scan in self.scans.items():
            if isinstance(scan, RefPick) and scan.weights_column:
                self.lookups[name].append(scan.weights_column)
        self.row_numbers = set(filter(self._is_row_number, self.terms))
        self._choose_early_stops()

    def _is_row_number(self, name: ColumnId) -> bool:
        while name not in self.scans and isinstance(term := self.terms.get(name), ColumnRef):
            name = term.name
        return isinstance(self.scans.get(name), RowNumber)

    def _choose_early_stops(self) -> None:
        """Numbers of children are always whole, since they set the sizes of their blocks."""
        scans = self.scans.values()
        # In these tables, a row that is not written may pick another such row.
        spare = {s.records.name for s in scans if isinstance(s, RefPick) and s.rule == "earlier"}
        spare |= {t.type.records.name for t in self.terms.values() if isinstance(t, Between)}
        links = {name: [n for n in read if n.table in spare] for name, read in self.lookups.items()}
        for name, scan in self.scans.items():
            if isinstance(scan, Link):
                links[name].append(scan.source)
        choose_early_stops(list(self.of.values()), links, self.tables.counts.values())


def _plan(plan: Plan) -> Plan:
    """The plan with its copulas tuned, which is done on trial rows of its table alone."""
    for copula in plan.copulas:
        for column in copula.terms if copula.goals else ():
            scans = map(plan.scans.get, plan.needs(ColumnId(plan.table, column)))
            if any(isinstance(scan, Link | RefPick | Position | Given) for scan in scans):
                raise UsageError(f"{column} cannot be correlated, since it uses another table")
    return calibrated(plan)


def _looked_up(term: Term) -> Iterator[ColumnId]:
    if isinstance(term, RecordField) and isinstance(term.records, TableRecords):
        yield ColumnId(term.records.name, term.field)
    for child in term.children:
        yield from _looked_up(child)
