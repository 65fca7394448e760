"""The options that show a sample in place of writing it."""

from typing import Annotated, NamedTuple, Protocol

from rvgen.cli.command import option
from rvgen.core.blocks import Block
from rvgen.core.errors import UsageError
from rvgen.core.model import Model


class Viewer(Protocol):
    def update(self, block: Block) -> None:
        """Take in the next rows."""

    def finish(self) -> None:
        """Show what has come; also called after Ctrl-C."""


class Show(NamedTuple):
    hist: Annotated[bool, option("--hist", help="Draw a histogram", panel="Show")] = False

    @property
    def wanted(self) -> bool:
        return self.hist

    def viewer(self, model: Model, rows: int | None, to_stderr: bool) -> Viewer | None:
        """The viewer that the options ask for, of at most `rows` rows."""
        if self.wanted:
            raise UsageError("--hist is not available")
        return None
