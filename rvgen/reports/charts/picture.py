"""Charts on a figure of matplotlib's."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from rvgen.core import Column, Distribution, Floats, Kind
from rvgen.reports import Json, count_text
from rvgen.reports.charts.axes import Axis, Scale, Scales, limits, share_a_scale
from rvgen.reports.charts.bins import PICTURE, TERMINAL
from rvgen.reports.charts.calendar_bins import UNITS
from rvgen.reports.charts.histogram import Bar, Histogram
from rvgen.reports.charts.picture_file import drawable
from rvgen.reports.report import Report
from rvgen.reports.statistics.figures import figure_text, title_of
from rvgen.reports.statistics.plot_points import FIRST_POINTS, MAX_PATHS, Cloud, Line, Paths
from rvgen.reports.statistics.sorted_runs import Groups
from rvgen.reports.statistics.tallies import NumberTally

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SAMPLE, THEORY, OUTER = "#4c8fc0", "#d1495b", "#b0b7bd"
MAX_PANELS = 24
DATED = (Kind.DATE.value, Kind.TIMESTAMP.value)
MAX_GROUPS = 10
FEW_STATES = 30
MAX_DOTS = 100_000
WHOLE_TICKS = {"integer": True, "steps": [1, 2, 5, 10], "min_n_ticks": 1}


def plot_histograms(figure: Figure, report: Report, columns: int) -> None:
    cumulative = report.contents.style.cumulative
    count = min(len(report.tallies), MAX_PANELS)
    across = min(4, math.ceil(math.sqrt(count)))
    down = -(-count // across)
    if count > 1:
        figure.set_size_inches(4.2 * across, 3.2 * down)
    if count < columns:
        figure.suptitle(f"the first {count} of {columns:,} columns")
    for place in range(count):
        axes = figure.add_subplot(down, across, place + 1)
        record = report.records[place]
        chart = report.histogram(place, TERMINAL if count > 1 else PICTURE)
        if report.groups or cumulative:
            _shares(axes, report, place, TERMINAL if count > 1 or not cumulative else PICTURE)
        else:
            _histogram(axes, report, place, chart)
        for index, each in enumerate([*report.groups.values()][:MAX_GROUPS] or [report]):
            _percentiles(axes, each.records[place], f"C{index}" if report.groups else "0.3")
        names = ("n", "mean", "sd") if record["kind"] not in DATED else ("n",)
        figures = [f"{name} {figure_text(record, name)}" for name in names if name in record]
        if record["missing"]:
            figures.append(f"missing {figure_text(record, 'missing')}")
        title = "    ".join(figures)
        off = [bar for bar in chart.bars if bar.outer and bar.size and "edges" in chart.record]
        places = (bar.label if bar.label[0] in "<>" else f"at {bar.label}" for bar in off)
        outer = [f"{count_text(bar.size)} {where}" for bar, where in zip(off, places, strict=True)]
        axes.set_title(f"{title}\nnot drawn: {',  '.join(outer)}" if outer else title)
        if count > 1 and axes.get_xscale() == "linear" and record["kind"] not in DATED:
            axes.locator_params(axis="x", nbins=5)
        name = drawable(title_of(record))
        size = "share so far" if cumulative else "share of the group" if report.groups else "count"
        across_name, up_name = (size, name) if "distinct" in record else (name, size)
        axes.set(xlabel=across_name, ylabel=up_name)
        if not place and axes.get_legend_handles_labels()[0]:
            axes.legend(title=report.by and drawable(report.by))


def _percentiles(axes: Any, record: Json, colour: str) -> None:
    low, high = axes.get_xlim()
    for key, value in record.get("percentiles", {}).items():
        if isinstance(value, float) and low <= value <= high:
            axes.axvline(value, color=colour, lw=0.8, ls=":")
            place = axes.get_xaxis_transform()
            axes.text(value, 0.99, f"p{key}", transform=place, rotation=90, ha="right", va="top")


def _shares(axes: Any, report: Report, place: int, room: int) -> None:
    """Each group's shares, or running shares, in a colour of its own."""
    (log_y, cumulative), tally = report.contents.style, report.tallies[place]
    whole, *charts = report.histograms(place, room)
    named = dict(zip(report.groups, charts, strict=True)) or {"sample": whole}
    if len(named) > MAX_GROUPS:
        axes.figure.suptitle(f"the first {MAX_GROUPS} of {len(named)} groups")
    series = []
    for name, chart in list(named.items())[:MAX_GROUPS]:
        record = report.groups.get(name, report).records[place]
        label = f"{drawable(name)} (n {figure_text(record, 'n')})"
        series.append((label, chart, record["n"] or 1))
    if not isinstance(tally, NumberTally):
        places, height = np.arange(len(whole.bars)), 0.8 / len(series)
        for index, (label, chart, n) in enumerate(series):
            sizes = [(bar.running if cumulative else bar.size) / n for bar in chart.bars]
            axes.barh(places - 0.4 + (index + 0.5) * height, sizes, height, label=label, log=log_y)
        _name_bars(axes, whole.bars)
        return
    if not whole.record["edges"]:
        return
    edges = _edges(axes, tally, whole.record)

    def draw(counts: Any, before: float, n: int, **style: Any) -> None:
        if cumulative:
            axes.plot(edges, np.cumsum([before, *counts]) / n, **style)
        else:
            axes.stairs(np.divide(counts, n), edges, **style)

    for label, chart, n in series:
        draw(chart.record["counts"], chart.record["below"], n, label=label, lw=1.8)
    if expected := whole.record.get("expected"):
        before = whole.record["expected_below"]
        draw(expected, before, tally.sketch.n, label="expected", color="0.2", ls="--", lw=1.2)
    axes.set(**{"yscale": "log"} if log_y else {"ylim": (0, None)})


def _name_bars(axes: Any, bars: Sequence[Bar]) -> None:
    size = min(10, 200 / (len(bars) or 1))
    axes.set_yticks(range(len(bars)), [drawable(bar.label, 24) for bar in bars], size=size)
    axes.invert_yaxis()


def _edges(axes: Any, tally: NumberTally, record: Json) -> Any:
    """Those of the bins, for which it sets up the x axis."""
    if tally.binning.log:
        axes.set_xscale("log")
    if zone := tally.column.type.zone:
        axes.xaxis_date(zone)
    # NumPy takes the offsets off, and its warning of that is not shown.
    return np.array(record["edges"], float if tally.column.kind.numeric else "datetime64[us]")


def _histogram(axes: Any, report: Report, place: int, chart: Histogram) -> None:
    tally, record, log_y = report.tallies[place], chart.record, report.contents.style.log_y
    if not isinstance(tally, NumberTally):
        _labels(axes, chart.bars, log_y)
    elif record["edges"]:
        _bins(axes, tally, record)
        if log_y and any(record["counts"]):
            axes.set_yscale("log")
            least = min(1, *filter(None, record["counts"])) / 2
            axes.set_ylim(max(least, min(record["counts"]) / 3), 2 * max(record["counts"]))


def _labels(axes: Any, bars: Sequence[Bar], log: bool) -> None:
    places = np.arange(len(bars))
    colours = [OUTER if bar.outer else SAMPLE for bar in bars]
    sizes = [bar.size for bar in bars]
    axes.barh(places, sizes, color=colours, log=log and any(sizes))
    _name_bars(axes, bars)
    axes.margins(x=0.2)
    if bars and bars[0].expected is not None:
        expected = [bar.expected for bar in bars]
        axes.vlines(expected, places - 0.45, places + 0.45, color=THEORY, lw=2, label="expected")


def _bins(axes: Any, tally: NumberTally, record: Json) -> None:
    edges, log = _edges(axes, tally, record), tally.binning.log
    counts, law = record["counts"], tally.expected.theory.law
    if len(counts) > 200:
        axes.stairs(counts, edges, fill=True, color=SAMPLE)
    else:
        axes.bar(edges[:-1], counts, np.diff(edges), align="edge", color=SAMPLE, ec="white", lw=0.5)
    if tally.column.kind.numeric and tally.sketch.whole and not log:
        axes.locator_params("x", **WHOLE_TICKS)
    if law is None or "expected" not in record:
        return
    top = 1.1 * max(*counts, *record["expected"])
    # A curve can stand for the counts only where the bins are of one width.
    if law.discrete or tally.binning.edges:
        middles = np.sqrt(edges[:-1] * edges[1:]) if log else edges[:-1] / 2 + edges[1:] / 2
        axes.plot(middles, record["expected"], "o", color=THEORY, ms=4, label="expected count")
    else:
        x, heights = _curve(law, edges, log)
        axes.plot(x, tally.sketch.n * heights, color=THEORY, lw=1.8, label="expected count")
        # An infinite density would flatten the bars.
        top = min(1.5 * top, max(top, 1.05 * tally.sketch.n * heights.max()))
    axes.set_ylim(0, top)


def _curve(law: Distribution, edges: Floats, log: bool) -> tuple[Floats, Floats]:
    """The density, as the probability of a bin. It is taken from the cdf, which has no poles."""
    cuts = (np.geomspace if log else np.linspace)(edges[0], edges[-1], 401)
    heights = np.nan_to_num(np.diff(law.cdf(cuts))) * 400 / (len(edges) - 1)
    return cuts[:-1] / 2 + cuts[1:] / 2, heights


def plot_fit(figure: Figure, report: Report, data: Groups, law: Distribution, title: str) -> None:
    """A fitted law over the histogram, then its quantiles and its cdf against the data's."""
    figure.set_size_inches(13, 4.4)
    figure.suptitle(drawable(title, 150), size="medium")
    bars, quantiles, shares = figure.subplots(1, 3)
    name, n = drawable(report.records[0]["name"]), data.n
    _histogram(bars, report, 0, report.histogram(0, PICTURE))
    bars.set(xlabel=name, ylabel="count", title=f"n {figure_text(report.records[0], 'n')}")
    # Long data is thinned, but not its tails, where a wrong law shows most.
    tail = np.geomspace(1, n, 200).astype(int)
    ranks = np.unique(np.concatenate([tail - 1, n - tail, np.linspace(0, n - 1, 400).astype(int)]))
    x = data.low[data.before.searchsorted(ranks, "right") - 1]
    expected = law.quantile((ranks + 0.5) / n).astype(float)
    quantiles.plot(expected, x, "o", color=SAMPLE, ms=3)
    quantiles.plot(expected, expected, color=THEORY, lw=1.2)
    quantiles.set(xlabel="the distribution's quantile", ylabel=name, title="Q-Q")
    below = data.at_most(x) / n
    shares.step(np.append(x[0], x), np.append(0, below), where="post", color=SAMPLE, label="data")
    grid = np.union1d(x, np.linspace(x[0], x[-1], 400))
    style = "steps-post" if law.discrete else "default"
    shares.plot(grid, law.cdf(grid), color=THEORY, lw=1.2, drawstyle=style, label="distribution")
    shares.set(xlabel=name, ylabel="share at or below", title="cdf")
    shares.legend(loc="lower right")
    if min(x[0], expected[0]) > 0 and x[-1] > 50 * data.ranked(n // 2):
        quantiles.set(xscale="log", yscale="log")
        shares.set_xscale("log")


def _scatter(axes: Any, x: Floats, y: Floats, scales: Scales, size: float) -> None:
    step = len(x) // MAX_DOTS + 1
    chosen = np.random.default_rng(0).permutation(len(x))[::step]
    crowd = max(1.0, len(chosen) / 1000)
    style = {"s": max(1.0, size / crowd**0.6), "alpha": max(0.12, 0.8 / crowd**0.35), "lw": 0}
    axes.scatter(x[chosen], y[chosen], color="#1f669c", rasterized=len(chosen) > 5000, **style)
    for name, values, scale in zip("xy", (x, y), scales, strict=True):
        _set_axis(axes, name, values, scale, trim=True)


def _set_axis(axes: Any, name: str, values: Floats, scale: Scale, trim: bool) -> None:
    low, high = limits(values, scale, trim)
    room = 0.0 if scale.range else 0.03
    if scale.log:
        ends = (low / (high / low) ** room, high * (high / low) ** room)
    else:
        ends = (low - room * (high - low), high + room * (high - low))
    axes.set(**{f"{name}scale": "log" if scale.log else "linear", f"{name}lim": ends})


def plot_cloud(figure: Figure, cloud: Cloud, scales: Scales) -> None:
    figure.set_size_inches(6.5, 6)
    axes = figure.add_subplot()
    _scatter(axes, cloud.points[0], cloud.points[1], scales, 16)
    if share_a_scale(Axis(*axes.get_xlim(), scales[0].log), Axis(*axes.get_ylim(), scales[1].log)):
        axes.set_aspect("equal")
    across, up = (drawable(scale.title) for scale in scales)
    axes.set(xlabel=across, ylabel=up, title=f"n {cloud.finite:,}")


def plot_lines(figure: Figure, lines: Sequence[Line], scales: Scales, note: str) -> None:
    figure.suptitle(note)
    figure.set_size_inches(10, 4.5)
    axes: Any = figure.add_subplot()
    if time := scales[0].time:
        axes.xaxis_date(time.zone)
    for name, (x, y) in lines:
        known = np.pad(np.isfinite(y), 1)
        alone = known[1:-1] & ~known[:-2] & ~known[2:]  # no line would show these
        across = x.astype(f"datetime64[{UNITS[time.kind]}]") if time else x
        style = {"lw": 1.2 if len(x) < 2000 else 0.6, "marker": ".", "markevery": alone}
        axes.plot(across, y, label=drawable(name), color=None if lines[1:] else SAMPLE, **style)
    axes.set(xlabel=drawable(scales[0].title, 90), ylabel=drawable(scales[1].title, 50))
    _set_scales(axes, scales)
    if lines[1:]:
        figure.legend(loc="outside right upper")


def _set_scales(axes: Any, scales: Scales) -> None:
    for name, scale in zip("xy", scales, strict=True):
        axes.set(**{f"{name}scale": "log"} if scale.log else {})
        axes.set(**{f"{name}lim": scale.range} if scale.range else {})


def plot_pairs(figure: Figure, cloud: Cloud, report: Report, columns: int) -> None:
    """A scatter plot of each pair of columns, under each column's histogram."""
    count = len(cloud.points)
    side = max(7.5, 2.3 * count)
    figure.set_size_inches(side, side)
    some = f", the first {count} of {columns:,} columns" if count < columns else ""
    figure.suptitle(f"n {cloud.finite:,}{some}")
    names = [drawable(record["name"]) for record in report.records]
    binnings = [tally.binning for tally in report.tallies if isinstance(tally, NumberTally)]
    scales = [Scale(binning.log, binning.range) for binning in binnings]
    for row in range(count):
        for column in range(row + 1):
            axes = figure.add_subplot(count, count, row * count + column + 1)
            x = cloud.points[column]
            if row == column:
                _histogram(axes, report, row, report.histogram(row, TERMINAL))
                _set_axis(axes, "x", x, scales[column], trim=True)
            else:
                _scatter(axes, x, cloud.points[row], (scales[column], scales[row]), 10)
                axes.set_ylabel("" if column else names[row])
            axes.set_xlabel(names[column] if row == count - 1 else "")


def plot_paths(figure: Figure, paths: Paths, columns: Sequence[Column], scales: Scales) -> None:
    """A panel for each column against time; for arrivals, their count against time."""
    count = len(paths.positions)
    figure.set_size_inches(9, max(4.5, 1.9 * count))
    panels = figure.subplots(count, sharex=True, squeeze=False)[:, 0]
    # Many jumps between a few states would fill the panel, so then only the first are drawn.
    every = [trace for traces in paths.traces.values() for trace in traces if trace.n]
    jumps = max(20, FIRST_POINTS // max(1, len(paths.traces)))
    states = all(columns[p].kind is not Kind.FLOAT and p != paths.time for p in paths.positions)
    crowded = states and not scales[0].range and any(trace.n > 2 * jumps for trace in every)
    crowded = crowded and all(len(np.unique(trace.points[1])) <= FEW_STATES for trace in every)
    for place, (axes, position) in enumerate(zip(panels, paths.positions, strict=True)):
        column, counting = columns[position], position == paths.time
        traces = [traces[place] for traces in paths.traces.values()]
        steps = counting or (column.kind is not Kind.FLOAT and paths.time is not None)
        colour = SAMPLE if len(traces) == 1 else None
        for trace in traces:
            x, y = trace.first[:, :jumps] if crowded else trace.points
            style = {"drawstyle": "steps-post" if steps else "default", "color": colour}
            lw = 1.0 if len(x) * len(traces) < 2000 else 0.6
            axes.plot(x, trace.numbers if counting else y, lw=lw, **style)
        axes.set_ylabel("count" if counting else drawable(column.name))
        if steps:
            axes.locator_params("y", **WHOLE_TICKS)
        if 0 < len(column.labels) <= FEW_STATES:
            axes.set_yticks(range(len(column.labels)), [drawable(label) for label in column.labels])
        _set_scales(axes, scales)
    panels[-1].set_xlabel("row" if paths.time is None else drawable(columns[paths.time].name))
    notes = [f"the first {MAX_PATHS} paths"] if paths.more else []
    if crowded:
        notes.append(f"the first {jumps} of {max(trace.n for trace in every):,} steps")
    figure.suptitle(", ".join(notes))
