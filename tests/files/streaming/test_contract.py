"""The values depend on the model, the method, the engine and the seed, and on nothing else."""

import gzip
import io
import json
import shlex
import subprocess
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import rvgen
from rvgen.core.blocks import BLOCK_VALUES
from rvgen.files.streaming import runner

LAWS = {
    "normal()": {},
    "normal(1, 2)": {"method": "polar"},
    "poisson(gamma(4, 3))": {},
    "randint(1, 1e9, replace=false)": {},
    "normal(2, 3)": {"method": "box-muller", "engine": "minstd"},
    "exp(rate=1)": {"engine": "sobol"},
}
LONGEST = 3 * BLOCK_VALUES + 10
NEAR_EDGES = st.builds(
    lambda block, offset: max(0, block * BLOCK_VALUES // 2 + offset),
    st.integers(0, 3),
    st.integers(-2, 2),
)
READERS = {
    "csv": lambda data, dtype: np.array(data.split(), dtype),
    "csv.gz": lambda data, dtype: np.array(gzip.decompress(data).split(), dtype),
    "jsonl": lambda data, dtype: np.array([json.loads(row)["x"] for row in data.split()], dtype),
    "bin": np.frombuffer,
    "npy": lambda data, dtype: np.load(io.BytesIO(data)),
}


@cache
def reference(law):
    return rvgen.sample(law, LONGEST, seed=9, jobs=1, **LAWS[law])


@pytest.fixture
def eager(monkeypatch):
    """Workers start however small the job."""
    monkeypatch.setattr(runner, "WORTH_WORKERS_SECONDS", 0)


@pytest.mark.slow
@given(
    st.sampled_from(list(LAWS)),
    NEAR_EDGES,
    NEAR_EDGES,
    st.integers(1, 3),
    st.sampled_from(list(READERS)),
)
@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
def test_any_stretch_in_any_format(cli, eager, law, skip, n, jobs, form):
    flags = " ".join(f"--{name} {value}" for name, value in LAWS[law].items())
    result = cli(f"sample '{law}' {flags} --seed 9 --skip {skip} -n {n} -j {jobs} -f {form}")
    expected = reference(law)[skip : skip + n]
    assert result.code == 0, result.err
    assert np.array_equal(READERS[form](result.data, expected.dtype), expected)


def test_a_block_draws_from_its_own_seed_sequence():
    block = 10**12 // BLOCK_VALUES
    bits = np.random.PCG64DXSM(np.random.SeedSequence(5, spawn_key=(block,)))
    expected = np.random.Generator(bits).random(BLOCK_VALUES)[10**12 % BLOCK_VALUES :][:3]
    assert np.array_equal(rvgen.sample("uniform", 3, seed=5, skip=1e12), expected)


@pytest.mark.parametrize(("rows", "shards"), [(2, 3), (70_001, 4)])
def test_shards_make_up_the_run(cli, rows, shards):
    line = f"sample poisson --rate 50 --seed 1 --skip 7 -n {rows}"
    pieces = [cli(f"{line} --shard {i}/{shards}").data for i in range(1, shards + 1)]
    assert b"".join(pieces) == cli(line).data


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        "sample normal -n 7e5 -o out.csv",
        "sample gamma --shape 2 -n 1e6 -o out.npy",
        "mvn --dim 3 --rho 0.5 -n 2e5 -o out.tsv.gz",
        "process arma --ar 0.5 -n 4e5 -o out.csv",
        "table a='normal()' t='cumsum(a)' -n 3e5 -o out.parquet",
    ],
)
def test_the_same_bytes_from_one_job_from_processes_and_from_threads(
    program, tmp_path, monkeypatch, command
):
    outputs = set()
    for jobs, workers in ((1, ""), (3, ""), (3, "threads")):
        monkeypatch.setenv("RVGEN_WORKERS", workers)
        words = [*program, *shlex.split(command), "--seed", "1", "-j", str(jobs)]
        subprocess.run(words, cwd=tmp_path, check=True)
        outputs.add(Path(tmp_path, command.split()[-1]).read_bytes())
    assert len(outputs) == 1


def test_the_seed_of_an_unseeded_run_repeats_it(cli):
    first = cli("sample normal --explain")
    seed = first.err.split("seed: ")[1].split()[0]
    assert cli(f"sample normal --seed {seed}").data == first.data != cli("sample normal").data


def test_the_seed_may_come_from_the_environment(cli, monkeypatch):
    three, four = cli("sample normal --seed 3"), cli("sample normal --seed 4")
    monkeypatch.setenv("RVGEN_SEED", "3")
    assert cli("sample normal") == three != four == cli("sample normal --seed 4")


def test_stream_yields_the_sample_in_blocks():
    blocks = rvgen.stream("normal()", seed=9)
    joined = np.concatenate([next(blocks), next(blocks)])
    assert np.array_equal(joined, reference("normal()")[: 2 * BLOCK_VALUES])
    assert sum(map(len, rvgen.stream("normal()", 70_000))) == 70_000


@pytest.mark.parametrize("arguments", [{"n": -1}, {"n": 1.5}, {"seed": [1]}, {"jobs": 0}])
def test_python_refuses_bad_arguments(arguments):
    with pytest.raises(ValueError, match="must be a whole number"):
        rvgen.sample("normal", **arguments)
