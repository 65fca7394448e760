"""`hist` and `summary` of data: which columns are shown, and which group or count the rows."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from rvgen.commands.shared.charts.chart_options import parse_binning, parse_percentiles
from rvgen.commands.shared.charts.hist_and_summary import ColumnAnalysis, Request, one_column
from rvgen.commands.shared.charts.reported_values import reported_block
from rvgen.core.blocks import Block
from rvgen.core.errors import UsageError, format_number
from rvgen.files.readers.data_files import FILE, Data
from rvgen.files.readers.detect.cells import quote
from rvgen.files.readers.options import Need
from rvgen.reports.charts.round_numbers import EXACT_INTEGERS
from rvgen.reports.finding import Finding
from rvgen.reports.report import Contents, Report
from rvgen.reports.statistics.column_stats import ColumnStats
from rvgen.reports.statistics.group_stats import GroupStats, rows_of
from rvgen.reports.statistics.tallies import Expected, is_labelled, label_names


class Choice(NamedTuple):
    """The options --column, --weight, --against and --extract, and how many files there are."""

    columns: Sequence[str] = ()
    weight: str | None = None
    against: str | None = None
    extract: bool = False
    files: int = 0


# Opens the data, given what is needed of it and whether to look for dates.
Opener = Callable[[Need, bool], Data]


class DataAnalysis(ColumnAnalysis):
    """Adds the count of the lines that `--extract` passed over, and points to that option."""

    data: Data
    warn: Callable[[str], None]

    def _report(self, stats: ColumnStats, groups: GroupStats | None, contents: Contents) -> Report:
        for each in (stats, *(groups.by_name().values() if groups else ())):
            each.drop(self.data.ended)
        if not stats.tallies:
            raise UsageError("no column is left to show")
        return super()._report(stats, groups, contents)

    def finish(self) -> Finding:
        finding = super().finish()
        if self.data.extractor:
            finding.document["unmatched"] = self.data.extractor.unmatched
        labels = finding.document.get("labels", [])
        if labels and (key := re.match(r"\w+=(?=-?\d)", labels[0])):
            self.warn(
                f"for the numbers after {key[0]}, give --extract '{key[0]}(\\S+)' and no --column"
            )
        return finding


def with_notes(data: Data, warn: Callable[[str], None], units: bool = True) -> Data:
    """The same data, which tells of its `units` and of the lines that --extract passed over."""
    for column in data.columns if units else ():
        if column.type.unit:
            warn(f"column {column.name} is read as numbers of {column.type.unit}")

    def blocks() -> Iterator[Block]:
        try:
            yield from data.blocks
        finally:  # after Ctrl-C too
            if data.extractor and (count := data.extractor.unmatched):
                example = quote(data.extractor.example)
                warn(f"lines that --extract does not match: {count:,}, such as {example}")

    return data._replace(blocks=blocks())


def analyse_data(
    request: Request, choice: Choice, open_data: Opener, warn: Callable[[str], None]
) -> tuple[Data, DataAnalysis]:
    """The data, and the analysis to feed it to. Options are checked before any input is awaited."""
    parse_binning(request.chart)
    parse_percentiles(request.chart.get("percentiles"))
    against, by = choice.against, request.chart.get("by")
    known = Expected() if against is None else _theory_of(against, request.hist, warn)
    by_file = by == FILE and choice.files > 1
    given = {"--weight": choice.weight, "--by": None if by_file else by}
    keys = {flag: str(name) for flag, name in given.items() if name is not None}
    select = [*choice.columns, *keys.values()] if choice.columns else []
    group = None if by is None else str(by)
    need = Need(select=select, group=group, weight=choice.weight, apart=True)
    # A law takes dates for labels.
    data = with_notes(open_data(need, against is None), warn, units=False)
    names = [column.name for column in data.columns]
    if not (data.named or names[1:]) and (keys or by_file) and next(data.blocks, None) is None:
        keys, by_file = {}, False  # empty input has none of these columns
    if choice.columns:
        places = dict(zip(keys, range(len(names) - by_file - len(keys), len(names)), strict=False))
        for flag, name in keys.items():
            if "," in name and names[places[flag]].casefold() != name.casefold():
                raise UsageError(f"{flag} takes one column, not {name}")
    else:
        places = {f: one_column("the data", names, data.named, n, f) for f, n in keys.items()}
    if by_file:
        places["--by"] = len(names) - 1
    shown = [place for place in range(len(names)) if place not in places.values()]
    if not shown:
        verb = "leave" if len(places) > 1 else "leaves"
        raise UsageError(f"{' and '.join(places)} {verb} no other column to show")
    shown = shown[:1] if choice.extract and not choice.columns else shown
    columns = data.columns
    data = data._replace(blocks=map(partial(reported_block, columns), data.blocks))
    suits = is_labelled if known.labels else lambda column: column.kind.numeric
    suited = [place for place in shown if suits(columns[place])]
    if against is not None and not suited:
        ours, theirs = ("labels", "numbers") if known.labels else ("numbers", "labels or dates")
        raise UsageError(
            f"--against {against} is a distribution of {ours}, but the data holds {theirs}"
        )
    expected = {place: known if place in suited else Expected() for place in shown}
    if (weight := places.get("--weight")) is not None:
        if not columns[weight].kind.numeric:
            raise UsageError(f"--weight needs counts, and column {names[weight]} holds no numbers")
        data = data._replace(blocks=_counted(data.blocks, weight, names[weight]))
    analysis = DataAnalysis(request, columns, expected, data.named, places.get("--by"), weight)
    analysis.title = "" if against is None else f"against {against}"
    analysis.data, analysis.warn = data, warn
    return data, analysis


def _counted(blocks: Iterator[Block], position: int, name: str) -> Iterator[Block]:
    """The rows that count at least once, with their weights as integers."""
    rows, total = 0, 0.0
    for block in blocks:
        weights = np.where(block.missing.get(position, False), np.nan, block.columns[position])
        whole = np.isfinite(weights) & (weights >= 0) & (np.rint(weights) == weights)
        if len(wrong := np.flatnonzero(~whole)):
            value = float(weights[wrong[0]])
            raise UsageError(
                f"--weight needs whole numbers from 0 up, but column {name} has "
                f"{'no value' if value != value else format_number(value)} "
                f"in data row {rows + wrong[0] + 1:,}"
            )
        rows, total = rows + len(block), total + weights.sum()
        if total >= EXACT_INTEGERS:
            raise UsageError(f"--weight: the counts in column {name} add up to 2^53 or more")
        columns = block.columns
        columns[position] = weights.astype(np.int64)
        yield rows_of(Block(columns, block.missing), weights > 0)


def _theory_of(text: str, needs_cdf: bool, warn: Callable[[str], None]) -> Expected:
    from rvgen.language.parse import parse_law

    law = parse_law(text)
    with np.errstate(all="ignore"):
        theory = law.theory()
    if theory.law is None and needs_cdf:
        from rvgen.commands.shared.reference import reference_for

        theory = theory._replace(law=reference_for(law))
        warn(f"{text} has no cdf, so the expected counts come from a large sample of it")
    return Expected(theory, label_names(law.kind, law.labels))
