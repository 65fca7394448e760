"""Exact decimals. A column holds each as a whole number of units, such as cents.

A decimal is never a `Constant`, whose value other terms would take for the number itself.
"""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from rvgen.core import DECIMAL_DIGITS, Array, ColumnType, Kind
from rvgen.language import COMPARISONS, Computed, Constant, SourceSpan, Term
from rvgen.language.functions.evaluation import round_to
from rvgen.language.registry import FUNCTIONS

LIMIT = 10**DECIMAL_DIGITS
# A float keeps this many digits of any number.
FLOAT_DIGITS = 15
_SAME_SCALE = ("+", "-", "%", "abs", "min", "max", "clip")
_TO_INTEGER = ("round", "floor", "ceil", "int")


class Folded(Constant):
    """A constant that was worked out from others, so that `1 - 0.07` can still be exactly 0.93."""

    def __init__(self, place: SourceSpan, value: Any, name: str, parts: Sequence[Constant]) -> None:
        super().__init__(place, value)
        self.name, self.parts = name, parts


def _typed(term: Term) -> tuple[int, int] | None:
    """The units and the scale of a constant that was typed, or made of such by +, - and *."""
    if not isinstance(term, Constant) or term.kind not in (Kind.FLOAT, Kind.INT, Kind.BOOL):
        return None
    if isinstance(term.value, int):
        return int(term.value), 0
    if isinstance(term, Folded):
        parts = [part for part in map(_typed, term.parts) if part]
        if term.name not in ("+", "-", "*") or len(parts) < len(term.parts):
            return None
        if term.name == "*":
            return parts[0][0] * parts[1][0], parts[0][1] + parts[1][1]
        scale = max(own for _, own in parts)
        return FUNCTIONS[term.name].apply(*(n * 10 ** (scale - own) for n, own in parts)), scale
    text = term.place.text.strip("() ").replace("_", "")
    if not re.fullmatch(r"-?\d*\.\d*", text) or float(text) != term.value:
        text = f"{term.value:.{FLOAT_DIGITS}g}"
    return _read(text) if np.isfinite(term.value) and float(text) == term.value else None


def _read(text: str) -> tuple[int, int]:
    mantissa, _, exponent = text.partition("e")
    whole, _, fraction = mantissa.partition(".")
    scale = len(fraction) - int(exponent or 0)
    return int(whole + fraction) * 10 ** max(-scale, 0), max(scale, 0)


def _scale_of(term: Term) -> int | None:
    """None for what is not exact."""
    if term.kind in (Kind.DECIMAL, Kind.INT, Kind.BOOL):
        return term.type.scale
    return typed[1] if (typed := _typed(term)) else None


def check_digits(place: SourceSpan, scale: int, units: Any, limit: float = LIMIT) -> Any:
    """The units, unless one has too many digits."""
    if not np.all(fits := (units < limit) & (units > -limit)):
        value = np.ravel(units)[np.argmin(fits)] / 10**scale
        raise place.error(
            f"{value:.6g} overflows a decimal, which holds {DECIMAL_DIGITS} digits: here "
            f"{DECIMAL_DIGITS - scale} before the point and {scale} after it. Keep fewer decimals "
            "with decimal(x, DIGITS), or use float(x)"
        )
    return units


def _product(place: SourceSpan, scale: int, a: Any, b: Any) -> Any:
    check_digits(place, scale, a * 1.0 * b, 2 * LIMIT)  # before int64 can wrap around
    return check_digits(place, scale, a * b)


def _divided(units: Any, unit: int, name: str = "round") -> Any:
    count, rest = divmod(units, unit)
    if name == "round":
        return count + (2 * rest + count % 2 > unit)
    return count + ((rest > 0) & (name == "ceil" or (name == "int" and units < 0)))


def _rescaled(place: SourceSpan, old: int, new: int, units: Any) -> Any:
    if new < old:
        return _divided(units, 10 ** (old - new))
    return _product(place, new, units, np.int64(10 ** (new - old)))


def _exact_units(units: int, old: int, new: int) -> int:
    return int(_divided(units * 10**new, 10**old))


def _from_floats(place: SourceSpan, scale: int, x: Any) -> Array:
    """As `round` does it: by the digits that the float is printed with."""
    flat = np.ravel(x)
    check_digits(place, scale, flat * 10.0**scale)
    units = np.rint(round_to(flat, scale) * 10.0**scale).astype(np.int64)
    long = np.flatnonzero(np.abs(units) >= 10**FLOAT_DIGITS)
    units[long] = [_exact_units(*_read(repr(value)), scale) for value in flat[long].tolist()]
    return np.reshape(check_digits(place, scale, units), np.shape(x))


def _decimal(place: SourceSpan, scale: int, function: Callable[..., Any], *args: Term) -> Term:
    return Computed(place, ColumnType(Kind.DECIMAL, scale=scale), function, *args)


def _check_scale(place: SourceSpan, scale: int) -> None:
    if scale > DECIMAL_DIGITS:
        problem = f"this needs {scale} digits after the point, and a decimal holds {DECIMAL_DIGITS}"
        raise place.error(f"{problem}. Round a part of it with decimal(x, DIGITS), or use float(x)")


def as_decimal(term: Term, scale: int, place: SourceSpan | None = None) -> Term:
    """A number with `scale` digits after the point. Halves go to even."""
    place = place or term.place
    _check_scale(place, scale)
    if term.kind is Kind.DECIMAL and term.type.scale == scale:
        return term
    if typed := _typed(term):
        units = check_digits(place, scale, _exact_units(*typed, scale))
        return _decimal(place, scale, np.positive, Constant(place, units))
    if term.kind is Kind.FLOAT:
        return _decimal(place, scale, partial(_from_floats, place, scale), term)
    return _decimal(place, scale, partial(_rescaled, place, term.type.scale, scale), term)


def as_float(term: Term) -> Term:
    """A decimal as a float, and any other term as it is."""
    if term.kind is not Kind.DECIMAL:
        return term
    unit = Constant(term.place, 10.0**term.type.scale)
    return Computed(term.place, Kind.FLOAT, np.divide, term, unit)


def on_units(term: Term, build: Callable[[Term], Term]) -> Term:
    """`build(term)`, where `build` adds up or picks among numbers, and knows no decimals."""
    if term.kind is not Kind.DECIMAL:
        return build(term)
    built, scale = build(Computed(term.place, Kind.INT, np.positive, term)), term.type.scale
    return _decimal(built.place, scale, partial(check_digits, built.place, scale), built)


def aligned(terms: Sequence[Term]) -> list[Term]:
    """The terms as decimals of one scale, or with floats for decimals if one is not exact."""
    scales = [scale for scale in map(_scale_of, terms) if scale is not None]
    if len(scales) < len(terms):
        return list(map(as_float, terms))
    return [as_decimal(term, max(scales)) for term in terms]


def exactly(place: SourceSpan, name: str, args: list[Term]) -> Term | None:
    """A function of numbers, some of them decimals. None if it must be worked out in floats."""
    scales = [scale for scale in map(_scale_of, args) if scale is not None]
    if len(scales) < len(args):
        return None
    if name == "*":
        _check_scale(place, scale := sum(scales))
        factors = map(as_decimal, args, scales)
        return _decimal(place, scale, partial(_product, place, scale), *factors)
    if name == "round" and len(args) == 2:
        return _rounded(place, *args)
    if name in _TO_INTEGER:
        return Computed(place, Kind.INT, partial(_divided, unit=10 ** scales[0], name=name), *args)
    work = partial(_worked, place, name, max(scales))
    if name in (*COMPARISONS, "//"):
        return Computed(place, Kind.INT if name == "//" else Kind.BOOL, work, *aligned(args))
    return _decimal(place, max(scales), work, *aligned(args)) if name in _SAME_SCALE else None


def _worked(place: SourceSpan, name: str, scale: int, *units: Any) -> Any:
    if name in ("%", "//") and np.any(units[1] == 0):
        raise place.error(f"{place.text} divides by zero")
    if name == "clip" and np.any(units[1] > units[2]):
        raise place.error(f"{place.text} has its ends in the wrong order")
    result = FUNCTIONS[name].apply(*units)
    return check_digits(place, scale, result) if name in ("+", "-") else result


def _rounded(place: SourceSpan, x: Term, digits: Term) -> Term:
    whole = isinstance(digits, Constant) and digits.kind is Kind.INT
    if not (whole and abs(count := int(digits.bounds()[0])) <= DECIMAL_DIGITS):
        raise digits.place.error(
            f"the digits of round must be a fixed whole number, {DECIMAL_DIGITS} at most"
        )
    if count >= 0:
        return as_decimal(x, count, place)
    return _decimal(place, 0, partial(_to_tens, place, x.type.scale, count), x)


def _to_tens(place: SourceSpan, scale: int, digits: int, units: Any) -> Any:
    return check_digits(place, 0, round_to(units, digits - scale) // 10**scale)
