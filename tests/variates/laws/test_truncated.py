"""Truncation: in the bulk, in far tails, of discrete laws, and row by row."""

import pickle

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

from rvgen.core.errors import UsageError
from rvgen.core.source import Supply
from rvgen.variates.laws.derived.mixture import Mixture
from rvgen.variates.laws.derived.truncated import truncate
from rvgen.variates.laws.model import law_model
from tests.variates.laws.grid import (
    ALPHA,
    GRID,
    NAMES,
    draw,
    edges_of,
    fit,
    given,
    make,
    native,
    reference,
)

INF = np.inf


@pytest.mark.parametrize("name", NAMES)
def test_every_law_by_every_method_in_the_bulk(name):
    args = GRID[name][1][0]
    base, truth = make(name, *args), reference(name, args)
    low, high = base.quantile(np.array([0.3, 0.95])).tolist()
    law = truncate(base, low, high)
    edges = edges_of(law)
    before = truth.cdf(low - base.discrete)
    cdf = (truth.cdf(edges) - before) / (truth.cdf(high) - before)
    np.testing.assert_allclose(law.cdf(edges), cdf, rtol=1e-4 if name == "stable" else 1e-8)
    exact = [m.name for m in base.methods().values() if m.exact and m.covers(base)]
    for method in ["auto", *exact]:
        x = draw(law, 5000, method)
        assert low <= x.min() <= x.max() <= high
        assert fit(x, edges, cdf) > ALPHA, method
    assert law.moments()[0] == pytest.approx(x.mean(), abs=5 * x.std() / 70 + 1e-12)


def _normal_tail(x):
    return mp.erfc(x / mp.sqrt(2))


def _t_tail(x):
    return mp.betainc(2.5, 0.5, 0, 5 / (5 + x * x))


# Each with a function that is the cdf up to a constant and a factor.
FAR = [
    ("normal", (), 100, 101, _normal_tail),
    ("normal", (), 1e4, INF, _normal_tail),
    ("normal", (), -INF, -50, lambda x: _normal_tail(-x)),
    ("normal", (), 8, 9, _normal_tail),
    ("normal", (), 0.5, 0.5 + 1e-7, _normal_tail),
    ("exp", (2,), 1e4, INF, lambda x: mp.exp(-2 * x)),
    ("gamma", (2.5,), 2000, INF, lambda x: mp.gammainc(2.5, x)),
    ("gamma", (500,), 0, 1, lambda x: mp.gammainc(500, 0, x)),
    ("beta", (300, 2), 0.001, 0.002, lambda x: mp.betainc(300, 2, 0, x)),
    ("t", (5,), 1e100, INF, _t_tail),
    ("lognormal", (), 1e30, INF, lambda x: _normal_tail(mp.log(x))),
    ("lognormal", (), 0, 1e-30, lambda x: _normal_tail(-mp.log(x))),
    ("weibull", (2,), 50, 60, lambda x: mp.exp(-x * x)),
    ("gumbel", (), -INF, -8, lambda x: mp.exp(-mp.exp(-x))),
    ("cauchy", (), -1e12, -1e11, mp.atan),
    ("poisson", (0.1,), 500, 510, lambda k: mp.gammainc(k + 1, 0, 0.1, regularized=True)),
    ("poisson", (5000,), 0, 1500, lambda k: mp.gammainc(k + 1, 5000, regularized=True) * (k >= 0)),
    ("geometric", (1e-9,), 10**13, INF, lambda k: (1 - mp.mpf(1e-9)) ** k),
    ("geometric", (1e-30,), 1, 10**12, lambda k: k),
    ("zipf", (1.05,), 1, 10**12, lambda k: mp.zeta(1.05, k + 1)),
    ("zipf", (3,), 10**6, INF, lambda k: mp.zeta(3, k + 1)),
]


@pytest.mark.parametrize(("name", "args", "low", "high", "g"), FAR, ids=[str(c[:4]) for c in FAR])
def test_far_tails_and_short_intervals(name, args, low, high, g):
    law = truncate(make(name, *args), low, high)
    edges = edges_of(law)
    with mp.workdps(40):
        start = 0 if low == -INF or (low == 0 and name != "zipf") else g(mp.mpf(low) - law.discrete)
        stop = 0 if high == INF else g(mp.mpf(high))
        cdf = [float((g(mp.mpf(x)) - start) / (stop - start)) for x in edges.tolist()]
    np.testing.assert_allclose(law.cdf(edges), cdf, rtol=1e-6)
    x = draw(pickle.loads(pickle.dumps(law)), 20_000)
    assert low <= x.min() <= x.max() <= high
    assert fit(x, edges, cdf) > ALPHA
    # The same with the bounds as arrays, and with an easy row among them.
    u = np.array([0.1, 0.5, 0.9, 0.4])
    median = (
        law.base.quantile(0.5).item() if law.base.past_int64() < 1e-6 or not law.discrete else 5
    )
    rows = truncate(law.base, np.array([low] * 3 + [-INF]), np.array([high] * 3 + [median]))
    np.testing.assert_allclose(law.cdf(rows.quantile(u)[:3]), law.cdf(law.quantile(u[:3])), 1e-6)
    assert rows.quantile(u)[3] == pytest.approx(truncate(law.base, -INF, median).quantile(0.4))


@pytest.mark.parametrize(("low", "high"), [(-1, 2), (0, INF), (100, 101), (-INF, -40)])
def test_moments_of_a_truncated_normal(low, high):
    with mp.workdps(60):
        mass = (_normal_tail(low) - _normal_tail(high)) / 2 if low > -INF else mp.ncdf(high)
        ends = [(mp.npdf(x), x * mp.npdf(x)) if abs(x) < INF else (0, 0) for x in (low, high)]
        mean = (ends[0][0] - ends[1][0]) / mass
        variance = 1 + (ends[0][1] - ends[1][1]) / mass - mean**2
    moments = truncate(make("normal"), low, high).moments()
    assert moments == pytest.approx((float(mean), float(variance)), rel=1e-8)


def test_moments_diverge_only_where_the_heavy_tail_remains():
    assert truncate(make("cauchy"), 0, INF).moments() == (INF, INF)
    assert truncate(make("t", 1.5), -INF, 0).moments()[1] == INF
    assert truncate(make("cauchy"), 0, 1).moments()[0] == pytest.approx(np.log(2) * 2 / np.pi)
    assert truncate(make("zipf", 2.5), 2, INF).moments()[1] == INF


def test_ends_are_included_and_need_not_be_atoms():
    law = truncate(make("poisson", 3), 1.5, 4)
    assert set(draw(law, 1000)) == {2, 3, 4}
    law = truncate(make("categorical", [0.5, 1.5, 2.5, 3.5]), 1.5, 3)
    assert set(draw(law, 1000)) == {1.5, 2.5}
    rows = truncate(make("categorical", [0.5, 1.5, 2.5, 3.5]), np.array([1.5, 0.7]), 3)
    assert rows.quantile(np.array([0.0, 0.0])).tolist() == [1.5, 1.5]
    assert rows.quantile(np.array([1.0, 0.5])).tolist() == [2.5, 1.5]
    assert draw(truncate(make("binomial", 9, 0.5), 4, 4), 3).tolist() == [4, 4, 4]


def test_a_truncation_of_a_truncation_is_their_overlap():
    law = truncate(truncate(make("normal"), 0, 5), -1, 2)
    assert law.support == (0, 2)
    assert law.cdf(1.0) == pytest.approx(stats.truncnorm(0, 2).cdf(1))


def test_mixtures_in_a_valley_and_in_a_far_tail():
    halves = np.array([0.5, 0.5])
    valley = truncate(Mixture("m", halves, [make("normal"), make("normal", 100, 1)]), 40, 60)
    x = draw(valley, 4000)
    assert stats.binomtest(int((x < 50).sum()), 4000).pvalue > ALPHA
    assert np.minimum(x - 40, 60 - x).mean() == pytest.approx(1 / 40, rel=0.1)
    counts = truncate(Mixture("m", halves, [make("poisson", 1), make("poisson", 2)]), 400, INF)
    assert counts.density(400) == pytest.approx(1 - 2 / 401, rel=1e-4)


def test_a_smoothed_sample_is_truncated_after_the_smoothing():
    law = truncate(make("empirical", [1, 2, 3, 4, 10]), 0, 5)
    assert set(draw(law, 500)) == {1, 2, 3, 4}
    x = law_model(law, Supply.NATIVE, "kde").draw(native(), 2000).columns[0]
    assert 0 <= x.min() < 1 < 4 < x.max() <= 5


def test_random_parameters_with_fixed_bounds():
    means = np.tile([0.5, 1.0, -60.0], 6000)
    for method in ("auto", "inverse"):
        x = draw(truncate(make("normal", means, 1), 0, INF), len(means), method)
        for row, mean in enumerate(means[:3]):
            assert stats.kstest(x[row::3], stats.truncnorm(-mean, INF, mean).cdf).pvalue > ALPHA
    x = draw(truncate(make("poisson", np.tile([2.0, 1e-9], 3000)), 1, INF), 6000)
    assert x[0::2].mean() == pytest.approx(2 / (1 - np.exp(-2)), abs=0.12)
    assert set(x[1::2]) == {1}


def test_a_named_method_runs_and_discards_in_order():
    u = np.random.default_rng(3).random(3000)
    for name, args, method in [("poisson", (3,), "product"), ("erlang", (2,), "convolution")]:
        whole = draw(make(name, *args), 400, method, given(u))
        kept = draw(truncate(make(name, *args), 2, 4), 50, method, given(u))
        assert np.array_equal(kept, whole[(whole >= 2) & (whole <= 4)][:50])
    law, source = truncate(make("normal"), 0, 1), given(u)
    pieces = [draw(law, n, "polar", source) for n in (3, 8)]
    assert np.array_equal(np.concatenate(pieces), draw(law, 11, "polar", given(u)))


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("exp --low -5 --high -1", "no mass"),
        ("exp --high 0", "no mass"),
        ("normal --low 1 --high 1", "no mass"),
        ("normal --low 1e200", "no mass"),
        ("normal --low inf", "no mass"),
        ("poisson --rate 3 --low 1.2 --high 1.8", "no mass"),
        ("binomial --trials 4 --p 0.3 --low 5", "no mass"),
        ("categorical --values 1,5 --low 2 --high 4", "no mass"),
        ("poisson --rate 3 --low 1e30", "int64"),
        ("zipf --a 1.05 --low 5", "int64"),
        ("normal --low 2 --high 1", "not above high"),
        ("categorical --values a,b --low 0", "labels"),
        ("normal --low 10 --method polar", "hopeless"),
    ],
)
def test_refusals(cli, flags, words):
    result = cli(f"sample {flags}")
    assert (result.code, result.out) == (2, "")
    assert words in result.err


def test_designed_points_take_only_inversion():
    law = truncate(make("normal"), 0, 1)
    assert law.method("auto", Supply.POINTS).name == "inverse"
    with pytest.raises(UsageError, match="biased"):
        law.sampler(Supply.POINTS, "inverse-approx")


@pytest.mark.parametrize(("mean", "sd"), [(-2e4, 1), (-1e5, 1), (-1e5, 0.5), (4e5, 3)])
def test_a_normal_far_from_its_mean_keeps_the_digits_of_its_values(mean, sd):
    law = truncate(make("normal", mean, sd), *((0, INF) if mean < 0 else (-INF, 0)))
    u = np.array([1e-6, 0.1, 0.5, 0.9, 0.999])
    x = law.quantile(u) if mean < 0 else law.upper_quantile(u)
    with mp.workdps(60):
        end = mp.mpf(abs(mean))
        beyond = [mp.ncdf(-(end + abs(value)) / sd) / mp.ncdf(-end / sd) for value in x.tolist()]
        np.testing.assert_allclose([float(1 - share) for share in beyond], u, rtol=1e-9)
