"""Lines read as a table, so that each can be marked by what its cells hold."""

from collections import deque
from collections.abc import Callable, Iterator

import numpy as np

from rvgen.core.blocks import Floats
from rvgen.core.errors import UsageError
from rvgen.files.lines.batch import Batch
from rvgen.files.lines.source import Source
from rvgen.files.readers.formats.delimited_text import text_table
from rvgen.files.readers.formats.json_text import is_json, json_table
from rvgen.files.readers.io.chunks import take_head, without_lines
from rvgen.files.readers.io.decode import Chunk, LineDecoder, count_lines
from rvgen.files.readers.options import Need, ReadOptions
from rvgen.files.readers.table import Batch as Rows
from rvgen.files.readers.table import Table

# Rows of a table, and a matrix with a column of two marks for each.
Marked = Iterator[tuple[Rows, Floats]]


def beside_lines(
    source: Source, options: ReadOptions, need: Need, marks_of: Callable[[Table], Marked]
) -> Iterator[tuple[Batch, Floats]]:
    """The lines under the header of each input, with their marks, or zeros if they are no rows."""
    for name, batches in source.inputs():
        waiting: deque[Batch] = deque()
        text = _as_text(batches, waiting, LineDecoder(name, options))
        head, rest = take_head(without_lines(text, *options.skipped), need.shape)
        table = (json_table if is_json(name, head) else text_table)(name, head, rest, options, need)
        if table.origin.typed and table.origin.unit != "line":
            raise UsageError(f"the rows of {name} are not its lines; write it as JSON lines")
        start, marks = 1, np.empty((2, 0))  # the first waiting line, and the marks from there on
        for more in _by_line(marks_of(table), waiting):
            marks = np.hstack([marks, more])
            while waiting and len(waiting[0]) <= marks.shape[1]:
                batch, above = waiting.popleft(), max(0, table.header_line + 1 - start)
                if source.layout.header and 0 < above <= len(batch):
                    source.take_header(batch.take(np.array([above - 1])))
                if above < len(batch):
                    yield batch.rest(above), marks[:, above : len(batch)]
                start, marks = start + len(batch), marks[:, len(batch) :]


def _by_line(marked: Marked, waiting: deque[Batch]) -> Iterator[Floats]:
    """Marks for every line, in parts. After the last row come enough zeros for any others."""
    done = 0
    for rows, found in marked:
        marks = found
        if len(rows) < rows.lines[-1] - done:
            marks = np.zeros((2, rows.lines[-1] - done))
            marks[:, np.asarray(rows.lines) - done - 1] = found
        done = rows.lines[-1]
        yield marks
    yield np.zeros((2, sum(map(len, waiting))))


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
