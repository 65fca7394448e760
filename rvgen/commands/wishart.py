"""`rvgen wishart`."""

from rvgen.commands.shared import Job, RunPlan, option, real, run, switch
from rvgen.commands.shared.vector_inputs import COVARIANCE, Covariance
from rvgen.variates.vectors.wishart import METHODS, Wishart


def wishart(
    plan: RunPlan = run(*METHODS, reads=True),
    df: float = option("Any number above d - 1, or a whole one from 1", "X", real, required=True),
    covariance: Covariance = COVARIANCE,
    inverse: bool = switch("Inverse Wishart, with the mean Σ / (df - d - 1)"),
) -> Job:
    """Draw Wishart or inverse Wishart matrices.

    The mean is df Σ, for the d by d scale Σ. Each matrix is one row of d² values; npy has the shape
    (n, d, d). bartlett takes any df above d - 1, and direct any whole df.

    Examples:
      rvgen wishart --df 5 --sigma '2,0.5;0.5,1'
      rvgen wishart --df 12.5 --dim 10 --inverse -n 1e4 -o priors.npy
    """
    scale, _, names = covariance.resolve(plan.reading)
    return Job(plan, Wishart(df, scale, plan.supply, plan.method, inverse, names))
