"""`place` and `ref`: forms that pick a record, whose fields other columns read."""

import os
from copy import copy
from functools import cache

import numpy as np

from rvgen.core.blocks import DECIMAL_DIGITS, Array, Block, Column, ColumnType, Kind, whole_column
from rvgen.core.errors import UsageError
from rvgen.files.readers.options import Need, ReadOptions
from rvgen.language.compiler import Call
from rvgen.language.fake import frozen
from rvgen.language.syntax.parser import SourceSpan
from rvgen.language.terms.base import Constant, Term, Values
from rvgen.language.terms.law_terms import placed
from rvgen.language.terms.records import HeldRecords, RandomRecord, checked_weights

# As JSON, pandas and R write them.
_TRUE, _FALSE = [b"true", b"True", b"TRUE"], [b"false", b"False", b"FALSE"]


def place(call: Call) -> Term:
    term = copy(_any_place())
    term.place = call.place
    return term


@cache
def _any_place() -> Term:
    places = frozen.table("places")
    columns = {name: _typed(places[name]) for name in ("city", "state", "postcode")}
    columns |= {name: _typed(places[name].astype(float)) for name in ("latitude", "longitude")}
    records = HeldRecords("place()", columns)
    return RandomRecord(SourceSpan("", 0, 0), records, places["weight"].astype(float))


def ref(call: Call, file: Term, weights: Term | None = None) -> Term:
    if (name := _quoted(file, 'ref("cities.csv")')) == "-":
        raise file.place.error("ref reads a file, since each worker must find the same rows")
    path = os.path.normpath(os.path.join(call.compiler.folder, name))
    records = placed(file.place, _read, path, call.compiler.options)
    if records is None:
        raise file.place.error(f"{path} has no rows")
    return RandomRecord(call.place, records, _weights(records, weights) if weights else None)


def _quoted(term: Term, example: str) -> str:
    if not (isinstance(term, Constant) and isinstance(term.value, str)):
        raise term.place.error(f"a name in quotes is needed here, as in {example}")
    return term.value


def _typed(
    data: Array, type: ColumnType | None = None, missing: Array | None = None
) -> tuple[ColumnType, Values]:
    filled = data if missing is None or missing.all() else data[~missing]
    if data.dtype.kind == "S" and np.isin(filled, _TRUE + _FALSE).all():
        data, type = np.isin(data, _TRUE), ColumnType(Kind.BOOL)
    elif data.dtype.kind == "S":
        type = ColumnType(Kind.TEXT, length=data.itemsize)
    elif data.dtype.kind == "u" and data.max() <= np.iinfo(np.int64).max:
        type = ColumnType(Kind.INT)
    type = type or ColumnType(Kind.FLOAT)
    return type, Values(data.astype(type.kind.dtype, copy=False), missing)


def _read(path: str, options: ReadOptions) -> HeldRecords | None:
    from rvgen.files.readers.data_files import open_data

    data = open_data([path], options, Need(whole=True))
    if not (blocks := [block for block in data.blocks if len(block)]):
        return None
    columns: dict[str, tuple[ColumnType, Values]] = {}
    for position, column in enumerate(data.columns):
        if column.name in columns:
            raise UsageError(f"{path} has several columns named {column.name!r}; rename one")
        column, cells = whole_column(column, [block.columns[position] for block in blocks])
        missing = np.concatenate([_empty_cells(block, position) for block in blocks])
        cells[missing] = np.zeros((), cells.dtype)
        columns[column.name] = _typed(*_exact(cells, column), missing if missing.any() else None)
    return HeldRecords(path, columns)


def _exact(cells: Array, column: Column) -> tuple[Array, ColumnType]:
    """The reader's floats as the integers or decimals that the file has, if they still tell."""
    scale = column.decimals
    if column.kind is Kind.FLOAT and scale is not None and 0 <= scale <= DECIMAL_DIGITS:
        units = np.rint(cells * 10.0**scale)
        if ((units / 10.0**scale == cells) & (abs(units) < (1e15 if scale else 2**53))).all():
            return units, ColumnType(Kind.DECIMAL if scale else Kind.INT, scale=scale)
    return cells, column.type


def _empty_cells(block: Block, position: int) -> Array:
    cells = block.columns[position]
    missing: Array = block.missing.get(position, np.zeros(len(cells), bool))
    return missing | np.isnan(cells) if cells.dtype.kind == "f" else missing


def _weights(records: HeldRecords, term: Term) -> Array:
    column = records.column(term.place, _quoted(term, 'weights="population"'))
    what = f"the weights in column {column.name} of {records.name}"
    if not (column.kind.numeric or column.kind in (Kind.BOOL, Kind.DECIMAL)):
        raise term.place.error(f"{what} must be numbers, not {column.kind.value} values")
    return checked_weights(term.place, records.values[column.name], what)
