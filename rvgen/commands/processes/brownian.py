"""`rvgen process brownian`."""

import math

from rvgen.commands.processes.paths import paths_job, rows_per_path, supply_for
from rvgen.commands.shared.job import Job
from rvgen.commands.shared.motion import DRIFT, MOTION, Motion, steps_for
from rvgen.commands.shared.options import Idle, option
from rvgen.commands.shared.run_options import run
from rvgen.commands.shared.run_plan import RunPlan
from rvgen.commands.shared.scalars import real
from rvgen.core.errors import UsageError
from rvgen.variates.processes.families.diffusions import Brownian, BrownianBridge, Donsker
from rvgen.variates.processes.paths.running_sums import TimeGrid

_BRIDGED = Idle(lambda call: "end" in call.given, "the ends of a bridge fix its slope")


def brownian(
    plan: RunPlan = run("exact", "donsker"),
    start: float = option("The value at time 0", "X", real, "0"),
    drift: float | None = DRIFT._replace(idle=[_BRIDGED]),
    end: float | None = option(
        "Make a bridge with this value at --until, or in the last row", "X", real
    ),
    motion: Motion = MOTION,
) -> Job:
    """Brownian motion, or a Brownian bridge.

    X(t) = start + drift t + sigma W(t). The first row is the start, at time 0. Steps are exact at
    any --dt; --method donsker approximates them by tosses of a coin.

    Examples:
      rvgen process brownian --until 1 --dt 0.001
      rvgen process brownian --until 1 -n 101 --end 0 --paths 5
    """
    supply, grid = supply_for(plan), motion.grid(plan)
    if end is None:
        kind = Donsker if plan.method == "donsker" else Brownian
        return paths_job(plan, kind(grid, start, drift or 0.0, motion.sigma, supply), motion.paths)
    if plan.method == "donsker":
        raise UsageError("a walk of coin tosses cannot end at any value; drop --method or --end")
    if grid.until == math.inf:
        if (rows := rows_per_path(plan, motion.paths, bounded=False)) is None:
            raise UsageError("--end needs a last row: give --until, or a finite -n")
        grid = TimeGrid(grid.dt, grid.dt * steps_for(plan, rows))
    return paths_job(plan, BrownianBridge(grid, start, end, motion.sigma, supply), motion.paths)
