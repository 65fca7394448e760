"""`uuid`: random identifiers."""

import numpy as np

from rvgen.core.blocks import Array, ColumnType, Kind
from rvgen.core.source import Source
from rvgen.language.compiler import Call
from rvgen.language.terms.base import Computed, Frame, Term, Values
from rvgen.language.terms.joined import TextShape
from rvgen.language.terms.unique_values import Distinct, Shuffle

UUID_LENGTH = 36
_HEX = np.frombuffer(b"0123456789abcdef", np.uint8)
_HEX_PAIRS = np.stack([_HEX.repeat(16), np.tile(_HEX, 16)], axis=1).view(np.uint16).ravel()
_UUID_LAYOUT = np.dtype("S8,S1,S4,S1,S4,S1,S4,S1,S12")
_DIGIT_GROUPS = np.dtype("S8,S4,S4,S4,S12")


class Uuid(Term, Distinct):
    """A version 4 UUID (RFC 9562)."""

    shape = TextShape(length=UUID_LENGTH)
    uniforms, by_row = 4, True

    def __init__(self, call: Call) -> None:
        super().__init__(call.place, ColumnType(Kind.TEXT, length=UUID_LENGTH, uuid=True))

    def distinct(self, shuffled: Shuffle) -> Term | None:
        return Computed(self.place, self.type, _with_last_group, self, shuffled(2**48))

    def evaluate(self, frame: Frame) -> Values:
        words: Array
        if frame.way.supply.native:
            words = frame.draw(_words).astype("<u8")
        else:
            words = np.minimum(frame.source.rows(frame.n, 4) * 2.0**32, 2**32 - 1).astype(">u4")
        octets = words.view(np.uint8)
        octets[:, 6] = octets[:, 6] & 0x0F | 0x40
        octets[:, 8] = octets[:, 8] & 0x3F | 0x80
        groups = _HEX_PAIRS.take(octets).reshape(-1).view(_DIGIT_GROUPS)
        text = np.full(frame.n * UUID_LENGTH, ord("-"), np.uint8).view(_UUID_LAYOUT)
        for group in range(5):
            text[f"f{2 * group}"] = groups[f"f{group}"]
        return Values(text.view(f"S{UUID_LENGTH}"))


def _words(source: Source, n: int) -> Array:
    return source.generator.integers(0, 2**64, (n, 2), np.uint64)


def _with_last_group(uuids: Array, numbers: Array) -> Array:
    groups = uuids.copy().view(_UUID_LAYOUT)
    octets = numbers.astype(">u8").view(np.uint8).reshape(-1, 8)[:, 2:]
    groups["f8"] = _HEX_PAIRS.take(octets).view("S12").reshape(-1)
    return groups.view(uuids.dtype)
