"""The mean and variance of a law on an interval, however heavy its tail or long its range.

The quadrature of `moments` is tried first. It fails where the answer is decided further out than a
quantile reaches. A named law's log density is known there, so that is summed instead, and past the
last point an endless tail is carried on as a power law.
"""

from functools import partial
from typing import Any

import numpy as np

from rvgen.core.blocks import Floats, Kind
from rvgen.core.numerics.floats import expit, to_int64
from rvgen.core.numerics.pmf_summation import LongTable, run_rule
from rvgen.core.theory import Estimate
from rvgen.variates.laws.base import Law
from rvgen.variates.laws.bases.counts import CountLaw
from rvgen.variates.laws.derived.moments import LOG_ODDS_REACH, NODES, nodes_of, weighted_moments
from rvgen.variates.laws.params import Moment, Value

# Few nodes, since a quantile far out in a tail is slow; and the reach for a heavy tail.
FEW_NODES, LONG_REACH = 2001, 230
# Quantiles serve up to these log-odds, and the density beyond them.
BODY = 14
FARTHEST = 1e300
# A power law this close to the one at which a moment diverges is taken for that one.
SLOPE_ERROR = 1e-9


def truncated_moments(part: Law, base: Law) -> tuple[Moment, Moment]:
    """The moments of `part`, which is `base` on an interval."""
    count = NODES if part.mixed or part.discrete else FEW_NODES
    for reach in (LOG_ODDS_REACH, LONG_REACH):
        mean, variance = weighted_moments(nodes_of(part, count, reach))
        if not any(m is None or isinstance(m, Estimate) for m in (mean, variance)):
            return mean, variance
    whole = part.kind is Kind.INT
    summable = base.params and (whole or (variance is None and not part.discrete))
    if summable and (summed := _from_density(part, base)):
        return summed
    # A moment that the base lacks is lacking here too, if the heavy tail is still there.
    endless = [end for end in map(float, part.support) if np.isinf(end)]
    lacks = [m is not None and not np.isfinite(m) for m in base.moments()]
    if len(endless) == 1 and lacks[0] and (whole or mean is None):
        return endless[0], np.inf
    return mean, np.inf if endless and lacks[1] and (whole or variance is None) else variance


def _from_density(part: Law, base: Law) -> tuple[float, float] | None:
    """The moments by sums of the density, or None if that fails."""
    with np.errstate(all="ignore"):
        median = part.quantile(np.array([0.5]))[0]
        if part.kind is Kind.INT:
            sums = _count_sums(part, base, int(median))
        else:
            sums = _continuous_sums(part, base, median)
        shift = sums[1] / sums[0]
        variance = sums[2] / sums[0] - shift * shift if np.isfinite(sums[2]) else np.inf
    return None if np.isnan(sums).any() else (median + shift, variance)


def _power_sums(gaps: Floats, logs: Floats) -> Floats:
    """The sums of 1, of the gaps and of their squares, given the logs of their weights."""
    size = np.log(np.abs(gaps))
    terms = np.exp(logs), np.sign(gaps) * np.exp(logs + size), np.exp(logs + 2 * size)
    return np.array([term.sum() for term in terms])


def _beyond(gaps: Floats, logs: Floats) -> Floats:
    """`_power_sums` past the second of two points, for the power law through their densities."""
    size = np.log(np.abs(gaps))
    powers = np.arange(1, 4)
    room = (logs[0] - logs[1]) / (size[1] - size[0]) - powers
    sums = np.where(room > SLOPE_ERROR, np.exp(logs[1] + powers * size[1]) / room, np.inf)
    return np.asarray(sums * [1, np.sign(gaps[1]), 1]) if logs[1] > -np.inf else np.zeros(3)


def _between_integers(base: Law, k: Value, offset: Value = 0) -> Value:
    """`CountLaw.log_mass`, for a law that has probabilities only at integers."""
    whole = np.floor(offset)
    k, share = k + to_int64(whole), offset - whole
    below, above = base.log_density(k), base.log_density(k + (share > 0))
    return np.where(np.minimum(below, above) > -np.inf, below + share * (above - below), -np.inf)


def _count_sums(part: Law, base: Law, median: int) -> Floats:
    log_mass: Any = partial(_between_integers, base)
    if isinstance(base, CountLaw):
        log_mass = base.log_mass
    low, high = (int(to_int64(end)) for end in part.support)
    if high - low >= 2**63:
        return np.full(3, np.nan)
    runs = LongTable(log_mass, low, median, high)
    sums = np.zeros(3)
    for offset, weight in zip(*run_rule(runs.lasts - runs.starts + 1.0), strict=True):
        logs = log_mass(runs.starts, offset) - runs.top + np.log(np.maximum(weight, 0))
        sums += _power_sums(runs.starts - median + offset, logs)
    if part.support[1] == np.inf:
        # The power is one of k itself, and not of its distance from the median.
        last = np.array([high // 2, high])
        mass, first, second = _beyond(last + 0.0, log_mass(last, 0) - runs.top)
        square = second - median * (2 * first - median * mass) if second < np.inf else np.inf
        sums += [mass, first - median * mass, square]
    return sums


def _panels(start: float, stop: float, width: float) -> tuple[Floats, Floats]:
    """The nodes and weights of a Gauss rule on each panel of about this width."""
    nodes, weights = np.polynomial.legendre.leggauss(8)
    edges = np.linspace(start, stop, int((stop - start) / width) + 2)
    half = np.diff(edges)[:, np.newaxis] / 2
    return (edges[:-1, np.newaxis] + half * (1 + nodes)).ravel(), (half * weights).ravel()


def _continuous_sums(part: Law, base: Law, median: float) -> Floats:
    z, weights = _panels(0, BODY, 0.1)
    logs = np.log(weights * expit(z) * expit(-z))
    sums = np.zeros(3)
    for invert, end in zip((part.quantile, part.upper_quantile), part.support, strict=True):
        *body, inner, edge = invert(expit(-np.append(z, [BODY - 0.1, BODY])))
        sums += _power_sums(np.array(body) - median, logs)
        sums += expit(np.float64(-BODY)) * _tail(base, median, edge, edge - inner, float(end))
    return sums


def _tail(base: Law, median: float, edge: float, step: float, end: float) -> Floats:
    """The mean powers of the gap from `edge` to `end`, at distances that grow from `step`."""
    if not abs(edge) < FARTHEST:
        return np.full(3, np.nan)
    if abs(end - edge) <= 1e-6 * abs(edge - median) or not step:
        return np.asarray((edge - median) ** np.arange(3))
    log_step = np.log(abs(step))
    length = min(abs(end - edge), FARTHEST)
    if np.isinf(end) and not np.isfinite(base.moments()[1]):
        # The power law is plain by then, and no density has yet underflowed.
        length = min(1e40 * abs(edge - median), FARTHEST)
    t, weights = _panels(0, np.logaddexp(0, np.log(length) - log_step), 1.0)
    x = edge - step + np.sign(step) * np.exp(t + log_step)
    logs = base.log_density(x)
    rest = np.zeros(3)
    top = np.max(logs + t) + log_step
    if np.isinf(end) and logs[-1] > -np.inf:
        last = edge + np.sign(step) * np.array([1e-10, 1]) * length
        rest = _beyond(last - median, base.log_density(last) - top)
    sums = _power_sums(x - median, logs + t + log_step - top + np.log(weights))
    if logs[-1] == -np.inf and (known := np.flatnonzero(logs > -np.inf)).size:
        # A density that was not worked out in logarithms may underflow while it still counts.
        lost = _power_sums(x[known[-1:]] - median, (logs + t + log_step - top)[known[-1:]])
        if lost[2] > 1e-9 * sums[2]:
            return np.full(3, np.nan)
    return np.asarray((sums + rest) / (sums[0] + rest[0]))
