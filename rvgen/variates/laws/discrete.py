"""Bases for discrete laws: `Tabled` if the mass may fit in a table, `CountLaw` for counts."""

from abc import abstractmethod
from functools import cached_property, partial
from typing import Any, ClassVar

import numpy as np

from rvgen.core import INT64_MAX, Array, Floats, Generator, Kind, Supply
from rvgen.core.numerics import special
from rvgen.core.numerics.floats import add_counts, both_sides, floor_int64, rows_of, to_int64
from rvgen.core.numerics.inversion import search_steps
from rvgen.core.numerics.quadrature import LongTable, log_sum
from rvgen.variates.laws import Law, Value, method_of
from rvgen.variates.methods.alias import AliasTable
from rvgen.variates.methods.guide import GuideTable, SequentialSearch, cumulative
from rvgen.variates.methods.sampler import Converted, Inversion, Sampler, until_accepted

MAX_TABLE = 1 << 21
# Terms this far below the greatest are left out: together they are far below 2^-53.
NEGLIGIBLE = 1e-33
FITS = f"a distribution whose mass fits in a table of {MAX_TABLE:,} values"
# `auto` uses a table up to this size. A larger one is slow to build and falls out of the cache.
FAST_TABLE = 1 << 16
# A table's sums are exact to rounding from here up.
LEAST_TABLED = 1e-17
# NumPy's discrete samplers subtract log-factorials, whose rounding grows with their size. Up to
# here it changes no probability by more than a few parts in a million.
NUMPY_COUNT_LIMIT = 10**9


class PmfTable:
    """Values in rising order, with weights."""

    def __init__(self, values: Array, weights: Floats) -> None:
        self.values, self.weights = values, weights
        whole = values.dtype.kind == "i"
        self.consecutive = whole and int(values[-1]) - int(values[0]) == len(values) - 1

    @cached_property
    def guide(self) -> GuideTable:
        return GuideTable(self.weights)

    @cached_property
    def sums(self) -> tuple[Floats, Floats]:
        """Both tails below the first value, and then at each value."""
        cdf, sf = cumulative(self.weights)
        return np.append(0.0, cdf), np.append(1.0, sf)

    def tails(self, x: Array) -> tuple[Floats, Floats]:
        places = np.searchsorted(self.values, x, side="right")
        return self.sums[0][places], self.sums[1][places]

    def at(self, positions: Array) -> Array:
        """The values at these positions, which it may overwrite."""
        if not self.consecutive:
            return self.values.take(positions)
        if self.values[0]:
            positions += self.values[0]
        return positions

    def quantile(self, u: Floats) -> Array:
        return self.at(self.guide(u))


_table_method_of = partial(method_of, valid=FITS, when=lambda law: law.table is not None)


class Tabled(Law):
    """A discrete law that may fit in a table.

    A subclass gives `tabulate`, which is called only for fixed parameters. It gets `table`, and
    where there is one, the methods `guide`, `alias`, `sequential` and `sorted`.
    """

    discrete = True

    @abstractmethod
    def tabulate(self) -> PmfTable | None:
        """The table for fixed parameters, if the mass fits in one."""

    @cached_property
    def table(self) -> PmfTable | None:
        with np.errstate(all="ignore"):
            return None if self.varies else self.tabulate()

    def listing(self) -> tuple[Array, Floats]:
        """The values and their weights, in the order that a sequential search tries them."""
        assert self.table is not None
        return self.table.values, self.table.weights

    @_table_method_of("Chen and Asau (1974)", inverts=True)
    def by_guide(self, supply: Supply) -> Sampler:
        """Inversion, with a table that says where to start the search."""
        assert self.table is not None
        # A native uniform never lies beyond the table; another may, and `quantile` sees to that.
        return Inversion(self.table.quantile if supply.native else self.quantile)

    @_table_method_of("Walker (1977); Vose (1991)")
    def by_alias(self, supply: Supply) -> Sampler:
        """One uniform picks a column, then the column's own value or its alias."""
        assert self.table is not None
        return Converted(self.table.at, Inversion(AliasTable(self.table.weights)))

    @_table_method_of("Devroye (1986), ch. III.2")
    def by_sequential(self, supply: Supply) -> Sampler:
        """Compares u with the running sum of the probabilities, in their order."""
        return SequentialSearch(*self.listing())

    @_table_method_of("Devroye (1986), ch. III.2")
    def by_sorted(self, supply: Supply) -> Sampler:
        """The sequential search with the likeliest value first."""
        values, weights = self.listing()
        # Single precision keeps rounding from deciding between equally likely values.
        order = np.argsort(-(weights / weights.max()).astype(np.float32), kind="stable")
        return SequentialSearch(values[order], weights[order])


class CountLaw(Tabled):
    """A law on a run of integers.

    A subclass gives `support`, `moments`, `log_mass`, `ratio` and the method named in `untabled`;
    also `tails` and `guess`, if it has formulas for them. It may assume that k is in the support.
    It gets the table and the three functions, which use sums and a search where no table reaches.
    """

    kind = Kind.INT
    # What `auto` means where a table does not serve.
    untabled: ClassVar[str] = "numpy"
    # Whether the probabilities fall and then rise again, so that small ones are no sign of the end.
    bathtub = False

    @abstractmethod
    def log_mass(self, k: Value, offset: Value = 0) -> Value:
        """log P(X = k + offset), for integers k and real offsets that stay within the support."""

    @abstractmethod
    def ratio(self, k: Array) -> Value:
        """P(X = k + 1) / P(X = k), by arithmetic alone, so that tables agree on every machine."""

    @property
    def centre(self) -> Array:
        """An integer of the support near the mode or the mean."""
        return np.asarray(np.clip(floor_int64(self.moments()[0]), *self.bounds))

    @cached_property
    def _long_table(self) -> LongTable:
        low, high = self.bounds
        return LongTable(self.log_mass, int(low), int(self.centre), int(high))

    def tails(self, k: Array) -> tuple[Value, Value]:
        """P(X <= k) and P(X > k), for k in the support but below its top. By default, by sums."""
        if not self.varies:
            return self._long_table.tails(k)
        low, high = self.bounds
        down = k < self.centre
        first, last = np.where(down, low, k + 1), np.where(down, k, high)
        tail = np.exp(log_sum(self.log_mass, first, last, ~down & (self.support[1] == np.inf)))
        return np.where(down, tail, 1 - tail), np.where(down, 1 - tail, tail)

    def guess(self, u: Floats, q: Floats) -> Value:
        """Roughly the quantile that has u below it and q above. By default, a normal's."""
        mean, variance = self.moments()
        return mean + np.sqrt(variance) * np.where(u < q, special.ndtri(u), -special.ndtri(q))

    @property
    def bounds(self) -> tuple[Array, Array]:
        """The support, as far as int64 holds it."""
        low, high = self.support
        return to_int64(low), to_int64(high)

    def past_int64(self) -> float:
        """Chebyshev's bound settles it for ordinary parameters, without the cdf."""
        mean, variance = self.moments()
        return 0.0 if np.max(mean) < 1e18 and np.max(variance) < 1e27 else super().past_int64()

    def log_density(self, x: Array) -> Array:
        low, high = self.bounds
        k = np.clip(floor_int64(x), low, high)
        return np.where(k == x, np.where(low == high, 0.0, self.log_mass(k)), -np.inf)

    def _tails(self, k: Array) -> tuple[Any, Any]:
        """`tails`, from the table where it reaches, so that the quantile has the same steps."""
        if self.table is None:
            return self.tails(k)
        cdf, sf = self.table.tails(k)
        if len(far := np.flatnonzero(np.minimum(cdf, sf) < LEAST_TABLED)):
            cdf[far], sf[far] = self.tails(k[far])
        return cdf, sf

    def tail_mass(self, x: Array, upper: bool) -> Array:
        side = 1 if upper else 0  # which is also its value below the support
        low, high = self.bounds
        whole = floor_int64(x)
        k = np.maximum(np.minimum(whole, high - 1), low)
        if self.varies:
            inside: Value = self.tails(k)[side]
        else:
            distinct, places = np.unique(k, return_inverse=True)
            inside = self._tails(distinct)[side][places]
        over = np.where(high < INT64_MAX, whole >= high, x >= self.support[1])
        return np.where(whole < low, side, np.where(over, 1 - side, np.clip(inside, 0, 1)))

    def tail_point(self, p: Array, upper: bool) -> Array:
        """Values past int64, the infinite one at u = 1 too, come out as its greatest."""
        if upper or self.table is None:
            return self._search(p, upper)
        k = self.table.quantile(p)
        if len(beyond := np.flatnonzero((p < LEAST_TABLED) | (p == 1))):
            k[beyond] = self._search(p[beyond], upper)
        return k

    def _search(self, p: Floats, upper: bool) -> Array:
        u, q = both_sides(p, upper)
        # Where the tails come from a table of sums, that table makes the best guess.
        summed = not self.varies and type(self).tails is CountLaw.tails
        guess = floor_int64(np.nan_to_num((self._long_table if summed else self).guess(u, q)))
        return search_steps(lambda k, rows: self.take(rows)._tails(k), p, upper, guess, self.bounds)

    def tabulate(self, most: int = MAX_TABLE) -> PmfTable | None:
        """Multiply ratios outwards from the centre, each way until the terms are negligible."""
        low, high = (int(end) for end in self.bounds)
        if self.bathtub and high - low >= most:
            return None
        start = int(self.centre)
        above, below = self._terms(start, high, most), self._terms(start, low, most)
        if len(above) + len(below) >= most or start + len(above) == INT64_MAX < self.support[1]:
            return None
        weights = np.concatenate([below[::-1], np.ones(1), above])
        return PmfTable(np.arange(len(weights)) + (start - len(below)), weights)

    def _terms(self, start: int, end: int, most: int) -> Floats:
        """The terms after `start` on the way to `end`, relative to that at `start`."""
        count = most if self.bathtub else 256
        while True:
            steps = np.arange(min(count, abs(end - start)))
            ratios = self.ratio(start + steps) if end > start else 1 / self.ratio(start - 1 - steps)
            terms: Floats = np.cumprod(ratios, dtype=np.float64)
            if len(terms) < count or count >= most or terms[-1] < NEGLIGIBLE:
                kept = np.flatnonzero(terms >= NEGLIGIBLE)
                return terms[: kept[-1] + 1 if len(kept) else 0]
            count = min(4 * count, most)

    @property
    def fastest(self) -> str:
        with np.errstate(all="ignore"):
            return self.untabled if self.varies or not self.tabulate(FAST_TABLE) else "guide"

    def ratio_of_uniforms(self, generator: Generator, n: int) -> Array:
        """Values of a log-concave law of any size, as steps from its centre (Stadlober, 1989)."""
        low, high = self.bounds
        centre = self.centre
        mean, variance = self.moments()
        nearby = (centre + np.clip(step, low - centre, high - centre) for step in (-1, 0, 1))
        peak = np.fmax.reduce([self.log_density(k) for k in nearby])
        # A mean this large is too coarse to place the hat; a wider one at the centre covers it.
        coarse = mean > 2.0**40
        shift = np.where(coarse, 0.5, mean - centre + 0.5)
        width = 2 * np.sqrt(2 / np.e * (variance + 0.5)) + 3 - 2 * np.sqrt(3 / np.e)
        width = np.where(coarse, width + 2, width)

        def trial(rows: Array) -> tuple[Array, Array]:
            u, v = generator.random((2, len(rows)))
            start = rows_of(centre, rows)
            step = floor_int64(rows_of(shift, rows) + rows_of(width, rows) * (v - 0.5) / u)
            inside = (step >= rows_of(low, rows) - start) & (step <= rows_of(high, rows) - start)
            k = start + np.where(inside, step, 0)
            height = self.take(rows).log_density(k) - rows_of(peak, rows)
            return k, inside & (2 * np.log(u) <= height)

        return until_accepted(trial, n)


def native_poisson(generator: Generator, rate: Any, n: int) -> Array:
    """Poisson counts. A large rate first skips to the m-th arrival, a gamma variate."""
    if np.max(rate, initial=0) <= NUMPY_COUNT_LIMIT:
        return generator.poisson(rate, n)
    rate = np.minimum(rate, 2.0**64)
    # That arrival is 40 standard deviations early: the chance that it is late is below 1e-300.
    skipped = np.where(rate > NUMPY_COUNT_LIMIT, np.floor(rate - 40 * np.sqrt(rate)), 0.0)
    rest = native_poisson(generator, rate - generator.standard_gamma(skipped, n), n)
    return np.asarray(add_counts(to_int64(skipped), rest))


def whole_part(generator: Generator, x: Array) -> Array:
    """floor(x) for x >= 0 from a smooth density, with fresh bits for the digits that x lacks."""
    whole = to_int64(x)
    if len(x) and whole.max() >= 1 << 36:
        rows = np.flatnonzero((whole >= 1 << 36) & (whole < INT64_MAX))
        cell = np.int64(1) << (np.frexp(x[rows])[1] - 32).astype(np.int64)
        whole[rows] += generator.integers(cell) - whole[rows] % cell
    return whole
