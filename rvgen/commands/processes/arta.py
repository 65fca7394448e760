"""`rvgen process arta`."""

from rvgen.commands.processes.paths import PATHS, PathChoice, law_for, paths_job, supply_for
from rvgen.commands.shared.job import Job
from rvgen.commands.shared.options import option
from rvgen.commands.shared.run_options import run
from rvgen.commands.shared.run_plan import RunPlan
from rvgen.commands.shared.scalars import real
from rvgen.variates.laws.base import Law
from rvgen.variates.processes.families.ear_and_arta import Arta

PHI = option("The lag-1 correlation of the Gaussian series, inside ±1", "X", real, required=True)


def arta(
    plan: RunPlan = run(),
    phi: float = PHI,
    marginal: Law = option("The distribution of every value", "DIST", law_for, required=True),
    paths: PathChoice = PATHS,
) -> Job:
    """An autoregression with any marginal distribution.

    A Gaussian AR(1) of unit variance goes through Φ and then the distribution's quantile function.
    It is stationary from its first row. The values' own correlation is weaker than φ; --summary
    gives it.

    Examples:
      rvgen process arta --phi 0.8 --marginal 'gamma(2, 3)' -n 200
      rvgen process arta --phi -0.5 --marginal 'poisson(4)' --summary
    """
    return paths_job(plan, Arta(phi, marginal, supply_for(plan)), paths)
