"""An order statistic: the i-th least of k draws is the quantile of a Beta(i, k + 1 - i) draw."""

from typing import Any

import numpy as np

from rvgen.core import Array, Floats, UsageError, both_sides, patch, times_log
from rvgen.core.numerics import special
from rvgen.variates.laws import Law, Value
from rvgen.variates.laws.derived.base import Derived, log_mass, two_sided_quantile
from rvgen.variates.laws.derived.on_interval import TruncatedByCdf
from rvgen.variates.laws.derived.truncated import truncate

# The u-error that the rounding in a formula's tails may cause in an order statistic.
MOST_BLUR = 1e-3
NEVER = 1e-17  # a chance that is lost in rounding beside 1


def blur(law: Law, a: Value, b: Value) -> float:
    """The u-error of the law's quantile at a Beta(a, b) draw; refused if it would be noticed."""
    error = law.resolution * float(np.max((a + b - 1) / np.sqrt(np.minimum(a, b))))
    if error > MOST_BLUR * (1 + 1e-9):
        raise UsageError(
            f"this order statistic is too far out for {law}, whose tails are known only to "
            f"{law.resolution:.0e}; take it of fewer draws, or of a built-in distribution"
        )
    return error


def beta_quantiles(a: Value, b: Value, u: Floats, q: Floats) -> tuple[Floats, Floats]:
    """The Beta(a, b) quantile at u = 1 - q, and 1 less that quantile."""
    if np.all(a == 1) or np.all(b == 1):
        near, far, k = (q, u, b) if np.all(a == 1) else (u, q, a)
        log = np.where(near < 0.5, np.log(near), np.log1p(-far)) / k
        return (-np.expm1(log), np.exp(log)) if near is q else (np.exp(log), -np.expm1(log))
    x = _nearer(special.betaincinv, (a, b, u), special.betainccinv, (a, b, q))
    return x, _nearer(special.betainccinv, (b, a, u), special.betaincinv, (b, a, q))


def _nearer(f: Any, lower: tuple[Any, ...], g: Any, upper: tuple[Any, ...]) -> Floats:
    """f(*lower) where its last argument is the smaller, and g(*upper) elsewhere. Both are slow."""
    near = lower[-1] < upper[-1]
    return patch(patch(np.empty(near.shape), near, f, *lower), ~near, g, *upper)


class OrderStatistic(Derived):
    def __init__(self, name: str, law: Law, rank: int, count: int) -> None:
        super().__init__(name, law.kind, law.discrete)
        self.law, self.mixed = law, law.mixed
        self.a, self.b = float(rank), float(count + 1 - rank)
        self.resolution = blur(law, self.a, self.b)

    @property
    def support(self) -> tuple[Value, Value]:
        return self.law.support

    def conditioned(self, low: Value, high: Value) -> Law | None:
        """Very far out, only as many draws lie there as the rank needs: this is their innermost."""
        tails, count = TruncatedByCdf(self.law, low, high), self.a + self.b - 1
        try:
            if count * tails.from_low < NEVER:
                far = OrderStatistic(self.name, truncate(self.law, low=low), 1, int(self.b))
            elif count * tails.to_high < NEVER:
                draws = int(self.a)
                far = OrderStatistic(self.name, truncate(self.law, high=high), draws, draws)
            else:
                return None
            return truncate(far, low, high)
        except UsageError:
            return None

    def log_density(self, x: Array) -> Array:
        if self.discrete:
            before = x - 1 if x.dtype.kind == "i" else np.nextafter(x, -np.inf)
            return log_mass(self, before, x)
        cdf, sf = self.law.cdf(x), self.law.sf(x)
        below = np.where(cdf < 0.5, times_log(self.a - 1, cdf), (self.a - 1) * np.log1p(-sf))
        above = np.where(cdf < 0.5, (self.b - 1) * np.log1p(-cdf), times_log(self.b - 1, sf))
        return below + above + self.law.log_density(x) - special.betaln(self.a, self.b)

    def tail_mass(self, x: Array, upper: bool) -> Array:
        a, b = (self.b, self.a) if upper else (self.a, self.b)
        own, other = self.law.tail_mass(x, upper), self.law.tail_mass(x, not upper)
        return _nearer(special.betainc, (a, b, own), special.betaincc, (b, a, other))

    def tail_point(self, p: Array, upper: bool) -> Array:
        return two_sided_quantile(self.law, *beta_quantiles(self.a, self.b, *both_sides(p, upper)))
