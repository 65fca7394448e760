"""What the cells of a line say of it: its weight, and its group."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count

import numpy as np

from rvgen.commands.shared.reading import filtered
from rvgen.core.blocks import Floats
from rvgen.core.errors import UsageError
from rvgen.files.lines.batch import Batch
from rvgen.files.lines.cells import beside_lines
from rvgen.files.lines.source import Source
from rvgen.files.readers.data_files import find_columns
from rvgen.files.readers.detect.plain_numbers import plain_floats
from rvgen.files.readers.number_runs import NumberParser
from rvgen.files.readers.options import Need, ReadOptions
from rvgen.files.readers.table import Batch as Rows
from rvgen.files.readers.table import Table


def marked(
    source: Source, weight: str | None, by: str | None, where: str | None, options: ReadOptions
) -> Iterator[tuple[Batch, Floats]]:
    """Lines, and two rows of marks: their weights, and their groups from 1.

    A line that is no row of the table has 0 for both, and so is neither picked nor counted. With
    `where`, only the rows come in which it holds.
    """
    codes: dict[object, int] = defaultdict(count(1).__next__)
    options = options._replace(counted=weight == "1")

    def marks_of(table: Table) -> Iterator[tuple[Rows, Floats]]:
        parser = NumberParser(table, options)
        for rows in need.where(table).batches:
            marks = np.ones((2, len(rows)))
            if weight is not None:
                position, *more = _positions(table, weight, "--weight")
                if more:
                    raise UsageError(f"--weight takes one column, not {weight}")
                marks[0] = _weights(rows, position, parser)
            if by is not None:
                columns = (_labels(rows, j) for j in _positions(table, by, "--by"))
                labels = zip(*columns, strict=True)
                marks[1] = np.fromiter(map(codes.__getitem__, labels), float, len(rows))
            yield rows, marks

    need = filtered(Need(select=[x for x in (weight, by) if x is not None]), where, options)
    for lines, marks in beside_lines(source, options, need, marks_of):
        if where is None:
            yield lines, marks
        elif len(rows := np.flatnonzero(marks[1])):
            yield lines.take(rows), marks[:, rows]


def _positions(table: Table, column: str, flag: str) -> list[int]:
    found = find_columns(table.origin.name, table.names, table.header is not None, column, flag)
    return [table.positions[index] for index in found]


def _labels(rows: Rows, position: int) -> list[bytes]:
    cells = rows.column(position)
    if isinstance(cells, np.ndarray) and cells.dtype.kind == "S":
        return list(cells.tolist())
    return [str(cell).encode() for cell in rows.cells(position)]


def _weights(rows: Rows, position: int, parser: NumberParser) -> Floats:
    """The parser reads what is not plain, and says what is wrong with a weight."""
    if plain := plain_floats(rows.column(position), parser.mark):
        weights, filled = plain
        if filled.all() and weights.min() >= 0:
            return weights
    cells = rows.cells(position)
    if rows.rows is not None:
        cells = [cell if row.extent else 0 for cell, row in zip(cells, rows.rows, strict=True)]
    return parser.weights(cells, rows.places(position))
