"""Work on threads, with results in order and a bounded number in hand."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")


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
    from concurrent.futures import Future, ThreadPoolExecutor

    pool = ThreadPoolExecutor(jobs - 1)
    pending: deque[tuple[Future[R], T]] = deque()
    failures: list[Exception] = []

    def done_here(item: T) -> Future[R]:
        future: Future[R] = Future()
        try:
            future.set_result(function(item))
        except Exception as error:
            future.set_exception(error)
        return future

    def work_until_next_result() -> R:
        for place in range(len(pending)):
            if pending[0][0].done():
                break
            future, item = pending[place]
            if future.cancel():
                pending[place] = done_here(item), item
        return pending.popleft()[0].result()

    def until_failure() -> Iterator[T]:
        try:
            yield from items
        except Exception as error:
            failures.append(error)

    try:
        for item in until_failure():
            pending.append((pool.submit(function, item), item))
            if len(pending) > jobs + spare:
                yield work_until_next_result()
        while pending:
            yield work_until_next_result()
        if failures:
            raise failures[0]
        pool.shutdown()  # so that what follows may fork, as the only thread
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
