"""`rvgen process queue`."""

import math
from typing import TYPE_CHECKING

from rvgen.commands.processes.paths import (
    ANY_UNTIL,
    PATHS,
    PathChoice,
    end_time,
    law_for,
    paths_job,
    supply_for,
    time_from_0,
)
from rvgen.commands.shared.job import Job
from rvgen.commands.shared.lists import Data
from rvgen.commands.shared.options import option
from rvgen.commands.shared.rates import FROM, PERIOD, is_table, rate_and_start
from rvgen.commands.shared.run_options import run
from rvgen.commands.shared.run_plan import RunPlan
from rvgen.commands.shared.scalars import Number, number, whole
from rvgen.core.blocks import INT64_MAX
from rvgen.core.errors import UsageError
from rvgen.variates.laws.base import Law
from rvgen.variates.processes.families.queue import Queue

if TYPE_CHECKING:
    from rvgen.variates.processes.families.rate_clock import RateClock


def _count_or_inf(given: Number, flag: str) -> float:
    return math.inf if given == "inf" or number(given, flag) > INT64_MAX else whole(given, flag, 1)


def queue(
    plan: RunPlan = run(reads=True),
    arrival: Law | None = option("The time between arrivals", "DIST", law_for),
    rate: Data = option(
        "In place of --arrival, Poisson arrivals: a number, a formula in t, or a table",
        "RATE",
        also="--arrival-rate",
    ),
    service: Law = option("The length of a service", "DIST", law_for, required=True),
    servers: float = option("The number of servers, or inf", "C", _count_or_inf, "1"),
    capacity: float = option(
        "The most customers present, those in service included", "K", _count_or_inf, "inf"
    ),
    from_: float | None = FROM,
    until: float | None = ANY_UNTIL,
    period: float | None = PERIOD,
    paths: PathChoice = PATHS,
) -> Job:
    """A first-come, first-served queue that starts empty: a row for each customer.

    A customer who finds it full is turned away, and has no start, wait or departure: those cells
    are empty, or NaN in bin and npy. A number given as a distribution is a fixed time, not a rate.

    Examples:
      rvgen process queue --arrival 'exp(rate=0.8)' --service 'exp(rate=1)' --summary
      rvgen process queue --arrival 'exp(rate=5)' --service 0.5 --servers 3 --capacity 6
      rvgen process queue --rate '9,4;12,10;14,3' --until 17 --service 'exp(rate=6)'
    """
    if (arrival is None) == (rate is None):
        raise UsageError(
            "a queue needs either --arrival, the distribution of the time between arrivals, or "
            "--rate, the rate of Poisson arrivals"
        )
    if rate is None and (from_ is not None or period is not None):
        raise UsageError("--from and --period go with --rate, not with --arrival")
    end = end_time(time_from_0(until) if rate is None else until)
    arrivals = _arrivals_at(rate, from_, end, period, plan) if arrival is None else arrival
    marked = plan.output.format().traits.labels
    process = Queue(arrivals, service, supply_for(plan), servers, capacity, end, marked=marked)
    return paths_job(plan, process, paths)


def _arrivals_at(
    given: Data, from_: float | None, until: float, period: float | None, plan: RunPlan
) -> "Law | RateClock":
    """A constant rate from time 0 is an exponential gap, for which there is theory."""
    from rvgen.variates.laws.families.exponential import Exponential
    from rvgen.variates.processes.families.poisson import poisson_process
    from rvgen.variates.processes.families.rate_clock import RateClock
    from rvgen.variates.processes.rates.piecewise import Piecewise

    rate, start = rate_and_start(given, from_, until, period, plan.reading)
    arrivals = poisson_process(rate, start, until, supply_for(plan), "inverse")
    if isinstance(rate, Piecewise) and not (start or is_table(given)) and rate.levels[0] > 0:
        return Exponential(rate=float(rate.levels[0]))
    return RateClock(arrivals)
