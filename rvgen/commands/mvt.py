"""`rvgen mvt`."""

from rvgen.commands.shared import Job, RunPlan, option, real, run
from rvgen.commands.shared.lists import Data
from rvgen.commands.shared.vector_inputs import COVARIANCE, MEAN, Covariance
from rvgen.core import UsageError
from rvgen.variates.vectors.mixtures import Mvt


def mvt(
    plan: RunPlan = run("ratio", reads=True),
    df: float = option("The degrees of freedom, above 0", "X", real, required=True),
    covariance: Covariance = COVARIANCE,
    mean: Data = MEAN,
) -> Job:
    """Draw multivariate t vectors.

    Each row is a normal vector divided by one sqrt(V / df), for a chi-squared V. The matrix is the
    scale: the covariance is df / (df - 2) times it.

    Examples:
      rvgen mvt --df 4 --sigma '4,1;1,2'
      rvgen mvt --df 2.5 --dim 10 --ar1 0.8 -n 1e6 -o returns.npy
    """
    root, centre, names = covariance.resolve(plan.reading, mean)
    if covariance.sd is not None:
        if not df > 2:
            raise UsageError(f"with --df {df:g} a t has no sd; give its scale matrix as --sigma")
        shrink = (df - 2) / df
        root = root._replace(q=root.q * shrink**0.5, sigma=root.sigma * shrink)
    return Job(plan, Mvt(df, root, centre, plan.supply, names))
