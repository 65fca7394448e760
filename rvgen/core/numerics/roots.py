"""Quantiles from a cdf: by Newton's method for a smooth law, and by a search for integers."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.numerics.floats import LARGEST, LEAST, STEP_TOLERANCE, both_sides, highest_uniform

# (x, rows) -> the cdf, the survival function and the log density of those rows' laws at x.
Probe = Callable[[Floats, Array], tuple[Any, Any, Any]]
# (k, rows) -> the first two of those, for laws of integers.
Steps = Callable[[Array, Array], tuple[Any, Any]]
MAX_STEPS = 200
NEWTON_STEPS = 24  # after these, every other step is a bisection
# Newton's step from this close leaves an error near its square.
CLOSE = 3e-8


def rank_of(x: Floats) -> Array:
    """Each float's place among all floats, counted from 0."""
    return np.asarray(np.abs(x).view(np.int64) * np.where(x < 0, -1, 1))


def ranked(rank: Array) -> Floats:
    """The floats at these places."""
    return np.asarray(np.copysign(np.abs(rank).view(np.float64), rank))


def midway(low: Array, high: Array) -> Array:
    """The mean of two integers, rounded down, without overflow."""
    return np.asarray((low & high) + ((low ^ high) >> 1))


def middle(low: Floats, high: Floats) -> Floats:
    """The float with as many floats between it and each end, so that 64 halvings find any."""
    return ranked(midway(rank_of(low), rank_of(high)))


def solve(probe: Probe, z: Floats, guess: Any, least: Any, greatest: Any) -> Floats:
    """The x at which the cdf has log-odds z: Newton's method, kept in a bracket by bisection."""
    answer: Floats = np.where(z < 0, least, greatest).astype(np.float64)
    rows = np.flatnonzero(np.isfinite(z))
    low, high, x = (np.broadcast_to(v, z.shape)[rows] + 0.0 for v in (least, greatest, guess))
    x = np.where((x > low) & (x < high), x, middle(low, high))
    for step in range(MAX_STEPS):
        if not len(rows):
            break
        cdf, sf, log_density = probe(x, rows)
        log_cdf, log_sf = np.log(cdf), np.log(sf)
        miss = log_cdf - log_sf - z[rows]
        low, high = np.where(miss < 0, x, low), np.where(miss < 0, high, x)
        move = -miss * np.exp(log_cdf + log_sf - log_density)
        # A step that leaves the bracket is tried on a log scale, where power laws are straight.
        newton = np.where((x + move > low) & (x + move < high), x + move, x * np.exp(move / x))
        halfway = middle(low, high)
        inside = (newton > low) & (newton < high)
        close = (np.abs(miss) < CLOSE) | (
            (np.abs(move) <= 4 * np.spacing(np.abs(x))) & (np.abs(miss) < 1)
        )
        done = close | (halfway == low) | (halfway == high)
        beyond = (high == -LARGEST) | (high == LEAST)
        last = np.where(close, np.where(inside, newton, x), np.where(beyond, low, high))
        answer[rows[done]] = last[done]
        x = np.where(inside & (step < NEWTON_STEPS or step % 2 == 0), newton, halfway)
        rows, x, low, high = rows[~done], x[~done], low[~done], high[~done]
    return answer


def search_steps(tails: Steps, p: Floats, upper: bool, guess: Array, ends: Iterable[Any]) -> Array:
    """The quantiles of an integer law that have p below them, or above them if `upper`."""
    (u, q), (least, greatest) = both_sides(p, upper), ends
    low, high = np.where(q > 0, least, greatest), np.where(u > 0, greatest, least)
    low, high = (np.broadcast_to(end, guess.shape).astype(np.int64) for end in (low, high))
    answer = low.copy()
    rows = np.flatnonzero(low < high)
    low, high = low[rows], high[rows]
    k, stride = np.clip(guess[rows], low, high - 1), 1
    while len(rows):
        cdf, sf = tails(k, rows)
        hit = sf * (1 - STEP_TOLERANCE) <= p[rows] if upper else highest_uniform(cdf, sf) >= p[rows]
        low, high = np.where(hit, low, k + 1), np.where(hit, k, high)
        answer[rows] = high
        # Gallop away from the guess, but never past the middle of what is left.
        leap = np.minimum((high >> 1) - (low >> 1), stride)
        k = np.clip(np.where(hit, k - leap, k + leap), low, high - 1)
        stride = min(4 * stride, 1 << 62)
        left = low < high
        rows, k, low, high = rows[left], k[left], low[left], high[left]
    return answer
