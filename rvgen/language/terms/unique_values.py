"""How a term gives each row a value of its own, for `unique`.

Draws and plain functions are worked out here. Any other term that has a way is a `Distinct`.
"""

from collections.abc import Callable, Sequence
from copy import copy
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np

from rvgen.core import Array, ColumnType, Floats, Kind
from rvgen.language import Apply, ColumnId, ColumnRef, Computed, Constant, Draw, Frame, Term, Values
from rvgen.variates.laws.families.categorical import Categorical
from rvgen.variates.laws.families.randint import RandInt
from rvgen.variates.laws.families.uniform import Uniform

# The most values that are listed to see which of them are the same.
MAX_LISTED = 1 << 20
_NUMBERS = ColumnId("", "", "numbers")


class Shuffle(Protocol):
    """What `unique` offers a term: an integer term that differs in every row, in any shard."""

    def __call__(
        self, count: int, weights: Floats | None = None, stops: Sequence[int] = ()
    ) -> Term:
        """0 to `count` - 1 in a random order. A run of more than `count` rows is refused.

        All the numbers below each of `stops` come before the others.
        """


class Counted(NamedTuple):
    """`size` different values. `at` turns a term of their numbers, from 0, into one of values.

    `weights` is None if all are equally likely.
    """

    size: int
    at: Callable[[Term], Term]
    weights: Floats | None = None


class Distinct:
    """A term with one or both of these ways. Each gives None where it does not work."""

    def counted(self) -> Counted | None:
        return None

    def distinct(self, shuffled: Shuffle) -> Term | None:
        """A term like this one, of the same type, whose value differs in every row."""
        return None


def distinct(term: Term, shuffled: Shuffle) -> Term | None:
    """The term with no repeats, or None if no way to that is known."""
    if values := counted(term):
        return values.at(shuffled(values.size, values.weights))
    if isinstance(term, ColumnRef) and term.name.part.startswith(("row ", "unique ")):
        return term
    if isinstance(term, Distinct):
        return term.distinct(shuffled)
    if (child := only_input(term)) and _one_to_one(term):
        inner = distinct(child, shuffled)
        return inner and _with_input(term, inner)
    return None


def counted(term: Term) -> Counted | None:
    """The term's values, if they are the same in every row and can be numbered."""
    if isinstance(term, Distinct):
        return term.counted()
    if isinstance(term, Constant):
        return listed(term, np.array([term.scalar]))
    if isinstance(term, Draw) and isinstance(law := term.fixed, RandInt):
        return _range(term, int(law.low), int(law.high))
    if isinstance(term, Draw) and isinstance(term.fixed, Categorical):
        return listed(term, *term.fixed.listing())
    child = only_input(term)
    if term.kind is Kind.DECIMAL and isinstance(child, Draw) and isinstance(child.fixed, Uniform):
        low, high = _values_at(term, partial(_with_input, term), child.bounds()).tolist()
        return _range(term, low, high)
    if not child or not (inner := counted(child)):
        return _of_law(term)
    outer = inner._replace(at=lambda number: _with_input(term, inner.at(number)))
    if _one_to_one(term):
        return outer
    if inner.size > MAX_LISTED:
        return _of_law(term)
    return listed(term, all_values(term, outer), inner.weights)


def listed(term: Term, values: Array, weights: Floats | None = None) -> Counted:
    """The term's values from a list, in which any may stand more than once."""
    kept, places = np.unique(values, return_inverse=True)
    shares = np.bincount(places, weights).astype(float)
    at = partial(Computed, term.place, term.type, partial(np.take, kept))
    return Counted(len(kept), at, None if np.allclose(shares, shares[0], 1e-9, 0) else shares)


def all_values(term: Term, values: Counted) -> Array:
    with np.errstate(all="ignore"):
        return _values_at(term, values.at, np.arange(values.size))


def _values_at(term: Term, at: Callable[[Term], Term], numbers: Any) -> Array:
    """The values of `at(x)`, where x is a column of these numbers."""
    frame = Frame.trial(len(numbers))._replace(columns={_NUMBERS: Values(np.asarray(numbers))})
    return at(ColumnRef(term.place, _NUMBERS, ColumnType(Kind.INT), False)).evaluate(frame).data


def _range(term: Term, low: int, high: int) -> Counted:
    return Counted(high - low + 1, partial(Computed, term.place, term.type, partial(np.add, low)))


def _of_law(term: Term) -> Counted | None:
    """The values of a law on a short range of integers, such as a binomial or a choice of dates."""
    if term.inputs or term.kind is Kind.FLOAT or (law := term.law()) is None:
        return None
    low, high = law.support
    if not high - low < MAX_LISTED:
        return None
    values = np.arange(int(low), int(high) + 1)
    chances = law.density(values)
    return listed(term, values[chances > 0].astype(term.dtype), chances[chances > 0])


def only_input(term: Term) -> Term | None:
    """The one child that varies, if the term is a plain function of it."""
    varying = [child for child in term.children if not isinstance(child, Constant)]
    return varying[0] if isinstance(term, Computed | Apply) and len(varying) == 1 else None


def _one_to_one(term: Term) -> bool:
    """Whether different inputs are known to give different values."""
    constants = [child.scalar for child in term.children if isinstance(child, Constant)]
    if isinstance(term, Apply):
        return term.whole and (term.name in ("+", "-") or (term.name == "*" and all(constants)))
    if term.kind is Kind.DECIMAL and [child.kind for child in term.children] == [Kind.INT]:
        return True
    function = getattr(term, "function", None)
    scales = isinstance(function, partial) and function.func is np.multiply
    return scales or function is np.positive or term.one_to_one


def _with_input(term: Term, new: Term) -> Term:
    changed = copy(term)
    changed.children = tuple(each if isinstance(each, Constant) else new for each in term.children)
    changed.inputs, changed.random = new.inputs, new.random
    return changed
