"""The base class of stochastic processes, and helpers for writing one."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from rvgen.core import Figure, Log, RunError, RvgenError, Source, Theory
from rvgen.core.blocks import BLOCK_VALUES, Array, Block, Column
from rvgen.variates.methods.sampler import Sampler

# Arrays whose first axis runs over paths.
State = tuple[Array, ...]
# Every tile is a power of two wide, and at least this.
FIRST_WIDTH = 16


class Fault(NamedTuple):
    """Steps that went wrong. `error(path, step)` is raised only if a run needs one of them."""

    where: Array
    error: Callable[[int, int], RvgenError]


class Tile(NamedTuple):
    """Some steps of some paths, as arrays of paths by steps, and the state after them.

    A column that is the same on every path may be a vector. `live` is false from a path's end
    on, and `kept` is false at the steps that give no row.
    """

    columns: Sequence[Array]
    state: State
    faults: Sequence[Fault] = ()
    live: Array | None = None
    kept: Array | None = None


class Watcher(Protocol):
    """Follows rows, each with the number of its path, for the figures of `--summary`."""

    def observe(self, path: Array, columns: list[Array]) -> None: ...

    def figures(self) -> list[Figure]: ...


class Process(ABC):
    """A process's definition. `Paths` decides how many paths and rows to draw.

    `Paths` calls `start` for a group of paths, and then `draw` and `advance` for one tile of steps
    after another. A subclass sets `columns` and `sampler`, and writes `start` and `advance`.

    `advance` draws nothing, and keeps what it must remember in the state, never in `self`. A tile
    may run past the rows that are wanted, so `advance` returns a `Fault` instead of raising.
    """

    # The first column is the time.
    columns: tuple[Column, ...]
    # Whether the first row shows the start, so that a step's draws lead to the row after it.
    shows_start: bool = False
    # The rows of a whole path, where that is known.
    length: int | None = None
    # The time at which the user has asked every path to end.
    until: float = math.inf
    # Why a path may end by itself otherwise, as a warning; None if none can.
    early_end: str | None = None
    # Whether its rows are a time and the state from then on, so that reports weigh them by time.
    holds_state = False
    # The most values in a tile: a power of two. Changing it changes the seeded values.
    tile_values: int = BLOCK_VALUES
    warnings: tuple[str, ...] = ()
    # What `draw` draws from, unless it is overridden.
    sampler: Sampler

    @property
    def bounded(self) -> bool:
        return self.until < math.inf

    @abstractmethod
    def start(self, source: Source, paths: int) -> State:
        """The state before the first step."""

    def draw(self, source: Source, n: int) -> Array:
        """The random inputs of `n` steps, along the first axis. It may run on any thread."""
        return self.sampler.draw(source, n)

    @abstractmethod
    def advance(self, state: State, draws: Array, offset: int) -> Tile:
        """The steps from `offset` on, for draws shaped paths by steps, which it may overwrite."""

    def block(self, columns: list[Array], log: Log) -> Block:
        """The block to write. The path number, if there is one, comes before the other columns."""
        return Block(columns)

    def facts(self) -> dict[str, str]:
        return {}

    def theory(self) -> list[Theory]:
        return [Theory() for _ in self.columns]

    def watcher(self, whole_paths: int | None) -> Watcher | None:
        """For `--summary`. `whole_paths` is the number of paths, if each is seen in full."""
        return None


def step_numbers(offset: int, draws: Array, first: int = 1) -> Array:
    """The numbers of a tile's steps."""
    return np.arange(first + offset, first + offset + draws.shape[1])


def delayed(before: Array, values: Array) -> Array:
    """Each path's values shifted one step later, with `before` as the first."""
    return np.concatenate([before[:, np.newaxis], values[:, :-1]], axis=1)


def fault(where: Array, error: Callable[[int, int], RvgenError]) -> list[Fault]:
    return [Fault(where, error)] if where.any() else []


def overflow(values: Array, name: str, offset: int) -> list[Fault]:
    """A fault at the values that are not finite."""

    def error(path: int, step: int) -> RvgenError:
        problem = f"{name} is past what float64 holds by row {offset + step + 1:,} of its path"
        return RunError(f"{problem}; use smaller units, lighter tails or fewer rows")

    finite = np.isfinite(values)
    return [] if finite.all() else [Fault(~finite, error)]
