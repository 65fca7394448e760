from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import rvgen
from rvgen import UsageError
from tests.golden import check_golden
from tests.goodness import ALPHA, fit_p

N = 200_000
# Five times 1/sqrt(N), the standard error of a sample's rho under independence.
TOLERANCE = 5 / N**0.5


def rho(table, a="a", b="b"):
    return stats.spearmanr(*(np.unique(table[name], return_inverse=True)[1] for name in (a, b)))[0]


@pytest.mark.slow
@pytest.mark.parametrize("copula", ["gaussian", "t"])
@pytest.mark.parametrize(
    ("a", "b", "wanted"),
    [
        ("normal()", "lognormal()", 0.6),
        ("exp(rate=1)", "-cauchy()", -0.95),
        ("poisson(0.7)", "uniform()", 0.6),
        ("bernoulli(0.2)", "poisson(1)", -0.3),
        ("uniform() < 0.3", "bernoulli(0.4)", 0.7),
        ("round(truncate(normal(40, 12), 18, 90))", "max(0, normal())", 0.5),
        ("poisson(gamma(1, 1))", "normal() + exp()", 0.6),
        ('categorical(["a", "b", "c"])', 'date("2026-01-01", "2026-01-05")', 0.4),
    ],
)
def test_the_sample_has_the_rho(a, b, wanted, copula):
    table = rvgen.table(a=a, b=b, n=N, seed=1, corr={("a", "b"): wanted}, copula=copula)
    assert rho(table) == pytest.approx(wanted, abs=TOLERANCE)


def test_marginals_stay_exact():
    table = rvgen.table(
        a="gamma(2)", b="poisson(gamma(4, 3))", n=N, seed=1, corr={"a,b": 0.7}, df=3
    )
    assert fit_p(table["a"], stats.gamma(2)) > ALPHA
    assert fit_p(table["b"], stats.nbinom(4, 0.75)) > ALPHA


def test_the_t_copula_joins_the_tails():
    table = rvgen.table(a="uniform()", b="uniform()", n=N, seed=1, corr={"a,b": 0}, df=2)
    both = int(((table["a"] > 0.99) & (table["b"] > 0.99)).sum())
    assert both > 5 * N * 0.01**2  # 0.18 * 0.01 * N in theory


def test_a_group_counts_as_one_column():
    columns = {"a": "normal()", "b": "poisson(2)", "c": "exp(rate=1)"}
    pairs = {"a,b": 0.5, "c,b": -0.3}
    first = rvgen.table(columns, N, seed=1, corr=pairs)
    more = {"y": "normal()", "z": "normal()", **dict(reversed(columns.items()))}
    second = rvgen.table(more, N, seed=1, corr={"y,z": 0.9, **pairs})
    assert all(np.array_equal(first[name], second[name]) for name in columns)
    assert rho(first, "a", "c") == pytest.approx(0, abs=TOLERANCE)


def test_a_column_with_gaps():
    table = rvgen.table(a="missing(normal(), 0.5)", b="normal()", n=N, seed=1, corr={"a,b": 0.8})
    a = np.array(table["a"], float)
    kept = ~np.isnan(a)
    assert rho({"a": a[kept], "b": table["b"][kept]}) == pytest.approx(0.8, abs=TOLERANCE)


def test_a_rho_of_one():
    table = rvgen.table(a="normal()", b="exp(rate=1)", n=1000, seed=1, corr={"a,b": 1})
    assert rho(table) == pytest.approx(1)


@pytest.mark.parametrize(
    ("columns", "pairs", "cause"),
    [
        # Against a continuous column, a fair coin reaches sqrt(3)/2.
        ({"b": "bernoulli(0.5)"}, {"a,b": 0.9}, "the range is -0.866 to 0.866"),
        ({"a": "bernoulli(0.1)", "b": "bernoulli(0.1)"}, {"a,b": -0.5}, "-0.111 to 1.000"),
        ({"c": "normal()"}, {"a,b": 0.9, "b,c": 0.9}, r"range for a,c is 0\.63\d to 1\.000"),
        ({}, {"a,b": 1.5}, "from -1 to 1"),
        ({}, {"a,a": 0.5}, "two different columns"),
        ({}, {"a,bb": 0.5}, "did you mean 'b'"),
        ({}, {"a,b": 0.5, "b,a": 0.4}, "given as 0.5 and as 0.4"),
        ({"b": "3"}, {"a,b": 0.5}, "constant"),
        ({"b": "2 * a"}, {"a,b": 0.5}, "no draw of its own"),
        ({"b": "uuid()"}, {"a,b": 0.5}, "no rank"),
    ],
)
def test_refusals(columns, pairs, cause):
    with pytest.raises(UsageError, match=cause):
        rvgen.table({"a": "normal()", "b": "normal()", **columns}, corr=pairs)


def test_a_matrix_is_matched_by_name(cli):
    Path("rho.csv").write_text(",c,a\nc,1,0.5\na,0.5,1\n")
    table = "table a='normal()' b='normal()' c='poisson(2)' --seed 1 --corr"
    pair = cli(f"{table} a,c=0.5")
    assert pair.code == 0
    assert cli(f"{table} rho.csv") == cli(f"{table} '1,0,0.5;0,1,0;0.5,0,1'") == pair


@pytest.mark.parametrize("copula", ["gaussian", "t"])
def test_golden(cli, copula):
    columns = "a='gamma(2)' b='poisson(3)' c='normal() + exp()' --corr a,b=0.5 --corr b,c=-0.3"
    check_golden(cli, "tables", f"table {columns} --copula {copula}")


def test_correlations_past_the_copula_are_refused_or_moved(cli):
    columns = " ".join(f"{name}=bernoulli(0.2)" for name in "abc")
    line = f"table {columns} --corr 1;-.22,1;-.22,-.22,1 -n 2e5 --seed 1"
    refused, moved = cli(line), cli(f"{line} --nearest")
    assert refused.code == 2
    assert "the copula cannot reach" in refused.err
    assert "--nearest" in refused.err
    assert "a,b is -0.197 and not -0.22" in moved.err
    found = np.corrcoef(moved.numbers(header=True).T)[np.triu_indices(3, 1)]
    assert found == pytest.approx(-0.197, abs=0.004)


def test_nearest_moves_only_what_it_must(cli):
    line = "table a=normal() b=bernoulli(0.5) --seed 1 --corr a,b="
    assert cli(f"{line}0.5 --nearest") == cli(f"{line}0.5")
    assert "a,b is 0.866 and not 0.9" in cli(f"{line}0.9 --nearest").err
    assert "needs correlations" in cli("table a=normal() --nearest").err
