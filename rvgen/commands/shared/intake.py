"""The data that `hist`, `scatter`, `summary`, `check` and `fit` read."""

import os
import shlex
from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain, islice
from typing import Any, NamedTuple

from rvgen.commands.shared.call import CALL, Call, late_errors
from rvgen.commands.shared.charts.bin_options import parse_binning, parse_width
from rvgen.commands.shared.charts.chart_options import ChartOptions
from rvgen.commands.shared.charts.data_analysis import (
    DataAnalysis,
    Picked,
    pick_columns,
    set_against,
    theory_of,
    with_notes,
)
from rvgen.commands.shared.charts.hist_and_summary import Request
from rvgen.commands.shared.options import group_of, option, switch
from rvgen.commands.shared.reading import READING, READING_PANEL, WHERE, filtered
from rvgen.commands.shared.scalars import text
from rvgen.core.blocks import Block
from rvgen.core.errors import UsageError
from rvgen.files.readers.data_files import Data, open_data
from rvgen.files.readers.options import Need, ReadOptions
from rvgen.files.writers.binary import DTYPES
from rvgen.files.writers.sink import STDOUT, FileSink
from rvgen.reports.finding import Analysis

STDIN = 0
Selection = str | int | Sequence[str | int] | None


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
        for name in self.files:
            if name != "-" and not os.path.exists(name) and _is_law(name):
                raise UsageError(
                    f"cannot read {name}: no such file. To see a distribution, try: "
                    f"rvgen sample {shlex.quote(name)} --hist"
                )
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

    def feed(self, data: Data, update: Callable[[Block], None]) -> None:
        screen_is_busy = "live" in self.call.given or (self.tee and os.isatty(STDOUT))
        rows = 0
        with self.call.progress(None, shown=not screen_is_busy) as advance:
            for block in data.blocks:
                update(block)
                advance(rows := rows + len(block))


INTAKE = group_of(Intake)


def _is_law(word: str) -> bool:
    from rvgen.variates.laws.registry import is_law

    return is_law(word.partition("(")[0])
