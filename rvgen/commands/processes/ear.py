"""`rvgen process ear`."""

from rvgen.commands.processes.paths import PATHS, PathChoice, paths_job, supply_for
from rvgen.commands.shared.job import Job
from rvgen.commands.shared.options import option
from rvgen.commands.shared.run_options import run
from rvgen.commands.shared.run_plan import RunPlan
from rvgen.commands.shared.scalars import positive, real
from rvgen.variates.processes.families.ear_and_arta import Ear


def ear(
    plan: RunPlan = run(),
    phi: float = option("The lag-1 correlation, from 0 to below 1", "X", real, required=True),
    rate: float = option("The marginal's rate", "X", positive, "1", also="--lambda"),
    paths: PathChoice = PATHS,
) -> Job:
    """An autoregression whose every value is exponential.

    X_t = φ X_(t-1), plus an exponential with probability 1 - φ. It is stationary from its first
    row, and its autocorrelation at lag k is φ^k.

    Examples:
      rvgen process ear --phi 0.75 --rate 2 -n 200
      rvgen process ear --phi 0.75 --summary
    """
    return paths_job(plan, Ear(phi, rate, supply_for(plan)), paths)
