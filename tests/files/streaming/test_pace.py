"""`--pace`, on a clock that only the waits and the test move."""

import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

import rvgen
from rvgen.core.blocks import Block
from rvgen.core.log import Log
from rvgen.files.streaming import runner
from rvgen.files.streaming.pace import TICK_SECONDS, Pace, paced
from rvgen.files.writers.sink import FileSink


class FakeClock:
    """Every wait lasts a little too long, as real ones do."""

    late = 0.0007

    def __init__(self):
        self.time, self.waits = 500.0, 0

    def watch(self, descriptor):
        pass

    def now(self):
        return self.time

    def wait(self, seconds):
        self.time += seconds + self.late
        self.waits += 1


@pytest.fixture
def line_times(monkeypatch):
    """The time at which each line reached the output."""
    clock, times, write = FakeClock(), [], FileSink.write

    def timed_write(sink, data):
        times.extend([clock.time - 500] * bytes(data).count(b"\n"))
        write(sink, data)

    monkeypatch.setattr(runner, "Clock", lambda: clock)
    monkeypatch.setattr(FileSink, "write", timed_write)
    return times


def assert_on_time(times, due):
    lateness = np.subtract(times, due)
    assert lateness.min() > -1e-9
    assert lateness.max() < TICK_SECONDS + 2 * FakeClock.late


@pytest.mark.parametrize("rate", [0.01, 50, 1000, 1e5])
def test_a_rate_has_no_drift_and_few_wake_ups(rate):
    clock, times, rows = FakeClock(), [], 20_000
    blocks = (Block(np.zeros(rows // 8)) for _ in range(8))
    for piece in paced(blocks, Pace(1 / rate), clock, Log()):
        times += [clock.time - 500] * len(piece)
    assert_on_time(times, np.arange(rows) / rate)
    assert clock.waits <= min(rows, rows / rate / TICK_SECONDS + 1)


def test_a_stall_is_made_up():
    clock = FakeClock()
    for count, _ in enumerate(paced(iter([Block(np.zeros(101))]), Pace(1), clock, Log())):
        clock.time += 30 * (count == 5)
    assert clock.time == pytest.approx(600, abs=TICK_SECONDS)


@pytest.mark.parametrize(
    ("line", "pace", "gap"),
    [
        ("sample exp --skip 65533 -j 2", "50/s", 0.02),
        ("sample exp --engine minstd", "30/min", 2),
        ("mvn --dim 2 -f jsonl", "1/5s", 5),
        ("process brownian --dt 0.5", "t", 0.5),
        ("table at=1000+3*row()", "at --speed 2", 1.5),
        ("""table 'at=timestamp("2026-01-01T09:00","2026-01-01T09:00")+row()'""", "at", 1),
        ("""table 'at=date("2026-01-01","2026-01-01")+row()'""", "at --speed 24", 3600),
    ],
)
def test_the_same_rows_are_written_each_at_its_time(cli, line_times, line, pace, gap):
    line += " -n 6 --seed 1 --no-header"
    result = cli(f"{line} --pace {pace}")
    assert result.code == 0, result.err
    assert_on_time(line_times, gap * np.arange(len(result.lines)))
    assert result == cli(line)


@pytest.mark.parametrize("rate", ["3e4/s", "2e5/s"])
@pytest.mark.parametrize(
    "line",
    [
        "sample exp",
        "table x=missing(row(),0.1) -f json",
        """table 'x=where(row() == 36000, "a\\nb", "c")' y=row()""",
    ],
)
def test_text_that_is_made_ahead_is_the_same(cli, line_times, line, rate):
    wanted = cli(f"{line} -n 7e4 --seed 1")
    assert wanted.code == 0, wanted.err
    assert cli(f"{line} -n 7e4 --seed 1 --pace {rate}") == wanted


def test_times_out_of_order_do_not_wait(cli, line_times):
    result = cli("table 't=missing(10 * abs(row() - 2), row() == 4)' -n 5 --no-header --pace t")
    assert_on_time(line_times, [0, 0, 0, 0, 30 - 10])
    assert "without a wait" in result.err


def test_python_paces_a_stream(monkeypatch):
    clock = FakeClock()
    monkeypatch.setattr(runner, "Clock", lambda: clock)
    assert [len(block) for block in rvgen.stream("exp", 3, pace="1/h")] == [1, 1, 1]
    assert clock.time == pytest.approx(500 + 7200, abs=TICK_SECONDS)


def test_python_replays_a_tables_column_into_a_file(cli, line_times):
    with pytest.warns(rvgen.RvgenWarning, match="only after the last row"):
        rvgen.table(t="6 * row()", n=3, pace="t", speed=2, output=Path("x.csv"), header=False)
    assert_on_time(line_times, [0, 3, 6])


def test_a_file_comes_with_a_warning(cli, line_times):
    assert "only after the last row" in cli("sample exp --pace 5/s -o x.csv").err
    assert len(Path("x.csv").read_text().split()) == 10


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        ("--pace 50", "such as 50/s"),
        ("--pace 0/s", "above 0"),
        ("--pace 5/week", "unknown unit"),
        ("--pace 1e-320/d", "so slow"),
        ("--pace id", "needs seconds"),
        ("--pace t --speed 0", "above 0"),
        ("--pace 5/s --speed 2", "time column"),
        ("--speed 2", "name it with --pace"),
        ("--pace 5/s --parts 2 -o d", "--parts"),
        ("--pace 5/s -f npy", "only when whole"),
    ],
)
def test_bad_usage(cli, options, problem):
    result = cli(f"table t=row() id=uuid() {options}")
    assert (result.code, result.data) == (2, b"")
    assert problem in result.err


@pytest.mark.parametrize("code", [0, 130])
def test_a_day_long_wait_ends_with_the_pipe_or_ctrl_c(program, code):
    with subprocess.Popen(
        [*program, "sample", "exp", "--pace", "1/d"],
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        try:
            assert float(child.stdout.readline()) > 0
            child.send_signal(signal.SIGINT) if code else child.stdout.close()
            assert child.wait(60) == code
        finally:
            child.kill()
