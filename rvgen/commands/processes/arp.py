"""`rvgen process arp`."""

from rvgen.commands.processes.arta import PHI, arta
from rvgen.commands.processes.paths import PATHS, PathChoice
from rvgen.commands.shared.job import Job
from rvgen.commands.shared.options import option
from rvgen.commands.shared.run_options import run
from rvgen.commands.shared.run_plan import RunPlan
from rvgen.commands.shared.scalars import positive
from rvgen.variates.laws.families.exponential import Pareto


def arp(
    plan: RunPlan = run(),
    phi: float = PHI,
    shape: float = option("Pareto's tail index", "X", positive, also="--alpha", required=True),
    scale: float = option("Pareto's least value", "X", positive, "1"),
    paths: PathChoice = PATHS,
) -> Job:
    """An autoregression whose every value is Pareto.

    A Gaussian AR(1) of unit variance goes through Φ and then Pareto's quantile function. It is
    stationary from its first row.

    Examples:
      rvgen process arp --phi 0.8 --shape 3 -n 200
      rvgen process arp --phi 0.8 --shape 5 --scale 2 --summary
    """
    return arta(plan, phi, Pareto(shape, scale), paths)
