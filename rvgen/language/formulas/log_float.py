"""Numbers that carry their logarithm, so that `200^k / factorial(k)` survives its overflows.

Bounds made of them still work where a step overflows, as in exp(x) / (1 + exp(x)).
"""

from functools import reduce
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from rvgen.core.numerics import special
from rvgen.language.functions.interval_arithmetic import Bounds
from rvgen.language.registry import FUNCTIONS

SMALLEST_NORMAL = float(np.finfo(np.float64).tiny)


class LogFloat(NamedTuple):
    """`log` is log |value|, and stays right when `value` has become a signed 0 or inf."""

    value: Any
    log: Any

    @classmethod
    def of(cls, value: Any) -> "LogFloat":
        return cls(value, np.log(np.abs(value)))

    @property
    def sign(self) -> Any:
        return np.copysign(1.0, self.value)


def _out_of_range(value: Any) -> Any:
    return ~((np.abs(value) >= SMALLEST_NORMAL) & (np.abs(value) < np.inf))


def _by_logs(name: str, args: list[LogFloat]) -> tuple[Any, Any] | None:
    """The sign and the logarithm of a result, from those of the arguments."""
    a, b = args[0], args[-1]
    match name:
        case "+" | "-" | "abs" if len(args) == 1:
            return {"+": a.sign, "-": -a.sign, "abs": 1.0}[name], a.log
        case "+" | "-":
            sign = b.sign if name == "+" else -b.sign
            top = np.maximum(a.log, b.log)
            top = np.where(np.isinf(top), 0, top)
            total = a.sign * np.exp(a.log - top) + sign * np.exp(b.log - top)
            return np.copysign(1.0, total), top + np.log(np.abs(total))
        case "*":
            # A factor that is exactly 0, such as (x > 0), switches off whatever it multiplies.
            off = (a.log == -np.inf) | (b.log == -np.inf)
            return a.sign * b.sign, np.where(off, -np.inf, a.log + b.log)
        case "/":
            return a.sign * b.sign, a.log - b.log
        case "^":
            return a.sign**b.value, np.where(b.value == 0, 0, a.log * b.value)
        case "sqrt":
            return np.where(a.log > -np.inf, np.sqrt(a.sign), 1.0), a.log / 2
        case "exp":
            return 1.0, a.value
        case "expm1":
            large = a.value + np.log1p(-np.exp(-a.value))
            return a.sign, np.where(a.value > 1, large, _tiny(name, a))
        case "log1p":
            return a.sign, np.where(a.value == np.inf, np.log(a.log), _tiny(name, a))
        case "sin":
            return np.copysign(1.0, np.sin(a.value)), _tiny(name, a)
        case "log" if len(args) == 1:
            log = np.where((a.sign > 0) | (a.log == -np.inf), a.log, np.nan)
            return np.sign(log), np.log(np.abs(log))
        case "cosh" | "sinh":
            sign, near_zero = (a.sign, a.log) if name == "sinh" else (1.0, a.log * 0)
            return sign, np.where(a.log > 0, np.abs(a.value) - np.log(2), near_zero)
        case "where":
            return np.where(a.value, args[1].sign, b.sign), np.where(a.value, args[1].log, b.log)
        case "gamma" | "factorial" | "choose" | "beta":
            return _gamma_like(name, a.value, b.value)
    return None


def _tiny(name: str, a: LogFloat) -> Any:
    """The log of a function that equals its argument near 0, even if that has underflowed."""
    return np.where(a.log < -100, a.log, np.log(np.abs(FUNCTIONS[name].apply(a.value))))


def _gamma_like(name: str, a: Any, b: Any) -> tuple[Any, Any]:
    value = FUNCTIONS[name].apply(*(a, b)[: FUNCTIONS[name].least])
    if name == "choose":
        log = np.where(value == 0, -np.inf, -np.log1p(a) - special.betaln(a - b + 1, b + 1))
    elif name == "beta":
        log = special.betaln(a, b)
    else:
        log = special.gammaln(a + 1 if name == "factorial" else a)
    return np.where(value < 0, -1.0, 1.0), log


def apply_wide(name: str, args: list[LogFloat]) -> LogFloat:
    """The function in float64, redone by logarithms where a value overflows or underflows."""
    plain = LogFloat.of(np.asarray(FUNCTIONS[name].apply(*(arg.value for arg in args)), float))
    doubtful = _out_of_range(plain.value)
    for arg in args:
        doubtful = doubtful | _out_of_range(arg.value) & np.isfinite(arg.log)
    if not np.any(doubtful) or (found := _by_logs(name, args)) is None:
        return plain
    sign, log = found
    value = np.where(log == -np.inf, 0.0, sign * np.exp(log))
    log = np.where(np.isnan(value), np.nan, log)
    return _either(doubtful, LogFloat(value, log), plain)


Ends = tuple[LogFloat, LogFloat]


def watched_bounds(name: str, args: list[tuple[Bounds, Any]]) -> tuple[Bounds, Any]:
    """A function's bounds, with a mask of where some term may have left float64's range."""
    bounds, spoilt = zip(*args, strict=True)
    low, high = FUNCTIONS[name].bounds(bounds)
    tiny = (np.abs(high) < SMALLEST_NORMAL) & (name in ("exp", "^", "*", "/"))
    here = ~np.isfinite(high - low) | tiny
    return (low, high), reduce(np.logical_or, spoilt, here)


def wide_bounds(name: str, args: list[Ends]) -> Ends:
    """A function's bounds, for numbers that carry their logarithms."""
    plain = FUNCTIONS[name].bounds([(low.value, high.value) for low, high in args])
    low, high = (LogFloat.of(np.asarray(end, float)) for end in plain)
    usable = _peaks_at_corners(name, args)
    if not np.any(usable):
        return low, high
    corners = [apply_wide(name, list(corner)) for corner in product(*args)]
    for corner in corners:
        usable = usable & ~np.isnan(corner.value)
    least = reduce(lambda a, b: _either(_below(a, b), a, b), corners)
    greatest = reduce(lambda a, b: _either(_below(a, b), b, a), corners)
    return _either(usable, least, low), _either(usable, greatest, high)


def _peaks_at_corners(name: str, args: list[Ends]) -> Any:
    """Where a function only rises or falls with each argument, for those that logarithms help."""
    match name:
        case "+" | "-" | "*" | "exp" | "expm1" | "sinh":
            return True
        case "log1p":
            return args[0][0].value > -1
        case "/":
            return _positive(args[1][0])
        case "^":
            return _positive(args[0][0])
        case "log" | "sqrt" | "cosh" if len(args) == 1:
            return _positive(args[0][0])
        case "gamma" | "factorial":
            return args[0][0].value >= 2
    return False


def _positive(number: LogFloat) -> Any:
    return (number.sign > 0) & (number.log > -np.inf)


def _below(a: LogFloat, b: LogFloat) -> Any:
    """Values that have both become inf or 0 are told apart by their signs and logarithms."""
    tied = np.where(a.sign == b.sign, a.sign * a.log < b.sign * b.log, a.sign < b.sign)
    return np.where(a.value == b.value, tied, a.value < b.value)


def _either(condition: Any, yes: LogFloat, no: LogFloat) -> LogFloat:
    return LogFloat(np.where(condition, yes.value, no.value), np.where(condition, yes.log, no.log))
