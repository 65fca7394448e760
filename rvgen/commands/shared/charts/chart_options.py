"""The options that shape a chart, and their checks.

A key of `ChartOptions` is a flag of `rvgen hist` and of every generating command, and a keyword of
`rvgen.hist`; those of `SummaryOptions` are for `summary` too. To add an option, add its key here
and use it in `hist_and_summary.py`.
"""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, TypedDict

from rvgen.commands.shared.call import JSON, Call
from rvgen.commands.shared.options import Idle, flag_of, group, keys_of, option, switch
from rvgen.commands.shared.scalars import positive, real, text, whole
from rvgen.core.errors import UsageError, format_number

if TYPE_CHECKING:
    from rvgen.reports.charts.axes import Scale
    from rvgen.reports.charts.bins import Binning
    from rvgen.reports.charts.calendar_bins import Period

Ends = str | Sequence[float] | None


PLOT = option("Save the chart as a .png, .svg or .pdf file", "FILE", text, panel="Show")
LIVE = {"live": switch("Redraw in place while the rows come", panel="Show")}
_ONLY_JSON = Idle(
    lambda call: "json" in call.given and not call.given.keys() & {"plot", "analyze"},
    "JSON holds the counts themselves",
)


WEIGHT = option("A column that says how much each row counts, as from uniq -c", "COLUMN")
_UNITS = {"ms": "ms", "s": "s", "m": "m", "min": "m", "h": "h", "d": "D", "mo": "M", "y": "Y"}


class PercentileOption(TypedDict, total=False):
    percentiles: Annotated[Ends | float, option("Percentiles to show, such as 50,95,99.9", "P,...")]


class SummaryOptions(PercentileOption, total=False):
    by: Annotated[
        str | int | Sequence[str | int] | None, option("Group by columns, or by file", "COLUMN,...")
    ]
    every: Annotated[
        float | str | None, option("Periods of a time or a number: 30s, 5m, 1d, 1w, 1mo, 10", "W")
    ]
    weight: Annotated[str | int | None, WEIGHT]


class BinOptions(PercentileOption, total=False):
    bins: Annotated[int | str | None, option("How many bins. Default: by the data", "N")]
    bin_width: Annotated[float | str | None, option("The width of each bin: 10, or 1h", "W")]
    edges: Annotated[Ends, option("The edges of the bins, in rising order", "A,B,...")]
    range: Annotated[Ends, option("The ends of the bins. Default: the bulk", "A,B")]
    cumulative: Annotated[bool, switch("Running shares: each bar includes those before it")]
    log_x: Annotated[bool, switch("A log scale for the values")]
    log_y: Annotated[bool, switch("A log scale for the counts", idle=[_ONLY_JSON])]


class ChartOptions(SummaryOptions, BinOptions, total=False):
    """All of them."""


def charted(keywords: type) -> Any:
    """The options of a command that shows data, which gets a dict of those that were given."""
    options = keys_of(keywords, "Parameters") | JSON | LIVE
    return group(options, lambda call: chart_of(call, keywords))


def chart_of(call: Call, keywords: type = ChartOptions) -> dict[str, Any]:
    chart = call.values(keywords.__annotations__)
    asked = parse_percentiles(chart.get("percentiles"))
    if 0 < max(asked, default=0) < 1:
        meant = ",".join(f"{100 * each:.12g}" for each in asked)
        call.warn(f"--percentiles run from 0 to 100 and these are below 1: {meant} may be meant")
    if isinstance(chart.get("by"), list | tuple):
        chart["by"] = ",".join(map(str, chart["by"]))
    return chart


# Options that cannot both settle the bins.
_CLASHES = {"edges": ("bins", "bin_width", "range"), "bin_width": ("bins", "log_x")}


def given_keys(chart: Mapping[str, object]) -> list[str]:
    """The options of a chart that have a value, or are switched on."""
    values = {key: chart.get(key) for key in ChartOptions.__annotations__}
    return [key for key, value in values.items() if value is not None and value is not False]


def wants_summary(chart: Mapping[str, object], hist: bool, summary: bool, plot: object) -> bool:
    """Whether a generating command is to print a summary, as it does for percentiles alone."""
    keys = given_keys(chart)
    shaping = [key for key in keys if key not in SummaryOptions.__annotations__]
    if shaping and not hist and plot is None:
        raise UsageError(f"{flag_of(shaping[0])} shapes a chart: add --hist or --plot FILE")
    if keys and not (hist or summary or plot or "percentiles" in keys):
        raise UsageError(f"{flag_of(keys[0])} is for a chart or a summary: add --hist or --summary")
    return summary or ("percentiles" in keys and not hist)


def parse_binning(chart: ChartOptions) -> "Binning":
    from rvgen.reports.charts.bins import MAX_BINS, Binning

    keys = given_keys(chart)
    for key in keys:
        if others := [other for other in _CLASHES.get(key, ()) if other in keys]:
            raise UsageError(f"give {flag_of(key)} or {flag_of(others[0])}, not both")
    bins, given, log = chart.get("bins"), chart.get("bin_width"), chart.get("log_x", False)
    count = None if bins is None else whole(bins, "--bins", 1, MAX_BINS)
    ends = _parse_range(chart.get("range"), "--range", log)
    if "edges" in keys:
        edges = parse_numbers(chart.get("edges"), "--edges")
        if not 2 <= len(edges) <= MAX_BINS + 1:
            raise UsageError(f"--edges needs 2 to {MAX_BINS + 1:,} numbers, such as 0,10,100")
        for low, high in pairwise(edges):
            if low >= high:
                raise UsageError(
                    f"--edges must rise, but {format_number(high)} follows {format_number(low)}"
                )
        if log and edges[0] <= 0:
            raise UsageError(
                f"--edges must lie above 0 on a log scale, not {format_number(edges[0])}"
            )
        return Binning(log=log, edges=edges)
    if given is None:
        return Binning(count, ends, log)
    if not isinstance(width := parse_width(given, "--bin-width"), float):
        return Binning(range=ends, period=width)
    if ends is None:
        return Binning(width=width)
    from fractions import Fraction  # slow to load, and this module is on the start-up path

    start, end, step = (Fraction(str(each)) for each in (*ends, width))
    if (steps := math.ceil((end - start) / step)) > MAX_BINS:
        raise UsageError(f"--bin-width cuts --range into more than {MAX_BINS:,} bins: widen it")
    return Binning(edges=tuple(sorted({ends[1], *(float(start + k * step) for k in range(steps))})))


def parse_width(given: float | str, flag: str) -> "float | Period":
    """A number, or a length of time such as 5m."""
    from rvgen.reports.charts.calendar_bins import OFFSETS, Period

    if not (found := re.fullmatch(r"([\d.]+) ?([a-zA-Z]+)", str(given).strip())):
        return float(positive(given, flag))
    if found[2] not in (*_UNITS, "w") or not re.fullmatch(r"[1-9]\d{0,4}", found[1]):
        units = "ms, s, m, h, d, w, mo or y"
        raise UsageError(f"{flag} must be a number, or 1 to 99999 of {units}; not {given}")
    step, unit = int(found[1]), _UNITS.get(found[2])
    if unit is None:
        return Period(7 * step, "D", OFFSETS["D"] - 7)
    return Period(step, unit, OFFSETS["Y"] if unit == "Y" else 0)


def parse_percentiles(given: Ends | float) -> tuple[float, ...]:
    """In rising order. They may be written as in p95 or 95%."""
    if given is None:
        return ()
    parts = (part.strip().lstrip("pP").removesuffix("%") for part in _parts(given))
    values = sorted({real(part, "each of --percentiles") + 0.0 for part in parts})
    for value in values:
        if not 0 <= value <= 100:
            raise UsageError(f"--percentiles must lie from 0 to 100, not {format_number(value)}")
    return tuple(values)


def parse_numbers(given: Ends | float, flag: str) -> tuple[float, ...]:
    return () if given is None else tuple(real(part, f"each of {flag}") for part in _parts(given))


def _parts(given: object) -> list[str]:
    """The items of a Python sequence, or of text with commas."""
    if isinstance(given, Iterable) and not isinstance(given, str):
        given = ",".join(map(str, given))
    return str(given).strip("[] ").split(",")


def parse_scales(x_range: Ends, y_range: Ends, log_x: bool, log_y: bool) -> "tuple[Scale, Scale]":
    """The two axes of a scatter plot."""
    from rvgen.reports.charts.axes import Scale

    return (
        Scale(log_x, _parse_range(x_range, "--range", log_x)),
        Scale(log_y, _parse_range(y_range, "--y-range", log_y)),
    )


def _parse_range(given: Ends, flag: str, log: bool) -> tuple[float, float] | None:
    if given is None:
        return None
    ends = _parts(given)
    text = ",".join(ends)
    if len(ends) != 2:
        raise UsageError(f"{flag} must be two numbers A,B such as -3,3, not {text!r}")
    low, high = (real(end, f"each end of {flag}") for end in ends)
    if low >= high:
        raise UsageError(f"{flag} must be A,B with A less than B, not {text}")
    if log and low <= 0:
        raise UsageError(f"{flag} must lie above 0 on a log scale, not {text}")
    return low, high
