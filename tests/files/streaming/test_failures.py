"""Real processes, meeting closed pipes, signals and full disks."""

import os
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
ENDLESS = ["sample", "normal", "-n", "inf", "-j", "2"]
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return result


def stat_of(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return ["X", "0"]


def workers_of(process):
    def both():
        pids = [int(p) for p in os.listdir("/proc") if p.isdigit()]
        found = [pid for pid in pids if stat_of(pid)[1] == str(process.pid)]
        return found if len(found) == 2 else None

    return wait_for(both)


def gone(pids):
    return all(stat_of(pid)[0] in "XZ" for pid in pids)


@pytest.fixture
def old_file(tmp_path):
    path = tmp_path / "out.csv"
    path.write_text("old\n")
    yield path
    assert path.read_text() == "old\n"
    assert os.listdir(tmp_path) == ["out.csv"]


@pytest.mark.parametrize("workers", ["", "threads"])
def test_a_closed_pipe_is_a_quiet_success(program, monkeypatch, workers):
    monkeypatch.setenv("RVGEN_WORKERS", workers)
    with subprocess.Popen([*program, *ENDLESS], **PIPES) as process:
        assert len(process.stdout.read(5_000_000)) == 5_000_000
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (0, b"")


@pytest.mark.parametrize("words", [["list"], ["--help"]])
def test_a_report_into_a_closed_pipe(program, words):
    reading, writing = os.pipe()
    os.close(reading)
    result = subprocess.run([*program, *words], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (result.returncode, result.stderr) == (0, b"")


@pytest.mark.parametrize(
    ("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)]
)
def test_a_signal_leaves_the_old_file_and_no_worker(program, old_file, number, code):
    def hear_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    words = [*program, *ENDLESS, "-o", old_file]
    with subprocess.Popen(
        words, **PIPES, start_new_session=True, preexec_fn=hear_ctrl_c
    ) as process:
        workers = workers_of(process)
        # A terminal sends Ctrl-C to the whole group.
        (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
        assert (process.wait(60), process.stderr.read()) == (code, b"")
    wait_for(lambda: gone(workers))


@pytest.mark.parametrize(("format", "mark"), [("parquet", b"PAR1"), ("arrow", b"ARROW1")])
def test_a_stream_that_a_signal_cuts_short_has_no_footer(program, format, mark):
    with subprocess.Popen([*program, *ENDLESS, "-f", format], **PIPES) as process:
        assert process.stdout.read(10_000).startswith(mark)
        # The rest of the first row group does not fit the pipe, so the signal comes in a write.
        process.terminate()
        assert not process.stdout.read().endswith(mark)
        assert process.wait(60) == 143


@pytest.mark.parametrize("format", ["bin", "csv"])
def test_the_rows_before_an_error_are_the_same_for_any_jobs(program, format):
    words = [*program, "table", "c=cumsum(1)", "x=poisson(300000-c)", "-n", "1e6", "--seed", "1"]
    runs = [subprocess.run([*words, "-f", format, "-j", jobs], **PIPES) for jobs in "123"]
    assert {(run.returncode, run.stdout) for run in runs} == {(1, runs[0].stdout)}


def test_a_killed_worker_is_an_error(program, old_file):
    with subprocess.Popen([*program, *ENDLESS, "-o", old_file], **PIPES) as process:
        workers = workers_of(process)
        os.kill(workers[0], signal.SIGKILL)
        assert process.wait(60) == 1
        assert b"a worker was killed by signal 9" in process.stderr.read()
    assert gone(workers)


def test_a_failed_write_leaves_the_old_file(program, old_file):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (5_000_000, 5_000_000))

    result = subprocess.run([*program, *ENDLESS, "-o", old_file], **PIPES, preexec_fn=limit)
    assert result.returncode == 1
    assert result.stderr.decode() == f"rvgen: error: cannot write {old_file}: File too large\n"


@pytest.mark.parametrize("words", [["sample", "exp"], ["sample", "exp", "-f", "parquet"], ["list"]])
def test_a_full_disk_on_stdout(program, words):
    with open("/dev/full", "wb") as full:
        result = subprocess.run([*program, *words], stdout=full, stderr=subprocess.PIPE)
    assert result.returncode == 1
    assert result.stderr.count(b"\n") == 1
    assert b"No space left" in result.stderr


def test_a_late_error_comes_after_the_same_rows_whatever_the_jobs(program):
    words = [*program, "table", "x=1 / (row() - 400000)", "-n", "1e6", "-j"]
    one, three = (subprocess.run([*words, jobs], **PIPES) for jobs in "13")
    assert (one.returncode, three.returncode) == (1, 1)
    assert one.stdout == three.stdout != b""
    assert one.stderr == three.stderr


def test_a_warning_from_workers_comes_once(program):
    words = [*program, "table", "x=exp(-row() / 500)", "-n", "2e6", "-j", "3", "-o", os.devnull]
    assert subprocess.run(words, **PIPES, check=True).stderr.count(b"warning") == 1
