"""Arithmetic on constants, in Python's exact integers where it can be."""

import math
from collections.abc import Callable
from operator import add, floordiv, mod, mul, sub, truediv
from typing import Any

from rvgen.language import SourceSpan

CONSTANTS = {"pi": math.pi, "e": math.e, "inf": math.inf, "infinity": math.inf}
MAX_BITS = 1024


def _power(base: Any, exponent: Any) -> Any:
    # Checked first, so that 9^9^9 is refused and not computed.
    if 1 < abs(base) < math.inf and MAX_BITS < exponent * math.log2(abs(base)) < math.inf:
        raise OverflowError
    exact = isinstance(base, int) and isinstance(exponent, int) and exponent >= 0
    return base**exponent if exact else math.pow(base, exponent)


OPERATORS: dict[str, Callable[[Any, Any], Any]]
OPERATORS = {"+": add, "-": sub, "*": mul, "/": truediv, "//": floordiv, "%": mod, "^": _power}


def compute(function: Callable[..., Any], values: list[Any], place: SourceSpan) -> int | float:
    """`function(*values)`, or an error at `place` where that is no number or too large."""
    try:
        result: int | float = function(*values)
        if math.isinf(result) and all(map(math.isfinite, values)):
            raise OverflowError
    except OverflowError:
        raise place.error("the result is too large for float64") from None
    except ZeroDivisionError:
        raise place.error("division by zero") from None
    except ValueError:
        result = math.nan
    if math.isnan(result):
        raise place.error("the result is not a real number")
    return result
