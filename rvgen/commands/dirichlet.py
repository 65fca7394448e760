"""`rvgen dirichlet`."""

import numpy as np

from rvgen.commands.shared import Job, RunPlan, option, run, whole_from
from rvgen.commands.shared.lists import Data
from rvgen.commands.shared.vector_inputs import named_list
from rvgen.core import UsageError
from rvgen.variates.vectors.base import MAX_COLUMNS
from rvgen.variates.vectors.shares import Dirichlet


def dirichlet(
    plan: RunPlan = run("gamma", reads=True),
    alpha: Data = option("The shapes: 1,2,3 or a file; one with --dim", "V", required=True),
    dim: int | None = option(
        "The number of shares, for one --alpha", "D", whole_from(1, MAX_COLUMNS), also="-d"
    ),
) -> Job:
    """Draw shares that sum to 1.

    The mean of a share is its alpha over the sum of all. Small alphas favour the corners.

    Examples:
      rvgen dirichlet --alpha 2,3,5
      rvgen dirichlet --alpha 0.1 --dim 20 -n 1000
    """
    _, shapes, names = named_list(alpha, "--alpha", plan.reading)
    size = dim or len(shapes)
    if len(shapes) not in (1, size):
        raise UsageError(f"--alpha has {len(shapes)} values, but --dim is {size}")
    return Job(plan, Dirichlet(np.resize(shapes, size), names if len(shapes) == size else None))
