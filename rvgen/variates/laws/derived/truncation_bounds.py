"""The bounds of a truncation: checked, and fitted to a law's support."""

from typing import Any

import numpy as np

from rvgen.core.blocks import INT64_MAX, Kind
from rvgen.core.errors import UsageError, format_number
from rvgen.core.numerics.floats import pick, rows_of, to_int64
from rvgen.variates.laws.base import Law
from rvgen.variates.laws.params import Value


def check_interval(holds: Value, law: Law, low: Value, high: Value, problem: str) -> None:
    if not np.all(holds):
        row = np.argmin(holds)
        interval = f"[{format_number(rows_of(low, row))}, {format_number(rows_of(high, row))}]"
        where = law.take(np.array([row]))
        raise UsageError(f"cannot truncate {where} to {interval}: {problem}")


def with_rounding(low: Value, high: Value) -> tuple[Value, Value]:
    """An interval that also holds what misses its ends by rounding, as 0.1 * 3 misses 0.3."""

    def moved(end: Any, side: int) -> Any:
        # Far out, the slack would take in the next whole number.
        if not np.any(near := abs(end) < 2**40):
            return end
        return pick(near, end + side * 2.0**-44 * abs(end), end)

    return moved(low, -1), moved(high, 1)


def overlap(law: Law, low: Value, high: Value) -> tuple[Value, Value]:
    """The part of an interval that is in the support; for an integer law, in whole numbers."""
    least, greatest = law.support
    if law.kind is Kind.INT:
        first, last = _whole(low, 1), _whole(high, -1)
    else:
        first, last = (np.asarray(_real(end), dtype=np.float64)[()] for end in (low, high))
    first, last = pick(first > least, first, least), pick(last < greatest, last, greatest)
    some = first <= last if law.discrete or law.mixed else first < last
    problem = "it has no mass there"
    if not (np.ndim(least) or np.ndim(greatest)):
        problem += f"; it runs from {format_number(least)} to {format_number(greatest)}"
    check_interval(some & (first < np.inf) & (last > -np.inf), law, low, high, problem)
    if law.kind is Kind.INT:
        check_interval(first <= INT64_MAX, law, low, high, "that is past what int64 holds")
    return first, last


def _real(end: Value) -> Value:
    return np.inf * (1 if end > 0 else -1) if isinstance(end, int) and abs(end) >= 2**1023 else end


def _whole(end: Value, side: int) -> Value:
    """The nearest whole number on the inner side, kept exact; infinity stays as it is."""
    end = _real(end)
    if isinstance(end, int) or np.asarray(end).dtype.kind == "i":
        return end if np.ndim(end) else int(end)
    whole = np.ceil(end) if side > 0 else np.floor(end)
    if np.ndim(end):
        return to_int64(whole) if (np.abs(whole) < 2.0**63).all() else whole
    return int(whole) if np.isfinite(whole) else float(whole)
