"""Columns that depend on the row's place, logic on empty cells, and the calendar."""

import numpy as np
import pandas as pd
import pytest

import rvgen
from rvgen import UsageError
from rvgen.tables.model import BLOCK_ROWS

RAMP = {"p": "bernoulli(row() / 1000)", "y": "where(p, poisson(30), gamma(2))", "z": "normal()"}


@pytest.mark.parametrize(
    "text",
    [
        "1 / (100 - row())",
        "1000 * 1.05^row()",
        "cumsum(1.05^row())",
        "missing(normal(), row() / 50)",
        'date("2026-01-01") + 365 * row()',
        'date("2026-01-01") + cumsum(randint(80, 100))',
        'date(date("2026-01-01") + row(), "2026-12-31")',
    ],
)
def test_rows_that_are_not_asked_for_cause_no_error_or_warning(cli, text):
    result = cli("table -n 50 --seed 1", f"x={text}", "id=row()")
    assert (result.code, result.err, len(result.lines)) == (0, "", 51)


def test_a_column_that_ends_short_keeps_the_stream_contract():
    whole = rvgen.table(RAMP, 1000, seed=1)
    part = rvgen.table(RAMP, 100, seed=1, skip=500)
    assert all(np.array_equal(whole[name][500:600], part[name]) for name in RAMP)
    assert np.array_equal(whole["z"], rvgen.table(z="normal()", n=1000, seed=1)["z"])
    # Each mean has a standard error of 0.02.
    assert whole["p"].reshape(2, -1).mean(axis=1) == pytest.approx([0.25, 0.75], abs=0.08)


@pytest.mark.parametrize("last", [1000, BLOCK_ROWS + 10])
def test_a_fault_in_a_row_that_is_asked_for_names_the_row(last):
    columns = {"p": f"bernoulli(row() / {last})"}
    assert len(rvgen.table(columns, last, seed=1)["p"]) == last
    with pytest.raises(UsageError, match=f"column p, row {last + 1:,}: bernoulli"):
        rvgen.table(columns, last + 1, seed=1)


def test_a_fault_by_chance_is_refused_however_few_the_rows():
    with pytest.raises(UsageError, match="rate must be"):
        rvgen.table(x="poisson(normal(10, 3))", n=1, seed=1)


def test_and_and_or_are_those_of_sql():
    sides = dict.fromkeys("ab", "missing(uniform() < 0.5, 0.3)")
    made = rvgen.table(sides, 200, seed=1, both="a and b", either="a or b")
    a, b, both, either = (pd.array(column, "boolean") for column in made.values())
    assert both.equals(a & b)
    assert either.equals(a | b)


def test_the_left_of_and_guards_the_right():
    made = rvgen.table(k="randint(0, 3)", big="k > 0 and 1 / k > 0.4", n=100, seed=1)
    assert np.array_equal(made["big"], np.isin(made["k"], (1, 2)))


def test_months_and_years_follow_the_calendar():
    made = rvgen.table(
        at='timestamp("2023-12-25", "2024-03-05")',
        k="randint(-30, 30)",
        later="at + months(k)",
        earlier="date(at) - years(k)",
        minute="minute(at)",
        n=300,
        seed=1,
    )
    for row in pd.DataFrame(made).itertuples():
        assert row.later == row.at + pd.DateOffset(months=row.k)
        assert row.earlier == row.at.normalize() - pd.DateOffset(years=row.k)
        assert row.minute == row.at.minute


def test_a_categorical_of_booleans_is_boolean():
    flags = rvgen.table(x="categorical([true, false], [0.2, 0.8])", n=10_000, seed=1)["x"]
    assert flags.dtype == bool
    assert flags.mean() == pytest.approx(0.2, abs=0.016)  # 4 standard errors


def test_a_matrix_names_columns_in_any_case(cli, tmp_path):
    (tmp_path / "rho.csv").write_text("Age,INCOME\n1,0.5\n0.5,1\n")
    table = "table age='normal()' income='lognormal()' --seed 1 --corr"
    assert cli(table, "rho.csv").lines == cli(table, "age,income=0.5").lines != []
    assert "--corr age,income=0.5" in cli(table, "0.5").err


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("truncate(x, 0, 1)", "cannot be drawn again"),
        ("where(x > 0, x, null)", r"missing\(x, CONDITION\)"),
        ("where(x = 0, 1, 2)", "to compare, write =="),
        ("date(2026-01-01, 2026-12-31)", "in quotes, not an integer"),
        ('date("2026-01-01") + months(x)', "must be whole"),
        ('date("2026-01-01") + years(9000)', "leaves the years"),
    ],
)
def test_a_newcomers_mistake_gets_advice(text, advice):
    with pytest.raises(UsageError, match=advice):
        rvgen.table(x="normal()", y=text)
