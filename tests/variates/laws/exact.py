"""Every law's cdf in mpmath, from its definition, for the extreme parameters of the grid.

Nothing here uses rvgen or SciPy. Where a sum or an integral is too long, a limit stands in, and
only at sizes where its error is below the tolerance of test_extremes.py.
"""

from functools import cache

import mpmath as mp
from mpmath import fp

DIGITS = 60
HUGE = 10**6


def near_normal(x, mean, variance, skewness):
    """Edgeworth's series to its first term."""
    z = (x - mean) / mp.sqrt(variance)
    return mp.ncdf(z) - mp.npdf(z) * skewness * (z * z - 1) / 6


def gamma(x, a):
    if a > HUGE:
        return near_normal(x, a, a, 2 / mp.sqrt(a))
    if x > a:
        return 1 - mp.gammainc(a, x, regularized=True)
    return mp.exp(a * mp.log(x) - x - mp.loggamma(a + 1)) * mp.hyp1f1(1, a + 1, x, maxterms=HUGE)


def beta(x, rest, a, b):
    """`rest` is 1 - x, which may be too small to be found from x."""
    if min(a, b) > HUGE:
        total = a + b
        skewness = 2 * (b - a) * mp.sqrt(total + 1) / (total + 2) / mp.sqrt(a * b)
        return near_normal(x, a / total, a * b / total**2 / (total + 1), skewness)
    if b > HUGE:
        return gamma((b + (a - 1) / 2) * -(mp.log1p(-x) if x < 0.5 else mp.log(rest)), a)
    if a > HUGE or x > 0.5 + 1e-9:
        return 1 - beta(rest, x, b, a)
    return mp.betainc(a, b, 0, x, regularized=True)


def beta_odds(odds, a, b):
    return beta(odds / (1 + odds), 1 / (1 + odds), a, b)


def either_side(x, within):
    """A symmetric law's cdf, from the chance of being nearer to 0."""
    return (1 + mp.sign(x) * within) / 2


def integral(f, points):
    with mp.workdps(15):
        return mp.quad(f, points, method="gauss-legendre", maxdegree=4)


def chisq(x, df, ncp):
    if ncp > HUGE or df > HUGE:
        variance = 2 * df + 4 * ncp
        return near_normal(x, df + ncp, variance, 8 * (df + 3 * ncp) / variance**1.5)
    assert ncp < 0.01
    chances = (mp.exp(-ncp / 2) * (ncp / 2) ** j / mp.factorial(j) for j in range(5 if ncp else 1))
    return sum(chance * gamma(x / 2, df / 2 + j) for j, chance in enumerate(chances))


def triangular(x, low, mode, high):
    if x < mode:
        return (x - low) ** 2 / (high - low) / (mode - low)
    return 1 - (high - x) ** 2 / (high - low) / (high - mode)


def pert(x, low, mode, high):
    a, b = (1 + 4 * side / (high - low) for side in (mode - low, high - mode))
    return beta_odds((x - low) / (high - x), a, b)


def stable(x, alpha, skew):
    """Zolotarev's integral, in Nolan's S1 form; closer than 1e-5 to alpha = 1, the limit."""
    skew = float(skew)
    if abs(alpha - 1) < 1e-5:
        x -= skew * mp.tan(mp.pi * alpha / 2) if alpha != 1 else 0
        if skew <= 0:
            return 1 - stable(-x, 1, -skew) if skew else 0.5 + mp.atan(x) / mp.pi
        x = float(x)
        start, base = -fp.pi / 2, 0

        def log_rate(t):
            lean = fp.pi / 2 + skew * t
            return fp.log(2 * lean / fp.pi / fp.cos(t)) + (lean * fp.tan(t) - fp.pi * x / 2) / skew
    elif x < 0:
        return 1 - stable(-x, alpha, -skew)
    else:
        x, alpha = float(x), float(alpha)
        start = -fp.atan(skew * fp.tan(fp.pi * alpha / 2)) / alpha
        base = 0.5 + start / fp.pi if alpha < 1 else 1
        fixed = (alpha * fp.log(x) + fp.log(fp.cos(alpha * start))) / (alpha - 1)

        def log_rate(t):
            power = alpha / (alpha - 1) * fp.log(abs(fp.cos(t) / fp.sin(alpha * (t - start))))
            return fixed + power + fp.log(abs(fp.cos(alpha * (t - start) - t) / fp.cos(t)))

    # The integrand turns from 0 to 1 where the rate passes 1, so the range is cut there.
    low, high = start + 1e-9, fp.pi / 2 - 1e-9
    rising = log_rate(low) < log_rate(high)
    for _ in range(20):
        cut = (low + high) / 2
        low, high = (cut, high) if (log_rate(cut) < 0) == rising else (low, cut)
    points = [start + 1e-12, cut, fp.pi / 2 - 1e-12]
    area = fp.quad(lambda t: fp.exp(-fp.exp(min(log_rate(t), 9))), points, maxdegree=5)
    return base + (-1 if base == 1 else 1) * area / fp.pi


def placed_stable(x, alpha, skew, loc, scale):
    if alpha == 2:
        return mp.ncdf(x, loc, scale * mp.sqrt(2))
    drift = 2 / mp.pi * skew * mp.log(scale) if alpha == 1 else 0
    return stable((x - loc) / scale - drift, alpha, skew)


def skewnormal(z, a):
    """The normal cdf less twice Owen's T, whose integral is taken over the log of its variable."""
    top = min(mp.log(abs(a)), mp.log(8 / abs(z)))
    points = mp.linspace(-22, top, 12)
    owen = integral(lambda s: mp.exp(-z * z * (1 + mp.exp(2 * s)) / 2) / mp.cosh(s), points)
    return mp.ncdf(z) - mp.sign(a) * owen / (2 * mp.pi)


def invgauss(x, mean, shape):
    root = mp.sqrt(shape / x)
    mirror = mp.exp(2 * shape / mean) * mp.ncdf(-root * (x / mean + 1))
    return mp.ncdf(root * (x / mean - 1)) + mirror


def vonmises(x, mean, kappa):
    def area(angle):
        return angle * integral(lambda t: mp.exp(-2 * kappa * mp.sin(angle * t / 2) ** 2), [0, 1])

    whole = mp.pi * mp.besseli(0, kappa) * mp.exp(-kappa)
    return either_side(x - mean, area(abs(x - mean)) / whole)


def pareto_tail(z, c):
    return mp.exp(-mp.log1p(c * z) / c)


def binomial(k, n, p):
    if k >= n or p in (0, 1):
        return mp.mpf(k >= n * p)
    return beta(1 - p, p, n - k, k + 1)


def negbinomial(k, r, p, counting):
    return beta(p, 1 - p, r, k + 1 - r * (counting == "trials")) if p < 1 else 1


def hypergeometric(k, good, bad, draws):
    total = good + bad
    if k >= min(good, draws):
        return 1
    mean = draws * good / total
    variance = mean * bad / total * (total - draws) / (total - 1)
    if variance > HUGE:
        lean = (bad - good) * (total - 2 * draws) / total / (total - 2)
        return near_normal(k + 0.5, mean, variance, lean / mp.sqrt(variance))
    least = max(0, draws - bad)
    term = mp.binomial(good, least) * mp.binomial(bad, draws - least) / mp.binomial(total, draws)
    found = 0
    for j in mp.arange(least, k + 1):
        found += term
        term *= (good - j) * (draws - j) / (j + 1) / (bad - draws + j + 1)
    return found


def power_sum(a, k):
    if a == 1:
        return mp.harmonic(k)
    if k == mp.inf:
        return mp.zeta(a)
    if k < 100:
        return mp.fsum(j**-a for j in mp.arange(1, k + 1))
    # Euler and Maclaurin.
    return mp.zeta(a) + k ** (1 - a) / (1 - a) + k**-a / 2 - a * k ** (-a - 1) / 12


def logarithmic(k, p):
    if k < 2000:
        return mp.fsum(p**j / j for j in range(1, int(k) + 1)) / -mp.log1p(-p)
    return 1 - mp.e1(-mp.log(p) * (k + 0.5)) / -mp.log1p(-p)


def betabinomial(k, n, a, b):
    if k >= n:
        return 1
    if k < 300:
        terms = (mp.binomial(n, j) * mp.beta(j + a, n - j + b) for j in range(int(k) + 1))
        return mp.fsum(terms) / mp.beta(a, b)
    if n - k < 300:
        return 1 - betabinomial(n - k - 1, n, b, a)
    if a == b > HUGE:
        return near_normal(k + 0.5, n / 2, n * (2 * a + n) / 4 / (2 * a + 1), 0)
    # For so many trials, the law of the probability alone.
    return beta_odds((k + (a + 1) / 2) / (n - k + (b - 1) / 2), a, b)


CDFS = {
    "uniform": lambda x, a, b: (x - a) / (b - a),
    "exp": lambda x, rate: -mp.expm1(-x * rate),
    "normal": mp.ncdf,
    "halfnormal": lambda x, sd: mp.erf(x / sd / mp.sqrt(2)),
    "lognormal": lambda x, mean, sd: mp.ncdf(mp.log(x), mean, sd),
    "gamma": lambda x, a, rate: gamma(x * rate, a),
    "erlang": lambda x, k, rate: gamma(x * rate, k),
    "beta": lambda x, a, b: beta(x, 1 - x, a, b),
    "chisq": chisq,
    "t": lambda x, df: either_side(x, beta_odds(x * x / df, mp.mpf(0.5), df / 2)),
    "f": lambda x, m, n: beta_odds(m * x / n, m / 2, n / 2),
    "cauchy": lambda x, loc, scale: 0.5 + mp.atan((x - loc) / scale) / mp.pi,
    "laplace": lambda x, loc, scale: either_side(x - loc, -mp.expm1(-abs(x - loc) / scale)),
    "triangular": triangular,
    "power": lambda x, a: x**a,
    "weibull": lambda x, c, scale: -mp.expm1(-((x / scale) ** c)),
    "pareto": lambda x, c, scale: 1 - (scale / x) ** c,
    "frechet": lambda x, c, scale: mp.exp(-((scale / x) ** c)),
    "loglogistic": lambda x, c, scale: 1 / (1 + (scale / x) ** c),
    "invgamma": lambda x, a, scale: 1 - gamma(scale / x, a),
    "logistic": lambda x, loc, scale: mp.sigmoid((x - loc) / scale),
    "gumbel": lambda x, loc, scale: mp.exp(-mp.exp((loc - x) / scale)),
    "landau": lambda x, loc, scale: stable((x - loc) / scale, 1, 1),
    "gev": lambda x, c, loc, scale: mp.exp(-pareto_tail((x - loc) / scale, c)),
    "gpd": lambda x, c, loc, scale: 1 - pareto_tail((x - loc) / scale, c),
    "skewnormal": lambda x, a, loc, scale: skewnormal((x - loc) / scale, a),
    "exppow": lambda x, c, loc, s: either_side(x - loc, gamma(abs((x - loc) / s) ** c, 1 / c)),
    "stable": placed_stable,
    "rayleigh": lambda x, scale: -mp.expm1(-((x / scale) ** 2) / 2),
    "invgauss": invgauss,
    "vonmises": vonmises,
    "pert": pert,
    "loguniform": lambda x, a, b: mp.log(x / a) / mp.log(b / a),
    "bernoulli": lambda k, p: binomial(k, 1, p),
    "binomial": binomial,
    "geometric": lambda k, p, counting: 1 - (1 - p) ** (k + (counting == "failures")),
    "negbinomial": negbinomial,
    "poisson": lambda k, rate: 1 - gamma(rate, k + 1) if rate else 1,
    "hypergeometric": hypergeometric,
    "randint": lambda k, a, b: (k - a + 1) / (b - a + 1),
    "zipf": lambda k, a, most: power_sum(a, k) / power_sum(a, most),
    "logarithmic": logarithmic,
    "betabinomial": betabinomial,
    "categorical": lambda x, values, ps: sum(p for v, p in zip(values, ps, strict=True) if v <= x),
    "empirical": lambda x, data: mp.mpf(sum(value <= x for value in data)) / len(data),
}


@cache
def _cdf(name, args, x):
    with mp.workdps(DIGITS):
        numbers = (arg if isinstance(arg, str | tuple) else mp.mpf(arg) for arg in args)
        return float(CDFS[name](mp.mpf(x), *numbers))


def exact_cdf(name, args, points):
    args = tuple(tuple(arg) if isinstance(arg, list) else arg for arg in args)
    return [_cdf(name, args, x) for x in points.tolist()]
