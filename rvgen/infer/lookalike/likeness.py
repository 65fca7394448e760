"""How like its original a copy is, column by column."""

from collections.abc import Mapping
from itertools import combinations
from typing import NamedTuple

import numpy as np

from rvgen.core import Array, Kind
from rvgen.infer.lookalike.observed import Frame, Observed, binned

BINS, MOST_ROWS = 5, 5000
# A weaker relation than this is not shown.
WEAK = 0.15


class Likeness(NamedTuple):
    """Each pair is the original's figure and the copy's. A `note` stands in for a `score`."""

    name: str
    kind: str
    score: float | None
    note: str
    empty: tuple[float, float]
    partner: str
    strength: tuple[float, float]


def compare(original: Frame, copy: Frame, unlike: Mapping[str, str]) -> list[Likeness]:
    """`unlike` has the notes of the columns that are not meant to be like the original's."""
    both = list(zip(original, copy, strict=True))
    pairs = {a.name: (_classes(a), _classes(b)) for a, b in both if a.name not in unlike}
    strongest = dict.fromkeys(pairs, (WEAK, ""))
    for other, one in combinations(pairs, 2):
        strength = _cramers_v(pairs[one][0], pairs[other][0])
        strongest[one] = max(strongest[one], (strength, other))
        strongest[other] = max(strongest[other], (strength, one))
    found = []
    for a, b in both:
        strength, partner = strongest.get(a.name, (0, ""))
        copied = _cramers_v(pairs[a.name][1], pairs[partner][1]) if partner else 0
        kind = "label" if a.kind is Kind.TEXT and a.name in pairs else a.kind.value
        score = _overlap(a, b) if a.name in pairs else None
        empty = float(1 - a.present.mean()), float(1 - b.present.mean())
        note = unlike.get(a.name, "")
        found.append(Likeness(a.name, kind, score, note, empty, partner, (strength, copied)))
    return found


def _overlap(a: Observed, b: Observed) -> float:
    """1 less the total variation distance of labels, or the Kolmogorov distance of the others."""
    values, shares = np.union1d(a.tally[0], b.tally[0]), []
    for own, counts in (a.tally, b.tally):
        shares.append(np.bincount(np.searchsorted(values, own), counts / counts.sum(), len(values)))
    gap = shares[0] - shares[1]
    return float(1 - (abs(gap).sum() / 2 if a.kind is Kind.TEXT else abs(np.cumsum(gap)).max()))


def _classes(column: Observed) -> Array:
    """Labels, or bins of numbers, from 1 up. An empty cell is 0."""
    column = column.at(np.arange(0, len(column.values), len(column.values) // MOST_ROWS + 1))
    classes = np.zeros(len(column.values), np.intp)
    if column.kind is Kind.TEXT or column.variety <= 2 * BINS:
        classes[column.present] = 1 + np.searchsorted(column.tally[0], column.filled)
    else:
        classes[column.present] = 1 + binned(column.filled, BINS)
    return classes


def _cramers_v(a: Array, b: Array) -> float:
    """Over the rows that have both, less the chi-square that chance gives on average."""
    width = b.max() + 1
    counts = np.bincount(a * width + b, None, (a.max() + 1) * width).reshape(-1, width)[1:, 1:]
    rows, columns, n = counts.sum(axis=1), counts.sum(axis=0), counts.sum()
    r, c = np.count_nonzero(rows) - 1, np.count_nonzero(columns) - 1
    if min(r, c) < 1 or (most := n * min(r, c) - r * c) <= 0 or n < 20:
        return 0.0
    chi_square = n * ((counts**2 / np.outer(rows, columns).clip(1)).sum() - 1)
    return float(np.sqrt(max(chi_square - r * c, 0) / most))
