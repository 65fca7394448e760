"""Numerical inversion of any rising function, and a table that makes a slow quantile fast."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from rvgen.core.blocks import Floats
from rvgen.core.numerics.floats import LARGEST
from rvgen.core.numerics.roots import middle, midway, rank_of, ranked

Rising = Callable[[Floats], Any]
SECANT_STEPS = 10
SETTLED = 2.0**-50


def least_reaching(f: Rising, y: Floats, low: Any, high: Any) -> Floats:
    """The least float x in [low, high] with f(x) >= y, or `high` if there is none: bisection."""
    below, above = (np.clip(np.full(y.shape, end, float), -LARGEST, LARGEST) for end in (low, high))
    at_once = f(below) >= y
    below, above = rank_of(below), rank_of(above)
    widest = (above.view(np.uint64) - below.view(np.uint64))[above > below].max(initial=1)
    for _ in range((int(widest) - 1).bit_length()):
        rank = midway(below, above)
        reached = f(ranked(rank)) >= y
        below, above = np.where(reached, below, rank), np.where(reached, rank, above)
    above = ranked(above)
    return np.asarray(np.where(at_once, low, np.where(above == LARGEST, high, above)) + 0.0)


def slope(f: Rising, x: Floats, ends: tuple[Any, Any], spread: float, size: float = 0.0) -> Floats:
    """|f'(x)| by a central difference within `ends`, erring low where rounding takes a part.

    `spread` is the scale of x, and `size` that of any terms which cancel inside f.
    """
    low, high = ends
    scale = np.maximum(np.abs(x) * 1e-3, spread)
    step = 1e-5 * np.minimum(np.minimum(x - low, high - x), scale)
    for _ in range(4):
        before, after = np.maximum(x - step, low), np.minimum(x + step, high)
        y = f(after)
        rise, noise = np.abs(y - f(before)), 4 * np.spacing(np.maximum(np.abs(y), size))
        # Widen a step whose rise is lost in rounding.
        wider = np.minimum(step * np.clip(1e8 * noise / rise, 1, 1e40), 1e-3 * scale)
        if not (wider > 2 * step).any():
            break
        step = np.where(wider > 2 * step, wider, step)
    return np.asarray(np.maximum(rise - noise, 0) / (after - before))


class Inverter:
    """`least_reaching` for many targets at once, starting from the answers for some `levels`."""

    def __init__(self, f: Rising, levels: Floats, low: float, high: float) -> None:
        self.f = f
        self.low, self.high = low, high
        found = least_reaching(f, levels, low, high)
        self.x = np.unique(np.clip(np.append(found, [low, high]), -LARGEST, LARGEST))
        self.y = np.maximum.accumulate(f(self.x))
        self.y_before = f(np.nextafter(self.x, -LARGEST))

    def __call__(self, y: Floats) -> Floats:
        upper = np.clip(np.searchsorted(self.y, y), 0, len(self.x) - 1)
        answer = np.where(upper == 0, self.low, self.x[upper])
        # A target inside a jump that the table holds is settled already.
        rows = np.flatnonzero((self.y_before[upper] >= y) & (upper > 0))
        y, upper = y[rows], upper[rows]
        a, b = self.x[upper - 1], self.x[upper]
        miss_a, miss_b = self.y[upper - 1] - y, self.y[upper] - y
        nudge = (b - a) * 1e-9
        for _ in range(SECANT_STEPS):
            if not len(rows):
                break
            # False position, with Anderson and Björck's damping of the end that stays.
            x = np.clip(a + (b - a) * (miss_a / (miss_a - miss_b)), a, b)
            x = np.where(np.isfinite(x), x, middle(a, b))
            miss = self.f(x) - y
            done = np.abs(miss) <= SETTLED * np.abs(y)
            # On a level stretch the answer is its left end, which only bisection finds.
            done[done] = self.f(x[done] - nudge[done]) < y[done]
            answer[rows[done]] = x[done]
            past = miss >= 0
            damping = 1 - miss / np.where(past, miss_b, miss_a)
            damping = np.where(damping > 0, damping, 0.5)
            a, miss_a = np.where(past, a, x), np.where(past, miss_a * damping, miss)
            b, miss_b = np.where(past, x, b), np.where(past, miss, miss_b * damping)
            rows, y, a, b, miss_a, miss_b, nudge = (
                each[~done] for each in (rows, y, a, b, miss_a, miss_b, nudge)
            )
        if len(rows):
            answer[rows] = least_reaching(self.f, y, a, b)
        return np.asarray(np.where(answer == LARGEST, self.high, answer))


class CubicTable:
    """A copy of a continuous quantile function: a cubic on each of many equal cells of (0, 1).

    The cells whose cubic is off by more than `u_error`, as in a tail, are cut finer by a table of
    the next level. What the last level cannot fit is left to the function itself.
    """

    CELLS = (4096, 32, 32, 32)  # into how many cells each level cuts an interval
    MOST_CUT = 1024

    def __init__(
        self, quantile: Rising, u_error: float, starts: Any = (0.0,), level: int = 0
    ) -> None:
        self.quantile, self.cells = quantile, self.CELLS[level]
        width = 1 / math.prod(self.CELLS[: level + 1])
        starts = np.add.outer(starts, np.arange(self.cells) * width).ravel()
        fitted, tested = np.array([0, 0.25, 0.75, 1]), np.array([0.1, 0.5, 0.9])
        x, wanted = (
            quantile(np.add.outer(places * width, starts).ravel()).reshape(len(places), -1)
            for places in (fitted, tested)
        )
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
