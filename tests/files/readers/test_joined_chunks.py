"""Chunks that are joined give the same rows, and none waits or is lost."""

import csv
import json

import numpy as np
import pytest

from rvgen.files.readers.io.chunks import Chunk, joined

TWO_LINES = 10


def lines(count, pauses=()):
    return [Chunk(n, b"a,%04d\n" % n, n in pauses) for n in range(count)]


def test_the_lines_come_in_order_with_their_numbers():
    chunks = list(joined(iter(lines(41, pauses={6})), TWO_LINES))
    assert b"".join(chunk.data for chunk in chunks) == b"".join(c.data for c in lines(41))
    assert [chunk.line for chunk in chunks] == [0, 2, 4, 6, *range(7, 41, 2)]


@pytest.mark.parametrize("count", [1, 2, 9, 10])
def test_every_line_is_handed_on_before_a_slow_writer_is_waited_for(count):
    seen = []

    def source():
        yield from lines(count, pauses={count - 1})
        assert len(seen) == count
        yield Chunk(count, b"b,1\n")

    for chunk in joined(source(), TWO_LINES):
        seen += chunk.data.splitlines()
    assert len(seen) == count + 1


@pytest.mark.parametrize("count", [0, 1, 2, 9, 10])
def test_ctrl_c_in_a_read_comes_after_the_lines_before_it(count):
    def source():
        yield from lines(count)
        raise KeyboardInterrupt

    seen = []
    with pytest.raises(KeyboardInterrupt):
        for chunk in joined(source(), TWO_LINES):
            seen += chunk.data.splitlines()
    assert len(seen) == count


def test_a_long_file_with_line_breaks_in_its_cells_is_read_whole(cli):
    rng = np.random.default_rng(1)
    values = rng.normal(size=150_000).tolist()
    labels = rng.choice(["red", "blue"], len(values)).tolist()
    # Lines that look like rows, in a cell that runs over several chunks.
    labels[100_000] = "x\n" + f"7,{900 * 'g'}\n" * 1100
    with open("long.csv", "w", newline="") as file:
        csv.writer(file).writerows([("value", "label"), *zip(values, labels, strict=True)])
    result = cli("summary long.csv --column value --json")
    column = json.loads(result.out)
    assert (column["n"], column["max"], result.err) == (len(values), max(values), "")
    assert column["mean"] == pytest.approx(np.mean(values), rel=1e-9)
