"""Columns, and the blocks of rows in which every sample travels."""

from collections.abc import Mapping, Sequence
from enum import Enum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Floats = NDArray[np.float64]

BLOCK_VALUES = 65_536
INT64_MAX = 2**63 - 1
UUID_LENGTH = 36


class Kind(Enum):
    """What a column holds, and so the dtype of its arrays."""

    FLOAT = "float"  # float64
    INT = "integer"  # int64
    UINT = "unsigned integer"  # uint64, or uint32 for 32-bit words
    BOOL = "boolean"  # bool
    LABEL = "label"  # int64 positions in Column.labels
    TEXT = "text"  # UTF-8 in an array of dtype S
    DATE = "date"  # int64 days since 1970-01-01
    TIMESTAMP = "timestamp"  # int64 microseconds since 1970-01-01T00:00:00

    @property
    def numeric(self) -> bool:
        return self in (Kind.FLOAT, Kind.INT, Kind.UINT)

    @property
    def dtype(self) -> Any:
        """The dtype in which a model makes this kind. The only text that one makes is a UUID."""
        return _DTYPES.get(self, np.int64)


_DTYPES: dict[Kind, Any] = {
    Kind.FLOAT: float,
    Kind.UINT: np.uint64,
    Kind.BOOL: bool,
    Kind.TEXT: f"S{UUID_LENGTH}",
}


class Column(NamedTuple):
    """The name and type of a column.

    `decimals` fixes the decimals of a float in text, ahead of `--decimals`. A timestamp is written
    to whole seconds if it is 0, and else to microseconds.
    """

    name: str
    kind: Kind = Kind.FLOAT
    labels: tuple[str, ...] = ()
    decimals: int | None = None
    nullable: bool = False


class Block:
    """Some rows: either one row-major matrix, or an array for each column.

    `missing` maps a column's position to a mask of its empty cells, whose values mean nothing.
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

    def __getitem__(self, rows: slice) -> "Block":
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
