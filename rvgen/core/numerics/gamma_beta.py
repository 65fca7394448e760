"""Poisson and binomial terms, and the gamma and beta integrals, for parameters of any size.

The terms follow Loader (2000), Fast and accurate computation of binomial probabilities. Each
integral is returned with its complement, and both keep their relative accuracy.
"""

from typing import Any

import numpy as np

from rvgen.core import LOG_ROOT_TWO_PI, expit, patch
from rvgen.core.numerics import special

Tails = tuple[Any, Any]
# From here on the saddlepoint formula is good to 1e-11, and SciPy's series stop short or crawl.
SADDLEPOINT_SHAPE = 2e5
# Below exp(-600), the first term of an integral's series is all of it.
LOG_TINY = -600.0


def deviance(x: Any, mean: Any, gap: Any) -> Any:
    """x log(x / mean) - gap, where gap = x - mean, without cancellation."""
    v = gap / (x + mean)
    square = v * v
    series = 1 / 17
    for odd in range(15, 1, -2):
        series = series * square + 1 / odd
    log_ratio = np.log(x / mean)
    log_ratio = patch(log_ratio, np.isinf(log_ratio), lambda a, b: np.log(a) - np.log(b), x, mean)
    return np.where(np.abs(v) < 0.1, v * (gap + 2 * square * x * series), x * log_ratio - gap)


def log_poisson(k: Any, rate: Any) -> Any:
    """log(rate^k exp(-rate) / k!) for any real k >= 0."""
    k = np.asarray(k, dtype=np.float64)
    if (k < 16).all():
        return np.where(rate == np.inf, -np.inf, _log_small_poisson(k, rate))
    r = 1 / (k * k)
    stirling = (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r * (1 / 1680 - r / 1188)))) / k
    large = -stirling - deviance(k, rate, k - rate) - 0.5 * np.log(k) - LOG_ROOT_TWO_PI
    return np.where(rate == np.inf, -np.inf, patch(large, k < 16, _log_small_poisson, k, rate))


def _log_small_poisson(k: Any, rate: Any) -> Any:
    return special.xlogy(k, rate) - rate - special.gammaln(k + 1)


def log_binomial(hits: Any, misses: Any, p: Any, q: Any) -> Any:
    """The log probability of so many hits and misses, real numbers both, where q = 1 - p."""
    n = hits + (misses + 0.0)
    return log_poisson(hits, n * p) + log_poisson(misses, n * q) - log_poisson(n, n)


def log_beta_kernel(a: Any, b: Any, p: Any, q: Any) -> Any:
    """log(p^a q^b / B(a, b))."""
    return np.log(a) + np.log(b) - np.log(a + b) + log_binomial(a, b, p, q)


def saddlepoint(root: Any, score: Any, skewness: Any) -> Any:
    """A cdf from the signed root of the deviance and the score (Lugannani and Rice, 1980)."""
    shift = np.where(np.abs(root) < 1e-3, skewness / 6, 1 / root - 1 / score)
    bell = np.exp(-root * root / 2 - LOG_ROOT_TWO_PI)
    return np.clip(special.ndtr(root) + np.where(bell > 0, bell * shift, 0), 0, 1)


def gamma_tails(a: Any, x: Any, log_x: Any = None) -> Tails:
    """P(a, x) and Q(a, x). `log_x` serves where x has underflowed."""
    large = a > SADDLEPOINT_SHAPE
    lower = patch(0.0, np.logical_not(large), special.gammainc, a, x)
    lower = np.minimum(patch(lower, large, _large_gamma, a, x, 1), 1.0)
    upper = patch(1 - lower, (lower > 0.9) & np.logical_not(large), special.gammaincc, a, x)
    upper = patch(upper, (lower > 0.9) & large, _large_gamma, a, x, -1)
    if log_x is None or not np.any(tiny := log_x < LOG_TINY):
        return lower, upper
    first = a * log_x - np.where(a < 1e-8, -np.euler_gamma * a, special.gammaln(a + 1))
    return np.where(tiny, np.exp(first), lower), np.where(tiny, -np.expm1(first), upper)


def _large_gamma(a: Any, x: Any, side: Any) -> Any:
    x = np.minimum(x, 4 * a)
    root = np.sign(x - a) * np.sqrt(2 * deviance(a, x, a - x))
    return saddlepoint(side * root, side * (x - a) / np.sqrt(a), side * 2 / np.sqrt(a))


def beta_tails(a: Any, b: Any, p: Any, q: Any) -> Tails:
    """I_p(a, b) and its complement, where q = 1 - p. The smaller of p and q is the one trusted."""
    flip = p > q
    a, b, x = np.where(flip, b, a), np.where(flip, a, b), np.minimum(p, q)
    large = np.minimum(a, b) > SADDLEPOINT_SHAPE
    # With b this far above a, b * x / (1 - x) is a gamma variate to the last digit.
    lopsided = ~large & (b > 1e20 * np.maximum(a, 1))
    plain = ~large & ~lopsided
    near = patch(np.zeros(np.shape(x)), plain, special.betainc, a, b, x)
    near = patch(near, large, _large_beta, a, b, x, 1)
    near = patch(near, lopsided, lambda a, y: gamma_tails(a, y)[0], a, b * x)
    far = patch(1 - near, (near > 0.999) & plain, special.betaincc, a, b, x)
    far = patch(far, (near > 0.9) & large, _large_beta, a, b, x, -1)
    far = patch(far, lopsided, lambda a, y: gamma_tails(a, y)[1], a, b * x)
    return np.where(flip, far, near), np.where(flip, near, far)


def _large_beta(a: Any, b: Any, x: Any, side: Any) -> Any:
    n = a + b
    gap = n * x - a
    root = np.sign(gap) * np.sqrt(2 * (deviance(a, n * x, -gap) + deviance(b, b - gap, gap)))
    spread = np.sqrt(a / n * b)
    return saddlepoint(side * root, side * gap / spread, side * 2 * (b - a) / n / spread)


def logit_beta_tails(a: Any, b: Any, y: Any) -> Tails:
    """`beta_tails` at the log-odds y, which reach further than p and q can."""
    lower, upper = beta_tails(a, b, expit(y), expit(-y))
    tiny = np.log(np.maximum(a + b, 1)) - np.abs(y) < -40
    tiny &= -np.abs(y) < LOG_TINY
    if not np.any(tiny):
        return lower, upper
    near = np.where(y < 0, a, b)
    first = np.minimum(-near * np.abs(y) - np.log(near) - special.betaln(a, b), 0)
    end, rest = np.exp(first), -np.expm1(first)
    below, above = np.where(y < 0, end, rest), np.where(y < 0, rest, end)
    return np.where(tiny, below, lower), np.where(tiny, above, upper)
