"""A column of Python strings as an array of bytes, which is read without a loop over its cells."""

from collections.abc import Iterable

import numpy as np

from rvgen.core.byte_slots import texts_at
from rvgen.files.readers.formats.fast_path import MAX_CELL_BYTES, MOST_PADDING
from rvgen.files.readers.table import Cells


def packed(texts: Iterable[str]) -> Cells:
    """The texts, stripped. They stay a list if an array would lose a NUL or be mostly padding."""
    cells = list(map(str.strip, texts))
    data = "\0".join(cells).encode()
    codes = np.frombuffer(data + bytes(MAX_CELL_BYTES + 1), np.uint8)
    ends = np.flatnonzero(codes[: len(data) + 1] == 0)
    starts = np.append(0, ends[:-1] + 1)
    sizes = ends - starts
    most = min(MAX_CELL_BYTES, MOST_PADDING * len(data) / len(ends))
    fits = len(ends) == len(cells) and sizes.max() <= most
    return texts_at(codes, starts, sizes) if fits else [*cells]
