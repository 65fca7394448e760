"""What a look-alike keeps of its original: each column's shape, and the relations between them."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

N = 4000


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def test_types_decimals_ranges_and_shapes(imitate, rng):
    data = pd.DataFrame(
        {
            "skewed": rng.lognormal(3, 1.2, N).round(2),
            "grams": 25 * rng.integers(100, 260, N),
            "zeros": np.where(rng.random(N) < 0.8, 0, rng.gamma(2, 500, N)).round(1),
            "heaped": np.where(rng.random(N) < 0.4, 40, rng.integers(1, 90, N)),
            "tiny": rng.normal(0, 1e-12, N),
            "huge": rng.normal(1e18, 1e16, N),
            "stars": rng.choice([1, 2, 5], N, p=[0.1, 0.3, 0.6]),
            "flag": rng.random(N) < 0.2,
        }
    )
    text, copy = imitate(data, 20_000)
    assert copy.dtypes.to_dict() == data.dtypes.to_dict()
    assert (copy.skewed == copy.skewed.round(2)).all()
    assert (copy.grams % 25 == 0).all()
    assert set(copy.stars) == {1, 2, 5}
    for name in data:
        a, b = data[name].astype(float), copy[name].astype(float)
        assert a.min() <= b.min() <= b.max() <= a.max()
        assert stats.ks_2samp(a, b, method="asymp").statistic < 0.03, name
        assert b.std() == pytest.approx(a.std(), rel=0.15)
    assert len(text) < 2500


def test_mostly_whole_numbers_stay_mostly_whole(imitate, rng):
    ages = rng.integers(1, 80, N) + 0.5 * (rng.random(N) < 0.05)
    assert 0.9 < (imitate({"age": ages})[1].age % 1 == 0).mean() < 0.99


def test_correlations_hold_within_and_across_groups(imitate, rng):
    group = rng.choice(["a", "b"], N)
    x = rng.normal(size=N) + 4 * (group == "a")
    data = pd.DataFrame({"group": group, "x": x, "y": np.exp(x / 2 + rng.normal(0, 0.3, N))})
    data["w"] = rng.normal(size=N) - (x - 4 * (group == "a"))
    copy = imitate(data)[1]
    for rows in (lambda t: t, lambda t: t[t.group == "a"]):
        ours, theirs = (rows(t)[["x", "y", "w"]].corr("spearman") for t in (copy, data))
        assert (ours - theirs).abs().max(axis=None) < 0.06


def test_labels_that_determine_each_other_and_their_numbers(imitate, rng):
    city = rng.integers(0, 30, N)
    age = rng.integers(1, 80, N)
    data = pd.DataFrame(
        {
            "zone": [f"zone {c // 6}" for c in city],
            "site": [f"site {c}" for c in city],
            "fee": (city * 7 % 31 + 0.5),
            "age": age,
            "who": np.where(age < 18, "child", "adult"),
        }
    )
    data.loc[city == 3, "site"] = None
    copy = imitate(data)[1]

    def pairs(table):
        return set(table[["zone", "site", "fee"]].fillna("").itertuples(False))

    assert pairs(copy) == pairs(data)
    assert ((copy.age < 18) == (copy.who == "child")).all()


def test_empty_cells_follow_labels_and_each_other(imitate, rng):
    plan = rng.choice(["free", "pro"], N)
    gone = rng.random(N) < 0.3
    data = pd.DataFrame({"plan": plan, "paid": np.where(plan == "pro", rng.gamma(3, 9, N), np.nan)})
    data["lat"], data["lon"] = np.where(gone, np.nan, rng.normal(size=(2, N)))
    copy = imitate(data)[1]
    assert (copy.paid.isna() == (copy.plan == "free")).all()
    assert (copy.lat.isna() == copy.lon.isna()).all()
    assert copy.lat.isna().mean() == pytest.approx(0.3, abs=0.03)


def test_sums_products_and_bounds(imitate, rng):
    data = pd.DataFrame({"count": rng.integers(1, 6, N), "price": rng.gamma(4, 5, N).round(2)})
    data["net"] = (data["count"] * data.price).round(2)
    data["tip"] = rng.gamma(2, 1, N).round(2)
    data["total"] = (data.net + data.tip).round(2)
    data["low"] = rng.normal(10, 8, N).round(1)
    data["high"] = (data.low + rng.exponential(2, N)).round(1)
    copy = imitate(data)[1]
    assert np.allclose(copy.net, copy["count"] * copy.price)
    assert np.allclose(copy.total, copy.net + copy.tip)
    assert (copy.high >= copy.low).all()


def test_times_keep_their_order_range_and_hours(imitate, rng):
    def hours(x):
        return pd.to_timedelta((x * 3600).round(), "s")

    made = pd.Timestamp("2025-01-01") + hours(24 * rng.integers(0, 300, N) + rng.uniform(9, 17, N))
    sent = made + hours(rng.exponential(30, N))
    data = pd.DataFrame({"got": sent + hours(rng.exponential(50, N)), "made": made, "sent": sent})
    data.loc[rng.random(N) < 0.2, "sent"] = None
    copy = imitate(data)[1].apply(pd.to_datetime)
    assert not ((copy.sent < copy.made) | (copy.got < copy.sent) | (copy.got < copy.made)).any()
    assert copy.made.dt.hour.between(9, 17).all()
    assert (copy.max() <= data.max()).all()
    assert (copy.sent - copy.made).mean() / (data.sent - data.made).mean() == pytest.approx(1, 0.1)
    assert copy.sent.isna().mean() == pytest.approx(0.2, abs=0.03)


def test_sorted_times_stay_sorted_past_the_end(imitate, rng):
    start = np.datetime64("2025-01-01T00:00:00")
    data = {
        "at": start + np.sort(rng.triangular(0, 1e7, 1e7, 500).astype(int)),
        "month": np.arange("1980-01", 500, dtype="M8[M]").astype("M8[D]"),
        "back": np.datetime64("2025-01-01") - 7 * np.arange(500),
        "trading": np.busday_offset("2025-01-02", np.arange(500)),
    }
    copy = imitate(data, 1500)[1]
    assert copy["at"].is_monotonic_increasing
    assert abs(copy["at"][250] - data["at"][250]) < pd.Timedelta(days=3)
    assert (copy.month[:500] == data["month"]).all()
    assert (copy.back[:500] == data["back"]).all()
    assert copy.trading.is_unique


def test_unrelated_columns_get_no_relation(imitate, rng):
    data = {f"n{i}": rng.normal(size=N).round(2) for i in range(5)}
    data |= {f"l{i}": rng.choice(list("pqrs"), N) for i in range(5)}
    text = imitate(data)[0]
    assert "where" not in text
    assert "hidden" not in text


def test_a_series_keeps_its_course_and_a_longer_copy_repeats_it(imitate, rng):
    level = (10 * np.sin(np.arange(600) / 100) + rng.normal(size=600)).round(1)
    copy = imitate({"day": np.datetime64("2025-01-01") + np.arange(600), "level": level}, 1200)[1]
    assert np.corrcoef(np.tile(level, 2), copy.level)[0, 1] > 0.9


def test_rare_labels_do_not_undo_a_lookup(imitate, rng):
    site = np.append(rng.integers(0, 40, N), np.arange(40, 50))
    data = {"site": [f"site {k}" for k in site], "zone": [f"zone {k % 3}" for k in site]}
    data["x"] = rng.normal(5 * (site % 2))
    data["y"] = data["x"] + rng.normal(size=len(site))
    text, copy = imitate(data)
    known = copy[copy.site != "other"]
    number = known.site.str[5:].astype(int)
    assert (number % 3 == known.zone.str[5:].astype(int)).all()
    assert known.x[number % 2 == 1].mean() == pytest.approx(5, abs=0.2)
    assert text.count("is_in(site") == 1
