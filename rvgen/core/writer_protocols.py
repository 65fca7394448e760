"""What the runner knows of formats and sinks."""

from abc import ABC, abstractmethod
from typing import Any, Protocol

from rvgen.core.blocks import Block


class Sink(Protocol):
    def write(self, data: Any) -> None:
        """Write all of a contiguous buffer."""


class Writer(ABC):
    """Puts blocks into a sink in one format.

    The constructor refuses columns that the format cannot hold, before anything is written. The
    runner calls `start`, then `write(encode(block))` for each block, then `finish` unless the run
    fails. `encode` may run on several blocks at once and in any order, so it must keep no state;
    `write` is called in row order, one block at a time. A value that does not fit the format is an
    error, and is never changed to fit.
    """

    # Whether `write` keeps no state in the process, so that forked workers can take turns at it.
    forkable: bool = True
    # Whether `encode` holds the GIL, so that only processes speed it up.
    holds_gil: bool = False
    # Whether `encode` gives text in which every row ends in a newline.
    ends_rows: bool = False
    sink: Sink

    def start(self, sink: Sink, rows: int | None) -> None:
        """Begin an output of `rows` rows, where that is known."""
        self.sink = sink

    @abstractmethod
    def encode(self, block: Block) -> Any:
        """The block as `write` takes it. This may run on any thread or process."""

    def encode_first(self, block: Block) -> Any:
        """What the runner calls in place of `encode` for the first block, which has rows."""
        return self.encode(block)

    def write(self, payload: Any) -> None:
        self.sink.write(payload)

    def finish(self, rows: int) -> None:  # noqa: B027
        """End an output of `rows` rows."""
