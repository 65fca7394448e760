"""The stable laws, of which Landau's is one.

Their functions are the integrals over an angle of Nolan (1997), Numerical calculation of stable
densities and distribution functions. The angle is held as its distances from both ends of its
range, to keep digits at each.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from rvgen.core import Array, Floats, Supply, expit, logit, patch, pick
from rvgen.core.numerics import special
from rvgen.variates.laws import Domain, Facts, Start, Value, method_of, param
from rvgen.variates.laws.continuous import LOC, SCALE, Solved, normal_score
from rvgen.variates.methods.sampler import Converted, Sampler, Transform

INDEX = Domain("a number from 0.01 to 2", lambda v: (v >= 0.01) & (v <= 2), ends=(0.01, 2))
SKEW = Domain("a number from -1 to 1", lambda v: abs(v) <= 1, ends=(-1, 1))
# log g from the angle's shares of its range that lie to its left and to its right.
LogHeight = Callable[[Any, Any], Any]
# Panels in the log-odds of the angle: round the drop of the integrand, in units of its width and
# of 1, and round the middle of the range.
DROP_EDGES = np.array([0.5, 1, 1.5, 2, 3, 4, 6, 9, 13, 19, 28])
WIDE_EDGES = np.array([1, 2.5, 5, 9, 14, 21, 30])
CHUNK = 4096


class Stable(Solved):
    """The stable distribution, in the form S1 of Nolan (2020), Univariate Stable Distributions."""

    summary = "A limit of sums of heavy-tailed values"
    alpha: Value = param(INDEX, "the tail index; 2 is a normal")
    beta: Value = param(SKEW, "the skewness", 0.0)
    loc, scale = LOC, SCALE
    example = {"alpha": 1.5, "beta": 0.5}
    tolerance = 1e-7
    slow_density = True
    fastest = "cms"

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        light = max(data.reach) < 3.5 or min(data.reach) < 1.5
        why = "the values have no heavy tails" if light else ""
        values = {"alpha": 1.5, "beta": 0.0, "loc": data.median, "scale": 0.7 * data.spread}
        # The location jumps at alpha = 1, so a search stays on the side on which it starts.
        alphas = (1.5, 0.7) if max(data.reach) > 12 else (1.5,)
        return [Start(values | {"alpha": alpha}, unless_named=why) for alpha in alphas]

    def prepare(self) -> None:
        self.shift = pick(self.alpha == 1, 0.0, self.beta * _tangent(self.alpha))
        # At alpha = 1, S1 moves the location with the scale.
        drift = pick(self.alpha == 1, 2 / np.pi * self.beta * np.log(self.scale), 0.0)
        self.loc = self.loc + drift * self.scale
        self.inversion_cost = 64.0 if self.varies else 1.0

    @property
    def standard_range(self) -> tuple[Value, Value]:
        bounded = self.alpha < 1
        low = pick(bounded & (self.beta == 1), 0.0, -np.inf)
        return low, pick(bounded & (self.beta == -1), 0.0, np.inf)

    def standard_moments(self) -> tuple[Value, Value]:
        one_sided = pick(np.abs(self.beta) == 1, self.beta * np.inf, np.nan)
        variance = pick(self.alpha == 2, 2.0, pick(self.alpha > 1, np.inf, np.nan))
        return pick(self.alpha > 1, 0.0, one_sided), variance

    def probe(self, z: Floats) -> tuple[Value, Value, Value]:
        return _functions(z, self.alpha, self.beta)

    def standard_log_density(self, z: Floats) -> Value:
        return self.probe(z)[2]

    def standard_tails(self, z: Floats) -> tuple[Value, Value]:
        return self.probe(z)[:2]

    def guess(self, odds: Floats) -> Value:
        """The further out of the power-law tail and a normal."""
        weight = (1 + np.sign(odds) * self.beta) * special.gamma(self.alpha) / np.pi
        tail = (weight * np.sin(np.pi / 2 * self.alpha) / expit(-np.abs(odds))) ** (1 / self.alpha)
        return self.shift + np.copysign(np.maximum(tail, np.abs(normal_score(odds))), odds)

    def bracket(self, odds: Floats) -> tuple[Value, Value]:
        """The cdf at 0 gives the sign, which a search could not cross quickly at small alpha."""
        low, high = self.standard_range
        above = odds > logit(0.5 - np.arctan(self.shift) / (np.pi * self.alpha))
        known = (self.alpha < 0.9) & np.isfinite(odds)
        return np.where(known & above, 0.0, low), np.where(known & ~above, 0.0, high)

    @method_of("Chambers, Mallows and Stuck (1976)")
    def by_cms(self, supply: Supply) -> Sampler:
        """A closed formula in the angle pi (u1 - 1/2) and the exponential -log u2."""
        return Converted(self.place, Transform(partial(_cms, self.alpha, self.beta), 2))


class Landau(Stable):
    """The Landau distribution, as in SciPy: loc + scale * Z, for Z stable with alpha = beta = 1."""

    summary = "Energy lost by a particle in a thin layer"
    loc, scale = LOC, SCALE
    example = {"loc": 0, "scale": 1}

    @classmethod
    def estimate(cls, data: Facts) -> list[Start]:
        light = data.reach[1] < 8 or data.reach[0] > 2
        why = "the values have no long upper tail" if light else ""
        scale = max(data.spread / 2.2, (data.median - data.low) / 3)
        return [Start({"loc": data.median - 0.6 * scale, "scale": scale}, unless_named=why)]

    def prepare(self) -> None:
        self.alpha, self.beta, self.shift = np.float64(1), np.float64(1), 0.0
        self.inversion_cost = 64.0 if self.varies else 1.0

    def probe(self, z: Floats) -> tuple[Value, Value, Value]:
        from scipy.stats import landau

        # Below -3 the density soon underflows, and its logarithm has a short expansion.
        depth = -1 - np.pi * z / 2 + np.log(2 / np.pi)
        far = depth / 2 - np.exp(depth) + np.log(np.pi / 8) / 2 + np.exp(-depth) / 24
        return landau.cdf(z), landau.sf(z), np.where(depth > 6, far, np.log(landau.pdf(z)))

    def standard_quantile(self, p: Floats, upper: bool) -> Array:
        from scipy.stats import landau

        return landau.isf(p) if upper else landau.ppf(p)


def _tangent(alpha: Any) -> Any:
    """tan(pi * alpha / 2), accurate near 1 and 2."""
    near_one = -1 / np.tan(np.pi / 2 * (alpha - 1))
    return np.where(abs(alpha - 1) < 0.5, near_one, np.tan(np.pi / 2 * (alpha - 2 * (alpha > 1))))


def _cms(alpha: Any, beta: Any, u: Floats) -> Any:
    """Chambers, Mallows and Stuck's formula, with no arctangent to lose digits near alpha 1."""
    angle, wait = np.pi * (u[:, 0] - 0.5), 0.0 - np.log(u[:, 1])
    # As a sine it is 0 at the ends, and keeps its digits near them.
    cosine = np.sin(np.pi * np.minimum(u[:, 0], 1 - u[:, 0]))
    if np.all(alpha == 1):
        return _cms_unit(beta, angle, cosine, wait)
    x = _cms_general(alpha, beta, angle, cosine, wait)
    return patch(x, alpha == 1, _cms_unit, beta, angle, cosine, wait)


def _cms_general(alpha: Any, beta: Any, angle: Floats, cosine: Floats, wait: Floats) -> Any:
    lean, turn = np.sin(alpha * angle), np.cos((1 - alpha) * angle)
    if np.any(beta):
        shift = beta * _tangent(alpha)
        lean += shift * np.cos(alpha * angle)
        turn = np.abs(turn + shift * np.sin((1 - alpha) * angle))
    # Rounding must not take a one-sided law across 0.
    if np.any(one_sided := (alpha < 1) & (np.abs(beta) == 1)):
        lean = np.where(one_sided, np.copysign(lean, beta), lean)
    return lean / cosine * (turn / (wait * cosine)) ** ((1 - alpha) / alpha)


def _cms_unit(beta: Any, angle: Floats, cosine: Floats, wait: Floats) -> Any:
    arm = 1 + beta * angle * (2 / np.pi)
    return arm * np.sin(angle) / cosine - beta * (2 / np.pi) * np.log(wait * cosine / arm)


def _functions(x: Floats, alpha: Any, beta: Any) -> tuple[Floats, Floats, Floats]:
    """The cdf, the survival function and the log density."""
    x, alpha, beta = np.broadcast_arrays(x + 0.0, alpha, beta)
    results = np.empty((3, len(x)))
    cauchy = (alpha == 1) & (np.abs(beta) < 1e-9)
    kinds = (
        (_normal, alpha == 2),
        (_cauchy, cauchy),
        (_unit, (alpha == 1) & ~cauchy),
        (_general, (alpha != 1) & (alpha != 2)),
    )
    for kind, mask in kinds:
        rows = np.flatnonzero(mask)
        for start in range(0, len(rows), CHUNK):
            part = rows[start : start + CHUNK]
            results[:, part] = kind(x[part], alpha[part], beta[part])
    return np.clip(results[0], 0, 1), np.clip(results[1], 0, 1), results[2]


def _normal(x: Floats, alpha: Floats, beta: Floats) -> Any:
    z = x / np.sqrt(2)
    return special.ndtr(z), special.ndtr(-z), -x * x / 4 - np.log(4 * np.pi) / 2


def _cauchy(x: Floats, alpha: Floats, beta: Floats) -> Any:
    log_density = -np.log(np.pi) - 2 * np.log(np.hypot(1, x))
    return np.arctan2(1, -x) / np.pi, np.arctan2(1, x) / np.pi, log_density


def _unit(x: Floats, alpha: Floats, beta: Floats) -> Any:
    flip = beta < 0
    x, beta = np.where(flip, -x, x), np.abs(beta)

    def log_g(left: Any, right: Any) -> Any:
        arm = 1 - beta + 2 * beta * left
        cosine = np.sin(np.pi * np.minimum(left, right))
        slope = np.sin(np.pi / 2 * (left - right)) / cosine
        return np.pi / (2 * beta) * (arm * slope - x) + np.log(arm / cosine)

    below, above, log_bump = _integrals(log_g, np.ones(len(x), dtype=bool))
    log_density = log_bump + np.log(np.pi / (2 * beta))
    # Far out, the drop is too narrow to find, and the first term of the tail is exact enough.
    weight = (1 + np.sign(x) * beta) / np.pi
    far = (np.abs(x) > 1e8 * beta) & (weight > 0)
    tail = weight * np.arctan2(1, np.abs(x))
    below = np.where(far, np.where(x < 0, tail, 1 - tail), below)
    above = np.where(far, np.where(x < 0, 1 - tail, tail), above)
    log_density = np.where(far, np.log(weight) - 2 * np.log(np.hypot(1, x)), log_density)
    return np.where(flip, above, below), np.where(flip, below, above), log_density


def _general(x: Floats, alpha: Floats, beta: Floats) -> Any:
    flip = x < 0
    x, beta = np.maximum(np.abs(x), 1e-290), np.where(flip, -beta, beta)
    slope = np.abs(_tangent(alpha))
    sign = np.where(alpha < 1, 1, -1)
    # The angle's range, what it lacks of pi, and what alpha times it lacks of pi.
    span = np.arctan2(slope * (1 + beta), sign * (1 - beta * slope * slope)) / alpha
    gap = np.arctan2(slope * (1 - beta), sign * (1 + beta * slope * slope)) / alpha
    wide_gap = np.arctan2(slope * (1 + beta), -sign * (1 - beta * slope * slope))
    # Near alpha = 1, log x and the constant nearly cancel, so they are combined first.
    stretch = np.hypot(1, beta * slope)
    level = alpha * np.log(x / stretch) + (alpha - 1) * np.log(stretch)

    def log_g(left: Floats, right: Floats) -> Any:
        left, right = left * span, right * span
        cosine = np.sin(np.minimum(right, gap + left))
        sine = np.sin(np.minimum(alpha * left, wide_gap + alpha * right))
        lack = np.where(alpha < 1, gap + (1 - alpha) * left, wide_gap + (alpha - 1) * right)
        turn = np.sin(np.minimum(alpha * left + right, lack))
        return (level + alpha * np.log(cosine / sine)) / (alpha - 1) + np.log(turn / cosine)

    held, lost, log_bump = _integrals(log_g, alpha < 1)
    share = span / np.pi
    beyond = np.where(span > 0, share * np.where(alpha < 1, lost, held), 0)
    within = gap / np.pi + np.where(span > 0, share * np.where(alpha < 1, held, lost), 0)
    log_density = log_bump + np.log(share * alpha / np.abs(alpha - 1)) - np.log(x)
    log_density = np.where(span > 0, log_density, -np.inf)
    return np.where(flip, beyond, within), np.where(flip, within, beyond), log_density


def _integrals(log_g: LogHeight, rising: Any) -> tuple[Floats, Floats, Floats]:
    """The means over the angle of exp(-g) and of 1 - exp(-g), and the log of that of g exp(-g)."""
    sign = np.where(rising, 1.0, -1.0)

    def at(y: Any) -> Any:
        return log_g(expit(sign * y), expit(-sign * y))

    # The integrand drops where g has risen by 1 from its least, which is often 0.
    least = np.exp(at(np.full(len(sign), -700.0)))
    target = np.log1p(least) + 1e-13 * (least > 1)
    drop, step = np.zeros(len(sign)), 350.0
    for _ in range(52):
        drop += np.where(at(drop) < target, step, -step)
        step /= 2
    width = np.ones(len(sign))
    for _ in range(4):
        rise = np.log(np.exp(at(drop + width)) - least)
        rise = np.where(np.isfinite(rise), rise, at(drop + width))
        width = np.fmin(width / np.maximum(rise, 0.25), 4.0).clip(1e-14)
    near, wide = (np.concatenate([-e, [0], e])[:, np.newaxis] for e in (DROP_EDGES, WIDE_EDGES))
    edges = np.sort(np.concatenate([drop + near * width, drop + wide, wide + 0 * drop]), axis=0)
    edges = edges.clip(-705, 705)
    nodes, weights = (v[:, np.newaxis] for v in np.polynomial.legendre.leggauss(7))
    held, lost, bump = expit(edges[0]) * np.exp(-least), np.zeros(len(sign)), np.zeros(len(sign))
    for start, half in zip(edges, np.diff(edges, axis=0) / 2, strict=False):
        odds = np.exp(sign * (start + half * (1 + nodes)))
        right = 1 / (1 + odds)
        left = odds * right
        weight = weights * half * left * right
        g = np.exp(np.fmin(log_g(left, right), 700))
        height = weight * np.exp(np.minimum(least - g, 0))
        held += height.sum(axis=0) * np.exp(-least)
        lost -= (weight * np.expm1(-g)).sum(axis=0)
        bump += (height * g).sum(axis=0)
    return held / (held + lost), lost / (held + lost), np.log(bump) - least
