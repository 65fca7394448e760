"""Laws given by a formula: for the density, the cdf, the quantiles or the probabilities."""

import math
from functools import partial
from typing import Any

import numpy as np

from rvgen.core import Array, Floats, Kind, Supply, UsageError, to_int64
from rvgen.core.numerics import density_mesh
from rvgen.core.numerics.density_mesh import FAR, NEAR, FormulaLike, refuse_value
from rvgen.core.numerics.inversion import least_reaching, slope
from rvgen.core.numerics.quantile_copies import CubicTable
from rvgen.variates.laws import Between, Law, Moment, Value, method_of
from rvgen.variates.laws.derived.base import WHOLE_FLOATS, Derived, Inverted, Proxy, spread_of
from rvgen.variates.laws.derived.mapped import Mapped
from rvgen.variates.laws.derived.mixture import Adjoining
from rvgen.variates.laws.derived.moments import Nodes, weighted_moments
from rvgen.variates.laws.derived.on_interval import check_interval
from rvgen.variates.laws.families.categorical import Categorical
from rvgen.variates.methods.sampler import Inversion, Sampler

# A fall smaller than this share of the whole rise is rounding.
ROUNDING = 1e-11
CHECK_POINTS = 1 << 16
# The steps of float64 just below 1, and so the least upper tail that these formulas can state.
LAST_STEP = 2.0**-53

NEGLIGIBLE = math.log(2.0**-60)
STRETCH = 256
MOST_STRETCHES = 1 << 14
# Past this many terms from its peak, a smooth pmf equals its integral over each unit to 1e-10.
PEAK_REACH = 1 << 17
_table_method_of = partial(
    method_of, valid="a pmf that fits a table", when=lambda law: isinstance(law.inner, Categorical)
)


class ByDensity(Inverted):
    """The formula need not integrate to 1."""

    resolution = 1e-15

    def __init__(self, f: FormulaLike, low: float, high: float) -> None:
        super().__init__(f"pdf({f.text}, {low:g}, {high:g})")
        self.f, self.low, self.high = f, float(low), float(high)
        self.survey = density_mesh.DensityMesh(f, self.low, self.high)
        self.log_total = self.survey.log_total

    @property
    def support(self) -> tuple[Value, Value]:
        """The range as given, less any stretch at an end on which the formula is exactly 0."""
        first, last = self.survey.edges[[0, -1]]
        beyond = self.f.log(np.array([first - abs(first) * 1e-9, last + abs(last) * 1e-9]))
        closed = ~(beyond > -np.inf)
        return first if closed[0] else self.low, last if closed[1] else self.high

    def restricted(self, low: Any, high: Any) -> Law | None:
        """A new survey stays accurate however little of the mass the interval had."""
        return None if np.ndim(low) or np.ndim(high) else ByDensity(self.f, low, high)

    def moments(self) -> tuple[Moment, Moment]:
        x, weights = self.survey.points()
        return weighted_moments(Nodes(x, weights, weights, (weights < 1e-30) & (np.abs(x) > 1)))

    def log_density(self, x: Array) -> Array:
        log = self.f.log(x.astype(float)) - self.log_total
        return np.where((x >= self.low) & (x <= self.high) & ~np.isnan(log), log, -np.inf)

    def tail_mass(self, x: Array, upper: bool) -> Array:
        return self.survey.tails(x)[1 if upper else 0]

    @method_of("Hörmann and Leydold (2003)", inverts=True)
    def by_inverse(self, supply: Supply) -> Sampler:
        """Numerical inversion of the integrated density, tabulated to a u-error of 1e-10."""
        return _Numerical(CubicTable(self.quantile, density_mesh.U_ERROR / 4))

    @method_of("Derflinger, Hörmann and Leydold (2010)", inverts=True)
    def by_unuran(self, supply: Supply) -> Sampler:
        """SciPy's UNU.RAN: inversion by interpolating polynomials, to a u-error of 1e-10."""
        try:
            return _Numerical(density_mesh.Pinv(self.survey))
        except (RuntimeError, ValueError) as error:
            problem = f"UNU.RAN cannot invert {self}: {error}"
            raise UsageError(f"{problem}. --method inverse can") from None


class _Numerical(Inversion):
    notes = {"u-error": f"{density_mesh.U_ERROR:g}"}


def _check_rising(f: FormulaLike, what: str, x: Floats, y: Floats, allowed: Value) -> None:
    if np.isnan(y).any():
        raise refuse_value(f, what, x[np.isnan(y)])
    if len(falls := np.flatnonzero(y[:-1] - y[1:] > allowed)):
        i = falls[np.argmin(np.abs(np.log(np.abs(x[falls]) + NEAR) + 0.7))]
        raise UsageError(
            f"the {what} {f.text} falls, from {y[i]:.10g} at {f.variable} = {x[i]:.10g} to "
            f"{y[i + 1]:.10g} at {f.variable} = {x[i + 1]:.10g}; a {what} never does"
        )


class _Coarse(Derived):
    """A law whose upper tail is known only as 1 less its cdf."""

    resolution = LAST_STEP

    def restricted(self, low: Value, high: Value) -> None:
        """Refuse to truncate to an interval whose mass is lost in the rounding of the cdf."""
        if np.ndim(low) or np.ndim(high):
            return
        before, upto = self.cdf(np.array([np.nextafter(float(low), -np.inf), high], float))
        lost = upto - before <= 1e4 * LAST_STEP * upto
        problem = "it has no mass there, or too little to tell from rounding"
        cure = "A distribution given by its pdf can be cut however far out"
        check_interval(not lost, self, low, high, f"{problem}. {cure}")


class ByCdf(_Coarse, Between, Inverted):
    """The formula is shifted and scaled to run from 0 to 1 over the range."""

    low: float
    high: float

    def __init__(self, f: FormulaLike, low: float, high: float) -> None:
        super().__init__(f"cdf({f.text}, {low:g}, {high:g})")
        self.f, self.low, self.high = f, float(low), float(high)
        x = density_mesh.graded_points(self.low, self.high)
        y = f(x)
        self.first, self.last = y[0], y[-1]
        finite = np.abs(y[np.isfinite(y)])
        # A step that overflows, as x^2 does in x / sqrt(1 + x^2), goes by logs and loses digits.
        size = np.minimum(np.abs(y[1:]), finite.max(initial=0))
        _check_rising(f, "cdf", x, y, 1e-12 * size + 1e-15)
        rise = self.last - self.first
        for end, value in ((self.low, self.first), (self.high, self.last)):
            settled = not np.isinf(end) or abs(f(np.sign(end) * FAR**0.9) - value) <= 1e-10 * rise
            if not (np.isfinite(value) and settled):
                problem = f"the cdf {f.text} does not level off towards {end:g}"
                raise UsageError(f"{problem}. Give it a range on which it does (--low, --high)")
        if not rise > 1e-6 * abs(self.last):
            problem = f"the cdf {f.text} rises by {rise:.3g} from {self.low:g} to {self.high:g}"
            cause = "the range has no mass, or too little to tell from rounding"
            raise UsageError(f"{problem}: {cause}")
        # Look closely wherever the mass is, and between those places.
        levels = np.linspace(0, 1, 1025)[1:-1]
        marks = least_reaching(self.cdf, levels, x[0], x[-1])
        knots = np.union1d(x, marks)
        places = np.linspace(0, len(knots) - 1, CHECK_POINTS * 4)
        x = np.interp(places, np.arange(len(knots)), knots)
        _check_rising(f, "cdf", x, f(x), ROUNDING * rise)
        atoms = np.unique(marks)
        jumps = self.cdf(atoms) - self.cdf(np.nextafter(atoms, -np.inf))
        self.discrete = bool(jumps.sum() > 0.99 and not f.smooth)
        self.mixed = not self.discrete and bool(jumps.max() > 1e-6)
        if self.discrete and (atoms == np.rint(atoms)).all():
            self.kind = Kind.INT

    def tail_mass(self, x: Array, upper: bool) -> Array:
        y = self.f(np.clip(x, max(self.low, -FAR), min(self.high, FAR)))
        below = np.clip((y - self.first) / (self.last - self.first), 0, 1)
        return 1 - below if upper else below

    def log_density(self, x: Array) -> Array:
        x = x.astype(float)
        if self.discrete:
            return np.log(self.cdf(x) - self.cdf(np.nextafter(x, -np.inf)))
        inside = (x > self.low) & (x < self.high)
        density = slope(self.cdf, x, self.support, spread_of(self), size=1.0)
        return np.where(inside & (density > 0), np.log(density), -np.inf)


class ByQuantile(_Coarse):
    def __init__(self, f: FormulaLike) -> None:
        super().__init__(f"quantile({f.text})", Kind.INT if f.whole else Kind.FLOAT)
        self.f = f
        edge = np.geomspace(LAST_STEP, 1 / CHECK_POINTS, 256)
        u = np.unique(np.concatenate([edge, np.linspace(0, 1, CHECK_POINTS + 1)[1:-1], 1 - edge]))
        x = f(u)
        size = np.maximum(np.abs(x[1:]), np.ptp(x[len(x) // 4 : -len(x) // 4]))
        _check_rising(f, "quantile", u, x, ROUNDING * size)
        level = np.mean(np.diff(x[256:-256]) == 0)
        self.discrete = self.discrete or bool(level > 0.9)
        self.mixed = not self.discrete and bool(level > 1e-3)

    @property
    def support(self) -> tuple[Value, Value]:
        low, high = self.f(np.array([0.0, 1.0]))
        return -np.inf if np.isnan(low) else low, np.inf if np.isnan(high) else high

    def tail_point(self, p: Array, upper: bool) -> Array:
        u = np.where(p > 0, np.minimum(1 - p, 1 - LAST_STEP), 1.0) if upper else p
        x = self.f(u)
        if np.isnan(x).any():
            raise refuse_value(self.f, "quantile", u[np.isnan(x)])
        return x if self.kind is Kind.FLOAT else to_int64(x)

    def tail_mass(self, x: Array, upper: bool) -> Array:
        u = least_reaching(self.f, np.nextafter(x.astype(float), np.inf), NEAR, 1 - LAST_STEP)
        below = np.where(u == NEAR, 0.0, np.where(u == 1 - LAST_STEP, 1.0, u))
        return 1 - below if upper else below

    def log_density(self, x: Array) -> Array:
        u = self.cdf(x)
        if self.discrete:
            return np.log(u - self.cdf(np.nextafter(x.astype(float), -np.inf)))
        log = -np.log(slope(self.f, u, (0.0, 1.0), 0.5, size=spread_of(self)))
        return np.where((u > 0) & (u < 1) & (log < np.inf), log, -np.inf)


def _rounded(low: float, high: float, x: Floats) -> Floats:
    return np.clip(np.rint(x), low + 0.5, high - 0.5)


class ByPmf(Proxy):
    """A law on the integers, by a formula that need not sum to 1.

    Stretches that the formula's bounds show to be empty are dropped, and the rest is tabulated. If
    that is too much, as under a heavy tail, the table holds the peak and the tails are integrated.
    """

    resolution = math.exp(NEGLIGIBLE)

    def __init__(self, f: FormulaLike, low: float, high: float) -> None:
        super().__init__(f"pmf({f.text}, {low:g}, {high:g})", Kind.INT)
        self.f, self.low, self.high = f, float(np.ceil(low)), float(np.floor(high))
        if self.low > self.high:
            raise UsageError(f"there is no whole number from {low:g} to {high:g}")
        self.inner = self._tabulate()

    @property
    def support(self) -> tuple[Value, Value]:
        low, high = (end if np.isinf(end) else int(end) for end in (self.low, self.high))
        return low, high

    def restricted(self, low: Any, high: Any) -> Law | None:
        return None if np.ndim(low) or np.ndim(high) else ByPmf(self.f, low, high)

    def _logs(self, k: Floats) -> Floats:
        logs = self.f.log(k)
        if (wrong := ~(logs < np.inf) & (np.abs(k) < WHOLE_FLOATS)).any():
            raise refuse_value(self.f, "pmf", k[wrong])
        return np.where(logs < np.inf, logs, -np.inf)

    def _tabulate(self) -> Law:
        starts = np.unique(np.ceil(density_mesh.graded_points(self.low, self.high)))
        a, b = starts, np.append(starts[1:] - 1, starts[-1])
        top, peak = -np.inf, a[0]
        while True:
            # Neighbours are tried too, in case only odd or only even numbers have mass.
            k = np.minimum(np.floor(np.linspace(a, b, 5)) + np.arange(2)[:, None, None], b)
            logs = self._logs(k).reshape(-1, len(a))
            if logs.max() > top:
                top, peak = logs.max(), k.ravel()[np.argmax(logs)]
            seen = logs.max(axis=0) + np.log(b - a + 1) - top > NEGLIGIBLE
            reach = np.abs([a[seen], b[seen]]).max(initial=0)
            if seen.sum() > MOST_STRETCHES or reach > WHOLE_FLOATS:
                return self._with_tails(peak)
            live = seen | self._may_hold_mass(a, b, top)
            if live.sum() > MOST_STRETCHES:
                self._give_up_on(a[live & ~seen])
                live = seen
            a, b = a[live], b[live]
            long = b - a >= STRETCH
            if not long.any():
                k = a[:, np.newaxis] + np.arange(STRETCH)
                return self._table(np.sort(k[k <= b[:, np.newaxis]]))
            middle = np.floor(a[long] / 2 + b[long] / 2)
            a, b = np.concatenate([a, middle + 1]), np.concatenate([b, b[long]])
            b[np.flatnonzero(long)] = middle

    def _may_hold_mass(self, a: Floats, b: Floats, top: float) -> Value:
        """With no finite bound, as for choose(k + 3, k), the points that were tried decide."""
        bound = self.f.log_bounds(a, b)[1]
        return (bound < np.inf) & (bound + np.log(b - a + 1) - top > NEGLIGIBLE)

    def _give_up_on(self, starts: Floats) -> None:
        self.warnings = self.warnings or (
            f"the pmf {self.f.text} is negligible wherever it was tried past "
            f"|k| = {np.abs(starts).min():.3g}, but a narrow peak there cannot be ruled out. "
            "If there is none, a finite range (--low, --high) ends this warning",
        )

    def _table(self, k: Floats) -> Law:
        logs = self._logs(k)
        top = logs.max(initial=-np.inf)
        if top == -np.inf:
            raise UsageError(f"the pmf {self.f.text} is 0 all over its range, so it has no mass")
        weights = np.exp(logs - top)
        self.log_total = float(top + np.log(weights.sum()))
        return Categorical(k[weights > 0].astype(np.int64), weights=weights[weights > 0])

    def _with_tails(self, peak: float) -> Law:
        text = f"the pmf {self.f.text}"
        advice = "Give it a narrower range (--low, --high)"
        if abs(peak) > WHOLE_FLOATS / 2:
            raise UsageError(f"{text} does not sum: it grows towards k = {peak:.3g}. {advice}")
        if not self.f.smooth:
            raise UsageError(f"{text} has too many terms to list, and is not smooth. {advice}")
        first, last = max(self.low, peak - PEAK_REACH), min(self.high, peak + PEAK_REACH)
        head = self._table(np.arange(first, last + 1))
        parts = [(self.log_total, head)]
        sides = (0, self.low - 0.5, first - 0.5), (2, last + 0.5, self.high + 0.5)
        for place, low, high in sides:
            if low < high:
                tail = self._tail(low, high)
                rounded = Mapped(self.name, tail, partial(_rounded, low, high), kind=Kind.INT)
                parts.insert(place, (tail.log_total, rounded))
        self.resolution = ByDensity.resolution
        logs, laws = zip(*parts, strict=True)
        self.log_total = float(np.logaddexp.reduce(logs))
        return Adjoining(self.name, np.exp(np.array(logs) - self.log_total), laws)

    def _tail(self, low: float, high: float) -> ByDensity:
        try:
            tail = ByDensity(self.f, low, high)
        except UsageError as error:
            message = str(error).replace("density", "pmf").replace("integrate", "sum")
            raise UsageError(message) from None
        k = np.rint(tail.quantile(np.linspace(0, 1, 257)[1:-1]))
        if np.abs(np.diff(self._logs(k + np.arange(-1, 2)[:, None]), 2, axis=0)).max() > 1e-8:
            problem = "has too many terms to list, and more than one sharp peak"
            cure = "Give it a narrower range (--low, --high), or write it as a mix"
            raise UsageError(f"the pmf {self.f.text} {problem}. {cure}")
        return tail

    def log_density(self, x: Array) -> Array:
        log = self.f.log(x.astype(float)) - self.log_total
        inside = (x >= self.low) & (x <= self.high) & (x == np.floor(x)) & ~np.isnan(log)
        return np.where(inside, log, -np.inf)

    @_table_method_of("Walker (1977); Vose (1991)")
    def by_alias(self, supply: Supply) -> Sampler:
        """One uniform picks a cell of the table, and one of the cell's two values."""
        return self.inner.sampler(supply, "alias")

    @_table_method_of("Chen and Asau (1974)", inverts=True)
    def by_guide(self, supply: Supply) -> Sampler:
        """Inversion, started near the answer by a guide table."""
        return self.inner.sampler(supply, "guide")
