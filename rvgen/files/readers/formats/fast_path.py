"""The fast path: chunks whose lines are all alike, taken apart without a loop over lines.

Each function gives None for a chunk that is not so clean, and the forgiving parser takes over.
"""

from functools import cache

import numpy as np

from rvgen.core import Array
from rvgen.core.byte_slots import texts_at
from rvgen.files.readers import MAX_CELL_BYTES, MOST_PADDING, SPACES, Batch, Origin
from rvgen.files.readers.detect.plain_numbers import json_numbers, to_floats

NEWLINE, QUOTE = b'\n"'


def tidy(data: bytes, delimiter: str) -> bytes | None:
    """The chunk without spare spaces between its cells, if it has no comments."""
    if not delimiter.isascii() or b"\0" in data or (delimiter == SPACES and b'"' in data):
        return None
    for mark in (mark for mark in (b"#", b"`", b"%", b"/") if mark in data):
        if data.startswith(mark) or any(before + mark in data for before in (b"\n", b" ", b"\t")):
            return None
    if delimiter != SPACES:
        return data
    codes = np.frombuffer(data.replace(b"\t", b" "), np.uint8)
    spare = codes == ord(" ")
    spare[:-1] &= spare[1:] | (codes[1:] == NEWLINE)
    codes = codes[~spare] if spare.any() else codes
    leading = codes == ord(" ")
    leading[1:] &= codes[:-1] == NEWLINE
    return (codes[~leading] if leading.any() else codes).tobytes()


def numbers(origin: Origin, line: int, data: bytes, width: int, mark: str | None) -> Batch | None:
    """The batch as a matrix, if every cell is a plain number with this decimal mark or none."""
    delimiter, codes = origin.delimiter or "\n", np.frombuffer(data, np.uint8)
    if any(other.encode() in data for other in ".," if other not in (mark, delimiter)):
        return None
    if delimiter != "\n":
        breaks = codes == NEWLINE
        ends = breaks[np.flatnonzero(breaks | (codes == ord(delimiter)))]
        if len(ends) != np.count_nonzero(ends) * width or not ends[width - 1 :: width].all():
            return None
    if mark == "," and delimiter != ",":
        codes = np.frombuffer(data.replace(b",", b"."), np.uint8)
    for separator in {"\n", delimiter} - {","}:
        # Arithmetic on the bytes beats bytes.replace where there is much to replace.
        shift = np.uint8((ord(",") - ord(separator)) % 256)
        codes = codes + (codes == ord(separator)).view(np.uint8) * shift
    if not (found := json_numbers(codes[:-1].tobytes())):
        return None
    matrix = to_floats(found).reshape(-1, width)
    texts = cache(lambda: data.decode().replace(delimiter, " ").split())
    lines = range(line, line + len(matrix))
    return Batch(origin, lines, lambda j: list(texts()[j::width]), matrix=matrix)


def cells(origin: Origin, line: int, data: bytes, width: int) -> Batch | None:
    """The batch as arrays of bytes, if every line has this many cells and simple quotes."""
    if not data.isascii() and any(pad.encode() in data for pad in "\xa0\u3000\u200b"):
        return None
    codes = np.frombuffer(b"\n" + data + bytes(MAX_CELL_BYTES), np.uint8)
    count = np.count_nonzero(breaks := codes == NEWLINE) - 1
    marks = np.flatnonzero(breaks | (codes == ord(origin.delimiter or "\n")))
    quotes = np.count_nonzero(codes == QUOTE) if b'"' in data else 0
    if quotes and len(marks) > count * width + 1:  # some may be between quotes
        marks = marks[np.flatnonzero(codes == QUOTE).searchsorted(marks) & 1 == 0]
    if len(marks) != count * width + 1 or not breaks[marks[::width]].all():
        return None
    starts, sizes = marks[:-1] + 1, np.diff(marks) - 1
    padded = (longest := sizes.max()) > MAX_CELL_BYTES or longest * count > MOST_PADDING * len(data)
    if padded or (width == 1 and not sizes.all()):
        return None
    if quotes:
        quoted = (codes[starts] == QUOTE) & (codes[starts + sizes - 1] == QUOTE) & (sizes > 1)
        if 2 * np.count_nonzero(quoted) != quotes:
            return None
        starts, sizes = starts + quoted, sizes - 2 * quoted
    spaced = any(pad in data for pad in b" \t\f")

    @cache
    def column(position: int) -> Array:
        first, size = starts[position::width].copy(), sizes[position::width].copy()
        texts = texts_at(codes, first, size)
        strip = spaced and np.minimum(codes[first], codes[first + size - 1]).min() <= ord(" ")
        return np.strings.strip(texts, b" \t\f") if strip else texts

    return Batch(origin, range(line, line + count), column)
