"""Lines read as a table, so that each can be marked with its weight and its group."""

from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import chain, count

import numpy as np

from rvgen.core import Floats, UsageError
from rvgen.files.lines.batch import Batch
from rvgen.files.lines.source import Source
from rvgen.files.readers import Need, ReadOptions, Table
from rvgen.files.readers.data_files import find_columns
from rvgen.files.readers.detect.plain_numbers import plain_floats
from rvgen.files.readers.formats.json_text import is_json, json_table
from rvgen.files.readers.formats.open_file import text_table
from rvgen.files.readers.io.chunks import Chunk, LineDecoder, count_lines, take_head, without_lines
from rvgen.files.readers.number_runs import NumberParser
from rvgen.files.readers.table import Batch as Rows


def marked(
    source: Source, weight: str | None, by: str | None, options: ReadOptions, need: Need
) -> Iterator[tuple[Batch, Floats]]:
    """The lines under each input's header, and two rows of marks: weights, and groups from 1.

    A line that is no row of the table has 0 for both, and so is neither picked nor counted.
    """
    codes: dict[object, int] = defaultdict(count(1).__next__)
    for name, batches in source.inputs():
        waiting: deque[Batch] = deque()
        text = _as_text(batches, waiting, LineDecoder(name, options))
        head, rest = take_head(without_lines(text, *options.skipped), need.shape)
        table = (json_table if is_json(name, head) else text_table)(name, head, rest, options, need)
        if table.origin.typed and table.origin.unit != "line":
            raise UsageError(f"the rows of {name} are not its lines; write it as JSON lines")
        start, marks = 1, np.empty((2, 0))  # the first waiting line, and the marks from there on
        for more in chain(_marks(need.where(table), weight, by, options, codes), [None]):
            # After the last row come enough zeros for any other lines.
            more = np.zeros((2, sum(map(len, waiting)))) if more is None else more
            marks = np.hstack([marks, more])
            while waiting and len(waiting[0]) <= marks.shape[1]:
                batch, above = waiting.popleft(), max(0, table.header_line + 1 - start)
                if source.layout.header and 0 < above <= len(batch):
                    source.take_header(batch.take(np.array([above - 1])))
                if above < len(batch):
                    yield batch.rest(above), marks[:, above : len(batch)]
                start, marks = start + len(batch), marks[:, len(batch) :]


def rows_alone(parts: Iterator[tuple[Batch, Floats]]) -> Iterator[tuple[Batch, Floats]]:
    """Less the lines that are no rows, such as those that `--where` leaves out."""
    for lines, marks in parts:
        if len(rows := np.flatnonzero(marks[1])):
            yield lines.take(rows), marks[:, rows]


def _marks(
    table: Table, weight: str | None, by: str | None, options: ReadOptions, codes: dict[object, int]
) -> Iterator[Floats]:
    """For every line up to the last row, in parts. `codes` numbers the groups."""
    parser, done = NumberParser(table, options), 0
    for rows in table.batches:
        marks = found = np.ones((2, len(rows)))
        if weight is not None:
            position, *more = _positions(table, weight, "--weight")
            if more:
                raise UsageError(f"--weight takes one column, not {weight}")
            found[0] = _weights(rows, position, parser)
        if by is not None:
            labels = zip(*(_labels(rows, j) for j in _positions(table, by, "--by")), strict=True)
            found[1] = np.fromiter(map(codes.__getitem__, labels), float, len(rows))
        if len(rows) < rows.lines[-1] - done:
            marks = np.zeros((2, rows.lines[-1] - done))
            marks[:, np.asarray(rows.lines) - done - 1] = found
        done = rows.lines[-1]
        yield marks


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


def _as_text(batches: Iterator[Batch], held: deque[Batch], decoder: LineDecoder) -> Iterator[Chunk]:
    """A line of text for each line or record, whatever line ends those hold."""
    line = 1
    for batch in batches:
        held.append(batch)
        text = batch.data.tobytes().replace(b"\r", b" ")
        if not text.endswith(b"\n") or count_lines(text) > len(batch):
            codes = np.frombuffer(text.replace(b"\n", b" "), np.uint8).copy()
            codes[batch.bounds[1:] - 1] = ord("\n")
            text = codes.tobytes()
        yield Chunk(line, decoder.utf8(text, line))
        line += len(batch)
