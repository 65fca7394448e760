"""`rvgen bits`."""

import math
import os
import stat

from rvgen.commands.shared import CALL, Call, Job, RunPlan, run
from rvgen.files.writers.sink import STDOUT
from rvgen.variates.engines.raw_output import RawWords


def bits(call: Call = CALL, plan: RunPlan = run()) -> Job:
    """Write an engine's raw words, for an outside battery of tests.

    They come in the blocks that samples use, so a battery tests the joins too. A word has 64 bits
    from pcg64dxsm, pcg64, philox and sfc64, and 32 from the rest. The default format is bin, and
    into a pipe the words go on until the reader has had enough.

    Examples:
      rvgen bits --seed 1 | dieharder -g 200 -a
      rvgen bits --engine randu --seed 1 -n 1e6 -o randu.bin
      rvgen bits -n 3 -f csv
    """
    output, model = plan.output, RawWords(plan.engine)
    raw = output.path in (None, "-") and output.format_name in (None, "bin")
    if call.typed and raw and plan.n is None and not plan.report and _stdout_is_pipe():
        plan = plan._replace(n=math.inf)
    if output.format_name is None and not os.path.splitext(output.path or "")[1]:
        output = output._replace(format_name="bin")
    if "--dtype" in output.format().traits.options:
        options = {"dtype": f"uint{model.bits}", **output.format_options}
        output = output._replace(format_options=options)
    return Job(plan._replace(output=output), model)


def _stdout_is_pipe() -> bool:
    try:
        return stat.S_IFMT(os.fstat(STDOUT).st_mode) in (stat.S_IFIFO, stat.S_IFSOCK)
    except OSError:
        return False
