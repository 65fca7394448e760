"""The jobs of `wishart`, `sphere`, `dirichlet` and `multinomial`."""

import numpy as np

from rvgen.commands.shared.covariance import Covariance
from rvgen.commands.shared.job import Job
from rvgen.commands.shared.lists import Data
from rvgen.commands.shared.named_arrays import named_list, named_shares
from rvgen.commands.shared.run_plan import RunPlan, methods
from rvgen.commands.shared.scalars import Number, real, whole
from rvgen.core.blocks import INT64_MAX
from rvgen.core.errors import UsageError
from rvgen.variates.vectors.base import MAX_COLUMNS
from rvgen.variates.vectors.dirichlet import Dirichlet
from rvgen.variates.vectors.sphere import METHODS as SPHERE_METHODS
from rvgen.variates.vectors.sphere import Sphere
from rvgen.variates.vectors.wishart import METHODS as WISHART_METHODS
from rvgen.variates.vectors.wishart import Wishart


@methods(*WISHART_METHODS)
def wishart(plan: RunPlan, covariance: Covariance, *, df: Number, inverse: bool) -> Job:
    scale, _, names = covariance.resolve(plan.reading)
    return Job(plan, Wishart(real(df, "--df"), scale, plan.supply, plan.method, inverse, names))


@methods(*SPHERE_METHODS)
def sphere(plan: RunPlan, *, dim: Number, radius: Number, ball: bool) -> Job:
    size = whole(dim, "--dim", 1, MAX_COLUMNS)
    return Job(plan, Sphere(size, real(radius, "--radius"), ball, plan.supply, plan.method))


@methods("gamma")
def dirichlet(plan: RunPlan, *, alpha: Data, dim: Number | None) -> Job:
    _, shapes, names = named_list(alpha, "--alpha", plan.reading)
    size = len(shapes) if dim is None else whole(dim, "--dim", 1, MAX_COLUMNS)
    if len(shapes) not in (1, size):
        raise UsageError(f"--alpha has {len(shapes)} values, but --dim is {size}")
    return Job(plan, Dirichlet(np.resize(shapes, size), names if len(shapes) == size else None))


@methods("binomial")
def multinomial(plan: RunPlan, *, trials: Number, probs: Data, weights: Data) -> Job:
    from rvgen.variates.vectors.multinomial import Multinomial

    if (probs is None) == (weights is None):
        raise UsageError("give either --probs, such as 0.2,0.3,0.5, or --weights")
    what, given = ("--probs", probs) if weights is None else ("--weights", weights)
    _, shares, names = named_shares(given, what, plan.reading, "multinomial")
    return Job(plan, Multinomial(whole(trials, "--trials", 0, INT64_MAX), shares, names))
