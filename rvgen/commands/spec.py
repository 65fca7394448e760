"""`rvgen spec`."""

import os
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from rvgen.commands.shared.call import CALL, Call
from rvgen.commands.shared.options import option
from rvgen.commands.shared.reading import READING
from rvgen.commands.shared.scalars import text
from rvgen.commands.shared.tables.look_choices import CHOICES, Choices
from rvgen.core.errors import UsageError, require
from rvgen.files.readers.io.chunks import encoding_of
from rvgen.files.readers.io.input_file import InputFile
from rvgen.files.readers.options import ReadOptions
from rvgen.files.writers.formats import find_dialect
from rvgen.files.writers.sink import SQLITE_MARK, open_sink

if TYPE_CHECKING:
    from rvgen.files.readers.data_files import Data

# How a script begins, after any blank lines: with a comment, a client's command or a statement.
_SCRIPT = re.compile(
    r"\s*(#.*\n\s*)*"
    r"(--(\s|-*$)|/\*|\\\w|(create|drop|alter|set|pragma|use)\s+[^\s,]|begin\s*(;|transaction))",
    re.IGNORECASE | re.MULTILINE,
)


class SpecFile(NamedTuple):
    toml: str
    output: str

    def run(self, call: Call) -> None:
        with open_sink(self.output) as sink:
            sink.write(self.toml.encode())


def spec(
    call: Call = CALL,
    file: "str | InputFile | Data | None" = option(
        "A table of data, SQL that creates tables, or an SQLite database. Default: stdin",
        "[FILE]",
        text,
        positional=True,
    ),
    output: str = option("Write the spec here", "FILE", text, "-", also="-o"),
    dialect: str | None = option(
        "The database that the SQL is for. Default: found from the SQL", "sqlite|postgres|mysql"
    ),
    only: str | Iterable[str] | None = option(
        "From a schema, fill only these tables and those that they need", "TABLES", repeats=True
    ),
    exclude: str | Iterable[str] | None = option(
        "From a schema, give these tables no rows", "TABLES", repeats=True
    ),
    choices: Choices = CHOICES,
    reading: ReadOptions = READING,
) -> SpecFile:
    """Write a spec for `rvgen table`, to edit, from a table of data or a database's schema.

    From data, the rows look like the data's, and their likeness is shown on stderr. Identifiers are
    made up, and no value that fewer than five rows or people hold is shown.

    From a schema, each column is chosen from its type, default and name, and the rows keep the
    constraints. One that they may break gets a comment and a warning. Give a full dump, so that
    the new rows can use those that are there, and keep clear of their keys.

    Examples:
      rvgen spec customers.csv -o customers.toml
      rvgen spec schema.sql -o fixtures.toml
      rvgen spec app.db
      pg_dump app | rvgen spec -o fixtures.toml
    """
    if file is None and os.isatty(0):
        raise UsageError("there is nothing to read: name a file or pipe it in")
    source = open_input(file or "-") if isinstance(file, str | None) else file
    if isinstance(source, InputFile) and (dialect or _is_schema(source)):
        choices.refuse(f"{source.name} is a schema")
        toml = _from_schema(source, dialect, reading, _listed(only), _listed(exclude))
        return SpecFile(toml, output)
    if dialect:
        raise UsageError("--dialect is for a file of SQL, and this data is in memory")
    if only or exclude:
        raise UsageError("--only and --exclude choose tables of a schema, and this is data")
    from rvgen.commands.shared.tables.lookalike import look_alike

    copy = look_alike(source, reading, choices)
    call.show_likeness(copy)
    return SpecFile(copy.text, output)


def open_input(path: str) -> InputFile:
    # An address may hold a password, so the message leaves it out.
    if (match := re.match(r"(?:jdbc:)?(postgres|mysql|mariadb|sqlite)[\w+]*://", path)) is None:
        return InputFile(path)
    dump = "pg_dump" if match[1] == "postgres" else "mysqldump"
    way = "rvgen spec app.db" if match[1] == "sqlite" else f"{dump} DATABASE | rvgen spec"
    raise UsageError(f"rvgen connects to no database; give it one as in: {way} -o fixtures.toml")


def _is_schema(source: InputFile) -> bool:
    if source.start.startswith(SQLITE_MARK) or source.extension in ("sql", "ddl"):
        return True
    start = source.start.decode(encoding_of(source.start) or "utf-8", "ignore")
    return bool(_SCRIPT.match(start.lstrip("\ufeff"))) and source.extension not in ("csv", "tsv")


def _listed(given: str | Iterable[str] | None) -> list[str]:
    return [text(each, "a table") for each in ([given] if isinstance(given, str) else given or ())]


def _from_schema(
    source: InputFile, dialect: str | None, options: ReadOptions, *tables: list[str]
) -> str:
    layout = (options.delimiter, options.decimal, options.header, options.format)
    settings = (*layout, options.date_format, options.skip_lines, options.sheet)
    if any(each is not None for each in settings) or options.missing or options.type:
        raise UsageError(f"{source.name} is a schema; its only reading option is --encoding")
    require("sqlglot", "sqlglot", "reading a schema")
    from rvgen.infer.schemas.spec import spec_of_schema

    return spec_of_schema(source, dialect and find_dialect(dialect), options, *tables)
