"""Lists and objects: their values, their streams, and how each format gives them back."""

import csv
import io
import json
import pickle
import tracemalloc
from collections import Counter
from datetime import date, datetime
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from scipy import stats

import rvgen
from rvgen import UsageError
from rvgen.core.source import Supply
from rvgen.language.terms.base import DrawMode
from rvgen.tables.definition import ColumnText, Definition
from rvgen.tables.model import planned, table_model
from tests.databases import Database
from tests.golden import check_golden

ORDER = (
    "object(name=full_name(), nick=missing(word(), 0.3), lines=list_of(poisson(2), object("
    'price=decimal(uniform(1, 99)), weight=normal(), day=date("2026-01-01", "2026-12-31"), '
    'at=timestamp("2026-01-01", "2026-12-31", tz="Europe/Berlin"), gift=uniform() < 0.5)), '
    "none=[], pair=[d6, d20])"
)


def values(expression, n=10, **more):
    return rvgen.table({**more, "x": expression}, n, seed=1)["x"]


def documents(result):
    assert result.code == 0, result.err
    return [json.loads(line) for line in result.data.split(b"\n")[:-1]]


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ('[1, "a", 2.5, true, null, [], object()]', [1, "a", 2.5, True, None, [], {}]),
        ('object(`a b`=1, `x``y`=2, ""=3, "\\n\\""=4)', {"a b": 1, "x`y": 2, "": 3, '\n"': 4}),
        ("object(a.b=5)", {"a.b": 5}),
        ('["{,", "\\t1.5", "é\\\\", "%b\\x00"]', ["{,", "\t1.5", "é\\", "%b\0"]),
        ("object(a=optional(1, 1), b=optional(2, 0), c=optional(3, 1))", {"b": 2}),
        ("object(a=optional(1, 1), b=missing(2, 1))", {"b": None}),
        ("[object(a=optional(1, 1)), optional(1, 1)]", [{}, None]),
        ("list_of(0, word())", []),
        ('list_of(2, missing("a", 1))', [None, None]),
        ('map_of(1, "k", [])', {"k": []}),
        ("[where(true, true, 1), where(false, true, 1)]", [True, 1]),
        ('[categorical(["a", 1], [0, 1]), categorical([1, true], [0, 1])]', [1, True]),
        ('format("{} {}", [1.5], text(object()))', "[1.5] {}"),
        ('coalesce(missing([1], 1), "none")', "none"),
        ('object(a=case(2, 1, "one", 2, [2], null))', {"a": [2]}),
    ],
)  # fmt: skip
def test_fixed_values(cli, expression, expected):
    assert repr(rvgen.table(x=expression, n=1, records=True)) == repr([{"x": expected}])
    written = documents(cli("table -n 1 -f jsonl", f"x={expression}"))
    assert repr(written) == repr([{"x": expected}])


def test_lengths_and_items_have_their_distributions():
    lists = values("list_of(poisson(2), d6)", 20_000)
    lengths = Counter(min(len(each), 6) for each in lists)

    def fit(mean):
        chances = [*stats.poisson.pmf(range(6), mean), stats.poisson.sf(5, mean)]
        return stats.chisquare([lengths[k] for k in range(7)], [20_000 * p for p in chances]).pvalue

    assert fit(2) > 1e-4 > fit(2.1)
    pairs = Counter(tuple(each[:2]) for each in lists if each[1:])
    assert len(pairs) == 36 and stats.chisquare(list(pairs.values())).pvalue > 1e-4


def test_distinct_items_are_drawn_without_replacement():
    p = {1: 0.6, 2: 0.3, 3: 0.1}
    lists = values("list_of(2, categorical([1, 2, 3], [0.6, 0.3, 0.1]), distinct=true)", 20_000)
    counts = Counter(map(tuple, lists))
    expected = [20_000 * p[a] * p[b] / (1 - p[a]) for a, b in counts]
    assert len(counts) == 6 and stats.chisquare(list(counts.values()), expected).pvalue > 1e-4
    for deck in values("list_of(52, randint(1, 52), distinct=true)", 100):
        assert sorted(deck) == list(range(1, 53))


def test_a_map_has_as_many_keys_as_it_is_asked_for():
    rows = rvgen.table(k="d4", m="map_of(k, text(d4), k + d6)", n=200, seed=1, records=True)
    assert all(len(row["m"]) == row["k"] < min(row["m"].values()) for row in rows)


def test_branches_of_any_type():
    drawn = values('json(mix([0.2, 0.2, 0.2, 0.2, 0.2], "a", 1.5, null, [1], object(a=1)))', 100)
    assert set(map(repr, drawn)) == {"'a'", "1.5", "None", "[1]", "{'a': 1}"}


def test_columns_and_named_draws_reach_inside():
    rows = rvgen.table(
        id="d6",
        x="u = d20; object(id=id, twice=[u, u], more=list_of(id, 100 * id + d6))",
        before="lag(x)",
        n=5,
        records=True,
    )
    for row, earlier in zip(rows, [{"x": None}, *rows], strict=False):
        x = row["x"]
        assert x["id"] == row["id"] == len(x["more"]) == x["more"][-1] // 100
        assert x["twice"][0] == x["twice"][1] and row["before"] == earlier["x"]


@pytest.mark.parametrize("inner", ["d6", "0", "word()", "[d6]", "normal()", "d6 > 3"])
@pytest.mark.parametrize(
    "form",
    [
        "optional(missing({0}, i == 1), i == 2)",
        "missing(optional({0}, i == 2), i == 1)",
        "where(i == 1, missing({0}, 1), optional({0}, i == 2))",
    ],
)
def test_a_key_that_is_left_out_is_not_null(cli, form, inner):
    x = form.format(inner)
    for row in documents(cli("table i=d3 -n 60 -f jsonl --seed 1", f"x={x}", f"y=object(x={x})")):
        for each in (row, row["y"]):
            assert ("x" in each, each.get("x") is None) == (row["i"] != 2, row["i"] != 3)


def test_outside_json_optional_is_missing(cli):
    optional, missing = (
        cli(f"table --seed 1 'x={f}(word(), 0.5)'") for f in ("optional", "missing")
    )
    assert optional.out == missing.out
    assert values('optional(missing("a", 0.5), 0.5)', 50) == values(
        'missing(missing("a", 0.5), 0.5)', 50
    )


@pytest.mark.parametrize(
    "expression",
    [
        "object(a=gamma(0.5), b=list_of(poisson(2), mix([0.5, 0.5], d6, word())))",
        "list_of(k, object(a=normal(), b=optional(d6, 0.5)))",
        "list_of(d3, poisson(k))",
        "object(k=k, a=normal(k), b=where(k > 2, gamma(2), [d6]), c=d6)",
        "list_of(k, d6, distinct=true)",
        "optional(where(k > 2, [d6], object(a=d6)), 0.2)",
        "u = gamma(2); [u, d6, normal(u), row()]",
        "lag(map_of(d2, word(), d6))",
        "map_of(k, text(d4), list_of(2, gamma(k), distinct=true))",
    ],
)
@pytest.mark.slow
def test_rows_do_not_depend_on_the_run(cli, expression):
    def lines(options):
        return cli(f"table k=d4 --seed 5 -f jsonl {options}", f"x={expression}").lines

    whole = lines("-n 33000 --jobs 1")
    assert len(whole) == 33_000
    for skip, n in [(0, 1), (0, 17), (1020, 10), (32_760, 20)]:
        assert lines(f"-n {n} --skip {skip} other=d6 --hide other") == whole[skip : skip + n]


@pytest.mark.parametrize(
    "form",
    [
        "{}",
        "u = gamma(2); [u, {}]",
        "missing(optional({}, 0.1), 0.1)",
        "where(d2 > 1, {}, object())",
        "lag({})",
        "text({})",
    ],
)
def test_few_rows_do_not_cost_a_block(form):
    """A later row would need more draws than a list may have."""
    x = form.format("list_of(1000 * id, id + d6)")
    assert len(values(x, 5, id="row()")) == 5


def test_a_model_can_be_sent_to_a_worker():
    model = table_model(planned(Definition({"x": ColumnText(ORDER)}), DrawMode(Supply.NATIVE)))
    assert pickle.loads(pickle.dumps(model)).columns == model.columns


@pytest.mark.parametrize(
    "expression",
    [
        "list_of(poisson(2), d20)",
        "object(a=optional(d6, 0.5), b=[word(), decimal(normal())])",
        "list_of(3, d4, distinct=true)",
        "map_of(d2, word(), mix([0.5, 0.5], d6, null))",
        "u = d6; object(u=u, v=list_of(u, d20))",
    ],
)
def test_seeded_values(cli, expression):
    check_golden(cli, "nested", f"table 'x={expression}'")


def test_every_format_gives_the_same_values(cli):
    column = f"missing({ORDER}, 0.1)"
    python = values(column, 300)
    line = next(each for each in python if each and each["lines"])["lines"][0]
    assert list(map(type, line.values())) == [Decimal, float, date, datetime, bool]
    out = {
        f: cli(f"table -n 300 --seed 1 -f {f}", f"x={column}")
        for f in ("parquet", "arrow", "csv", "jsonl")
    }
    for table in (
        pq.read_table(io.BytesIO(out["parquet"].data)),
        pa.ipc.open_file(out["arrow"].data).read_all(),
    ):
        # As text, since a time in the repeated hour of autumn equals none in another zone object.
        assert json.dumps(table["x"].to_pylist(), default=str) == json.dumps(python, default=str)
        assert table["x"].type["pair"].type.value_type == pa.int64()
    plain = json.loads(
        json.dumps(python, default=lambda x: float(x) if isinstance(x, Decimal) else x.isoformat())
    )
    assert [row["x"] for row in documents(out["jsonl"])] == plain
    assert [json.loads(row["x"] or "null") for row in csv.DictReader(out["csv"].lines)] == plain


@pytest.mark.slow
def test_sql_has_json_columns(cli, database):
    column = f"""x=missing(object(order={ORDER}, odd="it's \\\\ \\"é\\"\\n\\t"), 0.2)"""
    run = "table id='row()' -n 50 --seed 1"
    expected = [row["x"] for row in documents(cli(f"{run} -f jsonl", column))]
    database.load(cli(f"{run} -f sql --dialect {database.dialect}", column).out)
    cells = [cell for (cell,) in database.rows("x", "data ORDER BY id")]
    if database.dialect == "sqlite":
        assert cli(f"{run} -o a.db --table data", column).code == 0
        assert Database("sqlite", [], "a.db").rows("x", "data") == [(cell,) for cell in cells]
        cells = [cell and json.loads(cell) for cell in cells]
    assert cells == expected


def test_parquet_has_json_text_where_the_shape_varies(cli):
    either = "where(row() > 1, object(x=1), object(y=2.5))"
    column = f'object(a=[1, "b", decimal(1.5)], b=object(), c={either})'
    table = pq.read_table(io.BytesIO(cli("table -n 1 -f parquet", f"x={column}").data))
    assert table["x"].to_pylist() == [
        {"a": ["1", '"b"', "1.50"], "b": "{}", "c": {"x": None, "y": 2.5}}
    ]


def test_decimals_round_only_the_floats(cli):
    result = cli("table -n 1 -f jsonl --decimals 1", 'x=[[pi], decimal(pi, 3), "3.14", 3]')
    assert result == (0, b'{"x":[[3.1],3.142,"3.14",3]}\n', "")


def test_a_row_can_be_any_document(cli):
    assert documents(cli("table '.=[row()]' -n 2 -f jsonl")) == [[1], [2]]
    assert rvgen.table({".": "json(row())"}, 2, records=True) == [1, 2]
    assert rvgen.sample("[1, 2]", 2).tolist() == [[1, 2], [1, 2]]


def test_wide_and_deep(cli):
    wide = "object(" + ", ".join(f"k{i}=optional(d6, 0.5)" for i in range(600)) + ")"
    assert len(set().union(*values(wide, 40))) == 600
    deep = "object(a=optional(list_of(1, mix([1, 0], " * 20 + "d1" + ", null)), 0))" * 20
    expected = json.loads('{"a":[' * 20 + "1" + "]}" * 20)
    assert values(deep, 1) == [expected]
    table = pq.read_table(io.BytesIO(cli("table -n 1 -f parquet", f"x={deep}").data))
    assert table["x"].to_pylist() == [expected]


def test_one_long_cell_pads_no_others(cli):
    tracemalloc.start()
    result = cli(
        "table -n 20000 -o a.csv --jobs 1", "x=object(a=list_of(where(row() == 5, 50000, 1), d6))"
    )
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.code == 0 and peak < 50e6


def test_related_tables(cli, tmp_path):
    (tmp_path / "s.toml").write_text("""
        seed = 1
        [tables.users]
        rows = 9
        key = "id"
        columns = { id = "row()", tags = "optional([id, word()], 0.5)" }
        [tables.posts]
        per = "users"
        rows = 2
        [tables.posts.columns]
        tags = "users.tags"
        reader = "optional(ref(users), 0.5)"
        about = "object(reader=reader, tags=reader.tags)"
    """)
    users = documents(cli("table --spec s.toml --nest -f jsonl"))
    posts = [(user, post) for user in users for post in user["posts"]]
    assert len(posts) == 18 and {"reader" in post for _, post in posts} == {True, False}
    for user, post in posts:
        assert post.get("tags") == user.get("tags")
        assert post["about"].get("reader", "none") == post.get("reader", "none")
        if "reader" in post:
            assert post["about"].get("tags") == users[post["reader"] - 1].get("tags")


def test_nest_with_keys_that_are_left_out(cli, tmp_path):
    assert documents(cli("table 'a.b=optional(1, 1)' 'a.c=[2]' --nest -f jsonl -n 1")) == [
        {"a": {"c": [2]}}
    ]
    (tmp_path / "s.toml").write_text("""
        tables.a = { rows = 1, columns.x = "optional(1, 1)" }
        tables.b = { per = "a", rows = 1, columns.y = "[1]" }""")
    assert documents(cli("table --spec s.toml --nest -f jsonl")) == [{"b": [{"y": [1]}]}]


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("list_of(7, d6, distinct=true)", "only 6 different values, and a row needs 7"),
        ("list_of(2, d6, distinct=d2)", "fixed true or false"),
        ("list_of(1.5, d6)", "whole number"),
        ("u = d6; list_of(2, u)", "would repeat it"),
        ('map_of(2, word(), normal(method="polar"))', "leave out method="),
        ("list", "needs its values"),
        ("object(1)", "needs a key"),
        ("object(a=1, `a`=2)", "given twice"),
        ("[place()]", "one of its fields"),
        ("[inf]", "JSON cannot hold"),
        ("[1] == [1]", "no meaning"),
        ("map_of(1, d6, 1)", "must be text"),
        ('where(d2 > 1, "a", 1)', "of one type"),
    ],
)
def test_refusals(expression, message):
    with pytest.raises(UsageError, match=message):
        values(expression)


def test_distinct_items_differ_as_json_values():
    item = "mix([0.25, 0.25, 0.25, 0.25], json(1), json(1.0), object(a=1, b=2), object(b=2, a=1))"
    for first, second in values(f"list_of(2, {item}, distinct=true)", 200):
        assert first != second
