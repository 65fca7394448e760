"""The integral of a formula and its inverse, by a Chebyshev polynomial on each cell."""

import numpy as np
from numpy.polynomial import chebyshev

from rvgen.core import Array, Floats, chebyshev_matrix
from rvgen.variates.processes.rates.piecewise import Rate, cell_of
from rvgen.variates.processes.rates.rate_mesh import ANGLES, RateCells, RateMesh

_TO_SERIES = chebyshev_matrix(ANGLES)
RELATIVE_ERROR = 1e-10
MASS_ERROR = 1e-12
# A bound may stand above the values seen by this share, or this mass, before a spike is sought.
SPIKE_SHARE = 0.02
SPIKE_MASS = 1e-7
MAX_STEPS = 100


class Integrated(RateMesh["Polynomials"]):
    def rough(self, cells: RateCells) -> Array:
        series = _TO_SERIES @ cells.values
        peaks, spread = cells.values.max(axis=0), np.ptp(cells.values, axis=0)
        # Far from 0 the nodes are rounded, which shows as noise in the values.
        noise = 8 * spread * np.spacing(np.abs(cells.edges[1:])) / cells.widths
        error = np.abs(series[-2:]).sum(axis=0) - noise - RELATIVE_ERROR * peaks
        excess = cells.most - peaks - np.maximum(SPIKE_SHARE * peaks, spread)
        spiked = excess * cells.widths > SPIKE_MASS
        return np.asarray((error * cells.widths > MASS_ERROR) | spiked)

    def page(self, cells: RateCells) -> "Polynomials":
        return Polynomials(cells)


class Polynomials(Rate):
    """On each cell, a polynomial in an x that runs from -1 to 1."""

    def __init__(self, cells: RateCells) -> None:
        self.edges = cells.edges
        self.halves = cells.widths / 2
        self.slopes = _TO_SERIES @ cells.values * self.halves
        self.areas = chebyshev.chebint(self.slopes, lbnd=-1)
        self.masses = np.append(0.0, np.maximum(self.areas.sum(axis=0), 0.0).cumsum())

    def integral(self, t: Floats) -> Floats:
        cell = cell_of(self.edges, t)
        x = np.nan_to_num((t - self.edges[cell]) / self.halves[cell]) - 1
        area = chebyshev.chebval(x, self.areas[:, cell], tensor=False)
        return np.asarray(self.masses[cell] + np.maximum(area, 0.0))

    def invert(self, mass: Floats) -> Floats:
        """Newton's method, kept inside a bracket by bisection."""
        cell = cell_of(self.masses, mass)
        wanted = mass - self.masses[cell]
        whole = self.masses[cell + 1] - self.masses[cell]
        roots = np.clip(np.nan_to_num(2 * wanted / whole - 1), -1, 1)
        rows = np.arange(len(mass))
        low, high = np.full(len(mass), -1.0), np.ones(len(mass))
        for _ in range(MAX_STEPS):
            x, at = roots[rows], cell[rows]
            miss = chebyshev.chebval(x, self.areas.take(at, axis=1), tensor=False) - wanted[rows]
            newton = x - miss / chebyshev.chebval(x, self.slopes.take(at, axis=1), tensor=False)
            low, high = np.where(miss < 0, x, low), np.where(miss < 0, high, x)
            inside = (newton >= low) & (newton <= high)
            roots[rows] = np.where(inside, newton, (low + high) / 2)
            going = ~(inside & (np.abs(newton - x) < 1e-9)) & (high - low > 1e-15)
            rows, low, high = rows[going], low[going], high[going]
            if not len(rows):
                break
        times = self.edges[cell] + (roots + 1) * self.halves[cell]
        return np.asarray(np.minimum(times, self.edges[cell + 1]))
