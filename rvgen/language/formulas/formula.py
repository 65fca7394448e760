"""A formula: a function of one variable, with no draws in it, rewritten to keep its digits."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from rvgen.core import Floats
from rvgen.language import Node
from rvgen.language.entries import Function, Trait
from rvgen.language.formulas.log_float import LogFloat, apply_wide, watched_bounds, wide_bounds
from rvgen.language.functions.exact import CONSTANTS, OPERATORS, compute
from rvgen.language.registry import FUNCTIONS, find


class Step(NamedTuple):
    """A call in a formula. Each argument is a step, a number, or None for the variable."""

    name: str
    args: tuple[Any, ...]


# The terms of a sum, each with its sign.
Terms = list[tuple[int, Any]]


def without_cancellation(step: Any) -> Any:
    """The same function, by expm1, log1p and their like where it adds or takes away a 1."""
    # Such a difference loses its digits in float64, as exp(x) - 1 does near x = 0.
    # What is rounded or compared stays as typed: floor(2^x - 1) must be 7 at 3, and not 6.
    if not isinstance(step, Step) or FUNCTIONS[step.name].jumps:
        return step
    step = Step(step.name, tuple(map(without_cancellation, step.args)))
    if step.name == "log" and len(step.args) == 1 and (rest := _beside_one(step.args[0])):
        return Step("log1p", (_sum(rest),))
    terms = _terms(step)
    for sign in (1, -1):
        if (-sign, 1) in terms:
            for place, (own, term) in enumerate(terms):
                if own == sign and (less := _less_one(term)) is not None:
                    terms[place] = (sign, less)
                    terms.remove((-sign, 1))
                    return _sum(terms)
    return step


def _less_one(step: Any) -> Step | None:
    """`step - 1` in a form that keeps its digits, if there is one."""
    if not isinstance(step, Step) or any(f.jumps for f in functions_in(step)):
        return None
    a, b = step.args[0], step.args[-1]
    match step.name:
        case "exp":
            return Step("expm1", (a,))
        case "^" if isinstance(a, int | float) and a > 0:
            return Step("expm1", (Step("*", (math.log(a), b)),))
        case "^" | "sqrt" if rest := _beside_one(a):
            power = 0.5 if step.name == "sqrt" else b
            # A whole power may have a negative base, which has no logarithm.
            if isinstance(power, float) and not power.is_integer():
                return Step("expm1", (Step("*", (power, Step("log1p", (_sum(rest),)))),))
        case "cos" | "cosh":
            half = Step(step.name.replace("cos", "sin"), (Step("/", (a, 2)),))
            return Step("*", (2 if step.name == "cosh" else -2, Step("^", (half, 2))))
        case "erf":
            return Step("-", (Step("erfc", (a,)),))
        case "expit":
            return Step("-", (Step("expit", (Step("-", (a,)),)),))
        case "tanh":
            return Step("*", (-2, Step("expit", (Step("*", (-2, a)),))))
    return None


def functions_in(step: Any) -> list[Function]:
    if not isinstance(step, Step):
        return []
    return [FUNCTIONS[step.name], *(each for arg in step.args for each in functions_in(arg))]


def _terms(step: Any, sign: int = 1) -> Terms:
    if isinstance(step, Step) and step.name in ("+", "-"):
        last = _terms(step.args[-1], sign if step.name == "+" else -sign)
        return last if len(step.args) == 1 else _terms(step.args[0], sign) + last
    return [(-sign, 1) if step == -1 else (sign, step)]


def _beside_one(step: Any) -> Terms:
    """The other terms of a sum that adds 1; none for any other step."""
    terms = _terms(step)
    if (1, 1) not in terms:
        return []
    terms.remove((1, 1))
    return terms


def _sum(terms: Terms) -> Any:
    (sign, total), *rest = terms
    total = total if sign > 0 else Step("-", (total,))
    for sign, term in rest:
        total = Step("+" if sign > 0 else "-", (total, term))
    return total


def _walk(step: Any, variable: Any, lift: Callable[[Any], Any], apply: Callable[..., Any]) -> Any:
    if isinstance(step, Step):
        return apply(step.name, [_walk(arg, variable, lift, apply) for arg in step.args])
    return variable if step is None else lift(np.float64(step))


def _plain(name: str, args: list[Any]) -> Any:
    return FUNCTIONS[name].floats(args)


class Formula:
    def __init__(self, node: Node, variable: str) -> None:
        self.text, self.variable = node.place.text, variable
        self._root = self._compile(node)
        self.constant = float(self._root) if isinstance(self._root, int | float) else None
        # Whether it only takes whole values, and whether it has no jumps, branches or waves.
        self.whole = isinstance(self._root, Step) and _is_whole(self._root)
        self.smooth = not any(f.jumps or Trait.UNEVEN in f.traits for f in functions_in(self._root))
        self._root = without_cancellation(self._root)

    def _compile(self, node: Node) -> Any:
        if node.form == "number":
            return node.value
        if node.form == "name":
            if node.value == self.variable:
                return None
            if node.value.lower() in CONSTANTS:
                return CONSTANTS[node.value.lower()]
            raise node.place.error(
                f"unknown name {node.value!r}; the variable here is {self.variable}"
            )
        if node.form not in ("call", "operator"):
            raise node.place.error("a formula holds only numbers, functions and its variable")
        name = entry.name if (entry := find(node.value)) else node.value.lower()
        if node.value == self.variable or name in CONSTANTS:
            raise node.place.error(f"{node.value} is no function; to multiply, write *")
        if name not in FUNCTIONS:
            hint = "A formula cannot draw from a distribution."
            names = filter(str.isidentifier, FUNCTIONS)
            raise node.place.unknown("function", node.value, names, hint)
        if node.keywords:
            raise node.place.error(f"in a formula, {name} is a function and takes no named values")
        args = [self._compile(arg) for arg in FUNCTIONS[name].arguments(node)]
        constant = [isinstance(arg, int | float) for arg in args]
        if name == "round" and len(args) == 2 and not (constant[1] and abs(args[1]) < 309):
            raise node.args[1].place.error("the digits of round must be a fixed whole number")
        if all(constant) and name in OPERATORS and len(args) == 2:
            return compute(OPERATORS[name], args, node.place)
        if all(constant):
            with np.errstate(all="ignore"):
                value = float(_plain(name, [np.float64(arg) for arg in args]))
            # A constant outside float64, such as gamma(200), stays a step and keeps its logarithm.
            if 1e-300 < abs(value) < np.inf or not any(args):
                return value
        return Step(name, tuple(args))

    def _wide(self, x: Floats) -> LogFloat:
        with np.errstate(all="ignore"):
            wide = _walk(self._root, LogFloat.of(x), LogFloat.of, apply_wide)
        return LogFloat(*(np.broadcast_to(part, x.shape) for part in wide))

    def __call__(self, x: Any) -> Floats:
        x = np.asarray(x, float)
        with np.errstate(all="ignore"):
            values = np.array(np.broadcast_to(self.at(x), x.shape), float)
        if (lost := ~np.isfinite(values) | (values == 0)).any():
            values[lost] = self._wide(x[lost]).value
        return values

    def at(self, x: Any) -> Any:
        """The value in plain float64 arithmetic, which is quick for a single number."""
        return _walk(self._root, x, np.float64, _plain)

    def log(self, x: Floats) -> Floats:
        """The logarithm, even of a value that float64 cannot hold; NaN if the value is negative."""
        wide = self._wide(x)
        return np.where((wide.sign < 0) & (wide.log > -np.inf), np.nan, wide.log)

    def _wide_bounds(self, low: Any, high: Any) -> list[LogFloat]:
        low, high = np.broadcast_arrays(np.asarray(low, float), np.asarray(high, float))
        with np.errstate(all="ignore"):
            whole = (low, high), False
            plain, spoilt = _walk(self._root, whole, lambda c: ((c, c), False), watched_bounds)
            shaped = (np.full(low.shape, end, float) for end in plain)
            bounds = [LogFloat(end, np.asarray(LogFloat.of(end).log)) for end in shaped]
            if (lost := np.broadcast_to(spoilt, low.shape)).any():
                ends = LogFloat.of(low[lost]), LogFloat.of(high[lost])
                again = _walk(self._root, ends, lambda c: (LogFloat.of(c),) * 2, wide_bounds)
                for bound, wide in zip(bounds, again, strict=True):
                    for part, better in zip(bound, wide, strict=True):
                        part[lost] = np.where(np.isnan(wide.value), part[lost], better)
        return bounds

    def bounds(self, low: Any, high: Any) -> tuple[Floats, Floats]:
        """Bounds on the values over each interval: maybe loose, and NaN where nothing is known."""
        least, greatest = self._wide_bounds(low, high)
        return least.value, greatest.value

    def log_bounds(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """The logs of the least value (-inf if it may be negative) and of the largest size."""
        least, greatest = self._wide_bounds(low, high)
        return np.where(least.sign < 0, -np.inf, least.log), np.maximum(least.log, greatest.log)

    def most(self, low: Floats, high: Floats) -> Floats:
        """A bound above the values on each interval; inf where none is known."""
        greatest = self.bounds(low, high)[1]
        return np.where(np.isnan(greatest), np.inf, greatest)


def _is_whole(step: Any) -> bool:
    if not isinstance(step, Step):
        return step is not None and float(step).is_integer()
    if step.name == "round" and len(step.args) == 2:
        return False
    result = FUNCTIONS[step.name].result
    closed = result == "same" and step.name != "^"
    return result in ("int", "bool") or (closed and all(map(_is_whole, step.args)))
