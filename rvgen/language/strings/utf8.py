"""Joining, cutting and changing arrays of UTF-8, by characters and with no loop over rows."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from rvgen.core import Array
from rvgen.core.byte_slots import Cells, concatenate

_LOWER, _UPPER = (np.frombuffer(f(bytes(range(256))), np.uint8) for f in (bytes.lower, bytes.upper))
_ASCII_SPACES = bytes(code for code in range(128) if chr(code).isspace())


def encoded(texts: Iterable[str]) -> Array:
    return np.array([text.encode() for text in texts], "S")


def octets(texts: Array) -> Array:
    """A row of bytes for each text, padded with zeros."""
    return np.ascontiguousarray(texts).view(np.uint8).reshape(len(texts), texts.itemsize)


def of_octets(rows: Array, keep: Array | None = None) -> Array:
    """The text of each row of bytes, or of those that `keep` marks."""
    if keep is not None and not keep.all():
        lengths = keep.sum(axis=1)
        chosen, rows = rows[keep], np.zeros((len(rows), max(1, lengths.max())), np.uint8)
        rows[np.arange(rows.shape[1]) < lengths[:, np.newaxis]] = chosen
    return np.ascontiguousarray(rows).view(f"S{rows.shape[1]}").reshape(-1)


def of_codes(codes: Array) -> Array:
    """The text of each row of code points, in which 0 is no character."""
    if codes.max() < 0x80:
        return of_octets(codes.astype(np.uint8, copy=False))
    codes = codes.astype(np.uint32, copy=False)
    more = (codes >= 0x80).astype(np.uint32) + (codes >= 0x800) + (codes >= 0x10000)
    slots = np.empty((*codes.shape, 4), np.uint8)
    slots[..., 0] = codes >> 6 * more | np.array([0, 0xC0, 0xE0, 0xF0], np.uint8).take(more)
    for after in range(3):
        slots[..., 3 - after] = (codes >> 6 * after & 0x3F | 0x80) * (more > after)
    rows = slots.reshape(len(codes), -1)
    return of_octets(rows, rows > 0)


def joined(pieces: Sequence[Array | bytes], n: int) -> Array:
    cells = [each if isinstance(each, bytes) else Cells.of_text(each) for each in pieces]
    return concatenate(cells, n).texts()


def patched(texts: Array, rows: Array, others: Array) -> Array:
    """A copy with `others` in the rows of a mask."""
    texts = texts.astype(f"S{max(texts.itemsize, others.itemsize)}")
    texts[rows] = others
    return texts


def _beyond_ascii(texts: Array, results: Array, function: Callable[[str], str]) -> Array:
    """`results`, with Python's own answer for each text that is not ASCII."""
    if octets(texts).max() < 0x80:
        return results
    rows = octets(texts).max(axis=1) >= 0x80
    return patched(results, rows, encoded(function(x.decode()) for x in texts[rows].tolist()))


def lower(texts: Array) -> Array:
    return _beyond_ascii(texts, of_octets(_LOWER.take(octets(texts))), str.lower)


def upper(texts: Array) -> Array:
    return _beyond_ascii(texts, of_octets(_UPPER.take(octets(texts))), str.upper)


def trim(texts: Array) -> Array:
    return _beyond_ascii(texts, np.strings.strip(texts, _ASCII_SPACES), str.strip)


def length(texts: Array) -> Array:
    """In characters: every byte counts but those that continue one."""
    rows, sizes = octets(texts), np.strings.str_len(texts)
    return np.asarray(sizes if rows.max() < 0x80 else sizes - (rows >> 6 == 2).sum(axis=1))


def _positions(rows: Array) -> Array:
    """The character that each byte is part of, from 1."""
    if rows.max() < 0x80:
        return np.arange(1, rows.shape[1] + 1)[np.newaxis]
    return np.cumsum(rows >> 6 != 2, axis=1)


def left(texts: Array, count: Any) -> Array:
    rows = octets(texts)
    keep = _positions(rows) <= np.reshape(count, (-1, 1))
    return of_octets((rows * keep)[:, : max(1, keep.sum(axis=1).max())])


def right(texts: Array, count: Any) -> Array:
    rows, total = octets(texts), length(texts)[:, np.newaxis]
    positions = _positions(rows)
    return of_octets(rows, (positions > total - np.reshape(count, (-1, 1))) & (positions <= total))


def replace(texts: Array, old: bytes, new: bytes) -> Array:
    # Some versions of NumPy cut `old` and `new` to the width of the texts.
    wide = texts.astype(f"S{max(texts.itemsize, len(old), len(new))}", copy=False)
    return np.strings.replace(wide, old, new).astype("S")


def padded(texts: Array, fill: str, align: str, width: int) -> Array:
    """As `format` aligns text, by "<", ">" or "^"."""
    room = np.maximum(width - length(texts), 0)
    before = {"<": np.zeros_like(room), "^": room // 2, ">": room}[align]
    fills = encoded(fill * count for count in range(room.max() + 1))
    return joined([fills.take(before), texts, fills.take(room - before)], len(texts))
