"""`row`, `cumsum` and `lag`: forms that number a table's rows, or look at earlier ones."""

from rvgen.core.blocks import INT64_MAX
from rvgen.language.compiler import Call
from rvgen.language.entries import Needs
from rvgen.language.terms.arithmetic import fixed_whole
from rvgen.language.terms.base import Term
from rvgen.tables.columns import ColumnBuilder
from rvgen.tables.scans import CarriedLag, Lag, RowNumber, RunningSum


def row(call: Call, column: ColumnBuilder) -> Term:
    return column.scan(call.place, "row", RowNumber(call.place))


def cumsum(call: Call, column: ColumnBuilder, x: Term) -> Term:
    return column.scan(call.place, "sum", RunningSum(x))


def lag(call: Call, column: ColumnBuilder, x: Term, k: Term | None = None) -> Term:
    rows = fixed_whole(k, "the rows that lag looks back", INT64_MAX) if k else 1
    if not rows:
        return x
    scan = CarriedLag if column.offers is Needs.RELATED else Lag
    return column.scan(call.place, "lag", scan(column.step(call.place, "lagged", x), rows))
