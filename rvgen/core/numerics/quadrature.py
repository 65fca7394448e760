"""Integrals of a falling function known by its logarithm, for many starts at once."""

from collections.abc import Callable
from typing import Any

import numpy as np

# The logarithm of the function at some distance, or at a distance for each start.
LogFunction = Callable[[Any], Any]

# The double-exponential rule for (0, inf) of Takahasi and Mori (1974).
_STEP = 1 / 12
_LEVELS = np.arange(-44, 45) * _STEP
NODES = np.exp(np.pi / 2 * np.sinh(_LEVELS))
WEIGHTS = NODES * np.pi / 2 * np.cosh(_LEVELS) * _STEP
BATCH_POINTS = 1 << 13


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
