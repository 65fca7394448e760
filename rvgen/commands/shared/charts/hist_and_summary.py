"""Histograms and summaries of columns, from files or from a model as it runs."""

import copy
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from rvgen.commands.shared import flag_of
from rvgen.commands.shared.charts.bin_options import cut_by, parse_binning, period_widths
from rvgen.commands.shared.charts.chart_options import ChartOptions, given_keys, parse_percentiles
from rvgen.core import Array, Block, Column, ColumnType, Kind, UsageError
from rvgen.core.zones import to_local
from rvgen.reports import Finding, Json, Screen
from rvgen.reports.charts.bars import Style
from rvgen.reports.charts.bins import Binning
from rvgen.reports.charts.picture import plot_histograms
from rvgen.reports.charts.picture_file import Picture
from rvgen.reports.report import MAX_PANELS, Contents, Report
from rvgen.reports.statistics.column_stats import MAX_CORRELATED, ColumnStats, Weights
from rvgen.reports.statistics.group_stats import Grouping, GroupStats
from rvgen.reports.statistics.period_stats import MAX_PERIODS, PeriodStats
from rvgen.reports.statistics.sketch import CHART_REACH, REACH
from rvgen.reports.statistics.tallies import Expected, is_labelled

NEED_NUMBERS = ("range", "log_x", "edges")
TAKEN_AS = {Kind.DECIMAL: Kind.FLOAT, Kind.JSON: Kind.TEXT}


class Request(NamedTuple):
    """What to make of the columns. Only JSON holds all of them, however many there are."""

    chart: ChartOptions
    hist: bool = False
    summary: bool = False
    plot: str | None = None
    json: bool = False


class ColumnAnalysis:
    """Histograms and a summary of the columns at the positions in `expected`.

    `by` and `weight` are the positions of the columns that group the rows and that count them.
    If `timed`, it is the last of `by` that `--every` cuts into periods.
    """

    title = ""  # of a picture
    ended: Collection[int] = ()  # the columns that have turned out to be of no use

    def __init__(
        self,
        request: Request,
        columns: Sequence[Column],
        expected: Mapping[int, Expected],
        named: bool,
        by: Sequence[int] = (),
        weight: int | None = None,
        timed: bool = False,
    ) -> None:
        self.request, self.named, chart = request, named, request.chart
        self.binning = binning = parse_binning(chart)
        # Times are taken as clocks show them, unless periods must allow for their zone.
        zoned = [*(expected if binning.period else ()), *(by if chart.get("every") else ())]
        self._converted: dict[int, ColumnType] = {}
        self.columns = columns = list(columns)
        for position, column in enumerate(columns):
            if column.kind in TAKEN_AS or (column.type.zone and position not in zoned):
                self._converted[position] = column.type
                columns[position] = Column(column.name, TAKEN_AS.get(column.kind, column.kind))
        percentiles = parse_percentiles(chart.get("percentiles"))
        style = Style(bool(chart.get("log_y")), bool(chart.get("cumulative")))
        contents = Contents(request.hist, request.summary, binning.bins, percentiles, style)
        self.contents = contents._replace(figures=not request.summary, every=request.json)
        shown = [columns[position] for position in expected]
        lacking = [] if any(column.kind.numeric for column in shown) else [*NEED_NUMBERS]
        lacking += ["percentiles"] if all(map(is_labelled, shown)) else []
        for key in (key for key in given_keys(chart) if key in lacking):
            raise UsageError(f"{flag_of(key)} needs numbers, and column {shown[0].name} holds none")
        if "bin_width" in given_keys(chart):
            cut_by(binning.period or 1.0, "--bin-width", {p: columns[p] for p in expected})
        self.weights = None if weight is None else Weights(columns[weight], weight)
        self.picture = None if request.plot is None else Picture(request.plot)
        self.count = len(expected)
        if not request.json:
            most = MAX_CORRELATED if request.summary else MAX_PANELS
            expected = dict(list(expected.items())[:most])

        def make(shrink: int) -> ColumnStats:
            # A chart shows no moment's last digits, and only a full batch repays being quick.
            quick = not (request.json or request.summary) and shrink == 1
            plain = quick and not (percentiles or binning.log or request.plot)
            reach = CHART_REACH if plain else REACH
            return ColumnStats(
                columns, expected, binning, request.summary, self.weights, shrink, quick, reach
            )

        self.stats = make(1)
        self.groups: GroupStats | PeriodStats | None = None
        keys = {position: columns[position] for position in by}
        every = period_widths(chart.get("every"), {by[-1]: keys[by[-1]]} if timed else keys)
        has_bars = request.hist or binning != Binning() or style.cumulative
        if every and not has_bars and all(column.kind.numeric for column in shown):
            grouping = Grouping(keys, every, MAX_PERIODS)
            numbers = {position: columns[position] for position in expected}
            self.groups = PeriodStats(grouping, numbers, percentiles, self.weights)
        elif by:
            self.groups = GroupStats(Grouping(keys, every), make)

    @np.errstate(all="ignore")
    def update(self, block: Block) -> None:
        if self._converted:
            arrays = block.columns
            for position, type in self._converted.items():
                arrays[position] = _converted(type, arrays[position])
            block = Block(arrays, block.missing)
        self.count_rows(block)

    def count_rows(self, block: Block) -> None:
        block = self.weights.checked(block) if self.weights else block
        for follower in (self.stats, self.groups):
            if follower and len(block):
                follower.add(block)

    @np.errstate(all="ignore")
    def finish(self) -> Finding:
        """Save the picture, if one is wanted, and give the report."""
        self.final = report = self.report(self.stats, self.groups)
        if self.picture:
            self.picture.title = self.title
            self.draw(self.picture, report)
        document = self.document(report) if self.request.json else {}
        return Finding(document, np.errstate(all="ignore")(partial(self.lines, report)))

    @np.errstate(all="ignore")
    def preview(self) -> Callable[[Screen], list[str]]:
        report = self.report(*copy.deepcopy((self.stats, self.groups)))
        return np.errstate(all="ignore")(partial(self.lines, report))

    def report(self, stats: ColumnStats, groups: GroupStats | PeriodStats | None) -> Report:
        """After this they take no more rows."""
        stats.close()
        if groups:
            groups.close()
        if all(position in self.ended for position in stats.tallies):
            raise UsageError("no column is left to show")
        report = Report(stats, self.contents, self.ended)
        report.by = groups.grouping.name if groups else None
        named = groups.by_name() if isinstance(groups, GroupStats) else {}
        report.groups = {name: Report(x, self.contents, self.ended) for name, x in named.items()}
        if isinstance(groups, PeriodStats) and stats.rows:
            report.periods = groups.by_name(self.ended)
        return report

    def document(self, report: Report) -> Json:
        return report.document()

    def lines(self, report: Report, screen: Screen) -> list[str]:
        ended = len(report.stats.tallies) - len(report.tallies)
        return report.lines(screen, self.named, self.count - ended)

    def draw(self, picture: Picture, report: Report) -> None:
        picture.save(plot_histograms, report, self.count)


def _converted(type: ColumnType, values: Array) -> Array:
    if type.kind is Kind.DECIMAL:
        return values / 10.0**type.scale
    if type.kind is Kind.JSON:
        from rvgen.files.writers.json_cells import as_texts

        return as_texts(values)
    return np.asarray(to_local(type.zone, values))
