"""The rows of a table as typed columns, a block at a time.

The first rows are held back while their cells settle each column's reading. A cell that does not
fit has the reading judged again, with that cell among the evidence. Once the first rows have been
handed on, a column's type can no longer change: then such a cell is an error, or ends its column.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from rvgen.core import Array, Block, Column, Kind, UsageError
from rvgen.files.readers import MOST_PADDING, Batch, Cell, Cells, Form, quote, value_form
from rvgen.files.readers.column_types import Field
from rvgen.files.readers.detect.plain_numbers import EXACT_FLOATS
from rvgen.files.readers.io.chunks import HEAD_ROWS, draining, look_ahead
from rvgen.files.readers.options import ANY_MISFIT, MISSING_LABELS, Need
from rvgen.files.readers.readings import Labels, Numbers, Reading

# So many cells are held back, or the second number while some column has shown no type.
AHEAD_CELLS, PATIENT_CELLS = 500_000, 4_000_000
# The labels of a block are as wide as its longest, so a long one goes into a short block.
SPARE_BYTES = 1 << 16


class ColumnReader:
    """Reads some fields of one table. `blocks` come with the batch that each is from."""

    def __init__(self, fields: list[Field], need: Need) -> None:
        self.table, self.options = fields[0].table, fields[0].options
        self.fields, self.need, self._fixed, self._changes = fields, need, False, 0
        self.ended: set[int] = set()  # the places of the columns that a late cell has made useless
        self.blocks, self._fixed = self._settled(), True
        for each in (each for each in fields if each.reading.doubt and not each.grouping):
            if each.asked or each.said:
                raise UsageError(each.reading.doubt)
            self.options.warn(f"column {each.name} is read as labels: {each.reading.doubt}")
        self.columns = tuple(Column(x.name, x.reading.type, decimals=x.decimals()) for x in fields)

    def _settled(self) -> Iterator[tuple[str, Block]]:
        done: list[tuple[list[tuple[str, Block]], int]] = []  # with the count of changes before

        def is_enough(held: list[Batch]) -> bool:
            held[-1] = self._narrowed(held[-1])
            done.append((self._blocks(held[-1]), self._changes))
            unsure = any(x.is_blank or (x.reading.doubt and x.reading.ways) for x in self.fields)
            most = np.inf if self.need.whole else PATIENT_CELLS if unsure else AHEAD_CELLS
            width = len(self.table.positions if self.need.as_read else self.fields)
            return self.options.live or sum(map(len, held)) * width >= most

        held, rest = look_ahead(self.table.batches, is_enough)
        for each in (each for each in self.fields if each.is_blank and not each.said):
            # A copy keeps such words as "none", even where a column has nothing else.
            marks = (c for b in held for c in b.cells(each.position) if c not in MISSING_LABELS)
            if each.given or (self.need.whole and any(marks)):
                each.reading, self._changes = each.labels([]), self._changes + 1
        while stale := [i for i, (_, changes) in enumerate(done) if changes < self._changes]:
            for index in stale:
                done[index] = self._blocks(held[index]), self._changes
        first = draining([blocks for blocks, _ in done])
        return chain.from_iterable(chain(first, map(self._blocks, rest or ())))

    def _narrowed(self, batch: Batch) -> Batch:
        """With only the columns that are read, so that the others are not held back too."""
        if batch.matrix is not None:
            return batch
        columns = {each.position: batch.column(each.position) for each in self.fields}
        return replace(batch, column=columns.__getitem__, rows=None)

    def _blocks(self, batch: Batch) -> list[tuple[str, Block]]:
        if (matrix := self._matrix(batch)) is not None:
            return [(batch.origin.name, Block(matrix))]
        columns = [batch.column(each.position) for each in self.fields]
        while True:
            changes, pairs = self._changes, zip(self.fields, columns, strict=True)
            texts = (c for x, c in pairs if isinstance(c, list) and type(x.reading) is not Numbers)
            lengths = [np.fromiter(map(len, map(str, cells)), int) for cells in texts]
            blocks = [self._block(batch, columns, x) for x in _even_spans(lengths, 0, len(batch))]
            if changes == self._changes:
                return [(batch.origin.name, block) for block in blocks]

    def _matrix(self, batch: Batch) -> Array | None:
        """The batch's plain numbers, if reading them by the column would give the same."""
        readings, marks = [each.reading for each in self.fields], (None, self.table.mark or ".")
        plain = (isinstance(x, Numbers) and not x.known and x.mark in marks for x in readings)
        if (matrix := batch.matrix) is None or self.options.missing or self.ended or not all(plain):
            return None
        if (positions := [each.position for each in self.fields]) != list(range(matrix.shape[1])):
            matrix = matrix.take(positions, axis=1)
        whole = [reading.mark is None and not batch.origin.typed for reading in readings]
        part = matrix if all(whole) else matrix[:, whole]
        exact = ((np.abs(part) < EXACT_FLOATS) & (np.rint(part) == part)).all()
        return matrix if exact and all(x.type.kind is Kind.FLOAT for x in readings) else None

    def _block(self, batch: Batch, columns: list[Cells], rows: slice) -> Block:
        """It is of no use if a reading had to change meanwhile."""
        arrays, missing = [], {}
        for place, each in enumerate(self.fields):
            cells, nulls = columns[place][rows], batch.nulls(each.position)
            # A few cells show the type of a column that had none.
            begun = each.is_blank and each.reading.read(cells[:HEAD_ROWS])[2]
            values, mask, odd = each.reading.read(cells[:HEAD_ROWS] if begun else cells)
            if place in self.ended:
                values, mask, odd = Reading.convert(each.reading, cells)[0], mask | True, {}
            if nulls is not None:
                mask = mask | nulls[rows][: len(mask)]
                odd = {i: cell for i, cell in odd.items() if not nulls[rows.start + i]}
            for index, cell in islice(odd.items(), HEAD_ROWS):
                each.places.setdefault(cell, (batch.origin, batch.lines[rows.start + index]))
            if odd:
                self._judge_again(place, list(islice(odd.values(), HEAD_ROWS)))
            if mask.any():
                missing[place] = mask
                values = np.where(mask, np.nan, values) if values.dtype.kind == "f" else values
            arrays.append(values)
        return Block(arrays, missing)

    def _judge_again(self, place: int, odd: list[Cell]) -> None:
        each, lenient = self.fields[place], ANY_MISFIT in self.options.missing
        if not each.is_blank:  # a few will do, and must not outvote the first
            telling = (cell for cell in odd if not lenient or value_form(cell) is not Form.WORD)
            odd = list(dict.fromkeys(telling))[:100]
        old, new = each.reading, each.judged(each.cells + odd) if odd else each.reading
        if lenient and new == old:
            return
        each.cells, self._changes = each.cells + odd, self._changes + 1
        # A reading may take over later if it would have read the earlier cells alike.
        alike = new.type == old.type and old.mark in (None, new.mark) and type(new) is not Labels
        if new != old and (alike or not self._fixed):
            each.reading = new
            return
        cure = each.flag("label" if new.type.kind in (Kind.INT, Kind.UINT) else new.name)
        why = f"{each.place(odd[0])}: {quote(odd[0])} is not a {old.name}{old.manner}. Give {cure}"
        if each.asked or each.said or each.grouping or not self.need.apart:
            raise UsageError(new.doubt or why)
        self.options.warn(f"column {each.name} is left out: {new.doubt or why}")
        self.ended.add(place)


def _even_spans(lengths: list[Array], start: int, stop: int) -> list[slice]:
    """Spans of rows in which no column's longest cell is far longer than its others."""
    parts = [each[start:stop] for each in lengths]
    if all(len(x) * x.max(initial=0) <= MOST_PADDING * x.sum() + SPARE_BYTES for x in parts):
        return [slice(start, stop)]
    middle = (start + stop) // 2
    return _even_spans(lengths, start, middle) + _even_spans(lengths, middle, stop)
