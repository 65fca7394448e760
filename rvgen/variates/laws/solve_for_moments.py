"""The parameters at which a law has the moments or percentiles that were asked for."""

from collections.abc import Callable, Sequence
from functools import partial
from inspect import signature
from itertools import pairwise
from statistics import NormalDist
from typing import Any

import numpy as np

from rvgen.core import Floats, UsageError, format_number, rows_of
from rvgen.variates.laws import REAL, Facts, Law, Named, Start
from rvgen.variates.laws.moment_params import percent_of, target_params
from rvgen.variates.laws.search_space import LOCATIONS, SearchSpace, facts_of, with_fixed

# How far a result may miss: in sds for a mean, as a share of an sd, in log-odds for a percentile.
TOLERANCE = 1e-7
# Solutions are rounded to this many digits, so that a search's last bits change no seeded value.
DIGITS = 12
# The share by which a formula's result may miss, as rounding makes it do where p is near 1.
FORMULA_TOLERANCE = 1e-5
Misses = Callable[[dict[str, Any]], Floats]
Free = Sequence[str]  # the names of the parameters to solve for
Solution = dict[str, Any] | None
_score = NormalDist().inv_cdf
# For each law, a parameter and its formula, whose arguments name what must be known.
_SHAPES: list[tuple[str, str, Callable[..., Any]]] = [
    ("bernoulli", "p", lambda mean: mean),
    ("binomial", "p", lambda trials, mean: mean / trials),
    ("poisson", "rate", lambda variance: variance),
    ("geometric", "p", lambda mean, uncounted: 1 / (mean + uncounted)),
    ("negbinomial", "p", lambda r, mean, uncounted: r / (mean + r * uncounted)),
    ("negbinomial", "p", lambda r, variance: 2 / (1 + np.sqrt(1 + 4 * variance / r))),
    ("negbinomial", "r", lambda p, mean, uncounted: mean * p / (1 - p * uncounted)),
    ("beta", "a", lambda b, mean: b * mean / (1 - mean)),
    ("beta", "b", lambda a, mean: a * (1 - mean) / mean),
    ("betabinomial", "a", lambda trials, b, mean: b * mean / (trials - mean)),
    ("betabinomial", "b", lambda trials, a, mean: a * (trials - mean) / mean),
    ("chisq", "df", lambda mean, ncp: mean - ncp),
    ("chisq", "df", lambda variance, ncp: variance / 2 - 2 * ncp),
    ("t", "df", lambda variance: 2 * variance / (variance - 1)),
    ("f", "df2", lambda mean: 2 * mean / (mean - 1)),
    ("gamma", "shape", lambda scale, mean: mean / scale),
    ("gamma", "shape", lambda rate, mean: mean * rate),
    ("invgamma", "shape", lambda scale, mean: scale / mean + 1),
    ("invgauss", "shape", lambda mean, variance: mean**3 / variance),
    ("lognormal", "meanlog", lambda median: np.log(median)),
    ("lognormal", "meanlog", lambda sdlog, mean: np.log(mean) - sdlog**2 / 2),
    ("lognormal", "sdlog", lambda meanlog, mean: np.sqrt(2 * (np.log(mean) - meanlog))),
    ("pareto", "shape", lambda mean, variance: 1 + np.sqrt(1 + mean**2 / variance)),
    ("pareto", "shape", lambda scale, mean: mean / (mean - scale)),
    ("pareto", "scale", lambda shape, mean: mean * (shape - 1) / shape),
    ("power", "a", lambda mean: mean / (1 - mean)),
    ("uniform", "low", lambda high, mean: 2 * mean - high),
    ("triangular", "mode", lambda low, high, mean: 3 * mean - low - high),
    ("pert", "mode", lambda low, high, mean: (6 * mean - low - high) / 4),
]
_LOCATIONS = ("loc", "mean", "meanlog", "low")
_SCALES = ("scale", "sd", "sdlog", "rate", "high")


@np.errstate(all="ignore")
def solve(law: type[Law], given: Named, targets: Named) -> dict[str, Any]:
    """`given`, and the other parameters. Targets with a value for each row need a formula."""
    checks = {param.name: param for param in (*law.params, *target_params(law, targets))}
    given = {name: checks[name].check(value, law.name) for name, value in given.items()}
    targets = {name: checks[name].check(value, law.name) for name, value in targets.items()}
    if {"sd", "variance"} <= targets.keys():
        raise UsageError(f"{law.name}: give sd or variance, not both")
    _check_reachable(law, given, targets)
    mean, variance = targets.get("mean"), targets.get("variance")
    variance = np.square(targets["sd"]) if "sd" in targets else variance
    both = mean is not None and variance is not None and len(targets) == 2 and not given
    if both and (exact := law.from_moments(np.float64(mean), np.float64(variance))):
        return exact
    varies = any(map(np.ndim, (*given.values(), *targets.values())))
    first_row = ({k: rows_of(v, 0) for k, v in each.items()} for each in (given, targets))
    unknowns = _unknowns(law, *first_row)
    # Seeded values rest on the search's rounded results, so for fixed values it comes first.
    if not varies and (searched := _search(law, targets, unknowns)):
        return searched
    if (found := by_formula(law, given, targets, unknowns.free)) is None and varies:
        raise UsageError(
            f"{law.name} has no formula for its {' and '.join(unknowns.free)}, so it can be "
            f"solved for {', '.join(targets)} only at fixed values"
        )
    if found and _meets(law, given | found, targets):
        return given | found
    wanted = f"the {' and '.join(targets)} of some rows" if varies else _listed(given | targets)
    problem = f"found no {law.name} distribution with {wanted}: none of its shapes meets them all"
    raise UsageError(f"{problem}. Change a figure, or try another distribution")


def _meets(law: type[Law], values: Named, targets: Named) -> bool:
    try:
        made = law(**values)
    except UsageError:
        return False
    wanted = {name: np.sqrt(x) if name == "variance" else x for name, x in targets.items()}
    # A target of 0 is met to within the rounding of the parameters.
    noise = 1e-12 * sum(abs(x) for x in values.values() if not isinstance(x, str))
    misses = ((abs(figure(made, name) - x), abs(x)) for name, x in wanted.items())
    return all(np.all(miss - FORMULA_TOLERANCE * size <= noise) for miss, size in misses)


def _listed(values: Named) -> str:
    return ", ".join(f"{name}={format_number(value)}" for name, value in values.items())


def _points(targets: Named) -> list[tuple[float, Any, str]]:
    """The share below each percentile, its value and its name, in rising order."""
    percents = ((percent_of(name), name) for name in targets)
    found = sorted((percent, name) for percent, name in percents if percent is not None)
    return [(percent / 100, targets[name], name) for percent, name in found]


def _support(law: type[Law], given: Named) -> tuple[float, float]:
    """The ends of the law that no choice of its free parameters can move."""
    names = {param.name for param in law.params}
    if names & {"low", "loc", "trials", "draws"} or law.name == "vonmises":
        return given.get("low", -np.inf), given.get("high", given.get("trials", np.inf))
    if law.name == "pareto":
        return given.get("scale", 0), np.inf
    low, high = law(**law.example).support
    return (0, np.inf) if law.discrete and high > 1 else (low, high)


def _check_reachable(law: type[Law], given: Named, targets: Named) -> None:
    points = _points(targets)
    if points and law.discrete:
        problem = f"{points[0][2]} does not settle its parameters"
        raise UsageError(f"{law.name} gives whole numbers, so {problem}; give its mean or sd")
    for share, _, name in points:
        if not 0 < share < 1:
            rule = "they lie between p0 and p100, as p99_9 does"
            raise UsageError(f"{name} is no percentile: {rule}")
    for (share, value, name), (next_share, next_value, next_name) in pairwise(points):
        if share == next_share:
            raise UsageError(f"{law.name}: {name} and {next_name} are the same percentile")
        if np.any(value >= next_value):
            rule = f"{name} must be below {next_name}"
            raise UsageError(f"{law.name}: {rule}, not {_listed(targets)}")
    low, high = _support(law, given)
    for name in targets.keys() - {"sd", "variance"}:
        if np.any(outside := (targets[name] <= low) | (targets[name] >= high)):
            ends = [f"above {format_number(low)}"] if np.all(low > -np.inf) else []
            ends += [f"below {format_number(high)}"] if np.all(high < np.inf) else []
            value = format_number(rows_of(targets[name], np.argmax(outside)))
            raise UsageError(f"{law.name}: {name} must be {' and '.join(ends)}, not {value}")


def _lookalike(law: type[Law], given: Named, targets: Named) -> Facts:
    """The facts of a made-up sample that roughly meets the targets, for the law's estimator."""
    low, high = _support(law, given)
    positive = low == 0 or law.discrete or law.name == "loguniform"
    sd = targets.get("sd") or np.sqrt(targets.get("variance", 0))
    points = {_score(share): value for share, value, _ in _points(targets)}
    if not points or (len(points) == 1 and 0 not in points):
        names = ("mean", "loc", "mode")
        centre = next((v for name in names if (v := {**given, **targets}.get(name))), None)
        if centre is not None and all((v - centre) * z > 0 for z, v in points.items()):
            points[0] = centre
    if not points:
        points[0] = 3 * sd if positive and sd else 0.5
    scores, values = np.array(sorted(points.items())).T
    middle = values.mean()
    if positive:
        values = np.log(values / (1 - values) if high == 1 else values)
        sd = np.sqrt(np.log1p((sd / middle) ** 2))
    slope = np.ptp(values) / np.ptp(scores) if len(scores) > 1 else sd
    slope = slope or (0.5 if positive else abs(middle) / 3 or 1.0)
    z = np.array([_score(share) for share in np.linspace(0.005, 0.995, 199)])
    z = np.union1d(z, [scores[0] - 0.2, scores[-1] + 0.2])
    x = np.interp(z, scores, values) + slope * (z - np.clip(z, scores[0], scores[-1]))
    if positive:
        x = 1 / (1 + np.exp(-x)) if high == 1 else np.exp(x)
    return facts_of(x, np.ones(len(x)))._replace(fixed=given)


def _unknowns(law: type[Law], given: dict[str, Any], targets: Named) -> SearchSpace:
    """The parameters to solve for, and where a search for them starts."""
    facts = _lookalike(law, given, targets)
    forms = {param.name: param.domain.form for param in law.params}
    counts = [name for name in law.example if forms[name] == "whole" and name not in given]
    if counts and law.name != "zipf":
        names = " and ".join(counts)
        raise UsageError(f"{law.name}: give {names}; a whole number is not solved for")
    start = with_fixed(law.params, law.estimate(facts)[0], given)
    # A choice, such as what `geometric` counts, keeps its default.
    values = {k: v for k, v in start.values.items() if k in given or forms[k] == "real"}
    if len(values) - len(given) < len(targets):
        values = {p.name: p.default for p in law.params if p.domain is REAL} | values
    free = [name for name in values if name not in given]
    if len(free) != len(targets):
        left = f"{len(free)} ({', '.join(free)})" if free else "none"
        raise UsageError(
            f"{law.name} needs one moment or percentile for each parameter that is not given. "
            f"It has {left} to solve for, and got {len(targets)} ({', '.join(targets)})"
        )
    return SearchSpace(law.params, Start(values, ends=start.ends), free, facts.spread)


def _search(law: type[Law], targets: Named, space: SearchSpace) -> Solution:
    free, values, spread = space.free, space.start, space.spread
    misses = partial(_misses, law, targets, spread)
    # The estimate may have an infinite moment, which a typical or a greater shape has not.
    typical = [values | {name: law.example[name]} for name in free if name in law.example]
    lighter = values | {free[0]: values[free[0]] + 2}
    for first in (values, *typical, lighter):
        space.start = first
        point = _newton(misses, space)
        found = space.values(point)
        tidy = {name: float(f"{found[name]:.{DIGITS}g}") for name in free}
        noise = (name for name in free if name in LOCATIONS and abs(tidy[name]) < 1e-12 * spread)
        for result in (found | tidy | dict.fromkeys(noise, 0.0), found):
            if np.abs(misses(result)).max() < TOLERANCE:
                _check_settled(law, targets, _slopes(misses, space, point))
                return result
    return None


def _misses(law: type[Law], targets: Named, spread: float, values: Named) -> Floats:
    """How far the law with these parameters is from each target."""
    try:
        made = law(**values)
    except UsageError:
        return np.full(len(targets), np.inf)
    points = _points(targets)
    misses = [np.log(made.cdf(x) / made.sf(x) * (1 - share) / share) for share, x, _ in points]
    if len(points) < len(targets):
        mean, variance = made.moments()
        if "mean" in targets:
            unit = min(spread, abs(targets["mean"]) or spread)
            misses.append(np.arcsinh((mean - targets["mean"]) / unit))
        if wanted := targets.get("sd") or np.sqrt(targets.get("variance", 0)):
            misses.append(np.log(np.sqrt(variance) / wanted))
    return np.nan_to_num(np.array(misses, dtype=float), nan=np.inf, posinf=np.inf, neginf=np.inf)


def _newton(misses: Misses, space: SearchSpace) -> Floats:
    """Newton's method, with each step halved until it helps. SciPy's is slow to import."""
    point = np.zeros(len(space.free))
    here = misses(space.values(point))
    for _ in range(200):
        slopes = _slopes(misses, space, point)
        if not (np.isfinite(slopes).all() and np.isfinite(here).all()):
            break
        step = np.linalg.lstsq(slopes, -here)[0]
        step /= max(1, np.abs(step).max() / 3)
        for _ in range(25):
            there = misses(space.values(point + step))
            if there @ there < here @ here:
                break
            step /= 2
        else:
            break
        point, here = point + step, there
    return point


def _slopes(misses: Misses, space: SearchSpace, point: Floats) -> Floats:
    steps = 1e-7 * np.eye(len(point))
    rises = [misses(space.values(point + d)) - misses(space.values(point - d)) for d in steps]
    return np.array(rises).T / 2e-7


def _check_settled(law: type[Law], targets: Named, slopes: Floats) -> None:
    """Refuse targets that many laws of the family meet, as a symmetric one's mean and median."""
    if np.isfinite(slopes).all() and np.linalg.svd(slopes)[1][-1] < 1e-6:
        problem = f"many {law.name} distributions have {_listed(targets)}"
        raise UsageError(f"{problem}. Give a parameter, or another percentile")


def by_formula(law: type[Law], given: Named, targets: Named, free: Free) -> Solution:
    """The `free` parameters, unchecked, or None if no formula is known. It works on arrays."""
    defaults = {p.name: p.default for p in law.params if isinstance(p.default, float | str)}
    known = {name: value for name, value in defaults.items() if name not in free}
    known |= {**given, **targets}
    # The trials that each success leaves out of the count.
    known["uncounted"] = 1 if known.get("counting") == "failures" else 0
    if "sd" in targets:
        known["variance"] = np.square(targets["sd"])
    for owner, name, formula in _SHAPES:
        if owner != law.name or name not in free or name in known:
            continue
        needs = signature(formula).parameters
        if needs.keys() <= known.keys():
            known[name] = formula(*(known[each] for each in needs))
    if known.keys() >= set(free):
        return {name: known[name] for name in free}
    return _by_location_and_scale(law, given, targets, free)


def _by_location_and_scale(law: type[Law], given: Named, targets: Named, free: Free) -> Solution:
    """A mean, an sd and a percentile are each a straight line in the location and the scale."""
    location = next((name for name in free if name in _LOCATIONS), None)
    scale = next((name for name in free if name in _SCALES), None)
    if law.discrete or set(free) - {location, scale}:
        return None
    straight = np.log if law.name == "lognormal" else np.positive

    def parameters(shift: Any, size: Any) -> dict[str, Any]:
        if scale == "high":
            size = size + (shift if location else given.get("low", 0.0))
        both = {location: shift, scale: 1 / size if scale == "rate" else size}
        return {name: both[name] for name in free}

    def figures(shift: float, size: float) -> list[Any]:
        made = law(**given, **parameters(shift, size))
        return [straight(figure(made, name)) for name in targets]

    wanted = [np.sqrt(x) if name == "variance" else x for name, x in targets.items()]
    lines = zip(wanted, figures(0, 1), figures(1, 1), figures(0, 2), strict=True)
    # For each target: how far it is from the standard law's, and how each unknown moves it.
    (gap, by_shift, by_size), *more = [(straight(x) - a, b - a, c - a) for x, a, b, c in lines]
    if not more:
        return parameters(gap / by_shift, 1 + gap / by_size)
    other_gap, other_shift, other_size = more[0]
    both = by_shift * other_size - by_size * other_shift
    shift = (gap * other_size - by_size * other_gap) / both
    return parameters(shift, 1 + (by_shift * other_gap - gap * other_shift) / both)


def figure(law: Law, name: str) -> Any:
    """The law's mean, percentile or sd. For a variance it gives the sd too."""
    if (percent := percent_of(name)) is not None:
        return law.quantile(np.asarray(percent / 100))
    mean, variance = law.moments()
    return mean if name == "mean" else np.sqrt(variance)
