"""Autoregressions with a chosen marginal law: EAR, and ARTA with ARP as a case of it."""

import math

import numpy as np

from rvgen.core.blocks import Array, Column, Floats, Kind
from rvgen.core.errors import UsageError, format_number
from rvgen.core.numerics import special
from rvgen.core.source import Source, Supply
from rvgen.core.theory import Theory
from rvgen.variates.laws.base import Law
from rvgen.variates.laws.families.exponential import Exponential
from rvgen.variates.laws.families.normal import Normal
from rvgen.variates.laws.model import checked_sampler
from rvgen.variates.methods.sampler import UNIFORM, Sampler
from rvgen.variates.processes.base import Process, State, Tile, Watcher, overflow, step_numbers
from rvgen.variates.processes.paths.linear_recursion import first_order
from rvgen.variates.processes.paths.path_statistics import LAGS, Autocorrelations
from rvgen.variates.processes.paths.step_samplers import together

# Above this z, 1 - Φ(z) has lost digits, and the quantile is taken from the upper tail.
UPPER_TAIL = 3.0
HERMITE_TERMS = 400


class _FirstOrder(Process):
    """A stationary series with a given marginal law, made from Z_t = φ Z_(t-1) + a draw."""

    def __init__(self, phi: float, marginal: Law, stationary: Sampler) -> None:
        self.phi = phi
        self.marginal = marginal
        self.stationary = stationary
        self.warnings = marginal.warnings
        self.columns = (Column("t", Kind.INT), Column("x", marginal.kind, marginal.labels))
        self.filter = first_order(phi)

    def start(self, source: Source, paths: int) -> State:
        return (self.stationary.draw(source, paths)[:, np.newaxis],)

    def advance(self, state: State, draws: Array, offset: int) -> Tile:
        z, last = self.filter.run(state[0], draws)
        x = self.transform(z.reshape(-1)).reshape(z.shape)
        return Tile([step_numbers(offset, draws), x], (last,), overflow(x, "x", offset))

    def transform(self, z: Floats) -> Array:
        return z

    def theory(self) -> list[Theory]:
        return [Theory(), self.marginal.theory()]


class Ear(_FirstOrder):
    """X_t = φ X_(t-1), plus an exponential with probability 1 - φ (Gaver and Lewis 1980)."""

    def __init__(self, phi: float, rate: float, supply: Supply) -> None:
        if not 0 <= phi < 1:
            raise UsageError(f"--phi must be at least 0 and below 1, not {format_number(phi)}")
        marginal = Exponential(rate)
        super().__init__(phi, marginal, checked_sampler(marginal, supply))
        self.sampler = together(UNIFORM, self.stationary)

    def draw(self, source: Source, n: int) -> Array:
        u, size = self.sampler.draw(source, n).T
        return np.asarray(size * (u >= self.phi))

    def watcher(self, whole_paths: int | None) -> Watcher:
        return Autocorrelations([self.phi**lag for lag in LAGS])


class Arta(_FirstOrder):
    """X_t = F⁻¹(Φ(Z_t)), for a Gaussian AR(1) Z of unit variance (Cario and Nelson 1996)."""

    def __init__(self, phi: float, marginal: Law, supply: Supply) -> None:
        if not -1 < phi < 1:
            raise UsageError(f"--phi must be above -1 and below 1, not {format_number(phi)}")
        if marginal.theory().law is None:
            raise UsageError(
                f"--marginal needs a distribution with a quantile function, and none is known for "
                f"{marginal}. Use a named distribution, a mixture, a truncation or a formula"
            )
        # This refuses a law that int64 cannot hold.
        checked_sampler(marginal, supply, "inverse")
        super().__init__(phi, marginal, checked_sampler(Normal(), supply))

    def draw(self, source: Source, n: int) -> Array:
        return self.stationary.draw(source, n) * math.sqrt((1 - self.phi) * (1 + self.phi))

    def transform(self, z: Floats) -> Array:
        x: Array = self.marginal.quantile(special.ndtr(np.minimum(z, UPPER_TAIL)))
        if len(far := np.flatnonzero(z > UPPER_TAIL)):
            x[far] = self.marginal.upper_quantile(special.ndtr(-z[far]))
        return x

    def facts(self) -> dict[str, str]:
        return {"marginal": str(self.marginal)}

    def watcher(self, whole_paths: int | None) -> Watcher | None:
        if self.marginal.kind is Kind.LABEL:
            return None
        with np.errstate(all="ignore"):
            return Autocorrelations(self._autocorrelations())

    def _autocorrelations(self) -> list[float] | None:
        """By Mehler's formula: the j-th Hermite term of the transform has correlation φ^(j lag)."""
        variance = self.marginal.theory().variance
        if variance is None or not 0 < variance < math.inf:
            return None
        reach = 8 if self.marginal.discrete else 12
        z, step = np.linspace(-reach, reach, 40_000, retstep=True)
        weights = np.exp(-z * z / 2) * step / math.sqrt(2 * math.pi)
        x = self.transform(z).astype(np.float64)
        weighted = (x - x @ weights) * weights
        shares = np.empty(HERMITE_TERMS)
        before, hermite = np.ones_like(z), z
        for j in range(1, HERMITE_TERMS + 1):
            shares[j - 1] = (weighted @ hermite) ** 2 / variance
            before, hermite = hermite, (z * hermite - math.sqrt(j) * before) / math.sqrt(j + 1)
        degrees = np.arange(1, HERMITE_TERMS + 1)
        # The terms left out could add this much, which matters for steps with φ near 1.
        if not (1 - shares.sum()) * abs(self.phi) ** HERMITE_TERMS < 1e-3:
            return None
        return [float(shares @ self.phi ** (degrees * lag)) for lag in LAGS]
