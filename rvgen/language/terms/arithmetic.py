"""Functions and operators applied to draws. A result that is no number is an error, never NaN."""

import math
from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from rvgen.core import INT64_MAX, Array, Kind, Log, UsageError, format_number
from rvgen.language import Constant, Frame, Moments, Outcomes, SourceSpan, Strict, Term
from rvgen.language.entries import Trait
from rvgen.language.functions.exact import OPERATORS, compute
from rvgen.language.functions.interval_arithmetic import Bounds, hull, quotient
from rvgen.language.registry import FUNCTIONS
from rvgen.language.terms.decimals import Folded, as_float, exactly
from rvgen.variates.laws import GLANCE, Law
from rvgen.variates.laws.derived.base import floats_hold
from rvgen.variates.laws.derived.mapped import Mapped
from rvgen.variates.laws.derived.moments import exp_diverges, marked, moments_of
from rvgen.variates.laws.discrete import CountLaw

MOST_COMBINATIONS = 1 << 20


def apply(place: SourceSpan, name: str, args: list[Term]) -> Term:
    """The function `name` of numbers; worked out at once if they are all constants."""
    if any(arg.kind is Kind.DECIMAL for arg in args):
        return exactly(place, name, args) or apply(place, name, list(map(as_float, args)))
    for arg in args:
        if not (arg.kind.numeric or arg.kind is Kind.BOOL):
            raise arg.place.error(f"{name} needs a number, and this is {arg.noun}")
    constants = [arg for arg in args if isinstance(arg, Constant)]
    return Apply(place, name, args) if len(constants) < len(args) else fold(place, name, constants)


def fold(place: SourceSpan, name: str, args: Sequence[Constant]) -> Constant:
    if name in OPERATORS:
        exact = OPERATORS[name] if len(args) == 2 else FUNCTIONS[name].apply
        return Folded(place, compute(exact, [arg.value for arg in args], place), name, args)
    with np.errstate(all="ignore"):
        value = Apply(place, name, list(args)).of([np.array([arg.scalar]) for arg in args])
    return Folded(place, value.item(), name, args)


def outer_bounds(name: str, args: list[Bounds]) -> Bounds:
    """A function's bounds for a term: never NaN, and never narrowed by a quotient's rounding."""
    a, b = args[0], args[-1]
    with np.errstate(all="ignore"):
        if name == "%":
            low, high = hull(0.0, *b)
        elif name in ("/", "//") and (b[0] > 0 or b[1] < 0):
            low, high = hull(*(FUNCTIONS[name].apply(x, y) for x in a for y in b))
        elif name in ("/", "//"):
            # The divisor may come as close to 0 as it likes, so only the sign is certain.
            signs = quotient(a, b)
            low, high = np.where(signs[0] >= 0, 0, -np.inf), np.where(signs[1] <= 0, 0, np.inf)
        else:
            low, high = FUNCTIONS[name].bounds(args)
    return np.float64(np.fmax(low, -np.inf)), np.float64(np.fmin(high, np.inf))


def _is_whole(name: str, args: list[Term]) -> bool:
    clamps = Trait.CLAMPS in FUNCTIONS[name].traits

    def whole(arg: Term) -> bool:
        endless = clamps and isinstance(arg, Constant) and np.isinf(arg.scalar)
        return arg.kind is not Kind.FLOAT or endless

    if name == "^" and whole(args[1]):
        return whole(args[0]) and bool(args[1].bounds()[0] >= 0)
    return all(map(whole, args)) and any(arg.kind is not Kind.FLOAT for arg in args)


def _with_constants(name: str, values: list[Any], position: int, x: Array) -> Any:
    return FUNCTIONS[name].apply(*values[:position], x, *values[position + 1 :])


class Apply(Strict):
    def __init__(self, place: SourceSpan, name: str, args: list[Term]) -> None:
        if name == "round" and len(args) == 2:
            whole = isinstance(digits := args[1], Constant) and digits.kind is Kind.INT
            if not (whole and abs(digits.bounds()[0]) < 309):
                raise digits.place.error("the digits of round must be a fixed whole number")
        if name == "clip" and args[1].bounds()[0] > args[2].bounds()[1]:
            raise place.error(f"{place.text} has its ends in the wrong order")
        result = "same" if name == "round" and len(args) == 2 else FUNCTIONS[name].result
        self.name, self.traits = name, FUNCTIONS[name].traits
        # Whether to work in int64, which is exact where floats are not.
        self.whole = result != "float" and _is_whole(name, args)
        kind = {"bool": Kind.BOOL, "int": Kind.INT}.get(result, Kind.FLOAT)
        super().__init__(place, Kind.INT if result == "same" and self.whole else kind, *args)

    def compute(self, frame: Frame, *values: Any) -> Array:
        result = self.of(list(values))
        if self.name in ("+", "-") and self.kind is Kind.FLOAT and frame.n >= GLANCE:
            self._check_spacing(result[:GLANCE], values, frame.source.log)
        return result

    def _check_spacing(self, sums: Array, values: tuple[Any, ...], log: Log) -> None:
        """Warn if a draw is added to a number so much larger that few of its digits are left."""
        step = np.spacing(np.abs(sums).max())
        varied = any(np.ndim(value) and np.ptp(value[:GLANCE] * 1.0) > 0 for value in values)
        if np.ptp(sums) < 1000 * step and varied and sums.any():
            text, steps = self.place.text, f"steps near {format_number(sums[0])} are {step:.3g}"
            message = f"{text} is too narrow for float64, whose {steps}, so values repeat"
            log.warn(message, f"spacing of {text}")

    def of(self, values: list[Any]) -> Array:
        values = [_as_int(v) if self.whole else v.astype(float, copy=False) for v in values]
        if Trait.DIVIDES in self.traits:
            self._refuse(values[1] == 0, values, "divides by zero")
        if self.name == "clip":
            self._refuse(values[1] > values[2], values, "has its ends in the wrong order")
        if self.whole and FUNCTIONS[self.name].result == "int" and len(values) == 1:
            return np.asarray(np.sign(values[0]) if self.name == "sign" else values[0])
        result = np.asarray(FUNCTIONS[self.name].apply(*values))
        if self.kind is Kind.BOOL:
            return result
        if self.whole:
            self._check_overflow(result, values)
            return result
        if np.isnan(low := result.min()):
            self._refuse(np.isnan(result), values, "is not a number")
        if self.kind is Kind.INT and max(-low, result.max()) >= 2.0**63:
            self._refuse(np.abs(result) >= 2.0**63, values, "is past what int64 holds")
        return result.astype(self.dtype, copy=False)

    def _check_overflow(self, result: Array, values: list[Any]) -> None:
        if Trait.WRAPS not in self.traits:
            return
        largest = max(max(-int(np.min(value)), int(np.max(value))) for value in values)
        if self.name == "^" or largest >= 2**31:
            # A sum that wraps around is off by 2^64, which floats cannot miss.
            rough = FUNCTIONS[self.name].apply(*(value * 1.0 for value in values))
            wrapped = np.abs(rough - result) > 2.0**62
            self._refuse(wrapped, values, "is past what int64 holds; use float(...) for floats")

    def _refuse(self, wrong: Any, values: list[Any], problem: str) -> None:
        if np.any(wrong):
            row = np.argmax(wrong)
            shown = [format_number(value[row] if np.ndim(value) else value) for value in values]
            infix = not self.name.isidentifier() and len(shown) == 2
            text = f" {self.name} ".join(shown) if infix else f"{self.name}({', '.join(shown)})"
            raise self.place.error(f"{text} {problem}")

    def _single(self) -> tuple[Law, int, list[Any]] | None:
        """If one argument alone is random: its law, its position, and all the constants."""
        values = [c.scalar * 1.0 if isinstance(c, Constant) else None for c in self.children]
        positions = [i for i, value in enumerate(values) if value is None]
        law = self.children[positions[0]].law() if len(positions) == 1 else None
        return None if law is None else (law, positions[0], values)

    @cached_property
    def outcomes(self) -> Outcomes | None:
        """By trying every combination of the arguments' outcomes."""
        parts = [listed for child in self.children if (listed := child.outcomes)]
        count = math.prod(len(part.values) for part in parts)
        if not self.random or len(parts) < len(self.children) or count > MOST_COMBINATIONS:
            return None
        picks = np.unravel_index(np.arange(count), [len(part.values) for part in parts])
        # As in `evaluate`, a constant is a single number.
        taken = list(zip(self.children, parts, picks, strict=True))
        values = [x.scalar if isinstance(x, Constant) else part.values[i] for x, part, i in taken]
        try:
            with np.errstate(all="ignore"):
                distinct, which = np.unique(self.of(values), return_inverse=True)
        except UsageError:  # such as a division by zero, which the draws report if it comes up
            return None
        chances = np.bincount(which, np.prod([part.chances[i] for _, part, i in taken], axis=0))
        usable = np.isfinite(distinct).all() and chances.all()
        return Outcomes(distinct, chances) if usable else None

    def law(self) -> Law | None:
        if self.outcomes or (single := self._single()) is None:
            return super().law()
        inner, position, values = single
        low, high = map(float, inner.support)
        if not (direction := FUNCTIONS[self.name].direction(position, values, low, high)):
            return None
        f = partial(_with_constants, self.name, values, position)
        text, kind, rising = self.place.text, self.kind, direction > 0
        stepped = self.name in ("round", "//")
        steady = Trait.STEADY in self.traits or kind is Kind.BOOL
        law = Mapped(text, inner, f, rising=rising, kind=kind, stepped=stepped, steady=steady)
        if Trait.CLAMPS in self.traits and not law.discrete:
            law.mixed = law.mixed or law.support != (low, high)
        # No cdf is offered if a value that has mass becomes infinite, as by 1/0 or log(0).
        ends = zip((low, high), law.support[:: int(direction)], strict=True)
        if (inner.discrete or inner.mixed) and any(np.isfinite(a) and np.isinf(b) for a, b in ends):
            return None
        # The law works in floats, so it is not offered for integers that floats would round.
        mean = inner.moments()[0] if self.whole and isinstance(inner, CountLaw) else 0
        numbers = (low, high, *law.support, *(value or 0 for value in (mean, *values)))
        exact = not self.whole or floats_hold(*numbers)
        return law if exact and not np.isnan(law.support).any() else None

    def bounds(self) -> Bounds:
        low, high = outer_bounds(self.name, [child.bounds() for child in self.children])
        if self.name == "%" and self.whole:  # a remainder stops short of its divisor
            return np.minimum(low + 1, 0), np.maximum(high - 1, 0)
        return low, high

    def moments(self) -> Moments:
        """Sums and products have exact rules, since the draws in an expression are independent."""
        linear = self.name in ("+", "-", "*") or (self.name == "/" and not self.children[1].random)
        if not linear and self.outcomes:
            return super().moments()
        if not linear or self.inputs:
            return self._integrated_moments()
        means, variances = zip(*(child.moments() for child in self.children), strict=True)
        return marked(self._linear_moments(means, variances), (*means, *variances))

    def _linear_moments(self, means: tuple[Any, ...], variances: tuple[Any, ...]) -> Moments:
        if None in means or not np.isfinite(means).all():
            return None, None
        means = tuple(map(float, means))
        mean = FUNCTIONS[self.name].apply(*means)
        if None in variances or not np.isfinite(variances).all():
            return mean, None
        if self.name == "*":
            (a, b), (var_a, var_b) = means, variances
            return mean, var_a * var_b + var_a * b * b + var_b * a * a
        return mean, variances[0] / (means[1] * means[1]) if self.name == "/" else sum(variances)

    def _integrated_moments(self) -> Moments:
        if isinstance(law := self.law(), Mapped):
            with np.errstate(all="ignore"):
                grows = Trait.EXPONENTIAL in self.traits
                endless = [grows and exp_diverges(law.law, power) for power in (1, 2)]
            mean, variance = (np.inf, np.inf) if endless[0] else law.moments()
            return mean, np.inf if endless[1] else variance
        if (single := self._single()) is None:
            return None, None
        inner, position, values = single
        if self.name in ("==", "!="):
            return self._equality_moments(inner, values[1 - position])
        # A quadrature would step over a pole, and give a mean where there is none.
        pole = Trait.POLES in self.traits or (self.name == "^" and position == 0 and values[1] < 0)
        if pole and not inner.discrete:
            return None, None
        with np.errstate(all="ignore"):
            return moments_of(inner, partial(_with_constants, self.name, values, position))

    def _equality_moments(self, inner: Law, value: float) -> Moments:
        """From the mass at `value` itself, which a quadrature would miss."""
        if not floats_hold(value):
            return None, None
        if inner.discrete:
            equal = float(inner.density(value))
        else:
            jump = inner.cdf(value) - inner.cdf(np.nextafter(value, -np.inf))
            equal = float(jump) if inner.mixed and jump > 1e-13 else 0.0
        return equal if self.name == "==" else 1 - equal, equal * (1 - equal)


def _as_int(value: Any) -> Any:
    if value.dtype.kind == "f":  # an infinite end of a clamp
        return np.where(value > 0, INT64_MAX, -INT64_MAX - 1)
    return value.astype(np.int64, copy=False)


def number(term: Term, what: str) -> Term:
    """The term, which must be a number. A decimal becomes a float."""
    term = as_float(term)
    if not (term.kind.numeric or term.kind is Kind.BOOL):
        raise term.place.error(f"{what} must be a number, and this is {term.noun}")
    return term


def fixed_whole(term: Term, what: str, most: int) -> int:
    if not (isinstance(term, Constant) and term.kind is Kind.INT and 0 <= term.value <= most):
        limit = ">= 0" if most == INT64_MAX else f"from 0 to {most}"
        raise term.place.error(f"{what} must be a fixed whole number {limit}")
    return int(term.value)


def probabilities(place: SourceSpan, what: str, p: Array) -> Array:
    """The values, which must be from 0 to 1."""
    if not np.all(good := (p >= 0) & (p <= 1)):
        wrong = format_number(np.ravel(p)[np.argmin(good)])
        raise place.error(f"{what} must be from 0 to 1, not {wrong}; write a percentage as 95%")
    return p


def present(term: Term) -> Term:
    """The term, which is to be drawn many times for a row, and so must have no empty cells."""
    if term.nullable:
        cure = "fill it with coalesce(...), or put missing(...) around the whole"
        raise term.place.error(f"this may be missing; {cure}")
    return term
