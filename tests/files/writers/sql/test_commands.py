"""SQL and SQLite from the command line and from Python."""

import csv
import gzip
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import rvgen
from tests.databases import Database

TABLE = """table id='row()' x='missing(normal(), 0.2)' order='categorical(["a,b", "c"])' u='uuid()'
day='date("2026-01-01", "2026-12-31")' --seed 1"""
# This fails only after several blocks have been written.
FAILING = "table id='row()' x='poisson(200000 - id)' -n 250000 --seed 1"


def opened(path):
    return Database("sqlite", [], path)


def execute(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def as_csv(cli, line):
    rows = csv.reader(cli(line).lines[1:])
    return [(int(i), float(x) if x else None, *rest) for i, x, *rest in rows]


@pytest.mark.slow
@pytest.mark.parametrize("flags", ["-n 500", "-n 50 --decimals 2", "-n 0"])
def test_a_script_and_a_file_hold_the_rows_of_the_csv(cli, database, flags):
    line, columns = f"{TABLE} {flags}", 'id, x, "order", u, day'
    database.load(cli(f"{line} -f sql --dialect {database.dialect} --table t").data)
    assert database.rows(columns, "t ORDER BY id") == as_csv(cli, line)
    assert cli(f"{line} -o t.db").code == 0
    assert opened("t.db").rows(columns, "t") == as_csv(cli, line)


@pytest.mark.parametrize("line", ["sample exp", "sphere --dim 3", "table x='uuid()'"])
def test_any_command_names_its_table_by_the_file(cli, line):
    assert cli(f"{line} -o My.Draws.sqlite").code == cli(f"{line} -o runs.sql.gz").code == 0
    execute("My.Draws.sqlite", gzip.decompress(Path("runs.sql.gz").read_bytes()).decode())
    execute("My.Draws.sqlite", cli(f"{line} -f sql").out)
    for name in ("My_Draws", "runs", "data"):
        assert opened("My.Draws.sqlite").count(name) == 10


def test_jobs_change_no_byte(cli):
    one, two = (cli(f"{TABLE} -n 1e5 -f sql --dialect mysql -j {jobs}").data for jobs in (1, 2))
    assert one == two
    assert one.count(b"\n(") == 100_000


def test_a_second_run_replaces_and_data_only_adds(cli):
    for flags, rows in (("-n 5", 5), ("-n 3", 3), ("-n 4 --data-only", 7), ("-n 2 --table T", 2)):
        assert cli(f"sample exp -o t.db {flags}").code == 0
        assert opened("t.db").count("t") == rows


def test_data_only_fills_some_columns_of_a_database_in_use(cli):
    with closing(sqlite3.connect("app.db")) as app:
        app.executescript(
            "PRAGMA journal_mode = WAL; CREATE TABLE other (x); INSERT INTO other VALUES (1);"
            "CREATE TABLE users (id INTEGER PRIMARY KEY, role DEFAULT 'user', age)"
        )
        assert cli("table age='row()' -n 2 -o app.db --table users --data-only").code == 0
        found = app.execute("SELECT * FROM users, other").fetchall()
    assert found == [(1, "user", 1, 1), (2, "user", 2, 1)]


@pytest.mark.parametrize(
    ("line", "code", "cause"),
    [
        ("sample exp -o app.db", 2, "not replaced. Name another file, or give --data-only"),
        ("sample exp -o app.db -f sql", 2, "would destroy its tables"),
        ("sample exp -o app.db -f csv", 2, "would destroy its tables"),
        ("sample exp -o notes.db", 2, "not an SQLite database"),
        ("sample exp -o app.db --data-only", 2, "no such table: app"),
        ("table y='row()' -o app.db --data-only --table users", 2, "no column named y"),
        ("table id='1' -o app.db --data-only --table users", 1, "UNIQUE constraint failed"),
        (f"{FAILING} -o app.db --table users", 2, "not marked as a database that rvgen made"),
        (f"{FAILING} -o app.db --table users --data-only", 1, "poisson"),
        (f"{FAILING} -o new.db", 1, "poisson"),
        ("sample exp -o new.db --data-only", 2, "there is no new.db"),
        ("sample exp -o no/new.db", 2, "cannot write no/new.db"),
        ("sample exp -o new.db --dialect postgres", 2, "--dialect is for sql"),
        ("sample exp -o new.db.gz", 2, "drop the .gz"),
        ("sample exp -o new.db -n inf", 2, "finite -n"),
        ("sample exp -o new.db --parts 2", 2, "--parts"),
        ("sample exp -o new -f sql --parts 2", 2, "--data-only"),
        ("sample exp -f sqlite", 2, "needs -o FILE"),
        ("sample exp -f sql --dialect postgre", 2, "did you mean 'postgres'"),
        ("sample exp -f sql --table ''", 2, "cannot be empty"),
        ("sample exp --data-only", 2, "--data-only is for sql, sqlite"),
        ("table a='1' A='2' -f sql", 2, "two columns"),
    ],
)
def test_a_failure_leaves_every_file_as_it_was(cli, line, code, cause):
    execute("app.db", "CREATE TABLE users (id INTEGER UNIQUE, x); INSERT INTO users VALUES (0, 0)")
    Path("notes.db").write_text("mine")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    result = cli(line)
    assert (result.code, result.data) == (code, b"")
    assert cause in result.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.slow
def test_the_script_of_a_failed_run_commits_nothing(cli, database):
    result = cli(f"{FAILING} -f sql --dialect {database.dialect}")
    assert result.code == 1
    assert result.data.count(b"\n") > 50_000
    database.attempt(result.data)
    assert database.tables() == set()


def test_parts_load_one_after_another(cli):
    execute("t.db", cli(f"{TABLE} -n 0 -f sql --table users").out)
    assert cli(f"{TABLE} -n 9 -f sql --data-only --parts 3 -o users/").code == 0
    for part in sorted(Path("users").glob("*.sql")):
        execute("t.db", part.read_text())
    assert opened("t.db").rows("*", "users") == as_csv(cli, f"{TABLE} -n 9")


def test_from_python(tmp_path):
    for data_only in (False, True):
        rvgen.sample("exp", n=3, seed=1, output=tmp_path / "a.db", table="t", data_only=data_only)
    drawn = [(x,) for x in rvgen.sample("exp", n=3, seed=1)]
    assert opened(tmp_path / "a.db").rows("*", "t") == 2 * drawn
    rvgen.table({"u": "uuid()"}, n=1, output=tmp_path / "b.sql", dialect="postgres")
    assert '"u" UUID NOT NULL' in (tmp_path / "b.sql").read_text()
