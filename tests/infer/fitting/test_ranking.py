"""Fits of laws, against the true parameters, closed forms and SciPy."""

import numpy as np
import pytest
from scipy import optimize, stats

import rvgen
from rvgen.infer.fitting.ranking import fit_laws
from rvgen.language.parse import parse_law
from rvgen.variates.laws.registry import LAWS, find_law

FITTED = [name for name in LAWS if name not in ("categorical", "empirical")]


def best(x, law, **fix):
    return fit_laws(x, [law], fix).fits[0]


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.mark.slow
@pytest.mark.parametrize("name", FITTED)
def test_every_law_gives_its_parameters_back(name):
    true = find_law(name).example
    x = rvgen.sample(name, 4000, seed=1, **true)
    fit = best(x, name, **({"draws": 9, "good": 12} if name == "hypergeometric" else {}))
    for key, value in true.items():
        # An edge's error is exponential, and a whole number has none.
        room = 0.02 * value if fit.errors[key] is None else 5 * fit.errors[key]
        assert abs(fit.parameters[key] - value) <= room <= 0.5 * max(abs(value), 1)
    assert len(rvgen.sample(fit.expression, 3, seed=1)) == 3


@pytest.mark.parametrize("n", [200, 50_000])
@pytest.mark.parametrize(
    ("name", "peer", "options"),
    [
        ("gamma", stats.gamma, {"floc": 0}),
        ("weibull", stats.weibull_min, {"floc": 0}),
        ("lognormal", stats.lognorm, {"floc": 0}),
        ("logistic", stats.logistic, {}),
        ("laplace", stats.laplace, {}),
        ("gumbel", stats.gumbel_r, {}),
    ],
)
def test_the_likelihood_and_distance_are_scipys(rng, name, peer, options, n):
    x = rng.gamma(3, 2, n)
    theirs, ours = peer(*peer.fit(x, **options)), best(x, name)
    assert ours.loglik == pytest.approx(theirs.logpdf(x).sum(), abs=1e-3)
    assert ours.distance == pytest.approx(stats.kstest(x, theirs.cdf).statistic, abs=1e-3)


def test_errors_have_their_closed_forms(rng):
    x = rng.normal(5, 2, 400)
    assert best(x, "normal").errors == pytest.approx(
        {"mean": x.std() / 20, "sd": x.std() / 800**0.5}, 1e-3
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", ["gamma", "weibull", "laplace", "gev"])
def test_intervals_cover_the_truth(name):
    """Of 150 intervals at 68%, a share outside 53% to 83% has a chance below 1e-4."""
    true = find_law(name).example
    fits = [best(x, name) for x in rvgen.sample(name, 150 * 300, seed=1, **true).reshape(150, -1)]
    for key, value in true.items():
        scores = np.array([abs(fit.parameters[key] - value) / fit.errors[key] for fit in fits])
        assert 0.53 < np.mean(scores < 1) < 0.83
        assert np.mean(scores < 0.5) < 0.53


@pytest.mark.slow
@pytest.mark.parametrize("decimals", [1, 15])
def test_the_unit_does_not_matter(rng, decimals):
    x = np.round(5 * rng.weibull(1.4, 300), decimals)
    plain = fit_laws(x).fits[:4]
    for unit in (1e-9, 1e12):
        scaled = fit_laws(x * unit).fits[:4]
        assert [fit.law for fit in scaled] == [fit.law for fit in plain]
        logliks = [fit.loglik + len(x) * np.log(unit) for fit in scaled]
        assert logliks == pytest.approx([fit.loglik for fit in plain], abs=1e-3)


def test_rounded_values_stand_for_their_cells(rng):
    x = np.round(rng.gamma(0.8, 1, 5000) * 2) / 2

    def loss(p):
        law = stats.gamma(p[0], scale=1 / p[1])
        return -np.log((law.cdf(x + 0.25) - law.cdf(x - 0.25)) / 0.5).sum()

    fit, theirs = best(x, "gamma"), optimize.minimize(loss, [1, 1], method="Nelder-Mead")
    assert fit.loglik == pytest.approx(-theirs.fun, abs=1e-3)
    assert fit.parameters == pytest.approx({"shape": 0.8, "rate": 1}, abs=0.08)


def test_true_zeros_get_a_share_of_their_own(rng):
    x = rng.lognormal(1, 0.5, 1000) * (rng.random(1000) < 0.7)
    fit, logs = best(x, "lognormal"), np.log(x[x > 0])
    wanted = {"meanlog": logs.mean(), "sdlog": logs.std(), "zeros": np.mean(x == 0)}
    assert fit.parameters == pytest.approx(wanted, 1e-3)
    assert parse_law(fit.expression).moments()[0] == pytest.approx(x.mean(), 0.02)


def test_no_part_of_a_mixture_stands_in_for_the_zeros(rng):
    x = np.round(rng.lognormal(rng.choice([0, 2], 600), 0.3) * (rng.random(600) < 0.7), 2)
    assert best(x, "lognormal-mix2").parameters["zeros"] == pytest.approx(np.mean(x == 0), 1e-3)


@pytest.mark.slow
def test_counts_get_laws_of_counts(rng):
    ranking = fit_laws(rng.negative_binomial(2, 0.3, 2000))
    assert ranking.fits[0].law == "negbinomial"
    assert all(fit.discrete for fit in ranking.fits)


def test_a_mixture_is_listed_only_where_it_is_needed(rng):
    x = rng.normal(0, 1, 1000)
    one, two = fit_laws(x), fit_laws(x + 4 * (np.arange(1000) < 300))
    assert "normal-mix2" in one.skipped
    assert two.fits[0].law == "normal-mix2"
    assert two.fits[0].parameters["weight1"] == pytest.approx(0.7, abs=0.03)
    assert one.adequate
    assert two.adequate


def test_a_law_without_a_maximum_is_listed_as_failed(rng):
    ranking = fit_laws(rng.random(500), ["t", "normal"])
    assert list(ranking.failed) == ["t"]
    assert not ranking.adequate


def test_a_fixed_parameter_is_neither_moved_nor_counted(rng):
    x = rng.gamma(3, 2, 100)
    fit = best(x, "gamma", k=2)
    assert fit.parameters == pytest.approx({"shape": 2, "rate": 2 / x.mean()}, 1e-5)
    assert fit.aic == pytest.approx(2 - 2 * fit.loglik)
    assert list(best(x, "gamma", scale=2).parameters) == ["shape", "scale"]


@pytest.mark.parametrize("top", [-1.0, 0.0])
def test_values_with_none_above_zero_are_fitted(rng, top):
    x = np.append(rng.normal(-20, 5, 200), top)
    ranking = fit_laws(x)
    normal = next(fit for fit in ranking.fits if fit.law == "normal")
    assert normal.parameters == pytest.approx({"mean": x.mean(), "sd": x.std()})
    assert "cannot give" in ranking.skipped["lognormal-mix2"]


def test_many_zeros_and_amounts_far_from_zero(rng):
    """Laplace's peak at the zeros is no fit: half of it would be negative."""
    x = np.append(np.zeros(1900), rng.lognormal(7, 0.2, 100))
    laws = ["laplace", "lognormal"]
    fit = fit_laws(x, laws).fits[0]
    assert fit.law == "lognormal"
    assert fit.parameters["zeros"] == pytest.approx(0.95, abs=1e-3)


def test_a_moment_is_not_taken_for_a_mistyped_parameter():
    with pytest.raises(rvgen.UsageError, match=r"\(meanlog, sdlog\), and mean is none"):
        best(np.arange(1.0, 9), "lognormal", mean=3)
