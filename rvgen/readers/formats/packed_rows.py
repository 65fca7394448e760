"""Long rows of plain numbers, held as floats rather than as a string for each cell."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, repeat
from typing import Any

from rvgen.core.blocks import Floats
from rvgen.readers.detect.cell_parsing import Cell, shown_mark
from rvgen.readers.detect.plain_numbers import to_floats
from rvgen.readers.formats import fast_path
from rvgen.readers.formats.split_lines import Row, Splitter
from rvgen.readers.io.decode import Chunk
from rvgen.readers.options import SPACES
from rvgen.readers.sheet import Sheet

MIN_CELLS = 20  # a shorter row gains nothing by being packed


class Packed(Sequence[Cell]):
    """The cells of a row: the first as written, which may be its name, numbers, and empty ones."""

    def __init__(self, first: Cell, numbers: Floats, blanks: int = 0) -> None:
        self.first, self.numbers, self.blanks = first, numbers, blanks

    def __len__(self) -> int:
        return 1 + len(self.numbers) + self.blanks

    def __iter__(self) -> Iterator[Cell]:
        return chain([self.first], self.numbers.tolist(), repeat("", self.blanks))

    def __getitem__(self, index: Any) -> Any:
        at = range(len(self))[index]
        if isinstance(at, range):
            return [self[position] for position in at]
        if at > len(self.numbers):
            return ""
        return self.numbers.item(at - 1) if at else self.first


def complete(sheet: Sheet, mark: str | None) -> None:
    """Read the rest of a sheet into its head. `mark` is the decimal mark, if that was given."""
    rows, splitter = sheet.head, sheet.splitter
    for part in sheet.rest:
        if not (isinstance(part, Chunk) and splitter and rows and len(rows[-1].cells) >= MIN_CELLS):
            rows += sheet.rows(part)
            continue
        for number, line in enumerate(part.data.split(b"\n")[:-1], part.line):
            # The cell that shows the mark stays text, so a file that has both is still refused.
            if mark is None and not isinstance(rows[-1].cells, Packed):
                mark = next(filter(None, map(shown_mark, rows[-1].cells[1:])), None)
            if cells := _packed(line, splitter, mark):
                rows.append(Row(number, cells, line.lstrip().startswith(b'"')))
            else:
                rows += splitter.rows(Chunk(number, line + b"\n"))
    sheet.complete = True


def _packed(line: bytes, splitter: Splitter, mark: str | None) -> Packed | None:
    delimiter = splitter.delimiter
    if splitter.open_row or not delimiter or not delimiter.isascii():
        return None
    spaced = delimiter == SPACES
    stop, pad = (rb" \t", rb"[ \t]*+") if spaced else (re.escape(delimiter).encode(), b" *+")
    start = re.match(rb'%b(?:"[^"]*"|[^"%b]*)[%b]' % (pad, stop, stop), line)
    if not start or splitter.comment.match(text := start[0].decode()):
        return None
    rest = line[start.end() :].rstrip(delimiter.encode())
    data = fast_path.tidy(rest + b"\n", delimiter)
    numbers = data and fast_path.all_numbers(data, delimiter, mark)
    first = splitter.cells(text)
    if not numbers or not first:
        return None
    return Packed(
        first[0], to_floats(numbers), 0 if spaced else len(line) - len(text.encode() + rest)
    )
