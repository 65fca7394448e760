"""The columns that group the rows of a chart, weigh them, or are cut into periods."""

from collections.abc import Mapping, Sequence

from rvgen.commands.shared.charts.chart_options import ChartOptions, parse_width
from rvgen.core.blocks import TIMES, Column, Kind
from rvgen.core.errors import UsageError
from rvgen.reports.charts.calendar_bins import Period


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
