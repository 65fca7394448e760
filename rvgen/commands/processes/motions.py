"""`rvgen process brownian`, `gbm`, `ou` and `walk`."""

import math
from functools import partial
from typing import NamedTuple

from rvgen.commands.processes.paths import PATHS, UNTIL, PathChoice, end_time, law_for, supply_for
from rvgen.commands.shared import Idle, Job, RunPlan, group_of, option, run
from rvgen.commands.shared.scalars import Number, number, positive, real
from rvgen.core import UsageError
from rvgen.variates.laws import Law
from rvgen.variates.processes.families import diffusions
from rvgen.variates.processes.families.walks import Walk
from rvgen.variates.processes.paths.running_sums import TimeGrid

DEFAULT_STEPS = 1000
MAX_STEPS = 2**61
DRIFT = option("The drift per unit of time. Default: 0", "X", real, also="--mu")


class Motion(NamedTuple):
    dt: float | None = option(
        "The time between rows. Default: 1; with --until, what spreads the -n rows from 0 to it, "
        "or makes 1,000 steps",
        "X",
        positive,
    )
    until: float | None = UNTIL
    sigma: float = option("The sd per root of unit time", "X", partial(positive, or_zero=True), "1")
    paths: PathChoice = PATHS

    def grid(self, plan: RunPlan) -> TimeGrid:
        end = end_time(self.until)
        if self.dt is not None or not 0 < end < math.inf:
            return TimeGrid(self.dt or 1.0, end)
        rows = plan.rows(finite=True)
        steps = DEFAULT_STEPS if rows is None else steps_for(plan, rows)
        if not end / steps:
            raise UsageError(f"--until {end} is too short to cut into {steps:,} steps")
        return TimeGrid(end / steps, end)


MOTION = group_of(Motion)


def steps_for(plan: RunPlan, rows: int) -> int:
    return min(max(1, plan.skip + rows - 1), MAX_STEPS)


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
        kind = diffusions.Donsker if plan.method == "donsker" else diffusions.Brownian
        return motion.paths.job(plan, kind(grid, start, drift or 0.0, motion.sigma, supply))
    if plan.method == "donsker":
        raise UsageError("a walk of coin tosses cannot end at any value; drop --method or --end")
    if grid.until == math.inf:
        if (rows := motion.paths.rows(plan, bounded=False)) is None:
            raise UsageError("--end needs a last row: give --until, or a finite -n")
        grid = TimeGrid(grid.dt, grid.dt * steps_for(plan, rows))
    return motion.paths.job(plan, diffusions.BrownianBridge(grid, start, end, motion.sigma, supply))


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
    process = diffusions.GeometricBrownian(grid, start, drift or 0.0, motion.sigma, supply)
    return motion.paths.job(plan, process)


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
    process = diffusions.OrnsteinUhlenbeck(grid, start, theta, level, motion.sigma, supply)
    return motion.paths.job(plan, process)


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
    return paths.job(plan, Walk(step, number(start, "--start"), supply_for(plan)))
