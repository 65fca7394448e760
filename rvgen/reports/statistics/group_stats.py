"""The groups of rows that `--by` and `--every` make, and the statistics of each."""

import math
from collections.abc import Callable, Mapping
from itertools import pairwise

import numpy as np

from rvgen.core import Array, Block, Column
from rvgen.core.cores import usable_cores
from rvgen.core.numerics.runs import run_starts
from rvgen.files.streaming.threads import ordered_map
from rvgen.reports import exact_text
from rvgen.reports.charts.bins import bin_starts
from rvgen.reports.charts.calendar_bins import UNITS, Period, moment_texts
from rvgen.reports.statistics.column_stats import THREADED_ROWS, ColumnStats
from rvgen.reports.statistics.key_codes import KeyCodes
from rvgen.reports.statistics.tallies import label_names

MAX_GROUPS = 200
# Groups after the first few take shorter batches, which bounds the memory.
ROOMY_GROUPS, SHRINK = 8, 16
MISSING, OTHERS = "(missing)", "(others)"
Every = Mapping[int, Period | float]  # the width of the periods of the column at a position


class Grouping:
    """Numbers the groups by some columns, in the order of their first rows.

    Those after the first `most` all get that number, but rows with only empty cells the next.
    """

    def __init__(self, columns: Mapping[int, Column], every: Every, most: int = 0) -> None:
        self.columns, self.every, self.most = columns, every, most or MAX_GROUPS
        self.name = ",".join(column.name for column in columns.values())
        self._values = {position: KeyCodes(self.most) for position in columns}
        self._groups = KeyCodes(self.most)
        self._by_cell = np.full(self.most + 2, -1)  # the groups so far, if there is one column
        self._late: set[int] = set()

    def of(self, block: Block) -> Array:
        cells = np.column_stack([self._coded(block, position) for position in self.columns])
        keys = cells.view(f"S{cells.itemsize * len(self.columns)}")[:, 0]
        if len(self.columns) > 1:
            codes = self._groups.of(keys)
        elif (codes := self._by_cell.take(cells[:, 0])).min(initial=0) < 0:
            codes = self._by_cell[cells[:, 0]] = self._groups.of(keys)
        if (late := codes == self.most).any():
            codes[late & (cells > self.most).all(axis=1)] += 1
            self._late.update(np.unique(codes[late]).tolist())
        return codes

    def _coded(self, block: Block, position: int) -> Array:
        values = block.columns[position]
        missing = np.isnan(values) if values.dtype.kind == "f" else np.zeros(len(values), bool)
        missing |= block.missing.get(position, False)
        values = self._starts(position, values[~missing] if missing.any() else values)
        codes = np.full(len(missing), self.most + 1, np.uint32)
        codes[~missing] = _by_runs(self._values[position], values)
        return codes

    def _starts(self, position: int, values: Array) -> Array:
        if isinstance(every := self.every.get(position), Period):
            return every.starts(self.columns[position].type, values)
        return bin_starts(values, every) if every else values

    def _keys(self) -> dict[int, list[int]]:
        """The codes of each group's cells."""
        count = len(self.columns)
        keys = np.array(list(self._groups.known), f"S{4 * count}").view(np.uint32)
        empty = {self.most + 1: [self.most + 1] * count} if self.most + 1 in self._late else {}
        return dict(enumerate(keys.reshape(-1, count).tolist())) | empty

    def names(self) -> dict[int, str]:
        """Of each group by its number, in the order of the columns' values."""
        cells, groups = [self._cells(position) for position in self.columns], self._keys()
        found = sorted((list(map(dict.__getitem__, cells, x)), code) for code, x in groups.items())
        named: dict[str, int] = {}
        found += [([(0, OTHERS)], self.most)] if self.most in self._late else []
        for parts, code in found:
            name = ",".join(text for _, text in parts)
            while name in named:
                name += "'"
            named[name] = code
        return {code: name for name, code in named.items()}

    def series(self) -> dict[str, tuple[list[str], list[float]]]:
        """The names and the starts of the periods, for each group by the other columns.

        Where periods with no rows lie between two, there is one with no name.
        """
        [(timed, every)] = self.every.items()
        cells, keys = [self._cells(x) for x in self.columns if x != timed], self._keys()
        starts = np.array(list(self._values[timed].known))
        # The start of the period before each, from a value just before its own start.
        before = self._starts(timed, starts - (1 if isinstance(every, Period) else every / 2))
        found: dict[str, tuple[list[str], list[float]]] = {}
        for code, name in self.names().items():
            group = keys[code]
            period = group.pop(list(self.columns).index(timed))
            if period < len(starts) and np.isfinite(starts[period]):
                label = ",".join(texts[x][1] for texts, x in zip(cells, group, strict=True))
                names, times = found.setdefault(label, ([], []))
                if times and times[-1] < before[period]:
                    names.append("")
                    times.append(before[period])
                names.append(name)
                times.append(starts[period])
        return found

    def _cells(self, position: int) -> dict[int, tuple[int, str]]:
        """The rank and the text of each of a column's values, by its code."""
        column, known = self.columns[position], self._values[position].known
        values, every = sorted(known), self.every.get(position)
        if column.kind in UNITS:
            fine = isinstance(every, Period) and every.unit == "ms"
            texts = moment_texts(column.type, values, "ms" if fine else "")
        else:
            texts = [_text(column, value) for value in values]
        cells = dict(zip(map(known.__getitem__, values), enumerate(texts), strict=True))
        return cells | {self.most + 1: (len(values), MISSING)}


def _by_runs(coder: KeyCodes, keys: Array) -> Array:
    """Rows in the order of time stay in one period for long, and then few need looking up."""
    if keys.dtype.kind == "S" or len(starts := run_starts(keys)) > len(keys) / 4:
        return coder.of(keys)
    return coder.of(keys[starts]).repeat(np.diff(starts, append=len(keys)))


def _text(column: Column, value: bytes | float) -> str:
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if labels := label_names(column.kind, column.labels):
        return labels[int(value)]
    return (exact_text(value) if math.isfinite(value) else str(value)) + column.type.unit


class GroupStats:
    """`make(shrink)` gives a new group's statistics."""

    def __init__(self, grouping: Grouping, make: Callable[[int], ColumnStats]) -> None:
        self.grouping, self.make = grouping, make
        self._stats: dict[int, ColumnStats] = {}

    def add(self, block: Block) -> None:
        codes = self.grouping.of(block)
        block = block[codes.astype(np.min_scalar_type(codes.max())).argsort(kind="stable")]
        # Groups are opened in the order of their first rows, however the rows were cut into blocks.
        for code, (start, stop) in enumerate(pairwise([0, *np.bincount(codes).cumsum().tolist()])):
            if start < stop:
                if code not in self._stats:
                    self._stats[code] = self.make(1 if code < ROOMY_GROUPS else SHRINK)
                self._stats[code].add(block[start:stop])

    def close(self) -> None:
        jobs = usable_cores() if sum(x.rows for x in self._stats.values()) >= THREADED_ROWS else 1
        list(ordered_map(ColumnStats.close, self._stats.values(), jobs))

    def by_name(self) -> dict[str, ColumnStats]:
        return {name: self._stats[code] for code, name in self.grouping.names().items()}
