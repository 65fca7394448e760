"""A law given by a formula for its density, which need not integrate to 1."""

from typing import Any

import numpy as np

from rvgen.core.blocks import Array
from rvgen.core.errors import UsageError
from rvgen.core.numerics.density_mesh import DensityMesh, FormulaLike
from rvgen.core.numerics.inversion import CubicTable
from rvgen.core.source import Supply
from rvgen.variates.laws.base import Law
from rvgen.variates.laws.derived.base import Inverted
from rvgen.variates.laws.derived.moments import Nodes, weighted_moments
from rvgen.variates.laws.method_declarations import method_of
from rvgen.variates.laws.params import Moment, Value
from rvgen.variates.methods.sampler import Inversion, Sampler
from rvgen.variates.methods.unuran import U_ERROR, Pinv


class ByDensity(Inverted):
    resolution = 1e-15

    def __init__(self, f: FormulaLike, low: float, high: float) -> None:
        super().__init__(f"pdf({f.text}, {low:g}, {high:g})")
        self.f, self.low, self.high = f, float(low), float(high)
        self.survey = DensityMesh(f, self.low, self.high)
        self.log_total = self.survey.log_total

    @property
    def support(self) -> tuple[Value, Value]:
        """The range as given, less any stretch at an end on which the formula is exactly 0."""
        first, last = self.survey.edges[[0, -1]]
        beyond = self.f.log(np.array([first - abs(first) * 1e-9, last + abs(last) * 1e-9]))
        closed = ~(beyond > -np.inf)
        return first if closed[0] else self.low, last if closed[1] else self.high

    def restricted(self, low: Any, high: Any) -> Law | None:
        """A new survey stays accurate however little of the mass the interval had."""
        return None if np.ndim(low) or np.ndim(high) else ByDensity(self.f, low, high)

    def moments(self) -> tuple[Moment, Moment]:
        x, weights = self.survey.points()
        return weighted_moments(Nodes(x, weights, weights, (weights < 1e-30) & (np.abs(x) > 1)))

    def log_density(self, x: Array) -> Array:
        log = self.f.log(x.astype(float)) - self.log_total
        return np.where((x >= self.low) & (x <= self.high) & ~np.isnan(log), log, -np.inf)

    def tail_mass(self, x: Array, upper: bool) -> Array:
        return self.survey.tails(x)[1 if upper else 0]

    @method_of("Hörmann and Leydold (2003)", inverts=True)
    def by_inverse(self, supply: Supply) -> Sampler:
        """Numerical inversion of the integrated density, tabulated to a u-error of 1e-10."""
        return _Numerical(CubicTable(self.quantile, U_ERROR / 4))

    @method_of("Derflinger, Hörmann and Leydold (2010)", inverts=True)
    def by_unuran(self, supply: Supply) -> Sampler:
        """SciPy's UNU.RAN: inversion by interpolating polynomials, to a u-error of 1e-10."""
        try:
            return _Numerical(Pinv(self.survey))
        except (RuntimeError, ValueError) as error:
            raise UsageError(
                f"UNU.RAN cannot invert {self}: {error}. --method inverse can"
            ) from None


class _Numerical(Inversion):
    notes = {"u-error": f"{U_ERROR:g}"}
