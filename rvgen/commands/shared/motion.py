"""The options of Brownian motion and its relatives."""

import math
from functools import partial
from typing import NamedTuple

from rvgen.commands.processes.paths import PATHS, UNTIL, PathChoice, end_time
from rvgen.commands.shared.options import group_of, option
from rvgen.commands.shared.run_plan import RunPlan
from rvgen.commands.shared.scalars import positive, real
from rvgen.core.errors import UsageError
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
