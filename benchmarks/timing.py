"""Timing statements, and shell commands that write into a pipe."""

import os
import subprocess
import sys
from collections.abc import Callable
from statistics import median
from time import perf_counter
from timeit import Timer
from typing import NamedTuple


class Usage(NamedTuple):
    seconds: float
    megabytes: float  # the peak resident size of the largest process


def taking_turns(measures: list[Callable[[], float]]) -> list[float]:
    """The median seconds of each in three rounds, or in two if those agree within a tenth."""
    rounds = [[measure() for measure in measures] for _ in range(2)]
    if any(max(pair) > 1.1 * min(pair) for pair in zip(*rounds, strict=True)):
        rounds.append([measure() for measure in measures])
    return [median(each) for each in zip(*rounds, strict=True)]


def seconds_of(code: str, names: dict[str, object]) -> float:
    """A quick statement is run many times."""
    timer, count = Timer(code, globals=names), 1
    while (seconds := timer.timeit(count)) < 0.02:
        count *= 4
    return seconds / count


def run(command: str, folder: str) -> Usage:
    """`cat` empties the pipe. `rvgen` and `python` are those of this environment."""
    path = os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"]
    env = {**os.environ, "PATH": path, "LC_ALL": "C.UTF-8"}
    # An installed rvgen has its bytecode. Without it, a checkout would be compiled on every run.
    for name in ("PYTHONUNBUFFERED", "PYTHONDONTWRITEBYTECODE"):
        env.pop(name, None)
    script = f"set -o pipefail; {{ {command}\n}} | cat > /dev/null"
    began = perf_counter()
    shell = subprocess.Popen(["bash", "-c", script], cwd=folder, env=env)
    _, status, usage = os.wait4(shell.pid, 0)
    seconds = perf_counter() - began
    shell.returncode = os.waitstatus_to_exitcode(status)
    if shell.returncode:
        raise SystemExit(f"failed with {shell.returncode}: {command}")
    return Usage(seconds, usage.ru_maxrss / 1024)
