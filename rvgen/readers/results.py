"""Lists and matrices as commands receive them, whether typed or read from a file."""

from typing import NamedTuple

from rvgen.core.blocks import Floats

Values = list[int] | list[float] | list[str]


class Vector(NamedTuple):
    """A list of numbers, with their names where the file gives them."""

    values: Floats
    names: tuple[str, ...] | None = None


class Matrix(NamedTuple):
    """Numbers in rows and columns, with the names of either where the file gives them."""

    values: Floats
    names: tuple[str, ...] | None = None
    row_names: tuple[str, ...] | None = None
