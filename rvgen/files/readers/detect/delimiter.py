"""Finding what separates the cells of a text.

1. A tab, semicolon, comma or bar does, if it splits most lines. Of several, the evenest wins.
2. Spaces do, if they part numbers from each other or from their labels.
3. A comma inside each line's one number does not, and where that is in doubt the user must say.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import repeat, takewhile

from rvgen.core import UsageError
from rvgen.files.readers.detect.cells import Cell, Form, form, parse, quote, value_form
from rvgen.files.readers.formats.split_lines import split
from rvgen.files.readers.options import NO_DELIMITER, SPACES, Need, ReadOptions, Shape

Line = tuple[int, str]
_FIGURES = re.compile(r"[-+.,;|\s\deE]*\d[,;|\s]+[-+.]*\d[-+.,;|\s\deE]*")  # two numbers or more
_PHONE = re.compile(r"\+\d{1,3}( [(\d][\d()/-]*){1,6}(?<=\d\d)|0\d{2,4}( \d{2,8}){1,4}(?<=\d{3})")


class _Trial:
    """The lines as one delimiter would split them. `body` is the later ones, below any titles."""

    def __init__(self, delimiter: str, lines: list[str]) -> None:
        self.delimiter, self.rows = delimiter, [split(line, delimiter) or [line] for line in lines]
        self.body = body = self.rows[-max(2, len(lines) // 2) :]
        self.width = Counter(map(len, body[::-1])).most_common(1)[0][0]
        self.even = all(len(row) == self.width > 1 for row in body)
        self.fitting = sum(len(row) == self.width > 1 for row in self.rows) / len(lines)
        self.splits = sum(len(row) > 1 for row in body) / len(body)
        self.numeric = sum(map(_numeric_share, body)) / len(body)
        self.words = [str(cell) for row in body for cell in row[:50] if form(cell) is Form.WORD]
        self.has_loose_commas = any("," in word for word in self.words)
        self.quoted = any(re.search(r'" +\S|\S +"', line) for line in lines[-len(body) :])

    def separates(self, shape: Shape) -> bool:
        if sum(word.count('"') % 2 for word in self.words) >= 2 * len(self.body):
            return False  # it falls between quotes
        if shape.ragged:
            return any(len(row) > 1 and _numeric_share(row) >= 0.5 for row in self.rows)
        if self.numeric or len(self.rows[0]) > 1:
            return self.splits >= 0.5
        # Labels may hold any mark, so it must be on every line, under a title and not a name.
        return self.splits == 1 and " " in str(self.rows[0][0])


def _numeric_share(cells: Sequence[Cell]) -> float:
    forms = Counter(map(form, cells[:50]))
    return forms[Form.NUMBER] / max(1, forms[Form.NUMBER] + forms[Form.WORD])


def find_delimiter(name: str, lines: list[Line], options: ReadOptions, need: Need) -> str:
    """The delimiter of these lines, which are neither blank nor comments."""
    texts, shape = [text[:5000] for _, text in lines], need.shape
    # Titles stand above a table and notes below it, so the middle of a long one tells most.
    ends = [index + 1 for index, text in enumerate(texts[:60]) if _FIGURES.fullmatch(text)]
    if len(texts) > 60:
        texts = texts[:3] + texts[len(texts) // 2 :][:27]
    elif len(ends) > max(1, len(texts) / 4):
        texts = texts[: ends[-1]]
    trials = [_Trial(mark, texts) for mark in "\t;,|" if any(mark in text for text in texts)]
    able = [trial for trial in trials if trial.separates(shape)]
    outdone = any(t.delimiter != "," and t.even and not t.has_loose_commas for t in able)
    if outdone or (options.decimal == "," and not any('"' in text for text in texts)):
        able = [trial for trial in able if trial.delimiter != ","]
    best = max(able, key=lambda t: (t.fitting == 1, t.fitting + t.numeric), default=None)
    if best and best.delimiter in ";|":
        return best.delimiter
    if _spaces_separate(_Trial(SPACES, texts), best, need):
        return SPACES
    if best and best.delimiter == "\t":
        return "\t"
    if shape is not Shape.MATRIX and _commas_are_in_numbers(name, lines, options, need):
        return NO_DELIMITER
    return best.delimiter if best else SPACES if shape is Shape.FLOW else NO_DELIMITER


def _spaces_separate(spaces: _Trial, rival: _Trial | None, need: Need) -> bool:
    rows = [row for row in spaces.rows if len(row) == spaces.width]
    lines = [" ".join(map(str, row)) for row in spaces.body if len(row) > 1]
    if not spaces.separates(need.shape):
        return False
    if all(_PHONE.fullmatch(line) or value_form(line) is not Form.WORD for line in lines):
        # Each line could be one value, as 5 % is. 1 234 is one under a name, or beside 12 000.
        named = len(spaces.rows[0]) == 1 and form(spaces.rows[0][0]) is Form.WORD
        marked = any(re.search(r"[^-\d .,]|\b0\d\d|-\d+-", line) for line in lines)
        if marked or (named and not need.shape.ragged):
            return False
    if rival:  # a mark yields only if it leaves numbers joined, or is tabs in runs of any length
        joined = sum(_numeric_share([*word.split()]) == 1 for word in rival.words)
        if rival.delimiter == "\t" and not rival.even and spaces.even and spaces.numeric:
            return bool(joined) or spaces.fitting > rival.fitting
        headed = rival.fitting == 1 > spaces.fitting and not _numeric_share(rival.rows[0])
        return 2 * joined >= len(rival.body) and not (spaces.has_loose_commas or headed)
    if need.shape.ragged or spaces.numeric > 0.5 or not spaces.even:
        return need.shape.ragged or spaces.numeric > 0.5
    if spaces.quoted or need.several or (len(spaces.rows) == 1 and need.shape is not Shape.TABLE):
        return True
    typed = [j for j, cell in enumerate(rows[-1]) if value_form(cell) is not Form.WORD]
    headed = any(value_form(rows[0][j]) is Form.WORD for j in typed)
    if not typed or headed or any("." in str(rows[-1][j]) for j in typed):
        return bool(typed)
    # A word on every line belongs to a label, such as Room 1. So does one that recurs in a list.
    most = 1 if need.shape is Shape.TABLE else len(rows) - 1
    counts = (len({row[j] for row in rows}) for j in range(spaces.width) if j not in typed)
    return len(spaces.rows[0]) > 1 and not (len(rows) > 1 and min(counts, default=most + 1) <= most)


def _commas_are_in_numbers(name: str, lines: list[Line], options: ReadOptions, need: Need) -> bool:
    """Whether each line is one number, such as 1,5 or 1,500, rather than several."""
    start = len(list(takewhile(lambda line: form(line[1].strip()) is not Form.NUMBER, lines)))
    body = {number: text.strip() for number, text in lines[start:] if re.search(r"\d", text)}
    commas, above = {n: x for n, x in body.items() if "," in x}, [x for _, x in lines[:start]]
    marks = [m for m in options.decimal or ",." if None not in map(parse, body.values(), repeat(m))]
    if not commas or not marks or options.decimal == ",":
        return bool(commas and marks)
    # Such a line as 4,1.2 is two numbers, and pandas writes ,0 above an unnamed series.
    headed = above and len(split(above[-1], ",") or ()) > 1
    if headed or any(map(_FIGURES.fullmatch, above)) or lines[start][1] == ",0":
        return False
    ragged = len({text.count(",") for text in body.values()}) > 1
    several = not ragged and (need.several or need.shape is Shape.PAIRS)
    # No column of numbers is written 05 or -0, and no row of them has one currency sign.
    if any(re.search(r",0\d|^-0,|^-?[$€£¥]|[€%]$", text) for text in commas.values()):
        return not (several and options.decimal)
    if need.shape is Shape.FLOW:
        return not options.decimal and not set(commas.values()) <= {"0,0", "0,1", "1,0", "1,1"}
    if above and not several and (ragged or lines[start][0] == lines[start - 1][0] + 1):
        return True  # under one name
    if options.decimal or several or _are_two_counts(list(body.values())):
        return ragged
    if not ragged and (need.shape is Shape.LIST or need.single):
        return len(body) > 1
    line, text = next(iter(commas.items()))
    raise UsageError(
        f"{name}, line {line}, column 1: {quote(text)} could be one number or several. If each "
        f"line is one number, give --decimal {'comma' if marks[0] == ',' else 'point'}; if not, "
        + ("give every line as many cells" if ragged else "give --delimiter comma")
    )


def _are_two_counts(lines: list[str]) -> bool:
    """Whether lines such as 3,7, none with a zero after the comma as in 3,07, are no decimals."""
    if len(lines) < 5 or not all(re.fullmatch(r"-?[0-9]+,[0-9]+", line) for line in lines):
        return False
    pairs = {(int(left), int(right)) for left, right in (line.split(",") for line in lines)}
    totals, seconds = set(map(sum, pairs)), {second for _, second in pairs}
    shares = len(totals) == 1 and (len(pairs) > 2 or totals == {1})
    # A program writes decimals to one length, or else drops the zeros at their end.
    padded = len({len(str(x)) for x in seconds}) > 1 and any(x and x % 10 == 0 for x in seconds)
    # A tenth of all fractions begin with a zero, so 60 without one are a chance of 0.2% at most.
    return shares or (padded and len(lines) >= 20) or sum(x >= 10 for x in seconds) >= 60
