"""A piecewise constant rate that is sure to lie above a formula, for thinning."""

import math

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.variates.processes.rates.piecewise import Piecewise
from rvgen.variates.processes.rates.rate_mesh import SLACK, RateCells, RateFormula, RateMesh

# A cell is split while its rejected candidates would exceed a number plus a multiple of its
# arrivals. The limit is strict for a page's first cells, and then loose, as splitting costs time.
CHEAP_CELLS = 512
CHEAP_WASTE = 0.002, 0.05
DEAR_WASTE = 200.0, 3.0
# A page replaces `--rate-max` by the bound found if this many candidates would nearly all fail.
FLAT_WASTE = 1e6
FLAT_EFFICIENCY = 1e-3


class Envelope(RateMesh[Piecewise]):
    """With a `ceiling`, the envelope is flat at that, and the survey looks for a rate above it."""

    def __init__(
        self, formula: RateFormula, begin: float, until: float, ceiling: float | None
    ) -> None:
        super().__init__(formula, begin, until)
        self.ceiling = math.inf if ceiling is None else ceiling

    def __call__(self, t: Floats) -> Floats:
        return self._by_page(t, self._times, lambda index, t: self._page(index)(t), 0.0)

    def rough(self, cells: RateCells) -> Array:
        cheap = len(cells.widths) < CHEAP_CELLS
        number, multiple = CHEAP_WASTE if cheap else DEAR_WASTE
        arrivals = cells.values.mean(axis=0) * cells.widths
        candidates = np.minimum(cells.most, self.ceiling) * cells.widths
        wasteful = candidates - arrivals > number + multiple * arrivals
        suspect = cheap & (cells.most > self.ceiling * (1 + SLACK))
        return np.asarray(wasteful | suspect | np.isinf(np.minimum(cells.most, self.ceiling)))

    def page(self, cells: RateCells) -> Piecewise:
        found = Piecewise(cells.edges, np.minimum(cells.most, self.ceiling))
        if self.ceiling == math.inf:
            return found
        flat = Piecewise.flat(self.ceiling, cells.edges[0], cells.edges[-1])
        candidates = flat.masses[-1]
        hopeless = candidates > FLAT_WASTE and found.masses[-1] < FLAT_EFFICIENCY * candidates
        return found if hopeless else flat
