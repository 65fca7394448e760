"""Bases for laws that are built from other laws or from formulas, and are not in the registry."""

from functools import cached_property
from typing import Any

import numpy as np

from rvgen.core import STEP_TOLERANCE, Array, Floats, Kind, both_sides, to_int64
from rvgen.core.numerics.inversion import Inverter
from rvgen.variates.laws import Law, Moment, Value
from rvgen.variates.laws.derived.moments import log_odds_rule, moments_of, quantiles_at

ATOM_NODES = 4001
WHOLE_FLOATS = 2.0**53


class Derived(Law):
    """A law built from other laws or from a formula. Its `name` is the text that describes it.

    A subclass has no `params`: it calls this `__init__` from its own, and gives `support` and the
    three functions. It gets `moments` by quadrature, and the method `inverse`.
    """

    def __init__(self, name: str, kind: Kind = Kind.FLOAT, discrete: bool = False) -> None:
        self.name, self.kind = name, kind
        self.discrete = discrete or kind is not Kind.FLOAT

    def __str__(self) -> str:
        return self.name

    def moments(self) -> tuple[Moment, Moment]:
        return moments_of(self)


class Inverted(Derived):
    """A subclass gives `tail_mass`, and gets quantiles that are found numerically from it."""

    def _falling(self, x: Floats) -> Array:
        return -self.sf(x)

    @cached_property
    def _inverters(self) -> list[Inverter]:
        levels = np.append(np.geomspace(1e-17, 1e-3, 128), np.linspace(1e-3, 0.5, 256))
        low, high = map(float, self.support)
        return [Inverter(self.cdf, levels, low, high), Inverter(self._falling, -levels, low, high)]

    @cached_property
    def _jumps(self) -> tuple[Floats, list[Floats]]:
        """The likely atoms, and for each tail its level just before and at each of them."""
        atoms = self.likely_atoms()
        sides = np.array([np.nextafter(atoms, -np.inf), atoms])
        return atoms, [f(sides) if len(atoms) else sides for f in (self.cdf, self._falling)]

    def _reaching(self, tail: int, levels: Floats) -> Floats:
        atoms, (before, at) = self._jumps[0], self._jumps[1][tail]
        x, left = np.empty(len(levels)), np.ones(len(levels), bool)
        if len(atoms):
            places = np.minimum(np.searchsorted(at, levels), len(atoms) - 1)
            x, left = atoms[places], ~((before[places] < levels) & (levels <= at[places]))
        if left.any():
            x[left] = self._inverters[tail](levels[left])
        return x

    def tail_point(self, p: Array, upper: bool) -> Array:
        return self._invert(*both_sides(p, upper))

    def _invert(self, u: Floats, q: Floats) -> Array:
        """With u below and q above. Each half goes by its own tail, which is the accurate one."""
        slack = STEP_TOLERANCE if self.discrete else 0.0
        lower = u <= 0.5
        x = np.empty(len(u))
        x[lower] = self._reaching(0, u[lower] * (1 - slack))
        x[~lower] = self._reaching(1, q[~lower] * -(1 + slack))
        return x if self.kind is Kind.FLOAT else to_int64(x)


class Proxy(Derived):
    """A subclass gives methods and `inner`, and gets the rest from that."""

    inner: Law

    @property
    def support(self) -> tuple[Value, Value]:
        return self.inner.support

    def moments(self) -> tuple[Moment, Moment]:
        return self.inner.moments()

    def log_density(self, x: Array) -> Array:
        return self.inner.log_density(x)

    def tail_mass(self, x: Array, upper: bool) -> Array:
        return self.inner.tail_mass(x, upper)

    def tail_point(self, p: Array, upper: bool) -> Array:
        return self.inner.tail_point(p, upper)


def log_mass(law: Law, low: Value, high: Value) -> Array:
    """log P(low < X <= high), from the nearer tail."""
    cdf = law.cdf(high)
    return np.log(np.where(cdf < 0.5, cdf - law.cdf(low), law.sf(low) - law.sf(high)))


def two_sided_quantile(law: Law, u: Floats, q: Floats) -> Array:
    """The quantile at u = 1 - q, from whichever is smaller and so known more accurately."""
    x = np.empty(len(u), dtype=np.float64 if law.kind is Kind.FLOAT else np.int64)
    for p, nearer, upper in ((u, u <= q, False), (q, ~(u <= q), True)):
        if len(rows := np.flatnonzero(nearer)):
            x[rows] = law.take(rows).tail_point(p[rows], upper)
    return x


def spread_of(law: Law) -> float:
    """The interquartile range."""
    first, third = law.quantile(np.array([0.25, 0.75]))
    return float(third) - float(first)


def likely_atoms_of(law: Law) -> Floats:
    """Rising points at which the cdf may jump, for a discrete law too."""
    if law.discrete:
        return np.unique(np.asarray(quantiles_at(law, log_odds_rule(ATOM_NODES).x), np.float64))
    return law.likely_atoms()


def floats_hold(*numbers: Any) -> bool:
    """Whether float64 tells apart all the integers as large as these. Infinities do not count."""
    return not any(WHOLE_FLOATS <= abs(float(number)) < np.inf for number in numbers)
