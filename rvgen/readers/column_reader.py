"""The rows of a sheet as typed columns, a block at a time."""

import shlex
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from rvgen.core.blocks import Array, Block, Column, Kind
from rvgen.core.errors import UsageError
from rvgen.readers.detect.cell_parsing import MISSING_LABELS, is_code, parse, quote
from rvgen.readers.detect.column_types import (
    EXACT_FLOATS,
    column_kind,
    missing_labels,
    written_decimals,
)
from rvgen.readers.detect.number_columns import Numbers, Place
from rvgen.readers.detect.plain_numbers import plain_floats, to_floats
from rvgen.readers.detect.table_detection import TOTAL, Layout
from rvgen.readers.formats import fast_path
from rvgen.readers.formats.binary import text_array
from rvgen.readers.formats.split_lines import Row
from rvgen.readers.options import ReadOptions
from rvgen.readers.row_reader import RowReader
from rvgen.readers.sheet import HEAD_ROWS, Batch, Sheet, as_cells, look_ahead

# A column of labels is as wide as its longest, so one long label makes the block short.
MAX_LABEL_BYTES = 1 << 24


class ColumnReader(RowReader):
    """Reads the chosen columns of a sheet. Their first cells decide their types, unless `kinds`."""

    def __init__(
        self,
        sheet: Sheet,
        layout: Layout,
        options: ReadOptions,
        chosen: Sequence[int],
        kinds: Sequence[Kind] | None = None,
    ) -> None:
        super().__init__(sheet, layout, options, [layout.positions[index] for index in chosen])
        self.numbers = Numbers(options, sheet.delimiter)
        self.names = list(map(layout.column_names().__getitem__, chosen))
        self._all_floats = False
        heads: list[list[Any]] = [[] for _ in chosen]

        def is_enough(batch: Any) -> bool:
            for head, cells in zip(heads, batch.columns, strict=True):
                if not head:
                    filled = (cell for cell in as_cells(cells) if cell not in MISSING_LABELS)
                    head += [c for c in filled if str(c) not in options.missing][:HEAD_ROWS]
            return all(heads)

        _, self._batches = look_ahead(self.batches(), is_enough, lambda b: 32 * len(b) * len(heads))
        judge = partial(column_kind, options, sheet.typed)
        self.kinds = kinds or list(map(judge, self.names, heads))
        # Every column of numbers, chosen or not, bears on the decimal mark.
        labels = {j for j, kind in zip(self.positions, self.kinds, strict=True) if not kind.numeric}
        spots = [(row, j) for row in layout.rows for j in layout.typed if j not in labels]
        cells = [row.at(j) for row, j in spots]
        self.numbers.settle(cells, lambda i: sheet.place(spots[i][0].line, spots[i][1]))
        if sheet.delimiter == "" and self.numbers.mark is None and not sheet.complete:
            self.numbers.mark = "."  # a comma this late would be a second cell
        mark = self.numbers.mark or "."
        self.columns = tuple(
            Column(name, kind, decimals=written_decimals(head, mark) if kind.numeric else None)
            for name, kind, head in zip(self.names, self.kinds, heads, strict=True)
        )
        self._whole = [column.decimals == 0 for column in self.columns]
        self._absent = [
            [cell.encode() for cell in {*missing_labels(head), *options.missing}] for head in heads
        ]
        plain = all(j in layout.typed for j in layout.positions[:100])
        self._all_floats = plain and {*self.kinds} == {Kind.FLOAT} and not options.missing

    def blocks(self) -> Iterator[Block]:
        for batch in self._batches:
            yield from [batch] if isinstance(batch, Block) else self._typed(batch)
        if self.last and TOTAL.fullmatch(label := str(self.last.at(self.layout.positions[0]))):
            where = self.sheet.place(self.last.line)
            self.options.warn(f"{where}: the row {quote(label)} is counted as data")
        self.report()

    def _quick(self, data: bytes, line: int) -> Batch | Block | None:
        """Faster still, where every cell is a plain number."""
        delimiter, width = self.sheet.delimiter or "", self._length
        if self._all_floats and width == self.layout.positions.stop:
            lines = data.replace(b"\n\n", b"\n") if b"\n\n" in data[:999] else data
            fits = fast_path.has_width(lines, delimiter, width)
            if numbers := fits and fast_path.all_numbers(lines, delimiter, self.numbers.mark):
                matrix = to_floats(numbers).reshape(-1, width)
                if self.positions != list(range(width)):
                    matrix = matrix.take(self.positions, axis=1)
                if any(self._whole):
                    self._check_rounding(matrix[:, self._whole])
                self.last = Row(line + len(matrix) - 1, [0])
                return Block(matrix)
        return super()._quick(data, line)

    def _typed(self, batch: Batch) -> Iterator[Block]:
        pairs = zip(batch.columns, self.kinds, strict=True)
        labels = (cells for cells, kind in pairs if not kind.numeric and isinstance(cells, list))
        longest = max((max(map(len, map(str, cells))) for cells in labels), default=0)
        step = max(1, MAX_LABEL_BYTES // (4 * longest + 1))
        for start in range(0, len(batch), step):
            arrays, missing = [], {}
            for index, cells in enumerate(batch.columns):
                place = self.sheet.places(batch.lines[start:], self.positions[index])
                values, mask = self._array(cells[start : start + step], index, place)
                arrays.append(values)
                if mask.any():
                    missing[index] = mask
            yield Block(arrays, missing)

    def _array(self, cells: Any, column: int, place: Place) -> tuple[Array, Array]:
        kind, quick = self.kinds[column], isinstance(cells, np.ndarray)
        if kind is Kind.TEXT:
            labels = cells if quick else text_array(list(map(str, cells)))
            firsts = labels.view(np.uint8)[:: labels.itemsize].copy()
            missing = np.zeros(len(labels), bool)
            for absent in self._absent[column]:  # few labels so much as begin like one
                rows = np.flatnonzero(firsts == (absent or b"\0")[0])
                missing[rows[labels[rows] == absent]] = True
            return labels, missing
        values, odd = np.zeros(len(cells), kind.dtype), np.arange(len(cells))
        if quick and kind is Kind.FLOAT and (plain := plain_floats(cells, self.numbers.mark)):
            values, odd = plain
        missing = np.zeros(len(cells), bool)
        if quick:
            empty = cells[odd] == b""
            missing[odd[empty]], odd = True, odd[~empty]
        rest = as_cells(cells[odd]) if quick else cells
        numbers, missing[odd] = self._numbers(rest, column, lambda index: place(odd[index]))
        if kind is not Kind.FLOAT:
            limits = np.iinfo(kind.dtype)
            for index, number in enumerate(numbers):
                if not limits.min <= number <= limits.max or number % 1:
                    raise UsageError(
                        f"{place(odd[index])}: {quote(rest[index])} does not fit {limits.dtype}, "
                        f"which the integers above it need. "
                        f"Give --type {shlex.quote(self.names[column] + '=number')}"
                    )
        values[odd] = to_floats(numbers) if kind is Kind.FLOAT else np.array(numbers, kind.dtype)
        for number in map(parse, self.options.missing):
            missing |= values == number
        if kind is Kind.FLOAT:
            values[missing] = np.nan
            if self._whole[column]:
                self._check_rounding(values)
        return values, missing

    def _numbers(self, cells: Any, column: int, place: Place) -> tuple[list[Any], Array]:
        words: list[Any] | None = None if self.options.strict else []
        numbers, missing = self.numbers.exact(cells, place, words)
        name = f"{self.sheet.name}, column {self.names[column]}"
        what = f"{name} is read as numbers, and its other cells as missing"
        self.strays.add(what, words or [], "--missing or --type")
        may_be_codes = self._whole[column] or self.sheet.splitter
        if may_be_codes and not (self.options.strict or self.options.type_of(self.names[column])):
            what = f"{name} began with numbers, so later codes are read as numbers too"
            self.strays.add(what, [cell for cell in cells if is_code(cell)], "--type")
        return numbers, missing

    def _check_rounding(self, values: Array) -> None:
        if ((np.abs(values) >= EXACT_FLOATS) & np.isfinite(values)).any():
            self._whole = [False] * len(self._whole)
            self.options.warn(f"{self.sheet.name} has integers from 2^53 up, rounded to floats")
