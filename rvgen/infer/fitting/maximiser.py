"""The top of a log-likelihood, and the covariance of the estimates there."""

from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np

from rvgen.core import Floats

Height = Callable[[Floats], float]
STEP = 0.02  # of finite differences, in standard errors
ROUGH_STEP = 1.5  # wide enough to span many corners
LONGEST_AXIS = 5.0
ITERATIONS = 60


class Peak(NamedTuple):
    point: Floats
    height: float
    covariance: Floats | None  # None if the top is on a cliff or a ridge
    converged: bool


class Effort(NamedTuple):
    """Heights below which a search is not worth finishing."""

    needed: float = -np.inf  # it is given up unless it is on its way here
    close: float = -np.inf  # the last steps among corners are left out below this


def maximise(height: Height, size: int, rough: bool, effort: Effort) -> Peak:
    """Search from the origin. `height` is -inf where it is undefined.

    Newton's method needs far fewer evaluations than SciPy's simplex, which is kept for likelihoods
    with corners or cliffs.
    """
    point = np.zeros(size)
    if not size:
        return Peak(point, height(point), np.zeros((0, 0)), True)
    step = ROUGH_STEP / 5 if rough else STEP
    peak, axes = _newton(height, point, _axes(height, point), step, effort.needed)
    if (peak.converged and not rough) or peak.height < effort.needed:
        return peak
    point, top, settled = peak.point, peak.height, True
    if not rough or top > effort.close:
        from scipy.optimize import minimize

        simplex = np.vstack([np.zeros(size), np.eye(size)])
        options = {"initial_simplex": simplex, "xatol": 0.1, "fatol": 1e-4, "maxfev": 200 * size}
        search = {"method": "Nelder-Mead", "options": options}
        found = minimize(lambda u: -height(peak.point + axes @ u), simplex[0], **search)
        point, top, settled = peak.point + axes @ found.x, -float(found.fun), found.success
    for step in (ROUGH_STEP, 0.4, STEP) if rough else (STEP,):
        bend = _derivatives(height, point, top, axes, step)[1]
        if np.isfinite(bend).all() and np.linalg.eigvalsh(bend)[0] > 0:
            return Peak(point, top, axes @ np.linalg.inv(bend) @ axes.T, settled)
    return Peak(point, top, None, settled)


def _axes(height: Height, point: Floats) -> Floats:
    """For each coordinate, a step of about one standard error."""
    here, lengths = height(point), []
    for unit in np.eye(len(point)):
        length = 0.01
        for _ in range(12):
            drop = abs(2 * here - height(point + length * unit) - height(point - length * unit))
            if drop < max(10, 1e-6 * abs(here)):
                break
            length /= 10
        lengths.append(min(length / np.sqrt(drop + 1e-12), 1.0) if np.isfinite(drop) else 0.01)
    return np.diag(lengths)


def _derivatives(
    height: Height, point: Floats, here: float, axes: Floats, step: float
) -> tuple[Floats, Floats]:
    """The slope along the axes, and the second derivatives with their sign turned."""
    moves = step * axes.T
    ahead, behind = (np.array([height(point + side * move) for move in moves]) for side in (1, -1))
    drops = 2 * here - ahead - behind
    bend = np.diag(drops)
    for i, j in combinations(range(len(point)), 2):
        both = moves[i] + moves[j]
        drop = 2 * here - height(point + both) - height(point - both)
        bend[i, j] = bend[j, i] = (drop - drops[i] - drops[j]) / 2
    return (ahead - behind) / (2 * step), bend / step**2


def _newton(
    height: Height, point: Floats, axes: Floats, step: float, needed: float
) -> tuple[Peak, Floats]:
    """Each round turns and stretches the axes, so that a unit along each is a standard error."""
    here = height(point)
    for turns in range(ITERATIONS):
        before = here
        slope, bend = _derivatives(height, point, here, axes, step)
        if not np.isfinite(bend).all():
            if np.abs(axes).max() < 1e-12:
                break
            axes = axes / 8
            continue
        bends, turn = np.linalg.eigh(bend)
        turned, slope = axes @ turn, slope @ turn
        sizes = np.maximum(np.abs(bends), 1e-9)
        gain = slope @ (slope / sizes) / 2
        move = turned @ (slope / sizes)
        move /= max(1, np.abs(move).max() / 3)
        longest = LONGEST_AXIS / np.linalg.norm(turned, axis=0)
        axes = turned * np.minimum(np.minimum(sizes**-0.5, 30), longest)
        # On a ridge that rises for ever, the axis along it has reached its greatest length.
        ridge = longest.min() < 1.5 and gain < 1e-4
        if ridge or (gain < 1e-6 and 0.1 < bends[0] <= bends[-1] < 10):
            if (there := height(point + move)) > here:
                point, here = point + move, there
            return Peak(point, here, turned / sizes @ turned.T, True), axes
        for _ in range(15):
            if (there := height(point + move)) > here:
                point, here = point + move, there
                break
            move /= 3
        else:
            if gain > 1e-6 or bends[0] < 0:
                break
        if turns and here + 10 * (here - before) < needed:
            break
    return Peak(point, here, None, False), axes
