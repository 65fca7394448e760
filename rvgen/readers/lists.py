"""Lists from a file."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.readers.data import is_number, open_data, read_rows
from rvgen.readers.matrix import read_matrix
from rvgen.readers.options import ReadOptions

Values = list[int] | list[float] | list[str]


class Vector(NamedTuple):
    """A list of numbers, with their names where the file gives them."""

    values: Floats
    names: tuple[str, ...] | None = None


def typed(cells: list[str]) -> Values:
    if all(cell.lstrip("-").isdigit() for cell in cells):
        return [int(cell) for cell in cells]
    return [float(cell) for cell in cells] if all(map(is_number, cells)) else cells


def read_list(path: str, options: ReadOptions) -> Vector:
    matrix = read_matrix(path, options)
    return Vector(matrix.values.reshape(-1), matrix.names)


def read_values(path: str, options: ReadOptions) -> Values:
    return typed([cell for row in read_rows(path) for cell in row])


def read_weighted(path: str, options: ReadOptions) -> tuple[Values, list[float] | None]:
    rows = read_rows(path)
    weights = [float(row[1]) for row in rows] if len(rows[0]) > 1 else None
    return typed([row[0] for row in rows]), weights


def read_uniforms(path: str, options: ReadOptions) -> Iterator[Floats]:
    yield np.array([cell for row in read_rows(path) for cell in row], dtype=float)


def read_sample(path: str, options: ReadOptions, column: str | None) -> Array | list[str]:
    data = open_data([path], options, [column] if column else [])
    return np.concatenate([block.columns[0] for block in data.blocks])
