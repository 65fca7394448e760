"""Dice, named draws, and statistics of k draws."""

from collections import Counter
from itertools import product

import numpy as np
import pytest
from scipy import stats

import rvgen
from rvgen import UsageError
from rvgen.language.parse import parse_law
from tests.goodness import ALPHA, fit_p

ROLLS = {
    "d20": ([20], lambda a: a),
    "2d6+3": ([6, 6], lambda a, b: a + b + 3),
    "3D4 - d6": ([4, 4, 4, 6], lambda a, b, c, d: a + b + c - d),
    "d6-d6": ([6, 6], lambda a, b: a - b),
    "max(d20, d20) + 2 >= 15": ([20, 20], lambda a, b: max(a, b) + 2 >= 15),
    "d6 * d6 / 2": ([6, 6], lambda a, b: a * b / 2),
    "2d6 % 3": ([6, 6], lambda a, b: (a + b) % 3),
    "dice": ([6], lambda a: a),
}


@pytest.mark.parametrize("text", ROLLS)
@pytest.mark.parametrize("method", ["auto", "inverse"])
def test_dice_have_the_chances_found_by_counting(text, method):
    sides, score = ROLLS[text]
    counts = Counter(score(*roll) for roll in product(*(range(1, s + 1) for s in sides)))
    values = np.array(sorted(counts), float)
    chances = np.array([counts[value] for value in values]) / counts.total()
    law, mean = parse_law(text), values @ chances
    assert law.density(values) == pytest.approx(chances, rel=1e-12)
    assert law.moments() == pytest.approx((mean, (values - mean) ** 2 @ chances), abs=1e-12)
    seen = Counter(rvgen.sample(text, 20_000, seed=1, method=method).tolist())
    assert stats.chisquare([seen[v] for v in values], chances * 20_000).pvalue > ALPHA


def test_too_many_dice_to_list_still_have_moments():
    assert parse_law("1000d6").moments() == pytest.approx((3500, 35_000 / 12))


def test_a_column_wins_over_dice():
    table = rvgen.table({"d6": "d6 + 100", "y": "d6", "z": "2d6"}, 50, seed=1)
    assert table["y"].tolist() == table["d6"].tolist()
    assert table["y"].min() > 100 > table["z"].max()


def test_a_slip_among_columns_named_like_dice_is_told():
    with pytest.raises(rvgen.UsageError, match="write 1d3"):
        rvgen.table({"d1": "1", "d2": "2", "y": "d1 + d3"}, 1)
    rolls = rvgen.table({"d1": "d6", "d2": "d6", "y": "d1 + d2 + 1d3"}, 99, seed=1)
    assert set(rolls["y"] - rolls["d1"] - rolls["d2"]) == {1, 2, 3}


@pytest.mark.parametrize("options", [{}, {"method": "inverse"}, {"engine": "minstd"}])
def test_a_named_draw_is_one_draw(options):
    x = rvgen.sample("u = gamma(2); v = gamma(3); u/(u+v)", 20_000, seed=1, **options)
    assert fit_p(x, stats.beta(2, 3)) > ALPHA
    other = rvgen.sample("gamma(2)/(gamma(2) + gamma(3))", 20_000, seed=1)
    assert fit_p(other, stats.beta(2, 3)) < ALPHA


def test_theory_does_not_take_the_uses_for_independent():
    law = parse_law("u = normal(); u - u")
    assert law.moments() == (None, None)
    assert law.theory().law is None
    assert rvgen.sample("u = uniform(); u + u", uniforms=[0.25, 0.5]).tolist() == [0.5, 1]


def test_named_draws_in_columns():
    columns = {
        "u": "10",
        "zero": "u = normal(u); u - u",
        "before": "g = d6; cumsum(g) * 10 + g",
        "same": "p = place(); p.city == p.city",
        "twice": "w = word(); w + w",
    }
    table = rvgen.table(columns, 40, seed=1)
    assert not table["zero"].any()
    assert (np.cumsum(table["before"] % 10) == table["before"] // 10).all()
    assert table["same"].all()
    assert all(text == 2 * text[: len(text) // 2] for text in table["twice"])


STATISTICS = {
    "mean_of(": np.mean,
    "median_of(": np.median,
    "sd_of(": lambda x: np.std(x, ddof=1),
    **{f"quantile_of({p}, ": lambda x, p=p: np.quantile(x, p) for p in (0, 0.1, 0.95, 1)},
}


@pytest.mark.parametrize("start", STATISTICS)
@pytest.mark.parametrize("k", [2, 7, 200])
def test_a_statistic_is_numpys_of_the_same_draws(start, k):
    u = np.random.default_rng(k).random((30, k))
    x = rvgen.sample(f"{start}{k}, uniform())", uniforms=u)
    assert x == pytest.approx([STATISTICS[start](row) for row in u], rel=1e-13)


@pytest.mark.parametrize("start", STATISTICS)
def test_a_count_may_differ_from_row_to_row(start):
    columns = {"k": "randint(2, 4)", "x": f"{start}k, bernoulli(0.5) + 10 * k)"}
    table = rvgen.table(columns, 3000, seed=1)
    for k in (2, 3, 4):
        possible = {STATISTICS[start](np.array(x) + 10 * k) for x in product([0, 1], repeat=k)}
        found = np.unique(table["x"][table["k"] == k].round(9))
        assert found.tolist() == np.unique(np.round(list(possible), 9)).tolist()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0d6", "at least one die"),
        ("d0", "one side"),
        ("u = normal(); 1", "never used"),
        ("u = normal(); u = u + 1; u", "named twice"),
        ("u = normal();", "the value to give"),
        ("normal(); 2", "follows a named draw"),
        ("x = normal(); mean_of(5, x + 1)", "would repeat it"),
        ("sd_of(1, normal())", ">= 2"),
        ("quantile_of(95, 10, normal())", "from 0 to 1"),
        ("mean_of(3, coin())", "must be a number"),
    ],
)
def test_mistakes_are_named(text, message):
    with pytest.raises(UsageError, match=message):
        rvgen.sample(text)
