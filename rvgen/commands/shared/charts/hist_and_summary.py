"""Histograms and summaries of columns, from files or from a model as it runs."""

import copy
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from rvgen.commands.shared.charts.chart_options import (
    ChartOptions,
    given_keys,
    parse_binning,
    parse_percentiles,
)
from rvgen.commands.shared.charts.picture_file import Picture
from rvgen.commands.shared.options import flag_of
from rvgen.core.blocks import Block, Column
from rvgen.core.errors import UsageError
from rvgen.reports.charts.bars import Style
from rvgen.reports.finding import Finding
from rvgen.reports.report import MAX_PANELS, Contents, Report
from rvgen.reports.screen_text import Screen
from rvgen.reports.statistics.column_stats import MAX_CORRELATED, ColumnStats
from rvgen.reports.statistics.group_stats import GroupStats
from rvgen.reports.statistics.plot_points import Cloud, Paths
from rvgen.reports.statistics.sketch import CHART_REACH, REACH
from rvgen.reports.statistics.tallies import Expected, is_labelled

NEED_NUMBERS = ("range", "log_x", "bin_width", "edges")


class Request(NamedTuple):
    """What to make of the columns. Only JSON holds all of them, however many there are."""

    hist: bool
    summary: bool
    plot: str | None
    json: bool
    chart: ChartOptions


class ColumnAnalysis:
    """Histograms and a summary of the columns at the positions in `expected`.

    `by` and `weight` are the positions of the columns that group the rows and that count them.
    """

    title = ""  # of a picture

    def __init__(
        self,
        request: Request,
        columns: Sequence[Column],
        expected: Mapping[int, Expected],
        named: bool,
        by: int | None = None,
        weight: int | None = None,
    ) -> None:
        self.request, self.columns, self.named = request, columns, named
        chart = request.chart
        self.binning = binning = parse_binning(chart)
        self.contents = Contents(
            request.hist,
            request.summary,
            binning.bins,
            parse_percentiles(chart.get("percentiles")),
            Style(bool(chart.get("log_y")), bool(chart.get("cumulative"))),
            every=request.json,
        )
        shown = [columns[position] for position in expected]
        lacking = [] if any(column.kind.numeric for column in shown) else [*NEED_NUMBERS]
        lacking += ["percentiles"] if all(map(is_labelled, shown)) else []
        for key in (key for key in given_keys(chart) if key in lacking):
            raise UsageError(f"{flag_of(key)} needs numbers, and column {shown[0].name} holds none")
        self.picture = None if request.plot is None else Picture(request.plot)
        self.count = len(expected)
        if not request.json:
            most = MAX_CORRELATED if request.summary else MAX_PANELS
            expected = dict(list(expected.items())[:most])

        def make(shrink: int) -> ColumnStats:
            # A chart shows no moment's last digits, and only a full batch repays being quick.
            quick = not (request.json or request.summary) and shrink == 1
            plain = quick and not (self.contents.percentiles or binning.log or request.plot)
            reach = CHART_REACH if plain else REACH
            return ColumnStats(
                columns, expected, binning, request.summary, weight, shrink, quick, reach
            )

        self.stats = make(1)
        self.groups = None if by is None else GroupStats(columns[by], by, make)
        self.followers: list[ColumnStats | GroupStats | Cloud | Paths] = [self.stats]
        self.followers += [self.groups] if self.groups else []

    @np.errstate(all="ignore")
    def update(self, block: Block) -> None:
        for follower in self.followers:
            follower.add(block)

    @np.errstate(all="ignore")
    def finish(self) -> Finding:
        """Save the picture, if one is wanted, and give the report."""
        for follower in self.followers:
            follower.close()
        report = self.report()
        if self.picture:
            self.draw(self.picture, report)
        return Finding(report.document(), self._lines(report))

    @np.errstate(all="ignore")
    def preview(self) -> Callable[[Screen], list[str]]:
        """The text for the rows so far. More rows may follow."""
        stats, groups = copy.deepcopy((self.stats, self.groups))
        stats.close()
        if groups:
            groups.close()
        return self._lines(self._report(stats, groups, self.contents))

    def _lines(self, report: Report) -> Callable[[Screen], list[str]]:
        count = self.count - report.stats.dropped
        return np.errstate(all="ignore")(partial(report.lines, named=self.named, columns=count))

    def _report(self, stats: ColumnStats, groups: GroupStats | None, contents: Contents) -> Report:
        if groups is None:
            return Report(stats, contents)
        return Report(stats, contents, groups.column.name, groups.by_name())

    def report(self) -> Report:
        return self._report(self.stats, self.groups, self.contents)

    def draw(self, picture: Picture, report: Report) -> None:
        from rvgen.reports.charts.picture import plot_histograms

        with picture.figure(self.title) as figure:
            plot_histograms(figure, report, self.count)


def one_column(source: str, names: list[str], named: bool, wanted: str, flag: str) -> int:
    """The position of the column that an option names."""
    from rvgen.files.readers.data_files import find_columns

    first, *more = find_columns(source, names, named, wanted, flag)
    if more:
        raise UsageError(f"{flag} takes one column, not {wanted}")
    return first
