"""Keyed permutations of 0 to count - 1, any stretch of which can be worked out alone."""

import numpy as np

from rvgen.core import Array, Floats

# A Feistel network mixes poorly with few bits, so counts up to this are shuffled by sorting.
SORTED_COUNT = 1 << 16
ROUNDS = 6


def hashed(x: Array, key: int) -> Array:
    """SplitMix64's output for each counter in `x`."""
    x = x * np.uint64(0x9E3779B97F4A7C15)
    x += np.uint64(key)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        x ^= x >> np.uint64(shift)
        x *= np.uint64(factor)
    x ^= x >> np.uint64(31)
    return x


def permuted(places: Array, count: int, key: int, weights: Floats | None = None) -> Array:
    """The numbers at `places` in the order that `key` picks. Both are uint64.

    With `weights`, the order is that of weighted draws without replacement.
    """
    if weights is not None or count <= SORTED_COUNT:
        clocks = hashed(np.arange(count, dtype=np.uint64), key)
        if weights is not None:
            clocks = np.log(-np.log(((clocks >> np.uint64(12)) + 0.5) / 2**52)) - np.log(weights)
        return np.asarray(np.argsort(clocks, kind="stable")[places], np.uint64)
    bits = (count - 1).bit_length()
    keys = hashed(np.arange(1, ROUNDS + 1, dtype=np.uint64), key).tolist()
    x = _feistel(places, bits, keys)
    # Cycle walking: a number past the end is sent through again until it falls inside.
    outside = np.flatnonzero(x > count - 1)
    while len(outside):
        x[outside] = again = _feistel(x[outside], bits, keys)
        outside = outside[again > count - 1]
    return x


def _feistel(x: Array, bits: int, keys: list[int]) -> Array:
    """A permutation of all numbers of `bits` bits."""
    high, low = bits - bits // 2, bits // 2
    left, right = x >> np.uint64(low), x & np.uint64((1 << low) - 1)
    for key in keys:
        left ^= hashed(right, key) >> np.uint64(64 - high)
        left, right, high, low = right, left, low, high
    return np.asarray(left << np.uint64(low) | right)
