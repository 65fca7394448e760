"""Forms that draw dates and timestamps, or take them apart."""

import numpy as np

from rvgen.core import Floats, Kind
from rvgen.core.zones import find_zone
from rvgen.language import Argument, Call, Constant, Term, placed
from rvgen.language.terms import dates


def moment(
    call: Call, start: Term, end: Term | None = None, tz: Term | None = None, **lists: Argument
) -> Term:
    """`lists` are the weights that are given: `hours`, `weekdays` or both."""
    kind, weights = Kind(call.form.name), None
    if lists:
        if end is None:
            raise call.place.error("weights need a range to draw from: give a start and an end")
        weights = _weights(call, lists, "weekdays", 7, "Monday")
        if kind is Kind.TIMESTAMP:
            weights = np.outer(weights, _weights(call, lists, "hours", 24, "midnight")).ravel()
    if end is None:
        return dates.as_time(start, kind, named_zone(tz))
    return dates.between(call.place, kind, start, end, named_zone(tz), weights)


def named_zone(tz: Term | None) -> str | None:
    if tz is None:
        return None
    if not (isinstance(tz, Constant) and isinstance(tz.value, str)):
        raise tz.place.error('a column has one time zone, named in quotes: tz="Europe/Berlin"')
    return str(placed(tz.place, find_zone, tz.value))


def _weights(call: Call, lists: dict[str, Argument], name: str, count: int, first: str) -> Floats:
    if (given := lists.get(name)) is None:
        return np.ones(count)
    terms = given if isinstance(given, list) else [given]
    fixed = [term.scalar for term in terms if isinstance(term, Constant) and term.kind.numeric]
    if not len(fixed) == len(terms) == count:
        found = "" if len(terms) == count else f", not {len(terms)}"
        raise call.place.error(f"{name} needs {count} fixed weights, from {first} on{found}")
    weights = np.array(fixed, float)
    if not (weights.min() >= 0 and 0 < weights.max() < np.inf):
        raise call.place.error(f"the weights of {name} must be finite and >= 0, and not all 0")
    return np.asarray(weights / weights.max())


def part(call: Call, x: Term) -> Term:
    return dates.part_of(call.place, call.form.name, x)


def duration(call: Call, x: Term) -> Term:
    """Reached only by a duration that stands alone: a table builds `time + days(x)` as one."""
    raise call.place.error(
        f"{call.form.name}({x.place.text}) must be added to a date or a timestamp, or taken from "
        f"one. Put any arithmetic inside it, as in start + {call.form.name}(2 * cumsum(x))"
    )
