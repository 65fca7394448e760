import json
from decimal import Decimal as D
from decimal import localcontext
from itertools import accumulate

import numpy as np
import pytest

import rvgen

INPUTS = {"a": "decimal(normal(0, 1e5), 2)", "b": "decimal(normal(0, 2), 3)", "k": "randint(-9, 9)"}
CENT = D("0.01")


def table(**columns):
    return rvgen.table({**INPUTS, **columns}, n=3000, seed=1)


@pytest.mark.parametrize(
    ("text", "expected", "scale"),
    [
        ("a + b - k", lambda a, b, k: a + b - k, 3),
        ("-a * b * k", lambda a, b, k: -a * b * k, 5),
        ("a * 1.19", lambda a, b, k: a * D("1.19"), 4),
        ("a * (1 - 0.07)", lambda a, b, k: a * D("0.93"), 4),
        ("a * -1e-3 + (0.1 + 0.2)", lambda a, b, k: a * D("-0.001") + D("0.3"), 5),
        ("decimal(b, 2)", lambda a, b, k: b.quantize(CENT), 2),
        ("round(a * 0.5, 2)", lambda a, b, k: (a / 2).quantize(CENT), 2),
        ("round(a, -1)", lambda a, b, k: round(a, -1), 0),
        ("abs(a) % 0.05", lambda a, b, k: abs(a) % D("0.05"), 2),
        ("min(a, b, k) + max(b, 0.5)", lambda a, b, k: min(a, b, k) + max(b, D("0.5")), 3),
        ("clip(a, -9.99, 100)", lambda a, b, k: min(max(a, D("-9.99")), 100), 2),
        ("where(k > 0, a, 0)", lambda a, b, k: a if k > 0 else 0, 2),
        ("where(b, a, b)", lambda a, b, k: a if b else b, 3),
        ("mix([0, 1], b, a)", lambda a, b, k: a, 3),
        ("coalesce(missing(a, k > 0), 0.1)", lambda a, b, k: D("0.1") if k > 0 else a, 2),
        ("sum_of(3, a + 0 * d2) + max_of(2, b + 0 * d2)", lambda a, b, k: 3 * a + b, 3),
        ("decimal(1234567890123456.78)", lambda a, b, k: D("1234567890123456.78"), 2),
    ],
)
def test_arithmetic_is_that_of_pythons_decimals(text, expected, scale):
    rows = table(x=text)
    assert list(rows["x"]) == list(map(expected, rows["a"], rows["b"], rows["k"].tolist()))
    assert {x.as_tuple().exponent for x in rows["x"]} == {-scale}


@pytest.mark.parametrize(
    ("name", "f"), [("round", round), ("floor", np.floor), ("ceil", np.ceil), ("int", int)]
)
def test_rounding_to_integers(name, f):
    rows = table(c="decimal(b, 1)", x=f"{name}(c)")
    assert rows["x"].tolist() == list(map(f, rows["c"]))


def test_comparisons_and_running_sums_are_exact():
    rows = table(same="a + 0.1 + 0.2 == a + 0.3", less="b < k", total="cumsum(a)")
    assert rows["same"].all() and (rows["less"] == (rows["b"] < rows["k"])).all()
    assert list(rows["total"]) == list(accumulate(rows["a"]))


@pytest.mark.parametrize("x", ["round(normal(), 3)", "normal(0, 1e15)", "normal() * 10^(k + 5.0)"])
def test_a_float_is_rounded_as_it_is_printed(x):
    rows = table(x=x, d="decimal(x, 2)")
    with localcontext(prec=60):
        assert list(rows["d"]) == [D(repr(v)).quantize(CENT) for v in rows["x"].tolist()]


@pytest.mark.parametrize(
    "text", ["a / 4", "a * pi", "a * (1/3)", "a + uniform()", "normal(a)", "where(k, a, normal())"]
)
def test_a_float_makes_floats(text):
    exact, plain = (
        table(x=text),
        table(c="float(a)", x=text.replace("(a", "(c").replace("a ", "c ")),
    )
    assert exact["x"].dtype == float and (exact["x"] == plain["x"]).all()


def test_truncate_takes_decimals_at_their_value():
    x = table(x="truncate(decimal(normal(), 1), decimal(0.5), 0.7)")["x"]
    assert set(x) == {D("0.5"), D("0.6"), D("0.7")}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("decimal(1e16, 2)", "overflows a decimal"),
        ("decimal(uniform(1e16, 1e17))", "16 before the point"),
        ("decimal(inf)", "overflows"),
        ("a * a * a", "overflows"),
        ("decimal(4294967296, 0) * 4294967296", "overflows"),
        ("decimal(9e15) + decimal(9e15)", "overflows"),
        ("cumsum(decimal(9e15))", "row 2: .*overflows"),
        ("decimal(b, 10) * decimal(b, 10)", "20 digits after the point"),
        ("decimal(a, 19)", "from 0 to 18"),
        ("decimal(a, k)", "fixed whole number"),
        ('decimal("a")', "must be a number"),
        ("a % 0", "divides by zero"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(ValueError, match=cause):
        table(x=text)


def test_reports_show_the_values_and_not_the_cents(cli):
    report = json.loads(cli("table 'x=decimal(row() / 4)' -n 9 --summary --json").out)
    assert (report["min"], report["mean"], report["max"]) == (0.25, 1.25, 2.25)
