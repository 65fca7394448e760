"""Single arguments, as typed text or as Python's own values. `what` names one in messages."""

import math
import numbers
import os
import re
import reprlib
from collections.abc import Callable, Sequence
from typing import Any

from rvgen.core import UsageError
from rvgen.language.syntax.typed_numbers import parse_number, parse_real, parse_whole

Number = float | str
Path = str | os.PathLike[str]
Ends = str | Sequence[float] | None
Numbers = Ends | float
Selection = str | int | Sequence[str | int] | None  # of columns


def wrong_type(value: Any, what: str, wanted: str) -> UsageError:
    return UsageError(f"{what} must be {wanted}, not {reprlib.repr(value)}")


def text(value: Any, what: str) -> str:
    if not isinstance(value, str | os.PathLike):
        raise wrong_type(value, what, "a str")
    return str(os.fspath(value))


def as_typed(value: Any, what: str, wanted: str = "a number") -> str:
    """A number as text that reads back exactly, so that both front ends get the same checks."""
    if isinstance(value, str):
        return value
    if not isinstance(value, numbers.Real) or value != value:
        raise wrong_type(value, what, wanted)
    return str(int(value)) if isinstance(value, numbers.Integral) else repr(float(value))


def number(value: Number, what: str) -> int | float:
    if isinstance(value, float) and value == value:
        return float(value)
    return parse_number(as_typed(value, what), what)


def whole(value: Number, what: str, least: int = 0, most: float = float("inf")) -> int:
    exact = int(value) if isinstance(value, float) and value.is_integer() else value
    if type(exact) is int and least <= exact <= most:
        return exact
    return parse_whole(as_typed(exact, what, "a whole number"), what, least, most)


def whole_from(least: int, most: float = float("inf")) -> Callable[[Number, str], int]:
    return lambda value, what: whole(value, what, least, most)


def real(value: Number, what: str) -> float:
    """A finite float."""
    return parse_real(as_typed(value, what), what)


def real_or_inf(value: Number, what: str) -> float:
    return math.inf if number(value, what) == math.inf else real(value, what)


def positive(value: Number, what: str, *, or_zero: bool = False) -> float:
    found = real(value, what)
    if found < 0 or (found == 0 and not or_zero):
        raise UsageError(f"{what} must be {'at least' if or_zero else 'above'} 0, not {value}")
    return found


def size(value: Number, what: str, least: str = "1") -> int:
    """A number of bytes, in which K is 1024."""
    typed = as_typed(value, what, "a size")
    match = re.fullmatch(r"([\d.]+(?:e\+?\d+)?) ?([kmgt]?)(?:i?b)?", typed.lower())
    found = match and positive(match[1], what) * 1024 ** " kmgt".index(match[2] or " ")
    if not found or (typed != least and found < size(least, what, least)):
        raise UsageError(f"{what} must be a size from {least}, such as 500M or 4G, not {value}")
    return int(min(found, 2**62))


DEFAULT_ALPHA = "0.001"


def false_alarm_rate(value: Number, what: str) -> float:
    if not 0 < (rate := real(value, what)) < 1:
        raise UsageError(f"{what} must lie between 0 and 1, such as 0.01, not {value}")
    return rate
