"""A command that was typed: its messages, progress and reports go to the terminal."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from time import monotonic
from typing import TYPE_CHECKING, cast

from rvgen.cli.terminal.messages import ASIDES, say, tell
from rvgen.commands.shared import Call, Observer
from rvgen.core import Block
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
        from rvgen.cli.terminal.console import find_screen

        document = finding.document
        self.failed = isinstance(document, dict) and not document.get("passed", True)
        screen = find_screen(to_stderr=beside_output)
        if lines := [finding.json()] if self.wants_figures else finding.lines(screen):
            say("\n".join(lines), to_stderr=beside_output)

    def show_likeness(self, look_alike: "LookAlike") -> None:
        from rvgen.cli.terminal.console import find_screen

        tell(look_alike.likeness_text(find_screen(to_stderr=True)))

    @contextmanager
    def watching(self, analysis: "Analysis", beside_output: bool) -> Iterator[Observer]:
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


STDERR = 2
DELAY_SECONDS = 1.0
REDRAW_SECONDS = 0.1
BAR_CELLS = 24


def _short(count: float) -> str:
    for size, suffix in ((1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")):
        if count >= size:
            return f"{count / size:.1f}{suffix}"
    return f"{count:.0f}"


class Progress:
    """The progress bar: on stderr, only on a terminal, and only after a second."""

    def __init__(self, total: int | None, allowed: bool = True) -> None:
        self.total = total
        self.enabled = allowed and os.isatty(STDERR) and os.environ.get("TERM") != "dumb"
        self.began = monotonic()
        self.due = self.began + DELAY_SECONDS
        self.shown = False

    def update(self, rows: int) -> None:
        if not self.enabled or (now := monotonic()) < self.due or not rows:
            return
        self.due = now + REDRAW_SECONDS
        rate = rows / (now - self.began)
        line = f"{_short(rows)} rows  {_short(rate)}/s"
        if self.total:
            filled = BAR_CELLS * rows // self.total
            minutes, seconds = divmod(round((self.total - rows) / rate), 60)
            bar = "#" * filled + "-" * (BAR_CELLS - filled)
            line = f"[{bar}] {100 * rows // self.total:3}%  {line}  {minutes}:{seconds:02} left"
        self._draw(line)

    @contextmanager
    def _aside(self) -> Iterator[None]:
        """Clear the bar out of the way of a message."""
        if self.shown:
            self._draw("")
        yield

    def _draw(self, line: str) -> None:
        with suppress(OSError):
            width = os.get_terminal_size(STDERR).columns or 80
            os.write(STDERR, f"\r{line[: width - 1]}\x1b[K".encode())
        self.shown = bool(line)

    def __enter__(self) -> "Progress":
        if self.enabled:
            ASIDES.append(self._aside)
        return self

    def __exit__(self, *exception: object) -> None:
        if self.enabled:
            ASIDES.pop()
        if self.shown:
            self._draw("")
