"""Columns of text that hold dates or times, as those."""

from functools import partial

from rvgen.core.blocks import DAY, Array, ColumnType, Kind
from rvgen.readers.detect.cell_parsing import Strays, quote
from rvgen.readers.detect.dates import ORDERS, Spellings, match_date, moments, spelling
from rvgen.readers.formats.binary import Data
from rvgen.readers.options import ReadOptions
from rvgen.readers.text_columns import Reading, retyped


def with_dates(data: Data, options: ReadOptions) -> Data:
    ways = list(ORDERS.values())
    ways = [spelling(options.date_format), *ways] if options.date_format else ways

    def may_be(name: str, cells: list[str]) -> bool:
        dates = sum(any(match_date(cell, way) for way in ways[:2]) for cell in cells)
        return 2 * dates >= len(cells) or options.type_of(name) == "date"

    return retyped(data, options, may_be, partial(_judge, options, ways))


def _judge(options: ReadOptions, ways: list[Spellings], name: str, cells: Array) -> Reading | None:
    """The way that reads the most cells, if it reads nearly all and no other does as well."""
    readings = [moments(cells, ways[0])]
    iso = len(cells) and cells[0][:4].isdigit()
    if not (readings[0][1].all() and (iso or options.date_format)):
        readings += [moments(cells, way) for way in ways[1:]]
    best = max(range(len(readings)), key=lambda index: readings[index][1].sum())
    values, valid, fields = readings[best]
    odd, said = cells[~valid].tolist(), options.type_of(name) == "date"
    if not said and (not valid.any() or (20 * len(odd) > len(cells) and len(set(odd)) > 1)):
        return None
    for other, fits, _ in readings if best or not options.date_format else ():
        if fits.sum() == valid.sum() and len(unsure := cells[valid & (other != values)]):
            options.warn(
                f"column {name} is read as labels, for nothing tells day from month in "
                f"{quote(unsure[0].decode())}. Give --date-format, such as %d/%m/%Y or %m/%d/%Y"
            )
            return None
    if {"z", "local"} <= fields:
        options.warn(f"column {name} has times with and without an offset; the latter count as UTC")
    kind = Kind.TIMESTAMP if "H" in fields else Kind.DATE
    zone = "UTC" if "z" in fields else None
    return Reading(ColumnType(kind, zone=zone), partial(_read, name, kind, ways[best]))


def _read(
    name: str, kind: Kind, way: Spellings, cells: Array, filled: Array, strays: Strays
) -> tuple[Array, Array]:
    values, valid, _ = moments(cells, way)
    what = f"column {name}: cells that hold no {kind.value} are missing"
    strays.add(what, cells[filled & ~valid].tolist(), "--type or --date-format")
    if kind is Kind.DATE:
        values, times = values // DAY, values
        what = f"column {name} began with dates, so later times of day are dropped"
        strays.add(what, cells[valid & (times != values * DAY)].tolist())
    return values, valid
