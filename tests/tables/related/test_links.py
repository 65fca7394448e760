"""Children, parents and totals, against what SQL works out from the same rows."""

import tracemalloc

import numpy as np
import pytest
from scipy import stats

import rvgen
from tests.tables.related.specs import SHOP, foreign_keys, load, query, spec

pytestmark = pytest.mark.usefixtures("cli")


@pytest.mark.slow
def test_the_shop_adds_up_over_many_blocks(cli):
    load(cli, SHOP, "--scale", 35)
    assert query("SELECT count(*) FROM customers") == [(35_000,)]
    wrong = [
        "lines l JOIN products p ON p.id = product_id WHERE abs(amount - quantity * price) > 1e-6",
        "orders o WHERE abs(total - (SELECT sum(amount) FROM lines WHERE order_id = o.id)) > 1e-6",
        "customers LEFT JOIN (SELECT customer_id, sum(total) s FROM orders GROUP BY 1) "
        "ON customer_id = id WHERE abs(spent - coalesce(s, 0)) > 1e-6",
        "orders JOIN customers c ON c.id = customer_id WHERE placed < joined",
        "(SELECT min(line) a, max(line) b, count(*) n FROM lines GROUP BY order_id) "
        "WHERE a <> 1 OR b <> n",
        "orders WHERE id NOT IN (SELECT order_id FROM lines)",
    ]
    assert [query(f"SELECT count(*) FROM {rest}")[0][0] for rest in wrong] == [0] * len(wrong)
    ((orders, last),) = query("SELECT count(*), max(id) FROM orders")
    assert orders == last == pytest.approx(3 * 35_000, abs=5 * (7.5 * 35_000) ** 0.5)


@pytest.mark.slow
@pytest.mark.parametrize(("parents", "each"), [(20_000, "poisson(2)"), (3, "randint(3e4, 4e4)")])
def test_aggregates_and_scans_match_sql(cli, parents, each):
    functions = {name: f"{name}(c.x)" for name in ("count", "sum", "mean", "min", "max")}
    child = {"id": "row()", "p": "p.id", "x": "missing(randint(-9, 99), 0.3)", "at": "position()"}
    child |= {"run": "cumsum(x)", "back": "lag(x, 2)", "twice": "lag(run)", "all": "p.sum"}
    load(cli, spec(
        p={"rows": parents, "key": "id", "id": "row()", "c": "count(c)", **functions,
           "big": "sum(c.x * 2 > 50 + p.id % 2)", "run": "cumsum(c)"},
        c={"per": "p", "rows": each, **child},
    ))  # fmt: skip
    assert query('SELECT c, count, sum, round(mean, 9), min, max, big, "run" FROM p') == query(
        "SELECT count(c.id), count(x), coalesce(sum(x), 0), round(avg(x), 9), min(x), max(x), "
        "coalesce(sum(x * 2 > 50 + p.id % 2), 0), sum(count(c.id)) OVER (ORDER BY p.id) "
        "FROM p LEFT JOIN c ON c.p = p.id GROUP BY p.id"
    )
    assert query('SELECT at, run, back, twice, "all" FROM c') == query(
        "SELECT row_number() OVER w, x - x + sum(x) OVER w, lag(x, 2) OVER w, lag(run) OVER w, "
        "coalesce(sum(x) OVER (PARTITION BY p), 0) FROM c "
        "WINDOW w AS (PARTITION BY p ORDER BY id) ORDER BY id"
    )
    whole = cli("table --spec spec.toml --table c --no-header -j 1").data
    shards = [cli(f"table --spec spec.toml --table c --no-header --shard {i}/3") for i in (1, 2, 3)]
    assert b"".join(shard.data for shard in shards) == whole


def test_ancestors_and_descendants(cli):
    over = {name: f"{name}(c.x)" for name in ("sum", "mean", "min")}
    load(cli, spec(
        a={"rows": 50, "key": "id", "id": "row()", "word": "word()", "n": "count(c)", **over},
        b={"per": "a", "rows": "poisson(2)", "a": "a.id"},
        c={"per": "b", "rows": "a.id % 3", "a": "a.id", "word": "a.word", "x": "randint(1, 99)"},
    ))  # fmt: skip
    assert query("SELECT n, sum, mean, min FROM a") == query(
        "SELECT count(x), coalesce(sum(x), 0), avg(x), min(x) "
        "FROM a LEFT JOIN c ON c.a = id AND c.word = a.word GROUP BY id"
    )
    assert query("SELECT n FROM a") == query(
        "SELECT id % 3 * (SELECT count(*) FROM b WHERE b.a = id) FROM a"
    )
    assert foreign_keys("c") == {"a: a=id"}


def test_a_running_sum_loses_no_digits_to_earlier_parents():
    path = spec(
        p={"rows": 2, "size": "where(row() == 1, 1e30, 0.1)"},
        c={"per": "p", "rows": 2, "run": "cumsum(p.size)"},
    )
    assert rvgen.database(path)["c"]["run"].tolist() == [1e30, 2e30, 0.1, 0.2]


def test_more_rows_and_more_tables_keep_the_values():
    p = {"id": "row()", "noisy": "poisson(sum(c.x)) + normal()", "total": "sum(c.x)"}
    c = {"per": "p", "rows": "poisson(3)", "x": "gamma(2) + gamma(3)", "up": "ref(c)"}
    c |= {"key": "id", "id": "row()", "y": "where(p.noisy > 9, normal(), gamma(2))"}
    few = rvgen.database(spec(p=p, c=c), 20)
    other = {"per": "p", "rows": 2, "z": "normal()"}
    many = rvgen.database(spec(d=other, c={"new": "normal()", **c}, p={**p, "d": "sum(d.z)"}), 4e4)
    for table, columns in few.items():
        for name, values in columns.items():
            assert list(values) == list(many[table][name][: len(values)]), name


def test_rows_after_the_last_raise_nothing():
    path = spec(
        p={
            "rows": 5,
            "id": "unique(randint(1, 6))",
            "left": "5 - row()",
            "n": "sum(c.x) + normal()",
        },
        c={"per": "p", "rows": "left", "x": "bernoulli(row() / 10)", "p": "p.id"},
    )
    assert len(rvgen.database(path)["c"]["x"]) == 10


def test_a_huge_family_takes_little_memory():
    path = spec(
        p={"rows": 2, "total": "sum(c.at)", "last": "max(c.run)"},
        c={"per": "p", "rows": "3e6", "at": "position()", "run": "cumsum(1)"},
    )
    tracemalloc.start()
    parents = rvgen.table(spec=path, table="p")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.array_equal(parents["total"], [3_000_000 * 3_000_001 // 2] * 2)
    assert np.array_equal(parents["last"], [3_000_000] * 2)
    assert peak < 15e6


def test_a_few_parents_do_not_add_up_a_whole_block_of_descendants():
    path = spec(
        a={"rows": 2, "total": "sum(c.x)", "noisy": "normal(total) + normal()"},
        b={"per": "a", "rows": 300, "x": "1"},
        c={"per": "b", "rows": 300, "x": "1"},
    )
    assert rvgen.table(spec=path, table="a")["total"].tolist() == [90_000] * 2


def test_the_last_row_of_a_trillion_is_reached_at_once(cli):
    spec(p={"rows": 10, "id": "row()"}, c={"per": "p", "rows": "1e11", "p": "p.id", "n": "row()"})
    result = cli("table --spec spec.toml --table c --skip 999999999999")
    assert result.lines == ["p,n", "10,1000000000000"]


@pytest.mark.parametrize("form", ["count(1)", "sum(1)", "mean(1)"])
def test_a_single_table_is_told_what_these_are_for(cli, form):
    assert "is for related tables" in cli("table", f"x={form}").err


def test_correlated_columns_of_a_child():
    with open(spec(p={"rows": 999, "m": "normal()"}, c={"per": "p", "rows": 20}), "a") as file:
        file.write('\ntables.c.columns = { x = "normal()", y = "gamma(2)", z = "normal(p.m)" }')
        file.write('\ntables.c.correlations = { "x,y" = 0.7 }')
    rows = rvgen.table(spec="spec.toml", table="c")
    assert stats.spearmanr(rows["x"], rows["y"])[0] == pytest.approx(0.7, abs=0.02)
    with pytest.raises(rvgen.UsageError, match="y cannot be correlated, since it uses another"):
        rvgen.table(spec="spec.toml", table="c", y="normal(p.m)")


@pytest.mark.parametrize(
    ("parent", "child", "cause"),
    [
        ({"t": "sum(c.x)"}, {"x": "p.t"}, "cycle: p.t -> c.x -> p.t"),
        ({"n": "count(c)"}, {"rows": "n"}, "cycle: p.n -> rows of c -> p.n"),
        ({"per": "c"}, {}, "each other's parents: p -> c -> p"),
        ({}, {"per": "q"}, "table c: unknown table in per 'q'"),
        ({}, {"rows": "gamma(2)"}, "rows of c: a number of rows must be an integer"),
        ({}, {"rows": "3 - row()"}, "rows of c, row 4: a number of rows must be from 0"),
        ({}, {"rows": "missing(1, 1)"}, "the number of rows is empty"),
        ({"y": "c.x"}, {}, "use count, sum, mean, min or max"),
        ({"y": "sum(id)"}, {}, "Choose from c"),
        ({"y": "sum(c.x)"}, {"x": "word()"}, "sum is not defined for text"),
        ({"y": "sum(c.x)"}, {"rows": 4, "x": "2^62"}, "past what int64 holds"),
        ({"y": "sum(c.x)"}, {"rows": 4, "x": "decimal(4e15, 2)"}, "overflows a decimal"),
        ({}, {"x": "p.di"}, "unknown column of p 'di'; did you mean 'id'"),
        ({}, {"x": "id"}, "p.id"),
        ({}, {"x": "x + 1"}, "cycle: c.x -> c.x"),
    ],
)
def test_refusals(cli, parent, child, cause):
    spec(p={"id": "row()", **parent}, c={"per": "p", "x": "1", **child})
    result = cli("table --spec spec.toml -f sql")
    assert (result.code, result.out) == (2, "")
    assert cause in result.err
