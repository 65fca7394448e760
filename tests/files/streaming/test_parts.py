import os
import shutil
from pathlib import Path

import duckdb
import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest

from rvgen.core.writer_protocols import Writer
from rvgen.files.streaming.parts import FORMAT, write_manifest
from rvgen.files.writers.sink import draft_name

TABLE = "table id='row()' x='normal()' -n 70001 --no-header"


def parts(folder="out"):
    return sorted(Path(folder).glob("part-*"))


def joined(folder="out"):
    return b"".join(path.read_bytes() for path in parts(folder))


@pytest.mark.parametrize(
    "command",
    [
        TABLE,
        f"{TABLE} t='cumsum(x)' --skip 9",
        "process brownian -n 70001 --no-header",
        "sample normal -n 5001 --engine minstd",
        "sample exp -n 3",
    ],
)
def test_the_parts_make_up_the_run_and_a_rerun_makes_only_the_missing(cli, command):
    whole = cli(f"{command} --seed 1").data
    assert cli(f"{command} --seed 1 --parts 5 -o out").code == 0
    files = parts()
    assert (len(files), joined()) == (5, whole)
    before = {path: path.stat().st_ino for path in files[::2]}
    files[1].unlink()
    files[3].unlink()
    assert cli(f"{command} -j 1 -o out/ --parts 5 --seed 1").code == 0
    assert joined() == whole
    assert before == {path: path.stat().st_ino for path in before}


def test_a_rerun_with_no_seed_takes_the_folders(cli):
    cli(f"{TABLE} --parts 2 -o out")
    whole = joined()
    parts()[0].unlink()
    assert cli(f"{TABLE} --parts 2 -o out").code == 0
    assert joined() == whole


def test_a_folder_of_parquet_is_one_dataset(cli):
    cli(f"{TABLE} --seed 1 --parts 3 -o many.parquet")
    cli(f"{TABLE} --seed 1 -o one.parquet")
    whole = pq.read_table("one.parquet")
    assert pq.read_table("many.parquet").equals(whole)
    for frame in (
        pl.read_parquet("many.parquet"),
        pl.read_parquet("many.parquet/*"),
        pd.read_parquet("many.parquet"),
        duckdb.connect().sql("from read_parquet('many.parquet/*')").fetchnumpy(),
    ):
        assert list(frame["x"]) == whole["x"].to_pylist()


@pytest.mark.parametrize(
    ("form", "scan", "read"),
    [("csv", pl.scan_csv, "read_csv"), ("jsonl", pl.scan_ndjson, "read_json")],
)
def test_a_folder_of_text_is_one_dataset(cli, form, scan, read):
    cli(f"table id='row()' -n 9 --parts 3 -o out -f {form}")
    assert list(scan("out").collect()["id"]) == list(range(1, 10))
    assert duckdb.connect().sql(f"from {read}('out/*')").fetchall() == [(n,) for n in range(1, 10)]


@pytest.mark.parametrize(
    "change", ["--seed 2", "-n 9", "--parts 3", "y=1", "--decimals 2", "-f tsv", "--engine philox"]
)
def test_another_run_is_refused(cli, change):
    line = f"{TABLE} --seed 1 --parts 2 -o out"
    cli(line)
    parts()[0].unlink()
    result = cli(f"{line} {change}")
    assert result.code == 2
    assert "holds the parts of another run" in result.err
    assert len(parts()) == 1


@pytest.mark.parametrize("law", ["empirical --data data.csv", "'empirical(\"data.csv\")'"])
def test_a_changed_input_file_is_refused(cli, law):
    line = f"sample {law} --seed 1 --parts 2 -o out"
    Path("data.csv").write_text("1\n2\n3\n")
    assert cli(line).code == cli(line).code == 0
    Path("data.csv").write_text("1\n2\n4\n")
    assert "another run" in cli(line).err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--parts 2", "-o DIR"),
        ("--scheduler tcp://127.0.0.1:1 -o out", "--parts N"),
        ("--parts 2 -o out -n inf", "finite -n"),
        ("--parts 2 -o mine", "not empty"),
        ("--parts 2 -o mine/notes.txt", "is a file"),
        ("--parts 0 -o out", "from 1 to 100000"),
    ],
)
def test_refusals(cli, flags, cause):
    Path("mine").mkdir()
    Path("mine/notes.txt").write_text("keep")
    result = cli(f"sample normal {flags}")
    assert result.code == 2
    assert cause in result.err
    assert [str(path) for path in sorted(Path().rglob("*"))] == ["mine", "mine/notes.txt"]


@pytest.mark.parametrize("name", ["out", "out.db"])
@pytest.mark.parametrize("lost", [0, 1, 2])
@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_stored_folder_of_every_format_is_completed(cli, version, lost, name):
    stored = Path(__file__).parent / "folders" / f"format-{version}"
    shutil.copytree(stored, name)
    for path in parts(name)[:lost]:
        path.unlink()
    kept = {path: path.stat().st_ino for path in parts(name)}
    line = f"table x='poisson(3)' y='normal(x)' --hide x --decimals 3 -n 4 --parts 2 -o {name}"
    command = "--decimals 3 -n 4 --seed 1 --parts 2" if version < 3 else "no command recorded"
    assert f"{command} (seed 1)" in cli(f"{line} --seed 2").err
    assert "differs in its options" in cli(line.replace("poisson(3)", "poisson(3.0)")).err
    assert cli(line).code == 0
    assert joined(name) == joined(stored)
    assert kept == {path: path.stat().st_ino for path in kept}
    assert sorted(os.listdir(name)) == sorted(os.listdir(stored))


def test_a_damaged_or_newer_record_is_refused(cli):
    line = "sample exp --parts 2 -o"
    cli(line, "out")
    sorted(Path("out/.rvgen").iterdir())[1].unlink()
    assert "is damaged" in cli(line, "out").err
    write_manifest("newer", {"format": FORMAT + 1, "seed": "1"})
    assert "needs a newer rvgen" in cli(line, "newer").err


def test_the_draft_of_a_killed_run_does_not_block_its_folder(cli):
    os.makedirs(draft_name("out/.rvgen"))
    assert cli("sample exp --parts 2 -o out").code == 0


def test_a_part_is_on_the_disk_before_it_has_its_name(cli, monkeypatch):
    synced = []
    monkeypatch.setattr(os, "fsync", lambda fd: synced.append((os.fstat(fd).st_size, len(parts()))))
    cli("sample 7 -n 6 --parts 2 -o out")
    assert synced == [(6, 0), (6, 1)]


def test_a_change_to_the_text_of_a_file_in_an_expression_is_refused(cli):
    line = """table r='ref("towns.csv")' town=r.town --seed 1 --parts 2 -o out"""
    Path("towns.csv").write_text("town,n\nAyr,1\nEly,2\n")
    assert cli(line).code == cli(line).code == 0
    Path("towns.csv").write_text("town,n\nAyr,1\nRye,2\n")
    assert "differs in its input files" in cli(line).err


def test_a_part_of_an_earlier_run_does_not_land_in_a_new_folder(cli, monkeypatch):
    """The folder changes hands while a part is being written, as after Ctrl-C of a Dask run."""
    finish = Writer.finish

    def change_hands(self, rows):
        monkeypatch.setattr(Writer, "finish", finish)
        shutil.rmtree("out/.rvgen")
        shutil.copytree(Path(__file__).parent / "folders/format-3/.rvgen", "out/.rvgen")

    monkeypatch.setattr(Writer, "finish", change_hands)
    result = cli("sample exp -n 4 --seed 5 --parts 2 -o out")
    assert result.code == 1 and "no longer this run's folder" in result.err
    assert os.listdir("out") == [".rvgen"]
