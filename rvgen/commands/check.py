"""Testing whether a column follows a law."""

from functools import partial

import numpy as np

from rvgen.core.blocks import Array, Block, Column, Kind
from rvgen.core.errors import UsageError
from rvgen.core.log import Log
from rvgen.core.source import Supply
from rvgen.reports.finding import Finding
from rvgen.reports.goodness.reference_sample import Reference
from rvgen.reports.number_format import exact_text
from rvgen.reports.statistics.tallies import Expected, is_labelled, label_names
from rvgen.variates.engines.native import NativeEngine
from rvgen.variates.laws.base import Law
from rvgen.variates.laws.model import checked_sampler

REFERENCE_BLOCKS, LEAST_BLOCKS, BLOCK_ROWS = 512, 8, 1 << 12
# No sample is drawn from a sub-stream with so long a key, so none shares the reference's uniforms.
REFERENCE_KEY = tuple(b"reference")
TRUTHS = {
    spelling: place
    for place, word in enumerate(("false", "true"))
    for spelling in (str(place), word, word.title(), word.upper())
}


def reference_for(law: Law) -> Reference:
    """A large sample of the law, the same every time; smaller if the law is slow to draw."""
    sampler = checked_sampler(law, Supply.NATIVE)
    streams = NativeEngine().open(0, Log())
    blocks = range(max(LEAST_BLOCKS, int(REFERENCE_BLOCKS / max(1.0, sampler.cost / 16))))
    with np.errstate(all="ignore"):
        parts = [sampler.draw(streams.source(i, REFERENCE_KEY), BLOCK_ROWS) for i in blocks]
        return Reference(np.concatenate(parts), law.support)


class Checker:
    """Call `expect` with the columns, `update` with each block, and then `finish`."""

    def __init__(self, law: Law, alpha: float) -> None:
        from rvgen.reports.goodness.goodness_of_fit import Fit

        self.law, self.alpha = law, alpha
        with np.errstate(all="ignore"):
            self.known = Expected(law.theory(), label_names(law.kind, law.labels))
        self.test = Fit(self.known.theory.law or reference_for(law))
        self.positions = {label: place for place, label in enumerate(self.known.labels)}
        if law.kind is Kind.BOOL:
            self.positions = TRUTHS
        self.unknown_label: str | None = None
        self.passed = False

    def expect(self, columns: tuple[Column, ...]) -> None:
        if len(columns) > 1:
            names = ", ".join(column.name for column in columns[:20])
            raise UsageError(f"check takes one column; pick it with --column from {names}")
        if not (columns[0].kind.numeric or is_labelled(columns[0])):
            raise UsageError(f"column {columns[0].name} holds dates; check takes numbers or labels")
        if is_labelled(columns[0]) and not self.positions:
            if self.law.kind is not Kind.INT or self.law.support != (0, 1):
                name = columns[0].name
                raise UsageError(f"column {name} holds labels, but {self.law} gives numbers")
            self.positions = TRUTHS

    @np.errstate(all="ignore")
    def update(self, block: Block) -> None:
        if self.positions:
            block = Block(self._as_positions(block.columns[0], block.missing.get(0)))
        self.test.add(block)

    def _as_positions(self, values: Array, missing: Array | None) -> Array:
        """Labels as their places among the law's, which is -1 for one that it lacks."""
        present = values == values if missing is None else ~missing
        found, which = np.unique(values[present], return_inverse=True)
        labels = [
            value.decode(errors="replace") if isinstance(value, bytes) else exact_text(value)
            for value in found.tolist()
        ]
        if self.unknown_label is None:
            self.unknown_label = next(
                (label for label in labels if label not in self.positions), None
            )
        places = np.full(len(values), np.nan)
        places[present] = np.array([self.positions.get(label, -1) for label in labels])[which]
        return places

    def finish(self) -> Finding:
        from rvgen.reports.goodness.verdict import document, lines

        with np.errstate(all="ignore"):
            verdict = self.test.verdict()
            if self.unknown_label is not None:
                verdict = verdict._replace(
                    notes=[f"The law cannot give the label {self.unknown_label!r}."]
                )
            record = document(self.test, verdict, str(self.law), self.known, self.alpha)
        self.passed = record["passed"]
        return Finding(record, partial(lines, record))
