"""What the lower rows of a sheet show of its table, and where that ends."""

import math
import re
from collections import Counter

from rvgen.files.readers.detect.cells import Form, form, parse, value_form
from rvgen.files.readers.table import Row

MAX_NOTE_ROWS = 200  # above or below a table
_TOTAL = re.compile(r"(?i)(?:(?:\w+ )?totals?|sum|summe|(?:ins)?gesamt|aggregated|average):?")
_NOTE = re.compile(r"(?i)(?:(?:foot)?notes?|sources?) ?:|©|[-=_]{3,}$")
LONG_LABEL = 40  # characters


def is_total(row: Row) -> bool:
    return any(_TOTAL.fullmatch(str(cell)) for cell in row.filled[:1])


class Body:
    """`typed` has the form of each column that holds numbers, dates or amounts with units."""

    def __init__(self, rows: list[Row], ragged: bool) -> None:
        # The table's width is the one that holds the most cells, below any title.
        lengths = Counter(len(row.cells) for row in rows[(len(rows) + 1) // 4 :])
        self.length = max(lengths, key=lambda length: length * lengths[length])
        table = [row for row in rows if len(row.cells) == self.length]
        if ragged:
            table = [row for row in rows if Form.WORD not in map(form, row.cells[1:50])] or table
            self.length = max(row.extent for row in table)
        lower = table if ragged else table[len(table) // 2 :]
        self.filled = [j for j in range(self.length) if any(row.at(j) != "" for row in lower)]
        self.sample = lower[:: len(lower) // 50 + 1]
        self.typed: dict[int, Form] = {}
        for j in self.filled[:200]:
            for part in (self.sample, table[:: len(table) // 50 + 1]):
                forms = Counter(value_form(row.at(j)) for row in part)
                usual = max((Form.AMOUNT, Form.DATE, Form.NUMBER), key=forms.__getitem__)
                least = forms[Form.WORD] + 1 if usual is Form.AMOUNT else forms[Form.WORD]
                if forms[usual] >= max(1, least):
                    self.typed.setdefault(j, usual)
        self.fullness = sorted(len(row.filled) for row in self.sample)[len(self.sample) // 4]

    def figures(self, row: Row) -> list[int]:
        """The typed columns in which the row has a value of their form."""
        return [j for j, x in self.typed.items() if value_form(row.at(j)) in (x, Form.NUMBER)]

    def words(self, row: Row) -> list[int]:
        """The typed columns in which it has anything else, but for a missing value."""
        fitting = (Form.NUMBER, Form.MISSING)
        return [j for j, x in self.typed.items() if value_form(row.at(j)) not in (x, *fitting)]

    def end(self, rows: list[Row]) -> int:
        """How many of these rows are data, if they are the last. Totals and notes are not."""
        end = len(rows)
        for index in range(len(rows) - 1, max(0, len(rows) - MAX_NOTE_ROWS), -1):
            above, row = rows[index - 1 : index + 1]
            figures, words = self.figures(row), self.words(row)
            uneven, alone = len(row.cells) != self.length, self.length > len(row.filled) == 1
            prose = any(" " in str(cell) for cell in row.cells) and (alone or words)
            apart = self.typed and (row.is_apart_from(above) or not above.extent)
            if figures and not is_total(row) and not (words and (uneven or prose)):
                break
            note = alone and (uneven or words or self._reads_as_note(row.text))
            if note or (apart and row.extent and (uneven or prose)) or (figures and is_total(row)):
                end = index
        return end

    def _reads_as_note(self, text: str) -> bool:
        """A spreadsheet pads a note to a full row, so only its text tells it from a lone label."""
        lengths = (len(str(cell)) for row in self.sample if row.filled[1:] for cell in row.filled)
        return bool(_NOTE.match(text)) or len(text) > 2 * max([LONG_LABEL, *lengths])

    def is_sum(self, total: Row, rows: list[Row]) -> bool:
        """Whether a row named like a total surely is one: it holds a column's sum or mean."""
        for mark, j in ((mark, j) for mark in ".," for j in self.typed):
            said = parse(total.at(j), mark)
            numbers = [x for row in rows if (x := parse(row.at(j), mark)) is not None]
            found = (sum(numbers), sum(numbers) / len(numbers)) if numbers else ()
            if said is not None and any(math.isclose(x, said, rel_tol=5e-3) for x in found):
                return True
        return bool(self.words(total))
