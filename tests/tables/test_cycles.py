"""Columns that depend on their own earlier values."""

import itertools
import math
import random
import shlex

import numpy as np
import pytest
from scipy import stats

import rvgen
from rvgen.tables import recurrence
from rvgen.tables.model import BLOCK_ROWS
from tests.golden import check_golden

METROPOLIS = {
    "old": "lag(x, start=1)",
    "new": "old + normal(0, 3)",
    "x": "where(uniform() < pdf(gamma(3), new) / pdf(gamma(3), old), new, old)",
}
LIFE = (
    'case(lag(plan, start="trial"), "trial", categorical(["paid", "gone"]), '
    '"paid", categorical(["paid", "gone"], [0.95, 0.05]), "gone")'
)
GARCH = {"v": "0.1 + 0.1 * lag(r, start=0)^2 + 0.8 * lag(v, start=1)", "r": "normal(0, sqrt(v))"}
CHAINS = [
    GARCH,
    {"plan": LIFE},
    {"x": "0.5 * lag(x, 3, start=normal()) + exp(-abs(lag(x, start=0))) + uniform(-1, 1)"},
    {"k": "binomial(lag(k, start=5), 0.5) + poisson(2)", "y": "gamma(k + 1) + t(k + 3)"},
    {"total": "cumsum(x)", "x": "bernoulli((1 + lag(total, start=0)) / (1 + position()))"},
    {"x": "missing(coalesce(lag(x, start=1), 0) / 2 + normal(), 0.3)"},
    {"s": 'right(lag(s, start="") + pattern("[a-c]"), 3)'},
    {"v": "mvn(sigma=[[1, 0], [0, 1]], mean=[lag(x, start=0) / 2, 0])", "x": "v.x1 + v.x2"},
    {"x": "same_for(lag(x, start=0), randint(1, 99)) + d6"},
    {"x": "where(uniform() < 0.5, lag(x, start=[0]), list_of(2, d6))"},
    METROPOLIS,
    {"z": "sum_of(min(lag(z, start=5), 9), poisson(1)) + 1"},
]


def plain(table):
    return {name: list(cells) for name, cells in table.items()}


def grown(r, depth):
    """An expression, and the same as a function of a row's names."""
    if not depth:
        name = r.choice(["lag(x, start=1)", "lag(y, 2, start=e)", "lag(n, start=0)", "e", "k", "2"])
        return name, lambda row: row[name]
    (a, f), (b, g), (c, h) = (grown(r, r.randrange(depth)) for _ in range(3))
    return r.choice(
        [
            (f"({a} + {b})", lambda row: f(row) + g(row)),
            (f"({a} - {b} * {c})", lambda row: f(row) - g(row) * h(row)),
            (f"({a} / (1 + {b}^2))", lambda row: f(row) / (1 + g(row) ** 2)),
            (f"sqrt(abs({a}))", lambda row: math.sqrt(abs(f(row)))),
            (f"atan({a})", lambda row: math.atan(f(row))),
            (f"max({a}, {b}, {c})", lambda row: max(f(row), g(row), h(row))),
            (f"clip({a}, -1, 2)", lambda row: min(max(f(row), -1), 2)),
            (
                f"where(k > 0 and e < 1, {a}, {b})",
                lambda o: f(o) if o["k"] and o["e"] < 1 else g(o),
            ),
            (f"case(k, 0, {a}, 1, {b}, {c})", lambda row: {0: f, 1: g}.get(row["k"], h)(row)),
            (f"coalesce(missing({a}, k == 2), {b})", lambda o: g(o) if o["k"] == 2 else f(o)),
        ]
    )


@pytest.mark.parametrize("number", range(40))
@pytest.mark.parametrize("paths", [1, 120])
def test_random_cycles_agree_with_a_plain_loop(number, paths):
    r = random.Random(number)
    (a, f), (b, g) = grown(r, 3), grown(r, 3)
    columns = {"e": "normal()", "k": "poisson(1)", "x": f"atan({a} + e)", "y": f"atan({b} - x)"}
    table = rvgen.table(columns | {"n": "(lag(n, start=0) + k) % 3"}, 12, paths=paths, seed=number)
    for rows in np.stack([table[name] for name in "ekxyn"], axis=1).reshape(paths, 12, 5):
        xs, ys, n = [1], [], 0
        for e, k, *found in rows.tolist():
            row = {"e": e, "k": k, "2": 2, "lag(x, start=1)": xs[-1], "lag(n, start=0)": n}
            row["lag(y, 2, start=e)"] = ys[-2] if ys[1:] else e
            xs.append(math.atan(f(row) + e))
            ys.append(math.atan(g(row) - xs[-1]))
            n = (n + k) % 3
            assert found == pytest.approx([xs[-1], ys[-1], n], abs=1e-7)


def test_a_chain_goes_on_across_blocks():
    columns = {"e": "normal()", "x": "0.5 * lag(x, start=3) - 0.25 * lag(x, 40000, start=1) + e"}
    table, xs = rvgen.table(columns, 3 * BLOCK_ROWS + 5, seed=1), []
    for e in table["e"].tolist():
        xs.append(0.5 * (xs[-1] if xs else 3) - 0.25 * (xs[-40000] if len(xs) >= 40000 else 1) + e)
    assert table["x"].tolist() == xs


@pytest.mark.parametrize("columns", CHAINS)
def test_paths_do_not_depend_on_how_many_or_how_long(columns):
    """Few paths go one at a time, and many side by side."""
    many = rvgen.table(columns, 40, paths=130, seed=3)
    few = rvgen.table(columns, 15, paths=2, skip=3, seed=3)
    for name, cells in plain(many).items():
        assert list(few[name]) == cells[3:18] + cells[43:58]


@pytest.mark.parametrize("columns", CHAINS)
def test_a_short_run_begins_a_long_one_and_other_columns_change_nothing(columns):
    long = rvgen.table({"a": "normal()", **columns, "b": "lag(b, start=0) + a"}, 700, seed=2)
    short = plain(rvgen.table(columns, 5, skip=2, seed=2))
    assert short == {name: list(long[name][2:7]) for name in short}


def test_jobs_and_shards_give_the_same_rows(cli):
    words = [f"{name}={text}" for name, text in GARCH.items()]
    for more in ("-n 70000", "-n 40000 --paths 2", "-n 30 --paths 3000"):
        whole = cli(f"table {more} --seed 1 --jobs 1 --no-header", *words).out
        shards = (cli(f"table {more} --seed 1 --shard {i}/2 --no-header", *words) for i in (1, 2))
        assert "".join(each.out for each in shards) == whole != ""


def fits(x, right, wrong):
    """False alarms: 1 in 10,000."""
    return stats.kstest(x, right.cdf).pvalue > 1e-4 > stats.kstest(x, wrong.cdf).pvalue


def ends(columns, steps, name="x"):
    return rvgen.table(columns, steps, paths=40_000, last=True, seed=1)[name]


@pytest.mark.slow
def test_chains_reach_their_stationary_distributions():
    ar = ends({"x": "0.8 * lag(x, start=0) + normal()"}, 50)
    assert fits(ar, stats.norm(0, 1 / 0.6), stats.norm(0, 1.8))
    gibbs = ends({"x": "normal(0.6 * lag(y, start=0), 0.8)", "y": "normal(0.6 * x, 0.8)"}, 20)
    assert fits(gibbs, stats.norm(), stats.norm(0, 1.08))
    assert fits(ends(METROPOLIS, 100), stats.gamma(3), stats.gamma(3.1))
    counts = ends({"x": "binomial(lag(x, start=0), 0.5) + poisson(2)"}, 20)
    seen = np.bincount(np.minimum(counts, 10))
    for mean, passes in [(4, True), (4.1, False)]:
        chances = np.append(stats.poisson.pmf(range(10), mean), stats.poisson.sf(9, mean))
        assert (stats.chisquare(seen, chances * len(counts)).pvalue > 1e-4) == passes


@pytest.mark.parametrize(
    ("draw", "right"),
    [
        ("normal(a, 3)", stats.norm(2, 3)),
        ("normal(a, variance=9)", stats.norm(2, 3)),
        ("normal(1, a)", stats.norm(1, 2)),
        ("lognormal(1, a)", stats.lognorm(2, scale=math.e)),
        ("uniform(a, 5)", stats.uniform(2, 3)),
        ("uniform(-3, a)", stats.uniform(-3, 5)),
        ("exp(rate=a)", stats.expon(scale=0.5)),
        ("exp(scale=a)", stats.expon(scale=2)),
        ("gamma(3, a)", stats.gamma(3, scale=0.5)),
        ("gamma(a, 3)", stats.gamma(2, scale=1 / 3)),
        ("laplace(5, a)", stats.laplace(5, 2)),
        ("gumbel(a, 3)", stats.gumbel_r(2, 3)),
        ("weibull(3, a)", stats.weibull_min(3, scale=2)),
        ("invgamma(3, a)", stats.invgamma(3, scale=2)),
        ("beta(a, 3)", stats.beta(2, 3)),
        ("truncate(normal(a), 2)", stats.halfnorm(2)),
        ("sum_of(20, normal(a, 1) + normal())", stats.norm(40, 40**0.5)),
    ],
)
def test_a_draw_in_a_cycle_has_its_distribution(draw, right):
    x = rvgen.table(a="2 + 0 * lag(x, start=0)", x=draw, n=2, paths=2000, seed=1)["x"]
    assert stats.kstest(x, right.cdf).pvalue > 1e-4 > stats.kstest(x * 1.3, right.cdf).pvalue


def test_a_life_cycle_follows_its_rules():
    plans = rvgen.table(plan=LIFE, n=10, paths=2000, seed=1)["plan"].reshape(-1, 10)
    steps = set(zip(plans[:, :-1].ravel(), plans[:, 1:].ravel(), strict=True))
    assert steps == {("paid", "paid"), ("paid", "gone"), ("gone", "gone")}
    paying = int((plans[:, -1] == "paid").sum())
    assert stats.binomtest(paying, 2000, 0.5 * 0.95**9).pvalue > 1e-4


@pytest.mark.parametrize("plain_steps", [0, 10**9])
def test_it_starts_again_with_each_parent(tmp_path, monkeypatch, plain_steps):
    monkeypatch.setattr(recurrence, "PLAIN_STEPS", plain_steps)
    (spec := tmp_path / "s.toml").write_text("""
        tables.shops = { rows = 900, columns = { id = "row()", opening = "randint(5, 50)" } }
        [tables.days]
        per = "shops"
        rows = "where(id == 7, 100, 1) * poisson(45)"
        columns.shop = "shops.id"
        columns.sold = "poisson(4)"
        columns.stock = "max(0, lag(stock, start=shops.opening) + 4 - sold)"
    """)
    made = rvgen.database(spec, seed=1)
    days, stocks = made["days"], []
    for shop, rows in itertools.groupby(
        zip(days["shop"], days["sold"], strict=True), lambda x: x[0]
    ):
        stock = made["shops"]["opening"][shop - 1]
        stocks += [stock := max(0, stock + 4 - sold) for _, sold in rows]
    assert days["stock"].tolist() == stocks and len(stocks) > BLOCK_ROWS
    assert (
        list(rvgen.table(spec=spec, table="days", seed=1, skip=BLOCK_ROWS + 1)["stock"])
        == stocks[BLOCK_ROWS + 1 :]
    )


@pytest.mark.parametrize(
    ("column", "cells"),
    [
        ("lag(row(), 2, start=-row())", ["-1", "-2", "1", "2"]),
        ("lag(missing(row(), row() == 2), start=0)", ["0", "1", '""', "3"]),
        ("coalesce(lag(x), 0) + 1", ["1", "2", "3", "4"]),
        ("lag(x, start=1) + lag(lag(x, start=0), start=0)", ["1", "1", "2", "3"]),
        ("lag(x, start=decimal(1)) + 0.1", ["1.10", "1.20", "1.30", "1.40"]),
        ("not lag(x, start=true)", ["false", "true", "false", "true"]),
        ('where(row() == 1, "a", lag(x))', ["a"] * 4),
        ('lag(x, start="") + "a"', ["a", "aa", "aaa", "aaaa"]),
        ('case(lag(x, start="b"), "a", "b", "b", "a")', ["a", "b", "a", "b"]),
        (
            'coalesce(lag(x) + 1, date("2024-02-28"))',
            ["2024-02-28", "2024-02-29", "2024-03-01", "2024-03-02"],
        ),
        ("1 / (lag(x, start=0) * 0 + 9 - row()) * 0", ["0.0"] * 4),
    ],
)
def test_values(cli, column, cells):
    result = cli("table -n 4", f"x={column}")
    assert (result.lines[1:], result.err) == (cells, "")


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        (["x=lag(x) + 1"], "lag(x, start=0)"),
        (["x=normal(lag(y))", "y=gamma(x)"], "start="),
        (["x=y", "y=x"], "lag(COLUMN, start=...)"),
        (["x=lag(x, start=x)"], "in a cycle"),
        (["x=lag(x, 0, start=1)"], "at least 1 row"),
        (["x=lag(x, start=2)^2"], "column x, row 6"),
        (["a=lag(x, start=3) - 1", "x=a + 0 / a"], "column x, row 3: 0 / 0 divides by zero"),
        (["x=normal(0, lag(x, start=-1))"], "sd must be"),
        (["x=lag(x, start=1.5) * 1e100"], "past what float64 holds"),
        (['x=lag(x, start="a") + lag(x, start="a")'], "text may have 10,000 characters"),
        (['x=where(lag(x, start="on") == "on", "off", 1)'], "of one type"),
    ],
)
@pytest.mark.parametrize("more", ["", "--paths 200"])
def test_refusals(cli, columns, words, more):
    result = cli(f"table -n 20 {more}", *columns)
    assert (result.code, result.out) == (2, "")
    assert (words.partition(", row")[0] if more else words) in result.err


def test_names_and_text_never_enter_the_source(cli):
    name, text = "x\n import os", "') or exit(3) #"
    result = cli("table -n 2 -f jsonl", f'{name}=lag(`{name}`, start="{text}")')
    assert result.code == 0 and result.out.count(text) == 2


@pytest.mark.parametrize("more", ["", " --paths 2"])
@pytest.mark.parametrize("columns", [*CHAINS[:2], *CHAINS[3:]])
def test_pinned(cli, columns, more):
    words = shlex.join(f"{name}={text}" for name, text in columns.items())
    check_golden(cli, "cycles", f"table {words}{more}", (0, 40))


def test_the_scale_of_a_skewed_stable_with_alpha_1_moves_it_too():
    draw = "stable(alpha=1, beta=1, scale=a)"
    x = rvgen.table(a="9 + 0 * lag(x, start=0)", x=draw, n=1, paths=300, seed=1)["x"]
    right = rvgen.sample("stable", 20_000, alpha=1, beta=1, scale=9, seed=2)
    unmoved = 9 * rvgen.sample("stable", 20_000, alpha=1, beta=1, seed=2)
    assert stats.ks_2samp(x, right).pvalue > 1e-4 > stats.ks_2samp(x, unmoved).pvalue
