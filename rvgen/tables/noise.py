"""Making a column's draws ahead, so that its value in a row rests on that row alone.

The draws of a block come one after another from a stream, so each may rest on all the rows of the
block. That will not do for rows that come one at a time: those of a cycle, a path or a pipe.
"""

from collections.abc import Sequence
from copy import copy
from functools import partial
from itertools import count
from typing import Any, cast

import numpy as np

from rvgen.core import Array
from rvgen.language import Compiler, Draw, RowDraw, names_in, placed
from rvgen.language.forms.law_functions import LawFunction
from rvgen.language.syntax.parser import parse
from rvgen.language.terms.base import ColumnId, ColumnRef, Constant, Frame, Strict, Term
from rvgen.language.terms.choices import Branching
from rvgen.language.terms.keyed import BY_KEY, Keyed
from rvgen.language.terms.missing import Logic
from rvgen.variates.laws import Law
from rvgen.variates.laws.families.uniform import Uniform

# A draw as arithmetic on its parameters. z is the draw with those parameters at their defaults.
# Seeded values rest on these.
_ANY_LAW = ("scale * z", "loc + z", "loc + scale * z")
_FORMULAS = {
    "normal": ("mean + z", "mean + sd * z"),
    "halfnormal": ("sd * z",),
    "lognormal": ("exp(meanlog + sdlog * normal())",),
    "uniform": ("low + (high - low) * z",),
    "stable": ("loc + z",),  # with alpha 1, the scale moves it too
    "bernoulli": ("int(uniform() < p)",),
    **dict.fromkeys(("exp", "gamma", "erlang"), ("z / rate", "scale * z")),
}


def draw_ahead(name: ColumnId, term: Term, late: set[ColumnId]) -> dict[ColumnId, Term]:
    """The column as a term that draws nothing, after the steps that now make its draws.

    Those steps read none of the `late` columns.
    """
    steps: dict[ColumnId, Term] = {}
    numbers = {"noise": count(1), "ahead": count(1)}

    def step(term: Term) -> Term:
        word = "noise" if term.random else "ahead"  # seeded values rest on the name of the noise
        steps[own := name._replace(part=f"{name.part} {word} {next(numbers[word])}")] = term
        return ColumnRef(term.place, own, term.type, term.nullable)

    def settled(term: Term, late: set[ColumnId], guarded: bool) -> Term:
        """What is `guarded` is worked out only in some rows, and may fail in the others."""
        if isinstance(term, Constant | ColumnRef):
            return term
        if not (term.inputs & late or (guarded and term.inputs)):
            return step(term)
        term = _as_formula(term) or term
        chooses = isinstance(term, Branching | Logic)
        if chooses or isinstance(term, Strict) or term.in_turn:
            inner = late | _named_inside(term)
            children = []
            for i, child in enumerate(term.children):
                children.append(settled(child, inner, guarded or (chooses and i > 0)))
            term = _with_children(term, children)
        if not term.random:
            return term
        u = step(Draw(term.place, Uniform()))
        if isinstance(term, RowDraw):
            return LawFunction(term.place, "quantile", term, u)
        return Keyed(term.place, term, u, step(Draw(term.place, Uniform())))

    steps[name] = settled(term, late, False)
    return steps


def _read_by(terms: Sequence[Term]) -> frozenset[ColumnId]:
    return frozenset().union(*(term.inputs for term in terms))


def _named_inside(term: Term) -> frozenset[ColumnId]:
    """The named draws that it makes for its children."""
    return _read_by(term.children) - term.inputs


def _with_children(term: Term, children: list[Term]) -> Term:
    twin = copy(term)
    twin.children = tuple(children)
    if isinstance(twin, Branching):
        twin.selector, *twin.branches = children
    own = term.inputs - _read_by(term.children)
    twin.inputs = (own | _read_by(children)) - _named_inside(term)
    twin.random = twin.width(BY_KEY) != 0
    return twin


def _as_formula(term: Term) -> Term | None:
    if not (isinstance(term, RowDraw) and (law := term.family)):
        return None
    _, fixed, varying = cast(partial[Law], term.make).args
    defaults = {param.name: param.default for param in law.params}
    for text in _FORMULAS.get(law.name, _ANY_LAW):
        names = names_in(tree := parse(text))
        used = names - {"z"}
        rest = {key: x for key, x in fixed.items() if key not in used and x is not None}
        # A location must not be stretched along with z.
        if set(varying) <= used <= defaults.keys() and "loc" not in rest:
            compiler = Compiler()
            for key in used - {*varying}:
                compiler.named[key] = Constant(term.place, fixed.get(key, defaults[key]))
            compiler.named |= zip(varying, term.children, strict=True)
            if "z" in names:
                compiler.named["z"] = Draw(term.place, placed(term.place, law, **rest))
            return Checked(term, compiler.term(tree))
    return None


class Checked(Strict):
    """A draw by a formula, whose parameters must still suit its distribution."""

    def __init__(self, draw: RowDraw, formula: Term) -> None:
        super().__init__(draw.place, draw.kind, formula, *draw.children)
        self.make = draw.make

    def compute(self, frame: Frame, *values: Any) -> Array:
        placed(self.place, self.make, *values[1:])
        return np.asarray(values[0], self.dtype)
