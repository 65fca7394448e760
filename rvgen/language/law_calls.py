"""A call of a named law, whose arguments may be fixed or may vary from row to row."""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from rvgen.core.blocks import INT64_MAX, TIMES, Kind
from rvgen.files.readers.options import ReadOptions
from rvgen.language.arguments import law_from, load_arguments
from rvgen.language.syntax.parser import Node, SourceSpan
from rvgen.language.terms.arithmetic import number
from rvgen.language.terms.base import Computed, Constant, Term
from rvgen.language.terms.law_terms import Draw, RowDraw, make_law, placed
from rvgen.variates.laws.families.categorical import checked_weights
from rvgen.variates.laws.registry import find_law

# An argument is a term, or a list of them.
Argument = Term | list[Term]


def picker(place: SourceSpan, weights: Argument, count: int, name: str, owner: str) -> Term:
    """The term that picks one of `count` branches by its `probs` or `weights`."""
    from rvgen.language.terms.choices import BranchPick, RowBranchPick

    if not isinstance(weights, list):
        raise weights.place.error(f"{owner} needs a list of {name}, such as [0.3, 0.7]")
    if len(weights) != count:
        raise place.error(f"{owner} has {len(weights)} {name} for {count} parts; give one for each")
    fixed = [term.value for term in weights if isinstance(term, Constant)]
    if len(fixed) == count:
        return BranchPick(place, placed(place, checked_weights, fixed, name, owner))
    numbers = [number(term, f"each of the {name}") for term in weights]
    return RowBranchPick(place, numbers, normalise=name != "probs")


def _listed(item: Constant) -> Any:
    """`1e9` is an integer, but a number in that form that no int64 holds is a float."""
    huge = isinstance(item.value, int) and INT64_MAX < abs(item.value) <= sys.float_info.max
    return float(item.value) if huge and "e" in item.place.text.lower() else item.value


def _fixed(argument: Any) -> Any:
    """An argument as a Python value, or the argument itself if it varies."""
    if isinstance(argument, list) and all(isinstance(item, Constant) for item in argument):
        plain = all(item.kind not in TIMES for item in argument)
        return list(map(_listed, argument)) if plain else argument
    if isinstance(argument, Constant) and not argument.labels:
        number(argument, "a parameter")
    return argument.value if isinstance(argument, Constant) else argument


def _varies(value: Any) -> bool:
    return isinstance(value, Term) or (isinstance(value, list) and any(map(_varies, value)))


def _booleans(values: Any) -> bool:
    return isinstance(values, list) and {type(value) for value in values} == {bool}


def law_call(
    node: Node, term_of: Callable[[Node], Argument], folder: str, options: ReadOptions
) -> Term:
    # Keywords come first, since the order of building numbers each cumsum, and so picks its stream.
    keywords = {name: term_of(value) for name, value in node.keywords}
    args, place = [term_of(arg) for arg in node.args], node.place
    law_class = placed(place, find_law, node.value)
    named = {name: _fixed(argument) for name, argument in keywords.items()}
    method = named.pop("method", None)
    if method is not None and not isinstance(method, str):
        raise place.error('a method is named in quotes, as in method="inverse"')
    values = [_fixed(argument) for argument in args]
    given, tuning, targets = placed(
        place, load_arguments, law_class, values, named, options, folder=folder, dates=True
    )
    build: Any = partial(law_from, law_class, targets) if targets else law_class
    data = given.get("data")
    if isinstance(data, np.ndarray) and data.dtype.kind == "M":
        times = Draw(place, placed(place, law_class, data=data.view(np.int64)), method)
        kind = Kind.DATE if data.dtype == "M8[D]" else Kind.TIMESTAMP
        return Computed(place, kind, np.positive, times)
    for name, value in tuning.items():
        if method is None or _varies(value):
            raise place.error(f'{name} is a fixed option of a method: give it with method="..."')
    varying = [name for name, value in given.items() if _varies(value)]
    if law_class.name == "categorical" and not varying and _booleans(given["values"]):
        varying = ["values"]
    if not varying:
        law = placed(place, build, **given)
        if method is None:
            return Draw(place, law)
        if (drawn := placed(place, law.for_method, method, **tuning)) is not law:
            placed(place, law.methods()[method].checked, tuning)
            return Draw(place, drawn)
        return Draw(place, law, method, tuning)
    if method is not None:
        raise place.error("a method can be named only where the parameters are fixed")
    if law_class.name == "categorical":
        return _as_choice(place, given)
    for name in varying:
        if isinstance(given[name], list):
            raise place.error(f"{name} of {law_class.name} cannot be a list that varies")
    terms = [number(given.pop(name), name) for name in varying]
    return RowDraw(place, law_class.kind, partial(make_law, build, given, varying), terms)


def _as_choice(place: SourceSpan, given: dict[str, Any]) -> Term:
    """A categorical whose values or weights vary, or whose values are of a type the law lacks."""
    from rvgen.language.terms.choices import Branching

    def terms(items: Any) -> list[Term]:
        if not isinstance(items, list):
            raise place.error("categorical takes lists, such as [1, 2] and [p, 1 - p]")
        return [item if isinstance(item, Term) else Constant(place, item) for item in items]

    if given["replace"] not in (True, False):
        raise place.error("replace must be a fixed true or false")
    if not given["replace"]:
        raise place.error("drawing without replacement needs fixed values and weights")
    name = "weights" if given["probs"] is None else "probs"
    weights = terms([1] * len(terms(given["values"])) if given[name] is None else given[name])
    values = terms(list(range(1, len(weights) + 1)) if given["values"] is None else given["values"])
    selector = picker(place, weights, len(values), name, "categorical")
    return Branching(place, selector, values, "values")
