"""Quantiles from a cdf: by Newton's method, by a search of the integers, or by bisection."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from rvgen.core import LARGEST, LEAST, STEP_TOLERANCE, Array, Floats, both_sides, highest_uniform

# (x, rows) -> the cdf, the survival function and the log density of those rows' laws at x.
Probe = Callable[[Floats, Array], tuple[Any, Any, Any]]
# (k, rows) -> the first two of those, for laws of integers.
Steps = Callable[[Array, Array], tuple[Any, Any]]
MAX_STEPS = 200
NEWTON_STEPS = 24  # after these, every other step is a bisection
# Newton's step from this close leaves an error near its square.
CLOSE = 3e-8
Rising = Callable[[Floats], Any]
SECANT_STEPS = 10
SETTLED = 2.0**-50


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
        stalled = (np.abs(move) <= 4 * np.spacing(np.abs(x))) & (np.abs(miss) < 1)
        close = (np.abs(miss) < CLOSE) | stalled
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
        self.f, self.low, self.high = f, low, high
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
            state = rows, y, a, b, miss_a, miss_b, nudge
            rows, y, a, b, miss_a, miss_b, nudge = (each[~done] for each in state)
        if len(rows):
            answer[rows] = least_reaching(self.f, y, a, b)
        return np.asarray(np.where(answer == LARGEST, self.high, answer))
