"""`--where` on the commands that read data."""

import json

import polars as pl
import pytest

import rvgen

ROWS = 150_000
COLUMNS = {
    "status": "missing(categorical([200, 404, 500]), 0.1)",
    "ms": "lognormal(3, 1)",
    "path": 'categorical(["/a", "/b"])',
    "at": 'timestamp("2024-03-01", "2024-03-09")',
}
CONDITION = 'status < 500 and path != "/b" and at >= "2024-03-03" and row() > 1000'


@pytest.mark.parametrize("form", ["csv", "jsonl", "parquet", "frame"])
def test_it_keeps_the_rows_that_polars_keeps(tmp_path, form):
    data = frame = pl.DataFrame(rvgen.table(COLUMNS, ROWS, seed=1))
    if form != "frame":
        rvgen.table(COLUMNS, ROWS, seed=1, output=(data := tmp_path / f"log.{form}"))
    holds = (pl.col("status") < 500) & (pl.col("path") != "/b") & (pl.col("at").dt.day() >= 3)
    right = frame[1000:].filter(holds)["ms"]
    found = json.loads(rvgen.summary(data, "ms", where_=CONDITION).to_json())
    assert (found["n"], found["mean"]) == (len(right), pytest.approx(right.mean(), rel=1e-12))


def test_rows_that_are_left_out_are_not_judged(cli):
    result = cli("summary -c ms --json --where ok", stdin="ok,ms\ntrue,1\nfalse,late\ntrue,4\n")
    assert json.loads(result.out)["mean"] == 2.5


def test_names_take_any_letter_case_and_a_table_may_be_empty(cli):
    assert json.loads(cli("summary --json --where MS>1", stdin="ms\n1\n2\n4\n").out)["mean"] == 3
    assert cli("summary -c ms --where", 'k == "a"', stdin="k,ms\n").out == "no rows\n"


def test_both_sides_of_a_split_have_only_those_rows(cli, tmp_path):
    rest, lines = tmp_path / "rest.csv", "x\n" + "".join(f"{i}\n" for i in range(100))
    picked = cli("pick -n 80% --where x>=50 --rest", str(rest), stdin=lines).lines
    others = rest.read_text().split()
    assert (picked[0], others[0], len(picked)) == ("x", "x", 41)
    assert sorted(map(int, picked[1:] + others[1:])) == list(range(50, 100))


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("--where stats<500", "did you mean 'status'"),
        ("--where status", "true or false"),
        ("--where d6>3", "cannot draw"),
        ("--where ms>1 --where ms<9", "given twice"),
    ],
)
def test_refusals(cli, words, said):
    result = cli(f"summary {words}", stdin="status,ms\n200,1\n500,2\n")
    assert result.code == 2 and said in result.err


def test_a_field_of_a_web_log(cli):
    line = '::1 - - [14/Mar/2024:01:30:00 +0100] "GET /{} HTTP/1.1" {} 512\n'.format
    log = line("a", 200) + line("b", 500) + line("a", 404)
    assert json.loads(cli("summary -c 7 --json --where x9<500", stdin=log).out)["n"] == 2


@pytest.mark.parametrize("plain", [1, 600_000])
def test_a_number_beside_mixed_units_needs_its_unit_said(cli, plain):
    """Whether the other unit comes early, or after the reading is settled."""
    text = "took,a\n" + "12ms,1\n" * plain + "0s,1\n300ms,3\n"

    def mean(flags, more=""):
        return json.loads(cli(f"summary -c a --json {flags}", stdin=text + more).out)["mean"]

    assert mean("--where took>100") == 3
    refused = cli("summary -c a --where took>100", stdin=text + "1.5s,2\n")
    assert refused.code == 2
    assert "both ms and s" in refused.err
    assert "--type took=ms" in refused.err
    assert mean("--where took>100 --type took=ms", "1.5s,2\n") == 2.5
    assert mean("--where took>1 --type took=s", "1.5s,2\n") == 2
