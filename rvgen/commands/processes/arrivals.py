"""`rvgen process poisson`, `renewal` and `queue`."""

import math
import numbers
import os
import re

from rvgen.commands.processes.paths import PATHS, UNTIL, PathChoice, end_time, law_for, supply_for
from rvgen.commands.shared import Job, RunPlan, lists, option, run, scalars
from rvgen.commands.shared.lists import Data
from rvgen.commands.shared.scalars import Number, number, positive, real, whole, whole_from
from rvgen.core import INT64_MAX, UsageError, format_number
from rvgen.files.readers import ReadOptions
from rvgen.variates.laws import Law
from rvgen.variates.laws.families.exponential import Exponential
from rvgen.variates.processes.families.poisson import Arrivals, GivenRate
from rvgen.variates.processes.families.queue import Queue, RateClock
from rvgen.variates.processes.families.walks import Renewal
from rvgen.variates.processes.rates import piecewise
from rvgen.variates.processes.rates.piecewise import Periodic, Piecewise

FILE_NAME = re.compile(r"\.(csv|tsv|txt|dat|jsonl?|xlsx|npy|parquet|arrow|gz)$", re.IGNORECASE)
FROM = option("The time to start at. Default: 0, or a table's first", "A", real)
ANY_UNTIL = UNTIL._replace(parse=scalars.real_or_inf)  # since time may start below 0
PERIOD = option("Repeat a table of rates this often", "T", positive)


def rate_and_start(
    given: Data, start: float | None, until: float, period: float | None, reading: ReadOptions
) -> tuple[GivenRate, float]:
    if not is_table(given):
        if period is not None:
            raise UsageError("--period repeats a table of rates. A formula can use mod(t, PERIOD)")
        return _rate_formula(scalars.as_typed(given, "--rate"), start or 0.0), start or 0.0
    values, names, note = piecewise.with_clock_times(*lists.matrix(given, "--rate", reading))
    if note:
        reading.warn(note)
    rate = piecewise.from_table(values, names, period, [until] if start is None else [start, until])
    first = (rate.cycle if isinstance(rate, Periodic) else rate).edges[0]
    return rate, float(first) if start is None else start


def is_table(rate: Data) -> bool:
    if not isinstance(rate, str):
        return not isinstance(rate, numbers.Real)
    if re.fullmatch(r"[\d.]+|t", rate):
        return False
    return rate == "-" or ";" in rate or os.path.exists(rate) or bool(FILE_NAME.search(rate))


def _rate_formula(text: str, start: float) -> GivenRate:
    from rvgen.language.parse import parse_formula

    try:
        formula = parse_formula(text, "t")
    except UsageError as error:
        raise UsageError(f"--rate must be a number, a formula in t or a file: {error}") from None
    if formula.constant is None:
        return formula
    if not 0 <= formula.constant < math.inf:
        typed = format_number(formula.constant)
        raise UsageError(f"--rate must be finite and at least 0, not {typed}")
    return Piecewise.flat(formula.constant, start)


def poisson(
    plan: RunPlan = run("thinning", "inverse", reads=True),
    rate: Data = option(
        "Arrivals per unit of time: a number, a formula in t, or a table",
        "RATE",
        default="1",
        also="--lambda",
    ),
    from_: float | None = FROM,
    until: float | None = ANY_UNTIL,
    given: int | None = option(
        "Exactly N arrivals between --from and --until; each of them depends on N",
        "N",
        whole_from(0, INT64_MAX),
    ),
    rate_max: float | None = option(
        "The bound for thinning; a rate above it is an error. Default: found", "X", positive
    ),
    period: float | None = PERIOD,
    paths: PathChoice = PATHS,
) -> Job:
    """The times of Poisson arrivals, at a rate that may change.

    A table is a file, or typed as '0,2;8,10'. Its rows are a time and the rate from then on; or a
    start, an end and the rate between them; or one rate for each unit of time.

    By default a number or a table is inverted and a formula is thinned. Both are exact.

    Examples:
      rvgen process poisson --rate 3 --until 10
      rvgen process poisson --rate '5 + 4*sin(t)' --until 100 --hist
      rvgen process poisson --rate hourly.csv --period 24 --until 168
      rvgen process poisson --given 20 --from 9 --until 17
    """
    end, supply = end_time(until), supply_for(plan)
    chosen, start = rate_and_start(rate, from_, end, period, plan.reading)
    arrivals = Arrivals(chosen, start, end, supply, rate_max, given)
    return paths.job(plan, arrivals.process(plan.method))


def renewal(
    plan: RunPlan = run(),
    gap: Law = option("The time between arrivals", "DIST", law_for, required=True),
    until: float | None = UNTIL,
    paths: PathChoice = PATHS,
) -> Job:
    """The times of arrivals whose gaps are independent draws from a distribution.

    The first arrival comes one gap after time 0.

    Examples:
      rvgen process renewal --gap 'weibull(1.5, 2)' --until 50
      rvgen process renewal --gap 'uniform(8, 12)' --summary
    """
    return paths.job(plan, Renewal(gap, end_time(until), supply_for(plan)))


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
    end = end_time(until, from_0=rate is None)
    arrivals = _arrivals_at(rate, from_, end, period, plan) if arrival is None else arrival
    marked = plan.output.format().traits.labels
    process = Queue(arrivals, service, supply_for(plan), servers, capacity, end, marked=marked)
    return paths.job(plan, process)


def _arrivals_at(
    given: Data, from_: float | None, until: float, period: float | None, plan: RunPlan
) -> Law | RateClock:
    """A constant rate from time 0 is an exponential gap, for which there is theory."""
    rate, start = rate_and_start(given, from_, until, period, plan.reading)
    arrivals = Arrivals(rate, start, until, supply_for(plan)).process("inverse")
    if isinstance(rate, Piecewise) and not (start or is_table(given)) and rate.levels[0] > 0:
        return Exponential(rate=float(rate.levels[0]))
    return RateClock(arrivals)
