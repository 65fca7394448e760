"""`pdf`, `pmf`, `cdf` and `quantile` of a distribution, at a value."""

from collections.abc import Sequence
from functools import partial
from itertools import islice

import numpy as np

from rvgen.core import STEP_TOLERANCE, format_number, to_int64
from rvgen.core.blocks import TIMES, Array, ColumnType, Floats, Kind
from rvgen.core.numerics.inversion import least_reaching
from rvgen.language import Call, RowLaw, SourceSpan, alike, number, placed, probabilities, row_law
from rvgen.language.terms.base import Constant, Frame, Strict, Term
from rvgen.language.terms.choices import Branching, BranchPick, RowBranchPick, shares_of
from rvgen.language.terms.dates import as_time
from rvgen.variates.laws import Law
from rvgen.variates.laws.derived.mixture import Mixture

POINT_NAMES = {"pdf": "x", "cdf": "x", "quantile": "p", "pmf": "k"}


def function_of(call: Call) -> Term:
    which, names = call.form.name, [key for key, _ in call.node.keywords]
    if names not in ([], [point := POINT_NAMES[which]], ["distribution", point]):
        raise call.place.error(f"write {which}(distribution, {point})")
    law, x = map(call.compiler.term, call.node.children)
    if which != "quantile" and law.kind in TIMES:
        x = as_time(x, law.kind, law.type.zone)
    elif which != "quantile" and law.labels and x.labels:
        # Labels are in the order of their list, where any other has no place.
        if which == "cdf" and (others := set(x.labels) - set(law.labels)):
            raise x.place.unknown("label", min(others), law.labels)
        x = alike([law, x], "labels")[1][1]
    else:
        x = number(x, point)
        law = law if which == "quantile" else number(law, "a distribution at a number")
    term = LawFunction(call.place, which, law, x)
    if term.kind.numeric and all(isinstance(child, Constant) for child in term.children):
        return Constant(call.place, term.evaluate(Frame.trial(1)).data.item())
    return term


class LawFunction(Strict):
    """The function `which` of `distribution`, at `x`. The distribution is never drawn from.

    The children are `x`, and then the parameters of which `make` makes the row's law.
    """

    def __init__(self, place: SourceSpan, which: str, distribution: Term, x: Term) -> None:
        self.which, self.distribution, self.x = which, distribution, x
        self.make, parameters = _given_row(distribution)
        result = distribution.type if which == "quantile" else ColumnType(Kind.FLOAT)
        super().__init__(place, result, x, *parameters)

    def compute(self, frame: Frame, *values: Array) -> Array:
        law, x = placed(self.place, self.make, *values[1:]), np.broadcast_to(values[0], frame.n)
        if self.which == "cdf":
            return np.asarray(placed(self.place, law.cdf, x), float)
        if self.which == "quantile":
            return self._quantile(law, x * 1.0)
        if not (law.has_density if self.which == "pdf" else law.discrete):
            cure = "pdf" if law.has_density else "cdf"
            raise self.distribution.place.error(f"this has no {self.which}; use its {cure}")
        return np.asarray(placed(self.place, law.density, x), float)

    def _quantile(self, law: Law, p: Floats) -> Array:
        x = placed(self.place, law.quantile, probabilities(self.x.place, "p", p))
        if x.dtype.kind == "i" and len(far := p[np.abs(x * 1.0) >= 2.0**63]):
            raise self.place.error(f"the quantile at {format_number(far[0])} is past int64")
        return np.asarray(x, self.dtype)


def _given_row(term: Term) -> RowLaw:
    if known := row_law(term):
        return known
    pick = term.selector if isinstance(term, Branching) and term.kind.numeric else None
    if isinstance(pick, BranchPick | RowBranchPick) and not any(w.random for w in pick.children):
        parts = [_given_row(branch) for branch in term.children[1:]]
        parameters = (each for _, own in parts for each in own)
        return partial(_RowMixture, pick, parts), (*pick.children, *parameters)
    raise term.place.error(
        "the cdf of this is not known. It is for a distribution, a mix or a truncation whose "
        "parameters are numbers or columns, and for a monotone function of one without columns"
    )


class _RowMixture(Mixture):
    """A mixture with the weights and parameters of each row. It has functions, but no methods."""

    def __init__(self, pick: Term, parts: Sequence[RowLaw], *values: Array) -> None:
        given = iter(values)
        weights = shares_of(pick, *islice(given, len(pick.children)))
        laws = [make(*islice(given, len(own))) for make, own in parts]
        super().__init__(pick.place.text, np.ones(len(laws)), laws)
        self.parts = list(zip(weights, laws, strict=True))

    def _invert(self, u: Floats, q: Floats) -> Array:
        """The quantile lies between those of the parts."""
        ends = np.array([np.where(w > 0, law.quantile(u), np.nan) for w, law in self.parts])
        low, high = np.nanmin(ends, axis=0), np.nanmax(ends, axis=0)
        level = u * (1 - STEP_TOLERANCE) if self.discrete else u
        x = np.where(q > 0, least_reaching(self.cdf, level, low, high), high)
        return x if self.kind is Kind.FLOAT else to_int64(x)
