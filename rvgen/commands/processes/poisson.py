"""`rvgen process poisson`."""

from rvgen.commands.processes.paths import (
    ANY_UNTIL,
    PATHS,
    PathChoice,
    end_time,
    paths_job,
    supply_for,
)
from rvgen.commands.shared.job import Job
from rvgen.commands.shared.lists import Data
from rvgen.commands.shared.options import option
from rvgen.commands.shared.rates import FROM, PERIOD, rate_and_start
from rvgen.commands.shared.run_options import run
from rvgen.commands.shared.run_plan import RunPlan
from rvgen.commands.shared.scalars import positive, whole_from
from rvgen.core.blocks import INT64_MAX
from rvgen.variates.processes.families.poisson import poisson_process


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
    if given is None:
        return paths_job(
            plan, poisson_process(chosen, start, end, supply, plan.method, rate_max), paths
        )
    from rvgen.variates.processes.families.poisson_given_count import conditioned_process

    process = conditioned_process(chosen, start, end, supply, given, plan.method, rate_max)
    return paths_job(plan, process, paths)
