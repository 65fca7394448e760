"""Whether a first row holds names, where no word above a column of numbers shows it."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from rvgen.files.readers import Cell, Row, counting, parse

# Words that head a column of labels far more often than they are one of them.
_USUAL_NAMES = """
    x id key name names label labels value values item items word words text string category
    categories class type kind group level levels status state states outcome result choice answer
    option color colors colour colours city cities country countries region product fruit animal
    species sex gender grade tag code brand size plan tier segment channel department day month
""".split()  # noqa: SIM905
_YEARS = range(1800, 2101)
_CODED = re.compile(r"\d.*\d|@")


def is_usual_name(cell: Cell) -> bool:
    return str(cell).lower() in _USUAL_NAMES


def figures_are_names(figures: Sequence[Cell], below: Sequence[Cell]) -> bool | None:
    """Whether these numbers name the columns of the cells below; None if either is likely.

    They do if they run in order and are unlike those: percents, years, or 0, 1, 2 over floats.
    """
    numbers = [parse(cell) or 0 for cell in figures]
    steps = {b - a for a, b in pairwise(numbers)}
    if not numbers or 0 in steps or len({step > 0 for step in steps}) > 1:
        return False
    if all("%" in str(cell) for cell in figures):
        return not any("%" in str(x) for x in below) and any((parse(x) or 0) > 1 for x in below)
    wholes = [number for number in map(parse, below) if isinstance(number, int)]
    if not all(re.fullmatch(r"\d+", str(cell)) for cell in figures):
        return False
    if steps and all(number in _YEARS for number in numbers):
        unlike = 2 * sum(number in _YEARS for number in wholes) < len(below)
        return unlike and (len(numbers) > 2 or steps <= {1, -1} or None)
    if len(numbers) > 2:
        return not wholes and len(steps) == 1
    return None if counting(figures, (0,)) and not wholes and len(below) > 1 else False


def labels_are_names(file: str, first: Row, below: list[Row]) -> bool | None:
    """Whether the first of some rows of labels is a header; None if either is likely."""
    names = [str(first.at(j)) for j in range(max(1, first.extent))]
    columns = [Counter(str(row.at(j)) for row in below) for j in range(len(names))]
    pairs = [(name, [*filter(None, column)]) for name, column in zip(names, columns, strict=True)]
    stem, _, ending = os.path.basename(file).lower().partition(".")
    saved = re.match(r"[ct]sv|xls|ods", ending) is not None
    if not below:
        return len(names) > 1 or saved or is_usual_name(names[0])
    if any(name in labels or all(map(_CODED.search, [name, *labels])) for name, labels in pairs):
        return False
    if any(_stands_out(name, labels) for name, labels in pairs):
        return True
    # The share of labels seen just once estimates the chance that the first is a new one (Good).
    novelty = min(list(column.values()).count(1) for column in columns) / len(below)
    if len(names) > 1:
        usual = any(map(is_usual_name, re.split(r"[\W_]+", " ".join(names))))
        unlike = any(x.islower() not in map(str.islower, labels) for x, labels in pairs)
        return usual or unlike or novelty < 0.5 or None
    name, labels = pairs[0]
    # It may be one of a series, as Room 1 is with Room 2, or x with y.
    shapes = (re.sub(r"\d+|^.$", "0", text) for text in (name, *labels))
    if not name or next(shapes) in shapes:
        return False
    usual = is_usual_name(name) or stem in (name.lower(), name.lower() + "s")
    if (usual and not any(map(is_usual_name, labels))) or (novelty == 0 and len(below) >= 30):
        return True
    # Plain lines are values, but a saved table more often has a header.
    return None if saved or (len(below) >= 4 and novelty < 0.1) else False


def _stands_out(name: str, labels: list[str]) -> bool:
    """Whether a name is unlike its truth values, its codes or its capitalised labels."""
    if labels and {label.lower() for label in labels} <= {"true", "false"}:
        return name.lower() not in ("true", "false")
    capitals = name.islower() and len(name) > 1 and all(label[0].isupper() for label in labels)
    return len(labels) > 1 and (capitals or all(map(_CODED.search, labels)))
