"""Pinned seeded values, which every later release must reproduce.

`check_golden(cli, "vectors", "mvn --sigma '4,1;1,2'")` compares a command's first rows, and some
past its first block, with those in `tests/golden/vectors.json`: floats to rounding, the rest
exactly. With RVGEN_PIN=1 a command that has no entry gets one; an entry is never overwritten.
"""

import csv
import json
import math
import os
from pathlib import Path

SEED = 20260
ROWS = 3
FAR = 70_000


def _same(cell, pinned):
    if cell == pinned:
        return True
    try:
        floats = not (cell.lstrip("-").isdigit() or pinned.lstrip("-").isdigit())
        return floats and math.isclose(float(cell), float(pinned), rel_tol=1e-9, abs_tol=1e-300)
    except ValueError:
        return False


def check_golden(cli, group, command, skips=(0, FAR)):
    """Give a smaller second skip for a model whose blocks are small, or that is slow to skip."""
    lines = []
    for skip in skips:
        result = cli(f"{command} --seed {SEED} -n {ROWS} --skip {skip} --no-header")
        assert result.code == 0, result.err
        lines += result.lines
    path = Path(__file__).parent / "golden" / f"{group}.json"
    pinned = json.loads(path.read_text("utf-8")) if path.exists() else {}
    if command not in pinned and os.environ.get("RVGEN_PIN"):
        pinned[command] = lines
        path.parent.mkdir(exist_ok=True)
        entries = (f"{json.dumps(key)}: {json.dumps(pinned[key])}" for key in sorted(pinned))
        path.write_text("{\n" + ",\n".join(entries) + "\n}\n", "utf-8")
    assert command in pinned, "no pinned values: run this test once with RVGEN_PIN=1"
    for row, pinned_row in zip(csv.reader(lines), csv.reader(pinned[command]), strict=True):
        assert len(row) == len(pinned_row)
        assert all(map(_same, row, pinned_row)), f"{row} was {pinned_row}"
