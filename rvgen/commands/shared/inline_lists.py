"""Lists and matrices typed on the command line, and telling them from the names of files."""

import os
import re
import shlex
from collections.abc import Callable
from typing import Any

import numpy as np

from rvgen.core import Floats, UsageError
from rvgen.core.inputs import nearest_file, unreadable
from rvgen.core.matrices import Values
from rvgen.language.syntax.typed_numbers import parse_number

_FILE_LIKE = re.compile(
    r"(?i)[^,;]*\.(?:csv|tsv|te?xt|dat|tab|prn|jsonl?|ndjson|xls[xm]?|ods|np[yz]|parquet|arrow"
    r"|feather|bin|gz|mat|lst|list)|(?:\.{0,2}/|~/|[a-z]:\\)[^,;]+"
)
_TOKEN = re.compile(r"""(?<![^\s,;(\[{])(?:"[^"]*"|'[^']*')(?![^\s,;)\]}])|.""", re.DOTALL)
_OPENING, _CLOSING = ("(", "[", "{"), (")", "]", "}")
# What is a number in a list that may hold labels. 007, e, 18-25 and 1/2/2026 are not.
_TERM = r"(?:(?!0\d)(?:\d[\d_]*\.?\d*|\.\d+)(?:e[-+]?\d+)?|pi|inf|(?:sqrt|log|exp)\([\d./]+\))"
_NUMERAL = re.compile(rf"[-+]?{_TERM}(?:(?:\^|\*\*?)-?{_TERM}(?:[-+]1)?)*(?:/{_TERM})?%?", re.I)
_RANGE = re.compile(r"[a-z]\.\.[a-z]|[A-Z]\.\.[A-Z]|-?[0-9]{1,18}\.\.-?[0-9]{1,18}")
_WEIGHTED = re.compile(r"([^\W\d][^:=]*?) *[:=] *(\d*\.?\d+%?)")
MOST_IN_RANGE = 1_000_000


def names_file(text: str, option: str, *, labels: bool = False) -> bool:
    """Whether `text` names a file. A name that seems mistyped is an error, and never a value."""
    if text == "-":
        return True
    if _NUMERAL.fullmatch(text):
        return False
    if os.path.exists(text) and not (labels and os.path.isdir(text) and "/" not in text):
        return True
    if re.search(r"[,;()\[\]]", text) and not _FILE_LIKE.fullmatch(text):
        return False
    if not text.strip() or (not labels and _are_numbers(text, option)):
        return False
    one_word = len(text.split()) == 1
    pathlike = one_word and re.search(r"[^\W\d]\w*[/\\]|\.[^\W\d]\w*$", text)
    if _FILE_LIKE.fullmatch(text) or pathlike or nearest_file(text):
        raise UsageError(f"{option}: {unreadable(text, FileNotFoundError())}")
    if one_word and not labels:
        raise UsageError(f"{option}: {text!r} is not a number, and there is no such file")
    return False


def is_list(text: str) -> bool:
    """Whether text that is more often the name of a file is a list: it has commas, or numbers."""
    if os.path.exists(text) or _FILE_LIKE.fullmatch(text.rpartition(",")[2].strip()):
        return False
    return "," in text or (len(re.split(r"[\s;]+", text.strip())) > 1 and _are_numbers(text, ""))


def _are_numbers(text: str, option: str) -> bool:
    try:
        matrix(text, option)
    except UsageError:
        return False
    return True


def _split(text: str, separators: str) -> list[str]:
    """The parts between separators, outside brackets and quotes."""
    parts, depth = [""], 0
    for token in _TOKEN.findall(text):
        depth = max(0, depth + (token in _OPENING) - (token in _CLOSING))
        if depth == 0 and len(token) == 1 and token in separators:
            parts.append("")
        else:
            parts[-1] += token
    return [part.strip() for part in parts]


def _unwrapped(text: str) -> str:
    """The text without brackets that enclose all of it, R's c(...) among them."""
    text = text.strip()
    inner = text[1:] if text.startswith("c(") else text
    depth = 0
    for position, character in enumerate(inner):
        depth += (character in _OPENING) - (character in _CLOSING)
        if depth <= 0:
            whole = position == len(inner) - 1 and position > 0
            return inner[1:-1].strip() if whole else text
    return text


def _cells(text: str, option: str) -> list[str]:
    """Commas separate cells, and spaces do where there are no commas."""
    cells = _split(text, ",")
    if len(cells) == 1:
        # An operator between spaces joins its neighbours: 1 / 3 is one number, and 1 -3 is two.
        cells = _split(re.sub(r"(?<=[\d)]) +([-+*/^]) +", r"\1", text), " \t")
        cells = list(filter(None, cells))
    elif not cells[-1]:
        cells.pop()
    if not cells:
        raise UsageError(f"{option} is empty. Give a list such as 1,2,3, or a file")
    if "" in cells:
        raise UsageError(f"{option}: entry {cells.index('') + 1} of {text[:40]!r} is empty")
    return cells


def _real(value: int | float, what: str) -> float:
    try:
        return float(value)
    except OverflowError:
        raise UsageError(f"{what} is past what float64 holds") from None


def matrix(text: str, option: str, *, symmetric: bool = False) -> Floats:
    """Rows between semicolons or in brackets. With `symmetric`, a triangle is completed."""
    body = re.sub(r"\]\s*,?\s*\[", "];[", _unwrapped(text))
    body = re.sub(r"\)\s*,\s*\((?=[^()]*,)", ");(", body)
    lines = list(filter(None, _split(body, ";\n"))) or [""]
    rows = []
    for i, line in enumerate(lines, 1):
        cells = _cells(_unwrapped(line), option)
        where = f"{option}, row {i}, entry" if len(lines) > 1 else f"{option}, entry"
        whats = [f"{where} {j}" for j in range(1, len(cells) + 1)]
        rows.append(list(map(_real, map(parse_number, cells, whats), whats)))
    size, lengths = len(rows), [len(row) for row in rows]
    if len(set(lengths)) == 1:
        return np.array(rows, dtype=np.float64)
    rising = list(range(1, size + 1))
    if symmetric and lengths in (rising, rising[::-1]):
        down, across = np.tril_indices(size) if lengths == rising else np.triu_indices(size)
        values = np.empty((size, size))
        values[down, across] = values[across, down] = [entry for row in rows for entry in row]
        return values
    odd = next(i for i, length in enumerate(lengths) if length != lengths[0])
    raise UsageError(
        f"{option}: row {odd + 1} has {lengths[odd]} numbers, but row 1 has {lengths[0]}. "
        "Put commas between numbers and semicolons between rows, as in '4,1.2;1.2,1.5'"
    )


def spelled_out(text: str, option: str) -> Values | None:
    """The values of a range such as a..z, 1..6 or 01..12, ends included; None for other text."""
    if not (found := _RANGE.fullmatch(text.strip("{ }"))) or os.path.exists(text):
        return None
    first, last = found[0].split("..")
    start, end = map(ord if first.isalpha() else int, (first, last))
    if abs(end - start) >= MOST_IN_RANGE:
        raise UsageError(f"{option} {text} is too long a list; use 'randint({start}, {end})'")
    steps = range(start, end + 1) if start <= end else range(start, end - 1, -1)
    if first.isalpha():
        return list(map(chr, steps))
    padded = len(first) > 1 and first[0] == "0"
    return [f"{step:0{len(first)}d}" for step in steps] if padded else list(steps)


def _refuse_weighted(cells: list[str], option: str) -> None:
    pairs = [found for cell in cells if (found := _WEIGHTED.fullmatch(cell))]
    if len(pairs) == len(cells) > 1:
        labels, weights = (shlex.quote(",".join(pair[i] for pair in pairs)) for i in (1, 2))
        raise UsageError(
            f"{option}: for weights, write --values {labels} --weights {weights}. If {cells[0]} "
            f'is a label, put it in quotes, as "{cells[0]}"'
        )


def values(text: str, option: str, warn: Callable[[str], None], measured: bool = False) -> Values:
    """Numbers if every entry is one, and otherwise labels just as they were typed.

    3.10 is a label, as a version or a price, unless the list is of `measured` values.
    """
    body = _unwrapped(text)
    cells = _cells(body if "," in body else re.sub(r"[;\n]", ",", body), option)
    plain = [cell.replace("−", "-") for cell in cells]
    signs = {cell[0] for cell in plain}
    # A plus is part of a code, such as a phone number, unless it stands against a minus.
    coded = "+" in signs and "-" not in signs
    if coded or not all(map(_NUMERAL.fullmatch, plain)) or not re.search(r"\d", body):
        _refuse_weighted(cells, option)
        quoted = (len(cell) > 1 and cell[0] == cell[-1] and cell[0] in "\"'" for cell in cells)
        return [cell[1:-1] if bare else cell for cell, bare in zip(cells, quoted, strict=True)]
    padded = [cell for cell in plain if re.fullmatch(r"-?\d*\.\d+0", cell)]
    if padded and not measured:
        warn(f"{option}: {padded[0]} keeps its last 0, so the entries are labels, as typed")
        return list(cells)
    numbers: list[Any] = [parse_number(cell, option) for cell in cells]
    huge = any("e" in c.lower() and abs(x) >= 2**63 for c, x in zip(cells, numbers, strict=True))
    if huge or not all(isinstance(entry, int) for entry in numbers):
        numbers = [_real(entry, option) for entry in numbers]
    for cell, entry in zip(plain, numbers, strict=True):
        spellings = (cell, f"{cell}.0", re.sub(r"^(-?)\.", r"\g<1>0.", cell))
        if not measured and str(entry) not in spellings:
            example = ",".join(f'"{each}"' for each in cells[:3]) + (",..." if cells[3:] else "")
            warn(
                f"{option}: {cell} is read as the number {entry}. To keep the entries as typed, "
                f"put them in quotes: {option} '{example}'"
            )
            break
    return numbers
