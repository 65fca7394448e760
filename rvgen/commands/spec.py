"""`spec`: a spec to edit, from a database's schema or from a file of data."""

import re
from typing import TYPE_CHECKING

from rvgen.commands.shared.tables.look_choices import Choices
from rvgen.core.errors import UsageError, require
from rvgen.files.readers.io.decode import encoding_of
from rvgen.files.readers.io.input_file import InputFile
from rvgen.files.readers.options import ReadOptions
from rvgen.files.writers.sink import SQLITE_MARK, open_sink
from rvgen.files.writers.sql.options import find_dialect

if TYPE_CHECKING:
    from rvgen.commands.shared.tables.lookalike import LookAlike

# How a script begins, after any blank lines: with a comment, a client's command or a statement.
_SCRIPT = re.compile(
    r"\s*(#.*\n\s*)*"
    r"(--(\s|-*$)|/\*|\\\w|(create|drop|alter|set|pragma|use)\s+[^\s,]|begin\s*(;|transaction))",
    re.IGNORECASE | re.MULTILINE,
)


def write_spec(
    path: str, output: str | None, dialect: str | None, options: ReadOptions, choices: Choices
) -> "tuple[str, LookAlike | None]":
    """The spec's text, which also goes to `output` if that is given, and any look-alike in it."""
    source = InputFile(path)
    if dialect or _is_schema(source):
        choices.refuse(f"{source.name} is a schema")
        return save_spec(_from_schema(source, dialect, options), output), None
    from rvgen.commands.shared.tables.lookalike import LookAlike

    copy = LookAlike.of_file(source, options, choices)
    return save_spec(copy.text, output), copy


def save_spec(toml: str, output: str | None) -> str:
    if output is not None:
        with open_sink(output) as sink:
            sink.write(toml.encode())
    return toml


def _is_schema(source: InputFile) -> bool:
    if source.start.startswith(SQLITE_MARK) or source.extension in ("sql", "ddl"):
        return True
    start = source.start.decode(encoding_of(source.start) or "utf-8", "ignore")
    return bool(_SCRIPT.match(start.lstrip("\ufeff"))) and source.extension not in ("csv", "tsv")


def _from_schema(source: InputFile, dialect: str | None, options: ReadOptions) -> str:
    settings: tuple[object, ...] = (
        options.delimiter,
        options.decimal,
        options.header,
        options.format,
    )
    settings += (options.date_format, options.skip_lines, options.sheet)
    if any(x is not None for x in settings) or options.missing or options.type:
        raise UsageError(f"{source.name} is a schema; its only reading option is --encoding")
    require("sqlglot", "sqlglot", "reading a schema")
    from rvgen.infer.schemas.spec import spec_of_schema

    return spec_of_schema(source, dialect and find_dialect(dialect), options)
