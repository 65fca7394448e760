"""How two samples differ: in their means, their quantiles and their cdfs."""

import math
import warnings
from typing import NamedTuple

import numpy as np

from rvgen.core.numerics import special
from rvgen.reports.goodness.p_values import kolmogorov_p
from rvgen.reports.statistics.intervals import mean_interval
from rvgen.reports.statistics.sketch import Sketch

MOST_EXACT = 10_000  # values in a sample, for the exact p-value of the distance


class Sample(NamedTuple):
    """Its values tell as much as `size` independent ones, which is at least 2."""

    sketch: Sketch
    size: float


def _interval(value: float, below: float, above: float) -> dict[str, float]:
    return {"value": value, "low": value - below, "high": value + above}


def of_means(before: Sample, after: Sample) -> dict[str, float]:
    """Welch's interval, lengthened on the side of the skew by the term of Johnson (1978)."""
    sizes = np.array([before.size, after.size])
    both, names = [x.sketch.moments.figures() for x in (before, after)], ("mean", "sd", "skewness")
    means, sds, skews = np.array([[each[name] or 0.0 for each in both] for name in names])
    value, errors = float(means[1] - means[0]), sds / np.sqrt(sizes)
    if not (error := math.hypot(*errors)):
        return _interval(value, 0, 0)
    parts = errors / error
    t = mean_interval(0, 1, 1 + 1 / np.sum(parts**4 / (sizes - 1)))[1]
    shift = float(np.diff(skews * parts**3 / np.sqrt(sizes))[0]) * (2 * t * t + 1) / 6
    return _interval(value, error * (t + max(0, -shift)), error * (t + max(0, shift)))


def of_quantiles(before: Sample, after: Sample, share: float) -> dict[str, float]:
    """From each sample's own interval, joined as Zou and Donner (2008) do."""
    old, old_below, old_above = _quantile(before, share)
    new, below, above = _quantile(after, share)
    return _interval(new - old, math.hypot(below, old_above), math.hypot(above, old_below))


def _quantile(sample: Sample, share: float) -> tuple[float, float, float]:
    """A quantile, and how far below and above it lie order statistics that hold the true one.

    They do so for any distribution. Where the sample has too few values beyond it, there is none.
    """
    groups, n = sample.sketch.groups, int(sample.size)
    value, error = groups.quantile(share)
    reach = []
    for sign, tail in ((-1, share), (1, 1 - share)):
        # The true quantile lies beyond the value of this rank at most 2.5% of the time.
        bounded = tail > 0 and (1 - tail) ** n <= 0.025
        rank = int(special.bdtrik(0.025, n, tail)) if bounded and tail < 1 else 0
        end, more = groups.quantile(rank / (n - 1) if sign < 0 else 1 - rank / (n - 1))
        reach.append(max(0, sign * (end - value)) + error + more if bounded else math.inf)
    return value, reach[0], reach[1]


def of_cdfs(before: Sample, after: Sample) -> dict[str, float]:
    """The distance and the p-value of the two-sample Kolmogorov-Smirnov test."""
    both = first, second = before.sketch.groups, after.sketch.groups
    places = np.append(first.high, second.high)
    for groups in both:  # within a run the cdf is not known
        ended = groups.high.searchsorted(places, "right")
        places = places[ended == groups.low.searchsorted(places, "right")]
    distance = float(abs(first.at_most(places) / first.n - second.at_most(places) / second.n).max())
    p = kolmogorov_p(distance, round(before.size), after.size)
    if (first.n, second.n) == (before.size, after.size) and max(first.n, second.n) <= MOST_EXACT:
        from scipy.stats import ks_2samp

        with warnings.catch_warnings(action="ignore"):  # of its falling back on the limit
            p = float(ks_2samp(*(groups.low.repeat(groups.counts) for groups in both)).pvalue)
    return {"distance": distance, "p_value": p}
