"""`rvgen process gbm`."""

from rvgen.commands.processes.paths import paths_job, supply_for
from rvgen.commands.shared.job import Job
from rvgen.commands.shared.motion import DRIFT, MOTION, Motion
from rvgen.commands.shared.options import option
from rvgen.commands.shared.run_options import run
from rvgen.commands.shared.run_plan import RunPlan
from rvgen.commands.shared.scalars import positive
from rvgen.variates.processes.families.diffusions import GeometricBrownian


def gbm(
    plan: RunPlan = run("exact"),
    start: float = option("The value at time 0, above 0", "X", positive, "1"),
    drift: float | None = DRIFT,
    motion: Motion = MOTION,
) -> Job:
    """Geometric Brownian motion.

    dX = drift X dt + sigma X dW, so the mean at time t is start exp(drift t). The first row is the
    start, at time 0. Steps are exact at any --dt.

    Examples:
      rvgen process gbm --start 100 --drift 0.05 --sigma 0.2 --dt 1/252 --until 1
      rvgen process gbm --sigma 0.3 --until 1 -n 13 --paths 1000
    """
    grid, supply = motion.grid(plan), supply_for(plan)
    process = GeometricBrownian(grid, start, drift or 0.0, motion.sigma, supply)
    return paths_job(plan, process, motion.paths)
