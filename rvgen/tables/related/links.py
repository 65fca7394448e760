"""Steps that join a table to its parent and its children."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from rvgen.core import INT64_MAX, Array, ColumnType, Kind, UsageError
from rvgen.core.numerics.runs import run_starts
from rvgen.language import ColumnId, Constant, Frame, SourceSpan, Strict, Term, Values
from rvgen.language.terms.decimals import as_float, check_digits
from rvgen.tables import BlockRows, TableScan

MAX_CHILDREN = 10**12
_REDUCERS: dict[str, np.ufunc] = {"sum": np.add, "min": np.minimum, "max": np.maximum}


class ChildCounts(TableScan):
    """How many rows of a child table each row has."""

    def __init__(self, term: Term) -> None:
        if term.kind not in (Kind.INT, Kind.BOOL):
            hint = "; use round(...)" if term.kind in (Kind.FLOAT, Kind.DECIMAL) else ""
            raise term.place.error(f"a number of rows must be an integer, not {term.noun}{hint}")
        super().__init__(term, ColumnType(Kind.INT))

    def apply(self, values: Values, rows: BlockRows, state: Any) -> tuple[Values, Any]:
        counts = values.data.astype(np.int64, copy=False)
        if values.missing is not None and values.missing.any():
            raise self.term.place.error("the number of rows is empty; use coalesce(..., 0)")
        if (wrong := (counts < 0) | (counts > MAX_CHILDREN)).any():
            count = counts[wrong.argmax()]
            raise self.term.place.error(f"a number of rows must be from 0 to 1e12, not {count}")
        return Values(counts), None


class Link(TableScan):
    """A step that reads the column `source` of another table, which it is given as its state."""

    def __init__(self, place: SourceSpan, source: ColumnId, type: ColumnType, empty: bool) -> None:
        super().__init__(Constant(place, 0), type, empty)
        self.source = source


class FromParent(Link):
    """The state is the source's values in the parent's block."""

    def apply(self, values: Values, rows: BlockRows, state: Any) -> tuple[Values, Any]:
        assert rows.family
        parents = rows.family.parents[: len(values.data)]
        return state.at(parents[: np.searchsorted(parents, len(state.data))]), None


class OverChildren(Link):
    """The sum, min or max of the children's values that are not empty. The state is `fold`'s."""

    def __init__(self, place: SourceSpan, name: str, source: ColumnId, type: ColumnType) -> None:
        type = ColumnType(Kind.INT) if name == "sum" and type.kind is Kind.BOOL else type
        super().__init__(place, source, type, empty=name != "sum")
        self.name = name

    def fold(self, n: int, blocks: Iterable[tuple[Array, Values]]) -> tuple[Values, Array]:
        """The result for the first `n` parents, from blocks of parents' numbers and child values.

        With it comes a sum in floats, which shows where one in integers has wrapped around.
        """
        reduce = _REDUCERS[self.name]
        result, empty, rough = np.zeros(n, self.type.kind.dtype), np.ones(n, bool), np.zeros(n)
        for parents, (data, missing) in blocks:
            if len(data) < len(parents):
                n = min(n, int(parents[len(data)]))
            stop = np.searchsorted(parents, n)
            kept = slice(stop) if missing is None else np.flatnonzero(~missing[:stop])
            parents, data = parents[kept], data[kept].astype(result.dtype, copy=False)
            if len(data):
                starts = run_starts(parents)
                owners, parts = parents[starts], reduce.reduceat(data, starts)
                if self.name == "sum" and result.dtype.kind == "i":
                    small = max(-int(data.min()), int(data.max())) * len(data) <= INT64_MAX
                    rough[owners] += parts if small else np.add.reduceat(data * 1.0, starts)
                # Only the first parent can have children in an earlier block.
                if not empty[owners[0]]:
                    parts[:1] = reduce(result[owners[:1]], parts[:1])
                result[owners], empty[owners] = parts, False
        return Values(result[:n], empty[:n] if self.nullable else None), rough[:n]

    def apply(self, values: Values, rows: BlockRows, state: Any) -> tuple[Values, Any]:
        result, rough = state[0].at(slice(len(values.data))), state[1][: len(values.data)]
        if self.name == "sum" and self.type.kind is not Kind.FLOAT:
            if (np.abs(rough - result.data) > 2.0**62).any():
                raise UsageError("the sum has grown past what int64 holds")
            if self.type.kind is Kind.DECIMAL:
                check_digits(self.term.place, self.type.scale, result.data)
        return result, None


class ChildMean(Strict):
    """A sum over a count, and empty where the count is 0."""

    def __init__(self, place: SourceSpan, total: Term, count: Term) -> None:
        super().__init__(place, Kind.FLOAT, as_float(total), count)
        self.nullable = True

    def compute(self, frame: Frame, *values: Any) -> Values:
        total, count = values
        return Values(total / np.maximum(count, 1), count == 0)
