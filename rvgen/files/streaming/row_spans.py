"""Which rows a run covers, and the tasks that make them."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from typing import NamedTuple

from rvgen.core import INT64_MAX, Block, UsageError
from rvgen.core.model import Ahead, IndependentModel, Model, RowModel, SerialModel
from rvgen.core.source import ExhaustedError, Sequential, Streams, too_few_uniforms

Task = Callable[[], Block]
Advance = Callable[[int], None]  # is told of rows that have been written
DEFAULT_ROWS = 10
FIRST_ORDERED_ROWS = 1024


class Span(NamedTuple):
    """Rows `start` up to `stop`, counted from 0. A `stop` of None is the end of the stream."""

    start: int = 0
    stop: int | None = None

    @property
    def rows(self) -> int | None:
        return None if self.stop is None else self.stop - self.start

    def shard(self, index: int, total: int) -> "Span":
        """The `index`-th, from 1, of `total` consecutive slices that differ by at most a row."""
        assert self.rows is not None
        return Span(*(self.start + self.rows * i // total for i in (index - 1, index)))

    def cut(self, block: Block, position: int) -> Block:
        """The rows inside this span, of a block whose first row is row `position`."""
        stop = None if self.stop is None else self.stop - position
        return block[max(0, self.start - position) : stop]


def plan_span(model: Model, rows: int | None, skip: int = 0) -> Span:
    """The span of `rows` rows (None for all there are) after `skip`, fitted to the model."""
    stop = None if rows is None else skip + rows
    if model.length is None:
        return Span(skip, stop)
    if stop is not None and stop > model.length and not model.finite:
        problem = f"{stop:,} rows are asked for, but there are only {model.length:,} to draw"
        raise UsageError(f"{problem}; lower -n, or give -n inf for all of them")
    return Span(min(skip, model.length), model.length if stop is None else min(stop, model.length))


def tasks(model: Model, streams: Streams, span: Span, ahead: Ahead) -> Iterator[Task]:
    """A task for each block of the span, in order. Tasks may run anywhere and in any order."""
    if span.rows == 0:
        return iter(())
    if isinstance(model, SerialModel):
        return _tasks_in_span(model.run(streams, ahead), span)
    assert isinstance(model, IndependentModel)
    if not streams.supply.sequential:
        return _independent(model, streams, span)
    source = streams.source(0)
    if isinstance(model, RowModel) and isinstance(source, Sequential):
        return _tasks_in_span(_in_order(model, source, span.stop), span)
    return _tasks_in_span((model.block(index, streams) for index in count()), span)


def _independent(model: IndependentModel, streams: Streams, span: Span) -> Iterator[Task]:
    def make(index: int) -> Block:
        first = model.first_row(index)
        wanted = INT64_MAX if span.stop is None else span.stop - first
        return span.cut(model.block(index, streams, wanted), first)

    for index in count(model.block_at(span.start)):
        if span.stop is not None and model.first_row(index) >= span.stop:
            return
        yield partial(make, index)


def _tasks_in_span(blocks: Iterator[Block], span: Span) -> Iterator[Task]:
    position = 0
    for block in blocks:
        if len(block) and position + len(block) > span.start:
            yield partial(span.cut, block, position)
        position += len(block)
        if span.stop is not None and position >= span.stop:
            return


def _in_order(model: RowModel, source: Sequential, stop: int | None) -> Iterator[Block]:
    """Rows from a sequence. Its values do not depend on block sizes, so no spare row is drawn."""
    draw = partial(model.draw, source)
    position, size = 0, FIRST_ORDERED_ROWS
    while stop is None or position < stop:
        # Sizes stay even, so a method that makes values in pairs loses none between blocks.
        size = min(2 * size, max(2, model.block_rows))
        n = size if stop is None else min(size, stop - position)
        source.mark()
        counts = source.log.counts.copy()
        try:
            yield draw(n)
        except ExhaustedError as error:
            last, _ = source.count_before_error(draw, n, error, ExhaustedError)
            source.log.counts = counts
            if last:
                yield draw(last)
            source.finish()
            if stop is not None:
                raise too_few_uniforms(position + last, stop) from None
            return
        position += n
