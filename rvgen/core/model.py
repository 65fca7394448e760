"""A model: a validated, immutable, picklable description of what to draw."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Protocol, TypeVar

from rvgen.core import BLOCK_VALUES, INT64_MAX, Array, Block, Column, Source, Streams
from rvgen.core.theory import Monitor, Theory

T = TypeVar("T")


class Ahead(Protocol):
    """Yields `make(0)`, `make(1)`, ... without end, and may work ahead on other threads."""

    def __call__(self, make: Callable[[int], T]) -> Iterator[T]: ...


class Model:
    """What the runner, the writers and the reports know of any sample.

    Extend `RowModel` for independent rows, `IndependentModel` for independent blocks, or
    `SerialModel` for rows that depend on earlier ones. Every model must:

    - check its arguments in `__init__`, so that bad input fails before any row is written;
    - stay unchanged afterwards, because threads share it and Dask pickles it;
    - take all randomness from the streams that it is given, so that a row depends only on the seed
      and its position, and not on `-n`, `--skip` or `--jobs`.
    """

    columns: tuple[Column, ...]
    # Whether it is a single column, written as text without a header unless one is asked for.
    bare: bool = False
    # The shape of a row in npy, if it is not the flat list of its columns.
    row_shape: tuple[int, ...] | None = None
    # Whether the stream ends by itself, so that with no -n it runs to its end.
    finite: bool = False
    # The number of rows there are, where it is known. Asking for more is an error unless `finite`.
    length: int | None = None
    # Given once on stderr, before the first row. Those about the run belong to its job.
    warnings: tuple[str, ...] = ()
    # For a process: the column to draw the others against. One named `path` separates paths.
    time_column: str | None = None
    # Columns that only number the rows, which reports leave out.
    counters: tuple[str, ...] = ()
    # Whether it reads an input as it goes, so that it can run only once, and in one process.
    one_pass: bool = False
    # Whether it was built for one engine and seed, and can run under no other.
    seed_bound: bool = False
    # For a database: the columns of the primary key, and of each other key that never repeats.
    key: tuple[str, ...] = ()
    unique: tuple[tuple[str, ...], ...] = ()

    def facts(self) -> dict[str, str]:
        """Lines for `--explain`, such as the method."""
        return {}

    def theory(self) -> list[Theory]:
        """What is known of each column. Only reports call it, so this may import SciPy."""
        return [Theory() for _ in self.columns]

    def correlations(self) -> Array | None:
        """The columns' Pearson correlations in theory."""
        return None

    def monitor(self) -> Monitor | None:
        """A fresh collector of the model's own statistics, for `--summary`."""
        return None


class IndependentModel(Model, ABC):
    """A model that can make any block without the ones before it."""

    # Each block has its own random stream, so changing this changes the seeded values.
    block_rows: int = BLOCK_VALUES

    def block_at(self, row: int) -> int:
        """The block that has a row. Override this and `first_row` if some blocks are shorter."""
        return row // self.block_rows

    def first_row(self, index: int) -> int:
        return index * self.block_rows

    @abstractmethod
    def block(self, index: int, streams: Streams, wanted: int = INT64_MAX) -> Block:
        """Block `index`, which may stop after its first `wanted` rows if that changes none of them.

        It may run on any thread or process.
        """


class RowModel(IndependentModel):
    """Independent rows. Each block is drawn from one source."""

    # Whether `draw` gives the same first rows however many it is asked for.
    by_row = False

    @abstractmethod
    def draw(self, source: Source, n: int) -> Block:
        """The next `n` rows. A sequential source's uniforms must be used row by row."""

    def whole(self, source: Source, n: int) -> int:
        """The rows for a request that another follows, if `draw` is to stay `by_row`."""
        return max(n, self.block_rows) if source.supply.native else n

    def block(self, index: int, streams: Streams, wanted: int = INT64_MAX) -> Block:
        # A design finds a block's points from the number of rows that it is asked for.
        may_stop = self.by_row and streams.supply.native
        rows = min(wanted, self.block_rows) if may_stop else self.block_rows
        return self.draw(streams.source(index), rows)


class SerialModel(Model, ABC):
    """A model that carries state between blocks, so `--skip` must generate the skipped rows."""

    @abstractmethod
    def run(self, streams: Streams, ahead: Ahead) -> Iterator[Block]:
        """Yield every block in order, in any sizes, keeping all state local to this call.

        Draws that need no state may go through `ahead`, which makes them on other threads.
        """
