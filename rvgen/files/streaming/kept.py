"""`--where` and `--last`: a model that gives only some rows of another."""

from collections.abc import Iterator

import numpy as np

from rvgen.core import Ahead, Block, Model, SerialModel, Streams, UsageError
from rvgen.files.readers.io.chunks import draining
from rvgen.files.streaming.row_spans import Span, tasks

# As for `truncate`: independent rows must give so many hits in so many trials.
LEAST_HITS, TRIAL_ROWS = 16, 1 << 19
MOST_MISSES = 1 << 22


class _Part(SerialModel):
    def __init__(self, model: Model, span: Span) -> None:
        self.span = span
        self.model, self.columns, self.finite = model, model.columns, model.finite
        self.warnings, self.one_pass, self.counters = model.warnings, model.one_pass, model.counters

    def facts(self) -> dict[str, str]:
        return self.model.facts()

    def _blocks(self, streams: Streams, ahead: Ahead) -> Iterator[Block]:
        return (task() for task in tasks(self.model, streams, self.span, ahead))


class Where(_Part):
    """The rows in which the model's last column is true, without that column.

    If the rows are `alike`, the first ones show whether the condition is hopeless.
    """

    def __init__(self, model: Model, alike: bool, wanted: int | None) -> None:
        super().__init__(model, Span(0, model.length))
        self.columns, self.wanted = model.columns[:-1], wanted
        self.least_hits = min(LEAST_HITS, wanted or LEAST_HITS) if alike and not self.finite else 0

    def run(self, streams: Streams, ahead: Ahead) -> Iterator[Block]:
        held, rows, hits, misses = [], 0, 0, 0
        for block in self._blocks(streams, ahead):
            *columns, holds = block.columns
            missing = dict(block.missing)
            holds = holds & ~missing.pop(len(columns), np.False_)
            held.append(kept := Block(columns, missing)[holds])
            rows, hits = rows + len(block), hits + len(kept)
            misses = 0 if len(kept) else misses + len(block)
            if hits >= self.least_hits:
                yield from draining(held)
            rare = hits < self.least_hits and rows >= TRIAL_ROWS
            if rare or (misses >= MOST_MISSES and not self.finite):
                found = f"--where held in only {hits:,} of {rows:,} rows"
                raise UsageError(f"{found}, which is hopeless")
        if self.wanted and not self.finite:
            found = f"--where held in only {hits:,} of the {rows:,} rows that there are"
            raise UsageError(f"{found}; lower -n")
        yield from held


class Last(_Part):
    """The last row of each path in a span. With `paths`, the first column numbers them."""

    def __init__(self, model: Model, paths: int | None, span: Span) -> None:
        super().__init__(model, span)
        if not model.finite and span.stop is None:
            raise UsageError("--last needs an end: give a finite -n")
        self.numbered, self.finite = paths is not None, True
        self.counters = ("path",) if paths else ()
        self.length = paths if model.length else None

    def run(self, streams: Streams, ahead: Ahead) -> Iterator[Block]:
        held = None
        for block in filter(len, self._blocks(streams, ahead)):
            if self.numbered:
                paths = block.columns[0]
                if held and held.columns[0][0] != paths[0]:
                    yield held
                yield block[np.flatnonzero(paths[1:] != paths[:-1])]
            held = block[-1:]
        if held:
            yield held
