"""Codes 0, 1, ... for the different values of a column, in the order in which they first come."""

from itertools import filterfalse, repeat, zip_longest
from typing import Any

import numpy as np

from rvgen.core.blocks import Array
from rvgen.reports.charts.round_numbers import EXACT_INTEGERS

MOST_BYTES = 64  # of a text that the index holds
SLOTS_PER_KEY = 8
_MULTIPLIERS = np.full(MOST_BYTES // 8, 0x9E3779B97F4A7C15, np.uint64).cumprod()


class KeyCodes:
    """The first `most` different keys get a code each, and all later ones the code `most`.

    A dict holds the codes. Since it is slow to ask, an index first guesses each key's code from a
    hash, and the guess stands if that code's key is the same.
    """

    def __init__(self, most: int) -> None:
        self.most = most
        self.known: dict[Any, int] = {}
        self._slots = self._shared = self._words = np.empty(0)
        self._indexed = self._asked = 0  # keys in the index, and asked of the dict since

    def of(self, keys: Array) -> Array:
        known, most = self.known, self.most
        # Making the index costs about as much as asking the dict for each of its keys.
        if self._indexed < len(known) and (self._asked >= len(known) or len(known) == most):
            self._index(keys.dtype)
        codes, unsure = self._guesses(keys)
        asked = keys[unsure].tolist()
        self._asked += len(asked)
        new = filterfalse(known.__contains__, asked)  # lazy, so a key is new only once
        known.update(zip(new, range(len(known), most), strict=False))
        codes[unsure] = np.fromiter(map(known.get, asked, repeat(most)), np.intp, len(asked))
        return codes

    def _guesses(self, keys: Array) -> tuple[Array, Array]:
        """A code for each key, and the places of those that may be wrong."""
        if not len(self._words):
            return np.empty(len(keys), np.intp), np.arange(len(keys))
        words, cut = _as_words(keys)
        slots = self._slots_of(words)
        codes, differs = self._slots.take(slots).astype(np.intp), np.zeros(len(keys), bool)
        for ours, theirs in zip_longest(words, self._words.take(codes, axis=0).T, fillvalue=0):
            differs |= ours != theirs
        if self._indexed == self.most:  # a key that differs is late, unless others share the slot
            codes = np.where(differs, self.most, codes)
            differs &= self._shared.take(slots)
        return codes, np.flatnonzero(differs | cut)

    def _index(self, dtype: np.dtype[Any]) -> None:
        keys = list(self.known)
        if dtype.kind == "S":
            lengths = np.fromiter(map(len, keys), int, len(keys))
            words, _ = _as_words(np.array(keys, f"S{min(lengths.max(), MOST_BYTES)}"))
            cut = lengths > MOST_BYTES
        else:
            words, cut = _as_words(np.array(keys, dtype))
        self._indexed, self._asked = len(keys), 0
        if cut.all():
            return
        # Of the keys that share a slot, the first to come keeps it, as it is likely the commonest.
        codes = np.flatnonzero(~cut)[::-1]
        # A slot that no key has holds any code of the index, which will be found to differ.
        size = 1 << max(10, (SLOTS_PER_KEY * len(keys)).bit_length())
        self._slots, self._shared = np.full(size, codes[-1], np.int32), np.zeros(size, bool)
        self._words, slots = words.T, self._slots_of(words)[codes]
        self._slots[slots] = codes
        self._shared[slots[self._slots[slots] != codes]] = True

    def _slots_of(self, words: Array) -> Array:
        """Words of zero add nothing, so a text's slot is the same in an array of any width."""
        hashes = np.zeros(words.shape[1], np.uint64)
        for word, multiplier in zip(words, _MULTIPLIERS, strict=False):
            hashes += (word ^ (word >> 29)) * multiplier
        hashes >>= 65 - len(self._slots).bit_length()
        return hashes.view(np.int64)


def _as_words(keys: Array) -> tuple[Array, Array]:
    """A column of 64-bit words for each key, and the mask of the keys that these cannot hold."""
    if keys.dtype.kind == "S":
        wide = keys.itemsize > MOST_BYTES
        cut = np.strings.str_len(keys) > MOST_BYTES if wide else np.zeros(len(keys), bool)
        keys = keys.astype(f"S{min(-(-keys.itemsize // 8) * 8, MOST_BYTES)}")
    else:
        keys = keys + np.float64(0)  # which turns -0.0 into 0.0
        cut = np.abs(keys) >= EXACT_INTEGERS
    return keys.view(np.uint64).reshape(len(keys), keys.itemsize // 8).T, cut
