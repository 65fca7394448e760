"""`rvgen multinomial`."""

from rvgen.commands.shared import Job, RunPlan, option, run, whole_from
from rvgen.commands.shared.lists import Data
from rvgen.commands.shared.vector_inputs import named_shares
from rvgen.core import INT64_MAX, UsageError
from rvgen.variates.vectors.shares import Multinomial


def multinomial(
    plan: RunPlan = run("binomial", reads=True),
    trials: int = option(
        "The sum of a row", "N", whole_from(0, INT64_MAX), also="--size", required=True
    ),
    probs: Data = option("Probabilities that sum to 1: 0.2,0.3,0.5 or a file", "V"),
    weights: Data = option("Relative weights, in place of --probs", "V"),
) -> Job:
    """Draw the counts of trials by category.

    The time for a row does not grow with the number of trials.

    Examples:
      rvgen multinomial --trials 10 --probs 0.2,0.3,0.5
      rvgen multinomial --trials 1e12 --weights 1,1,1,1,1,1
    """
    if (probs is None) == (weights is None):
        raise UsageError("give either --probs, such as 0.2,0.3,0.5, or --weights")
    what, given = ("--probs", probs) if weights is None else ("--weights", weights)
    _, shares, names = named_shares(given, what, plan.reading, "multinomial")
    return Job(plan, Multinomial(trials, shares, names))
