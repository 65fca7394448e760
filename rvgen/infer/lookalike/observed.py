"""A table in memory, as the columns that the rest of the package learns from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rvgen.core import DECIMAL_DIGITS, INT64_MAX, Array, Block, Column, Floats, Kind, whole_column
from rvgen.core.errors import UsageError
from rvgen.tables import MAX_COLUMNS

# What is learned of shares and relations comes from at most this many rows, and about this many
# cells. Types, ranges and keys come from all the rows.
MOST_ROWS, MOST_CELLS = 30_000, 1_000_000
# A spec shows a value only if this many rows hold it, and this many people.
CROWD = 5


@dataclass(frozen=True)
class Observed:
    """`kind` is integer, float, boolean, text, date or timestamp. Empty cells hold zeros.

    `scale` is the fixed number of decimals, in a column that has one. `people` numbers the person
    of each row, once for each column that identifies them.
    """

    name: str
    kind: Kind
    values: Array
    present: Array
    zone: str | None = None
    scale: int | None = None
    people: tuple[Array, ...] = ()
    path: tuple[str, ...] = ()  # the keys that lead to it, if it comes from JSON

    @cached_property
    def filled(self) -> Array:
        return self.values[self.present]

    @cached_property
    def tally(self) -> tuple[Array, Array]:
        """The different values, in order, and how often each occurs."""
        return np.unique(self.filled, return_counts=True)

    @property
    def variety(self) -> int:
        return len(self.tally[0])

    @cached_property
    def places(self) -> Array:
        """Each row's place among the different values. That of an empty cell means nothing."""
        return np.searchsorted(self.tally[0], self.values)

    @property
    def complete(self) -> bool:
        return len(self.filled) == len(self.values)

    @property
    def distinct(self) -> bool:
        return self.variety == len(self.filled)

    @cached_property
    def holders(self) -> Array:
        """For each different value, the rows that hold it, or the people if those are fewer."""
        values, counts = self.tally
        for who in self.people:
            size = who.max(initial=0) + 1
            pairs = np.unique(np.searchsorted(values, self.filled) * size + who[self.present])
            held = np.bincount(pairs // size, minlength=len(values))
            if self.kind.numeric and size > 1:  # a number that everybody has is nobody's own
                held[held == size] = max(size, CROWD)
            counts = np.minimum(counts, held)
        return counts

    @cached_property
    def _held(self) -> Floats:
        return np.repeat(self.tally[0].astype(float), np.minimum(self.holders, CROWD))

    def blurred(self, points: Array) -> Floats:
        """Each of these values that few hold, as the mean of the five values around it."""
        held = self._held
        if len(held) < CROWD:
            return np.full(len(points), float(f"{held.mean():.1g}"))
        first, stop = (np.searchsorted(held, points, side) for side in ("left", "right"))
        starts = np.clip((first + stop - CROWD) // 2, 0, len(held) - CROWD)
        means = (held[starts[:, np.newaxis] + np.arange(CROWD)] / CROWD).sum(axis=1)
        return np.where(stop - first >= CROWD, points, means)

    @cached_property
    def ends(self) -> Floats:
        """The range that a spec may show, each end from the five outermost values."""
        means = self.blurred(self._held[[0, -1]])
        if len(self._held) < CROWD:
            return means
        for end, side in ((0, -1), (1, 1)):
            five = side * self._held[::-side][:CROWD]
            first, second = five[0], five[np.argmax(five < five[0])]
            # Their mean alone would narrow the range, so go out by the spacing of the inner ones.
            further = min(side * means[end] + (five[2] - five[4]), first / 2 + second / 2)
            means[end] = side * max(side * means[end], further)
        return means

    def at(self, rows: Array) -> "Observed":
        people = tuple(who[rows] for who in self.people)
        return replace(self, values=self.values[rows], present=self.present[rows], people=people)

    def with_numbers(self, values: Array) -> "Observed":
        kind = Kind.INT if values.dtype.kind == "i" else Kind.FLOAT
        return replace(self, kind=kind, values=np.where(self.present, values, 0))


Frame = Sequence[Observed]  # columns of the same rows
Texts = dict[str, str]  # expressions, by their columns' names


def observe(
    columns: Sequence[Column],
    blocks: Sequence[Block],
    warn: Callable[[str], None],
    typed: bool,
    paths: Sequence[tuple[str, ...]] = (),
) -> list[Observed]:
    """Unless the source is `typed`, floats that are all whole were integers."""
    if len(columns) > (most := MAX_COLUMNS // 2):
        raise UsageError(f"a look-alike may have {most:,} columns, not {len(columns):,}")
    taken = {column.name for column in columns}
    table: dict[str, Observed] = {}
    for place, column in enumerate(columns):
        name = column.name
        if name in table or not name or "\0" in name:
            name = free_name(name.replace("\0", "") or "column", taken)
            warn(f"column {place + 1}, {column.name!r}, needs a name of its own, and is now {name}")
        column, values = whole_column(column, [block.columns[place] for block in blocks])
        gaps = [block.missing.get(place, np.zeros(len(block), bool)) for block in blocks]
        present = ~np.concatenate(gaps)
        if column.kind is Kind.FLOAT:
            if np.isinf(values[present]).any():
                warn(f"column {name}: infinite values count as empty cells")
            present &= np.isfinite(values)
        values[~present] = np.zeros((), values.dtype)
        kind, values = _plain(column, values, present, typed)
        scale = _scale(column, values, typed) if kind.numeric else None
        path = paths[place] if paths else ()
        table[name] = Observed(name, kind, values, present, column.type.zone, scale, path=path)
    return list(table.values())


def _scale(column: Column, values: Array, typed: bool) -> int | None:
    """A text file's decimals are those of its first rows, so all the values must bear them out."""
    scale = column.type.scale if column.kind is Kind.DECIMAL else column.decimals
    if scale is None or not (scale or typed) or not 0 <= scale <= DECIMAL_DIGITS:
        return None
    # One digit is left to spare, as a sum in the copy may pass the greatest in the data.
    fits = abs(values.astype(float)).max() < 10.0 ** (DECIMAL_DIGITS - 1 - scale)
    return scale if fits and (typed or (values.round(scale) == values).all()) else None


def _plain(column: Column, values: Array, present: Array, typed: bool) -> tuple[Kind, Array]:
    match column.kind:
        case Kind.LABEL:
            # A far longer text than the others is no model for them, and would pad them all.
            most = max(200, 8 * int(np.take([*map(len, column.labels)], values).mean()))
            return Kind.TEXT, np.array([label[:most].encode() for label in column.labels])[values]
        case Kind.TEXT if ((values == b"true") | (values == b"false"))[present].all():
            return Kind.BOOL, values == b"true"
        case Kind.DECIMAL:
            return Kind.FLOAT, values / 10**column.type.scale
        case Kind.UINT if values.max() > INT64_MAX:
            return Kind.TEXT, values.astype("S")
        case Kind.UINT:
            return Kind.INT, values.astype(np.int64)
        case Kind.FLOAT if not typed and ((values % 1 == 0) & (abs(values) < 2**53)).all():
            return Kind.INT, values.astype(np.int64)
    return column.kind, values


def free_name(wanted: str, taken: set[str]) -> str:
    """`wanted`, with a number if need be. The name is added to `taken`."""
    name, number = wanted, 1
    while name in taken:
        name = f"{wanted}_{(number := number + 1)}"
    taken.add(name)
    return name


def sample_rows(table: Frame) -> Array:
    """The rows to learn from, in order. They are the same in every run, and hold the extremes."""
    count = len(table[0].values)
    most = int(np.clip(MOST_CELLS // len(table), 2000, MOST_ROWS))
    if count <= most:
        return np.arange(count)
    # Sorting by a hash, unlike NumPy's generators, gives the same rows in every version.
    keys = np.arange(1, count + 1, dtype=np.uint64)
    for _ in range(3):
        keys = (keys ^ keys >> np.uint64(31)) * np.uint64(0x9E3779B97F4A7C15)
    rows = [np.flatnonzero(keys < np.uint64(2**64 * most // count))]
    for column in (column for column in table if len(column.filled)):
        ends = [0] if column.kind is Kind.TEXT else [column.filled.argmin(), column.filled.argmax()]
        rows.append(np.flatnonzero(column.present)[ends])
    return np.unique(np.concatenate(rows))


def mid_ranks(values: Array) -> Array:
    """For each value, the share of the values below it, with half of those equal to it."""
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    return np.asarray((np.cumsum(counts) - counts / 2)[places] / max(len(values), 1))


def binned(values: Array, count: int) -> Array:
    """For each value, which of about `count` equally full bins it is in. Ties share a bin."""
    return (mid_ranks(values) * count).astype(np.intp)
