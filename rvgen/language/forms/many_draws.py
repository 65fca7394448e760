"""Forms that stand for many draws of one term: their sum, one of a given rank, or a statistic."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Any

import numpy as np

from rvgen.core import Array, ColumnType, Floats, Kind, format_number
from rvgen.language import TRIAL_ROWS, Call, RowLaw, SourceSpan, placed, row_law
from rvgen.language.functions.interval_arithmetic import Bounds
from rvgen.language.terms.arithmetic import number, outer_bounds, present, probabilities
from rvgen.language.terms.base import Constant, DrawMode, Frame, Moments, Strict, Term
from rvgen.language.terms.decimals import as_float, on_units
from rvgen.variates.laws import Law
from rvgen.variates.laws.derived.base import two_sided_quantile
from rvgen.variates.laws.derived.moments import marked
from rvgen.variates.laws.derived.order import OrderStatistic, beta_quantiles, blur

MAX_TERMS = 10_000_000
BATCH_TERMS = 1 << 18


def whole_counts(values: Any, least: int, what: str, place: SourceSpan) -> Any:
    """The values as int64, which must be whole numbers from `least`."""
    good = (values >= least) & (values < 2.0**63) & (values == np.floor(values * 1.0))
    if not np.all(good):
        wrong = np.ravel(values)[np.argmin(good)]
        raise place.error(f"{what} must be a whole number >= {least}, not {format_number(wrong)}")
    return values.astype(np.int64)


class Repeated(Strict):
    """Draws `k` copies of `term` for each row. That count is the first child."""

    least_count = 0

    def __init__(
        self, place: SourceSpan, term: Term, k: Term, *more: Term, type: ColumnType | None = None
    ) -> None:
        floats = not type and number(term, "what is drawn").kind is Kind.FLOAT
        kind = Kind.FLOAT if floats else Kind.INT
        super().__init__(place, type or kind, number(k, "the count"), *more)
        self.term, self.within, self.count = present(term), term, k
        self.random, self.inputs = self.random or term.random, self.inputs | term.inputs
        self.typical = 1.0
        if not k.inputs:
            with np.errstate(all="ignore"):
                counts = k.evaluate(Frame.trial(TRIAL_ROWS)).data
            self.typical = float(self._counts(counts).mean())

    def _counts(self, values: Any) -> Any:
        counts = whole_counts(values, self.least_count, "the count", self.count.place)
        if counts.max() > MAX_TERMS:
            problem = f"{format_number(counts.max())} draws for one value are too many"
            raise self.count.place.error(f"{problem}; the limit is {MAX_TERMS:,}")
        return counts

    def own_width(self, way: DrawMode) -> int | None:
        if not (each := self.term.width(way)):
            return each
        return int(self.typical) * each if isinstance(self.count, Constant) else None

    def cost(self, way: DrawMode) -> float:
        cost = max(super().cost(way), self.typical * self.term.cost(way))
        return self.checked_cost(cost, MAX_TERMS)

    def batches(self, frame: Frame, counts: Array) -> Iterator[tuple[Array, Array, Array]]:
        """Draw in batches to limit memory: some rows, their draws, and where each row's start."""
        select = frame.divide(self.own_width(frame.way))
        batch = np.cumsum(counts) // max(1, int(BATCH_TERMS / self.term.cost(frame.way)))
        for rows in np.split(np.arange(frame.n), np.flatnonzero(np.diff(batch)) + 1):
            if len(rows := rows[counts[rows] > 0]):
                copies = select(rows).select(np.repeat(np.arange(len(rows)), counts[rows]))
                draws = copies.run(self.term).data.astype(self.dtype, copy=False)
                yield rows, draws, np.cumsum(counts[rows]) - counts[rows]


class Sum(Repeated):
    def compute(self, frame: Frame, *values: Any) -> Array:
        counts = np.broadcast_to(self._counts(values[0]), frame.n)
        sums = np.zeros(frame.n, self.dtype)
        for rows, terms, starts in self.batches(frame, counts):
            sums[rows] = np.add.reduceat(terms, starts)
            if self.kind is Kind.FLOAT:
                if np.isnan(sums[rows]).any():
                    raise self.place.error("the terms overflow both ways, so the sum is no number")
            elif max(-int(terms.min()), int(terms.max())) * int(counts.max()) >= 2**63:
                rough = np.add.reduceat(terms.astype(float), starts)
                if (np.abs(rough - sums[rows]) > 2.0**62).any():
                    raise self.place.error("the sum is past what int64 holds; use float(...)")
        return sums

    def moments(self) -> Moments:
        (count, count_variance), (mean, variance) = self.count.moments(), self.term.moments()
        if count == 0:
            return 0.0, 0.0
        if count is None or mean is None or (mean == 0 and np.isinf(count)):
            return None, None
        # Terms with mean 0 add nothing through their number, however widely that varies.
        between = 0.0 if mean == 0 or count_variance == 0 else count_variance
        known = between is not None and variance is not None
        spread = count * variance + (between and between * mean * mean) if known else None
        return marked((count * mean, spread), (count, count_variance, mean, variance))

    def bounds(self) -> Bounds:
        """Widened to whole numbers, so that rounding in a sum of floats cannot cross them."""
        (least, most), (low, high) = self.count.bounds(), self.term.bounds()
        return outer_bounds("*", [(max(least, 0), most), (np.floor(low), np.ceil(high))])


def _ranks(rank: Any, counts: Any, term: Term, highest: bool) -> Any:
    ranks = counts if highest else whole_counts(rank, 1, "the rank", term.place)
    if np.any(beyond := ranks > counts):
        i, k = (x[beyond][0] for x in np.broadcast_arrays(ranks, counts))
        raise term.place.error(f"there is no value of rank {i} among {k}")
    return ranks


class SortedCopies(Repeated):
    """An order statistic of a term with no known quantile function, from all its copies."""

    least_count = 1

    def __init__(self, place: SourceSpan, term: Term, count: Term, rank: Term | None) -> None:
        super().__init__(place, term, count, rank or Constant(place, 1))
        self.highest = rank is None

    def compute(self, frame: Frame, *values: Any) -> Array:
        counts = np.broadcast_to(self._counts(values[0]), frame.n)
        ranks = np.broadcast_to(_ranks(values[1], counts, self.children[1], self.highest), frame.n)
        result = np.empty(frame.n, self.dtype)
        for rows, terms, starts in self.batches(frame, counts):
            if self.highest or ranks.max() == 1:
                result[rows] = (np.maximum if self.highest else np.minimum).reduceat(terms, starts)
            else:
                order = np.lexsort((terms, np.repeat(rows, counts[rows])))
                result[rows] = terms[order[starts + ranks[rows] - 1]]
        return result


class BetaOrder(Strict):
    """An order statistic by one beta draw, whatever the count."""

    uniforms = 1

    def __init__(
        self, place: SourceSpan, term: Term, count: Term, rank: Term | None, known: RowLaw
    ) -> None:
        make, args = known
        numbers = number(count, "the count"), number(rank or Constant(place, 1), "the rank")
        super().__init__(place, term.kind, *numbers, *args)
        self.term, self.within, self.make, self.highest = term, term, make, rank is None

    def _rank_and_count(self, count: Any, rank: Any) -> tuple[Any, Any]:
        # A count may be past int64, since nothing is counted.
        vast = np.ndim(count) == 0 and 2.0**63 <= count < np.inf
        counts = count if vast else whole_counts(count, 1, "the count", self.children[0].place)
        return _ranks(rank, counts, self.children[1], self.highest), counts

    def compute(self, frame: Frame, *values: Any) -> Array:
        ranks, counts = self._rank_and_count(*values[:2])
        a, b = ranks * 1.0, counts - ranks + 1.0
        extreme = np.all(a == 1) or np.all(b == 1)
        if frame.way.supply.native and frame.way.method == "auto" and not extreme:
            below, above = (frame.source.generator.standard_gamma(s, frame.n) for s in (a, b))
            tails = below / (below + above), above / (below + above)
        else:
            u = frame.source.uniform(frame.n)
            tails = beta_quantiles(a, b, u, 1 - u)
        law = placed(self.place, self.make, *values[2:])
        placed(self.place, blur, law, a, b)
        result = two_sided_quantile(law, *tails)
        if np.isnan(result).any() or (self.kind is Kind.INT and result.max() == 2**63 - 1):
            raise self.place.error("this order statistic is too far out for int64 or float64")
        return result.astype(self.dtype, copy=False)

    def law(self) -> Law | None:
        scalars = [child.scalar for child in self.children if isinstance(child, Constant)]
        if len(self.children) > 2 or len(scalars) < 2:
            return None
        rank, count = self._rank_and_count(*scalars)
        place = self.place
        return placed(place, OrderStatistic, place.text, self.make(), int(rank), int(count))


def sum_of(call: Call, k: Term, law: Term) -> Term:
    return on_units(law, lambda each: Sum(call.place, each, as_float(k)))


def min_of(call: Call, k: Term, law: Term) -> Term:
    return order_of(call, k, law, Constant(call.place, 1))


def order_of(call: Call, k: Term, law: Term, i: Term | None = None) -> Term:
    """The i-th least of k draws; the greatest if `i` is None."""
    if law.kind is Kind.DECIMAL:
        return on_units(law, lambda each: order_of(call, k, each, i))
    k, i = as_float(k), i and as_float(i)
    if known := row_law(number(law, "what is drawn")):
        return BetaOrder(call.place, law, k, i, known)
    return SortedCopies(call.place, law, k, i)


class Statistic(Repeated):
    least_count = 1

    def __init__(self, call: Call, k: Term, law: Term, *more: Term) -> None:
        super().__init__(call.place, number(law, "what is drawn"), number(k, "the count"), *more)
        self.type = self.type._replace(kind=Kind.FLOAT)

    @abstractmethod
    def of(self, samples: Floats, *more: Array) -> Floats:
        """The statistic of each row of `samples`, which it must not overwrite."""

    def compute(self, frame: Frame, *values: Any) -> Array:
        counts = np.broadcast_to(self._counts(values[0]), frame.n)
        more = [np.broadcast_to(value, frame.n) for value in values[1:]]
        result = np.empty(frame.n)
        for rows, draws, starts in self.batches(frame, counts):
            sizes = counts[rows]
            for size in np.unique(sizes):
                if (same := sizes == size).all():
                    samples = draws.reshape(-1, size)
                else:
                    samples = draws[starts[same, np.newaxis] + np.arange(size)]
                result[rows[same]] = self.of(samples, *(each[rows[same]] for each in more))
        if np.isnan(result).any():
            raise self.place.error("some draws are infinite, so this statistic is no number")
        return result


class MeanOf(Statistic):
    def of(self, samples: Floats, *more: Array) -> Floats:
        return np.asarray(samples.mean(axis=1))

    def bounds(self) -> Bounds:
        """Widened to whole numbers, so that rounding in the sum cannot cross them."""
        low, high = self.term.bounds()
        return np.floor(low), np.ceil(high)

    def moments(self) -> Moments:
        mean, variance = self.term.moments()
        if variance is None or not isinstance(self.count, Constant):
            return mean, None
        return marked((mean, variance / self.count.value), (mean, variance))


class DeviationOf(Statistic):
    least_count = 2

    def of(self, samples: Floats, *more: Array) -> Floats:
        return np.asarray(samples.std(axis=1, ddof=1))

    def bounds(self) -> Bounds:
        return np.float64(0), np.float64(np.inf)


class QuantileOf(Statistic):
    """Linear between the order statistics, as in NumPy and R. With no `p`, the median."""

    def __init__(self, call: Call, k: Term, law: Term, p: Term | None = None) -> None:
        super().__init__(call, k, law, number(p or Constant(call.place, 0.5), "p"))
        if isinstance(level := self.children[1], Constant):
            probabilities(level.place, "p", level.scalar)

    def of(self, samples: Floats, *more: Array) -> Floats:
        probabilities(self.children[1].place, "p", more[0])
        ordered, rows = np.sort(samples, axis=1), np.arange(len(samples))
        position = more[0] * (samples.shape[1] - 1.0)
        low, high = (ordered[rows, f(position).astype(np.intp)] for f in (np.floor, np.ceil))
        share = position % 1
        from_low, from_high = low + (high - low) * share, high - (high - low) * (1 - share)
        between = np.where(share < 0.5, from_low, from_high)
        # Next to an infinite draw the difference is no number.
        return np.asarray(np.where(np.isinf(low) | np.isinf(high), low + high, between))
