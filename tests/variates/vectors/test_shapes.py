"""The sphere, the Dirichlet law and the multinomial law."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from tests.variates.vectors.checks import ALPHA, averages, fits, has_moments, typed


@pytest.mark.parametrize("method", ["normal", "rejection"])
@pytest.mark.parametrize("dim", [2, 3, 6])
def test_sphere_has_its_norm_and_marginals(draw, dim, method):
    x = draw(f"sphere --dim {dim} --radius 5 --method {method}", 10_000) / 5
    assert_allclose(np.linalg.norm(x, axis=1), 1, rtol=1e-15)
    for shadow in (x[:, 0], x.sum(axis=1) / np.sqrt(dim)):
        assert fits(shadow, stats.beta((dim - 1) / 2, (dim - 1) / 2, -1, 2))
        assert not fits(shadow, stats.beta(dim, dim, -1, 2))


@pytest.mark.parametrize("options", ["", "--method rejection", "--engine r", "--engine sobol"])
@pytest.mark.parametrize("dim", [1, 4])
def test_ball_is_filled_evenly(draw, dim, options):
    x = draw(f"sphere --dim {dim} --radius 2 --ball {options}").reshape(-1, dim) / 2
    norms = np.linalg.norm(x, axis=1)
    assert fits(norms**dim, stats.uniform)
    assert not fits(norms ** (1.1 * dim), stats.uniform)
    assert fits(x[:, -1], stats.beta((dim + 1) / 2, (dim + 1) / 2, -1, 2))


def test_a_sphere_in_one_dimension_is_two_points(draw):
    assert set(draw("sphere --dim 1 --radius 3", 100)) == {-3, 3}
    # This generator gives 1/2, 1/4, 1/2, ...: the normal of 1/2 is 0.
    assert draw("sphere --dim 1 --engine 'lcg(a=3, c=3, m=4)'", 2, seed=1).tolist() == [1, -1]


@pytest.mark.parametrize("engine", ["pcg64dxsm", "minstd"])
@pytest.mark.parametrize("alpha", [(2, 3, 5), (0.5, 0.5, 0.5), (0.05, 1, 20)])
def test_dirichlet_has_beta_marginals_and_is_neutral(draw, alpha, engine):
    x = draw(f"dirichlet --alpha {typed(alpha)} --engine {engine}", 10_000)
    assert_allclose(x.sum(axis=1), 1, rtol=1e-15)
    assert fits(x[:, 0], stats.beta(alpha[0], alpha[1] + alpha[2]))
    assert not fits(x[:, 0], stats.beta(1.2 * alpha[0], alpha[1] + alpha[2]))
    split = x[:, 1] / (x[:, 1] + x[:, 2])
    assert fits(split, stats.beta(alpha[1], alpha[2]))
    assert stats.spearmanr(x[:, 0], split).pvalue > ALPHA


@pytest.mark.parametrize("unit", [1e-5, 1e-310])
def test_tiny_alphas_pick_a_vertex_in_proportion(cli, unit):
    result = cli(f"dirichlet --alpha {typed(unit * np.array([1, 2, 5]))} -n 1e4 --seed 1 -o x.npy")
    x = np.load("x.npy")
    assert_allclose(x.sum(axis=1), 1, rtol=1e-15)
    assert (x.max(axis=1) > 0.999).mean() > 0.998
    assert averages(x, [1 / 8, 2 / 8, 5 / 8])
    assert "written as 0" in result.err


def test_extreme_dirichlet_laws(draw):
    assert_allclose(draw("dirichlet --alpha 1e300,3e299", 5), [[10 / 13, 3 / 13]] * 5)
    assert draw("dirichlet --alpha 1e-300,1e300", 5).tolist() == [[0, 1]] * 5
    assert draw("dirichlet --alpha 0.5", 5).tolist() == [1] * 5
    assert draw("dirichlet --alpha 1 --dim 7", 5).shape == (5, 7)


@pytest.mark.parametrize("engine", ["pcg64dxsm", "r", "sobol"])
def test_multinomial_has_the_joint_probabilities(draw, engine):
    probs = [0.3, 0.1, 0.15, 0.25, 0.2]
    x = draw(f"multinomial --trials 3 --probs {typed(probs)} --engine {engine}")
    outcomes = np.array([row for row in product(range(4), repeat=5) if sum(row) == 3])
    counts = np.bincount(x @ 4 ** np.arange(5), minlength=4**5)[outcomes @ 4 ** np.arange(5)]

    def p_value(probs):
        return stats.chisquare(counts, 20_000 * stats.multinomial(3, probs).pmf(outcomes)).pvalue

    assert p_value(probs) > ALPHA > p_value([0.28, 0.1, 0.15, 0.25, 0.22])


@pytest.mark.parametrize("trials", [10**6, 10**17, 2**63 - 1])
def test_huge_trials_keep_their_sum_and_their_spread(draw, trials):
    x = draw(f"multinomial --trials {trials} --weights 1,1,2,4", 5000)
    shares = np.array([1, 1, 2, 4]) / 8
    assert set(x.sum(axis=1).tolist()) == {trials}
    scores = (x - [trials * k // 8 for k in (1, 1, 2, 4)]) / np.sqrt(float(trials))
    assert has_moments(scores, np.zeros(4), np.diag(shares) - np.outer(shares, shares))
    assert averages(x % 2, [0.5] * 4)


def test_a_category_far_rarer_than_float64_rounds_keeps_its_mean(draw):
    assert averages(draw("multinomial --trials 1e18 --weights 1,3e-18")[:, 1], 3)


def test_multinomial_edges(cli):
    assert cli("multinomial --trials 7 --probs 0,1,0 -n 1").lines == ["x1,x2,x3", "0,7,0"]
    assert cli("multinomial --trials 0 --probs 0.333,0.333,0.333 -n 1").lines[1] == "0,0,0"
    assert cli("multinomial --trials 7 --probs 1 -n 1 --engine r").lines[1] == "7"


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("multinomial --trials 10 --probs 0.2,0.2,0.1", "sum to 0.5"),
        ("multinomial --trials 10 --probs 1.5,-0.5", "not -0.5"),
        ("multinomial --trials 2.5 --probs 0.5,0.5", "whole number"),
        ("multinomial --trials 1e19 --probs 0.5,0.5", "whole number"),
        ("multinomial --trials 10", "either --probs"),
        ("multinomial --trials 10 --probs 1 --weights 1", "either --probs"),
        ("dirichlet --alpha 1,0,2", "not 0 (number 2"),
        ("dirichlet --alpha 1,2 --dim 3", "--dim is 3"),
        ("sphere --dim 0", "--dim must be"),
        ("sphere --radius -1", "--radius must be"),
        ("sphere --dim 30 --method rejection", "limited to 12"),
        ("sphere --method rejection --stratified", "biased"),
    ],
)
def test_bad_input_is_refused_before_any_row(cli, command, message):
    result = cli(command)
    assert (result.code, result.out) == (2, "")
    assert message in result.err
