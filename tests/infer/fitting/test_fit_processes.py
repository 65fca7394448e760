"""Fits of a chain and of a series, and the commands that they print."""

import numpy as np
import pytest
from scipy import linalg, signal, stats

import rvgen

pytestmark = pytest.mark.filterwarnings("ignore:left out")


def run(cli, result):
    made = cli(result.command.removeprefix("rvgen ") + " -n 50 --seed 1")
    assert (made.code, made.err) == (0, "")
    return made


def test_a_chain_is_its_counts_and_a_gap_is_no_step(cli):
    result = rvgen.fit(["a", "a", "b, c", "a", None, "b, c", "b, c", "a"], process="markov")
    assert (result.states, result.counts) == (["a", "b, c"], [[1, 1], [2, 1]])
    assert result.loglik == pytest.approx(np.log(1 / 4 * 4 / 27))
    assert '"b, c"' in run(cli, result).out


@pytest.mark.parametrize("states", [[-1, 0, 2], ["1", "01", "x y"], [0.5, 1.5, 2.5], [True, False]])
def test_any_states_give_a_command_that_runs(cli, states):
    result = rvgen.fit(states * 3, process="markov")
    assert {line.split(",")[-1] for line in run(cli, result).lines[1:]} == set(result.states)


def test_a_series_has_the_likelihood_of_a_normal_vector(cli):
    noise = np.random.default_rng(1).normal(0, 2, 700)
    x = 10 + signal.lfilter([1, 0.6], [1, -0.7], noise)[100:]
    result = rvgen.fit(x, process="arma")
    found, errors = result.parameters, result.errors
    assert result.order == [1, 0, 1]
    assert abs(found["ar"][0] - 0.7) < 4 * errors["ar"][0] < 0.2
    weights = signal.lfilter([1, *found["ma"]], [1, -found["ar"][0]], np.eye(1, 1000)[0])
    covariances = found["sd"] ** 2 * np.correlate(weights, weights, "full")[999:1599]
    vector = stats.multivariate_normal(np.full(600, found["mean"]), linalg.toeplitz(covariances))
    assert result.loglik == pytest.approx(vector.logpdf(x), abs=1e-6)
    run(cli, result)


def test_a_walk_is_differenced():
    steps = np.random.default_rng(1).normal(0.5, 1, 300)
    result = rvgen.fit(1e-9 * np.cumsum(steps), process="arma")
    plain = rvgen.fit(steps[1:], process="arma")
    assert (result.order[1], plain.order[1]) == (1, 0)
    assert result.parameters["ar"] == pytest.approx(plain.parameters["ar"], abs=1e-4)
    assert result.parameters["mean"] * 1e9 == pytest.approx(plain.parameters["mean"], 1e-4)


@pytest.mark.slow
def test_a_series_with_hardly_any_noise_gives_a_command_that_runs(cli):
    wave = np.sin(np.arange(60)) + np.random.default_rng(1).normal(0, 1e-5, 60)
    run(cli, rvgen.fit(wave, process="arma"))
    with pytest.raises(rvgen.UsageError, match="change their unit"):
        rvgen.fit(wave * 1e200, process="arma")
