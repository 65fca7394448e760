"""`--pace`: letting rows out at a steady rate, or at the times in one of their columns."""

import errno
import math
import os
import select
import stat
import time
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from rvgen.core import Array, Block, Log, Writer

# Rows that fall due within one tick go out together, so that a high rate needs few wake-ups.
TICK_SECONDS = 0.01
LONGEST_WAIT_SECONDS = 3600.0
AHEAD_ROWS = 1024


class Pace(NamedTuple):
    """`seconds` pass for each row, or else for each unit of the column at position `column`."""

    seconds: float
    column: int | None = None


class Clock:
    """Real time. A wait ends in `BrokenPipeError` as soon as the watched pipe loses its reader."""

    def __init__(self) -> None:
        self._pipe: select.poll | None = None

    def watch(self, descriptor: int) -> None:
        kind = stat.S_IFMT(os.fstat(descriptor).st_mode)
        if hasattr(select, "poll") and kind in (stat.S_IFIFO, stat.S_IFSOCK):
            self._pipe = select.poll()
            self._pipe.register(descriptor, 0)  # errors and hang-ups are always reported

    def now(self) -> float:
        return time.monotonic()

    def wait(self, seconds: float) -> None:
        if self._pipe is None:
            time.sleep(seconds)
        elif self._pipe.poll(seconds * 1000):
            raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE))


class Piece(Block):
    """Rows of a block that are due. `rest` has them and the block's later rows."""

    def __init__(self, block: Block, start: int, stop: int) -> None:
        part, self.rest = block[start:stop], block[start:]
        super().__init__(part.columns if part.matrix is None else part.matrix, part.missing)


class PieceEncoder:
    """Encodes the pieces of a run, in order. Encoding a thousand rows costs little more than
    encoding ten, so text is made ahead and then cut at its newlines.
    """

    def __init__(self, writer: Writer) -> None:
        self.writer, self.cuts = writer, writer.ends_rows
        self.lines: list[bytes] = []

    def __call__(self, piece: Block) -> Any:
        assert isinstance(piece, Piece)
        if self.cuts and len(self.lines) < len(piece) < AHEAD_ROWS:
            ahead = piece.rest[:AHEAD_ROWS]
            self.lines = bytes(self.writer.encode(ahead)).splitlines(keepends=True)
            self.cuts = len(self.lines) == len(ahead)  # or else a value has a line break
        due, self.lines = self.lines[: len(piece)], self.lines[len(piece) :]
        return b"".join(due) if self.cuts and len(due) == len(piece) else self.writer.encode(piece)


def paced(blocks: Iterator[Block], pace: Pace, clock: Clock, log: Log) -> Iterator[Piece]:
    """The same rows in pieces, none before its time.

    Every time is measured from the first row, so a delay is made up and never adds to the next.
    """
    began = None
    for block, seconds in _timed(blocks, pace, log):
        began = clock.now() if began is None else began
        done = 0
        while done < len(block):
            elapsed = clock.now() - began
            due = int(np.searchsorted(seconds, elapsed, "right"))
            if due > done:
                yield Piece(block, done, due)
                done = due
            if done < len(block):
                tick = (math.floor(elapsed / TICK_SECONDS) + 1) * TICK_SECONDS
                left = max(tick, float(seconds[done])) - (clock.now() - began)
                if left > 0:
                    clock.wait(min(left, LONGEST_WAIT_SECONDS))


def _timed(blocks: Iterator[Block], pace: Pace, log: Log) -> Iterator[tuple[Block, Array]]:
    """Each block, with the seconds after the first row at which its rows are due."""
    rows, first, latest = 0, None, 0.0
    for block in blocks:
        if pace.column is None:
            yield block, np.arange(rows, rows + len(block)) * pace.seconds
            rows += len(block)
            continue
        times = block.columns[pace.column].astype(float)
        known = np.isfinite(times) & ~block.missing.get(pace.column, np.False_)
        if first is None and known.any():
            first = times[known][0]
        own = np.where(known, (times - (first or 0.0)) * pace.seconds, -np.inf)
        seconds = np.maximum.accumulate(np.maximum(own, latest))
        latest = seconds[-1]
        if (own < seconds).any():
            log.warn(
                "some times in the column of --pace are missing, or earlier than one before them; "
                "those rows go out without a wait"
            )
        yield block, seconds
