"""A table as a model. Each column draws from a sub-stream that is keyed by its name."""

from collections.abc import Iterator
from functools import partial
from hashlib import blake2b
from typing import TYPE_CHECKING

import numpy as np

from rvgen.core.blocks import INT64_MAX, Block, Column, Kind
from rvgen.core.errors import UsageError, unknown
from rvgen.core.model import Ahead, IndependentModel, Model, SerialModel
from rvgen.core.source import Source, Streams, Supply
from rvgen.core.theory import Theory
from rvgen.language.cells import Missing
from rvgen.language.expression import Expression, check_way, run_checked
from rvgen.language.terms import Frame, Reference, Term, Values, Way
from rvgen.readers.options import ReadOptions
from rvgen.tables.columns import ROW, Columns, in_column
from rvgen.tables.definition import Definition

if TYPE_CHECKING:
    from rvgen.tables.copula import Copula

# The same for every table, so that no column's values depend on what the other columns are.
BLOCK_ROWS = 32_768
MAX_COST = 10_000
Cells = dict[str, Values]


def column_key(name: str) -> tuple[int, ...]:
    digest = blake2b(name.encode(), digest_size=16).digest()
    return tuple(int.from_bytes(digest[i : i + 4], "little") for i in range(0, 16, 4))


def table_model(
    definition: Definition, supply: Supply, method: str = "auto", options: ReadOptions | None = None
) -> Model:
    table = Table(definition, Way(supply, method), options)
    return _RunningTable(table) if table.running else table


class Table(IndependentModel):
    block_rows = BLOCK_ROWS

    def __init__(self, definition: Definition, way: Way, options: ReadOptions | None) -> None:
        shown = {name: text for name, text in definition.columns.items() if not text.hidden}
        if not shown:
            raise UsageError("a table needs a column that is not hidden, such as x='normal(0, 1)'")
        built = Columns(definition.columns, options)
        self.way, self.terms, self.running = way, built.terms, built.running
        for name, term in self.terms.items():
            with in_column(name):
                check_way(term, way, MAX_COST)
        self.columns = tuple(
            _column(name, self.terms[name], text.decimals, definition.decimals)
            for name, text in shown.items()
        )
        self._originals = dict(self.terms)
        self.copulas = self._correlate(definition) if definition.correlations else []
        if not definition.correlations and (definition.copula or definition.df):
            raise UsageError("a copula needs correlations, such as --corr age,income=0.6")
        # What depends on a running sum must wait for the blocks before it.
        self.late: set[str] = set()
        for name, term in self.terms.items():
            if name in self.running or term.inputs & self.late:
                self.late.add(name)

    def _correlate(self, definition: Definition) -> "list[Copula]":
        from rvgen.tables.copula import Copula, degrees_of_freedom, groups

        for name in (name for names in definition.correlations for name in names):
            if name not in definition.columns:
                raise unknown("column in the correlations", name, definition.columns)
        df = degrees_of_freedom(definition.copula, definition.df)
        copulas = []
        for names in groups(definition.correlations, df):
            cores = {name: self._take_core(name) for name in names}
            copulas.append(Copula(cores, definition.correlations, df, self.way))
        return copulas

    def _take_core(self, name: str) -> Term:
        """Hand a column's values over to a copula; only its `missing`, if any, stays behind."""
        term = self.terms[name]
        core = term.children[0] if isinstance(term, Missing) else term
        filled: Term = Reference(term.place, f"{name}\0core", core)
        if isinstance(term, Missing):
            filled = Missing(term.place, filled, term.children[1].children[0])
        self.terms[name] = filled
        return core

    def _source(self, streams: Streams, index: int, name: str) -> Source:
        return streams.source(index, column_key(name))

    def begin(self, streams: Streams, index: int) -> Cells:
        """The columns of a block that need no earlier block."""
        first = index * BLOCK_ROWS + 1
        cells = {ROW: Values(np.arange(first, first + BLOCK_ROWS))} if self._numbered else {}
        if cells and first > INT64_MAX - BLOCK_ROWS:
            raise UsageError(f"row {first:,} is past what row() can count")
        source = partial(self._source, streams, index)
        for copula in self.copulas:
            own = {
                name: (source(f"{name}\0normal"), source(f"{name}\0core")) for name in copula.terms
            }
            drawn = copula.draw(own, source("\0".join(copula.terms) + "\0t"), BLOCK_ROWS)
            cells |= {f"{name}\0core": Values(values) for name, values in drawn.items()}
        for name in self.terms:
            if name not in self.late:
                cells[name] = self.evaluate(name, cells, streams, index)
        return cells

    @property
    def _numbered(self) -> bool:
        return any(ROW in term.inputs for term in self.terms.values())

    def evaluate(self, name: str, cells: Cells, streams: Streams, index: int) -> Values:
        frame = Frame(self._source(streams, index, name), BLOCK_ROWS, self.way, cells)
        with in_column(name):
            return run_checked(self.terms[name], frame)

    def assemble(self, cells: Cells) -> Block:
        shown = [cells[column.name] for column in self.columns]
        missing = {i: each.missing for i, each in enumerate(shown) if each.missing is not None}
        return Block([each.data for each in shown], missing)

    def block(self, index: int, streams: Streams) -> Block:
        return self.assemble(self.begin(streams, index))

    def facts(self) -> dict[str, str]:
        facts = {"method": self.way.method}
        for copula in self.copulas:
            kind = "Gaussian copula" if copula.df is None else f"t copula, df {copula.df:g}"
            ranked = [name for name in copula.terms if name not in copula.inverses]
            note = f"; by rank order for {', '.join(ranked)}" if ranked else ""
            facts[f"correlated {', '.join(copula.terms)}"] = kind + note
        return facts

    def theory(self) -> list[Theory]:
        theories = []
        for column in self.columns:
            term = self._originals[column.name]
            if isinstance(term, Missing) and not term.children[1].inputs:
                term = term.children[0]
            plain = column.kind not in (Kind.DATE, Kind.TIMESTAMP, Kind.TEXT)
            known = plain and term.random and not (term.inputs or term.nullable)
            theories.append(Expression(term).theory() if known else Theory())
        return theories


def _column(name: str, term: Term, decimals: int | None, default: int | None) -> Column:
    if decimals is not None and term.kind is not Kind.FLOAT:
        raise UsageError(f"column {name}: decimals are for floats, and this is a {term.kind.value}")
    if term.kind is Kind.TIMESTAMP:
        decimals = 0 if term.whole_seconds else None
    elif term.kind is Kind.FLOAT and decimals is None:
        decimals = default
    return Column(name, term.kind, term.labels, decimals, term.nullable)


class _RunningTable(SerialModel):
    """A table with `cumsum`, which carries its totals from block to block."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.columns = table.columns

    def run(self, streams: Streams, ahead: Ahead) -> Iterator[Block]:
        table = self.table
        totals: dict[str, float] = dict.fromkeys(table.running, 0)
        for index, cells in enumerate(ahead(partial(table.begin, streams))):
            for name in filter(table.late.__contains__, table.terms):
                cells[name] = table.evaluate(name, cells, streams, index)
                if name in totals:
                    with in_column(name):
                        cells[name] = _accumulated(cells[name], totals[name])
                    totals[name] = cells[name].data[-1].item()
            yield table.assemble(cells)

    def facts(self) -> dict[str, str]:
        return self.table.facts()

    def theory(self) -> list[Theory]:
        return self.table.theory()


def _accumulated(values: Values, total: float) -> Values:
    """The running sum from `total`. A missing cell adds nothing, and stays missing."""
    steps = values.data if values.missing is None else np.where(values.missing, 0, values.data)
    sums = np.cumsum(steps) + total
    rough = np.cumsum(steps, dtype=float) + total if sums.dtype.kind == "i" else sums
    if not np.isfinite(rough[-1]) or np.abs(rough - sums).max() > 2.0**62:
        raise UsageError(f"cumsum has grown past what {sums.dtype} holds")
    return Values(sums, values.missing)
