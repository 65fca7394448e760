"""Keys, in every database, and the stored spec of format 2."""

import json

import pytest

import rvgen
from rvgen.tables.related import keys
from tests.tables.related.specs import SHOP, STORED, foreign_keys, load, query, spec


def test_format_2_gives_the_values_that_it_gave():
    tables = rvgen.database(STORED)
    text = {t: {name: " ".join(map(str, x)) for name, x in tables[t].items()} for t in tables}
    assert text == json.loads(STORED.with_suffix(".json").read_text())


def test_foreign_keys_are_found(cli):
    load(cli, STORED)
    assert foreign_keys("teams") == {"staff: lead=id"}
    assert foreign_keys("staff") == {"teams: team=code", "staff: boss=id", "badges: badge=id"}
    assert foreign_keys("shift hours") == {"staff: who=id", "teams: team=code", "badges: door=id"}
    assert foreign_keys("audits") == {"shift hours: who=who order=order", "badges: door=id"}


def test_a_key_that_is_a_reference_and_a_unique_target(cli):
    load(cli, spec(
        a={"key": "id", "id": "row()", "mail": "unique(email())"},
        b={"rows": 4, "key": "a", "a": "unique(ref(a))"},
        c={"b": "ref(b)", "r": "ref(a)", "mail": "r.mail"},
        d={"per": "b", "b": "b.a"},
    ), "--hide", "c.r")  # fmt: skip
    assert foreign_keys("c") == {"b: b=a", "a: mail=mail"}
    assert foreign_keys("d") >= {"b: b=a"}


@pytest.mark.slow
def test_the_shop_loads(cli, database):
    database.load(cli(f"table -f sql --dialect {database.dialect} --spec", SHOP).data)
    totals = 'orders o WHERE abs(total - (SELECT sum(amount) FROM "lines" WHERE order_id = o.id))'
    assert database.count(f"{totals} < 0.001") == database.count("orders") > 2000
    assert database.attempt("DELETE FROM orders;" if database.dialect == "mysql" else (
        "\\set ON_ERROR_STOP on\n" if database.dialect == "postgres" else "PRAGMA foreign_keys=ON;"
    ) + "DELETE FROM orders;").returncode  # fmt: skip


def test_circles_and_odd_names_load(cli, database, tmp_path):
    path = tmp_path / "odd.toml"
    path.write_text(STORED.read_text().replace("hr.teams", "group"))
    database.load(cli(f"table -f sql --dialect {database.dialect} --spec", path).data)
    joined = 'audits a JOIN "shift hours" s ON s.who = a.who AND s."order" = a."order"'
    assert database.count(f"{joined} AND s.door = a.door") == 8


def test_one_table_keeps_its_own_keys(cli):
    load(cli, SHOP, "--table", "lines")
    assert query("SELECT name FROM pragma_table_info('lines') WHERE pk") == [
        ("order_id",),
        ("product_id",),
    ]
    assert foreign_keys("lines") == set()


@pytest.mark.parametrize(
    ("child", "cause"),
    [
        ({"key": "x", "x": "row() % 40000"}, "key x of c repeats: rows 1 and 40,001 both have 1"),
        ({"key": "x", "x": "position()"}, "rows 1 and 5,001"),
        ({"key": "x", "x": "p.id"}, "rows 1 and 2"),
        ({"key": "x", "x": "p.code"}, "rows 1 and 2"),
        ({"key": "x", "x": "format('{}', row() // 2)"}, "rows 2 and 3"),
        ({"key": "x", "x": "lag(row())"}, "key x of c is empty in row 1"),
        ({"key": "x", "x": "missing(row(), row() == 49999)"}, "is empty in row 49,999"),
        ({"key": ["x", "y"], "x": "p.id % 2", "y": "position()"}, "both have 1, 1"),
        ({"unique": [["x", "y"]], "x": "p.id", "y": "ref(p)"}, "key x, y of c repeats"),
        ({"key": "y", "x": "1"}, "unknown column in a key 'y'"),
    ],
)
def test_a_bad_key_is_refused_in_any_shard(cli, child, cause):
    p = {"key": "id", "id": "row()", "code": "unique(randint(1, 99))"}
    spec(p=p, c={"per": "p", "rows": 5000, **child})
    result = cli("table --spec spec.toml --table c --shard 1/100")
    assert (result.code, result.out) == (2, "")
    assert cause in result.err


def test_keys_that_cannot_repeat_are_not_held(cli, monkeypatch):
    monkeypatch.delattr(keys, "_compare_rows")
    spec(
        p={"key": "id", "id": "format('P{:04d}', row())", "u": "uuid()", "unique": ["u"]},
        c={"per": "p", "rows": 3, "key": ["p", "n"], "p": "p.id", "n": "position()"},
        d={"per": "p", "rows": "bernoulli(0.5)", "key": "p", "p": "p.id"},
    )
    for path in ("spec.toml", SHOP):
        assert cli("table -o out/ --spec", path).code == 0


def test_empty_cells_do_not_repeat_a_unique_key(cli):
    load(cli, spec(t={"unique": ["x"], "x": "missing(min(row(), 3), row() > 3)"}))
    assert query("SELECT count(x), count(*) FROM t") == [(3, 10)]


def test_part_of_a_parents_key_may_come_from_further_up(cli, monkeypatch):
    monkeypatch.delattr(keys, "_compare_rows")
    own = {"rows": 2, "t": "t.id", "n": "position()"}
    load(cli, spec(
        t={"key": "id", "id": "row()"},
        u={**own, "per": "t", "key": ["t", "n"]},
        v={**own, "per": "u", "key": ["t", "u", "n"], "u": "u.n"},
        w={"per": "t", "unique": ["t"], "t": "missing(t.id, 0.5)"},
        x={"per": "w", "t": "t.id"},
    ))  # fmt: skip
    assert foreign_keys("v") == {"t: t=id", "u: t=t u=n"}
    assert foreign_keys("x") == {"t: t=id"}


def test_a_key_is_compared_as_it_is_written(cli, tmp_path):
    text = '[tables.t]\nkey = "x"\ncolumns.x = { expr = "row() / 20", decimals = %d }'
    for decimals, code in ((2, 0), (1, 2)):
        (tmp_path / "t.toml").write_text(text % decimals)
        result = cli("table --spec t.toml")
        assert result.code == code
    assert "rows 1 and 2 both have 0.1" in result.err
