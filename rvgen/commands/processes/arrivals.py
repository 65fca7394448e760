"""The jobs of the arrival processes and the queue."""

import math
import numbers
import os
import re
from typing import TYPE_CHECKING

from rvgen.commands.processes.paths import end_time, law_for, paths_job, supply_for
from rvgen.commands.shared import lists
from rvgen.commands.shared.job import Job
from rvgen.commands.shared.run_plan import RunPlan, methods
from rvgen.commands.shared.scalars import Number, as_typed, number, positive, real, whole
from rvgen.core.blocks import INT64_MAX
from rvgen.core.errors import UsageError, format_number
from rvgen.files.readers.options import ReadOptions
from rvgen.variates.processes.base import Process

if TYPE_CHECKING:
    from rvgen.variates.laws.base import Law
    from rvgen.variates.processes.families.poisson import GivenRate
    from rvgen.variates.processes.families.rate_clock import RateClock

FILE_NAME = re.compile(r"\.(csv|tsv|txt|dat|jsonl?|xlsx|npy|parquet|arrow|gz)$", re.IGNORECASE)


@methods("thinning", "inverse")
def poisson(
    plan: RunPlan,
    *,
    rate: lists.Data = 1,
    from_: Number | None = None,
    until: Number | None = None,
    given: Number | None = None,
    rate_max: Number | None = None,
    period: Number | None = None,
    paths: Number | None = None,
) -> Job:
    from rvgen.variates.processes.families.poisson import poisson_process
    from rvgen.variates.processes.families.poisson_given_count import conditioned_process

    end, supply = end_time(until, signed=True), supply_for(plan)
    chosen, start = _rate_and_start(rate, from_, end, period, plan.reading)
    ceiling = None if rate_max is None else positive(rate_max, "--rate-max")
    process: Process
    if given is None:
        process = poisson_process(chosen, start, end, supply, plan.method, ceiling)
    else:
        count = whole(given, "--given", 0, INT64_MAX)
        process = conditioned_process(chosen, start, end, supply, count, plan.method, ceiling)
    return paths_job(plan, process, paths)


@methods()
def renewal(
    plan: RunPlan, *, gap: str | float, until: Number | None = None, paths: Number | None = None
) -> Job:
    from rvgen.variates.processes.families.renewal import Renewal

    return paths_job(plan, Renewal(law_for(gap, "--gap"), end_time(until), supply_for(plan)), paths)


@methods()
def queue(
    plan: RunPlan,
    *,
    service: str | float,
    arrival: str | float | None = None,
    rate: lists.Data = None,
    from_: Number | None = None,
    period: Number | None = None,
    servers: Number = 1,
    capacity: Number = math.inf,
    until: Number | None = None,
    paths: Number | None = None,
) -> Job:
    from rvgen.variates.processes.families.queue import Queue

    if (arrival is None) == (rate is None):
        raise UsageError(
            "a queue needs either --arrival, the law of the time between arrivals, or --rate, "
            "the rate of Poisson arrivals"
        )
    if rate is None and (from_ is not None or period is not None):
        raise UsageError("--from and --period go with --rate, not with --arrival")
    end = end_time(until, signed=rate is not None)
    process = Queue(
        _arrivals_at(rate, from_, end, period, plan)
        if arrival is None
        else law_for(arrival, "--arrival"),
        law_for(service, "--service"),
        supply_for(plan),
        _count_or_inf(servers, "--servers"),
        _count_or_inf(capacity, "--capacity"),
        end,
        marked=plan.output.format().name != "bin",
    )
    return paths_job(plan, process, paths)


def _arrivals_at(
    given: lists.Data, from_: Number | None, until: float, period: Number | None, plan: RunPlan
) -> "Law | RateClock":
    """A constant rate from time 0 is an exponential gap, for which there is theory."""
    from rvgen.variates.laws.families.exponential import Exponential
    from rvgen.variates.processes.families.poisson import poisson_process
    from rvgen.variates.processes.families.rate_clock import RateClock
    from rvgen.variates.processes.rates.piecewise import Piecewise

    rate, start = _rate_and_start(given, from_, until, period, plan.reading)
    arrivals = poisson_process(rate, start, until, supply_for(plan), "inverse")
    if isinstance(rate, Piecewise) and not (start or _is_table(given)) and rate.levels[0] > 0:
        return Exponential(rate=float(rate.levels[0]))
    return RateClock(arrivals)


def _rate_and_start(
    rate: lists.Data,
    from_: Number | None,
    until: float,
    period: Number | None,
    reading: ReadOptions,
) -> tuple["GivenRate", float]:
    start = None if from_ is None else real(from_, "--from")
    cycle = None if period is None else positive(period, "--period")
    if _is_table(rate):
        return _rate_table(rate, start, until, cycle, reading)
    if period is not None:
        raise UsageError("--period repeats a table of rates. A formula can use mod(t, PERIOD)")
    return _rate_formula(as_typed(rate, "--rate"), start or 0.0), start or 0.0


def _is_table(rate: lists.Data) -> bool:
    if not isinstance(rate, str):
        return not isinstance(rate, numbers.Real)
    if re.fullmatch(r"[\d.]+|t", rate):
        return False
    return rate == "-" or ";" in rate or os.path.exists(rate) or bool(FILE_NAME.search(rate))


def _rate_table(
    given: lists.Data, start: float | None, until: float, period: float | None, reading: ReadOptions
) -> tuple["GivenRate", float]:
    """The rate, and the time to start at."""
    from rvgen.variates.processes.rates.piecewise import Periodic
    from rvgen.variates.processes.rates.rate_table import from_table, with_clock_times

    values, names, note = with_clock_times(*lists.matrix(given, "--rate", reading))
    if note:
        reading.warn(note)
    rate = from_table(values, names, period, [until] if start is None else [start, until])
    first = (rate.cycle if isinstance(rate, Periodic) else rate).edges[0]
    return rate, float(first) if start is None else start


def _rate_formula(text: str, start: float) -> "GivenRate":
    from rvgen.language.parse import parse_formula
    from rvgen.variates.processes.rates.piecewise import Piecewise

    try:
        formula = parse_formula(text, "t")
    except UsageError as error:
        raise UsageError(f"--rate must be a number, a formula in t or a file: {error}") from None
    if formula.constant is None:
        return formula
    if not 0 <= formula.constant < math.inf:
        raise UsageError(
            f"--rate must be finite and at least 0, not {format_number(formula.constant)}"
        )
    return Piecewise.flat(formula.constant, start)


def _count_or_inf(given: Number, flag: str) -> float:
    return math.inf if given == "inf" or number(given, flag) > INT64_MAX else whole(given, flag, 1)
