"""Codes 0, 1, ... for the different values of a column, in the order in which they first come."""

from itertools import filterfalse, repeat
from typing import Any

import numpy as np

from rvgen.core.blocks import Array

HEAD_BYTES = 64  # of a text, from which its slot follows
SLOTS_PER_KEY = 8
EMPTY = -1
_MULTIPLIERS = np.full(HEAD_BYTES // 8, 0x9E3779B97F4A7C15, np.uint64).cumprod()


class KeyCodes:
    """The first `most` different keys get a code each, and all later ones the code `most`.

    A dict holds the codes. Since it is slow to ask, an index first guesses each key's code from a
    hash, and the guess stands if that code's key is the same.
    """

    def __init__(self, most: int) -> None:
        self.most = most
        self.known: dict[Any, int] = {}
        self._slots = self._heads = self._whole = np.empty(0)
        self._asked = 0  # of the dict, since the index was made

    def of(self, keys: Array) -> Array:
        known, most = self.known, self.most
        # Making the index costs about as much as asking the dict for each of its keys.
        if len(self._heads) < len(known) and (self._asked >= len(known) or len(known) == most):
            self._index(keys.dtype)
        codes, unsure = self._guesses(keys)
        asked = keys[unsure].tolist()
        self._asked += len(asked)
        new = filterfalse(known.__contains__, asked)  # lazy, so a key is new only once
        known.update(zip(new, range(len(known), most), strict=False))
        codes[unsure] = np.fromiter(map(known.get, asked, repeat(most)), np.int32, len(asked))
        return codes

    def _guesses(self, keys: Array) -> tuple[Array, Array]:
        """A code for each key, and the places of those that may be wrong."""
        if not len(self._heads):
            return np.empty(len(keys), np.int32), np.arange(len(keys))
        codes = self._slots.take(self._slots_of(keys))
        unsure = (self._heads.take(codes) != keys) | ~self._whole.take(codes)
        if len(self._heads) == self.most:  # so a key whose slot is empty has come too late
            late = codes == EMPTY
            codes, unsure = np.where(late, self.most, codes), unsure & ~late
        return codes, np.flatnonzero(unsure)

    def _index(self, dtype: np.dtype[Any]) -> None:
        keys, lengths = list(self.known), np.zeros(len(self.known), int)
        if dtype.kind == "S":
            lengths = np.fromiter(map(len, keys), int, len(keys))
            dtype = np.dtype(f"S{np.clip(lengths.max(), 1, HEAD_BYTES)}")
        self._heads, self._whole, self._asked = np.array(keys, dtype), lengths <= HEAD_BYTES, 0
        self._slots = np.full(1 << max(12, (SLOTS_PER_KEY * len(keys)).bit_length()), EMPTY, "i4")
        # Of the keys that share a slot, the first to come keeps it, as it is likely the commonest.
        self._slots[self._slots_of(self._heads)[::-1]] = np.arange(len(keys))[::-1]

    def _slots_of(self, keys: Array) -> Array:
        """Equal keys get the same, whatever the width of their array or the sign of a zero."""
        if keys.dtype.kind == "S":
            keys = keys.astype(f"S{min(-(-keys.itemsize // 8) * 8, HEAD_BYTES)}")
        else:
            keys = keys + np.float64(0)
        hashes = np.zeros(len(keys), np.uint64)
        words = keys.view(np.uint64).reshape(len(keys), keys.itemsize // 8)
        for word, multiplier in zip(words.T, _MULTIPLIERS, strict=False):
            hashes += (word ^ (word >> 29)) * multiplier
        hashes >>= 65 - len(self._slots).bit_length()
        return hashes.view(np.int64)
