"""`--nest` for related tables: JSON in which each row holds its children in arrays."""

from collections.abc import Callable, Iterator
from itertools import chain, islice

import orjson

from rvgen.commands.shared import Job, Observer, RunPlan
from rvgen.core import Block, NoEffect, UsageError
from rvgen.files.streaming.row_spans import Span
from rvgen.files.streaming.runner import Runner
from rvgen.files.writers.gzipped import member
from rvgen.files.writers.sink import open_sink
from rvgen.tables.related.model import RelatedTable

# So many rows of one parent are joined at a time, and so many pieces are written at a time.
BATCH = 1024

# Gives the pieces of a table's next rows, as many as it is asked for, with commas between them.
Rows = Callable[[int], Iterator[bytes]]


class NestedJob(Job):
    model: RelatedTable

    def __init__(self, plan: RunPlan, model: RelatedTable) -> None:
        if plan.output.parts or plan.pace:
            raise UsageError("children cannot be nested with --parts or --pace; --shard works")
        super().__init__(plan, model)

    def _format_warnings(self) -> Iterator[str]:
        """--nest always has an effect here, since it nests the children."""
        notes = super()._format_warnings()
        return (x for x in notes if not (isinstance(x, NoEffect) and x.option == "--nest"))

    def write(self, runner: Runner, observe: Observer | None = None, draft: str = "") -> None:
        form = self.plan.output.format()
        with open_sink(draft or self.plan.output.path) as sink:
            form.check_terminal(sink.is_terminal)
            pieces = self._pieces(self._rows(runner, sink.is_terminal, observe), form.traits.array)
            text = b"".join(islice(pieces, BATCH))
            while True:
                sink.write(member(text) if form.gzip else text)
                if not (text := b"".join(islice(pieces, BATCH))):
                    return

    def _pieces(self, rows: Rows, array: bool) -> Iterator[bytes]:
        for number in range(count := self.span.rows or 0):
            if array:
                yield b",\n" if number else b"[\n"
            yield from rows(1)
            if not array:
                yield b"\n"
        if array:
            yield b"\n]\n" if count else b"[]\n"

    def _rows(self, runner: Runner, terminal: bool, observe: Observer | None = None) -> Rows:
        model, span = runner.model, runner.span
        assert isinstance(model, RelatedTable) and span.stop is not None
        dataset, table = model.dataset, model.table.name
        form = self.plan.output.format()._replace(name="jsonl", gzip=False)
        own = {k: n for k, n in form.column_decimals.items() if k in model.plan.written}
        writer = form._replace(column_decimals=own).writer(model, {}, terminal, runner.streams.log)

        def encoded(block: Block) -> list[bytes]:
            if observe:
                observe(block)
            return bytes(writer.encode(block)).split(b"\n")[:-1]

        lines, children = chain.from_iterable(map(encoded, runner.blocks())), []
        for child in dataset.related.children(table):
            if any(name.partition(".")[0] == child for name in model.plan.written):
                raise UsageError(f"--nest needs the key {child!r} in {table}, which a column has")
            ends = Span(*(dataset.children_before(child, row) for row in (span.start, span.stop)))
            of_child = Runner(RelatedTable(dataset, child), runner.streams, ends, 1)
            inner, opening = self._rows(of_child, terminal), b"," + orjson.dumps(child) + b":["
            children.append((opening, dataset.counts(child, span.start), inner))

        def plain(count: int) -> Iterator[bytes]:
            for start in range(0, count, BATCH):
                yield (b"," if start else b"") + b",".join(islice(lines, min(BATCH, count - start)))

        def nested(count: int) -> Iterator[bytes]:
            for number in range(count):
                text = (b"," if number else b"") + next(lines)[:-1]
                for opening, counts, rows in children:
                    # A row's own keys may all be left out.
                    yield text + (opening[1:] if text.endswith(b"{") else opening)
                    yield from rows(next(counts))
                    text = b"]"
                yield b"]}"

        return nested if children else plain
