import json
import os
import signal
import subprocess
import time
from pathlib import Path

import pyarrow.parquet as pq
import pytest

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
    assert pq.read_table("many.parquet").equals(pq.read_table("one.parquet"))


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


def test_a_folder_of_format_1_is_completed(cli):
    """The manifest as the first release wrote it."""
    Path("out").mkdir()
    manifest = json.loads((Path(__file__).parent / "manifest-1.json").read_text())
    Path("out/.rvgen-parts.json").write_text(json.dumps(manifest))
    Path("out/part-00001.csv").write_bytes(b"kept")
    line = "table x='poisson(3)' y='normal(x)' --hide x --decimals 3 -n 4 --seed 1"
    assert cli(f"{line} --parts 2 -o out").code == 0
    assert joined() == b"kept" + cli(f"{line} --shard 2/2").data


def test_a_cluster_finishes_although_a_worker_is_killed(cli, program):
    from distributed import Client, LocalCluster

    words = ["table", "x=sum_of(400, uniform())", "-n", "4e5", "--seed", "1", "--no-header"]
    local = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as client,
    ):
        victim = min(client.run(os.getpid).values())
        more = ["--parts", "24", "-o", "out", "--scheduler", cluster.scheduler_address]
        with subprocess.Popen([*program, *words, *more], stderr=subprocess.PIPE) as process:
            while len(parts()) < 2 and process.poll() is None:
                time.sleep(0.005)
            os.kill(victim, signal.SIGKILL)
            assert len(parts()) < 24
            assert process.communicate(timeout=200)[1].decode() == ""
            assert process.returncode == 0
    assert len(os.listdir("out")) == 25
    assert joined() == cli("", *words).data


def test_a_large_model_goes_to_a_cluster_without_a_warning(cli, recwarn):
    import dask
    from distributed import LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": None, "protocol": "tcp://"}
    with (
        dask.config.set({"distributed.admin.large-graph-warning-threshold": "1kB"}),
        LocalCluster(n_workers=1, processes=False, **local) as cluster,
    ):
        result = cli(
            "table x='pmf(k, 1, 999)' --parts 2 -o out --scheduler", cluster.scheduler_address
        )
    assert (result.code, result.err, len(parts())) == (0, "", 2)
    assert not [warning for warning in recwarn if "large graph" in str(warning.message)]
