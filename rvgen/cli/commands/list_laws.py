"""`rvgen list`."""

from typing import Annotated

import typer

from rvgen.cli.app.typer_command import option
from rvgen.cli.terminal.console import print_finding
from rvgen.commands.list_laws import law_list

Json = Annotated[bool, option("--json", help="Write JSON", panel="Output")]


def list_laws(
    word: Annotated[
        str | None,
        typer.Argument(
            help="Show only what has this in its name or description",
            metavar="[WORD]",
            show_default=False,
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """List the laws, with their parameters and methods, then the forms and functions.

    Examples:
      rvgen list
      rvgen list tail
      rvgen list functions
      rvgen list --json
    """
    print_finding(law_list(word), as_json)
