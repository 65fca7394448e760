"""Rejection for any law with a density: keep a proposal's draw y with chance f(y) / (c g(y))."""

from functools import cached_property

import numpy as np

from rvgen.core import Array, Floats, Kind, Supply, UsageError, format_number
from rvgen.variates.laws import Law, find_law, method_of
from rvgen.variates.laws.derived.base import Proxy
from rvgen.variates.laws.derived.custom import ByDensity
from rvgen.variates.laws.derived.mapped import Mapped
from rvgen.variates.laws.derived.moments import LOG_ODDS_REACH, quantiles_at
from rvgen.variates.laws.derived.truncated import truncate
from rvgen.variates.laws.families.categorical import Categorical
from rvgen.variates.methods.sampler import Sampler, Trials

LEAST_RATE = 1e-5
# Densities agree only to rounding, so a ratio this far above the bound is not yet wrong.
SLACK = 1e-9
BULK_LOG_ODDS = 20
PEAKS, ZOOMS = 8, 12
MOST_LISTED = 1 << 20


def _atoms(law: Law) -> Array:
    """The quantiles at many log-odds, less the runs of them that begin and end on one value."""
    runs = np.linspace(-LOG_ODDS_REACH, LOG_ODDS_REACH, 1 << 18).reshape(-1, 128)
    ends = quantiles_at(law, runs[:, [0, -1]].ravel())
    atoms = np.union1d(ends, quantiles_at(law, runs[ends[::2] != ends[1::2]].ravel()))
    # A rare atom between two others shows as mass in the gap.
    while len(atoms) < MOST_LISTED:
        start, stop = law.cdf(atoms[:-1]), law.cdf(np.nextafter(atoms[1:], -np.inf))
        missed = np.setdiff1d(law.quantile((start / 2 + stop / 2)[stop - start > 1e-12]), atoms)
        if not len(missed):
            break
        atoms = np.union1d(atoms, missed)
    return atoms


def default_proposal(law: Law) -> Law:
    """Flat on a finite range; otherwise a Cauchy law, whose tails are heavier than most."""
    low, high = law.support
    whole = law.kind is not Kind.FLOAT
    if law.discrete and not whole:
        return Categorical(_atoms(law))
    if np.isfinite([float(low), float(high)]).all():
        return find_law("randint" if whole else "uniform")(low, high)
    first, median, third = law.quantile(np.array([0.25, 0.5, 0.75])).astype(float)
    half_step = 0.5 if whole else 0.0
    cauchy = find_law("cauchy")(median, max((third - first) / 2, half_step))
    cut = truncate(cauchy, low - half_step, high + half_step)
    return Mapped(f"round({cut})", cut, np.rint, kind=Kind.INT) if whole else cut


class ByRejection(Proxy):
    """A bound is in the units of the density as typed, which need not integrate to 1."""

    def __init__(self, law: Law, proposal: Law | None = None, bound: float | None = None) -> None:
        super().__init__(str(law), law.kind, law.discrete)
        self.inner, self.labels, self.warnings = law, law.labels, law.warnings
        if not law.replace:
            raise UsageError("rejection cannot draw without replacement")
        for role, each in (("distribution", law), ("proposal", proposal)):
            if each is not None and (each.varies or not each.has_density):
                raise UsageError(f"rejection needs a density, and the {role} {each} has none known")
        if proposal is None and bound is not None and np.isinf(np.array(law.support, float)).any():
            raise UsageError("on an infinite range --bound needs the --proposal that it is for")
        # Far past where draws go, a density of 0 may be no more than an underflow; and the default
        # list of atoms stops where a uniform does.
        self.unreached = 1 - LOG_ODDS_REACH if proposal is None and law.discrete else -500
        self.proposal = proposal or default_proposal(law)
        if self.proposal.labels not in ((), law.labels):
            raise UsageError(f"the proposal {self.proposal} gives labels that are not {law}'s")
        if self.proposal.discrete != law.discrete:
            kind = "discrete" if law.discrete else "continuous"
            raise UsageError(f"{law} is {kind}, and the proposal {self.proposal} must be so too")
        self.log_total = getattr(law, "log_total", 0.0)
        self.given = bound is not None
        point, least = self._least_bound()
        self.log_bound = least + SLACK if bound is None else np.log(bound) - self.log_total
        if least > self.log_bound + SLACK:
            raise self._too_small(point, least)
        self.rate = min(1.0, float(np.exp(-self.log_bound)))
        if self.rate < LEAST_RATE:
            raise UsageError(
                f"rejection is hopeless: with the bound {self._shown(self.log_bound)} it would "
                f"accept {self.rate:.2g} of its trials, and the limit is {LEAST_RATE:g}. The "
                f"proposal {self.proposal} fits worst at {point:.10g}; give a closer one"
                + (", or a lower --bound" if self.given else "")
            )

    def _shown(self, log_ratio: float) -> str:
        with np.errstate(over="ignore"):
            return f"{np.exp(log_ratio + self.log_total):.6g}"

    def _too_small(self, point: float, log_ratio: float) -> UsageError:
        origin = "" if self.given else " that was found"
        problem = f"the bound {self._shown(self.log_bound)}{origin} is too small"
        cause = f"at {point:.10g} the density is {self._shown(log_ratio)} times the proposal's"
        cure = "Give a larger --bound" + (", or none" if self.given else "")
        return UsageError(f"{problem}: {cause}. {cure}")

    def _missing(self, missed: Array) -> UsageError:
        """The error for points at which the proposal has no mass: it names a telling one."""
        low, high = self.proposal.support
        if self.discrete:
            point = missed[np.argmax(self.inner.log_density(missed))]
        else:
            # Next to an end of the proposal, a point would print as the end itself.
            clear = missed[~(np.isclose(missed, low, 1e-3) | np.isclose(missed, high, 1e-3))]
            point = clear[len(clear) // 2] if len(clear) else missed[len(missed) // 2]
        in_tail = not 1e-12 < self.proposal.cdf(point) < 1 - 1e-12
        cause = "too light a tail" if low < point < high and in_tail else "no mass there"
        return UsageError(
            f"the proposal {self.proposal} misses part of the support: {self.inner} can give "
            f"{point + 0.0:.10g}, and the proposal has {cause}"  # a sort may leave -0 for 0
        )

    def _log_ratio(self, x: Array) -> Floats:
        """log f/g, less what rounding in the two logs could account for."""
        f, g = self.inner.log_density(x), self.proposal.log_density(x)
        ratio = f - g - 1e-13 * np.abs(f)
        lost = (g == -np.inf) & (f < self.unreached) | np.isnan(ratio)
        return np.where(lost, -np.inf, ratio)

    def _points(self) -> tuple[Array, Array]:
        """Points through the bulk of both laws; and others far out, and close to the ends."""
        z = np.sinh(np.linspace(-1, 1, 4001) * np.arcsinh(BULK_LOG_ODDS))
        bulk = [quantiles_at(law, z).astype(float) for law in (self.inner, self.proposal)]
        first, median, last = bulk[0][[0, len(z) // 2, -1]]
        if isinstance(self.inner, ByDensity):
            nodes, weights = self.inner.survey.points()
            bulk.append(nodes[weights > 1e-14])
        whole = self.kind is not Kind.FLOAT
        if whole and last - first < MOST_LISTED:
            bulk.append(np.arange(first, last + 1))
        steps = max(last - first, 1.0 if whole else 0.0) * np.geomspace(1e-100, 1e15, 1200)
        ends = np.array([*self.inner.support, *self.proposal.support, median], float)
        ends = ends[np.isfinite(ends), np.newaxis]
        outer = np.concatenate([(ends + steps).ravel(), (ends - steps).ravel()])
        low, high = self.inner.support
        inner, outer = (np.unique(np.rint(x) if whole else x) for x in (np.hstack(bulk), outer))
        if self.discrete:
            return inner, outer[np.abs(outer) < 2.0**40]
        # A density's value at the very end of its range means nothing.
        touching = ends.ravel()[:-1]
        inner, outer = (x[(x > low) & (x < high) & ~np.isin(x, touching)] for x in (inner, outer))
        return inner, outer

    def _least_bound(self) -> tuple[float, float]:
        """Where f/g is greatest, and its log there."""
        inner, outer = self._points()
        x = np.union1d(inner, outer)
        ratios = self._log_ratio(x)
        if len(missed := x[(ratios == np.inf) & (self.proposal.log_density(x) == -np.inf)]):
            raise self._missing(bulk if len(bulk := np.intersect1d(missed, inner)) else missed)
        within = self._log_ratio(inner).max()
        if ratios.max() > within + 0.1:
            beyond = ratios > min(within + 0.1, np.log(1000))
            point = x[beyond][np.argmin(ratios[beyond])]
            raise UsageError(
                f"the proposal {self.proposal} has too light a tail, or {self.inner} has a pole: "
                f"at {point:.10g} the density is {self._shown(ratios[beyond].min())} times the "
                "proposal's, and the ratio keeps growing, so no usable bound holds"
            )
        padded = np.pad(ratios, 1, constant_values=-np.inf)
        peaks = np.flatnonzero((ratios >= padded[:-2]) & (ratios >= padded[2:]))
        peaks = peaks[np.argsort(-ratios[peaks], kind="stable")[:PEAKS]]
        around = np.pad(x, 1, mode="edge")
        found = self._climb(around[peaks], around[peaks + 2])
        best, point = max([(ratios[peaks[0]], x[peaks[0]]), *found])
        return point, best

    def _climb(self, low: Floats, high: Floats) -> list[tuple[float, float]]:
        """Log ratios with their places, closing in on the greatest between each pair of points."""
        found: list[tuple[float, float]] = []
        for _ in range(ZOOMS):
            if self.discrete:
                wide = (high - low > 2) & (self.kind is not Kind.FLOAT)
                low, high = low[wide], high[wide]
            if not len(low):
                break
            x = np.array([np.linspace(*ends, 17) for ends in zip(low, high, strict=True)])
            x = x if self.kind is Kind.FLOAT else np.rint(x)
            ratios = self._log_ratio(x.ravel()).reshape(x.shape)
            rows, i = np.arange(len(x)), ratios.argmax(axis=1)
            found += zip(ratios[rows, i], x[rows, i], strict=True)
            low, high = x[rows, np.maximum(i - 1, 0)], x[rows, np.minimum(i + 1, 16)]
        return found

    @cached_property
    def _listed_ratios(self) -> Floats:
        assert isinstance(self.proposal, Categorical)
        return self._log_ratio(self.proposal.table.values)

    def _proposed(self, u: Floats) -> tuple[Array, Floats]:
        """Candidates with their log ratios, which are worked out once for each atom."""
        if type(self.proposal) is Categorical:
            places = self.proposal.table.guide(u)
            return self.proposal.table.values.take(places), self._listed_ratios.take(places)
        y = self.proposal.quantile(u)
        distinct, positions = np.unique(y, return_inverse=True) if self.discrete else (y, ...)
        return y, self._log_ratio(distinct)[positions]

    def _trial(self, u: Floats) -> tuple[Array, Array]:
        y, ratios = self._proposed(u[:, 0])
        # Only a uniform of exactly 0 or 1 gives an end of the proposal, where g may be 0.
        if ratios.max() == np.inf:
            ratios[(ratios == np.inf) & np.isin(y, self.proposal.support)] = -np.inf
        if ratios.max() > self.log_bound + 1000 * SLACK:
            raise self._too_small(y[np.argmax(ratios)], ratios.max())
        keep = (np.log(u[:, 1]) <= ratios - self.log_bound) & (ratios > -np.inf)
        return y.astype(float if self.kind is Kind.FLOAT else np.int64), keep

    def _chance(self, y: Array) -> Floats:
        ratios = self._log_ratio(y)
        return np.asarray(np.exp(np.where(ratios < np.inf, ratios, -np.inf) - self.log_bound))

    @method_of("von Neumann (1951)")
    def by_rejection(self, supply: Supply) -> Sampler:
        """A proposal's draw, kept with chance f / (c g)."""
        bound = self._shown(self.log_bound) + (" (given)" if self.given else " (found)")
        notes, mass = {"proposal": str(self.proposal), "bound c": bound}, "1"
        if abs(self.log_total) > 1e-8:
            total, mass = np.exp(min(self.log_total, 700)), "mass"
            notes["total mass of the formula"] = format_number(float(f"{total:.6g}"))
        trials = Trials(self._trial, 2, self.rate, chance=self._chance)
        trials.notes = notes | {f"expected acceptance rate, {mass}/c": f"{self.rate:.4g}"}
        return trials

    def auto(self, supply: Supply) -> str:
        return "rejection"
