"""The law of f(X) for any monotone f, such as `2*X + 1`, `round(X)` or `clip(X, 0, 1)`."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from rvgen.core import Array, Floats, Kind, UsageError, format_number, to_int64
from rvgen.core.numerics.inversion import least_reaching, slope
from rvgen.variates.laws import Law, Value
from rvgen.variates.laws.continuous import Monotone
from rvgen.variates.laws.derived.base import Derived, likely_atoms_of, log_mass, spread_of
from rvgen.variates.laws.derived.moments import Nodes, atoms_of, nodes_of

MOST_STEPS = 1 << 14


class Mapped(Derived, Monotone):
    """`f` maps floats to floats. It is `stepped` if it takes separate values, as rounding does.

    It is `steady` if it never falls by a last bit where it should rise, as arithmetic never does.
    """

    def __init__(
        self,
        name: str,
        law: Law,
        f: Callable[[Floats], Any],
        *,
        rising: bool = True,
        kind: Kind = Kind.FLOAT,
        stepped: bool = False,
        steady: bool = False,
    ) -> None:
        super().__init__(name, kind, stepped or law.discrete)
        self.law = self.inner = law
        self.f, self.rising, self.steady, self.stepped = f, rising, steady, stepped
        self.mixed = not self.discrete and law.mixed
        self.resolution = law.resolution
        # The steps of f found so far: its values just before and at each, and where each is.
        self._steps: Floats = np.array([[np.inf], [np.inf], [np.nan]])
        # The latest points with their edges, as the cdf, the sf and the density ask in turn.
        self._latest: list[tuple[Floats, Floats]] = []

    def outward(self, y: Array) -> Array:
        x = np.asarray(self.f(y.astype(float)), float)
        return x if self.kind is Kind.FLOAT else to_int64(x)

    @cached_property
    def support(self) -> tuple[Any, Any]:
        with np.errstate(all="ignore"):
            low, high = sorted(np.asarray(self.f(np.array(self.law.support, float)), float))
        return low, high

    def nodes(self, count: int) -> Nodes | None:
        if self.discrete and not self.law.discrete:
            return None
        nodes = nodes_of(self.law, count)
        return nodes._replace(x=self.outward(nodes.x))

    def likely_atoms(self) -> Floats:
        return np.unique(self.outward(likely_atoms_of(self.law))) if self.law.mixed else np.empty(0)

    def restricted(self, low: Value, high: Value) -> Law | None:
        """The inner law is truncated, since it knows its own far tails."""
        from rvgen.variates.laws.derived.truncated import truncate

        if np.ndim(low) or np.ndim(high):
            return None
        ends = np.array([np.nextafter(float(low), -np.inf), high], float)
        order = 1 if self.rising else -1
        # An end that cuts nothing off stays open, even where f overflows on the way to it.
        cuts = np.array([low > self.support[0], high < self.support[1]])[::order]
        before, last = np.where(cuts, self.edge(ends[::order]), [-np.inf, np.inf])
        first = before if np.isinf(before) else np.nextafter(before, np.inf)
        try:
            inner = truncate(self.law, first, last)
        except UsageError:
            problem = f"cannot truncate {self} to [{format_number(low)}, {format_number(high)}]"
            cause = "it has no mass there, or too little for float64"
            raise UsageError(f"{problem}: {cause}") from None
        name = f"truncate({self}, {format_number(low)}, {format_number(high)})"
        kind, stepped = self.kind, self.discrete
        part = Mapped(name, inner, self.f, rising=self.rising, kind=kind, stepped=stepped)
        part.mixed, part.steady = self.mixed, self.steady
        return part

    def _signed(self, y: Floats) -> Floats:
        x: Floats = np.asarray(self.f(y), float)
        return x if self.rising else -x

    def edge(self, x: Array) -> Floats:
        x = x.astype(float)
        for asked, edge in self._latest:
            if np.array_equal(asked, x):
                return edge.copy()
        edge = self._search_edge(x)
        self._latest = [(x, edge.copy()), *self._latest[:1]]
        return edge

    def _search_edge(self, x: Floats) -> Floats:
        levels, places = np.unique(x, return_inverse=True)
        target = np.nextafter(levels, np.inf) if self.rising else -levels
        low, high = map(float, self.law.support)
        first = self._first_reaching(target, low, high)
        # The search ends at `high` both where that reaches the target and where nothing does.
        reached = (first < high) | (self._signed(first) >= target)
        edge = np.where(reached, np.nextafter(first, -np.inf), np.inf)
        if self.law.discrete and not self.steady:
            edge = self._mended(edge, target)
        return np.asarray(edge[places])

    def _first_reaching(self, target: Floats, low: float, high: float) -> Floats:
        """The least y at which f reaches each target. Steps are kept, as many targets share one."""
        if not (self.stepped and self.steady):
            return least_reaching(self._signed, target, *self._bracket(target, low, high))
        steps = self._steps
        before, _, first = steps.take(np.searchsorted(steps[1], target), axis=1, mode="clip")
        if len(new := np.flatnonzero(~(before < target))):
            wanted = target[new]
            first[new] = y = least_reaching(self._signed, wanted, *self._bracket(wanted, low, high))
            found = np.array([self._signed(np.nextafter(y, -np.inf)), self._signed(y), y])
            real = (found[0] < wanted) & (wanted <= found[1]) & (y > low) & (y < high)
            if real.any() and steps.shape[1] < MOST_STEPS:
                steps = np.hstack([steps, found[:, real]])
                self._steps = steps[:, np.unique(steps[1], return_index=True)[1]]
        return first

    def _bracket(self, target: Floats, low: float, high: float) -> tuple[Value, Value]:
        """Where to search for each target: within a few floats, if f proves to be a line there."""
        if not self.steady:
            return low, high
        at_zero, at_one = self._signed(np.array([0.0, 1.0]))
        guess = (target - at_zero) / (at_one - at_zero)
        slack = 8 * np.spacing(np.abs(guess) + np.abs(at_zero / (at_one - at_zero)))
        start, stop = np.clip(guess - slack, low, high), np.clip(guess + slack, low, high)
        holds = (start == low) | (self._signed(start) < target)
        holds &= (stop == high) | (self._signed(stop) >= target)
        return np.where(holds, start, low), np.where(holds, stop, high)

    @cached_property
    def _atoms(self) -> Array | None:
        listed = atoms_of(self.law)
        return None if listed is None else listed[0]

    def _mended(self, edge: Floats, target: Floats) -> Floats:
        """Put the atom at each edge on its proper side, as rounding can make f fall by a step."""
        atom = np.rint(edge)
        if self.law.kind is Kind.FLOAT and self._atoms is not None:
            atom = self._atoms[np.searchsorted(self._atoms[:-1] / 2 + self._atoms[1:] / 2, edge)]
        elif self.law.kind is Kind.FLOAT:
            slack = np.nan_to_num(64 * np.spacing(np.abs(edge)))
            atom = self.law.quantile((self.law.cdf(edge - slack) + self.law.cdf(edge + slack)) / 2)
        reached = np.where(np.isfinite(atom), self._signed(atom), np.nan)
        edge = np.where(reached < target, np.maximum(edge, atom), edge)
        return np.where(reached >= target, np.minimum(edge, np.nextafter(atom, -np.inf)), edge)

    def log_density(self, x: Array) -> Array:
        x = x.astype(float)
        if self.discrete:
            edges = self.edge(np.append(np.nextafter(x, -np.inf), x)).reshape(2, -1)
            return log_mass(self.law, *np.sort(edges, axis=0))
        low, high = self.support
        ends = float(self.law.support[0]), float(self.law.support[1])
        y = np.clip(self.edge(x), *ends)
        log = self.law.log_density(y) - np.log(slope(self.f, y, ends, spread_of(self.law)))
        return np.where((x > low) & (x < high) & (log < np.inf), log, -np.inf)
