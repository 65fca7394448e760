import csv
import uuid
from datetime import date, datetime

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import stats

import rvgen
from rvgen import UsageError
from rvgen.tables.model import BLOCK_ROWS
from tests.golden import check_golden
from tests.goodness import ALPHA, fit_p

N = 2 * BLOCK_ROWS + 5
USERS = {
    "id": "row()",
    "visits": "poisson(exp(0.5 + 0.02*age))",
    "age": "round(truncate(normal(40, 12), 18, 90))",
    "plan": 'categorical(["free", "pro"], [0.8, 0.2])',
    "score": 'missing(binomial(10, 0.3), where(plan == "pro", 0.5, 0.1))',
    "day": 'date("2026-01-01", "2026-12-31")',
    "key": "uuid()",
    "at": 'timestamp("2026-01-01") + cumsum(exp(rate=0.1))',
    "old": "age >= 65",
}
WORDS = [f"{name}={text}" for name, text in USERS.items()]


@pytest.fixture(scope="module")
def users():
    return rvgen.table(USERS, N, seed=7)


def same(a, b):
    return len(a) == len(b) and np.array_equal(a, b)


def test_a_column_may_use_a_later_one(users):
    mean = np.exp(0.5 + 0.02 * users["age"])
    assert abs(((users["visits"] - mean) / mean**0.5).sum()) < 5 * N**0.5


def test_row_numbers_and_running_sums_cross_blocks(users):
    assert same(users["id"], np.arange(1, N + 1))
    assert fit_p(np.diff(users["at"]).astype(float) / 1e6, stats.expon(scale=10)) > ALPHA
    both = rvgen.table(x="poisson(3)", total="cumsum(x)", twice="cumsum(total)", n=N, seed=1)
    assert same(both["twice"], both["x"].cumsum().cumsum())


def test_dates_include_both_ends(users):
    days = (users["day"] - np.datetime64("2026-01-01")).astype(int)
    assert (days.min(), days.max()) == (0, 364)
    assert fit_p(days, stats.randint(0, 365)) > ALPHA


def test_identifiers_are_distinct_version_4(users):
    assert len(set(users["key"])) == N
    assert all(str(uuid.UUID(key, version=4)) == key for key in users["key"][:500])


def test_missing_follows_its_probability(users):
    gaps = np.array([cell is None for cell in users["score"]])
    for plan, p in (("pro", 0.5), ("free", 0.1)):
        rows = gaps[users["plan"] == plan]
        assert stats.binomtest(int(rows.sum()), len(rows), p).pvalue > ALPHA


def test_missing_spreads_and_can_be_filled():
    t = rvgen.table(
        x="missing(1 + poisson(3), 0.5)",
        y="gamma(x)",
        z="coalesce(x, -1)",
        gap="is_missing(x)",
        total="cumsum(x)",
        n=200,
        seed=1,
    )
    assert [y is None for y in t["y"]] == [x is None for x in t["x"]] == t["gap"].tolist()
    assert t["z"].tolist() == [-1 if x is None else x for x in t["x"]]
    assert max(filter(None, t["total"])) == sum(filter(None, t["x"]))


def test_missing_leaves_the_other_cells_as_they_were():
    whole = rvgen.table(x="normal()", n=100, seed=1)["x"]
    holed = rvgen.table(x="missing(normal(), 0.5)", n=100, seed=1)["x"]
    assert all(cell in (None, value) for cell, value in zip(holed, whole, strict=True))


def test_other_columns_and_more_rows_change_nothing(users):
    kept = {name: USERS[name] for name in ("at", "key", "plan", "age", "score")}
    other = rvgen.table({"new": "sum_of(50, uniform())", **kept}, N + BLOCK_ROWS, seed=7)
    assert all(same(other[name][:N], users[name]) for name in kept)


def test_columns_of_one_law_are_independent():
    t = rvgen.table(a="uniform()", b="uniform()", n=N, seed=1)
    assert stats.pearsonr(t["a"], t["b"]).pvalue > ALPHA


def test_the_command_writes_what_python_gives(cli, users):
    rows = list(csv.DictReader(cli(f"table --seed 7 --skip {N - 300} -n 300", *WORDS).lines))
    readers = {
        "day": date.fromisoformat,
        "at": datetime.fromisoformat,
        "old": {"true": True, "false": False}.get,
        "score": lambda cell: int(cell) if cell else None,
        **dict.fromkeys(("plan", "key"), str),
    }
    for name, values in users.items():
        expected = values[-300:] if isinstance(values, list) else values[-300:].tolist()
        assert [readers.get(name, int)(row[name]) for row in rows] == expected


def test_pandas_and_polars_take_the_table(users):
    frame = pl.DataFrame(users)
    assert frame.dtypes == [
        *(pl.Int64, pl.Int64, pl.Int64, pl.String, pl.Int64),
        *(pl.Date, pl.String, pl.Datetime("us"), pl.Boolean),
    ]
    assert frame["score"].null_count() == pd.DataFrame(users)["score"].isna().sum() > 0


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        ('date("2024-02-28") + 2', "2024-03-01"),
        ('date("2026-01-01") - row()', "2025-12-31"),
        ('date("2026-01-01") + 1.9 * row()', "2026-01-02"),
        ('date("2026-01-01") + weeks(row())', "2026-01-08"),
        ('date("2026-01-01") + seconds(3661 * row())', "2026-01-01T01:01:01"),
        ('timestamp("2026-01-01") + 0.25 * row()', "2026-01-01T00:00:00.250000"),
        ('timestamp("2026-01-01T12:00:00+02:00") - hours(1)', "2026-01-01T09:00:00"),
        ('date(timestamp("1969-12-31T23:59:59"))', "1969-12-31"),
        ('date("2026-03-01") - date("2026-01-01")', "59"),
        ('date("2026-01-01") + row() > "2026-01-01"', "true"),
        ('min(date("2026-01-01") + row(), "2025-06-01")', "2025-06-01"),
        ('where(row() > 0, date("2026-01-01"), "2030-01-01")', "2026-01-01"),
        ('categorical([date("2026-01-01")])', "2026-01-01"),
        ('100 * month(date("2026-12-20")) + weekday(date("2026-12-20"))', "1207"),
        ('categorical(["b"]) < "c"', "true"),
        ('where(row() == 1, "one", "more")', "one"),
    ],
)
def test_cells(cli, text, cell):
    assert cli("table -n 1", f"x={text}").lines == ["x", cell]


def test_parameters_from_a_row():
    t = rvgen.table(
        m="200 * bernoulli(0.5)",
        cut="truncate(normal(m, 1), 100, 101)",
        top="max_of(1e6, uniform(0, m + 1))",
        pick='categorical(["low", "high"], [1 - m / 200, m / 200])',
        total="sum_of(3, randint(m, m))",
        n=500,
        seed=1,
    )
    high = t["m"] > 0
    assert t["cut"] == pytest.approx(np.where(high, 100.99, 100.01), abs=0.2)
    assert t["top"] == pytest.approx(t["m"] + 1, rel=1e-4)
    assert same(t["pick"] == "high", high)
    assert same(t["total"], 3 * t["m"])


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"a": "b + 1", "b": "c", "c": "a"}, "cycle: (a -> b -> c -> a|b -> c -> a -> b)"),
        ({"a": "a + 1"}, "cycle: a -> a"),
        ({"age": "1", "b": "aeg"}, "column b: unknown name 'aeg'; did you mean 'age'"),
        ({"p": 'categorical(["pro"])', "b": 'p == "Pro"'}, "did you mean 'pro'"),
        ({"p": 'categorical(["pro"])', "b": "p + 1"}, "cannot be added or joined"),
        ({"a": "normal()", "b": "poisson(a)"}, r"column b: poisson: rate .* not -\d"),
        ({"a": "missing(1, 2)"}, "from 0 to 1, not 2"),
        ({"a": 'date("2026-02-30")'}, "not a date"),
        ({"a": 'date("2026-02-02", "2026-01-01")'}, "ends on 2026-01-01, before"),
        ({"a": 'date("2026-01-01") + 1e9 * row()'}, "years 1 to 9999"),
        ({"a": "cumsum(2^62)"}, "past what int64 holds"),
        ({"a": "days(3)"}, "must be added to a date"),
        ({"a": "sum_of(1e6, normal())"}, "the limit is 10,000"),
        ({}, "needs a column"),
    ],
)
def test_refusals(columns, cause):
    with pytest.raises(UsageError, match=cause):
        rvgen.table(columns)


@pytest.mark.parametrize("words", [["normal()"], ["gamma(shape=2)"], ["a=1", "a=2"], ["=1"]])
def test_a_column_needs_one_name(cli, words):
    result = cli("table", *words)
    assert (result.code, result.out) == (2, "")


@pytest.mark.parametrize("engine", ["philox", "mt19937", "minstd", "r", "sobol"])
def test_engines(engine):
    t = rvgen.table(x="normal()", y="where(x > 0, exp(rate=1), 0)", n=4000, seed=1, engine=engine)
    assert fit_p(t["y"][t["x"] > 0], stats.expon()) > ALPHA


def test_golden(cli):
    check_golden(cli, "tables", "table " + " ".join(f"'{word}'" for word in WORDS))
