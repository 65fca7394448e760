"""The statistics of each group of rows, for `--by`."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from rvgen.core.blocks import Block, Column
from rvgen.reports.charts.calendar_bins import UNITS, moment_text
from rvgen.reports.number_format import exact_text
from rvgen.reports.statistics.column_stats import ColumnStats
from rvgen.reports.statistics.key_codes import KeyCodes
from rvgen.reports.statistics.tallies import label_names

MAX_GROUPS = 200
# Groups after the first few take shorter batches, which bounds the memory.
ROOMY_GROUPS, SHRINK = 8, 16
MISSING, OTHERS = "(missing)", "(others)"


def rows_of(block: Block, rows: Any) -> Block:
    """The rows that a mask or an array of positions picks."""
    missing = {position: mask[rows] for position, mask in block.missing.items()}
    return Block([column[rows] for column in block.columns], missing)


class GroupStats:
    """Splits rows by the column at `position`. `make(shrink)` gives a new group's statistics."""

    def __init__(self, column: Column, position: int, make: Callable[[int], ColumnStats]) -> None:
        self.column, self.position, self.make = column, position, make
        self._stats: dict[Any, ColumnStats] = {}  # by the column's value, or MISSING or OTHERS
        self._keys = KeyCodes(MAX_GROUPS)

    def add(self, block: Block) -> None:
        values = block.columns[self.position]
        missing = np.isnan(values) if values.dtype.kind == "f" else np.zeros(len(values), bool)
        missing |= block.missing.get(self.position, False)
        if missing.any():
            self._keys.most = max(len(self._keys.known), MAX_GROUPS - 1)  # this is a group too
            self._group(MISSING).add(rows_of(block, missing))
            block, values = rows_of(block, ~missing), values[~missing]
        codes = self._keys.of(values)
        block = rows_of(block, codes.astype(np.int16).argsort(kind="stable"))
        spans = pairwise([0, *np.bincount(codes).cumsum().tolist()])
        # Groups are opened in the order of their first rows, however the rows were cut into blocks.
        for key, (start, stop) in zip([*self._keys.known, OTHERS], spans, strict=False):
            if start < stop:
                self._group(key).add(block[start:stop])

    def _group(self, key: Any) -> ColumnStats:
        if key not in self._stats:
            self._stats[key] = self.make(1 if len(self._stats) < ROOMY_GROUPS else SHRINK)
        return self._stats[key]

    def close(self) -> None:
        for stats in self._stats.values():
            stats.close()

    def by_name(self) -> dict[str, ColumnStats]:
        """In the order of the column's values, and then the missing and the others."""
        named: dict[str, ColumnStats] = {}
        for key in sorted(self._stats, key=lambda key: (isinstance(key, str), key)):
            name = self._name(key)
            while name in named:
                name += "'"
            named[name] = self._stats[key]
        return named

    def _name(self, key: Any) -> str:
        kind = self.column.kind
        if isinstance(key, str | bytes):
            return key if isinstance(key, str) else key.decode(errors="replace")
        if labels := label_names(kind, self.column.labels):
            return labels[int(key)]
        if kind in UNITS:
            return moment_text(kind, key)
        return (exact_text(key) if math.isfinite(key) else str(key)) + self.column.type.unit
