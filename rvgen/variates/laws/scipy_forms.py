"""The standard form of a law of `scipy.stats`, with quick and exact quantiles."""

from functools import cached_property
from types import SimpleNamespace
from typing import Any, Self

import numpy as np

from rvgen.core import Array, Floats, Generator, Kind, RunError, Supply, for_scipy
from rvgen.core.numerics.density_mesh import pinv
from rvgen.core.numerics.floats import expit, patch, rows_of, to_int64
from rvgen.core.numerics.inversion import search_steps
from rvgen.core.quiet import silently
from rvgen.variates.laws import Law, Moment, Value, method_of
from rvgen.variates.laws.continuous import Solved
from rvgen.variates.laws.discrete import MAX_TABLE, PmfTable, Tabled
from rvgen.variates.laws.scipy_stand_ins import KERNELS, QUANTILE_COSTS, Surveyed, simulation
from rvgen.variates.methods.sampler import Native, Sampler

# Laws whose cdf in SciPy is a numerical integral for each point.
SLOW_CDF = {"genhyperbolic", "geninvgauss", "norminvgauss", "studentized_range"}
# Laws whose quantile function in SciPy is a slow search for each point.
SLOW_QUANTILE = {"ncf", "nct", "norminvgauss", "rice", "wald"}
# Setting up the integral of a slow density takes about as long as its cdf at this many points.
FEW_POINTS = 2000


class _StandardForm(Law):
    """A SciPy law with loc 0 and scale 1."""

    def __init__(self, name: str, shapes: list[Value], size: int) -> None:
        self.name, self.shapes, self.size = name, shapes, size
        self.inversion_cost = QUANTILE_COSTS.get(name, 1.0)

    @property
    def family(self) -> Any:
        import scipy.stats

        return getattr(scipy.stats, self.name)

    def call(self, function: str, *x: Value) -> Any:
        return silently(getattr(self.family, function), *x, *self.shapes)

    def has(self, function: str) -> bool:
        """Whether SciPy has a formula for this law's function, and not just its generic one."""
        owners = (base for base in type(self.family).__mro__ if function in vars(base))
        return next(owners).__name__ not in ("rv_generic", "rv_continuous", "rv_discrete")

    def take(self, rows: Array) -> Self:
        shapes = [rows_of(shape, rows) for shape in self.shapes] if self.varies else None
        return self if shapes is None else type(self)(self.name, shapes, len(rows))

    @cached_property
    def ends(self) -> tuple[Any, Any]:
        return self.call("support")

    def moments(self) -> tuple[Moment, Moment]:
        return self.call("stats")

    @method_of("Virtanen et al. (2020), SciPy 1.0", native=True)
    def by_scipy(self, supply: Supply) -> Sampler:
        """SciPy's sampler, or a simulated statistic."""
        return simulation(self.name, self.shapes) or Native(self._generate)

    def _generate(self, generator: Generator, n: int) -> Array:
        x = silently(self.family.rvs, *self.shapes, size=n, random_state=for_scipy(generator))
        return np.asarray(x, dtype=np.int64 if self.discrete else np.float64)


class ContinuousForm(_StandardForm, Solved):
    @property
    def standard_range(self) -> tuple[Value, Value]:
        return self.ends

    def standard_log_density(self, z: Floats) -> Value:
        return self._surveyed.log_density(z) if self._surveyed else self._at("logpdf", z)

    def moments(self) -> tuple[Value, Value]:
        """SciPy's formulas give NaN when they overflow, which would pass for a missing moment."""
        found = super().moments()
        lost = self.name in KERNELS and not np.isfinite(found).all()
        return self._surveyed.moments() if lost and self._surveyed else found

    def _at(self, function: str, z: Floats) -> Value:
        """`call`, with NaN at the points for which SciPy raises an overflow."""
        try:
            return self.call(function, z)
        except OverflowError:
            if np.size(z) == 1:
                return np.full(np.shape(z), np.nan)
            halves = np.array_split(np.arange(np.size(z)), 2)
            parts = [self.take(rows)._at(function, np.ravel(z)[rows]) for rows in halves]
            return np.concatenate(parts).reshape(np.shape(z))

    @cached_property
    def _surveyed(self) -> Surveyed | None:
        """The law's functions from its density, where SciPy's cdf cannot be relied on."""
        if self.varies or self._has_quantile:
            return None
        with np.errstate(all="ignore"):
            probes = self.guess(np.array([-1.0, 0, 1]))
        if self.name not in KERNELS and np.isfinite(self._at("cdf", probes)).any():
            return None
        return Surveyed(self.name, self._log_kernel, *self.ends)

    def _log_kernel(self, z: Floats) -> Value:
        kernel = KERNELS.get(self.name)
        return kernel(z, *self.shapes) if kernel else self._at("logpdf", z)

    @cached_property
    def _integral(self) -> Any:
        """UNU.RAN's inversion of the density, where SciPy's cdf is slow; else None."""
        if self.varies or (self.has("_cdf") and self.name not in SLOW_CDF):
            return None
        family, shapes = self.family, [np.array([shape]) for shape in self.shapes]

        def pdf(x: float) -> float:
            """The density as UNU.RAN calls it, a point at a time, without SciPy's checks."""
            return float(np.nan_to_num(family._pdf(np.array([x]), *shapes)[0], posinf=np.inf))

        try:
            centre = float(self.call("median") if self.name != "studentized_range" else 3.0)
            return pinv(SimpleNamespace(pdf=pdf), centre, tuple(self.ends), 1e-11)
        except (RuntimeError, ValueError):
            return None

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in vars(self).items() if k not in ("_integral", "_surveyed")}

    def standard_tails(self, z: Floats) -> tuple[Value, Value]:
        if self._surveyed:
            return self._surveyed.tails(z)
        if (self.name in QUANTILE_COSTS and len(z) < FEW_POINTS) or self._integral is None:
            return self._own_tails(z)
        below = self._integral.cdf(z)
        above = patch(1 - below, below > 1 - 1e-6, lambda x: self.call("sf", x), z)
        return patch(below, below < 1e-6, lambda x: self.call("cdf", x), z), above

    def _own_tails(self, z: Floats) -> tuple[Value, Value]:
        """SciPy's. Some are NaN far out, where the median tells which tail has run out."""
        below, above = self._at("cdf", z), self._at("sf", z)
        if self.has("_ppf") and (lost := np.isnan(below + above)).any():
            ends = np.heaviside(z - self.call("median"), 0.5)
            return np.where(lost, ends, below), np.where(lost, 1 - ends, above)
        return below, above

    def guess(self, odds: Floats) -> Array:
        low, high = self.ends
        share = 1 / (1 + np.exp(-odds))
        inside = np.where(high < np.inf, low + (high - low) * share, low + np.logaddexp(0, odds))
        open_below = np.where(high < np.inf, high - np.logaddexp(0, -odds), odds)
        return np.where(low > -np.inf, inside, open_below)

    def probe(self, z: Floats) -> tuple[Value, Value, Value]:
        """The density is left out where a tail is 0: it is of no use there, and apt to fail."""
        below, above = self.standard_tails(z)
        rows = np.flatnonzero(np.minimum(below, above) > 0)
        log_density = np.full(len(z), np.nan)
        if len(rows):
            log_density[rows] = self.take(rows).standard_log_density(z[rows])
        return below, above, log_density

    def _solve(self, odds: Floats) -> Floats:
        z = super()._solve(odds)
        # A search through a cdf that gives NaN ends anywhere, and must not pass for a value.
        missed = ~(np.abs(self.standard_tails(z)[0] - expit(odds)) < 1e-6)
        if len(rows := np.flatnonzero(missed & (np.abs(odds) < 12))):
            sides = (np.nextafter(z[rows], end) for end in (-np.inf, np.inf))
            if not all(np.isfinite(self.take(rows).standard_tails(x)[0]).all() for x in sides):
                raise RunError(f"SciPy's cdf of {self.name} gives NaN for these parameters")
        return z

    @property
    def _has_quantile(self) -> bool:
        return self.name in QUANTILE_COSTS or (self.has("_ppf") and self.name not in SLOW_QUANTILE)

    def standard_quantile(self, p: Floats, upper: bool) -> Array:
        if self._has_quantile:
            return self.call("isf" if upper else "ppf", p)
        if self._integral is None:
            return super().standard_quantile(p, upper)
        x = self._integral.ppf(1 - p if upper else p)
        far = np.minimum(p, 1 - p) < 1e-9
        return patch(x, far, lambda r: self._solve(np.log(r / (1 - r)) * (-1 if upper else 1)), p)

    @property
    def fastest(self) -> str:
        """Inversion gives the same values in every version of SciPy, which its samplers may not."""
        if simulation(self.name, self.shapes):
            return "scipy"
        slow = (self.varies or self.name == "irwinhall") and not self._has_quantile
        return "scipy" if slow and self.has("_rvs") else "inverse"


class DiscreteForm(_StandardForm, Tabled):
    kind = Kind.INT

    @property
    def support(self) -> tuple[Any, Any]:
        low, high = (end if np.ndim(end) or np.isinf(end) else int(end) for end in self.ends)
        return low, high

    def past_int64(self) -> float:
        if self.table is not None or np.all(np.isfinite(self.ends)):
            return 0.0
        if self.has("_cdf") or self.has("_sf"):
            return super().past_int64()
        # SciPy's generic cdf adds every term. A power law carries the last two octaves onwards.
        near, far = self.density(2**61), self.density(2**62)
        return float(np.mean(np.nan_to_num(far * 2.0**62 / np.log2(near / far / 2) / np.log(2))))

    def log_density(self, x: Array) -> Array:
        return self.call("logpmf", x + 0.0)

    def tail_mass(self, x: Array, upper: bool) -> Array:
        return self.call("sf" if upper else "cdf", x + 0.0)

    def tabulate(self) -> PmfTable | None:
        """Widen a window round the mean until the terms at its ends are lost in the sum."""
        low, high = self.support
        mean = float(self.call("mean"))
        centre = int(np.clip(mean if abs(mean) < 2**53 else 0, low, high))
        for reach in (1 << 8, 1 << 12, 1 << 16, MAX_TABLE // 2):
            first, last = max(low, centre - reach), min(high, centre + reach)
            values = np.arange(first, last + 1, dtype=np.int64)
            weights = np.nan_to_num(self.call("pmf", values))
            cut = np.where([values[0] > low, values[-1] < high], weights[[0, -1]], 0)
            if weights.sum() > 1 - 1e-6 and cut.max() * reach < 1e-19:
                return PmfTable(values, weights)
        return None

    @cached_property
    def _head(self) -> PmfTable | None:
        """The start of a long law, and one more value that stands for all the rest."""
        low, _ = self.support
        if self.varies or low == -np.inf:
            return None
        values = low + np.arange(MAX_TABLE // 8)
        weights = self.call("pmf", values)
        weights[-1] = self.sf(values[-2])
        return PmfTable(values, weights)

    def tail_point(self, p: Array, upper: bool) -> Array:
        if upper or (table := self.table or self._head) is None:
            return self._search(p, upper)
        k = table.quantile(p)
        beyond = (p < 1e-17) | (p == 1) | ((k == table.values[-1]) & (self.table is None))
        return patch(k, beyond, lambda u: self._search(u, upper), p)

    def _search(self, p: Floats, upper: bool) -> Array:
        def tails(k: Array, rows: Array) -> tuple[Value, Value]:
            law = self.take(rows)
            return law.cdf(k), law.sf(k)

        guess = to_int64(np.rint(np.nan_to_num(self.call("mean"), posinf=0) + 0 * p))
        return search_steps(tails, p, upper, guess, map(to_int64, self.ends))

    @property
    def fastest(self) -> str:
        if self.table is not None:
            return "guide"
        return "scipy" if self.has("_rvs") else "inverse"
