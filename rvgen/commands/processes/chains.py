"""`rvgen process markov` and `ctmc`."""

import numpy as np

from rvgen.commands.processes.paths import PATHS, UNTIL, PathChoice, end_time, supply_for
from rvgen.commands.shared.chain_options import CHAIN, GivenChain, chain_job
from rvgen.commands.shared.job import Job
from rvgen.commands.shared.run_options import run
from rvgen.commands.shared.run_plan import RunPlan
from rvgen.variates.processes.families.chains import ContinuousChain, Markov


def markov(plan: RunPlan = run(), chain: GivenChain = CHAIN, paths: PathChoice = PATHS) -> Job:
    """A Markov chain in steps, from a matrix of transition probabilities.

    Each row of the matrix sums to 1. The first row written is the start, at step 0. A chain stays
    in an absorbing state for the rest of its rows.

    Examples:
      rvgen process markov --matrix '0.9,0.1;0.5,0.5' --states sun,rain
      rvgen process markov --matrix chain.csv --start stationary --summary
    """
    with np.errstate(all="ignore"):
        process = Markov(*chain)
    return chain_job(plan, process, paths)


def ctmc(
    plan: RunPlan = run(),
    chain: GivenChain = CHAIN,
    until: float | None = UNTIL,
    paths: PathChoice = PATHS,
) -> Job:
    """A Markov chain in continuous time, from a matrix of rates.

    Each row of the matrix sums to 0, or else its whole diagonal is 0. There is a row for the start,
    at time 0, and one for each jump. A path ends in an absorbing state.

    Examples:
      rvgen process ctmc --matrix '-1,1;4,-4' --states up,down --until 100
      rvgen process ctmc --matrix rates.csv --start stationary --summary
    """
    with np.errstate(all="ignore"):
        process = ContinuousChain(*chain, end_time(until), supply_for(plan))
    return chain_job(plan, process, paths)
