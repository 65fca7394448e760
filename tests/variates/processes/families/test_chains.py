import json
from bisect import bisect_left
from pathlib import Path

import numpy as np
import pytest
from scipy import special

from rvgen.variates.processes.families.chain_steps import Jumps
from rvgen.variates.processes.families.chains import (
    ContinuousChain,
    Markov,
    closed_classes,
    long_run,
    stationary,
)
from tests.variates.processes.checks import ALARM, assert_mean, assert_uniform
from tests.variates.processes.tools import NATIVE, ORDERED, Revealing, figures, grid, run

WEATHER = np.array([[0.5, 0.3, 0.2], [0.1, 0.8, 0.1], [0.4, 0.0, 0.6]])
WEATHER_SHARES = np.array([8, 12, 7]) / 27
RATES = np.array([[-3.0, 1, 2], [0.5, -0.5, 0], [4, 4, -8]])
RUIN = np.array([[1, 0, 0, 0], [0.5, 0, 0.5, 0], [0, 0.5, 0, 0.5], [0, 0, 0, 1]])


def ring(size, stay):
    return stay * np.eye(size) + (1 - stay) * np.roll(np.eye(size), 1, axis=1)


CHAINS = {
    "mixing": WEATHER,
    "periodic": ring(3, 0),
    "sticky": ring(2, 0.99),
    "slow to meet": ring(4, 0.7),
    "large and periodic": ring(41, 0),
    "large": np.random.default_rng(1).dirichlet(np.full(200, 0.2), 200),
    "absorbing": np.array([[0.99999, 0.00001], [0, 1]]),
}


@pytest.mark.parametrize(("paths", "rows"), [(1, 270_000), (200, 300)])
@pytest.mark.parametrize("name", CHAINS)
def test_states_are_those_of_a_plain_loop(name, paths, rows):
    sums = CHAINS[name].cumsum(axis=1).tolist()
    steps, states, draws = grid(Revealing(Markov(CHAINS[name], None, None)), rows, paths)
    assert (steps == np.arange(rows)).all()
    for found, uniforms in zip(states.tolist(), draws.tolist(), strict=True):
        state, expected = 0, []
        for u in uniforms:
            expected.append(state + 1)
            state = bisect_left(sums[state], u)
        assert found == expected


@pytest.mark.parametrize("paths", [1, 64])
@pytest.mark.parametrize(("u", "state"), [(0, 1), (0.5, 1), (0.5 + 2**-53, 2), (1, 2)])
def test_no_uniform_leads_to_a_state_without_a_chance(u, state, paths):
    jumps = Jumps(np.tile([0, 0.5, 0.5, 0], (4, 1)))
    assert (jumps.follow(np.zeros(paths, int), np.full((paths, 16), float(u))) == state).all()


def test_transition_counts():
    _, states = run(Markov(WEATHER, None, None), 300_000)
    counts = np.bincount(3 * (states[:-1] - 1) + states[1:] - 1).reshape(3, 3)
    assert counts[2, 1] == 0

    def chance(matrix):
        expected = (counts.sum(axis=1, keepdims=True) * matrix)[WEATHER > 0]
        return special.chdtrc(5, ((counts[WEATHER > 0] - expected) ** 2 / expected).sum())

    assert chance(WEATHER) > ALARM
    assert chance(WEATHER + np.outer([1, 0, 0], [0.02, -0.02, 0])) < ALARM


def test_a_stationary_start_holds_from_the_first_row():
    _, states = grid(Markov(WEATHER, None, "stationary"), 2, 100_000)
    for state, share in enumerate(WEATHER_SHARES, 1):
        assert_mean(states[:, 0] == state, share, 0.02)
        assert_mean(states[:, 1] == state, share, 0.02)


def test_gamblers_ruin():
    _, states = grid(Markov(RUIN, None, "2"), 64, 30_000)
    assert_mean(states[:, -1] == 4, 1 / 3, 0.03)
    np.testing.assert_allclose(long_run(RUIN, np.eye(4)[1]), [2 / 3, 0, 0, 1 / 3])
    np.testing.assert_allclose(long_run(RUIN, np.eye(4)[3]), [0, 0, 0, 1])
    np.testing.assert_allclose(long_run(RUIN, np.array([0.4, 0.6, 0, 0])), [0.8, 0, 0, 0.2])


def test_rare_transitions_keep_their_stationary_weight():
    matrix = np.array([[1, 1e-18], [3e-18, 1]])
    np.testing.assert_allclose(stationary(matrix, *closed_classes(matrix)), [0.75, 0.25])


def test_holding_times_and_jumps():
    times, states = run(ContinuousChain(RATES, None, None, np.inf, NATIVE), 300_000)
    assert (times[0], states[0]) == (0, 1)
    assert_uniform(np.exp(np.diff(times) * RATES.diagonal()[states[:-1] - 1]), 1.03)
    assert (np.diff(states) != 0).all()
    assert_mean(states[1:][states[:-1] == 1] == 3, 2 / 3, 0.02)


def test_a_continuous_chain_takes_its_uniforms_as_a_textbook_does():
    u = np.random.default_rng(2).random(5000)
    stream, expected = iter(u), []
    sums = ((RATES - np.diag(RATES.diagonal())) / -RATES.diagonal()[:, None]).cumsum(axis=1)
    for path in (1, 2, 3):
        time, state = 0.0, 0
        while time <= 40:
            expected.append((path, time, state + 1))
            time += np.log1p(-next(stream)) / RATES[state, state]
            state = bisect_left(sums[state], next(stream))
    found = run(ContinuousChain(RATES, None, None, 40, ORDERED), paths=3, uniforms=u)
    np.testing.assert_allclose(np.transpose(found), expected)


def test_summary_shares():
    shares = figures(Markov(WEATHER, ["a", "b", "c"], None), 200_000).values()
    assert [figure.name for figure in shares] == [f"share of steps in {s}" for s in "abc"]
    np.testing.assert_allclose([figure.theory for figure in shares], WEATHER_SHARES)
    np.testing.assert_allclose([figure.sample for figure in shares], WEATHER_SHARES, atol=0.015)


def test_time_shares_count_the_last_stay_of_every_path():
    process = ContinuousChain(np.array([[0, 1.0], [0, 0]]), ["7", "3"], None, 2.0, NATIVE)
    _, times, states = run(process, paths=50_000)
    figure = figures(process, paths=50_000)["share of time in 3"]
    assert figure.sample == pytest.approx((2 - times[states == 3]).sum() / 100_000)
    assert figure.theory == 1


@pytest.mark.parametrize(
    ("text", "start", "names"),
    [
        ("sun,rain\n0,1\n1,0\n", "rain", ["rain", "sun", "rain"]),
        (",sun,rain\nrain,1,0\nsun,0,1\n", "sun", ["sun", "rain", "sun"]),
        ("0,1\n0,1\n1,0\n", "0", ["0", "1", "0"]),
        ("0,1\n1,0\n", "2", ["2", "1", "2"]),
    ],
)
def test_names_come_from_the_header(cli, text, start, names):
    Path("m.csv").write_text(text)
    lines = cli(f"process markov --matrix m.csv --start {start} -n 3").lines
    assert lines == ["step,state", *(f"{step},{name}" for step, name in enumerate(names))]


@pytest.mark.parametrize("matrix", ["0.5,0.49999;0.5,0.5", "0.333,0.333,0.333;0,1,0;1/3,1/3,1/3"])
def test_rows_that_sum_to_1_as_typed_are_rescaled(cli, matrix):
    result = cli(f"process markov --matrix '{matrix}' -n 3e5 -f bin --seed 1")
    states = np.frombuffer(result.data, np.int64)[1::2]
    assert (states.min(), result.err) == (1, "")
    assert states.max() <= matrix.count(";") + 1


def test_a_path_ends_in_an_absorbing_state(cli):
    result = cli("process ctmc --matrix '-1,1;0,0' -n 5")
    assert (result.code, len(result.lines)) == (0, 3)
    assert "absorbing state" in result.err
    assert cli("process ctmc --matrix '-1,1;0,0' -n inf --paths 9").err == ""


def test_the_diagonal_of_rates_may_be_0(cli):
    full, bare = (cli(f"process ctmc --matrix '{m}' --seed 1") for m in ("-1,1;2,-2", "0,1;2,0"))
    assert full.lines[10] == bare.lines[10]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("markov --matrix '0.5,0.5;0.2,0.7' --states a,b", "row 2 ('b') sums to 0.9, not 1"),
        ("markov --matrix '0.5,0.2;0.5,0.8'", "Every column does, so transpose"),
        ("markov --matrix '0.5,0.5;0,0'", "put 1 on the diagonal"),
        ("markov --matrix '1.5,-0.5;0,1'", "row 1, column 2 must be a probability"),
        ("markov --matrix '-1,1;2,-2'", "rvgen process ctmc"),
        ("markov --matrix '0.5,0.5,0;0,0,1'", "must be square"),
        ("markov --matrix '0,1;1,0' --states up,up", "2 different names"),
        ("markov --matrix '0,1;1,0' --states sun,rain --start rian", "did you mean 'rain'"),
        ("markov --matrix '1,0;0,1' --start stationary", "many stationary distributions"),
        ("ctmc --matrix '0.5,0.5;1,0'", "rvgen process markov"),
        ("ctmc --matrix '-1,2;1,-2'", "Every column does, so transpose"),
        ("ctmc --matrix '-1,1;2,-3'", "row 2 sums to -1, not 0"),
        ("ctmc --matrix '1,-1;1,-1'", "row 1, column 2 must be a finite rate"),
        ("ctmc --matrix '0,1;1,0' --until -1", "--until must be at least 0"),
    ],
)
def test_refusals(cli, line, words):
    result = cli(f"process {line}")
    assert (result.code, result.out) == (2, "")
    assert words in result.err


def test_the_start_may_be_drawn_from_given_chances(cli):
    line = "process markov --matrix '1,0,0;0,1,0;0,0,1' -n 1 --paths 2e4 --seed 1 --start"
    states = cli(line, "0.25,0,0.75").numbers(header=True)[:, 2]
    assert set(states) == {1, 3}
    assert_mean(states == 1, 0.25, 0.04)
    assert "2 probabilities, and the chain 3 states" in cli(line, "0.5,0.5").err
    assert "sum to 0.9" in cli(line, "0.5,0.2,0.2").err


@pytest.mark.parametrize("name", ["markov", "ctmc"])
def test_bin_numbers_named_states_and_says_how(cli, name):
    line = f"process {name} --matrix '0,1;1,0' --seed 1 -f bin"
    named = cli(f"{line} --states sun,rain --start rain")
    assert (named.code, named.data) == (0, cli(f"{line} --start 2").data)
    assert "1 for 'sun', 2 for 'rain'" in named.err


@pytest.mark.parametrize("size", [127, 128, 129])
def test_states_keep_their_numbers_at_the_edge_of_a_byte(size):
    _, states = run(Markov(ring(size, 0), None, None), 3 * size)
    assert states.tolist() == 3 * list(range(1, size + 1))


def test_a_row_that_may_be_a_slip_is_refused(cli):
    result = cli("process markov --matrix '0,1;0.95,0.04'")
    assert result.code == 2 and "row 2 sums to 0.99" in result.err
    assert not cli("process markov --matrix '0,1;0.5,0.49999'").err


@pytest.mark.parametrize("more", ["-n 2e5", "--until 7 --paths 3", "--until 0.2 --paths 40000"])
def test_a_chart_of_a_continuous_chain_is_by_time(cli, more):
    line = f"process ctmc --matrix '-1,1;9,-9' --seed 1 {more}"
    rows = cli(line).numbers(header=True)
    time, state = rows[:, -2], rows[:, -1]
    lengths = np.diff(time, append=0)
    lengths[lengths <= 0] += float(more.split()[1]) if "until" in more else time[-1]
    report = json.loads(cli(f"{line} --hist --summary --json").out)
    wanted = [lengths[state == each].sum() for each in (1, 2)]
    assert np.array(report["counts"]) * report["time_unit"] == pytest.approx(wanted, rel=5e-3)
    assert report["mean"] == pytest.approx(np.average(state, weights=lengths), rel=1e-3)
    assert "by time" in cli(f"{line} --hist").out
