"""A user's table of rates, in any of its layouts."""

import math
import re
from collections.abc import Sequence

import numpy as np

from rvgen.core.blocks import Floats
from rvgen.core.errors import UsageError, format_number
from rvgen.variates.processes.rates.piecewise import Periodic, Piecewise

# What a column holds, by a word in its name.
MEANINGS = {
    "rate": {"rate", "rates", "lambda", "λ", "intensity"},
    "start": {"start", "begin", "from"},
    "end": {"end", "until", "stop", "finish", "to"},
    "duration": {"duration", "length"},
}
CLOCK = r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?"


def with_clock_times(
    table: Floats, names: Sequence[str] | None, labels: Sequence[str] | None
) -> tuple[Floats, Sequence[str] | None, str | None]:
    """The table with row labels such as 08:30 as columns of hours, its names, and a note."""
    if not labels or table.shape[1] > 1 or not all(label[:1].isdigit() for label in labels):
        return table, names, None
    stretches = [re.fullmatch(rf"{CLOCK}(?: *[-\u2013] *{CLOCK})?", label) for label in labels]
    parts = np.array([found.groups("nan") for found in stretches if found], float).reshape(-1, 2, 3)
    given = ~np.isnan(parts[..., 0])
    if len(parts) < len(labels) or (given != given[0]).any():
        if all(re.fullmatch(r"\d{4}-\d\d(-\d\d)?", label) for label in labels):
            return table, names, "--rate: each dated row lasts one unit of time, from 0"
        raise UsageError(
            f"--rate: labels such as {labels[0]!r} cannot be read as times. Give times as numbers "
            "or as 08:30, or leave them out to have each row last one unit of time"
        )
    hours = (np.nan_to_num(parts) @ [3600, 60, 1] / 3600)[:, given[0]]
    note = f"--rate: times such as {labels[0]!r} are read as hours, and the rates as per hour"
    return np.column_stack([hours, table]), None, note


def from_table(
    table: Floats, names: Sequence[str] | None, period: float | None, marks: Sequence[float] = ()
) -> Piecewise | Periodic:
    """Rows of start, end and rate; of start and rate; or of a rate for each unit of time.

    A row that starts or ends within rounding of the period's end, or of one of the times `marks`,
    does so exactly there: 0.1 and 0.2 fill a period of 0.3.
    """
    begins, ends, levels = _intervals(table, [_meaning(name) for name in names or ()])
    first = begins[0]
    for mark in filter(math.isfinite, marks if period is None else [*marks, first + period]):
        # Durations are summed, which may round once a row.
        slack = 4 * math.ulp(max(abs(first), abs(mark))) + len(levels) * math.ulp(mark - first)
        misses = np.abs(np.array([begins, ends]) - mark)
        begins, ends = np.where((misses <= slack) & (misses == misses.min()), mark, [begins, ends])
    if period is not None:
        end = begins[0] + period
        if end <= begins[-1] or end < ends[-1] < math.inf:
            raise UsageError(
                f"--period {format_number(period)} is shorter than the times in --rate span"
            )
        ends[-1] = min(ends[-1], end)
    for row in range(len(levels)):
        if not 0 <= levels[row] < math.inf:
            problem = f"the rate must be finite and at least 0, not {format_number(levels[row])}"
        elif not -math.inf < begins[row] < ends[row]:
            end, begin = format_number(ends[row]), format_number(begins[row])
            problem = f"times must rise, and {end} follows {begin}"
        elif row and begins[row] < ends[row - 1]:
            problem = f"it starts at {format_number(begins[row])}, before the row above has ended"
        else:
            continue
        raise UsageError(f"--rate, row {row + 1}: {problem}")
    edges = np.unique([*begins, *ends, *([] if period is None else [begins[0] + period])])
    filled = np.zeros(len(edges) - 1)
    filled[edges.searchsorted(begins)] = levels
    rate = Piecewise(edges, filled)
    return Periodic(rate) if period is not None and levels.any() else rate


def _meaning(name: str) -> str:
    words = set(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()))
    return next((meaning for meaning, signs in MEANINGS.items() if words & signs), "")


def _intervals(table: Floats, meanings: list[str]) -> tuple[Floats, Floats, Floats]:
    """Each row's start, end and rate."""
    if table.shape[1] > 3:
        raise UsageError(
            f"--rate has {table.shape[1]} columns. Give rows of time and rate, "
            "rows of start, end and rate, or one rate a row"
        )
    times, meanings = list(table.T.copy()), meanings or [""] * table.shape[1]
    place = meanings.index("rate") if meanings.count("rate") == 1 else -1
    levels = times.pop(place)
    del meanings[place]
    if len(times) == 2:
        if meanings[0] in ("end", "duration"):
            times, meanings = times[::-1], meanings[::-1]
        if meanings[1] != "duration":
            return times[0], times[1], levels
        if meanings[0] == "end":
            raise UsageError("--rate: give each row's start, beside its end or its duration")
        ends = times[0] + times[1]
        # 0.1 + 0.2 must not overlap a row that starts at 0.3.
        sizes = np.maximum(np.abs(ends), np.abs(times[0]))
        meets = np.abs(ends[:-1] - times[0][1:]) <= 4 * np.spacing(sizes[:-1])
        ends[:-1][meets] = times[0][1:][meets]
        return times[0], ends, levels
    if not times:
        ends = np.arange(1.0, len(levels) + 1)
    elif meanings == ["end"]:
        ends = times[0]
    elif meanings == ["duration"]:
        ends = times[0].cumsum()
    else:
        return times[0], np.append(times[0][1:], math.inf), levels
    return np.append(0.0, ends[:-1]), ends, levels
