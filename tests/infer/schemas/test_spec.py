"""What the spec of a schema says, and what `rvgen spec` warns of and refuses."""

import gzip
import re
import sqlite3
import sys
import tomllib
from contextlib import closing
from pathlib import Path

import pytest

import rvgen
from tests.infer.schemas.test_loading import problems

pytest.importorskip("sqlglot")

SHOP = """
CREATE TABLE users (id INTEGER PRIMARY KEY, name TEXT NOT NULL, email TEXT NOT NULL UNIQUE);
CREATE TABLE orders (id INTEGER PRIMARY KEY, user_id INT NOT NULL REFERENCES users);
"""


def tables(cli, schema, options=""):
    made = cli(f"spec {options}", stdin=schema)
    assert made.code == 0, made.err
    return tomllib.loads(made.out)["tables"]


@pytest.mark.parametrize(
    ("column", "expression"),
    [
        ("billingEmail TEXT", "email()"),
        ("FirstName VARCHAR(5)", "left(first_name(), 5)"),
        ("address2 TEXT", "street_address()"),
        ("country CHAR(2)", "country_code()"),
        ("created_at TEXT", 'timestamp("2023-01-01", "2025-12-31")'),
        ("price DECIMAL(4, 2)", "decimal(truncate(lognormal(3, 1), 1, 99.99), 2)"),
        ("is_new INT", "randint(0, 1)"),
        ("age INT CHECK (age >= 21)", "randint(21, 90)"),
        ("stars INT CHECK (stars BETWEEN 0 AND 10)", "randint(0, 10)"),
        ("size TEXT CHECK (size = 's' OR size = 'm')", 'categorical(["s", "m"])'),
    ],
)
def test_a_column_comes_from_its_type_its_name_and_its_checks(cli, column, expression):
    made = tables(cli, f"CREATE TABLE t ({column} NOT NULL)")
    assert made["t"]["columns"] == {column.split()[0]: expression}


def test_every_source_gives_the_same_tables(cli):
    with closing(sqlite3.connect("app.db")) as db:
        db.executescript(f"PRAGMA journal_mode = WAL; {SHOP}")
    Path("a.sql").write_text(SHOP.replace("\n", "\r\n"), "utf-16")
    wanted = tables(cli, SHOP)
    assert wanted["orders"]["columns"] == {
        "id": "row()",
        "user_id": "ref(users, weights=users.popularity)",
    }
    assert wanted["users"]["columns"]["name"] == 'the_first + " " + the_last'
    assert tables(cli, "", "a.sql") == tables(cli, "", "app.db") == wanted
    assert tables(cli, f"# The shop\n{SHOP}") == wanted
    assert tables(cli, gzip.compress(SHOP.encode())) == wanted
    assert tables(cli, Path("app.db").read_bytes()) == wanted
    assert rvgen.spec(Path("a.sql"), output="b.toml") == cli("spec a.sql").out
    assert Path("b.toml").read_text() == cli("spec a.sql").out


@pytest.mark.parametrize(
    ("schema", "named"),
    [
        ("CREATE TABLE t (a INT NOT NULL CHECK (a * a = 49))", "CHECK (a * a = 49)"),
        ("CREATE TABLE t (a INT NOT NULL CHECK (a > 5) CHECK (a < 3))", "CHECK (a < 3)"),
        ("CREATE TABLE t (a INT, b INT CHECK (f(b)))", "the spec leaves out b"),
        ("CREATE TABLE t (a INT NOT NULL REFERENCES gone)", "FOREIGN KEY (a) REFERENCES gone"),
        (
            "CREATE TABLE t (a INT, b INT, PRIMARY KEY (a, b), FOREIGN KEY (b, a) REFERENCES t)",
            "its values would depend on themselves",
        ),
        ("CREATE TABLE t (a INT); CREATE UNIQUE INDEX i ON t (a / 2)", "UNIQUE (a / 2)"),
        ("CREATE TABLE t (a INT, b INT AS (a / 2) UNIQUE)", "UNIQUE (b)"),
        ("CREATE TABLE t (a serial, b circle NOT NULL)", "a value of the type circle"),
        ("CREATE TABLE t (a jsonb NOT NULL CHECK (a <> '{}'))", "CHECK (a <> '{}')"),
        ("CREATE TABLE t (a CHAR(1) UNIQUE); INSERT INTO t VALUES ('A')", "a key on a"),
        ("CREATE TABLE t (a INT); INSERT INTO t SELECT 1", "rows that cannot be read"),
        ("CREATE TABLE t (a INT); CREATE TABLE u (a INT", "cannot read `CREATE TABLE u"),
        (
            "CREATE TABLE t (a INT); CREATE TRIGGER no BEFORE INSERT ON t "
            "BEGIN SELECT RAISE(ABORT, 'no'); END;",
            "the trigger no",
        ),
        (
            "CREATE TABLE t (a INT CHECK (a < 9)); CREATE TABLE u (b INT); "
            "CREATE TRIGGER add_up AFTER INSERT ON u BEGIN UPDATE t SET a = a + 1; END;",
            "the trigger add_up updates them",
        ),
    ],
)
def test_what_may_not_hold_gets_a_comment_and_a_warning(cli, schema, named):
    made = cli("spec", stdin=schema)
    assert re.fullmatch(f"rvgen: warning: .*{re.escape(named)}.*\n", problems(made))
    assert re.search(f"# WARNING: .*{re.escape(named)}", made.out)
    assert cli("table --spec - -f sql", stdin=made.out).code == 0


def test_later_statements_change_the_tables(cli):
    made = tables(
        cli,
        """CREATE TABLE "Old" (a int, B int, c int UNIQUE); CREATE TABLE gone (a int);
        CREATE TABLE schema_migrations (version text); COPY gone FROM stdin;\n1'\n\\.
        DROP TABLE gone; ALTER TABLE "Old" RENAME TO t;
        ALTER TABLE t DROP COLUMN c, ADD d uuid NOT NULL, ALTER b SET NOT NULL;
        DO $$ BEGIN ALTER TABLE t ADD PRIMARY KEY (a); EXCEPTION WHEN others THEN NULL; END $$;""",
    )
    columns = {"a": "row()", "b": "randint(1, 100)", "d": "uuid()"}
    assert made == {"t": {"rows": 100, "key": "a", "columns": columns}}


def test_a_table_of_settings_keeps_its_rows(cli):
    made = cli("spec", stdin=f"{SHOP} CREATE TABLE v (n INT); INSERT INTO v VALUES (1);")
    assert not made.err and "# v is left out: it has rows already" in made.out


def test_the_dialect_settles_the_case_of_names(cli):
    schema = "CREATE TABLE Users (Age INT)"
    assert [*tables(cli, schema)] == ["Users"]
    assert [*tables(cli, schema, "--dialect pg")] == ["users"]


def test_an_edit_that_breaks_a_composite_key_is_refused(cli):
    spec = cli("spec", stdin="CREATE TABLE t (a INT, b INT, UNIQUE (a, b))").out
    assert cli("table --spec -", stdin=spec).code == 0
    edited = re.sub(r"(?m)^([ab]) = .*", r'\1 = "1"', spec)
    assert cli("table --spec -", stdin=edited).code != 0


@pytest.mark.parametrize(
    ("line", "data", "message"),
    [
        ("a.sql", b"SELECT 1;", "a.sql: there is no CREATE TABLE"),
        ("a.sql", b"CREATE TABLE t (a TEXT DEFAULT 'x);", "a quote is not closed"),
        ("a.sql", b"CREATE TABLE t (a serial); COPY t FROM stdin;\n1\n", "cut short"),
        ("a.sql", b"SQLite format 3\0" + b"x" * 200, "cannot read a.sql"),
        ("a.sql --dialect oracle", SHOP.encode(), "unknown --dialect 'oracle'"),
        ("a.sql --decimal comma", SHOP.encode(), "a.sql is a schema"),
        ("a.sql -o a.sql", SHOP.encode(), "which is an input"),
    ],
)
def test_bad_input(cli, line, data, message):
    Path("a.sql").write_bytes(data)
    made = cli(f"spec {line}")
    assert (made.code, made.out, Path("a.sql").read_bytes()) == (2, "", data)
    assert message in made.err


def test_without_sqlglot(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "sqlglot", None)
    assert "pip install sqlglot" in cli("spec", stdin=SHOP).err
