"""`--every` and calendar bins, against Polars and NumPy."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

import rvgen
from rvgen.reports.screen_text import width_of
from rvgen.reports.statistics import batches, period_stats

pl = pytest.importorskip("polars")
START = np.datetime64("2024-03-01T00:00:00")


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    """Short samples then go the way that those of billions do."""
    monkeypatch.setattr(batches, "MOST_ROWS", 4096)
    monkeypatch.setattr(period_stats, "KEPT_RUNS", 1500)
    monkeypatch.setattr(period_stats, "LATEST_ROWS", 64)
    monkeypatch.setenv("LC_ALL", "C.UTF-8")


def parsed(result):
    assert result.code == 0, result.err
    return json.loads(result.out)


def zoned(zone, middle, hours, n=3000):
    rng = np.random.default_rng(1)
    seconds = np.sort(rng.integers(-hours * 3600, hours * 3600, n))
    ts = pl.Series((np.datetime64(middle, "s") + seconds).astype("datetime64[us]"))
    ts = ts.dt.replace_time_zone("UTC").dt.convert_time_zone(zone)
    frame = pl.DataFrame({"ts": ts, "ms": rng.lognormal(3, 1, n)})
    frame.write_parquet("t.parquet")
    return frame


@pytest.mark.parametrize(
    ("every", "hours"),
    [("15m", 6), ("1h", 30), ("2h", 30), ("6h", 60), ("1d", 99), ("1w", 999), ("1mo", 2000)],
)
@pytest.mark.parametrize(
    ("zone", "change"),
    [
        ("Europe/Berlin", "2024-03-31T01"),
        ("Europe/Berlin", "2024-10-27T01"),
        ("America/New_York", "2024-11-03T06"),
        ("Australia/Adelaide", "2024-04-06T16"),
    ],
)
def test_periods_are_those_of_polars_across_a_change_of_the_clocks(cli, zone, change, every, hours):
    frame = zoned(zone, change, hours)
    theirs = (
        frame.group_by(pl.col("ts").dt.truncate(every))
        .agg(n=pl.len(), sd=pl.col("ms").std(), p=pl.col("ms").quantile(0.99, "linear"))
        .sort("ts")
    )
    names = [x.isoformat() for x in theirs["ts"]]
    if every[-1] in "dwo":
        assert all("T00:00:00" in name for name in names)
    line = f"summary t.parquet -c ms --by ts --every {every} --percentiles 99 --json"
    groups = parsed(cli(line))["groups"]
    assert list(groups) == names
    assert [x["n"] for x in groups.values()] == theirs["n"].to_list()
    assert [x["sd"] for x in groups.values()] == pytest.approx(theirs["sd"].to_list())
    assert [x["percentiles"]["99"] for x in groups.values()] == pytest.approx(theirs["p"].to_list())
    bars = parsed(cli(f"hist t.parquet -c ts --bin-width {every} --json"))
    assert (bars["edges"][:-1], bars["counts"]) == (names, theirs["n"].to_list())


@pytest.mark.parametrize("ordered", [True, False])
def test_percentiles_of_many_rows_are_exact_in_order_and_else_within_their_bounds(ordered):
    rng = np.random.default_rng(2)
    t, x = rng.integers(0, 4000, 40_000), rng.lognormal(3, 1.5, 40_000) - 5
    t = np.sort(t) if ordered else t
    x[::97], x[::101] = np.nan, np.inf
    groups = rvgen.summary({"t": t, "x": x}, by="t", every=100, percentiles=[0.1, 99.9]).groups
    assert list(groups) == [str(k) for k in range(0, 4000, 100)]
    assert ordered != any(group["estimated"] for group in groups.values())
    for name, group in groups.items():
        own = x[t // 100 * 100 == int(name)]
        assert (group["missing"], group["infinite"]) == (np.isnan(own).sum(), np.isinf(own).sum())
        own = own[np.isfinite(own)]
        assert (group["min"], group["max"]) == (own.min(), own.max())
        assert (group["mean"], group["sd"]) == pytest.approx((own.mean(), own.std(ddof=1)))
        found = {f"p{key}": value for key, value in group["percentiles"].items()}
        for key, value in (found | {"p25": group["p25"], "p75": group["p75"]}).items():
            bound = group.get("error_bounds", {}).get(key, 0)
            assert abs(value - np.percentile(own, float(key[1:]))) <= bound + 1e-9


def test_a_number_lies_in_the_period_of_its_bar():
    t = np.arange(-30, 300) / 100
    groups = rvgen.summary({"t": t, "x": t}, by="t", every=0.1).groups
    bars = rvgen.hist(t, bin_width=0.1)
    assert [float(name) for name in groups] == bars.edges[:-1]
    assert [group["n"] for group in groups.values()] == bars.counts == [10] * 33


def test_periods_with_no_values_and_rows_with_no_time(cli):
    data = "day,g,x\n2024-01-01,a,\n2024-01-09,a,2\n,a,5\n2024-01-14,b,4\n"
    groups = parsed(cli("summary --by g,day --every 1w --json", stdin=data))["groups"]
    assert {name: group["mean"] for name, group in groups.items()} == {
        "a,2024-01-01": None,
        "a,2024-01-08": 2,
        "a,(missing)": 5,
        "b,2024-01-08": 4,
    }
    labels = parsed(cli("summary -c g --by day --every 1mo --json", stdin=data))["groups"]
    assert labels["2024-01-01"]["counts"] == [2, 1]


def test_a_process_is_cut_into_periods_as_it_runs():
    options = {"n": 300, "seed": 1, "ar": [0.5]}
    rows = rvgen.process("arma", **options)
    groups = rvgen.process("arma", **options, summary=True, by="t", every=100).groups
    assert groups["100"]["mean"] == pytest.approx(rows["x"][rows["t"] // 100 == 1].mean())


def test_a_picture_of_a_table_by_periods_has_curves(cli):
    pytest.importorskip("matplotlib")
    line = "table t=row() g=uniform()<0.5 x=normal() -n 99 --by t,g --every 10 --plot c.svg"
    assert cli(line).code == 0
    assert "mean of x" in Path("c.svg").read_text()


def write_log(seconds, values):
    rows = (f"{START + s},{'ab'[s % 2]},{x}\n" for s, x in zip(seconds, values, strict=True))
    Path("log.csv").write_text("ts,host,ms\n" + "".join(rows))


def drawn_columns(lines):
    rows = [re.split("[│┤]", line)[1] for line in lines if re.search("[│┤]", line)]
    return "".join("#" if any(row[i : i + 1].strip() for row in rows) else " " for i in range(70))


@pytest.mark.parametrize("options", ["", "--every 10m", "--every 10m --percentiles 50,99"])
def test_a_gap_in_time_shows(cli, options):
    seconds = np.r_[0:30_000:3, 60_000:90_000:3]
    write_log(seconds, seconds % 7)
    lines = cli(f"scatter log.csv -c ts,ms {options}").lines
    assert re.fullmatch("#{20,28} {20,28}#{18,28}", drawn_columns(lines))
    assert any("06:00" in line and "12:00" in line for line in lines)


def test_peaks_survive_rows_in_any_order(cli):
    seconds = np.random.default_rng(3).permutation(30_000)
    write_log(seconds, np.where(seconds % 1000 == 7, 100 + seconds, 1))
    (line,) = parsed(cli("scatter log.csv --json"))["lines"]
    assert len(line["y"]) < 10_000
    assert [y for y in line["y"] if y > 1] == list(range(107, 30_100, 1000))
    assert line["x"][line["y"].index(107)] == "2024-03-01T00:00:07"


@pytest.mark.parametrize("width", [60, 80, 200])
@pytest.mark.parametrize("options", ["--by host", "--by host --every 1m --percentiles 50,99"])
def test_lines_fit_the_screen(cli, monkeypatch, width, options):
    monkeypatch.setenv("COLUMNS", str(width))
    monkeypatch.setenv("LINES", "20")
    write_log(range(900), np.arange(900) % 11)
    lines = cli(f"scatter log.csv -c ts,ms {options}").lines
    assert max(map(width_of, lines)) <= width
    assert len(lines) < 20
    assert "a: a" in lines[-2]


def test_curves_are_the_summary_of_the_periods(cli):
    pytest.importorskip("matplotlib")
    write_log(range(900), np.arange(900) % 11)
    options = "--every 5m --percentiles 50,99 --json"
    curves = parsed(cli(f"scatter log.csv -c ts,ms {options} --plot c.svg"))
    assert curves["groups"] == parsed(cli(f"summary log.csv -c ms --by ts {options}"))["groups"]
    assert "p99" in Path("c.svg").read_text()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("summary -c x --every 1d", "--by COLUMN"),
        ("summary -c x --by day --every 1h", "1d"),
        ("summary -c x --by day --every 5", "give a unit"),
        ("summary -c x --by k --every 5m", "--type COLUMN=date"),
        ("summary -c x --by day --every 1M", "mo"),
        ("summary -c x --by day --every 1.5d", "1 to 99999"),
        ("summary -c x --by k,x --every 5", "k or x"),
        ("summary -c x --by k --every 1e-300", "too many digits"),
        ("hist -c day --bin-width 1d", "10,000 bins"),
        ("hist -c x --bin-width 1d", "needs times"),
        ("scatter --percentiles 99", "--every"),
        ("scatter -c x --every 5", "two columns"),
        ("scatter --log-x", "not for times"),
    ],
)
def test_mistakes(cli, line, words):
    result = cli(line, stdin="day,k,x\n1984-01-01,1,2\n2024-01-09,2,3\n")
    assert (result.code, result.out) == (2, "")
    assert words in result.err


def test_too_many_periods_are_refused(monkeypatch):
    monkeypatch.setattr("rvgen.commands.shared.charts.hist_and_summary.MAX_PERIODS", 5)
    with pytest.raises(rvgen.UsageError, match="longer ones"):
        rvgen.summary({"t": range(6), "x": range(6)}, by="t", every=1)
