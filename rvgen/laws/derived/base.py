"""Bases for laws that are built from other laws or from formulas, and are not in the registry."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from rvgen.core.blocks import Array, Floats, Kind
from rvgen.core.theory import Theory
from rvgen.laws.base import Law
from rvgen.laws.derived.truncated import Truncated
from rvgen.laws.params import Value
from rvgen.methods.guide import STEP_TOLERANCE
from rvgen.methods.numeric import expit, to_int64
from rvgen.methods.numerical import Inverter

LOG_ODDS_REACH = 36  # as far as a 53-bit uniform goes
MOST_ATOMS = 1_000_000
NODES = 40_001
WHOLE_FLOATS = 2.0**53


class Derived(Law):
    """A law that is made in code. Its `name` describes it."""

    # How far off a tail probability may be, however small it is: 0 if the error shrinks with it.
    resolution = 0.0

    def __init__(self, name: str, kind: Kind = Kind.FLOAT, discrete: bool = False) -> None:
        self.name = name
        self.arguments = {}
        self.kind = kind
        self.discrete = discrete or kind is not Kind.FLOAT

    def __str__(self) -> str:
        return self.name

    def moments(self) -> tuple[Value, Value]:
        return moments_of(self)

    def theory(self) -> Theory:
        theory = super().theory()
        return theory._replace(law=None) if self.mixed else theory


class Inverted(Derived):
    """A law whose quantiles are found numerically from `cdf` and `sf`."""

    def _falling(self, x: Floats) -> Value:
        return -self.sf(x)

    def _inverter(self, f: Callable[[Floats], Value], sign: int) -> Inverter:
        levels = np.append(np.geomspace(1e-17, 1e-3, 128), np.linspace(1e-3, 0.5, 256))
        return Inverter(f, sign * levels, *map(float, self.support))

    @cached_property
    def _inverters(self) -> tuple[Inverter, Inverter]:
        return self._inverter(self.cdf, 1), self._inverter(self._falling, -1)

    def _invert(self, u: Floats, q: Floats) -> Value:
        """Each half is inverted from its own tail, whose probabilities are the accurate ones."""
        slack = STEP_TOLERANCE if self.discrete else 0.0
        lower = u <= 0.5
        x = np.empty(len(u))
        x[lower] = self._inverters[0](u[lower] * (1 - slack))
        x[~lower] = self._inverters[1](q[~lower] * -(1 + slack))
        return x if self.kind is Kind.FLOAT else to_int64(x)

    def quantile(self, u: Value) -> Value:
        return self._invert(u, 1 - u)

    def upper_quantile(self, q: Value) -> Value:
        return self._invert(1 - q, q)


class Proxy(Derived):
    """A law that takes its functions from another, and has methods of its own."""

    @property
    def inner(self) -> Law:
        raise NotImplementedError

    @property
    def support(self) -> tuple[Value, Value]:
        return self.inner.support

    def moments(self) -> tuple[Value, Value]:
        return self.inner.moments()

    def log_density(self, x: Value) -> Value:
        return self.inner.log_density(x)

    def cdf(self, x: Value) -> Value:
        return self.inner.cdf(x)

    def sf(self, x: Value) -> Value:
        return self.inner.sf(x)

    def quantile(self, u: Value) -> Value:
        return self.inner.quantile(u)

    def upper_quantile(self, q: Value) -> Value:
        return self.inner.upper_quantile(q)


def log_mass(law: Law, low: Value, high: Value) -> Value:
    """log P(low < X <= high), from the nearer tail."""
    cdf = law.cdf(high)
    return np.log(np.where(cdf < 0.5, cdf - law.cdf(low), law.sf(low) - law.sf(high)))


def spread_of(law: Law) -> float:
    """The interquartile range."""
    first, third = law.quantile(np.array([0.25, 0.75]))
    return float(third) - float(first)


def quantiles_at(law: Law, log_odds: Floats) -> Value:
    """The quantiles at rising log-odds, each from the nearer tail."""
    lower, upper = log_odds[log_odds <= 0], log_odds[log_odds > 0]
    return np.concatenate([law.quantile(expit(lower)), law.upper_quantile(expit(-upper))])


def resolution_of(law: Law) -> float:
    """`Derived.resolution`, of any law."""
    if isinstance(law, Truncated):
        return resolution_of(law.base)
    return law.resolution if isinstance(law, Derived) else 0.0


def floats_hold(*numbers: Any) -> bool:
    """Whether float64 tells apart all the integers as large as these. Infinities do not count."""
    return not any(WHOLE_FLOATS <= abs(float(number)) < np.inf for number in numbers)


def moments_of(law: Law, f: Callable[[Any], Any] = np.asarray) -> tuple[Value, Value]:
    """The mean and variance of f(X), by quadrature. Each is None where the far tails decide it."""
    x, weights, far = nodes_of(law)
    return weighted_moments(np.asarray(f(x), float), weights, far)


def nodes_of(law: Law, count: int = NODES) -> tuple[Array, Floats, Array]:
    """Points and weights for an expected value, and a mask of those in the far tails."""
    z = 4 * np.sinh(np.linspace(-1, 1, count) * np.arcsinh(LOG_ODDS_REACH / 4))
    x, weights = quantiles_at(law, z), expit(z) * expit(-z) * np.gradient(z)
    far = np.abs(z) > LOG_ODDS_REACH - 1
    if law.discrete and len(atoms := np.unique(x)) < len(x) / 4:
        if law.kind is not Kind.FLOAT and float(atoms[-1]) - float(atoms[0]) < MOST_ATOMS:
            atoms = np.arange(atoms[0], atoms[-1] + 1)
        x, weights = atoms, law.density(atoms)
        far = weights < 1e-15
    return x, weights, far


def weighted_moments(x: Floats, weights: Floats, far: Any) -> tuple[Value, Value]:
    """The mean and variance of weighted points, unless those marked `far` weigh in them."""
    weights = weights / weights.sum()
    x = np.where(weights > 0, x, 0)
    mean = (x * weights).sum()
    spreads = np.abs(x - mean) * weights
    squares = spreads * np.abs(x - mean)

    def settled(terms: Floats) -> bool:
        return bool(np.isfinite(terms.sum()) and terms[far].sum() <= 1e-6 * terms.sum())

    if not settled(spreads):
        return None, None
    mean = 0.0 if abs(mean) < 1e-12 * spreads.sum() else mean
    return mean, squares.sum() if settled(squares) else None
