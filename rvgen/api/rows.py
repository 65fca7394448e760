"""Run a job for Python: its rows as an array, as columns, or in the file that `output` names."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from rvgen.api.public import run_call, warn
from rvgen.commands.shared import Call, Job
from rvgen.core import Array, Block, Column, Kind, Model, UsageError
from rvgen.files.writers.arrays import decoded, zeroed
from rvgen.files.writers.jsonl import is_document

# With `output` a function returns None, and with `hist`, `summary` or `plot` a `Result`. As Any,
# this spares the callers who want the rows a check of the type.
NotRows = Any
Columns = dict[str, Array | list[Any]]
Shape = Callable[[Model, Block], Any]


def deliver(call: Call, job: Job, shape: Shape) -> Any:
    """The job's rows as `shape` arranges them, unless the plan asks for a file or a report."""
    if job.plan.output.path is None and not job.plan.report:
        return shape(job.model, _all_rows(job))
    if job.plan.report and job.endless:
        raise UsageError("a report needs the last row: give a finite -n")
    job.run(call)
    if not job.plan.report:
        return None
    from rvgen.api.result import Result

    return Result(call.finding)


def draw(words: str, arguments: Mapping[str, Any], shape: Shape, **ready: Any) -> Any:
    """Run a generating command with a function's `locals()`."""
    call = run_call(words, arguments)
    return deliver(call, call.invoke(**ready), shape)


def blocks(job: Job) -> Iterator[Block]:
    return job.runner(job.log(warn, writes=False)).blocks()


def as_columns(model: Model, block: Block) -> Columns:
    pairs = enumerate(zip(model.columns, block.columns, strict=True))
    return {x.name: _with_gaps(x, values, block.missing.get(i)) for i, (x, values) in pairs}


def as_records(model: Model, block: Block) -> list[Any]:
    """A dict of plain Python values for each row."""
    columns = as_columns(model, block)
    cells = [each if isinstance(each, list) else each.tolist() for each in columns.values()]
    if is_document(model.columns):
        return cells[0]
    if {column.kind for column in model.columns} & {Kind.DECIMAL, Kind.JSON}:
        _teach_sqlite()
    return [dict(zip(columns, row, strict=True)) for row in zip(*cells, strict=True)]


def _teach_sqlite() -> None:
    """sqlite3 refuses these types until it is told how to store them. The user's own way wins."""
    import sqlite3
    from decimal import Decimal

    from rvgen.files.writers.json_cells import json_text

    for kind in (Decimal, list, dict):
        sqlite3.adapters.setdefault((kind, sqlite3.PrepareProtocol), json_text)


def as_values(model: Model, block: Block) -> Array:
    """One column as a flat array; more, as with `show_u`, side by side."""
    if len(model.columns) > 1:
        return as_matrix(model, block)
    cells = _with_gaps(model.columns[0], block.columns[0], block.missing.get(0))
    return np.fromiter(cells, object) if isinstance(cells, list) else cells


def as_matrix(model: Model, block: Block) -> Array:
    """A row for each draw. If a column holds labels, the dtype is object."""
    matrix = block.matrix
    if (matrix is None or matrix.dtype != float) and not all(x.kind.numeric for x in model.columns):
        columns = map(decoded, model.columns, block.columns)
        matrix = np.column_stack([values.astype(object) for values in columns])
    elif matrix is None:
        matrix = np.column_stack(block.columns)
    return matrix.reshape(len(matrix), *(model.row_shape or matrix.shape[1:]))


def _with_gaps(column: Column, values: Array, missing: Array | None) -> Array | list[Any]:
    """A list where Polars would misread an array: one with gaps, or one of Python objects."""
    if missing is None:
        array = decoded(column, values)
        return list(array) if array.dtype == object else array
    cells = decoded(column, zeroed(values, missing)).astype(object)
    cells[missing] = None
    return list(cells)


def _all_rows(job: Job) -> Block:
    if job.endless:
        raise UsageError("endless rows do not fit in memory; give a finite -n, or use rvgen.stream")
    if job.span.rows is not None and not job.ends_by_itself:
        return _joined(job.model, blocks(job), job.span.rows)
    made = list(blocks(job))
    return _joined(job.model, made, sum(map(len, made)))


def _joined(model: Model, made: Iterable[Block], rows: int) -> Block:
    """Up to `rows` rows as one block. Its memory is claimed first, so too many fail at once."""
    filled, arrays, whole = 0, [], False
    nullable = [i for i, column in enumerate(model.columns) if column.nullable]
    missing = {i: _claimed(np.zeros, (rows,), bool) for i in nullable}
    for block in made:
        if not filled:
            whole = block.matrix is not None and len(model.columns) > 1
        pieces: list[Any] = [block.matrix] if whole else block.columns
        if not filled:
            arrays = [_claimed(np.empty, (rows, *each.shape[1:]), each.dtype) for each in pieces]
        part = slice(filled, filled + len(block))
        for i, values in enumerate(pieces):
            if values.itemsize > arrays[i].itemsize:  # text may be longer in a later block
                arrays[i] = arrays[i].astype(values.dtype)
            arrays[i][part] = values
        for position, mask in block.missing.items():
            missing[position][part] = mask
        filled = part.stop
    arrays = arrays or [np.empty(0, column.kind.dtype) for column in model.columns]
    joined = Block(arrays[0] if whole else arrays, missing)
    return joined if filled == rows else joined[:filled]


def _claimed(make: Callable[..., Array], shape: tuple[int, ...], dtype: object) -> Array:
    try:
        return make(shape, dtype)
    except (MemoryError, ValueError):
        cure = "give output=FILE, or use rvgen.stream"
        raise UsageError(f"{shape[0]:,} rows do not fit in memory; {cure}") from None
