"""Percentiles, groups, bins, weights, logs, units and standard errors, against plain NumPy."""

import json
import os
import re
import select
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import rvgen
from rvgen.reports.screen_text import width_of
from rvgen.reports.statistics import batches, group_stats

RNG = np.random.default_rng(1)
N = 30_000
HARD = {
    "latency": RNG.lognormal(3, 1.5, N),
    "cauchy": RNG.standard_cauchy(N),
    "sorted": np.sort(RNG.pareto(0.5, N)),
    "falling": -np.sort(-RNG.exponential(size=N)),
    "far from zero": 1e9 + RNG.normal(size=N),
    "timeouts": np.minimum(RNG.lognormal(5, 1.7, N), 30_000),
    "late outage": np.append(RNG.exponential(size=N), RNG.normal(5e4, 10, 60)),
}
LOG = "start\nGET took=14.8ms\nPUT took=1.2s\nGET took=300us\nGET took=-\nPUT took=20ms\n"


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    """Short samples then go the way that those of billions do."""
    monkeypatch.setattr(batches, "MOST_ROWS", 4096)
    monkeypatch.setenv("LC_ALL", "C.UTF-8")


def parsed(result):
    assert result.code == 0, result.err
    return json.loads(result.out)


@pytest.mark.parametrize("shape", HARD)
def test_far_percentiles_are_within_their_stated_error(shape):
    values = HARD[shape]
    result = rvgen.summary(values, percentiles=[0, 0.1, 50, 99, 99.9, 100])
    assert result.error_bounds
    for key, found in result.percentiles.items():
        exact, bound = np.percentile(values, float(key)), result.error_bounds.get(f"p{key}", 0)
        assert abs(found - exact) <= bound + 1e-12 * abs(exact)
        assert bound <= 0.01 * abs(exact)


def test_percentiles_alone_give_a_summary_with_theory(cli):
    found = parsed(cli("sample exp -n 999 --seed 1 --percentiles p95,50% --json"))
    values = rvgen.sample("exp", 999, seed=1)
    assert found["percentiles"] == pytest.approx(
        {p: np.percentile(values, int(p)) for p in ("50", "95")}
    )
    assert found["theory"]["percentiles"]["95"] == pytest.approx(np.log(20))


@pytest.mark.parametrize("options", [{}, {"bins": 7}, {"bin_width": 0.3}, {"log_x": True}])
def test_groups_share_their_bins_and_are_counted_exactly(options):
    arm = RNG.choice(["b", "a", "rare"], N, p=[0.6, 0.39, 0.01])
    x = RNG.gamma(2, size=N) + 40 * (arm == "rare")
    result = rvgen.hist({"arm": arm, "x": x}, by="arm", **options)
    assert list(result.groups) == ["a", "b", "rare"]
    for name, group in result.groups.items():
        assert group["edges"] == result.edges
        assert group["counts"] == np.histogram(x[arm == name], result.edges)[0].tolist()
        assert group["mean"] == pytest.approx(x[arm == name].mean())
    assert sum(result.groups["rare"]["counts"]) > 250


def test_no_row_is_lost_for_want_of_a_group(cli, monkeypatch):
    monkeypatch.setattr(group_stats, "MAX_GROUPS", 3)
    data = "g,x\n10,1\n,2\n9,3\n4,4\n5,5\n9,6\n"
    groups = parsed(cli("summary --by g --json", stdin=data))["groups"]
    counts = [(name, group["n"]) for name, group in groups.items()]
    assert counts == [("9", 2), ("10", 1), ("(missing)", 1), ("(others)", 2)]


def test_by_file(cli):
    Path("a.csv").write_text("file,x\nu,1\nv,2\n")
    Path("b.csv").write_text("file,x\nu,5\n")
    Path("c.txt").write_text("1\n2\n")
    for line, names in [
        ("a.csv b.csv -c x", ["a.csv", "b.csv"]),
        ("a.csv -c x", ["u", "v"]),
        ("c.txt -c 1", ["c.txt"]),
    ]:
        assert list(parsed(cli(f"hist {line} --by file --json"))["groups"]) == names


def test_a_table_is_grouped_as_it_is_made():
    columns = {"arm": "randint(1, 2)", "x": "normal(10 * arm, 1)"}
    result = rvgen.table(columns, n=500, seed=1, summary=True, by="arm")
    assert [round(group["mean"]) for group in result.groups.values()] == [10, 20]


def test_given_bins_and_running_shares(cli):
    data = "0.1\n0.3\n0.3\n0.6\n7\n"
    found = parsed(cli("hist --bin-width 0.1 --range 0.2,0.45 --cumulative --json", stdin=data))
    assert (found["edges"], found["counts"]) == ([0.2, 0.3, 0.4, 0.45], [0, 2, 0])
    assert found["cumulative"] == [0.2, 0.6, 0.6]
    assert parsed(cli("hist --bin-width 2.5 --json", stdin=data))["edges"] == [0, 2.5, 5, 7.5]
    values, edges = HARD["cauchy"], [-1234.5678, 1 / 3, 99.99999]
    assert rvgen.hist(values, edges=edges).counts == np.histogram(values, edges)[0].tolist()
    wide = rvgen.hist(values, bin_width=1 / 3)
    assert wide.counts == np.histogram(values, wide.edges)[0].tolist()


@pytest.mark.parametrize("rows", [50, 9000])
def test_weights_are_repeated_rows(rows):
    x, y, weights = RNG.gamma(2, size=rows).round(1), RNG.random(rows), RNG.integers(0, 9, rows)
    columns = {
        "x": np.where(y < 0.1, np.nan, x),
        "y": x + y.round(1),
        "tag": np.where(y < 0.3, "a", "b"),
    }
    weighted = rvgen.summary({**columns, "w": weights}, weight="w")
    repeated = rvgen.summary({name: each.repeat(weights) for name, each in columns.items()})
    for name in ("n", "missing", "mean", "sd", "kurtosis", "min", "p25", "median", "p99"):
        assert weighted.columns[0][name] == pytest.approx(repeated.columns[0][name])
    assert weighted.columns[2]["counts"] == repeated.columns[2]["counts"]
    assert np.allclose(weighted.correlations, repeated.correlations)


def test_the_output_of_uniq(cli):
    found = parsed(cli("hist --weight 1 --json", stdin='     12 New York\n      3 "Rome\n'))
    assert (found["labels"], found["counts"]) == (["New York", '"Rome'], [12, 3])
    assert parsed(cli("summary --weight 1 --json", stdin="      3 2.5\n"))["n"] == 3


def test_a_log_is_read_by_a_pattern(cli):
    result = cli(r"hist --extract 'took=(\S+)' --json", stdin=LOG)
    found = parsed(result)
    assert [found[key] for key in ("name", "unit", "n", "missing", "unmatched")] == [
        "took",
        "ms",
        4,
        1,
        1,
    ]
    assert (found["min"], found["max"]) == (0.3, 1200)
    assert "1, such as 'start'" in result.err
    groups = parsed(
        cli(r"summary --extract '(?P<verb>\w+) took=(\S+)' --by verb --json", stdin=LOG)
    )
    assert groups["groups"]["PUT"]["mean"] == 610


def test_a_numbered_column_of_a_log_is_a_field(cli):
    lines = '1.2.3.4 - GET /a 12ms "Mozilla, like Gecko"\n1.2.3.5 - GET /b 1s curl\n' * 3
    assert parsed(cli("hist --column 5 --json", stdin=lines))["mean"] == 506
    assert r"--extract 'took=(\S+)'" in cli("hist -c 2", stdin="a took=5ms\nb took=7ms\n" * 9).err
    assert cli("hist --column 3", stdin="a,b\nsome long words,1\n").code == 2


@pytest.mark.parametrize(
    ("cells", "unit", "greatest"),
    [
        ("took 5ms 0.29s 7ms", "ms", 290),
        ("1m30s 2s 0 0m1.5s", "s", 90),
        ("3KiB 1KiB 1MiB 512B", "KiB", 1024),
        ("2kB 1MB 7kB 12", "kB", 1000),
        ("512 30 7 2.0K", "K", 2),
        ("0 0 5ms 0", "ms", 5),
        ("1980s 1990s 1980s", None, None),
        ("12A 3B 14C", None, None),
    ],
)
def test_durations_and_sizes(cli, cells, unit, greatest):
    found = parsed(cli("summary --json", stdin=cells.replace(" ", "\n")))
    assert (found.get("unit"), found.get("max"), found["missing"]) == (unit, greatest, 0)


@pytest.mark.parametrize("n", [5, 101, 3000])
def test_the_interval_of_a_mean(n):
    x = RNG.normal(size=n)
    result = rvgen.summary(x)
    assert result.standard_error == pytest.approx(stats.sem(x))
    assert result.interval == pytest.approx(stats.ttest_1samp(x, 0).confidence_interval(), rel=1e-7)


def test_a_spaced_unit_and_a_coloured_log(cli):
    assert parsed(cli("summary --json", stdin="4 ms\n1.5 s\n6 ms\n"))["max"] == 1500
    assert parsed(cli(r"summary --extract 't=(\S+)' --json", stdin="t=\x1b[1m4\x1b[0m"))["max"] == 4


def test_the_interval_of_a_share():
    hits = RNG.permutation(40) < 3
    wilson = stats.binomtest(3, 40).proportion_ci(method="wilson")
    assert rvgen.summary(hits.astype(int)).interval == pytest.approx(wilson)
    assert rvgen.summary(hits).intervals[1] == pytest.approx(wilson)


@pytest.mark.parametrize(
    "line",
    [
        "process arma --ar 0.05",
        "sample normal --stratified",
        "sample normal --engine sobol",
        "sample cauchy",
        "mvn --dim 2 --exact-moments",
        "table x=row()",
    ],
)
def test_dependent_rows_and_endless_variance_get_no_standard_error(cli, line):
    assert "standard_error" not in cli(f"{line} -n 512 --seed 1 --summary --json").out
    assert "standard_error" in cli("sample normal -n 512 --seed 1 --summary --json").out


def test_a_series_in_a_file_gets_no_standard_error():
    result = rvgen.summary(rvgen.process("arma", ar=[0.6], n=500, seed=1)["x"])
    assert "interval" not in result
    assert "neighbouring rows are related" in str(result)


def test_info_gives_percentiles_and_the_cdf(cli):
    found = parsed(cli("info gamma --shape 2 --percentiles 0,99.9 --at 50 --json"))
    assert found["percentiles"] == pytest.approx({"0": 0, "99.9": stats.gamma(2).ppf(0.999)})
    assert found["sf"]["50"] == pytest.approx(stats.gamma(2).sf(50), rel=1e-12, abs=0)
    assert not found["example"]
    assert "only an example" in cli("info gamma").out


@pytest.mark.parametrize("width", [60, 80, 200])
def test_tables_and_groups_fit_the_screen(cli, monkeypatch, width):
    monkeypatch.setenv("COLUMNS", str(width))
    table = "table g=randint(1,7) x=1e6*normal() 'ok=normal()>0' -n 300 --seed 1"
    for line in ("list", "info normal", "compare exp -n 200", f"{table} --by g --hist --summary"):
        assert max(map(width_of, cli(line).lines)) <= width, line


def test_a_circle_is_round(cli):
    rows = [
        line
        for line in cli("scatter", stdin=cli("sphere --dim 2 -n 999").out).lines
        if re.search("[│┤]", line)
    ]
    assert max(len(re.split("[│┤]", row)[1]) for row in rows) == 2 * len(rows)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("hist --percentiles 101", "from 0 to 100"),
        ("hist --edges 1,3,2", "2 follows 3"),
        ("hist --edges 1,2 --bins 4", "not both"),
        ("hist --bin-width 1e-9", "too narrow"),
        ("hist --weight g", "needs numbers"),
        ("hist --by g,x", "no other column"),
        ("hist -c g --weight x,x", "one column"),
        ("hist --by 7", "--by 7"),
        ("hist -c g --percentiles 5", "needs numbers"),
        ("hist --extract (", "no regular expression"),
        ("sample normal --live", "--hist"),
    ],
)
def test_mistakes(cli, line, words):
    result = cli(line, stdin="g,x\na,1.5\nb,4\n")
    assert (result.code, result.out) == (2, "")
    assert words in result.err


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_live_redraws_while_the_pipe_is_open_and_leaves_the_last_chart():
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "rvgen", "hist", "--extract", r"took=(\S+)", "--live"]
    settings = {**os.environ, "TERM": "xterm", "NO_COLOR": "1"}

    def until(text):
        seen = b""
        while text not in seen:
            assert select.select([ours], [], [], 60)[0], seen
            seen += os.read(ours, 1 << 16)
        return seen

    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=theirs, env=settings, bufsize=0
    ) as child:
        child.stdin.write(b"took=5ms\n")
        until(b"n 1 ")
        child.stdin.write(b"took=1s\n")
        assert re.search(rb"\x1b\[\d+A", until(b"max 1000"))
        child.send_signal(signal.SIGINT)
        until(b"\x1b[Jtook (ms)")
        assert child.wait(60) == 130
    os.close(ours)
    os.close(theirs)


def test_log_bins_end_at_a_round_greatest_value(cli):
    shown = json.loads(cli("hist --log-x --bins 3 --json", stdin="1\n10\n100\n1000\n").out)
    assert shown["edges"] == [1, 10, 100, 1000]
