"""From lines to rows of cells."""

import csv
import re
from collections.abc import Iterator, Sequence

from rvgen.core import UsageError
from rvgen.files.readers import SPACES, Cell, Form, Origin, Row, form
from rvgen.files.readers.io.chunks import MAX_LINE_BYTES, Chunk

MAX_QUOTED_CHARACTERS = 1 << 20

_PADDING = " \t\xa0\u3000\u200b\0\f"
# A hash and a space always begin a comment. A bare hash may begin a label, such as #ff0000.
COMMENT = re.compile(r"\s*(?:#+(?:\s|$)|##|```|//\s|%\s)")
ANY_COMMENT = re.compile(COMMENT.pattern + r"|\s*#(?!N/A|[A-Z/0]+[!?])")
_REMARK = re.compile(r"([-+.,;%\deE\s]*[\d%])\s* # ")

csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_BYTES))


def comment_start(lines: list[str]) -> re.Pattern[str]:
    """Any hash begins a comment, unless lines begin with labels."""
    firsts = (re.search(r'[^\s,;|"]+', line) for line in lines if not ANY_COMMENT.match(line))
    forms = [form(first[0]) for first in firsts if first]
    return ANY_COMMENT if 2 * forms.count(Form.NUMBER) >= max(1, len(forms)) else COMMENT


def without_remark(line: str) -> str:
    """A line of numbers less the comment at its end. Among words, a hash may be one of them."""
    return remarked[1] if " # " in line and (remarked := _REMARK.match(line)) else line


def split(text: str, delimiter: str | None) -> list[Cell] | None:
    """The cells of a row, or None if it ends inside quotes, which are those of RFC 4180."""
    mark = delimiter or "\x1f"
    if mark == SPACES:
        text = text.replace("\t", " ").strip(" ")
    if '"' not in text or (mark in "\t\x1f" and re.match(r' *"[^"\t]*" *[^\s"]', text)):
        parts = filter(None, text.split(" ")) if mark == SPACES else text.split(mark)
        return [part.strip(_PADDING) for part in parts]
    reader = csv.reader((text, '"'), delimiter=mark, skipinitialspace=True)
    cells: list[Cell] = [part.strip(_PADDING) for part in next(reader)]
    return cells if reader.line_num == 1 else None


class Splitter:
    """A quoted cell may run over several lines and chunks, so chunks must come in order.

    `model` is a row of the table, by which a row that begins like a comment is known.
    """

    def __init__(self, origin: Origin, comment: re.Pattern[str], model: Sequence[Cell]) -> None:
        self.origin, self.comment, self.model = origin, comment, list(map(form, model))
        self.open_lines: list[str] = []  # of a row whose quote has not closed yet
        self.unended: int | None = None  # the number of a last line that has no line end
        self.top: Row | None = None  # the last comment above the first row, as one cell
        self._open_at = self._open_size = 0
        self._begun = False

    def rows(self, chunk: Chunk) -> Iterator[Row]:
        """The rows that end in this chunk, without blank lines and comments."""
        lines, delimiter = chunk.data.decode().split("\n")[:-1], self.origin.delimiter
        self.unended = chunk.line + len(lines) - 1 if chunk.unended else None
        for number, line in enumerate(lines, chunk.line):
            if self.open_lines:
                self.open_lines.append(line)
                self._open_size += len(line) + 1
                if self._open_size > MAX_QUOTED_CHARACTERS:
                    self.finish()
                if '"' not in line or split('"' + line, delimiter) is None:
                    continue
                number, line, self.open_lines = self._open_at, "\n".join(self.open_lines), []
            elif not (line.strip(_PADDING) or (delimiter == "\t" and "\t" in line)):
                continue
            elif self.comment.match(line) and not self._fits(line):
                self.top = self.top if self._begun else Row(number, [line])
                continue
            if (cells := split(without_remark(line), delimiter)) is None:
                self.open_lines, self._open_at, self._open_size = [line], number, len(line)
            else:
                self._begun = True
                yield Row(number, cells, line.lstrip().startswith('"'))

    def _fits(self, line: str) -> bool:
        """Whether a line that begins like a comment is a row: a label, and the table's numbers."""
        cells = split(line, self.origin.delimiter) or []
        if self.origin.delimiter == SPACES or len(cells) != len(self.model) or "```" in line:
            return False
        if self.model[0] is Form.NUMBER and (COMMENT.match(line) or len(cells) == 1):
            return False
        if len(cells) == 1:  # a list that opens with a comment may have more
            return self._begun and not self.top
        pairs = zip(cells[1:], self.model[1:], strict=True)
        forms = [form(cell) for cell, usual in pairs if usual is Form.NUMBER]
        return Form.WORD not in forms and (self._begun or bool(forms) or line[:2] != "# ")

    def finish(self) -> None:
        if self.open_lines:
            column = len(split(self.open_lines[0] + '"', self.origin.delimiter) or ()) - 1
            place = self.origin.place(self._open_at, column)
            raise UsageError(f"{place}: a quote opens and never closes")
