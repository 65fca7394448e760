"""Codes 0, 1, ... for the different values of a column, in the order in which they first come."""

from itertools import filterfalse, repeat, zip_longest
from typing import Any

import numpy as np

from rvgen.core import Array

MOST_BYTES = 64  # wider keys are looked up in the dict alone
FIRST_KEYS = 1024
TOO_LONG = b"-" * (MOST_BYTES + 1)  # stands for them in the index, where no key can match it
_MULTIPLIERS = np.full(MOST_BYTES // 8 + 1, 0x9E3779B97F4A7C15, np.uint64).cumprod()


class KeyCodes:
    """The first `most` different keys get a code each, and all later ones the code `most`.

    A dict is slow to ask, so a hash first guesses each code, which stands if its key is the same.
    """

    def __init__(self, most: int) -> None:
        self.most, self.known = most, dict[Any, int]()
        self._words = np.empty(0)  # of each key in the index
        self._asked = 0  # of the dict, since the index was made

    def of(self, keys: Array) -> Array:
        known, most = self.known, self.most
        if not known and len(keys) > FIRST_KEYS:  # these few may make an index for the rest
            return np.append(self.of(keys[:FIRST_KEYS]), self.of(keys[FIRST_KEYS:]))
        codes, unsure = np.empty(len(keys), np.intp), np.ones(len(keys), bool)
        if known and keys.itemsize <= MOST_BYTES:
            # Making the index costs about as much as asking the dict for each of its keys.
            if len(self._words) < len(known) and (len(known) <= self._asked or len(known) == most):
                self._index(keys)
            codes, unsure = self._guesses(keys)
        asked = keys[unsure].tolist()
        self._asked += len(asked)
        new = filterfalse(known.__contains__, asked)  # lazy, so a key is new only once
        known.update(zip(new, range(len(known), most), strict=False))
        codes[unsure] = np.fromiter(map(known.get, asked, repeat(most)), np.intp, len(asked))
        return codes

    def _guesses(self, keys: Array) -> tuple[Array, Array]:
        slots = self._slots_of(words := _as_words(keys))
        codes, differs = self._slots.take(slots).astype(np.intp), np.zeros(len(keys), bool)
        for ours, theirs in zip_longest(words.T, self._words.take(codes, axis=0).T, fillvalue=0):
            differs |= ours != theirs
        if len(self._words) < self.most:
            return codes, differs
        # A key that differs has come too late, unless it is one of several with that slot.
        return np.where(differs, self.most, codes), differs & self._shared.take(slots)

    def _index(self, like: Array) -> None:
        text = like.dtype.kind == "S"
        short = [TOO_LONG if text and len(key) > MOST_BYTES else key for key in self.known]
        keys = np.array(short, "S" if text else like.dtype)
        self._words, self._asked = _as_words(keys), 0
        self._slots = np.zeros(max(1024, 8 << len(keys).bit_length()), np.int32)
        slots = self._slots_of(self._words)
        # Of the keys that share a slot, the first to come keeps it, as it is likely the commonest.
        self._slots[slots[::-1]] = np.arange(len(keys))[::-1]
        self._shared = np.bincount(slots, minlength=len(self._slots)) > 1

    def _slots_of(self, words: Array) -> Array:
        """Words of zero add nothing, so a text's slot is the same in an array of any width."""
        hashes = np.zeros(len(words), np.uint64)
        for word, multiplier in zip(words.T, _MULTIPLIERS, strict=False):
            hashes += (word ^ (word >> 29)) * multiplier
        return np.asarray(hashes >> (65 - len(self._slots).bit_length())).view(np.int64)


def _as_words(keys: Array) -> Array:
    """A row of 64-bit words for each key. Adding zero turns -0.0 into 0.0."""
    keys = keys if keys.dtype.kind == "S" else keys + 0
    if keys.itemsize in (1, 2, 4, 8):
        return keys.view(f"<u{keys.itemsize}").astype("<u8", copy=False)[:, np.newaxis]
    texts = keys.view(f"S{keys.itemsize}").astype(f"S{-(-keys.itemsize // 8) * 8}", order="C")
    return texts.view("<u8").reshape(len(keys), texts.itemsize // 8)
