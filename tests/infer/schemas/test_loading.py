"""The rows of a schema's spec load into that schema, on real servers, with every constraint on."""

import re
import subprocess
from pathlib import Path

import pytest

from tests.databases import find_program

pytest.importorskip("sqlglot")

# In the SQL that all three databases share. Double quotes mark a name.
SHARED = {
    "types": """
        CREATE TABLE "order" (
          id INTEGER PRIMARY KEY, "select" VARCHAR(3) NOT NULL, "unit price" DECIMAL(4, 2) NOT NULL,
          email VARCHAR(24) NOT NULL UNIQUE, backup_email VARCHAR(100) UNIQUE, city VARCHAR(9),
          first_name VARCHAR(6) NOT NULL UNIQUE, country VARCHAR(60) NOT NULL UNIQUE, code CHAR(2)
          NOT NULL UNIQUE, salary SMALLINT NOT NULL, share DECIMAL(3, 3) NOT NULL, paid BOOLEAN,
          opens TIME NOT NULL, weight DOUBLE PRECISION UNIQUE, born DATE, note TEXT, "it's" INT,
          created_at TIMESTAMP NULL, updated_at TIMESTAMP NULL, whole DECIMAL(2) NOT NULL)""",
    "checks": """
        CREATE TABLE t (
          a INT NOT NULL CHECK (a BETWEEN -9 AND -3), b DECIMAL(6, 2) NOT NULL CHECK (b > 9999.9),
          c VARCHAR(9) NOT NULL CHECK (c IN ('o''k', 'a"b', 'é;')), d INT NOT NULL CHECK (d <> 0),
          e VARCHAR(40) NOT NULL CHECK (length(e) >= 30), f DATE NOT NULL CHECK (f < '1960-01-01'),
          g REAL NOT NULL CHECK (g > 0 AND g < 0.001), h INT NOT NULL CHECK (NOT (h < 500)),
          email VARCHAR(80) NOT NULL CHECK (email LIKE '%@%' AND email = lower(email)),
          sku VARCHAR(7) NOT NULL UNIQUE CHECK (sku LIKE 'S-%'), i INT CHECK (i = 3 OR i = 500),
          j VARCHAR(9) NOT NULL CHECK (trim(j) <> '' AND upper(j) = j), k INT NOT NULL
          CHECK (k NOT IN (1, 2, 50)), l INT CHECK (l IS NULL OR 1000 < l), m INT, n INT,
          p INT, q INT, status VARCHAR(9) NOT NULL,
          paid_on DATE, o INT NOT NULL CHECK (o % 7 = 0),
          CHECK ((m IS NULL) <> (n IS NULL)), CHECK (status IN ('new', 'paid')),
          CHECK (CASE WHEN p IS NULL THEN q IS NOT NULL ELSE q IS NULL END),
          CHECK (status <> 'paid' OR paid_on IS NOT NULL))""",
    "order": """
        CREATE TABLE t (
          high INT NOT NULL CHECK (high <= 6), mid INT NOT NULL, low INT NOT NULL CHECK (low > 2),
          cost DECIMAL(5, 2), price DECIMAL(5, 2) NOT NULL, leaves DATE NOT NULL, comes DATE NOT
          NULL, paid DATE NOT NULL, opens TIME NOT NULL, shuts TIME NOT NULL, a TIMESTAMP NULL,
          b TIMESTAMP NULL, x REAL NOT NULL, y REAL NOT NULL CHECK (y > 50),
          CHECK (low < mid AND mid < high), CHECK (price > cost), CHECK (leaves > comes),
          CHECK (leaves >= paid), CHECK (opens < shuts), CHECK (b IS NULL OR b > a),
          CHECK (x <= y))""",
    "composite keys": """
        CREATE TABLE a (id INT PRIMARY KEY, code VARCHAR(9) NOT NULL UNIQUE);
        CREATE TABLE two (id INT PRIMARY KEY CHECK (id IN (1, 2)));
        CREATE TABLE pairs (a INT, b INT, PRIMARY KEY (a, b),
          FOREIGN KEY (a) REFERENCES a (id), FOREIGN KEY (b) REFERENCES two (id));
        CREATE TABLE items (a INT, b INT, n INT, PRIMARY KEY (a, b, n),
          FOREIGN KEY (a, b) REFERENCES pairs (a, b));
        CREATE TABLE notes (a INT, b INT, n INT, code VARCHAR(9) NOT NULL,
          FOREIGN KEY (a, b, n) REFERENCES items (a, b, n), FOREIGN KEY (code) REFERENCES a (code));
        CREATE TABLE kinds (a INT NOT NULL, kind CHAR(1) NOT NULL CHECK (kind IN ('x', 'y')),
          FOREIGN KEY (a) REFERENCES a (id));
        CREATE UNIQUE INDEX one_of_a_kind ON kinds (a, kind);
        CREATE TABLE spans (x INT NOT NULL, y INT NOT NULL, CHECK (x < y), UNIQUE (x, y));
        CREATE TABLE flags (x BOOLEAN NOT NULL, y BOOLEAN NOT NULL, UNIQUE (x, y))""",
    "one to one": """
        CREATE TABLE a (code CHAR(1) PRIMARY KEY);
        CREATE TABLE b (code CHAR(1) PRIMARY KEY, FOREIGN KEY (code) REFERENCES a (code));
        CREATE TABLE c (id INT PRIMARY KEY, b CHAR(1) NOT NULL UNIQUE, a CHAR(1) UNIQUE,
          FOREIGN KEY (b) REFERENCES b (code), FOREIGN KEY (a) REFERENCES a (code));
        CREATE TABLE d (c CHAR(1) NOT NULL, FOREIGN KEY (c) REFERENCES c (b));
        CREATE TABLE bare (x INT NOT NULL UNIQUE);
        CREATE TABLE e (bare INT NOT NULL, FOREIGN KEY (bare) REFERENCES bare (x))""",
    "own table": """
        CREATE TABLE people (id INT PRIMARY KEY, boss INT, root INT NOT NULL, previous INT UNIQUE,
          FOREIGN KEY (boss) REFERENCES people (id), FOREIGN KEY (root) REFERENCES people (id),
          FOREIGN KEY (previous) REFERENCES people (id), CHECK (boss <> id));
        CREATE TABLE follows (a INT, b INT, PRIMARY KEY (a, b), CHECK (a <> b),
          FOREIGN KEY (a) REFERENCES people (id), FOREIGN KEY (b) REFERENCES people (id));
        CREATE TABLE friends (a INT NOT NULL, b INT NOT NULL, CHECK (a < b),
          FOREIGN KEY (a) REFERENCES people (id), FOREIGN KEY (b) REFERENCES people (id))""",
    "tenants": """
        CREATE TABLE tenants (id INT PRIMARY KEY);
        CREATE TABLE goods (t INT, id INT, part_of INT, PRIMARY KEY (t, id),
          FOREIGN KEY (t) REFERENCES tenants (id),
          FOREIGN KEY (t, part_of) REFERENCES goods (t, id));
        CREATE TABLE carts (t INT, id INT, PRIMARY KEY (t, id),
          FOREIGN KEY (t) REFERENCES tenants (id));
        CREATE TABLE held (t INT, cart INT, good INT, PRIMARY KEY (t, cart, good),
          FOREIGN KEY (t) REFERENCES tenants (id), FOREIGN KEY (t, cart) REFERENCES carts (t, id),
          FOREIGN KEY (t, good) REFERENCES goods (t, id))""",
}
OWN = {
    "sqlite": """
        CREATE TABLE [shop list] (id INTEGER PRIMARY KEY AUTOINCREMENT, boss NOT NULL REFERENCES
          STAFF, key TEXT UNIQUE ON CONFLICT FAIL COLLATE NOCASE, twice INT AS (id * 2),
          data TEXT NOT NULL CHECK (json_valid(data)), created_at TEXT NOT NULL,
          zip TEXT NOT NULL CHECK (zip GLOB '[0-9][0-9]*'), big UNSIGNED BIG INT, odd BLOB);
        CREATE TABLE staff (id INTEGER PRIMARY KEY, shop INT NOT NULL REFERENCES `shop list` (ID),
          photo BLOB, price REAL NOT NULL, joined_at INTEGER NOT NULL) STRICT, WITHOUT ROWID;
        CREATE VIRTUAL TABLE search USING fts5(body);
        CREATE VIEW names AS SELECT 'CREATE TABLE no (x);' FROM staff;
        CREATE TRIGGER touch AFTER UPDATE ON staff BEGIN
          SELECT CASE WHEN 1 THEN 2 END; INSERT INTO staff (id) VALUES (1); END;""",
    "postgres": r"""
        CREATE SCHEMA sales CREATE TABLE one (x int NOT NULL) CREATE TABLE two (y int NOT NULL);
        CREATE TYPE mood AS ENUM ('so so', 'it''s fine');
        CREATE DOMAIN zip AS text NOT NULL CHECK (VALUE ~ '^\d{5}(-\d{4})?$');
        CREATE DOMAIN east AS zip;
        CREATE FUNCTION f() RETURNS int LANGUAGE sql AS $x$ SELECT 1; $x$;
        CREATE TABLE sales.Shops (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, boss uuid NOT
          NULL, mood mood NOT NULL, moods mood[] NOT NULL, zip east, "Twice" int GENERATED ALWAYS AS
          (id * 2) STORED, tags text[] NOT NULL CHECK (cardinality(tags) > 0), ip inet NOT NULL,
          data jsonb NOT NULL CHECK (jsonb_typeof(data) = 'array'), wait interval NOT NULL,
          bits bit(3) NOT NULL, raw bytea NOT NULL, cash money NOT NULL, spot point NOT NULL,
          during tstzrange NOT NULL, sizes int[] DEFAULT ARRAY[1, 2] NOT NULL,
          at timetz NOT NULL, shape polygon,
          kind varchar(5) NOT NULL CHECK (kind IN ('a', 'b')), a int, b int,
          CHECK (num_nonnulls(a, b) = 1));
        CREATE TABLE staff (id uuid PRIMARY KEY, n bigserial, shop int NOT NULL REFERENCES
          sales.shops, email text NOT NULL CHECK (email ~* '^[^@\s]+@[^@\s]+\.[a-z]+$'),
          slug varchar(6) NOT NULL CHECK (slug ~ '^[[:lower:]][a-z0-9-]*$'), gone bool,
          born date NOT NULL CHECK (born BETWEEN '1990-01-01' AND now() - interval '18 years'));
        CREATE UNIQUE INDEX ON staff (lower(slug)) WHERE NOT gone;
        ALTER TABLE sales.shops ADD FOREIGN KEY (boss) REFERENCES staff;
        CREATE TABLE events (id serial, at timestamptz NOT NULL, PRIMARY KEY (id, at))
          PARTITION BY RANGE (at);
        CREATE TABLE old PARTITION OF events FOR VALUES FROM ('2001-01-01') TO ('2001-02-01');
        CREATE TABLE new PARTITION OF events FOR VALUES FROM ('2001-02-01') TO ('2001-03-01');
        CREATE TABLE stays (during daterange NOT NULL, EXCLUDE USING gist (during WITH &&));
        CREATE TABLE base (x int NOT NULL CHECK (x > 1000));
        CREATE TABLE heir (y int NOT NULL) INHERITS (base);""",
    "mysql": r"""
        CREATE TABLE `shops` (id TINYINT UNSIGNED AUTO_INCREMENT PRIMARY KEY, boss INT NOT NULL,
          size ENUM('s', 'it''s', 'a\\b') NOT NULL COMMENT 'unique; not null', days SET('mo', 'tu')
          NOT NULL, open BIT(1) NOT NULL, since YEAR NOT NULL, data JSON NOT NULL, # the shop's
          twice INT AS (boss * 2) VIRTUAL, `key` BINARY(4) NOT NULL, salary TINYINT NOT NULL,
          spot POINT NOT NULL, KEY (boss), SPATIAL KEY (spot)) ENGINE=InnoDB;
        CREATE TABLE staff (id INT PRIMARY KEY, shop TINYINT UNSIGNED NOT NULL, bio TEXT NOT NULL,
          code CHAR(1) NOT NULL UNIQUE CHECK (code REGEXP '^[A-Za-z]$'), seen TIMESTAMP NOT NULL
          DEFAULT CURRENT_TIMESTAMP ON UPDATE CURRENT_TIMESTAMP, UNIQUE KEY bio (bio(3)),
          CONSTRAINT works FOREIGN KEY (shop) REFERENCES shops (id) ON DELETE CASCADE);
        ALTER TABLE shops ADD CONSTRAINT led FOREIGN KEY (boss) REFERENCES staff (id);
        CREATE TABLE log (n INT NOT NULL) PARTITION BY RANGE (n)
          (PARTITION a VALUES LESS THAN (-50), PARTITION b VALUES LESS THAN (0));
        CREATE TABLE past (day DATE NOT NULL) PARTITION BY RANGE (year(day))
          (PARTITION a VALUES LESS THAN (1999));
        CREATE TABLE copies (id INT PRIMARY KEY);
        CREATE VIEW names AS SELECT id FROM staff;
        DELIMITER //
        CREATE TRIGGER copy AFTER INSERT ON staff FOR EACH ROW BEGIN
          INSERT INTO copies VALUES (NEW.id); END //
        DELIMITER ;
        """,
}


def dumped(database):
    """The database as its own tool writes it. For SQLite, the file itself."""
    if database.dialect == "sqlite":
        return database.path.read_bytes()
    *client, name = database.client
    if database.dialect == "postgres":
        command = [find_program("pg_dump"), *client[2:], name]
    else:
        command = [find_program("mariadb-dump"), *client[1:5], name]
    return subprocess.run(command, capture_output=True, check=True).stdout


def problems(made):
    """The warnings, other than the count of guesses."""
    return re.sub(r"rvgen: warning: .*values are guessed.*\n", "", made.err)


def fill(cli, database, schema, options="", scale=1):
    made = cli(f"spec {options} -o spec.toml", stdin=schema)
    assert (made.code, problems(made)) == (0, "")
    how = f"--dialect {database.dialect} --data-only --scale {scale}"
    rows = cli(f"table --spec spec.toml -f sql {how}")
    assert rows.code == 0, rows.err + Path("spec.toml").read_text()
    database.load(rows.data)


@pytest.mark.slow
@pytest.mark.parametrize("name", SHARED)
def test_shared_sql(cli, database, name):
    database.run(SHARED[name])
    if database.dialect == "sqlite":
        fill(cli, database, SHARED[name])
    else:
        fill(cli, database, dumped(database))
    quote = '"{}"'.format
    assert all(database.count(quote(table)) for table in database.tables())


@pytest.mark.slow
@pytest.mark.parametrize("source", ["typed", "dumped"])
def test_a_dialects_own_sql_with_a_circle(cli, database, source):
    schema = OWN[database.dialect]
    database.load(schema)
    fill(cli, database, schema if source == "typed" else dumped(database))
    assert database.count("staff") == (26 if database.dialect == "mysql" else 100)
    assert f"--dialect {database.dialect}" in Path("spec.toml").read_text()


def test_a_circle_through_a_unique_column(cli, database):
    schema = """
        CREATE TABLE a (id INT PRIMARY KEY, slug VARCHAR(12) NOT NULL UNIQUE, b INT NOT NULL);
        CREATE TABLE b (id INT PRIMARY KEY, a VARCHAR(12) NOT NULL,
          FOREIGN KEY (a) REFERENCES a (slug));"""
    circle = "ALTER TABLE a ADD FOREIGN KEY (b) REFERENCES b (id);"
    database.load(schema + circle * (database.dialect != "sqlite"))
    fill(cli, database, schema + circle)
    assert database.count("b JOIN a ON b.a = a.slug") == database.count("b") >= 100


@pytest.mark.parametrize("database", ["sqlite"], indirect=True)
@pytest.mark.parametrize("name", ["checks", "order", "own table"])
def test_the_constraints_hold_for_many_rows(cli, database, name):
    database.run(SHARED[name])
    assert cli(f"spec {database.path} -o spec.toml").code == 0
    rows = cli(f"table --spec spec.toml --scale 200 --seed 2 --data-only -o {database.path}")
    assert rows.code == 0, rows.err
    assert database.count("people" if name == "own table" else "t") == 20_000


@pytest.mark.slow
@pytest.mark.parametrize("database", ["postgres"], indirect=True)
def test_a_column_of_any_type_can_be_unique(cli, database):
    types = """smallint real numeric numeric(2,1) money bool date time timetz timestamp timestamptz
        interval uuid inet cidr macaddr tsvector numrange tstzrange bytea bit(2) varchar(1) char(9)
        text int[] text[] date[]""".split()  # noqa: SIM905
    schema = "".join(f"CREATE TABLE t{i} (x {x} PRIMARY KEY);" for i, x in enumerate(types))
    database.load(schema)
    fill(cli, database, schema)
    assert all(database.count(table) > 1 for table in database.tables())
