"""Work on threads, with results in order and a bounded number in hand."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")


def ordered_map(
    function: Callable[[T], R], items: Iterable[T], jobs: int, spare: int = 1
) -> Iterator[R]:
    """`map(function, items)` on `jobs` threads, which may get `spare` more results ahead."""
    if jobs == 1:
        yield from map(function, items)
        return
    from concurrent.futures import Future, ThreadPoolExecutor

    pool = ThreadPoolExecutor(jobs)
    pending: deque[Future[R]] = deque()
    try:
        for item in items:
            pending.append(pool.submit(function, item))
            if len(pending) > jobs + spare:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
        pool.shutdown()  # so that what follows may fork, as the only thread
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
