"""What the builders of processes share."""

import math

from rvgen.commands.shared.job import Job
from rvgen.commands.shared.run_plan import RunPlan
from rvgen.commands.shared.scalars import Number, as_typed, number, positive, real, whole
from rvgen.core.errors import UsageError
from rvgen.core.source import Supply
from rvgen.variates.laws.base import Law
from rvgen.variates.processes.base import Process
from rvgen.variates.processes.paths.layout import Paths

LEAST_SHOWN_ROWS = 10
MAX_PATHS = 10**18


def supply_for(plan: RunPlan) -> Supply:
    if (supply := plan.supply) is Supply.POINTS:
        raise UsageError(
            "a process needs independent uniforms from row to row, and designed points, being "
            "evenly spread, would bias its paths. Use a pseudo-random --engine, with no design"
        )
    return supply


def law_for(given: str | float, flag: str) -> Law:
    """The law of an expression. A number is a constant."""
    from rvgen.language.parse import parse_law

    expression = as_typed(given, flag, "an expression in a str")
    try:
        return parse_law(expression)
    except UsageError as error:
        raise UsageError(f"{flag}: {error}") from None


def end_time(until: Number | None, *, signed: bool = False) -> float:
    """--until, which is inf if absent."""
    if until is None or number(until, "--until") == math.inf:
        return math.inf
    return real(until, "--until") if signed else positive(until, "--until", or_zero=True)


def rows_per_path(plan: RunPlan, paths: Number | None, bounded: bool) -> int | None:
    """-n. A chart's default number of rows is shared among the paths."""
    rows, count = plan.rows(bounded), _path_count(paths)
    if rows and count and plan.n is None and plan.report:
        return max(rows // count, LEAST_SHOWN_ROWS)
    return rows


def paths_job(plan: RunPlan, process: Process, paths: Number | None) -> Job:
    supply, count, skip = supply_for(plan), _path_count(paths), plan.skip
    rows = rows_per_path(plan, paths, process.bounded)
    model = Paths(process, count, rows, skip)
    # The model applies -n and --skip to each path, so the job takes all the rows that it gives.
    total = math.inf if rows is None else rows * model.paths
    plan = plan._replace(n=total, skip=0, fixed_engine=plan.engine)
    if plan.shard is not None and model.length and not supply.sequential:
        # Paths of a known length are independent, so a shard need not run those before its own.
        span = plan.span(model, None)
        passed, start = divmod(span.start, model.length // model.paths)
        model = Paths(process, count, rows, skip, passed)
        plan = plan._replace(n=span.rows, skip=start, shard=None)
    return Job(plan, model)


def _path_count(paths: Number | None) -> int | None:
    return None if paths is None else whole(paths, "--paths", 1, MAX_PATHS)
