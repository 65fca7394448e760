"""Columns, and the blocks of rows in which every sample travels."""

from collections.abc import Mapping, Sequence
from enum import Enum
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Floats = NDArray[np.float64]

BLOCK_VALUES = 65_536
INT64_MAX = 2**63 - 1
DECIMAL_DIGITS = 18
DAY_SECONDS = 86_400
# In microseconds, which timestamps count.
SECOND = 1_000_000
DAY = DAY_SECONDS * SECOND


class Kind(Enum):
    """What a column holds, and so the dtype of its arrays."""

    FLOAT = "float"  # float64
    INT = "integer"  # int64
    UINT = "unsigned integer"  # uint64, or uint32 for 32-bit words
    BOOL = "boolean"  # bool
    DECIMAL = "decimal"  # int64 multiples of 10^-scale, of at most DECIMAL_DIGITS digits
    LABEL = "label"  # int64 positions in a fixed list of labels
    TEXT = "text"  # UTF-8 in an array of dtype S, whose width may differ from block to block
    DATE = "date"  # int64 days since 1970-01-01
    TIMESTAMP = "timestamp"  # int64 microseconds since 1970-01-01T00:00:00, UTC if zoned
    JSON = "JSON value"  # objects of type bytes, as `files/writers/json_cells.py` describes
    RECORD = "record"  # int64 row numbers in a source of columns; never in a model's output

    @property
    def numeric(self) -> bool:
        """Whether the array holds the numbers themselves, which a decimal's does not."""
        return self in (Kind.FLOAT, Kind.INT, Kind.UINT)

    @property
    def dtype(self) -> Any:
        """The dtype in which a model makes this kind."""
        return _DTYPES.get(self, np.int64)


TIMES = {Kind.DATE, Kind.TIMESTAMP}
TEXTS = {Kind.LABEL, Kind.TEXT}
_DTYPES: dict[Kind, Any] = {Kind.FLOAT: float, Kind.UINT: np.uint64, Kind.BOOL: bool}
_DTYPES |= {Kind.TEXT: "S", Kind.JSON: object}


class Shape(NamedTuple):
    """What all the values in one place of some JSON have in common. Any of them may be null."""

    kind: Kind | Literal["list", "object", "null", "any"]
    # An object's values by key, or a list's items under "".
    parts: Mapping[str, "Shape"] = {}
    scale: int = 0
    zone: str | None = None

    def __hash__(self) -> int:
        return hash(self.kind)

    @property
    def loose(self) -> bool:
        """Whether Parquet has no type for it."""
        return self.kind == "any" or (self.kind == "object" and not self.parts)


ANY = Shape("any")


class ColumnType(NamedTuple):
    """All that is needed to give an array its meaning. Terms and columns both have one."""

    kind: Kind
    labels: tuple[str, ...] = ()
    # Of a decimal: the digits after the point, from 0 to DECIMAL_DIGITS.
    scale: int = 0
    # Of a timestamp: an IANA name such as Europe/Berlin, or None for a time with no zone.
    zone: str | None = None
    # Of a timestamp: the digits of a second that text shows, 0 or 6. With 0, a value that does
    # have a fraction is still written in full.
    precision: int = 0
    # Of text: the most characters in a value, if there is a limit. npy needs one.
    length: int | None = None
    # Of text: whether every value is a UUID, for which a database may have a type.
    uuid: bool = False
    # Of a record: the `language.terms.records.Records` that it is a row of.
    records: Any = None
    # Of numbers that were read as durations or sizes: the unit that they are in, such as ms.
    unit: str = ""
    # Of JSON.
    shape: Shape = ANY
    # Whether JSON leaves its key out in some of the missing cells: see `left_out`.
    optional: bool = False


def left_out(values: Array, missing: Array) -> Array:
    """The missing cells of an optional column that hold 0 or "". The others are null."""
    return np.asarray(missing & (values == np.zeros((), values.dtype)))


class Column:
    """One column of a model's output. It is the same for every block, and is never changed.

    `type` may be given as a bare kind, with any labels. `decimals` fixes the decimals of a float in
    text, overriding `--decimals`. Only a `nullable` column may have missing cells in a model's
    blocks. `path` holds the keys that lead to the value in JSON: by default, just the name.
    A `verbatim` column holds only text that the user has spelled out, as `pattern` makes.
    """

    def __init__(
        self,
        name: str,
        type: ColumnType | Kind = Kind.FLOAT,
        labels: tuple[str, ...] = (),
        *,
        decimals: int | None = None,
        nullable: bool = False,
        path: tuple[str, ...] = (),
        verbatim: bool = False,
    ) -> None:
        self.name = name
        self.type = ColumnType(type, labels) if isinstance(type, Kind) else type
        self.kind, self.labels = self.type.kind, self.type.labels
        self.decimals, self.nullable, self.path = decimals, nullable, path or (name,)
        self.verbatim = verbatim

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Column) and vars(self) == vars(other)

    def __repr__(self) -> str:
        return f"Column({self.name!r}, {self.type})"


class Block:
    """Consecutive rows, held as one row-major matrix or as an array for each column.

    The arrays are in the order of the model's columns, equally long, and of the dtype that `Kind`
    gives. Blocks may differ in length. They share memory, so nothing may write to their arrays.
    `missing` maps a column's position to a mask of its empty cells, whose values may be anything.
    """

    __slots__ = ("_data", "missing")

    def __init__(
        self, data: Array | Sequence[Array], missing: Mapping[int, Array] | None = None
    ) -> None:
        if isinstance(data, np.ndarray) and data.ndim == 1:
            data = data[:, np.newaxis]
        self._data = data
        self.missing: Mapping[int, Array] = missing or {}

    def __len__(self) -> int:
        return len(self._data if isinstance(self._data, np.ndarray) else self._data[0])

    def __getitem__(self, rows: slice | Array) -> "Block":
        missing = {position: mask[rows] for position, mask in self.missing.items()}
        if isinstance(self._data, np.ndarray):
            return Block(self._data[rows], missing)
        return Block([column[rows] for column in self._data], missing)

    @property
    def columns(self) -> list[Array]:
        """One array a column; for a matrix these are strided views."""
        return list(self._data.T if isinstance(self._data, np.ndarray) else self._data)

    @property
    def matrix(self) -> Array | None:
        """The rows as a matrix, where they are held as one."""
        if isinstance(self._data, np.ndarray):
            return self._data
        return self._data[0][:, np.newaxis] if len(self._data) == 1 else None


def rows_per_block(cost: float) -> int:
    """The rows in a block when a row costs about `cost` values: a power of two, at least 1."""
    return 1 << max(0, int(BLOCK_VALUES / max(cost, 1.0)).bit_length() - 1)


def whole_column(column: Column, parts: Sequence[Array]) -> tuple[Column, Array]:
    """The parts as one array. Texts become labels if a few long ones would pad all the others."""
    padded = max(part.itemsize for part in parts) * sum(map(len, parts))
    if column.kind is not Kind.TEXT or padded <= max(1 << 24, 8 * sum(x.nbytes for x in parts)):
        return column, np.concatenate(parts)
    codes: dict[bytes, int] = {}
    values = np.array([codes.setdefault(x, len(codes)) for part in parts for x in part.tolist()])
    labels = tuple(text.decode(errors="replace") for text in codes)
    return Column(column.name, Kind.LABEL, labels), values
