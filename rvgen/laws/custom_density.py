"""A law given by a formula for its density, which need not integrate to 1."""

from functools import cached_property

import numpy as np

from rvgen.core.blocks import Floats
from rvgen.core.source import Supply
from rvgen.laws.base import Law, Method
from rvgen.laws.derived import Inverted, weighted_moments
from rvgen.laws.params import Value
from rvgen.methods.numerical import CubicTable
from rvgen.methods.sampler import Inversion, Sampler
from rvgen.methods.survey import Function, Survey
from rvgen.methods.unuran import U_ERROR, Pinv


class ByDensity(Inverted):
    def __init__(self, f: Function, low: float, high: float) -> None:
        super().__init__(f"pdf({f.text}, {low:g}, {high:g})")
        self.f, self.low, self.high = f, float(low), float(high)
        self.survey = Survey(f, self.low, self.high)
        self.log_total = self.survey.log_total

    @property
    def support(self) -> tuple[Value, Value]:
        """The range as given, less any stretch at an end on which the formula is exactly 0."""
        first, last = self.survey.edges[[0, -1]]
        beyond = self.f.log(np.array([first - abs(first) * 1e-9, last + abs(last) * 1e-9]))
        closed = ~(beyond > -np.inf)
        return first if closed[0] else self.low, last if closed[1] else self.high

    def restricted(self, low: Value, high: Value) -> Law | None:
        """A new survey stays accurate however little of the mass the interval had."""
        return None if np.ndim(low) or np.ndim(high) else ByDensity(self.f, low, high)

    def moments(self) -> tuple[Value, Value]:
        x, weights = self.survey.points()
        return weighted_moments(x, weights, (weights < 1e-30) & (np.abs(x) > 1))

    def log_density(self, x: Value) -> Value:
        log = self.f.log(x.astype(float)) - self.log_total
        return np.where((x >= self.low) & (x <= self.high) & ~np.isnan(log), log, -np.inf)

    def cdf(self, x: Value) -> Value:
        return self.survey.tails(x)[0]

    def sf(self, x: Value) -> Value:
        return self.survey.tails(x)[1]

    @cached_property
    def _pinv(self) -> Pinv | None:
        try:
            return Pinv(self.survey)
        except (RuntimeError, ValueError):
            return None

    def _by_pinv(self, u: Floats) -> Value:
        """PINV cuts the tails where its u-error allows, so beyond that the cdf is solved."""
        assert self._pinv is not None
        x = self._pinv(u)
        if len(far := np.flatnonzero(np.minimum(u, 1 - u) < 1e3 * U_ERROR)):
            x[far] = self.quantile(u[far])
        return x

    @Method(
        "inverse",
        "Numerical inversion, to a u-error of 1e-10",
        "Derflinger, Hörmann and Leydold (2010)",
        inverts=True,
    )
    def by_inverse(self, supply: Supply) -> Sampler:
        if self._pinv is None:
            how = "roots of the integrated density, since UNU.RAN cannot reach the u-error here"
            return _Numerical(CubicTable(self.quantile, U_ERROR / 4), how)
        return _Numerical(CubicTable(self._by_pinv, U_ERROR / 4), "UNU.RAN PINV")


class _Numerical(Inversion):
    def __init__(self, table: CubicTable, how: str) -> None:
        super().__init__(table)
        self.how = how

    def facts(self) -> dict[str, str]:
        return {"numerical inversion": self.how, "u-error": f"{U_ERROR:g}"}
