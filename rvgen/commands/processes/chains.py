"""`rvgen process markov` and `ctmc`."""

import numpy as np

from rvgen.commands.processes.paths import PATHS, UNTIL, PathChoice, end_time, supply_for
from rvgen.commands.shared import READING, Job, RunPlan, group_of, lists, option, run
from rvgen.core import Floats, UsageError, format_number
from rvgen.files.readers import ReadOptions
from rvgen.variates.processes.families.chains import Chain, ChainStart, ContinuousChain, Markov

GivenChain = tuple[Floats, tuple[str, ...] | None, ChainStart]


@np.errstate(all="ignore")
def _read(
    reading: ReadOptions = READING,
    matrix: lists.Data = option(
        "A row for each state that is left and a column for each that is entered: 'a,b;c,d', or a "
        "file, whose header names the states",
        "M",
        required=True,
    ),
    start: lists.Data = option(
        "A state, stationary, or a probability for each state. Default: the first state", "STATE"
    ),
    states: lists.Data = option(
        "The states' names. Default: the matrix's header, or 1, 2, ...", "LIST"
    ),
) -> GivenChain:
    """The matrix, its states' names if it has any, and the start."""
    values, names, row_names = lists.matrix(matrix, "--matrix", reading)
    names, header = names or row_names, values[0]
    numbered = (header == np.floor(header)).all() and len(set(header)) == len(header) > 1
    if names is None and numbered and len(values) == len(header) + 1:
        # Only the need to be square tells a header of numbers from a row.
        values, names = values[1:], tuple(map(format_number, header))
    if states is not None:
        names = tuple(map(format_number, lists.values(states, "--states", reading)))
    if isinstance(start, int | float | np.number):
        start = format_number(start)
    if start is None or (isinstance(start, str) and ("," not in start or start in (names or ()))):
        return values, names, start
    chances = lists.vector(start, "--start", reading)
    if chances.names and sorted(chances.names) == sorted(names or ()):
        return values, names, chances.values[[chances.names.index(name) for name in names or ()]]
    if chances.names:
        raise UsageError("--start has names, so it needs one probability for each state's name")
    return values, names, chances.values


CHAIN = group_of(_read)


def chain_job(plan: RunPlan, chain: Chain, paths: PathChoice) -> Job:
    if not plan.output.format().traits.labels:
        chain.number_states()
    return paths.job(plan, chain)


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
