"""`unique`: a value that no other row has."""

from collections.abc import Sequence

from rvgen.core import Floats
from rvgen.language import Call, ColumnRef, Term
from rvgen.language.terms.joined import Joined
from rvgen.language.terms.records import RecordField
from rvgen.language.terms.unique_values import MAX_LISTED, Distinct, counted, distinct, only_input
from rvgen.language.terms.weekly_times import WeeklyDraw
from rvgen.tables import ColumnBuilder, Shuffled


def unique(call: Call, column: ColumnBuilder, x: Term) -> Term:
    def shuffled(count: int, weights: Floats | None = None, stops: Sequence[int] = ()) -> Term:
        return column.scan(call.place, "unique", Shuffled(call.place, count, weights, stops))

    if term := distinct(x, shuffled):
        return term
    raise x.place.error(f"unique cannot count the values of {x.place.text}: {_obstacle(x)}")


def _obstacle(x: Term) -> str:
    """The cause, and a way on."""
    if x.nullable:
        return "it may be empty. Put missing(...) outside, as in missing(unique(x), 0.1)"
    if isinstance(x, Joined):
        cure = "Give it a pattern, a randint or row(), of fixed length or after a separator"
        return f"no piece can be both counted and told from the others. {cure}"
    if isinstance(x, ColumnRef | RecordField):
        return "it is drawn in another column. Put unique(...) there"
    if x.inputs:
        return "it depends on other columns. Join it to row(), or to a pattern of fixed length"
    if isinstance(x, WeeklyDraw):
        return f"weights are kept for {MAX_LISTED:,} values at most. Drop hours= and weekdays="
    if not (inner := only_input(x)):
        return (
            "they are not a known, finite set. Use randint, date, timestamp, pattern, categorical "
            "or decimal(uniform(a, b), k), with fixed arguments; or join it to row()"
        )
    if counted(inner) or (isinstance(inner, Distinct) and not isinstance(inner, WeeklyDraw)):
        problem = "it may give one result for several values, and they are too many to list"
        return f"{problem}. If it keeps them apart, put unique(...) inside it"
    return _obstacle(inner)
