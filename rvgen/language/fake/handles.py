"""User names, which are also the part of an e-mail address before the @."""

import re
from functools import lru_cache

import numpy as np

from rvgen.core import Array, Floats
from rvgen.core.byte_slots import Cells
from rvgen.language.fake.parts import Part

# Two names, a separator and 18 digits then fit in the 64 characters that an address may have.
MAX_LETTERS = 20
MAX_LENGTH = 2 * MAX_LETTERS + 1 + 18

# The most letters of the first name, the separator, the most letters of the last, and a weight.
_STYLES = [
    (MAX_LETTERS, "", MAX_LETTERS, 4),
    (MAX_LETTERS, ".", MAX_LETTERS, 8),
    (MAX_LETTERS, "_", MAX_LETTERS, 2),
    (1, "", MAX_LETTERS, 4),
    (1, ".", MAX_LETTERS, 1),
    (MAX_LETTERS, "", 1, 1),
]
_PLAIN_STYLE = 0
_MOST_FIRST, _SEPARATORS, _MOST_LAST, _WEIGHTS = map(np.array, zip(*_STYLES, strict=True))
_STYLE = Part(_SEPARATORS.tolist(), _WEIGHTS)
NUMBER = Part(["", *map(str, range(1, 100))], [99] + [1] * 99)


def stem(first: Array, last: Array, u: Floats) -> list[Cells]:
    """The pieces of a user name before its number. They hold no digit that could blur it."""
    one, two, style = _letters(first), _letters(last), _STYLE.positions(u)
    if (lone := (one.lengths == 0) | (two.lengths == 0)).any():
        style[lone] = _PLAIN_STYLE
        one = one.replaced(np.flatnonzero(one.lengths + two.lengths == 0), Cells.of([b"user"]))
    return [
        Cells(one.slots, np.minimum(one.lengths, _MOST_FIRST.take(style))),
        _STYLE.cells.take(style),
        Cells(two.slots, np.minimum(two.lengths, _MOST_LAST.take(style))),
    ]


def _letters(names: Array) -> Cells:
    """UTF-8 names in the letters a to z alone."""
    lengths = np.broadcast_to(Cells.of_text(names).lengths, len(names))
    octets = np.ascontiguousarray(names).view(np.uint8)
    lower = octets | np.uint8(32)
    cells = Cells(lower.view(f"V{names.itemsize}"), lengths)
    is_letter = lower - np.uint8(ord("a")) < 26
    odd = np.flatnonzero((octets != 0) ^ is_letter)
    rows = np.unique(odd // names.itemsize)
    # Any other byte that is no letter is a NUL inside a name.
    if np.count_nonzero(is_letter) + len(odd) != lengths.sum():
        rows = np.arange(len(names))
    if not len(rows):
        return cells
    return cells.replaced(rows, Cells.of([_spelled(name) for name in names[rows].tolist()]))


@lru_cache(maxsize=1 << 14)
def _spelled(name: bytes) -> bytes:
    text = name.decode(errors="ignore")
    if not text.isascii():
        from anyascii import anyascii

        text = anyascii(text)
    return re.sub("[^a-z]", "", text.lower())[:MAX_LETTERS].encode()
