"""The histograms and summary of a model as it runs, beside what theory says."""

import math

import numpy as np

from rvgen.commands.shared import RunPlan, flag_of
from rvgen.commands.shared.charts.chart_options import given_keys, key_columns, other_columns
from rvgen.commands.shared.charts.hist_and_summary import ColumnAnalysis, Request
from rvgen.core import IndependentModel, Model, Supply, UsageError
from rvgen.core.blocks import Array, Block, Column, Floats, Kind
from rvgen.reports import Finding
from rvgen.reports.charts.axes import Scale
from rvgen.reports.charts.picture import plot_pairs, plot_paths
from rvgen.reports.charts.picture_file import Picture
from rvgen.reports.report import Report
from rvgen.reports.statistics.column_stats import ColumnStats
from rvgen.reports.statistics.group_stats import GroupStats
from rvgen.reports.statistics.period_stats import PeriodStats
from rvgen.reports.statistics.plot_points import Cloud, Paths
from rvgen.reports.statistics.tallies import Expected
from rvgen.variates.processes.paths.path_statistics import Stays

MAX_PAIRED = 6  # columns in a matrix of scatter plots
MAX_TRACED = 8
# Columns of a process that only count or tell the time, so that their histograms say nothing.
CLOCKS = ("path", "step", "arrival", "start", "departure")


class ModelAnalysis(ColumnAnalysis):
    """Adds a model's own figures, and the picture that suits it: paths, a scatter or histograms."""

    def __init__(self, request: Request, model: Model, plan: RunPlan, first_row: int) -> None:
        columns = model.columns
        names = [column.name for column in columns]
        time = names.index(model.time_column) if model.time_column in names else None
        keys = model.counters if time is None else (*CLOCKS, model.time_column)
        shown = [place for place, name in enumerate(names) if name not in keys] or [time or 0]
        with np.errstate(all="ignore"):
            theories = model.theory()
        by, weight = key_columns("the sample", names, True, request.chart)
        shown, plain = other_columns(shown, by, weight), not by and weight is None
        # A column's law need not hold within a group, nor once its rows have weights.
        expected = {p: Expected(theories[p]) if plain else Expected() for p in shown}
        self.weighed = weight is not None
        stays = model.stays() if hasattr(model, "stays") else None
        self.ticks = stays and TimeWeights(stays, "path" in names)
        if self.ticks:
            if self.weighed:
                raise UsageError("the states of this process count by their time; drop --weight")
            weight, columns = len(columns), (*columns, Column("ticks", Kind.INT))
        super().__init__(request, columns, expected, not model.bare, by, weight)
        # Groups and weights would part the pairs.
        paired = plan.antithetic and plain and request.summary
        for tally in self.stats.numbers.values() if paired else ():
            tally.pair_rows(first_row)
        designed = plan.antithetic or plan.stratified or plan.supply is Supply.POINTS
        designed = (designed and not paired) or bool(plan.record.options.get("--exact-moments"))
        independent = isinstance(model, IndependentModel) and not designed
        self.contents = self.contents._replace(independent=independent, paired=paired)
        self.model = model
        self.title = model.facts().get("law") or plan.record.options.get("command", "")
        self.monitor = model.monitor() if request.summary and not self.weighed else None
        self.points: Cloud | Paths | None = None
        keys_given = given_keys(request.chart)
        if self.picture is None or request.hist or not plain or "cumulative" in keys_given:
            return
        if time is not None:
            if binned := [key for key in keys_given if key in ("bins", "bin_width", "edges")]:
                flag = flag_of(binned[0])
                raise UsageError(f"--plot draws a process's paths, with no {flag}; add --hist")
            traced = [place for place in shown if columns[place].kind is not Kind.TEXT]
            path = names.index("path") if "path" in names else None
            self.points = Paths(traced[:MAX_TRACED], time, path)
        elif len(shown) > 1 and all(column.kind.numeric for column in self.columns):
            self.points = Cloud(shown[:MAX_PAIRED])

    def count_rows(self, block: Block) -> None:
        super().count_rows(self.ticks.update(block) if self.ticks else block)
        if self.points:
            self.points.add(block)
        if self.monitor:
            self.monitor.update(block)

    def finish(self) -> Finding:
        if last := self.ticks and self.ticks.finish():
            super().count_rows(last)
        return super().finish()

    def report(self, stats: ColumnStats, groups: GroupStats | PeriodStats | None) -> Report:
        report = super().report(stats, groups)
        report.time_unit = self.ticks.unit if self.ticks else None
        if self.monitor and stats is self.stats and stats.rows:
            report.figures = self.monitor.figures()
        if stats.correlated and not self.weighed:
            theory = self.model.correlations()
            report.theory = None if theory is None else theory[np.ix_(*[stats.correlated] * 2)]
        return report

    def draw(self, picture: Picture, report: Report) -> None:
        scales = Scale(self.binning.log, self.binning.range), Scale(self.contents.style.log_y)
        if self.points:
            self.points.close()
        if isinstance(self.points, Cloud):
            picture.save(plot_pairs, self.points, report, self.count)
        elif self.points:
            picture.save(plot_paths, self.points, self.columns, scales)
        elif isinstance(self.groups, PeriodStats):
            from rvgen.commands.shared.charts.scatter_plots import Plot  # which loads the reader

            [x] = self.groups.grouping.every
            plot = Plot(self.columns, x, self.groups.columns, scales)
            plot.draw(picture, plot.curves(report, self.groups.grouping))
        else:
            super().draw(picture, report)


# A row of the usual length counts at least this often, so that shares have their digits.
TICKS = 1000


class TimeWeights:
    """Gives blocks with one more column: the ticks of `unit` for which each row lasts."""

    def __init__(self, stays: Stays, numbered: bool) -> None:
        self.stays, self.numbered = stays, numbered
        self.unit = 0.0
        self._spare = 0.5  # of a tick, carried on so that rounding does not add up

    def update(self, block: Block) -> Block:
        path = [] if self.numbered else [np.zeros(len(block), np.int64)]
        return self._weighed(*self.stays.ended([*path, *block.columns]))

    def finish(self) -> Block | None:
        last = self.stays.last()
        return last and self._weighed(*last)

    def _weighed(self, rows: list[Array], lengths: Floats) -> Block:
        if not self.unit and lengths.any():
            self.unit = 10.0 ** math.floor(math.log10(lengths.mean() / TICKS))
        clock = np.cumsum(np.append(self._spare, lengths / (self.unit or 1)))
        if clock[-1] > 2**53:
            raise UsageError("the stays differ too much in length to chart; give --until")
        ticks, self._spare = np.diff(clock.astype(np.int64)), clock[-1] % 1
        shown = rows if self.numbered else rows[1:]
        return Block([*shown, ticks])
