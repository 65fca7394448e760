"""`rvgen fit` as it is typed."""

import json
from pathlib import Path

import numpy as np
import pytest

import rvgen


def write(values):
    Path("x.txt").write_text("".join(f"{value}\n" for value in values))


def test_json_text_expression_and_python_agree(cli):
    write(np.random.default_rng(1).gamma(2, 3, 300))
    line = "fit x.txt --law normal,gamma"
    shown = json.loads(cli(f"{line} --json").out)
    assert [fit["law"] for fit in shown["fits"]] == ["gamma", "normal"]
    assert shown == json.loads(rvgen.fit("x.txt", law=["normal", "gamma"]).to_json())
    assert cli(f"{line} --expression").lines == [shown["expression"]] == cli(line).lines[:1]
    assert "expected" in cli(line).out
    pytest.importorskip("matplotlib")
    assert cli(f"{line} --plot x.svg").code == 0
    assert "Q-Q" in Path("x.svg").read_text()


def test_a_poor_fit_offers_empirical_on_stderr(cli):
    write([1.5, 2.25, 10.1, 50.7, 51.3] * 60)
    result = cli("fit x.txt --law normal --expression")
    assert len(result.lines) == 1
    assert "rvgen sample empirical --data x.txt" in result.err


@pytest.mark.parametrize("values", [[-2.5] * 9, ['a"\\', "b", "b", "é\t"]])
def test_a_constant_and_labels_give_their_own_values(values):
    assert set(rvgen.sample(rvgen.fit(values).expression, 200, seed=1).tolist()) == set(values)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "too few"),
        ("--law gama", "did you mean 'gamma'"),
        ("--law gamma", "cannot give -1"),
        ("--law poisson", "not whole"),
        ("--law gamma --fix loc=1", "unknown parameter"),
        ("--law gamma --fix shape=-1", "shape must be"),
        ("--fix shape", "PARAM=VALUE"),
        ("--process arma", "at least 20"),
        ("--process markov --law normal", "cannot go with"),
        ("--json --expression", "not both"),
    ],
)
def test_refusals_name_the_cause(cli, options, cause):
    write([-1, 2.5, 4])
    result = cli(f"fit x.txt {options}")
    assert (result.code, result.out) == (2, "")
    assert cause in result.err
