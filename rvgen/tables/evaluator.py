"""Making the columns of one block of a table, each when it is first asked for."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from rvgen.core import INT64_MAX, Block, Floats, Source, Streams, UsageError
from rvgen.core.digest import digest_of
from rvgen.language import ColumnId, Cut, Frame, Values
from rvgen.language.expression import run_checked
from rvgen.language.first_rows import is_slow
from rvgen.tables import Plan, in_column, stream_key, table_key
from rvgen.tables.scans import BlockRows, TableScan, as_block, joined
from rvgen.variates.laws import GLANCE
from rvgen.variates.methods.sampler import Dealt

if TYPE_CHECKING:
    from rvgen.tables.copula import Copula


States = dict[ColumnId, Any]


class Evaluator:
    """One block of a plan. An error in a row after `last_row` may shorten it, and is not raised.

    Before a column in `plan.serial` is asked for, `states` must be set to the previous block's.
    Once the block is whole, it holds the states for the next.
    """

    # Whether it may be asked for a block that lies wholly after `last_row`.
    spare_blocks = False
    # Only a slow column stops before so many rows. A glance at these is what notices rounding.
    least_rows = GLANCE

    def __init__(
        self, plan: Plan, streams: Streams, rows: BlockRows, last_row: int = INT64_MAX
    ) -> None:
        self.plan, self.streams, self.rows, self.last_row = plan, streams, rows, last_row
        self.made: dict[ColumnId, Values] = {}
        self.states: States = {}
        self._points: Floats | None = None
        self._earlier: dict[int, Evaluator] = {}

    def column(self, name: ColumnId) -> Values:
        """A column's values, made from only the columns that it needs."""
        if name not in self.made:
            self.make(self.plan.needs(name))
        return self.made[name]

    def block(self) -> Block:
        """The written columns. Hidden ones are made too, since they may raise or take uniforms."""
        self.make(self.plan.order)
        return self.shown()

    def shown(self) -> Block:
        """The written columns, and no more than those need."""
        return as_block([self.column(name) for name in self.plan.written.values()])

    def make(self, names: list[ColumnId]) -> None:
        """Make those of the columns that are not yet made. Each must follow the ones it reads."""
        for name in names:
            if name in self.made:
                continue
            if name in self.plan.correlated:
                self._draw_together(self.plan.correlated[name])
            else:
                self.made[name], self.states[name] = self._evaluate(name)

    def _stream(self, key: tuple[int, ...]) -> Source:
        *outer, index = self.rows.key
        return self.streams.source(index, (*key, *outer))

    def _source(self, name: ColumnId, n: int | None = None) -> Source:
        """The column's uniforms from their start. In a joint design, only `n` rows of them."""
        dimensions = self.plan.dimensions
        if name not in dimensions:
            return self._stream(stream_key(name))
        if self._points is None:
            width = max(each.stop for each in dimensions.values())
            self._points = self._stream(table_key(self.plan.table)).rows(self.rows.size, width)
        return Dealt(self._points[:n, dimensions[name]], self.streams.supply, self.streams.log)

    def _key(self, name: ColumnId) -> int:
        """64 random bits that do not depend on the block."""
        u = self.streams.source(0, stream_key(name)).rows(1, 2)
        return int.from_bytes(digest_of(u.astype("<f8").tobytes(), 8), "little")

    def _rows_before(self, name: ColumnId, reach: int) -> Values:
        """A column's values from `reach` rows before this block on, as many as a lag needs."""
        (*outer, _), size, before, _ = self.rows
        start, stop = max(0, before - reach), min(before, max(1, before - reach + size))
        parts = []
        for index in range(start // size, -(-stop // size)):
            rows = BlockRows((*outer, index), size, index * size)
            other = Evaluator(self.plan, self.streams, rows, self.last_row)
            parts.append(self._earlier.setdefault(index, other).column(name))
        return joined(parts).at(slice(start % size, None))

    def _draw_together(self, copula: "Copula") -> None:
        plan, n = self.plan, self.rows.size
        streams = {column: plan.copula_streams(column) for column in copula.terms}
        own = {column: (self._source(a), self._source(b)) for column, (a, b) in streams.items()}
        drawn = copula.draw(own, self._source(plan.shared_stream(copula)), n) if n else {}
        for column, term in copula.terms.items():
            values = Values(drawn[column]) if n else term.assemble(0, [])
            self.made[ColumnId(plan.table, column, "core")] = values

    def _state(self, name: ColumnId, scan: TableScan) -> Any:
        """The state with which a scan starts this block."""
        state = self.states.get(name)
        if scan.keyed and state is None:
            return scan.start(self.streams, self.last_row, lambda: self._key(name))
        if scan.reach and self.rows.before and name not in self.plan.serial:
            return self._rows_before(min(scan.term.inputs), scan.reach)
        return state

    def _evaluate(self, name: ColumnId) -> tuple[Values, Any]:
        """A column's values, and the state after them if it is a scan.

        A column that depends on the row's position stops before its first failing row, if that row
        is not wanted. Where it stops depends on the column alone, so -n changes no value.
        """
        plan, before = self.plan, self.rows.before
        term, scan = plan.terms[name], plan.scans.get(name)
        state = self._state(name, scan) if scan else None
        n = min((len(self.made[each].data) for each in term.inputs), default=self.rows.size)
        whole = (len(self.made[each].data) for each in term.inputs - plan.stop_early)
        size = min(whole, default=self.rows.size)
        if stops := name in plan.stop_early:
            n = min(n, max(self.last_row - before, 1 if is_slow(term) else self.least_rows))
        wanted = min(n, self.last_row - before) if name in plan.positional else n

        def first(count: int) -> tuple[Values, Any]:
            if not count:
                return Values(np.empty(0, (scan or term).type.kind.dtype)), state
            inputs = {each: self.made[each].at(slice(count)) for each in term.inputs}
            if term.random or not plan.way.supply.native:
                source = self._source(name, count)
            else:  # seeding a stream costs more than most arithmetic on a block
                source = Dealt(np.empty((count, 0)), plan.way.supply, self.streams.log)
            frame = Frame(source, count, plan.way, inputs, cut=Cut(size) if stops else None)
            values = run_checked(term, frame, wanted if wanted > 0 else None)
            return scan.apply(values, self.rows, state) if scan else (values, None)

        # A sequential engine cannot be rewound for another try.
        repeatable = not (term.random and plan.way.supply.sequential)
        with in_column(name):
            try:
                return first(n)
            except UsageError:
                by_row = name in plan.positional or name in plan.fed
                may_shorten = by_row and (wanted > 0 or self.spare_blocks)
                if not (may_shorten and repeatable):
                    raise
        good = _most_rows(first, n)
        with in_column(name, before + good + 1):
            return first(good if good >= wanted else good + 1)


def _most_rows(make: Callable[[int], object], too_many: int) -> int:
    """A number of rows that can be made where one more is refused, by bisection."""
    enough = 0
    while too_many - enough > 1:
        middle = (enough + too_many) // 2
        try:
            make(middle)
            enough = middle
        except UsageError:
            too_many = middle
    return enough
