"""Parameters for every law, the same law in SciPy, and the fit test that the other files share."""

from functools import cache

import numpy as np
from scipy import stats

from rvgen.core import Sequential
from rvgen.core.log import Log
from rvgen.core.source import Supply
from rvgen.variates.engines.native import NativeEngine
from rvgen.variates.laws.model import checked_sampler
from rvgen.variates.laws.registry import LAWS, find_law

NAMES = [name for name in LAWS if name != "empirical"]
# Each fit is tested at this level. There are under 3,000, so a sound build fails under once in 300.
ALPHA = 1e-6
LEVELS = np.concatenate([[0.002, 0.01], np.linspace(0.04, 0.96, 24), [0.99, 0.998]])
TOP = 2**63 - 1


def _pert(low, mode, high):
    a, b = (1 + 4 * side / (high - low) for side in (mode - low, high - mode))
    return stats.beta(a, b, low, high - low)


def _categorical(values, probs):
    return stats.rv_discrete(values=(values, probs))()


# name: (SciPy's law from the same arguments, ordinary arguments, extreme arguments)
GRID = {
    "uniform": (
        lambda a, b: stats.uniform(a, b - a),
        [(0, 1), (-3, 7.5)],
        [(-1.5e308, 1.5e308), (1e-300, 2e-300)],
    ),
    "exp": (lambda r: stats.expon(0, 1 / r), [(1,), (2.5,)], [(1e-300,), (1e300,)]),
    "normal": (stats.norm, [(0, 1), (-3, 0.5)], [(1e9, 1), (0, 1e-300), (1e300, 1e299)]),
    "halfnormal": (lambda sd: stats.halfnorm(0, sd), [(2,)], [(1e-300,)]),
    "lognormal": (
        lambda m, s: stats.lognorm(s, 0, np.exp(m)),
        [(1, 0.4), (0, 2)],
        [(0, 500), (600, 1e-6)],
    ),
    "gamma": (
        lambda a, r: stats.gamma(a, 0, 1 / r),
        [(2.5, 3), (1, 1), (0.3, 2), (40, 0.1)],
        [(1e-3, 1), (2e-3, 1e-200), (0.05, 0.5), (3e5, 1), (1e18, 1e-3)],
    ),
    "erlang": (lambda k, r: stats.erlang(k, 0, 1 / r), [(3, 2)], [(800, 1), (10**18, 1)]),
    "beta": (
        stats.beta,
        [(2, 5), (1, 1), (0.5, 0.5), (1, 3), (0.3, 7.5)],
        [(1e-3, 1e-3), (1e-3, 50), (1e15, 3e15), (2, 1e18), (1e9, 0.5), (0.7, 1e250)],
    ),
    "chisq": (
        lambda df, ncp: stats.ncx2(df, ncp) if ncp else stats.chi2(df),
        [(3, 0), (1, 0), (0.7, 0), (4, 2.5), (1, 3), (0.4, 6)],
        [(2e-3, 0), (1e16, 0), (3, 1e15), (0.5, 1e20), (1e12, 5), (0.01, 1e-9), (5e3, 1e-3)],
    ),
    "t": (stats.t, [(5,), (1,), (0.5,), (60,)], [(0.01,), (1e-3,), (1e15,), (1e300,)]),
    "f": (stats.f, [(4, 9), (1, 1), (0.5, 30)], [(0.01, 0.01), (1e14, 1e15), (3, 1e200)]),
    "cauchy": (stats.cauchy, [(1, 2)], [(0, 1e305), (0, 1e-300)]),
    "laplace": (stats.laplace, [(1, 2)], [(0, 1e300)]),
    "triangular": (
        lambda a, m, b: stats.triang((m - a) / (b - a), a, b - a),
        [(1, 2, 5), (0, 1, 2), (0, 0, 1), (-1, 3, 3)],
        [(0, 1e-300, 1), (-1e300, 0, 1e300)],
    ),
    "power": (stats.powerlaw, [(3,), (0.4,)], [(1e-3,), (1e9,)]),
    "weibull": (
        lambda c, s: stats.weibull_min(c, 0, s),
        [(1.5, 2), (0.5, 1)],
        [(0.002, 1), (1e9, 1)],
    ),
    "pareto": (lambda b, s: stats.pareto(b, 0, s), [(3, 1), (0.8, 2)], [(0.002, 0.5), (1e9, 1)]),
    "frechet": (lambda c, s: stats.invweibull(c, 0, s), [(5, 2)], [(0.002, 1), (1e9, 1)]),
    "loglogistic": (lambda c, s: stats.fisk(c, 0, s), [(5, 2)], [(0.002, 1), (1e9, 1)]),
    "invgamma": (
        lambda a, s: stats.invgamma(a, 0, s),
        [(5, 2), (0.5, 1)],
        [(2e-3, 1e-100), (1e16, 1)],
    ),
    "logistic": (stats.logistic, [(0, 3)], [(1e9, 1)]),
    "gumbel": (stats.gumbel_r, [(1, 2)], [(0, 1e300)]),
    "landau": (stats.landau, [(0, 1), (2, 3)], [(0, 1e-200)]),
    "gev": (
        lambda c, m, s: stats.genextreme(-c, m, s),
        [(0.1, 0, 1), (0, 1, 2), (-0.7, 0, 1)],
        [(1e-150, 0, 1), (-1e-12, 0, 1), (3, 0, 1), (-3, 0, 1)],
    ),
    "gpd": (
        stats.genpareto,
        [(0.1, 0, 1), (0, 1, 2), (-0.4, 0, 1), (-1, 0, 1)],
        [(1e-150, 0, 1), (200, 0, 1), (-3, 0, 1)],
    ),
    "skewnormal": (
        stats.skewnorm,
        [(4, 0, 1), (-1.5, 2, 3), (0, 0, 1)],
        [(1e6, 0, 1), (-1e200, 0, 1), (300, 0, 1)],
    ),
    "exppow": (stats.gennorm, [(3, 0, 1), (0.7, 1, 2)], [(0.02, 0, 1), (1e4, 0, 1), (1e12, 0, 1)]),
    "stable": (
        stats.levy_stable,
        [(1.5, 0.5, 0, 1), (0.6, -0.3, 1, 2)],
        [
            (2, 0.5, 0, 1),
            (1, 0.7, 0, 3),
            (1, 0, 0, 1),
            (0.5, 1, 0, 1),
            (1.999, -1, 0, 1),
            (0.05, 0.2, 0, 1),
            (1 + 1e-6, 0.5, 0, 1),
            (1 - 1e-9, -1, 0, 1),
            (1 + 1e-12, 0, 0, 1),
        ],
    ),
    "rayleigh": (lambda s: stats.rayleigh(0, s), [(2,)], [(1e-300,)]),
    "invgauss": (
        lambda m, s: stats.invgauss(m / s, 0, s),
        [(2, 3), (1, 0.05)],
        [(1e8, 2.25), (1e100, 1e-100), (1, 1e18)],
    ),
    "vonmises": (
        lambda m, k: stats.vonmises(k, m),
        [(0, 4), (3, 0.5)],
        [(0, 0), (0, 1e-12), (1, 700), (0, 1e12), (0, 1e100)],
    ),
    "pert": (_pert, [(1, 2, 5), (0, 0, 1)], [(-1e300, 1e300, 1e300)]),
    "loguniform": (stats.loguniform, [(1e-3, 10)], [(1e-300, 1e300), (1, 1 + 1e-6)]),
    "bernoulli": (stats.bernoulli, [(0.3,), (0.9,)], [(0,), (1,), (1e-300,)]),
    "binomial": (
        stats.binom,
        [(4, 0.3), (200, 0.9), (20_000, 0.4)],
        [
            (0, 0.5),
            (7, 0),
            (7, 1),
            (5 * 10**10, 5e-17),
            (10**18, 0.3),
            (10**18, 3e-18),
            (TOP, 1 - 2**-53),
            (TOP, 0.5),
        ],
    ),
    "geometric": (
        lambda p, counting: stats.geom(p, -(counting == "failures")),
        [(0.25, "trials"), (0.25, "failures"), (0.004, "trials")],
        [(1, "trials"), (1e-9, "failures"), (1e-17, "trials")],
    ),
    "negbinomial": (
        lambda r, p, counting: stats.nbinom(r, p, r * (counting == "trials")),
        [(4, 0.75, "failures"), (3, 0.2, "trials"), (0.4, 0.05, "failures")],
        [
            (3, 1, "trials"),
            (1e-3, 1e-12, "failures"),
            (2, 1e-15, "failures"),
            (1e17, 0.5, "failures"),
            (1e15, 1 - 1e-14, "failures"),
        ],
    ),
    "poisson": (
        stats.poisson,
        [(3,), (0.1,), (100,), (900,)],
        [(0,), (1e-300,), (5e8,), (1e12,), (1e16,), (9e18,)],
    ),
    "hypergeometric": (
        lambda good, bad, draws: stats.hypergeom(good + bad, good, draws),
        [(12, 30, 9), (500, 40, 520)],
        [
            (0, 0, 0),
            (5, 3, 8),
            (2**40, 2**40, 10),
            (2**62, 1000, 2**61),
            (10**18, 2 * 10**18, 10**18),
            (10**8, 10**8, 10**7),
        ],
    ),
    "randint": (
        lambda a, b: stats.randint(a, b + 1),
        [(1, 6), (-500, 499)],
        [(5, 5), (-TOP - 1, TOP), (TOP - 9, TOP), (0, 10**15)],
    ),
    "zipf": (
        lambda a, most: stats.zipfian(a, most) if most < np.inf else stats.zipf(a),
        [(1.2, 1000), (1, 50), (3.5, np.inf), (9, np.inf)],
        [(1.5, np.inf), (1.05, 10**18), (1, TOP), (0, 10**12), (0.5, 10**9), (900, np.inf), (2, 1)],
    ),
    "logarithmic": (stats.logser, [(0.6,), (0.99,)], [(1e-300,), (1 - 1e-9,), (1 - 2**-53,)]),
    "betabinomial": (
        stats.betabinom,
        [(10, 2, 5), (300, 0.5, 0.4)],
        [
            (0, 1, 1),
            (20, 1e-5, 1e-5),
            (50, 1e15, 2e15),
            (10**9, 2, 3),
            (10**18, 0.01, 0.02),
            (10**12, 1e9, 1e9),
        ],
    ),
    "categorical": (
        _categorical,
        [([5, 1, 2], [0.3, 0.2, 0.5]), ([-0.5, 2.25, 7.0, 8.0], [0.1, 0, 0.6, 0.3])],
        [([3], [1]), ([-TOP, 0, TOP], [0.25, 0.5, 0.25])],
    ),
}
ORDINARY = [(name, args) for name in NAMES for args in GRID[name][1]]
EXTREME = [(name, args) for name in NAMES for args in GRID[name][2]]


def make(name, *args, **kwargs):
    """Laws never change, so those with plain arguments are shared, and their tables with them."""
    if kwargs or not all(map(np.isscalar, args)):
        return find_law(name)(*args, **kwargs)
    return _shared(name, *args)


@cache
def _shared(name, *args):
    return find_law(name)(*args)


def reference(name, args):
    return GRID[name][0](*args)


def native(seed=1, log=None):
    return NativeEngine().open(seed, log or Log()).source(0)


def given(uniforms, supply=Supply.ORDERED):
    """A sequence of these uniforms, and no more."""
    return Sequential(iter([np.asarray(uniforms, dtype=float)]), Log(), supply)


def draw(law, n, method="auto", source=None, **options):
    source = source or native()
    return checked_sampler(law, source.supply, method, **options).draw(source, n)


def edges_of(law):
    """Cell edges through the law, where float64 resolves it. Any edges would make a valid test."""
    edges = np.unique(law.quantile(LEVELS))
    if law.discrete:
        return edges
    resolved = np.isfinite(edges) & ((np.abs(edges) > 1e-305) | (edges == 0))
    for end in filter(np.isfinite, law.support):
        resolved &= np.abs(edges / 2 - end / 2) > 1e-13 * abs(end)
    return edges[resolved]


def fit(x, edges, cdf):
    """The p-value of Pearson's test of a sample, given the cdf at the upper edges of its cells."""
    observed = np.bincount(np.searchsorted(edges, x), minlength=len(edges) + 1)
    expected = np.diff(cdf, prepend=0, append=1) * len(x)
    small = expected < 10
    # Small cells are pooled and held to their Poisson tail, where chi-square would be wrong.
    pooled = stats.poisson.sf(observed[small].sum() - 1, max(expected[small].sum(), 0))
    if (~small).sum() < 2:
        return pooled
    square = ((observed - expected)[~small] ** 2 / expected[~small]).sum()
    return min(pooled, stats.chi2.sf(square, (~small).sum() - (not small.any())))
