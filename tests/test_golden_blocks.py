"""Every command in `golden/blocks.json` still gives the values that it gave when it was pinned.

To pin a new command, add it to that file with the value `null`, and run this test with
RVGEN_PIN=1 and without `-n`. A pin is never overwritten.
"""

import json
import os
import shutil
from pathlib import Path

import numpy as np
import pytest

from tests.digests import columns_of, digest, matches

PATH = Path(__file__).parent / "golden" / "blocks.json"
PINS = json.loads(PATH.read_text("utf-8"))


@pytest.mark.slow
@pytest.mark.parametrize("command", PINS)
@pytest.mark.usefixtures("keep_inf")
def test_golden_blocks(cli, command):
    shutil.copytree(PATH.parents[2] / "examples", "examples")
    Path("data.txt").write_text("".join(f"{k * k % 101 / 8}\n" for k in range(60)))
    columns = columns_of(cli, command)
    if PINS[command] is None and os.environ.get("RVGEN_PIN"):
        PINS[command] = [digest(column) for column in columns]
        entries = (f"{json.dumps(key)}: {json.dumps(PINS[key])}" for key in sorted(PINS))
        PATH.write_text("{\n" + ",\n".join(entries) + "\n}\n", "utf-8")
    pinned = PINS[command]
    assert [matches(*pair) for pair in zip(columns, pinned, strict=True)] == [True] * len(pinned)


@pytest.mark.parametrize("draw", ["normal", "standard_cauchy", "exponential"])
def test_a_digest_allows_rounding_and_nothing_else(draw):
    rng = np.random.default_rng(1)
    x = getattr(rng, draw)(size=100_000)
    pinned = digest(x)
    assert matches(x * (1 + 4e-16 * rng.integers(-4, 5, len(x))), pinned)
    for row in rng.integers(0, len(x) - 1, 20):
        changed, swapped = x.copy(), x.copy()
        changed[row] += 0.001 * (1 + abs(x[row]))
        swapped[[row, row + 1]] = x[[row + 1, row]]
        assert not matches(changed, pinned)
        assert not matches(swapped, pinned)
