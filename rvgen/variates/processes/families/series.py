"""Time series: ARMA and ARIMA, and the autoregressions EAR and ARTA with a chosen marginal law."""

import math
from collections.abc import Sequence
from decimal import Decimal, localcontext
from typing import NamedTuple

import numpy as np

from rvgen.core import Source, Supply, Theory, UsageError, computed_from, format_number
from rvgen.core.blocks import Array, Column, Floats, Kind
from rvgen.core.numerics import special
from rvgen.variates.laws import Law, checked_sampler
from rvgen.variates.laws.families.exponential import Exponential
from rvgen.variates.laws.families.normal import Normal
from rvgen.variates.methods.sampler import UNIFORM, Sampler
from rvgen.variates.processes import base
from rvgen.variates.processes.base import Process, State, Tile, Watcher, overflow, step_numbers
from rvgen.variates.processes.paths.linear_recursion import LinearFilter, first_order
from rvgen.variates.processes.paths.path_statistics import LAGS, Autocorrelations
from rvgen.variates.processes.paths.running_sums import running_sum, total_of
from rvgen.variates.processes.paths.step_samplers import StepLaw, together

MAX_DIFF = 20
# A burn-in lasts until this share of its start is left.
BURN_IN_TRACE = 1e-8
MAX_BURN_IN = 1 << 28
SLOW_BURN_IN = 1 << 25

MAX_ORDER = 1000
# Stepping down cancels many digits near a unit root.
DIGITS = 60
# A partial autocorrelation this near to 1 is a unit root but for rounding, as in 1/3, 2/3.
UNIT_MARGIN = Decimal("1e-14")
# Above this z, 1 - Φ(z) has lost digits, and the quantile is taken from the upper tail.
UPPER_TAIL = 3.0
HERMITE_TERMS = 400


class Past(NamedTuple):
    """The values and the innovations before the first row, oldest first."""

    values: Sequence[float]
    innovations: Sequence[float]


class Arma(Process):
    """X_t = Σ φ_i X_(t-i) + ε_t + Σ θ_j ε_(t-j), plus a mean.

    It is stationary and summed from 0 `diff` times, or else it follows a `past`.
    """

    columns = (Column("t", Kind.INT), Column("x"))
    sampler: StepLaw

    def __init__(
        self,
        ar: Sequence[float],
        ma: Sequence[float],
        innovations: Law,
        supply: Supply,
        mean: float = 0.0,
        diff: int = 0,
        past: Past | None = None,
    ) -> None:
        with np.errstate(all="ignore"):
            self.filter = arma_filter(ar, ma)
        self.sampler = StepLaw(innovations, "--innovations", supply)
        self.tile_values = self.sampler.tile_values
        self.warnings = innovations.warnings
        self.diff, self.mean = diff, mean
        # What a constant innovation of 1 adds to the series.
        self.gain = (1 + sum(ma)) / math.fsum([1, *(-term for term in ar)])
        self.gaussian = isinstance(innovations, Normal) and not innovations.varies and not past
        self.remembers = (any(ar) or any(ma)) and not past
        self.past, self.totals = past, [0.0] * diff
        if past:
            self._follow(past, ar, ma)
        self.burn_in = self._burn_in() if self.remembers and not self.gaussian else 0
        if self.burn_in >= SLOW_BURN_IN:
            self.warnings += (
                f"--ar has a root so near 1 that each path first needs a burn-in of "
                f"{self.burn_in:,} steps. Normal innovations need none",
            )
        if self.gaussian and isinstance(innovations, Normal) and innovations.mean:
            # The exact start is for centred innovations, so their mean is added afterwards.
            self.mean += self.gain * float(innovations.mean)
            self.sampler = StepLaw(Normal(0, innovations.sd), "--innovations", supply)

    def _follow(self, past: Past, ar: Sequence[float], ma: Sequence[float]) -> None:
        """The past adds `echo` to the first steps, which the AR part alone then carries on."""
        x = np.array(past.values, float)
        for level in reversed(range(self.diff)):
            self.totals[level], x = x[-1], np.diff(x)
        self.ar_filter = arma_filter(ar, [])
        self.echo = np.zeros(self.filter.order)
        for terms, before in ((ar, x - self.mean), (ma, past.innovations)):
            if len(terms):
                self.echo[: len(terms)] += np.convolve(terms, before)[len(terms) - 1 :]

    def _burn_in(self) -> int:
        if steps := self.filter.memory(BURN_IN_TRACE, MAX_BURN_IN):
            return steps
        raise UsageError(
            f"--ar has a root so near 1 that the burn-in for --innovations would pass "
            f"{MAX_BURN_IN:,} steps. Use normal innovations, which need none, or --diff"
        )

    def start(self, source: Source, paths: int) -> State:
        state = np.zeros((paths, self.filter.order))
        if self.gaussian and self.remembers:
            state = self.draw(source, state.size).reshape(state.shape)
        width = max(1, min(self.burn_in, max(base.FIRST_WIDTH, self.tile_values // paths)))
        for _ in range(self.burn_in // width):
            draws = self.draw(source, paths * width).reshape(paths, width)
            _, state = self.filter.run(state, draws)
        totals = (part for total in self.totals for part in total_of(paths, total))
        return state, *totals, *([np.zeros((paths, self.ar_filter.order))] if self.past else [])

    def advance(self, state: State, draws: Array, offset: int) -> Tile:
        x, memory = self.filter.run(state[0], draws)
        echoes: State = ()
        if self.past:
            inputs, due = np.zeros(x.shape), self.echo[offset : offset + x.shape[1]]
            inputs[:, : len(due)] = due
            echo, left = self.ar_filter.run(state[-1], inputs)
            x, echoes = x + echo, (left,)
        if self.mean:
            x += self.mean
        after: State = (memory,)
        for level in range(self.diff):
            x, total = running_sum(state[1 + 2 * level : 3 + 2 * level], x)
            after += total
        return Tile([step_numbers(offset, draws), x], after + echoes, overflow(x, "x", offset))

    def facts(self) -> dict[str, str]:
        if self.past:
            return {"innovations": str(self.sampler.law), "start": "the given values"}
        start = f"after a burn-in of {self.burn_in:,} steps" if self.burn_in else "exact"
        return {"innovations": str(self.sampler.law), "stationary start": start}

    def theory(self) -> list[Theory]:
        if self.diff or self.past:
            return super().theory()
        mean, variance = self.sampler.moments()
        if mean is not None:
            mean = computed_from(self.mean + self.gain * mean, mean)
        if variance is not None:
            variance = computed_from(variance * float(autocovariances(self.filter, 0)[0]), variance)
        if self.gaussian and variance and variance < math.inf:
            return [Theory(), Normal(mean, math.sqrt(variance)).theory()]
        return [Theory(), Theory(None, mean, variance)]

    def watcher(self, whole_paths: int | None) -> Autocorrelations | None:
        if self.past and (whole_paths or 1) > 1:
            return None  # many short paths are far from stationary
        covariances = autocovariances(self.filter, max(LAGS))
        return Autocorrelations((covariances[list(LAGS)] / covariances[0]).tolist(), self.diff)


def arma_filter(ar: Sequence[float], ma: Sequence[float]) -> LinearFilter:
    """The filter from innovations to values, or an error if the AR part is not stationary.

    It is a normalised lattice (Gray and Markel 1975). Once stationary, its state is uncorrelated
    with unit variance, so the exact start is a vector of standard normals. Its matrix never
    stretches a state, so high powers of it stay accurate even with repeated roots near 1, where
    those of the companion matrix do not.
    """
    for name, terms in (("--ar", ar), ("--ma", ma)):
        if len(terms) > MAX_ORDER:
            raise UsageError(f"{name} has {len(terms):,} terms; the limit is {MAX_ORDER:,}")
        if not np.isfinite(terms).all():
            raise UsageError(f"{name} must be finite numbers")
    order = max(len(ar), len(ma), 1)
    partials, cosines, taps = _step_down(ar, ma, order)
    # Row m of `backward` gives the m-th backward residual from the state and the innovation.
    backward = np.empty((order + 1, order + 1))
    unit = np.eye(order + 1)
    forward = unit[order]
    for m in reversed(range(order)):
        backward[m + 1] = cosines[m] * unit[m] - partials[m] * forward
        forward = cosines[m] * forward + partials[m] * unit[m]
    backward[0] = forward
    output = taps @ backward
    move, push = backward[:-1, :-1].T.copy(), backward[:-1, -1]
    return LinearFilter(move, push, output[:-1], float(output[-1]))


def autocovariances(lattice: LinearFilter, lags: int) -> Floats:
    """At lags 0 to `lags`, for innovations of unit variance."""
    found = [lattice.read @ lattice.read + lattice.direct * lattice.direct]
    with_state = lattice.read @ lattice.move + lattice.direct * lattice.push
    for _ in range(lags):
        found.append(with_state @ lattice.read)
        with_state = with_state @ lattice.move
    return np.array(found)


def _step_down(ar: Sequence[float], ma: Sequence[float], order: int) -> tuple[Floats, ...]:
    """Levinson's recursion backwards: partial autocorrelations, their cosines, and the taps."""

    def polynomial(terms: Sequence[float], sign: int) -> list[Decimal]:
        typed = [sign * Decimal(repr(float(term))) for term in terms]
        return [Decimal(1), *typed, *[Decimal(0)] * (order - len(terms))]

    partials, cosines, taps = np.empty(order), np.empty(order), np.empty(order + 1)
    with localcontext(prec=DIGITS):
        predictor, rest, sd = polynomial(ar, -1), polynomial(ma, 1), Decimal(1)
        for m in range(order, 0, -1):
            partial, tap = -predictor[m], rest[m]
            if abs(partial) > 1 - UNIT_MARGIN:
                raise _not_stationary(ar)
            shrink = 1 - partial * partial
            partials[m - 1], cosines[m - 1], taps[m] = partial, shrink.sqrt(), tap * sd
            rest = [rest[j] - tap * predictor[m - j] for j in range(m)]
            predictor = [(predictor[j] + partial * predictor[m - j]) / shrink for j in range(m)]
            sd /= shrink.sqrt()
        taps[0] = rest[0] * sd
    return partials, cosines, taps


def _not_stationary(ar: Sequence[float]) -> UsageError:
    inverses = np.roots([1.0, *(-term for term in ar)])
    root = 1 / complex(inverses[np.argmax(np.abs(inverses))])
    real = abs(root.imag) < 1e-4 * abs(root)
    # Adding 0 turns -0 into 0.
    shown = f"{root.real:.4g}" if real else f"{round(root.real, 9) + 0:.4g}±{abs(root.imag):.4g}i"
    return UsageError(
        f"--ar is not stationary: 1 - φ1 z - ... - φp z^p has the root {shown}, of modulus "
        f"{abs(root):.4g}, and every root must lie outside the unit circle. For a root of 1, "
        "leave it out of --ar and give --diff 1"
    )


class _FirstOrder(Process):
    """A stationary series with a given marginal law, made from Z_t = φ Z_(t-1) + a draw."""

    def __init__(self, phi: float, marginal: Law, stationary: Sampler) -> None:
        self.phi, self.marginal, self.stationary = phi, marginal, stationary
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
