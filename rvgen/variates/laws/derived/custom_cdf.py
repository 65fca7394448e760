"""Laws given by a formula for the cdf, or for the quantile function."""

import numpy as np

from rvgen.core.blocks import Array, Floats, Kind
from rvgen.core.errors import UsageError, format_number
from rvgen.core.numerics.density_mesh import FAR, NEAR, FormulaLike, graded_points, refuse_value
from rvgen.core.numerics.floats import to_int64
from rvgen.core.numerics.inversion import least_reaching, slope
from rvgen.variates.laws.base import Between
from rvgen.variates.laws.derived.base import Derived, Inverted, spread_of
from rvgen.variates.laws.params import Value

# A fall smaller than this share of the whole rise is rounding.
ROUNDING = 1e-11
CHECK_POINTS = 1 << 16
# The steps of float64 just below 1, and so the least upper tail that these formulas can state.
LAST_STEP = 2.0**-53


def _check_rising(f: FormulaLike, what: str, x: Floats, y: Floats, allowed: Value) -> None:
    if np.isnan(y).any():
        raise refuse_value(f, what, x[np.isnan(y)])
    falls = np.flatnonzero(y[:-1] - y[1:] > allowed)
    if len(falls):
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
        if upto - before <= 1e4 * LAST_STEP * upto:
            raise UsageError(
                f"cannot truncate {self} to [{format_number(low)}, {format_number(high)}]: "
                "it has no mass there, or too little to tell from rounding. "
                "A distribution given by its pdf can be cut however far out"
            )


class ByCdf(_Coarse, Between, Inverted):
    """The formula is shifted and scaled to run from 0 to 1 over the range."""

    low: float
    high: float

    def __init__(self, f: FormulaLike, low: float, high: float) -> None:
        super().__init__(f"cdf({f.text}, {low:g}, {high:g})")
        self.f, self.low, self.high = f, float(low), float(high)
        x = graded_points(self.low, self.high)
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
                raise UsageError(
                    f"the cdf {f.text} does not level off towards {end:g}. "
                    "Give it a range on which it does (--low, --high)"
                )
        if not rise > 1e-6 * abs(self.last):
            raise UsageError(
                f"the cdf {f.text} rises by {rise:.3g} from {self.low:g} to {self.high:g}: the "
                "range has no mass, or too little to tell from rounding"
            )
        # Look closely wherever the mass is, and between those places.
        levels = np.linspace(0, 1, 1025)[1:-1]
        marks = least_reaching(self.cdf, levels, x[0], x[-1])
        knots = np.union1d(x, marks)
        x = np.interp(
            np.linspace(0, len(knots) - 1, CHECK_POINTS * 4), np.arange(len(knots)), knots
        )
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
