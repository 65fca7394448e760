"""Random identifiers: `uuid`, and `uuid7` and `ulid`, which sort by time."""

from typing import Any

import numpy as np

from rvgen.core import Array, ColumnType, Kind, Source
from rvgen.language import Call, Computed, Frame, Strict, Term, Values
from rvgen.language.terms import dates
from rvgen.language.terms.joined import TextShape
from rvgen.language.terms.unique_values import Distinct, Shuffle

UUID_LENGTH, ULID_LENGTH = 36, 26
_CROCKFORD = np.frombuffer(b"0123456789ABCDEFGHJKMNPQRSTVWXYZ", np.uint8)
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
        return Values(_uuids(words.view(np.uint8), 4))


def _uuids(octets: Array, version: int) -> Array:
    octets[:, 6] = octets[:, 6] & 0x0F | version << 4
    octets[:, 8] = octets[:, 8] & 0x3F | 0x80
    groups = _HEX_PAIRS.take(octets).reshape(-1).view(_DIGIT_GROUPS)
    text = np.full(len(octets) * UUID_LENGTH, ord("-"), np.uint8).view(_UUID_LAYOUT)
    for group in range(5):
        text[f"f{2 * group}"] = groups[f"f{group}"]
    return text.view(f"S{UUID_LENGTH}")


def _words(source: Source, n: int) -> Array:
    return source.generator.integers(0, 2**64, (n, 2), np.uint64)


def _with_last_group(uuids: Array, numbers: Array) -> Array:
    groups = uuids.copy().view(_UUID_LAYOUT)
    octets = numbers.astype(">u8").view(np.uint8).reshape(-1, 8)[:, 2:]
    groups["f8"] = _HEX_PAIRS.take(octets).view("S12").reshape(-1)
    return groups.view(uuids.dtype)


class Timed(Strict, Distinct):
    """48 bits of milliseconds since 1970, then 80 random ones. `unique` numbers the last 40."""

    by_row, uniforms = True, 2

    def __init__(self, call: Call, t: Term, *number: Term) -> None:
        self.call, is_uuid = call, call.form.name == "uuid7"
        type = ColumnType(Kind.TEXT, length=UUID_LENGTH if is_uuid else ULID_LENGTH, uuid=is_uuid)
        super().__init__(call.place, type, dates.as_time(t, Kind.TIMESTAMP), *number)

    def distinct(self, shuffled: Shuffle) -> Term | None:
        return Timed(self.call, self.children[0], shuffled(2**40))

    def compute(self, frame: Frame, *values: Any) -> Array:
        time = np.broadcast_to(values[0], frame.n) // 1000
        if (time < 0).any():
            raise self.place.error(f"{self.call.form.name} cannot hold a time before 1970")
        high, low = np.minimum(frame.uniforms(2) * 2.0**40, 2**40 - 1).astype(np.int64).T
        low = values[1] if values[1:] else low
        if self.type.uuid:
            words = np.stack([time << 16 | high >> 24, high << 40 | low], axis=1)
            return _uuids(words.astype(">i8").view(np.uint8), 7)
        parts = ((time, 10), (high, 8), (low, 8))  # with their digits, of 5 bits each
        digits = [(x >> 5 * i & 31).astype("u1") for x, n in parts for i in reversed(range(n))]
        return _CROCKFORD.take(np.stack(digits, axis=1)).view(f"S{ULID_LENGTH}").ravel()
