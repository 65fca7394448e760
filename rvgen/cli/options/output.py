"""The options that say where the rows go, and in what form."""

from functools import partial
from typing import Annotated, NamedTuple

from rvgen.cli.app.typer_command import option
from rvgen.files.writers.formats import FORMATS
from rvgen.files.writers.sql.options import DIALECTS

_option = partial(option, panel="Output")


class OutputOptions(NamedTuple):
    output: Annotated[
        str | None,
        _option(
            "--output",
            "-o",
            help="Default: stdout. The extension picks the format; .gz compresses",
            metavar="FILE",
        ),
    ] = None
    format: Annotated[
        str | None,
        _option("--format", "-f", help=f"{', '.join(FORMATS)}. Default: csv", metavar="F"),
    ] = None
    dtype: Annotated[
        str | None,
        _option(
            "--dtype",
            help="For bin and npy: float32, int32, uint8, ... Default: float64 or int64",
            metavar="T",
        ),
    ] = None
    header: Annotated[
        bool | None,
        _option("--header/--no-header", help="Column names. Default: on, but for a bare column"),
    ] = None
    decimals: Annotated[
        list[str] | None,
        _option(
            "--decimals",
            help="Fixed decimals in text: 2, or price=2 for one column. Default: as many as needed",
            metavar="D",
        ),
    ] = None
    na: Annotated[
        str | None,
        _option("--na", help="A missing value in csv and tsv. Default: empty", metavar="TEXT"),
    ] = None
    inf: Annotated[
        str | None,
        _option(
            "--inf",
            help="Infinity in JSON: null, or 1e999 (the default). In SQL: null",
            metavar="TEXT",
        ),
    ] = None
    spreadsheet: Annotated[
        bool, _option("--spreadsheet", help="Guard labels that look like formulas, and add a BOM")
    ] = False
    verbatim: Annotated[
        bool, _option("--verbatim", help="Write text that a spreadsheet would run, as it is")
    ] = False
    nest: Annotated[
        bool, _option("--nest", help="In JSON, write a column user.id as id inside user")
    ] = False
    pace: Annotated[
        str | None,
        _option(
            "--pace",
            help="Let rows out at a rate such as 50/s, or at the times in a column",
            metavar="RATE|COLUMN",
        ),
    ] = None
    speed: Annotated[
        str | None, _option("--speed", help="Replay that column X times as fast", metavar="X")
    ] = None
    dialect: Annotated[
        str | None,
        _option("--dialect", help=f"For sql: {', '.join(DIALECTS)}. Default: sqlite", metavar="D"),
    ] = None
    table: Annotated[
        str | None,
        _option("--table", help="One of related tables, or the name in SQL", metavar="NAME"),
    ] = None
    data_only: Annotated[
        bool, _option("--data-only", help="For sql and sqlite: add rows to tables that exist")
    ] = False
    parts: Annotated[
        str | None,
        _option(
            "--parts",
            help="Write N part files into -o DIR; a rerun makes the missing ones",
            metavar="N",
        ),
    ] = None
    scheduler: Annotated[
        str | None,
        _option("--scheduler", help="Have this Dask cluster write the parts", metavar="ADDRESS"),
    ] = None
