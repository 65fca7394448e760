"""Engines that are one sequence of uniforms, handed out in order."""

from collections.abc import Iterator
from typing import NamedTuple

from rvgen.core import Floats, Log, Sequential, Streams, Supply
from rvgen.variates.engines.base import Engine

# How many uniforms a sequential engine makes at a time.
CHUNK = 16_384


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


class CyclicSequence(Sequential):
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
        return Sequential(self._chunks, log)
