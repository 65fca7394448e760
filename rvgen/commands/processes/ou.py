"""`rvgen process ou`."""

import math

from rvgen.commands.processes.paths import paths_job, supply_for
from rvgen.commands.shared.job import Job
from rvgen.commands.shared.motion import MOTION, Motion
from rvgen.commands.shared.options import option
from rvgen.commands.shared.run_options import run
from rvgen.commands.shared.run_plan import RunPlan
from rvgen.commands.shared.scalars import Number, positive, real
from rvgen.core.errors import UsageError
from rvgen.variates.processes.families.diffusions import OrnsteinUhlenbeck


def _start(given: Number, flag: str) -> float | None:
    return None if str(given).lower() == "stationary" else real(given, flag)


def ou(
    plan: RunPlan = run("exact"),
    start: float | None = option("The value at time 0", "X", _start, "stationary"),
    theta: float = option("The speed of return, above 0", "X", positive, "1"),
    mean: float = option("The level returned to", "X", real, "0", also="--mu"),
    drift: float | None = option(
        "A constant push, which moves the level by drift/theta. Default: 0", "X", real
    ),
    motion: Motion = MOTION,
) -> Job:
    """The Ornstein-Uhlenbeck process.

    dX = theta (mean - X) dt + sigma dW. The first row is the start, at time 0. Steps are exact at
    any --dt.

    Examples:
      rvgen process ou --theta 2 --mean 5 --start 0 --until 10 --dt 0.01
      rvgen process ou --theta 0.5 --summary
    """
    level = mean + (drift or 0.0) / theta
    if not math.isfinite(level):
        raise UsageError(f"--drift {drift} over --theta {theta} is past what float64 holds")
    grid, supply = motion.grid(plan), supply_for(plan)
    process = OrnsteinUhlenbeck(grid, start, theta, level, motion.sigma, supply)
    return paths_job(plan, process, motion.paths)
