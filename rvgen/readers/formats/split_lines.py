"""From lines to rows of cells."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rvgen.core.errors import UsageError
from rvgen.readers.detect.cell_parsing import Cell, Form, form
from rvgen.readers.io.decode import Chunk
from rvgen.readers.options import SPACES

MAX_QUOTED_CHARACTERS = 1 << 20

_PADDING = " \t\xa0\u3000\u200b\0\f"
_QUOTED = r'"([^"]*+(?:""[^"]*+)*+)"'
# A hash and a space always begin a comment. A bare hash may begin a label, such as #ff0000.
COMMENT = re.compile(r"\s*(?:#+(?:\s|$)|##|```|//\s|%\s)")
ANY_COMMENT = re.compile(COMMENT.pattern + r"|\s*#(?!N/A|[A-Z/0]+[!?])")
_REMARK = re.compile(r"([-+.,;%\deE\s]*[\d%])\s* # ")


def without_remark(line: str) -> str:
    """A line of numbers less the comment at its end. Among words, a hash may be one of them."""
    return remarked[1] if " # " in line and (remarked := _REMARK.match(line)) else line


class Row(NamedTuple):
    line: int
    cells: Sequence[Cell]
    quoted: bool = False  # whether its first cell is

    def at(self, position: int) -> Cell:
        return self.cells[position] if position < len(self.cells) else ""

    def is_apart_from(self, above: "Row") -> bool:
        """Whether a blank line or a comment stands between them."""
        return self.line > above.line + 1 + above.text.count("\n")

    @property
    def text(self) -> str:
        return ", ".join(str(cell) for cell in self.cells if cell != "")

    @property
    def has_number(self) -> bool:
        return Form.NUMBER in map(form, self.cells)

    @property
    def extent(self) -> int:
        """The number of cells, less the empty ones at the end."""
        extent = len(self.cells)
        while extent and self.cells[extent - 1] == "":
            extent -= 1
        return extent


class Splitter:
    """Splits lines at a delimiter. Quotes are those of RFC 4180, with spaces allowed around them.

    A quoted cell may run over several lines and chunks, so chunks must come in order.
    """

    def __init__(self, name: str, delimiter: str, comment: re.Pattern[str] = COMMENT) -> None:
        self.name = name
        self.delimiter = delimiter
        self.comment = comment
        self.open_row: tuple[int, str] | None = None
        self.model: Sequence[Cell] = ()  # a row of the table
        self.begun = False  # whether a row has come
        self.doubted: list[str] = []  # comments that are as wide
        pad = " *" if delimiter == "\t" else "[ \t]*"
        stop = r" \t" if delimiter == SPACES else re.escape(delimiter)
        bare, end = (f"[^{stop}]*", f"(?=[{stop}]|\\Z)") if stop else ("(?s:.*)", r"\Z")
        after = "" if delimiter == SPACES else pad
        self._cell = re.compile(f"{pad}(?:{_QUOTED}{after}{end}|({bare}))")
        self._opening = re.compile(f'{pad}"[^"]*+(?:""[^"]*+)*+\\Z')

    def cells(self, text: str) -> list[Cell] | None:
        """The cells of a row, or None if it ends inside quotes."""
        if '"' not in text:
            if self.delimiter == SPACES:
                return list(filter(None, text.replace("\t", " ").split(" ")))
            parts = text.split(self.delimiter) if self.delimiter else [text]
            return [part.strip(_PADDING) for part in parts]
        text = text.rstrip(" \t") if self.delimiter == SPACES else text
        cells: list[Cell] = []
        position = 0
        while position <= len(text) and (match := self._cell.match(text, position)):
            quoted, bare = match.groups()
            if quoted is None and self._opening.match(text, position):
                return None
            cells.append((bare if quoted is None else quoted.replace('""', '"')).strip(_PADDING))
            position = match.end() + 1
        return cells

    def rows(self, chunk: Chunk) -> Iterator[Row]:
        """The rows that end in this chunk, without blank lines and comments."""
        for number, line in enumerate(chunk.data.decode().split("\n")[:-1], chunk.line):
            start, text = number, line
            if self.open_row:
                start, text = self.open_row[0], f"{self.open_row[1]}\n{line}"
                if len(text) > MAX_QUOTED_CHARACTERS:
                    self.finish()
            elif not (line.strip(_PADDING) or self.delimiter == "\t" in line) or (
                self.comment.match(line) and not self._fits(line)
            ):
                continue
            elif "#" in line:
                text = without_remark(line)
            cells = None if self.open_row and '"' not in line else self.cells(text)
            self.open_row = (start, text) if cells is None else None
            if cells is not None:
                self.begun = True
                yield Row(start, cells, text.lstrip().startswith('"'))

    def _fits(self, line: str) -> bool:
        """Whether a line that begins like a comment is as wide as the table, with its numbers."""
        cells = self.cells(line) or []
        if self.delimiter == SPACES or len(cells) != len(self.model):
            return False
        first, *others = map(form, self.model)
        if not others and not (self.begun and first is Form.WORD):
            return False
        forms = [form(c) for c, kind in zip(cells[1:], others, strict=True) if kind is Form.NUMBER]
        remark = not others or (COMMENT.match(line) and first is Form.NUMBER)
        # Above a table of labels, nothing would tell a comment with a comma from the header.
        title = line[:2] == "# " and not (self.begun or forms or Row(0, cells).has_number)
        fits = not (Form.WORD in forms or remark or title)
        if not fits and len(self.doubted) < 10_000:
            self.doubted.append(line)
        return fits

    def finish(self) -> None:
        if self.open_row:
            line, text = self.open_row
            column = len(self.cells(text + '"') or ())
            raise UsageError(
                f"{self.name}, line {line}, column {column}: a quote opens and never closes"
            )
