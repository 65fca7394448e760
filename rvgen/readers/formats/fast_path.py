"""The fast path: chunks whose lines are all alike, taken apart without a loop over lines.

Each function gives None for a chunk that is not so clean, and the forgiving parser takes over.
"""

from typing import Any

import numpy as np

from rvgen import kernel
from rvgen.core.blocks import Array
from rvgen.readers.detect.plain_numbers import json_numbers
from rvgen.readers.options import SPACES
from rvgen.writers.byte_slots import texts_at

NEWLINE, QUOTE = b'\n"'
MAX_CELL_BYTES = 1000


def tidy(data: bytes, delimiter: str) -> bytes | None:
    """The chunk without spare spaces between its cells, if it has no comments."""
    if not delimiter.isascii() or b"\0" in data:
        return None
    if any(mark in data and _begins_line(data, mark) for mark in (b"#", b"`", b"%", b"/")):
        return None
    if delimiter == SPACES:
        return None if b'"' in data else _squeezed(data)
    return data


def _begins_line(data: bytes, mark: bytes) -> bool:
    return data.startswith(mark) or any(before + mark in data for before in (b"\n", b" ", b"\t"))


def _squeezed(data: bytes) -> bytes:
    """One space between cells, and none at either end of a line."""
    data = data.replace(b"\t", b" ")
    codes = np.frombuffer(data, np.uint8)
    space = codes == ord(" ")
    spare = space.copy()
    spare[:-1] &= space[1:] | (codes[1:] == NEWLINE)
    if spare.any():
        codes = codes[~spare]
        space = codes == ord(" ")
    space[1:] &= codes[:-1] == NEWLINE
    return (codes[~space] if space.any() else codes).tobytes()


def has_width(data: bytes, delimiter: str, width: int) -> bool:
    """Whether every line has exactly this many cells."""
    if not delimiter:
        return width == 1
    codes = np.frombuffer(data, np.uint8)
    line_ends = codes == NEWLINE
    ends = line_ends[np.flatnonzero(line_ends | (codes == ord(delimiter)))]
    lines = np.count_nonzero(ends)
    return bool(len(ends) == lines * width and ends[width - 1 :: width].all())


def all_numbers(data: bytes, delimiter: str, mark: str | None) -> list[Any] | None:
    """Every cell in reading order, if each is a plain number."""
    if delimiter != ",":
        if mark == ",":
            if b"." in data:
                return None
            data = data.replace(b",", b".")
        elif b"," in data:
            return None
    elif mark == "," and b"." in data:
        return None
    if mark is None and b"." in data:
        return None  # the forgiving parser must first settle what a point means
    codes = np.frombuffer(data, np.uint8)[:-1]
    for separator in {"\n", delimiter} - {"", ","}:
        # Arithmetic on the bytes beats bytes.replace where there is much to replace.
        shift = np.uint8((ord(",") - ord(separator)) % 256)
        codes = codes + (codes == ord(separator)).view(np.uint8) * shift
    return json_numbers(codes.tobytes()) or None


def _stretches(codes: Array, mark: int, width: int, quotes: Array) -> tuple[Array, Array] | None:
    """Where each cell starts, and its size, with a row for each column."""
    lines = np.count_nonzero(breaks := codes == NEWLINE)
    if lines * width > len(codes):
        return None
    starts, sizes = np.empty((2, width, lines), np.int64)
    given = codes, bytes([NEWLINE, mark]), np.array([width], np.int64)
    if not len(quotes) and kernel.ran("stretches", starts, sizes, *given):
        return starts, sizes
    ends = np.flatnonzero(breaks | (codes == mark))
    if len(quotes):
        ends = ends[np.searchsorted(quotes, ends) % 2 == 0]
    if len(ends) != lines * width or (codes[ends[width - 1 :: width]] != NEWLINE).any():
        return None
    sizes[:] = ends.reshape(lines, width).T
    np.add(sizes[:-1], 1, out=starts[1:])
    starts[0, 0], starts[0, 1:] = 0, sizes[-1, :-1] + 1
    sizes -= starts
    return starts, sizes


def all_columns(data: bytes, delimiter: str, width: int) -> list[Array] | None:
    """Each column as an array of bytes, if every line has this many cells and simple quotes."""
    if not data.isascii() and any(pad.encode() in data for pad in "\xa0\u3000\u200b"):
        return None
    padded = data + bytes(MAX_CELL_BYTES)
    codes = np.frombuffer(padded, np.uint8)
    quotes = np.flatnonzero(codes == QUOTE) if b'"' in data else np.empty(0, np.intp)
    if not (found := _stretches(codes, ord(delimiter or "\n"), width, quotes)):
        return None
    starts, sizes = found
    if sizes.max() > MAX_CELL_BYTES or (width == 1 and not sizes.all()):
        return None
    if len(quotes):
        quoted = (codes[starts] == QUOTE) & (codes[starts + sizes - 1] == QUOTE)
        if 2 * np.count_nonzero(quoted) != len(quotes):
            return None
        starts, sizes = starts + quoted, sizes - 2 * quoted
    columns, spaced = [], any(pad in data for pad in b" \t\f")
    for first, size in zip(starts, sizes, strict=True):
        cells = texts_at(codes, first, size)
        strip = spaced and np.minimum(codes[first], codes[first + size - 1]).min() <= ord(" ")
        columns.append(np.strings.strip(cells, b" \t\f") if strip else cells)
    return columns
