"""The rows are ones that an application could use, and they join the rows that it has."""

import re
import sqlite3
import struct
import tomllib
import tracemalloc
from pathlib import Path

import pytest

import rvgen
from tests.infer.schemas.test_loading import dumped, fill, problems

pytest.importorskip("sqlglot")

only_sqlite = pytest.mark.parametrize("database", ["sqlite"], indirect=True)
SERIAL = {
    "sqlite": "INTEGER PRIMARY KEY AUTOINCREMENT",
    "postgres": "serial PRIMARY KEY",
    "mysql": "INT AUTO_INCREMENT PRIMARY KEY",
}
MIGRATED = """
    CREATE TABLE schema_migrations (version VARCHAR(20) PRIMARY KEY);
    CREATE TABLE roles (id SERIAL, name VARCHAR(20) NOT NULL UNIQUE);
    CREATE TABLE currencies (code CHAR(3) PRIMARY KEY, name TEXT);
    CREATE TABLE users (id SERIAL, role_id INT NOT NULL, email VARCHAR(99) NOT NULL UNIQUE,
      title VARCHAR(99) UNIQUE, badge INT UNIQUE, FOREIGN KEY (role_id) REFERENCES roles (id));
    CREATE TABLE wallets (id SERIAL, user_id INT NOT NULL, code CHAR(3) NOT NULL,
      UNIQUE (user_id, code), FOREIGN KEY (user_id) REFERENCES users (id),
      FOREIGN KEY (code) REFERENCES currencies (code));
    INSERT INTO schema_migrations VALUES ('001');
    INSERT INTO roles (id, name) VALUES (3, 'secret; one'), (7, 'it''s (secret)');
    INSERT INTO currencies VALUES ('EUR', 'secret'), ('A''B', NULL);
    INSERT INTO users (role_id, email, badge) VALUES (3, 'secret@example.com', 40)"""
TENANTS = """
    CREATE TABLE orgs (id INTEGER PRIMARY KEY, owner_id INT, created_at TIMESTAMP NOT NULL);
    CREATE TABLE users (id INTEGER PRIMARY KEY, org_id INT NOT NULL REFERENCES orgs,
      boss INT REFERENCES users, created_at TIMESTAMP NOT NULL);
    CREATE TABLE projects (id INTEGER PRIMARY KEY, org_id INT NOT NULL, created_at TIMESTAMP);
    CREATE TABLE labels (id INTEGER PRIMARY KEY, project_id INT NOT NULL, created_on DATE);
    CREATE TABLE issues (id INTEGER PRIMARY KEY, org_id INT NOT NULL, project_id INT NOT NULL,
      number INT NOT NULL, author_id INT, created_at TIMESTAMP NOT NULL, closed_at TIMESTAMP,
      UNIQUE (project_id, number));
    CREATE TABLE issue_labels (issue_id INT, label_id INT, PRIMARY KEY (issue_id, label_id));
    CREATE TABLE badges (org_id INT NOT NULL, user_id INT NOT NULL UNIQUE, issue_id INT UNIQUE)"""


def migrate(database):
    database.run(MIGRATED.replace("SERIAL", SERIAL[database.dialect]))


def filled(cli, database, schema, scale=1):
    database.run(schema)
    fill(cli, database, dumped(database), scale=scale)


def test_rows_that_are_there_stay_and_are_used(cli, database):
    migrate(database)
    old = ("roles", "currencies", "users WHERE id = 1")
    before = [database.run(f"SELECT * FROM {rest}") for rest in old]
    for times in (1, 2):
        fill(cli, database, dumped(database))
        assert "secret" not in Path("spec.toml").read_text()
        assert database.count("users") == 1 + 100 * times
    assert [database.run(f"SELECT * FROM {rest}") for rest in old] == before
    assert database.count("schema_migrations") == 1
    assert set(database.rows("role_id", "users")) == {(3,), (7,)}
    assert set(database.rows("code", "wallets")) == {("EUR",), ("A'B",)}
    database.run("INSERT INTO users (role_id, email) VALUES (3, 'next@example.com')")


def test_a_failure_commits_nothing(cli, database):
    migrate(database)
    assert cli("spec -o spec.toml", stdin=dumped(database)).code == 0
    database.run("DELETE FROM currencies")
    rows = cli(f"table --spec spec.toml -f sql --dialect {database.dialect} --data-only")
    assert database.attempt(rows.data).returncode
    assert (database.count("users"), database.count("wallets")) == (1, 0)


def test_inserts_that_were_typed_are_read(cli, database):
    migrate(database)
    script = MIGRATED.replace("SERIAL", SERIAL[database.dialect])
    fill(cli, database, script, f"--dialect {database.dialect}")


@pytest.mark.parametrize("database", ["mysql"], indirect=True)
def test_a_dump_with_raw_bytes_and_one_with_only_a_counter(cli, database):
    database.run(f"CREATE TABLE steps (id {SERIAL['mysql']}, raw BLOB)")
    database.run("INSERT INTO steps (raw) VALUES (X'FFFE00273B0A'), ('é')")
    fill(cli, database, dumped(database))
    fill(cli, database, re.sub(rb"(?s)INSERT INTO.*", b"", dumped(database)))
    assert database.count("steps") == 202


@pytest.mark.parametrize("form", ["copy", "lists", "statements"])
def test_a_long_dump_is_read_in_little_memory(tmp_path, form):
    ids = [*range(1, 40_000), 777_777, *range(40_000, 80_000)]
    text = "a; (9999999), /* " + "x" * 200
    lists = [f"('{text}''',{i})" for i in ids]
    rows = {
        "copy": "COPY t FROM stdin;\n" + "".join(f"{text}\t{i}\n" for i in ids) + "\\.\n",
        "statements": "".join(f"INSERT INTO t VALUES {each};\n" for each in lists),
        "lists": "".join(
            "INSERT INTO t VALUES\n" + ",\n".join(lists[i : i + 2000]) + ";\n"
            for i in range(0, len(ids), 2000)
        ),
    }[form]
    path = tmp_path / "dump.sql"
    path.write_text(f"CREATE TABLE t (note text, id int);\n{rows}ALTER TABLE t ADD UNIQUE (id);")
    rvgen.spec(path, dialect="postgres")
    tracemalloc.start()
    made = rvgen.spec(path, dialect="postgres")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert 'id = "missing(row() + 777777, 0.1)"' in made and peak < len(rows) / 2


def test_a_statement_may_span_any_chunks():
    from rvgen.infer.schemas.script import statements

    script = "a 'b;\nc' /* ;\n; */ $x$ ;\n; $x$;\nCOPY t FROM stdin;\n\\.\n-- ';\nd \"e;\n\";\n"
    whole = list(statements(iter([script]), "postgres"))
    assert whole == ["a 'b;\nc'   $x$ ;\n; $x$", "COPY t FROM stdin;", 'd "e;\n"', ""]
    lines = statements(iter(script.splitlines(True)), "postgres")
    assert list(dict.fromkeys(lines)) == whole


@pytest.mark.parametrize(
    ("options", "names", "warning"),
    [
        ("--only wallets", {"wallets"}, ""),
        ("--only notes,roles", {"notes", "posts", "roles"}, ""),
        ("--exclude users --exclude wallets", {"notes", "posts"}, ""),
        ("--exclude posts", {"users", "wallets"}, "notes gets no rows: it needs posts"),
    ],
)
def test_choosing_tables(cli, options, names, warning):
    schema = MIGRATED.replace("SERIAL", SERIAL["postgres"])
    schema += "; CREATE TABLE posts (id serial PRIMARY KEY, user_id int NOT NULL);"
    schema += "CREATE TABLE notes (post int NOT NULL REFERENCES posts);"
    made = cli(f"spec {options}", stdin=schema)
    assert {*tomllib.loads(made.out)["tables"]} == names
    assert warning in made.err if warning else not problems(made)
    assert cli("table --spec - -f sql", stdin=made.out).code == 0


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("a.sql --only user", "did you mean 'users'"),
        ("a.sql --only users --exclude users", "both --only and --exclude"),
        ("a.sql --exclude users", "--exclude names it"),
        ("a.csv --only users", "this is data"),
        ("postgresql://ann:secret@localhost/app", "pg_dump DATABASE | rvgen spec"),
        ("mysql+pymysql://ann:secret@localhost/app", "mysqldump DATABASE | rvgen spec"),
    ],
)
def test_refusals(cli, line, message):
    Path("a.sql").write_text("CREATE TABLE users (id INT PRIMARY KEY);")
    Path("a.csv").write_text("a\n1\n")
    made = cli(f"spec {line}")
    assert made.code == 2 and message in made.err and "secret" not in made.err


def test_python_chooses_tables_too(tmp_path):
    (path := tmp_path / "a.sql").write_text(TENANTS)
    assert {*tomllib.loads(rvgen.spec(path, only=["labels"]))["tables"]} == {
        "orgs", "projects", "labels",
    }  # fmt: skip


@only_sqlite
def test_a_row_makes_sense(cli, database):
    schema = """CREATE TABLE users (first_name TEXT, last_name TEXT, name TEXT NOT NULL,
        email TEXT NOT NULL UNIQUE, city TEXT NOT NULL, state TEXT NOT NULL, zip TEXT NOT NULL,
        country TEXT NOT NULL, lat REAL NOT NULL, work_city TEXT NOT NULL, guid CHAR(32) NOT NULL,
        status TEXT NOT NULL DEFAULT 'new', kind INT DEFAULT 3, currency TEXT DEFAULT 'CHF',
        is_admin BOOL NOT NULL, is_new BOOL DEFAULT 1, tax NUMERIC(4, 4) NOT NULL, min_age INT,
        max_age INT, created INT NOT NULL, paid_at INT NOT NULL, deleted_at INT);
        CREATE TABLE posts (title TEXT NOT NULL, slug TEXT NOT NULL)"""
    filled(cli, database, schema, scale=10)
    from rvgen.language.fake.frozen import table

    places = table("places")
    real = {*zip(*(places[x].astype(str) for x in ("city", "state", "postcode")), strict=True)}
    assert set(database.rows("city, state, zip", "users")) <= real
    for never in (
        "name <> first_name || ' ' || last_name",
        "email NOT LIKE substr(first_name, 1, 1) || '%'",
        "country <> 'United States' OR (state = 'FL' AND lat > 31.1)",
        "status <> 'new' OR kind <> 3 OR tax < 0 OR min_age > max_age",
        "created < 1.6e9 OR paid_at < created OR deleted_at < created",
        "length(guid) <> 32 OR guid GLOB '*[^0-9a-f]*'",
    ):
        assert not database.count(f"users WHERE {never}"), never
    for rare in ("currency <> 'CHF'", "is_admin", "NOT is_new", "deleted_at", "city = work_city"):
        assert 0 < database.count(f"users WHERE {rare}") < 300, rare
    assert not database.count("posts WHERE slug <> replace(lower(title), ' ', '-')")


def test_guesses_are_marked_and_counted(cli):
    made = cli("spec", stdin="CREATE TABLE t (email TEXT, qzx TEXT, status TEXT, a INT DEFAULT 2)")
    assert re.findall(r"(?m)^(\w+) = .*# guessed$", made.out) == ["qzx", "status"]
    assert "guessed for 2 of 4 columns" in made.err


@only_sqlite
@pytest.mark.parametrize("scale", [0.01, 1, 7])
def test_the_tables_agree(cli, database, scale):
    filled(cli, database, TENANTS, scale)
    assert database.count("orgs") == max(1, round(5 * scale))
    for child, column, parent, tenant in [
        ("users", "boss", "users", "org_id"),
        ("issues", "author_id", "users", "org_id"),
        ("issues", "project_id", "projects", "org_id"),
        ("projects", "org_id", "orgs", None),
    ]:
        pairs = f"{child} c JOIN {parent} p ON c.{column} = p.id"
        assert 0 < database.count(pairs) == database.count(f"{child} WHERE {column} NOT NULL")
        assert not database.count(f"{pairs} WHERE c.created_at < p.created_at")
        assert not tenant or not database.count(f"{pairs} WHERE c.{tenant} <> p.{tenant}")
    both = "issue_labels JOIN issues i ON i.id = issue_id JOIN labels l ON l.id = label_id"
    assert database.count(f"{both} AND l.project_id = i.project_id") == database.count(both) > 0
    assert not database.count("badges b JOIN users u ON u.id = user_id AND b.org_id <> u.org_id")
    assert not database.count("issues WHERE closed_at < created_at")


@only_sqlite
@pytest.mark.parametrize("kind", ["TIMESTAMP", "DATE", "INT"])
def test_a_long_chain_of_tables_does_not_end_on_one_day(cli, database, kind):
    columns = f"id INTEGER PRIMARY KEY, created_at {kind} NOT NULL"
    chain = (
        f"CREATE TABLE t{i + 1} ({columns}, up INT NOT NULL REFERENCES t{i})" for i in range(12)
    )
    filled(cli, database, ";".join([f"CREATE TABLE t0 ({columns})", *chain]))
    day = "date(created_at, 'unixepoch')" if kind == "INT" else "date(created_at)"
    assert database.count(f"(SELECT DISTINCT {day} FROM t12)") > 50
    for i in range(12):
        pairs = f"t{i + 1} c JOIN t{i} p ON c.up = p.id"
        assert not database.count(f"{pairs} WHERE c.created_at < p.created_at")


@only_sqlite
def test_a_row_follows_the_one_row_that_it_continues(cli, database):
    columns = "id INTEGER PRIMARY KEY, up INT UNIQUE REFERENCES t, timestamp DATETIME"
    filled(cli, database, f"CREATE TABLE t ({columns}, created_at DATETIME, date_of_birth DATE)")
    pairs = "t c JOIN t p ON c.up = p.id"
    assert database.count(f"{pairs} AND c.created_at >= p.created_at") == database.count(pairs) > 50
    assert not database.count("t WHERE date_of_birth > '2005-01-01'")


@only_sqlite
def test_the_slug_of_a_tag_is_that_of_its_name(cli, database):
    filled(cli, database, "CREATE TABLE tags (name TEXT NOT NULL, slug TEXT NOT NULL)")
    assert database.count("tags WHERE slug = name") == 100


@pytest.mark.parametrize("database", ["mysql"], indirect=True)
def test_a_key_to_a_dropped_table_and_a_queue_of_jobs(cli, database):
    database.run("""SET foreign_key_checks = 0; CREATE TABLE users (id INT PRIMARY KEY);
        CREATE TABLE orphans (g INT NOT NULL, FOREIGN KEY (g) REFERENCES gone (id));
        CREATE TABLE jobs (payload TEXT, reserved_at INT); INSERT INTO users VALUES (1)""")
    made = cli("spec", stdin=dumped(database))
    assert "orphans gets no rows: it needs gone" in made.err
    database.load(cli("table --spec - -f sql --dialect mysql --data-only", stdin=made.out).data)
    assert [database.count(name) for name in ("users", "orphans", "jobs")] == [101, 0, 0]


def test_keys_that_are_inferred_without_a_primary_key(cli):
    made = cli(
        "spec",
        stdin="""CREATE TABLE people (id varchar(22)); CREATE TABLE news (id int PRIMARY KEY);
        CREATE TABLE clients (id int PRIMARY KEY);
        CREATE TABLE notes (author_id varchar(22), news_id int, order_by text, client_id int,
          client_secret text)""",
    )
    found = re.findall(r"(?m)^(\w+) = .*# inferred$", made.out)
    assert found == ["author_id", "news_id"]


def test_keys_that_share_a_tenant_leave_several_tenants(cli, database):
    from tests.infer.schemas.test_loading import SHARED

    filled(cli, database, SHARED["tenants"])
    assert len(set(database.rows("t", "held"))) == 5


def test_which_keys_are_inferred(cli):
    made = cli(
        "spec",
        stdin="""CREATE TABLE wp_users (id serial PRIMARY KEY);
        CREATE TABLE session (session_id uuid PRIMARY KEY);
        CREATE TABLE wp_posts (id serial PRIMARY KEY, "userId" int, created_by int, parent_id int,
          last_session_id uuid, session_id int, owner_id int, owner_type text,
          stripe_user_id int)""",
    )
    found = re.findall(r"(?m)^(\w+) = .*ref\((\w+).*# inferred$", made.out)
    assert dict(found) == {
        "userId": "wp_users", "created_by": "wp_users", "parent_id": "wp_posts",
        "last_session_id": "session",
    }  # fmt: skip


POSTGRES = {
    "an empty copy": "CREATE TABLE t (id int PRIMARY KEY); CREATE TABLE u (t int REFERENCES t);",
    "a partial index": """CREATE TABLE t (admin bool NOT NULL DEFAULT false);
        CREATE UNIQUE INDEX ON t (admin) WHERE admin;""",
    "renamed": """CREATE TYPE st AS ENUM ('new'); CREATE TABLE p (a int PRIMARY KEY);
        CREATE TABLE t (s st NOT NULL, x int NOT NULL UNIQUE CHECK (x > 500),
          p int REFERENCES p (a));
        ALTER TYPE st RENAME VALUE 'new' TO 'open'; ALTER TYPE st RENAME TO state;
        ALTER TABLE t ADD z state NOT NULL; ALTER TABLE t RENAME COLUMN x TO "Y";
        ALTER TABLE p RENAME a TO b;""",
    "an array of labels": r"""CREATE TYPE size AS ENUM ('big, heavy', 'a"b', 'c\d', 'NULL', '{');
        CREATE TABLE t (s size[] NOT NULL);""",
    "a narrow formula": """CREATE TABLE t (price numeric(5, 2) NOT NULL, qty int NOT NULL,
        total numeric(4, 2) GENERATED ALWAYS AS (price * qty) STORED);""",
    "two types of one name": """CREATE SCHEMA a; CREATE SCHEMA b; CREATE TYPE a.st AS ENUM ('x');
        CREATE TYPE b.st AS ENUM ('p'); CREATE TABLE t (x a.st NOT NULL, y b.st NOT NULL);""",
    "a row type": "CREATE TYPE timespan AS (a int, b int); CREATE TABLE t (x timespan NOT NULL);",
    "a sum with a bound": """CREATE TABLE t (x numeric(7, 6) NOT NULL, width numeric(7, 6) NOT NULL,
        a int NOT NULL, b int NOT NULL, CHECK (x + width <= 1), CHECK (2 * a + b < 50));""",
    "a domain of an enum that changes": """CREATE TYPE st AS ENUM ('new'); CREATE DOMAIN d AS st;
        CREATE TABLE t (s d NOT NULL); ALTER TYPE st RENAME VALUE 'new' TO 'open';""",
    "a shared column that is no key": """CREATE TABLE a (org int, id int, PRIMARY KEY (org, id));
        CREATE TABLE b (LIKE a INCLUDING ALL); CREATE TABLE t (org int NOT NULL, a int NOT NULL,
          b int NOT NULL, FOREIGN KEY (org, a) REFERENCES a, FOREIGN KEY (org, b) REFERENCES b);""",
    "migrations": """CREATE TABLE p (id serial PRIMARY KEY); CREATE TABLE t (x int, y text,
          p int NOT NULL REFERENCES p, CONSTRAINT one UNIQUE (x), CONSTRAINT low CHECK (x < 0));
        ALTER TABLE p RENAME TO q; ALTER TABLE t RENAME CONSTRAINT one TO two;
        ALTER TABLE t DROP CONSTRAINT two, DROP CONSTRAINT IF EXISTS low, ADD CHECK (x IN (1, 2));
        ALTER TABLE t ALTER y TYPE varchar(2), ALTER y SET DEFAULT 'ab';
        CREATE UNIQUE INDEX i ON t (y); DROP INDEX IF EXISTS i;""",
    "hundreds": "CREATE TABLE t (x numeric(3, -2) NOT NULL UNIQUE);",
    "inherited": """CREATE TABLE p (x int, z int); CREATE TABLE t (y int) INHERITS (p);
        ALTER TABLE t ALTER x SET NOT NULL; ALTER TABLE p ALTER z SET NOT NULL;""",
    "partitions of partitions": """CREATE TABLE t (region text, day date)
          PARTITION BY LIST (region);
        CREATE TABLE eu PARTITION OF t FOR VALUES IN ('eu') PARTITION BY RANGE (day);
        CREATE TABLE us PARTITION OF t FOR VALUES IN ('us') PARTITION BY RANGE (day);
        CREATE TABLE eu1 PARTITION OF eu FOR VALUES FROM ('2019-01-01') TO ('2020-01-01');
        CREATE TABLE us1 PARTITION OF us FOR VALUES FROM ('2001-01-01') TO ('2002-01-01');""",
}
MYSQL = {
    "days": """CREATE TABLE t (day date NOT NULL) PARTITION BY RANGE (TO_DAYS(day))
        (PARTITION p VALUES LESS THAN (TO_DAYS('2020-01-01')));""",
    "seconds": """CREATE TABLE t (at timestamp NOT NULL) PARTITION BY RANGE (UNIX_TIMESTAMP(at))
        (PARTITION p VALUES LESS THAN (UNIX_TIMESTAMP('2020-01-01 00:00:00')));""",
    "changed": """CREATE TABLE t (a int UNIQUE) ENGINE=InnoDB;
        ALTER TABLE t CHANGE a b varchar(12) NOT NULL;""",
}


@pytest.mark.slow
@pytest.mark.parametrize("source", ["typed", "dumped"])
@pytest.mark.parametrize(
    ("database", "schema"),
    [
        pytest.param(dialect, schema, id=name)
        for dialect, schemas in (("postgres", POSTGRES), ("mysql", MYSQL))
        for name, schema in schemas.items()
    ],
    indirect=["database"],
)
def test_awkward_schemas_load(cli, database, schema, source):
    database.load(schema)
    given = schema if source == "typed" else dumped(database)
    fill(cli, database, given, f"--dialect {database.dialect}", scale=2)
    assert database.count("t") >= 200


@pytest.mark.parametrize("database", ["postgres"], indirect=True)
def test_a_table_stops_growing_where_its_key_ends(cli, database):
    filled(cli, database, "CREATE TABLE t (id smallserial PRIMARY KEY)", scale=400)
    assert 16_000 < database.count("t") < 32_767
    database.run("INSERT INTO t DEFAULT VALUES")


def test_what_only_newer_servers_write(cli):
    made = cli(
        "spec",
        stdin="""CREATE TABLE p (x int); CREATE TABLE c (CONSTRAINT n NOT NULL x) INHERITS (p);
        CREATE TABLE t (id int, v daterange, PRIMARY KEY (id, v WITHOUT OVERLAPS));
        CREATE TABLE u (id int NOT NULL, v daterange NOT NULL, n serial,
          FOREIGN KEY (id, PERIOD v) REFERENCES t (id, PERIOD v));""",
    )
    rows = rvgen.database(Path("s.toml").write_text(made.out) and "s.toml")
    assert not problems(made) and None not in list(rows["c"]["x"])
    keys = [set(zip(rows[name]["id"], rows[name]["v"], strict=True)) for name in "ut"]
    assert keys[0] <= keys[1]


def test_a_mysql_vector_and_srid_are_written_as_their_bytes(cli):
    made = cli("spec --dialect mysql", stdin="CREATE TABLE t (v VECTOR(3), p POINT SRID 3857)")
    assert cli("table --spec - -o t.db", stdin=made.out).code == 0
    db = sqlite3.connect("t.db")
    v, p = db.execute("SELECT hex(v), hex(p) FROM t WHERE v NOT NULL AND p NOT NULL").fetchone()
    db.close()
    assert v == "00000040" * 3 and p.startswith("110F00000101000000") and len(p) == 50
    script = cli("table --spec - -f sql --dialect mysql --data-only", stdin=made.out).out
    assert "(_binary'" + r"\0\0\0@" * 3 + "'" in script


def test_keys_that_the_database_numbered_are_counted(cli):
    made = cli(
        "spec",
        stdin="""CREATE TABLE roles (id serial PRIMARY KEY, name text UNIQUE);
        CREATE TABLE users (role_id int NOT NULL REFERENCES roles);
        INSERT INTO roles (name) VALUES ('a'), ('b') ON CONFLICT (name) DO NOTHING;""",
    )
    assert 'role_id = "randint(1, 2)"' in made.out


def test_a_point_whose_srid_is_not_utf8_is_written_in_hex(cli):
    made = cli("spec --dialect mysql", stdin="CREATE TABLE t (p POINT NOT NULL SRID 4326)")
    script = cli("table --spec - -f sql --dialect mysql --data-only", stdin=made.out).out
    assert f"(X'{struct.pack('<IBIdd', 4326, 1, 1, 2, 2).hex()}')" in script


@pytest.mark.parametrize(
    ("machinery", "prefix"), [("schema_migrations", ""), ("migrations", "App\\Models\\")]
)
def test_a_type_and_an_id_name_a_row_by_its_class(cli, machinery, prefix):
    schema = f"""CREATE TABLE {machinery} (version text);
        CREATE TABLE users (id integer PRIMARY KEY);
        CREATE TABLE posts (id integer PRIMARY KEY);
        CREATE TABLE payments (id integer PRIMARY KEY);
        CREATE TABLE likes (id integer PRIMARY KEY,
          likeable_type text NOT NULL, likeable_id int NOT NULL,
          owner_type text NOT NULL, owner_id int NOT NULL, payment_type text, payment_id int,
          UNIQUE (likeable_type, likeable_id, owner_type, owner_id))"""
    made = cli("spec", stdin=schema)
    assert re.search(r"(?m)^payment_type = .*# guessed$", made.out)
    rows = rvgen.database(made.out, records=True)
    assert rows["likes"]
    for stem, table, name in (("likeable", "posts", "Post"), ("owner", "users", "User")):
        assert {x[f"{stem}_type"] for x in rows["likes"]} == {prefix + name}
        assert {x[f"{stem}_id"] for x in rows["likes"]} <= {x["id"] for x in rows[table]}
