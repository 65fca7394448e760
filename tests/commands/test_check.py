"""`rvgen check`."""

import json
from pathlib import Path

import numpy as np
import pytest

from rvgen.commands.shared.reference import reference_for
from rvgen.language.parse import parse_law

SQUARES = "'normal()^2 + uniform()'"


def test_the_exit_code_is_the_verdict(cli):
    cli("sample gamma --shape 2 -n 2e4 --seed 1 -o x.csv")
    by_flags, by_expression = cli("check gamma --shape 2 x.csv"), cli("check 'gamma(2)' x.csv")
    assert (by_flags.code, by_expression.code) == (0, 0)
    assert by_flags.out.startswith("PASS")
    wrong = cli("check gamma --shape 2.1 x.csv --json")
    record = json.loads(wrong.out)
    assert (wrong.code, record["passed"], record["theory"]["mean"]) == (1, False, 2.1)
    assert sum(test["limit"] for test in record["tests"][:-1]) == pytest.approx(0.001)


def test_alpha_is_compared_with_the_p_value(cli):
    data = cli("sample normal --mean 0.1 -n 1000 --seed 1").data
    p = json.loads(cli("check normal --json", stdin=data).out)["p_value"]
    assert [cli("check normal --alpha", p * f, stdin=data).code for f in (0.99, 1.01)] == [0, 1]


def test_a_law_without_a_cdf_gets_a_two_sample_test(cli):
    cli(f"sample {SQUARES} -n 2e4 --seed 0 -o x.npy")
    result = cli(f"check {SQUARES} x.npy")
    assert result.code == 0
    assert "two-sample" in result.out
    assert cli("check 'normal()^2 + uniform(0, 1.1)' x.npy").code == 1
    assert not np.isin(np.load("x.npy"), reference_for(parse_law(SQUARES[1:-1])).values).any()


def test_labels_and_booleans(cli):
    law = "categorical --values red,green --probs 0.2,0.8"
    data = cli(f"sample {law} -n 2000 --seed 1").out
    assert cli(f"check {law}", stdin=data).code == 0
    assert cli("check categorical --values red,green", stdin=data).code == 1
    stranger = cli(f"check {law}", stdin=data + "blue\n")
    assert stranger.code == 1
    assert "'blue'" in stranger.out
    flags = cli("sample 'normal() > 1' -n 2000 --seed 1").out
    assert [cli(f"check 'normal() > {cut}'", stdin=flags).code for cut in (1, 0.7)] == [0, 1]


@pytest.mark.parametrize(
    ("flags", "law", "alpha"),
    [
        ("beta --alpha 0.5 --beta 2", "beta(a=0.5, b=2)", 0.001),
        ("beta --alpha 0.5 --beta 2 --alpha 0.01", "beta(a=0.5, b=2)", 0.01),
        ("beta --a 3 --b 2 --alpha 0.01", "beta(a=3, b=2)", 0.01),
        ("stable --alpha 2", "stable(alpha=2, beta=0, loc=0, scale=1)", 0.001),
    ],
)
def test_a_law_keeps_its_own_alpha(cli, flags, law, alpha):
    report = json.loads(cli(f"check {flags} --json", stdin="0.31\n0.52\n").out)
    assert (report["law"], report["alpha"]) == (law, alpha)


def test_empirical_keeps_its_own_column(cli):
    Path("old.csv").write_text("a,b\n1,5\n2,6\n")
    new = "b,c\n1,5\n1,6\n"
    assert cli("check empirical --data old.csv --column b -c c", stdin=new)[::2] == (0, "")
    assert cli("check empirical --data old.csv --column a -c c", stdin=new).code == 1


@pytest.mark.parametrize(
    ("line", "data", "words"),
    [
        ("check normal", "", "no values"),
        ("check normal", "a,b\n1,2\n", "--column from a, b"),
        ("check normal", "x\ny\n", "holds labels"),
        (f"check '{__file__}'", "", "the distribution comes before the file"),
        ("check normal --alpha 5", "1\n", "between 0 and 1"),
    ],
)
def test_mistakes(cli, line, data, words):
    result = cli(line, stdin=data)
    assert (result.code, result.out) == (2, "")
    assert words in result.err
