"""The histograms and summaries of some columns, as text or as JSON."""

import math
from collections.abc import Container, Mapping, Sequence
from itertools import chain, compress
from typing import NamedTuple

from rvgen.core import Estimate, Figure, Floats
from rvgen.reports import Json, Screen, paragraphs
from rvgen.reports.charts import summary_text
from rvgen.reports.charts.bars import Style, draw_groups, draw_histograms, figure_names, legend
from rvgen.reports.charts.bins import PANEL, ROOMS, TERMINAL
from rvgen.reports.charts.histogram import Chart, Histogram, histograms, running_shares
from rvgen.reports.statistics.column_stats import ColumnStats
from rvgen.reports.statistics.figures import describe, footnotes, title_of, uncertainty
from rvgen.reports.statistics.group_stats import MAX_GROUPS, OTHERS
from rvgen.reports.statistics.intervals import correlation_time, share_error, share_interval
from rvgen.reports.statistics.tallies import LabelTally, NumberTally

MAX_PANELS = 48


class Contents(NamedTuple):
    """What a report holds. `independent` tells whether the rows are, or is None if unknown."""

    hist: bool
    summary: bool
    bins: int | None = None
    percentiles: tuple[float, ...] = ()
    style: Style = Style()
    independent: bool | None = None
    paired: bool = False  # whether it is only antithetic pairs of rows that are independent
    figures: bool = True  # whether a chart of groups has their figures under it
    every: bool = True  # whether to list every label, as JSON does, or just enough for the bars


class Report:
    """Of all the rows, and of each of their `groups` by the column called `by`.

    It leaves out the columns at the positions in `ended`.
    """

    by: str | None = None
    groups: Mapping[str, "Report"] = {}
    # A model may add its own figures, and the correlations in theory.
    figures: Sequence[Figure] = ()
    theory: Floats | None = None
    # The time that a count of 1 stands for, where rows count for as long as they last.
    time_unit: float | None = None
    # In place of `groups`: each period's record of each column.
    periods: Mapping[str, list[Json]] = {}

    def __init__(self, stats: ColumnStats, contents: Contents, ended: Container[int] = ()) -> None:
        self.stats, self.contents = stats, contents
        tallies = {position: x for position, x in stats.tallies.items() if position not in ended}
        self.tallies = list(tallies.values())
        self.records = [describe(t, contents.summary, contents.percentiles) for t in self.tallies]
        self.related: list[str] = []  # the columns whose neighbouring rows are not independent
        if contents.summary and contents.independent is not False:
            for position, record in zip(tallies, self.records, strict=True):
                record |= self._uncertainty(position)
        kept = [position in tallies for position in stats.correlated]
        self._correlated = [tallies[x].column.name for x in compress(stats.correlated, kept)]
        self._matrix = stats.correlations.matrix()[kept][:, kept] if sum(kept) > 1 else None
        self._room = PANEL if len(self.tallies) > 1 else TERMINAL
        self._histograms: dict[tuple[int, int], list[Histogram]] = {}

    def _uncertainty(self, position: int) -> Json:
        tally, weight = self.stats.tallies[position], self.stats.weight
        theory, labelled = tally.expected.theory, isinstance(tally, LabelTally)
        # A law's variance is left unknown where its tails are too heavy to sum.
        finite = theory.law is None if theory.variance is None else math.isfinite(theory.variance)
        if not labelled and not (tally.column.kind.numeric and finite):
            return {}
        # A share's error is known only from counts of independent rows.
        if labelled and (self.contents.paired or (weight and weight.dtype is float)):
            return {}
        if not self.contents.paired and correlation_time(self.stats.first_rows, position, labelled):
            self.related.append(tally.column.name)
            return {}
        if isinstance(tally, NumberTally):
            return uncertainty(tally)
        return {"intervals": []} if tally.n else {}  # filled in once the labels are in order

    def histograms(self, place: int, room: int | None = None) -> list[Histogram]:
        """Of a column's rows, and then of each group's."""
        room = room or self._room
        if (place, room) not in self._histograms:
            tallies = [report.tallies[place] for report in (self, *self.groups.values())]
            bins, every = self.contents.bins, self.contents.every
            self._histograms[place, room] = histograms(tallies, room, bins, every)
        return self._histograms[place, room]

    def histogram(self, place: int, room: int | None = None) -> Histogram:
        return self.histograms(place, room)[0]

    def document(self) -> Json:
        """One column's keys stand at the top level; several are listed under `columns`."""
        drawn = [self.contents.hist or isinstance(tally, LabelTally) for tally in self.tallies]
        charts = {place: self.histograms(place) for place in compress(range(len(drawn)), drawn)}
        document, *groups = (
            report._document({place: each[index].record for place, each in charts.items()})
            for index, report in enumerate((self, *self.groups.values()))
        )
        for columns in self.periods.values():
            rows = {"rows": columns[0]["n"] + columns[0]["missing"]}
            groups.append(rows | (columns[0] if len(columns) == 1 else {"columns": columns}))
        if self.by is not None:
            names = self.groups or self.periods
            document |= {"by": self.by, "groups": dict(zip(names, groups, strict=True))}
        return document

    def _document(self, charts: Mapping[int, Json]) -> Json:
        columns = [record | charts.get(place, {}) for place, record in enumerate(self.records)]
        for column in columns:
            n = column["n"]
            if self.contents.style.cumulative and "counts" in column:
                column["cumulative"] = running_shares(column, n)
            if "intervals" in column:
                column["intervals"] = [share_interval(k / n, n) for k in column["counts"]]
                column["standard_errors"] = [share_error(k / n, n) for k in column["counts"]]
        document: Json = {"rows": self.stats.rows}
        document |= columns[0] if len(columns) == 1 else {"columns": columns}
        if self.time_unit:
            document["time_unit"] = self.time_unit
        if self._matrix is not None:
            document |= {"correlated": self._correlated, "correlations": self._matrix.tolist()}
            if self.theory is not None:
                document["correlations_theory"] = self.theory.tolist()
        for name, sample, theory in self.figures:
            figure = {"name": name, "sample": float(sample), "theory": theory and float(theory)}
            figure |= {"estimated_theory": True} if isinstance(theory, Estimate) else {}
            document.setdefault("figures", []).append(figure)
        return document

    def lines(self, screen: Screen, named: bool, columns: int) -> list[str]:
        """The text for an input of so many `columns`, whose names mean something if `named`."""
        parts: list[list[str]] = []
        notes = screen.note(" ".join(self._notes(columns)))
        if self.contents.hist:
            above_notes = screen._replace(height=screen.height - len(notes) - 1)
            parts += self._fitted_charts(above_notes, named, columns)
        if self.contents.summary and not self.stats.rows:
            return ["no rows"]
        if self.contents.summary:
            parts += self._summary(screen) if self.by is None else self._group_summary(screen)
            parts.append(summary_text.draw_figures(self.figures, screen))
        return paragraphs(parts) + notes if parts else []

    def _notes(self, columns: int) -> list[str]:
        reports = list(self.groups.values()) or [self]
        lists = self.periods.values() or [report.records for report in reports]
        records = [record for each in lists for record in each]
        notes = footnotes(self.tallies, records, self.figures)
        if self.time_unit:
            notes.append(f"States count by time, not by jumps, in units of {self.time_unit:g}.")
        if self.contents.paired and any("interval" in record for record in records):
            notes.append("Standard errors (se) come from the antithetic pairs.")
        errors = ("interval" in r or ("intervals" in r and not self.groups) for r in records)
        if self.contents.independent is None and any(errors):
            notes.append("Standard errors (se) take the rows to be independent.")
        # Text gives no standard errors for the labels of groups in any case.
        unshown = [r["name"] for r in self.records if "distinct" in r and self.groups]
        related = [name for report in reports for name in report.related if name not in unshown]
        if (related := list(dict.fromkeys(related))) and not self.periods:
            more = f" and {len(related) - 4} more" if len(related) > 4 else ""
            names = ", ".join(related[:4]) + more
            notes.append(f"No standard error for {names}: neighbouring rows are related.")
        if OTHERS in self.groups and len(self.groups) > MAX_GROUPS:
            notes.append(f"Groups after the first {MAX_GROUPS} are counted together.")
        if self.contents.summary and columns > (count := len(self.records)):
            notes.append(f"These are the first {count} of {columns:,} columns; --json has all.")
        return notes

    def _group_charts(self, place: int, room: int) -> dict[str, Chart]:
        pairs = zip(self.groups.items(), self.histograms(place, room)[1:], strict=True)
        return {name: (report.records[place], chart.bars) for (name, report), chart in pairs}

    def group_records(self, place: int) -> list[tuple[str, Json]]:
        lists = self.periods or {name: report.records for name, report in self.groups.items()}
        return [(name, records[place]) for name, records in lists.items()]

    def _fitted_charts(self, screen: Screen, named: bool, columns: int) -> list[list[str]]:
        """With as many bars as fit on the screen. If fewer do not help, with the usual ones."""
        rooms = ROOMS[ROOMS.index(self._room) :]
        charts = (self._charts(screen, named, columns, room) for room in rooms)
        usual = next(charts)
        fitting = (x for x in chain([usual], charts) if len(paragraphs(x)) <= screen.height)
        return next(fitting, usual) if screen.low else usual

    def _charts(self, screen: Screen, named: bool, columns: int, room: int) -> list[list[str]]:
        shown, style = self.records[:MAX_PANELS], self.contents.style
        charts = [(record, self.histogram(place, room).bars) for place, record in enumerate(shown)]
        keys = legend(charts, screen, style)
        if columns > len(charts):
            keys.append(f"These are the first {len(charts)} of {columns:,} columns.")
        titled = named or len(charts) > 1
        parts = [] if self.groups else [draw_histograms(charts, screen, style, titled)]
        for place, record in enumerate(shown if self.groups else ()):
            title = f"{title_of(record)} by {self.by}"
            parts.append(draw_groups(title, self._group_charts(place, room), screen, style))
            if self.contents.figures:
                groups, names = self.group_records(place), figure_names(record)
                parts.append(summary_text.draw_columns(self.by or "", groups, screen, names, True))
        parts[-1] += screen.note(" ".join(keys))
        return parts

    def _summary(self, screen: Screen) -> list[list[str]]:
        numbers = [(title_of(record), record) for record in self.records if "mean" in record]
        if len(numbers) == 1:
            parts = [summary_text.draw_column(*numbers[0], screen)]
        else:
            plain = [(title, record) for title, record in numbers if "variance" in record]
            dates = [(title, record) for title, record in numbers if "variance" not in record]
            parts = [summary_text.draw_columns("column", each, screen) for each in (plain, dates)]
        for place, record in enumerate(self.records):
            if "distinct" in record:
                parts.append(summary_text.draw_labels(record, self.histogram(place).bars, screen))
        if self._matrix is not None:
            names, matrix = self._correlated, self._matrix
            parts.append(summary_text.draw_correlations(names, matrix, self.theory, screen))
        return parts

    def _group_summary(self, screen: Screen) -> list[list[str]]:
        parts = []
        for place, record in enumerate(self.records):
            title, groups = title_of(record), self.group_records(place)
            if "distinct" in record:
                charts = self._group_charts(place, self._room)
                parts.append(summary_text.draw_label_groups(title, charts, screen))
            else:
                parts.append(summary_text.draw_columns(title, groups, screen, groups=True))
        return parts
