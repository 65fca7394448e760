"""What one cell holds: a number as people write it, a missing value, or a word."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from enum import Enum
from functools import lru_cache

# Text, or a number from a format that has types. An empty cell is "".
Cell = str | int | float

# What stands for a missing value in any column, and what does so among numbers only.
MISSING_LABELS = frozenset(("", "NA", "#N/A", "<NA>"))
_MISSING = frozenset(("", "na", "n/a", "#n/a", "<na>", "null", "none", "\\n", "-", "--", ".", "?"))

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
        \ ?(?:(?P<percent>%)|[$€£¥])?""",
        re.VERBOSE | re.ASCII,
    )
    for mark, group in (".,", ",.")
}
# As accounts write a negative amount, (1.50) or 1.50-, and nothing, $ -.
_OWED = re.compile(r"([$€£¥]? *)\(([^-+()]+)\)|([^-+()]*\d)-")
_NOTHING = re.compile(r"[$€£¥] *-|- *[$€£¥]")
# Meant for a number that is not there: marks such as ***, and a spreadsheet's errors.
_NO_NUMBER = re.compile(r"[-.:*?_–—…/]+|#[A-Z/0]+[!?]|####+")
_CODE = re.compile(r"0[0-9]+(?:\.[0-9]+)?|\+[0-9]{8,15}")
# Any one of these may be a number, but hardly a whole column.
_LOOKALIKES = {
    "phone numbers": re.compile(r"\d{3} \d{3} \d{3}|\+\d{1,3}(?: \d{3}){2,}"),
    "pairs or periods": re.compile(r"\d\d+/\d\d+|\d/(?:19|20)\d\d"),  # 120/80, 2019/20, 3/2024
}
_LETTERED = re.compile(r"\d\d+E\d+")  # a program would write 1.2E+06 for 12E5


class Form(Enum):
    BLANK = "blank"
    MISSING = "missing"
    NUMBER = "number"  # with one decimal mark or the other, or meant as one
    WORD = "word"


def is_missing(cell: Cell) -> bool:
    """Whether the cell stands for a missing number."""
    return isinstance(cell, str) and cell.lower() in _MISSING


def is_code(cell: Cell) -> bool:
    """Whether the cell is digits that would lose a leading zero, or a phone number's plus."""
    return isinstance(cell, str) and _CODE.fullmatch(cell) is not None


def lookalikes(numbers: Sequence[Cell], typed: bool) -> str | None:
    """What these distinct cells are, if they only look like numbers.

    A `typed` format such as JSON could have had them as numbers. Prices are often strings there
    to keep their decimals exact, but plain digits have no such reason.
    """
    texts = [cell for cell in numbers if isinstance(cell, str)]
    digits = typed and len(texts) == len(numbers) > 0 and all(map(str.isdigit, texts))
    if digits and not any(map(is_code, texts)):
        return f"digits stored as text, such as {quote(texts[0])}"
    if padded := next((text for text in texts if "." in text and is_code(text)), None):
        return f"codes, such as {quote(padded)}"
    if len(texts) < max(2, len(numbers)):
        return None
    for what, pattern in _LOOKALIKES.items():
        if all(map(pattern.fullmatch, texts)):
            return f"{what}, such as {quote(texts[0])}"
    alike = all(len(text) == len(texts[0]) and text.isalnum() for text in texts)
    code = alike and next(filter(_LETTERED.fullmatch, texts), None)
    return f"codes, such as {quote(code)}" if code else None


def parse(cell: Cell, mark: str = ".") -> int | float | None:
    """The number in a cell, given the decimal mark; None if it holds none. Integers stay exact."""
    if not isinstance(cell, str):
        return cell
    if _INTEGER.fullmatch(cell):
        return int(cell)
    if mark == "." and _PLAIN.fullmatch(cell):
        return _finite(cell)
    text = cell if cell.isascii() else cell.translate(_SPELLINGS).replace("∞", "inf")
    if _SPECIAL.fullmatch(text):
        return float(text)
    if len(text) == 1 and "VULGAR FRACTION" in unicodedata.name(text, ""):
        return unicodedata.numeric(text)
    if owed := _OWED.fullmatch(text):
        amount = _written((owed[2] or owed[3]).strip(), mark)
        return amount and -amount
    if _NOTHING.fullmatch(text):
        return 0
    top, slash, bottom = text.partition("/")
    if not slash:
        return _written(text, mark)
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
    power = int(match["power"] or 0) - 2 * bool(match["percent"])
    return _finite(f"{whole}.{match['part'] or 0}e{power}")


def _finite(text: str) -> float | None:
    value = float(text)
    return value if math.isfinite(value) else None


def shown_mark(cell: Cell) -> str | None:
    """The decimal mark, if the cell is a number with just one of the two."""
    marks = [mark for mark in ".," if parse(cell, mark) is not None]
    return marks[0] if len(marks) == 1 else None


@lru_cache(maxsize=1 << 13)  # each step of judging a table asks about the same cells
def form(cell: Cell) -> Form:
    if not isinstance(cell, str) or _PLAIN.fullmatch(cell):
        return Form.NUMBER
    if is_missing(cell) or _NO_NUMBER.fullmatch(cell):
        return Form.MISSING if cell else Form.BLANK
    if cell[0].isalpha() and "$" not in cell and not _SPECIAL.fullmatch(cell):
        return Form.WORD
    return Form.WORD if parse(cell) is None and parse(cell, ",") is None else Form.NUMBER


def holds_numbers(cells: Iterable[Cell]) -> bool:
    """Whether these cells have numbers, and no more words than numbers."""
    forms = Counter(map(form, cells))
    return forms[Form.NUMBER] >= max(1, forms[Form.WORD])


class Strays:
    """Counts the cells or lines that were not read as written, for one warning about each sort."""

    def __init__(self) -> None:
        self._found: dict[tuple[str, str], tuple[int, list[Cell | bytes]]] = {}

    def add(self, what: str, cells: Sequence[Cell | bytes], flags: str = "") -> None:
        if cells:
            count, shown = self._found.get((what, flags), (0, []))
            self._found[what, flags] = count + len(cells), [*dict.fromkeys([*shown, *cells])][:3]

    def report(self, warn: Callable[[str], None]) -> None:
        for (what, flags), (count, shown) in self._found.items():
            texts = (
                quote(c.decode(errors="replace") if isinstance(c, bytes) else c) for c in shown
            )
            remedy = flags and f". {flags} settles it"
            warn(f"{what}: {count:,}, such as {', '.join(texts)}{remedy}")


def quote(cell: Cell) -> str:
    """A cell as a message shows it."""
    text = str(cell)
    return repr(text if len(text) <= 40 else text[:37] + "...")
