"""A rate as a formula in t, with a bound that outlasts the overflow of its terms."""

from functools import reduce
from itertools import product
from typing import Any

import numpy as np

from rvgen.core.blocks import Floats
from rvgen.language.formula import Formula, Step
from rvgen.language.intervals import Bounds, bounds_of
from rvgen.language.syntax import parse
from rvgen.language.wide import Wide, apply_wide

Ends = tuple[Wide, Wide]


class RateFormula(Formula):
    def __init__(self, text: str) -> None:
        super().__init__(parse(text), "t")

    def most(self, low: Floats, high: Floats) -> Floats:
        """A bound above the rate on each interval; inf where none is known.

        A term that overflows or underflows spoils plain bounds, as in exp(t) / (1 + exp(t)).
        Those are worked out again in logarithms.
        """
        with np.errstate(all="ignore"):
            (_, greatest), spoilt = _plain_ends(self._root, (low, high))
            most, lost = np.full(low.shape, greatest, float), np.broadcast_to(spoilt, low.shape)
            if lost.any():
                again = _ends(self._root, (Wide.of(low[lost]), Wide.of(high[lost])))[1].value
                most[lost] = np.where(np.isnan(again), most[lost], again)
        return np.where(np.isnan(most), np.inf, most)


def _plain_ends(step: Any, variable: Bounds) -> tuple[Bounds, Any]:
    """Bounds on a step of a formula, and where a term of it may have left float64's range."""
    if not isinstance(step, Step):
        return variable if step is None else (np.float64(step),) * 2, False
    args, spoilt = zip(*(_plain_ends(arg, variable) for arg in step.args), strict=True)
    low, high = bounds_of(step.name, list(args))
    here = ~np.isfinite(high - low) | ((high == 0) & (step.name in ("exp", "^")))
    return (low, high), reduce(np.logical_or, spoilt, here)


def _ends(step: Any, variable: Ends) -> Ends:
    """The same bounds, as numbers that carry their logarithms."""
    if not isinstance(step, Step):
        return variable if step is None else (Wide.of(np.float64(step)),) * 2
    args = [_ends(arg, variable) for arg in step.args]
    plain = bounds_of(step.name, [(low.value, high.value) for low, high in args])
    low, high = (Wide.of(np.asarray(end, float)) for end in plain)
    usable = _peaks_at_corners(step.name, args)
    if not np.any(usable):
        return low, high
    corners = [apply_wide(step.name, list(corner)) for corner in product(*args)]
    for corner in corners:
        usable = usable & ~np.isnan(corner.value)
    least = reduce(lambda a, b: _either(_below(a, b), a, b), corners)
    greatest = reduce(lambda a, b: _either(_below(a, b), b, a), corners)
    return _either(usable, least, low), _either(usable, greatest, high)


def _peaks_at_corners(name: str, args: list[Ends]) -> Any:
    """Where a function only rises or falls with each argument, for those that logarithms help."""
    match name:
        case "+" | "-" | "*" | "exp" | "sinh":
            return True
        case "/":
            return _positive(args[1][0])
        case "^":
            return _positive(args[0][0])
        case "log" | "sqrt" | "cosh" if len(args) == 1:
            return _positive(args[0][0])
        case "gamma" | "factorial":
            return args[0][0].value >= 2
    return False


def _positive(number: Wide) -> Any:
    return (number.sign > 0) & (number.log > -np.inf)


def _below(a: Wide, b: Wide) -> Any:
    """Values that have both become inf or 0 are told apart by their signs and logarithms."""
    tied = np.where(a.sign == b.sign, a.sign * a.log < b.sign * b.log, a.sign < b.sign)
    return np.where(a.value == b.value, tied, a.value < b.value)


def _either(condition: Any, yes: Wide, no: Wide) -> Wide:
    return Wide(np.where(condition, yes.value, no.value), np.where(condition, yes.log, no.log))
