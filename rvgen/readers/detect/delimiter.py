"""Finding what separates the cells of a text. A rectangular table needs no guess."""

import re
from collections import Counter

from rvgen.core.errors import UsageError
from rvgen.readers.detect.cell_parsing import Cell, Form, form, parse, quote
from rvgen.readers.detect.dates import match_date
from rvgen.readers.formats.split_lines import Splitter
from rvgen.readers.options import NO_DELIMITER, SPACES, ReadOptions, Shape

SAMPLE_LINES = 60
_FIGURES = re.compile(r"[-+.,;|\s\deE]*\d[,;|\s]+[-+.]*\d[-+.,;|\s\deE]*")  # two numbers or more

_PHONE = re.compile(r"\+\d{1,3}( [(\d][\d()/-]*){1,6}(?<=\d\d)")
Line = tuple[int, str]


class _Trial:
    """The lines as one delimiter would split them. Titles come first, so later lines count most."""

    def __init__(self, delimiter: str, lines: list[str]) -> None:
        self.delimiter, self.lines = delimiter, lines
        splitter = Splitter("", delimiter)
        self.rows = [splitter.cells(line) or [line] for line in lines]
        self.tail = self.rows[-max(2, len(lines) // 2) :]
        self.splits = sum(len(row) > 1 for row in self.tail) / len(self.tail)
        self.numeric = sum(map(_numeric_share, self.tail)) / len(self.tail)
        self.even = len(set(map(len, self.tail))) == 1
        width, count = Counter(map(len, self.rows)).most_common(1)[0]
        self.rectangular = width > 1 and count == len(lines)
        self.score = self.numeric + count / len(lines)
        self.words = [str(c) for row in self.tail for c in row[:50] if form(c) is Form.WORD]
        self.explains_commas = not any("," in word for word in self.words)

    def separates(self, shape: Shape) -> bool:
        if shape.ragged:
            return any(len(row) > 1 and _numeric_share(row) >= 0.5 for row in self.rows)
        if self.numeric or len(self.rows[0]) > 1:
            return self.splits >= 0.5
        # Labels may hold any mark, so it must be on every line, under a title and not a name.
        return self.splits == 1 and " " in self.lines[0].strip()


def _numeric_share(cells: list[Cell]) -> float:
    forms = Counter(map(form, cells[:50]))
    return forms[Form.NUMBER] / max(1, forms[Form.NUMBER] + forms[Form.WORD])


def find_delimiter(name: str, lines: list[Line], options: ReadOptions, shape: Shape) -> str:
    """The delimiter of these lines, which are neither blank nor comments."""
    # In a short table, the words under the figures would outvote them.
    ends = [index + 1 for index, (_, text) in enumerate(lines) if _FIGURES.fullmatch(text)]
    lines = lines[: ends[-1]] if len(ends) > max(1, len(lines) / 4) else lines
    sample = [text for _, text in lines[: max(6, min(SAMPLE_LINES, 10**5 // len(lines[-1][1])))]]
    trials = [_Trial(mark, sample) for mark in "\t;|," if any(mark in line for line in sample)]
    able = [trial for trial in trials if trial.rectangular or trial.separates(shape)]
    if any(t.delimiter != "," and t.splits == 1 and t.even and t.explains_commas for t in able) or (
        options.decimal == "," and not any('"' in line for line in sample)
    ):
        able = [trial for trial in able if trial.delimiter != ","]
    best = max(able, key=lambda t: (t.rectangular and t.delimiter != "|", t.score), default=None)
    if best and best.delimiter in ";|":
        return best.delimiter
    if _spaced(_Trial(SPACES, sample), best, shape):
        return SPACES
    if best and best.delimiter == "\t":
        return "\t"
    if shape is not Shape.MATRIX and _commas_in_numbers(name, lines, options, shape):
        return NO_DELIMITER
    return best.delimiter if best else SPACES if shape is Shape.FLOW else NO_DELIMITER


def _spaced(spaces: _Trial, rival: _Trial | None, shape: Shape) -> bool:
    """Whether spaces separate cells, rather than the words of a label or thousands."""
    rows = spaces.rows
    if all(_PHONE.fullmatch(line.strip()) for line in spaces.lines[-len(spaces.tail) :]):
        return False
    if not (spaces.separates(shape) if shape.ragged else spaces.splits >= 0.5):
        return False
    if all(form(" ".join(map(str, row))) is not Form.WORD for row in spaces.tail):
        # Each line could be one number, as 5 % is. 1 234 is one under a name, or beside 12 000.
        named = len(rows[0]) == 1 and form(rows[0][0]) is Form.WORD
        padded = any(re.search(r"\d 0\d\d\b", line) for line in spaces.lines)
        if spaces.numeric < 1 or ((named or padded) and not shape.ragged):
            return False
    if rival:
        # A delimiter yields only if it leaves numbers joined, or is tabs in runs of any length.
        joined = sum(_numeric_share([*word.split()]) == 1 for word in rival.words)
        if rival.delimiter == "\t" and not rival.even and spaces.even and spaces.numeric:
            return bool(joined) or spaces.score > rival.score
        headed = _numeric_share(rival.rows[0]) == 0 and len(rows[0]) < len(rows[-1])
        regular = (
            spaces.rectangular or (spaces.numeric == 1 and not headed) or not rival.rectangular
        )
        return regular and 2 * joined >= len(rival.tail) and spaces.explains_commas
    if all(match_date(line.strip()) for line in spaces.lines[-len(spaces.tail) :]):
        return False
    if shape.ragged or spaces.numeric > 0.5 or (len(rows) == 1 and shape is not Shape.TABLE):
        return True
    return spaces.even and _has_columns(spaces, shape)


def _has_columns(spaces: _Trial, shape: Shape) -> bool:
    """Whether lines with equally many words are a table, not such labels as 5 Main St or Room 1."""
    if any(re.search(r'" +\S|\S +"', line) for line in spaces.lines[-len(spaces.tail) :]):
        return True
    body = [row for row in spaces.rows if len(row) == len(spaces.tail[0])]
    headed = any(_numeric_share(row) == 0 for row in body[:3])
    cells = [str(cell) for row in spaces.tail for cell in row]
    if any(match_date(cell) for cell in cells) and shape is Shape.TABLE:
        return True
    floats = any(isinstance(parse(cell), float) for cell in cells)
    columns = [Form.WORD in map(form, column) for column in zip(*spaces.tail, strict=True)]
    if all(columns) or headed or floats or any("  " in line for line in spaces.lines):
        return not all(columns)
    # A word on every line belongs to a label. So does one that comes twice in a list of values.
    most = 1 if shape is Shape.TABLE else len(body) - 1
    fixed = any(len({row[j] for row in body}) <= most for j, words in enumerate(columns) if words)
    return not (fixed and len(body) > 1) and len(spaces.rows[0]) > 1


def _commas_in_numbers(name: str, lines: list[Line], options: ReadOptions, shape: Shape) -> bool:
    """Whether each line is one number, such as 1,5 or 1,500, rather than several."""
    last = lines[-1][1].strip()
    if re.search(r"\d", last) and parse(last) is None and parse(last, ",") is None:
        return False  # as below, without a look at every line
    forms = [form(text.strip()) for _, text in lines]
    first = forms.index(Form.NUMBER) if Form.NUMBER in forms else len(lines)
    body = [(number, text.strip()) for number, text in lines[first:] if re.search(r"\d", text)]
    commas = [(number, text) for number, text in body if "," in text]
    marks = options.decimal or ".,"
    if not commas or not any(all(parse(t, m) is not None for _, t in body) for m in marks):
        return False
    heading = lines[first - 1][1] if first else ""
    if options.decimal == ",":
        return True
    # Such a line as 4,1.2 is two numbers, and pandas writes ,0 above an unnamed series.
    several = len(Splitter("", ",").cells(heading) or ()) > 1 or body[0][1] == ",0"
    if several or any(_FIGURES.fullmatch(text) for _, text in lines[:first]):
        return False
    ragged = len({text.count(",") for _, text in body}) > 1
    if options.decimal:
        return ragged or bool(heading)
    # No column of numbers is written 05 or -0, so beside these a comma is part of the number.
    inside = any(re.search(r",0\d|^-0,", text) for _, text in commas)
    if inside or (ragged and all(re.search("[$€£¥]", text) for _, text in body)):
        return True
    if shape is Shape.FLOW:
        return any(text not in ("0,0", "0,1", "1,0", "1,1") for _, text in commas)
    usual = 2 * len(commas) >= len(body) or all("." in text for _, text in commas)
    # Values with weights may have a title, but a blank line under a name is rare.
    titled = lines[first][0] > lines[first - 1][0] + 1 or shape is Shape.PAIRS
    if heading and (usual or heading.startswith('"')) and (ragged or not titled):
        return True
    line, text = commas[0]
    doubt = f"{name}, line {line}, column 1: {quote(text)} could be one number or several"
    one = "--decimal comma" if parse(text, ",") is not None else "--decimal point"
    if ragged:
        odd = next(number for number, other in body if other.count(",") != body[0][1].count(","))
        raise UsageError(
            f"{doubt}, and line {odd} has a different number of commas from line {body[0][0]}. "
            f"If each line is one number, give {one}; if not, give every line as many cells"
        )
    if shape is Shape.LIST and len(body) > 1:
        options.warn(f"{doubt}. It is read as one, as with {one}; for two, give --delimiter comma")
        return True
    decimal = parse(text, ",") is not None and "." not in text
    if shape is Shape.TABLE and decimal and not _are_two_counts([text for _, text in body]):
        options.warn(f"{doubt}. It is read as two, as with --delimiter comma; for one, give {one}")
    return False


def _are_two_counts(lines: list[str]) -> bool:
    """Whether lines such as 3,7, none with a zero after the comma as in 3,07, are no decimals."""
    if len(lines) < 5 or not all(re.fullmatch(r"-?[0-9]+,[0-9]+", line) for line in lines):
        return False
    pairs = {(int(left), int(right)) for left, right in (line.split(",") for line in lines)}
    totals = set(map(sum, pairs))
    if len(totals) == 1 and (len(pairs) > 2 or totals == {1}):
        return True  # the parts of one total
    seconds = {second for _, second in pairs}
    # A program writes decimals to one length, or else drops the zeros at their end.
    padded = any(second and second % 10 == 0 for second in seconds)
    if padded and len(lines) >= 20 and len({len(str(second)) for second in seconds}) > 1:
        return True
    # A tenth of all fractions begin with a zero, so 60 without one are a chance of 0.2% at most.
    return sum(second >= 10 for second in seconds) >= 60
