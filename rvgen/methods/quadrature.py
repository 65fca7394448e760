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


def decay_length(log_f: LogFunction, top: Any, length: Any) -> Any:
    """Within a factor of 2, the distance over which log_f falls by 1 from `top`."""
    exponent = np.full(np.shape(top), -1074)
    for bit in range(11, -1, -1):
        distance = np.ldexp(1.0, exponent + (1 << bit))
        level = (distance < length / 2) & (log_f(np.minimum(distance, length / 2)) > top - 1)
        exponent = exponent + (level << bit)
    return np.ldexp(2.0, np.minimum(exponent, 1020))


def log_integral(log_f: LogFunction, length: Any, scale: Any = None) -> Any:
    """The log of the integral of f from 0 to `length`, where f falls or is nearly level."""
    top = log_f(np.zeros(np.shape(length)))
    if scale is None:
        scale = decay_length(log_f, top, length)
    total = np.zeros(np.shape(top))
    for node, weight in zip(NODES, WEIGHTS, strict=True):
        # t / (1 + t / length) folds (0, inf) into the interval.
        fold = 1 / (1 + node * (scale / length))
        height = np.exp(np.minimum(log_f(node * fold * scale) - top, 300))
        total += np.where(height > 0, height * (weight * fold * fold), 0)
    return np.where((length > 0) & (top > -np.inf), top + np.log(total) + np.log(scale), -np.inf)
