"""A command that was typed: its messages, progress and reports go to the terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING, cast

from rvgen.cli.terminal.messages import tell
from rvgen.cli.terminal.progress import Progress
from rvgen.commands.shared.call import Call
from rvgen.core.blocks import Block
from rvgen.core.signals import uninterrupted

if TYPE_CHECKING:
    from rvgen.commands.shared.tables.lookalike import LookAlike
    from rvgen.reports.finding import Analysis, Finding, Previewed


class TypedCall(Call):
    typed = True
    # Whether a report says that a test was failed.
    failed = False

    @property
    def wants_figures(self) -> bool:
        return "json" in self.given

    def tell(self, text: str) -> None:
        if text:
            tell(text)

    def show(self, finding: "Finding", beside_output: bool = False) -> None:
        from rvgen.cli.terminal.console import print_finding

        self.failed = isinstance(finding.document, dict) and not finding.document.get(
            "passed", True
        )
        print_finding(finding, self.wants_figures, to_stderr=beside_output)

    def show_likeness(self, look_alike: "LookAlike") -> None:
        from rvgen.cli.terminal.console import find_screen

        tell(look_alike.likeness_text(find_screen(to_stderr=True)))

    @contextmanager
    def watching(
        self, analysis: "Analysis", beside_output: bool
    ) -> Iterator[Callable[[Block], None]]:
        """After Ctrl-C, or if the pipe of --tee closes, the report is of the rows so far."""
        chart = None
        if "live" in self.given:
            from rvgen.cli.terminal.live import LiveChart

            chart = LiveChart(cast("Previewed", analysis), beside_output)

        def update(block: Block) -> None:
            with uninterrupted():  # so that no block is half counted
                (chart or analysis).update(block)

        try:
            with chart or nullcontext():
                yield update
        except (KeyboardInterrupt, BrokenPipeError) as stop:
            if isinstance(stop, KeyboardInterrupt) or "tee" in self.given:
                self.show(analysis.finish(), beside_output)
            raise
        self.show(analysis.finish(), beside_output)

    @contextmanager
    def progress(self, rows: int | None, shown: bool = True) -> Iterator[Callable[[int], None]]:
        with Progress(rows, allowed=shown) as bar:
            yield bar.update
