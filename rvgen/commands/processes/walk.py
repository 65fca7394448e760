"""`rvgen process walk`."""

from rvgen.commands.processes.paths import PATHS, PathChoice, law_for, paths_job, supply_for
from rvgen.commands.shared.job import Job
from rvgen.commands.shared.options import option
from rvgen.commands.shared.run_options import run
from rvgen.commands.shared.run_plan import RunPlan
from rvgen.commands.shared.scalars import Number, number, real
from rvgen.variates.laws.base import Law
from rvgen.variates.processes.families.walk import Walk


def walk(
    plan: RunPlan = run(),
    step: Law = option("The distribution of a step", "DIST", law_for, "categorical([-1, 1])"),
    start: Number = option("The value at time 0", "X", default="0"),
    paths: PathChoice = PATHS,
) -> Job:
    """A random walk with steps of any distribution.

    The first row is the start, at t = 0. Whole steps from a whole start give whole values.

    Examples:
      rvgen process walk -n 100 --paths 3
      rvgen process walk --step 'cauchy(0, 0.1)' --start 10
    """
    real(start, "--start")  # refuses what is not finite; the walk needs a whole start kept whole
    return paths_job(plan, Walk(step, number(start, "--start"), supply_for(plan)), paths)
