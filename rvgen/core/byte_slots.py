"""Pieces of text, one for each row, and their assembly into lines without a loop over rows.

Each piece sits in a padded slot of fixed width, since those are copied fast. The kernel does the
copying where it is built (`cells.c`), and NumPy otherwise.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from rvgen.core import Array, RunError, kernel

NUMBER_SLOT = 24  # the longest float
JOINT_BYTES = 7  # the kernel adds a text this short to the piece before it
SPARE = bytes(32)  # after a text, so that it can be read in one move of a fixed size


class Cells(NamedTuple):
    """A fixed-width slot for each row, of which the first `lengths` bytes count.

    A single slot, or a single length, stands for every row.
    """

    slots: Array
    lengths: Any

    @classmethod
    def of(cls, texts: Sequence[bytes]) -> "Cells":
        width = max(1, *map(len, texts), 0)
        slots = np.array(texts, f"S{width}").view(f"V{width}")
        lengths = np.fromiter(map(len, texts), np.intp, len(texts))
        return cls(slots, width if (lengths == width).all() else lengths)

    @classmethod
    def of_text(cls, texts: Array) -> "Cells":
        """An array of dtype S, with no copy if it is contiguous."""
        slots = np.ascontiguousarray(texts).view(f"V{texts.itemsize}")
        lengths = np.empty(len(texts), np.int64)
        if not kernel.ran("measure_cells", lengths, slots):
            lengths = np.strings.str_len(texts)
        return cls(slots, texts.itemsize if (lengths == texts.itemsize).all() else lengths)

    @classmethod
    def blank(cls, count: int, width: int) -> "Cells":
        """Cells for the kernel to fill."""
        return cls(np.empty(count, f"V{width}"), np.empty(count, np.int64))

    @classmethod
    def only_where(cls, text: bytes, rows: Array) -> "Cells":
        """The text in the rows of a mask, and nothing in the others."""
        return cls(np.frombuffer(text, f"V{len(text)}"), rows * len(text))

    @classmethod
    def split(cls, text: bytes, count: int) -> "Cells":
        """The items of a JSON array of `count` numbers."""
        cells = cls.blank(count, NUMBER_SLOT)
        if kernel.ran("split_numbers", *cells, text):
            return cells
        data = np.frombuffer(text + SPARE, np.uint8)
        ends = np.append(np.flatnonzero(data == ord(",")), len(text) - 1)
        starts = np.append(1, ends[:-1] + 1)
        lengths = ends - starts
        return cls(windows(data, int(lengths.max()))[starts], lengths)

    def take(self, positions: Array) -> "Cells":
        lengths = self.lengths if isinstance(self.lengths, int) else self.lengths.take(positions)
        return Cells(self.slots.take(positions), lengths)

    def texts(self) -> Array:
        """The cells as an array of dtype S."""
        slots, lengths = self._contiguous()
        starts = np.arange(0, slots.nbytes, slots.itemsize)
        return texts_at(slots.view(np.uint8), starts, np.broadcast_to(lengths, len(starts)))

    def _contiguous(self) -> tuple[Array, Array]:
        return np.ascontiguousarray(self.slots), _int64(self.lengths)

    def replaced(self, rows: Array, other: "Cells") -> "Cells":
        """A copy with `other` in the given rows."""
        slot = f"V{max(self.slots.itemsize, other.slots.itemsize)}"
        slots = self.slots.astype(slot)
        lengths = np.full(len(slots), self.lengths, np.intp)
        slots[rows] = other.slots.astype(slot)
        lengths[rows] = other.lengths
        return Cells(slots, lengths)


def _int64(values: Any) -> Array:
    return np.ascontiguousarray(values, np.int64)


def windows(data: Array, width: int) -> Array:
    """Every run of `width` bytes in `data`, as overlapping slots."""
    return np.ndarray((len(data) - width + 1,), f"V{width}", data.data, 0, (1,))


def texts_at(data: Array, starts: Array, lengths: Array) -> Array:
    """Stretches of bytes as an array of dtype S. The longest must fit after each start."""
    width = max(1, int(lengths.max()))
    # Take as many bytes from each start as the longest has, and clear the surplus.
    texts = windows(data, width)[starts].view(f"S{width}")
    if lengths.min() < width:
        rows = texts.view(np.uint8).reshape(-1, width)
        rows *= np.tri(width + 1, width, -1, np.uint8).take(lengths, axis=0)
    return texts


def _width(pieces: Sequence[Cells | bytes]) -> int:
    return sum(len(p) if isinstance(p, bytes) else p.slots.itemsize for p in pieces)


def _joined(pieces: Sequence[Cells | bytes], n: int, data: Array, stride: int) -> Array | None:
    """Have the kernel write the rows, `stride` bytes apart or else close. Gives their lengths."""
    if not kernel.loops:
        return None
    steps, joints, arrays = [], list[int](), list[Any]()
    for piece in filter(None, pieces):
        if isinstance(piece, bytes) and len(piece) <= JOINT_BYTES and joints[-1:] == [0]:
            joints[-1] = int.from_bytes(piece, "little") | len(piece) << 8 * JOINT_BYTES
            continue
        joints.append(0)
        if isinstance(piece, bytes):
            steps.append(0)
            arrays += [piece + SPARE, _int64(len(piece))]
        elif len(piece.slots) == 1:
            steps.append(0)
            arrays += [piece.slots.tobytes() + SPARE, _int64(piece.lengths)]
        else:
            steps.append(piece.slots.itemsize)
            arrays += piece._contiguous()
    lengths = np.empty(n, np.int64)
    done = kernel.ran("join_cells", data, lengths, *map(_int64, (stride, steps, joints)), *arrays)
    return lengths if done else None


def concatenate(pieces: Sequence[Cells | bytes], n: int) -> Cells:
    """The pieces side by side. Each is copied slot and all, over the padding of the one before."""
    width = _width(pieces)
    data = np.empty(n * width, np.uint8)
    if (lengths := _joined(pieces, n, data, width)) is not None:
        alike = all(isinstance(p, bytes) or isinstance(p.lengths, int) for p in pieces)
        return Cells(data.view(f"V{width}"), int(lengths[0]) if alike else lengths)
    starts = np.arange(0, n * width, width)
    # The length so far is `ends - starts + shift`, with no array until a piece varies in length.
    ends, shift = None, 0
    for piece in pieces:
        if isinstance(piece, bytes):
            if not piece:
                continue
            piece = Cells(np.frombuffer(piece, f"V{len(piece)}"), len(piece))
        slots = windows(data[shift:], piece.slots.itemsize)
        target = slots if piece.slots.itemsize > 1 else slots.view(np.uint8)
        target[slice(None, None, width) if ends is None else ends] = piece.slots.view(target.dtype)
        if isinstance(piece.lengths, int):
            shift += piece.lengths
        else:
            ends = (starts if ends is None else ends) + piece.lengths
    return Cells(data.view(f"V{width}"), shift if ends is None else ends - starts + shift)


def join_rows(pieces: Sequence[Cells | bytes], n: int) -> Array:
    """The bytes of each row's pieces, row after row."""
    data = np.empty(n * _width(pieces), np.uint8)
    if (lengths := _joined(pieces, n, data, 0)) is not None:
        used = data[: lengths.sum()]
        # One long label makes room for many, which would be held as long as the text is.
        return used if 16 * len(used) > len(data) else used.copy()
    lone = pieces[0] if len(pieces) == 1 else None
    return _run_together(lone if isinstance(lone, Cells) else concatenate(pieces, n))


def _run_together(cells: Cells) -> Array:
    """All the cells' bytes, with nothing between. Each slot lands on the last one's padding."""
    width = cells.slots.itemsize
    if isinstance(cells.lengths, int):
        rows = cells.slots.view(np.uint8).reshape(-1, width)
        return np.ascontiguousarray(rows[:, : cells.lengths]).reshape(-1)
    ends = np.cumsum(cells.lengths)
    data = np.empty(int(ends[-1]) + width, np.uint8)
    starts = ends - cells.lengths
    windows(data, width)[starts] = cells.slots
    # NumPy writes overlapping slots in order, but does not promise to. In any other order, padding
    # would land on the first byte of a later cell.
    spoiled = data.take(starts) != cells.slots.view(np.uint8)[::width]
    if spoiled.any() and cells.lengths[spoiled].any():
        raise RunError(
            f"NumPy {np.__version__} copies overlapping text out of order, which would garble "
            "the rows. Use another version of NumPy, or a binary format, and report this"
        )
    return data[: ends[-1]]
