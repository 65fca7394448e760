"""Cells between delimiters: CSV and TSV, quoted as RFC 4180 says, and plain text."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from rvgen.core import Array, Block, Kind, Sink, UsageError
from rvgen.core.byte_slots import Cells, concatenate, join_rows
from rvgen.files.writers import encode_values
from rvgen.files.writers.formats import Setup
from rvgen.files.writers.text import TextWriter, holding

BOM = b"\xef\xbb\xbf"
COMMA = ord(",")
NEWLINE = ord("\n")
# The first bytes of a formula: its sign, or any kind of white space in UTF-8.
FORMULA_STARTS = np.zeros(256, bool)
FORMULA_STARTS[[*b"=+-@\xc2\xe1\xe2\xe3", *range(1, 33)]] = True
# After =, anything runs. After +, - or @, only a call such as SUM( or a link such as cmd| can.
_RUNS = re.compile(r"\s*(=|[-+@].*?([A-Za-z_]\d{0,4}\(|[A-Za-z]\|)|[-+@][^|]*\|.*!)", re.DOTALL)


def is_formula(text: str) -> bool:
    """Whether a spreadsheet would take the text for a formula, if only for a broken one."""
    risky = text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@"))
    return risky and not re.fullmatch(r"[-+]((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?)?", text)


def _refuse_formulas(texts: Iterable[str], where: str) -> None:
    for text in filter(_RUNS.match, texts):
        raise UsageError(
            f"a spreadsheet would run {text[:80]!r}, {where}, as a formula. Give --spreadsheet to "
            "guard such text, or --verbatim if a program will read the file"
        )


def _may_be_formula(texts: Array) -> Array:
    return np.asarray(FORMULA_STARTS.take(texts.view(np.uint8)[:: texts.itemsize]))


class DelimitedWriter(TextWriter):
    ends_rows = True
    escaped = b'"'
    delimiter = ","

    def __init__(self, setup: Setup) -> None:
        form, columns, delimiter = setup.form, setup.columns, self.delimiter.encode()
        header = not setup.model.bare if form.header is None else form.header
        self.spreadsheet, self.terminal, na = form.spreadsheet, setup.terminal, form.na or ""
        self.na = na = "'" + na if form.spreadsheet and _RUNS.match(na) else na
        self.refuses_formulas = not (form.spreadsheet or form.verbatim)
        if self.refuses_formulas:
            _refuse_formulas([na], "given as --na")
            _refuse_formulas((column.name for column in columns if header), "a column's name")
            for column in columns:
                _refuse_formulas(() if column.verbatim else column.labels, f"in {column.name}")
        joints = [b"", *[delimiter] * (len(columns) - 1), b"\n"]
        # Readers skip a blank line, so a lone empty cell is written as "".
        null = self._quoted(na, force=not na and len(columns) == 1)
        super().__init__(columns, joints, null, form.decimals)
        names = delimiter.join(self.written(column.name) for column in columns) + b"\n"
        self.head = (BOM if form.spreadsheet else b"") + (names if header else b"")
        kinds = {column.kind for column in columns}
        self.uniform = columns[0].kind.numeric and len(kinds) == len(set(self.decimals)) == 1

    def _quoted(self, text: str, force: bool) -> bytes:
        if force or any(special in text for special in (self.delimiter, '"', "\n", "\r")):
            text = '"' + text.replace('"', '""') + '"'
        return text.encode()

    def spell(self, label: str) -> bytes:
        if self.spreadsheet and is_formula(label):
            label = "'" + label
        return self._quoted(label, force=label in ("", self.na))

    def quoted(self, texts: Array, cells: Cells) -> Cells:
        rows = holding(texts, self.delimiter.encode()) | (cells.lengths == 0)
        if self.na:
            rows |= texts == self.na.encode()
        quote = Cells.only_where(b'"', rows)
        return concatenate([quote, cells, quote], len(texts)) if rows.any() else cells

    def needs_spell(self, texts: Array, cells: Cells) -> Array:
        rows = super().needs_spell(texts, cells)
        return rows | _may_be_formula(texts) if self.spreadsheet else rows

    def cells(self, position: int, values: Array) -> Cells:
        column = self.columns[position]
        if column.kind is Kind.TEXT and self.refuses_formulas and not column.verbatim:
            texts = np.ascontiguousarray(values)
            suspects = texts[_may_be_formula(texts)]
            # Phone numbers begin with +, and are too many to look at one by one.
            suspects = suspects[holding(suspects, b"=(|")]
            _refuse_formulas(map(bytes.decode, suspects.tolist()), f"in {column.name}")
        return super().cells(position, values)

    def start(self, sink: Sink, rows: int | None) -> None:
        super().start(sink, rows)
        sink.write(self.head)

    def encode(self, block: Block) -> Any:
        matrix = block.matrix
        if not self.uniform or matrix is None or block.missing or not len(block):
            return super().encode(block)
        values, width = matrix.reshape(-1), matrix.shape[1]
        if self.columns[0].kind is Kind.FLOAT:
            if self.decimals[0] is None and np.isfinite(values).all():
                return self._reflowed(values, width)
            if width == 1:
                return super().encode(block)
            # A wide matrix goes faster as one long column.
            ends = Cells.of(self.joints[1:]).take(np.tile(np.arange(width), len(matrix)))
            return join_rows([self.cells(0, values), ends], len(values))
        if width == 1 and values.min() >= 0 and values.max() <= 9:
            return (values.astype("<u2") + (NEWLINE << 8 | ord("0"))).astype("<u2", copy=False)
        return self._reflowed(values, width)

    def _reflowed(self, values: Array, width: int) -> Array:
        """A JSON array of all the values, with its commas turned into our separators."""
        text = np.frombuffer(encode_values.json_array(values), np.uint8)[1:]
        separator = NEWLINE if width == 1 else ord(self.delimiter)
        commas = text == COMMA
        row_ends: Any = np.flatnonzero(commas)[width - 1 :: width] if width > 1 else []
        lines = commas.view(np.uint8)
        lines *= COMMA - separator
        np.subtract(text, lines, out=lines)
        lines[row_ends] = lines[-1] = NEWLINE
        return np.asarray(lines)


class TsvWriter(DelimitedWriter):
    delimiter = "\t"


class PlainWriter(DelimitedWriter):
    """Cells as they are, with spaces between."""

    delimiter, escaped = " ", b""

    def __init__(self, setup: Setup) -> None:
        form = setup.form._replace(header=bool(setup.form.header), verbatim=True)
        super().__init__(setup._replace(form=form))

    def _quoted(self, text: str, force: bool) -> bytes:
        return text.encode()

    def quoted(self, texts: Array, cells: Cells) -> Cells:
        return cells
