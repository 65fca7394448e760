"""How models get random numbers from engines: `Streams` gives a `Source` for each block."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from enum import Enum
from typing import TYPE_CHECKING, Any

import numpy as np

from rvgen.core import Floats, Log, RunError

# A source's generator has the methods of NumPy's, but need not be one. A plain run never loads it.
if TYPE_CHECKING:
    from numpy.random import Generator as Generator
else:
    Generator = Any


def for_scipy(generator: Generator) -> Generator:
    """A source's generator as a true one of NumPy's, on which SciPy insists."""
    return getattr(generator, "as_numpy", generator)


class Supply(Enum):
    """The kind of randomness that an engine gives, which decides the methods that can run."""

    NATIVE = "native"  # a generator for each block: every method
    ORDERED = "ordered"  # one sequence of uniforms, used in order: no method that needs raw bits
    R = "r"  # as ORDERED, with normals made from two uniforms as R makes them
    POINTS = "points"  # a designed point for each row: inversion only

    def __init__(self, kind: str) -> None:
        self.native, self.sequential = kind == "native", kind in ("ordered", "r")


class ExhaustedError(RunError):
    """A finite sequence of uniforms has ended."""


class Source(ABC):
    """The random numbers of one block, used by one thread.

    A subclass sets `supply` and `log`, and writes `rows`. Every request moves the source on, so the
    order and sizes of a sampler's requests are part of its seeded values.
    """

    supply: Supply
    log: Log

    @abstractmethod
    def rows(self, n: int, width: int) -> Floats:
        """The next `n` rows of `width` uniforms, filled row by row; the caller may overwrite them.

        They lie in (0, 1), except that a sequential source may give 0 and 1 too.
        """

    def uniform(self, n: int) -> Floats:
        """The next `n` uniforms."""
        return self.rows(n, 1).reshape(n)

    @property
    def generator(self) -> Generator:
        """NumPy's samplers, for methods that need raw bits. Only a native supply has them."""
        raise RunError("this method needs raw bits, which the engine does not give")

    def offer(self, n: int, width: int) -> Floats:
        """From 1 to `n` rows, for a caller that cannot tell how many it will need."""
        return self.rows(n, width)

    def give_back(self, count: int) -> None:  # noqa: B027
        """Say that the last `count` uniforms on offer went unused; a sequence gives them again."""


class Streams(ABC):
    """An engine with its seed. Sub-streams keep table columns and paths apart.

    Unless the supply is sequential, each call of `source` returns a new source at its start, which
    depends only on the seed, `index` and `key`. So blocks can be made in any order, on any thread.
    """

    supply: Supply
    log: Log
    # None for a sequential engine.
    seed: int | None = None

    @abstractmethod
    def source(self, index: int, key: tuple[int, ...] = ()) -> Source:
        """The source for block `index` of sub-stream `key`; a sequential engine has only one."""


class Sequential(Source, Streams):
    """One sequence that serves every block: its k-th uniform goes to the k-th draw."""

    def __init__(self, chunks: Iterator[Floats], log: Log, supply: Supply = Supply.ORDERED) -> None:
        self.supply, self.log = supply, log
        self.used = 0  # how many uniforms have been taken
        self._chunks = chunks
        self._buffer: Floats = np.empty(0)
        self._start = 0  # the place in the sequence of the buffer's first uniform
        self._mark: int | None = None

    def source(self, index: int, key: tuple[int, ...] = ()) -> Source:
        return self

    def _ready(self, count: int) -> int:
        """Buffer `count` more uniforms if there are that many; how many are ready."""
        ready = self._start + len(self._buffer) - self.used
        if ready >= count:
            return ready
        keep = self.used if self._mark is None else self._mark
        parts = [self._buffer[keep - self._start :]]
        while ready < count and (chunk := next(self._chunks, None)) is not None:
            parts.append(chunk)
            ready += len(chunk)
        self._buffer, self._start = np.concatenate(parts), keep
        return ready

    def rows(self, n: int, width: int) -> Floats:
        count = n * width
        if self._ready(count) < count:
            raise ExhaustedError("the uniforms ran out")
        first = self.used - self._start
        self.used += count
        return self._buffer[first : first + count].reshape(n, width).copy()

    def offer(self, n: int, width: int) -> Floats:
        return self.rows(min(n, max(1, self._ready(n * width) // width)), width)

    def give_back(self, count: int) -> None:
        self.used -= count

    def mark(self) -> None:
        """Remember this place, and forget the uniforms before it."""
        self._mark = self.used

    def rewind(self) -> None:
        """Go back to the marked place."""
        if self._mark is not None:
            self.used = self._mark

    def finish(self) -> None:
        """Called when the uniforms left are too few for a row, to warn of them."""
        if left := self._ready(1):
            what = "uniform was" if left == 1 else f"{left} uniforms were"
            self.log.warn(f"the last {what} left over, without making a value")

    def count_before_error(
        self, draw: Callable[[int], object], too_many: int, error: RunError, kind: type[RunError]
    ) -> tuple[int, RunError]:
        """The most that `draw` can make from the mark, and the error of making one more.

        `error` is what `draw(too_many)` raised, and only errors of `kind` are caught. The search
        is a bisection, and leaves the sequence at the mark.
        """
        enough = 0
        while too_many - enough > 1:
            middle = (enough + too_many) // 2
            self.rewind()
            try:
                draw(middle)
                enough = middle
            except kind as earlier:
                too_many, error = middle, earlier
        self.rewind()
        return enough, error


def too_few_uniforms(made: int, wanted: int) -> RunError:
    problem = f"the uniforms ended after {made:,} of the {wanted:,} rows that were asked for"
    return RunError(f"{problem}; give more, or leave out -n to take as many rows as they make")
