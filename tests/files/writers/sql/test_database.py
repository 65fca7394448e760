"""Hand-made blocks, loaded into real databases and read back."""

import math
import sqlite3
from pathlib import Path

import numpy as np
import pytest

from rvgen.core.blocks import Block, Column, ColumnType, Kind
from rvgen.core.errors import RunError, UsageError
from rvgen.core.log import Log
from rvgen.core.schema import ForeignKey, Table
from rvgen.files.writers.formats import Format
from rvgen.files.writers.sql.database import open_database
from tests.databases import DIALECTS, Database

TEXTS = [
    *("", " ", "a", "A", "a ", "á", "it's", '"q"', "`b`", "\\", "\\\\n", "\\.", "\\N", "NULL"),
    *("a\n\\.\nb", "a\r\nb\r", "\t", "\x1a", "\\b\\r\n\\0", "日本語 😀 עברית", "?", "%s", ":x"),
    *(
        "'); DROP TABLE t; --",
        "x;\n.print no\ngo\n/\n",
        "\\echo no",
        "/* ",
        "$$",
        "<script>",
        "007",
    ),
]


def only(*dialects):
    return pytest.mark.parametrize("database", dialects, indirect=True)


def ints(*names, nullable=False):
    return [Column(name, Kind.INT, nullable=nullable) for name in names]


def block(*columns):
    """A block from lists, in which None is a missing cell."""
    arrays, missing = [], {}
    for position, cells in enumerate(columns):
        filler = next(cell for cell in cells if cell is not None)
        values = [filler if cell is None else cell for cell in cells]
        arrays.append(np.array([v.encode() if isinstance(v, str) else v for v in values]))
        if None in cells:
            missing[position] = np.array([cell is None for cell in cells])
    return Block(arrays, missing)


def write(path, filled, file=False, **options):
    """`filled` pairs each table with its rows, which go as two blocks."""
    blocks = {table.name: rows for table, rows in filled}
    form = Format("sqlite" if file else "sql", **options)
    with open_database([table for table, _ in filled], form, str(path), Log()) as out:
        for name, writer in out.writers.items():
            writer.start(out.sink, None)
            for piece in (blocks[name][:1], blocks[name][1:]):
                writer.write(writer.encode(piece))
            writer.finish(len(blocks[name]))
    return Path(path).read_bytes()


class Target:
    """A database, and the way in which rows reach it: by a script, or straight into the file."""

    def __init__(self, database, folder, file):
        self.database, self.folder, self.file = database, folder, file
        self.dialect, self.rows, self.count = database.dialect, database.rows, database.count

    def script(self, filled, **options):
        return write(self.folder / "script.sql", filled, dialect=self.dialect, **options)

    def fill(self, filled, **options):
        if self.file:
            write(self.database.path, filled, file=True, **options)
        else:
            self.database.load(self.script(filled, **options))

    def refuses(self, filled, **options):
        if self.file:
            with pytest.raises(RunError, match="Nothing was changed"):
                self.fill(filled, **options)
        else:
            assert self.database.attempt(self.script(filled, **options)).returncode


def everywhere(test):
    ways = [*((dialect, False) for dialect in DIALECTS), ("sqlite", True)]
    return pytest.mark.parametrize(("database", "file"), ways, indirect=["database"])(test)


@pytest.fixture
def file():
    return False


@pytest.fixture
def target(database, tmp_path, file):
    return Target(database, tmp_path, file)


@everywhere
def test_names_and_text_arrive_unchanged_and_distinct(target):
    texts = TEXTS + ["nul\0nul"] * (target.dialect != "postgres")
    odd = "a \"b\" `c` 'd'; $$ \\g é"
    columns = [*ints("order"), Column(odd, Kind.TEXT), Column("select", Kind.LABEL, tuple(texts))]
    table = Table(odd, columns, ("order",), ((odd,), ("select",)))
    places = list(range(len(texts)))
    target.fill([(table, block(places, texts, places))])
    name = '"' + odd.replace('"', '""') + '"'
    found = target.rows(f'{name}, "select"', f'{name} ORDER BY "order"')
    assert found == [(text, text) for text in texts]


@everywhere
def test_every_type_has_its_value(target):
    uuid, long = "0b9e4c1e-7d0a-4f6e-8a55-0123456789ab", "é" * 70_000
    top = 2**63 - 1 if target.dialect == "sqlite" else 2**64 - 1
    summer = 1_782_900_000_000_001  # 2026-07-01 10:00:00.000001 UTC
    cases = [
        (ColumnType(Kind.INT), -(2**63), "INTEGER", "bigint", "bigint(20)"),
        (ColumnType(Kind.UINT), np.uint64(top), "INTEGER", "numeric", "bigint(20) unsigned"),
        (ColumnType(Kind.FLOAT), 0.1, "REAL", "double precision", "double"),
        (ColumnType(Kind.BOOL), True, "BOOLEAN", "boolean", "tinyint(1)"),
        (ColumnType(Kind.DECIMAL, scale=2), -5, "DECIMAL(18, 2)", "numeric", "decimal(18,2)"),
        (ColumnType(Kind.DATE), -719_162, "DATE", "date", "date"),
        (ColumnType(Kind.TEXT, length=36, uuid=True), uuid, "TEXT", "uuid", "char(36)"),
        (ColumnType(Kind.TEXT), long, "TEXT", "text", "longtext"),
        (Kind.TIMESTAMP, summer, "TIMESTAMP", "timestamp without time zone", "datetime(6)"),
        (
            ColumnType(Kind.TIMESTAMP, zone="Europe/Berlin"),
            *(summer, "TIMESTAMP", "timestamp with time zone", "datetime(6)"),
        ),
    ]
    columns = [Column(f"c{i}", case[0], nullable=True) for i, case in enumerate(cases)]
    target.fill([(Table("kinds", columns), block(*([case[1], None] for case in cases)))])
    # MySQL lists the columns of every database on the server, and so those of other tests.
    schema = (
        "information_schema.columns WHERE table_name = 'kinds' AND table_schema = {} "
        "ORDER BY ordinal_position"
    )
    times, types = {
        "sqlite": (
            ("2026-07-01 10:00:00.000001", "2026-07-01 12:00:00.000001+02:00"),
            ("type", "pragma_table_info('kinds')"),
        ),
        "postgres": (
            ("2026-07-01T10:00:00.000001", "2026-07-01T10:00:00.000001+00:00"),
            ("data_type", schema.format("current_schema()")),
        ),
        "mysql": (
            ("2026-07-01 10:00:00.000001",) * 2,
            ("column_type", schema.format("database()")),
        ),
    }[target.dialect]
    assert target.rows(", ".join(column.name for column in columns), "kinds") == [
        (-(2**63), top, 0.1, 1, -0.05, "0001-01-01", uuid, long, *times),
        (None,) * len(cases),
    ]
    assert target.rows(*types) == [(case[2 + DIALECTS.index(target.dialect)],) for case in cases]


@everywhere
def test_a_table_of_many_texts_fits(target):
    columns = [Column(f"c{i}", ColumnType(Kind.TEXT, length=20)) for i in range(120)]
    target.fill([(Table("t", columns), block(*[["a", "b"]] * 120))])
    assert target.rows("c0, c119", "t") == [("a", "a"), ("b", "b")]


@pytest.mark.slow
@everywhere
def test_floats_arrive_to_the_last_bit(target):
    rng = np.random.default_rng(1)
    wide = rng.integers(0, 0x7FF << 52, 20_000).view(float)
    ends = [5e-324, 2.2250738585072014e-308, 1.7976931348623157e308, 0, 1e22, 1e23]
    values = np.concatenate([rng.normal(size=20_000), wide, ends])
    table = Table("t", [*ints("id"), Column("x")], ("id",))
    target.fill([(table, Block([np.arange(len(values)), values]))])
    found = np.array([float(x) for (x,) in target.rows("x", "t ORDER BY id")])
    assert values[found != values].tolist() == []


@everywhere
@pytest.mark.parametrize("value", [math.inf, -math.inf, math.nan])
def test_inf_and_nan_are_kept_or_refused(target, value):
    filled = [(Table("t", [Column("x")]), block([1.5, value]))]
    if target.dialect == "mysql" or (target.dialect == "sqlite" and math.isnan(value)):
        with pytest.raises(UsageError, match="cannot hold; --inf null"):
            target.fill(filled)
        target.fill(filled, inf="null")
        assert target.rows("x", "t") == [(1.5,), (None,)]
    else:
        target.fill(filled)
        assert [str(float(x)) for (x,) in target.rows("x", "t")] == ["1.5", str(value)]


@pytest.mark.parametrize(
    ("dialect", "column", "value", "cause"),
    [
        ("sqlite", Column("x", Kind.UINT), np.uint64(2**63), "2\\^63"),
        ("sqlite", Column("x", ColumnType(Kind.DECIMAL, scale=2)), 10**15, "15 digits"),
        ("postgres", Column("x", Kind.TEXT), "a\0b", "NUL"),
        ("postgres", Column("x", Kind.LABEL, ("\0",)), 0, "NUL"),
        ("postgres", Column("x" * 64), 1.0, "63 bytes"),
        ("mysql", Column("a\nb"), 1.0, "control character"),
    ],
)
def test_what_a_database_would_change_is_refused(tmp_path, dialect, column, value, cause):
    with pytest.raises(UsageError, match=cause):
        write(tmp_path / "t.sql", [(Table("t", [column]), block([value]))], dialect=dialect)
    assert not list(tmp_path.iterdir())


def company(boss=2, desk="b"):
    """Children come first. Staff and teams need each other, and neither key may be NULL."""
    code = Column("code", Kind.TEXT)
    to_staff = ForeignKey(("who",), "staff", ("id",))
    to_desk = ForeignKey(("floor", "code"), "desks", ("floor", "code"))
    return [
        (
            Table("seats", [*ints("who", "floor"), code], ("who",), (), (to_staff, to_desk)),
            block([1, 3], [1, 1], ["a", desk]),
        ),
        (
            Table(
                "teams", ints("id", "boss"), ("id",), (), (to_staff._replace(columns=("boss",)),)
            ),
            block([0, 7], [1, boss]),
        ),
        (
            Table(
                "staff",
                [*ints("id", "team"), *ints("mentor", nullable=True)],
                ("id",),
                (),
                (ForeignKey(("team",), "teams", ("id",)), to_staff._replace(columns=("mentor",))),
            ),
            block([1, 2, 3], [0, 7, 7], [None, 1, 2]),
        ),
        (Table("desks", [*ints("floor"), code], ("floor", "code")), block([1, 1], ["a", "b"])),
    ]


def empty(filled):
    return [(table, rows[:0]) for table, rows in filled]


def rows_in(target):
    return sum(target.count(name) for name in target.database.tables())


@pytest.mark.slow
@everywhere
@pytest.mark.parametrize("data_only", [False, True])
def test_keys_of_every_kind_load_and_stay_on(target, data_only):
    if data_only:
        target.fill(empty(company()))
    target.fill(company(), data_only=data_only)
    assert target.rows("id, boss", "teams ORDER BY id") == [(0, 1), (7, 2)]
    assert rows_in(target) == 9
    target.database.run("INSERT INTO staff (team) VALUES (7)")
    assert target.rows("max(id)", "staff") == [(4,)]
    for wrong in (
        *("teams VALUES (8, 99)", "staff VALUES (9, 99, 1)", "staff VALUES (9, 7, 99)"),
        *("seats VALUES (2, 2, 'a')", "desks VALUES (1, 'a')", "teams VALUES (8, NULL)"),
    ):
        with pytest.raises(AssertionError, match=r"(?i)constraint|duplicate|null"):
            target.database.run(f"INSERT INTO {wrong}")


@pytest.mark.slow
@everywhere
@pytest.mark.parametrize("data_only", [False, True])
@pytest.mark.parametrize("fault", [{"boss": 99}, {"desk": "z"}], ids=str)
def test_a_row_without_its_parent_commits_no_row(target, data_only, fault):
    if data_only:
        target.fill(empty(company()))
    target.refuses(company(**fault), data_only=data_only)
    assert rows_in(target) == 0


@everywhere
def test_a_late_duplicate_commits_no_row(target):
    first, second = Table("a", ints("id")), Table("b", ints("id"), ("id",))
    target.fill([(first, block([1])), (second, block([1]))])
    target.refuses([(first, block([2, 3])), (second, block([2, 1]))], data_only=True)
    assert rows_in(target) == 2


def test_a_script_run_twice_changes_nothing(target):
    filled = [(Table("t", ints("x")), block([1, 2]))]
    target.fill(filled)
    target.refuses(filled)
    assert rows_in(target) == 2


def test_a_script_cut_short_commits_nothing(target):
    script = target.script(company())
    last_row = script.rindex(b"3\t1\tb" if target.dialect == "postgres" else b"(3,1,'b')")
    for end in (len(script) // 4, last_row, last_row + 3, script.index(b"\n", last_row) + 1):
        target.database.attempt(script[:end])
        assert target.database.tables() == set()


@everywhere
def test_a_schema_prefix(target):
    parent = Table("shop.order", ints("id"), ("id",))
    child = Table("line", ints("of"), foreign_keys=(ForeignKey(("of",), "shop.order", ("id",)),))
    target.fill([(child, block([5, 5])), (parent, block([5]))])
    name = '"order"' if target.dialect == "sqlite" else 'shop."order"'
    assert target.count(f'line JOIN {name} ON id = "of"') == 2


@only("postgres")
def test_sequences_move_past_the_last_key_and_never_back(target):
    target.database.run(
        "CREATE SEQUENCE loose; CREATE SEQUENCE ahead START 500; CREATE TABLE t (a serial, "
        "b int GENERATED ALWAYS AS IDENTITY, c int DEFAULT nextval('loose'), "
        "d int DEFAULT nextval('ahead'), e int DEFAULT -1)"
    )
    target.fill([(Table("t", ints(*"abcde")), block(*[[1, 40]] * 5))], data_only=True)
    target.database.run("INSERT INTO t DEFAULT VALUES")
    assert target.rows("a, b, c, d", "t WHERE e = -1") == [(41, 41, 41, 500)]


@only("postgres")
def test_rows_are_not_run_when_their_table_is_missing(target):
    filled = [(Table("t", [Column("x", Kind.TEXT)]), block(["ROLLBACK; CREATE TABLE u (x int);"]))]
    target.refuses(filled, data_only=True)
    assert target.database.tables() == set()


@only("mysql")
def test_text_keys_follow_the_collation_of_a_table_that_exists(target):
    target.database.run("CREATE TABLE t (x VARCHAR(9) COLLATE utf8mb4_general_ci PRIMARY KEY)")
    table = Table("t", [Column("x", Kind.TEXT)], ("x",))
    target.refuses([(table, block(["a", "A"]))], data_only=True)
    target.fill([(table, block(["a", "B"]))], data_only=True)
    assert target.rows("x", "t") == [("a",), ("B",)]


def test_the_sqlite_script_needs_no_shell(tmp_path):
    with sqlite3.connect(tmp_path / "t.db") as connection:
        connection.executescript(write(tmp_path / "t.sql", company()).decode())
    connection.close()
    assert Database("sqlite", [], tmp_path / "t.db").count("staff") == 3
