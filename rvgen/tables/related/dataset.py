"""Related tables under one seed: how many rows each has, and any block of them.

A child's blocks are cut from the children of one block of its parent, and keyed by that block. So a
block needs only its ancestors' blocks, and the number of rows before it.
"""

import threading
from bisect import bisect_right
from collections.abc import Container, Iterator, Mapping
from itertools import count
from typing import Any

import numpy as np

from rvgen.core import Array, Block, Log, Streams
from rvgen.language import ColumnId, Values
from rvgen.tables import BlockRows, Family, TableScan, in_column, joined
from rvgen.tables.evaluator import Evaluator
from rvgen.tables.model import BLOCK_ROWS
from rvgen.tables.related.links import FromParent, OverChildren
from rvgen.tables.related.plans import Plans
from rvgen.tables.related.references import RefPick
from rvgen.variates.engines.base import Engine

# A total leaves out the rows after its table's last if their block has more descendants than this.
# Those rows are never written, and adding up so many would take too long.
MOST_SPARE_ROWS = 1 << 24


class _Recent(threading.local):
    """A thread's last block, since the next one most often has the same parent. Never pickled."""

    streams: Streams | None = None
    block: "LinkedEvaluator | None" = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _Recent, ()


class Dataset:
    """`sizes` has the rows of the tables without a parent. All else is worked out when needed.

    What is remembered depends on the seed alone, so threads that race to it store the same.
    """

    def __init__(self, plans: Plans, sizes: Mapping[str, int], engine: Engine, seed: int) -> None:
        self.plans, self.related = plans, plans.tables.related
        self.engine, self.seed = engine, seed
        self._rows = dict(sizes)
        # For each block of its parent: a child table's blocks before it, and its rows before it.
        self._starts = {table: [(0, 0)] for table in plans.tables.counts}
        self._held: dict[ColumnId, Values] = {}
        self.carried: dict[tuple[ColumnId, int], Any] = {}
        self._recent = _Recent()
        for records in plans.tables.records.values():
            records.dataset = self

    def rows(self, table: str) -> int:
        if table not in self._rows:
            self._rows[table] = self.children_before(table, self.rows(self._parent(table)))
        return self._rows[table]

    def children_before(self, table: str, row: int) -> int:
        """The rows of `table` that belong to the first `row` rows of its parent."""
        if not row:
            return 0
        index = self.block_at(parent := self._parent(table), row - 1)
        before, block = self.start(table, index)[1], self.block(parent, index)
        return before + int(block.ends(table)[row - 1 - block.rows.before])

    def counts(self, table: str, row: int) -> Iterator[int]:
        """How many rows of `table` each row of its parent has, from `row` on."""
        for index in count(self.block_at(self._parent(table), row)):
            block = self.block(self._parent(table), index)
            yield from block.counts(table)[max(row - block.rows.before, 0) :].tolist()

    def shortages(self, tables: Container[str]) -> Iterator[tuple[ColumnId, str, int]]:
        """Each step that must pick more rows than one of `tables` has, the table, and how many."""
        for name, scan in self.plans.scans.items():
            if isinstance(scan, RefPick) and scan.keyed and (table := scan.records.name) in tables:
                most = self.rows(name.table)
                if scan.rule == "distinct" and most > self.rows(table):
                    most = self._largest_family(name.table)
                if most > self.rows(table):
                    yield name, table, most

    def _largest_family(self, table: str) -> int:
        blocks = self.blocks(self._parent(table))
        return max(int(x.counts(table)[: x.last_row - x.rows.before].max()) for x in blocks)

    def _parent(self, table: str) -> str:
        return self.plans.tables.counts[table].table

    def start(self, table: str, parent_index: int) -> tuple[int, int]:
        starts = self._starts[table]
        while (known := len(starts)) <= parent_index:
            ends = self.block(self._parent(table), known - 1).ends(table)
            total, (blocks, rows) = int(ends[-1]) if len(ends) else 0, starts[known - 1]
            starts[known : known + 1] = [(blocks - (-total // BLOCK_ROWS), rows + total)]
        return starts[parent_index]

    def block_at(self, table: str, row: int) -> int:
        """The block that holds a row, counted from 0."""
        if table not in self._starts:
            return row // BLOCK_ROWS
        self.rows(table)
        starts = self._starts[table]
        blocks, rows = starts[bisect_right(starts, row, key=lambda start: start[1]) - 1]
        return blocks + (row - rows) // BLOCK_ROWS

    def _parent_block(self, table: str, index: int) -> int:
        self.rows(table)
        return bisect_right(self._starts[table], index, key=lambda start: start[0]) - 1

    def first_row(self, table: str, index: int) -> int:
        blocks = rows = 0
        if table in self._starts:
            blocks, rows = self._starts[table][self._parent_block(table, index)]
        return rows + (index - blocks) * BLOCK_ROWS

    def block(self, table: str, index: int, streams: Streams | None = None) -> "LinkedEvaluator":
        """With no `streams`, warnings are dropped: they come when the block is written."""
        self._recent.streams = self._recent.streams or self.engine.open(self.seed, Log())
        streams, block = streams or self._recent.streams, self._recent.block
        while block and (block.plan.table, block.index, block.streams) != (table, index, streams):
            block = block.parent
        if block is None and table in self._starts:
            parent = self.block(self._parent(table), self._parent_block(table, index), streams)
            block = parent.child(table, index - self.start(table, parent.index)[0])
        elif block is None:
            rows = BlockRows((index,), BLOCK_ROWS, index * BLOCK_ROWS)
            block = LinkedEvaluator(self, table, index, rows, streams)
        self._recent.block = block
        return block

    def blocks(self, table: str) -> Iterator["LinkedEvaluator"]:
        if rows := self.rows(table):
            for index in range(self.block_at(table, rows - 1) + 1):
                yield self.block(table, index)

    def whole(self, name: ColumnId) -> Values:
        """All of a column, to the end of the block that has the table's last row."""
        parts = [block.column(name) for block in self.blocks(name.table)]
        if any(part.missing is not None for part in parts):
            return joined(parts)
        return Values(np.concatenate([part.data for part in parts] or [np.empty(0)]))

    def hold(self, name: ColumnId) -> Values | None:
        """A column that references read, kept in memory. Plain row numbers need none."""
        if name not in self._held and name not in self.plans.row_numbers:
            self._held[name] = self.whole(name)
        return self._held.get(name)

    def read(self, name: ColumnId, rows: Array) -> Values:
        if (held := self.hold(name)) is None:
            return Values(rows + 1)
        # Only a row after its table's last, which is never written, can pick one that is not held.
        data, missing = (None if each is None else each.take(rows, mode="clip") for each in held)
        assert data is not None
        return Values(data, missing)


class LinkedEvaluator(Evaluator):
    """Block `index` of a table, which can reach the blocks of its parent and its children."""

    spare_blocks = True
    parent: "LinkedEvaluator | None" = None

    def __init__(
        self, dataset: Dataset, table: str, index: int, rows: BlockRows, streams: Streams
    ) -> None:
        super().__init__(dataset.plans.of[table], streams, rows)
        self.dataset, self.index = dataset, index
        self._ends: dict[str, Array] = {}
        # Totals share the first block of each child table. Made afresh for each, the blocks of a
        # chain of tables would multiply with every generation.
        self._first_children: dict[str, LinkedEvaluator] = {}
        self._behind: dict[ColumnId, float] = {}
        self._is_shared = False
        # Counting a table's rows takes its parent's blocks only, never its own.
        self.last_row = dataset.rows(table)

    def block(self) -> Block:
        """Steps that only other tables read are left for them to ask for."""
        return self.shown()

    def counts(self, table: str) -> Array:
        """How many children each row has in `table`."""
        return self.column(self.dataset.plans.tables.counts[table]).data

    def ends(self, table: str) -> Array:
        if table not in self._ends:
            self._ends[table] = np.cumsum(self.counts(table))
        return self._ends[table]

    def child(self, table: str, number: int) -> "LinkedEvaluator":
        """One of the blocks of this block's children, counted from 0."""
        counts, ends = self.counts(table), self.ends(table)
        start, stop = number * BLOCK_ROWS, min((number + 1) * BLOCK_ROWS, int(ends[-1]))
        first, last = np.searchsorted(ends, [start, stop - 1], "right")
        own = slice(first, last + 1)
        begins = ends[own] - counts[own]
        shares = np.minimum(ends[own], stop) - np.maximum(begins, start)
        parents = np.arange(len(shares)).repeat(shares)
        positions = np.arange(start + 1, stop + 1) - begins.take(parents)
        family = Family(parents + first, positions, counts)
        blocks, before = self.dataset.start(table, self.index)
        rows = BlockRows((*self.rows.key, number), stop - start, before + start, family)
        child = LinkedEvaluator(self.dataset, table, blocks + number, rows, self.streams)
        child.parent = self
        return child

    def _evaluate(self, name: ColumnId) -> tuple[Values, Any]:
        # An error in a column that is read must come under that column's name, and only once.
        for read in self.dataset.plans.lookups[name]:
            self.dataset.hold(read)
        scan = self.plan.scans.get(name)
        if isinstance(scan, RefPick):
            self.dataset.rows(scan.records.name)
            with in_column(name):
                scan.check(self.last_row)
        values, state = super()._evaluate(name)
        if scan and scan.carries:
            self.dataset.carried[name, self.index + 1] = state
        return values, None

    def _state(self, name: ColumnId, scan: TableScan) -> Any:
        if isinstance(scan, FromParent):
            assert self.parent
            return self.parent.column(scan.source)
        if isinstance(scan, OverChildren):
            try:
                if self.parent or self.index:
                    return self._folded(name, scan)
                # Every table under a small one, such as that of tenants, starts from this block.
                if (name, 0) not in self.dataset.carried:
                    self.dataset.carried[name, 0] = self._folded(name, scan)
                return self.dataset.carried[name, 0]
            finally:
                if not self._is_shared:
                    self._forget_children()
        return self._carried(name) if scan.carries else super()._state(name, scan)

    def _carried(self, name: ColumnId) -> Any:
        """The state after the block before, made from the last one that is known."""
        number, carried = self.rows.key[-1], self.dataset.carried
        if not number or (self.rows.family and self.rows.family.positions[0] == 1):
            return None
        back = 0
        while back < number and (name, self.index - back) not in carried:
            back += 1
        for steps in range(back, 0, -1):
            if self.parent:
                self.parent.child(name.table, number - steps).column(name)
            else:
                self.dataset.block(name.table, number - steps, self.streams).column(name)
        return carried[name, self.index]

    def _first_child(self, table: str) -> "LinkedEvaluator":
        if table not in self._first_children:
            child = self._first_children[table] = self.child(table, 0)
            child._is_shared = True
        return self._first_children[table]

    def _forget_children(self) -> None:
        """They refer back to this block, so they would otherwise wait for the collector."""
        while self._first_children:
            self._first_children.popitem()[1]._forget_children()

    def _rows_behind(self, scan: OverChildren) -> float:
        """About how many rows of all generations a total of this block is made from."""
        ends = self.ends(scan.source.table)
        if not (len(ends) and ends[-1]):
            return 0
        if scan.source not in self._behind:
            child = self._first_child(scan.source.table)
            steps = map(child.plan.scans.get, child.plan.needs(scan.source))
            totals = (step for step in steps if isinstance(step, OverChildren))
            below = sum(map(child._rows_behind, totals))
            self._behind[scan.source] = float(ends[-1]) * (1 + below / child.rows.size)
        return self._behind[scan.source]

    def _folded(self, name: ColumnId, scan: OverChildren) -> Any:
        table = scan.source.table
        ends, wanted = self.ends(table), max(self.last_row - self.rows.before, 0)
        # Rows after the last are added up too if leaving them out might change a later draw.
        may_stop = name in self.plan.stop_early
        if wanted < len(ends) and (may_stop or self._rows_behind(scan) > MOST_SPARE_ROWS):
            ends = ends[:wanted]

        def blocks() -> Iterator[tuple[Array, Values]]:
            for number in range(-(-int(ends[-1]) // BLOCK_ROWS) if len(ends) else 0):
                child = self.child(table, number) if number else self._first_child(table)
                assert child.rows.family
                yield child.rows.family.parents, (values := child.column(scan.source))
                if len(values.data) < child.rows.size:
                    return

        return scan.fold(len(ends), blocks())
