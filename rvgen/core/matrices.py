"""Lists and matrices as commands receive them, whether typed, read from a file or in memory."""

from typing import NamedTuple

from rvgen.core import Floats, UsageError

Values = list[int] | list[float] | list[str]


class Vector(NamedTuple):
    values: Floats
    names: tuple[str, ...] | None = None


class Matrix(NamedTuple):
    values: Floats
    names: tuple[str, ...] | None = None
    row_names: tuple[str, ...] | None = None


def aligned(file: str, matrix: Matrix, *, movable: bool) -> Matrix:
    """Put the rows of a square matrix in the order of its columns, if they share their names."""
    values, names, row_names = matrix
    if not names or not row_names or len(names) != len(row_names):
        return matrix
    across, down = ([_bare(name) for name in side] for side in (names, row_names))
    if len(set(across)) < len(across):
        across, down = list(names), list(row_names)
    moved = [index for index, name in enumerate(down) if name != across[index] and name in across]
    if not moved:
        return matrix
    if movable and sorted(across) == sorted(down):
        order = [down.index(name) for name in across]
        return Matrix(values[order], names, tuple(row_names[index] for index in order))
    raise UsageError(
        f"{file}: {row_names[moved[0]]!r} names row {moved[0] + 1} but column "
        f"{across.index(down[moved[0]]) + 1}. Give the rows and columns the same names and order"
    )


def _bare(name: str) -> str:
    """A name without its case and punctuation, which R changes in a header."""
    return "".join(filter(str.isalnum, name.casefold())) or name
