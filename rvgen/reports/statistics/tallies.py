"""What is kept of one column as its rows go by."""

import heapq
from collections import Counter
from functools import cached_property
from itertools import product
from operator import neg
from typing import NamedTuple

import numpy as np

from rvgen.core import Array, Column, Floats, Kind, Theory
from rvgen.reports import EXACT_INTEGERS
from rvgen.reports.charts.bins import ROOMS, Binning, given_bins, spanning, width_ruler
from rvgen.reports.charts.calendar_bins import UNITS, calendar_ruler
from rvgen.reports.statistics.key_codes import KeyCodes
from rvgen.reports.statistics.moments import Moments
from rvgen.reports.statistics.sketch import Ruler, Sketch

BOOLEANS = ("false", "true")


class Expected(NamedTuple):
    """What theory says of a column. A law of labels is the law of their positions."""

    theory: Theory = Theory()
    labels: tuple[str, ...] = ()

    def __deepcopy__(self, memo: object) -> "Expected":
        return self  # a law never changes


def label_names(kind: Kind, labels: tuple[str, ...]) -> tuple[str, ...]:
    """The texts that the values 0, 1, ... stand for; none if they stand for themselves."""
    return BOOLEANS if kind is Kind.BOOL else labels


def is_labelled(column: Column) -> bool:
    return column.kind in (Kind.LABEL, Kind.TEXT, Kind.BOOL)


class NumberTally:
    """Numbers, dates or timestamps."""

    def __init__(
        self, column: Column, expected: Expected, binning: Binning, reach: int, quick: bool
    ) -> None:
        self.column, self.expected, self.binning = column, expected, binning
        if not column.kind.numeric:
            self.binning = Binning(binning.bins, period=binning.period)
        self.sketch = Sketch(reach, self._ruler(), quick)
        # The exact extremes of integers, which floats may not hold.
        self.extremes: tuple[int, ...] = ()
        self.pairs: Moments | None = None

    def pair_rows(self, first_row: int) -> None:
        """Keep the moments of the means of rows 2k and 2k + 1 too, in `pairs`."""
        self.pairs, self._unpaired = Moments(), np.full(first_row % 2, np.nan)

    @np.errstate(all="ignore")
    def add(self, batch: Floats, last: bool, weights: Array | None) -> None:
        if self.pairs:
            values = np.concatenate((self._unpaired, batch, [np.nan] if last else []))
            values, self._unpaired = np.split(values, [len(values) // 2 * 2])
            known = np.isfinite(values)
            values, sizes = np.where(known, values, 0), known[::2] + known[1::2].astype(float)
            means = values[::2] / sizes + values[1::2] / sizes
            self.pairs.add(means[sizes > 0], sizes[sizes > 0])
        self.sketch.add(batch, last, weights)

    def _ruler(self) -> Ruler | None:
        if self.column.kind in UNITS:
            period = self.binning.period
            return lambda low, high, centre: calendar_ruler(self.column.type, low, high, period)
        if self.binning.edges:
            edges = np.array(self.binning.edges)
            return lambda low, high, centre: edges
        if width := self.binning.width:
            return lambda low, high, centre: width_ruler(width, low, high, centre)
        if not self.binning.range:
            bins = self.binning.bins
            return (lambda low, high, centre: spanning(low, high, bins)) if bins else None
        choices = product((False, True), ROOMS)
        given = [given_bins(self.binning, whole, room).edges for whole, room in choices]
        return lambda low, high, centre: np.concatenate(given)

    def note_integers(self, values: Array) -> None:
        if len(values):
            seen = (*self.extremes, int(values.min()), int(values.max()))
            self.extremes = (min(seen), max(seen))

    @property
    def rounded(self) -> bool:
        """Whether the integers are so large and close that rounding them to floats shows."""
        if not self.extremes or not self.column.kind.numeric:
            return False
        low, high = self.extremes
        return max(-low, high) > EXACT_INTEGERS and 0 < high - low < 2**32


class LabelTally:
    """Counts by label. Past `most` different ones, new labels are counted together."""

    def __init__(self, column: Column, expected: Expected, most: int) -> None:
        self.column, self.expected, self.most = column, expected, most
        self.missing = self.untracked = 0
        self._names = label_names(column.kind, column.labels)
        self._texts = KeyCodes(most)
        self._sizes = np.zeros(len(self._names), np.int64)  # by position, or by a text's code

    def add(self, values: Array, missing: Array | None, weights: Array | None = None) -> None:
        if missing is not None:
            self.missing += (missing if weights is None else weights[missing]).sum().item()
            values, weights = values[~missing], None if weights is None else weights[~missing]
        if self.column.kind is Kind.TEXT:
            values = self._texts.of(values)
            if more := len(self._texts.known) + 1 - len(self._sizes):
                self._sizes = np.pad(self._sizes, (0, more))
        if weights is not None and weights.dtype.kind == "f":
            self._sizes = self._sizes.astype(float, copy=False)
        np.add.at(self._sizes, np.asarray(values, np.intp), 1 if weights is None else weights)
        self.untracked = self._sizes[len(self._names or self._texts.known) :].sum().item()

    @property
    def n(self) -> int:
        return self._sizes.sum().item()  # type: ignore[no-any-return]

    @cached_property
    def counts(self) -> Counter[str]:
        """Of each label, once all rows are in."""
        names = self._names or [text.decode(errors="replace") for text in self._texts.known]
        counts: dict[str, int] = {}  # a Counter is far slower to fill
        for name, size in zip(names, self._sizes.tolist(), strict=False):
            counts[name] = counts.get(name, 0) + size
        return Counter(counts)

    def labels(self, limit: int | None = None) -> list[str]:
        """In the column's own order, or else from the commonest down. Only `limit` are needed."""
        counts, expected = self.counts, self.shares() or ()
        ranked = zip(map(neg, counts.values()), counts, strict=True)
        wanted = limit if limit and not expected else len(counts)
        names = self._names or [name for _, name in heapq.nsmallest(wanted, ranked)]
        return list(dict.fromkeys([*names, *expected]))

    def shares(self) -> dict[str, float] | None:
        """Each label's probability, where the law is known."""
        law, names = self.expected.theory.law, self.expected.labels or self._names
        if law is None or not law.discrete or not names:
            return None
        chances: Floats = law.density(np.arange(len(names)))
        shares = dict.fromkeys(names, 0.0)
        for name, chance in zip(names, chances.tolist(), strict=True):
            shares[name] += chance
        return shares


Tally = NumberTally | LabelTally
