"""Running a model: making its blocks, on workers where that is faster, and writing them."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from time import perf_counter
from typing import Any, TypeVar

import numpy as np

from rvgen.core import Block, IndependentModel, Model, SerialModel, Sink, Streams, Writer
from rvgen.core.cores import can_fork, usable_cores
from rvgen.files.streaming.pace import Clock, Pace, PieceEncoder, paced
from rvgen.files.streaming.row_spans import Advance, Span, Task, tasks
from rvgen.files.streaming.threads import ordered_map

R = TypeVar("R")
Observer = Callable[[Block], None]
# Starting workers takes a few milliseconds, so a job shorter than this runs without them.
WORTH_WORKERS_SECONDS = 0.02
# Up to this many threads seldom wait for the GIL, and beat forked workers, which write in turn.
FEW_THREADS = 2
# A report, or Parquet, handles about this many values at a time. Workers may get that far ahead.
SPARE_VALUES = 1 << 20
MOST_SPARE = 16


@np.errstate(all="ignore")
def _quietly(function: Callable[..., R], *args: Any) -> R:
    """Models check their own results, so NumPy's warnings about steps on the way are noise."""
    return function(*args)


def _task_of(block: Block) -> Task:
    return lambda: block


class Runner:
    """Makes a span of a model's rows. The number of jobs changes the speed and nothing else."""

    def __init__(
        self,
        model: Model,
        streams: Streams,
        span: Span,
        jobs: int | None = None,
        pace: Pace | None = None,
    ) -> None:
        self.model, self.streams, self.span = model, streams, span
        self.pace, self.clock = pace, Clock()
        self._asked_jobs = 1 if streams.supply.sequential or pace else jobs
        self.rows = 0
        self.on_progress: Advance = lambda rows: None

    @property
    def jobs(self) -> int:
        """Only a run of several blocks asks, since the cores take a while to count."""
        return self._asked_jobs or usable_cores()

    def blocks(self) -> Iterator[Block]:
        """The rows, block by block."""
        pending = self._tasks()
        began = perf_counter()
        for first in pending:
            block = _quietly(first)
            jobs = self._jobs_after(len(block), began)
            self._advance(len(block))
            yield block
            if self.rows == self.span.rows and not self.streams.supply.sequential:
                return
            for each in ordered_map(_quietly, pending, jobs, self._spare if jobs > 1 else 1):
                self._advance(len(each))
                yield each

    def write(self, writer: Writer, sink: Sink, observe: Observer | None = None) -> None:
        """Write the rows. Nothing reaches the sink until the first block has been encoded."""
        serial, sequential = isinstance(self.model, SerialModel), self.streams.supply.sequential
        # Forked workers each repeat a serial model's recursion, which pays only if text is made.
        forks_pay = writer.holds_gil or (not serial and self.jobs > FEW_THREADS)
        fork = forks_pay and writer.forkable and not (observe or self.model.one_pass) and can_fork()
        encode_later = PieceEncoder(writer) if self.pace else writer.encode

        def encode(task: Task, first: bool = False) -> tuple[Block, Any]:
            block = _quietly(task)
            return block, writer.encode_first(block) if first else encode_later(block)

        def put(block: Block, payload: Any) -> None:
            writer.write(payload)
            self._advance(len(block))
            if observe:
                observe(block)

        pending = self._tasks(alone=fork)
        began = perf_counter()
        task = next(pending, None)
        first = encode(task, first=True) if task else None
        jobs = self._jobs_after(len(first[0]), began) if first else 1
        may_end_early = self.model.finite and self.model.length is None
        writer.start(sink, None if may_end_early or sequential else self.span.rows)
        if first:
            put(*first)
        while fork and jobs > 1:
            from rvgen.files.streaming.forks import NoRoomError, write_in_turn

            try:
                write_in_turn(pending, encode, writer.write, jobs, self.streams.log, self._advance)
                break
            except NoRoomError:
                jobs //= 2
        else:
            # A report, or a writer with state, works in bursts, which the threads should outlast.
            spare = 1 if writer.forkable and not observe else self._spare
            for block, payload in ordered_map(encode, pending, jobs, spare):
                put(block, payload)
        writer.finish(self.rows)

    def _tasks(self, alone: bool = False) -> Iterator[Task]:
        def ahead(make: Callable[[int], R]) -> Iterator[R]:
            # Threads start only if a run goes past its first block.
            yield _quietly(make, 0)
            yield from ordered_map(partial(_quietly, make), count(1), 1 if alone else self.jobs)

        pending = tasks(self.model, self.streams, self.span, ahead)
        if self.pace:
            pieces = paced((task() for task in pending), self.pace, self.clock, self.streams.log)
            pending = map(_task_of, pieces)
        while task := _quietly(next, pending, None):
            yield task

    @property
    def _spare(self) -> int:
        if not isinstance(self.model, IndependentModel):
            return 1
        values = self.model.block_rows * len(self.model.columns)
        return min(MOST_SPARE, 1 + SPARE_VALUES // values)

    def _jobs_after(self, first_rows: int, began: float) -> int:
        """How many workers to use for the remaining rows, judged by the first block's time."""
        if self.span.rows is None:
            return self.jobs
        blocks_left = -(-(self.span.rows - first_rows) // max(first_rows, 1))
        if blocks_left * (perf_counter() - began) < WORTH_WORKERS_SECONDS:
            return 1
        return max(1, min(self.jobs, blocks_left))

    def _advance(self, rows: int) -> None:
        self.rows += rows
        self.on_progress(self.rows)
