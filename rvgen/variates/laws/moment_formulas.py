"""The parameters that give a law its moments or percentiles, wherever a formula does.

These work on arrays, so each row may have its own. The caller checks the result.
"""

from collections.abc import Callable, Mapping, Sequence
from inspect import signature
from typing import Any

import numpy as np

from rvgen.variates.laws.base import Law
from rvgen.variates.laws.moment_params import percent_of

# For each law, a parameter and its formula, whose arguments name what must be known.
# fmt: off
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
# fmt: on
_LOCATIONS = ("loc", "mean", "meanlog", "low")
_SCALES = ("scale", "sd", "sdlog", "rate", "high")


def by_formula(
    law: type[Law], given: Mapping[str, Any], targets: Mapping[str, Any], free: Sequence[str]
) -> dict[str, Any] | None:
    """The values of the `free` parameters, or None if no formula is known."""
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


def _by_location_and_scale(
    law: type[Law], given: Mapping[str, Any], targets: Mapping[str, Any], free: Sequence[str]
) -> dict[str, Any] | None:
    """A mean, an sd and a percentile are each a straight line in the location and the scale."""
    location, scale = (
        next((n for n in free if n in names), None) for names in (_LOCATIONS, _SCALES)
    )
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
