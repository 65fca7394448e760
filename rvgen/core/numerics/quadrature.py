"""Integrals and long sums of a function that is known by its logarithm, for many rows at once.

A run of terms from a smooth formula is summed by a three-point Gauss rule. Runs are short near the
ends and the centre, where the formula can turn quickly, and grow with the distance from them.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from rvgen.core import Array, Floats, to_int64

# The logarithm of the function at some distance, or at a distance for each start.
LogFunction = Callable[[Any], Any]

# The double-exponential rule for (0, inf) of Takahasi and Mori (1974).
_STEP = 1 / 12
_LEVELS = np.arange(-44, 45) * _STEP
NODES = np.exp(np.pi / 2 * np.sinh(_LEVELS))
WEIGHTS = NODES * np.pi / 2 * np.cosh(_LEVELS) * _STEP
BATCH_POINTS = 1 << 13
# (k, offset) -> the log of the term at k + offset, for integers k and real offsets.
LogMass = Callable[[Any, Any], Any]
ROW_GROWTH = 0.07
TABLE_GROWTH = 0.002
BATCH_RUNS = 1 << 13


def decay_length(log_f: LogFunction, top: Any, length: Any) -> Any:
    """Within a factor of 2, the distance over which log_f falls by 1 from `top`."""
    exponent = np.full(np.shape(top), -1074)
    for bit in range(11, -1, -1):
        distance = np.ldexp(1.0, exponent + (1 << bit))
        level = (distance < length / 2) & (log_f(np.minimum(distance, length / 2)) > top - 1)
        exponent = exponent + (level << bit)
    return np.ldexp(2.0, np.minimum(exponent, 1020))


def log_integral(log_f: LogFunction, length: Any, scale: Any = None, batch: bool = True) -> Any:
    """The log of the integral of f from 0 to `length`, where f falls or is nearly level.

    With `batch`, log_f is given several rows of distances at once.
    """
    top = log_f(np.zeros(np.shape(length)))
    if scale is None:
        scale = decay_length(log_f, top, length)
    total = np.zeros(np.size(top))
    step = max(1, BATCH_POINTS // max(total.size, 1)) if batch else 1
    for first in range(0, len(NODES), step):
        node, weight = (v[first : first + step, np.newaxis] for v in (NODES, WEIGHTS))
        # t / (1 + t / length) folds (0, inf) into the interval.
        fold = 1 / (1 + node * (scale / length))
        distance = node * fold * scale
        height = np.exp(np.minimum(log_f(distance if batch else distance[0]) - top, 300))
        # Adding row by row keeps the rounding the same for any batch.
        for part in np.where(height > 0, height * (weight * fold * fold), 0):
            total += part
    log_total = np.log(total).reshape(np.shape(top))
    return np.where((length > 0) & (top > -np.inf), top + log_total + np.log(scale), -np.inf)


def run_rule(count: Any, start: Any = 0) -> tuple[tuple[Any, ...], tuple[Any, ...]]:
    """Three points and their weights, which stand for `count` integers from `start` on."""
    half = np.maximum(count - 1.0, 0) / 2
    centre = start + half
    square = np.maximum(3.0 * count * count - 7, 5) / 20
    weight = count * (count * 1.0 * count - 1) / (24 * square)
    reach = np.minimum(np.sqrt(square), half)
    return (centre - reach, centre, centre + reach), (weight, count - 2 * weight, weight)


def run_sum(term: Callable[[Any], Any], start: Any, count: Any) -> Any:
    """The sum of `count` terms from `start` on: exact up to three terms, and for quintics."""
    (left, centre, right), (side, middle, _) = run_rule(count, start)
    return np.where(count > 0, side * (term(left) + term(right)) + middle * term(centre), 0.0)


def log_sum(log_mass: LogMass, first: Array, last: Array, endless: Any) -> Any:
    """The log of each row's sum from `first` to `last`. Any peak must be near an end."""
    count = np.where(endless, np.inf, last - first + 1.0)
    top = np.fmax(log_mass(first, 0), log_mass(last, 0))
    near = _inwards(lambda j: np.exp(log_mass(first, j) - top), np.ceil(count / 2))
    rest = np.where(endless, 0, np.floor(count / 2))
    return top + np.log(near + _inwards(lambda j: np.exp(log_mass(last, -j) - top), rest))


def _inwards(term: Callable[[Any], Any], count: Floats) -> Any:
    """term(0) + ... + term(count - 1), stopping where the terms no longer matter."""
    starts, widths = _runs()
    total, first, batch = np.zeros(count.shape), 0, 1
    while first < len(starts) and starts[first] < count.max(initial=0):
        start, width = (v[first : first + batch, np.newaxis] for v in (starts, widths))
        for part in run_sum(term, np.minimum(start, count), np.clip(count - start, 0, width)):
            total += part
        if not np.any(part > 1e-19 * total):
            break
        first, batch = first + batch, min(4 * batch, max(1, BATCH_RUNS // count.size))
    return total


@cache
def _runs() -> tuple[Floats, Floats]:
    """The starts and lengths of runs that reach well past int64."""
    edges = [0.0]
    while edges[-1] < 1e30:
        edges.append(edges[-1] + max(3, int(edges[-1] * ROW_GROWTH)))
    return np.array(edges[:-1]), np.diff(edges)


class LongTable:
    """Both tails of one law on a long range of integers, from sums over runs."""

    def __init__(self, log_mass: LogMass, low: int, centre: int, high: int) -> None:
        self.log_mass = log_mass
        growths = np.arange(int(np.log(high - low + 1.0) / TABLE_GROWTH) + 2)
        distances = np.unique(np.append(0, to_int64(np.exp(TABLE_GROWTH * growths))))
        pairs = ((low, high), (centre, low), (centre, high), (high, low))
        walks = [a + (1 if b > a else -1) * distances[distances <= abs(b - a)] for a, b in pairs]
        self.starts = np.unique(np.concatenate(walks))
        self.lasts = np.append(self.starts[1:] - 1, high)
        self.top = np.nanmax(log_mass(self.starts, 0))
        masses = self._sum(self.starts, self.lasts - self.starts + 1)
        self.before = np.append(0.0, np.cumsum(masses))
        self.after = np.append(np.cumsum(masses[:0:-1])[::-1], 0.0)
        self.total = self.before[-1]

    def _sum(self, first: Array, count: Array) -> Any:
        return run_sum(lambda j: np.exp(self.log_mass(first, j) - self.top), 0, count + 0.0)

    def tails(self, k: Array) -> tuple[Floats, Floats]:
        """P(X <= k) and P(X > k), for k from low to high - 1."""
        run = np.searchsorted(self.starts, k, side="right") - 1
        lower = self.before[run] < self.after[run]
        first = np.where(lower, self.starts[run], k + 1)
        part = self._sum(first, np.where(lower, k, self.lasts[run]) - first + 1)
        tail = (np.where(lower, self.before[run], self.after[run]) + part) / self.total
        return np.where(lower, tail, 1 - tail), np.where(lower, 1 - tail, tail)

    def guess(self, u: Floats, q: Floats) -> Array:
        """Nearly the quantile with u below it and q above: Newton's method within its run."""
        from_below = np.searchsorted(self.before[1:], u * self.total)
        from_above = np.searchsorted(-self.after, -q * self.total)
        run = np.where(u < q, from_below, from_above).clip(0, len(self.starts) - 1)
        first, span = self.starts[run], self.lasts[run] - self.starts[run]
        step = span // 2
        longest = span.max(initial=0)
        rounds = 0 if longest < 4 else 2 if longest < 1e8 else 4
        for _ in range(rounds):
            k = np.minimum(first + step, self.lasts[-1] - 1)
            cdf, sf = self.tails(k)
            mass = np.exp(self.log_mass(k, 0) - self.top) / self.total
            move = np.nan_to_num(np.where(u < q, u - cdf, sf - q) / mass)
            step = np.clip(step + to_int64(np.ceil(np.clip(move, -span, span))), 0, span)
        return np.asarray(first + step)
