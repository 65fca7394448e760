"""Arrays, lists and data frames as the columns of a reporting function."""

from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from rvgen.commands.shared import ReadingKeywords, wrong_type
from rvgen.core import BLOCK_VALUES, Array, Block, Column, ColumnType, Kind, UsageError
from rvgen.core.cores import usable_cores
from rvgen.files.readers import Batch, Cells, Need, Origin, ReadOptions, Table, table
from rvgen.files.readers.data_files import FILE, Data, find_columns, typed_data
from rvgen.files.readers.formats.arrow import TRUTHS, arrow_texts
from rvgen.files.streaming.threads import ordered_map

WANTED = "a path, a list, an array, a series, a data frame or a dict of columns"


class FileKeywords(ReadingKeywords, total=False):
    """The options that settle how a file of data is read."""

    dtype: str | None
    extract: str | None
    where_: str | None


def open_columns(data: Any, keywords: Mapping[str, Any], options: ReadOptions, need: Need) -> Data:
    """The needed columns of `data`, which is in memory."""
    for name in FileKeywords.__annotations__.keys() - {"missing", "type", "date_format", "where_"}:
        if keywords.get(name) is not None:
            raise UsageError(f"{name} is for reading a file, and this data is in memory")
    return typed_data(need.where(as_table(data, need.select, need.hints)), options, need)


def open_both(
    before: Any, after: Any, keywords: Mapping[str, Any], options: ReadOptions, need: Need
) -> Data:
    """One after the other, with a last column that tells them apart as it does files."""
    need = need._replace(select=need.select[:-1], group=None)
    both = first, second = [open_columns(x, keywords, options, need) for x in (before, after)]
    pairs = list(zip(first.columns, second.columns, strict=False))
    renamed = len({tuple(x.name for x in y.columns) if y.columns[1:] else () for y in both}) > 1
    alike = all((x.type.unit, x.kind.numeric) == (y.type.unit, y.kind.numeric) for x, y in pairs)
    if renamed or not alike:
        raise UsageError("before and after must have the same columns, in the same units")
    columns = [x if x.kind is y.kind else Column(x.name) for x, y in pairs]
    blocks = (
        Block([*block.columns, np.full(len(block), place)], block.missing)
        for place, data in enumerate(both)
        for block in data.blocks
    )
    return Data((*columns, Column(FILE, Kind.LABEL, ("before", "after"))), first.named, blocks)


def as_table(data: Any, select: Sequence[str] = (), more: Sequence[str] = ()) -> Table:
    """Only the selected columns and any `more` are converted, so the others may hold anything."""
    header, parts = _split(data)
    if not parts:
        raise UsageError("the data has no columns")
    names = header or table.default_names(len(parts))
    places = [j for name in select for j in find_columns("the data", names, bool(header), name)]
    places += [j for j, name in enumerate(names) if places and name in more]
    found = {j: _column(names[j], parts[j]) for j in places or range(len(parts))}
    if len(sizes := {len(missing) for _, _, missing in found.values()}) > 1:
        each = (f"{column.name} has {len(missing):,}" for column, _, missing in found.values())
        raise UsageError(f"the columns differ in length: {', '.join(each)}")

    def batch(lines: range) -> Batch:
        rows = slice(lines.start - 1, lines.stop - 1)
        cells = {j: cut(rows) for j, (_, cut, _) in found.items()}
        return Batch(origin, lines, cells.__getitem__, lambda j: found[j][2][rows])

    origin, lines = Origin("the data", "row", typed=True), range(1, sizes.pop() + 1)
    spans = [lines[i : i + BLOCK_VALUES] for i in range(0, len(lines), BLOCK_VALUES)]
    batches = ordered_map(batch, spans, min(2, usable_cores()) if spans[1:] else 1)
    columns = {j: column for j, (column, _, _) in found.items()}
    return Table(origin, range(len(names)), header, batches, columns=columns)


def _split(data: Any) -> tuple[list[str] | None, list[Any]]:
    """The names of the columns, if they have any, and the columns."""
    # A pandas frame has an attribute for each of its columns, so ask the class.
    if hasattr(type(data), "get_columns"):  # a Polars frame
        return data.columns, data.get_columns()
    if hasattr(type(data), "column_names"):  # an Arrow table
        return data.column_names, [column.to_pylist() for column in data.columns]
    if isinstance(data, Mapping) or (hasattr(data, "items") and hasattr(data, "columns")):
        return [str(name) for name, _ in data.items()], [values for _, values in data.items()]
    if hasattr(data, "to_numpy") and hasattr(data, "name"):  # a series
        return None if data.name in (None, "") else [str(data.name)], [data]
    array = _as_array(data, "the data", WANTED)
    if array.dtype.names:
        return list(array.dtype.names), [array[name] for name in array.dtype.names]
    if array.ndim > 2:
        raise UsageError(f"the data must have one or two dimensions, not {array.ndim}")
    return None, [array] if array.ndim == 1 else list(array.T)


def _as_array(values: Any, what: str, wanted: str) -> Array:
    if hasattr(type(values), "to_pylist") and hasattr(getattr(values, "type", None), "index_type"):
        values = values.to_pylist()  # Arrow would give a dictionary's gaps one of its values
    # Left to itself, NumPy would turn a list of numbers and labels into labels alone.
    array = np.asanyarray(values, None if hasattr(values, "__array__") else object)
    if not array.ndim:
        raise wrong_type(values, what, wanted)
    return np.asarray(array) if isinstance(array, np.matrix) else array


def _column(name: str, values: Any) -> tuple[Column, Callable[[slice], Cells], Array]:
    """The column, what gives the cells of some rows, and the mask of those that are missing."""
    # Text that a frame keeps as bytes need not become Python's strings.
    dtype, text = getattr(values, "dtype", None), Column(name, Kind.TEXT)
    if hasattr(type(values), "drop_nulls") and str(dtype) == "String" and values.count():
        return text, lambda rows: _texts(values[rows].fill_null("")), values.is_null().to_numpy()
    in_arrow = hasattr(values, "isna") and getattr(dtype, "storage", "") == "pyarrow"
    if in_arrow and values.dtype.type is str and not (missing := np.asarray(values.isna())).all():
        texts = values.array.__arrow_array__()
        return text, lambda rows: arrow_texts(texts[rows].combine_chunks()), missing
    present, missing = _without_gaps(name, values)
    kind, array = _converted(name, _typed(name, present) if present.dtype == object else present)
    if missing.any():
        blank = "" if kind in (Kind.TEXT, TRUTHS) else 0
        present, array = array, np.full(len(missing), blank, array.dtype)
        array[~missing] = present
    cells = (lambda rows: _texts(array[rows])) if array.dtype == object else array.__getitem__
    return Column(name, kind), cells, missing


def _texts(texts: Any) -> Cells:
    """An array of Python's strings or a Polars series, joined and then cut at once."""
    is_array = isinstance(texts, np.ndarray)
    joined = "\0".join(map(str, texts)) if is_array else texts.str.join("\0").item()
    found = table.split_texts(joined, len(texts))
    return list(texts) if found is None else found


def _without_gaps(name: str, values: Any) -> tuple[Array, Array]:
    """The values that are there, and the mask of the rest. Gaps would turn integers into floats."""
    if hasattr(type(values), "drop_nulls"):  # Polars
        present, missing = values.drop_nulls(), values.is_null().to_numpy()
        too_wide = str(values.dtype).endswith("Int128")
        array = np.array(present.to_list(), object) if too_wide else present.to_numpy()
    elif hasattr(values, "dropna"):  # pandas
        array, missing = values.dropna().to_numpy(), np.asarray(values.isna())
    else:
        array, missing = _as_array(values, f"column {name}", "a list, an array or a series"), None
    if array.ndim != 1 or array.dtype.names:
        raise UsageError(f"column {name} must hold one value in each row")
    if missing is not None:
        return array, missing
    missing, array = np.ma.getmaskarray(array), np.ma.getdata(array)
    if array.dtype == object or hasattr(array.dtype, "na_object"):
        missing = missing | np.fromiter(map(_is_gap, array), bool, len(array))
    elif array.dtype.kind == "M":
        missing = missing | np.isnat(array)
    return array[~missing] if missing.any() else array, missing


def _is_gap(value: Any) -> bool:
    """None, NaN, NaT or the NA of pandas."""
    if value is None or type(value).__name__ == "NAType":
        return True
    return not isinstance(value, np.ndarray) and bool(value != value)


def _typed(name: str, objects: Array) -> Array:
    """Python objects as an array of the one type that they share."""
    types = set(map(type, objects))

    def all_are(*bases: type) -> bool:
        return all(issubclass(each, bases) for each in types)

    if types and all_are(bool, np.bool_):
        return objects.astype(bool)
    if types and all_are(Integral) and objects.min() >= -(2**63) and objects.max() < 2**63:
        return objects.astype(np.int64)
    if all_are(Real, Decimal):
        return objects.astype(float)
    if all_are(str):
        return objects
    if all_are(date, np.datetime64):
        return np.array([np.datetime64(_in_utc(moment)) for moment in objects])
    found = " and ".join(sorted(each.__name__ for each in types))
    raise UsageError(f"column {name} must hold numbers, labels or dates of one kind, not {found}")


def _in_utc(moment: Any) -> Any:
    zoned = isinstance(moment, datetime) and moment.tzinfo is not None
    return moment.astimezone(UTC).replace(tzinfo=None) if zoned else moment


def _converted(name: str, array: Array) -> tuple[Kind | ColumnType, Array]:
    match array.dtype.kind:
        case "f":
            return Kind.FLOAT, array.astype(float, copy=False)
        case "u" if array.dtype.itemsize == 8:
            return Kind.UINT, array
        case "i" | "u":
            return Kind.INT, array.astype(np.int64, copy=False)
        case "b":
            return TRUTHS, np.where(array, b"true", b"false")
        case "S" | "O":
            return Kind.TEXT, array
        case "U" | "T":
            return Kind.TEXT, array.astype(object)
        case "M" if np.datetime_data(array.dtype)[0] in ("Y", "M", "W", "D"):
            return Kind.DATE, array.astype("datetime64[D]")
        case "M":
            return Kind.TIMESTAMP, array.astype("datetime64[us]")
    cure = "convert them to real numbers, labels or dates"
    raise UsageError(f"column {name} holds {array.dtype} values; {cure}")
