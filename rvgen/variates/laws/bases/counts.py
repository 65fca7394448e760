"""A base for laws on a run of integers whose probabilities have a smooth formula."""

from abc import abstractmethod
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from rvgen.core.blocks import INT64_MAX, Array, Floats, Kind
from rvgen.core.numerics import special
from rvgen.core.numerics.floats import both_sides, floor_int64, rows_of, to_int64
from rvgen.core.numerics.inversion import search_steps
from rvgen.core.numerics.pmf_summation import LongTable, log_sum
from rvgen.core.source import Generator
from rvgen.variates.laws.bases.tabled import MAX_TABLE, NEGLIGIBLE, PmfTable, Tabled
from rvgen.variates.laws.params import Value
from rvgen.variates.methods.sampler import until_accepted

# `auto` uses a table up to this size. A larger one is slow to build and falls out of the cache.
FAST_TABLE = 1 << 16
# A table's sums are exact to rounding from here up.
LEAST_TABLED = 1e-17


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
