"""Shares, groups, order and the rest, against a plain loop over the whole order of drawing."""

import gzip
import json
import os
import subprocess
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import rvgen
from rvgen.files.lines import source
from rvgen.files.lines.batch import Batch
from rvgen.files.lines.pick import Keyed, least_keys
from rvgen.files.lines.split import split

HEAD = "id,class,w"
ROWS = [f"{i},{'aaabbc'[i * i % 11 % 6]},{i % 5}" for i in range(3001)]
PINS = Path(__file__).parents[2] / "golden" / "splits.json"


def read(path):
    return Path(path).read_text().splitlines()


def expected(drawn, rows, n, group):
    sizes, taken, picked = Counter(map(group, rows)), Counter(), []
    for row in drawn:
        taken[group(row)] += 1
        most = int(sizes[group(row)] * int(n[:-1]) / 100 + 0.5) if n.endswith("%") else int(n)
        picked += [row] if taken[group(row)] <= most else []
    return picked


@pytest.mark.parametrize("n", ["0", "7", "900", "0%", "50%", "90%", "100%"])
@pytest.mark.parametrize("weight", ["", "--weight w"])
@pytest.mark.parametrize("by", ["", "--by class", "--by class,w"])
def test_the_options_combine(cli, monkeypatch, n, weight, by):
    monkeypatch.setattr(source, "CHUNK_BYTES", 4000)
    text, line = "\n".join([HEAD, *ROWS]), f"pick --seed 3 --header {weight}"
    drawn = cli(f"{line} -n inf", stdin=text).lines[1:]
    width = len(by.split(",")) if by else 0
    picked = expected(drawn, ROWS, n, lambda row: tuple(row.split(",")[1 : 1 + width]))
    chosen = set(picked)
    for order, wanted in (("", picked), ("--in-order", [x for x in ROWS if x in chosen])):
        for rest in ("", "--rest r"):
            assert cli(f"{line} -n {n} {by} {order} {rest}", stdin=text).lines == [HEAD, *wanted]
        assert read("r") == [HEAD, *(x for x in ROWS if x not in chosen)]


@pytest.mark.parametrize("more", ["", "--in-order", "--by 2 --weight 3"])
def test_memory_changes_nothing(cli, more):
    Path("d").write_text("".join(f"{i},{i % 20000},{i % 7}\n" for i in range(60_000)))
    line = f"pick d -n 70% --seed 1 {more}"
    assert cli(f"{line} --rest a") == cli(f"{line} --rest b --memory 1M")
    assert read("a") == read("b") != []


def test_equal_keys_keep_the_count_exact():
    lines = [b"%d\n" % i for i in range(10)]
    keys = np.array([5, 5, 1, 5, 5, 9, 5, 0, 5, 5], np.uint64)
    part = Keyed(Batch.of(lines), keys, np.ones(10), np.ones(10, np.int64))
    found = [x for each in split([part], lambda n: 4, False, False, 1 << 20) for x in each.lines()]
    picked = least_keys([part], 4, False)
    assert found == picked.lines.take(picked.order).lines() == [b"7", b"2", b"0", b"1"]


def test_a_share_is_rounded_exactly():
    lines = list(map(str, range(500)))
    shares = {"0.7%": 4, "0.69%": 3, "28.9%": 145, "100/3%": 167}
    assert {n: len(rvgen.pick(lines, n)) for n in shares} == shares
    assert rvgen.pick(lines, "200%", replace=True, seed=1) == rvgen.pick(
        lines, 1000, replace=True, seed=1
    )


def test_records_json_lines_and_python(cli):
    records = ['"a\nb",x\r\n', "c,x\r\n", '"d,e",y\r\n', "f,y\r\n"]
    Path("d.csv").write_bytes("".join(["t,k\r\n", *records]).encode())
    head, *picked = rvgen.pick("d.csv", "50%", by="k", csv=True, rest="r.gz", in_order=True)
    rest = "".join(x for x in records if x[:-1] not in picked)
    assert gzip.decompress(Path("r.gz").read_bytes()).decode() == f"{head}\n{rest}"
    assert [x[-2] for x in picked] == ["x", "y"]
    objects = [json.dumps({"id": i, "y": i % 2 == 0}) for i in range(10)]
    picked = rvgen.pick(objects, "80%", by="y", rest="r")
    assert sorted(picked + read("r")) == objects
    assert Counter("true" in x for x in picked) == {True: 4, False: 4}


def test_a_header_that_the_reader_finds_goes_to_both_sides(cli):
    assert cli("pick --by 2 --rest r", stdin="\n".join([HEAD, *ROWS])).lines[0] == HEAD
    assert read("r")[0] == HEAD


def test_fraction_has_a_rest(cli):
    picked = cli("pick --fraction 0.3 --rest r", stdin="\n".join(ROWS)).lines
    assert read("r") == [x for x in ROWS if x not in set(picked)]


def test_both_files_appear_or_neither(cli, monkeypatch):
    for name in "dab":
        Path(name).write_text("k,w\nx,1\ny,-1\n")
    assert cli("pick d -n 50% --weight w -o a --rest b").code == 2
    assert cli("pick d -n 50% -o a --rest gone/b").code == 2
    assert cli("pick d -n 50% -o /dev/full --rest b").code == 1
    replace = os.replace
    for name in "ab":

        def failing(old, new, name=name):
            if new.endswith(f"/{name}"):
                raise PermissionError(13, "Permission denied")
            replace(old, new)

        monkeypatch.setattr(os, "replace", failing)
        assert cli("pick d -n 50% -o a --rest b").code == 1
        assert read("a") == read("b") == read("d")
        assert sorted(os.listdir()) == ["a", "b", "d"]
    monkeypatch.setattr(os, "replace", replace)
    assert cli("pick d -n 1 -o a --rest d").code == 0
    assert sorted(read("a") + read("d")) == read("b")
    assert sorted(os.listdir()) == ["a", "b", "d"]


def test_the_rest_outlives_a_closed_pipe(program, tmp_path):
    (tmp_path / "d").write_text("line\n" * 1_000_000)
    line = [*program, "pick", tmp_path / "d", "-n", "90%", "--rest", tmp_path / "r"]
    with subprocess.Popen(line, stdout=subprocess.PIPE) as running:
        running.stdout.close()
    assert (running.returncode, len(read(tmp_path / "r"))) == (0, 100_000)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("-n 101%", "from 0% to 100%"),
        ("-n -1%", "from 0% to 100%"),
        ("--rest a -o ./a", "both go to a"),
        ("--rest -", "both go to -"),
        ("--rest --in-order", "needs a file name"),
        ("--rest a.parquet", "not lines of text"),
        ("--by clas", "did you mean 'class'"),
        ("--by class -r", "drop --replace"),
        ("--by class --fraction .5", "such as 80%"),
    ],
)
def test_mistakes(cli, line, message):
    result = cli(f"pick {line}", stdin="\n".join([HEAD, *ROWS]))
    assert (result.code, result.out, os.listdir()) == (2, "", [])
    assert message in result.err


def test_pinned_picks(cli):
    for line, pinned in json.loads(PINS.read_text()).items():
        assert cli(line, stdin="\n".join([HEAD, *ROWS])).lines == pinned


def test_both_sides_of_a_saved_table_get_its_header(cli):
    Path("d.csv").write_text("id,k\n" + "".join(f"{i},a\n" for i in range(10)))
    picked, rest = cli("pick d.csv -n 80% --rest r.csv").lines, Path("r.csv").read_text().split()
    assert (picked[0], len(picked), rest[0], len(rest)) == ("id,k", 9, "id,k", 3)
    assert len(cli("pick d.csv -n 11 --rest r.csv --no-input-header").lines) == 11
    assert Path("r.csv").read_text() == ""


def test_a_split_uses_a_reading_option_or_refuses_it(cli):
    assert cli("pick -n 0 --rest r --input-header", stdin="a\nb\n").out == "a\n"
    assert cli("pick -n 1 --rest r --skip-lines 1", stdin="a\nb\n").code == 2
