"""`ref(table)`: picking rows of a table, and reading their columns."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Literal, Protocol

import numpy as np

from rvgen.core import Array, Column, ColumnType, Floats, Kind, UsageError
from rvgen.core.numerics.permutation import hashed, permuted
from rvgen.language import ColumnId, Constant, Draw, Frame, SourceSpan, Strict, Term, Values
from rvgen.language.terms.records import Records, checked_weights
from rvgen.tables import BlockRows, TableScan
from rvgen.variates.laws.families.uniform import Uniform
from rvgen.variates.methods.guide import GuideTable

# Seeded values rest on these two. A child draws so often before the rows left are listed for it.
TRIES = 32
# A parent with more children takes them from a permutation, so that no block needs another.
LARGE_FAMILY = 4096

Rule = Literal["any", "earlier", "distinct", "unique"]


class SeededTables(Protocol):
    """Tables under one seed."""

    def rows(self, table: str) -> int: ...

    def read(self, name: ColumnId, rows: Array) -> Values: ...


class TableRecords(Records):
    """The rows of a table. Their number and values are known once `dataset` is set."""

    dataset: SeededTables

    def __init__(
        self, name: str, fields: list[str], key: tuple[str, ...], term: Callable[[ColumnId], Term]
    ) -> None:
        self.name, self.key, self.term = name, key, term
        self.columns = {field: Column(field) for field in fields}  # their types come from `column`

    def column(self, place: SourceSpan, field: str) -> Column:
        if field not in self.columns:
            raise place.unknown(f"column of {self.name}", field, self.columns)
        term = self.term(ColumnId(self.name, field))
        return Column(field, term.type, nullable=term.nullable)

    def read(self, field: str, rows: Array) -> Values:
        return self.dataset.read(ColumnId(self.name, field), rows)


class RefPick(TableScan):
    """A row of `records` for each row, by `rule`, and in proportion to the column `weights`."""

    where = ""  # which of the rows can be picked, for a message

    def __init__(
        self, place: SourceSpan, records: TableRecords, rule: Rule, weights: ColumnId | None
    ) -> None:
        self.keyed = rule in ("distinct", "unique")
        term: Term = Constant(place, 0) if self.keyed else Draw(place, Uniform())
        super().__init__(term, ColumnType(Kind.RECORD, records=records), rule == "earlier")
        self.records, self.rule, self.weights_column = records, rule, weights

    @cached_property
    def _candidates(self) -> tuple[int, Array | None, Floats | None]:
        """How many rows can be picked. With weights, also which they are, and their weights."""
        dataset, name = self.records.dataset, self.records.name
        count = dataset.rows(name)
        if self.weights_column is None or not count:
            return count, None, None
        values = dataset.read(self.weights_column, np.arange(count))
        weights = checked_weights(self.term.place, values, f"the weights of {name}").astype(float)
        rows = np.flatnonzero(weights)
        return len(rows), rows, weights[rows]

    @cached_property
    def _guide(self) -> GuideTable | None:
        return None if (weights := self._candidates[2]) is None else GuideTable(weights)

    @cached_property
    def _weight_before(self) -> Floats:
        weights = self._candidates[2]
        assert weights is not None
        return np.append(0.0, np.cumsum(weights))

    def check(self, last_row: int) -> None:
        count = self._candidates[0]
        if last_row and not count:
            raise self.term.place.error(f"{self.records.name} has no rows to pick from")
        if self.rule == "unique" and last_row > count:
            raise self._too_few(count, f"{last_row:,} rows that each need their own")

    def _too_few(self, count: int, what: str) -> UsageError:
        which = self.where if self.weights_column is None else " with a weight above 0"
        problem = f"{self.records.name} has only {count:,} rows{which}"
        return self.term.place.error(f"{problem}, too few for {what}")

    def apply(self, values: Values, rows: BlockRows, state: Any) -> tuple[Values, Any]:
        (count, candidates, weights), n, missing = self._candidates, len(values.data), None
        self.check(rows.before + n)
        if self.rule == "any":
            picks = self._drawn(values.data, count)
        elif self.rule == "earlier":
            picks, missing = self._earlier(values.data, np.arange(rows.before, rows.before + n))
        elif self.rule == "unique":
            places = np.arange(rows.before, rows.before + n, dtype=np.uint64)
            picks = permuted(places, count, state, weights).view(np.int64)
        else:
            picks = self._distinct(rows, np.full(n, count), state)
        # Where every row is a candidate, the picks are already row numbers.
        if candidates is not None and count < self.records.dataset.rows(self.records.name):
            picks = candidates[picks]
        return Values(picks, missing), state

    def _drawn(self, u: Floats, count: int | Array) -> Array:
        if self._guide:
            return self._guide(u)
        return np.asarray(np.minimum((u * count).astype(np.int64), count - 1))

    def _earlier(self, u: Floats, own: Array) -> tuple[Array, Array]:
        if (candidates := self._candidates[1]) is None:
            earlier, picks = own, (u * own).astype(np.int64)
        else:
            earlier, sums = np.searchsorted(candidates, own), self._weight_before
            picks = np.searchsorted(sums, u * sums[earlier], "right") - 1
        return np.maximum(np.minimum(picks, earlier - 1), 0), earlier == 0

    def _distinct(self, rows: BlockRows, counts: Array, key: int) -> Array:
        """Draws without replacement for each parent, from `key` and the rows' numbers alone.

        `counts` has the number of rows that each row picks from, which siblings share.
        """
        assert rows.family
        weights, n = self._candidates[2], len(counts)
        parents, sizes = rows.family.parents[:n], rows.family.counts
        places = rows.family.positions[:n] - 1
        if places[worst := (places - counts).argmax()] >= (count := counts[worst]):
            what = f"a parent with {sizes[parents[worst]]:,} children"
            raise self._too_few(count, f"{what}; use min(..., {count}) in rows")
        picks, start = np.empty(n, np.int64), 0
        large = np.flatnonzero(sizes[parents[0] : parents[-1] + 1] > LARGE_FAMILY) + parents[0]
        firsts, stops = (np.append(parents.searchsorted(each), n) for each in (large, large + 1))
        for first, stop in zip(firsts.tolist(), stops.tolist(), strict=True):
            if start < first:
                # The first parent's children in the block before are drawn again.
                again = int(places[start])
                own = np.append(np.arange(again), places[start:first])
                among = np.append(np.full(again, counts[start]), counts[start:first])
                drawn = self._by_rejection(rows.before + start - again, own, among, key)
                picks[start:first] = drawn[again:]
            if first < stop:
                own, eldest = places[first:stop], rows.before + first - int(places[first])
                count = int(counts[first])
                picks[first:stop] = permuted(own.view(np.uint64), count, _key(key, eldest), weights)
            start = stop
        return picks

    def _by_rejection(self, before: int, places: Array, counts: Array, key: int) -> Array:
        """Each child takes the first of its own draws that no elder sibling takes.

        The children follow `before` rows of their table, and `places` count from 0 in each family.
        """
        count, weights = counts.max(), self._candidates[2]

        def draw(seeds: Array, among: Array) -> Array:
            u = ((hashed(seeds, key) >> np.uint64(12)).view(np.int64) + 0.5) / 2**52
            return self._drawn(u, among)

        seeds = hashed(np.arange(before, before + len(places), dtype=np.uint64), key)
        eldest, picks = np.arange(len(places)) - places, draw(seeds, counts)
        tries, unsettled = np.zeros(len(places), np.uint64), np.zeros(len(places), bool)
        # Most families have no repeat, and a plain sort finds the others fastest.
        pairs = np.sort(eldest * count + picks, kind="stable")
        unsettled[pairs[1:][pairs[1:] == pairs[:-1]] // count] = True
        open_rows = np.flatnonzero(unsettled.take(eldest))
        while len(open_rows):
            pairs = eldest[open_rows] * count + picks[open_rows]
            order = np.argsort(pairs, kind="stable")
            repeats = open_rows[order[1:][np.diff(pairs[order]) == 0]]
            tries[repeats] += np.uint64(1)
            drawing = repeats[tries[repeats] < TRIES]
            picks[drawing] = draw(seeds[drawing] + tries[drawing], counts[drawing])
            unsettled[:] = False
            unsettled[eldest[drawing]] = True
            open_rows = open_rows[unsettled[eldest[open_rows]]]
        stuck = np.flatnonzero(tries >= TRIES)
        for row in stuck[np.unique(eldest[stuck], return_index=True)[1]].tolist():
            left = np.delete(np.arange(counts[row]), picks[row - places[row] : row])
            rest = np.arange(np.searchsorted(eldest, eldest[row], "right") - row, dtype=np.uint64)
            shares = None if weights is None else weights[left]
            order = permuted(rest, len(left), _key(key, before + int(eldest[row])), shares)
            picks[row : row + len(rest)] = left[order]
        return picks


class DistinctWithin(RefPick):
    """For each row, a number below its `count` that none of its siblings has."""

    def __init__(self, place: SourceSpan, records: TableRecords, count: Term, where: str) -> None:
        super().__init__(place, records, "distinct", None)
        self.term, self.type, self.where = count, ColumnType(Kind.INT), where

    def apply(self, values: Values, rows: BlockRows, state: Any) -> tuple[Values, Any]:
        return Values(self._distinct(rows, np.where(values.empty, 0, values.data), state)), state


class Between(Strict):
    """A row of `records` whose number is from `first` to `last`, or with `before`, below `last`."""

    def __init__(
        self, place: SourceSpan, records: TableRecords, first: Term, last: Term, before: bool
    ) -> None:
        type = ColumnType(Kind.RECORD, records=records)
        super().__init__(place, type, first, last, Draw(place, Uniform()))
        self.before, self.nullable = before, True

    def compute(self, frame: Frame, *values: Any) -> Values:
        first, last, u = values
        count = last - first if self.before else last - first + 1
        steps = np.minimum((u * count).astype(np.int64), np.maximum(count - 1, 0))
        return Values(first - 1 + steps, count == 0)


def _key(key: int, row: int) -> int:
    return int(hashed(np.array([row], np.uint64), key ^ 1)[0])
