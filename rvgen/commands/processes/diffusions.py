"""The jobs of Brownian motion, its relatives, and random walks."""

import math

from rvgen.commands.processes.paths import end_time, law_for, paths_job, rows_per_path, supply_for
from rvgen.commands.shared.job import Job
from rvgen.commands.shared.run_plan import RunPlan, methods
from rvgen.commands.shared.scalars import Number, number, positive, real
from rvgen.core.errors import UsageError
from rvgen.variates.processes.families.diffusions import (
    Brownian,
    BrownianBridge,
    Donsker,
    GeometricBrownian,
    OrnsteinUhlenbeck,
)
from rvgen.variates.processes.paths.running_sums import TimeGrid

DEFAULT_STEPS = 1000
MAX_STEPS = 2**61


@methods("exact", "donsker")
def brownian(
    plan: RunPlan,
    *,
    start: Number = 0,
    drift: Number | None = None,
    end: Number | None = None,
    dt: Number | None = None,
    until: Number | None = None,
    sigma: Number = 1,
    paths: Number | None = None,
) -> Job:
    first, supply, grid = real(start, "--start"), supply_for(plan), _grid(plan, dt, until)
    if end is None:
        kind = Donsker if plan.method == "donsker" else Brownian
        return paths_job(plan, kind(grid, first, _drift(drift), _sigma(sigma), supply), paths)
    if plan.method == "donsker":
        raise UsageError("a walk of coin tosses cannot end at any value; drop --method or --end")
    if grid.until == math.inf:
        if (rows := rows_per_path(plan, paths, bounded=False)) is None:
            raise UsageError("--end needs a last row: give --until, or a finite -n")
        grid = TimeGrid(grid.dt, grid.dt * _steps(plan, rows))
    bridge = BrownianBridge(grid, first, real(end, "--end"), _sigma(sigma), supply)
    if _drift(drift):
        bridge.warnings = ("--drift has no effect on a bridge, whose ends fix its slope",)
    return paths_job(plan, bridge, paths)


@methods("exact")
def gbm(
    plan: RunPlan,
    *,
    start: Number = 1,
    drift: Number | None = None,
    dt: Number | None = None,
    until: Number | None = None,
    sigma: Number = 1,
    paths: Number | None = None,
) -> Job:
    first, grid = positive(start, "--start"), _grid(plan, dt, until)
    process = GeometricBrownian(grid, first, _drift(drift), _sigma(sigma), supply_for(plan))
    return paths_job(plan, process, paths)


@methods("exact")
def ou(
    plan: RunPlan,
    *,
    start: Number = "stationary",
    theta: Number = 1,
    mean: Number = 0,
    drift: Number | None = None,
    dt: Number | None = None,
    until: Number | None = None,
    sigma: Number = 1,
    paths: Number | None = None,
) -> Job:
    speed = positive(theta, "--theta")
    level = real(mean, "--mean") + _drift(drift) / speed
    if not math.isfinite(level):
        raise UsageError(f"--drift {drift} over --theta {theta} is past what float64 holds")
    grid = _grid(plan, dt, until)
    first = None if str(start).lower() == "stationary" else real(start, "--start")
    process = OrnsteinUhlenbeck(grid, first, speed, level, _sigma(sigma), supply_for(plan))
    return paths_job(plan, process, paths)


@methods()
def walk(
    plan: RunPlan,
    *,
    step: str = "categorical([-1, 1])",
    start: Number = 0,
    paths: Number | None = None,
) -> Job:
    from rvgen.variates.processes.families.walk import Walk

    real(start, "--start")  # refuses what is not finite; the walk needs a whole start kept whole
    process = Walk(law_for(step, "--step"), number(start, "--start"), supply_for(plan))
    return paths_job(plan, process, paths)


def _grid(plan: RunPlan, dt: Number | None, until: Number | None) -> TimeGrid:
    end = end_time(until)
    if dt is not None or not 0 < end < math.inf:
        return TimeGrid(1.0 if dt is None else positive(dt, "--dt"), end)
    rows = plan.rows(finite=True)
    steps = DEFAULT_STEPS if rows is None else _steps(plan, rows)
    if not end / steps:
        raise UsageError(f"--until {until} is too short to cut into {steps:,} steps")
    return TimeGrid(end / steps, end)


def _steps(plan: RunPlan, rows: int) -> int:
    return min(max(1, plan.skip + rows - 1), MAX_STEPS)


def _drift(drift: Number | None) -> float:
    return 0.0 if drift is None else real(drift, "--drift")


def _sigma(sigma: Number) -> float:
    return positive(sigma, "--sigma", or_zero=True)
