import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from tests.variates.vectors.checks import ALPHA, averages, fits, has_moments, mahalanobis, typed

SIGMA = np.array([[4, 1.2, -1], [1.2, 1.5, 0.3], [-1, 0.3, 2]])
MEAN = np.array([1, -2, 30])
GIVEN = f"--sigma {typed(SIGMA)} --mean 1,-2,30"


@pytest.mark.parametrize(
    "options",
    [
        *(f"--decomp {name}" for name in ("chol", "eigen", "svd")),
        *(f"--method {name}" for name in ("inverse", "box-muller", "polar", "rejection")),
        *(f"--engine {name}" for name in ("r", "minstd", "sobol", "halton")),
        "--engine minstd --method rejection",
        "--stratified",
    ],
)
def test_mvn_has_its_law(draw, options):
    x = draw(f"mvn {GIVEN} {options}")
    assert has_moments(x, MEAN, SIGMA)
    assert fits(mahalanobis(x, MEAN, SIGMA), stats.chi2(3))
    assert not has_moments(x, MEAN, SIGMA + 0.2 * (1 - np.eye(3)))
    assert not fits(mahalanobis(x, MEAN, 1.08 * SIGMA), stats.chi2(3))


@pytest.mark.parametrize(
    ("options", "sigma"),
    [
        ("--corr '1,0.5;0.5,1' --sd 2,3", [[4, 3], [3, 9]]),
        ("--dim 3 --rho -0.5", 1.5 * np.eye(3) - 0.5),
        ("--dim 3 --ar1 0.5 --sd 2", [[4, 2, 1], [2, 4, 2], [1, 2, 4]]),
        ("--rho 0.5 --sd 1,2", [[1, 1], [1, 4]]),
        ("--sd 1,0,3", np.diag([1, 0, 9])),
        ("--mean 1,2", np.eye(2)),
        ("--sigma 9", [[9]]),
    ],
)
def test_every_way_to_give_the_matrix(cli, options, sigma):
    q = cli(f"mvn {options} --show-factor").numbers(header=True).reshape(len(sigma), -1)
    assert_allclose(q.T @ q, sigma, atol=1e-13)


def test_show_factor_prints_all_of_a_large_factor(cli):
    assert cli("mvn --sigma '4,12;12,37' --show-factor").lines == ["x1,x2", "2.0,6.0", "0.0,1.0"]
    assert cli("mvn --dim 300 --show-factor -o q.npy").code == 0
    assert np.array_equal(np.load("q.npy"), np.eye(300))


def test_singular_columns_are_exactly_equal_or_constant(draw, cli):
    x = draw("mvn --sigma '1,1,0.8;1,1,0.8;0.8,0.8,1'")
    assert np.array_equal(x[:, 0], x[:, 1])
    assert averages(x[:, 0] * x[:, 2], 0.8)
    assert set(draw("mvn --sd 0,1 --mean 5,0")[:, 0]) == {5}
    assert set(cli("mvn --sigma 0 --no-header").lines) == {"0.0"}


def test_many_independent_columns_have_their_own_sds(draw):
    sd = np.arange(1, 41)
    x = draw(f"mvn --sd {typed(sd)} --mean 3", 2000)
    assert fits(((x - 3) / sd).ravel(), stats.norm)


def test_names_are_matched(cli):
    Path("sigma.csv").write_text(",height,weight\nheight,0,0\nweight,0,0\n")
    Path("mean.csv").write_text("weight,height\n70,180\n")
    assert cli("mvn --sigma sigma.csv --mean mean.csv -n 1").out == "height,weight\n180.0,70.0\n"
    Path("other.csv").write_text("weight,age\n70,30\n")
    result = cli("mvn --sigma sigma.csv --mean other.csv")
    assert result.code == 2
    assert "has 'age' where that has 'height'" in result.err


def test_names_that_only_count_give_way_to_real_ones(cli):
    Path("sigma.csv").write_text('"","V1","V2"\n"1",0,0\n"2",0,0\n')
    Path("named.csv").write_text("b,a\n1,2\n")
    Path("turned.csv").write_text("V2,V1\n1,2\n")
    assert cli("mvn --sigma sigma.csv --mean named.csv -n 1").out == "b,a\n1.0,2.0\n"
    assert cli("mvn --sigma sigma.csv --mean turned.csv -n 1").out == "V2,V1\n1.0,2.0\n"


def test_a_decomposition_may_be_given_as_the_method(cli):
    assert cli(f"mvn {GIVEN} --method svd --seed 1") == cli(f"mvn {GIVEN} --decomp svd --seed 1")
    assert "contradicts" in cli(f"mvn {GIVEN} --method svd --decomp chol").err


def test_the_matrices_of_a_mixture_are_matched_by_name(draw):
    Path("a.csv").write_text("p,q\n1,0\n0,0\n")
    Path("b.csv").write_text("q,p\n0,0\n0,4\n")
    assert not draw("mvn-mix --sigma a.csv --sigma b.csv", 100)[:, 1].any()


def test_nearest_repairs_and_tells_by_how_much(cli):
    options = "--corr '1,1,0;1,1,1;0,1,1' --sd 1,2,3"
    assert "eigenvalue -0.4142. --nearest" in cli(f"mvn {options}").err
    result = cli(f"mvn {options} --nearest --show-factor")
    q = result.numbers(header=True) / [1, 2, 3]
    assert_allclose((q.T @ q)[0], [1, 0.7607, 0.1573], atol=5e-5)
    assert "up to 0.239" in result.err


@pytest.mark.parametrize(
    ("options", "n"),
    [("", 4), ("", 50_000), ("--skip 16380", 9), ("--engine r", 3000), ("--antithetic", 100)],
)
def test_exact_moments(draw, options, n):
    x = draw(f"mvn {GIVEN} --exact-moments {options}", n)
    assert_allclose(x.mean(axis=0), MEAN, atol=1e-11)
    assert_allclose(np.cov(x.T), SIGMA, atol=1e-10)


def test_exact_moments_of_a_singular_matrix_need_only_its_rank_in_rows(draw):
    x = draw("mvn --dim 4 --rho 1 --sd 1,2,0,1e9 --exact-moments", 2)
    assert_allclose(np.cov(x.T), np.outer([1, 2, 0, 1e9], [1, 2, 0, 1e9]), rtol=1e-12)


def test_exact_moments_hold_with_no_seed_and_across_shards(cli):
    x = cli("mvn --dim 2 --exact-moments").numbers(header=True)
    assert_allclose(np.cov(x.T), np.eye(2), atol=1e-13)
    command = "mvn --dim 2 --exact-moments --seed 1 --no-header"
    assert cli(f"{command} --shard 1/2").out + cli(f"{command} --shard 2/2").out == cli(command).out


def test_exact_moments_do_not_hold_the_sample(cli):
    tracemalloc.start()
    try:
        assert cli("mvn --dim 4 -n 1e6 --exact-moments -j 1 -o x.bin").code == 0
        assert tracemalloc.get_traced_memory()[1] < 8e6
    finally:
        tracemalloc.stop()


def test_rejection_tells_its_cost(cli):
    told = cli("mvn --dim 5 --method rejection --explain -n 1 --seed 1").err
    assert "1.3155^5 = 3.9395" in told
    assert float(told.split("\nacceptance rate: ")[1].split()[0]) == pytest.approx(
        0.2538, abs=0.015
    )


def test_given_uniforms_go_to_the_rows_in_order(cli):
    result = cli("mvn --sigma '4,12;12,37' --uniforms -", stdin="0.1 0.2 0.3 0.4 0.5")
    expected = stats.norm.ppf([[0.1, 0.2], [0.3, 0.4]]) @ [[2, 6], [0, 1]]
    assert_allclose(result.numbers(header=True), expected)
    assert "left over" in result.err


def test_a_spread_that_the_mean_swallows_is_told(cli):
    assert "x2 has the sd 1, and float64" in cli("mvn --mean 0,1e17").err


@pytest.mark.parametrize("df", [0.15, 1, 4.5, 1e300])
def test_mvt_shares_one_chi_squared_in_a_row(draw, df):
    x = draw(f"mvt --df {df} --sigma {typed(SIGMA)}")
    df = min(df, 1e9)
    # The reciprocal, since older SciPy rounds the cdf of F to 1 far too early in a heavy tail.
    assert fits(3 / mahalanobis(x, 0, SIGMA), stats.f(df, 3))
    assert fits(x[:, 0] / 2, stats.t(df))


def test_mvt_check_tells_independent_columns_apart(draw):
    x = draw("mvt --df 3 --dim 3 --mean 5") - 5
    assert fits((x**2).sum(axis=1) / 3, stats.f(3, 3))
    x[:, 1], x[:, 2] = np.roll(x[:, 1], 1), np.roll(x[:, 2], 2)
    assert not fits((x**2).sum(axis=1) / 3, stats.f(3, 3))


def test_the_sd_of_mvt_is_its_sd(cli):
    x = cli("mvt --df 5 --sd 1,2 -n 50000 --seed 1").numbers(header=True)
    for column, sd in zip(x.T, (1, 2), strict=True):
        assert stats.kstest(column, stats.t(5, scale=sd / stats.t(5).std()).cdf).pvalue > ALPHA
        assert stats.kstest(column, stats.t(5, scale=sd).cdf).pvalue < ALPHA
    assert "--sigma" in cli("mvt --df 2 --sd 1,2").err


@pytest.mark.parametrize("engine", ["pcg64dxsm", "r", "sobol"])
@pytest.mark.parametrize("second", [SIGMA, np.diag([1, 9, 0.25])])
def test_a_mixture_interleaves_its_components(draw, engine, second):
    more = "" if second is SIGMA else f"--sigma {typed(second)}"
    rows = draw(f"mvn-mix --weights 1,3 {GIVEN} --mean 0,0,0 {more} --labels --engine {engine}")
    x, first = rows[:, :3], rows[:, 3] == 1
    assert averages(first, 0.25)
    assert not averages(first, 0.28)
    assert first[:50].any()
    assert not first[:50].all()
    assert fits(mahalanobis(x[first], MEAN, SIGMA), stats.chi2(3))
    assert fits(mahalanobis(x[~first], 0, second), stats.chi2(3))


def test_labels_change_no_value_and_take_the_weights_names(cli):
    Path("weights.csv").write_text("low,high\n1,1\n")
    command = "mvn-mix --weights weights.csv --mean 0 --mean 100 --seed 1 --no-header"
    values, labels = zip(*(row.split(",") for row in cli(f"{command} --labels").lines), strict=True)
    assert list(values) == cli(command).lines
    assert list(labels) == ["high" if float(value) > 50 else "low" for value in values]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("mvn", "give a matrix"),
        ("mvn --rho 0.5", "--rho needs --dim"),
        ("mvn --dim 4 --rho -0.5", "from -0.333333 to 1"),
        ("mvn --dim 4 --ar1 1.5", "from -1 to 1"),
        ("mvn --dim 2 --rho 0.1 --ar1 0.1", "not both"),
        ("mvn --dim 1e9", "from 1 to 10000"),
        ("mvn --sigma '1,0;0,1' --sd 1,1", "--sd goes with --corr"),
        ("mvn --sigma '1,0;0,1' --mean 1,2,3", "--mean has 3 values, but --sigma is 2 by 2"),
        ("mvn --sigma '1,0;0,1' --dim 3", "--dim is 3"),
        ("mvn --corr '4,1;1,2'", "ones on its diagonal"),
        ("mvn --corr 0.5", "--rho 0.5"),
        ("mvn --sd 1,-1", "not -1"),
        ("mvn --mean 1,inf", "inf"),
        ("mvn --dim 2 --decomp choleski", "did you mean 'chol'"),
        ("mvn --sigma - --mean -", "only one option can read stdin"),
        ("mvn --dim 100 --method rejection", "1.3155^100"),
        ("mvn --dim 2 --method rejection --engine sobol", "biased"),
        ("mvn --dim 2 --method polar --antithetic", "biased"),
        ("mvn --dim 2 --method ziggurat --engine randu", "These can run: inverse"),
        ("mvn --dim 3 --exact-moments -n 3", "more rows"),
        ("mvn --dim 3 --exact-moments -n inf", "finite -n"),
        ("mvn --dim 3 --exact-moments -n 4 --antithetic", "fewer than 3 dimensions"),
        ("mvt --df 0 --dim 2", "--df must be"),
        ("mvn-mix", "give a --mean"),
        ("mvn-mix --mean 0 --mean 1 --weights 1,2,3", "3 weights, 2 of --mean"),
        ("mvn-mix --mean 0 --mean 1 --weights 1,-1", "not -1"),
        ("mvn-mix --mean 0,0 --mean 1,1,1", "--mean no. 2 has 3 values"),
        ("mvn-mix --sigma '1,0;0,1' --sigma '1,2;2,1'", "--sigma no. 2 is not positive"),
    ],
)
def test_bad_input_is_refused_before_any_row(cli, command, message):
    result = cli(command)
    assert (result.code, result.out) == (2, "")
    assert message in result.err


def test_default_methods_do_not_load_scipy():
    script = """
import sys
from rvgen.cli.app.main import run
for line in (
    "mvn --sigma 1,1;1,1", "mvt --df 3 --dim 2", "mvn-mix --mean 0 --mean 1", "sphere --ball",
    "wishart --df 3 --dim 2 --inverse", "dirichlet --alpha 0.01,2", "lcg --preset randu",
    "multinomial --trials 50 --weights 1,2,3", "sample exp --stratified", "sample exp --engine r",
):
    assert run(line.split()) == 0 and "scipy" not in sys.modules, line
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


def test_every_method_that_a_refusal_offers_runs(cli):
    line = "mvn --dim 2 --engine minstd --explain --method"
    offered = cli(line, "ziggurat").err.partition("These can run:")[2].replace(",", " ").split()
    assert {cli(line, name).code for name in offered} == {0}
    assert "method: clt (approximate)" in cli(line, "clt").err


def test_eigenvalues_and_eigenvectors_rebuild_the_matrix(cli):
    rows = cli("mvn --sigma '4,2,6;2,5,7;6,7,13' --show-factor --eigen").numbers(header=True)
    values, vectors = rows[:, 0], rows[:, 1:]
    assert values[0] > values[1] > values[2] == 0
    assert np.allclose(vectors @ vectors.T, np.eye(3))
    assert np.allclose(vectors.T * values @ vectors, [[4, 2, 6], [2, 5, 7], [6, 7, 13]])
