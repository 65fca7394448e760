"""`compare BEFORE AFTER`: its figures against SciPy, and its intervals by their coverage."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy import signal, stats

import rvgen
from rvgen.reports.screen_text import width_of
from rvgen.reports.statistics import batches

RNG = np.random.default_rng(1)
BEFORE, AFTER = RNG.lognormal(3, 1, 700), RNG.lognormal(3.1, 1, 500)


@pytest.fixture
def files(cli):
    np.savetxt("before.txt", BEFORE)
    np.savetxt("after.txt", AFTER)


def test_two_files(cli, files):
    found = json.loads(cli("compare before.txt after.txt --percentiles 99 --json").out)
    values = {name: each["value"] for name, each in found["differences"].items()}
    assert values == pytest.approx(
        {
            "mean": AFTER.mean() - BEFORE.mean(),
            "median": np.median(AFTER) - np.median(BEFORE),
            "p99": np.percentile(AFTER, 99) - np.percentile(BEFORE, 99),
        }
    )
    assert found["p_value"] == pytest.approx(stats.ks_2samp(BEFORE, AFTER).pvalue)
    assert found["groups"]["after.txt"]["counts"] == np.histogram(AFTER, found["edges"])[0].tolist()
    for pair in ((BEFORE, AFTER), ("before.txt", "after.txt"), (Path("before.txt"), "after.txt")):
        assert rvgen.compare(*pair, percentiles=99).differences == found["differences"]
    piped = cli("compare --json - after.txt --percentiles 99", stdin=Path("before.txt").read_text())
    assert json.loads(piped.out)["differences"] == found["differences"]


@pytest.mark.parametrize("width", [60, 80, 200])
def test_it_fits_the_screen(cli, files, monkeypatch, width):
    monkeypatch.setenv("COLUMNS", str(width))
    monkeypatch.setenv("LINES", "24")
    lines = cli("compare before.txt after.txt --percentiles 99").lines
    assert max(map(width_of, lines)) <= width
    assert len(lines) < 24


def test_columns_and_units(cli):
    Path("a.csv").write_text("id,took\n1,900ms\n2,700ms\n")
    Path("b.csv").write_text("took,id\n1.5s,1\n2.5s,2\n")
    assert "--column" in cli("compare a.csv b.csv").err
    found = json.loads(cli("compare a.csv b.csv -c took --json").out)
    assert (found["unit"], found["differences"]["mean"]["value"]) == ("ms", 1200)
    assert found["differences"]["median"]["high"] is None


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("before.txt", "two different files"),
        ("before.txt before.txt", "two different files"),
        ("before.txt absent.txt", "absent.txt"),
        ("absent.txt before.txt", "absent.txt"),
        ("before.txt empty.txt", "two finite values"),
    ],
)
def test_mistakes(cli, files, line, words):
    Path("empty.txt").write_text("")
    result = cli(f"compare {line}")
    assert (result.code, result.out) == (2, "")
    assert words in result.err


def test_the_distance_of_long_samples(monkeypatch):
    monkeypatch.setattr(batches, "MOST_ROWS", 4096)
    before, after = np.random.default_rng(2).lognormal([[3], [3.02]], 1, (2, 50_000))
    found, exact = rvgen.compare(before, after), stats.ks_2samp(before, after)
    assert found.estimated
    assert exact.statistic - 1e-4 <= found.distance <= exact.statistic + 1e-12
    assert found.p_value == pytest.approx(exact.pvalue, rel=0.2)


def coverage(draw, truths, runs):
    found = [rvgen.compare(*draw(), percentiles=99).differences for _ in range(runs)]
    return {
        name: np.mean([x[name]["low"] <= truth <= x[name]["high"] for x in found])
        for name, truth in truths.items()
    }


@pytest.mark.slow
@pytest.mark.parametrize(("sizes", "rows"), [((1000, 600), 1 << 20), ((9000, 11_000), 4096)])
def test_intervals_hold_the_true_difference_of_skewed_data(monkeypatch, sizes, rows):
    """Over 400 runs a true 95% falls outside these bounds once in 1,000, and 88% seldom inside."""
    monkeypatch.setattr(batches, "MOST_ROWS", rows)
    rng, old, new = np.random.default_rng(3), stats.lognorm(1), stats.lognorm(1.2, scale=1.1)
    truths = {
        "mean": new.mean() - old.mean(),
        "median": new.median() - old.median(),
        "p99": new.ppf(0.99) - old.ppf(0.99),
    }
    found = coverage(
        lambda: [x.rvs(size=n, random_state=rng) for x, n in zip((old, new), sizes, strict=True)],
        truths,
        400,
    )
    assert all(0.91 <= share <= 0.995 for share in found.values()), found


@pytest.mark.slow
def test_related_neighbours_widen_the_intervals():
    """Intervals for independent rows would hold the truth in about half of these runs."""
    rng = np.random.default_rng(4)
    found = coverage(
        lambda: np.exp(signal.lfilter([0.4], [1, -0.8], rng.normal(size=(2, 3000)))),
        {"mean": 0, "median": 0},
        300,
    )
    assert min(found.values()) >= 0.9, found
    assert not rvgen.compare(np.sort(BEFORE), np.sort(AFTER)).effective_n


def test_the_median_is_shown_once(cli, files):
    names = [
        line.partition(" ")[0]
        for line in cli("compare before.txt after.txt --percentiles 50,99").lines
    ]
    assert names[-4:-1] == ["mean", "p50", "p99"]
