"""The options that shape a chart, and their checks.

A key of `ChartOptions` is a flag of `rvgen hist` and of every generating command, and a keyword of
`rvgen.hist`; those of `SummaryOptions` are for `summary` too. To add an option, add its key here
and use it in `hist_and_summary.py`.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, TypedDict

from rvgen.commands.shared import JSON, Call, Ends, Numbers, Selection, real, text
from rvgen.commands.shared.options import Idle, flag_of, group, keys_of, option, switch
from rvgen.core import UsageError, format_number

PLOT = option("Save the chart as a .png, .svg or .pdf file", "FILE", text, panel="Show")
LIVE = {"live": switch("Redraw in place while the rows come", panel="Show")}
_ONLY_JSON = Idle(
    lambda call: "json" in call.given and not call.given.keys() & {"plot", "analyze"},
    "JSON holds the counts themselves",
)


WEIGHT = option("A column that says how much each row counts, as from uniq -c", "COLUMN")


class PercentileOption(TypedDict, total=False):
    percentiles: Annotated[Numbers, option("Percentiles to show, such as 50,95,99.9", "P,...")]


class SummaryOptions(PercentileOption, total=False):
    by: Annotated[Selection, option("Group by columns, or by file", "COLUMN,...")]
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


def key_columns(
    source: str, names: list[str], named: bool, chart: ChartOptions
) -> tuple[list[int], int | None]:
    """The positions of the columns that --by and --weight name."""
    if not chart.keys() & {"by", "weight"}:
        return [], None  # and a generating command need not load the reader
    from rvgen.files.readers.data_files import find_columns

    groups, weights = (
        [] if wanted is None else find_columns(source, names, named, str(wanted), flag)
        for flag, wanted in (("--by", chart.get("by")), ("--weight", chart.get("weight")))
    )
    if weights[1:]:
        raise UsageError(f"--weight takes one column, not {chart['weight']}")
    return groups, weights[0] if weights else None


def other_columns(positions: Sequence[int], by: Sequence[int], weight: int | None) -> list[int]:
    if not (shown := [position for position in positions if position not in (*by, weight)]):
        raise UsageError(f"{'--by' if by else '--weight'} leaves no other column to show")
    return shown


def parse_percentiles(given: Numbers) -> tuple[float, ...]:
    """In rising order. They may be written as in p95 or 95%."""
    if given is None:
        return ()
    parts = (part.strip().lstrip("pP").removesuffix("%") for part in _parts(given))
    values = sorted({real(part, "each of --percentiles") + 0.0 for part in parts})
    for value in values:
        if not 0 <= value <= 100:
            raise UsageError(f"--percentiles must lie from 0 to 100, not {format_number(value)}")
    return tuple(values)


def parse_numbers(given: Numbers, flag: str) -> tuple[float, ...]:
    return () if given is None else tuple(real(part, f"each of {flag}") for part in _parts(given))


def _parts(given: object) -> list[str]:
    """The items of a Python sequence, or of text with commas."""
    if isinstance(given, Iterable) and not isinstance(given, str):
        given = ",".join(map(str, given))
    return str(given).strip("[] ").split(",")
