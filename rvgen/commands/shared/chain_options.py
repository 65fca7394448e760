"""The matrix, the states and the start of a Markov chain."""

import numpy as np

from rvgen.commands.processes.paths import PathChoice
from rvgen.commands.shared import lists
from rvgen.commands.shared.job import Job
from rvgen.commands.shared.options import group_of, option
from rvgen.commands.shared.reading import READING
from rvgen.commands.shared.run_plan import RunPlan
from rvgen.core.blocks import Floats
from rvgen.core.errors import UsageError, format_number
from rvgen.files.readers.options import ReadOptions
from rvgen.variates.processes.families.chains import Chain, ChainStart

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
