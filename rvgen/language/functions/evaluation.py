"""The functions of numbers that NumPy does not have in the form that expressions need."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from rvgen.core.numerics import special
from rvgen.language.functions.rounding import round_to


def scipy_special(name: str, *values: Any) -> Any:
    return getattr(special, name)(*values)


def log(x: Any, base: Any = None) -> Any:
    return np.log(x) if base is None else np.log(x) / np.log(base)


def rounded(x: Any, digits: Any = None) -> Any:
    if digits is None:
        return np.rint(x)
    return round_to(x, int(np.ravel(digits)[0])) if np.size(digits) else x


def minus(a: Any, b: Any = None) -> Any:
    return 0 - a if b is None else a - b


def plus(a: Any, b: Any = None) -> Any:
    return a if b is None else a + b


def fold(function: Callable[[Any, Any], Any], *values: Any) -> Any:
    return reduce(function, values)


def factorial(x: Any) -> Any:
    # Infinite at a negative whole k, so that 1/k! is 0 there.
    return np.where((x < 0) & (x == np.floor(x)), np.inf, special.gamma(x + 1))


def choose(n: Any, k: Any) -> Any:
    return np.where((k < 0) | ((k > n) & (n >= 0) & (n == np.floor(n))), 0, special.binom(n, k))
