"""`hist`, `scatter` and `summary`, and the options that show a sample."""

import gzip
import json
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from rvgen.reports.screen_text import width_of

PEOPLE = "name,age,height\nAda,30,1.6\nBo,,1.8\nAda,50,1.7\n"
MVN = "mvn --sigma '4,1.2;1.2,1' --seed 1 -n 2000"
QUEUE = "process queue --arrival 'exp(rate=1)' --service 'exp(rate=2)' --seed 1 -n 500"
TABLE = (
    "table id='uuid()' ok='normal() > 0' day='date(\"2020-01-01\", \"2024-12-31\")' "
    "at='timestamp(\"2024-01-01\", \"2024-01-03\")' pay='1e9 + normal()' --seed 1 -n 500"
)


@pytest.fixture(autouse=True)
def plain_terminal(monkeypatch):
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    monkeypatch.delenv("FORCE_COLOR", raising=False)
    monkeypatch.delenv("NO_COLOR", raising=False)


def parsed(result):
    assert result.code == 0, result.err
    return json.loads(result.out)


def test_bars_counts_and_figures(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "30")
    assert cli("hist", stdin="1\n1\n1\n1\n2\n4\nNA\n4\n4\n").lines == [
        "   count  share",
        "1      4  50.0% ██████████████",
        "2      1  12.5% ███▌",
        "3      0   0.0%",
        "4      3  37.5% ██████████▌",
        "n 8  mean 2.25  sd 1.488",
        "min 1  median 1.5  max 4",
        "missing 1",
    ]


def test_a_sample_and_its_file_give_one_histogram(cli):
    drawn = parsed(cli("sample cauchy --seed 1 -n 5000 --hist --json -o x.npy"))
    assert parsed(cli("hist x.npy --json --against cauchy")) == drawn
    assert drawn["counts"] == np.histogram(np.load("x.npy"), drawn["edges"])[0].tolist()
    assert drawn["expected"] == pytest.approx(5000 * np.diff(np.arctan(drawn["edges"])) / np.pi)


def test_jobs_do_not_change_a_report(cli):
    line = "sample gamma --shape 2 --seed 1 -n 1.3e6 --hist --summary --json -j"
    assert parsed(cli(line, 1)) == parsed(cli(line, 3))


def test_expected_counts_of_atoms_on_edges(cli):
    line = "sample binomial --trials 2 --p 0.5 -n 400 --hist --json --range 0,2 --bins 2"
    assert parsed(cli(line))["expected"] == pytest.approx([100, 300])


def test_expected_counts_allow_for_rounding(cli):
    record = parsed(cli("hist --against uniform --range 0,1 --bins 2 --json", stdin="0 .2 .7 1"))
    assert record["expected"] == pytest.approx([4 * 0.45, 4 * 0.55])


def test_the_mark_stands_where_the_bar_should_end(cli):
    lines = cli('hist --against \'categorical(["a", "b"])\'', stdin="a\na\na\nb\n").lines
    assert "█│█" in lines[1]
    assert lines[2].endswith(" │")
    assert lines[1].index("│") == lines[2].index("│")


def test_infinite_and_missing_values_are_counted(cli):
    record = parsed(cli("hist --json", stdin="1.5\ninf\nnan\n-inf\ninf\n2.5\n"))
    assert [record[key] for key in ("n", "missing", "below", "above", "mean")] == [5, 1, 1, 2, 2]


@pytest.mark.parametrize("command", ["hist", "summary", "scatter", "hist --log-x --plot x.svg"])
@pytest.mark.parametrize("data", ["", "nan\n", "inf\n", "0\n", "5e-324\n1e-323\n", "1 1\n1 1\n"])
def test_degenerate_input(cli, command, data):
    result = cli(command, stdin=data)
    assert (result.code, result.err) == (0, "")
    assert "missing" in result.out or (result.out, data) == ("no rows\n", "")


@pytest.mark.parametrize("width", [40, 60, 200])
@pytest.mark.parametrize("locale", ["C", "C.UTF-8"])
def test_text_fits_the_terminal(cli, monkeypatch, width, locale):
    monkeypatch.setenv("COLUMNS", str(width))
    monkeypatch.setenv("LC_ALL", locale)
    odd = "名前,y\n" + "".join(f"{'日本語' * 30}\x1b[31m{i % 3},{i}\n" for i in range(9))
    results = [cli(f"{model} --hist --summary") for model in (TABLE, MVN, QUEUE)]
    results += [cli(command, stdin=odd) for command in ("hist", "summary", "scatter")]
    for result in results:
        assert result.code == 0, result.err
        assert max(map(width_of, result.lines)) <= width
        assert "\x1b" not in result.out
        assert result.out.isascii() or locale != "C"


def test_colour_is_only_for_those_who_want_it(cli, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    assert "\x1b[31m" in cli("hist --against 'normal(9, 1)'", stdin="1\n2\n3\n" * 50).out
    monkeypatch.setenv("NO_COLOR", "1")
    assert "\x1b" not in cli("hist", stdin="1\n2\n").out


def test_summary_of_a_file(cli):
    record = parsed(cli("summary --json", stdin=PEOPLE))
    name, age, height = record["columns"]
    assert (name["labels"], name["counts"]) == (["Ada", "Bo"], [2, 1])
    assert (age["n"], age["missing"], age["mean"], age["variance"]) == (2, 1, 40, 200)
    assert height["median"] == 1.7
    assert record["correlations"][0][1] == pytest.approx(1)
    assert parsed(cli("summary --json --column 3", stdin=PEOPLE))["name"] == "height"


def test_summary_sets_theory_beside_the_sample(cli):
    record = parsed(cli(f"{MVN} --summary --json"))
    assert record["columns"][0]["theory"]["sd"] == 2
    assert record["correlations_theory"][0][1] == pytest.approx(0.6)
    queue = parsed(cli(f"{QUEUE} --summary --json"))
    assert [column["name"] for column in queue["columns"]] == ["service", "wait"]
    assert {f["name"]: f["theory"] for f in queue["figures"]}["utilisation"] == 0.5


def test_a_far_mean_is_printed_with_the_digits_that_matter(cli):
    assert "mean 1000000000.2 " in cli("hist", stdin="1000000000.1\n1000000000.3\n").out


def test_dates_in_a_file_get_bins(cli):
    days = np.arange("2023-01-01", "2024-01-01", dtype="datetime64[D]").astype(str)
    text = "\n".join(["day", *days, "2023-02-30"])
    assert "--missing 2023-02-30" in cli("hist", stdin=text).err
    result = cli("hist --json --missing 2023-02-30", stdin=text)
    assert parsed(result)["counts"][:3] == [31, 28, 31]
    assert parsed(result)["missing"] == 1


def test_labels_past_the_limit_are_counted_together(cli, monkeypatch):
    monkeypatch.setattr("rvgen.reports.statistics.column_stats.MAX_LABELS", 2)
    record = parsed(cli("hist --json --no-input-header", stdin="a\nb\nc\nd\nb\nc\n"))
    assert (record["labels"], record["counts"], record["other"]) == (["b", "a"], [2, 1], 3)


def test_scatter_puts_points_where_they_belong(cli, monkeypatch):
    monkeypatch.setenv("LINES", "13")
    lines = cli("scatter", stdin="a,b\n0,0\n10,1\n").lines
    assert (lines[0], lines[-2].strip()) == ("b", "a")
    assert lines[1].endswith("⠈")
    assert lines[6].endswith("┤⡀")


def test_a_long_trace_keeps_its_peak(cli):
    values = np.zeros(100_000)
    values[77_777] = 50
    np.save("x.npy", values)
    top = cli("scatter x.npy").lines[1]
    assert top.startswith("50 ┤")
    assert len(top) == pytest.approx(4 + 0.778 * 76, abs=1.5)


def test_a_thinned_cloud_says_so(cli, monkeypatch):
    monkeypatch.setattr("rvgen.reports.statistics.plot_points.CLOUD_POINTS", 600)
    assert "A random 1 in 4 is drawn." in cli("scatter", stdin=cli(MVN).data).out


@pytest.mark.parametrize(
    "data", [b"\xef\xbb\xbfx\r\n1,5\r\n2,5", gzip.compress(b"1\n2\n", mtime=0)]
)
def test_tee_passes_the_bytes_on(cli, data):
    result = cli("hist --tee --json --decimal comma", stdin=data)
    assert result.data == data
    assert json.loads(result.err)["n"] == 2


def test_rows_on_stdout_send_the_chart_to_stderr(cli):
    result = cli("sample exp -n 3 --hist -o -")
    assert len(result.numbers()) == 3
    assert "median" in result.err


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_ctrl_c_draws_what_came(program):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*program, "hist", "--json"], **pipes) as process:
        # More than a pipe holds, so the write returns only once the reading is under way.
        process.stdin.write(b"1\n2\n" * 1_000_000)
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
        assert json.loads(process.stdout.read())["n"] > 1_000_000
        assert process.stderr.read() == b""


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("sample gamma --shape 2 -n 500", ["expected count", "gamma(shape=2, rate=1)", "count"]),
        (MVN, ["x1", "x2", "PathCollection"]),
        ("process brownian --paths 3 -n 50", ["<!-- t -->"]),
        (TABLE, ["day", "true"]),
    ],
)
def test_pictures(cli, line, words):
    assert cli(f"{line} --plot x.svg") == (0, b"", "")
    assert all(word in Path("x.svg").read_text() for word in words)


def test_picture_formats(cli):
    cli("hist --plot x.PNG", stdin="$a^$\nb\nb\n")
    cli("scatter --plot x.pdf", stdin=PEOPLE)
    assert Path("x.PNG").read_bytes().startswith(b"\x89PNG")
    assert Path("x.pdf").read_bytes().startswith(b"%PDF")


def test_a_missing_extra_is_found_first(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    result = cli("sample exp -n inf --plot x.png")
    assert result.code == 2
    assert "pip install matplotlib" in result.err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("sample exp --bins 5", "add --hist"),
        ("sample exp --summary --log-y", "add --hist"),
        ("sample exp --json", "-f jsonl"),
        ("sample exp -n inf --plot x.jpg", ".png, .svg or .pdf"),
        ("sample exp -n inf --plot no/x.png", "no folder no"),
        ("hist --bins 1e9", "from 1 to 10000"),
        ("hist --range 3", "A,B"),
        ("hist --range 3,1", "less than"),
        ("hist --range 0,inf", "finite"),
        ("hist --range 0,1 --log-x", "above 0"),
        ("hist --range 1e16,1e16+2 --bins 9", "too narrow"),
        ("hist --column name --log-x", "needs numbers"),
        ("hist --column name --against normal", "holds labels"),
        ("hist --column hieght", "did you mean 'height'"),
        ("scatter --column name,age", "holds labels"),
    ],
)
def test_mistakes(cli, line, words):
    result = cli(line, stdin=PEOPLE)
    assert (result.code, result.out) == (2, "")
    assert words in result.err


def test_estimated_moments_are_marked(cli):
    line = "sample 'abs(normal())' --seed 1 -n 100 --summary"
    assert "~0.7979" in cli(line).out
    assert "~ marks an estimate" in cli(line).out
    assert json.loads(cli(line, "--json").out)["estimated_theory"] == ["mean", "sd", "variance"]
    assert "~" not in cli("sample halfnormal --seed 1 -n 100 --summary").out
    assert "~0.7979" in cli("check 'abs(normal())'", stdin="0.5\n1\n").out


def test_status_codes_get_a_bar_each(cli):
    counts = {"200": 900, "206": 5, "304": 60, "404": 30, "500": 1}
    codes = "".join(f"{code}\n" * count for code, count in counts.items())
    rows = [line.split() for line in cli("hist", stdin=codes).lines]
    assert {row[0]: int(row[1]) for row in rows if row[0].isdecimal()} == counts
    assert "304 " not in cli("hist --bins 3", stdin=codes).out
