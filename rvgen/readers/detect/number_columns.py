"""From cells to arrays of numbers, with the one decimal mark that a file uses."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from rvgen.core.blocks import Array, Floats
from rvgen.core.errors import UsageError
from rvgen.readers.detect.cell_parsing import Cell, Form, form, is_missing, parse, quote, shown_mark
from rvgen.readers.detect.plain_numbers import json_numbers, to_floats
from rvgen.readers.options import ReadOptions

# Says where the cell with this index is: the file, line and column.
Place = Callable[[int], str]

_MARK_NAMES = {".": "point", ",": "comma"}


class Numbers:
    """Reads the numbers of one file. The first cells that show the decimal mark settle it."""

    def __init__(self, options: ReadOptions, delimiter: str | None) -> None:
        self.missing = options.missing
        self.mark = options.decimal
        self.given = options.decimal is not None
        self.delimiter = delimiter
        self.warn = options.warn

    def settle(self, cells: Sequence[Cell], place: Place) -> None:
        """Learn the decimal mark from these cells, if it is not yet known and they show it."""
        if self.mark:
            return
        votes: Counter[str] = Counter()
        doubtful: dict[bool, int] = {}  # the first such cell with a comma, and the first without
        for index, cell in enumerate(cells):
            if not isinstance(cell, str) or ("." not in cell and "," not in cell):
                continue
            if mark := shown_mark(cell):
                votes[mark] += 1
                if votes.total() > 100:
                    break
            elif parse(cell) is not None:
                doubtful.setdefault("," in cell, index)
        if votes:
            self.mark = votes.most_common(1)[0][0]
        elif doubtful:
            index = doubtful[max(doubtful)]
            self.mark = self._likelier(str(cells[index]), place(index))

    def _likelier(self, cell: str, place: str) -> str:
        """The mark for a file whose only marks are in the likes of 1,234 and 1.234."""
        if "," not in cell and self.delimiter != ";":
            return "."
        doubt = (
            f"{place}: {quote(cell)} is {parse(cell, '.')} with --decimal point "
            f"and {parse(cell, ',')} with --decimal comma"
        )
        # Spreadsheets separate by semicolons just where the comma is the decimal mark.
        mark = {",": ".", ";": ","}.get(self.delimiter or "")
        if mark is None or "," not in cell:
            raise UsageError(f"{doubt}. Give one of them")
        self.warn(f"{doubt}. It is read as {parse(cell, mark)}")
        return mark

    def exact(
        self, cells: Sequence[Cell], place: Place, words: list[Cell] | None = None
    ) -> tuple[list[Any], Array]:
        """Each cell's int or float, and a mask of the missing ones, which are 0.

        Any other cell is an error, or is missing too if there is a list of `words` to put it in.
        """
        self.settle(cells, place)
        if (numbers := self._all_at_once(cells)) is not None:
            return numbers, np.zeros(len(cells), bool)
        known = {cell: parse(cell, self.mark or ".") for cell in dict.fromkeys(cells)}
        unread = (cell for cell, number in known.items() if number is None)
        if odd := {cell for cell in unread if not (is_missing(cell) or cell in self.missing)}:
            found = [cell for cell in cells if cell in odd]
            if words is None:
                raise self._refusal(found[0], place(cells.index(found[0])))
            words += found
        numbers = list(map(known.__getitem__, cells))
        missing = np.array([number is None for number in numbers], bool)
        return [0 if number is None else number for number in numbers], missing

    def floats(self, cells: Sequence[Cell], place: Place) -> Floats:
        """The cells as floats, with NaN for the missing ones."""
        numbers, missing = self.exact(cells, place)
        return np.where(missing, np.nan, to_floats(numbers))

    def _all_at_once(self, cells: Sequence[Any]) -> list[Any] | None:
        try:
            text = "\n".join(cells)
        except TypeError:
            return None if str in set(map(type, cells)) else list(cells)
        if ("." if self.mark == "," else ",") in text:
            return None
        return json_numbers(text.replace(",", ".").replace("\n", ",").encode(), len(cells))

    def _refusal(self, cell: Cell, place: str) -> UsageError:
        other = "." if self.mark == "," else ","
        if parse(cell, other) is not None:
            why = "--decimal says" if self.given else "the file's other numbers have"
            return UsageError(
                f"{place}: {quote(cell)} is not a number with the decimal "
                f"{_MARK_NAMES[self.mark or '.']} that {why}. "
                "Correct it, or give the right --decimal or --delimiter"
            )
        advice = "Write one as 1.5, 2e-3, 1/3 or 5%"
        if form(cell) is Form.NUMBER:
            advice = "The greatest is 1.8e308"
        elif re.search(r"\d[,;|: ]+-?\d", str(cell)):
            advice = "Correct it, or give --delimiter if the cell holds several"
        return UsageError(f"{place}: {quote(cell)} is not a number. {advice}")
