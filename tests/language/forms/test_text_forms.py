"""`format`, `case` and the functions of text, in tables and in `sample`."""

import csv
import io
import json
import pickle
import re

import numpy as np
import pyarrow.parquet as pq
import pytest

import rvgen
from rvgen import UsageError
from rvgen.core.source import Supply
from rvgen.language.terms.base import DrawMode
from rvgen.tables.definition import ColumnText, Definition
from rvgen.tables.model import planned, table_model

AWKWARD = r"""pattern("[,\"'\n\r\t\\\\ =é日😀a]{0,4}")"""


def test_columns_are_what_python_makes_of_them():
    columns = {
        "a": "randint(-500, 5000)",
        "b": "normal(0, 1000)",
        "c": 'categorical(["Zoë ", "ß"])',
        "d": 'missing(pattern("[aé]{0,3}"), 0.2)',
        "f": 'format("{{{0:05d}}} {1:,.2f} {c:>6} {0}", a, b, c=c)',
        "g": 'upper(c) + right(trim(c) + d, 3) + text(a) + text(a > 0) + replace(c, "ë", "ee")',
        "n": "length(c + c)",
    }
    table = rvgen.table(columns, 500, seed=1)
    for a, b, c, d, f, g, n in zip(*table.values(), strict=True):
        assert f == f"{{{a:05d}}} {b:,.2f} {c:>6} {a}"
        tail = f"{a}{str(a > 0).lower()}{c.replace('ë', 'ee')}"
        assert g == (None if d is None else c.upper() + (c.strip() + d)[-3:] + tail)
        assert n == 2 * len(c)


def test_a_value_used_twice_is_drawn_once():
    x = 'where(row() % 2, format("{0} {0:x}", randint(0, 999) + row()), "1 1")'
    assert all(int(a) == int(b, 16) for a, b in map(str.split, rvgen.sample(x, 200, seed=1)))
    values = rvgen.sample('case(randint(1, 2), 1, "a", 2, "b", "never")', 200, seed=1)
    assert set(values) == {"a", "b"}


def test_case():
    plan = 'categorical(["free", "pro", "team"])'
    columns = {"p": plan, "a": 'case(p, "free", 0, "pro", 1.5, 9)'}
    columns["b"] = 'case(p, "team", "T", "free", lower("F"), "pro", pattern("P"))'
    rows = set(zip(*rvgen.table(columns, 100, seed=1).values(), strict=True))
    assert rows == {("free", 0, "f"), ("pro", 1.5, "P"), ("team", 9, "T")}


@pytest.mark.parametrize(
    ("x", "cause"),
    [
        ('format("{0.real}", 1)', "attribute or an index"),
        ('format("{0[1]}", "ab")', "attribute or an index"),
        ('format("{!r}", 1)', "conversion"),
        ('format("{:{}}", 1, 2)', "another field"),
        ('format("{:999999999}", 1)', "1,000 at most"),
        ('format("{:.99999f}", 1.5)', "1,000 at most"),
        ('format("{:%99999Y}", date("2026-01-01"))', "1,000 at most"),
        ('format("{:>12}", date("2026-01-01"))', "such as %d/%m/%Y"),
        ('format("{:d}", normal())', "does not suit a float"),
        ('format("{} {}", 1)', "{1} has no value"),
        ('format("{} {0}", 1)', "number all the fields"),
        ('format("%d", 1)', "no field for this value"),
        ('format("{", 1)', "for a brace itself"),
        ("format(uuid())", "fixed text"),
        ("text(place())", "a record has no text"),
        ('"a" + poisson(2)', "text(x)"),
        ("lower(3)", "text or a label"),
        ("left(uuid(), -1)", "0 or more"),
        ('replace(uuid(), "", "a")', "cannot be empty"),
        (f'replace(uuid(), "a", "{"b" * 999}")', "10,000 characters"),
        ('case(categorical(["a", "b"]), "a", 1)', "no result for 'b'"),
        ('case(categorical(["aa", "b"]), "ab", 1, 2)', "unknown label"),
        ("case(poisson(1), 1, 2, 1, 3, 4)", "has a case already"),
    ],
)
def test_refusals(x, cause):
    with pytest.raises(UsageError, match=re.escape(cause)):
        rvgen.sample(x)


def test_awkward_text_survives_each_format(cli):
    expected = rvgen.sample(AWKWARD, 2000, seed=1).tolist()

    def written(*options):
        return cli("sample -n 2000 --seed 1", AWKWARD, *options)

    for name, delimiter in [("csv", ","), ("tsv", "\t")]:
        rows = csv.reader(io.StringIO(written("-f", name).out, newline=""), delimiter=delimiter)
        assert [cell for [cell] in rows] == expected
    assert [json.loads(x) for x in written("-f", "jsonl").out.splitlines()] == [
        {"x": x} for x in expected
    ]
    assert pq.read_table(io.BytesIO(written("-f", "parquet").data))["x"].to_pylist() == expected
    assert np.load(io.BytesIO(written("-f", "npy").data)).tolist() == expected


def test_formulas_are_warned_of_and_guarded(cli):
    line = """sample '"=" + text(row())' -n 1"""
    assert "spreadsheet" in cli(line).err
    assert cli(line, "--spreadsheet").out.endswith("'=1\n")


@pytest.mark.parametrize(
    "x", ["uuid", "first_name()", 'date("2026-01-01", "2026-03-01")', "unique(randint(1, 999))"]
)
def test_sample_is_a_table_of_one_column(cli, x):
    column = cli("table -n 50 --seed 1", f"x={x if '(' in x else x + '()'}").lines[1:]
    assert cli("sample -n 50 --seed 1", x).lines == column
    for report in ("--hist", "--summary"):
        assert cli("sample -n 500 --seed 1", x, report).code == 0
    assert "--low is for a distribution" in cli("sample --low 1", x).err


def test_empty_cells_are_none_in_python():
    assert set(rvgen.sample("missing(7, 0.5)", 50, seed=1)) == {7, None}


def test_a_plan_can_be_sent_to_another_process():
    x = 'unique(format("{}-{}", pattern("[a-z]{2,20}"), uuid())) + case(poisson(1), 1, "a", "b")'
    model = table_model(
        planned(Definition({"x": ColumnText(f"left({x}, 9)")}), DrawMode(Supply.NATIVE))
    )
    assert pickle.loads(pickle.dumps(model)).columns == model.columns


def test_list_and_info_describe_the_registry(cli):
    assert re.search(r"^pattern +A uniform match.*pattern\(regex\)", cli("list").out, re.MULTILINE)
    assert "log1p" in cli("list").out
    assert "sum_of(poisson(3), gamma(2))" in cli("info sum_of").out
    assert json.loads(cli("info ln --json").out)["usage"] == "log(x, [base])"
    assert rvgen.info("pattern").usage == "pattern(regex)"
    assert "shape" in cli("info gamma").out
