"""Dates and timestamps, as whole numbers of steps after a start or after an earlier column."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rvgen.core import DAY, SECOND, Array, Kind
from rvgen.infer.draft import named
from rvgen.infer.lookalike.numbers import counting, grid_of, quantiles, written
from rvgen.infer.lookalike.observed import CROWD, Frame, Observed, binned
from rvgen.infer.lookalike.trees import TreeFactor
from rvgen.language import quoted

# Timestamps over more days than this have a time of day of their own.
MANY_DAYS = 3
PERIODS = 32
# One time follows another if it is no earlier in this share of the rows.
NEARLY_ALL = 0.99


class Timed(NamedTuple):
    """The column is `before`, a draw of the numbers in `steps`, and `after`."""

    steps: Observed
    before: str
    after: str


def in_order(columns: Frame) -> list[Observed]:
    """The columns, each after those that it follows."""
    behind = [sum(_follows(b, a) and not _follows(a, b) for a in columns) for b in columns]
    return [columns[place] for place in np.argsort(behind, kind="stable")]


def _as(column: Observed, kind: Kind) -> Array:
    if column.kind is kind:
        return column.values
    return column.values // DAY if kind is Kind.DATE else column.values * DAY


def _follows(later: Observed, earlier: Observed) -> bool:
    both = later.present & earlier.present
    zones = {later.zone, earlier.zone}
    if both.sum() < 3:
        return False
    if len(zones) > 1 and (zones != {None, "UTC"} or later.kind is Kind.TIMESTAMP):
        return False
    return bool((later.values >= _as(earlier, later.kind))[both].mean() >= NEARLY_ALL)


def _ends(column: Observed) -> tuple[int, int]:
    """The range that a spec may show, in the steps in which the column moves."""
    values = column.tally[0]
    if column.holders.sum() < CROWD:  # the start of their year
        year = values[:1].astype("M8[D]" if column.kind is Kind.DATE else "M8[us]")
        return (int(year.astype("M8[Y]").astype(year.dtype).view(np.int64)[0]),) * 2
    step = int(np.gcd.reduce(np.diff(values)))
    if len(values) < 2 * CROWD:  # so few share a long step by chance
        step = math.gcd(step, 1 if column.kind is Kind.DATE else DAY)
    low, high = (int(values[0]) + round((end - values[0]) / step) * step for end in column.ends)
    return low, high


def literal(column: Observed, value: int) -> str:
    if column.kind is Kind.DATE:
        return f'date("{np.datetime64(int(value), "D")}")'
    text = str(np.datetime64(int(value), "us")).removesuffix(".000000")
    if column.zone:
        return f'timestamp("{text}Z", tz={quoted(column.zone)})'
    return f'timestamp("{text.removesuffix("T00:00:00")}")'


def _steps(column: Observed, offsets: Array, start: str, end: str = "") -> Timed:
    """`offsets` are in the column's own unit, days or microseconds."""
    offsets, unit = np.where(column.present, offsets, 0), "days"
    if column.kind is Kind.TIMESTAMP:
        sizes = {"hours": 3600 * SECOND, "minutes": 60 * SECOND, "seconds": SECOND}
        unit = next((name for name, size in sizes.items() if not (offsets % size).any()), "")
        offsets, unit = (offsets // sizes[unit], unit) if unit else (offsets / SECOND, "seconds")
    steps = column.with_numbers(offsets)
    before = f"{start} + {unit}("
    return Timed(steps, f"min({before}", f"), {end})") if end else Timed(steps, before, ")")


def _from_start(column: Observed) -> Timed:
    first = _ends(column)[0]
    if column.kind is Kind.DATE:
        months = column.values.astype("M8[D]").astype("M8[M]")
        days = (column.values - months.astype("M8[D]").astype(np.int64))[column.present]
        if column.variety > 2 and (days == days[0]).all():
            # January has every day of the month.
            january = np.datetime64(first, "D").astype("M8[Y]")
            start = literal(column, january.astype("M8[D]").astype(np.int64) + days[0])
            steps = column.with_numbers((months - january).astype(np.int64))
            return Timed(steps, f"{start} + months(", ")")
    return _steps(column, column.values - first, literal(column, first))


def running(column: Observed) -> str | None:
    """The expression of a time that is sorted. More rows than the data has go on past its end."""
    count, rises = len(column.values), np.diff(column.values)
    if not column.complete or column.variety < 4 or rises.min() < 0 < rises.max():
        return None
    steps, before, after = _from_start(column)
    if rises.min() < 0:
        steps, before = steps.with_numbers(-steps.values), " - ".join(before.rsplit(" + ", 1))
    gaps, grid = np.diff(steps.values), grid_of(steps.values)
    if (gaps == gaps[0]).all():  # a calendar, which is nobody's own
        return before + counting(steps.values[0], gaps[0]) + after
    low, high = map(grid.nearest, steps.ends)
    if gaps.all() and np.median(gaps) < 20 * grid.step:  # crowded, and yet none is repeated
        between = steps.at(np.arange(1, count)).with_numbers(gaps)
        draw = grid_of(gaps).rounding(quantiles(between, grid.step))
        return f"{before}cumsum(where(row() == 1, {written(low)}, {draw})){after}"
    draw = quantiles(steps, grid.step, f",\n  at=((row() - 1) % {count} + uniform()) / {count}")
    span = written(high - low + grid.step, grid.decimals)
    return f"{before}{span} * ((row() - 1) // {count}) + {grid.rounding(draw)}{after}"


def periods(name: str, rows: Array, people: tuple[Array, ...]) -> TreeFactor:
    """Stretches of a table that is sorted by time, for other columns to depend on.

    `name` is the hidden column with a row's number, and `rows` are the rows in hand, from 0.
    """
    codes = np.unique(binned(rows, PERIODS), return_inverse=True)[1]
    ends = [str(rows[codes == code][-1] + 1) for code in range(codes[-1] + 1)]
    return TreeFactor(name, codes, ends, ordered=True, exact=False, people=people)


def leads_of(column: Observed, earlier: Frame) -> list[Observed]:
    """The columns that it follows, the nearest first, unless they end before it begins."""
    first = column.filled.min()
    followed = [each for each in earlier[::-1] if _follows(column, each)]
    return [each for each in followed if _as(each, column.kind)[each.present].max() > first]


def timed(column: Observed, leads: Frame, capped: bool) -> Timed:
    """If `capped`, the leads stay within their ranges for any number of rows."""
    if not leads:
        return _by_day_and_hour(column) or _from_start(column)
    if _keeps_hours(column, leads):
        return _on_a_later_day(column, leads, capped)
    lead, kind = leads[0], column.kind
    first, last = _ends(column)
    start, base = _named(lead, kind), _as(lead, kind)
    for other in (other for other in leads[1:] if not _follows(lead, other)):
        text = _named(other, kind)
        text = text if other.complete else f"coalesce({text}, {literal(column, first)})"
        start = f"max({start}, {text})"
        base = np.where(other.present, np.maximum(base, _as(other, kind)), base)
    reach = (_ends(replace(each, kind=kind, values=_as(each, kind)))[1] for each in leads)
    end = literal(column, last) if capped and max(reach) <= last else ""
    both = replace(column, present=column.present & lead.present)
    steps, before, after = _steps(both, column.values - base, start, end)
    rest = replace(column, present=column.present & ~lead.present)
    if not len(rest.filled):
        return Timed(steps, before, after)
    # Where the nearest lead is empty, the time follows the next.
    others = [each for each in leads[1:] if (each.present & rest.present).any()]
    return Timed(steps, f"coalesce({before}", f"{after},\n  {whole(timed(rest, others, capped))})")


def _keeps_hours(column: Observed, leads: Frame) -> bool:
    """Whether the time of day is the column's own, as with office hours, and not part of a gap."""
    if column.kind is Kind.DATE or column.zone not in (None, "UTC"):
        return False
    if not (timestamps := [each for each in leads if each.kind is Kind.TIMESTAMP]):
        return True
    later = (column.values // DAY > leads[0].values // DAY)[column.present].mean() > 0.5
    idle_hours = 24 - len(np.unique(column.filled % DAY // (3600 * SECOND)))
    return bool(later) and idle_hours >= 4 and all(each.complete for each in timestamps)


def _on_a_later_day(column: Observed, leads: Frame, capped: bool) -> Timed:
    days, clock = np.divmod(column.values, DAY)
    dates = replace(column, kind=Kind.DATE, values=days, zone=None)
    steps, before, after = timed(dates, leads, capped)
    zone = f", tz={quoted(column.zone)}" if column.zone else ""
    before, after = f"timestamp({before}", f"{after}{zone})\n {whole(_steps(column, clock, ''))}"
    if floors := [named(each.name) for each in leads if each.kind is Kind.TIMESTAMP]:
        before, after = f"max({before}", f"{after}, {', '.join(floors)})"
    return Timed(steps, before, after)


def whole(time: Timed) -> str:
    """The expression, with steps that depend on no other column."""
    grid = grid_of(time.steps.filled)
    return time.before + grid.rounding(quantiles(time.steps, grid.step)) + time.after


def _named(column: Observed, kind: Kind) -> str:
    return named(column.name) if column.kind is kind else f"{kind.value}({named(column.name)})"


def _by_day_and_hour(column: Observed) -> Timed | None:
    first, last = _ends(column)
    if column.kind is Kind.DATE or last - first < MANY_DAYS * DAY:
        return None
    days, clock = np.divmod(column.values - first // DAY * DAY, DAY)
    time = whole(_steps(column, clock, ""))
    start = literal(column, first // DAY * DAY)
    # In a zone, days would keep the local time of day, and these times of day are in UTC.
    unit = "hours(24 * " if column.zone not in (None, "UTC") else "days("
    steps = column.with_numbers(days)
    before, after = f"{start} + {unit}", f")\n {time}"
    # An end that is the mean of several days' times might fall outside the usual hours.
    for limit, end, place in (("max", first, 0), ("min", last, -1)):
        if steps.holders[place] >= CROWD:
            before, after = f"{limit}({before}", f"{after},\n  {literal(column, end)})"
    return Timed(steps, before, after)
