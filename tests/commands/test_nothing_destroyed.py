"""Every command that writes is aimed at its own input, and at another's database."""

import os
import signal
import sqlite3
import subprocess
import time
from contextlib import closing
from pathlib import Path

import pytest

import rvgen
from rvgen.commands.registry import work_of
from rvgen.commands.shared.options import options_of
from tests.cli.test_options import LINES

NUMBERS = "".join(f"{i * 0.618 % 1:.3f}\n" for i in range(1, 200))
MATRIX, GENERATOR = "0.6,0.4\n0.4,0.6\n", "-1,1\n4,-4\n"
# Each way to read a file, with what the file holds.
READS = [
    ("sample {}", NUMBERS),
    ("sample empirical --data {}", NUMBERS),
    ("sample categorical --values {}", NUMBERS),
    ("sample categorical --weights {}", NUMBERS),
    ("sample exp --uniforms {}", NUMBERS),
    ("""sample 'empirical(data="{}") + 1'""", NUMBERS),
    ("""table r='ref("{}")' x=r.a""", "a\n1\n2\n"),
    ("table --like {}", "a\n" + NUMBERS),
    ("table --spec {}", '[columns]\nx = "1"\n'),
    ("table a='normal()' b='normal()' --corr {}", "1,0.5\n0.5,1\n"),
    ("spec {}", "a\n" + NUMBERS),
    ("spec {} --dialect sqlite", "create table t (id integer);\n"),
    ("mvn --sigma {}", MATRIX),
    ("mvn --mean {}", "1\n2\n"),
    ("mvt --df 3 --sigma {}", MATRIX),
    ("mvn-mix --mean 0,0 --mean 1,1 --sigma {}", MATRIX),
    ("wishart --df 4 --sigma {}", MATRIX),
    ("dirichlet --alpha {}", "1\n2\n"),
    ("multinomial --trials 3 --weights {}", "1\n2\n"),
    ("process markov --matrix {}", MATRIX),
    ("process ctmc --matrix {}", GENERATOR),
    ("process poisson --rate {}", "0,1\n1,2\n"),
    ("process arma --ar {}", "0.5\n0.1\n"),
    ("""process walk --step 'empirical(data="{}")'""", NUMBERS),
]
WRITERS = [words for words in LINES if "output" in options_of(work_of(words))]
TABLES = "".join(f'[tables.t{i}]\nrows = 1\ncolumns.x = "randint(1, 1e9)"\n' for i in range(6))


def snapshot(folder="."):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.mark.parametrize("target", ["d.csv", "./sub/../d.csv", "link.csv", "hard.csv"])
@pytest.mark.parametrize(("line", "content"), READS)
def test_no_input_is_written_over(cli, line, content, target):
    Path("d.csv").write_text(content)
    Path("sub").mkdir()
    os.symlink("d.csv", "link.csv")
    os.link("d.csv", "hard.csv")
    before = snapshot()
    result = cli(f"{line.format('d.csv')} -o {target}")
    assert result.code == 2 and "which is an input" in result.err
    assert snapshot() == before
    assert cli(f"{line.format('d.csv')} -o other.csv").code == 0


def test_nor_is_a_file_on_stdin_or_under_a_picture(cli, program):
    Path("d.svg").write_text("a\n" + NUMBERS)
    with open("d.svg") as file:
        done = subprocess.run([*program, "spec", "-", "-o", "d.svg"], stdin=file, check=False)
    assert done.returncode == cli("hist d.svg --plot d.svg").code == 2
    with pytest.raises(rvgen.UsageError, match="is an input"):
        rvgen.sample("empirical", data="d.svg", output="d.svg", format="csv")
    assert Path("d.svg").read_text() == "a\n" + NUMBERS


@pytest.mark.parametrize("name", ["app.db", "app.csv", "app"])
@pytest.mark.parametrize("words", WRITERS)
def test_anothers_database_stays_whole(cli, words, name):
    Path("u.txt").write_text(NUMBERS)
    Path("xy.csv").write_text("a\n" + NUMBERS)
    with closing(sqlite3.connect(name, isolation_level=None)) as connection:
        connection.executescript("CREATE TABLE app (x); INSERT INTO app VALUES (1)")
    before = snapshot()
    for more in ("", "-f sqlite", "-f sql", "--parts 2"):
        assert cli(f"{words} {LINES[words][0]} -o {name} {more}").code == 2
        assert snapshot() == before


def test_the_spec_of_a_database_does_not_replace_it(cli):
    with closing(sqlite3.connect("app.db", isolation_level=None)) as connection:
        connection.executescript("CREATE TABLE users (x int); INSERT INTO users VALUES (1)")
    assert cli("spec app.db -o f.toml").code == 0
    before = snapshot()
    assert "--data-only" in cli("table --spec f.toml -o app.db").err
    assert snapshot() == before


@pytest.mark.parametrize("trouble", ["signal", "error"])
def test_a_folder_changes_whole_or_not_at_all(cli, monkeypatch, trouble):
    Path("s.toml").write_text(TABLES)
    cli("table --spec s.toml --seed 2 -o out/")
    new = snapshot("out")
    cli("table --spec s.toml --seed 1 -o out/")
    old, replace = snapshot("out"), os.replace

    def troubled(draft, path):
        if path.endswith("t3.csv") and ".rvgen-" not in path:
            if trouble == "error":
                raise OSError(5, "Input/output error")
            signal.raise_signal(signal.SIGINT)
        replace(draft, path)

    monkeypatch.setattr(os, "replace", troubled)
    code = cli("table --spec s.toml --seed 2 -o out/").code
    assert (code, snapshot("out")) == ((1, old) if trouble == "error" else (130, new))


def test_a_link_in_a_folder_is_followed(cli):
    Path("s.toml").write_text(TABLES)
    Path("out").mkdir()
    Path("real.csv").write_text("old")
    os.symlink("../real.csv", "out/t1.csv")
    assert cli("table --spec s.toml -o out/").code == 0
    assert Path("out/t1.csv").is_symlink() and Path("real.csv").read_text().startswith("x\n")


def test_the_drafts_of_a_killed_run_go_but_those_of_a_live_one_stay(cli, program):
    Path("s.toml").write_text(TABLES)
    line = [*program, "table", "--spec", "s.toml", "-n", "1e11", "-j", "1", "-o", "out/"]
    with subprocess.Popen(line) as run:
        try:
            while not (drafts := list(Path().glob("out/.rvgen-*"))) and run.poll() is None:
                time.sleep(0.01)
            assert cli("table --spec s.toml -o out/").code == 0
            assert drafts[0].exists()
        finally:
            run.kill()
    assert cli("table --spec s.toml -o out/").code == 0
    assert not drafts[0].exists()
