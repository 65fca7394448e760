"""A newcomer's mistakes, and odd streams and locales."""

import os
import subprocess
import sys

import pytest


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("sample norml", "did you mean 'normal'"),
        ("sample lomax", "did you mean 'scipy.lomax'"),
        ("sample mvn", "rvgen mvn"),
        ("sample brownian", "rvgen process brownian"),
        ("sample binomial -n 10 --p 0.5", "needs --trials"),
        ("sample empirical", "needs --data"),
        ("sample gamma 2,3", "'gamma(2, 3)'"),
        ("sample categorical --values a b", "without spaces"),
        ("sample 'normal(0, 1)' --mean 3", "'--mean'. An expression takes its parameters inside"),
        ("sample normal --size 3", "rows is -n"),
        ("sample normal -o --hist", "-o needs a file name"),
        ("sample normal -o x.png", "--plot x.png"),
        ("sample empirical --data - --uniforms -", "both come from stdin"),
        ("hist 'normal(0, 1)'", "rvgen sample 'normal(0, 1)' --hist"),
    ],
)
def test_the_error_says_what_would_be_right(cli, line, said):
    result = cli(line)
    assert (result.code, result.out, os.listdir()) == (2, "", [])
    assert said in result.err


def test_a_parameter_may_be_a_percentage(cli):
    line = "sample binomial --trials 99 --seed 1 --p"
    assert cli(line, "7%").lines == cli(line, "0.07").lines != []


def test_a_small_urn_is_emptied_unless_more_is_asked_for(cli):
    line = "sample categorical --values a,b,c --no-replace --seed 1"
    assert sorted(cli(line).lines) == ["a", "b", "c"]
    assert cli(line, "--skip", 1).lines == cli(line).lines[1:]
    assert cli(line, "-n", 10).code == 2


def test_truth_values_are_checked_as_zeros_and_ones(cli):
    data = "True\nFalse\nFalse\nFalse\n" * 100
    assert [cli(f"check 'bernoulli({p})'", stdin=data).code for p in (0.25, 0.75)] == [0, 1]
    assert cli("check 'poisson(1)'", stdin=data).code == 2


@pytest.mark.parametrize("width", [60, 80, 200])
@pytest.mark.parametrize("line", ["list", "info gamma"])
def test_the_catalogue_fits_the_terminal(cli, monkeypatch, line, width):
    piped = cli(line).out
    monkeypatch.setenv("COLUMNS", str(width))
    monkeypatch.setattr("os.isatty", lambda descriptor: True)
    result = cli(line)
    assert max(map(len, result.lines)) <= width
    assert result.out.split() == piped.split()


@pytest.mark.parametrize("width", [60, 80])
def test_help_cuts_no_name_short(cli, monkeypatch, width):
    monkeypatch.setenv("COLUMNS", str(width))
    page = cli("sample categorical --labels a,b --help-all").out
    assert "…" not in page
    assert all(name in page for name in ("--choices", "--no-replace", "--no-input-header"))


@pytest.mark.parametrize("line", ["list", "info gamma", "--version"])
def test_a_closed_stdout_is_an_error_and_no_fault(cli, monkeypatch, line):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", None)
        result = cli(line)
    assert (result.code, result.err) == (1, "rvgen: error: cannot write to stdout: it is closed\n")


def test_accents_in_an_ascii_locale(program, tmp_path):
    def output(*words):
        env = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0"}
        return subprocess.check_output([*program, *words], env=env, cwd=tmp_path, text=True)

    assert "Fr\\xe9chet" in output("info", "frechet")
    output("sample", "categorical", "--values", "é,", "-n", "1", "-o", "é.csv")
    assert (tmp_path / "é.csv").read_bytes() == "é\n".encode()
