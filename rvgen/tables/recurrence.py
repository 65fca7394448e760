"""Running a cycle through a block: long chains one at a time, and many short ones side by side."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from rvgen.core.blocks import Array, ColumnType, Kind
from rvgen.core.errors import UsageError
from rvgen.language.terms.base import ColumnId, ColumnRef, Constant, Frame, Term, Values
from rvgen.tables.columns import in_column
from rvgen.tables.scans import BlockRows, CarriedLag, TableScan, joined
from rvgen.tables.step_function import StepFunction, as_plain, from_plain

# A step of the evaluator, for however many chains, takes as long as so many plain ones.
PLAIN_STEPS = 50
Parts = list[tuple[Array, Values]]


def _packed(columns: Iterable[Values]) -> Values:
    """Several columns as one of records. The field `3` has a mask, if any, in the field `3?`."""
    fields: dict[str, Array] = {}
    for i, (data, missing) in enumerate(columns):
        fields |= {f"{i}": data} if missing is None else {f"{i}": data, f"{i}?": missing}
    dtype = [(name, data.dtype) for name, data in fields.items()]
    if len(fields) == 1 and fields["0"].dtype.kind not in "OV":
        return Values(fields["0"].view(dtype))
    return Values(np.rec.fromarrays(list(fields.values()), dtype).view(np.ndarray))


def _field(packed: Values, i: int) -> Values:
    has_mask = f"{i}?" in (packed.data.dtype.names or ())
    return Values(packed.data[f"{i}"], packed.data[f"{i}?"] if has_mask else None)


class _Inputs(Term):
    """What a cycle reads from outside."""

    slow = True

    def evaluate(self, frame: Frame) -> Values:
        return _packed(child.evaluate(frame) for child in self.children)


class CycleLag(CarriedLag):
    """The lag of one of a recurrence's sources."""

    def __init__(self, recurrence: ColumnRef, field: int, lag: TableScan) -> None:
        super().__init__(recurrence, lag.reach)
        self.type, self.field = lag.type, field

    def apply(self, values: Values, rows: BlockRows, state: Any) -> tuple[Values, Any]:
        return super().apply(_field(values, self.field), rows, state)


class _Gathered(dict[ColumnId, Values]):
    """The columns of some rows, each picked out when it is first read."""

    def __init__(self, whole: Mapping[ColumnId, Values], rows: Array) -> None:
        self.whole, self.rows = whole, rows

    def __missing__(self, name: ColumnId) -> Values:
        return self.setdefault(name, self.whole[name].at(self.rows))


class Recurrence(TableScan):
    """Gives the source of each lag in a cycle, whose `terms` draw nothing and are in order.

    `lags` has each lag's source and reach. The state is the last values of each source.
    """

    carries = True

    def __init__(
        self,
        lags: Mapping[ColumnId, tuple[ColumnId, int]],
        terms: Mapping[ColumnId, Term],
        inputs: list[ColumnRef],
    ) -> None:
        self.sources = {lag: source for lag, (source, _) in lags.items()}
        self.reaches = [reach for _, reach in lags.values()]
        self.terms, self.given = terms, [each.name for each in inputs]
        self.outputs = [terms[source] for source in self.sources.values()]
        self.dtypes = {name: term.dtype for name, term in terms.items()}
        self.dtypes |= {lag: terms[source].dtype for lag, source in self.sources.items()}
        self.dtypes |= {each.name: each.dtype for each in inputs}
        place, packed = self.outputs[0].place, ColumnType(Kind.RECORD)
        read: list[Term] = [*inputs] or [Constant(place, False)]
        super().__init__(_Inputs(place, packed, *read), packed)

    def apply(self, values: Values, rows: BlockRows, state: Any) -> tuple[Values, Any]:
        n, frame = len(values.data), Frame.trial(1)
        given = {name: _field(values, i) for i, name in enumerate(self.given)}
        positions = rows.family.positions[:n] if rows.family else np.array([rows.before + 1])
        starts = np.append(0, np.flatnonzero(positions[1:] == 1) + 1)
        lengths = np.diff(starts, append=n)
        function = StepFunction(self.sources, self.terms, self.dtypes, self.given, frame)
        chains = []
        if (done := int(positions[0]) - 1) or len(starts) == 1:
            earlier = [each.at(slice(-done, None)) for each in state] if done else []
            chains.append(self._chain(function, given, 0, int(lengths[0]), earlier))
            starts, lengths = starts[1:], lengths[1:]
        # The longest go alone, as many as makes the work least.
        order = np.argsort(-lengths, kind="stable")
        starts, lengths = starts[order], lengths[order]
        together = np.append(lengths, 0) * (1 if function.slow else PLAIN_STEPS)
        alone = int(np.argmin(np.append(0, np.cumsum(lengths)) + together))
        for start, length in zip(starts[:alone].tolist(), lengths.tolist(), strict=False):
            chains.append(self._chain(function, given, start, length, []))
        chains.append(self._together(given, starts[alone:], lengths[alone:]))
        made, last = [], []
        for i, term in enumerate(self.outputs):
            made.append(term.assemble(n, [part for chain in chains for part in chain[i]]))
            tail = slice(-self.reaches[i], None)
            last.append(joined([*([state[i]] if done else []), made[i].at(tail)]).at(tail))
        return _packed(made), last

    def _chain(
        self,
        function: StepFunction,
        given: Mapping[ColumnId, Values],
        start: int,
        n: int,
        earlier: list[Values],
    ) -> list[Parts]:
        lagged = [as_plain(each) for each in earlier] or [[] for _ in self.reaches]
        for cells, reach in zip(lagged, self.reaches, strict=True):
            cells[:0] = [None] * min(n, reach - len(cells))
        before = len(lagged[-1])
        inputs = [as_plain(each.at(slice(start, start + n))) for each in given.values()]
        try:
            function.run(n, *lagged, *inputs)
        except (ArithmeticError, ValueError, UsageError):
            # The evaluator says what is wrong with the row.
            step = len(lagged[-1]) - before
            columns = _Gathered(given, np.array([start + step]))
            for lag, cells in zip(self.sources, lagged, strict=True):
                columns[lag] = from_plain([cells[step]], self.dtypes[lag], True)
            self._step(columns, function.frame)
            raise UsageError("a value has grown past what its type holds") from None
        return [
            [(np.arange(start, start + n), from_plain(cells[-n:], term.dtype, term.nullable))]
            for cells, term in zip(lagged, self.outputs, strict=True)
        ]

    def _together(
        self, given: Mapping[ColumnId, Values], starts: Array, lengths: Array
    ) -> list[Parts]:
        """`lengths` fall, so the chains that go on are always the first ones."""
        parts: list[Parts] = [[] for _ in self.reaches]
        frame, steps = Frame.trial(1), np.arange(lengths.max(initial=0))
        for step, count in enumerate(np.searchsorted(-lengths, -steps).tolist()):
            columns = _Gathered(given, rows := starts[:count] + step)
            for lag, reach, made in zip(self.sources, self.reaches, parts, strict=True):
                if step >= reach:
                    columns[lag] = made[-reach][1].at(slice(count))
                else:
                    columns[lag] = Values(np.zeros(count, self.dtypes[lag]), np.ones(count, bool))
            self._step(columns, frame._replace(n=count))
            for source, made in zip(self.sources.values(), parts, strict=True):
                made.append((rows, columns[source]))
        return parts

    def _step(self, columns: dict[ColumnId, Values], frame: Frame) -> None:
        frame = frame._replace(columns=columns)
        try:
            for name, term in self.terms.items():
                columns[name] = term.evaluate(frame)
        except UsageError:
            with in_column(name):
                raise
