"""The public Python functions."""

import operator
import warnings
from collections.abc import Iterator, Mapping
from os import PathLike, fspath
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rvgen.core.blocks import Block, Column, Kind
from rvgen.core.errors import RvgenWarning, UsageError
from rvgen.core.log import Log
from rvgen.core.model import Model
from rvgen.engines.base import Engine
from rvgen.language.build import for_rejection, parse_law
from rvgen.language.engines import parse_engine
from rvgen.laws.model import law_model
from rvgen.readers.options import ReadOptions
from rvgen.streaming.plan import plan_span
from rvgen.streaming.runner import Runner
from rvgen.tables.copula import collect, pair
from rvgen.tables.definition import ColumnText, Definition
from rvgen.tables.model import table_model
from rvgen.tables.spec import read_spec
from rvgen.writers.arrays import decoded

DEFAULT_ROWS = 10
_EMPTY: dict[Kind, Any] = {Kind.FLOAT: float, Kind.BOOL: bool, Kind.TEXT: "S1"}


def sample(
    expression: str,
    n: float = DEFAULT_ROWS,
    *,
    seed: int | None = None,
    method: str = "auto",
    engine: str | None = None,
    skip: float = 0,
    jobs: int | None = None,
    proposal: str | None = None,
    bound: float | None = None,
) -> NDArray[Any]:
    """`n` values of a law, the same as `rvgen sample EXPRESSION -n N --seed SEED` writes.

    Bad input raises `UsageError`, a `ValueError`. Warnings are of the class `RvgenWarning`.
    """
    chosen = parse_engine(engine)
    model = _law_model(expression, chosen, method, proposal, bound)
    block = _gathered(model, _blocks(model, chosen, seed, _whole(n, "n"), skip, jobs))
    return decoded(model.columns[0], block.columns[0])


def stream(
    expression: str,
    n: float | None = None,
    *,
    seed: int | None = None,
    method: str = "auto",
    engine: str | None = None,
    skip: float = 0,
    jobs: int | None = None,
    proposal: str | None = None,
    bound: float | None = None,
) -> Iterator[NDArray[Any]]:
    """The values of `sample` a block at a time, in constant memory; endless unless `n` is given."""
    chosen = parse_engine(engine)
    model = _law_model(expression, chosen, method, proposal, bound)
    rows = None if n is None or n == np.inf else _whole(n, "n")
    blocks = _blocks(model, chosen, seed, rows, skip, jobs)
    return (decoded(model.columns[0], block.columns[0]) for block in blocks)


def table(
    columns: Mapping[str, str] | None = None,
    n: float | None = None,
    *,
    seed: int | None = None,
    corr: Mapping[tuple[str, str], float] | Mapping[str, float] | None = None,
    copula: str | None = None,
    df: float | None = None,
    spec: str | PathLike[str] | None = None,
    method: str = "auto",
    engine: str | None = None,
    skip: float = 0,
    jobs: int | None = None,
    **more_columns: str,
) -> dict[str, NDArray[Any] | list[Any]]:
    """The columns that `rvgen table` writes, ready for `pandas.DataFrame` or `polars.DataFrame`.

    A column is an array, or a list with None in the gaps if it may have missing values. `corr`
    maps pairs of names to Spearman's rho. Arguments override what the `spec` file says.
    """
    texts = {**(columns or {}), **more_columns}
    for name, text in texts.items():
        if not (isinstance(name, str) and isinstance(text, str)):
            raise UsageError(f"the column {name!r} must be an expression in a str, not {text!r}")
    pairs = (
        pair(names if isinstance(names, str) else ",".join(names), rho, "corr")
        for names, rho in (corr or {}).items()
    )
    given = Definition(
        {name: ColumnText(text) for name, text in texts.items()},
        collect(pairs),
        copula,
        df,
        rows=None if n is None else _whole(n, "n"),
        seed=seed,
    )
    options = ReadOptions(warn=_warn)
    whole = given if spec is None else read_spec(fspath(spec), options).overridden(given)
    chosen = parse_engine(engine)
    model = table_model(whole, chosen.supply, method, options)
    rows = DEFAULT_ROWS if whole.rows is None else whole.rows
    block = _gathered(model, _blocks(model, chosen, whole.seed, rows, skip, jobs))
    return {
        column.name: _with_gaps(column, values, block.missing.get(position))
        for position, (column, values) in enumerate(zip(model.columns, block.columns, strict=True))
    }


def _warn(message: str, topic: str = "") -> None:
    warnings.warn(message, RvgenWarning, stacklevel=2)


def _whole(value: Any, what: str, least: int = 0) -> int:
    try:
        number = (
            int(value) if isinstance(value, float) and value.is_integer() else operator.index(value)
        )
    except TypeError:
        number = least - 1
    if number < least:
        raise UsageError(f"{what} must be a whole number >= {least}, not {value!r}")
    return number


def _law_model(
    expression: str, engine: Engine, method: str, proposal: str | None, bound: float | None
) -> Model:
    law = parse_law(expression, options=ReadOptions(warn=_warn))
    if method == "rejection" or proposal is not None or bound is not None:
        law, method = for_rejection(law, method, proposal, bound), "rejection"
    return law_model(law, engine.supply, method)


def _blocks(
    model: Model, engine: Engine, seed: int | None, rows: int | None, skip: float, jobs: int | None
) -> Iterator[Block]:
    for message in model.warnings:
        _warn(message)
    streams = engine.open(engine.fresh_seed() if seed is None else _whole(seed, "seed"), Log(_warn))
    span = plan_span(model, rows, _whole(skip, "skip"))
    return Runner(model, streams, span, None if jobs is None else _whole(jobs, "jobs", 1)).blocks()


def _gathered(model: Model, blocks: Iterator[Block]) -> Block:
    parts = list(blocks) or [
        Block([np.empty(0, _EMPTY.get(c.kind, np.int64)) for c in model.columns])
    ]
    missing = {
        position: np.concatenate([p.missing.get(position, np.zeros(len(p), bool)) for p in parts])
        for position, column in enumerate(model.columns)
        if column.nullable
    }
    columns = zip(*(part.columns for part in parts), strict=True)
    return Block([np.concatenate(arrays) for arrays in columns], missing)


def _with_gaps(column: Column, values: NDArray[Any], missing: Any) -> NDArray[Any] | list[Any]:
    """A list, because Polars would ignore an array's mask, and NaN would spoil integers."""
    if missing is None:
        return decoded(column, values)
    cells = decoded(column, values).astype(object)
    cells[missing] = None
    return list(cells)
