"""A column's histogram: its bars, their names, and what the law expects of each."""

import math
from itertools import accumulate, compress, pairwise
from typing import Any, NamedTuple

import numpy as np

from rvgen.core import Distribution, Floats, UsageError
from rvgen.reports import Json, edge_texts, exact_text
from rvgen.reports.charts.bins import MAX_BINS, PICTURE, TERMINAL, Binning, Bins, choose, most_bars
from rvgen.reports.charts.calendar_bins import UNITS, calendar_bins, moment_texts
from rvgen.reports.goodness.data_rounding import FULL_DIGITS, Rounding
from rvgen.reports.statistics.sorted_runs import Groups
from rvgen.reports.statistics.tallies import LabelTally, NumberTally, Tally

LABEL_BARS = 40
GROUP_LABELS = 100_000  # in JSON, for all the groups together
MOST_CODES, LEAST_CODE_SPAN = 14, 50


class Bar(NamedTuple):
    """An `outer` bar gathers what the bins leave out. `running` is its size with those before."""

    label: str
    size: int
    expected: float | None = None
    outer: bool = False
    running: int = 0
    running_expected: float | None = None


Chart = tuple[Json, list[Bar]]  # a column's figures, and its bars


class Histogram(NamedTuple):
    """The bars to draw, and the same as JSON has it."""

    bars: list[Bar]
    record: Json


def histograms(tallies: list[Tally], room: int, bins: int | None, every: bool) -> list[Histogram]:
    """Of a column and then of each of its groups, all with the same bars."""
    if labels := [tally for tally in tallies if isinstance(tally, LabelTally)]:
        most = bins or (room - 2 if room < TERMINAL else LABEL_BARS)
        charts = _of_labels(labels, most, every)
    else:
        charts = _of_numbers([tally for tally in tallies if isinstance(tally, NumberTally)], room)
    shown = [not bar.outer or bar.size or (bar.expected or 0) >= 3 for bar in charts[0].bars]
    return [Histogram(list(compress(_running(bars), shown)), record) for bars, record in charts]


def _running(bars: list[Bar]) -> list[Bar]:
    sizes = accumulate(bar.size for bar in bars)
    expected = accumulate(bar.expected or 0.0 for bar in bars)
    return [
        bar._replace(running=size, running_expected=None if bar.expected is None else total)
        for bar, size, total in zip(bars, sizes, expected, strict=True)
    ]


def running_shares(record: Json, n: int) -> list[float]:
    """The share of the values that are in each bin or before it."""
    totals = accumulate(record["counts"], initial=record.get("below", 0))
    return [total / n if n else math.nan for total in totals][1:]


def _chances(law: Distribution, edges: Floats, groups: Groups) -> Floats:
    """The probability below the edges, in each bin with the last one closed, and above them."""
    cuts = np.append(np.nextafter(edges[:-1], -np.inf), edges[-1])
    # Data written to one decimal has in [0.1, 0.2) what was in truth from 0.05 to 0.15.
    if not law.discrete and len(groups.low) > 2 and (written := Rounding.of(groups.low)).rounded:
        cuts = written._replace(digits=FULL_DIGITS - 1).true_cuts(cuts)
    elif not law.discrete:
        cuts = edges
    return chances_between(law.cdf(cuts), law.sf(cuts))


def chances_between(cdf: Floats, sf: Floats) -> Floats:
    """The probabilities between cuts and beyond them, each from the tail that is accurate there."""
    lower, upper = np.concatenate(([0.0], cdf, [1.0])), np.concatenate(([1.0], sf, [0.0]))
    return np.maximum(np.where(lower[:-1] < 0.5, np.diff(lower), -np.diff(upper)), 0.0)


def _of_numbers(tallies: list[NumberTally], room: int) -> list[Histogram]:
    tally, kind = tallies[0], tallies[0].column.kind
    groups, *parts = (x.sketch.groups.as_rows(float(x.sketch.moments.size)) for x in tallies)
    if kind in UNITS and groups.n:
        type, asked = tally.column.type, tally.binning.period
        most = MAX_BINS if asked else tally.binning.bins or most_bars(groups.n, room)
        edges, unit = calendar_bins(type, [groups, *parts], most, asked)
        if not len(edges):
            raise UsageError(f"--bin-width makes more than {MAX_BINS:,} bins: widen it")
        written: list[Any] = moment_texts(type, edges, unit if asked and unit == "ms" else "")
        labels = ["", *moment_texts(type, edges[:-1], unit), ""]
    else:
        bins = choose(groups, tally.sketch.whole, tally.binning, room, parts)
        edges, written, labels = bins.edges, bins.edges.tolist(), _labels(tally, bins)
    charts = [_counted(each, edges, written, labels) for each in tallies]
    if room == PICTURE or not _are_codes(tally):
        return charts
    bars = [_code_bars(each.sketch.groups, groups.low) for each in tallies]
    return [Histogram(own, chart.record) for own, chart in zip(bars, charts, strict=True)]


def _are_codes(tally: NumberTally) -> bool:
    """Whether a few whole numbers recur far apart, as 200, 404 and 500 do. Bins would hide them."""
    sketch, groups = tally.sketch, tally.sketch.groups
    free = tally.binning == Binning() and tally.expected.theory.law is None
    if not (free and sketch.whole and tally.column.kind.numeric and sketch.n == groups.n):
        return False
    few = 1 < len(groups.low) <= min(MOST_CODES, groups.n / 10)
    return few and bool((groups.low == groups.high).all() and np.ptp(groups.low) > LEAST_CODE_SPAN)


def _code_bars(groups: Groups, codes: Floats) -> list[Bar]:
    counts = (groups.at_most(codes) - groups.below(codes)).tolist()
    return list(map(Bar, map(exact_text, codes.tolist()), counts))


def _counted(tally: NumberTally, edges: Floats, written: list[Any], labels: list[str]) -> Histogram:
    sketch, groups = tally.sketch, tally.sketch.groups
    law = None if tally.column.kind in UNITS else tally.expected.theory.law
    # With no bins, finite values are left only on a log scale, which has no place for them.
    cuts = [*groups.below(edges[:-1]), *groups.at_most(edges[-1:])] if written else [groups.n]
    counts = np.diff(cuts, prepend=-sketch.minus_inf, append=groups.n + sketch.plus_inf).tolist()
    record = {"edges": written, "counts": counts[1:-1], "below": counts[0], "above": counts[-1]}
    expected = [None] * len(counts)
    if law is not None and written and sketch.n:
        expected = (sketch.n * _chances(law, edges, groups)).tolist()
        below, *inside, above = expected
        record |= {"expected": inside, "expected_below": below, "expected_above": above}
    outer = [place in (0, len(counts) - 1) for place in range(len(counts))]
    return Histogram(list(map(Bar, labels, counts, expected, outer)), record)


def _labels(tally: NumberTally, bins: Bins) -> list[str]:
    """The names of the row below the bins, of each bin, and of the row above."""
    edges, groups = bins.edges.tolist(), tally.sketch.groups
    if not edges:
        return ["<= 0" if groups.n else "-inf", "inf"]
    if bins.whole:
        spans = [(math.ceil(low), math.floor(high)) for low, high in pairwise(edges)]
        names = [str(low) if low == high else f"{low}..{high}" for low, high in spans]
        return [f"< {spans[0][0]}", *names, f"> {spans[-1][1]}"]
    first, last = groups.low.searchsorted(edges[0]), groups.low.searchsorted(edges[-1], "right") - 1
    given = tally.binning.range or tally.binning.edges or tally.binning.width
    lone = len(edges) == 2 and first == last and not given
    if lone and groups.low[first] == groups.high[first]:
        value = exact_text(float(groups.low[first]))
        return [f"< {value}", value, f"> {value}"]
    texts = edge_texts(edges, tally.binning.log)
    left, right = max(map(len, texts[:-1])), max(map(len, texts[1:]))
    names = [f"[{low:>{left}}, {high:>{right}})" for low, high in pairwise(texts)]
    return [f"< {texts[0]}", *names[:-1], names[-1][:-1] + "]", f"> {texts[-1]}"]


def _of_labels(tallies: list[LabelTally], most: int, every: bool) -> list[Histogram]:
    counts, listed = tallies[0].counts, tallies[0].labels(None if every else most + 2)
    names = listed
    if len(names) > most + 1:
        names = sorted(names, key=lambda name: -counts[name])
        # Bars of identifiers would all be alike, so a few stand for them.
        kept = most if counts[names[0]] > 1 else min(most, 3)
        names = names[:kept]
    rest = "" if names is listed else f"({max(len(listed), len(counts)) - len(names):,} others)"
    others = "(others)" if tallies[0].untracked else rest
    # The groups share the room for labels that one column has, so each lists only the commonest.
    room = max(most + 1, GROUP_LABELS // len(tallies))
    brief = listed if len(listed) <= room else sorted(listed, key=lambda x: -counts[x])[:room]
    lists = [listed, *(brief for _ in tallies[1:])]
    return [_label_bars(*each, names, others) for each in zip(tallies, lists, strict=True)]


def _label_bars(tally: LabelTally, listed: list[str], names: list[str], others: str) -> Histogram:
    """JSON has all that are `listed`. `names` get a bar each, and the rest the bar `others`."""
    counts, shares, n = tally.counts, tally.shares(), tally.n
    sizes = [counts[name] for name in listed]
    other = n - sum(sizes) if tally.untracked or not counts.keys() <= set(listed) else 0
    record: Json = {"labels": listed, "counts": sizes, "other": other}
    if shares is not None:
        record["expected"] = [n * shares.get(name, 0.0) for name in listed]
    bars = [Bar(x, counts[x], n * shares.get(x, 0.0) if shares else None) for x in names]
    if others:
        expected = n * sum(p for x, p in shares.items() if x not in names) if shares else None
        bars.append(Bar(others, n - sum(bar.size for bar in bars), expected, outer=True))
    return Histogram(bars, record)
