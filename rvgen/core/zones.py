"""A time zone's offsets from UTC, for a whole array of timestamps at once."""

from bisect import bisect_left
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from functools import cache
from typing import Any

import numpy as np

from rvgen.core import DAY, DAY_SECONDS, SECOND, Array, require, unknown

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
# Clock changes are looked up and remembered a period at a time.
PERIOD = 256 * DAY_SECONDS
# A day inside each end of the years 1 to 9999, so that datetime can hold the local time.
FIRST, LAST = -719_161 * DAY_SECONDS, 2_932_895 * DAY_SECONDS
# The periods from about 1900 to 2100.
COMPARED_PERIODS = range(-100, 186)
# The zones that this process has been asked for.
NAMED: set[str] = set()


@cache
def find_zone(name: str) -> str:
    """The IANA name of a zone, given in any letter case."""
    from zoneinfo import available_timezones

    # These two mean something else on each machine.
    known = sorted(available_timezones() - {"localtime", "Factory"})
    wanted = name.strip().replace(" ", "_").lower()
    if found := [zone for zone in known if zone.lower() == wanted]:
        NAMED.add(found[0])
        return found[0]
    if cities := [zone for zone in known if zone.lower().endswith(f"/{wanted}")]:
        raise unknown("time zone", name, [], f"Did you mean {cities[0]!r}?")
    raise unknown("time zone", name, known, "Give an IANA name, such as Europe/Berlin or UTC.")


def rules(zone: str) -> list[tuple[int, int]] | None:
    """The zone's offsets from about 1900 to 2100, to compare with another machine's."""
    try:
        return [change for period in COMPARED_PERIODS for change in _changes(zone, period)]
    except KeyError:  # a zone that this machine lacks
        return None


def database_version() -> str:
    """The version of the time zone database that Python reads: the system's, or else its own."""
    from pathlib import Path
    from zoneinfo import TZPATH

    for folder in filter(Path.is_dir, map(Path, TZPATH)):
        for file in filter(Path.is_file, (folder / "tzdata.zi", folder / "+VERSION")):
            return file.read_text("utf-8").partition("\n")[0].removeprefix("# version ")
        return f"the one in {folder}"
    return str(require("tzdata", "tzdata", "a time zone").IANA_VERSION)


def changes(zone: str | None, seconds: Array) -> tuple[Array, Array]:
    """The seconds at which offsets begin, and the offsets, over the whole range of `seconds`."""
    periods = range(int(seconds.min()) // PERIOD, int(seconds.max()) // PERIOD + 1)
    return _joined(zone, periods) if zone else (np.array([seconds.min()]), np.array([0]))


def _joined(zone: str, periods: Iterable[int]) -> tuple[Array, Array]:
    found = [change for period in periods for change in _changes(zone, period)]
    starts, offsets = np.array(found, np.int64).reshape(-1, 2).T
    return starts, offsets


def utc_offsets(zone: str, microseconds: Array) -> Array:
    """The seconds by which the zone's clocks are ahead of UTC at each of these instants."""
    seconds = microseconds // SECOND
    if np.size(seconds) and np.ptp(seconds) < 100 * PERIOD:
        starts, offsets = changes(zone, seconds)
    else:
        starts, offsets = _joined(zone, np.unique(seconds // PERIOD).tolist())
    return np.asarray(offsets[np.searchsorted(starts, seconds, "right") - 1])


def to_local(zone: str | None, instants: Any) -> Any:
    """What the zone's clocks show at these instants. Both are in microseconds."""
    return instants + utc_offsets(zone, instants) * SECOND if zone else instants


def from_local(zone: str | None, local: Any) -> Any:
    """When the zone's clocks first show these times. One that they skip moves on by the gap."""
    if not zone:
        return local
    early, late = (local - utc_offsets(zone, local + d) * SECOND for d in (-DAY, DAY))
    return np.where((to_local(zone, early) != local) & (to_local(zone, late) == local), late, early)


@cache
def _changes(name: str, period: int) -> list[tuple[int, int]]:
    """The period's first second and each clock change in it, with the offset from then on."""
    from zoneinfo import ZoneInfo

    zone = ZoneInfo(name)

    def offset(second: int) -> int:
        instant = EPOCH + timedelta(seconds=min(max(second, FIRST), LAST))
        return int((instant.astimezone(zone).utcoffset() or timedelta()).total_seconds())

    start = period * PERIOD
    found = [(start, offset(start))]
    for day in range(start, start + PERIOD, DAY_SECONDS):
        if (after := offset(day + DAY_SECONDS)) != found[-1][1]:
            seconds = range(day, day + DAY_SECONDS)
            change = day + bisect_left(seconds, True, key=lambda second: offset(second) == after)
            found.append((change, after))
    return found
