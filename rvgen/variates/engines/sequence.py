"""Engines that are one sequence of uniforms, handed out in order."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rvgen.core import ExhaustedError, Floats, Log, Sequential, Source, Streams, Supply
from rvgen.variates.engines.base import Engine

# How many uniforms a sequential engine makes at a time.
CHUNK = 16_384


class UniformSequence(Sequential, Streams):
    """Buffers chunks of uniforms so that draws can take, give back and rewind."""

    def __init__(self, chunks: Iterator[Floats], log: Log, supply: Supply = Supply.ORDERED) -> None:
        self.supply, self.log = supply, log
        self.used = 0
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
        self._mark = self.used

    def rewind(self) -> None:
        if self._mark is not None:
            self.used = self._mark

    def finish(self) -> None:
        if left := self._ready(1):
            what = "uniform was" if left == 1 else f"{left} uniforms were"
            self.log.warn(f"the last {what} left over, without making a value")


class Orbit(NamedTuple):
    """From X_0, `tail` states never come back, and the next `period` repeat for ever."""

    tail: int
    period: int

    @property
    def distinct(self) -> int:
        """How many of X_1, X_2, ... come before the first that repeats one of them."""
        return max(self.tail - 1, 0) + self.period

    def warning(self, name: str) -> str:
        fate = "sticks at one state" if self.period == 1 else f"has the period {self.period:,}"
        repeat = f"its values repeat after the first {self.distinct:,}"
        return f"{name} {fate} from this seed, so {repeat}"


class CyclicSequence(UniformSequence):
    """A sequence with a known period, which warns once its values begin to repeat."""

    def __init__(self, chunks: Iterator[Floats], log: Log, name: str, orbit: Orbit) -> None:
        super().__init__(chunks, log)
        self._name, self._orbit = name, orbit

    def _check(self) -> None:
        if self.used > self._orbit.distinct:
            self.log.warn(self._orbit.warning(self._name))

    def rows(self, n: int, width: int) -> Floats:
        u = super().rows(n, width)
        self._check()
        return u

    def offer(self, n: int, width: int) -> Floats:
        """Uniforms on offer count as used only once the unused ones have been given back."""
        return super().rows(n, width)

    def give_back(self, count: int) -> None:
        super().give_back(count)
        self._check()


class GivenUniforms(Engine):
    """The user's own uniforms."""

    supply = Supply.ORDERED
    finite = True
    seeded = False

    def __init__(self, name: str, chunks: Iterator[Floats]) -> None:
        self.name, self._chunks = name, chunks

    def open(self, seed: int, log: Log) -> Streams:
        return UniformSequence(self._chunks, log)
