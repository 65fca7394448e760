"""The options that say which of a table's columns a look-alike shows."""

from typing import Annotated

from rvgen.cli.app.typer_command import option

Keep = Annotated[
    list[str] | None,
    option("--keep", help="List these columns' real values, however rare", metavar="NAMES"),
]
Mask = Annotated[
    list[str] | None,
    option("--mask", help="Make these columns up, though they could be listed", metavar="NAMES"),
]
