"""`rvgen bits`."""

import math
import os
import stat

from rvgen.cli.options.run import Run
from rvgen.commands.shared import engine_output
from rvgen.files.writers.sink import STDOUT


def bits(run: Run) -> None:
    """Write an engine's raw words, for an outside battery of tests.

    They come in the blocks that samples use, so a battery tests the joins too. A word has 64 bits
    from pcg64dxsm, pcg64, philox and sfc64, and 32 from the rest. The default format is bin, and
    into a pipe the words go on until the reader has had enough.

    Examples:
      rvgen bits --seed 1 | dieharder -g 200 -a
      rvgen bits --engine randu --seed 1 -n 1e6 -o randu.bin
      rvgen bits -n 3 -f csv
    """
    plan = run.plan()
    raw = plan.output.path in (None, "-") and plan.output.format_name in (None, "bin")
    if raw and plan.n is None and not plan.report and _stdout_is_pipe():
        plan = plan._replace(n=math.inf)
    run.emit(engine_output.bits(plan))


def _stdout_is_pipe() -> bool:
    try:
        return stat.S_IFMT(os.fstat(STDOUT).st_mode) in (stat.S_IFIFO, stat.S_IFSOCK)
    except OSError:
        return False
