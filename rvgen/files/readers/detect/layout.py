"""Where a table begins and ends: its header, and the titles, units, totals and notes around it.

1. The data begins at the first full row with no word in a typed column.
2. The header is the first row above it that names every column, below any blank line or setting.
3. Rows of units or dashes under the header are left out.
4. Without such a header, the first row is one only if it stands out from the rest.
"""

import math
import re
from collections import Counter

from rvgen.core import UsageError
from rvgen.files.readers import SPACES, Need, Origin, Row, Shape
from rvgen.files.readers.detect.cells import Cell, Form, counting, form, parse, quote, value_form
from rvgen.files.readers.detect.header import figures_are_names, is_usual_name, labels_are_names

MAX_NOTE_ROWS = 200  # above or below a table
_TOTAL = re.compile(r"(?i)(?:(?:\w+ )?totals?|sum|summe|(?:ins)?gesamt|aggregated|average):?")
_NOTE = re.compile(r"(?i)(?:(?:foot)?notes?|sources?) ?:|©|[-=_]{3,}$")
LONG_LABEL = 40  # characters
_SETTING = re.compile(r"[^:]*:, .*[^:]")  # the text of a row such as Unit:,kg
_UNIT = re.compile(r"[(\[].*[)\]]|-")
_SPOILT_NUMBER = re.compile(r"[-+~<>≈]=?\.?\d.*|\.?\d[\d.,]*\D{0,3}\d*|.*\s-?\d+[.,]\d+")


def is_rule(row: Row) -> bool:
    # Two dashes alone are a missing value, but beside longer rules they underline a short name.
    cells = [str(cell) for cell in row.cells[:200] if cell not in ("", "--")]
    return bool(cells) and all(re.fullmatch(r"(?::?[-=]{3,}:?[+ ]?)*", cell) for cell in cells)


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


class Top:
    """Of rows that are not blank. `said` tells whether there is a header, if the user has said."""

    def __init__(self, origin: Origin, rows: list[Row], need: Need, said: bool | None) -> None:
        self.origin, self.rows, self.need, self.said = origin, rows, need, said
        self.body, self.shape = Body(rows, need.shape.ragged), need.shape
        # The rows that a blank line follows.
        self.gaps = {i for i, row in enumerate(rows[1:MAX_NOTE_ROWS]) if row.is_apart_from(rows[i])}

    def divide(self) -> tuple[Row | None, list[Row], int]:
        """The header if there is one, the other rows above the data, and how many all those are."""
        index, start = self._over_figures() if self.body.typed else self._over_labels()
        if index is None:
            return None, self.rows[:start], start
        header, below = self.rows[index], self.rows[index + 1 : start]
        if self._lacks_corner(index):
            header = header._replace(cells=["", *header.cells])
        elif below and self._continues(header, below[0]):
            header = _joined(header, below.pop(0))
        return self._filled_from_above(header, index), self.rows[:index] + below, start

    def _continues(self, header: Row, row: Row) -> bool:
        """Whether the row under a header has the rest of its names, as whole words may be."""
        words = [re.fullmatch(r"[A-Z][^\W\dA-Z]{3,}", str(cell)) for cell in row.filled]
        wrapped = row.at(0) == "" and len(words) > 1 and all(words)
        return wrapped or not (self._is_whole(header) or is_rule(row))

    def _filled_from_above(self, header: Row, index: int) -> Row:
        """A cell that is merged down over several rows of names has its text in the top one."""
        names, top = header.cells, max((i + 1 for i in self.gaps if i < index), default=0)
        for above in reversed(self.rows[top:index] if self.shape is Shape.TABLE else []):
            if len(above.cells) != len(names) or not above.filled[1:] or _SETTING.match(above.text):
                break
            names = [above.at(j) if name == "" else name for j, name in enumerate(names)]
        return header._replace(cells=names)

    def _over_figures(self) -> tuple[int | None, int]:
        """The index of the header, if any, and that of the first row of data."""
        rows, first = self.rows, self._first_full_row()
        if not (heads := self._headers_above(first)):
            while first and first - 1 not in self.gaps and self._is_sparse(rows[first - 1]):
                first -= 1
            named = self._names_columns(first) if self.said is None else self.said
            return (first, first + 1) if named else (None, first)
        if self.said is False:
            return None, heads[0]
        worded = [i for i in heads if not self.body.figures(rows[i])] or heads[:1]
        settings = [i for i in heads if i < worded[-1] and _SETTING.fullmatch(rows[i].text)]
        lower = [i for i in heads if i > max(settings, default=-1)]
        index = min([worded[-1], *(i for i in lower if self._is_whole(rows[i]))])
        if index - 1 in lower and not self._is_whole(rows[index - 1]):
            index -= 1  # a header of two rows
        index = next((i for i in heads if self.need.names_any(rows[i].cells)), index)
        if not (self.said or self._names_columns(index)):
            return None, index
        data = (i for i in range(index + 1, first) if not self._is_units(rows[i]))
        return index, next(data, first)

    def _first_full_row(self) -> int:
        rows, body = self.rows[:MAX_NOTE_ROWS], self.body
        full = [i for i, row in enumerate(rows) if body.figures(row) and not body.words(row)]
        if not self.shape.ragged:
            wide = [i for i in full if len(rows[i].cells) >= body.length]
            full = [i for i in wide if len(rows[i].filled) >= body.fullness] or full
        if not full:  # every row has a word among its numbers
            return 1 if len(rows) > 1 and not body.figures(rows[0]) else 0
        first = full[1] if full[1:] and self._lacks_corner(full[0]) else full[0]
        # A header may follow a blank line. What stands above it is a title, unless it is a table.
        for index in sorted(i + 1 for i in self.gaps if i + 1 not in self.gaps and i < full[-1]):
            row, again = rows[index], rows[index].cells in (above.cells for above in rows[:index])
            if index < first or again or len(body.words(row)) < len(body.typed):
                continue
            if self._is_whole(row) and (index - first > 2 or self._headers_above(first)):
                cure = f"Give --skip-lines {row.line - 1} to read it, or save each table by itself"
                place = self.origin.place(row.line)
                raise UsageError(f"{place}: a second table begins here. {cure}")
            first = next(i for i in full if i > index) if self._is_whole(row) else first
        return first

    def _headers_above(self, first: int) -> list[int]:
        """The rows that could head the data, with no blank line among them."""
        rows, body = self.rows, self.body
        heads = [i for i in range(first) if body.words(rows[i]) and self._is_wide(rows[i])]
        if not (heads := heads or [i for i in range(first) if self._is_too_narrow(i)][-1:]):
            return [first - 1] if first and self._lacks_corner(first - 1) else []
        heads = [i for i in heads if rows[i].extent <= body.length] or heads  # no title with commas
        # A sentence can pass for the name of a lone column, or for names between spaces.
        if not self.said and (len(body.filled) == 1 or self.origin.delimiter == SPACES):
            titles = self.gaps if first not in self.gaps else ()
            heads = [i for i in heads if i not in titles or " " not in rows[i].text]
            heads = [i for i in heads if " " not in str(rows[i].at(0))] or heads[-1:]
        return [i for i in heads if self.gaps.isdisjoint(range(i, heads[-1]))]

    def _is_sparse(self, row: Row) -> bool:
        """Whether a row above the first full one is data with empty cells, rather than a title."""
        body = self.body
        if is_rule(row) or body.words(row):
            return False
        gaps = any(len(other.filled) < len(body.filled) for other in body.sample)
        shaped = len(row.cells) >= body.length and (len(row.filled) > 1 or gaps)
        complete = len(body.figures(row)) == len(body.typed) > 1
        return shaped or complete or Form.WORD not in map(form, row.cells)

    def _is_wide(self, row: Row) -> bool:
        filled, length = self.body.filled, self.body.length
        if self.origin.delimiter == SPACES:
            return row.extent == length or (self.shape is Shape.MATRIX and row.quoted)
        named = [j for j in filled if row.at(j) != ""]
        if len(row.cells) < (length if self.body.figures(row) else max(2, length - 1)):
            return named == filled
        # One or two columns of keys need no names.
        keyed = filled[1:] in (named, named[1:]) or (bool(named) and filled[2:] == named)
        return keyed or len(named) > max(1, len(filled) / 2)

    def _is_too_narrow(self, index: int) -> bool:
        """Whether names stand right above longer rows. As a title, they would hide the misfit."""
        row, below, body = self.rows[index], self.rows[index + 1], self.body
        parted = self.shape is Shape.TABLE and self.origin.delimiter != SPACES
        named = len(body.words(row)) > 1 and not body.figures(row) and "" not in row.cells
        return parted and named and index not in self.gaps and not body.words(below)

    def _is_whole(self, row: Row) -> bool:
        names = [row.at(j) for j in self.body.filled]
        return "" not in names[1:] and len(set(names)) == len(names)

    def _lacks_corner(self, index: int) -> bool:
        """Whether this is a header with no cell for the row names, as R's write.table writes."""
        row, below = self.rows[index], self.rows[index + 1 : index + MAX_NOTE_ROWS]
        firsts = [other.at(0) for other in below]
        narrower = row.extent == len(row.cells) == self.body.length - 1
        if not (below and narrower and len(set(firsts)) == len(firsts)):
            return False
        if set(map(form, row.cells)) != {Form.WORD}:  # as pandas prints a frame with no names
            return row.extent > 1 and counting(firsts, (0,)) and list(row.cells) == firsts
        if row.quoted and below[0].quoted:
            return True
        if row.extent == 1:
            by_r = row.cells[0] in ("x", *firsts) or (len(firsts) > 2 and counting(firsts))
            return by_r and self.origin.delimiter in (SPACES, "\t")
        return 0 not in self.body.typed or (len(firsts) > 1 and counting(firsts))

    def _names_columns(self, index: int) -> bool:
        """Whether the first row of the table is its header."""
        row, below, corner = self.rows[index], self.rows[index + 1 :], self.body.filled[0]
        words, places = self.body.words(row), self.body.figures(row)
        figures, firsts = [row.at(j) for j in places], [other.at(corner) for other in below]
        spoilt = len(words) == 1 and _SPOILT_NUMBER.fullmatch(str(row.at(words[0])))
        worded = len(words) > len(places) and not spoilt
        if worded or self.need.names_any(row.cells) or self._lacks_corner(index):
            return True
        if not below or (self.shape is Shape.FLOW and not words):
            return bool(words)
        # Above row names, the columns may be numbered, or have the names of the rows.
        square = sorted(map(str, figures)) == sorted(map(str, firsts)) and "." not in row.text
        numbered = counting(figures, (0, 1) if figures[1:] else (0,))
        if words or (row.at(corner) == "" and "" not in firsts):
            listed = self.shape in (Shape.LIST, Shape.PAIRS) or corner not in self.body.typed
            if square or (numbered and (words or listed or counting(firsts))):
                return True
        named = figures_are_names(figures, [other.at(j) for other in below[:50] for j in places])
        if words and not named:
            years = figures and all(re.fullmatch(r"(?:19|20)\d\d", str(x)) for x in figures)
            again = any(other.at(j) == row.at(j) for other in below for j in words)
            named = True if years or row.at(corner) == "" else False if again else None
        elif self.shape is Shape.MATRIX and not words and named is not False:
            return len(below) == len(places)  # whichever makes a square
        return self._sure(named, row, words[0] if words else None)

    def _sure(self, named: bool | None, row: Row, position: int | None = None) -> bool:
        if named is None:
            text = quote(row.text if position is None else row.at(position))
            place = self.origin.place(row.line, position)
            cure = "Give --input-header if this row holds names, or else --no-input-header"
            raise UsageError(f"{place}: {text} could be a name or a value. {cure}")
        return named

    def _is_units(self, row: Row) -> bool:
        """Whether a row under the header is a rule, units or more names, rather than data."""
        body, words = self.body, self.body.words(row)
        undated = body.typed.get(0) is Form.DATE and re.fullmatch(r"\D+", str(row.at(0)))
        if is_rule(row) or undated:
            return True
        if body.figures(row) or any(re.match(r"[<>~]=?\d", str(row.at(j))) for j in words):
            return False
        unlabelled = all(row.at(j) == "" for j in body.filled if j not in body.typed)
        bare = len(body.filled) > 1 and len(words) > (0 if unlabelled else 1)
        again = any(other.at(j) == row.at(j) for other in body.sample for j in words)
        return (bare and not again) or all(_UNIT.fullmatch(str(x)) for x in row.filled or [""])

    def _over_labels(self) -> tuple[int | None, int]:
        rows, top = self.rows, range(min(len(self.rows), MAX_NOTE_ROWS))
        starts = (i for i in top if self._is_wide(rows[i]) or self._lacks_corner(i))
        if len(self.body.filled) == 1:  # a blank line follows titles, and a usual name may too
            prose = [len(row.text.split()) > 2 or ":" in row.text for row in rows[:8]]
            apart = (i for i in top[1:8] if i - 1 in self.gaps)
            starts = (i for i in apart if all(prose[:i]) or is_usual_name(rows[i].text))
        start = next(starts, 0)
        first, below, named = rows[start], rows[start + 1 :], self.said
        if named is None and (below or self.shape is Shape.TABLE):
            named = self.need.names_any(first.cells) or self._lacks_corner(start)
            named = named or self._sure(labels_are_names(self.origin.name, first, below), first)
        ruled = any(map(is_rule, below[:1]))
        return (start, start + (2 if ruled else 1)) if named else (None, start)


def _joined(upper: Row, lower: Row) -> Row:
    """Two rows of names as one. A name above stands for the empty cells to its right too."""
    names: list[Cell] = []
    group: Cell = ""
    for j in range(max(upper.extent, lower.extent)):
        group = upper.at(j) or group
        names.append(f"{group} {lower.at(j)}".strip() if lower.at(j) != "" else upper.at(j))
    return Row(upper.line, names)
