import math

import mpmath
import numpy as np
import pytest
from scipy import special

from rvgen.core.theory import Estimate
from rvgen.language.parse import parse_law
from rvgen.variates.laws.families.normal import Normal
from rvgen.variates.processes.families.series import Arma, Arta, Ear, arma_filter, autocovariances
from tests.variates.processes.checks import assert_mean, assert_uniform
from tests.variates.processes.tools import LONG, NATIVE, SHAPES, Revealing, figures, grid, run

MODELS = {
    "white": ([], []),
    "ar1": ([0.95], []),
    "arma11": ([0.7], [0.3]),
    "cycles": ([1.6, -0.9], [-0.4, 0.2, 0.1]),
    "not invertible": ([], [2.0, -1.0]),
    "cancelling": ([0.5], [-0.5]),
    "seasonal": ([0.3, *[0] * 38, 0.5], [0.4]),
}


def recur(ar, ma, e, first):
    """The defining recursion, going on from some first values."""
    x = list(first)
    ar, ma = ([(lag, c) for lag, c in enumerate(terms, 1) if c] for terms in (ar, ma))
    for t in range(len(x), len(e)):
        value = e[t]
        for lag, phi in ar:
            value += phi * x[t - lag]
        for lag, theta in ma:
            value += theta * e[t - lag]
        x.append(value)
    return x


def covariances(ar, ma, lags):
    """From the weights of the infinite moving average."""
    psi = np.array(recur(ar, ma, [0.0] * 50 + [1.0] + [0.0] * 5000, [0.0] * 50))
    return np.array([psi[lag:] @ psi[: len(psi) - lag] for lag in range(lags + 1)])


@pytest.mark.parametrize(("paths", "rows"), SHAPES)
@pytest.mark.parametrize("name", MODELS)
def test_values_are_those_of_a_plain_loop(name, paths, rows):
    ar, ma = MODELS[name]
    t, xs, es = grid(Revealing(Arma(ar, ma, Normal(0, 2), NATIVE, mean=3)), rows, paths)
    assert (t == np.arange(1, rows + 1)).all()
    order = max(len(ar), len(ma))
    pairs = zip((xs - 3).tolist(), es.tolist(), strict=True)
    np.testing.assert_allclose(xs - 3, [recur(ar, ma, e, x[:order]) for x, e in pairs], atol=1e-10)


def test_a_triple_root_near_1_keeps_its_digits():
    ar = [2.997, -2.994003, 0.997002999]
    e = np.random.default_rng(1).standard_normal(8192)
    lattice = arma_filter(ar, [])
    x, _ = lattice.run(np.zeros((1, 3)), e[np.newaxis])
    with mpmath.workdps(50):
        exact = recur([mpmath.mpf(repr(c)) for c in ar], [], [0, 0, 0, *e.tolist()], [0, 0, 0])[3:]
    assert np.abs(x[0] - np.array(exact, float)).max() < 1e-10 * np.abs(x).max()
    r = 0.999**2
    assert autocovariances(lattice, 0)[0] == pytest.approx((1 + 4 * r + r * r) / (1 - r) ** 5)


@pytest.mark.parametrize("name", MODELS)
def test_autocovariances(name):
    found = autocovariances(arma_filter(*MODELS[name]), 45)
    np.testing.assert_allclose(found, covariances(*MODELS[name], 45), atol=1e-11)


@pytest.mark.parametrize("name", MODELS)
def test_gaussian_series_are_stationary_from_the_first_row(name):
    expected = 4 * covariances(*MODELS[name], 2)
    _, x = grid(Arma(*MODELS[name], Normal(0, 2), NATIVE), 3, 60_000)
    for lag in range(3):
        assert_mean(x[:, 0] * x[:, lag], expected[lag], 0.08 * expected[0])
    assert_uniform(special.ndtr(x[:, 0] / expected[0] ** 0.5))


@pytest.mark.parametrize("law", ["exp(rate=1)", "normal(1, 1)"])
def test_other_innovations_are_stationary_from_the_first_row(law):
    process = Arma([0.8], [0.5], parse_law(law), NATIVE, mean=2)
    mean, variance = 2 + 1.5 / 0.2, covariances([0.8], [0.5], 0)[0]
    assert process.theory()[1][1:] == pytest.approx((mean, variance))
    _, x = grid(process, 1, 50_000)
    assert_mean(x, mean, 0.15)
    assert_mean((x - mean) ** 2, variance, 0.1 * variance)


def test_the_burn_in_grows_with_the_roots():
    for phi in (0.1, 0.9, 0.9999):
        steps = Arma([phi], [], parse_law("t(5)"), NATIVE).burn_in
        assert phi**steps <= 1e-8 * (1 + 1e-9) < phi ** (steps / 4)


def test_diff_sums_the_series():
    plain, summed = (run(Arma([0.5], [], Normal(), NATIVE, 0.1, d), LONG)[1] for d in (0, 2))
    np.testing.assert_allclose(summed, plain.cumsum().cumsum(), rtol=1e-9, atol=1e-6)


@pytest.mark.parametrize(("paths", "rows", "diff"), [(None, LONG, 0), (9000, 30, 1)])
def test_summary_autocorrelations(paths, rows, diff):
    found = figures(Arma([0.7], [0.3], Normal(), NATIVE, 1e6, diff), rows, paths).values()
    expected = covariances([0.7], [0.3], 10)
    expected = expected[[1, 2, 3, 5, 10]] / expected[0]
    np.testing.assert_allclose([figure.theory for figure in found], expected)
    np.testing.assert_allclose([figure.sample for figure in found], expected, atol=0.025)


@pytest.mark.parametrize(("paths", "rows"), SHAPES)
def test_ear_is_its_recursion(paths, rows):
    _, x, added = grid(Revealing(Ear(0.7, 2, NATIVE)), rows, paths)
    np.testing.assert_allclose(x[:, 1:], 0.7 * x[:, :-1] + added[:, 1:], rtol=1e-12)
    assert x.min() > 0
    assert_mean(added > 0, 0.3, 0.02)


def test_ear_is_exponential_from_the_first_row():
    _, x = grid(Ear(0.7, 2, NATIVE), 20, 60_000)
    assert_uniform(np.exp(-2 * x[:, 0]))
    assert_uniform(np.exp(-2 * x[:, 19]))
    assert_mean((2 * x[:, 0] - 1) * (2 * x[:, 2] - 1), 0.49, 0.1)


@pytest.mark.parametrize(("paths", "rows"), SHAPES)
def test_arp_is_a_gaussian_series_through_the_quantile(paths, rows):
    _, x, e = grid(Revealing(Arta(-0.6, parse_law("pareto(3, 2)"), NATIVE)), rows, paths)
    z = -special.ndtri((2 / x) ** 3)
    np.testing.assert_allclose(z[:, 1:], -0.6 * z[:, :-1] + e[:, 1:], atol=1e-7)
    assert_mean(e**2, 0.64, 0.04)


def test_arta_has_its_marginal_from_the_first_row():
    _, x = grid(Arta(0.9, parse_law("gamma(2, 3)"), NATIVE), 1, 60_000)
    assert_uniform(special.gammainc(2, 3 * x))


def test_the_far_upper_tail_stays_finite():
    x = Arta(0.5, parse_law("pareto(2)"), NATIVE).transform(np.array([9.0]))
    assert x[0] == pytest.approx(special.ndtr(-9.0) ** -0.5)


@pytest.mark.parametrize(
    ("law", "expected"),
    [
        ("lognormal", math.expm1(0.8) / math.expm1(1)),
        ("uniform", 6 / math.pi * math.asin(0.4)),
        ("bernoulli(0.5)", 2 / math.pi * math.asin(0.8)),
        ("pareto(1.5)", None),
    ],
)
def test_arta_autocorrelation_in_theory(law, expected):
    figure = figures(Arta(0.8, parse_law(law), NATIVE), 1000)["autocorrelation at lag 1"]
    assert figure.theory == pytest.approx(expected, abs=1e-5)


def test_the_help_states_the_signs(cli):
    assert "X_t = Σ φ_i X_(t-i) + ε_t + Σ θ_j ε_(t-j)" in cli("process arma --help").out


def test_overflow_is_an_error(cli):
    result = cli("process arma --ma 1e308,1e308 --seed 1 -n 100")
    assert (result.code, result.out) == (1, "")
    assert "past what float64 holds" in result.err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("arma --ar 1", "the root 1,"),
        ("arma --ar 0.7,0.3", "give --diff 1"),
        ("arma --ar 1/3,2/3", "not stationary"),
        ("arma --ar 1.25", "the root 0.8,"),
        ("arma --ar 0,-4", "the root 0±0.5i"),
        ("arma --ar 0.9999999999 --innovations 't(5)'", "burn-in"),
        ("arma --sd 2 --innovations 't(5)'", "'2*(t(5))'"),
        ("arma --sd -1", "--sd must be above 0"),
        ("arma --diff 0.5", "--diff must be a whole number"),
        ("ear --phi -0.1", "--phi must be at least 0 and below 1"),
        ("ear --phi 0.5 --rate 0", "--rate must be above 0"),
        ("arp --phi 1 --shape 2", "--phi must be above -1 and below 1"),
        ("arta --phi 0.5 --marginal 'normal() * gamma(2)'", "quantile function"),
        ("arta --phi 0.5 --marginal 'zipf(1.01)'", "int64"),
    ],
)
def test_refusals(cli, line, words):
    result = cli(f"process {line}")
    assert (result.code, result.out) == (2, "")
    assert words in result.err


def test_a_long_burn_in_is_announced():
    slow, quick = (Arma([phi], [], parse_law("t(5)"), NATIVE) for phi in (0.9999999, 0.999))
    assert "burn-in of 268,435,456 steps" in slow.warnings[0]
    assert not quick.warnings


def test_theory_from_estimated_moments_is_marked_as_an_estimate(monkeypatch):
    innovations = parse_law("exp()")
    process = Arma([0.5], [], innovations, NATIVE)
    assert not isinstance(process.theory()[1].mean, Estimate)
    monkeypatch.setattr(type(innovations), "moments", lambda _: (Estimate(1), Estimate(3)))
    _, mean, variance = process.theory()[1]
    assert (mean, variance) == pytest.approx((2, 4))
    assert isinstance(mean, Estimate)
    assert isinstance(variance, Estimate)
