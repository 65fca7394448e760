"""The data that `hist`, `scatter`, `summary` and `check` read."""

import os
import shlex
from collections.abc import Sequence
from functools import partial
from typing import Annotated, Any, NamedTuple

import typer

from rvgen.cli.options.reading import Reading, reading_option
from rvgen.cli.terminal.console import Printer
from rvgen.cli.terminal.live import LivePrinter
from rvgen.cli.terminal.messages import warn
from rvgen.cli.terminal.progress import Progress
from rvgen.commands.shared.charts.data_analysis import Choice, analyse_data, with_notes
from rvgen.commands.shared.charts.hist_and_summary import Request
from rvgen.core.errors import RunError, UsageError
from rvgen.files.readers.data_files import Data, open_data
from rvgen.files.readers.options import Need
from rvgen.files.writers.sink import STDOUT, FileSink
from rvgen.reports.finding import Analysis

STDIN = 0

Columns = Annotated[
    list[str] | None,
    reading_option(
        "--column",
        "-c",
        help="A column by name, or by number from 1 (-1 is the last); commas part several",
        metavar="NAME|NUMBER",
    ),
]
Weight = Annotated[
    str | None,
    reading_option(
        "--weight",
        help="A column that says how many times each row counts, as from uniq -c",
        metavar="COLUMN",
    ),
]


def column_to(verb: str) -> Any:
    """--column, for a command that takes only one."""
    help = f"The column to {verb}, by name or by number from 1"
    return reading_option("--column", "-c", help=help, metavar="NAME|NUMBER")


def _is_law(word: str) -> bool:
    from rvgen.variates.laws.registry import is_law

    return is_law(word.partition("(")[0])


class DataFiles(NamedTuple):
    files: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[FILE]...",
            help="Text, .gz, npy, Parquet and more, read one after another. Default: stdin",
            show_default=False,
        ),
    ] = None
    reading: Reading = Reading()
    dtype: Annotated[
        str | None,
        reading_option(
            "--dtype",
            help="The type of the values of --input-format bin. Default: float64",
            metavar="T",
        ),
    ] = None
    extract: Annotated[
        str | None,
        reading_option(
            "--extract",
            help=r"Read the first group of each matching line of a log, as in 'took=(\S+)'",
            metavar="REGEX",
        ),
    ] = None
    tee: Annotated[
        bool,
        reading_option("--tee", help="Pass the input on to stdout, and report on stderr"),
    ] = False

    def open(self, columns: Sequence[str] | None, *, single: bool, strict: bool = False) -> Data:
        """The data for a report that does not name the units of its columns."""
        need = Need(select=columns or (), single=single and not columns)
        return with_notes(self._open(need, dates=not strict, strict=strict), warn)

    def _open(self, need: Need, dates: bool, **said: Any) -> Data:
        """`said` holds more fields of `ReadOptions`."""
        if not self.files and os.isatty(STDIN):
            raise UsageError("there is no data: name a file or pipe it in; - reads what you type")
        for name in self.files or ():
            if name != "-" and not os.path.exists(name) and _is_law(name):
                raise UsageError(
                    f"cannot read {name}: no such file. To see a law, try: "
                    f"rvgen sample {shlex.quote(name)} --hist"
                )
        options = self.reading.options(self.dtype)._replace(units=True, dates=dates, **said)
        if self.tee:
            options = options._replace(tee=FileSink(STDOUT, "to stdout").write)
        return open_data(self.files or (), options, need, self.extract)

    def describe(
        self,
        request: Request,
        columns: Sequence[str] | None,
        weight: str | None,
        against: str | None,
        live: bool,
    ) -> None:
        """Print what `hist` or `summary` asks for."""
        choice = Choice(
            columns or (), weight, against, self.extract is not None, len(self.files or ())
        )
        opener = partial(self._open, live=live, counted=weight == "1")
        data, analysis = analyse_data(request, choice, opener, warn)
        if live:
            self._feed(data, LivePrinter(analysis, request.json, self.tee), progress=False)
        else:
            self.report(data, analysis, request.json)

    def report(self, data: Data, analysis: Analysis, as_json: bool) -> None:
        shared = self.tee and os.isatty(STDOUT)
        self._feed(data, Printer(analysis, as_json, to_stderr=self.tee), progress=not shared)

    def _feed(self, data: Data, printer: Printer, progress: bool) -> None:
        """Report on all rows; after Ctrl-C, or if --tee's pipe closes, on those read so far."""
        rows = 0
        try:
            with printer, Progress(None, allowed=progress) as bar:
                for block in data.blocks:
                    printer.update(block)
                    rows += len(block)
                    bar.update(rows)
        except (KeyboardInterrupt, BrokenPipeError):
            printer.finish()
            raise
        except UsageError as error:
            # Exit code 2 promises that nothing was written.
            raise (RunError(str(error)) if self.tee else error) from None
        printer.finish()
