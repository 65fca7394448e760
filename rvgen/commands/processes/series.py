"""`rvgen process arma`, `ear`, `arp` and `arta`."""

import math
import shlex

from rvgen.commands.processes.paths import PATHS, PathChoice, law_for, supply_for
from rvgen.commands.shared import Job, RunPlan, lists, option, positive, real, run, whole_from
from rvgen.core import UsageError, format_number
from rvgen.variates.laws import Law
from rvgen.variates.laws.families.exponential import Pareto
from rvgen.variates.laws.families.normal import Normal
from rvgen.variates.processes.families.series import MAX_DIFF, Arma, Arta, Ear, Past

PHI = option("The lag-1 correlation of the Gaussian series, inside ±1", "X", real, required=True)


def arma(
    plan: RunPlan = run(reads=True),
    ar: lists.Data = option("φ_1, φ_2, ...", "LIST", also="--phi"),
    ma: lists.Data = option("θ_1, θ_2, ...", "LIST", also="--theta"),
    diff: int = option("Sum the series this many times", "D", whole_from(0, MAX_DIFF), "0"),
    mean: float = option("Added to X, so with --diff a drift", "X", real, "0"),
    sd: float | None = option("The sd of normal innovations. Default: 1", "X", positive),
    innovations: str | None = option("The distribution of ε. Default: normal", "DIST"),
    start: lists.Data = option(
        "The values before the first row, oldest first. Default: a stationary start",
        "LIST",
        also="--x0",
    ),
    start_innovations: lists.Data = option(
        "The ε before the first row, oldest first. Default with --start: 0", "LIST"
    ),
    paths: PathChoice = PATHS,
) -> Job:
    """An ARMA or ARIMA series, stationary from its first row or following given values.

    The signs are those of R's arima.sim:

      X_t = Σ φ_i X_(t-i) + ε_t + Σ θ_j ε_(t-j)

    With normal innovations the start is exact. Others get a burn-in sized by the roots.

    Examples:
      rvgen process arma --ar 0.7 --ma 0.3 -n 500
      rvgen process arma --ar 0.5,-0.2 --innovations 't(5)' --summary
      rvgen process arma --ma -0.4 --diff 1 --mean 0.1
      rvgen process arma --ar 0.5,0.3 --start 9,10 --paths 100 -n 12
    """
    if innovations is not None and sd is not None:
        scaled = shlex.quote(f"{format_number(sd)}*({innovations})")
        raise UsageError(f"give --sd or --innovations, not both. To scale them, write {scaled}")
    phi, theta, past = _numbers(ar, "--ar", plan), _numbers(ma, "--ma", plan), None
    if start is not None or start_innovations is not None:
        values = _before(start, "--start", len(phi) + diff, "term of --ar and each --diff", plan)
        shocks = [0.0] * len(theta)
        if start_innovations is not None:
            flag = "--start-innovations"
            shocks = _before(start_innovations, flag, len(theta), "term of --ma", plan)
        past = Past(values, shocks)
    law = Normal(0, sd or 1) if innovations is None else law_for(innovations, "--innovations")
    return paths.job(plan, Arma(phi, theta, law, supply_for(plan), mean, diff, past))


def _numbers(given: lists.Data, flag: str, plan: RunPlan) -> list[float]:
    return [] if given is None else lists.vector(given, flag, plan.reading).values.tolist()


def _before(given: lists.Data, flag: str, count: int, each: str, plan: RunPlan) -> list[float]:
    values = _numbers(given, flag, plan)
    if len(values) != count:
        counts = f"{count} here, not {len(values)}"
        raise UsageError(f"{flag} needs one value for each {each}, oldest first: {counts}")
    if not all(map(math.isfinite, values)):
        raise UsageError(f"{flag} must be finite numbers")
    return values


def ear(
    plan: RunPlan = run(),
    phi: float = option("The lag-1 correlation, from 0 to below 1", "X", real, required=True),
    rate: float = option("The marginal's rate", "X", positive, "1", also="--lambda"),
    paths: PathChoice = PATHS,
) -> Job:
    """An autoregression whose every value is exponential.

    X_t = φ X_(t-1), plus an exponential with probability 1 - φ. It is stationary from its first
    row, and its autocorrelation at lag k is φ^k.

    Examples:
      rvgen process ear --phi 0.75 --rate 2 -n 200
      rvgen process ear --phi 0.75 --summary
    """
    return paths.job(plan, Ear(phi, rate, supply_for(plan)))


def arp(
    plan: RunPlan = run(),
    phi: float = PHI,
    shape: float = option("Pareto's tail index", "X", positive, also="--alpha", required=True),
    scale: float = option("Pareto's least value", "X", positive, "1"),
    paths: PathChoice = PATHS,
) -> Job:
    """An autoregression whose every value is Pareto.

    A Gaussian AR(1) of unit variance goes through Φ and then Pareto's quantile function. It is
    stationary from its first row.

    Examples:
      rvgen process arp --phi 0.8 --shape 3 -n 200
      rvgen process arp --phi 0.8 --shape 5 --scale 2 --summary
    """
    return arta(plan, phi, Pareto(shape, scale), paths)


def arta(
    plan: RunPlan = run(),
    phi: float = PHI,
    marginal: Law = option("The distribution of every value", "DIST", law_for, required=True),
    paths: PathChoice = PATHS,
) -> Job:
    """An autoregression with any marginal distribution.

    A Gaussian AR(1) of unit variance goes through Φ and then the distribution's quantile function.
    It is stationary from its first row. The values' own correlation is weaker than φ; --summary
    gives it.

    Examples:
      rvgen process arta --phi 0.8 --marginal 'gamma(2, 3)' -n 200
      rvgen process arta --phi -0.5 --marginal 'poisson(4)' --summary
    """
    return paths.job(plan, Arta(phi, marginal, supply_for(plan)))
