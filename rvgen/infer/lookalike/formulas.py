"""Rules among numbers: sums, products, tight relations, and one being at most another."""

from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from rvgen.core import Array, Kind
from rvgen.infer.draft import named
from rvgen.infer.lookalike.numbers import grid_of, written
from rvgen.infer.lookalike.observed import Frame, Observed

# The search grows as the fourth power of the columns, and a few rows prove nothing.
MOST_COLUMNS, LEAST_VALUES, TRIAL_ROWS = 24, 10, 64
# A relation is tight if what it leaves unexplained is under this share of a column's spread.
TIGHT = 0.15


def formulas(targets: Frame, others: Frame) -> dict[str, str]:
    """The expressions of those `targets` that are a sum or a product of other columns."""
    pool = [c for c in (*others, *targets) if c.kind.numeric and c.complete and c.variety > 1]
    found: dict[str, str] = {}
    uses: dict[str, set[str]] = {}
    for target in targets[::-1] if len(pool) <= MOST_COLUMNS else ():
        if not (target.kind.numeric and target.complete and target.variety >= LEAST_VALUES):
            continue
        users = {name for name, used in uses.items() if target.name in used} | {target.name}
        if formula := _formula(target, [column for column in pool if column.name not in users]):
            names = [named(column.name) for column in formula[1]]
            text, grid = f" {formula[0]} ".join(names), grid_of(target.values)
            exact = all(column.kind is Kind.INT for column in (target, *formula[1]))
            found[target.name] = text if exact else grid.finest.rounding(text)
            used = {name for part in formula[1] for name in (part.name, *uses.get(part.name, ()))}
            uses |= {name: uses.get(name, set()) | used for name in users}
    return found


def _formula(target: Observed, pool: list[Observed]) -> tuple[str, Frame] | None:
    slack = 0.501 * grid_of(target.values).finest.step + 1e-12 * abs(target.values)
    trial = slice(None, None, max(len(slack) // TRIAL_ROWS, 1))

    def holds(sign: str, parts: Frame, rows: slice) -> bool:
        values = np.array([column.values[rows] for column in parts], float)
        with np.errstate(all="ignore"):
            result = values.sum(axis=0) if sign == "+" else values.prod(axis=0)
            return bool((abs(result - target.values[rows]) <= slack[rows]).all())

    for sign, count in (("+", 1), ("+", 2), ("*", 2), ("+", 3)):
        for parts in combinations(pool, count):
            if holds(sign, parts, trial) and holds(sign, parts, slice(None)):
                return sign, parts
    parts = _summands(target, pool)
    return ("+", parts) if parts and holds("+", parts, slice(None)) else None


def _summands(target: Observed, pool: list[Observed]) -> tuple[Observed, ...]:
    """The columns that least squares weighs by 1. Any that earlier ones make is left out."""
    if not 0 < len(pool) < len(target.values) - LEAST_VALUES // 2:
        return ()
    values = np.array([column.values for column in pool], float).T
    if not np.isfinite(sizes := np.linalg.norm(values, axis=0)).all():
        return ()
    own = np.flatnonzero(abs(np.linalg.qr(values).R.diagonal()) > 1e-9 * sizes)
    weights = np.linalg.lstsq(values[:, own], target.values)[0]
    return tuple(pool[place] for place in own[abs(weights - 1) < 0.1])


class Tied(NamedTuple):
    """The column is `before`, then a draw of the numbers in `rest`."""

    rest: Observed
    before: str


def tied(column: Observed, earlier: Frame) -> Tied | None:
    """A line or a power of an earlier column that leaves little of this one unexplained."""
    y, counts = column.filled.astype(float), column.tally[1]
    if len(counts) < 2 * LEAST_VALUES or 4 * counts.max() > len(y) or len(earlier) > MOST_COLUMNS:
        return None
    best, least = None, TIGHT * np.median(abs(y - np.median(y)))
    for other in (other for other in earlier if other.complete):
        name, x = named(other.name), other.values[column.present].astype(float)
        positive = (x > 0) & (y > 0)
        slope = _slope(x, y)
        tries: list[tuple[Array, Any, str]] = [(y - slope * x, 1, f"{written(slope)} * {name} + ")]
        has_logs = positive.mean() > 0.99 and x.min() >= 0
        if has_logs and (power := _slope(np.log(x[positive]), np.log(y[positive]))) > 0:
            ratios = np.where(positive, y / x**power, np.median(y[positive] / x[positive] ** power))
            before = f"{name} * " if power == 1 else f"{name} ^ {written(power)} * "
            tries.append((ratios, 0.9 * x**power, before))  # a ratio wins a near tie
        for rest, size, before in tries:
            misses = abs(rest - np.median(rest)) * size
            if np.isfinite(misses).all() and (miss := np.quantile(misses, 0.8) / 2) < least:
                values = np.zeros(len(column.values))
                values[column.present] = rest
                best, least = Tied(column.with_numbers(values), before), miss
    return best


def _slope(x: Array, y: Array) -> float:
    """Of the line through the outer thirds' medians, which strays do not bend. Near 1, it is 1."""
    low, _, high = np.array_split(np.argsort(x, kind="stable"), 3)
    slope = (np.median(y[high]) - np.median(y[low])) / (np.median(x[high]) - np.median(x[low]))
    return 1.0 if abs(slope - 1) < 0.01 else float(f"{slope:.4g}")


def bounded(expression: str, column: Observed, earlier: Frame) -> str:
    """Keep the column above or below the earlier ones that it follows closely and never crosses."""
    values, step = column.filled.astype(float), grid_of(column.filled).step
    if column.variety < LEAST_VALUES or len(earlier) > MOST_COLUMNS:
        return expression
    for function, sign in (("max", 1), ("min", -1)):
        limits = [
            named(other.name)
            for other in earlier
            if other.kind is column.kind and other.complete
            if _follows(sign * values, sign * other.values[column.present].astype(float))
            if grid_of(other.values).step >= step
            # The bound must not push a value out of the column's range.
            if (sign * other.values).max() <= (sign * values).max()
        ]
        if limits:
            expression = f"{function}({expression}, {', '.join(limits)})"
    return expression


def _follows(high: Array, low: Array) -> bool:
    """Whether `high` is never below `low`, though rows paired at random often would be."""
    crossings = (len(low) - np.searchsorted(np.sort(low), high, "right")).sum() / len(low)
    return bool((high >= low).all() and crossings > max(5, len(low) / 50))
