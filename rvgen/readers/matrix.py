"""A matrix from a file."""

from typing import NamedTuple

import numpy as np

from rvgen.core.blocks import Floats
from rvgen.readers.data import is_number, read_rows
from rvgen.readers.options import ReadOptions


class Matrix(NamedTuple):
    """Numbers in rows and columns, with the names of either where the file gives them."""

    values: Floats
    names: tuple[str, ...] | None = None
    row_names: tuple[str, ...] | None = None


def read_matrix(path: str, options: ReadOptions, *, symmetric: bool = False) -> Matrix:
    rows = read_rows(path)
    names = None if all(map(is_number, rows[0])) else tuple(rows.pop(0))
    return Matrix(np.array(rows, dtype=float), names)
