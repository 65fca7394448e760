import math

import numpy as np
import pytest
from scipy import special

from rvgen.language.parse import parse_law
from rvgen.variates.processes.families.diffusions import (
    Brownian,
    BrownianBridge,
    Donsker,
    GeometricBrownian,
    OrnsteinUhlenbeck,
)
from rvgen.variates.processes.families.walks import Walk
from rvgen.variates.processes.paths.running_sums import TimeGrid
from tests.variates.processes.checks import assert_mean, assert_uniform
from tests.variates.processes.tools import NATIVE, SHAPES, Revealing, figures, grid

DT = 1e-3
ROOT = math.sqrt(DT)


def ou_step(x, z, left):
    return 5 + (x - 5) * math.exp(-2 * DT) + 3 * math.sqrt(-math.expm1(-4 * DT) / 4) * z


def bridge_step(x, z, left):
    return x + (-2 - x) / left + 3 * ROOT * math.sqrt(1 - 1 / left) * z


# Each from 1, with sigma 3: how to make it for a number of rows, and its transition.
TRANSITIONS = {
    "brownian": (
        lambda rows: Brownian(TimeGrid(DT), 1, 0.5, 3, NATIVE),
        lambda x, z, left: x + 0.5 * DT + 3 * ROOT * z,
    ),
    "gbm": (
        lambda rows: GeometricBrownian(TimeGrid(DT), 1, 4, 3, NATIVE),
        lambda x, z, left: x * math.exp(-0.5 * DT + 3 * ROOT * z),
    ),
    "ou": (lambda rows: OrnsteinUhlenbeck(TimeGrid(DT), 1, 2, 5, 3, NATIVE), ou_step),
    "bridge": (
        lambda rows: BrownianBridge(TimeGrid(DT, (rows - 1) / 1000), 1, -2, 3, NATIVE),
        bridge_step,
    ),
    "walk": (lambda rows: Walk(parse_law("t(3)"), 1, NATIVE), lambda x, z, left: x + z),
    "whole walk": (lambda rows: Walk(parse_law("poisson(3)"), 1, NATIVE), lambda x, z, left: x + z),
}


@pytest.mark.parametrize(("paths", "rows"), SHAPES)
@pytest.mark.parametrize("name", TRANSITIONS)
def test_values_are_those_of_a_plain_loop(name, paths, rows):
    make, step = TRANSITIONS[name]
    _, found, draws = grid(Revealing(make(rows)), rows, paths)
    expected = []
    for path in draws.tolist():
        expected.append(x := [1.0])
        for k, z in enumerate(path[:-1]):
            x.append(step(x[-1], z, rows - 1 - k))
    np.testing.assert_allclose(found, expected, rtol=1e-9, atol=0 if name == "gbm" else 1e-9)
    assert (found[:, 0] == 1).all()


def assert_normal(x, mean, variance):
    assert_uniform(special.ndtr((x - mean) / math.sqrt(variance)))


def test_coarse_steps_are_exact():
    steps = TimeGrid(1.5)
    _, x = grid(Brownian(steps, 1, 0.5, 2, NATIVE), 3, 40_000)
    assert_normal(np.diff(x), 0.75, 6)
    assert_mean(np.diff(x - [0, 0.75, 1.5]).prod(axis=1), 0, 0.4)
    _, x = grid(GeometricBrownian(steps, 100, 0.1, 0.3, NATIVE), 3, 40_000)
    assert_mean(x[:, 2], 100 * math.exp(0.3), 5)
    assert_normal(np.log(x[:, 2] / 100), 3 * (0.1 - 0.045), 0.27)
    _, x = grid(OrnsteinUhlenbeck(steps, 9, 0.5, 5, 2, NATIVE), 3, 40_000)
    assert_normal(x[:, 2], 5 + 4 * math.exp(-1.5), 4 * (1 - math.exp(-3)))


def test_ou_is_stationary_by_default():
    _, x = grid(OrnsteinUhlenbeck(TimeGrid(0.1), None, 0.5, 5, 2, NATIVE), 3, 40_000)
    assert_normal(x[:, 0], 5, 4)
    assert_normal(x[:, 2], 5, 4)


def test_ou_with_hardly_any_pull_is_brownian():
    _, x = grid(OrnsteinUhlenbeck(TimeGrid(1e-30), 0, 1e-300, 0, 2, NATIVE), 2, 40_000)
    assert_normal(x[:, 1], 0, 4e-30)


def test_a_bridge_is_pinned_at_both_ends():
    t, x = grid(BrownianBridge(TimeGrid(0.5, 2), 0.1, 0.7, 2, NATIVE), 5, 40_000)
    assert (t == [0, 0.5, 1, 1.5, 2]).all()
    assert (x[:, [0, -1]] == [0.1, 0.7]).all()
    assert_normal(x[:, 1], 0.25, 4 * 0.5 * 1.5 / 2)
    assert_mean((x[:, 1] - 0.25) * (x[:, 3] - 0.55), 4 * 0.5 * 0.5 / 2, 0.1)


def test_donsker_tosses_coins():
    _, x = grid(Donsker(TimeGrid(0.25), 0, 1, 2, NATIVE), 50, 2000)
    assert set(np.diff(x).ravel()) == {-0.75, 1.25}
    assert_mean(np.diff(x) > 0, 0.5, 0.02)


def test_summary_increments_stay_within_paths():
    process = Brownian(TimeGrid(0.5), 100, 2, 3, NATIVE)
    steps = np.diff(grid(process, 7, 20_000)[1])
    found = figures(process, 7, 20_000)
    assert found["mean increment"][1:] == pytest.approx((steps.mean(), 1))
    assert found["variance of increments"][1:] == pytest.approx((steps.var(ddof=1), 4.5))


@pytest.mark.parametrize(
    ("options", "times"),
    [
        ("", range(10)),
        ("--until 0.7 --dt 0.1", [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]),
        ("--until 1 --dt 0.3", [0, 0.3, 0.6, 0.9]),
        ("--until 1 --dt 0.25 -n 3", [0, 0.25, 0.5]),
        ("--until 1 -n 4", [0, 1 / 3, 2 / 3, 1]),
        ("--until 1 -n 2 --skip 3", [0.75, 1]),
        ("--until 2", [k / 500 for k in range(1001)]),
        ("--dt 0.1 --skip 1e6 -n 2", [100_000, 100_000.1]),
    ],
)
def test_times_are_exact(cli, options, times):
    assert cli(f"process brownian {options}").numbers(header=True)[:, 0].tolist() == list(times)


@pytest.mark.parametrize("options", ["--until pi -n 77", "--until 1", "--dt 0.1 -n 8", ""])
def test_a_bridge_ends_in_its_last_row(cli, options):
    assert cli(f"process brownian --end 0.3 {options}").lines[-1].endswith(",0.3")


def test_the_default_walk_takes_whole_steps_of_1(cli):
    lines = cli("process walk -n 99 --seed 1").lines
    assert lines[:2] == ["t,x", "0,0"]
    assert set(np.diff([int(line.split(",")[1]) for line in lines[1:]])) == {-1, 1}


def test_overflow_is_never_silent(cli):
    assert cli("process walk --step 2^62 -n 2").lines[-1] == f"1,{2**62}"
    assert "past what int64 holds by t = 2" in cli("process walk --step 2^62 -n 3").err
    assert "past what int64 holds by t = 16" in cli("process walk --step 2^59 -n 17").err
    assert "past what float64 holds" in cli("process walk --step 1e308*1.5 -n 3").err
    assert cli("process gbm --drift 1 --sigma 0 -n 800")[:2] == (2, b"")
    assert "written as 0" in cli("process gbm --drift -1 --sigma 0 -n 800").err
    assert cli("process gbm --drift 1 --sigma 0 -n 700").err == ""
    assert cli("process gbm --drift 1 --sigma 0 --start 1e-300 -n 1000").err == ""


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("brownian --dt 0", "--dt must be above 0"),
        ("brownian --sigma -1", "--sigma must be at least 0"),
        ("brownian --until 1 --dt 0.3 --end 0", "not a whole number of steps"),
        ("brownian --end 0 -n inf", "--end needs a last row"),
        ("brownian --end 0 --method donsker", "drop --method or --end"),
        ("gbm --start 0", "--start must be above 0"),
        ("gbm --method donsker", "unknown --method"),
        ("ou --theta -1", "--theta must be above 0"),
    ],
)
def test_refusals(cli, line, words):
    result = cli(f"process {line}")
    assert (result.code, result.out) == (2, "")
    assert words in result.err


def test_ou_from_a_far_start_still_shows_its_autocorrelations():
    found = figures(OrnsteinUhlenbeck(TimeGrid(0.1), 5, 1, 0, 1, NATIVE), 20, 5000)
    for lag in (1, 5, 10):
        # Over five standard errors at each lag.
        _, sample, theory = found[f"autocorrelation at lag {lag}"][:3]
        assert theory == pytest.approx(math.exp(-lag / 10))
        assert sample == pytest.approx(theory, abs=0.02)


def test_a_drift_moves_the_level_of_ou(cli):
    line = "process ou --theta 2 --seed 1"
    assert cli(f"{line} --mean 1 --drift 3").out == cli(f"{line} --mean 2.5").out
