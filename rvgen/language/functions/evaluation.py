"""The functions of numbers that NumPy does not have in the form that expressions need."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from rvgen.core import INT64_MAX, Array, Floats, UsageError
from rvgen.core.numerics import special

# Powers of 10 up to this one are exact in float64.
EXACT_POWER = 22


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


def round_to(x: Any, digits: int) -> Array:
    """Rounding as on paper: of the number as it is printed, with halves going to even."""
    values = np.asarray(x)
    if values.dtype.kind != "f":
        return values if digits >= 0 else _round_whole(values, 10**-digits)
    with np.errstate(all="ignore"):
        return _round_floats(values.reshape(-1), digits).reshape(values.shape)


def _round_whole(x: Array, unit: int) -> Array:
    if x.size and abs(round(max(int(x.max()), -int(x.min())), 1 - len(str(unit)))) > INT64_MAX:
        raise UsageError(f"rounding to a multiple of {unit:.0e} goes past what int64 holds")
    if unit > INT64_MAX:
        return np.zeros_like(x)
    count, rest = np.divmod(x, unit)
    return np.asarray((count + (rest + count % 2 > unit // 2)) * unit)


def _round_floats(x: Floats, digits: int) -> Floats:
    """Scaling and rounding is right except near a half, so only those values are looked at."""
    power = 10.0 ** abs(digits)
    scale, unscale = (np.multiply, np.divide) if digits >= 0 else (np.divide, np.multiply)
    scaled = scale(x, power)
    result: Floats = np.rint(scaled)
    error = max(scaled.max(initial=0), -scaled.min(initial=0)) * 2.0**-50
    gap = np.abs(np.subtract(scaled, result, out=scaled), out=scaled)
    exact = abs(digits) <= EXACT_POWER
    near = np.flatnonzero(~(gap < 0.5 - error)) if exact else np.arange(len(x))
    unscale(result, power, out=result)
    if len(near):
        close = x[near]
        below = np.floor(scale(close, power))
        # The float that the half is read as. Only a value that equals it is printed as the half.
        half = unscale(below + 0.5, power)
        tied, size = close == half, np.abs(below)
        odd = np.floor(below / 2) * 2 != below
        rounded = unscale(below + ((close > half) | (tied & odd)), power)
        has_digits = size < 2.0**55
        result[near] = np.where(has_digits, rounded, close)
        doubtful = has_digits & ((not exact) | (size >= 2.0**51) | (tied & (size >= 1e14)))
        result[near[doubtful]] = _round_by_text(close[doubtful], digits)
    result += 0  # clears a -0
    return result


def _round_by_text(x: Floats, digits: int) -> list[float]:
    """The slow way, for the few values whose half has more digits than float64."""
    if not len(x):
        return []
    from decimal import ROUND_HALF_EVEN, Context, Decimal

    context = Context(prec=40, rounding=ROUND_HALF_EVEN)
    unit = Decimal(f"1e{-digits}")
    return [float(context.quantize(Decimal(repr(value)), unit)) for value in x.tolist()]
