"""Whether a first row holds names, where its cells alone do not say."""

import os
import re
from collections import Counter
from collections.abc import Callable, Sequence

from rvgen.readers.detect.cell_parsing import Cell, parse, quote
from rvgen.readers.formats.split_lines import Row
from rvgen.readers.sheet import Sheet

# Words that head a column of labels far more often than they are one of them.
_USUAL_NAMES = frozenset(
    """
    x id key name names label labels value values item items word words text string category
    categories class type kind group level levels status state states outcome result choice answer
    option color colors colour colours city cities country countries region product fruit animal
    species sex gender grade tag code brand size plan tier segment channel department day month
    """.split()  # noqa: SIM905
)
_YEARS = range(1900, 2100)
SETTLE = "--input-header or --no-input-header settles it"


def is_usual_name(cell: Cell) -> bool:
    return str(cell).lower() in _USUAL_NAMES


def counting(cells: Sequence[Cell], starts: Sequence[int] = (0, 1)) -> bool:
    """Whether the cells count up by one from any of these starts."""
    first = parse(cells[0]) if cells else None
    if not isinstance(first, int) or first not in starts:
        return False
    return all(str(cell) == str(number) for number, cell in enumerate(cells, first))


def numbers_are_names(cells: Sequence[Cell], below: Sequence[Cell]) -> bool:
    """Whether these are years in a row, over numbers that are not."""
    years = [number for number in map(parse, below) if isinstance(number, int) and number in _YEARS]
    return len(cells) > 1 and counting(cells, _YEARS) and not years


def numbered_columns(rows: list[Row]) -> bool:
    """Whether the first row is the names 0, 1, ... that pandas gives, over rows of floats."""
    below = [cell for row in rows[1:50] for cell in row.cells]
    floats = not any(isinstance(parse(cell), int) for cell in below)
    return bool(below) and floats and counting(rows[0].cells[: rows[0].extent], (0,))


def labels_are_names(sheet: Sheet, rows: list[Row], warn: Callable[[str], None]) -> bool:
    """Whether the first of some rows of labels is a header, with a warning if that is a guess."""
    first, below = rows[0], rows[1:]
    names = [str(first.at(j)) for j in range(max(1, first.extent))]
    named, sure = _judge(sheet.name, names, below)
    if not sure:
        guess = f"{quote(', '.join(names))} is read as {'a header' if named else 'a value'}"
        warn(f"{sheet.place(first.line)}: {guess}; {SETTLE}")
    return named


def _judge(file: str, names: list[str], below: list[Row]) -> tuple[bool, bool]:
    """Whether these are names, and whether that is sure. The first sign that shows decides."""
    usual, several = any(map(is_usual_name, names)), len(names) > 1
    if not below:
        return several or usual, several or usual
    columns = [Counter(str(row.at(j)) for row in below) for j in range(len(names))]
    pairs = list(zip(names, columns, strict=True))
    if any(
        (name and name in column) or all(map(_coded, [name, *column])) for name, column in pairs
    ):
        return False, True
    if any(_unlike(name, column) for name, column in pairs):
        return True, True
    # The share of labels seen just once estimates the chance that the first is a new one (Good).
    novelty = min(list(column.values()).count(1) for column in columns) / len(below)
    if several:
        return True, usual or novelty < 0.5
    name, labels = names[0], [label for label in columns[0] if label]
    alike = all(len(label) == 1 for label in (name, *labels)) or any(map(is_usual_name, labels))
    stem = os.path.basename(file).lower().partition(".")[0]
    if (usual or stem in (name.lower(), name.lower() + "s")) and not alike:
        return True, True
    if _in_series(name, labels):
        return False, True
    lower = name.islower() and len(labels) > 1 and all(label[0].isupper() for label in labels)
    return lower or (novelty == 0 and len(below) >= 30), False


def _in_series(name: str, labels: list[str]) -> bool:
    """Whether the name is one of a run with the labels, as Room 1 is with Room 2, or x with y."""
    if len(name) == 1:
        return any(len(label) == 1 and abs(ord(label) - ord(name)) == 1 for label in labels)
    stem = re.sub(r"\d+", "0", name)
    return name == "" or any(re.sub(r"\d+", "0", label) == stem for label in labels)


def _unlike(name: str, column: Counter[str]) -> bool:
    """Whether a name stands out from dates, codes or truth values."""
    labels = [label for label in column if label]
    if labels and all(label.lower() in ("true", "false") for label in labels):
        return name.lower() not in ("true", "false")
    return len(labels) > 1 and all(map(_coded, labels)) and not _coded(name)


def _coded(label: str) -> bool:
    return re.search(r"\d.*\d|@", label) is not None
