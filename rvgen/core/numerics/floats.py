"""Small pieces of careful arithmetic that work on numbers and on arrays alike."""

from collections.abc import Callable
from typing import Any

import numpy as np

from rvgen.core.blocks import INT64_MAX, Array

LOG_ROOT_TWO_PI = 0.9189385332046728
LARGEST = float(np.finfo(np.float64).max)
LEAST = 5e-324
# A uniform typed as a step of the cdf, such as 0.8 for 0.7 + 0.1, belongs to the value below the
# step. So a step is given the benefit of the rounding in its own sum and in the uniform.
STEP_TOLERANCE = 2.0**-43


def pick(condition: Any, yes: Any, no: Any) -> Any:
    """`np.where`, except that a single condition leaves the chosen value's type as it is."""
    return np.where(condition, yes, no) if np.ndim(condition) else yes if condition else no


def patch(values: Any, where: Any, function: Callable[..., Any], *arguments: Any) -> Any:
    """`values`, but `function(*arguments)` where `where` holds; it is worked out only there."""
    if not np.any(where):
        return values
    values, where, *spread = np.broadcast_arrays(values, where, *arguments)
    values = values.copy()
    values[where] = function(*(argument[where] for argument in spread))
    return values[()]


def rows_of(value: Any, rows: Any) -> Any:
    """Some rows of a value that may be one number for all rows."""
    return value[rows] if np.ndim(value) else value


def both_sides(p: Any, upper: bool) -> tuple[Any, Any]:
    """The probabilities below and above a point that has p below it, or above it if `upper`."""
    return (1 - p, p) if upper else (p, 1 - p)


def times_log(factor: Any, x: Any) -> Any:
    """factor * log(x), and 0 where the factor is 0."""
    return np.where(factor == 0, 0.0, factor * np.log(x))


def logit(u: Any) -> Any:
    return np.log(u / (1 - u))


def expit(y: Any) -> Any:
    """1 / (1 + exp(-y)), down to the least float."""
    small = np.exp(-np.abs(y))
    return np.where(y > 0, 1 - small / (1 + small), small / (1 + small))


def to_int64(x: Any) -> Array:
    """Whole numbers as int64. Those that it cannot hold stop at its ends, and NaN at the top."""
    x = np.asarray(x)
    if x.dtype.kind == "i":
        return np.asarray(x, dtype=np.int64)
    inside = np.abs(x) < 2.0**63
    if inside.all():
        return np.asarray(x.astype(np.int64))
    whole = np.where(inside, x, 0).astype(np.int64)
    return np.where(inside, whole, np.where(x < 0, -INT64_MAX - 1, INT64_MAX))


def floor_int64(x: Any) -> Array:
    x = np.asarray(x)
    return to_int64(x if x.dtype.kind == "i" else np.floor(x))


def add_counts(a: Any, b: Any) -> Any:
    """a + b for counts >= 0, stopping at the top of int64."""
    return np.minimum(a, INT64_MAX - b) + b


def expm1_over(rate: Any, x: Any) -> Any:
    """(exp(rate * x) - 1) / rate, which is x at rate 0."""
    level = np.abs(rate) < 1e-200
    ratio = np.expm1(rate * x) / rate
    return np.where(level, x, ratio) if np.any(level) else ratio


def log1p_over(rate: Any, x: Any) -> Any:
    """The inverse of `expm1_over`."""
    product = np.maximum(rate * x, -1)
    logarithm = np.where(product < np.inf, np.log1p(product), np.log(abs(rate)) + np.log(abs(x)))
    return np.where(np.abs(rate) < 1e-200, x, logarithm / rate)


def highest_uniform(cdf: Any, sf: Any) -> Any:
    """The greatest u that inversion sends to x or below, given both tails at x."""
    rest = sf * (1 - STEP_TOLERANCE) - np.minimum(2.0**-53, sf * 2.0**-20)
    upper = 1 - rest
    upper = upper - (1 - upper < rest) * 2.0**-53
    return np.where(cdf < 0.5, cdf * (1 + STEP_TOLERANCE), upper)


def chebyshev_matrix(angles: Array) -> Array:
    """The matrix that turns values at the Chebyshev points cos(angles) into their series."""
    matrix: Array = np.cos(np.outer(np.arange(len(angles)), angles)) * 2 / len(angles)
    matrix[0] /= 2
    return matrix
