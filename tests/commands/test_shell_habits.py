"""Ranges, parameters in their order, seeds of text, --bytes and plain text."""

import hashlib
from pathlib import Path

import pytest

import rvgen
from tests.golden import check_golden


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("1..100", "randint --low 1 --high 100"),
        ("1..49 --no-replace", "randint --low 1 --high 49 --no-replace"),
        ("-5..5", "randint --low -5 --high 5"),
        ("randint 1 100", "randint --low 1 --high 100"),
        ("normal 170 10", "normal --mean 170 --sd 10"),
        ("normal -1/2 --sd 3", "normal --mean -0.5 --sd 3"),
        ("uniform -n 4 -3 -.5", "uniform --low -3 --high -0.5 -n 4"),
        ("binomial 10 30%", "binomial --n 10 --p 0.3"),
        ("gamma 2 3", "'gamma(2, 3)'"),
    ],
)
def test_short_spellings(cli, short, long):
    result = cli(f"sample {short} --seed 1")
    assert result.code == 0
    assert result == cli(f"sample {long} --seed 1")


def test_a_range_is_pinned_and_works_from_python(cli):
    check_golden(cli, "shell", "sample 1..100")
    assert set(rvgen.sample("1..3", 200, seed=1).tolist()) == {1, 2, 3}


def test_text_is_hashed_to_a_seed(cli, monkeypatch):
    seed = int(hashlib.sha256(b"build-42").hexdigest()[:16], 16) // 2
    told = cli("table x='normal()' --seed build-42 --explain")
    assert f"seed: {seed}\n" in told.err
    Path("s.toml").write_text('seed = "build-42"\n[columns]\nx = "normal()"\n')
    assert (
        told.out == cli(f"table x='normal()' --seed {seed}").out == cli("table --spec s.toml").out
    )
    assert (rvgen.sample("exp", seed="build-42") == rvgen.sample("exp", seed=seed)).all()
    assert cli("sample exp --seed 2^4") == cli("sample exp --seed 16")
    monkeypatch.setenv("RVGEN_SEED", "build-42")
    assert cli("table x='normal()'").out == told.out


@pytest.mark.parametrize("jobs", [1, 3])
@pytest.mark.parametrize("size", [11, 1000, 2_500_000])
@pytest.mark.parametrize(
    "line", ["sample normal", "table i='row()' s='full_name()' -f jsonl", "process walk --skip 5"]
)
def test_as_many_rows_as_fit(cli, line, size, jobs):
    data = cli(f"{line} --seed 1 --bytes {size} -j {jobs}").data
    rows = data.count(b"\n") + 2
    more = cli(f"{line} --seed 1 -n {rows}").data
    assert len(more) > size
    assert data == more[: more.rfind(b"\n", 0, size) + 1]


def test_bytes_of_raw_numbers(cli):
    rvgen.mvn(dim=3, bytes="1K", output="x.bin", seed=1)
    assert Path("x.bin").read_bytes() == rvgen.mvn(1024 // 24, dim=3, seed=1).tobytes()


def test_text_is_written_as_it_is(cli):
    label = """'categorical(["=a, \\"b\\""])'"""
    assert cli(f"table i='row()' s={label} -n 2 -f text").out == '1 =a, "b"\n2 =a, "b"\n'
    assert cli("table i='row()' j=2 -n 1 -f text --header").out == "i j\n1 2\n"
    assert cli("mvn -d 2 --seed 1 -f text").out == cli("mvn -d 2 --seed 1 --no-header").out.replace(
        ",", " "
    )
    for name, wanted in (("a.log", "x,y\n"), ("a.txt", "x,y\n"), ("a.csv", '"x,y"\n')):
        cli(f"""sample 'pattern("x,y")' -n 1 -o {name}""")
        assert Path(name).read_text() == wanted
    cli("table a=1 b=2 -n 1 -o t.txt")
    assert Path("t.txt").read_text() == "a,b\n1,2\n"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("normal 1 2 3", "in order, are mean, sd"),
        ("normal 1 --mean 2", "given twice"),
        ("normal --seed ''", "some text"),
        ("normal --seed -n 5", "some text"),
        ("normal --seed 1.5", "whole number"),
        ("normal --bytes 1K -n 5", "takes no -n"),
        ("normal --bytes 1K --hist", "chart"),
        ("normal --bytes lots", "a size"),
        ("normal --bytes 1K -o a.csv.gz", "give -n"),
        ("normal --bytes 1K -f parquet", "give -n"),
        ("normal --bytes 1 --header", "the header takes 2"),
    ],
)
def test_mistakes(cli, line, message):
    result = cli(f"sample {line}")
    assert (result.code, result.out) == (2, "")
    assert message in result.err
