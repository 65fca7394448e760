"""Work on threads, with results in order and a bounded number in hand."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import TypeVar

from rvgen.core.model import Ahead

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
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def working_ahead(jobs: int) -> Ahead:
    """An `Ahead` whose threads start only if a run goes past its first block."""

    def ahead(make: Callable[[int], T]) -> Iterator[T]:
        yield make(0)
        yield from ordered_map(make, count(1), jobs)

    return ahead
