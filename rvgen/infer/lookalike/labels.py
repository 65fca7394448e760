"""Columns of few values, and empty cells: each by its shares, given the ones before it."""

from collections.abc import Container, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from rvgen.core import TIMES, Array, Kind
from rvgen.infer.draft import named
from rvgen.infer.lookalike import times
from rvgen.infer.lookalike.identifiers import KEY_NAMES
from rvgen.infer.lookalike.numbers import is_long_code, listed, written
from rvgen.infer.lookalike.observed import CROWD, Frame, Observed
from rvgen.infer.lookalike.text import MOST_LABELS, OTHER
from rvgen.infer.lookalike.trees import TreeFactor, grow
from rvgen.infer.names import ends_with
from rvgen.language import quoted

# Numbers with no more different values than this keep exactly those values.
FEW_NUMBERS = 20
MOST_LEAVES = 12


def with_few_values(columns: Frame, kept: Container[str]) -> list[Observed]:
    """Labels, and what acts as labels: a few numbers, codes, or values that go with another's."""
    listable = [each if each.name in kept else _common_values(each) for each in columns]
    factors = {each.name: (each, factor_of(each)) for each in listable if each}

    def has_few(column: Observed, factor: TreeFactor) -> bool:
        if column.name in kept or column.kind in (Kind.TEXT, Kind.BOOL):
            return True
        most = MOST_LABELS if ends_with(KEY_NAMES, column.name) else FEW_NUMBERS
        if column.kind.numeric and column.variety <= most:
            return True
        # Numbers that decide each other, or times that do, are left to be a formula or a gap.
        others = (f for each, f in factors.values() if each.kind.numeric != column.kind.numeric)
        texts = (f for each, f in factors.values() if each.kind is Kind.TEXT)
        dates = (f for each, f in factors.values() if each.kind in TIMES and column.kind.numeric)
        is_determined = any(determines(other, factor) for other in (*others, *texts))
        return is_determined or any(determines(factor, other) for other in dates)

    return [column for column, factor in factors.values() if has_few(column, factor)]


def _common_values(column: Observed) -> Observed | None:
    """The column with each rare value moved to the nearest common one, if that changes little."""
    if column.kind is Kind.TEXT:
        return column
    values, counts = column.tally
    # An expression would read floats past 2^53 as integers.
    huge = column.kind is Kind.FLOAT and abs(values).max() >= 2**53
    if len(values) > MOST_LABELS or huge or is_long_code(column):
        return None
    is_common = column.holders >= CROWD
    if column.kind is Kind.BOOL and not is_common.any():
        return column
    moved = counts[~is_common].sum()
    slight = moved < CROWD or (moved <= 0.05 * counts.sum() and is_common.mean() >= 0.5)
    if not (is_common.any() and (slight or column.kind is Kind.BOOL)):
        return None
    common = values[is_common]
    middles = common[:-1] / 2 + common[1:] / 2
    return replace(column, values=common[np.searchsorted(middles, column.values)])


def factor_of(column: Observed, names: Container[str] = ()) -> TreeFactor:
    """A column in `names` may be called true, and then TRUE stands for the value."""
    values, empty, timed = column.tally[0], [] if column.complete else [None], column.kind in TIMES
    codes = np.where(column.present, column.places + len(empty), 0)
    write = partial(times.literal, column) if timed else partial(_literal, names=names)
    levels = [*empty, *map(write, values.tolist())]
    ordered = column.kind.numeric or timed
    return TreeFactor(named(column.name), codes, levels, ordered, people=column.people)


def _literal(value: bytes | bool | float, names: Container[str] = ()) -> str:
    if isinstance(value, bytes):
        return quoted(value.decode(errors="replace"))
    text = str(value).lower()
    return text.upper() if text in names else text


def determines(source: TreeFactor, target: TreeFactor) -> bool:
    """Whether each level of `source` goes with one of `target`, in rows enough to rule out luck.

    The level that stands for all rare labels may go with any.
    """
    if not 1 < len(target.levels) <= len(source.levels) <= len(source.codes) / 2:
        return False
    rows = np.array([level != _literal(OTHER) for level in source.levels])[source.codes]
    return follows(source.codes[rows], target.codes[rows])


def follows(keys: Array, values: Array) -> bool:
    """Whether each key has one value, and not by luck. Both are codes from 0."""
    table = np.full(keys.max() + 1, -1)
    table[keys] = values
    if (table[keys] != values).any():
        return False
    repeats = np.bincount(values) - np.bincount(table[table >= 0])
    return bool(repeats.sum() - repeats.max() >= 3)


def looked_up(source: TreeFactor, target: TreeFactor) -> str:
    """The expression of a `target` that `source` determines."""
    key, codes = source.expression, range(len(source.levels))
    results = [_shares(target, target.codes[source.codes == code]) for code in codes]
    common = max(results, key=results.count)
    pairs = zip(source.levels, results, strict=True)
    cases = [f"{level}, {result}" for level, result in pairs if level and result != common]
    text = f"case({key}, {listed([*cases, common])})" if cases else common
    # Of an empty cell, case gives an empty cell.
    if source.levels[0] is None and not (cases and results[0].endswith(", 1)")):
        return f"where(is_missing({key}), {results[0]}, {text})"
    return text


def drawn(target: TreeFactor, earlier: Sequence[TreeFactor]) -> str:
    if len(target.levels) > MOST_LABELS + 2:
        return _shares(target, target.codes)
    size = max(100, 3 * len(target.levels))
    leaves = MOST_LEAVES if len(earlier) < 30 else MOST_LEAVES // 2
    tree = grow(target.codes[np.newaxis], earlier, leaves, size)
    return tree.text(lambda rows: _shares(target, target.codes[rows]))


def _shares(factor: TreeFactor, codes: Array) -> str:
    counts, empty = np.bincount(codes, None, len(factor.levels)), 0.0
    if factor.levels[0] is None:
        empty, counts[0] = counts[0] / len(codes), 0
    order = np.arange(len(counts)) if factor.ordered else np.argsort(-counts, kind="stable")
    order = order[counts[order] > 0]
    values = [str(factor.levels[code]) for code in order] or [str(factor.levels[1])]
    text = values[0]
    if len(values) > 1:
        text = f"categorical([{listed(values)}], weights=[{listed(map(str, counts[order]))}])"
    return f"missing({text}, {_share(empty)})" if empty else text


def _share(p: float) -> str:
    """Two digits of the share or of its complement, and at least three decimals."""
    return written(p, max(3, 1 - int(np.log10(min(p, 1 - p) or 1) // 1)))


def gaps_of(column: Observed) -> TreeFactor:
    codes = (~column.present).astype(np.intp)
    test = f"is_missing({named(column.name)})"
    return TreeFactor(test, codes, ["false", "true"], people=column.people)


def with_gaps(expression: str, gaps: TreeFactor, earlier: Sequence[TreeFactor]) -> str:
    """The expression, left empty as often as the column is among rows like this one."""
    tree = grow(gaps.codes[np.newaxis], earlier, MOST_LEAVES // 2, 60)
    chance = tree.text(lambda rows: _share(gaps.codes[rows].mean()))
    if chance == f"where({tree.condition}, 1, 0)":
        chance = tree.condition
    gap = "\n  " if "\n" in expression + chance else " "
    return f"missing({expression},{gap}{chance})"
