"""`pdf`, `pmf`, `cdf` and `quantile` of a distribution."""

import numpy as np
import pytest
from scipy import stats

import rvgen
from rvgen.tables.model import BLOCK_ROWS

MIX = "mix([u, 1 - u], normal(x), gamma(2))"


def table(y, n=300, **more):
    return rvgen.table(x="gamma(3)", u="uniform()", k="poisson(4)", y=y, n=n, seed=1, **more)


@pytest.mark.parametrize(
    ("y", "expected"),
    [
        ("pdf(gamma(3), x)", lambda x, u, k: stats.gamma.pdf(x, 3)),
        ("pdf(gamma(3), x=-x)", lambda x, u, k: 0 * x),
        ("pdf(gamma(x), u)", lambda x, u, k: stats.gamma.pdf(u, x)),
        ("pdf(gamma(shape=x), 2)", lambda x, u, k: stats.gamma.pdf(2, x)),
        ("pdf(exp(rate=x), 1)", lambda x, u, k: stats.expon.pdf(1, scale=1 / x)),
        ("pdf(beta(2, 3), 0.5) + 0 * x", lambda x, u, k: 1.5 + 0 * x),
        ("pdf(2 * normal() + 1, x)", lambda x, u, k: stats.norm.pdf(x, 1, 2)),
        ("pdf(pdf(x^2, 0, 1), u)", lambda x, u, k: 3 * u**2),
        ("pdf(poisson(x), k)", lambda x, u, k: stats.poisson.pmf(k, x)),
        ("pmf(binomial(k, u), 2)", lambda x, u, k: stats.binom.pmf(2, k, u)),
        ("pmf(poisson(2), k / 2)", lambda x, u, k: stats.poisson.pmf(k / 2, 2)),
        ("pmf(2d6, k)", lambda x, u, k: np.maximum(6 - abs(k - 7), 0) / 36),
        ('pmf(coin(), where(k > 3, "tails", "edge"))', lambda x, u, k: (k > 3) / 2),
        ("cdf(normal(x, 2), k)", lambda x, u, k: stats.norm.cdf(k, x, 2)),
        ("cdf(poisson(3), x)", lambda x, u, k: stats.poisson.cdf(x, 3)),
        ("cdf(truncate(normal(u), 0), x)", lambda x, u, k: stats.truncnorm.cdf(x, -u, np.inf, u)),
        ("cdf(max_of(3, uniform()), u)", lambda x, u, k: u**3),
        (
            f"cdf({MIX}, 2)",
            lambda x, u, k: u * stats.norm.cdf(2, x) + (1 - u) * stats.gamma.cdf(2, 2),
        ),
        (
            f"pdf({MIX}, 2)",
            lambda x, u, k: u * stats.norm.pdf(2, x) + (1 - u) * stats.gamma.pdf(2, 2),
        ),
        (f"cdf({MIX}, quantile({MIX}, 0.3))", lambda x, u, k: 0.3 + 0 * x),
        ("quantile(t(x), u)", lambda x, u, k: stats.t.ppf(u, x)),
        ("quantile(poisson(x), p=u)", lambda x, u, k: stats.poisson.ppf(u, x)),
        (
            "quantile(mix([0.5, 0.5], poisson(x), poisson(x)), u)",
            lambda x, u, k: stats.poisson.ppf(u, x),
        ),
        (
            'cdf(date("2026-01-01", "2026-04-10"), date("2026-01-01") + k)',
            lambda x, u, k: (k + 1) / 100,
        ),
    ],
)
def test_against_scipy(y, expected):
    rows = table(y)
    np.testing.assert_allclose(rows["y"], expected(rows["x"], rows["u"], rows["k"]), 1e-7, 1e-12)


def test_a_quantile_has_the_type_of_its_distribution(cli):
    day = 'quantile(date("2026-01-01", "2026-01-03"), 0.5)'
    words = (
        f"a='{day}' b='quantile(coin(), 0.9)' c='quantile(d6, 1)' d='quantile(bernoulli(0.5), 0)'"
    )
    assert cli(f"table {words} -n 1").lines[1] == "2026-01-02,tails,6,0"


def test_outside_a_table_and_with_empty_cells():
    u = rvgen.sample("cdf(gamma(2), gamma(2))", 5000, seed=1)
    assert stats.kstest(u, "uniform").pvalue > 1e-6
    assert rvgen.table(m="missing(0, 1)", y="cdf(normal(m), 1)", n=2)["y"] == [None, None]


def test_the_stream_contract():
    y, n = f"quantile({MIX}, uniform())", BLOCK_ROWS + 20
    assert table(y, 40, skip=n - 40)["y"].tolist() == table(y, n, jobs=2)["y"][-40:].tolist()


@pytest.mark.parametrize(
    "formula", ["pdf(exp(-x), 0)", "pdf(beta(x, 2), 1)", "pmf(1 / gamma(k), 1)"]
)
def test_a_formula_stays_a_formula(formula):
    assert table(formula)["y"].tolist() == rvgen.table(y=formula, n=300, seed=1)["y"].tolist()


@pytest.mark.parametrize(
    ("y", "message"),
    [
        ("cdf(normal() + gamma(2), x)", "cdf of this is not known"),
        ("cdf(normal(uniform()), x)", "cdf of this is not known"),
        ("pmf(normal(), k)", "use its pdf"),
        ("pdf(max(normal(), 0), x)", "use its cdf"),
        ("quantile(normal(), x)", "p must be from 0 to 1"),
        ("quantile(poisson(3), 1)", "past int64"),
        ("cdf(normal(), q=1)", r"write cdf\(distribution, x\)"),
        ("cdf(coin(), 1)", "must be a number"),
        ('cdf(coin(), "head")', "unknown label 'head'"),
        ("cdf(normal(0, -x), 1)", "sd"),
    ],
)
def test_refusals(y, message):
    with pytest.raises(ValueError, match=message):
        table(y)
