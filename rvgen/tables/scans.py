"""Operations that need a row's position in its table, or the rows before it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from rvgen.core import Streams, UsageError
from rvgen.core.blocks import INT64_MAX, Array, Block, Column, ColumnType, Floats, Kind
from rvgen.core.numerics.permutation import permuted
from rvgen.language import Constant, SourceSpan, Term, Values, number
from rvgen.language.terms.decimals import check_digits


class Family(NamedTuple):
    """For each row of a child's block: its row in the parent's block, and its place there from 1.

    `counts` has the number of children of each row in the parent's block.
    """

    parents: Array
    positions: Array
    counts: Array


class BlockRows(NamedTuple):
    """Which rows a block holds: `size` of them, after `before` earlier rows of the table.

    `key` alone chooses the block's random numbers. A single table's is `(index,)`.
    """

    key: tuple[int, ...]
    size: int
    before: int
    family: Family | None = None


class TableScan(ABC):
    """An operation on a whole block of `term`'s values, in row order.

    It gets a hidden column of its own, so it sees every row even when it is written inside a
    `where`. One that `carries` state from block to block makes the table generate its blocks in
    order; any other leaves them independent. The state of a `keyed` one is a random 64-bit key,
    the same for every block. That of one with a `reach` is its term's values in so many rows before
    the block, which can be made again and so need not be carried.
    """

    carries = False
    keyed = False
    reach = 0

    def __init__(self, term: Term, type: ColumnType, nullable: bool = False) -> None:
        self.term, self.type, self.nullable = term, type, nullable

    def start(self, streams: Streams, last_row: int, key: Callable[[], int]) -> Any:
        """The state of a `keyed` one, for which it may also use the run's seed and length."""
        return key()

    @abstractmethod
    def apply(self, values: Values, rows: BlockRows, state: Any) -> tuple[Values, Any]:
        """A result for each value, and the state for the next block. The first state is None.

        To find the row of an error, this may be called again with only the first of the values,
        so it must not change `state` in place.
        """


class Counting(TableScan):
    """Integers that follow from the rows' places alone."""

    def __init__(self, place: SourceSpan) -> None:
        super().__init__(Constant(place, False), ColumnType(Kind.INT))


class RowNumber(Counting):
    def apply(self, values: Values, rows: BlockRows, state: Any) -> tuple[Values, Any]:
        first = rows.before + 1
        if first > INT64_MAX - rows.size:
            raise UsageError(f"row {first:,} is past what row() can count")
        return Values(np.arange(first, first + len(values.data))), None


class Position(Counting):
    """The row's number within its parent or its path, where it has one."""

    def apply(self, values: Values, rows: BlockRows, state: Any) -> tuple[Values, Any]:
        if rows.family:
            return Values(rows.family.positions[: len(values.data)]), None
        return Values(np.arange(len(values.data)) + (rows.before + 1)), None


class PathNumber(Counting):
    def apply(self, values: Values, rows: BlockRows, state: Any) -> tuple[Values, Any]:
        if not (family := rows.family):  # trial rows
            return Values(values.data + 1), None
        first = rows.before // family.counts[0] + 1
        return Values(family.parents[: len(values.data)] + first), None


class Given(TableScan):
    """A column of the input: its `part` is input for expressions, key for `same_for`, or output.

    Unless it is `held`, the model hands it to each block.
    """

    def __init__(self, column: Column, part: str, held: Values | None = None) -> None:
        place = SourceSpan(column.name, 0, len(column.name))
        super().__init__(Constant(place, 0), column.type, column.nullable)
        self.column, self.part, self.held = column, part, held

    def apply(self, values: Values, rows: BlockRows, state: Any) -> tuple[Values, Any]:
        """Rows after the last repeat the first ones, so that the block is whole."""
        assert self.held is not None
        places = np.arange(rows.before, rows.before + len(values.data))
        return self.held.at(places % len(self.held.data)), None


class Shuffled(Counting):
    """For `unique`: 0 to `count` - 1 in a random order. Past int64, they wrap around."""

    keyed = True

    def __init__(
        self, place: SourceSpan, count: int, weights: Floats | None, stops: Sequence[int]
    ) -> None:
        super().__init__(place)
        self.count, self.weights, self.stops = count, weights, stops

    def check(self, last_row: int) -> None:
        if last_row > self.count:
            problem = f"has only {self.count:,} different values, too few for {last_row:,} rows"
            raise UsageError(f"{self.term.place.text} {problem}; give it more values, or lower -n")

    def apply(self, values: Values, rows: BlockRows, state: Any) -> tuple[Values, Any]:
        self.check(stop := rows.before + len(values.data))
        places = np.arange(rows.before, stop, dtype=np.uint64)
        for start, end in pairwise([0, *self.stops, self.count]):
            if len(within := places[max(start - rows.before, 0) : max(end - rows.before, 0)]):
                within[:] = permuted(within - start, end - start, state, self.weights) + start
        return Values(places.view(np.int64)), state


class RunningSum(TableScan):
    """A missing cell adds nothing, and stays missing."""

    carries = True

    def __init__(self, term: Term) -> None:
        number(term, "what cumsum adds")
        kind = term.kind if term.kind in (Kind.FLOAT, Kind.DECIMAL) else Kind.INT
        super().__init__(term, term.type._replace(kind=kind), term.nullable)

    def apply(self, values: Values, rows: BlockRows, state: Any) -> tuple[Values, Any]:
        total = 0 if state is None else state
        steps = values.data if values.missing is None else np.where(values.missing, 0, values.data)
        sums = _sums(steps, total, rows.family)
        rough = _sums(steps * 1.0, total, rows.family) if sums.dtype.kind == "i" else sums
        if self.type.kind is Kind.DECIMAL:
            check_digits(self.term.place, self.type.scale, sums)
        if not np.isfinite(rough).all() or np.abs(rough - sums).max() > 2.0**62:
            raise UsageError(f"cumsum has grown past what {sums.dtype} holds")
        return Values(sums, values.missing), sums[-1].item()


def _sums(steps: Array, total: float, family: Family | None) -> Array:
    """Running sums from `total` on, which start again with each parent."""
    if family is None:
        return np.asarray(np.cumsum(steps) + total)
    # Taking away earlier parents' sums would cost digits, so each pass doubles a sum's reach.
    sums, positions, reach = steps + 0, family.positions[: len(steps)], 1
    while (longer := positions[reach:] > reach).any():
        sums[reach:] += np.where(longer, sums[:-reach], 0)
        reach *= 2
    if positions[0] > 1:
        sums[family.parents[: len(steps)] == family.parents[0]] += total
    return sums


class Lag(TableScan):
    """The value of `reach` rows before. `term` is a reference to a hidden column."""

    def __init__(self, term: Term, reach: int) -> None:
        super().__init__(term, term.type, nullable=True)
        self.reach = reach

    def apply(self, values: Values, rows: BlockRows, state: Any) -> tuple[Values, Any]:
        n = len(values.data)
        known = values if state is None else joined([state, values])
        count = min(n, max(0, self.reach - rows.before))
        blank = Values(np.zeros(count, values.data.dtype), np.ones(count, bool))
        return joined([blank, known.at(slice(n - count))]), known.at(slice(-self.reach, None))


class CarriedLag(Lag):
    """A lag that is handed its earlier values, and starts again with each parent."""

    carries = True

    def apply(self, values: Values, rows: BlockRows, state: Any) -> tuple[Values, Any]:
        known = rows._replace(before=0 if state is None else len(state.data))
        (data, missing), last = super().apply(values, known, state)
        if rows.family and missing is not None:
            missing = missing | (rows.family.positions[: len(data)] <= self.reach)
        # The state is kept, and a view would keep its whole block.
        return Values(data, missing), last.at(np.arange(len(last.data)))


def as_block(columns: list[Values]) -> Block:
    """As many rows as all the columns have."""
    missing = {i: each.missing for i, each in enumerate(columns) if each.missing is not None}
    return Block([each.data for each in columns], missing)[: min(len(x.data) for x in columns)]


def joined(parts: list[Values], join: Callable[..., Array] = np.concatenate) -> Values:
    data = join([part.data for part in parts]).ravel()
    whole = all(part.missing is None for part in parts)
    return Values(data, None if whole else join([part.empty for part in parts]).ravel())
