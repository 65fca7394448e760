"""Values as R, NumPy, MATLAB, pandas and database shells print them, rather than save them."""

import re
from collections.abc import Sequence
from itertools import chain, takewhile

from rvgen.core import UsageError
from rvgen.files.readers import SPACES, Cell, Form, Origin, Row, Shape, form, parse
from rvgen.files.readers.detect.delimiter import Line
from rvgen.files.readers.formats.split_lines import split
from rvgen.files.readers.table_rows import Sheet

# Rows of cells, and whether the first holds names.
Print = tuple[Sequence[Sequence[Cell]], bool | None] | None

_NUMPY = re.compile(r"(?:array\()?(\[[-+.,\s\[\]\deinfa]*\])(?:,\s*dtype=\w+)?\)?")
_ROWS = re.compile(r"(?=\D*\d)(?:\[[^][]*\]|\[(?:[\s,]*\[[^][]*\])+\s*\])")
_MATLAB = re.compile(r"(?:\w+ *= *)?\[([-+.,;\s\deE]*\d[.;\s]*)\];?")
_SERIES_END = re.compile(r"(?:Name: (.*?), )?(Length: \d+, )?dtype: \w+")
_RULE = re.compile(r"\s*(?:[-=+|]*\+[-=+|]*[-=][-=+|]*|[─-╿]{3,})\s*")
_BAR = re.compile(r"[|│┃┆]")
_SIZE = re.compile(r"shape: \([\d_, ]+\)|[(│ ]*\d+ rows?\b[\w (),.│]*")
_VALUE_LAST = re.compile(r"(\S[^\t]*?) {2,}(\S+) *")
# A label of several words and its number, as pandas and `uniq -c` print them; or `label: number`.
_LABEL = r"""[^\W\d](?:[^\s"]| (?=\S))*(?<![,;|])"""
_KEYED = r' *([^\t,;|"]+): +(\S+) *'
_TALLIES = (rf"({_LABEL}) {{2,}}([\d.]+) *", rf" +(\d+) ({_LABEL}) *", _KEYED)


def printed_sheet(name: str, lines: list[Line], shape: Shape) -> Sheet | None:
    """The sheet that these lines show, if they are such a print. They are all that a file has."""
    texts = [text for _, text in lines]
    try:
        found = _bracketed(texts) or _r_vector(texts) or _series(texts) or _boxed(texts)
    except EOFError:
        raise UsageError(f"{name} is a print that leaves out values. Save them all") from None
    if found is None and shape in (Shape.LIST, Shape.PAIRS):
        found = _names_over_values(texts, shape, lines[0][0] == 2) or _tallies(texts, shape)
    if found is None and shape is Shape.MATRIX:
        found = _r_matrix(texts)
    if found is None:
        return None
    table, header = found
    rows = [Row(number, cells, True) for number, cells in enumerate(table, 0 if header else 1)]
    return Sheet(Origin(name, "row"), rows, header=header)


def _words(text: str) -> list[Cell]:
    return split(text, SPACES) or [text]


def _bracketed(lines: list[str]) -> Print:
    """Rows in brackets of their own, as in NumPy, or between semicolons, as in MATLAB."""
    text = "\n".join(lines).strip() if "[" in lines[0] else ""
    if (match := _MATLAB.fullmatch(text)) and ";" in match[1]:
        parts = list(filter(str.strip, re.split(r"[;\n]", match[1])))
    elif (match := _NUMPY.fullmatch(text)) and _ROWS.fullmatch(match[1]):
        parts = re.findall(r"\[([^][]*)\]", match[1])
    else:
        return None
    if "..." in text:
        raise EOFError
    rows = [part.replace(",", " ").split() for part in parts]
    return rows if rows[1:] else [[cell] for cell in rows[0]], False


def _r_vector(lines: list[str]) -> Print:
    """Lines that each begin with the position of their first value, as in [1] 0.5 2."""
    rows: list[list[Cell]] = []
    for text in lines:
        if not text.lstrip().startswith(f"[{len(rows) + 1}] "):
            return None
        rows += ([cell] for cell in _words(text)[1:])
    return rows, False


def _series(lines: list[str]) -> Print:
    """A pandas Series: perhaps the name of its index, a line for each value, and its type."""
    if not (end := _SERIES_END.fullmatch(lines[-1].strip())):
        return None
    if end[2]:
        raise EOFError
    pairs = list(map(_VALUE_LAST.fullmatch, lines[:-1]))
    rows = [pair.groups() for pair in pairs if pair]
    return ([["", end[1] or "x"], *rows], True) if rows and all(pairs[1:]) else None


def _boxed(lines: list[str]) -> Print:
    """A table with lines drawn round its cells, as by psql, MySQL, SQLite, DuckDB and Polars."""
    parts: list[list[list[str]]] = [[]]
    for index, text in enumerate(lines):
        if _RULE.fullmatch(text):
            parts.append([])
        elif not (_SIZE.fullmatch(text) and (index == 0 or index >= len(lines) - 2)):
            if len(cells := [cell.strip() for cell in _BAR.split(text)]) == 1:
                return None
            parts[-1].append(cells[1:-1] if _BAR.match(text) else cells)
    ruled, parts = len(parts) > 1, list(filter(None, parts))
    rows = [row for part in parts for row in part]
    if not ruled or len(set(map(len, rows))) != 1:
        return None
    if any({"…", "·"} & set(row) for row in rows):
        raise EOFError
    # Under the names, and above the rule, stand the columns' types.
    return ([parts[0][0], *parts[1]], True) if len(parts) == 2 else (rows, None)


def _tallies(lines: list[str], shape: Shape) -> Print:
    for pattern in _TALLIES:
        matches = list(takewhile(bool, map(re.compile(pattern).fullmatch, lines)))
        rows = [match.groups() for match in matches if match]
        keyed = shape is Shape.PAIRS and rows[1:] and None not in (parse(row[1]) for row in rows)
        spaced = any(" " in cell for row in rows for cell in row)
        if len(rows) == len(lines) and (keyed if pattern == _KEYED else spaced):
            return rows, False
    return None


def _names_over_values(lines: list[str], shape: Shape, under_blank: bool) -> Print:
    """A line of names and one of numbers, and so on in turn, as R prints a vector or a table."""
    titled = len(lines) % 2
    if len(lines) < 2 or len(lines) > 1000 or (titled and len(lines[0].split()) > 1):
        return None
    above, below = ([_words(text) for text in lines[titled + i :: 2]] for i in (0, 1))
    if list(map(len, above)) != list(map(len, below)) or len(above[0]) < 2:
        return None
    names, values = list(chain(*above)), list(chain(*below))
    # R ends each line with a space, and puts a name or a blank line above a table.
    by_r = all(text.endswith(" ") for text in lines[titled:])
    tabled = by_r and shape is Shape.PAIRS and (titled or under_blank)
    # Two names over two numbers may be a header over a value and its weight.
    lone = len(lines) == 2 and (shape is Shape.LIST or len(names) > 2)
    worded = all(form(key) is Form.WORD for key in names) and (by_r or lone)
    if len(set(names)) < len(names) or None in map(parse, values) or not (tabled or worded):
        return None
    return [["", "weight"], *zip(names, values, strict=True)], True


def _r_matrix(lines: list[str]) -> Print:
    """A matrix with [,1] for names, or one so wide that its columns come in several blocks."""
    if not lines[0].startswith(" ") or len(lines) < 2:
        return None
    firsts = [text.split(None, 1)[0] for text in lines]
    size = firsts.index(firsts[1], 2) - 1 if firsts[1] in firsts[2:] else len(lines)
    indexed, wrapped = firsts[0] == "[,1]", size < len(lines) and form(firsts[0]) is Form.WORD
    if not (indexed or wrapped) or size < 2 or len(lines) % size:
        return None
    table: list[list[Cell]] = [[first] for first in ("", *firsts[1:size])]
    for index, text in enumerate(lines):
        cells, row = _words(text), table[index % size]
        if index % size and cells.pop(0) != row[0]:
            return None
        row += cells
    table = [cells[1:] for cells in table] if firsts[1] == "[1,]" else table
    return (table[1:], False) if indexed else (table, True)
