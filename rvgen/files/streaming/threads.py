"""Work on threads, with results in order and a bounded number in hand.

`concurrent.futures` would add a twentieth to the time of the quickest blocks, and more to start-up.
"""

import os
from _thread import LockType, allocate_lock
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Generic, TypeVar

T = TypeVar("T")
R = TypeVar("R")
# An idle thread ends, so that results which nobody asks for cannot keep a program from exiting.
IDLE_SECONDS = 0.1
# Each thread holds its lock while it works. A child of `fork` has no threads, and would wait for
# ever for work that was half done, so a fork waits until none is.
_working: set[LockType] = set()
_paused: list[LockType] = []


def _pause() -> None:
    for lock in _working.copy():
        lock.acquire()
        _paused.append(lock)


def _resume() -> None:
    while _paused:
        _paused.pop().release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_pause, after_in_parent=_resume, after_in_child=_resume)


class _Work(Generic[T, R]):
    """An item, done by the first thread that takes it."""

    def __init__(self, function: Callable[[T], R], item: T) -> None:
        self.function, self.item = function, item
        self.taken, self.unfinished = allocate_lock(), allocate_lock()
        self.unfinished.acquire()
        self.outcome: list[R] = []
        self.error: Exception | None = None

    def do_unless_taken(self) -> None:
        if self.taken.acquire(blocking=False):
            try:
                self.outcome.append(self.function(self.item))
            except Exception as error:
                self.error = error
            finally:
                self.unfinished.release()

    def result(self) -> R:
        """Lets go of it, since the work may still be in the threads' queue."""
        with self.unfinished:
            if self.error:
                raise self.error
            return self.outcome.pop()


def ordered_map(
    function: Callable[[T], R], items: Iterable[T], jobs: int, spare: int = 1
) -> Iterator[R]:
    """`map(function, items)` on `jobs` threads, which may get `spare` more results ahead.

    The caller's thread is one of them: rather than wait for a result, it takes on a later item. A
    thread beyond the number of cores would only fight the others for the GIL. An error, from
    `function` or from `items`, comes after the results before it.
    """
    if jobs == 1:
        yield from map(function, items)
        return
    from queue import Empty, SimpleQueue
    from threading import Thread, current_thread

    queue: SimpleQueue[_Work[T, R] | None] = SimpleQueue()
    pending: deque[_Work[T, R]] = deque()
    threads: list[Thread] = []
    failures: list[Exception] = []

    def serve() -> None:
        _working.add(lock := allocate_lock())
        try:
            while work := queue.get(timeout=IDLE_SECONDS):
                with lock:
                    work.do_unless_taken()
        except Empty:
            threads.remove(current_thread())
        finally:
            _working.remove(lock)

    def work_until_next_result() -> R:
        for work in pending:
            if not pending[0].unfinished.locked():
                break
            work.do_unless_taken()
        return pending.popleft().result()

    def until_failure() -> Iterator[T]:
        try:
            yield from items
        except Exception as error:
            failures.append(error)

    try:
        for item in until_failure():
            pending.append(_Work(function, item))
            if jobs > 1:
                queue.put(pending[-1])
            if len(threads) < jobs - 1:
                threads.append(thread := Thread(target=serve))
                try:
                    thread.start()
                except RuntimeError:  # the system has no more to give
                    threads.remove(thread)
                    jobs = len(threads) + 1
            if len(pending) > jobs + spare:
                yield work_until_next_result()
        while pending:
            yield work_until_next_result()
    finally:
        for work in pending:
            work.taken.acquire(blocking=False)
        for _ in range(jobs - 1):
            queue.put(None)
    for thread in threads.copy():
        thread.join()  # so that what follows may fork, as the only thread
    if failures:
        raise failures[0]
