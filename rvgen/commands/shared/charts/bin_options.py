"""The options that settle bins and periods, and the columns that they suit."""

import math
import re
from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise

from rvgen.commands.shared import Ends, flag_of, positive, whole
from rvgen.commands.shared.charts.chart_options import ChartOptions, given_keys, parse_numbers
from rvgen.core import TIMES, Column, Kind, UsageError, format_number
from rvgen.reports.charts.bins import MAX_BINS, Binning
from rvgen.reports.charts.calendar_bins import OFFSETS, Period

_UNITS = {"ms": "ms", "s": "s", "m": "m", "min": "m", "h": "h", "d": "D", "mo": "M", "y": "Y"}
# Options that cannot both settle the bins.
_CLASHES = {"edges": ("bins", "bin_width", "range"), "bin_width": ("bins", "log_x")}


def parse_binning(chart: ChartOptions) -> Binning:
    keys = given_keys(chart)
    for key in keys:
        if others := [other for other in _CLASHES.get(key, ()) if other in keys]:
            raise UsageError(f"give {flag_of(key)} or {flag_of(others[0])}, not both")
    bins, given, log = chart.get("bins"), chart.get("bin_width"), chart.get("log_x", False)
    count = None if bins is None else whole(bins, "--bins", 1, MAX_BINS)
    ends = parse_range(chart.get("range"), "--range", log)
    if "edges" in keys:
        edges = parse_numbers(chart.get("edges"), "--edges")
        if not 2 <= len(edges) <= MAX_BINS + 1:
            raise UsageError(f"--edges needs 2 to {MAX_BINS + 1:,} numbers, such as 0,10,100")
        for low, high in pairwise(edges):
            if low >= high:
                later, earlier = format_number(high), format_number(low)
                raise UsageError(f"--edges must rise, but {later} follows {earlier}")
        if log and edges[0] <= 0:
            raise UsageError(f"--edges must lie above 0 on a log scale, not {edges[0]:g}")
        return Binning(log=log, edges=edges)
    if given is None:
        return Binning(count, ends, log)
    if not isinstance(width := parse_width(given, "--bin-width"), float):
        return Binning(range=ends, period=width)
    if ends is None:
        return Binning(width=width)
    start, end, step = (Fraction(str(each)) for each in (*ends, width))
    if (steps := math.ceil((end - start) / step)) > MAX_BINS:
        raise UsageError(f"--bin-width cuts --range into more than {MAX_BINS:,} bins: widen it")
    return Binning(edges=tuple(sorted({ends[1], *(float(start + k * step) for k in range(steps))})))


def parse_width(given: float | str, flag: str) -> float | Period:
    """A number, or a length of time such as 5m."""
    if not (found := re.fullmatch(r"([\d.]+) ?([a-zA-Z]+)", str(given).strip())):
        return float(positive(given, flag))
    if found[2] not in (*_UNITS, "w") or not re.fullmatch(r"[1-9]\d{0,4}", found[1]):
        units = "ms, s, m, h, d, w, mo or y"
        raise UsageError(f"{flag} must be a number, or 1 to 99999 of {units}; not {given}")
    step, unit = int(found[1]), _UNITS.get(found[2])
    if unit is None:
        return Period(7 * step, "D", OFFSETS["D"] - 7)
    return Period(step, unit, OFFSETS["Y"] if unit == "Y" else 0)


def parse_range(given: Ends, flag: str, log: bool) -> tuple[float, float] | None:
    if given is None:
        return None
    ends = parse_numbers(given, flag)
    text = ",".join(map(format_number, ends))
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise UsageError(f"{flag} must be two numbers A,B with A less than B, not {text}")
    if log and ends[0] <= 0:
        raise UsageError(f"{flag} must lie above 0 on a log scale, not {text}")
    return ends[0], ends[1]


def period_widths(given: float | str | None, by: Mapping[int, Column]) -> dict[int, Period | float]:
    """The width that --every gives, by the position of the column that it is for."""
    if given is None:
        return {}
    if not by:
        raise UsageError("--every needs the column to cut into periods: give --by COLUMN")
    position, *more = cut_by(width := parse_width(given, "--every"), "--every", by)
    if more:
        names = f"{by[position].name} or {by[more[0]].name}"
        raise UsageError(f"--every could be for {names}; give the other --type COLUMN=label")
    return {position: width}


def cut_by(width: Period | float, flag: str, columns: Mapping[int, Column]) -> list[int]:
    """The positions of the columns that such a width suits, of which there must be some."""
    name, kinds = next(iter(columns.values())).name, {x.kind for x in columns.values()}
    if not isinstance(width, Period):
        suited = [position for position, column in columns.items() if column.kind.numeric]
        cure = ". For times give a unit, as in 5m or 1d" if kinds & TIMES else ""
        problem = f"needs numbers, and column {name} holds none{cure}"
    elif width.within_a_day and Kind.DATE in kinds:
        suited, problem = [], "needs days or more, such as 1d, for dates with no time of day"
    else:
        suited = [position for position, column in columns.items() if column.kind in TIMES]
        cure = "Give a plain number, or --type COLUMN=date for a count of seconds since 1970"
        problem = f"with a unit needs times, and column {name} holds none. {cure}"
    if not suited:
        raise UsageError(f"{flag} {problem}")
    return suited
