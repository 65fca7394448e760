"""Cycles: columns that depend, through a lag, on their own earlier values.

Each cycle gets one step that runs it, and its lags read that step. Its columns then follow from
the lags like any others, with the usual checks, so that the plan is again free of cycles.
"""

from collections.abc import Iterable, Mapping
from functools import cache
from graphlib import TopologicalSorter
from os import getpid
from threading import RLock
from typing import Any

import numpy as np

from rvgen.core import Array, ColumnType, Kind, UsageError
from rvgen.language import ColumnId, ColumnRef, Constant, Frame, Strict, Term, Values, operate
from rvgen.language.terms.choices import Branching
from rvgen.language.terms.keyed import Keyed
from rvgen.language.terms.missing import Coalesce, Missing
from rvgen.tables.columns import BuiltColumns, in_column, reached
from rvgen.tables.noise import draw_ahead
from rvgen.tables.scans import BlockRows, CarriedLag, RunningSum, TableScan, joined
from rvgen.tables.step_function import StepFunction, Terms, as_plain, from_plain


def close_cycles(table: BuiltColumns) -> list[ColumnId]:
    """Gives the steps that run the cycles."""
    recurrences = []
    for source in table.lag_sources:
        reads = {name: term.inputs for name, term in table.terms.items()}
        readers: dict[ColumnId, list[ColumnId]] = {}
        for name, inputs in reads.items():
            for each in inputs:
                readers.setdefault(each, []).append(name)
        if cycle := reached(source, reads) & reached(source, readers):
            recurrences.append(_close(table, source._replace(part=f"{source.part} cycle"), cycle))
    _reorder(table.terms)
    return recurrences


def _reorder(terms: dict[ColumnId, Term]) -> None:
    graph = {name: sorted(term.inputs & terms.keys()) for name, term in terms.items()}
    for name in TopologicalSorter(graph).static_order():
        terms[name] = terms.pop(name)


def _close(table: BuiltColumns, step: ColumnId, cycle: set[ColumnId]) -> ColumnId:
    terms, scans = table.terms, table.scans
    for name in sorted(cycle & scans.keys()):
        if isinstance(scans[name], RunningSum):
            cycle.add(_sum_as_lag(table, name))
        elif not scans[name].reach:
            with in_column(name):
                raise terms[name].place.error("this needs all its rows, so no cycle can hold it")
    lags = {x: (min(terms[x].inputs), scans[x].reach) for x in sorted(cycle & scans.keys())}
    for name in sorted(cycle - lags.keys()):
        with in_column(name):
            terms |= draw_ahead(name, terms[name], cycle)
    inside = {name: terms[name] for name in sorted(cycle - lags.keys())}
    _reorder(inside)
    _refuse_empty(inside, {name: source for name, (source, _) in lags.items()})
    outside = sorted(frozenset().union(*(term.inputs for term in inside.values())) - cycle)
    scans[step] = run = Recurrence(lags, inside, list(map(table.reference, outside)))
    terms[step] = run.term
    for field, name in enumerate(lags):
        scans[name] = CycleLag(table.reference(step), field, scans[name])
        terms[name] = scans[name].term
    return step


def _sum_as_lag(table: BuiltColumns, name: ColumnId) -> ColumnId:
    """Make a running sum the sum of its own lag and its term. Gives that lag."""
    term, total = table.terms[name], table.reference(name)
    lag = name._replace(part=f"{name.part} lag")
    if term.nullable:
        with in_column(name):
            raise term.place.error("in a cycle, cumsum needs a value in each row: use coalesce")
    table.terms[lag], table.scans[lag] = total, CarriedLag(total, 1)
    del table.scans[name]
    before = Coalesce(term.place, table.reference(lag), Constant(term.place, 0))
    table.terms[name] = operate(term.place, "+", [before, term])
    return lag


def _refuse_empty(terms: Mapping[ColumnId, Term], sources: Mapping[ColumnId, ColumnId]) -> None:
    """Suppose every lag is always empty, and give that up for each whose source need not be."""
    lags, before = set(sources), None
    while lags != before:
        empty = set(before := lags)
        for name, term in terms.items():
            if _is_empty(term, empty):
                empty.add(name)
        lags = {lag for lag in lags if sources[lag] in empty}
    for lag in sorted(lags):
        source = terms[sources[lag]].place
        with in_column(lag):
            raise source.error(
                "the first row has no row before it, so this cycle would be empty in every row. "
                f"Give it a first value, as in lag({source.text}, start=0)"
            )


def _is_empty(term: Term, empty: set[ColumnId]) -> bool:
    if isinstance(term, ColumnRef) or not term.nullable:
        return bool(term.inputs & empty) and term.nullable
    children = [_is_empty(child, empty) for child in term.children]
    if isinstance(term, Branching):
        return children[0] or all(children[1:])
    if isinstance(term, Keyed):
        return _is_empty(term.term, empty)
    return any(children) if isinstance(term, Strict | Missing) else all(children)


# A step of the evaluator, for however many chains, takes as long as so many plain ones.
PLAIN_STEPS = 50
# Two threads that both take many short steps would do little but hand each other the GIL.
_stepping = cache(lambda process: RLock())  # a fork must not inherit one that is held
Parts = list[tuple[Array | slice, Values]]
Inputs = Mapping[ColumnId, Values]


def _packed(columns: Iterable[Values]) -> Values:
    """Several columns as one of records. The field `3` has a mask, if any, in the field `3?`."""
    fields: dict[str, Array] = {}
    for i, (data, missing) in enumerate(columns):
        fields |= {f"{i}": data} if missing is None else {f"{i}": data, f"{i}?": missing}
    dtype = [(name, data.dtype) for name, data in fields.items()]
    if len(fields) == 1 and fields["0"].dtype.kind not in "OV":
        return Values(fields["0"].view(dtype))
    return Values(np.rec.fromarrays(list(fields.values()), dtype).view(np.ndarray))


def _field(packed: Values, i: int) -> Values:
    has_mask = f"{i}?" in (packed.data.dtype.names or ())
    return Values(packed.data[f"{i}"], packed.data[f"{i}?"] if has_mask else None)


def _turned(values: Values, rows: int) -> Values:
    """Those of a matrix with so many rows, a column after another."""
    return Values._make(x if x is None else x.reshape(rows, -1).T.ravel() for x in values)


class _Inputs(Term):
    """What a cycle reads from outside."""

    slow = True

    def evaluate(self, frame: Frame) -> Values:
        return _packed(child.evaluate(frame) for child in self.children)


class CycleLag(CarriedLag):
    """The lag of one of a recurrence's sources."""

    def __init__(self, recurrence: ColumnRef, field: int, lag: TableScan) -> None:
        super().__init__(recurrence, lag.reach)
        self.type, self.field = lag.type, field

    def apply(self, values: Values, rows: BlockRows, state: Any) -> tuple[Values, Any]:
        return super().apply(_field(values, self.field), rows, state)


class _Gathered(dict[ColumnId, Values]):
    """The columns of some rows, each picked out when it is first read."""

    def __init__(self, whole: Inputs, rows: Array | slice) -> None:
        self.whole, self.rows = whole, rows

    def __missing__(self, name: ColumnId) -> Values:
        return self.setdefault(name, self.whole[name].at(self.rows))


class Recurrence(TableScan):
    """Gives the source of each lag in a cycle, whose `terms` draw nothing and are in order.

    `lags` has each lag's source and reach. The state is the last values of each source.
    Long chains run one at a time, and many short ones side by side.
    """

    carries = True

    def __init__(
        self, lags: Mapping[ColumnId, tuple[ColumnId, int]], terms: Terms, inputs: list[ColumnRef]
    ) -> None:
        self.sources = {lag: source for lag, (source, _) in lags.items()}
        self.reaches = [reach for _, reach in lags.values()]
        self.terms, self.given = terms, [each.name for each in inputs]
        self.outputs = [terms[source] for source in self.sources.values()]
        self.dtypes = {name: term.dtype for name, term in terms.items()}
        self.dtypes |= {lag: terms[source].dtype for lag, source in self.sources.items()}
        self.dtypes |= {each.name: each.dtype for each in inputs}
        place, packed = self.outputs[0].place, ColumnType(Kind.RECORD)
        read: list[Term] = [*inputs] or [Constant(place, False)]
        super().__init__(_Inputs(place, packed, *read), packed)

    def apply(self, values: Values, rows: BlockRows, state: Any) -> tuple[Values, Any]:
        n = len(values.data)
        given = {name: _field(values, i) for i, name in enumerate(self.given)}
        positions = rows.family.positions[:n] if rows.family else np.array([rows.before + 1])
        starts = np.append(0, np.flatnonzero(positions[1:] == 1) + 1)
        lengths = np.diff(starts, append=n)
        function = StepFunction(self.sources, self.terms, self.dtypes, self.given)
        chains = []
        if (done := int(positions[0]) - 1) or len(starts) == 1:
            earlier = [each.at(slice(-done, None)) for each in state] if done else []
            chains.append(self._chain(function, given, 0, int(lengths[0]), earlier))
            starts, lengths = starts[1:], lengths[1:]
        # The longest go alone, as many as makes the work least.
        order = np.argsort(-lengths, kind="stable")
        starts, lengths = starts[order], lengths[order]
        together = np.append(lengths, 0) * (1 if function.slow else PLAIN_STEPS)
        alone = int(np.argmin(np.append(0, np.cumsum(lengths)) + together))
        for start, length in zip(starts[:alone].tolist(), lengths.tolist(), strict=False):
            chains.append(self._chain(function, given, start, length, []))
        chains.append(self._together(given, starts[alone:], lengths[alone:]))
        made, last = [], []
        for i, term in enumerate(self.outputs):
            parts = [part for chain in chains for part in chain[i]]
            placed = ((np.r_[rows], values) for rows, values in parts)
            made.append(term.assemble(n, list(placed)) if parts[1:] else parts[0][1])
            tail = slice(-self.reaches[i], None)
            last.append(joined([*([state[i]] if done else []), made[i].at(tail)]).at(tail))
        return _packed(made), last

    def _chain(
        self, function: StepFunction, given: Inputs, start: int, n: int, earlier: list[Values]
    ) -> list[Parts]:
        lagged = [as_plain(each) for each in earlier] or [[] for _ in self.reaches]
        for cells, reach in zip(lagged, self.reaches, strict=True):
            cells[:0] = [None] * min(n, reach - len(cells))
        before = len(lagged[-1])
        inputs = [as_plain(each.at(slice(start, start + n))) for each in given.values()]
        try:
            function.run(n, *lagged, *inputs)
        except (ArithmeticError, ValueError, UsageError):
            # The evaluator says what is wrong with the row.
            step = len(lagged[-1]) - before
            columns = _Gathered(given, np.array([start + step]))
            for lag, cells in zip(self.sources, lagged, strict=True):
                columns[lag] = from_plain([cells[step]], self.dtypes[lag], True)
            self._step(columns, function.frame, 1)
            raise UsageError("a value has grown past what its type holds") from None
        rows, made = slice(start, start + n), zip(lagged, self.outputs, strict=True)
        return [[(rows, from_plain(cells[-n:], term.dtype, term.nullable))] for cells, term in made]

    def _together(self, given: Inputs, starts: Array, lengths: Array) -> list[Parts]:
        """`lengths` fall, so the chains that go on are always the first ones."""
        if not (width := len(starts)):
            return [[] for _ in self.reaches]
        first, end, steps = starts[0], starts[-1] + lengths[-1], np.arange(lengths[0])
        # Chains of one length, in a row, form a matrix. Turning it beats picking out each step.
        if even := lengths[0] == lengths[-1] and end - first == width * len(steps):
            given = {name: _turned(x.at(slice(first, end)), width) for name, x in given.items()}
        results: list[list[Values]] = [[] for _ in self.reaches]
        frame, counts = Frame.trial(1), np.searchsorted(-lengths, -steps).tolist()
        with _stepping(getpid()):
            for step, count in enumerate(counts):
                rows = slice(step * width, (step + 1) * width) if even else starts[:count] + step
                columns = _Gathered(given, rows)
                for lag, reach, made in zip(self.sources, self.reaches, results, strict=True):
                    if step >= reach:
                        columns[lag] = made[-reach].at(slice(count))
                    else:
                        blank = np.zeros(count, self.dtypes[lag])
                        columns[lag] = Values(blank, np.ones(count, bool))
                self._step(columns, frame, count)
                for source, made in zip(self.sources.values(), results, strict=True):
                    made.append(columns[source])
        if even:
            return [[(slice(first, end), joined(made, np.column_stack))] for made in results]
        places = [starts[:count] + step for step, count in enumerate(counts)]
        return [list(zip(places, made, strict=True)) for made in results]

    def _step(self, columns: dict[ColumnId, Values], trial: Frame, n: int) -> None:
        frame = Frame(trial.source, n, trial.way, columns)
        try:
            for name, term in self.terms.items():
                columns[name] = term.evaluate(frame)
        except UsageError:
            with in_column(name):
                raise
