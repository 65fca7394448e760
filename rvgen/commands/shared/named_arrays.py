"""Lists and matrices that are matched to each other by their names."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rvgen.commands.shared import lists
from rvgen.commands.shared.lists import Data
from rvgen.core.blocks import Floats
from rvgen.core.errors import UsageError
from rvgen.files.readers.options import ReadOptions
from rvgen.variates.vectors import covariance
from rvgen.variates.vectors.covariance import MAX_DIM, Names


class NamedArray(NamedTuple):
    """A list or a matrix, with the option that gave it."""

    what: str
    values: Floats
    names: Names = None


def named_list(given: Data, what: str, reading: ReadOptions) -> NamedArray:
    vector = lists.vector(given, what, reading)
    return NamedArray(what, np.asarray(vector.values, dtype=np.float64), vector.names)


def named_matrix(given: Data, what: str, reading: ReadOptions) -> NamedArray:
    matrix = lists.matrix(given, what, reading, symmetric=True)
    names = matrix.names or matrix.row_names
    return NamedArray(what, covariance.symmetrised(matrix.values, what, names), names)


def named_shares(given: Data, what: str, reading: ReadOptions, owner: str) -> NamedArray:
    """`--probs` or `--weights`, scaled to sum to 1."""
    from rvgen.variates.laws.families.categorical import checked_weights

    shares = named_list(given, what, reading)
    weights = checked_weights(shares.values, what.lstrip("-"), owner)
    weights = weights / weights.max()
    return shares._replace(values=weights / weights.sum())


def aligned(parts: Sequence[NamedArray], dim: int | None = None) -> tuple[list[Floats], int, Names]:
    """The parts in one size and order, then that size and their names.

    Parts that have names are put in the order of the first such. One number fills a whole list.
    """
    sized = [part for part in parts if part.values.shape != (1,) or part.names]
    size = dim or (len(sized[0].values) if sized else 1)
    for part in sized:
        if len(part.values) != size:
            other = f"--dim is {dim}" if dim else _size(sized[0])
            raise UsageError(f"{_size(part)}, but {other}")
    if size > MAX_DIM:
        raise UsageError(f"there may be {MAX_DIM:,} dimensions, not {size:,}")
    named = [part for part in parts if part.names]
    first = min(named, key=lambda part: _are_placeholders(part.names), default=None)
    return [_ordered(part, first, size) for part in parts], size, first.names if first else None


def _are_placeholders(names: Names) -> bool:
    """Whether they are what a program writes for want of names: 0, 1, ... or V1, V2, ..."""
    numbers = [name.lstrip("VXx") for name in names or ()]
    return any(numbers == [str(i + first) for i in range(len(numbers))] for first in (0, 1))


def _size(part: NamedArray) -> str:
    size = len(part.values)
    if part.values.ndim == 2:
        return f"{part.what} is {size} by {size}"
    return f"{part.what} has {size} {'value' if size == 1 else 'values'}"


def _ordered(part: NamedArray, first: NamedArray | None, size: int) -> Floats:
    if not (first and first.names and part.names) or tuple(part.names) == tuple(first.names):
        return part.values if len(part.values) == size else np.repeat(part.values, size)
    places = {name: place for place, name in enumerate(part.names)}
    wanted = set(first.names)
    if places.keys() != wanted and _are_placeholders(part.names):
        return part.values
    if len(places) < size or places.keys() != wanted:
        extra = [repr(name) for name in part.names if name not in wanted][:5]
        absent = [repr(name) for name in first.names if name not in places][:5]
        raise UsageError(
            f"{part.what} is matched to {first.what} by name, and has "
            f"{', '.join(extra) or 'a name twice'} where that has {', '.join(absent) or 'another'}"
        )
    order = [places[name] for name in first.names]
    return part.values[np.ix_(*[order] * part.values.ndim)]
