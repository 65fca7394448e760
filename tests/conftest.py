"""Fixtures that run the command line."""

import io
import os
import shlex
import sys
from typing import NamedTuple

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import pytest
from hypothesis import settings

from rvgen.cli.app.main import run
from rvgen.variates.laws.model import Watched
from tests.databases import database, mysql_server, postgres_server  # noqa: F401

# The same examples on every run, so that a property test never fails by luck.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


class Result(NamedTuple):
    code: int
    data: bytes
    err: str

    @property
    def out(self):
        return self.data.decode()

    @property
    def lines(self):
        return self.out.splitlines()

    def numbers(self, header=False):
        """The CSV on stdout as floats."""
        assert self.code == 0, self.err
        return np.loadtxt(self.lines[int(header) :], delimiter=",", ndmin=1)


@pytest.fixture
def cli(capfdbinary, monkeypatch, tmp_path, tmp_path_factory):
    """`cli("sample exp -n 3", stdin="...")` runs rvgen in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("RVGEN_SEED", raising=False)
    monkeypatch.setenv("RVGEN_DEBUG", "1")
    monkeypatch.setenv("COLUMNS", "80")
    given = tmp_path_factory.mktemp("stdin") / "data"

    def invoke(line, *more, stdin=b""):
        given.write_bytes(stdin.encode() if isinstance(stdin, str) else stdin)
        capfdbinary.readouterr()
        saved = os.dup(0)
        try:
            with open(given, "rb") as file, monkeypatch.context() as patch:
                os.dup2(file.fileno(), 0)
                patch.setattr(sys, "stdin", io.TextIOWrapper(file))
                code = run([*shlex.split(line), *map(str, more)])
        finally:
            os.dup2(saved, 0)
            os.close(saved)
        data, err = capfdbinary.readouterr()
        return Result(code, data, err.decode())

    return invoke


@pytest.fixture
def keep_inf(monkeypatch):
    """Lets a law go past float64, which users are refused, to test its sampler that far out."""
    monkeypatch.setattr(Watched, "_refuse_infinite", lambda *_: None)


@pytest.fixture
def program():
    """The words that start rvgen in a subprocess."""
    return [sys.executable, "-m", "rvgen"]
