"""`ref(table)`: its rules, its chances, and the columns that it reads."""

from collections import Counter
from itertools import permutations

import numpy as np
import pytest
from scipy import stats

import rvgen
from tests.tables.related.specs import SHOP, foreign_keys, load, query, spec

pytestmark = pytest.mark.usefixtures("cli")
THINGS = {"key": "id", "id": "row()"}


def fits(counts, chances):
    expected = np.array(chances) / sum(chances) * sum(counts)
    return stats.chisquare(counts, expected).pvalue > 1e-4


def test_weights():
    path = spec(
        t={**THINGS, "rows": 5, "w": "id - 1"},
        u={"rows": 50_000, "even": "ref(t)", "by": "ref(t, weights=t.w^2)"},
    )
    picks = rvgen.table(spec=path, table="u")
    even, by = (np.bincount(picks[name])[1:] for name in ("even", "by"))
    assert fits(even, [1] * 5)
    assert by[0] == 0
    assert fits(by[1:], [1, 4, 9, 16])
    assert not fits(by[1:], [1, 4, 9, 17])


# With the last weights, most parents use up their tries.
@pytest.mark.parametrize("weights", [(1, 1, 1, 1), (1, 2, 3, 4), (1, 2, 30, 60)])
def test_distinct_is_drawing_without_replacement(weights):
    w = "case(id, {}, 0)".format(", ".join(f"{i}, {w}" for i, w in enumerate(weights, 1)))
    path = spec(
        t={**THINGS, "rows": 4, "w": w},
        p={"rows": 20_000, "id": "row()"},
        c={"per": "p", "rows": 3, "t": "ref(t, weights=w, distinct=true)"},
    )
    seen = Counter(map(tuple, rvgen.table(spec=path, table="c")["t"].reshape(-1, 3) - 1))
    orders = list(permutations(range(4), 3))
    assert set(seen) <= set(orders)

    def chances(w):
        w = np.array(w)
        return [np.prod(w[[*o]] / (w.sum() - np.cumsum([0, *w[[*o[:2]]]]))) for o in orders]

    counts = [seen[order] for order in orders]
    assert fits(counts, chances(weights))
    assert not fits(counts, chances(np.multiply(weights, [1, 1, 1, 1.2])))


@pytest.mark.parametrize("weights", ["", "weights=t.id,"])
def test_distinct_in_families_of_every_size(weights):
    path = spec(
        t={**THINGS, "rows": 40_000},
        p={"rows": 40, "id": "row()"},
        c={"per": "p", "rows": "where(id % 20 == 7, 4e4, 4090 + id % 10)", "p": "p.id",
           "t": f"ref(t, {weights} distinct=true)"},
    )  # fmt: skip
    rows = rvgen.table(spec=path, table="c")
    assert len(np.unique(rows["p"] * 10**6 + rows["t"])) == len(rows["t"])
    assert not np.array_equal(*(rows["t"][rows["p"] == p] for p in (7, 27)))


def test_one_to_one_and_optional():
    path = spec(
        t={**THINGS, "rows": 70_000},
        u={"rows": 70_000, "one": "unique(ref(t))", "maybe": "missing(unique(ref(t)), 0.5)"},
    )
    rows = rvgen.table(spec=path, table="u")
    assert np.array_equal(np.sort(rows["one"]), np.arange(1, 70_001))
    present = [x for x in rows["maybe"] if x is not None]
    assert len(set(present)) == len(present) == pytest.approx(35_000, abs=700)


def test_a_tree(cli):
    t = {"up": "ref(t)", "odd": "ref(t, weights=id % 2 * (id > 1))", "full": "coalesce(up, id)"}
    load(cli, spec(t={**THINGS, "rows": 40_000, "name": "word()", "grand": "up.up.name", **t}))
    assert query("SELECT id, full FROM t WHERE up IS NULL OR up >= id") == [(1, 1)]
    assert query("SELECT id FROM t WHERE odd IS NULL OR odd >= id OR odd % 2 = 0") == [
        (1,),
        (2,),
        (3,),
    ]
    assert query("SELECT grand FROM t") == query(
        "SELECT c.name FROM t a LEFT JOIN t b ON b.id = a.up LEFT JOIN t c ON c.id = b.up"
    )
    assert query("SELECT avg((up - 0.5) / (id - 1)) FROM t")[0][0] == pytest.approx(0.5, abs=0.007)


def test_a_reference_is_its_key_in_an_expression(cli):
    t = {"rows": 30, "key": "code", "code": "unique(pattern('[a-z]{4}'))", "n": "randint(1, 9)"}
    u = {"rows": 99, "t": "ref(t)", "b": "ref(t)", "text": "upper(t) + b", "n": "t.n - b.n"}
    load(cli, spec(t=t, u={**u, "either": "where(n > 0, t, b)", "top": "either.n"}))
    assert query("SELECT text, n, top FROM u") == query(
        "SELECT upper(x.code) || y.code, x.n - y.n, max(x.n, y.n) "
        "FROM u JOIN t x ON x.code = u.t JOIN t y ON y.code = b ORDER BY u.rowid"
    )
    assert foreign_keys("u") == {"t: t=code", "t: b=code", "t: either=code"}


@pytest.mark.parametrize(
    ("target", "own", "cause"),
    [
        ({}, {"r": "ref(s)"}, "unknown table 's'"),
        ({"rows": 0}, {}, "t has no rows to pick from"),
        ({"rows": 9}, {"r": "unique(ref(t))"}, "only 9 rows, too few for 10 rows"),
        ({}, {"per": "t", "rows": 11, "r": "ref(t, distinct=true)"}, "a parent with 11 children"),
        ({}, {"r": "ref(t, weights=3 - id)"}, "row 4 has -1"),
        ({}, {"r": "ref(t, weights=6 // (id - 2))"}, "column u.r, row 2 of t: 6 // 0"),
        ({}, {"r": "ref(t, weights=word())"}, "weights must be numbers"),
        ({}, {"r": "unique(ref(u))"}, "cannot be unique"),
        ({}, {"x": "r.nothing"}, "unknown column of t 'nothing'"),
        ({}, {"x": "t.id"}, "t is not a parent of u"),
        ({"n": "count(u)"}, {}, 'give u per = "t"'),
        ({}, {"per": "t", "x": "sum(u.r)"}, "a column of t, and read it as t.COLUMN"),
        ({}, {"r": "ref(t, within=t)"}, "There is none"),
        ({}, {"per": "t", "r": "unique(ref(u, within=t))"}, "within cannot go with"),
        ({"key": []}, {"x": "1"}, "t has no key of one column"),
        ({"key": ["id", "b"], "b": "1"}, {"x": "1"}, "r.id and r.b"),
        ({"b": "ref(u)", "x": "b.x"}, {"x": "r.x"}, "cycle: t.x -> u.x -> t.x"),
    ],
)
def test_refusals(cli, target, own, cause):
    spec(t={**THINGS, **target}, u={"r": "ref(t)", **own})
    result = cli("table --spec spec.toml --table u")
    assert (result.code, result.out) == (2, "")
    assert cause in result.err


@pytest.mark.parametrize(("size", "asked"), [("-n 3", 3), ("--scale 0.01", 2)])
def test_a_small_shop_keeps_the_products_that_its_largest_order_needs(cli, size, asked):
    result = cli(f"table {size} -o out.db --spec", SHOP)
    [(most,)] = query("SELECT max(line) FROM lines")
    assert result.code == 0
    assert (
        result.err.count(f"products has {most} rows and not {asked}, since lines.product_id") == 1
    )
    assert query("SELECT count(*) FROM products") == [(most,)]
    assert query("PRAGMA foreign_key_check") == []
    assert len(cli(f"table {size} --table products --spec", SHOP).lines) == 1 + most


def test_a_table_shrinks_no_further_than_one_to_one_allows(cli):
    spec(t={**THINGS, "rows": 30}, p=THINGS, c={"per": "p", "rows": 3, "t": "unique(ref(t))"})
    assert cli("table --spec spec.toml --table t -n 2").lines == ["id", *"123456"]
    assert "only 11 rows, too few for 33" in cli("table --spec spec.toml --table c -n 11").err


def tenants(rows):
    own = {**THINGS, "t": "t.id"}
    return spec(
        t={**THINGS, "rows": rows, "owner": "ref(u, within=t)", "name": "owner.name"},
        team={**own, "per": "t", "rows": "poisson(1.5)"},
        u={**own, "per": "team", "rows": "poisson(1)", "name": "word()",
           "boss": "ref(u, within=t)"},
        task={**own, "per": "t", "rows": 2, "u": "ref(u, within=t)", "home": "u.t"},
    )  # fmt: skip


@pytest.mark.slow
def test_within_stays_under_one_ancestor(cli):
    load(cli, tenants(34_000))
    assert foreign_keys("task") >= {"t: t=id", "u: u=id"}
    assert query("SELECT u IS NULL, home FROM task ORDER BY id") == query(
        "SELECT t NOT IN (SELECT t FROM u), iif(u IS NULL, NULL, t) FROM task ORDER BY id"
    )
    assert query("SELECT t.id, t.name FROM t WHERE owner ORDER BY 1") == query(
        "SELECT u.t, u.name FROM t JOIN u ON u.id = owner ORDER BY 1"
    )
    assert query("SELECT id FROM u WHERE boss IS NULL ORDER BY 1") == query(
        "SELECT min(id) FROM u GROUP BY t ORDER BY 1"
    )
    assert not query("SELECT 1 FROM u JOIN u b ON b.id = u.boss WHERE b.t <> u.t OR b.id >= u.id")
    fours = "SELECT t, min(id) AS first FROM u GROUP BY t HAVING count(*) = 4"
    counts = query(f"SELECT count(*) FROM task JOIN ({fours}) USING (t) GROUP BY u - first")
    assert fits(np.ravel(counts), [1] * 4)


@pytest.mark.parametrize("table", ["t", "u", "task"])
def test_within_keeps_the_stream(cli, table):
    words = f"table --table {table} --no-header --spec {tenants(34_000)}"
    rows = cli(words).data
    assert rows == cli(f"{words} --shard 1/2").data + cli(f"{words} --shard 2/2 -j 2").data
    assert rows.startswith(few := cli(f"{words} -n 7").data)
    assert few


def test_within_gives_the_values_that_it_gave():
    path = spec(
        t={"rows": 2, "id": "row()"},
        u={**THINGS, "per": "t", "rows": 9},
        c={"per": "t", "rows": 4, "u": "ref(u, within=t)"},
    )
    assert rvgen.table(spec=path, table="c")["u"] == [5, 9, 8, 7, 15, 10, 16, 14]
