"""What changes when stdout or stderr is a terminal."""

import os
import pty
import subprocess

import pytest

from rvgen.cli.terminal import typed_call


def on_terminal(words):
    ours, theirs = pty.openpty()
    with open(ours, "rb", buffering=0) as screen:
        result = subprocess.run(words, stdout=theirs, stderr=subprocess.PIPE)
        os.write(theirs, b"$")
        shown = b""
        while not shown.endswith(b"$"):  # a terminal hands its bytes on in pieces
            shown += screen.read(65536)
        os.close(theirs)
        return result, shown[:-1]


@pytest.mark.parametrize("form", ["bin", "npy", "csv.gz", "parquet"])
def test_binary_is_refused(program, form):
    result, shown = on_terminal([*program, "sample", "exp", "-f", form])
    assert (result.returncode, shown) == (2, b"")
    assert b"terminal" in result.stderr


def test_escape_codes_in_labels_do_nothing(program, cli):
    words = ["sample", 'categorical(["\x1b[31m[bold]red"])', "-n", "1"]
    assert on_terminal([*program, *words])[1] == b"\\x1b[31m[bold]red\r\n"
    assert cli("", *words).out == "\x1b[31m[bold]red\n"
    assert "\x1b" not in cli("table", "\x1b[31m=oops").err


@pytest.mark.parametrize(
    ("terminal", "allowed", "seconds", "drawn"),
    [
        (True, True, 1.5, True),
        (True, True, 0.5, False),
        (True, False, 9, False),
        (False, True, 9, False),
    ],
)
def test_the_progress_bar(monkeypatch, terminal, allowed, seconds, drawn):
    reading, writing = pty.openpty() if terminal else os.pipe()
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(typed_call, "STDERR", writing)
    monkeypatch.setattr(typed_call, "monotonic", iter([0, seconds]).__next__)
    with typed_call.Progress(1000, allowed) as bar:
        bar.update(500)
    os.write(writing, b"$")
    shown = b""
    while not shown.endswith(b"$"):
        shown += os.read(reading, 1000)
    os.close(reading)
    os.close(writing)
    assert (b"50%" in shown and shown.endswith(b"\r\x1b[K$")) if drawn else shown == b"$"
