"""Fast copies of slow quantile functions."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from rvgen.core import Array, Floats, chebyshev_matrix

Quantile = Callable[[Floats], Floats]
REACH = 20  # log-odds that the panels cover; one uniform in 2e8 lies outside
FINE_REACH = 12  # within which a panel that fails is split
PANELS_PER_UNIT = (2, 12, 72)
MOST_PANELS = 600
NODES = 11
ANGLES = np.pi * (np.arange(NODES) + 0.5) / NODES
_TO_SERIES = chebyshev_matrix(ANGLES)


class QuantilePanels:
    """A Chebyshev series on each short panel of the log-odds z = log(u / (1 - u)).

    In z, nearly every quantile function is smooth, or its logarithm is, far into both tails.
    A panel passes if its last terms are below `tolerance` of its range. One that does not is split,
    and what still fails is left to the slow function.
    """

    def __init__(self, exact: Quantile, tolerance: float) -> None:
        self.exact = exact
        self.levels: list[_Level] = []
        for density in PANELS_PER_UNIT:
            middles = (np.arange(2 * REACH * density) + 0.5) / density - REACH
            wanted = np.ones(len(middles), dtype=bool)
            if self.levels:
                wanted = np.isnan(self._read(middles)) & (np.abs(middles) < FINE_REACH)
            if not 0 < wanted.sum() <= MOST_PANELS:
                break
            x = exact((middles[wanted] + np.cos(ANGLES)[:, np.newaxis] / (2 * density)).reshape(-1))
            self.levels.append(_Level(density, wanted, x.reshape(NODES, -1), tolerance))

    def _read(self, z: Floats) -> Floats:
        x = self.levels[0](z)
        for level in self.levels[1:]:
            missed = np.flatnonzero(np.isnan(x))
            x[missed] = level(z[missed])
        return x

    def __call__(self, z: Floats) -> Floats:
        x = self._read(z)
        if len(missed := np.flatnonzero(np.isnan(x))):
            x[missed] = self.exact(z[missed])
        return x


class _Level:
    """Panels of one width, with one more at each end. Those without a series give NaN."""

    def __init__(self, density: int, wanted: Array, x: Floats, tolerance: float) -> None:
        self.density = density
        centre = x[NODES // 2]
        plain, plain_fits = _series(x - centre, tolerance, 32 * np.spacing(np.abs(centre)))
        logs, logs_fit = _series(np.log(x / centre), tolerance, 0.0)
        constant = (x == centre).all(axis=0)
        places = np.flatnonzero(wanted) + 1
        self.series = np.zeros((NODES, len(wanted) + 2))
        self.centres = np.full(len(wanted) + 2, np.nan)
        self.logged = np.zeros(len(wanted) + 2, dtype=bool)
        self.series[:, places] = np.where(plain_fits, plain, np.where(logs_fit, logs, 0))
        self.centres[places] = np.where(plain_fits | logs_fit | constant, centre, np.nan)
        self.logged[places] = logs_fit & ~plain_fits

    def __call__(self, z: Floats) -> Floats:
        place = (np.clip(z, -REACH - 1e-3, REACH + 1e-3) + REACH) * self.density + 1
        panel = place.astype(np.intp)
        twice = 4 * (place - panel) - 2
        # Clenshaw's recurrence.
        nearer, further = self.series[-1].take(panel, mode="clip"), np.zeros(len(z))
        for row in self.series[-2:0:-1]:
            nearer, further = row.take(panel, mode="clip") + twice * nearer - further, nearer
        change = self.series[0].take(panel, mode="clip") + (twice / 2 * nearer - further)
        centre: Floats = self.centres.take(panel, mode="clip")
        if not self.logged.any():
            return np.asarray(centre + change)
        logged = self.logged.take(panel, mode="clip")
        return np.asarray(np.where(logged, centre * np.exp(change), centre + change))


def _series(values: Floats, tolerance: float, noise: Floats | float) -> tuple[Floats, Array]:
    """Each column's Chebyshev series, and whether it has died out."""
    series = np.einsum("jk,kp->jp", _TO_SERIES, values)
    rest = np.abs(series[-2:]).sum(axis=0)
    return series, np.isfinite(rest) & (rest <= tolerance * np.abs(series[1]) + noise)


class CubicTable:
    """A copy of a continuous quantile function: a cubic on each of many equal cells of (0, 1).

    The cells whose cubic is off by more than `u_error`, as in a tail, are cut finer by a table of
    the next level. What the last level cannot fit is left to the function itself.
    """

    CELLS = (4096, 32, 32, 32)  # into how many cells each level cuts an interval
    MOST_CUT = 1024

    def __init__(
        self, quantile: Quantile, u_error: float, starts: Any = (0.0,), level: int = 0
    ) -> None:
        self.quantile, self.cells = quantile, self.CELLS[level]
        width = 1 / math.prod(self.CELLS[: level + 1])
        starts = np.add.outer(starts, np.arange(self.cells) * width).ravel()
        fitted, tested = np.array([0, 0.25, 0.75, 1]), np.array([0.1, 0.5, 0.9])
        grids = (np.add.outer(places * width, starts) for places in (fitted, tested))
        x, wanted = (quantile(u.ravel()).reshape(len(u), -1) for u in grids)
        self.cubics = np.einsum("jk,kc->jc", np.linalg.inv(np.vander(fitted)), x - x[0])
        self.cubics[-1] = x[0]
        error = np.abs(np.polyval(self.cubics, tested[:, np.newaxis]) - wanted).max(axis=0)
        least_slope = np.diff(wanted, axis=0).min(axis=0) / (0.4 * width)
        misfit = ~(error <= u_error * least_slope + 4 * np.spacing(np.abs(x[0])))
        # The outermost cells always go finer, so that the tails are never cut off.
        misfit |= (starts == 0) | (starts + width == 1)
        self.cubics[:, misfit] = np.nan
        self.slots = np.cumsum(misfit) - 1
        deeper = level + 1 < len(self.CELLS) and misfit.sum() <= self.MOST_CUT
        self.finer = CubicTable(quantile, u_error, starts[misfit], level + 1) if deeper else None

    def __call__(self, u: Floats) -> Floats:
        return self._look_up(u, u)

    def _look_up(self, u: Floats, position: Floats) -> Floats:
        """`position` is the number of one of this level's intervals, plus the place within it."""
        place = position * self.cells
        cell = place.astype(np.intp)
        place -= cell
        x: Floats = self.cubics[0].take(cell, mode="clip")
        scratch = np.empty_like(x)
        for coefficients in self.cubics[1:]:
            x *= place
            x += coefficients.take(cell, mode="clip", out=scratch)
        if not len(left := np.flatnonzero(np.isnan(x))):
            return x
        if self.finer is None:
            x[left] = self.quantile(u[left])
        else:
            # A u of 1 lies just past the last cell, at every level.
            slots = self.slots.take(cell[left], mode="clip") + (cell[left] >= len(self.slots))
            x[left] = self.finer._look_up(u[left], slots + place[left])
        return x
