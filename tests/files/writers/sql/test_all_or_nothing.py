"""A script or a database takes all the rows or none, and what a server would refuse comes first."""

import sqlite3
import subprocess
import threading
from contextlib import closing

import numpy as np
import pytest

FAILING = "table x='poisson(100000-row())' -n 200000 --seed 1 --table t -f sql"
TWO_TABLES = """
[tables.a]
key = "id"
columns.id = "row()"
[tables.b]
per = "a"
rows = 2
key = "id"
columns = { id = "row()", a = "a.id" }
"""


@pytest.mark.slow
def test_the_client_fails_when_rvgen_does(cli, database):
    result = cli(f"{FAILING} --dialect {database.dialect}")
    assert result.code == 1
    assert database.attempt(result.data).returncode
    assert not database.tables()


@pytest.mark.parametrize("database", ["postgres"], indirect=True)
def test_psql_in_one_transaction_commits_no_script_that_is_cut_short(cli, database):
    database.run("CREATE TABLE t (x bigint)")
    database.client += ["-1", "-f", "-"]
    script = cli("table x='row()' -n 50 --table t -f sql --dialect postgres --data-only").data
    done = database.attempt(script[: script.index(b"\n30\n") + 1])
    assert done.returncode and b"cut short" in done.stderr
    assert database.count("t") == 0
    assert database.attempt(script).returncode == 0
    assert database.count("t") == 50


def test_nothing_changes_if_a_later_table_exists_and_is_empty(cli, database, tmp_path):
    (tmp_path / "s.toml").write_text(TWO_TABLES)
    database.run("CREATE TABLE b (id bigint, a bigint)")
    script = cli(f"table --spec s.toml -f sql --dialect {database.dialect}").data
    assert database.attempt(script).returncode
    assert database.tables() == {"b"} and database.count("b") == 0


@pytest.mark.parametrize("database", ["mysql"], indirect=True)
def test_a_server_that_requires_primary_keys(cli, database, tmp_path):
    (tmp_path / "s.toml").write_text(TWO_TABLES)
    script = cli("table --spec s.toml -f sql --dialect mysql").data
    database.run("SET GLOBAL innodb_force_primary_key = ON")
    try:
        database.load(script)
    finally:
        database.run("SET GLOBAL innodb_force_primary_key = OFF")
    assert database.count("b") == 20


@pytest.mark.parametrize(
    ("line", "rule"),
    [
        ("table xmin=1 --dialect postgres", "keeps the column names"),
        ("table x=1 --table pg_a.b --dialect postgres", "pg_"),
        (f"table {'n' * 65}=1 --dialect mysql", "64 characters"),
        ("table É=1 é=2 --dialect mysql", "two columns"),
        ("table 😀=1 --dialect mysql", "emoji"),
        ("table x=1 --table SQLite_x", "sqlite_"),
        ("sphere --dim 1100 --dialect mysql", "1,017 columns"),
        ("sphere --dim 1100 --dialect postgres", "bytes in a row"),
        ("sphere --dim 2001", "2,000 columns"),
        (
            """sample 'timestamp("9999-12-31T23:59:59", tz="America/New_York")' --dialect mysql""",
            "9999",
        ),
    ],
)
def test_what_a_server_would_refuse_is_refused_first(cli, line, rule):
    result = cli(f"{line} -f sql")
    assert (result.code, result.out) == (2, "") and rule in result.err


def test_the_widest_table_that_is_allowed_loads(cli, database):
    widest = {"sqlite": 2000, "postgres": 1017, "mysql": 996}[database.dialect]
    line = f"sphere -n 2 --table t -f sql --dialect {database.dialect} --dim"
    database.load(cli(line, widest).data)
    assert database.count("t") == 2
    assert cli(line, widest + 1).code == 2


def test_floats_are_written_alike_where_there_is_no_wider_float(cli, monkeypatch):
    line = "sample 'lognormal(0, 30)' -n 20000 --seed 1 -f sql"
    wanted = cli(line).lines
    monkeypatch.setattr(np, "longdouble", np.float64)
    exact = cli(line).lines
    assert sum(len(each) > 25 for each in exact) > 100
    # The wider float is itself rounded, so the two may part on a text right at the threshold.
    assert sum(a != b for a, b in zip(exact, wanted, strict=True)) < 40


def test_only_a_database_that_rvgen_made_is_replaced(cli):
    assert cli("table x=1 -n 3 -o t.db").code == cli("table y=2 -n 5 -o t.db").code == 0
    with closing(sqlite3.connect("t.db")) as connection:
        assert connection.execute("SELECT sum(y) FROM t").fetchone() == (10,)
        connection.execute("CREATE INDEX mine ON t (y)")
    assert "does not write: mine" in cli("table x=1 -o t.db").err


def test_a_locked_database_is_waited_for(cli):
    cli("table x=1 -n 3 -o t.db")
    with closing(sqlite3.connect("t.db", check_same_thread=False)) as other:
        other.execute("BEGIN EXCLUSIVE")
        threading.Timer(1, other.rollback).start()
        result = cli("table x=1 -n 4 -o t.db --data-only")
        assert result.code == 0 and "waiting" in result.err
        assert other.execute("SELECT count(*) FROM t").fetchone() == (7,)


@pytest.mark.slow
def test_shards_share_one_database(cli, program):
    cli("table id='row()' -n 0 -o t.db")
    line = [*program, "table", "id=row()", "-n", "2e6", "--seed", "1", "-o", "t.db", "--data-only"]
    runs = [subprocess.Popen([*line, "--shard", f"{i}/3"]) for i in (1, 2, 3)]
    assert [run.wait() for run in runs] == [0, 0, 0]
    with closing(sqlite3.connect("t.db")) as connection:
        assert connection.execute("SELECT count(DISTINCT id) FROM t").fetchone() == (2_000_000,)
