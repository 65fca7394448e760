"""`mean_of`, `median_of`, `sd_of` and `quantile_of`: a statistic of k draws."""

from abc import abstractmethod
from typing import Any

import numpy as np

from rvgen.core.blocks import Array, Floats, Kind
from rvgen.core.errors import format_number
from rvgen.language.compiler import Call
from rvgen.language.forms.sums_and_order import Repeated
from rvgen.language.functions.interval_arithmetic import Bounds
from rvgen.language.syntax.parser import SourceSpan
from rvgen.language.terms.arithmetic import number
from rvgen.language.terms.base import Constant, Frame, Moments, Term
from rvgen.variates.laws.derived.moments import marked


class Statistic(Repeated):
    least_count = 1

    def __init__(self, place: SourceSpan, term: Term, count: Term, *more: Term) -> None:
        super().__init__(place, number(term, "what is drawn"), number(count, "the count"), *more)
        self.type = self.type._replace(kind=Kind.FLOAT)

    @abstractmethod
    def of(self, samples: Floats, *more: Array) -> Floats:
        """The statistic of each row of `samples`, which it must not overwrite."""

    def compute(self, frame: Frame, *values: Any) -> Array:
        counts = np.broadcast_to(self._counts(values[0]), frame.n)
        more = [np.broadcast_to(value, frame.n) for value in values[1:]]
        result = np.empty(frame.n)
        for rows, draws in self.batches(frame, counts):
            sizes = counts[rows]
            starts = np.cumsum(sizes) - sizes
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
    """Linear between the order statistics, as NumPy's and R's are by default."""

    def __init__(self, place: SourceSpan, term: Term, count: Term, level: Term) -> None:
        super().__init__(place, term, count, number(level, "p"))
        if isinstance(level := self.children[1], Constant):
            self._check(np.array([level.scalar]))

    def _check(self, levels: Array) -> None:
        if len(wrong := levels[~((levels >= 0) & (levels <= 1))]):
            raise self.children[1].place.error(
                f"p must be from 0 to 1, as in 0.95 or 95%, not {format_number(wrong[0])}"
            )

    def of(self, samples: Floats, *more: Array) -> Floats:
        self._check(more[0])
        ordered, rows = np.sort(samples, axis=1), np.arange(len(samples))
        position = more[0] * (samples.shape[1] - 1.0)
        low, high = (ordered[rows, f(position).astype(np.intp)] for f in (np.floor, np.ceil))
        share = position % 1
        between = np.where(
            share < 0.5, low + (high - low) * share, high - (high - low) * (1 - share)
        )
        # Next to an infinite draw the difference is no number.
        return np.asarray(np.where(np.isinf(low) | np.isinf(high), low + high, between))


def mean_of(call: Call, k: Term, law: Term) -> Term:
    return MeanOf(call.place, law, k)


def sd_of(call: Call, k: Term, law: Term) -> Term:
    return DeviationOf(call.place, law, k)


def quantile_of(call: Call, k: Term, law: Term, p: Term | None = None) -> Term:
    """The median if `p` is None."""
    return QuantileOf(call.place, law, k, p or Constant(call.place, 0.5))
