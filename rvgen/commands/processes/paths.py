"""What the processes share."""

import math
from typing import NamedTuple

from rvgen.commands.shared import Job, RunPlan, group_of, option, switch
from rvgen.commands.shared.scalars import Number, as_typed, real_or_inf, whole_from
from rvgen.core import Supply, UsageError, format_number
from rvgen.files.streaming.row_spans import Span
from rvgen.variates.laws import Law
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
    """The distribution of an expression. A number is a constant."""
    from rvgen.language.parse import parse_law

    expression = as_typed(given, flag, "an expression in a str")
    try:
        return parse_law(expression)
    except UsageError as error:
        raise UsageError(f"{flag}: {error}") from None


def _time_from_0(given: Number, flag: str) -> float:
    return end_time(real_or_inf(given, flag), from_0=True)


class PathChoice(NamedTuple):
    paths: int | None = option(
        "Independent paths, numbered in a path column. -n and --skip count the rows of each",
        "P",
        whole_from(1, MAX_PATHS),
    )
    last: bool = switch("Only the last row of each path")

    def rows(self, plan: RunPlan, bounded: bool) -> int | None:
        """-n. A chart's default number of rows is shared among the paths."""
        rows = plan.rows(bounded)
        if rows and plan.n is None and plan.report and (self.paths or self.last):
            return max(0 if self.last else rows // (self.paths or 1), LEAST_SHOWN_ROWS)
        return rows

    def job(self, plan: RunPlan, process: Process) -> Job:
        supply, skip = supply_for(plan), plan.skip
        rows = self.rows(plan, process.bounded)
        model = Paths(process, self.paths, rows, skip)
        # The model applies -n and --skip to each path, so the job takes all its rows.
        total = math.inf if rows is None else rows * model.paths
        plan = plan._replace(n=total, skip=0, fixed_engine=plan.engine)
        if self.last:
            from rvgen.files.streaming.kept import Last

            return Job(plan._replace(n=math.inf), Last(model, self.paths, Span()))
        if plan.shard is not None and model.length and not supply.sequential:
            # Paths of a known length are independent, so a shard skips those before its own.
            span = plan.span(model, None)
            passed, start = divmod(span.start, model.length // model.paths)
            model = Paths(process, self.paths, rows, skip, passed)
            plan = plan._replace(n=span.rows, skip=start, shard=None)
        return Job(plan, model)


PATHS = group_of(PathChoice)
UNTIL = option("Run to this time. Without -n, every row up to it", "T", _time_from_0)


def end_time(until: float | None, from_0: bool = False) -> float:
    if from_0 and until is not None and until < 0:
        raise UsageError(f"--until must be at least 0, not {format_number(until)}")
    return math.inf if until is None else until
