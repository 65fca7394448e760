"""The law of a sample, and two ways to smooth it."""

from functools import cached_property, partial
from typing import Any

import numpy as np

from rvgen.core import INT64_MAX, Array, Floats, Kind, Supply, UsageError, format_number
from rvgen.core.numerics.inversion import solve
from rvgen.variates.laws.base import Between, Law, method_like, method_of
from rvgen.variates.laws.families.categorical import Categorical
from rvgen.variates.laws.families.normal import Normal
from rvgen.variates.laws.params import POSITIVE, Domain, Param, Value, param
from rvgen.variates.methods.sampler import Composed, Inversion, Sampler

# The most kernels that are evaluated at once.
MAX_KERNELS = 1 << 20

DATA = param(Domain("a file, or a list of numbers or of labels", form="values"), "the observations")
BANDWIDTH: Any = Param(
    "bandwidth", POSITIVE, "the kernel's sd; by default Silverman's rule", None, ("bw",)
)


def _pick(items: Array, u: Floats) -> Array:
    return items.take((u * len(items)).astype(np.intp), mode="clip")


class Empirical(Categorical):
    """The distribution of a sample: each observation equally likely, or a smoothed form of that."""

    summary = "The distribution of a sample of your own"
    data: Any = DATA
    example = {"data": [1.2, 3.4, 2.2, 5.1, 2.8]}
    fastest = "resample"

    def prepare(self) -> None:
        self.items = self._observations()
        self.item_weights = np.ones(len(self.items))

    def _observations(self) -> Array:
        data = self.data if isinstance(self.data, list) or np.ndim(self.data) else [self.data]
        if not len(data):
            raise UsageError("empirical needs at least one observation")
        if not isinstance(data, np.ndarray) and any(isinstance(item, str) for item in data):
            return self._items(data)
        values = np.asarray(data).reshape(-1)
        if values.dtype.kind in "iub" and values.max() <= INT64_MAX:
            self.kind = Kind.INT
            return values.astype(np.int64)
        if values.dtype.kind == "U":
            return self._items(values)
        if values.dtype.kind != "f":
            raise UsageError("empirical: data must be labels, floats, or integers that int64 holds")
        if not np.isfinite(values).all():
            place = int(np.argmin(np.isfinite(values)))
            bad = f"{format_number(values[place])} (observation {place + 1})"
            raise UsageError(f"empirical: data must be finite, not {bad}")
        return values.astype(np.float64)

    def __str__(self) -> str:
        return f"empirical({len(self.items):,} observation{'s' if len(self.items) > 1 else ''})"

    def for_method(self, method: str, **options: Any) -> Law:
        if method == "interpolate":
            return Interpolated(self.items)
        return Smoothed(self.items, options.get("bandwidth")) if method == "kde" else self

    @method_of("Efron (1979)")
    def by_resample(self, supply: Supply) -> Sampler:
        """An observation picked at random, as in the bootstrap."""
        return Inversion(partial(_pick, self.items))

    @method_of(
        "Law and Kelton (2000), sec. 6.2.4",
        "two or more numbers",
        lambda law: law.kind.numeric and len(law.items) > 1,
        inverts=True,
    )
    def by_interpolate(self, supply: Supply) -> Sampler:
        """Inversion of the cdf that is linear between the order statistics."""
        return Interpolated(self.items).by_interpolate(supply)

    @method_of(
        "Silverman (1986), sec. 6.4.1",
        "numbers",
        lambda law: law.kind.numeric,
        options=(BANDWIDTH,),
    )
    def by_kde(self, supply: Supply, bandwidth: float | None = None) -> Sampler:
        """An observation plus normal noise: a draw from the kernel density estimate."""
        return Smoothed(self.items, bandwidth).by_kde(supply)


class Interpolated(Between):
    """Equal mass, spread evenly, between each order statistic and the next."""

    name = "empirical"
    data: Array = DATA

    def prepare(self) -> None:
        self.items = np.sort(self.data.astype(np.float64))
        self.low, self.high = self.items[[0, -1]]
        self.gaps = np.diff(self.items)
        self.require(np.isfinite(self.gaps).all(), "the data's range must fit float64")

    def __str__(self) -> str:
        return f"empirical({len(self.items):,} observations, interpolated)"

    def moments(self) -> tuple[Value, Value]:
        middles = self.items[:-1] + self.gaps / 2
        return middles.mean(), middles.var() + (self.gaps**2).mean() / 12

    @property
    def has_density(self) -> bool:
        """Tied observations make atoms."""
        return bool(self.gaps.all())

    def _gap_at(self, x: Value) -> Array:
        return np.asarray(np.searchsorted(self.items, x, "right") - 1).clip(0, len(self.gaps) - 1)

    def log_density(self, x: Array) -> Array:
        inside = (x >= self.low) & (x <= self.high)
        return np.where(inside, -np.log(self.gaps[self._gap_at(x)] * len(self.gaps)), -np.inf)

    def tail_mass(self, x: Array, upper: bool) -> Array:
        gap = self._gap_at(x)
        part = np.clip((x - self.items[gap]) / self.gaps[gap], 0, 1)
        below = np.where(x >= self.high, 1.0, (gap + part) / len(self.gaps))
        return 1 - below if upper else below

    def tail_point(self, p: Array, upper: bool) -> Array:
        place = (1 - p if upper else p) * len(self.gaps)
        gap = np.minimum(place.astype(np.intp), len(self.gaps) - 1)
        x = self.items.take(gap) + (place - gap) * self.gaps.take(gap)
        return np.minimum(x, self.items.take(gap + 1))

    @method_like(Empirical.by_interpolate)
    def by_interpolate(self, supply: Supply) -> Sampler:
        return Inversion(self.quantile)


class Smoothed(Law):
    """The Gaussian kernel density estimate."""

    name = "empirical"
    data: Array = DATA
    bandwidth: Value = BANDWIDTH
    support = (-np.inf, np.inf)
    fastest = "kde"

    def prepare(self) -> None:
        self.items = self.data.astype(np.float64)
        if self.bandwidth is None:
            # Silverman (1986), eq. 3.31; the sd serves alone where ties leave no quartile range.
            sd = self.items.std(ddof=1) if len(self.items) > 1 else 0.0
            spread = min(sd, np.subtract(*np.quantile(self.items, [0.75, 0.25])) / 1.34) or sd
            self.bandwidth = float(0.9 * spread * len(self.items) ** -0.2)
        if not 0 < self.bandwidth < np.inf:
            raise UsageError("empirical: the data have no spread to go by; give --bandwidth")

    def __str__(self) -> str:
        return f"empirical({len(self.items):,} observations, bandwidth={self.bandwidth:.6g})"

    def moments(self) -> tuple[Value, Value]:
        return self.items.mean(), self.items.var() + self.bandwidth * self.bandwidth

    @cached_property
    def _centres(self) -> tuple[Floats, Floats]:
        centres, counts = np.unique(self.items, return_counts=True)
        return centres, counts / len(self.items)

    def _average(self, function: Any, x: Array) -> Floats:
        """The mean over the kernels of `function` of the standardised x."""
        centres, shares = self._centres
        parts = np.array_split(x, min(len(x), len(x) * len(centres) // MAX_KERNELS) + 1)
        terms = (function((part[:, np.newaxis] - centres) / self.bandwidth) for part in parts)
        return np.concatenate([(term * shares).sum(axis=1) for term in terms])

    def log_density(self, x: Array) -> Array:
        return np.log(self._average(Normal().density, x) / self.bandwidth)

    def tail_mass(self, x: Array, upper: bool) -> Array:
        return np.minimum(self._average(Normal().sf if upper else Normal().cdf, x), 1.0)

    def tail_point(self, p: Array, upper: bool) -> Array:
        z = np.log1p(-p) - np.log(p) if upper else np.log(p) - np.log1p(-p)
        guess = np.quantile(self.items, np.nan_to_num(1 / (1 + np.exp(-z))))
        reach = 40 * self.bandwidth  # no float64 probability lies further out
        ends = self.items.min() - reach, self.items.max() + reach
        x = solve(lambda x, rows: (self.cdf(x), self.sf(x), self.log_density(x)), z, guess, *ends)
        return np.where(np.isinf(z), z, x)

    @method_like(Empirical.by_kde)
    def by_kde(self, supply: Supply, bandwidth: float | None = None) -> Sampler:
        noise = Normal(0, self.bandwidth).sampler(supply)
        return Composed(np.add, Inversion(partial(_pick, self.items)), noise)
