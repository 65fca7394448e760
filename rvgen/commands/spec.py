"""`rvgen spec`."""

import os
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from rvgen.commands.shared import CALL, READING, Call, option, text
from rvgen.commands.shared.tables.look_choices import CHOICES, Choices
from rvgen.core import UsageError, require
from rvgen.files.readers import InputFile, ReadOptions, encoding_of
from rvgen.files.writers.formats import find_dialect
from rvgen.files.writers.sink import SQLITE_MARK, open_sink
from rvgen.infer.json_schema.documents import schema_in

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
    file: "str | InputFile | Data | dict[str, Any] | None" = option(
        "Data, SQL that creates tables, an SQLite database, or a JSON Schema. Default: stdin",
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
    schema: str | None = option(
        "The schema to use, of those in an OpenAPI file or under $defs", "NAME", text
    ),
    choices: Choices = CHOICES,
    reading: ReadOptions = READING,
) -> SpecFile:
    """Write a spec for `rvgen table`, to edit, from data, a database's schema or a JSON Schema.

    From data, the rows look like the data's, and their likeness is shown on stderr. Identifiers are
    made up, and no value that fewer than five rows or people hold is shown.

    From a schema, each column is chosen from its type, default and name, and the rows keep the
    constraints. One that they may break gets a comment and a warning. Give a full dump, so that
    the new rows can use those that are there, and keep clear of their keys.

    From a JSON Schema or an OpenAPI file, in JSON or YAML, each row is a valid document.

    Examples:
      rvgen spec customers.csv -o customers.toml
      rvgen spec schema.sql -o fixtures.toml
      rvgen spec app.db
      pg_dump app | rvgen spec -o fixtures.toml
      rvgen spec openapi.yaml --schema Order -o orders.toml
    """
    if file is None and os.isatty(0):
        raise UsageError("there is nothing to read: name a file or pipe it in")
    source = open_input(file or "-") if isinstance(file, str | None) else file
    document, opened = source if isinstance(source, dict) else None, None
    if isinstance(source, InputFile) and not dialect:
        document, opened = schema_in(source, schema is not None, reading.encoding), source
    if document is not None:
        _refuse_options(opened.name if opened else "this", choices, reading)
        if dialect or only or exclude:
            raise UsageError("--dialect, --only and --exclude are for SQL, not for a JSON Schema")
        require("jsonschema", "jsonschema", "reading a JSON Schema")
        from rvgen.infer.json_schema.spec import spec_of_json_schema

        return SpecFile(spec_of_json_schema(document, opened, schema, reading.warn), output)
    if schema is not None or isinstance(source, dict):
        raise UsageError("--schema is for a JSON Schema or an OpenAPI file, and this is neither")
    if isinstance(source, InputFile) and (dialect or _is_schema(source)):
        _refuse_options(source.name, choices, reading)
        require("sqlglot", "sqlglot", "reading a schema")
        from rvgen.infer.schemas.spec import spec_of_schema

        toml = spec_of_schema(
            source, dialect and find_dialect(dialect), reading, *map(_listed, (only, exclude))
        )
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


def _refuse_options(name: str, choices: Choices, options: ReadOptions) -> None:
    choices.refuse(f"{name} is a schema")
    layout = (options.delimiter, options.decimal, options.header, options.format)
    settings = (*layout, options.date_format, options.skip_lines, options.sheet)
    if any(each is not None for each in settings) or options.missing or options.type:
        raise UsageError(f"{name} is a schema; its only reading option is --encoding")
