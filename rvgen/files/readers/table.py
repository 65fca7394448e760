"""What every format is read into: a table whose rows come in batches, not yet typed."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from rvgen.core import Array, Column, Floats
from rvgen.core.byte_slots import texts_at
from rvgen.files.readers.detect.cells import Cell

# Part of a column: a list, an array of UTF-8 bytes, or an array of the type that a format gives.
Cells = list[Cell] | Array
# Says where the cell with this index is: the file, line and column.
Place = Callable[[int], str]
Path = tuple[str, ...]  # the keys that lead to a nested value
MAX_CELL_BYTES = 1000
MOST_PADDING = 8  # an array of texts may take this many times their bytes


class Origin(NamedTuple):
    name: str
    unit: str = "line"
    delimiter: str | None = None
    typed: bool = False  # whether the format itself tells text from numbers

    def place(self, line: int, position: int | None = None) -> str:
        column = "" if position is None else f", column {position + 1}"
        return f"{self.name}, {self.unit} {line}{column}"


class Row(NamedTuple):
    line: int
    cells: Sequence[Cell]
    quoted: bool = False  # whether its first cell is, so that even an empty one is meant

    def at(self, position: int) -> Cell:
        return self.cells[position] if position < len(self.cells) else ""

    def is_apart_from(self, above: "Row") -> bool:
        """Whether a blank line or a comment stands between them."""
        return self.line > above.line + 1 + above.text.count("\n")

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]

    @property
    def text(self) -> str:
        return ", ".join(map(str, self.filled))

    @property
    def extent(self) -> int:
        """The number of cells, less the empty ones at the end."""
        extent = len(self.cells)
        while extent and self.cells[extent - 1] == "":
            extent -= 1
        return extent


@dataclass
class Batch:
    """Some rows. A column is cut out only when it is asked for, by its position from 0."""

    origin: Origin
    lines: Sequence[int]
    column: Callable[[int], Cells]
    nulls: Callable[[int], Array | None] = lambda position: None  # where a format marks them
    matrix: Floats | None = None  # every cell, if all are plain numbers
    rows: list[Row] | None = None  # if they were split one by one; these may differ in length
    values: Callable[[int], list[Any]] = lambda position: []  # of a column in `Table.whole`

    def __len__(self) -> int:
        return len(self.lines)

    @classmethod
    def of(cls, origin: Origin, rows: list[Row]) -> "Batch":
        return cls(origin, [row.line for row in rows], lambda j: [r.at(j) for r in rows], rows=rows)

    def take(self, rows: Array) -> "Batch":
        def some(cells: Any) -> Any:
            if isinstance(cells, list):
                return list(map(cells.__getitem__, rows.tolist()))
            return None if cells is None else cells[rows]

        every = self.lines
        lines = rows + every.start if isinstance(every, range) else np.take(every, rows)
        kept = Batch(self.origin, lines.tolist(), lambda j: some(self.column(j)))
        kept.nulls = lambda j: some(self.nulls(j))
        kept.matrix, kept.rows = some(self.matrix), some(self.rows)
        return kept

    def places(self, position: int) -> Place:
        return lambda index: self.origin.place(self.lines[index], position)

    def cells(self, position: int) -> list[Cell]:
        """A column as a list, in which a null is an empty cell."""
        cells = as_list(self.column(position))
        if (nulls := self.nulls(position)) is None:
            return cells
        return ["" if null else cell for cell, null in zip(cells, nulls.tolist(), strict=True)]

    def as_rows(self, width: int) -> list[Row]:
        every = () if self.rows else zip(self.lines, *map(self.cells, range(width)), strict=True)
        return self.rows or [Row(line, cells, True) for line, *cells in every]


@dataclass
class Table:
    """`positions` are those of its columns among the cells of a row."""

    origin: Origin
    positions: range
    header: Sequence[str] | None  # a name for each column, perhaps empty, if the file has names
    batches: Iterator[Batch]
    row_names: int | None = None  # the position of a column that only names the rows
    columns: Mapping[int, Column] = field(default_factory=dict)  # where the format has types
    mark: str | None = None  # the decimal mark that the first rows show
    header_line: int = 0
    paths: Sequence[Path] = ()  # of each column of JSON
    whole: Collection[int] = ()  # the positions whose values JSON can hold just as they are

    @cached_property
    def names(self) -> list[str]:
        usual = default_names(len(self.positions))
        return [name or other for name, other in zip(self.header or usual, usual, strict=True)]


def numbered(parts: Iterable[Any]) -> Iterator[tuple[Any, range]]:
    """Each part that has rows, with their numbers from 1."""
    start = 1
    for part in filter(len, parts):
        yield part, range(start, start := start + len(part))


def default_names(count: int) -> list[str]:
    return ["x"] if count == 1 else [f"x{number}" for number in range(1, count + 1)]


def as_cell(value: object) -> Cell:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, list | dict):
        return as_json(value)
    return value if isinstance(value, int | float) else "" if value is None else str(value).strip()


def as_json(value: object) -> str:
    import json

    return json.dumps(value, ensure_ascii=False, default=str)


def as_list(cells: Cells) -> list[Cell]:
    if isinstance(cells, list) or cells.dtype.kind in "fiu":
        return cells if isinstance(cells, list) else list(cells.tolist())
    return [item.decode(errors="replace") for item in as_bytes(cells).tolist()]


def cut_texts(data: bytes, starts: Array, sizes: Array) -> Array | None:
    """These stretches as an array of bytes, unless a long one would pad the others too much."""
    longest = int(sizes.max())
    if longest > MAX_CELL_BYTES or longest * len(sizes) > MOST_PADDING * (len(data) + len(sizes)):
        return None
    return texts_at(np.frombuffer(data + bytes(longest + 1), np.uint8), starts, sizes)


def split_texts(joined: str, count: int) -> Array | None:
    """As `cut_texts`, for `count` texts with NUL between them. None if one holds a NUL itself."""
    data = joined.encode(errors="replace") + b"\0"
    ends = np.flatnonzero(np.frombuffer(data, np.uint8) == 0)
    starts = np.append(0, ends[:-1] + 1)
    return cut_texts(data, starts, ends - starts) if len(ends) == count else None


def packed(texts: Iterable[str]) -> Cells:
    """The texts, stripped, and as an array if they can be."""
    cells = list(map(str.strip, texts))
    found = split_texts("\0".join(cells), len(cells))
    return [*cells] if found is None else found


def as_bytes(cells: Cells) -> Array:
    if isinstance(cells, np.ndarray):
        return cells if cells.dtype.kind == "S" else cells.astype("S")
    return np.array([str(cell).encode(errors="replace") for cell in cells], "S")
