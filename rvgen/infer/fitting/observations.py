"""A column of numbers as a fit sees it: its rounding, its zeros, and its likelihood under a law."""

from typing import NamedTuple

import numpy as np

from rvgen.core import Array, Floats
from rvgen.core.numerics import special
from rvgen.reports.goodness.p_values import chi_square
from rvgen.variates.laws import Law
from rvgen.variates.laws.search_space import facts_of

MOST_POINTS = 1500  # a search sees about this many points, however long the data is
COARSE = 1 / 6  # of the spread: rounding to such a step shifts the sd by a thousandth
PIECE = 16_384  # points whose density is worked out at once: they stay in the CPU cache
SPLINE_NODES = 97
SLOW_CELLS = 15  # a slow law gets cells only at its peak, where they differ from the density


class Points(NamedTuple):
    x: Floats
    counts: Floats


class Observations:
    """Finite values, of which at least two differ.

    A value normally adds its log density to the likelihood. Where the rounding is coarse, it
    stands for its cell, and adds the log of the cell's probability over its width. So does a
    zero among positive values, at which many densities are 0 or infinite, and a 1 among shares.
    """

    def __init__(self, x: Floats, counts: Floats, repeats: bool) -> None:
        """`x` are the distinct values in order, and `repeats` tells whether any came twice."""
        self.n, self.all = float(counts.sum()), Points(x, counts)
        self.facts = facts_of(*self.all)
        self.zeros = float(counts[0]) if x[0] == 0 else 0
        self.integers = bool((x == np.floor(x)).all() and np.abs(x).max() < 2**53)
        self.step = _grid_step(x) if repeats else 0.0
        if self.integers and len(x) < 5 and x[-1] - x[0] < 100:
            self.step = 1.0
        # Whole numbers in a small unit, such as nanoseconds, are measurements and not counts.
        self.whole = self.integers and self.step <= 1 and self.facts.spread < 1e4
        self.counts = self.whole and 0 <= x[0] < 100
        near_zero = (self.zeros or (self.counts and x[0] < 3)) and len(x) <= MOST_POINTS
        self.coarse = self.step > (0 if near_zero else COARSE * self.facts.spread)
        self.zero_width = self.step or (x[1] if self.zeros else 0.0)
        self.few = _condensed(self.all)

    def loglik(self, law: Law, zeros: float, points: Points) -> float:
        """The log-likelihood of a law to which a share of `zeros` is added."""
        total = float(points.counts @ self.log_terms(law, zeros, points.x))
        return total if np.isfinite(total) else -np.inf

    def log_terms(self, law: Law, zeros: float, x: Floats) -> Floats:
        if law.discrete:
            terms = law.log_density(x)
        elif law.slow_density and len(x) > SPLINE_NODES:
            terms = self._interpolated(law, x)
            if self.step > COARSE * self.facts.spread:
                middle = np.argsort(np.abs(x - self.facts.median))[:SLOW_CELLS]
                terms[middle] = _log_cells(law, x[middle], self.step)
        elif self.coarse:
            terms = _log_cells(law, x, self.step)
        else:
            pieces = [law.log_density(x[i : i + PIECE]) for i in range(0, len(x), PIECE)]
            terms = np.concatenate(pieces)
            # Laws on the whole line must not gain from a peak at repeated zeros either.
            if self.zeros > (0 if law.support[0] == 0 else 1):
                terms[:1] = _log_cells(law, x[:1], self.zero_width)
            if tuple(law.support) == (0, 1):  # such a value lies between the end and its neighbour
                for end, beside in ((0, self.all.x[1]), (1, self.all.x[-2])):
                    if x[-end] == end:
                        cell = np.full(1, float(end + beside) / 2)
                        terms[-end] = _log_cells(law, cell, abs(end - beside))[0]
        if zeros:
            terms += np.log1p(-zeros)
            width = 1 if law.discrete else self.zero_width
            terms[0] = np.logaddexp(terms[0], np.log(zeros / width))
        return terms

    def _interpolated(self, law: Law, x: Floats) -> Floats:
        from scipy.interpolate import CubicSpline

        z = np.arcsinh((x - self.facts.median) / self.facts.spread)
        nodes = np.linspace(z[0], z[-1], SPLINE_NODES)
        heights = law.log_density(self.facts.median + self.facts.spread * np.sinh(nodes))
        if not np.isfinite(heights).all():
            return np.full(len(x), -np.inf)
        return np.asarray(CubicSpline(nodes, heights)(z))

    def count_p(self, law: Law, zeros: float, estimated: int) -> float:
        """The p-value of Pearson's test where the values are counts or coarse, and otherwise 1.

        Kolmogorov's distance is far too lenient with these.
        """
        x, counts = self.all
        if not (law.discrete or self.coarse):
            return 1.0
        up_to = (1 - zeros) * law.cdf(x[:-1] + (0.5 if law.discrete else self.step / 2)) + zeros
        test = chi_square(counts, np.diff(up_to, prepend=0, append=1), np.inf, atoms=True)
        return float(special.chdtrc(max(test[1] - estimated, 1), test[0])) if test else 1.0

    def distance(self, law: Law, zeros: float) -> float:
        """Kolmogorov's distance between the data and the law, rounded as the data is."""
        x, counts = self.all
        up_to = np.cumsum(counts) / self.n
        half = 0.5 if law.discrete else self.step / 2

        def gaps(places: Array) -> Floats:
            at = x[places]
            halves = np.where((at == 0) & (not half), self.zero_width / 2, half)
            after = law.cdf(at + halves)
            before = law.cdf(at - halves) if halves.any() else after
            after, before = (1 - zeros) * after + zeros, (1 - zeros) * before + zeros * (at > 0)
            below = up_to[places] - counts[places] / self.n
            return np.asarray(np.maximum(abs(up_to[places] - after), abs(below - before)))

        # Long data is scanned in strides, and then in full around the widest gaps.
        stride = len(x) // 500 + 1
        places = np.arange(0, len(x), stride)
        if stride > 1:
            widest = places[np.argsort(gaps(places))[-4:], None]
            near = np.linspace(-stride, stride, min(2 * stride + 1, 201)).astype(int)
            places = np.unique(np.clip(widest + near, 0, len(x) - 1))
        return float(gaps(places).max())


def _log_cells(law: Law, x: Floats, width: float) -> Floats:
    """The log of the mean density in each cell, from the tail in which it keeps its digits."""
    edges = np.concatenate([x - width / 2, x + width / 2])
    start, end = law.cdf(edges).reshape(2, -1)
    mass = end - start
    if (far := start > 0.9999).any():
        start, end = law.sf(edges[np.tile(far, 2)]).reshape(2, -1)
        mass[far] = start - end
    terms = np.log(mass / width)
    if (lost := ~(mass > 1e-300)).any():
        terms[lost] = law.log_density(x[lost])
    return np.asarray(terms)


def _grid_step(x: Floats) -> float:
    """The step of an even grid that holds all of these rising values, in any unit; or 0."""
    span = x[-1] - x[0]
    for parts in (1, 2, 3, 4, 5):
        steps = np.round(span / np.diff(x).min() * parts)
        if not steps < 1e6:
            break
        places = (x - x[0]) / span * steps
        if np.abs(places - np.round(places)).max() < 1e-3:
            return float(f"{span / steps:.9g}")
    return 0.0


def _condensed(points: Points) -> Points:
    """Fewer points with all but the same likelihood under any smooth law.

    Each run of neighbours becomes two points with its count and its first three moments. Runs
    are short near the ends, where a log density bends most. Whole numbers stay whole.
    """
    x, counts = points
    if len(x) <= MOST_POINTS:
        return points
    outer = np.geomspace(1, len(x) / 2, MOST_POINTS // 12).astype(int)
    even = np.linspace(0, len(x), MOST_POINTS // 4, endpoint=False).astype(int)
    starts = np.unique(np.concatenate([outer, len(x) - outer, even]))
    sizes, weights = np.diff(starts, append=len(x)), np.add.reduceat(counts, starts)
    first = np.repeat(x[starts], sizes)
    means = x[starts] + np.add.reduceat(counts * (x - first), starts) / weights
    centred = x - np.repeat(means, sizes)
    sd = np.sqrt(np.add.reduceat(counts * centred**2, starts) / weights)
    skew = np.add.reduceat(counts * (centred / np.repeat(sd, sizes)) ** 3, starts) / weights
    ratio = np.exp(np.arcsinh(np.nan_to_num(skew) / 2))
    pairs = np.column_stack([means - sd / ratio, means + sd * ratio])
    pairs = np.clip(pairs, x[starts, None], x[starts + sizes - 1, None])
    shares = np.column_stack([ratio**2, np.ones_like(ratio)]) / (1 + ratio**2)[:, None]
    pairs = np.round(pairs) if (x == np.floor(x)).all() else pairs
    few, places = np.unique(pairs.ravel(), return_inverse=True)
    return Points(few, np.bincount(places, (weights[:, None] * shares).ravel()).astype(np.float64))
