"""Densities, cdfs and moments: against SciPy, and against mpmath where SciPy cannot follow."""

import mpmath as mp
import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad

from tests.variates.laws.grid import EXTREME, ORDINARY, make, reference

POINTS = np.array([0.01, 0.2, 0.45, 0.8, 0.99])


@pytest.fixture(autouse=True)
def _digits():
    with mp.workdps(50):
        yield


@pytest.mark.parametrize(("name", "args"), ORDINARY, ids=str)
def test_functions_match_scipy(name, args):
    law, truth = make(name, *args), reference(name, args)
    x = law.quantile(POINTS[1:-1] if name == "stable" else POINTS)
    rtol = 1e-6 if name == "stable" else 1e-9
    np.testing.assert_allclose(law.cdf(x), truth.cdf(x), rtol=rtol)
    np.testing.assert_allclose(law.sf(x), truth.sf(x), rtol=rtol, atol=1e-15)
    np.testing.assert_allclose(law.density(x), (truth.pmf if law.discrete else truth.pdf)(x), rtol)
    if name not in ("vonmises", "categorical"):
        np.testing.assert_allclose(law.support, truth.support())


@pytest.mark.parametrize(("name", "args"), ORDINARY, ids=str)
def test_moments_match_scipy(name, args):
    law, truth = make(name, *args), reference(name, args)
    if name == "vonmises":
        expected = args[0], quad(lambda z: z * z * truth.pdf(args[0] + z), -np.pi, np.pi)[0]
    else:
        with np.errstate(invalid="ignore"):  # SciPy 1.15 divides 0 by 0 for a gev of shape 0
            expected = truth.stats()
    for mine, theirs in zip(law.moments(), expected, strict=True):
        if np.isfinite(theirs):
            assert mine == pytest.approx(theirs, rel=1e-8, abs=1e-12)
        else:
            assert not np.isfinite(mine)


@pytest.mark.parametrize(("name", "args"), ORDINARY + EXTREME, ids=str)
def test_functions_outside_and_at_the_ends(name, args):
    law = make(name, *args)
    x = np.array([-np.inf, -1.7e308, -1, -5e-324, 0, 5e-324, 0.5, 1, 1e19, 1.7e308, np.inf])
    cdf, sf, density = law.cdf(x), law.sf(x), law.density(x)
    assert (cdf[0], cdf[-1], density[0], density[-1]) == (0, 1, 0, 0)
    assert (np.diff(cdf) > -1e-9).all()
    np.testing.assert_allclose(cdf + sf, 1, rtol=1e-9)
    assert (density >= 0).all()
    low, high = map(float, law.support)
    assert not density[(x < low) | (x > high)].any()
    mean, variance = map(float, law.moments())
    assert not variance < 0
    assert not mean < low - 1e-9 * abs(low)


def test_stable_at_alpha_1_moves_with_its_scale_as_s1_does():
    x = np.array([-5.0, 0, 3])
    expected = stats.levy_stable.cdf(x, 1, 0.7, 0, 3)
    np.testing.assert_allclose(make("stable", 1, 0.7, 0, 3).cdf(x), expected, rtol=1e-7)


def _normal_limit(mean, variance, skewness):
    def cdf(x):
        z = (x - mean) / mp.sqrt(variance)
        return mp.ncdf(z) - mp.npdf(z) * skewness * (z * z - 1) / 6

    return cdf


def _beta(a, b, x):
    return mp.betainc(a, b, 0, x, regularized=True)


def _by_density(density, *points):
    return lambda x: mp.quad(density, [*(p for p in points if p < x), x])


def _stable(alpha, beta):
    """Gil-Pelaez's inversion of the characteristic function."""

    def cdf(x):
        def wave(t):
            lean = -2 / mp.pi * mp.log(t) if alpha == 1 else mp.tan(mp.pi * alpha / 2)
            return mp.exp(-(t**alpha)) * mp.sin(t * x - beta * lean * t**alpha) / t

        with mp.workdps(20):
            return 0.5 + mp.quad(wave, mp.linspace(0, 30 ** (1 / alpha), 30)) / mp.pi

    return cdf


def _invgauss(mean, shape):
    def cdf(x):
        root = mp.sqrt(shape / x)
        mirror = mp.exp(2 * mp.mpf(shape) / mean) * mp.ncdf(-root * (x / mean + 1))
        return mp.ncdf(root * (x / mean - 1)) + mirror

    return cdf


def _betabinomial(n, a, b):
    """For so many trials, the law of the probability alone."""
    return lambda k: _beta(a, b, (k + 0.5) / n)


HUGE = mp.mpf(10) ** 18
BY_MPMATH = [
    ("gamma", (1e-3, 1), lambda x: mp.gammainc(1e-3, 0, x, regularized=True)),
    ("gamma", (2e-3, 1e-200), lambda x: mp.gammainc(2e-3, 0, x * 1e-200, regularized=True)),
    ("gamma", (3e5, 1), lambda x: 1 - mp.gammainc(3e5, x, regularized=True)),
    ("gamma", (1e12, 1), _normal_limit(1e12, 1e12, 2e-6)),
    ("beta", (1e-3, 50), lambda x: _beta(1e-3, 50, x)),
    ("beta", (2, 1e18), lambda x: mp.gammainc(2, 0, x * HUGE, regularized=True)),
    ("beta", (1e12, 3e12), _normal_limit(0.25, 3 / 16 / 4e12, 2 / mp.sqrt(3e12))),
    ("t", (0.01,), lambda x: 0.5 + mp.sign(x) / 2 * (1 - _beta(0.005, 0.5, 0.01 / (0.01 + x * x)))),
    ("t", (1e300,), mp.ncdf),
    ("f", (3, 1e200), lambda x: mp.gammainc(1.5, 0, 1.5 * x, regularized=True)),
    ("chisq", (3, 1e15), _normal_limit(1e15 + 3, 4e15 + 6, 3 / mp.sqrt(1e15))),
    ("invgauss", (1e8, 2.25), _invgauss(1e8, 2.25)),
    (
        "skewnormal",
        (300, 0, 1),
        _by_density(lambda z: 2 * mp.npdf(z) * mp.ncdf(300 * z), -0.1, 0, 0.02),
    ),
    (
        "exppow",
        (0.02, 0, 1),
        lambda x: 0.5 + mp.sign(x) / 2 * mp.gammainc(50, 0, abs(x) ** 0.02, regularized=True),
    ),
    ("vonmises", (0, 1e12), lambda x: mp.ncdf(x * 1e6)),
    ("stable", (0.5, 1, 0, 1), lambda x: mp.erfc(mp.sqrt(1 / (2 * x)))),
    ("stable", (1.999, -1, 0, 1), _stable(1.999, -1)),
    ("stable", (1.2, 1, 0, 1), _stable(1.2, 1)),
    ("stable", (1, -0.7, 0, 1), _stable(1, -0.7)),
    ("stable", (1 + 1e-12, 0, 0, 1), lambda x: 0.5 + mp.atan(x) / mp.pi),
    ("poisson", (1e12,), _normal_limit(1e12 - 0.5, 1e12, 1e-6)),
    ("binomial", (10**12, 0.25), _normal_limit(25e10 - 0.5, 1875e8, 0.5 / mp.sqrt(1875e8))),
    ("binomial", (10**18, 3e-18), lambda k: mp.gammainc(k + 1, 3, regularized=True)),
    ("negbinomial", (2, 1e-15), lambda k: mp.gammainc(2, 0, k * 1e-15, regularized=True)),
    ("hypergeometric", (2**40, 2**40, 10), lambda k: _beta(10 - k, k + 1, 0.5)),
    ("hypergeometric", (10**12,) * 3, _normal_limit(5e11 - 0.5, 1.25e11, 0)),
    (
        "zipf",
        (1.05, 10**18),
        lambda k: (
            (mp.zeta(1.05) - mp.zeta(1.05, k + 1)) / (mp.zeta(1.05) - mp.zeta(1.05, HUGE + 1))
        ),
    ),
    ("zipf", (1, 10**15), lambda k: mp.harmonic(k) / mp.harmonic(10**15)),
    ("betabinomial", (10**15, 2, 3), _betabinomial(10**15, 2, 3)),
]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "args", "cdf"), BY_MPMATH, ids=[str(c[:2]) for c in BY_MPMATH])
def test_extremes_match_mpmath(name, args, cdf):
    law = make(name, *args)
    x = law.quantile(np.array([0.2, 0.6, 0.9]) if name == "stable" else np.append(POINTS, 1 - 1e-4))
    x = x[np.isfinite(x) & (np.abs(x) > 1e-300) & (law.sf(x) > 0)]
    truth = [cdf(mp.mpf(point.item())) for point in x]
    np.testing.assert_allclose(law.cdf(x), [float(p) for p in truth], rtol=3e-8)
    np.testing.assert_allclose(law.sf(x), [float(1 - p) for p in truth], rtol=3e-7)


@pytest.mark.parametrize(("name", "args"), EXTREME, ids=str)
def test_the_density_is_the_slope_of_the_cdf(name, args):
    law = make(name, *args)
    # The first level at which float64 can tell the points apart.
    spans = law.quantile(np.array([[0.6], [0.49], [0.9]]) + np.array([-5e-4, 0, 5e-4]))
    a, x, b = next(span for span in spans if law.discrete or span[0] < span[2])
    if law.discrete and b - a < 1000:
        assert law.density(x) == pytest.approx(law.cdf(x) - law.cdf(x - 1), rel=1e-6)
    else:
        nodes, weights = np.polynomial.legendre.leggauss(30)
        half = (float(b) - float(a)) / 2
        points = a + (half * (1 + nodes)).astype(a.dtype)
        mass = (np.exp(law.log_density(points) + np.log(half)) * weights).sum()
        assert mass == pytest.approx(law.cdf(b) - law.cdf(a), rel=1e-3)
