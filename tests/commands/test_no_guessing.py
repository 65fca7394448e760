"""Where two readings are likely, the error names the cure. Where one is, it is the result."""

import gzip
import json
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from tests.goodness import ALPHA


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("table id='unique(randint(1,100))' -n 100 --shard 1/2", "--seed"),
        ("sample normal --shard 1/2", "--seed"),
        ("table t='now()' --seed 1 --shard 1/2", "--now"),
        ("table s='lognormal(8,1.5)' x='sum_of(poisson(3), s)'", "Write the distribution itself"),
        ("table s='normal()' x='sd_of(5, 2 * s)'", "Write the distribution itself"),
        ("sample 'max(lognormal(12,1) - 50,000, 0)'", "thousands commas"),
        ("sample 'max(normal() - 1,050)'", "thousands commas"),
        ("sample 'max(normal() - 12,500, 0)'", "thousands commas"),
        ("mvn --mean 50,000", "thousands commas"),
        ("table lam=2 x='exp(lam)'", "exp(rate=lam)"),
        ("table m=2 lam='1 / m' x='exp(lam)'", "exp(rate=lam)"),
        ("sample 1-100", "randint(1, 100)"),
        ("table x=0.5-1.5", "uniform(0.5, 1.5)"),
        ("""sample 'categorical("f.txt")'""", 'data="f.txt"'),
        ("""table r='ref("f.txt")' x=r.a""", "several columns named"),
        ("""sample 'pattern("[a-z&&[^aeiou]]")'""", "list its characters"),
        ("""sample 'pattern("[a-z-[aeiou]]")'""", "list its characters"),
        ("""sample 'pattern("a{2, 3}")'""", "no spaces"),
        ("""sample 'pattern("a{2-3}")'""", "{2,3}"),
        ("sample normal --percentiles 50 --percentiles 99", "with commas"),
        ("summary f.txt --by a --by=b", "with commas"),
        ("mvn --sd 1 --sd 2", "with commas"),
        ("pick f.txt -n 101%", "from 0% to 100%"),
        ("sample normal -n 100%", "not a share"),
    ],
)
def test_refusals(cli, line, cure):
    Path("f.txt").write_text("a,a\n1,2\n")
    result = cli(line)
    assert (result.code, result.out) == (2, "") and cure in result.err


@pytest.mark.parametrize(
    ("line", "value"),
    [
        ("sample 'exp(-0.05) * 100'", 100 * np.exp(-0.05)),
        ("table r=0.05 x='exp(-r)' --hide r --no-header", np.exp(-0.05)),
        ("table r=5 x='sum_of(3, r)' --hide r --no-header", 15),
        ("table x='exp(row())' --no-header", np.e),
        ("sample 100-1", 99),
        ("sample 'max(1,100)'", 100),
    ],
)
def test_plain_meanings(cli, line, value):
    assert cli(f"{line} -n 1").numbers() == pytest.approx([value])


def test_signs_in_a_pattern_that_are_plainly_signs(cli):
    assert cli(r"""sample 'pattern("[[]a\{2, 3}[&]{}")' -n 1""").out == '"[a{2, 3}&{}"\n'


@pytest.mark.parametrize(
    "law", ["0.1 * randint(0, 10)", "0.1 * (poisson(1e-30) + randint(0, 10))", "0.7 - 0.1 * d10"]
)
def test_a_discrete_value_at_a_bound_but_for_rounding_is_inside(cli, law):
    x = cli(f"sample 'truncate({law}, 0.1, 0.3)' -n 3000 --seed 1").numbers()
    values, counts = np.unique(x.round(9), return_counts=True)
    assert values.tolist() == [0.1, 0.2, 0.3] and stats.chisquare(counts).pvalue > ALPHA


def test_a_formula_needs_no_custom(cli):
    flags = "--pdf x --low 0 --high 1 --seed 1"
    assert cli(f"sample {flags}") == cli(f"sample custom {flags}")


def test_no_interval_for_the_mean_where_the_variance_is_infinite(cli):
    line = "sample custom --summary --json --seed 1 --quantile"
    assert "interval" not in json.loads(cli(line, "2/(1-u)^(1/2)").out)
    assert "interval" in json.loads(cli(line, "2/(1-u)^(1/9)").out)


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("a = " + "[" * 5000, "nested 100 deep"),
        ("a = " + "[" * 150 + "]" * 150, "nested 100 deep"),
        ("rows = " + "9" * 5000, "400 digits"),
        ("rows = 0x" + "f" * 5000, "400 digits"),
    ],
    ids=range(4),
)
def test_the_limits_of_a_spec(cli, text, limit):
    result = cli("table --spec -", stdin=text)
    assert result.code == 2 and limit in result.err


@pytest.mark.parametrize("gap", [b"", b"\n"])
def test_the_limit_of_a_json_document(cli, monkeypatch, gap):
    monkeypatch.setattr("rvgen.files.readers.io.chunks.MAX_LINE_BYTES", 1 << 20)
    monkeypatch.setattr("rvgen.files.readers.io.chunks.MAX_JSON_BYTES", 2 << 20)
    result = cli("summary", stdin=gzip.compress(b"[" + (b"1," + gap) * (2 << 20) + b"1]"))
    assert result.code == 2 and "over 2 MB" in result.err
