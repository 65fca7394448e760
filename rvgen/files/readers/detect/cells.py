"""What cells hold: numbers as people write them, missing values, codes, or words."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from enum import Enum
from functools import lru_cache
from itertools import islice

from rvgen.files.readers.detect.dates import match_date
from rvgen.files.readers.detect.quantities import quantity

# Text, or a number from a format that has types. An empty cell is "".
Cell = str | int | float

# What stands for a missing value among numbers and dates.
_MISSING = re.compile(r"(?i)#?n/a|na|n\.a\.|<na>|nat|null|none|\\n|[-.:*?_–—…/]*|#[a-z/0]+[!?]")

_SPELLINGS = str.maketrans(
    "−–‒－＋．，％⁄’\xa0\u2009\u202f０１２３４５６７８９",
    "----+.,%/'   0123456789",
    "\u200e\u200f\u200b",
)
_INTEGER = re.compile(r"[+-]?[0-9]{1,300}")
_PLAIN = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_SPECIAL = re.compile(r"[+-]?(?:inf|infinity|nan)", re.IGNORECASE | re.ASCII)
_WRITTEN = {
    mark: re.compile(
        rf"""(?P<sign>[+-]?) (?:[A-Z]{{0,3}}[$€£¥₹]\ *(?P<late>(?<![+-].)-)?)?
        (?P<whole>[1-9]\d{{0,2}} (?P<group>[{group}'\ ]) \d{{3}} (?:(?P=group)\d{{3}})* | \d*)
        (?:[{mark}] (?P<part>\d+))?
        (?:(?:[eE]|[dD](?=[+-])) (?P<power>[+-]?\d{{1,4}}))?
        \ *(?:(?P<percent>%)|[$€£¥])?""",
        re.VERBOSE | re.ASCII,
    )
    for mark, group in (".,", ",.")
}
# As accounts write a negative amount, (1.50) or 1.50-, and nothing, $ -.
_OWED = re.compile(r"([$€£¥]? *)\(([^-+()]+)\)|([^-+()]*\d)-")
_NOTHING = re.compile(r"[$€£¥] *-|- *[$€£¥]")
CODE = re.compile(r"0[0-9]+(?:\.[0-9]+)?|\+[0-9]{8,15}")  # would lose a zero, or a phone's plus
_ADDRESS = re.compile(r"(?:(?:1?\d?\d|2[0-4]\d|25[0-5])(?:\.|$)){4}")
# Any one of these may be a number, but hardly a whole column: phones, 120/80, 2019/20 and 3/2024.
_UNLIKELY = re.compile(r"\d{3} \d{3} \d{3}|\+\d{1,3}(?: \d{3}){2,}|\d\d+/\d\d+|\d/(?:19|20)\d\d")


class Form(Enum):
    MISSING = "missing"
    NUMBER = "number"  # with one decimal mark or the other
    WORD = "word"
    DATE = "date"  # this and the next are words, except to `value_form`
    AMOUNT = "amount"


@lru_cache(maxsize=1 << 13)  # each step of judging a table asks about the same cells
def form(cell: Cell) -> Form:
    if not isinstance(cell, str) or _PLAIN.fullmatch(cell):
        return Form.NUMBER
    if _MISSING.fullmatch(cell):
        return Form.MISSING
    if cell[0].isalpha() and "$" not in cell and not _SPECIAL.fullmatch(cell):
        return Form.WORD
    return Form.WORD if parse(cell) is None and parse(cell, ",") is None else Form.NUMBER


@lru_cache(maxsize=1 << 13)
def value_form(cell: Cell) -> Form:
    found, text = form(cell), str(cell)[:100]
    if found is Form.WORD and match_date(text):
        return Form.DATE
    return Form.AMOUNT if found is Form.WORD and (quantity(text) or quantity(text, ",")) else found


def parse(cell: Cell, mark: str = ".") -> int | float | None:
    """The number in a cell, given the decimal mark; None if it holds none. Integers stay exact."""
    if not isinstance(cell, str):
        return cell
    if _INTEGER.fullmatch(cell):
        return int(cell)
    if mark == "." and _PLAIN.fullmatch(cell):
        return value if math.isfinite(value := float(cell)) else None
    text = cell if cell.isascii() else cell.translate(_SPELLINGS).replace("∞", "inf")
    if _SPECIAL.fullmatch(text):
        return float(text)
    if len(text) == 1 and "VULGAR FRACTION" in unicodedata.name(text, ""):
        return unicodedata.numeric(text)
    if owed := _OWED.fullmatch(text):
        amount = _written((owed[2] or owed[3]).strip(), mark)
        return amount and -amount
    top, slash, bottom = text.partition("/")
    if not slash:
        return 0 if _NOTHING.fullmatch(text) else _written(text, mark)
    numerator, denominator = _written(top.strip(), mark), _written(bottom.strip(), mark)
    return numerator / denominator if numerator is not None and denominator else None


def _written(text: str, mark: str) -> int | float | None:
    match = _WRITTEN[mark].fullmatch(text)
    if not match or not (match["whole"] or match["part"]):
        return None
    whole = (match["late"] or match["sign"]) + match["whole"].replace(match["group"] or " ", "")
    if not (match["part"] or match["power"] or match["percent"]) and _INTEGER.fullmatch(whole):
        return int(whole)
    # Moving the exponent rounds once, so 7% is the same float as 0.07.
    power = int(match["power"] or 0) - (2 if match["percent"] else 0)
    return value if math.isfinite(value := float(f"{whole}.{match['part'] or 0}e{power}")) else None


def has_mark(cell: Cell) -> bool:
    return isinstance(cell, str) and ("." in cell or "," in cell)


def shown_marks(cells: Iterable[Cell], most: int) -> list[str]:
    """The decimal mark of each of the first cells that are numbers with just one of the two."""
    texts = (cell for cell in cells if has_mark(cell) and not _ADDRESS.fullmatch(str(cell)))
    marks = ([mark for mark in ".," if parse(text, mark) is not None] for text in texts)
    return list(islice((each[0] for each in marks if len(each) == 1), most))


def are_codes(numbers: Sequence[Cell], typed: bool) -> bool:
    """Whether these distinct cells only look like numbers.

    A `typed` format such as JSON could have had them as numbers. Prices are often strings there to
    keep their decimals exact, but plain digits have no such reason.
    """
    texts = [cell for cell in numbers if isinstance(cell, str)]
    if (padded := any(map(CODE.fullmatch, texts))) or len(texts) < len(numbers):
        return padded
    if all(match_date(x) or _ADDRESS.fullmatch(x) or (typed and x.isdigit()) for x in texts):
        return True
    # A program would write 1.2E+06 for 12E5.
    alike = all(len(text) == len(texts[0]) and text.isalnum() for text in texts)
    lettered = alike and any(re.fullmatch(r"\d\d+E\d+", text) for text in texts)
    return len(texts) > 1 and (lettered or all(map(_UNLIKELY.fullmatch, texts)))


def counting(cells: Sequence[Cell], starts: Sequence[int] = (0, 1)) -> bool:
    """Whether the cells count up by one from any of these starts."""
    runs = (range(start, start + len(cells)) for start in starts)
    return bool(cells) and any(all(map(str.__eq__, map(str, cells), map(str, x))) for x in runs)


def quote(cell: Cell) -> str:
    text = str(cell)
    return repr(text if len(text) <= 40 else text[:37] + "...")
