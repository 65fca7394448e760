"""`rvgen process renewal`."""

from rvgen.commands.processes.paths import (
    PATHS,
    UNTIL,
    PathChoice,
    end_time,
    law_for,
    paths_job,
    supply_for,
)
from rvgen.commands.shared.job import Job
from rvgen.commands.shared.options import option
from rvgen.commands.shared.run_options import run
from rvgen.commands.shared.run_plan import RunPlan
from rvgen.variates.laws.base import Law
from rvgen.variates.processes.families.renewal import Renewal


def renewal(
    plan: RunPlan = run(),
    gap: Law = option("The time between arrivals", "DIST", law_for, required=True),
    until: float | None = UNTIL,
    paths: PathChoice = PATHS,
) -> Job:
    """The times of arrivals whose gaps are independent draws from a distribution.

    The first arrival comes one gap after time 0.

    Examples:
      rvgen process renewal --gap 'weibull(1.5, 2)' --until 50
      rvgen process renewal --gap 'uniform(8, 12)' --summary
    """
    return paths_job(plan, Renewal(gap, end_time(until), supply_for(plan)), paths)
