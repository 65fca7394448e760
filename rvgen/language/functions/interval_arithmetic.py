"""Interval arithmetic: bounds on a function from bounds on its arguments.

Sampling a formula can miss a narrow peak; its bounds cannot. They may be loose, and ignore
rounding. NaN means that nothing is known, because a step overflowed.
"""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from rvgen.core.numerics import special
from rvgen.language.functions import evaluation

Bounds = tuple[Any, Any]
UNBOUNDED = (-np.inf, np.inf)


def hull(*values: Any) -> Bounds:
    return reduce(np.minimum, values), reduce(np.maximum, values)


def _either(condition: Any, yes: Bounds, no: Bounds) -> Bounds:
    return np.where(condition, yes[0], no[0]), np.where(condition, yes[1], no[1])


def monotone(f: Callable[..., Any], domain: Bounds, a: Bounds, *fixed: Bounds) -> Bounds:
    ends = np.clip(np.broadcast_arrays(*a), *domain)
    return hull(*(f(end, *(x[0] for x in fixed)) for end in ends))


def rising_in_all(f: Callable[..., Any], *args: Bounds) -> Bounds:
    return f(*(x[0] for x in args)), f(*(x[1] for x in args))


def valley(f: Callable[..., Any], start: float, bottom: float, a: Bounds) -> Bounds:
    """For a function that falls from `start` to `bottom`, and rises after that."""
    return _either(a[0] >= start, hull(*(f(x) for x in (*a, np.clip(bottom, *a)))), UNBOUNDED)


def _absolute(a: Bounds) -> Bounds:
    return valley(np.abs, -np.inf, 0.0, a)


def difference(a: Bounds, b: Bounds | None = None) -> Bounds:
    return (-a[1], -a[0]) if b is None else (a[0] - b[1], a[1] - b[0])


def product(a: Bounds, b: Bounds) -> Bounds:
    return hull(*(np.where((x == 0) | (y == 0), 0.0, x * y) for x in a for y in b))


def quotient(a: Bounds, b: Bounds) -> Bounds:
    low, high = b
    inverse = np.where(high == 0, -np.inf, 1 / high), np.where(low == 0, np.inf, 1 / low)
    overflowed = np.isinf(low) & (np.isinf(a[0]) | np.isinf(a[1]))
    lost = (low == high) & (overflowed | (low == 0))
    known = product(a, _either((low < 0) & (high > 0), UNBOUNDED, inverse))
    return _either(lost, (np.nan, np.nan), known)


def floor_quotient(a: Bounds, b: Bounds) -> Bounds:
    return monotone(np.floor, UNBOUNDED, quotient(a, b))


def remainder(a: Bounds, b: Bounds) -> Bounds:
    turns = floor_quotient(a, b)
    return _either(turns[0] == turns[1], difference(a, product(turns, b)), hull(0.0, *b))


def power(a: Bounds, b: Bounds) -> Bounds:
    if np.ndim(b[0]) == 0 and b[0] == b[1] and float(b[0]).is_integer():
        base = _absolute(a) if b[0] % 2 == 0 else a
        raised = base[0] ** abs(b[0]), base[1] ** abs(b[0])
        return raised if b[0] >= 0 else quotient((1.0, 1.0), raised)
    corners = hull(*(np.abs(x) ** y for x in a for y in b), np.maximum(a[0], 0) ** b[0])
    corners = hull(*corners, np.maximum(a[0], 0) ** b[1])
    # A negative base has real powers only at whole exponents, of either sign.
    return np.where((a[0] < 0) & (b[0] < b[1]), -corners[1], corners[0]), corners[1]


def logarithm(*args: Bounds) -> Bounds:
    logs = [monotone(np.log, (0.0, np.inf), a) for a in args]
    return quotient(*logs) if logs[1:] else logs[0]


def sine(a: Bounds) -> Bounds:
    def passes(angle: float) -> Any:
        turns = (a[0] - angle) / (2 * np.pi), (a[1] - angle) / (2 * np.pi)
        return ~(np.ceil(turns[0]) > turns[1])

    low, high = hull(np.sin(a[0]), np.sin(a[1]))
    return np.where(passes(-np.pi / 2), -1.0, low), np.where(passes(np.pi / 2), 1.0, high)


def cosine(a: Bounds) -> Bounds:
    return sine((a[0] + np.pi / 2, a[1] + np.pi / 2))


def tangent(a: Bounds) -> Bounds:
    branch = np.floor(a[0] / np.pi + 0.5) == np.floor(a[1] / np.pi + 0.5)
    return _either(branch, (np.tan(a[0]), np.tan(a[1])), UNBOUNDED)


def hypot(a: Bounds, b: Bounds) -> Bounds:
    return rising_in_all(np.hypot, _absolute(a), _absolute(b))


def beta(a: Bounds, b: Bounds) -> Bounds:
    return _either((a[0] >= 0) & (b[0] >= 0), rising_in_all(special.beta, a, b)[::-1], UNBOUNDED)


def choose(n: Bounds, k: Bounds) -> Bounds:
    """It rises with n, and with k up to n/2."""
    peak = evaluation.choose(n[1], np.clip(n[1] / 2, *k))
    least = np.minimum(evaluation.choose(n[0], k[0]), evaluation.choose(n[0], k[1]))
    whole = (n[0] == n[1]) & (n[0] == np.floor(n[0]))
    return _either((n[0] >= 0) & (whole | (k[1] <= n[0])), (least, peak), UNBOUNDED)


def _truth(a: Bounds) -> Bounds:
    """Whether a value is surely not 0, and whether it may be."""
    return ((a[0] > 0) | (a[1] < 0)) * 1.0, ((a[0] != 0) | (a[1] != 0)) * 1.0


def comparison(f: Callable[..., Any], a: Bounds, b: Bounds) -> Bounds:
    a, b = (a, b) if f(0, 1) else (a[::-1], b[::-1])
    return f(a[1], b[0]) * 1.0, f(a[0], b[1]) * 1.0


def unequal(a: Bounds, b: Bounds) -> Bounds:
    return _truth(difference(a, b))


def equal(a: Bounds, b: Bounds) -> Bounds:
    return negation(difference(a, b))


def negation(a: Bounds) -> Bounds:
    return difference((1, 1), _truth(a))


def logic(f: Callable[..., Any], a: Bounds, b: Bounds) -> Bounds:
    return rising_in_all(f, _truth(a), _truth(b))


def where(condition: Bounds, yes: Bounds, no: Bounds) -> Bounds:
    surely, maybe = _truth(condition)
    both = np.fmin(yes[0], no[0]), np.fmax(yes[1], no[1])
    return _either(surely > 0, yes, _either(maybe > 0, both, no))
