"""`rvgen spec`."""

import os
from typing import Annotated

import typer

from rvgen.cli.app.typer_command import option
from rvgen.cli.options.data_files import STDIN
from rvgen.cli.options.likeness import Keep, Mask
from rvgen.cli.options.reading import Reading
from rvgen.cli.terminal.console import find_screen
from rvgen.cli.terminal.messages import tell
from rvgen.commands.shared.tables.look_choices import Choices
from rvgen.commands.spec import write_spec
from rvgen.core.errors import UsageError


def spec(
    reading: Reading,
    file: Annotated[
        str | None,
        typer.Argument(
            metavar="[FILE]",
            help="A table of data, SQL that creates tables, or an SQLite database. Default: stdin",
            show_default=False,
        ),
    ] = None,
    output: Annotated[
        str,
        option("--output", "-o", help="Write the spec here", metavar="FILE", panel="Output"),
    ] = "-",
    dialect: Annotated[
        str | None,
        option(
            "--dialect",
            help="The database that the SQL is for. Default: found from the SQL",
            metavar="sqlite|postgres|mysql",
        ),
    ] = None,
    keep: Keep = None,
    mask: Mask = None,
) -> None:
    """Write a spec for `rvgen table`, to edit, from a table of data or a database's schema.

    From data, the rows look like the data's, and their likeness is shown on stderr. Identifiers are
    made up, and no value that fewer than five rows or people hold is shown.

    From a schema, each column is chosen from its type, length and name, and the rows keep the
    constraints. One that they may break gets a comment and a warning.

    Examples:
      rvgen spec customers.csv -o customers.toml
      rvgen spec schema.sql -o fixtures.toml
      rvgen spec app.db
      pg_dump -s app | rvgen spec -o fixtures.toml
    """
    if file is None and os.isatty(STDIN):
        raise UsageError("there is nothing to read: name a file or pipe it in")
    if copy := write_spec(file or "-", output, dialect, reading.options(), Choices(keep, mask))[1]:
        tell(copy.likeness_text(find_screen(to_stderr=True)))
