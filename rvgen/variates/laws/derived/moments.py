"""Means and variances with no formula: by sums over atoms, or by quadrature over quantiles.

A result is a plain float where ten digits are right, an `Estimate` where fewer are, and None where
the far tails or the choice of nodes decide it. A truncated named law's log density is known further
out than a quantile reaches, so there it is summed, and an endless tail carried on as a power law.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from rvgen.core import Array, Estimate, Floats, Kind, computed_from, expit, to_int64
from rvgen.core.numerics.quadrature import LongTable, run_rule
from rvgen.variates.laws import Law, Moment, Value
from rvgen.variates.laws.discrete import CountLaw, Tabled

LOG_ODDS_REACH = 36  # as far as a 53-bit uniform goes
# Log-odds at which a tail is looked at once more, since a sum may diverge only out there.
PROBES = np.array([60.0, 120, 240, 480, 690])
NODES = 40_001
# The integers on each side of the median that are summed one by one.
SUMMED = 1 << 17
# The errors allowed, as shares of the spread: in an exact figure, in an estimate, and in its tails.
EXACT, ROUGH, ROUGH_TAILS = 2e-11, 1e-3, 1e-6
# Few nodes, since a quantile far out in a tail is slow; and the reach for a heavy tail.
FEW_NODES, LONG_REACH = 2001, 230
# Quantiles serve up to these log-odds, and the density beyond them.
BODY = 14
FARTHEST = 1e300
# A power law this close to the one at which a moment diverges is taken for that one.
SLOPE_ERROR = 1e-9


def marked(moments: tuple[Moment, Moment], sources: Iterable[Moment]) -> tuple[Moment, Moment]:
    """The mean and the variance, as estimates if any figure that they were made from is one."""
    figures = list(sources)
    mean, variance = (None if m is None else computed_from(m, *figures) for m in moments)
    return mean, variance


class Nodes(NamedTuple):
    """Points for an expected value. `coarse` weighs fewer of them, which shows the error."""

    x: Array
    weights: Floats
    coarse: Floats
    far: Array  # a mask of the points in the far tails

    @classmethod
    def atoms(cls, x: Array, weights: Floats, endless: bool) -> "Nodes":
        return cls(x, weights, weights, (weights < 1e-15) & endless)

    @classmethod
    def joined(cls, parts: Sequence[tuple[float, "Nodes"]]) -> "Nodes":
        """Those of a mixture, from each part's share and nodes."""
        scaled = [
            (n.x, n.weights * (w / n.weights.sum()), n.coarse * (w / n.coarse.sum()), n.far)
            for w, n in parts
        ]
        return cls(*map(np.concatenate, zip(*scaled, strict=True)))


def quantiles_at(law: Law, log_odds: Floats) -> Array:
    """The quantiles at rising log-odds, each from the nearer tail."""
    lower, upper = log_odds[log_odds <= 0], log_odds[log_odds > 0]
    return np.concatenate([law.quantile(expit(lower)), law.upper_quantile(expit(-upper))])


def log_odds_rule(count: int, reach: float = LOG_ODDS_REACH) -> Nodes:
    """Log-odds with their weights. `count` is odd."""
    z = 4 * np.sinh(np.linspace(-1, 1, count) * np.arcsinh(reach / 4))
    weights = expit(z) * expit(-z) * np.hypot(4, z)
    weights /= weights.sum()
    # Every third, since every second would make the same error at a jump half way between two.
    coarse = np.where(np.arange(count) % 3 == (count // 2 + 1) % 3, 3 * weights, 0)
    return Nodes(z, weights, coarse, np.abs(z) > reach - 1)


def nodes_of(law: Law, count: int = NODES, reach: float = LOG_ODDS_REACH) -> Nodes:
    """A law may take its `nodes` from its parts, and so step over no gap between them."""
    if hasattr(law, "nodes") and (own := law.nodes(count)) is not None:
        return own
    ends = np.array(law.support, float)
    endless = bool(np.isinf(ends).any())
    if isinstance(law, Tabled) and law.table is not None:
        return Nodes.atoms(law.table.values, law.table.weights / law.table.weights.sum(), endless)
    rule = log_odds_rule(count, reach)
    if law.kind is not Kind.FLOAT:
        return _integer_nodes(law, rule, endless)
    if law.discrete and (listed := atoms_of(law)):
        return Nodes.atoms(*listed, endless)
    nodes = rule._replace(x=quantiles_at(law, rule.x))
    if reach > LOG_ODDS_REACH or law.resolution:
        return nodes
    z = np.concatenate([-PROBES[::-1], PROBES])
    x = quantiles_at(law, z)
    inside = (x > ends[0]) & (x < ends[1])
    tiny = np.exp(-np.abs(z[inside]))
    probes = Nodes(x[inside], tiny, tiny, tiny > 0)
    return Nodes(*map(np.concatenate, zip(nodes, probes, strict=True)))


def atoms_of(law: Law) -> tuple[Array, Floats] | None:
    """A discrete law's atoms and their probabilities, if a few thousand hold all its mass."""
    atoms = np.unique(quantiles_at(law, log_odds_rule(NODES // 4 + 1).x))
    weights = law.density(atoms)
    return (atoms, weights) if abs(weights.sum() - 1) < 1e-13 else None


def _integer_nodes(law: Law, rule: Nodes, endless: bool) -> Nodes:
    """The integers near the median one by one, and any beyond them by quadrature."""
    least, median, greatest = map(int, quantiles_at(law, np.array([rule.x[0], 0, rule.x[-1]])))
    first, last = max(least, median - SUMMED), min(greatest, median + SUMMED)
    atoms = first + np.arange(last - first + 1)
    weights = law.density(atoms)
    parts = [(weights.sum(), Nodes.atoms(atoms, weights, endless and last - first < SUMMED))]
    below = least < first, law.cdf, law.quantile, first - 1
    above = last < greatest, law.sf, law.upper_quantile, last
    for beyond, tail, invert, edge in (below, above):
        if beyond and (mass := float(tail(edge))) > 0:
            x = invert(mass * expit(rule.x))
            # Integers stop at the end of int64, before their terms can show that they diverge.
            parts.append((mass, rule._replace(x=x, far=rule.far | (np.abs(x * 1.0) >= 2.0**63))))
    return Nodes.joined(parts)


def moments_of(law: Law, f: Callable[[Any], Any] = np.asarray) -> tuple[Moment, Moment]:
    """The mean and variance of f(X)."""
    nodes = nodes_of(law)
    return weighted_moments(nodes._replace(x=np.asarray(f(nodes.x))))


def exp_diverges(law: Law, power: int) -> bool:
    """Whether exp(power X) has no finite mean, since X's tail is exp(-power x) or heavier."""
    if law.discrete or law.support[1] < np.inf or law.resolution:
        return False
    z = np.geomspace(PROBES[-1] / 1.5, PROBES[-1], 6)
    x = quantiles_at(law, z)
    # Over the log-odds, an exponential tail is a line, and a heavier one keeps bending upwards.
    slopes = power * np.diff(x) / np.diff(z)
    bend = (slopes[1:] / slopes[:-1]).min()
    endless = bend > 1.003 or min(bend, slopes[-1]) > 1 - 1e-9
    return bool(x[-1] == np.inf or (endless and np.ptp(x) > 1e-9 * abs(x[0])))


def weighted_moments(nodes: Nodes) -> tuple[Moment, Moment]:
    weights, coarse = (w / w.sum() for w in (nodes.weights, nodes.coarse))
    x = nodes.x.astype(np.int64) if nodes.x.dtype.kind == "b" else nodes.x
    # Integers are taken from a common one first, so that those past 2^53 keep their spread.
    origin = x[np.argmax(weights)]
    near = np.abs(x * 1.0 - origin) < 2.0**62
    gaps = np.where(weights > 0, np.where(near, x - origin, x * 1.0 - origin), 0)
    shift = (gaps * weights).sum()
    gaps -= shift

    def judged(value: float, factor: Value) -> Moment:
        terms = np.abs(gaps * weights * factor)
        size, tails = terms.sum(), terms[nodes.far].sum()
        error = abs((gaps * (weights - coarse) * factor).sum())
        if not (np.isfinite(size) and tails <= ROUGH_TAILS * size and error <= ROUGH * size):
            return None
        if abs(value) < 1e-12 * size:
            value = 0.0
        # A mean much smaller than the spread has fewer right digits for the same error.
        scale, error = min(size, abs(value)) or size, error + tails
        if error <= EXACT * scale:
            return value
        digits = max(3, int(np.log10(scale / error)) - 2)
        return Estimate(value if abs(value) > error else 0.0, digits)

    if (mean := judged(origin + shift, 1.0)) is None:
        return None, None
    return mean, judged((gaps * weights * gaps).sum(), gaps)


def mixed_moments(parts: Sequence[tuple[float, Moment, Moment]]) -> tuple[Moment, Moment]:
    """A mixture's mean and variance, from each part's weight, mean and variance."""
    if any(mean is None for _, mean, _ in parts):
        return None, None
    overall = sum(weight * mean for weight, mean, _ in parts)
    spread: Moment = None
    if np.isinf(overall):
        spread = np.inf
    elif not any(variance is None for _, _, variance in parts):
        spread = sum(w * (variance + np.square(mean - overall)) for w, mean, variance in parts)
    return marked((overall, spread), (figure for part in parts for figure in part))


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
    log_mass = base.log_mass if isinstance(base, CountLaw) else partial(_between_integers, base)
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
