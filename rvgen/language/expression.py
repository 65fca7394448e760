"""An expression as a law, so that it can go wherever a registered law can."""

import math
from functools import cached_property, partial

import numpy as np

from rvgen.core import Array, Kind, RunError, Source, Supply, UsageError, percent
from rvgen.language import DrawMode, Frame, Term, Values
from rvgen.language.first_rows import Request, requests
from rvgen.variates.laws import Law, Value, checked_sampler, method_of
from rvgen.variates.laws.derived.base import WHOLE_FLOATS, Proxy
from rvgen.variates.methods.sampler import Composed, Sampler


def run_checked(term: Term, frame: Frame, watched: int | None = None) -> Values:
    """Evaluate a whole expression, whose first `watched` values must not overflow float64."""
    events: set[str] = set()
    with np.errstate(under="call", over="call", call=lambda event, _: events.add(event)):
        values = frame.run(term)
    if term.kind is not Kind.FLOAT:
        return values
    text, x = term.place.text, values.data[:watched]
    if not np.isfinite(x).all():
        if frame.way.supply.sequential:
            raise RunError(f"{text} is infinite for some of these uniforms, such as a 0 or a 1")
        share = percent(float(np.isinf(x).mean()))
        if "overflow" in events or _overflows_quietly(term):
            problem = f"about {share} of the values of {text} are past what float64 holds (1.8e308)"
            cure = "bound them with truncate or min, or work with their logarithms"
            raise UsageError(f"{problem}; {cure}")
        frame.source.log.warn(f"about {share} of the values of {text} are inf or -inf", text)
    if "underflow" in events and (zeros := float(np.mean(x == 0))):
        message = f"{text} underflows float64: about {percent(zeros)} of its values are 0"
        frame.source.log.warn(message, f"underflow of {text}")
    return values


def _overflows_quietly(term: Term) -> bool:
    """Whether it uses a function of SciPy's, which gives inf without raising NumPy's flag."""
    own = getattr(term, "name", "") in ("factorial", "choose")
    return own or any(map(_overflows_quietly, term.children))


def check_way(term: Term, way: DrawMode, most_cost: float = np.inf) -> None:
    """Refuse a term that cannot be drawn this way, or that takes too many draws."""
    if way.supply is Supply.POINTS and term.width(way) is None:
        raise term.place.error(
            "this takes a varying number of uniforms, so designed points bias it"
        )
    term.checked_cost(term.cost(way), most_cost)


class _Evaluation(Sampler):
    def __init__(self, term: Term, way: DrawMode) -> None:
        self.term, self.way = term, way
        self.cost, self.width = term.cost(way), term.width(way)
        check_way(term, way)
        self.by_row = way.supply.native and requests(term, way) == [Request.BY_ROW]
        self.notes = {"each draw": f"by its distribution's {way.method}"}

    def draw(self, source: Source, n: int) -> Array:
        return run_checked(self.term, Frame(source, n, self.way)).data


class Expression(Proxy):
    watched = False

    def __init__(self, term: Term) -> None:
        super().__init__(term.place.text, term.kind)
        self.term, self.labels = term, term.labels
        if self.known is not None:
            self.discrete, self.mixed = self.known.discrete, self.known.mixed

    @cached_property
    def known(self) -> Law | None:
        with np.errstate(all="ignore"):
            return self.term.law()

    @cached_property
    def inner(self) -> Law:  # type: ignore[override]
        if self.known is None:
            raise UsageError(f"the cdf and the quantiles of {self} are not known")
        return self.known

    @cached_property
    def support(self) -> tuple[Value, Value]:
        if self.known is not None:
            return self.known.support
        with np.errstate(all="ignore"):
            low, high = self.term.bounds()
        if self.kind is Kind.FLOAT:
            return low + 0.0, high + 0.0
        first = math.ceil(low) if abs(low) < WHOLE_FLOATS else -np.inf if low <= 0 else 0
        last = math.floor(high) if abs(high) < WHOLE_FLOATS else np.inf if high >= 0 else 0
        return first, last

    @cached_property
    def _moments(self) -> tuple[Value, Value]:
        return self.term.moments()

    def moments(self) -> tuple[Value, Value]:
        return self._moments

    @property
    def has_density(self) -> bool:
        return self.known is not None and not self.mixed

    def auto(self, supply: Supply) -> str:
        return "inverse" if supply is Supply.POINTS else "composition"

    @method_of("Devroye (1986), ch. II.2", inverts=True)
    def by_inverse(self, supply: Supply) -> Sampler:
        """The quantile function of one uniform; where that is unknown, each draw by inversion."""
        if self.known is None:
            return _Evaluation(self.term, DrawMode(supply, "inverse"))
        inverse = checked_sampler(self.known, supply, "inverse")
        return Composed(partial(np.asarray, dtype=self.term.dtype), inverse)

    @method_of("Devroye (1986), ch. II.4")
    def by_composition(self, supply: Supply) -> Sampler:
        """Each draw by its own distribution's fastest method, put together as written."""
        return _Evaluation(self.term, DrawMode(supply))
