"""Choosing a histogram's bins: round edges over the bulk, at which the counts are exact."""

import math
from collections.abc import Iterator, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rvgen.core import Floats, UsageError, format_number
from rvgen.reports import LARGEST, finest_width, magnitude, multiples, number_format, units_below
from rvgen.reports.charts.calendar_bins import Period
from rvgen.reports.statistics.plot_points import Range
from rvgen.reports.statistics.sorted_runs import Groups

MAX_BINS = 10_000
# The "room" of each kind of chart: the most bars that it gets without --bins.
PANEL, TERMINAL, PICTURE = 14, 36, 80
ROOMS = (PICTURE, TERMINAL, 24, 18, PANEL, 9, 6, 3)  # the others are for a low screen
SPARE_WHOLE_BARS = 10  # a bar for each whole number is worth a longer chart
MOST_WHOLE_RANGE = 100  # bins of a given width cover all the data if it takes no more than this
HALVES = 2.0**51  # up to here, a float can lie halfway between two whole numbers

# The bulk is the middle 80% of the values and what lies near, in widths of that middle.
FENCE = 1.5  # a long tail is cut here
SHORT_TAIL = 3  # a tail that ends within this is shown whole
THICK_TAIL = 8  # and so is one that ends within this, if it holds 1% of the values


class Binning(NamedTuple):
    """The options --bins, --range, --log-x, --bin-width and --edges, checked."""

    bins: int | None = None
    range: Range | None = None
    log: bool = False
    width: float | None = None
    edges: tuple[float, ...] = ()
    period: Period | None = None  # a width for dates and times


class Bins(NamedTuple):
    """Edges. `whole` bins hold whole numbers, and their edges lie between them."""

    edges: Floats
    whole: bool = False


def bulk(groups: Groups, log: bool, least_width: float = 0.0, slack: float = 1.0) -> Range:
    """The least and the greatest value to draw, leaving out those that would squash the rest."""
    n = groups.n

    def place(values: Floats | float) -> Floats:
        # A sixty-fourth of a float can be subtracted and multiplied without overflow.
        return np.asarray(np.log(values) if log else np.divide(values, 64))

    trimmed = max(n // 10, 1 if n >= 5 else 0)
    while True:
        first, last = (place(groups.ranked(rank)) for rank in (trimmed, n - 1 - trimmed))
        width = slack * max(float(last - first), least_width / 64)
        if width or not trimmed:
            break
        trimmed //= 4
    low, high = place(groups.low), place(groups.high)
    start = int(high.searchsorted(first - FENCE * width))
    end = int(low.searchsorted(last + FENCE * width, "right"))

    def is_shown(distance: Floats, beyond: int) -> bool:
        thick = THICK_TAIL if n >= 30 else 3 * THICK_TAIL
        return bool(distance <= width * (thick if beyond >= n / 100 else SHORT_TAIL))

    start = 0 if is_shown(first - low[0], groups.before[start]) else start
    end = len(high) if is_shown(high[-1] - last, n - groups.before[end]) else end
    return float(groups.low[start]), float(groups.high[end - 1])


def most_bars(n: int, room: int) -> int:
    """Rice's rule, raised because the next round width has up to 2.5 times fewer bars."""
    return min(room, max(6, round(3 * n ** (1 / 3))))


def choose(groups: Groups, whole: bool, asked: Binning, room: int, parts: Sequence[Groups]) -> Bins:
    """The best bins that can be counted exactly, in the `parts` of the sample too; or none."""
    if asked.edges:
        return Bins(np.array(asked.edges))
    if asked.range:
        return given_bins(asked, whole and groups.n > 0, room)
    shown = groups.above(0.0) if asked.log else groups
    if not shown.n:
        return Bins(np.empty(0))
    # A small part may lie wholly in the sample's tail, and is drawn all the same.
    least_width = 8.0 if whole and not asked.log else 0.0
    positive = (part.above(0.0) if asked.log else part for part in parts)
    drawn = [shown, *(part for part in positive if part.n >= 5)]
    bulks = [bulk(each, asked.log, least_width) for each in drawn]
    low, high = min(ends[0] for ends in bulks), max(ends[1] for ends in bulks)
    if asked.width:
        candidates = _width_bins(shown, low, high, asked.width)
    else:
        candidates = _candidates(shown, low, high, whole, asked, room)
    rising = (bins for bins in candidates if np.all(bins.edges[1:] > bins.edges[:-1]))
    return next(bins for bins in rising if all(x.resolves(bins.edges) for x in (groups, *parts)))


def _steps_below(value: float, width: float) -> int:
    return math.floor(Fraction(str(value)) / Fraction(str(width)))


def _written(width: float) -> tuple[int, int]:
    """The whole number and the power of ten with which a width is written."""
    power = int(Decimal(str(width)).normalize(Context(prec=17)).as_tuple().exponent)
    return units_below(width, power), power


@lru_cache(maxsize=8)
def _steps(first: int, last: int, width: float) -> Floats:
    """Multiples of a width as it is written."""
    step, power = _written(width)
    return multiples(first * step, last * step, power, step)


def bin_starts(values: Floats, width: float) -> Floats:
    """The left edge of each value's bin."""
    step, power = _written(width)
    nearest = np.rint(values / width)
    if np.abs(nearest[np.isfinite(values)]).max(initial=0) * step > number_format.EXACT_INTEGERS:
        raise UsageError(f"--every {format_number(width)} has too many digits for these values")
    up, down = float(10 ** max(power, 0)), float(10 ** max(-power, 0))
    nearest -= nearest * step * up / down > values
    return np.asarray(nearest * step * up / down + 0.0)


def width_ruler(width: float, low: float, high: float, centre: float) -> Floats:
    """Every edge that bins of this width are likely to have."""
    middle = _steps_below(centre, width) // 1000 * 1000
    first, last = _steps_below(low, width), _steps_below(high, width) + 1
    return _steps(max(first, middle - 2 * MAX_BINS), min(last, middle + 2 * MAX_BINS), width)


def _width_bins(groups: Groups, low: float, high: float, width: float) -> Iterator[Bins]:
    """Over all the data if that takes few bins, else over its bulk from `low` to `high`."""
    whole_range = (float(groups.low[0]), float(groups.high[-1]), MOST_WHOLE_RANGE)
    for start, end, most in (whole_range, (low, high, MAX_BINS)):
        first, last = _steps_below(start, width), _steps_below(end, width) + 1
        if last - first <= most:
            yield Bins(_steps(first, last, width))
    raise UsageError(
        f"--bin-width {format_number(width)} is too narrow for values from {format_number(low)} to "
        f"{format_number(high)}: the limit is {MAX_BINS:,} bins. Widen it, or give --range"
    )


def _candidates(
    groups: Groups, low: float, high: float, whole: bool, asked: Binning, room: int
) -> Iterator[Bins]:
    most = most_bars(groups.n, room)
    if low == high and asked.bins in (None, 1):
        yield _about(low, asked.log)
    if asked.log:
        yield from _log_bins(low, high, asked.bins, most)
        low, high = float(groups.low[0]), float(groups.high[-1])
        yield Bins(np.array([low, high]))
        yield _about(low, True)
    if whole and max(-low, high) < HALVES / 4 and (asked.bins or 0) <= high - low + 1:
        yield from _whole_bins(int(low), int(high), asked.bins, most, room + SPARE_WHOLE_BARS)
    if asked.bins:
        yield from _counted_bins(groups, low, high, asked.bins)
    yield from _round_bins(groups, low, high, most)


def _about(value: float, log: bool) -> Bins:
    """One bin about a single value."""
    if log:
        return Bins(np.array([value / 2 or value, min(2 * value, LARGEST)]))
    half = max(0.5, math.ulp(value))
    return Bins(np.clip([value - half, value + half], -LARGEST, LARGEST))


def _round_bins(groups: Groups, low: float, high: float, most: int) -> Iterator[Bins]:
    # Bins narrower than the data's last decimal would leave gaps between the bars.
    decimals = number_format.fewest_decimals(groups.low[:: len(groups.low) // 2000 + 1])
    grain = 0.0 if decimals is None else float(f"1e-{decimals}")
    least = max(high / most - low / most, grain, finest_width(low, high))
    for step, power in number_format.round_widths(least):
        first = units_below(low, power) // step * step
        edges = multiples(first, units_below(high, power) + step, power, step)
        # A greatest value on an edge closes the last bin, unless that would swell it visibly.
        if len(edges) > 2 and edges[-2] == high and float(f"{step}e{power}") > 50 * grain:
            edges = edges[:-1]
        yield Bins(edges[:-1] if edges[-2] == LARGEST else edges)


def _counted_bins(groups: Groups, low: float, high: float, bins: int) -> Iterator[Bins]:
    """Candidates with exactly the asked number of bins: round, close-fitting ones first."""
    if low == high:
        high = min(low + max(1.0, abs(low) / 100), LARGEST)
    least = max(min(high / bins - low / bins, LARGEST), finest_width(low, high))
    top = magnitude(least)

    def fitted(power: int, unit: int = 1) -> tuple[float, Bins]:
        first, last = units_below(low, power), -units_below(-high, power)
        first -= first % unit
        step = max(-((first - last) // (bins * unit)) * unit, -units_below(-least, power))
        if first // step * step + bins * step >= last:
            first -= first % step
        width = float(f"{step}e{power}")
        return width, Bins(multiples(first, first + bins * step, power, step))

    # Where data ends abruptly, as uniforms do, a last bin that overhangs would look like a dip.
    before, through = groups.at_most(np.array([high - least, high]))
    abrupt = groups.n >= 20 * bins and (through - before) * bins > groups.n / 2
    tolerance = 1 + (0.03 / bins if abrupt else 0.15)
    choices = [fitted(top - less, unit) for less, unit in ((0, 1), (1, 5), (1, 1), (2, 1))]
    tried = choices[:2] if abrupt else choices
    yield from (edges for width, edges in tried if width <= tolerance * least)
    if abrupt:
        yield Bins(spanning(low, high, bins))
    yield from (edges for _, edges in reversed(choices))
    yield from (fitted(power)[1] for power in range(top - 1, 309))


def _whole_bins(low: int, high: int, bins: int | None, most: int, unit_bars: int) -> Iterator[Bins]:
    span = high - low + 1
    if bins:
        width = -(-span // bins)
        if width < 100 and width * bins <= 1.5 * span:
            yield Bins(low - 0.5 + width * np.arange(bins + 1.0), True)
        return
    for step, power in number_format.round_widths(1 if span <= unit_bars else span / most):
        width = step * 10**power
        if width > HALVES / 4:
            return
        # Numbers from 1 to 100 fall evenly into 1..5, 6..10 and so on.
        for first in (low, low - 1) if low % width == 1 else (low - low % width,):
            yield Bins(first - 0.5 + width * np.arange((high - first) // width + 2.0), True)


def _log_bins(low: float, high: float, bins: int | None, most: int) -> Iterator[Bins]:
    """Edges for a log scale, rounded only so far that the bins still look equal."""
    start, end = math.log10(low), math.log10(high)
    if bins:
        step = max(end - start, 1e-12) / bins
        for digits in range(_digits(step), 0, -1):
            first, last = magnitude(low) - digits + 1, magnitude(high) - digits + 1
            lowest = multiples(units_below(low, first), units_below(low, first), first)[0] or low
            above = -units_below(-high, last) if high > low else units_below(high, last) + 1
            highest = multiples(above, above, last)[0]
            yield Bins(_geometric(lowest, highest, bins, digits))
        return
    for size, power in number_format.round_widths(max(end - start, 1e-12) / most):
        step = size * 10.0**power
        if step > 1000:
            return
        places = step * np.arange(math.floor(start / step) - 1, math.floor(end / step) + 3)
        edges = _rounded(10 ** np.clip(places, -324, 309), _digits(step))
        edges = edges[max(0, edges.searchsorted(low, "right") - 1) :]
        edges = edges[: max(2, edges.searchsorted(high) + 1)]
        yield Bins(np.where(edges > 0, edges, low))


def _digits(log_step: float) -> int:
    return min(17, max(3, 2 - magnitude(log_step)))


def _rounded(values: Floats, digits: int) -> Floats:
    return np.array([min(float(f"{value:.{digits}g}"), LARGEST) for value in values])


def _geometric(low: float, high: float, bins: int, digits: int) -> Floats:
    inner = 10 ** np.linspace(math.log10(low), math.log10(high), bins + 1)[1:-1]
    return np.concatenate(([low], _rounded(inner, digits), [high]))


def given_bins(asked: Binning, whole: bool, most: int) -> Bins:
    """The bins over a given range, which depend on nothing of the data but whether it is whole."""
    assert asked.range
    low, high = asked.range
    first, last = math.ceil(low), math.floor(high)
    few = 0 <= last - first < most + SPARE_WHOLE_BARS and max(-low, high) < HALVES
    if whole and few and not (asked.log or asked.bins):
        return Bins(np.concatenate(([low], np.arange(first, last) + 0.5, [high])), True)
    if asked.log:
        decades = math.log10(high) - math.log10(low)
        bins = asked.bins or _roundest_split(Fraction(f"{decades:.9g}") or Fraction(1), most)
        edges = _geometric(low, high, bins, _digits(max(decades, 1e-15) / bins))
    else:
        bins = asked.bins or _roundest_split(Fraction(str(high)) - Fraction(str(low)), most)
        edges = _split(low, high, bins)
    if not np.all(edges[1:] > edges[:-1]):
        raise UsageError(
            f"--range {format_number(low)},{format_number(high)} is too narrow for {bins} bins: "
            "floats cannot tell their edges apart. Give a wider range or fewer --bins"
        )
    return Bins(edges)


def spanning(low: float, high: float, bins: int) -> Floats:
    """Equal bins between the round numbers just outside two values."""
    power = magnitude(max(high / 100 - low / 100, finest_width(low, high)) * 1.5)
    first, last = units_below(low, power), -units_below(-high, power)
    ends = multiples(first, last, power, max(1, last - first)).tolist()
    return _split(ends[0], ends[-1], bins)


@lru_cache(maxsize=8)
def _split(low: float, high: float, bins: int) -> Floats:
    """Equal parts of a range as it is written. `np.linspace` would give 0.30000000000000004."""
    start, end = Fraction(str(low)), Fraction(str(high))
    return np.array([float(start + (end - start) * k / bins) for k in range(bins + 1)])


def _roundest_split(length: Fraction, most: int) -> int:
    """The number of equal parts, near two thirds of `most`, whose width is the roundest."""

    def roughness(parts: int) -> tuple[int, bool, float]:
        digits = f"{float(length / parts):.11e}".partition("e")[0].replace(".", "").rstrip("0")
        return len(digits), digits not in ("1", "2", "5", "25"), abs(parts - most * 2 / 3)

    return min(range(most // 3, most + 1), key=roughness)
