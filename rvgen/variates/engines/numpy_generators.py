"""NumPy's generator for a block, with the kernel's samplers if it can, and the binomial of 2.5.

An older NumPy has the wrong signs in the last step of BTPE, so a seed would give other counts.
The one here follows `kernel/src/binomial.c`, which explains the steps, with its sums in that order.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from math import exp, floor, inf, log, log1p, sqrt
from typing import Any

import numpy as np

from rvgen.core import Array, kernel
from rvgen.variates.engines.kernel_samplers import KernelSamplers

OLD_NUMPY = np.lib.NumpyVersion(np.__version__) < "2.5.0"
MOST_INVERTED_MEAN = 30
# The last step is taken only from 21 to variance / 2 - 1 away from the mode.
MOST_SAFE_VARIANCE = 44

Uniform = Callable[[], float]


class CorrectedGenerator(np.random.Generator):
    """Leaves to NumPy the calls that it gets right or refuses, since it is far quicker."""

    def binomial(self, n: Any, p: Any, size: Any = None) -> Any:
        if OLD_NUMPY:
            spread = np.multiply(p, np.subtract(1, p))
            valid = np.all(spread >= 0) and np.all(np.greater_equal(n, 0))
            if valid and np.any(spread * n > MOST_SAFE_VARIANCE):
                return binomials(self, n, p, size)
        return super().binomial(n, p, size)


class KernelGenerator(KernelSamplers, CorrectedGenerator):
    """Use it only while `kernel.loops` is there."""

    @property
    def bits(self) -> object:
        return self.bit_generator.capsule


def numpy_generator(name: str, seed: int, key: tuple[int, ...]) -> np.random.Generator:
    """`name` is that of a bit generator in `numpy.random`."""
    bits = getattr(np.random, name)(np.random.SeedSequence(seed, spawn_key=key))
    return (KernelGenerator if kernel.loops else CorrectedGenerator)(bits)


def binomials(generator: np.random.Generator, n: Any, p: Any, size: Any = None) -> Array:
    shape = np.broadcast(n, p).shape if size is None else size
    n, p = np.broadcast_to(n, shape).astype(np.int64), np.broadcast_to(p, shape).astype(float)
    drawn = (n > 0) & (p > 0)
    rows = list(zip(n[drawn].tolist(), np.minimum(p, 1 - p)[drawn].tolist(), strict=True))
    found: list[int] = []

    def uniforms() -> Iterator[float]:
        # Each row that is left takes at least one, so the stream is never read too far.
        while True:
            yield from generator.random(len(rows) - len(found)).tolist()

    uniform = uniforms().__next__
    for trials, rarer in rows:
        sampler = _by_inversion if trials * rarer <= MOST_INVERTED_MEAN else _by_btpe
        found.append(sampler(uniform, trials, rarer))
    counts = np.zeros(shape, np.int64)
    counts[drawn] = found
    return np.where(p > 0.5, n - counts, counts)


def _by_inversion(uniform: Uniform, n: int, p: float) -> int:
    q, chance_of_zero = 1 - p, exp(n * log1p(-p))
    limit = min(n, int(n * p + 10 * sqrt(n * p * q + 1)))
    while True:
        u, mass = uniform(), chance_of_zero
        for k in range(limit + 1):
            if u <= mass:
                return k
            u -= mass
            mass = (n - k) * p * mass / ((k + 1) * q)


@lru_cache(maxsize=1024)
def _hat(n: int, p: float) -> tuple[float, ...]:
    """Step 0."""
    q, peak = 1 - p, n * p + p
    mode = floor(peak)
    p1 = floor(2.195 * sqrt(n * p * q) - 4.6 * q) + 0.5
    left, right, c = mode + 0.5 - p1, mode + 0.5 + p1, 0.134 + 20.5 / (15.3 + mode)
    a, b = (peak - left) / (peak - left * p), (right - peak) / (right * q)
    left_rate, right_rate = a * (1 + a / 2), b * (1 + b / 2)
    p2 = p1 * (1 + 2 * c)
    p3 = p2 + c / left_rate
    return mode, left, right, c, left_rate, right_rate, p1, p2, p3, p3 + c / right_rate


def _by_btpe(uniform: Uniform, n: int, p: float) -> int:
    mode, left, right, c, left_rate, right_rate, p1, p2, p3, p4 = _hat(n, p)
    while True:
        u, v = uniform() * p4, uniform()
        if u <= p1:
            return int(mode + 0.5 - p1 * v + u)
        if u <= p2:
            x = left + (u - p1) / c
            v = v * c + 1 - abs(mode - x + 0.5) / p1
            if v > 1:
                continue
        elif u <= p3:
            x, v = left + _log(v) / left_rate, v * (u - p2) * left_rate
        else:
            x, v = right - _log(v) / right_rate, v * (u - p3) * right_rate
        if 0 <= x < n + 1 and _accepts(n, p, int(mode), int(x), v):
            return int(x)


def _accepts(n: int, p: float, mode: int, y: int, v: float) -> bool:
    """Step 5."""
    q, k = 1 - p, float(abs(y - mode))
    variance = n * p * q
    if k <= 20 or k >= variance / 2 - 1:
        odds, ratio = p / q, 1.0
        a = odds * (n + 1)
        for i in range(mode + 1, y + 1):
            ratio *= a / i - odds
        for i in range(y + 1, mode + 1):
            ratio /= a / i - odds
        return v <= ratio
    normal, log_v = -k * k / (2 * variance), _log(v)
    slack = k / variance * ((k * (k / 3 + 0.625) + 1 / 6) / variance + 0.5)
    if not normal - slack <= log_v <= normal + slack:
        return log_v < normal
    x, f, z, w = y + 1.0, mode + 1.0, n + 1.0 - mode, n - y + 1.0
    total = (mode + 0.5) * log(f / x) + (n - mode + 0.5) * log(z / w)
    total += (y - mode) * log(w * p / (x * q))
    return log_v <= total + _stirling(f) + _stirling(z) - _stirling(x) - _stirling(w)


def _stirling(x: float) -> float:
    square = x * x
    return (13860 - (462 - (132 - (99 - 140 / square) / square) / square) / square) / x / 166320


def _log(v: float) -> float:
    return log(v) if v > 0 else -inf
