"""Rows of cells, before anything is known of titles, headers or types."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, TypeVar

from rvgen.core.blocks import BLOCK_VALUES
from rvgen.readers.detect.cell_parsing import Cell, quote
from rvgen.readers.formats import fast_path
from rvgen.readers.formats.split_lines import Row, Splitter
from rvgen.readers.io.decode import Chunk
from rvgen.readers.options import ReadOptions

HEAD_ROWS = 1000
AHEAD_BYTES = 1 << 24  # the most that is held back while the type of a column is open

T = TypeVar("T")


@dataclass
class Batch:
    """Full rows, held as a list of cells or an array of bytes for each column."""

    lines: Sequence[int]
    columns: list[Any]

    def __len__(self) -> int:
        return len(self.lines)

    @classmethod
    def of(cls, rows: list[Row], positions: Sequence[int]) -> "Batch":
        return cls([row.line for row in rows], [[row.at(j) for row in rows] for j in positions])


def as_cells(column: Any) -> list[Cell]:
    return column if isinstance(column, list) else list(map(bytes.decode, column.tolist()))


def raising(interrupt: KeyboardInterrupt) -> Iterator[Any]:
    """Puts off Ctrl-C until the rows that came before it have been handed on."""
    yield from ()
    raise interrupt


def look_ahead(
    parts: Iterator[T], is_enough: Callable[[T], bool], size: Callable[[T], int]
) -> tuple[list[T], Iterator[T]]:
    """The first parts, up to one that is enough or AHEAD_BYTES in all, and all the parts again."""
    held, total = [], 0
    try:
        for part in parts:
            held.append(part)
            if is_enough(part) or (total := total + size(part)) > AHEAD_BYTES:
                break
    except KeyboardInterrupt as interrupt:
        parts = raising(interrupt)
    waiting = deque(held)  # lets go of each as it is handed on
    return held, chain((waiting.popleft() for _ in range(len(held))), parts)


Part = list[Row] | Chunk | Batch


@dataclass
class Sheet:
    """The first rows of a file, and the rest as it comes: as rows, or as text yet to be split."""

    name: str
    head: list[Row]
    rest: Iterator[Part] = field(default_factory=lambda: iter(()))
    complete: bool = True  # whether the head is all there is
    header: bool | None = None  # whether the first row holds names, where the format says
    splitter: Splitter | None = None
    comment: Row | None = None  # the comment just above the first row, as one cell
    unit: str = "line"
    typed: bool = False  # whether the format itself tells text from numbers

    @property
    def delimiter(self) -> str | None:
        return self.splitter.delimiter if self.splitter else None

    def place(self, line: int, position: int | None = None) -> str:
        column = "" if position is None else f", column {position + 1}"
        return f"{self.name}, {self.unit} {line}{column}"

    def places(self, lines: Sequence[int], position: int) -> Callable[[int], str]:
        return lambda index: self.place(lines[index], position)

    def report(self, rows: list[Row], where: str, options: ReadOptions) -> None:
        """Say that these rows are left out."""
        if rows := [row for row in rows if row.extent]:
            more = f", and {len(rows) - 1} more" * (len(rows) > 1)
            options.warn(
                f"{self.place(rows[0].line)}: left out {where}: {quote(rows[0].text)}{more}"
            )

    def tidy(self, chunk: Chunk) -> bytes | None:
        """The chunk as the fast path takes it, unless it has comments or begins inside quotes."""
        assert self.splitter
        return (
            None if self.splitter.open_row else fast_path.tidy(chunk.data, self.splitter.delimiter)
        )

    def shortened(self) -> "Sheet":
        """The same rows, with no more of them in the head than it takes to judge the layout."""
        rows = self.head
        if not self.complete or len(rows) <= HEAD_ROWS:
            return self
        starts = range(HEAD_ROWS, len(rows), BLOCK_VALUES)
        rest = (rows[start : start + BLOCK_VALUES] for start in starts)
        return replace(self, head=rows[:HEAD_ROWS], rest=rest, complete=False)

    def rows(self, part: Part) -> list[Row]:
        if isinstance(part, Chunk):
            assert self.splitter
            return list(self.splitter.rows(part))
        if isinstance(part, Batch):
            lines = zip(part.lines, *map(as_cells, part.columns), strict=True)
            return [Row(line, cells, quoted=True) for line, *cells in lines]
        return part
