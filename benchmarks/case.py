"""What a benchmark case is."""

import shlex
from pathlib import Path
from typing import NamedTuple

# The rounds of a case whose ratio lies within the machine's noise of its target.
MANY_REPEATS = 15


class Peer(NamedTuple):
    """Another way to do the work. rvgen should be `target` times as fast.

    A slow peer may do only a `share` of the work, and its time is then scaled up to the whole.
    """

    name: str
    command: str
    target: float | None = None
    share: float = 1


class Case(NamedTuple):
    """Shell commands that do the same work, each timed as a whole process into a pipe.

    They run in a scratch folder, in which `setup` has run once.
    """

    name: str
    command: str
    peers: tuple[Peer, ...]
    setup: str = ""
    repeats: int = 5


def python(code: str) -> str:
    return f"python -c {shlex.quote(code)}"


def numpy(code: str) -> str:
    """A script with `np`, a seeded generator `rng`, and `out` for binary stdout."""
    start = "import sys, numpy as np\nrng = np.random.default_rng(1)\nout = sys.stdout.buffer\n"
    return python(start + code)


def r(code: str) -> str:
    """An R script with `out` for binary stdout."""
    start = 'set.seed(1); out <- file("/dev/stdout", "wb", raw = TRUE); '
    return f"Rscript -e {shlex.quote(start + code)}"


# A case's setup that builds the Rust peer, offline, from Debian's librust-rand-distr-dev and
# librust-ryu-dev.
BUILD_RUST = (
    f"cp -r {shlex.quote(str(Path(__file__).with_name('rust_peer')))}/. . && "
    "cargo build --quiet --release --offline --target-dir target "
    """--config 'source.crates-io.replace-with="debian"' """
    """--config 'source.debian.directory="/usr/share/cargo/registry"'"""
)


def rust(words: str, target: float | None = None) -> Peer:
    return Peer("Rust, rand_distr", f"target/release/rust-peer {words}", target)
