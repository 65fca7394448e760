"""The one loader of lists and matrices: typed text, files, stdin, arrays and data frames."""

import os
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from rvgen.commands.shared import text, wrong_type
from rvgen.core import Array, Floats, Kind, UsageError, unknown
from rvgen.core.matrices import Matrix, Values, Vector
from rvgen.files.readers import ReadOptions

# Text such as "1,2;3,4", a path, a list, a dict, an array, or a pandas or Polars series or frame.
Data = Any


def is_stdin(given: Data) -> bool:
    return isinstance(given, str) and given == "-"


def check_one_stdin(*given: Data) -> None:
    if sum(map(is_stdin, given)) > 1:
        raise UsageError("only one option can read stdin; put the others in files")


def is_file(given: Data, option: str, labels: bool = False) -> bool:
    if not isinstance(given, str):
        return isinstance(given, os.PathLike)
    from rvgen.commands.shared.inline_lists import names_file

    return names_file(given, option, labels=labels)


def matrix(given: Data, option: str, reading: ReadOptions, *, symmetric: bool = False) -> Matrix:
    """The matrix given for `option`. With `symmetric`, text may hold only a triangle.

    A flat list or a series is one column, and a dict holds columns by name.
    """
    if is_file(given, option):
        from rvgen.files.readers.lists import read_matrix

        return read_matrix(text(given, option), reading, symmetric=symmetric)
    if isinstance(given, str):
        from rvgen.commands.shared import inline_lists

        return Matrix(inline_lists.matrix(given, option, symmetric=symmetric))
    if isinstance(given, Mapping):
        numbers, names = _floats(list(given.values()), option), tuple(map(str, given))
        if numbers.ndim == 1:
            return Matrix(numbers[:, np.newaxis], None, names)
        return Matrix(np.ascontiguousarray(numbers.T), names)
    numbers, index = _floats(given, option), names_along(given, "index")
    if numbers.ndim < 2:
        return Matrix(numbers.reshape(-1, 1), None, index)
    columns = names_along(given, "columns")
    if columns and index and sorted(columns) == sorted(index) and columns != index:
        numbers, index = numbers[[index.index(name) for name in columns]], columns
    return Matrix(numbers, columns, index)


def vector(given: Data, option: str, reading: ReadOptions) -> Vector:
    """The list of numbers given for `option`."""
    if is_file(given, option):
        from rvgen.files.readers.lists import read_list

        return read_list(text(given, option), reading)
    numbers, names, row_names = matrix(given, option, reading)
    if min(numbers.shape) > 1:
        found = f"a matrix of {len(numbers)} rows"
        raise UsageError(f"{option} must be a list, as in 0.5,1,2, not {found}")
    across = names if len(numbers) == 1 else None
    down = row_names if numbers.shape[1] == 1 else None
    return Vector(numbers.reshape(-1), across or down)


def values(given: Data, option: str, reading: ReadOptions) -> Values:
    """The numbers or labels given for `option`."""
    if isinstance(given, str) and ".." in given:
        from rvgen.commands.shared.inline_lists import spelled_out

        if in_range := spelled_out(given, option):
            return in_range
    if is_file(given, option, labels=True):
        from rvgen.files.readers.lists import read_values

        return read_values(text(given, option), reading)
    if isinstance(given, str):
        from rvgen.commands.shared import inline_lists

        found = inline_lists.values(given, option, reading.warn)
        if found == [given]:
            cure = "For a list of one label, end it in a comma"
            raise UsageError(f"{option}: there is no file {given!r}. {cure}")
        return found
    array = _array(given, option)
    if array.size != max(array.shape, default=1):
        raise UsageError(f"{option} must be one list, not {len(array)} rows of several values")
    entries: list[Any] = array.reshape(-1).tolist()
    plain = all(isinstance(each, str | int | float) and each == each for each in entries)
    if array.dtype.kind in "mM" or not plain:
        raise wrong_type(given, option, "numbers or labels, with none missing")
    return entries


def file_or_values(given: Data, option: str, reading: ReadOptions) -> str | Values:
    """The values if they are plainly a list, and otherwise the name of a file."""
    from rvgen.commands.shared import inline_lists

    if isinstance(given, str) and inline_lists.is_list(given):
        return inline_lists.values(given, option, reading.warn, measured=True)
    named = isinstance(given, str | os.PathLike)
    return text(given, option) if named else values(given, option, reading)


def as_times(given: Data) -> tuple[Kind, Array] | None:
    """Dates or timestamps as a block holds them, if `given` is an array or a series of those."""
    if not hasattr(given, "dtype") or (array := np.asarray(given)).dtype.kind != "M":
        return None
    is_date = np.datetime_data(array.dtype)[0] in ("Y", "M", "W", "D")
    times = array.astype("M8[D]" if is_date else "M8[us]")
    if (times != array).any():
        raise UsageError("times must be whole microseconds, with none missing")
    return Kind.DATE if is_date else Kind.TIMESTAMP, times.view(np.int64)


def column_of(frame: Data, column: str | int) -> Data:
    """A data frame's column, by its name or by its number from 1."""
    labels = list(frame.columns)
    known = {str(i): label for i, label in enumerate(labels, 1)} | {str(x): x for x in labels}
    if str(column) not in known:
        raise unknown("--column", str(column), map(str, labels))
    return frame[known[str(column)]]


def _array(given: Data, option: str) -> Array:
    try:
        array = np.asarray(given)
    except ValueError:
        raise UsageError(f"{option} has rows of different lengths") from None
    if not array.size:
        raise UsageError(f"{option} is empty")
    if np.ma.is_masked(given):
        raise UsageError(f"{option} has masked values")
    return array


def _floats(given: Data, option: str) -> Floats:
    array = _array(given, option)
    if array.ndim <= 2 and array.dtype.kind in "biufO":
        with suppress(TypeError, ValueError, OverflowError):
            if not np.count_nonzero(np.isnan(numbers := array.astype(np.float64, order="C"))):
                return numbers
    raise wrong_type(given, option, "a list or a matrix of numbers, with none missing")


def names_along(given: Data, axis: str) -> tuple[str, ...] | None:
    """A frame's or a series' names along an axis, unless pandas or Polars only numbered them."""
    found = getattr(given, axis, None)
    if found is None or callable(found):
        return None
    names = tuple(map(str, found))
    prefix = "" if type(found).__name__ == "RangeIndex" else "column_"
    numbered = all(name == f"{prefix}{i}" for i, name in enumerate(names))
    return None if numbered else names
