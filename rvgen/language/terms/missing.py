"""Missing values, which only tables have, and `and` and `or` over them."""

from typing import Any

import numpy as np

from rvgen.core import Array, Kind, left_out
from rvgen.language import SourceSpan, alike, number, probabilities, truth
from rvgen.language.terms.base import Frame, Strict, Term, Values


class Chance(Strict):
    """True with probability `p`."""

    uniforms, by_row = 1, True

    def __init__(self, place: SourceSpan, p: Term) -> None:
        super().__init__(place, Kind.BOOL, number(p, "the probability"))

    def compute(self, frame: Frame, *values: Any) -> Array:
        p = probabilities(self.children[0].place, "the probability", values[0])
        return np.asarray((frame.uniform() < p) | (p == 1))


class Missing(Term):
    """A term, left empty with some probability. Its own draws come first, and so stay the same."""

    in_turn = True

    def __init__(self, place: SourceSpan, term: Term, p: Term, leaves_out: bool = False) -> None:
        """If it `leaves_out`, JSON has no key for it where it is empty by this chance."""
        super().__init__(place, term.type, term, Chance(place, p))
        self.nullable, self.leaves_out = True, leaves_out
        self.type = self.type._replace(optional=leaves_out or term.type.optional)

    def evaluate(self, frame: Frame) -> Values:
        values, chosen = (child.evaluate(frame) for child in self.children)
        masks = [mask for mask in (values.missing, *chosen) if mask is not None]
        result = Values(values.data, np.logical_or.reduce(masks))
        if not self.type.optional:
            return result
        gone = left_out(values.data, values.empty) & self.children[0].type.optional
        return result.marked(gone | ((chosen.data | chosen.empty) & self.leaves_out))


class IsMissing(Term):
    in_turn = True

    def __init__(self, place: SourceSpan, term: Term) -> None:
        super().__init__(place, Kind.BOOL, term)
        self.nullable = False

    def evaluate(self, frame: Frame) -> Values:
        return Values(self.children[0].evaluate(frame).empty)


class Coalesce(Term):
    """The first term, or the second where the first is missing."""

    in_turn = True
    what = "values of coalesce"

    def __init__(self, place: SourceSpan, term: Term, otherwise: Term) -> None:
        shared, terms = alike([term, otherwise], self.what)
        super().__init__(place, shared, *terms)
        self.nullable = term.nullable and otherwise.nullable

    def evaluate(self, frame: Frame) -> Values:
        first, second = (child.evaluate(frame) for child in self.children)
        data = np.where(first.empty, second.data, first.data).astype(self.dtype, copy=False)
        gaps = self.nullable and second.missing is not None
        return Values(data, first.empty & second.empty if gaps else None)


class Logic(Term):
    """`and` or `or`, as in SQL: one side may settle it though the other is missing.

    The second side is worked out only for the rows that the first leaves open.
    """

    def __init__(self, place: SourceSpan, name: str, first: Term, second: Term) -> None:
        super().__init__(place, Kind.BOOL, truth(first), truth(second))
        self.settling = name == "or"
        self.in_turn = not second.random

    def _settles(self, values: Values) -> Array:
        settles: Array = values.data == self.settling
        return settles if values.missing is None else settles & ~values.missing

    def evaluate(self, frame: Frame) -> Values:
        first = self.children[0].evaluate(frame)
        settled, missing = self._settles(first), first.empty.copy()
        select = frame.divide(self.children[1].width(frame.way))
        if len(rows := np.flatnonzero(~settled)):
            second = self.children[1].evaluate(select(rows))
            settled[rows] = self._settles(second)
            missing[rows] |= second.empty
        return Values(settled == self.settling, missing & ~settled if self.nullable else None)
