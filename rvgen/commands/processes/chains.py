"""The jobs of the Markov chains."""

import numpy as np

from rvgen.commands.processes.paths import end_time, paths_job, supply_for
from rvgen.commands.shared import lists
from rvgen.commands.shared.job import Job
from rvgen.commands.shared.run_plan import RunPlan, methods
from rvgen.commands.shared.scalars import Number
from rvgen.core.blocks import Floats
from rvgen.core.errors import UsageError, format_number
from rvgen.files.readers.options import ReadOptions
from rvgen.variates.processes.families.chains import Chain, ChainStart, ContinuousChain, Markov


@methods()
def markov(
    plan: RunPlan,
    *,
    matrix: lists.Data,
    start: lists.Data = None,
    states: lists.Data = None,
    paths: Number | None = None,
) -> Job:
    with np.errstate(all="ignore"):
        chain = Markov(*_read(matrix, start, states, plan.reading))
    return _chain_job(plan, chain, paths)


@methods()
def ctmc(
    plan: RunPlan,
    *,
    matrix: lists.Data,
    start: lists.Data = None,
    states: lists.Data = None,
    until: Number | None = None,
    paths: Number | None = None,
) -> Job:
    with np.errstate(all="ignore"):
        given = _read(matrix, start, states, plan.reading)
        chain = ContinuousChain(*given, end_time(until), supply_for(plan))
    return _chain_job(plan, chain, paths)


def _read(
    matrix: lists.Data, start: lists.Data, states: lists.Data, reading: ReadOptions
) -> tuple[Floats, tuple[str, ...] | None, ChainStart]:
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


def _chain_job(plan: RunPlan, chain: Chain, paths: Number | None) -> Job:
    if plan.output.format().name == "bin":
        chain.number_states()
    return paths_job(plan, chain, paths)
