"""The progress bar: on stderr, only on a terminal, and only after a second."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from time import monotonic

from rvgen.cli.terminal.messages import ASIDES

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
