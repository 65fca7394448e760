"""Forked workers that write their blocks in turn, so that no data crosses between processes.

A token goes round a ring of pipes, and its holder writes. The parent only watches: each worker
reports to it on a pipe of its own, and exits when the parent's end of a lifeline closes.
"""

import mmap
import os
import pickle
import select
import signal
import warnings
from _thread import start_new_thread
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from itertools import islice
from typing import Any, NoReturn

from rvgen.core import Block, Log, RunError
from rvgen.core.signals import uninterrupted
from rvgen.files.streaming.row_spans import Advance, Task

POLL_SECONDS = 0.1


class _Worker:
    """The parent's view of one worker."""

    def __init__(self, reports: int) -> None:
        self.pid, self.reports = 0, reports

    def receive(self) -> tuple[str, Any]:
        kind, content = pickle.loads(self._read(int.from_bytes(self._read(4))))
        return kind, content

    def _read(self, size: int) -> bytes:
        data = b""
        while len(data) < size:
            if not (more := os.read(self.reports, size - len(data))):
                code = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
                self.pid = 0
                cause = f"was killed by signal {-code}" if code < 0 else f"exited with {code}"
                raise RunError(f"a worker {cause}, so the output is incomplete")
            data += more
        return data

    def stop(self) -> None:
        if self.pid:
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(self.pid, signal.SIGKILL)
                os.waitpid(self.pid, 0)
        os.close(self.reports)


class NoRoomError(Exception):
    """The system cannot start so many workers. Nothing has been written, and no task used up."""


def write_in_turn(
    tasks: Iterator[Task],
    encode: Callable[[Task], tuple[Block, Any]],
    write: Callable[[Any], None],
    jobs: int,
    log: Log,
    advance: Advance,
) -> None:
    """Encode and write every task on `jobs` processes, telling `advance` of the rows written."""
    written = memoryview(mmap.mmap(-1, 8)).cast("q")
    ring: list[tuple[int, int]] = []
    workers: list[_Worker] = []

    def work(place: int) -> None:
        turn, after = ring[place][0], ring[(place + 1) % jobs][1]
        mine = islice(tasks, place, None, jobs)
        while True:
            try:
                if (task := next(mine, None)) is None:
                    return
                block, payload = encode(task)
            except Exception:
                # Fail in turn, so that the rows before the failure are written whatever `jobs` is.
                os.read(turn, 1)
                raise
            os.read(turn, 1)
            write(payload)
            written[0] += len(block)
            os.write(after, b".")

    def pipe() -> tuple[int, int]:
        ends = os.pipe()
        for end in ends:
            stack.callback(os.close, end)
        return ends

    def start(place: int, lifeline: int, held: int) -> None:
        reports, reporting = os.pipe()
        workers.append(worker := _Worker(reports))
        stack.callback(worker.stop)
        try:
            # A signal's exception would be lost inside the hooks that run around a fork.
            with uninterrupted():
                with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                    # Python warns of a library's idle threads; `can_fork` has ruled out its own.
                    worker.pid = os.fork()
                if worker.pid == 0:
                    os.close(held)
                    _run_worker(lambda: work(place), reporting, lifeline, log)
        finally:
            os.close(reporting)

    with ExitStack() as stack:
        try:
            ring += [pipe() for _ in range(jobs)]
            lifeline = pipe()
            for place in range(jobs):
                start(place, *lifeline)
        except OSError:
            raise NoRoomError from None
        if any(worker.receive()[0] != "ready" for worker in workers):
            raise NoRoomError
        os.write(ring[0][1], b".")
        _watch(workers, log, written, advance)


def _run_worker(work: Callable[[], None], reporting: int, lifeline: int, log: Log) -> NoReturn:
    """Run a forked worker and report its result. It exits, and never returns to the caller."""

    def report(kind: str, content: Any) -> None:
        data = pickle.dumps((kind, content))
        os.write(reporting, len(data).to_bytes(4) + data)

    def follow_parent() -> None:
        os.read(lifeline, 1)
        os._exit(1)

    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        start_new_thread(follow_parent, ())
        report("ready", None)
        log.counts.clear()
        log.on_warning = lambda *warning: report("warning", warning)
        work()
        report("done", log.counts)
    except Exception as error:
        report("error", error)
    finally:
        os._exit(1)


def _watch(workers: list[_Worker], log: Log, written: memoryview, advance: Advance) -> None:
    running = {worker.reports: worker for worker in workers}
    poll = select.poll()
    for descriptor in running:
        poll.register(descriptor, select.POLLIN)
    told = 0
    while running:
        ready = poll.poll(POLL_SECONDS * 1000)
        now = written[0]  # all the rows, by the time that the last worker is done
        advance(now - told)
        told = now
        for descriptor, _ in ready:
            kind, content = running[descriptor].receive()
            if kind == "error":
                raise content
            if kind == "warning":
                log.warn(*content)
            else:
                log.count(**content)
                poll.unregister(descriptor)
                del running[descriptor]
