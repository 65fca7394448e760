"""`case` and `is_in`: a choice and a test by value."""

from typing import Any

import numpy as np

from rvgen.core.blocks import Array, Kind
from rvgen.language.compiler import Call
from rvgen.language.law_calls import Argument
from rvgen.language.terms.base import Computed, Constant, Term
from rvgen.language.terms.choices import Choice
from rvgen.language.terms.missing import Coalesce
from rvgen.language.terms.operators import operate
from rvgen.language.terms.shared import drawn_once


def case(call: Call, x: Term, value: Term, result: Term, more: list[Term]) -> Term:
    values, results = [value, *more[:-1:2]], [result, *more[1::2], *more[-1:] * (len(more) % 2)]
    seen = set()
    for each in (each for each in values if isinstance(each, Constant)):
        if each.value in seen:
            raise each.place.error("this value has a case already")
        seen.add(each.value)
    if len(results) == len(values):
        possible = (False, True) if x.kind is Kind.BOOL else x.labels
        others = [repr(each) for each in possible if each not in seen] if possible else ["others"]
        if others:
            raise call.place.error(f"case has no result for {others[0]}; give a default, last")

    def selector(same: Term) -> Term:
        tests = [operate(each.place, "==", [same, each]) for each in values]
        return Computed(call.place, Kind.INT, _first_true, *tests)

    return Choice(call.place, drawn_once(x, selector), results, "results of case")


def is_in(call: Call, x: Term, values: Argument) -> Term:
    if not (isinstance(values, list) and values):
        raise call.place.error('is_in needs a list of values, as in is_in(plan, ["pro", "team"])')

    def test(same: Term) -> Term:
        tests = [operate(each.place, "==", [same, each]) for each in values]
        return Computed(call.place, Kind.BOOL, _any_true, *tests)

    return Coalesce(call.place, drawn_once(x, test), Constant(call.place, False))


def _any_true(*tests: Any) -> Any:
    return np.logical_or.reduce(np.broadcast_arrays(*tests))


def _first_true(*tests: Any) -> Array:
    return np.select(np.broadcast_arrays(*tests), list(range(len(tests))), len(tests))
