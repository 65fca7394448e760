"""Numbers to the user's own measure: `quantiles` gives their spread, and `decimal` their digits."""

from functools import partial
from typing import Any

import numpy as np

from rvgen.core import DECIMAL_DIGITS, Floats, Kind
from rvgen.language import Call, fixed_whole, number, probabilities
from rvgen.language.functions.evaluation import scipy_special
from rvgen.language.functions.interval_arithmetic import Bounds
from rvgen.language.terms.base import Argument, Computed, Constant, Frame, Strict, Term
from rvgen.language.terms.decimals import as_decimal


def _rising(call: Call, terms: Argument, name: str) -> Floats:
    listed = terms if isinstance(terms, list) else []
    numbers = [term.value for term in listed if isinstance(term, Constant) and term.kind.numeric]
    if len(numbers) < max(len(listed), 2):
        raise call.place.error(f"the {name} of quantiles must be a list of 2 or more fixed numbers")
    with np.errstate(all="ignore"):
        steps = np.diff(np.array(numbers, float))
    if not (np.isfinite(steps) & (steps >= 0)).all():
        raise call.place.error(f"the {name} of quantiles must be finite, and must never fall")
    return np.array(numbers, float)


class Quantiles(Strict):
    """The straight lines through the points, read at a given probability or at a uniform one."""

    def __init__(
        self,
        call: Call,
        values: Argument,
        probs: Argument | None = None,
        at: Term | None = None,
        z: Term | None = None,
    ) -> None:
        points = _rising(call, values, "values")
        shares = np.linspace(0, 1, len(points)) if probs is None else _rising(call, probs, "probs")
        if len(shares) != len(points):
            raise call.place.error(f"quantiles has {len(points)} values but {len(shares)} probs")
        if (shares[0], shares[-1]) != (0, 1):
            raise call.place.error("the probs of quantiles must run from 0 to 1")
        if at and z:
            raise call.place.error("give quantiles at= or z=, not both")
        if z:
            at = Computed(z.place, Kind.FLOAT, partial(scipy_special, "ndtr"), number(z, "z"))
        self.values, self.probs = points, shares
        self.uniforms, self.by_row = (0, False) if at else (1, True)
        super().__init__(call.place, Kind.FLOAT, *([number(at, "at")] if at else []))

    def bounds(self) -> Bounds:
        return self.values[0], self.values[-1]

    def compute(self, frame: Frame, *values: Any) -> Floats:
        u = np.broadcast_to(values[0], frame.n) if values else frame.uniform()
        probabilities(self.place, "at", u)
        return np.interp(u, self.probs, self.values).clip(self.values[0], self.values[-1])


def decimal(call: Call, x: Term, digits: Term | None = None) -> Term:
    if x.kind is not Kind.DECIMAL:
        number(x, "what becomes a decimal")
    scale = fixed_whole(digits, "the digits of decimal", DECIMAL_DIGITS) if digits else 2
    return as_decimal(x, scale, call.place)
