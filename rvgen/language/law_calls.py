"""A call of a named law, whose arguments may be fixed or may vary from row to row."""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from rvgen.core import INT64_MAX, TIMES, Kind
from rvgen.files.readers import ReadOptions
from rvgen.language import Draw, Node, RowDraw, make_law, number, placed
from rvgen.language.arguments import law_from, load_arguments
from rvgen.language.terms.base import Argument, Computed, Constant, Term
from rvgen.variates.laws import find_law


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
    load = partial(load_arguments, folder=folder, dates=True)
    given, tuning, targets = placed(place, load, law_class, values, named, options)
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
    listed = given["values"] if law_class.name == "categorical" else None
    if isinstance(listed, list) and set(map(type, listed)) == {bool}:
        varying.append("values")  # the law itself has no booleans
    if not varying:
        law = placed(place, build, **given)
        if method is None:
            return Draw(place, law)
        if (drawn := placed(place, law.for_method, method, **tuning)) is not law:
            placed(place, law.methods()[method].checked, tuning)
            return Draw(place, drawn)
        return Draw(place, law, method, **tuning)
    if method is not None:
        raise place.error("a method can be named only where the parameters are fixed")
    if law_class.name == "categorical":
        from rvgen.language.terms.choices import varying_categorical

        return varying_categorical(place, given)
    for name in varying:
        if isinstance(given[name], list):
            raise place.error(f"{name} of {law_class.name} cannot be a list that varies")
    terms = [number(given.pop(name), name) for name in varying]
    return RowDraw(place, law_class.kind, partial(make_law, build, given, varying), terms)
