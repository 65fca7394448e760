"""Draws whose uniforms come from a key in each row, and not from the row's place in a stream."""

from collections.abc import Callable

import numpy as np

from rvgen.core import Array, Floats, Log, Source, Supply
from rvgen.core.numerics.permutation import hashed
from rvgen.core.numerics.siphash import siphash
from rvgen.language import Draw, DrawMode, Frame, SourceSpan, Term, Values
from rvgen.language.first_rows import is_slow
from rvgen.variates.engines.native import LEAST_UNIFORM

# Each value takes uniforms of its own, whatever the run's engine and method.
BY_KEY = DrawMode(Supply.ORDERED)


class _RowStreams(Source):
    """A SplitMix generator for each row: a state, and an odd step. It serves the rows `chosen`.

    Only the rows that draw move on, so no row's values rest on what the other rows are.
    """

    supply = Supply.ORDERED

    def __init__(self, states: Array, steps: Array, log: Log, chosen: Array | None = None) -> None:
        self.states, self.steps, self.log, self.chosen = states, steps, log, chosen

    def _words(self) -> Array:
        rows = slice(None) if self.chosen is None else self.chosen
        self.states[rows] += self.steps[rows]
        return hashed(self.states[rows], 0)

    def rows(self, n: int, width: int) -> Floats:
        """A request for k times as many rows as it serves takes k * `width` uniforms of each."""
        served = len(self.states if self.chosen is None else self.chosen)
        u = np.empty((served, n * width // max(served, 1)))
        for column in u.T:
            np.multiply((self._words() >> np.uint64(11)).view(np.int64), 2.0**-53, out=column)
        return np.maximum(u, LEAST_UNIFORM, out=u).reshape(n, width)

    def select(self, rows: Array) -> "_RowStreams":
        chosen = rows if self.chosen is None else self.chosen[rows]
        return _RowStreams(self.states, self.steps, self.log, chosen)

    def split(self) -> "_RowStreams":
        """A new generator for each row, and for each copy of it. `chosen` must not fall."""
        rows = np.arange(len(self.states)) if self.chosen is None else self.chosen
        copies = (np.arange(len(rows)) - np.searchsorted(rows, rows)).astype(np.uint64)
        return _RowStreams(hashed(self._words() + copies, 0), self.steps[rows], self.log)


class _KeyedFrame(Frame):
    """Its rows keep their generators, so a draw of varying width need not go a row at a time."""

    source: _RowStreams

    def select(self, rows: Array) -> Frame:
        return super().select(rows)._replace(source=self.source.select(rows))

    def divide(self, width: int | None) -> Callable[[Array], Frame]:
        return self.select

    def run(self, term: Term) -> Values:
        return term.evaluate(self._replace(source=self.source.split()))


class Keyed(Term):
    """`term`, drawn in each row from a generator that follows from the children's values."""

    in_turn = True

    def __init__(self, place: SourceSpan, term: Term, *children: Term) -> None:
        super().__init__(place, term.type, *children)
        self.term = self.within = term
        self.type, self.inputs = term.type, self.inputs | term.inputs
        self.nullable, self.slow = self.nullable or term.nullable, is_slow(term) and not self.random
        _check_methods(term)

    def cost(self, way: DrawMode) -> float:
        return max(super().cost(way), self.term.cost(BY_KEY))

    def evaluate(self, frame: Frame) -> Values:
        """Here the children are two uniforms."""
        states, steps = (hashed(x.evaluate(frame).data.view(np.uint64), 0) for x in self.children)
        return _drawn(self.term, frame, states, steps)


class SameFor(Keyed):
    """`term`, drawn from a hash of its first child's text. The second has the hash's secret."""

    def evaluate(self, frame: Frame) -> Values:
        keys, secrets = (child.evaluate(frame) for child in self.children)
        rows = np.flatnonzero((np.strings.str_len(keys.data) > 0) & ~keys.empty)
        if not len(rows):
            return self.assemble(frame.n, [])
        secret = secrets.data[:1].astype("S16").tobytes()
        if len(rows) == frame.n:
            return _drawn(self.term, frame, *siphash(keys.data, secret))
        values = _drawn(self.term, frame.select(rows), *siphash(keys.data[rows], secret))
        return self.assemble(frame.n, [(rows, values)])


class Apart(Term):
    """A term that takes one seed, and gives each row a generator by its place in the frame.

    So a few rows of a list or an object never cost a whole block.
    """

    slow = True

    def __init__(self, term: Term) -> None:
        super().__init__(term.place, term.type, term)
        self.type = term.type
        _check_methods(term)

    def cost(self, way: DrawMode) -> float:
        return super().cost(BY_KEY if way.supply.native else way)

    def evaluate(self, frame: Frame) -> Values:
        (term,) = self.children
        if not frame.way.supply.native:  # as inside another, where each row has its own uniforms
            return term.evaluate(frame)
        if frame.cut:
            frame.cut.settle()
        seed = int(frame.source.uniform(1)[0] * 2**53)
        words = hashed(np.arange(2 * frame.n, dtype=np.uint64), seed)
        return _drawn(term, frame, words[::2].copy(), words[1::2])


def apart(term: Term) -> Term:
    return Apart(term) if term.random else term


def _drawn(term: Term, frame: Frame, states: Array, steps: Array) -> Values:
    source = _RowStreams(states, steps | np.uint64(1), frame.source.log)
    return term.evaluate(_KeyedFrame(source, frame.n, BY_KEY, frame.columns, frame.rows))


def _check_methods(term: Term) -> None:
    """Of the draws in a term, also where it holds another as `term` to draw that many times."""
    if isinstance(term, Draw) and term.width(BY_KEY) is None:
        raise term.place.error("this method cannot draw for one row alone; leave out method=")
    if term.random and not isinstance(term, Apart):
        for inner in filter(None, (*term.children, getattr(term, "term", None))):
            _check_methods(inner)
