import json
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from rvgen.reports.goodness.uniform_battery import Battery, threshold
from rvgen.variates.engines.native import BIT_GENERATORS

ALPHA = 1e-5


def outcomes(*chunks):
    battery = Battery()
    for chunk in chunks:
        battery.update(chunk)
    return battery.outcomes()


def failures(cli, options):
    result = cli(f"engine-test {options} --json")
    report = json.loads(result.out)
    assert result.code == int(not report["passed"])
    return {test["test"] for test in report["tests"] if "FAIL" in test["verdict"]}


@pytest.mark.parametrize("name", [*BIT_GENERATORS, "r", "mmix"])
def test_good_engines_pass(cli, name):
    assert not failures(cli, f"--engine {name} --seed 1")


@pytest.mark.parametrize(
    ("options", "test"),
    [
        ("--engine randu", "serial triples"),
        ("--engine randu -n 1e5", "serial triples"),
        ("--engine middle-square -n 1000", "frequency"),
        ("--engine 'lcg(a=1, c=1, m=2^32)'", "runs"),
        ("--engine 'lcg(a=1, c=2654435769, m=2^32)'", "serial pairs"),
        ("--engine 'lcg(a=25173, c=13849, m=2^16)' -n 2^16", "frequency"),
        ("--antithetic", "autocorrelation"),
    ],
)
def test_bad_engines_fail(cli, options, test):
    assert test in failures(cli, f"{options} --seed 1235")


@pytest.mark.slow
@pytest.mark.parametrize(("n", "runs"), [(60, 1500), (3000, 1500)])
def test_false_alarms_come_at_the_stated_rate(n, runs):
    rng = np.random.default_rng(1)
    results = [outcomes(rng.random(n)) for _ in range(runs)]
    p_values = [[o.p for o in result if o.p is not None] for result in results]
    alarms = int((np.min(p_values, axis=1) < threshold(results[0], 0.05)).sum())
    assert stats.binomtest(alarms, runs, 0.05).pvalue > ALPHA
    for each in np.transpose(p_values) if n > 1000 else ():
        assert stats.kstest(each, "uniform").pvalue > ALPHA


def _copied(u):
    u[7::20] = u[4::20]
    return u


def _clumped(u):
    low = np.flatnonzero(u[:-1] < 0.02)
    u[low + 1] /= 4
    return u


def _rising(u):
    u.reshape(-1, 4)[::40].sort(axis=1)
    return u


@pytest.mark.parametrize(
    ("test", "spoil"),
    [
        ("frequency", lambda u: u**1.03),
        ("runs", _rising),
        ("gap", _clumped),
        ("autocorrelation", _copied),
    ],
)
def test_each_test_finds_a_slight_fault_of_its_kind(test, spoil):
    u = spoil(np.random.default_rng(2).random(200_000))
    assert {outcome.test: outcome.p for outcome in outcomes(u)}[test] < ALPHA


def test_chunks_change_nothing():
    u = np.random.default_rng(3).random(5000)
    for whole, cut in zip(outcomes(u), outcomes(*np.split(u, [1, 2, 9, 10, 777])), strict=True):
        assert (cut.detail, cut.statistic) == (whole.detail, pytest.approx(whole.statistic))


def test_a_file_gives_the_results_of_its_engine(cli):
    cli("sample uniform --engine randu --seed 1 -n 1e5 -o u.csv")
    own = cli("engine-test --engine randu --seed 1 -n 1e5")
    assert own.code == 1
    assert "FAIL: serial triples" in own.out
    for options in ("u.csv", "--uniforms u.csv", "-"):
        assert (
            cli(f"engine-test {options}", stdin=Path("u.csv").read_text()).lines[1:]
            == own.lines[1:]
        )
    assert "100 uniforms" in cli("engine-test u.csv -n 100").out


def test_piped_uniforms_are_the_ones_tested(cli):
    result = cli("engine-test", stdin="0.5\n" * 100)
    assert result.code == 1 and "stdin: 100 uniforms" in result.out
    assert "stdin" not in cli("engine-test -n 100 --engine philox", stdin="0.5\n").out


@pytest.mark.parametrize("value", ["0", "0.5", "1"])
def test_a_constant_file_fails(cli, value):
    assert cli("engine-test -", stdin=f"{value}\n" * 100).code == 1


@pytest.mark.parametrize(
    ("options", "stdin", "message"),
    [
        ("-", "0.1\n0.7\n", "at least 50 uniforms, not 2"),
        ("-", "0.1\n1.7\n", "from 0 to 1"),
        ("- --engine randu", "", "takes the place of an engine"),
        ("-n 10", "", ">= 50"),
        ("-n inf", "", "whole number"),
        ("--alpha 5", "", "between 0 and 1"),
    ],
)
def test_bad_input_is_refused(cli, options, stdin, message):
    result = cli(f"engine-test {options}", stdin=stdin)
    assert (result.code, result.out) == (2, "")
    assert message in result.err


@pytest.mark.parametrize("cut", [np.round, np.floor])
@pytest.mark.parametrize("steps", [10, 100, 1000])
def test_rounding_alone_does_not_fail_a_file(cli, cut, steps):
    u = np.random.default_rng(1).random(100_000)
    np.save("good.npy", cut(u * steps) / steps)
    np.save("bad.npy", cut(u**1.1 * steps) / steps)
    good = cli(f"engine-test good.npy --alpha {ALPHA}")
    assert good.code == 0
    assert f"steps of {1 / steps};" in good.err
    assert "frequency" in failures(cli, "bad.npy")
