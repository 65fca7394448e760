"""`-f json`, `--nest` and `--decimals NAME=D`."""

import gzip
import json
from pathlib import Path

import duckdb
import pandas as pd
import polars as pl
import pytest

import rvgen
from rvgen.commands.shared.run_record import Record
from rvgen.files.streaming import runner

TABLE = """table user.id=row() price=exp() 'user.tag=missing(categorical(["a,\\n", "é"]), 0.3)'"""
TABLE += " --seed 1"


def rows_of(cli, line):
    return [json.loads(row) for row in cli(f"{line} -f jsonl").lines]


@pytest.mark.parametrize("rows", ["-n 0", "-n 1", "-n 70000 -j 1", "-n 1e5 --skip 32767 -j 2"])
def test_json_is_one_array_of_the_rows(cli, monkeypatch, rows):
    monkeypatch.setattr(runner, "WORTH_WORKERS_SECONDS", 0)
    line = f"{TABLE} {rows}"
    text = cli(f"{line} -f json").data
    assert json.loads(text) == rows_of(cli, line)
    assert cli(f"{line} -o x.json.gz").code == 0
    assert gzip.decompress(Path("x.json.gz").read_bytes()) == text


def test_each_part_is_an_array(cli):
    assert cli(f"{TABLE} -n 3 --parts 4 -o d.json").code == 0
    parts = [json.loads(path.read_bytes()) for path in sorted(Path("d.json").glob("part-*.json"))]
    assert [len(part) for part in parts] == [0, 1, 1, 1]
    assert [row for part in parts for row in part] == rows_of(cli, f"{TABLE} -n 3")


@pytest.mark.parametrize("form", ["json", "jsonl"])
def test_nested_rows_read_back(cli, form):
    wanted = [
        {"user": {"id": row["user.id"], "tag": row["user.tag"]}, "price": round(row["price"], 2)}
        for row in rows_of(cli, TABLE)
    ]
    path, lines = f"x.{form}", form == "jsonl"
    assert cli(f"{TABLE} --nest --decimals price=2 -o {path}") == (0, b"", "")
    assert (pl.read_ndjson if lines else pl.read_json)(path).to_dicts() == wanted
    assert pd.read_json(path, lines=lines, precise_float=True).to_dict("records") == wanted
    assert duckdb.sql(f"from '{path}'").fetchall() == [tuple(row.values()) for row in wanted]


@pytest.mark.parametrize(
    ("options", "row"),
    [
        ("--decimals a=2", "0.25,0.25,0.25"),
        ("--decimals a=1,c=3", "0.2,0.25,0.250"),
        ("--decimals b=4 --decimals 0", "0,0.2500,0"),
        ("--decimals 3,a=1", "0.2,0.250,0.250"),
        ("--decimals 1 --decimals 3", "0.250,0.250,0.250"),
    ],
)
def test_decimals_by_column(cli, options, row):
    assert cli(f"table a=0.25 b=0.25 c=0.25 -n 1 {options}").lines == ["a,b,c", row]


def test_decimals_override_a_spec_and_suit_a_matrix(cli):
    Path("t.toml").write_text('decimals = 1\n[columns]\na = "0.25"\nb = "0.25"\n')
    assert cli("table --spec t.toml -n 1 --decimals b=3").lines[1] == "0.2,0.250"
    rvgen.mvn(1, dim=2, output="x.csv", header=False, decimals={"x1": 1, "x2": 4})
    assert [len(x.split(".")[1]) for x in Path("x.csv").read_text().strip().split(",")] == [1, 4]


def test_a_part_folder_records_plain_decimals_as_version_1_did():
    assert Record("", {"--decimals": ["1", "2"]}).identity() == {"--decimals": "2"}


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("a=1 a.b=2 -f json --nest", "both need the key 'a'"),
        ("a.b.c=1 a.b=2 -f jsonl --nest", "both need the key 'b'"),
        ("a..b=1 -f json --nest", "each side of a dot"),
        ("a.b=1 --nest", "--nest is for jsonl, json"),
        ("a=1 -f json -n inf", "finite -n"),
        ("price=exp() --decimals prise=2", "did you mean 'price'"),
        ("a=row() --decimals a=2", "is for floats"),
        ("a=exp() --decimals a=-1", "--decimals"),
        ("a=exp() --decimals a=2 -f bin", "--decimals is for"),
    ],
)
def test_bad_usage(cli, line, problem):
    result = cli(f"table {line}")
    assert (result.code, result.data) == (2, b"")
    assert problem in result.err
