"""The data that `hist`, `scatter`, `summary`, `check` and `fit` read, and its columns' roles."""

import os
import re
import shlex
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np

from rvgen.commands.shared import Selection, group_of, option, switch, text
from rvgen.commands.shared.call import CALL, Call, Observer, Warn, late_errors
from rvgen.commands.shared.charts.bin_options import parse_binning, parse_width
from rvgen.commands.shared.charts.chart_options import ChartOptions, key_columns, other_columns
from rvgen.commands.shared.charts.hist_and_summary import ColumnAnalysis, Request
from rvgen.commands.shared.reading import READING, READING_PANEL, WHERE, filtered
from rvgen.core import Block, Column, UsageError
from rvgen.files.readers import Need, ReadOptions, quote
from rvgen.files.readers.data_files import FILE, Data, open_data
from rvgen.files.writers.binary import DTYPES
from rvgen.files.writers.sink import STDOUT, FileSink
from rvgen.reports import Analysis, Finding
from rvgen.reports.statistics.tallies import Expected, LabelTally, is_labelled, label_names

STDIN = 0


def selected(column: Selection, flag: str) -> list[str]:
    return [str(name) for name in (column if isinstance(column, list | tuple) else [column])]


def column_to(verb: str) -> Any:
    """--column, for a command that takes only one."""
    described = f"The column to {verb}, by name or by number from 1"
    return option(described, "NAME|NUMBER", selected, (), also="-c")


COLUMNS = column_to("show")._replace(
    help="A column by name, or by number from 1 (-1 is the last); commas part several", repeats=True
)
AGAINST = option("Set a distribution beside the data, such as 'gamma(2)'", "DIST", text)


class Picked(NamedTuple):
    """Data, and the positions of the columns to show, to group its rows by, and to weigh them."""

    data: Data
    shown: list[int]
    by: list[int]
    weight: int | None
    known: Mapping[int, Expected] = {}


class Intake(NamedTuple):
    call: Call = CALL
    files: Sequence[str] = option(
        "Text, .gz, npy, Parquet and more, read one after another. Default: stdin",
        "[FILE]...",
        default=(),
        positional=True,
        repeats=True,
    )
    reading: ReadOptions = READING
    dtype: str | None = option(
        "The type of the values of --input-format bin. Default: float64",
        "T",
        panel=READING_PANEL,
        choices=DTYPES,
    )
    extract: str | None = option(
        r"Read the first group of each matching line of a log, as in 'took=(\S+)'", "REGEX", text
    )
    where_: str | None = WHERE
    tee: bool = switch("Pass the input on to stdout, and report on stderr", panel="Show")

    def open(self, columns: Sequence[str], *, single: bool, strict: bool = False) -> Data:
        """The data for a report that does not name the units of its columns."""
        need = Need(select=columns, single=single and not columns)
        return with_notes(self._open(need, dates=not strict, strict=strict), self.call.warn)

    def _open(self, need: Need, dates: bool, **said: Any) -> Data:
        """`said` holds more fields of `ReadOptions`."""
        options = self.reading._replace(dtype=self.dtype, units=True, dates=dates, **said)
        need = filtered(need, self.where_, options)
        if self.call.memory:
            return self.call.memory(options, need)
        if not self.files and os.isatty(STDIN):
            raise UsageError("there is no data: name a file or pipe it in; - reads what you type")
        for name in (name for name in self.files if name != "-" and not os.path.exists(name)):
            from rvgen.variates.laws.registry import is_law

            if is_law(name.partition("(")[0]):
                hint = f"To see a distribution, try: rvgen sample {shlex.quote(name)} --hist"
                raise UsageError(f"cannot read {name}: no such file. {hint}")
        if self.tee:
            options = options._replace(tee=FileSink(STDOUT, "to stdout").write)
        return open_data(self.files, options, need, self.extract)

    def pick(
        self, columns: Sequence[str], chart: ChartOptions, apart: bool = True, dates: bool = True
    ) -> Picked:
        """The data for a chart, whose options are checked before any input is awaited."""
        parse_binning(chart)
        if (every := chart.get("every")) is not None:
            parse_width(every, "--every")
        by, weight = (None if x is None else str(x) for x in (chart.get("by"), chart.get("weight")))
        said: dict[str, Any] = {"live": "live" in self.call.given, "counted": weight == "1"}
        need = Need(select=columns, group=by, weight=weight, apart=apart)
        picked = pick_columns(partial(self._open, dates=dates, **said), need, len(self.files))
        data = picked.data
        if every is not None:
            if not (first := list(islice(data.blocks, 1))):
                chart["every"] = None  # without a row, no column is known to hold times
            data = data._replace(blocks=chain(first, data.blocks))
        return picked._replace(data=with_notes(data, self.call.warn, units=not apart))

    def describe(self, request: Request, columns: Sequence[str], against: str | None) -> None:
        """Show what `hist` or `summary` asks for."""
        known = None if against is None else theory_of(against, request.hist, self.call.warn)
        picked = self.pick(columns, request.chart, dates=not known)  # a law takes dates for labels
        if self.extract is not None and not columns:
            picked = picked._replace(shown=picked.shown[:1])
        picked = set_against(picked, known, against) if known and against else picked
        analysis = DataAnalysis(request, picked, self.call.warn)
        analysis.title = f"against {against}" if against else ""
        self.report(picked.data, analysis)

    def report(self, data: Data, analysis: Analysis) -> None:
        with late_errors(lambda: self.tee), self.call.watching(analysis, self.tee) as update:
            self.feed(data, update)

    def feed(self, data: Data, update: Observer) -> None:
        screen_is_busy = "live" in self.call.given or (self.tee and os.isatty(STDOUT))
        rows = 0
        with self.call.progress(None, shown=not screen_is_busy) as advance:
            for block in data.blocks:
                update(block)
                advance(rows := rows + len(block))


INTAKE = group_of(Intake)


def pick_columns(open_data: Callable[[Need], Data], need: Need, files: int) -> Picked:
    """`need.select` are the columns to show. The reader gives the others after them."""
    by, weight = need.group, need.weight
    parts = [] if by is None else by.split(",")
    if by_file := FILE in parts and files > 1:
        by, need = ",".join(x for x in parts if x != FILE) or None, need._replace(group=FILE)
    keys = [key for key in (weight, by, FILE if by_file else None) if key is not None]
    data = open_data(need._replace(select=[*need.select, *keys]) if need.select else need)
    names = [column.name for column in data.columns]
    if not (data.named or names[1:]) and keys and next(data.blocks, None) is None:
        return Picked(data, [0], [], None)  # empty input has none of these columns
    if need.select:
        end = len(names) - by_file
        one_name = names[end - 1].casefold() == (by or "").casefold()  # which may have a comma
        groups = list(range(end - (1 if by and one_name else len(parts) - by_file), end))
        counts = None if weight is None else end - len(groups) - 1
        if weight and "," in weight and names[counts or 0].casefold() != weight.casefold():
            raise UsageError(f"--weight takes one column, not {weight}")
    else:
        groups, counts = key_columns("the data", names, data.named, {"by": by, "weight": weight})
    if by_file:
        groups.insert(parts.index(FILE), len(names) - 1)
    return Picked(data, other_columns(range(len(names)), groups, counts), groups, counts)


class DataAnalysis(ColumnAnalysis):
    """Adds the count of the lines that `--extract` passed over, and points to that option."""

    def __init__(self, request: Request, picked: Picked, warn: Warn, timed: bool = False) -> None:
        data, shown, by, weight, known = picked
        expected = {position: known.get(position, Expected()) for position in shown}
        super().__init__(request, data.columns, expected, data.named, by, weight, timed)
        self.ended, self.extractor, self.warn = data.ended, data.extractor, warn

    def finish(self) -> Finding:
        finding = super().finish()
        if self.extractor:
            finding.document["unmatched"] = self.extractor.unmatched
        tally, *more = self.final.tallies
        labels = tally.labels(1) if isinstance(tally, LabelTally) and not more else []
        if labels and (key := re.match(r"\w+=(?=-?\d)", labels[0])):
            cure = f"give --extract '{key[0]}(\\S+)' and no --column"
            self.warn(f"for the numbers after {key[0]}, {cure}")
        return finding


def only_column(columns: Sequence[Column], command: str) -> Column:
    """For a command that takes one column, of numbers or labels."""
    if len(columns) > 1:
        names = ", ".join(column.name for column in columns[:20])
        raise UsageError(f"{command} takes one column; pick it with --column from {names}")
    if not (columns[0].kind.numeric or is_labelled(columns[0])):
        raise UsageError(f"column {columns[0].name} holds dates; {command} takes numbers or labels")
    return columns[0]


def with_notes(data: Data, warn: Warn, units: bool = True) -> Data:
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


def set_against(picked: Picked, known: Expected, text: str) -> Picked:
    suits = is_labelled if known.labels else lambda column: column.kind.numeric
    if not (suited := [place for place in picked.shown if suits(picked.data.columns[place])]):
        ours, theirs = ("labels", "numbers") if known.labels else ("numbers", "labels or dates")
        held = f"the data holds {theirs}"
        raise UsageError(f"--against {text} is a distribution of {ours}, but {held}")
    return picked._replace(known=dict.fromkeys(suited, known))


def theory_of(text: str, needs_cdf: bool, warn: Warn) -> Expected:
    from rvgen.language.parse import parse_law

    law = parse_law(text)
    with np.errstate(all="ignore"):
        theory = law.theory()
    if theory.law is None and needs_cdf:
        from rvgen.commands.shared.reference import reference_for

        theory = theory._replace(law=reference_for(law))
        warn(f"{text} has no cdf, so the expected counts come from a large sample of it")
    return Expected(theory, label_names(law.kind, law.labels))
