"""`pdf`, `cdf`, `quantile` and `pmf`: laws given by a formula."""

from collections.abc import Callable

import numpy as np

from rvgen.core import UsageError
from rvgen.language import Call, Constant, Draw, Node, Term, placed, takes_law
from rvgen.language.formulas.formula import Formula
from rvgen.language.registry import FORMULA_VARIABLES
from rvgen.variates.laws import Law
from rvgen.variates.laws.derived.custom import ByCdf, ByDensity, ByPmf, ByQuantile
from rvgen.variates.laws.derived.truncated import truncate


def law(call: Call) -> Term:
    if takes_law(call.node):
        from rvgen.language.forms.law_functions import function_of

        return function_of(call)
    nodes, name = call.form.bind(call.node), call.form.name
    formula, ends = nodes.pop("formula"), {"low": -np.inf, "high": np.inf}
    for key, node in nodes.items():
        if not (isinstance(end := call.compiler.term(node), Constant) and end.kind.numeric):
            raise end.place.error(f"the range of {name}() must be fixed numbers")
        ends[key] = float(end.value)
    return Draw(call.place, placed(call.place, formula_law, name, formula, **ends))


def formula_law(what: str, node: Node, low: float, high: float) -> Law:
    """The law whose pdf, cdf, quantile or pmf is this formula."""
    formula = Formula(node, FORMULA_VARIABLES[what])
    if not (low < high or (what == "pmf" and low == high and np.isfinite(low))):
        raise UsageError(f"low must be below high, and here they are {low:g} and {high:g}")
    if what == "quantile":
        whole = ByQuantile(formula)
        return whole if np.isinf([low, high]).all() else truncate(whole, low, high)
    laws: dict[str, Callable[..., Law]] = {"pdf": ByDensity, "cdf": ByCdf, "pmf": ByPmf}
    return laws[what](formula, low, high)
