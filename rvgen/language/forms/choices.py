"""Forms that choose a row's value: by chance, by a test, or by whether a cell is empty."""

from functools import partial
from typing import Any

import numpy as np

from rvgen.core import Array, Kind
from rvgen.language import Argument, Call, Computed, Constant, Term, drawn_once, operate, truth
from rvgen.language.functions.evaluation import fold
from rvgen.language.terms.choices import Branching, NormalMixture, picker
from rvgen.language.terms.missing import Coalesce, IsMissing, Missing


def _choice(call: Call, selector: Term, branches: list[Term], what: str) -> Term:
    return Branching(call.place, selector, call.compiler.branches(branches), what)


def mix(call: Call) -> Term:
    keywords = dict(call.node.keywords)
    name = next(iter(keywords), "probs")
    nodes = [*keywords.values(), *call.node.args]
    if len(nodes) < 2 or len(keywords) > 1 or name not in ("probs", "weights"):
        raise call.place.error("write mix([p1, p2], X1, X2), or mix(X1, X2, weights=[w1, w2])")
    listed = len(nodes) == 2 and nodes[1].form == "list"
    parts = [call.compiler.term(part) for part in (nodes[1].args if listed else nodes[1:])]
    selector = picker(nodes[0].place, call.compiler.argument(nodes[0]), len(parts), name, "mix")
    if NormalMixture.suits(selector, parts):
        return NormalMixture(call.place, selector, parts, "parts of a mix")
    return _choice(call, selector, parts, "parts of a mix")


def where(call: Call, condition: Term, yes: Term, no: Term) -> Term:
    return _choice(call, truth(condition), [no, yes], "branches of where")


def case(call: Call, x: Term, value: Term, result: Term, more: list[Term]) -> Term:
    values, results = [value, *more[:-1:2]], [result, *more[1::2]]
    if len(more) % 2:
        results.append(more[-1])  # the default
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

    return _choice(call, drawn_once(x, selector), results, "results of case")


def is_in(call: Call, x: Term, values: Argument) -> Term:
    if not (isinstance(values, list) and values):
        raise call.place.error('is_in needs a list of values, as in is_in(plan, ["pro", "team"])')

    def test(same: Term) -> Term:
        tests = [operate(each.place, "==", [same, each]) for each in values]
        return Computed(call.place, Kind.BOOL, partial(fold, np.logical_or), *tests)

    return Coalesce(call.place, drawn_once(x, test), Constant(call.place, False))


def _first_true(*tests: Any) -> Array:
    return np.select(np.broadcast_arrays(*tests), list(range(len(tests))), len(tests))


def missing(call: Call, x: Term, p: Term) -> Term:
    return Missing(call.place, x, p, leaves_out=call.form.name == "optional")


def is_missing(call: Call, x: Term) -> Term:
    return IsMissing(call.place, x)


def coalesce(call: Call, x: Term, otherwise: Term) -> Term:
    return Coalesce(call.place, *call.compiler.branches([x, otherwise]))
