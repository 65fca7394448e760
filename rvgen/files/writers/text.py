"""What the text formats share: a line is cells between fixed pieces."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from rvgen.core import TIMES, Array, Block, Column, Kind, Writer, left_out, printable
from rvgen.core.byte_slots import Cells, concatenate, join_rows
from rvgen.files.writers import encode_values
from rvgen.files.writers.arrays import zeroed

# Lines are assembled about this many bytes at a time, so that the work stays in the cache.
BATCH_BYTES = 1 << 22
LEAST_BATCH_ROWS = 16
NUMBER_BYTES = 16
# A table of labels pads each to the longest. Past this size they are looked up one by one.
LABEL_TABLE_BYTES = 1 << 26
# In UTF-8, every character above the space that `printable` spells out starts with one of these.
TERMINAL_BYTES = b"\x7f\xc2\xe2"
# No UTF-8 has this byte. It holds the place of a JSON cell, whose slot would pad all the others.
PLACE = b"\xff"


class TextWriter(Writer):
    """`joints` holds the text before each column, and then the end of the line."""

    holds_gil = True
    specials = encode_values.SPECIALS
    quote = b""  # around dates and timestamps
    escaped: bytes  # the bytes, besides control characters, for which text needs `spell`
    terminal: bool  # whether to spell out control characters
    keys: Mapping[int, bytes] = {}  # the text before an optional column, where it is not left out

    def __init__(
        self, columns: Sequence[Column], joints: list[bytes], null: bytes, decimals: int | None
    ) -> None:
        self.columns, self.joints, self.null = columns, joints, Cells.of([null])
        self.decimals = [decimals if each.decimals is None else each.decimals for each in columns]
        self.labels = [[self.written(label) for label in column.labels] for column in columns]
        widths = [max(map(len, labels), default=NUMBER_BYTES) for labels in self.labels]
        self.tables = [
            Cells.of(labels) if 0 < width * len(labels) <= LABEL_TABLE_BYTES else None
            for labels, width in zip(self.labels, widths, strict=True)
        ]
        self.line_bytes = sum(widths) + len(b"".join(joints))

    @abstractmethod
    def spell(self, label: str) -> bytes:
        """Any text, quoted and escaped as the format needs."""

    def quoted(self, texts: Array, cells: Cells) -> Cells:
        """What `spell` gives, for all the texts at once. It may be wrong where `needs_spell`."""
        return self.in_quotes(cells, len(texts))

    def in_quotes(self, cells: Cells, rows: int) -> Cells:
        return concatenate([self.quote, cells, self.quote], rows) if self.quote else cells

    def written(self, text: str) -> bytes:
        return self.spell(printable(text) if self.terminal else text)

    def rows_in(self, size: int, block: Block) -> int:
        """About how many of the block's rows make this many bytes."""
        texts = sum(values.itemsize for values in block.columns if values.dtype.kind == "S")
        for values in (values for values in block.columns if values.dtype == object):
            sizes = [len(cell) for cell in values[::8].tolist() if type(cell) is bytes]
            texts += sum(sizes) // max(1, len(sizes))
        return int(size // (self.line_bytes + texts))

    def encode(self, block: Block) -> Any:
        step = max(LEAST_BATCH_ROWS, self.rows_in(BATCH_BYTES, block))
        return b"".join(self.lines(block[i : i + step]).data for i in range(0, len(block), step))

    def lines(self, block: Block) -> Array:
        pieces: list[Cells | bytes] = []
        for position, values in enumerate(block.columns):
            mask = block.missing.get(position)
            if mask is not None and mask.any():
                cells = self.cells(position, zeroed(values, mask))
                if np.any(self.null.lengths):
                    cells = cells.replaced(np.flatnonzero(mask), self.null)
                else:  # an empty text, for which the slots can stay as they are
                    cells = cells._replace(lengths=cells.lengths * ~mask)
            else:
                cells = self.cells(position, values)
            pieces.append(self.joints[position])
            if position in self.keys:
                kept = np.ones(len(block), bool) if mask is None else ~left_out(values, mask)
                pieces.append(Cells.only_where(self.keys[position], kept))
                cells = cells._replace(lengths=cells.lengths * kept)
            pieces.append(cells)
        return self._with_json(join_rows([*pieces, self.joints[-1]], len(block)), block)

    def _with_json(self, lines: Array, block: Block) -> Array:
        """The lines with the JSON cells in their places."""
        places = [i for i, column in enumerate(self.columns) if column.kind is Kind.JSON]
        if not places:
            return lines
        arrays, shape = block.columns, (len(block), len(places))
        cells, shown = np.empty(shape, object), np.ones(shape, bool)
        for i, position in enumerate(places):
            shown[:, i] = ~block.missing.get(position, np.False_)
            cells[:, i] = np.fromiter(self.json_cells(position, arrays[position]), object)
        between = lines.tobytes().split(PLACE)
        parts = [b""] * (2 * len(between) - 1)
        parts[::2], parts[1::2] = between, cells[shown].tolist()
        return np.frombuffer(b"".join(parts), np.uint8)

    def json_cells(self, position: int, values: Array) -> list[bytes]:
        from rvgen.files.writers.json_cells import finished

        return [self.written(cell.decode()) for cell in finished(values, self.decimals[position])]

    def cells(self, position: int, values: Array) -> Cells:
        column = self.columns[position]
        match column.kind:
            case Kind.FLOAT:
                return encode_values.floats(values, self.decimals[position], self.specials)
            case Kind.LABEL:
                table, labels = self.tables[position], self.labels[position]
                return table.take(values) if table else Cells.of([labels[i] for i in values])
            case Kind.TEXT:
                return self.text_cells(np.ascontiguousarray(values))
            case Kind.JSON:
                return Cells.of_text(np.full(len(values), PLACE))
        cells = encode_values.unquoted(column.type, values)
        return self.in_quotes(cells, len(values)) if column.kind in TIMES else cells

    def text_cells(self, texts: Array) -> Cells:
        """Only the few texts that need escaping go through Python one at a time."""
        plain = Cells.of_text(texts)
        cells, rows = self.quoted(texts, plain), np.flatnonzero(self.needs_spell(texts, plain))
        spelled = [self.written(text.decode()) for text in texts[rows].tolist()]
        return cells.replaced(rows, Cells.of(spelled)) if spelled else cells

    def needs_spell(self, texts: Array, cells: Cells) -> Array:
        """A mask that has at least the texts which need more than quotes around them."""
        octets = texts.view(np.uint8)
        rows = holding(texts, self.escaped + (TERMINAL_BYTES if self.terminal else b""))
        # 0 wraps around to 255, since it is padding unless it comes before the text's end.
        if (shifted := octets - np.uint8(1)).min(initial=255) < 31:
            rows[np.flatnonzero(shifted < 31) // texts.itemsize] = True
        if np.count_nonzero(octets) < np.broadcast_to(cells.lengths, len(texts)).sum():
            rows |= np.count_nonzero(octets.reshape(len(texts), -1), axis=1) < cells.lengths
        return rows


def holding(texts: Array, wanted: bytes) -> Array:
    """A mask of the texts that hold any of these bytes."""
    rows = np.zeros(len(texts), bool)
    # Most bytes are in no text at all, which Python's own search finds several times as fast.
    for byte in filter(texts.tobytes().__contains__, wanted):
        rows[np.flatnonzero(texts.view(np.uint8) == byte) // texts.itemsize] = True
    return rows
