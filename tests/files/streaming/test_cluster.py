"""Dask clusters that the tests start on the loopback address."""

import os
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from importlib.resources import files
from pathlib import Path

import numpy as np
import pytest

from rvgen.files.streaming.cluster import COUNT_WORKERS_SECONDS
from rvgen.files.streaming.cluster_worker import _alike

# It starts a scheduler, or a worker for the scheduler at argv[1], and serves until stdin closes.
SERVER = """
import asyncio, os, sys
from distributed import Scheduler, Worker

async def serve():
    local = dict(host="127.0.0.1", port=0, dashboard_address="127.0.0.1:0", dashboard=False)
    server = Worker(sys.argv[1], nthreads=1, **local) if sys.argv[1:] else Scheduler(**local)
    await server
    print(server.address, flush=True)
    await asyncio.to_thread(sys.stdin.read)
    os._exit(0)

asyncio.run(serve())
"""
NO_RVGEN = "import sys; sys.modules['rvgen'] = None"
ONE_VALUE_OFF = """
from rvgen.files.streaming.runner import Runner
def blocks(self, real=Runner.blocks):
    for block in real(self):
        block.columns[0][5000:5001] += 1
        yield block
Runner.blocks = blocks
"""
RUN = "sample poisson --rate 9 -n 9000 --seed 1"


def parts():
    return sorted(Path("out").glob("part-*"))


def joined():
    return b"".join(path.read_bytes() for path in parts())


@contextmanager
def server(prelude, *address):
    words = [sys.executable, "-c", prelude + SERVER, *address]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(words, text=True, **pipes) as process:
        address = process.stdout.readline().strip()
        assert address.startswith("tcp://127.0.0.1:")
        yield address


@contextmanager
def started(program, address):
    words = [*program, *RUN.split(), "--parts", "3", "-o", "out", "--scheduler", address]
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("prelude", "code", "said"),
    [
        ("", 0, ""),
        (NO_RVGEN, 1, "a worker cannot import rvgen"),
        ("import rvgen.core.version as v; v.__version__ = '0.1'", 1, "a worker has rvgen 0.1"),
        (ONE_VALUE_OFF, 1, "a worker draws other values"),
        ("import scipy; scipy.__version__ = '1.99.0'", 1, "with SciPy 1.99.0"),
        (
            "import distributed.versions as v; v._version_cached = lambda _: '7'",
            1,
            "with Dask 7",
        ),
    ],
    ids=["sound", "no rvgen", "other rvgen", "other values", "other scipy", "other dask"],
)
def test_a_worker_proves_itself_and_the_scheduler_needs_no_rvgen(cli, prelude, code, said):
    with server(NO_RVGEN) as address, server(prelude, address):
        result = cli(f"{RUN} --parts 3 -o out --scheduler {address}")
    assert (result.code, result.err.count("\n")) == (code, bool(said))
    assert said in result.err
    assert joined() == (b"" if code else cli(RUN).data)


@pytest.mark.slow
def test_a_notice_each_time_that_no_worker_is_there(cli, program):
    slow = "import os, time; os.fsync = lambda descriptor: (open('busy', 'w'), time.sleep(99))"
    with server(NO_RVGEN) as address, started(program, address) as process:
        assert "no workers; waiting" in process.stderr.readline()
        with server(slow, address):
            while process.poll() is None and not os.path.exists("busy"):
                time.sleep(0.05)
            time.sleep(3 * COUNT_WORKERS_SECONDS)
        assert "no workers; waiting" in process.stderr.readline()
        with server("", address):
            assert process.wait(100) == 0
    assert joined() == cli(RUN).data


@pytest.mark.slow
def test_a_lost_scheduler_is_an_error(cli, program):
    with ExitStack() as scheduler, started(program, scheduler.enter_context(server(""))) as process:
        assert "no workers" in process.stderr.readline()
        scheduler.close()
        assert process.wait(100) == 1
        assert "Run the command again" in process.stderr.read()


def test_only_rounding_may_differ():
    x = np.array([1e-20, 1.0, -2.0, np.nan, np.inf])
    assert _alike(x + 1e-15, x)
    assert not _alike(x * (1 + 1e-7), x)
    assert not _alike(x[[0, 2, 1, 3, 4]], x)
    assert not _alike(np.array([2**60 + 1]), np.array([2**60]))


@pytest.mark.slow
def test_a_cluster_finishes_although_a_worker_is_killed(cli, program):
    from distributed import Client, LocalCluster

    mark = os.path.abspath("killed")

    def die_within_a_part():
        """Once two parts are done, the first worker to be finishing another is killed."""

        def fsync(descriptor, real=os.fsync):
            if len(list(Path(mark).with_name("out").glob("part-*"))) >= 2:
                with suppress(FileExistsError):
                    os.mkdir(mark)
                    os.kill(os.getpid(), signal.SIGKILL)
            real(descriptor)

        os.fsync = fsync

    words = ["table", "x=uniform()", "-n", "2e5", "--seed", "1", "--no-header"]
    local = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as client,
    ):
        client.run(die_within_a_part)
        more = ["--parts", "24", "-o", "out", "--scheduler", cluster.scheduler_address]
        result = subprocess.run([*program, *words, *more], capture_output=True, timeout=200)
    assert (result.returncode, result.stderr) == (0, b"")
    assert os.path.exists(mark)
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


@pytest.mark.slow
def test_a_worker_with_other_time_zone_rules_is_refused(cli, tmp_path):
    (tmp_path / "zones/Europe").mkdir(parents=True)
    (tmp_path / "zones/tzdata.zi").write_text("# version 1999z\n")
    london = files("tzdata.zoneinfo.Europe").joinpath("London").read_bytes()
    (tmp_path / "zones/Europe/Berlin").write_bytes(london)
    prelude = f"import zoneinfo; zoneinfo.reset_tzpath([{str(tmp_path / 'zones')!r}])"
    column = 't=timestamp("2026-01-01", "2027-01-01", tz="Europe/Berlin")'
    with server(NO_RVGEN) as address, server(prelude, address):
        result = cli(f"table --parts 2 -o out --scheduler {address}", column)
    assert result.code == 1 and "Europe/Berlin" in result.err and "1999z" in result.err
    assert joined() == b""
