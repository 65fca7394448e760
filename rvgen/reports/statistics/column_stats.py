"""One pass over some columns, for their histograms and their summary."""

from collections.abc import Mapping, Sequence

import numpy as np

from rvgen.core import Array, Block, Column, Floats, Kind, UsageError, format_number
from rvgen.core.cores import usable_cores
from rvgen.files.streaming.threads import ordered_map
from rvgen.reports import EXACT_INTEGERS
from rvgen.reports.charts.bins import Binning
from rvgen.reports.statistics.batches import Batches
from rvgen.reports.statistics.intervals import JUDGED_ROWS
from rvgen.reports.statistics.moments import Correlations
from rvgen.reports.statistics.sketch import REACH
from rvgen.reports.statistics.tallies import Expected, LabelTally, NumberTally, Tally, is_labelled


class Weights:
    def __init__(self, column: Column, position: int) -> None:
        if not column.kind.numeric:
            raise UsageError(f"--weight needs numbers, and column {column.name} holds none")
        self.name, self.position = column.name, position
        self.dtype: type = np.int64  # until a fraction comes
        self._rows, self._total = 0, 0.0

    def checked(self, block: Block) -> Block:
        """The rows that count at all, with their weights in `dtype`."""
        columns = block.columns
        weights = np.where(block.missing.get(self.position, False), np.nan, columns[self.position])
        if len(wrong := np.flatnonzero(~(np.isfinite(weights) & (weights >= 0)))):
            value = float(weights[wrong[0]])
            raise UsageError(
                f"--weight needs numbers from 0 up, but column {self.name} has "
                f"{'no value' if value != value else format_number(value)} "
                f"in data row {self._rows + wrong[0] + 1:,}"
            )
        self._rows, self._total = self._rows + len(block), self._total + weights.sum()
        if self._total >= EXACT_INTEGERS:
            raise UsageError(f"--weight: column {self.name} adds up to 2^53 or more; scale it down")
        self.dtype = self.dtype if np.array_equal(np.rint(weights), weights) else float
        columns[self.position] = weights.astype(self.dtype)
        return Block(columns, block.missing)[weights > 0]


MAX_CORRELATED = 200
MAX_LABELS = 100_000
THREADED_ROWS = 1 << 16  # a batch this long has its columns sorted side by side
MANY_COLUMNS = 50  # more than this share the memory by taking coarser grids


class ColumnStats:
    """Tallies of the columns at the positions in `expected`."""

    def __init__(
        self,
        columns: Sequence[Column],
        expected: Mapping[int, Expected],
        binning: Binning = Binning(),  # noqa: B008
        correlate: bool = False,
        weight: Weights | None = None,
        shrink: int = 1,
        quick: bool = False,
        reach: int = REACH,
    ) -> None:
        self.rows, self.weight = 0, weight
        self.first_rows: list[Block] = []  # to judge whether the rows are independent
        reach = max(reach if len(expected) <= MANY_COLUMNS else 500, 20 * (binning.bins or 0))
        texts = sum(columns[position].kind is Kind.TEXT for position in expected)
        most_labels = min(MAX_LABELS, max(1000, 4 * MAX_LABELS // max(1, texts)))
        self.tallies: dict[int, Tally] = {
            position: LabelTally(columns[position], known, most_labels)
            if is_labelled(columns[position])
            else NumberTally(columns[position], known, binning, reach, quick)
            for position, known in expected.items()
        }
        self.numbers = {p: t for p, t in self.tallies.items() if isinstance(t, NumberTally)}
        weights = [] if weight is None else [weight.position]
        self._batches = Batches([*self.numbers, *weights], self._take, shrink)
        numeric = [position for position in self.numbers if columns[position].kind.numeric]
        self.correlated = numeric[:MAX_CORRELATED] if correlate and len(numeric) > 1 else []
        self.correlations = Correlations(len(self.correlated))
        self._unrounded = [p for p in self.tallies if columns[p].kind is not Kind.FLOAT]

    @np.errstate(all="ignore")
    def close(self) -> None:
        self._batches.close()

    def add(self, block: Block) -> None:
        weights = None if self.weight is None else block.columns[self.weight.position]
        if weights is None and self.rows < JUDGED_ROWS:
            self.first_rows.append(block[: JUDGED_ROWS - self.rows])
        self.rows += len(block) if weights is None else weights.sum().item()
        self._batches.add(block)
        columns = block.columns if self._unrounded else []
        for position in self._unrounded:
            tally, values = self.tallies[position], columns[position]
            missing = block.missing.get(position)
            if isinstance(tally, LabelTally):
                tally.add(values, missing, weights)
            else:
                tally.note_integers(values if missing is None else values[~missing])

    def _take(self, batch: Floats, last: bool) -> None:
        weights: Array | None = None
        if self.weight is not None:
            batch, weights = batch[:-1], batch[-1].astype(self.weight.dtype)
        if self.correlated:
            places = [list(self.numbers).index(position) for position in self.correlated]
            self.correlations.add(batch, weights, places)
        tallies = list(self.numbers.values())
        jobs = min(len(tallies), usable_cores()) if batch.shape[1] >= THREADED_ROWS else 1

        def add(row: int) -> None:
            tallies[row].add(batch[row], last, weights)

        list(ordered_map(add, range(len(tallies)), jobs or 1))
