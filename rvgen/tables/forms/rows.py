"""`row`, `position`, `cumsum` and `lag`, which number rows or look at earlier ones."""

import numpy as np

from rvgen.core import INT64_MAX, Kind
from rvgen.language import Call, Constant, Frame, Term, Values, fixed_whole, operate
from rvgen.language.terms.missing import Coalesce
from rvgen.tables import CarriedLag, ColumnBuilder, Lag, Position, RowNumber, RunningSum


def row(call: Call, column: ColumnBuilder) -> Term:
    return column.scan(call.place, "row", RowNumber(call.place))


def position(call: Call, column: ColumnBuilder) -> Term:
    return column.scan(call.place, "position", Position(call.place))


def cumsum(call: Call, column: ColumnBuilder, x: Term) -> Term:
    return column.scan(call.place, "sum", RunningSum(x))


def lag(call: Call, column: ColumnBuilder) -> Term:
    given, place = call.form.bind(call.node), call.place
    closes = column.table.leads_to(given["x"], column.column.column)
    x = None if closes else column.term(given["x"])
    k = column.term(given["k"]) if "k" in given else Constant(place, 1)
    start = column.term(given["start"]) if "start" in given else None
    if not (rows := fixed_whole(k, "the rows that lag looks back", INT64_MAX)):
        if x is None:
            raise k.place.error("in a cycle, lag must look back at least 1 row")
        return x
    source = column.step(place, "lagged", x) if x else column.later_step(given["x"], start)
    lagged = column.scan(place, "lag", (CarriedLag if column.table.restarts else Lag)(source, rows))
    if start and source.nullable:  # an empty cell of x stays empty
        start = _EmptyWhere(start, operate(place, ">", [position(call, column), k]))
    return _Started(place, lagged, start) if start else lagged


class _EmptyWhere(Term):
    in_turn = True

    def __init__(self, term: Term, condition: Term) -> None:
        super().__init__(term.place, term.type, term, condition)
        self.nullable = True

    def evaluate(self, frame: Frame) -> Values:
        values, condition = (child.evaluate(frame) for child in self.children)
        return Values(values.data, values.empty | condition.data)


class _Started(Coalesce):
    what = "lagged value and its start"

    def evaluate(self, frame: Frame) -> Values:
        """Nearly every row has its lag, so the start is worked out for the others alone."""
        if self.random or self.nullable or self.kind is Kind.TEXT:
            return super().evaluate(frame)
        data, missing = self.children[0].evaluate(frame)
        data = data.astype(self.dtype, copy=missing is not None)
        if missing is not None and len(rows := np.flatnonzero(missing)):
            data[rows] = self.children[1].evaluate(frame.select(rows)).data
        return Values(data)
