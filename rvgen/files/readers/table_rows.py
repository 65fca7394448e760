"""Rows of cells as a table. Those that do not fit it are refused, or left out with a note."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from rvgen.core import UsageError
from rvgen.files.readers import SPACES, Batch, Chunk, Need, Origin, ReadOptions, Row, Shape, Table
from rvgen.files.readers.detect.cells import Form, form, parse, quote, shown_marks
from rvgen.files.readers.detect.layout import Top, is_rule, is_total
from rvgen.files.readers.formats import fast_path
from rvgen.files.readers.formats.split_lines import Splitter, split

MAX_COLUMNS = 100_000
_SHORT = "a row with too few cells has missing values for the rest"


class Sheet(NamedTuple):
    """The first rows of a file, and the rest as it comes: as rows, or as text for the splitter."""

    origin: Origin
    head: list[Row]
    rest: Iterable[list[Row] | Chunk] | None = None  # None if the head is all there is
    header: bool | None = None  # whether the first row holds names, where the format says
    splitter: Splitter | None = None

    def table(self, options: ReadOptions, need: Need) -> Table:
        if need.shape is Shape.TABLE and any(row.extent > MAX_COLUMNS for row in self.head):
            raise UsageError(f"{self.origin.name} has over {MAX_COLUMNS:,} columns, the limit")
        if rows := [row for row in self.head if row.extent or row.quoted]:
            return _Rows(self, rows, options, need).table
        put_off = (Batch.of(self.origin, []) for _ in self.rest or ())  # a Ctrl-C, if anything
        return Table(self.origin, range(0), None, put_off)


def wrong_width(origin: Origin, line: int, count: int, stop: int) -> UsageError:
    place, cells = origin.place(line, min(count, stop)), "cell" if count == 1 else "cells"
    cure = "Make the rows alike, or give the right --delimiter, --decimal or --skip-lines"
    return UsageError(f"{place}: the row has {count} {cells}, but the table has {stop}. {cure}")


class _Rows:
    def __init__(self, sheet: Sheet, rows: list[Row], options: ReadOptions, need: Need) -> None:
        self.sheet, self.origin, self.options, self.shape = sheet, sheet.origin, options, need.shape
        self.noted: set[str] = set()
        self.as_read = need.as_read
        if len(rows) > 2 and rows[1].cells == [""] and re.search(r"[^\d\s] ", rows[0].text):
            del rows[1]  # the blank row under a title, as a lone column is saved
        top = Top(sheet.origin, rows, need, options.header)
        header, others, start = top.divide() if sheet.header is None else (None, [], 0)
        if sheet.header:
            header, start = rows[0], 1
        line = header.line if header else rows[-1].line + 1
        self._leave_out([row for row in others if row.line < line], "above the table")
        self._leave_out([row for row in others if row.line > line], "under the header")
        self.body, rows = top.body, rows[start:]
        self.header = header = header or self._names_in_comment(need)
        said = sheet.header is not None or options.skipped[1] is not None
        self.has_bottom = not said and need.shape is not Shape.FLOW
        data = rows[: self.body.end(rows)] if self.has_bottom and sheet.rest is None else rows
        below, skip = rows[len(data) :], f"--skip-lines {options.skipped[0]},"
        if below and is_total(below[0]) and not self.body.is_sum(below[0], data):
            raise UsageError(
                f"{self.origin.place(below[0].line)}: this total is not the sum. Give {skip}"
                f"{below[-1].line - below[0].line + 1} to leave it out, or {skip}0 to count it"
            )
        self.positions, row_names = self._columns(data)
        self.length = max([self.positions.stop, *(len(row.cells) for row in data[:1])])
        # Where cells are left empty, a row of empty cells is data.
        empty = any("" in row.cells[self.positions.start : self.positions.stop] for row in data)
        self.gaps = empty and need.shape is Shape.TABLE
        rows = [row for row in sheet.head if row.line >= data[0].line] if self.gaps else rows
        names = header and [str(header.at(j)) for j in self.positions]
        self.table = Table(self.origin, self.positions, names, self._batches(rows), row_names)
        marks = set(shown_marks((row.at(j) for row in data for j in self.body.typed), 200))
        self.table.mark = options.decimal or (marks.pop() if len(marks) == 1 else None)
        self.table.header_line = header.line if header else 0

    def _names_in_comment(self, need: Need) -> Row | None:
        """As NumPy's savetxt writes them, or names that only begin like a comment."""
        comment, mark = self.sheet.splitter and self.sheet.splitter.top, self.origin.delimiter
        top = self.sheet.head[0].line
        if not comment or comment.line + 1 < top or self.options.header is False:
            return None
        bare = split(comment.text.lstrip("#%/ "), mark) or []
        listed = bare[1:] and mark != SPACES and Form.NUMBER not in map(form, bare)
        if len(bare) != self.body.length or not (listed or need.names_any(bare)):
            return None
        named = comment.text[0] != "%" and re.fullmatch(r"\S+", str(bare[0]))
        return Row(comment.line, bare if named else split(comment.text, mark) or [])

    def _columns(self, rows: list[Row]) -> tuple[range, int | None]:
        """The positions of the columns of data, and that of any row names."""
        header, shape = self.header, self.shape
        usual = [row for row in rows if shape.ragged or len(row.cells) == self.body.length]
        stop = max([1, *(row.extent for row in usual or rows)])
        if header and shape is not Shape.FLOW:
            stop = max(header.extent, min(stop, len(header.cells)), 1)
        every = [header, *rows] if header else rows
        start = next((j for j in range(stop) if any(row.at(j) != "" for row in every)), 0)
        if header and header.at(start) == "" and stop > start + 1:
            firsts = [row.at(start) for row in rows]
            measured = any(isinstance(parse(cell), float) for cell in firsts[:200])
            grouping = len(set(firsts)) < len(firsts) and Form.WORD in map(form, firsts)
            keyed = grouping or header.at(start + 1) == ""  # as by a year and a month
            if not (measured or (keyed and shape is Shape.TABLE)):
                return range(start + 1, stop), start
        return range(start, stop), None

    def _leave_out(self, rows: list[Row], where: str) -> None:
        if rows := [row for row in rows if row.extent and not is_rule(row)]:
            text = quote(rows[0].text) + (f", and {len(rows) - 1} more" if rows[1:] else "")
            self.options.warn(f"{self.origin.place(rows[0].line)}: left out {where}: {text}")

    def _note(self, row: Row, text: str) -> None:
        if text not in self.noted:
            self.noted.add(text)
            self.options.warn(f"{self.origin.place(row.line)}: {text}, here and further down")

    def _batches(self, first: list[Row]) -> Iterator[Batch]:
        """Lines that may be totals or notes wait to see whether data follows them."""
        splitter, last, waiting = self.sheet.splitter, list[Row](), list[Row]()
        for part in chain([first], self.sheet.rest or ()):
            if isinstance(part, Chunk):
                assert splitter
                if not (waiting or splitter.open_lines) and (batch := self._quick(part)):
                    last = [Row(batch.lines[-1], [0])]
                    yield batch
                    continue
                part = list(splitter.rows(part))
            rows = waiting + part
            end = self.body.end(last + rows) - len(last) if self.has_bottom else len(rows)
            while 0 < end < len(rows) and not rows[end - 1].extent:
                end -= 1
            rows, waiting = list(filter(self._is_data, rows[:end])), rows[end:]
            if rows:
                last = rows[-1:]
                yield Batch.of(self.origin, rows)
        if splitter:
            splitter.finish()
        self._leave_out(waiting, "under the table")

    def _is_data(self, row: Row) -> bool:
        start, stop, place = self.positions.start, self.positions.stop, self.origin.place
        if not (extent := row.extent) or self.shape.ragged:
            return bool(extent or row.quoted or self.gaps)
        if self.header and row.cells == self.header.cells and (self.body.typed or stop > 1):
            self._note(row, "the header is repeated, and left out")
            return False
        if start and any(row.at(j) != "" for j in range(start) if j != self.table.row_names):
            raise UsageError(f"{place(row.line, 0)}: this column was empty so far. Give it a name")
        if extent <= stop <= len(row.cells):
            return True
        short, splitter = len(row.cells) < stop, self.sheet.splitter
        if short and splitter and row.line == splitter.unended and _SHORT not in self.noted:
            cure = f"Give --skip-lines {self.options.skipped[0]},1 to leave it out"
            raise UsageError(f"{place(row.line)}: the file was cut short in this row. {cure}")
        # Between spaces, nothing shows which cell a row lacks; but words may follow its numbers.
        remark = stop - 1 in self.body.typed and Form.NUMBER not in map(form, row.cells[stop:])
        harmless = remark and not short if self.origin.delimiter == SPACES else short
        if not harmless or self.shape is not Shape.TABLE or self.options.strict:
            raise wrong_width(self.origin, row.line, len(row.cells) if short else extent, stop)
        self._note(row, _SHORT if short else "words after the last column are left out")
        return True

    def _quick(self, chunk: Chunk) -> Batch | None:
        """The fast path, for lines of the same plain cells, with none outside the table."""
        width, origin, start = self.length, self.origin, self.positions.start
        if chunk.unended or not (data := fast_path.tidy(chunk.data, origin.delimiter or "")):
            return None
        plain = self.positions == range(width) and len(self.body.typed) == min(width, 200)
        if plain and not self.as_read:
            # Between semicolons, a point may as well mark thousands.
            mark = self.table.mark or (None if origin.delimiter == ";" else ".")
            if batch := fast_path.numbers(origin, chunk.line, data, width, mark):
                return batch
        text = data[data.rfind(b"\n", 0, -1) + 1 : -1].decode()
        last = Row(0, split(text, origin.delimiter) or [])
        if self.shape.ragged or last.extent < min(2, width) or is_total(last):
            return None  # perhaps under the table
        if not (batch := fast_path.cells(origin, chunk.line, data, width)):
            return None
        # A blank row, or the header again, shows in its first cell.
        odd = ([] if self.gaps else [""]) + ([str(self.header.at(start))] if self.header else [])
        if any(np.any(batch.column(start) == cell.encode()) for cell in odd):
            return None
        outside = set(range(width)) - {*self.positions, self.table.row_names}
        return None if any(np.any(batch.column(j) != b"") for j in outside) else batch
