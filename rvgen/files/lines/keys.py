"""The random key of each line. Every seeded result of `pick` and `shuffle` follows from these."""

import numpy as np

from rvgen.core import BLOCK_VALUES, Array, Floats, Streams

# A sub-stream apart from the samples', or `sample uniform | shuffle` with one seed would sort.
STREAM = (int.from_bytes(b"line"),)
KEYS, REPEATS = 0, 1


class Words:
    """One of a seed's sequences of raw 64-bit words, the same however it is taken."""

    def __init__(self, streams: Streams, sequence: int = KEYS) -> None:
        self._bits = streams.source(sequence, STREAM).generator.bit_generator

    def take(self, n: int) -> Array:
        return np.asarray(self._bits.random_raw(n))

    def uniforms(self, n: int) -> Floats:
        """Strictly between 0 and 1, and exact: the middles of 2^52 equal cells."""
        return ((self.take(n) >> np.uint64(12)) + 0.5) * 2.0**-52


def order_of(keys: Array) -> Array:
    """What a stable `argsort` of 64-bit words gives, several times as fast.

    A plain sort is the fastest, so each word carries its position in its low bits. The few words
    that the remaining bits cannot tell apart are then sorted in full.
    """
    low = np.uint64((1 << len(keys).bit_length()) - 1)
    packed, close = np.arange(len(keys), dtype=np.uint64), np.zeros(len(keys) + 1, bool)
    # Block by block, so that no temporary array is large.
    blocks = [slice(start, start + BLOCK_VALUES) for start in range(0, len(keys), BLOCK_VALUES)]
    for block in blocks:
        packed[block] |= keys[block] & ~low
    packed.sort()
    for block in blocks:
        close[1:-1][block] = (packed[1:][block] ^ packed[:-1][block]) <= low
    packed &= low
    order = packed.view(np.int64)
    tied = np.flatnonzero(close[1:] | close[:-1])
    rows = order[tied]
    order[tied] = rows[np.argsort(keys[rows], kind="stable")]
    return order
