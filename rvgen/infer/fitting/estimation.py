"""The maximum-likelihood fit of one family of laws."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from rvgen.core import UsageError, format_number
from rvgen.infer.fitting.candidates import ByName, Candidate, Mixed
from rvgen.infer.fitting.maximiser import Effort, Peak, maximise
from rvgen.infer.fitting.observations import Observations, Points
from rvgen.variates.laws import PROBABILITY, Law, Param, Start
from rvgen.variates.laws.search_space import SearchSpace, facts_of, with_fixed

ZEROS = Param("zeros", PROBABILITY, "the share of zeros beyond the distribution's own")
# A standard error this large, in a coordinate of the search, means that there is no maximum.
RUNAWAY = 25
# The likelihoods that a search may work out. A limit on time would differ between machines.
BUDGET, SLOW_BUDGET = 20_000, 450


class Fitted(NamedTuple):
    """One fitted law. `errors` has None for a parameter without a standard error."""

    law: str
    expression: str
    parameters: dict[str, Any]
    errors: dict[str, float | None]
    loglik: float
    aic: float
    bic: float
    distance: float
    fixed: tuple[str, ...] = ()
    discrete: bool = False
    count_p: float = 1.0


def scores(loglik: float, size: int, n: float) -> tuple[float, float, float]:
    """The log-likelihood, AIC and BIC of `size` parameters that are estimated from `n` values."""
    return loglik, 2 * size - 2 * loglik, float(size * np.log(n) - 2 * loglik)


class Unsuited(UsageError):
    """The law is left out, for the reason given."""


class NotConverged(UsageError):
    """The search found no maximum, for the reason given."""


class _Found(NamedTuple):
    values: dict[str, Any]
    space: SearchSpace
    peak: Peak


class Estimator:
    """Fits a candidate with some parameters `fixed`, and with a share of extra zeros if asked."""

    def __init__(
        self, family: Candidate, data: Observations, fixed: ByName, inflated: bool, effort: Effort
    ) -> None:
        self.family, self.data, self.fixed, self.inflated = family, data, fixed, inflated
        self.effort = effort
        self.blurred = data.coarse and not family.typical.discrete  # by the data's rounding
        self.known: dict[tuple[Any, ...], float] = {}  # a search comes back to some points
        self.params = (*family.params, ZEROS)
        self.forms = {param.name: param.domain.form for param in self.params}
        self.facts, self.points = data.facts, data.few
        if inflated and not family.typical.discrete:
            self.facts = facts_of(*(part[data.all.x > 0] for part in data.all))
            self.points = Points(*(part[1:] for part in data.few))

    def fit(self, named: bool) -> Fitted:
        """The best of the fits from each start. A law that was `named` is tried on any data."""
        fits, refusals = [], []
        for place, start in enumerate(self._starts(self.fixed)):
            try:
                if start.unless_named and not named:
                    raise Unsuited(start.unless_named)
                fits.append(self._from(place, start))
            except (Unsuited, NotConverged) as refusal:
                refusals.append(refusal)
        if not fits:
            raise refusals[0]
        return min(fits, key=lambda fit: fit.aic)

    def _starts(self, fixed: ByName) -> list[Start]:
        facts = self.facts._replace(fixed=fixed)
        if self.blurred:
            room = self.data.step / 4
            low = facts.low - room if facts.low else facts.low
            facts = facts._replace(low=low, high=facts.high + room)
        try:
            starts = self.family.starts(facts, self.data, self.points)
        except UsageError as error:
            raise Unsuited(str(error)) from None
        extra = {"zeros": self.data.zeros / self.data.n / 1.2} if self.inflated else {}
        return [with_fixed(self.params, s._replace(values=s.values | extra), fixed) for s in starts]

    def _model(self, values: ByName) -> tuple[Law, float]:
        own = {name: value for name, value in values.items() if name != "zeros"}
        return self.family.build(own), values.get("zeros", 0.0)

    def _loglik(self, values: ByName, whole_data: bool = False) -> float:
        points = self.data.all if whole_data else self.data.few
        key = (whole_data, *values.items())
        if key not in self.known:
            if len(self.known) >= (SLOW_BUDGET if self.family.typical.slow_density else BUDGET):
                raise NotConverged("the search did not settle")
            try:
                model = self._model(values)
            except UsageError:
                return -np.inf
            self.known[key] = self.data.loglik(*model, points)
        return self.known[key]

    def _check_start(self, start: Start) -> None:
        """Refuse a law that cannot give some of the values."""
        x = self.data.all.x[[0, -1]]
        try:
            law, zeros = self._model(start.values)
        except UsageError as error:
            law, zeros = self.family.typical, 0.0
            if law.support[0] < x[0] and x[1] < law.support[1] and self.fixed:
                raise Unsuited(str(error).removeprefix(f"{self.family.name}: ")) from None
        else:
            if self._loglik(start.values) > -np.inf:
                return
        low, high = law.support
        if (outside := (x <= low) & (not zeros) | (x >= high)).any():
            lost = outside & ~np.isfinite(self.data.log_terms(law, zeros, x))
            example = x[np.argmax(lost if lost.any() else outside)]
            raise Unsuited(f"it cannot give {format_number(example)}")
        raise Unsuited("some values lie too far out for it")

    def _climb(self, start: Start, held: set[str]) -> _Found:
        free = [name for name in start.values if self.forms[name] == "real" and name not in held]
        space = self.family.space(self.params, start, free, np.sqrt(self.facts.variance))
        rough = start.rough or bool(set(start.edges) - held)
        peak = maximise(lambda at: self._loglik(space.values(at)), len(free), rough, self.effort)
        return _Found(space.values(peak.point), space, peak)

    def _from(self, place: int, start: Start) -> Fitted:
        self._check_start(start)
        estimated = [k for k in start.values if k not in self.fixed and self.forms[k] != "choice"]
        if len(estimated) >= min(self.data.n, len(self.data.all.x) + 1):
            raise Unsuited(f"there are too few distinct values for {len(estimated)} parameters")
        # Rounding hides where an edge is, so it is then searched for like any other parameter.
        edges = [] if self.blurred else [name for name in start.edges if name in estimated]
        held = {*self.fixed, *edges}
        wholes = [name for name in estimated if self.forms[name] == "whole" and name not in held]

        @cache
        def with_whole(value: int) -> _Found:
            start = self._starts({**self.fixed, wholes[0]: value})[place]
            if self._loglik(start.values) == -np.inf:
                nowhere = Peak(np.zeros(0), -np.inf, None, False)
                return _Found(start.values, SearchSpace((), start, (), 0), nowhere)
            return self._climb(start, held)

        if wholes:
            first = int(start.values[wholes[0]])
            slack = 1e-4 if len(estimated) < 3 else 0.02  # each try is then a slow search
            best = _best_whole(lambda k: with_whole(k).peak.height, first, wholes[0], slack)
            found = with_whole(best)
        else:
            found = self._climb(start, held)
        self._check_end(found)
        # A start that is the exact answer is kept, since a search only comes close to it.
        exact = not wholes and self._loglik(start.values) > found.peak.height - 0.05
        tried = [start.values, found.values] if exact else [found.values]
        loglik, values = max(((self._loglik(v, True), v) for v in tried), key=lambda pair: pair[0])
        if loglik == -np.inf:
            raise NotConverged("the likelihood is not finite")
        law, zeros = self._model(values)
        errors: dict[str, float | None] = dict.fromkeys(values)
        errors |= _standard_errors(found)
        if not law.discrete:
            # The gap between an end and the nearest value is exponential, with this sd.
            errors |= {k: float(1 / (self.data.n * law.density(values[k]))) for k in edges}
        kinds = {"real": float, "whole": int, "choice": str}
        values = {name: kinds[self.forms[name]](value) for name, value in values.items()}
        expression, scored = self._expression(values), scores(loglik, len(estimated), self.data.n)
        distance, p = self.data.distance(law, zeros), self.data.count_p(law, zeros, len(estimated))
        fit = Fitted(self.family.name, expression, values, errors, *scored, distance)
        return fit._replace(fixed=tuple(self.fixed), discrete=law.discrete, count_p=p)

    def _check_end(self, found: _Found) -> None:
        peak, space = found.peak, found.space
        if peak.height < self.effort.needed:
            raise Unsuited("a simpler distribution does about as well")
        for i, name in enumerate(space.free):
            loose = peak.covariance is not None and peak.covariance[i, i] > RUNAWAY**2
            # A share may well end at 0 or 1.
            if space.ends[i][1] == np.inf and (loose or abs(peak.point[i]) > 30):
                if peak.point[i] < 0 and space.ends[i][0] not in (0, -np.inf):
                    continue
                raise NotConverged(f"the likelihood has no maximum in {name}")
        if not peak.converged:
            raise NotConverged("the search did not settle")
        if isinstance(self.family, Mixed) and peak.point.size and peak.point.min() < -8:
            raise NotConverged("one of its parts shrinks to nothing")

    def _expression(self, values: dict[str, Any]) -> str:
        """With six digits, or as many more as it takes to lose no likelihood."""
        top = self._loglik(values)
        free = [k for k in values if isinstance(values[k], float) and k not in self.fixed]
        for digits in (6, 8, 10, 13, 17):
            short = values | {name: float(f"{values[name]:.{digits}g}") for name in free}
            if self._loglik(short) > top - 1e-4:
                break
        zeros = short.pop("zeros", 0)
        text = self.family.expression(short)
        if self.data.counts and self.blurred:
            text = f"round({text})"
        return f"mix([{zeros:.13g}, {1 - zeros:.13g}], 0, {text})" if zeros else text


def _best_whole(height: Callable[[int], float], best: int, name: str, slack: float) -> int:
    """Climb over whole numbers, with strides that double while they help and then halve.

    It stops where both neighbours are within `slack` of the best.
    """
    first, stride = best, max(1, best // 50)
    if height(first) < height(3 * first) < height(10 * first) < height(30 * first):
        raise NotConverged(f"the likelihood has no maximum in {name}")
    while stride:
        near = [k for k in (best + stride, best - stride) if 0 < k < 30 * first]
        better = next((k for k in near if height(k) > height(best) + slack), 0)
        if not better and all(height(k) > height(best) - slack for k in near):
            break
        best, stride = (better, 2 * stride) if better else (best, stride // 2)
    return best


def _standard_errors(found: _Found) -> dict[str, float]:
    """From the curvature at the top, carried over from the coordinates of the search."""
    peak, space = found.peak, found.space
    if peak.covariance is None:
        return {}
    steps = 1e-4 * np.eye(len(space.free))
    moved = [(space.values(peak.point + step), space.values(peak.point - step)) for step in steps]
    errors = {}
    for name, variance in zip(space.free, np.diag(peak.covariance), strict=True):
        slopes = np.array([ahead[name] - behind[name] for ahead, behind in moved]) / 2e-4
        if variance < RUNAWAY**2:
            errors[name] = float(np.sqrt(slopes @ peak.covariance @ slopes))
    return errors
