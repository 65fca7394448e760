"""The jobs of the time series."""

import math
import shlex

from rvgen.commands.processes.paths import law_for, paths_job, supply_for
from rvgen.commands.shared import lists
from rvgen.commands.shared.job import Job
from rvgen.commands.shared.run_plan import RunPlan, methods
from rvgen.commands.shared.scalars import Number, positive, real, whole
from rvgen.core.errors import UsageError
from rvgen.variates.laws.families.normal import Normal
from rvgen.variates.processes.families.arma import MAX_DIFF, Arma, Past
from rvgen.variates.processes.families.ear_and_arta import Arta, Ear


@methods()
def arma(
    plan: RunPlan,
    *,
    ar: lists.Data = None,
    ma: lists.Data = None,
    diff: Number = 0,
    mean: Number = 0,
    sd: Number | None = None,
    innovations: str | None = None,
    start: lists.Data = None,
    start_innovations: lists.Data = None,
    paths: Number | None = None,
) -> Job:
    if innovations is not None and sd is not None:
        scaled = shlex.quote(f"{sd}*({innovations})")
        raise UsageError(f"give --sd or --innovations, not both. To scale a law, write {scaled}")
    phi, theta = _numbers(ar, "--ar", plan), _numbers(ma, "--ma", plan)
    sums, past = whole(diff, "--diff", 0, MAX_DIFF), None
    if start is not None or start_innovations is not None:
        past = Past(
            _before(start, "--start", len(phi) + sums, "term of --ar and each --diff", plan),
            [0.0] * len(theta)
            if start_innovations is None
            else _before(
                start_innovations, "--start-innovations", len(theta), "term of --ma", plan
            ),
        )
    process = Arma(
        phi,
        theta,
        Normal(0, 1 if sd is None else positive(sd, "--sd"))
        if innovations is None
        else law_for(innovations, "--innovations"),
        supply_for(plan),
        real(mean, "--mean"),
        sums,
        past,
    )
    return paths_job(plan, process, paths)


def _numbers(given: lists.Data, flag: str, plan: RunPlan) -> list[float]:
    return [] if given is None else lists.vector(given, flag, plan.reading).values.tolist()


def _before(given: lists.Data, flag: str, count: int, each: str, plan: RunPlan) -> list[float]:
    values = _numbers(given, flag, plan)
    if len(values) != count:
        raise UsageError(
            f"{flag} needs one value for each {each}, oldest first: {count} here, not {len(values)}"
        )
    if not all(map(math.isfinite, values)):
        raise UsageError(f"{flag} must be finite numbers")
    return values


@methods()
def ear(plan: RunPlan, *, phi: Number, rate: Number = 1, paths: Number | None = None) -> Job:
    process = Ear(real(phi, "--phi"), positive(rate, "--rate"), supply_for(plan))
    return paths_job(plan, process, paths)


@methods()
def arp(
    plan: RunPlan, *, phi: Number, shape: Number, scale: Number = 1, paths: Number | None = None
) -> Job:
    from rvgen.variates.laws.families.pareto import Pareto

    marginal = Pareto(positive(shape, "--shape"), positive(scale, "--scale"))
    return paths_job(plan, Arta(real(phi, "--phi"), marginal, supply_for(plan)), paths)


@methods()
def arta(plan: RunPlan, *, phi: Number, marginal: str, paths: Number | None = None) -> Job:
    process = Arta(real(phi, "--phi"), law_for(marginal, "--marginal"), supply_for(plan))
    return paths_job(plan, process, paths)
