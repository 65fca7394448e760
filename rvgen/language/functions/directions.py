"""Whether a function rises (1), falls (-1) or may do either (0), where its other argument decides.

The argument at `position` runs from `low` to `high`. `other` is the fixed one, or None.
"""

from typing import Any, NamedTuple

import numpy as np


class Varying(NamedTuple):
    position: int
    other: Any
    low: float
    high: float


def difference(x: Varying) -> Any:
    return -1 if x.other is None or x.position else 1


def product(x: Varying) -> Any:
    return np.sign(x.other)


def quotient(x: Varying) -> Any:
    if not x.position:
        return np.sign(x.other)
    return -np.sign(x.other) if x.low >= 0 or x.high < 0 else 0


def power(x: Varying) -> Any:
    if x.position:
        return np.sign(x.other - 1) if x.other > 0 else 0
    odd = x.other > 0 and x.other % 2 == 1
    return np.sign(x.other) if x.low >= 0 or odd else 0


def absolute(x: Varying) -> Any:
    if x.low >= 0 and x.high > 0:
        return 1
    return -1 if x.low < 0 and x.high <= 0 else 0


def logarithm(x: Varying) -> Any:
    if x.other is None:
        return 1
    return 0 if x.position else np.sign(x.other - 1)
