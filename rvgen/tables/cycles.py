"""Cycles: columns that depend, through a lag, on their own earlier values.

Each cycle gets one step that runs it, and its lags read that step. Its columns then follow from
the lags like any others, with the usual checks, so that the plan is again free of cycles.
"""

from collections.abc import Mapping
from graphlib import TopologicalSorter

from rvgen.language.terms.base import ColumnId, ColumnRef, Constant, Strict, Term
from rvgen.language.terms.choices import Branching
from rvgen.language.terms.keyed import Keyed
from rvgen.language.terms.missing import Coalesce, Missing
from rvgen.language.terms.operators import operate
from rvgen.tables.columns import BuiltColumns, in_column, reached
from rvgen.tables.noise import draw_ahead
from rvgen.tables.recurrence import CycleLag, Recurrence
from rvgen.tables.scans import CarriedLag, RunningSum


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
