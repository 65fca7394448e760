"""Keys: finding the foreign and unique ones, and making sure that declared ones hold."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from typing import NoReturn

import numpy as np

from rvgen.core import Column, Floats, UsageError
from rvgen.core.schema import ForeignKey, Table
from rvgen.files.writers.arrays import decoded
from rvgen.language import ColumnId, ColumnRef, Node, Term, Values
from rvgen.language.forms.uuids import Uuid
from rvgen.language.terms.missing import Missing
from rvgen.language.terms.records import RecordField
from rvgen.language.terms.unique_values import distinct
from rvgen.tables import Position
from rvgen.tables.related.dataset import Dataset
from rvgen.tables.related.links import FromParent
from rvgen.tables.related.plans import Plans
from rvgen.tables.related.references import RefPick, TableRecords


def describe(plans: Plans, table: str) -> Table:
    """The table with all its keys."""
    plan, text = plans.of[table], plans.tables.related.tables[table]
    for name in (name for key in (text.key, *text.unique) for name in key):
        if name not in plan.written:
            raise UsageError(f"table {table}: {name} is in a key, and so must be written")
    filled = {x.name: Column(x.name, x.type, decimals=x.decimals) for x in plan.columns}
    columns = [filled[each.name] if each.name in text.key else each for each in plan.columns]
    return Table(table, columns, text.key, _unique_keys(plans, table), _foreign_keys(plans, table))


def _unique_keys(plans: Plans, table: str) -> tuple[tuple[str, ...], ...]:
    trees, text = plans.tables.columns[table].trees, plans.tables.related.tables[table]
    found = [(name,) for name in plans.of[table].written if _is_unique(trees[name])]
    return tuple(key for key in dict.fromkeys([*found, *text.unique]) if key != text.key)


def _is_unique(tree: Node) -> bool:
    word = tree.value.lower() if tree.form == "call" else ""
    return word == "unique" or (word == "missing" and bool(tree.args) and _is_unique(tree.args[0]))


def _foreign_keys(plans: Plans, table: str) -> tuple[ForeignKey, ...]:
    routes: dict[tuple[Hashable, str], dict[str, list[str]]] = {}
    for column in plans.of[table].written:
        for route, source in _origins(plans, table, column):
            copies = routes.setdefault((route, source.table), {})
            copies.setdefault(source.column, []).append(column)
    found = []
    for (_, parent), copies in routes.items():
        for key in (plans.tables.related.tables[parent].key, *_unique_keys(plans, parent)):
            if key and copies.keys() >= set(key):
                own = zip(*(copies[column] for column in key), strict=False)
                found += [ForeignKey(columns, parent, key) for columns in own]
                break
    return tuple(dict.fromkeys(found))


def _origins(plans: Plans, table: str, column: str) -> Iterator[tuple[Hashable, ColumnId]]:
    """The columns of other rows that a column repeats, in its cells that are not empty.

    Each comes after its route: those with one route read the same row of their table.
    A reference that is read from another row has two: that row's column, and the key that it picks.
    """
    for name in dict.fromkeys([plans.of[table].written[column], ColumnId(table, column)]):
        term = _unwrapped(plans, plans.terms[name])
        while name.part and all(isinstance(x, RecordField) for x in (term, *term.children)):
            term = term.children[0]  # a key that is itself a reference
        if isinstance(term, RecordField) and isinstance(term.records, TableRecords):
            yield _route(plans, term.children[0]), ColumnId(term.records.name, term.field)
        else:
            yield from (("parent", source) for source in _handed_down(plans, table, term))


def _handed_down(plans: Plans, table: str, term: Term) -> Iterator[ColumnId]:
    """The column of an ancestor that the term is, and its copies in the tables between."""
    if source := _inherited(plans, term):
        yield source
        lineage = plans.tables.related.ancestors(table)
        for between in lineage[: lineage.index(source.table)]:
            for name in (ColumnId(between, column) for column in plans.of[between].written):
                if _original(plans, name) == _original(plans, source):
                    yield name


def _original(plans: Plans, name: ColumnId) -> ColumnId:
    """The step that a column copies in every row, from its own table or from an ancestor."""
    if isinstance(link := plans.scans.get(name), FromParent):
        return _original(plans, link.source)
    if link is None and isinstance(term := plans.terms.get(name), ColumnRef):
        return _original(plans, term.name)
    return name


def _inherited(plans: Plans, term: Term) -> ColumnId | None:
    """The column of an ancestor that the term is."""
    name = source = term.name if isinstance(term, ColumnRef) else None
    while source and isinstance(link := plans.scans.get(source), FromParent):
        source = link.source
    return None if source == name else source


def _route(plans: Plans, record: Term) -> Hashable:
    record = _unwrapped(plans, record)
    if isinstance(record, RecordField):
        return _route(plans, record.children[0]), record.field
    return record.name if isinstance(record, ColumnRef) else record


def _unwrapped(plans: Plans, term: Term) -> Term:
    """The term that this one takes its values from, through other columns and `missing`."""
    while True:
        if isinstance(term, Missing):
            term = term.children[0]
        elif isinstance(term, ColumnRef) and term.name in plans.terms:
            if term.name in plans.scans:
                return term
            term = plans.terms[term.name]
        else:
            return term


def check_rows(dataset: Dataset, table: str) -> None:
    """Refuse a declared key that repeats, or a primary key that is empty, anywhere in the table."""
    plan, text = dataset.plans.of[table], dataset.related.tables[table]
    if not (count := dataset.rows(table)):
        return
    for column in text.key:
        if dataset.plans.terms[name := plan.written[column]].nullable:
            for block in dataset.blocks(table):
                missing, before = block.column(name).empty, block.rows.before
                if missing[: count - before].any():
                    row = before + int(missing.argmax()) + 1
                    raise UsageError(f"the key {column} of {table} is empty in row {row:,}")
    for key in (text.key, *text.unique):
        rounded = any(each.name in key and each.decimals is not None for each in plan.columns)
        if rounded or (key and not _cannot_repeat(dataset.plans, table, key)):
            _compare_rows(dataset, table, key, count)


def _as_written(column: Column, values: Values) -> Values:
    if column.decimals is None:
        return values
    return values._replace(data=np.array([round(x, column.decimals) for x in values.data.tolist()]))


def _compare_rows(dataset: Dataset, table: str, key: Sequence[str], count: int) -> None:
    plan = dataset.plans.of[table]
    described = {column.name: column for column in plan.columns}
    wholes = {name: dataset.whole(plan.written[name]).at(slice(count)) for name in key}
    columns = [_as_written(described[name], wholes[name]) for name in key]
    order = np.lexsort([values.data for values in columns])
    for values in columns:
        order = order[~values.empty[order]]
    same = np.ones(max(len(order) - 1, 0), bool)
    for values in columns:
        data = values.data[order]
        same &= data[1:] == data[:-1]
    if same.any():
        second = (later := order[1:][same]).min()
        first = order[:-1][same][later.argmin()]
        cells = (decoded(described[n], v.data[[first]]) for n, v in zip(key, columns, strict=True))
        raise UsageError(
            f"the key {', '.join(key)} of {table} repeats: rows {first + 1:,} and {second + 1:,} "
            f"both have {', '.join(str(cell[0]) for cell in cells)}. Use row(), unique(...), or "
            "the parent's key with position() or ref(..., distinct=true)"
        )


def _cannot_repeat(plans: Plans, table: str, key: Sequence[str]) -> bool:
    """Whether the expressions alone show that no two rows have the same key."""
    related, inherited, apart = plans.tables.related, set[ColumnId](), False
    for column in key:
        term = _unwrapped(plans, plans.terms[ColumnId(table, column)])
        if _is_unique(plans.tables.columns[table].trees[column]) or _differs(term):
            return True
        scan = plans.scans.get(term.name) if isinstance(term, ColumnRef) else None
        picks_apart = isinstance(scan, RefPick) and scan.rule == "distinct"
        apart |= picks_apart or isinstance(scan, Position)
        inherited.update(_handed_down(plans, table, term))
    if (parent := related.tables[table].per) is None or not related.tables[parent].key:
        return False
    with np.errstate(all="ignore"):
        apart |= bool(plans.terms[plans.tables.counts[table]].bounds()[1] <= 1)
    return apart and all(ColumnId(parent, name) in inherited for name in related.tables[parent].key)


def _no_shuffle(count: int, weights: Floats | None = None, stops: Sequence[int] = ()) -> NoReturn:
    """With this, `distinct` succeeds only for a term that needs no change."""
    raise UsageError


def _differs(term: Term) -> bool:
    with suppress(UsageError):
        return isinstance(term, Uuid) or distinct(term, _no_shuffle) is not None
    return False
