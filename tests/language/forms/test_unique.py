"""`unique` never repeats, gives every value there is, and keeps the stream contract."""

from collections import Counter

import numpy as np
import pytest
from scipy import stats

import rvgen
from rvgen import UsageError
from rvgen.core.numerics.permutation import permuted


@pytest.mark.parametrize(
    ("x", "count"),
    [
        ("randint(-3, 70000)", 70_004),
        ("5 - 3 * randint(1, 100)", 100),
        ("randint(1, 100) % 7", 7),
        ("decimal(uniform(1, 100), 2)", 9901),
        ("decimal(randint(1, 1000) / 100, 1)", 101),
        ('date("2026-01-05", "2026-01-18", weekdays=[1, 2, 3, 4, 5, 0, 0])', 10),
        ('timestamp("2026-03-29", "2026-03-29", tz="Europe/Berlin")', 23 * 3600),
        ("binomial(5, 0.3)", 6),
        ('date("2024-01-01", "2024-12-31")', 366),
        ('timestamp("2026-01-01", "2026-01-01")', 86_400),
        ('categorical(["a", "b", "a", "c"], weights=[1, 2, 3, 0])', 2),
        ('categorical([date("2026-01-01"), date("2026-02-01")])', 2),
        ('format("{:%B}", date("2026-01-01", "2026-12-31"))', 12),
        (
            'format("{}{}", randint(1, 20), randint(1, 20))',
            len({f"{a}{b}" for a in range(1, 21) for b in range(1, 21)}),
        ),
        ('format("{}-{:03d}", randint(1, 200), randint(1, 400))', 80_000),
        ('format("{:0<3}", randint(1, 100))', len({f"{k:0<3}" for k in range(1, 101)})),
        ('categorical(["a", "ab"]) + pattern("b?[0-9]")', 30),
        ('lower(pattern("[a-cA-C]{2}"))', 9),
    ],
)
def test_every_value_comes_once(x, count):
    assert len(set(rvgen.sample(f"unique({x})", count, seed=1).tolist())) == count
    with pytest.raises(UsageError, match=f"only {count:,} different values"):
        rvgen.sample(f"unique({x})", count + 1)


@pytest.mark.parametrize(
    "x",
    [
        "randint(-2^63, 2^63 - 1)",
        "uuid()",
        "row()",
        'format("C-{}", randint(1, 1e7))',
        'format("{:%Y%m%d%H%M%S}", timestamp("2026-01-01", "2026-02-01"))',
        'word + "-" + pattern("[0-9]{5}")',
        'word + "/" + text(randint(1, 5e6))',
        'format("{}.{}", randint(1, 3), row())',
        '"mailto:" + email()',
        "lower(email())",
        "upper(full_name())",
    ],
)
def test_no_repeats(x):
    columns = {"word": 'pattern("[0-9-]{0,2}")', "x": f"unique({x})"}
    assert len(set(rvgen.table(columns, 70_000, seed=1)["x"].tolist())) == 70_000


@pytest.mark.parametrize(
    ("x", "advice"),
    [
        ("normal()", "Use randint"),
        ("poisson(3)", "Use randint"),
        ("randint(1, 1e9) // 2", "inside"),
        ("text(randint(1, 1e5)) + text(randint(1, 1e5))", "separator"),
        ('format("{:%H}", timestamp("2026-01-01", "2027-01-01"))', "inside"),
        ('timestamp("2026-01-01", "2027-01-01", weekdays=[1, 1, 1, 1, 1, 0, 0])', "Drop hours"),
        ("missing(randint(1, 9), 0.5)", "outside"),
        ("randint(1, row())", "other columns"),
    ],
)
def test_what_cannot_be_counted_is_refused(x, advice):
    with pytest.raises(UsageError, match=f"cannot count.*{advice}"):
        rvgen.sample(f"unique({x})")


def test_shards_and_jobs_give_the_same_rows(cli):
    line = """sample 'unique(pattern("[A-Z]{2}[0-9]{3}"))' -n 70000 --seed 1"""
    whole = cli(line, "--jobs", 1).out
    assert "".join(cli(line, "--shard", f"{i}/3").out for i in (1, 2, 3)) == whole
    assert cli(line, "--jobs", 2).out == whole
    assert cli(line, "--seed", 2).out != whole


@pytest.mark.parametrize("engine", ["minstd", "sobol"])
def test_any_engine_keeps_one_order_for_all_blocks(engine):
    values = rvgen.sample("unique(randint(1, 70000))", 70_000, seed=1, engine=engine)
    assert sorted(values) == list(range(1, 70_001))


@pytest.mark.parametrize("count", [5, 65_537, 10**6, 2**64])
def test_the_first_two_places_are_even_and_independent(count):
    pairs = np.array([permuted(np.arange(2, dtype=np.uint64), count, key) for key in range(2000)])
    cells = Counter(map(tuple, (pairs / count * 5 + 1e-9).astype(int).tolist()))
    assert len(cells) == (20 if count == 5 else 25)
    assert stats.chisquare(list(cells.values())).pvalue > 1e-4


def test_weights_order_as_draws_without_replacement():
    places, weights = np.arange(2, dtype=np.uint64), np.array([0.6, 0.3, 0.1])
    cells = Counter(tuple(permuted(places, 3, key, weights).tolist()) for key in range(3000))
    expected = [3000 * weights[a] * weights[b] / (1 - weights[a]) for a, b in cells]
    assert stats.chisquare(list(cells.values()), expected).pvalue > 1e-4
    assert stats.chisquare(list(cells.values())).pvalue < 1e-4
