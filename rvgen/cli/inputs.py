"""Lists and matrices as users give them: typed after an option, in a file, or on stdin."""

import os
import re
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from rvgen.core.errors import UsageError
from rvgen.readers.options import ReadOptions

if TYPE_CHECKING:
    from rvgen.readers.lists import Values, Vector
    from rvgen.readers.matrix import Matrix

PANEL = "Reading files"


class Reading(NamedTuple):
    """The options that settle how a file is read."""

    delimiter: Annotated[
        str | None,
        typer.Option(
            "--delimiter",
            metavar="CHAR",
            help="What separates cells: a character, tab, space or none. Default: detected.",
            rich_help_panel=PANEL,
        ),
    ] = None
    decimal: Annotated[
        str | None,
        typer.Option(
            "--decimal",
            metavar="MARK",
            help="The decimal mark: point or comma. Default: detected.",
            rich_help_panel=PANEL,
        ),
    ] = None
    encoding: Annotated[
        str | None,
        typer.Option(
            "--encoding",
            metavar="NAME",
            help="The encoding of text, such as utf-8 or cp1252. Default: detected.",
            rich_help_panel=PANEL,
        ),
    ] = None
    input_header: Annotated[
        bool | None,
        typer.Option(
            "--input-header/--no-input-header",
            help="Whether the first row holds names. Default: detected.",
            show_default=False,
            rich_help_panel=PANEL,
        ),
    ] = None
    input_format: Annotated[
        str | None,
        typer.Option(
            "--input-format",
            metavar="FORMAT",
            help="text, csv, tsv, json, jsonl, xlsx, npy, parquet, arrow or bin. "
            "Default: detected.",
            rich_help_panel=PANEL,
        ),
    ] = None

    def options(self, dtype: str | None = None) -> ReadOptions:
        from rvgen.cli.messages import warn

        return ReadOptions(*self, dtype, warn)


def _is_file(text: str) -> bool:
    return text == "-" or os.path.exists(text)


def _cells(text: str) -> list[str]:
    return re.split(r"\s*,\s*|\s+", text.strip("[]() "))


def matrix(text: str, option: str, reading: Reading, *, symmetric: bool = False) -> "Matrix":
    import numpy as np

    from rvgen.language.numbers import parse_number
    from rvgen.readers.matrix import Matrix, read_matrix

    if _is_file(text):
        return read_matrix(text, reading.options(), symmetric=symmetric)
    rows = [[parse_number(cell, option) for cell in _cells(row)] for row in text.split(";")]
    return Matrix(np.array(rows, dtype=float))


def vector(text: str, option: str, reading: Reading) -> "Vector":
    from rvgen.readers.lists import Vector, read_list

    if _is_file(text):
        return read_list(text, reading.options())
    return Vector(matrix(text, option, reading).values.reshape(-1))


def values(text: str, option: str, reading: Reading) -> "Values":
    from rvgen.language.numbers import parse_number
    from rvgen.readers.lists import read_values

    if _is_file(text):
        return read_values(text, reading.options())
    try:
        return [parse_number(cell, option) for cell in _cells(text)]
    except UsageError:
        return _cells(text)
