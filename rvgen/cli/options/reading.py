"""The options for reading a file."""

from functools import partial
from typing import Annotated, NamedTuple

from rvgen.cli.app.typer_command import option
from rvgen.cli.terminal.messages import warn
from rvgen.commands.shared.lists import read_options
from rvgen.files.readers.options import ReadOptions

reading_option = partial(option, panel="Reading files")


class Reading(NamedTuple):
    """The options that settle how a file is read."""

    delimiter: Annotated[
        str | None,
        reading_option(
            "--delimiter",
            metavar="CHAR",
            help="What separates cells: a character, tab, space or none. Default: detected.",
        ),
    ] = None
    decimal: Annotated[
        str | None,
        reading_option(
            "--decimal",
            metavar="MARK",
            help="The decimal mark: point or comma. Default: detected.",
        ),
    ] = None
    encoding: Annotated[
        str | None,
        reading_option(
            "--encoding",
            metavar="NAME",
            help="The encoding of text, such as utf-8 or cp1252. Default: detected.",
        ),
    ] = None
    input_header: Annotated[
        bool | None,
        reading_option(
            "--input-header/--no-input-header",
            help="Whether the first row holds names. Default: detected.",
        ),
    ] = None
    input_format: Annotated[
        str | None,
        reading_option(
            "--input-format",
            metavar="FORMAT",
            help="text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow or bin. "
            "Default: detected.",
        ),
    ] = None
    missing: Annotated[
        list[str] | None,
        reading_option(
            "--missing",
            metavar="TEXT",
            help="A cell that stands for a missing value, such as -999, or '*' for any that does "
            "not fit its column. May be repeated.",
        ),
    ] = None
    type: Annotated[
        list[str] | None,
        reading_option(
            "--type",
            metavar="COLUMN=TYPE",
            help="Read a column as number, label, date, timestamp, duration or size. "
            "May be repeated. Default: detected.",
        ),
    ] = None
    date_format: Annotated[
        str | None,
        reading_option(
            "--date-format",
            metavar="FORMAT",
            help="How the file writes dates, such as %d/%m/%Y. Default: detected.",
        ),
    ] = None
    skip_lines: Annotated[
        str | None,
        reading_option(
            "--skip-lines",
            metavar="N[,M]",
            help="Leave out the first N lines, and the last M. Default: titles, totals and notes.",
        ),
    ] = None
    sheet: Annotated[
        str | None,
        reading_option(
            "--sheet",
            metavar="NAME",
            help="The sheet of a workbook, by name or by number from 1.",
        ),
    ] = None

    def options(self, dtype: str | None = None) -> ReadOptions:
        return read_options(self._asdict(), warn)._replace(dtype=dtype)
