"""What models know of engines: a source of uniforms for each block."""

from abc import ABC, abstractmethod
from enum import Enum

import numpy as np

from rvgen.core.blocks import Floats
from rvgen.core.errors import RunError
from rvgen.core.log import Log


class Supply(Enum):
    """The kind of randomness that an engine gives, which decides the methods that can run."""

    NATIVE = "native"  # a NumPy Generator for each block: every method
    ORDERED = "ordered"  # one sequence of uniforms, used in order: no method that needs raw bits
    R = "r"  # as ORDERED, with normals made from two uniforms as R makes them
    POINTS = "points"  # a designed point for each row: inversion only

    @property
    def native(self) -> bool:
        return self is Supply.NATIVE

    @property
    def sequential(self) -> bool:
        return self in (Supply.ORDERED, Supply.R)


class ExhaustedError(RunError):
    """A finite sequence of uniforms has ended."""


class Source(ABC):
    """The uniforms of one block."""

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
    def generator(self) -> np.random.Generator:
        """NumPy's generator, for methods that need raw bits. Only a native supply has one."""
        raise RunError("this method needs raw bits, which the engine does not give")

    def offer(self, n: int, width: int) -> Floats:
        """From 1 to `n` rows, for a caller that cannot tell how many it will need."""
        return self.rows(n, width)

    def give_back(self, count: int) -> None:  # noqa: B027
        """Say that the last `count` uniforms on offer went unused; a sequence gives them again."""


class Sequential(Source):
    """One sequence that serves every block: its k-th uniform goes to the k-th draw."""

    used: int

    @abstractmethod
    def mark(self) -> None:
        """Remember this place, and forget the uniforms before it."""

    @abstractmethod
    def rewind(self) -> None:
        """Go back to the marked place."""

    @abstractmethod
    def finish(self) -> None:
        """Be told that the uniforms now left do not make a row."""


class Streams(ABC):
    """An engine with its seed: the source for every block of every sub-stream."""

    supply: Supply
    log: Log

    @abstractmethod
    def source(self, index: int, key: tuple[int, ...] = ()) -> Source:
        """The source for block `index` of sub-stream `key`; a sequential engine has only one."""
