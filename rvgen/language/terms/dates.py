"""Dates and timestamps in expressions. A date counts days, and a timestamp microseconds.

A timestamp with a zone counts in UTC. Where one without a zone meets it, that is taken for UTC too,
while a date or quoted text is taken for the local time.
"""

from collections.abc import Callable
from datetime import UTC, date, datetime, timedelta
from functools import partial
from typing import Any

import numpy as np

from rvgen.core import DAY, SECOND, TIMES, Array, ColumnType, Floats, Kind
from rvgen.core.zones import from_local, to_local
from rvgen.language import Computed, Constant, Draw, Frame, Moments, RowDraw, SourceSpan, Term
from rvgen.language.functions.interval_arithmetic import UNBOUNDED, Bounds
from rvgen.language.terms.decimals import as_float
from rvgen.language.terms.weekly_times import DAYS_SINCE_MONDAY, WeeklyDraw, ends_at_fault
from rvgen.variates.laws import Law
from rvgen.variates.laws.derived.mapped import Mapped
from rvgen.variates.laws.families.randint import RandInt

MINUTE, HOUR = 60 * SECOND, 3600 * SECOND
UNITS = {"seconds": SECOND, "minutes": MINUTE, "hours": HOUR, "days": DAY, "weeks": 7 * DAY}
MONTHS = {"months": 1, "years": 12}
EPOCH = datetime(1970, 1, 1)
FIRST_DAY, LAST_DAY = ((day - EPOCH.date()).days for day in (date.min, date.max))


def _literal(place: SourceSpan, text: str, zone: str | None) -> Constant:
    try:
        moment = datetime.fromisoformat(text.strip())
        if moment.tzinfo:
            moment, zone = moment.astimezone(UTC).replace(tzinfo=None), None
    except (ValueError, OverflowError) as error:
        cause = "" if "isoformat" in str(error) else f" ({error})"
        problem = f"{text!r} is not a date{cause}"
        raise place.error(f"{problem}; write it as 2026-12-31 or 2026-12-31T23:59:59") from None
    if len(text.strip()) <= len("2026-12-31"):
        return Constant(place, (moment - EPOCH).days, Kind.DATE)
    clock = np.int64((moment - EPOCH) // timedelta(microseconds=1))
    return Constant(place, int(from_local(zone, clock)), Kind.TIMESTAMP)


class _Rising(Computed):
    """A function that rises with its one argument, so that a copula can drive it."""

    def law(self) -> Law | None:
        inner = self.children[0].law()
        return inner and Mapped(self.place.text, inner, self.function, kind=Kind.INT)


def _with_precision(term: Computed, precision: int) -> Computed:
    """A newly built term, with this precision in place of its children's."""
    term.type = term.type._replace(precision=precision)
    return term


def _folded(term: Computed) -> Term:
    scalars = [child.scalar for child in term.children if isinstance(child, Constant)]
    if len(scalars) < len(term.children):
        return term
    constant = Constant(term.place, int(term.function(*scalars)), term.kind)
    constant.type = constant.type._replace(zone=term.type.zone)
    return constant


def zone_of(*terms: Term) -> str | None:
    return next((term.type.zone for term in terms if term.type.zone), None)


def as_time(term: Term, kind: Kind | None = None, zone: str | None = None) -> Term:
    """The term as a date or a timestamp, whichever it is or `kind` says. Quoted text is read.

    A timestamp is put in `zone`, if one is given.
    """
    if isinstance(term, Constant) and isinstance(term.value, str):
        term = _literal(term.place, term.value, zone)
    if term.kind not in TIMES:
        example = 'such as "2026-12-31" in quotes'
        raise term.place.error(f"a date or a timestamp is needed here, {example}, not {term.noun}")
    kind = kind or term.kind
    if zone and term.kind is Kind.TIMESTAMP and term.type.zone != zone:
        term = _folded(_Rising(term.place, ColumnType(term.kind, zone=zone), np.positive, term))
    if kind is term.kind:
        return term
    if zone := zone or term.type.zone:
        local = partial(_local_day if kind is Kind.DATE else _day_start, zone)
        return _folded(Computed(term.place, ColumnType(kind, zone=zone), local, term))
    convert = partial(_local_day, None) if kind is Kind.DATE else partial(np.multiply, DAY)
    return _folded(_Rising(term.place, kind, convert, term))


def _local_day(zone: str | None, instants: Any) -> Any:
    return to_local(zone, instants) // DAY


def _day_start(zone: str, days: Any) -> Any:
    return from_local(zone, days * DAY)


def between(
    place: SourceSpan, kind: Kind, first: Term, last: Term, zone: str | None, weights: Floats | None
) -> Term:
    """A day or a second, both ends included. A date as the last end counts to its close.

    It is uniform, unless there are `weights` for the days or the hours of a week.
    """
    step, extra = 1 if kind is Kind.DATE else SECOND, 0
    if kind is Kind.TIMESTAMP:
        zone = zone or zone_of(first, last)
        if (day := as_time(last)).kind is Kind.DATE:
            last, extra = _folded(Computed(last.place, Kind.DATE, partial(np.add, 1), day)), -1
    result = ColumnType(kind, zone=zone)
    ends = [as_time(first, kind, zone), as_time(last, kind, zone)]
    fractional = kind is Kind.TIMESTAMP and any(end.type.precision for end in ends)
    if fractional and not extra and weights is None:
        fixed = [end.scalar for end in ends if isinstance(end, Constant)]
        if len(fixed) < 2 or _narrow(*fixed):
            span = partial(_span, place, "us", zone)
            known = len(fixed) == 2
            inner = Draw(place, span(*fixed)) if known else _Window(place, Kind.INT, span, ends)
            moment = _Rising(place, result, np.positive, inner)
            # Ends that vary by row seldom give a fraction, and such a cell is written in full.
            return _with_precision(moment, 6 if known else 0)
    low = _folded(Computed(place, Kind.INT, partial(_steps, step, step - 1), ends[0]))
    high = _folded(Computed(place, Kind.INT, partial(_steps, step, extra), ends[1]))
    make = partial(_span, place, "D" if kind is Kind.DATE else "s", zone)
    draw: Term
    if weights is not None:
        draw = WeeklyDraw(place, low, high, weights, zone)
    elif isinstance(low, Constant) and isinstance(high, Constant):
        draw = Draw(place, make(low.scalar, high.scalar))
    else:
        draw = RowDraw(place, Kind.INT, make, (low, high))
    return _with_precision(_Rising(place, result, partial(np.multiply, step), draw), 0)


def _steps(step: int, shift: int, value: Any) -> Any:
    return (value + shift) // step


def _narrow(first: Any, last: Any) -> Any:
    """Whether no whole second lies between these timestamps."""
    return -(-first // SECOND) > last // SECOND


class _Window(RowDraw):
    """A whole second between two timestamps, or any microsecond in a row where there is none."""

    def compute(self, frame: Frame, *values: Any) -> Array:
        first, last = values
        step = np.where(_narrow(first, last), 1, SECOND)
        return np.asarray(super().compute(frame, -(-first // step), last // step) * step)

    def moments(self) -> Moments:
        return None, None

    def bounds(self) -> Bounds:
        return UNBOUNDED


def _span(place: SourceSpan, unit: str, zone: str | None, low: Any, high: Any) -> Law:
    if np.any(wrong := low > high):
        start, end = ends_at_fault(wrong, low, high, unit, zone)
        raise place.error(f"the range ends on {end}, before it starts on {start}")
    return RandInt(low, high)


def shifted(place: SourceSpan, time: Term, amount: Term, sign: int, unit: int | None) -> Term:
    """A time plus or minus an amount: days for a date and seconds for a timestamp, by default."""
    amount = _checked_amount(amount, time)
    unit = unit or (DAY if time.kind is Kind.DATE else SECOND)
    kind = Kind.DATE if time.kind is Kind.DATE and unit >= DAY else Kind.TIMESTAMP
    tick = DAY if kind is Kind.DATE else 1
    move = partial(_moved, place, sign * unit // tick, tick)
    if time.type.zone and unit >= DAY:
        move = partial(_moved_by_local_days, place, time.type.zone, sign * unit // DAY)
    result = Computed(place, kind, move, as_time(time, kind), amount)
    fractional = amount.kind is Kind.FLOAT and tick == 1
    return _folded(_with_precision(result, 6 if fractional else time.type.precision))


def shifted_by_months(place: SourceSpan, time: Term, amount: Term, months: int) -> Term:
    """A time plus `amount` times `months`. A day that the new month lacks becomes its last."""
    amount = _checked_amount(amount, time)
    if amount.kind is Kind.FLOAT:
        raise amount.place.error("months and years must be whole; use round(...) or days(...)")
    move = partial(_moved_by_months, place, months, 1 if time.kind is Kind.DATE else DAY)
    if time.type.zone:
        move = partial(_on_local_clock, time.type.zone, move)
    return _folded(Computed(place, time.kind, move, time, amount))


def _on_local_clock(zone: str, move: Callable[[Any, Any], Any], time: Any, amount: Any) -> Any:
    """Move the clock's reading. One that occurs twice keeps the offset that it had, if it can."""
    before = to_local(zone, time)
    after = move(before, amount)
    same_offset = time + (after - before)
    return np.where(to_local(zone, same_offset) == after, same_offset, from_local(zone, after))


def _moved_by_local_days(place: SourceSpan, zone: str, days: int, time: Any, amount: Any) -> Any:
    """Whole days keep the time of day, and what is left of a day is time that passes."""
    move = partial(_moved, place, DAY, 1)
    rest, whole = np.modf(amount * float(days))
    return move(_on_local_clock(zone, move, time, whole), rest)


def _checked_amount(amount: Term, time: Term) -> Term:
    amount = as_float(amount)
    if not (amount.kind.numeric or amount.kind is Kind.BOOL):
        raise amount.place.error(f"{amount.noun} cannot be added to {time.noun}")
    return amount


def _check_calendar(place: SourceSpan, inside: Any, amount: Any) -> None:
    if not np.all(inside):
        far = np.broadcast_to(amount, np.shape(inside)).flat[np.argmin(inside)]
        raise place.error(f"a shift by {far:.6g} leaves the years 1 to 9999")


def _month_of(days: Any) -> Any:
    """Months since January 1970."""
    return days.astype("M8[D]").astype("M8[M]").astype(np.int64)


def _first_day(month: Any) -> Any:
    return month.astype("M8[M]").astype("M8[D]").astype(np.int64)


def _moved_by_months(place: SourceSpan, months: int, day_ticks: int, time: Any, amount: Any) -> Any:
    days, clock = divmod(time, day_ticks)
    old = _month_of(days)
    year = 1970 + (old + amount * float(months)) // 12
    _check_calendar(place, (year >= date.min.year) & (year <= date.max.year), amount)
    new = old + amount * np.int64(months)
    day = np.minimum(_first_day(new) + days - _first_day(old), _first_day(new + 1) - 1)
    return day * day_ticks + clock


def _moved(place: SourceSpan, ticks: int, tick: int, time: Any, amount: Any) -> Any:
    shift = amount * float(ticks)
    days = (time + shift) * (tick / DAY)
    _check_calendar(place, (days >= FIRST_DAY) & (days < LAST_DAY + 1), amount)
    return time + (np.floor(shift) if tick > 1 else np.rint(shift)).astype(np.int64)


def difference(place: SourceSpan, a: Term, b: Term) -> Term:
    """Days between dates, or seconds between timestamps."""
    zone = zone_of(a, b)
    a, b = as_time(a, zone=zone), as_time(b, zone=zone)
    if a.kind is b.kind is Kind.DATE:
        return _folded(Computed(place, Kind.INT, np.subtract, a, b))
    whole = not (a.type.precision or b.type.precision)
    a, b = as_time(a, Kind.TIMESTAMP, zone), as_time(b, Kind.TIMESTAMP, zone)
    seconds = partial(_seconds_between, place, whole)
    return _with_precision(Computed(place, Kind.INT if whole else Kind.FLOAT, seconds, a, b), 0)


def _seconds_between(place: SourceSpan, whole: bool, a: Any, b: Any) -> Any:
    if whole and np.any((a - b) % SECOND):
        problem = "these times are not a whole number of seconds apart"
        raise place.error(f"{problem}; add 0.0 to one to get a float")
    return (a - b) / SECOND


def part_of(place: SourceSpan, name: str, time: Term) -> Term:
    moment = as_time(time, Kind.TIMESTAMP)
    result = Computed(place, Kind.INT, partial(_part, name, moment.type.zone), moment)
    return _folded(_with_precision(result, 0))


def _part(name: str, zone: str | None, instants: Any) -> Any:
    microseconds = to_local(zone, instants)
    days = microseconds // DAY
    match name:
        case "year":
            return _month_of(days) // 12 + 1970
        case "month":
            return _month_of(days) % 12 + 1
        case "day":
            return days - _first_day(_month_of(days)) + 1
        case "weekday":  # Monday is 1, as in ISO 8601
            return (days + DAYS_SINCE_MONDAY) % 7 + 1
        case "hour":
            return microseconds % DAY // HOUR
    return microseconds % HOUR // MINUTE
