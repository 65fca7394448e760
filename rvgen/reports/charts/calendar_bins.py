"""Bins of dates and timestamps, with edges where the calendar has them."""

from collections.abc import Iterator, Sequence

import numpy as np

from rvgen.core.blocks import Floats, Kind
from rvgen.reports.statistics.sorted_runs import Groups

UNITS = {Kind.DATE: "D", Kind.TIMESTAMP: "us"}
RULER_EDGES = 5000
_STEPS = {
    "us": (1, 10, 100),
    "ms": (1, 2, 5, 10, 20, 50, 100, 200, 500),
    "s": (1, 2, 5, 10, 15, 30),
    "m": (1, 2, 5, 10, 15, 30),
    "h": (1, 2, 3, 6, 12),
    "D": (1, 2, 7),
    "M": (1, 3, 6),
    "Y": tuple(step * 10**power for power in range(6) for step in (1, 2, 5)),
}
# What to add to a count from 1970 for weeks to begin on Mondays, and decades on round years.
_OFFSETS = {"D": 3, "Y": 1970}


def _steps(kind: Kind) -> Iterator[tuple[str, int]]:
    units = list(_STEPS)
    return ((unit, step) for unit in units[units.index(UNITS[kind]) :] for step in _STEPS[unit])


def _edges(kind: Kind, low: float, high: float, unit: str, step: int, most: int) -> Floats:
    """Every `step` units from at most `low` to past `high`; none if that is over `most` bins."""
    own = f"datetime64[{UNITS[kind]}]"
    ends = np.clip([low, high], -9e18, 9e18).astype(np.int64).astype(own)
    first, last = ends.astype(f"datetime64[{unit}]").astype(np.int64).tolist()
    first -= (first + _OFFSETS.get(unit, 0)) % step
    if (last - first) // step >= most:
        return np.empty(0)
    moments = np.arange(first, last + step + 1, step).astype(f"datetime64[{unit}]")
    return moments.astype(own).astype(np.int64).astype(float)


def calendar_ruler(kind: Kind, low: float, high: float) -> Floats:
    """Every edge that `calendar_bins` is likely to want."""
    return np.concatenate([_edges(kind, low, high, *step, RULER_EDGES) for step in _steps(kind)])


def calendar_bins(
    kind: Kind, groups: Groups, most: int, parts: Sequence[Groups]
) -> tuple[Floats, str]:
    """The finest edges that give at most `most` exact bins, and the unit to write them in."""
    low, high = groups.low[0], groups.high[-1]
    for unit, step in _steps(kind):
        edges = _edges(kind, low, high, unit, step, most)
        if len(edges) and all(each.resolves(edges) for each in (groups, *parts)):
            return edges, "m" if unit == "h" else unit
    return np.array([low, np.nextafter(high + 1, np.inf)]), UNITS[kind]


def moment_text(kind: Kind, value: float, unit: str | None = None) -> str:
    """A date or timestamp in ISO 8601, by default to the day or the second."""
    moment = np.int64(np.clip(round(value), -9e18, 9e18)).astype(f"datetime64[{UNITS[kind]}]")
    return str(moment.astype(f"datetime64[{unit or ('D' if kind is Kind.DATE else 's')}]"))
