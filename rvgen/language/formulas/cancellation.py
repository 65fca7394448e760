"""Rewriting the differences that lose their digits in float64, such as exp(x) - 1 near x = 0."""

import math
from typing import Any, NamedTuple

from rvgen.language.entries import Function
from rvgen.language.registry import FUNCTIONS


class Step(NamedTuple):
    """A call in a formula. Each argument is a step, a number, or None for the variable."""

    name: str
    args: tuple[Any, ...]


# The terms of a sum, each with its sign.
Terms = list[tuple[int, Any]]


def without_cancellation(step: Any) -> Any:
    """The same function, by expm1, log1p and their like where it adds or takes away a 1."""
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
