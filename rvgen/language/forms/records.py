"""`place` and `ref`: forms that pick a record, whose fields other columns read."""

import os
from copy import copy
from functools import cache

import numpy as np

from rvgen.core import Array, Column, Kind, UsageError, whole_column
from rvgen.files.readers import Need, ReadOptions
from rvgen.files.readers.exact import converted, exact_type
from rvgen.language import PLACE_FIELDS, Call, SourceSpan, Term, Values, placed
from rvgen.language.fake import frozen
from rvgen.language.terms.records import HeldRecords, RandomRecord, checked_weights
from rvgen.language.terms.text import quoted


def place(call: Call) -> Term:
    term = copy(_any_place())
    term.place = call.place
    return term


@cache
def _any_place() -> Term:
    places = frozen.table("places")
    texts = [_held(Column(name, Kind.TEXT), places[name]) for name in PLACE_FIELDS[:3]]
    numbers = [_held(Column(name), places[name].astype(float)) for name in PLACE_FIELDS[3:]]
    records = HeldRecords("place()", texts + numbers)
    return RandomRecord(SourceSpan("", 0, 0), records, places["weight"].astype(float))


def ref(call: Call, file: Term, weights: Term | None = None) -> Term:
    if (name := quoted(file, 'the file, as in ref("cities.csv"),')) == "-":
        raise file.place.error("ref reads a file, since each worker must find the same rows")
    path = os.path.normpath(os.path.join(call.compiler.folder, name))
    records = placed(file.place, _read, path, call.compiler.options)
    return RandomRecord(call.place, records, _weights(records, weights) if weights else None)


def _held(column: Column, cells: Array, empty: Array | None = None) -> tuple[Column, Values]:
    """The cells in the narrowest type that holds them."""
    empty = Values(cells, empty).empty | (np.isnan(cells) if cells.dtype.kind == "f" else False)
    type = exact_type(column, [(cells, empty)])
    type = type._replace(length=cells.itemsize) if type.kind is Kind.TEXT else type
    values = Values(converted(type, cells, empty)[0], empty if empty.any() else None)
    return Column(column.name, type, nullable=values.missing is not None), values


def _read(path: str, options: ReadOptions) -> HeldRecords:
    from rvgen.files.readers.data_files import open_data

    data = open_data([path], options, Need(whole=True))
    if not (blocks := [block for block in data.blocks if len(block)]):
        raise UsageError(f"{path} has no rows")
    columns: dict[str, tuple[Column, Values]] = {}
    for position, column in enumerate(data.columns):
        if column.name in columns:
            raise UsageError(f"{path} has several columns named {column.name!r}; rename one")
        column, cells = whole_column(column, [block.columns[position] for block in blocks])
        gaps = [block.missing.get(position, np.zeros(len(block), bool)) for block in blocks]
        columns[column.name] = _held(column, cells, np.concatenate(gaps))
    return HeldRecords(path, list(columns.values()))


def _weights(records: HeldRecords, term: Term) -> Array:
    column = records.column(term.place, quoted(term, 'the column, as in weights="population",'))
    what = f"the weights in column {column.name} of {records.name}"
    if not (column.kind.numeric or column.kind in (Kind.BOOL, Kind.DECIMAL)):
        raise term.place.error(f"{what} must be numbers, not {column.kind.value} values")
    return checked_weights(term.place, records.values[column.name], what)
