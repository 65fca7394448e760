"""Durations and sizes as programs print them: 14.8ms, 1m30s, 3KiB."""

import re
from collections import Counter
from fractions import Fraction
from typing import NamedTuple


class Unit(NamedTuple):
    name: str
    size: Fraction  # in seconds or in bytes
    kind: str


_TIMES = {"ns": "1e-9", "us µs μs usec": "1e-6", "ms msec": "1e-3", "s sec secs second seconds": 1}
_TIMES |= {"m min mins minute minutes": 60, "h hr hrs hour hours": 3600, "d day days": 86_400}
_SIZES: dict[str, object] = {"B byte bytes": 1, "kB KB": 1000}
for _power, _letter in enumerate("KMGTP", 1):
    # A bare letter is binary, as `du -h` and `ls -lh` have it.
    _SIZES |= {f"{_letter}iB {_letter}i": 1024**_power, _letter: 1024**_power}
    _SIZES |= {f"{_letter}B": 1000**_power} if _power > 1 else {}
UNITS = {
    name: Unit(names.split()[0], Fraction(str(size)), kind)
    for kind, table in (("duration", _TIMES), ("size", _SIZES))
    for names, size in table.items()
    for name in names.split()
}
_PART = re.compile(r"([0-9]{1,30}(?:[.,][0-9]{0,30})?|\.[0-9]{1,30})\s?([^\W\d_]+)\s?")
_WHOLE = re.compile(rf"[-+]?(?:{_PART.pattern})+")
CURRENCY = re.compile("[A-Z]{0,3}[$€£¥₹]")
_DECADE = re.compile(r"(?:1[89]|20)[0-9]0s")


def quantity(cell: str, mark: str = ".") -> tuple[Fraction, Unit] | None:
    """The amount in seconds or bytes, and the unit that it ends in. `mark` is the decimal mark."""
    cell = re.sub(rf"(?<=\d)[{',' if mark == '.' else '.'}](?=\d{{3}}(?!\d))", "", cell)
    if not _WHOLE.fullmatch(cell) or ("." if mark == "," else ",") in cell:
        return None
    total, last = Fraction(0), None
    for digits, name in _PART.findall(cell):
        unit = UNITS.get(name)
        if not unit or (last and not (last.kind == unit.kind != "size" and unit.size < last.size)):
            return None
        total, last = total + Fraction(digits.replace(",", ".")) * unit.size, unit
    return last and (-total if cell[0] == "-" else total, last)


def usual_unit(texts: list[str]) -> Unit | None:
    """The commonest unit, if most cells are durations or sizes, and not decades such as 1990s.

    Zero needs no unit, and nor does a count of bytes among other sizes, as `ls -lh` prints them.
    """
    found = {x: read[1] for x in set(texts) if (read := quantity(x) or quantity(x, ","))}
    if all(map(_DECADE.fullmatch, found)):
        return None
    unit, _ = Counter(found[text] for text in texts if text in found).most_common(1)[0]
    bare = r"\d{1,4}" if unit.kind == "size" else "0"
    others = sum(text not in found and not re.fullmatch(bare, text) for text in texts)
    return unit if others < sum(text in found for text in texts) else None


def may_be_counts(texts: list[str]) -> bool:
    """Whether bare letters may mean thousands, millions and billions, rather than sizes."""
    endings = {text.lstrip("0123456789.,+- ") for text in texts if text != "0"}
    mixed = endings <= {"", *"KMB"} and endings not in ({"K"}, {"M"})
    # `du -h` gives numbers under 10 one decimal, even a zero.
    return mixed and not any(re.fullmatch(r"\d[.,]0[KM]", text) for text in texts)
