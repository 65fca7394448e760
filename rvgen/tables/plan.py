"""A table's plan: its columns, the order in which they are made, and what each one needs."""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING

from rvgen.core import Column, Kind, UsageError, unknown
from rvgen.core.digest import digest_of
from rvgen.files.readers import ReadOptions
from rvgen.language import ColumnId, ColumnRef, Draw, DrawMode, Node, Term
from rvgen.language.expression import check_way
from rvgen.language.first_rows import is_slow, keeps_first_rows
from rvgen.language.terms.missing import Missing
from rvgen.tables import WHERE, BuiltColumns, ColumnText, Definition, Given, in_column
from rvgen.tables.lag_types import with_lag_types
from rvgen.variates.laws.families.uniform import Uniform

if TYPE_CHECKING:
    from rvgen.tables.copula import Copula

MAX_COST = 10_000


def stream_key(name: ColumnId) -> tuple[int, ...]:
    """The sub-stream that a column draws from. Seeded values rest on these bytes."""
    return table_key(name.table) + _hashed(_stream_name(name))


def table_key(table: str) -> tuple[int, ...]:
    return _hashed(table) if table else ()


def _stream_name(name: ColumnId) -> str:
    return f"{name.column}\0{name.part}" if name.part else name.column


@lru_cache(maxsize=1 << 14)
def _hashed(text: str) -> tuple[int, ...]:
    digest = digest_of(text.encode(), 16)
    return tuple(int.from_bytes(digest[i : i + 4], "little") for i in range(0, 16, 4))


class Plan:
    """All that is known of a table before any row is drawn. `Evaluator` makes its blocks.

    `terms` lists every column and hidden step after those it reads; one that is in `scans` is that
    scan of its term. The steps in `correlated` are drawn by a copula, and read nothing. `columns`
    are the ones that are written. A copula with `goals` cannot draw until `calibrate` has tuned it.
    """

    def __init__(
        self,
        definition: Definition,
        way: DrawMode,
        options: ReadOptions | None = None,
        joint: bool = False,
        built: BuiltColumns | None = None,
    ) -> None:
        shown = {name: text for name, text in definition.columns.items() if not text.hidden}
        if not shown:
            raise UsageError("a table needs a column that is not hidden, such as x='normal(0, 1)'")
        if built is None:
            built = with_lag_types(lambda types: BuiltColumns(definition, "", types).build(options))
        self.now, self.unsaid_by, table = built.now, built.unsaid_by, built.name
        self.table, self.way, self.terms, self.scans = table, way, built.terms, built.scans
        for name, term in self.terms.items():
            with in_column(name):
                check_way(term, way, MAX_COST)
        cycles = []
        if built.lag_sources:
            from rvgen.tables.cycles import close_cycles

            cycles = close_cycles(built)
        steps = {name: built.written.get(name, ColumnId(table, name)) for name in shown}
        records = [name for name in shown if self.terms[steps[name]].kind is Kind.RECORD]
        if not (shown := {name: text for name, text in shown.items() if name not in records}):
            field = next(iter(self.terms[ColumnId(table, records[0])].type.records.columns))
            cure = f"add a column for a field, such as {field}='{records[0]}.{field}'"
            raise UsageError(f"{records[0]} is a record, which is not written: {cure}")
        self.written = {name: steps[name] for name in shown}
        # Each written column's term, as it was before any copula took its draws over.
        written = self.written.values()
        self.marginals = [built.reference(x) if x in self.scans else self.terms[x] for x in written]
        if WHERE in shown and (condition := self.marginals[-1]).kind is not Kind.BOOL:
            raise condition.place.error(f"{WHERE} must be true or false, not {condition.noun}")
        self.columns = tuple(
            _column(name, term, text, definition.decimals, built.trees[name])
            for (name, text), term in zip(shown.items(), self.marginals, strict=True)
        )
        self.copulas = self._correlate(definition)
        self.correlated = {ColumnId(table, x, "core"): c for c in self.copulas for x in c.terms}
        given = {name for name, scan in self.scans.items() if isinstance(scan, Given)}
        arriving = [] if table else given
        if definition.paths or cycles or arriving:
            late = self.scans if definition.paths else [*cycles, *arriving]
            self._draw_ahead(late, always=bool(definition.paths))
        # These depend on the input; these on the row's position, and of them, `serial` on earlier
        # blocks too.
        self.fed = self._dependents(given)
        for step in self.correlated:
            if step._replace(part="") in self.fed:
                raise UsageError(f"{step.column} cannot be correlated, since it uses the input")
        self.positional = self._dependents(self.scans.keys() - given)
        # A sequential engine gives nothing twice, so there a key or earlier rows are carried too.
        carried = [name for name, scan in self.scans.items() if scan.carries]
        if way.supply.sequential:
            carried += [name for name, scan in self.scans.items() if scan.keyed or scan.reach]
        self.serial = self._dependents([*carried, *arriving])
        # A sequential engine hands out its uniforms in this order, so it must not change.
        self.order = [*self.correlated, *sorted(self.terms, key=self.serial.__contains__)]
        # The columns that may stop at a run's last row, which `choose_early_stops` fills in.
        self.stop_early: set[ColumnId] = set()
        self.dimensions = self.joint_dimensions() if joint else {}

    def _draw_ahead(self, sources: Iterable[ColumnId], always: bool) -> None:
        """Let what follows from these columns have the same values for any number of rows."""
        from rvgen.tables.noise import draw_ahead

        late, terms = self._dependents(sources), dict(self.terms)
        placed = self._dependents(n for n, x in self.scans.items() if not isinstance(x, Given))
        self.terms.clear()
        for name, term in terms.items():
            with in_column(name):
                draws = name in late and term.random
                if draws and (always or not keeps_first_rows(term, self.way, name not in placed)):
                    self.terms |= draw_ahead(name, term, late)
                else:
                    self.terms[name] = term

    @property
    def is_random(self) -> bool:
        keyed = any(scan.keyed for scan in self.scans.values())
        return keyed or bool(self.copulas) or any(term.random for term in self.terms.values())

    def whole_columns(self) -> Iterator[ColumnId]:
        """The columns whose values rest on the later rows of their block."""
        for name, term in self.terms.items():
            # An error in a later row shortens the block of a column that depends on the position.
            if not keeps_first_rows(term, self.way, size_known=name not in self.positional):
                yield name
            elif is_slow(term) and any(self.scans[n].keyed for n in term.inputs if n in self.scans):
                # `unique` of a long pattern draws for as many rows as these inputs have.
                yield from term.inputs & self.positional

    def needs(self, name: ColumnId) -> list[ColumnId]:
        """The column and all that it is computed from, in order."""
        needed = {name}
        for each in reversed(self.terms):
            if each in needed:
                needed |= self.terms[each].inputs
        return [each for each in self.order if each in needed]

    def _dependents(self, sources: Iterable[ColumnId]) -> set[ColumnId]:
        """The sources, and every column that is computed from one."""
        found = set(sources)
        for name, term in self.terms.items():
            if term.inputs & found:
                found.add(name)
        return found

    def _correlate(self, definition: Definition) -> "list[Copula]":
        if not (pairs := definition.correlations):
            if definition.copula or definition.df or definition.nearest:
                what = "a copula" if definition.copula or definition.df else "--nearest"
                raise UsageError(f"{what} needs correlations, such as --corr age,income=0.6")
            return []
        from rvgen.tables.copula import Copula, degrees_of_freedom, groups

        for name in (name for names in pairs for name in names):
            if name not in definition.columns:
                raise unknown("column in the correlations", name, definition.columns)
        df = degrees_of_freedom(definition.copula, definition.df)
        copulas = []
        steered = {n for pair in pairs for n in pair if self._core(ColumnId(self.table, n)).inputs}
        for names in groups(pairs, df, steered):
            cores = {name: self._take_core(ColumnId(self.table, name)) for name in names}
            copulas.append(Copula(cores, definition, self.way, tuned=not steered.isdisjoint(names)))
        return copulas

    def _core(self, name: ColumnId) -> Term:
        term = self.terms[name]
        return term.children[0] if isinstance(term, Missing) else term

    def _take_core(self, name: ColumnId) -> Term:
        """Hand a column's values over to a copula; only its `missing`, if any, stays behind.

        A column that uses others stays whole, and the copula gives it a uniform to steer its draws.
        """
        from rvgen.tables.copula import Steered

        term, core, step = self.terms[name], self._core(name), name._replace(part="core")
        filled: Term = ColumnRef(term.place, step, core.type, core.nullable)
        if core.inputs and core.kind not in (Kind.TEXT, Kind.JSON, Kind.RECORD):
            if not core.random:
                problem = f"{name.column} cannot be correlated: it has no draw of its own"
                cure = "Correlate a column that it is computed from, or add some noise to it"
                raise UsageError(f"{problem}. {cure}")
            level = Draw(term.place, Uniform())
            core, filled = level, Steered(core, ColumnRef(term.place, step, level.type, False))
        if isinstance(term, Missing):
            filled = type(term)(term.place, filled, term.children[1].children[0])
        self.terms[name] = filled
        return core

    def copula_streams(self, column: str) -> tuple[ColumnId, ColumnId]:
        """The sub-streams of a correlated column's normal score, and of any draws of its own."""
        return ColumnId(self.table, column, "normal"), ColumnId(self.table, column, "core")

    def shared_stream(self, copula: "Copula") -> ColumnId:
        """The sub-stream of the chi-squared draw that the columns of a t copula share."""
        first, *others = copula.terms
        return ColumnId(self.table, first, "\0".join([*others, "t"]))

    def joint_dimensions(self) -> dict[ColumnId, slice]:
        """The dimensions that each sub-stream has in one design over all the columns."""
        widths = {name: term.width(self.way) for name, term in self.terms.items()}
        for copula in self.copulas:
            widths[self.shared_stream(copula)] = copula.chisq.width if copula.chisq else 0
            for column in copula.terms:
                widths.update(zip(self.copula_streams(column), copula.widths(column), strict=True))
        dimensions, start = {}, 0
        for name in sorted(widths, key=_stream_name):
            if width := widths[name]:
                dimensions[name] = slice(start, start := start + width)
        return dimensions


def choose_early_stops(
    plans: list[Plan], links: Mapping[ColumnId, list[ColumnId]], whole: Iterable[ColumnId] = ()
) -> None:
    """Let every column stop early, unless it or one that reads it must fill its block.

    `links` has what each reads besides its inputs. Trial rows are whole, so tune copulas first.
    """
    terms = (item for plan in plans for item in plan.terms.items())
    reads = {name: [*term.inputs, *links.get(name, ())] for name, term in terms}
    pending = [*whole, *(name for plan in plans for name in plan.whole_columns())]
    while pending:
        pending += reads.pop(pending.pop(), ())
    for plan in plans:
        plan.stop_early = plan.terms.keys() & reads.keys()


def _column(name: str, term: Term, text: ColumnText, default: int | None, tree: Node) -> Column:
    floats, decimals = term.kind in (Kind.FLOAT, Kind.JSON), text.decimals
    if decimals is not None and not floats:
        raise UsageError(f"column {name}: decimals are for floats, and this is {term.noun}")
    if floats and decimals is None:
        decimals = default
    while tree.form == "call" and tree.value in ("unique", "missing", "optional") and tree.args:
        tree = tree.args[0]
    column = Column(name, term.type, decimals=decimals, nullable=term.nullable, path=text.path)
    column.verbatim = (tree.form, tree.value) == ("call", "pattern")
    return column
