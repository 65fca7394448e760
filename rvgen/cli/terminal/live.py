"""`--live`: a report that is redrawn in place while its rows come."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from time import monotonic

from rvgen.cli.terminal.console import find_screen
from rvgen.cli.terminal.messages import ASIDES, warn
from rvgen.core import Block, RvgenError
from rvgen.reports import Previewed, Screen, width_of

REDRAW_SECONDS = 0.2
REST = 4  # after a frame, wait this many times as long as it took


class LiveChart:
    """A thread draws the frames, so that the last rows show even while the pipe is silent."""

    def __init__(self, analysis: Previewed, to_stderr: bool) -> None:
        self.analysis = analysis
        wanted = (2,) if to_stderr else (1, 2)
        capable = os.environ.get("TERM") != "dumb" and not (to_stderr and os.isatty(1))
        self._descriptor = next((each for each in wanted if capable and os.isatty(each)), None)
        self._frame: list[str] = []  # what is on the screen, with the cursor under it
        self._screen: Screen | None = None  # what it was drawn for; None once it is out of date
        self._lock, self._done = threading.RLock(), threading.Event()
        self._thread = threading.Thread(target=self._redraw, daemon=True)

    def __enter__(self) -> "LiveChart":
        if self._descriptor is None:
            warn("--live has no terminal to itself, so the report comes once, at the end")
        else:
            ASIDES.append(self._aside)
            self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        if self._descriptor is not None:
            self._done.set()
            self._thread.join()
            ASIDES.pop()
            self._show([])

    def update(self, block: Block) -> None:
        with self._lock:
            self.analysis.update(block)
            self._screen = None

    @contextmanager
    def _aside(self) -> Iterator[None]:
        with self._lock:
            self._show([])
            self._screen = None
            yield

    def _redraw(self) -> None:
        pause = REDRAW_SECONDS
        while not self._done.wait(pause):
            with self._lock:
                began, screen = monotonic(), find_screen(self._descriptor == 2)
                if screen == self._screen:
                    continue
                self._screen = screen
                try:
                    lines = self.analysis.preview()(screen)
                except RvgenError as error:
                    lines = screen.note(str(error))
                self._show(_cut(lines, screen))
            pause = max(REDRAW_SECONDS, REST * (monotonic() - began))

    def _show(self, frame: list[str]) -> None:
        """Write a frame over the last one. Erasing line by line keeps it from flickering."""
        if self._descriptor is None or not (frame or self._frame):
            return
        # Lines take more rows if the terminal has been made narrower since.
        width = find_screen(self._descriptor == 2).width
        rows = sum(max(1, -(-width_of(line) // width)) for line in self._frame)
        up = f"\x1b[{rows}A" if rows else ""
        text = f"\r{up}" + "".join(f"\x1b[K{line}\n" for line in frame) + "\x1b[J"
        with suppress(OSError), open(self._descriptor, "wb", closefd=False) as terminal:
            terminal.write(text.encode())
        self._frame = frame


def _cut(lines: list[str], screen: Screen) -> list[str]:
    """What has scrolled off cannot be redrawn, so a tall frame loses its middle."""
    room = max(3, screen.height - 1)
    if len(lines) <= room:
        return lines
    last = room // 3
    note = screen.note(f"({len(lines) - room + 1} more lines)")[:1]
    return [*lines[: room - last - 1], *note, *lines[-last:]]
