"""`--weight`: each line's number in one column, as the reader of tables finds it."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from rvgen.core.blocks import Floats
from rvgen.core.errors import UsageError
from rvgen.files.lines.batch import Batch
from rvgen.files.lines.source import Source
from rvgen.files.readers.data_files import find_columns
from rvgen.files.readers.detect.plain_numbers import plain_floats
from rvgen.files.readers.formats.delimited_text import text_table
from rvgen.files.readers.io.chunks import take_head, without_lines
from rvgen.files.readers.io.decode import Chunk, LineDecoder, count_lines
from rvgen.files.readers.number_runs import NumberParser
from rvgen.files.readers.options import Need, ReadOptions
from rvgen.files.readers.table import Batch as Rows
from rvgen.files.readers.table import Table


def weighed(source: Source, column: str, options: ReadOptions) -> Iterator[tuple[Batch, Floats]]:
    """The lines under the header of each input. Those that are no rows of its table weigh 0."""
    need, options = Need(select=[column]), options._replace(counted=column == "1")
    for name, batches in source.inputs():
        waiting: deque[Batch] = deque()
        text = _as_text(batches, waiting, LineDecoder(name, options))
        chunks = without_lines(text, *options.skipped)
        table = text_table(name, *take_head(chunks, need.shape), options, need)
        start, weights = 1, np.empty(0)  # the first waiting line, and the weights from there on
        for more in _weights(table, column, options, waiting):
            weights = np.append(weights, more)
            while waiting and len(waiting[0]) <= len(weights):
                batch, above = waiting.popleft(), max(0, table.header_line + 1 - start)
                if source.layout.header and 0 < above <= len(batch):
                    source.take_header(batch.take(np.array([above - 1])))
                if above < len(batch):
                    yield batch.rest(above), weights[above : len(batch)]
                start, weights = start + len(batch), weights[len(batch) :]


def _weights(
    table: Table, column: str, options: ReadOptions, waiting: deque[Batch]
) -> Iterator[Floats]:
    """A weight for every line, in parts. After the last row come enough zeros for any others."""
    parser, done, named = NumberParser(table, options), 0, table.header is not None
    for batch in table.batches:
        index, *more = find_columns(table.origin.name, table.names, named, column, "--weight")
        if more:
            raise UsageError(f"--weight takes one column, not {column}")
        weights = found = _row_weights(batch, table.positions[index], parser)
        if len(found) < batch.lines[-1] - done:
            weights = np.zeros(batch.lines[-1] - done)
            weights[np.asarray(batch.lines) - done - 1] = found
        done = batch.lines[-1]
        yield weights
    yield np.zeros(sum(map(len, waiting)))


def _row_weights(batch: Rows, position: int, parser: NumberParser) -> Floats:
    """The parser reads what is not plain, and says what is wrong with a weight."""
    if plain := plain_floats(batch.column(position), parser.mark):
        weights, filled = plain
        if filled.all() and weights.min() >= 0:
            return weights
    cells = batch.cells(position)
    if batch.rows is not None:
        cells = [cell if row.extent else 0 for cell, row in zip(cells, batch.rows, strict=True)]
    return parser.weights(cells, batch.places(position))


def _as_text(
    batches: Iterator[Batch], waiting: deque[Batch], decoder: LineDecoder
) -> Iterator[Chunk]:
    """A line of text for each line or record, whatever line ends those hold."""
    line = 1
    for batch in batches:
        waiting.append(batch)
        text = batch.data.tobytes().replace(b"\r", b" ")
        if not text.endswith(b"\n") or count_lines(text) > len(batch):
            codes = np.frombuffer(text.replace(b"\n", b" "), np.uint8).copy()
            codes[batch.bounds[1:] - 1] = ord("\n")
            text = codes.tobytes()
        yield Chunk(line, decoder.utf8(text, line))
        line += len(batch)
