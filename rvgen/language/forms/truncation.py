"""`truncate`: a term conditioned on an interval."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from rvgen.core import Array, Kind, Supply, format_number
from rvgen.language import Call, Draw, RowDraw, SourceSpan, number, placed, present, row_law
from rvgen.language.functions.interval_arithmetic import Bounds
from rvgen.language.terms.base import Constant, DrawMode, Frame, Strict, Term
from rvgen.language.terms.decimals import as_decimal, as_float
from rvgen.variates.laws import Law, Value
from rvgen.variates.laws.derived.on_interval import with_rounding
from rvgen.variates.laws.derived.truncated import truncate

TRIAL_DRAWS = 1 << 19
LEAST_HITS = 16
BATCH = 1 << 16
# Give up after 40 times the tries that the lowest allowed acceptance rate needs on average.
MAX_TRIES = 40 * TRIAL_DRAWS // LEAST_HITS
MAX_SEQUENTIAL_TRIES = 20_000


def truncate_call(call: Call, law: Term, low: Term | None = None, high: Term | None = None) -> Term:
    place = call.place
    return truncated(place, law, low or Constant(place, -np.inf), high or Constant(place, np.inf))


def truncated(place: SourceSpan, term: Term, low: Term, high: Term) -> Term:
    low, high = number(low, "low"), number(high, "high")
    if term.kind is Kind.DECIMAL:
        return as_decimal(truncated(place, as_float(term), low, high), term.type.scale)
    number(term, "what is truncated")
    if term.inputs and not term.random:
        problem = f"{term.place.text} is settled already, and cannot be drawn again"
        cure = "Put truncate around the distribution that it comes from, or use clip"
        raise term.place.error(f"{problem}. {cure}")
    if (known := row_law(term)) is None:
        return Redrawn(place, term, low, high)
    make, args = known
    if args or not (isinstance(low, Constant) and isinstance(high, Constant)):
        return RowDraw(place, term.kind, partial(_truncated_rows, make), (low, high, *args))
    return Draw(place, placed(place, truncate, make(), low.value, high.value))


def _truncated_rows(make: Callable[..., Law], low: Any, high: Any, *values: Any) -> Law:
    return truncate(make(*values), low, high)


def _inside(x: Array, low: Value, high: Value) -> Array:
    if x.dtype.kind == "f":
        low, high = with_rounding(low, high)
    return (x >= low) & (x <= high)


class Redrawn(Strict):
    """A term with no known cdf, drawn again until it falls in the interval."""

    uniforms = None

    def __init__(self, place: SourceSpan, term: Term, low: Term, high: Term) -> None:
        super().__init__(place, term.kind, low, high)
        self.term, self.inputs = present(term), self.inputs | term.inputs
        self.random = term.random or low.random or high.random
        self.rate = 1.0 if self.inputs else self._trial_rate()

    def _trial_rate(self) -> float:
        frame = Frame.trial(max(1, int(TRIAL_DRAWS / 16 / self.term.cost(DrawMode(Supply.NATIVE)))))
        hits = draws = 0
        with np.errstate(all="ignore"):
            for _ in range(16):
                low, high, x = (term.evaluate(frame).data for term in (*self.children, self.term))
                hits, draws = hits + int(_inside(x, low, high).sum()), draws + frame.n
                if hits >= LEAST_HITS * 16:
                    break
        if hits < min(LEAST_HITS, draws / 16):
            raise self.place.error(
                f"only {hits} of {draws:,} trial draws fell from {format_number(low[0])} to "
                f"{format_number(high[0])}. With no known cdf the interval is met by drawing "
                "again, which is hopeless here"
            )
        return hits / draws

    def bounds(self) -> Bounds:
        (least, greatest), (low, high) = self.term.bounds(), self.children
        return max(least, low.bounds()[0]), min(greatest, high.bounds()[1])

    def cost(self, way: DrawMode) -> float:
        return max(super().cost(way), self.term.cost(way) / self.rate)

    def compute(self, frame: Frame, *values: Any) -> Array:
        low, high = (np.broadcast_to(value, frame.n) for value in values)
        result = np.empty(frame.n, self.dtype)
        native = frame.way.supply.native
        rows, tries, idle = np.arange(frame.n), 0, 0
        while len(rows):
            # The few rows that are left get many tries at a time, doubling up to a batch.
            each = max(1, min(tries, BATCH // len(rows))) if native else 1
            asked = np.repeat(rows, each)
            x = frame.select(asked).run(self.term).data
            inside = _inside(x, low[asked], high[asked]).reshape(-1, each)
            done, first = inside.any(axis=1), inside.argmax(axis=1)
            result[rows[done]] = x.reshape(-1, each)[done, first[done]]
            trials = np.where(done, first + 1, each).sum()
            frame.source.log.count(trials=trials, accepted=done.sum())
            rows, tries, idle = rows[~done], tries + each, 0 if done.any() else idle + len(asked)
            if idle > (MAX_TRIES if native else max(MAX_SEQUENTIAL_TRIES, 40 / self.rate)):
                ends = f"from {format_number(low[rows[0]])} to {format_number(high[rows[0]])}"
                problem = f"{idle:,} draws in a row missed the interval {ends}"
                raise self.place.error(f"{problem}: it has too little mass")
        return result
