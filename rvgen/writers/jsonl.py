"""JSON Lines: an object for each row."""

from collections.abc import Sequence

import orjson

from rvgen.core.blocks import Column
from rvgen.writers.text import TextWriter


class JsonLinesWriter(TextWriter):
    # JSON has no infinity, but its parsers read a number that is too large as one.
    specials = (b"1e999", b"-1e999", b"null")
    quote = b'"'

    def __init__(self, columns: Sequence[Column], decimals: int | None = None) -> None:
        keys = [self.spell(column.name) + b":" for column in columns]
        joints = [b"{" + keys[0], *(b"," + key for key in keys[1:]), b"}\n"]
        super().__init__(columns, joints, b"null", decimals)

    def spell(self, label: str) -> bytes:
        return orjson.dumps(label)
