"""`records=True`, and specs that are given as text or as a dict."""

import copy
import json
import sqlite3
import tomllib
from contextlib import closing
from datetime import date, datetime
from decimal import Decimal

import pyarrow.parquet as pq
import pytest

import rvgen
from rvgen import UsageError

TYPES = {
    "row()": int,
    "normal()": float,
    "d2 > 1": bool,
    "word()": str,
    "coin()": str,
    'date("2026-01-01")': date,
    'timestamp("2026-01-01")': datetime,
    'timestamp("2026-01-01", tz="Asia/Tokyo")': datetime,
    "decimal(1.5)": Decimal,
    "[d6]": list,
    "object(a=d6)": dict,
}
SPEC = """
seed = 3
[tables.users]
rows = 3
key = "id"
columns = { id = "row()", tags = "[word()]" }
[tables.posts]
per = "users"
rows = 2
columns = { user = "users.id" }
"""


@pytest.mark.parametrize(("expression", "kind"), TYPES.items())
def test_values_are_plain(expression, kind):
    rows = rvgen.table(a=expression, b=f"missing({expression}, row() == 1)", n=2, records=True)
    assert [type(x) for row in rows for x in row.values()] == [kind, type(None), kind, kind]


def test_records_go_into_sqlite():
    columns = {
        "id": "row()",
        "price": "decimal(1.5)",
        "about": "object(a=[decimal(2.25), today()])",
    }
    rows = rvgen.table(columns, 1, records=True, now="2026-03-01")
    with closing(sqlite3.connect(":memory:")) as db:
        db.execute("CREATE TABLE t (id INTEGER, price NUMERIC, about TEXT)")
        db.executemany("INSERT INTO t VALUES (:id, :price, :about)", rows)
        ((number, price, about),) = db.execute("SELECT * FROM t")
    assert (number, price, json.loads(about)) == (1, 1.5, {"a": [2.25, "2026-03-01"]})


def test_records_may_still_name_a_column():
    assert rvgen.table(records="row()", n=2)["records"].tolist() == [1, 2]
    assert rvgen.table({"records": "row()"}, 1, records=True) == [{"records": 1}]
    assert rvgen.table(x="[d6]", n=0, records=True) == []


@pytest.mark.parametrize("more", [{"output": "a.csv"}, {"summary": True}, {"records": 1}])
def test_records_is_used_or_refused(cli, more):
    with pytest.raises(UsageError, match="records"):
        rvgen.table(**{"x": "d6", "records": True, **more})


def test_a_spec_is_a_path_or_text_or_a_dict(tmp_path):
    (path := tmp_path / "a=b.toml").write_text(SPEC)
    given = tomllib.loads(SPEC)
    before, tables = copy.deepcopy(given), rvgen.database(path, records=True)
    assert [row["user"] for row in tables["posts"]] == [1, 1, 2, 2, 3, 3]
    for spec in (str(path), SPEC, given):
        assert rvgen.database(spec, records=True) == tables
        assert rvgen.table(spec=spec, table="users", records=True) == tables["users"]
    assert given == before
    assert rvgen.table(spec='columns.x = "1"', n=1, records=True) == [{"x": 1}]


def test_a_file_does_not_record_the_text_of_a_spec(tmp_path):
    spec = {"hidden": ("secret",), "columns": {"secret": "12345678", "x": "d6"}}
    rvgen.table(spec=spec, output=tmp_path / "a.parquet", seed=1)
    assert "12345678" not in str(pq.read_schema(tmp_path / "a.parquet").metadata)


def test_a_part_folder_knows_its_spec(tmp_path):
    run = {"output": tmp_path / "parts", "parts": 2, "seed": 1}
    for _ in range(2):
        rvgen.table(spec={"columns": {"x": "d6"}}, **run)
    with pytest.raises(UsageError):
        rvgen.table(spec={"columns": {"x": "d8"}}, **run)


@pytest.mark.parametrize("spec", [{}, {1: 2}, {"columns": {"x": 1}}, "a\nb", 3])
def test_bad_specs(spec):
    with pytest.raises(UsageError):
        rvgen.table(spec=spec)
