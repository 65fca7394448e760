"""Terms that draw from a law: a fixed one, or one that differs from row to row."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import Any, TypeVar

import numpy as np

from rvgen.core import Array, ColumnType, Kind, UsageError
from rvgen.language.functions.interval_arithmetic import UNBOUNDED, Bounds
from rvgen.language.syntax.parser import PlacedError, SourceSpan
from rvgen.language.terms.base import Constant, DrawMode, Frame, Moments, Strict, Term, Values
from rvgen.variates.laws import Law, checked_sampler
from rvgen.variates.laws.derived.base import Derived
from rvgen.variates.laws.derived.moments import NODES, Nodes, marked, nodes_of, weighted_moments
from rvgen.variates.laws.discrete import NUMPY_COUNT_LIMIT
from rvgen.variates.methods.gammas import SAFE_SHAPE
from rvgen.variates.methods.sampler import Sampler

TRIAL_ROWS = 256
MOST_TRIAL_COST = 10_000
# The nodes for each of two random parameters, whose every pair is then weighed.
PAIRED_NODES = 401
MOST_NODES = 1 << 20
# How far beyond its trial values a parameter is tried, in multiples of their range.
RARE_STEPS = 4.0 ** np.arange(-2, 6)
_ALWAYS_IN_ORDER = ("normal", "lognormal", "uniform", "exp", "weibull", "bernoulli")
# With parameters that vary, these take each row's numbers in turn, unless a row of the block
# passes this test.
_IN_ROW_ORDER: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(_ALWAYS_IN_ORDER, lambda law: False),
    "gamma": lambda law: law.shape < SAFE_SHAPE,
    "poisson": lambda law: law.rate > NUMPY_COUNT_LIMIT,
    "binomial": lambda law: law.trials > NUMPY_COUNT_LIMIT,
}
MakeLaw = Callable[..., Law]
# How to make a row's law, and the terms whose values it is made from.
RowLaw = tuple[MakeLaw, tuple[Term, ...]]
T = TypeVar("T")


def placed(place: SourceSpan, action: Callable[..., T], *args: Any, **kwargs: Any) -> T:
    """Call `action`, and put a caret under `place` if it refuses."""
    try:
        return action(*args, **kwargs)
    except PlacedError:
        raise
    except UsageError as error:
        raise place.error(str(error)) from None


class Draw(Term):
    """A draw from a fixed law, by `method` if one is named, with that method's `options`."""

    draws_block = True

    def __init__(
        self, place: SourceSpan, law: Law, method: str | None = None, /, **options: Any
    ) -> None:
        super().__init__(place, ColumnType(law.kind, law.labels))
        self.fixed, self.method, self.options, self.random = law, method, options, True
        self._samplers: dict[DrawMode, Sampler] = {}

    def sampler(self, way: DrawMode) -> Sampler:
        if way not in self._samplers:
            make = partial(checked_sampler, self.fixed, way.supply, **self.options)
            self._samplers[way] = placed(self.place, make, self.method or way.method)
        return self._samplers[way]

    def evaluate(self, frame: Frame) -> Values:
        if not frame.n:
            return Values(np.empty(0, self.dtype))
        sampler = self.sampler(frame.way)
        return Values(frame.draw(sampler.draw, sampler.by_row).astype(self.dtype, copy=False))

    def width(self, way: DrawMode) -> int | None:
        return self.sampler(way).width

    def cost(self, way: DrawMode) -> float:
        return self.sampler(way).cost

    def law(self) -> Law | None:
        return self.fixed if self.method is None else None

    def moments(self) -> Moments:
        return self.fixed.moments()

    def bounds(self) -> Bounds:
        return np.float64(self.fixed.support[0]), np.float64(self.fixed.support[1])


class RowDraw(Strict):
    """A draw from `make(*values)`, a law whose parameters are the values of other terms."""

    uniforms = 1
    in_row_order = False

    def __init__(self, place: SourceSpan, kind: Kind, make: MakeLaw, args: Sequence[Term]) -> None:
        super().__init__(place, kind, *args)
        self.make = make

    @property
    def family(self) -> type[Law] | None:
        """The class of its law, if the parameters go straight to one."""
        if not (isinstance(self.make, partial) and self.make.func is make_law):
            return None
        return law if isinstance(law := self.make.args[0], type) else None

    def keep_row_order(self) -> None:
        """Where that is possible, let no row's value rest on the parameters of later rows."""
        self.in_row_order = bool(self.family and self.family.name in _IN_ROW_ORDER)

    def compute(self, frame: Frame, *values: Any) -> Array:
        law = placed(self.place, self.make, *values)
        native = frame.way.supply.native  # any other supply is inverted, and so goes row by row
        in_runs = self.in_row_order and native and frame.n > 1
        if in_runs and np.any(odd := _IN_ROW_ORDER[law.name](law)):
            odd = np.broadcast_to(odd, frame.n)
            runs = np.split(np.arange(frame.n), np.flatnonzero(odd[1:] | odd[:-1]) + 1)
            parts = ((len(rows), [x[rows] if np.ndim(x) else x for x in values]) for rows in runs)
            return np.concatenate([self.compute(frame._replace(n=n), *own) for n, own in parts])
        method = frame.way.method if native else "inverse"
        sampler = placed(self.place, checked_sampler, law, frame.way.supply, method)
        return np.asarray(sampler.draw(frame.source, frame.n), self.dtype)

    def moments(self) -> Moments:
        """By the laws of total expectation and variance, with a quadrature over the parameters."""
        try:
            if (grid := _parameter_grid(self.children)) is None:
                return None, None
            values, nodes = grid
            means, variances = self.make(*values).moments()
        except UsageError:  # a far quantile of a parameter is outside its domain
            return None, None
        if means is None:
            return None, None
        mean, between = weighted_moments(nodes._replace(x=means + 0 * nodes.weights))
        if between is None or variances is None:
            return mean, None
        within = weighted_moments(nodes._replace(x=variances + 0 * nodes.weights))[0]
        total = None if within is None else within + between
        return mean, marked((None, total), (within, between))[1]

    def bounds(self) -> Bounds:
        return self._bounds

    def _rare_supports(self, values: list[Any]) -> Iterator[Bounds]:
        """The supports as each random parameter in turn goes from its trial values to its ends."""
        row = [x[0] if np.ndim(x) else x for x in values]
        for i, (child, x) in enumerate(zip(self.children, values, strict=True)):
            if child.random:
                steps = np.ptp(x * 1.0) * RARE_STEPS
                rare = np.clip(np.append(x.min() - steps, x.max() + steps), *child.bounds())
                for value in np.unique(rare if child.kind is Kind.FLOAT else np.rint(rare)):
                    with suppress(UsageError):
                        yield self.make(*row[:i], value, *row[i + 1 :]).support

    @cached_property
    def _bounds(self) -> Bounds:
        """Each end is known if it equals a parameter, or stays the same for all trial values."""
        frame = Frame.trial(TRIAL_ROWS)
        if self.inputs or self.cost(frame.way) > MOST_TRIAL_COST:
            return UNBOUNDED
        try:
            with np.errstate(all="ignore"):
                values = [each.data for each in self.operands(frame)]
                ends = self.make(*values).support
                rare = list(self._rare_supports(values))
        except UsageError:
            return UNBOUNDED
        drawn = [(c, x) for c, x in zip(self.children, values, strict=True) if c.random]
        varied = all(x.min() < x.max() for _, x in drawn)

        def bound(side: int) -> Any:
            end = np.asarray(ends[side], float)
            for child, x in drawn:
                if varied and np.array_equal(end, x):
                    return child.bounds()[side]
            beyond = np.greater if side else np.less
            fixed = not end.ndim or (varied and end.min() == end.max())
            fixed = fixed and not any(beyond(support[side], end.min()) for support in rare)
            return end.min() if fixed else UNBOUNDED[side]

        return bound(0), bound(1)


def _parameter_grid(terms: Sequence[Term]) -> tuple[list[Any], Nodes] | None:
    """Quadrature nodes for one or two independent parameters, as values and their weights."""
    laws = {i: term.law() for i, term in enumerate(terms) if not isinstance(term, Constant)}
    known = [law for law in laws.values() if law is not None]
    # Few nodes do only for a smooth quantile function, which a derived law need not have.
    paired = len(known) == 2 and not any(isinstance(law, Derived) for law in known)
    if len(known) < len(laws) or not (len(known) == 1 or paired):
        return None
    nodes = [nodes_of(law, PAIRED_NODES if paired and not law.discrete else NODES) for law in known]
    if math.prod(len(each.x) for each in nodes) > MOST_NODES:
        return None
    meshes = (np.meshgrid(*parts) for parts in zip(*nodes, strict=True))
    points, weights, coarse, far = ([axis.ravel() for axis in mesh] for mesh in meshes)
    kept = (weight := np.prod(weights, axis=0)) > 0
    values = [term.scalar if isinstance(term, Constant) else points.pop(0)[kept] for term in terms]
    grid = (weight, weight, np.prod(coarse, axis=0), np.any(far, axis=0))
    return values, Nodes(*(column[kept] for column in grid))


def make_law(law: type[Law], fixed: dict[str, Any], names: Sequence[str], *values: Any) -> Law:
    return law(**fixed, **dict(zip(names, values, strict=True)))


def _itself(law: Law) -> Law:
    return law


def row_law(term: Term) -> RowLaw | None:
    """The term's law given its row, or None if that is not known."""
    if (law := term.law()) is not None:
        return partial(_itself, law), ()
    if isinstance(term, RowDraw) and not any(child.random for child in term.children):
        return term.make, term.children
    return None
