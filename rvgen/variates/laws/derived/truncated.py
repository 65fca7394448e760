"""Any law conditioned on an interval, both ends included."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Self

import numpy as np

from rvgen.core import Source, Supply, floor_int64, rows_of, to_int64
from rvgen.core.blocks import BLOCK_VALUES, INT64_MAX, Array, Floats, Kind
from rvgen.core.errors import RunError, UsageError, format_number
from rvgen.variates.laws import Law, Method, MethodRefused, Moment, Value, method_name, method_of
from rvgen.variates.laws.derived import on_interval
from rvgen.variates.laws.derived.moments import Nodes, nodes_of, truncated_moments
from rvgen.variates.laws.derived.on_interval import TruncatedByCdf, TruncatedBySums, check_interval
from rvgen.variates.laws.discrete import FAST_TABLE, MAX_TABLE, NEGLIGIBLE, CountLaw, Tabled
from rvgen.variates.laws.families.categorical import Categorical
from rvgen.variates.methods.sampler import MAX_DRY_TRIALS, STUCK_FACTOR, Dealt, Sampler, Trials

# `auto` discards where this share of the draws is kept.
FAIR_SHARE = 0.3
# Discarding is refused below this share; sooner, where it must go a value at a time.
HOPELESS_SHARE = 1e-5
HOPELESS_IN_TURN = 1e-2
# The rounding in a log density at which its integrals are no longer to be trusted.
MOST_LOG_ROUNDING = 1e-4
NO_MASS = "it has no mass there, or less than a logarithm in float64 can hold"
TOO_FAR = "that is too far out for float64 to show how the density falls there"


def truncate(law: Law, low: Value = -np.inf, high: Value = np.inf) -> Law:
    """`law`, given that its value lies from `low` to `high`; each may be an array, one a row."""
    if law.kind is Kind.LABEL:
        raise UsageError(f"{law} gives labels, and only numbers can be truncated")
    with np.errstate(all="ignore"):
        check_interval(low <= high, law, low, high, "low must be a number that is not above high")
        first, last = on_interval.overlap(law, low, high)
        if isinstance(law, Truncated):
            law, low, high = law.base, first, last
        return law.restricted(first, last) or Truncated(law, first, last, (low, high))


class Truncated(on_interval.OnInterval):
    """Rows that are `easy` go by the base's cdf (`plain`), and the others by a `careful` way."""

    def __init__(self, base: Law, low: Value, high: Value, asked: tuple[Value, Value]) -> None:
        """`asked` is the interval before it was fitted to the base's support."""
        self.asked = asked
        super().__init__(base, low, high)

    def prepare(self) -> None:
        base = self.base
        self.mixed, self.warnings, self.replace = base.mixed, base.warnings, base.replace
        self.resolution, self.inversion_cost = base.resolution, base.inversion_cost
        if isinstance(self.high, int) and self.high > INT64_MAX:
            self.high = float(self.high)
        rescaled = TruncatedByCdf(base, self.low, self.high)
        self.share = rescaled.mass
        self.easy: Any = rescaled.sound
        self.plain: Law = rescaled
        self.careful: Law = rescaled
        if isinstance(base, CountLaw) and not self.varies:
            counted = TruncatedBySums(base, self.low, self.high)
            if counted.table is not None:
                self.easy, self.careful = np.False_, counted
                check_interval(counted.log_total > -np.inf, base, *self.asked, NO_MASS)
                return
        if not np.all(self.easy):
            self._prepare_careful(rescaled)

    def _prepare_careful(self, rescaled: TruncatedByCdf) -> None:
        """Find another way for the rows that the cdf cannot serve."""
        rows = np.flatnonzero(~self.easy)
        base, low, high = self.base.take(rows), rows_of(self.low, rows), rows_of(self.high, rows)
        part = self.careful = rescaled.take(rows)
        # What the cdf says, if it is more than rounding. It sees peaks that an integral may miss.
        rough = np.where(part.mass > np.maximum(1e-13 * part.tail, 1e-300), part.mass, 0)
        log_mass: Value = np.log(rough)
        if isinstance(base, CountLaw):
            self.careful = TruncatedBySums(base, low, high)
            log_mass = self.careful.log_total
        elif not self.discrete and not self.mixed:
            check_interval(_resolved(base, low, high), base, low, high, TOO_FAR)
            integrated = on_interval.TruncatedByIntegrals(base, low, high)
            missed = np.any(np.log(rough) > integrated.log_mass + 0.01)
            if not missed:
                self.careful, log_mass = integrated, integrated.log_mass
            if (missed or not np.all(log_mass > -np.inf)) and self._by_parts:
                self.careful, log_mass = self._by_parts, 0.0
        elif self._by_parts:
            self.careful, log_mass = self._by_parts, 0.0
        elif self.kind is Kind.INT and not self.varies and (listed := _listed(base, low, high)):
            self.careful, log_mass = listed, 0.0
        check_interval(log_mass > -np.inf, base, low, high, NO_MASS)

    @cached_property
    def _by_parts(self) -> Law | None:
        return None if self.varies else self.base.conditioned(self.low, self.high)

    def likely_atoms(self) -> Floats:
        return self.base.likely_atoms()

    def __str__(self) -> str:
        ends = ("..." if np.ndim(end) else format_number(end) for end in self.support)
        return f"truncate({self.base}, {', '.join(ends)})"

    def take(self, rows: Array) -> Self:
        if not self.varies:
            return self
        low, high = rows_of(self.low, rows), rows_of(self.high, rows)
        return type(self)(self.base.take(rows), low, high, (low, high))

    def for_method(self, method: str, **options: Any) -> Law:
        base = self.base.for_method(method, **options)
        return self if base is self.base else truncate(base, *self.asked)

    def past_int64(self) -> float:
        if np.all(self.high <= INT64_MAX) or self._tabled:
            return 0.0
        if not self.base.past_int64() and np.min(self.share) > on_interval.LEAST_PART:
            return 0.0
        if isinstance(self.base, CountLaw) and not np.all(self.share > on_interval.LEAST_MASS):
            # Both masses underflow, so the sums of the terms are compared instead.
            beyond = TruncatedBySums(self.base, INT64_MAX, np.inf).log_sum()
            within = TruncatedBySums(self.base, *self.support).log_sum()
            return float(np.mean(np.exp(beyond - within)))
        return float(np.mean(np.nan_to_num(self.base.sf(INT64_MAX) / self.share)))

    def _each(self, function: Callable[[Law, Array], Array], x: Array) -> Array:
        if np.all(self.easy) or not np.any(self.easy):
            return function(self.plain if np.all(self.easy) else self.careful, x)
        rows = np.flatnonzero(self.easy)
        plain = function(self.plain.take(rows), x[rows])
        values = np.empty(len(x), dtype=plain.dtype)
        values[rows], values[~self.easy] = plain, function(self.careful, x[~self.easy])
        return values

    def log_density(self, x: Array) -> Array:
        return self._each(lambda law, x: law.log_density(x), x)

    def tail_mass(self, x: Array, upper: bool) -> Array:
        return self._each(lambda law, x: law.tail_mass(x, upper), x)

    def tail_point(self, p: Array, upper: bool) -> Array:
        return self._each(lambda law, p: law.tail_point(p, upper), p)

    def moments(self) -> tuple[Moment, Moment]:
        return (None, None) if self.varies else self._moments

    def nodes(self, count: int) -> Nodes | None:
        simpler = self._tabled or self._by_parts
        return None if simpler is None else nodes_of(simpler, count)

    @cached_property
    def _moments(self) -> tuple[Moment, Moment]:
        return self._by_parts.moments() if self._by_parts else truncated_moments(self, self.base)

    @property
    def _tabled(self) -> Tabled | None:
        careful = self.careful
        return careful if isinstance(careful, Tabled) and careful.table is not None else None

    @property
    def fastest(self) -> str:
        table = self._tabled.table if self._tabled else None
        if table is not None and len(table.values) <= FAST_TABLE:
            return "guide"
        plain = self.base.auto(Supply.NATIVE) == "inverse"
        return "discard" if np.mean(self.share) >= FAIR_SHARE and not plain else "inverse"

    @method_of("Devroye (1986), ch. II.2")
    def by_discard(self, supply: Supply) -> Sampler:
        """Draws from the whole distribution by its fastest method, and keeps what is in bounds."""
        if not self.varies:
            return self._discarding(supply, self.base.auto(supply))
        if not supply.native:
            raise UsageError("with random parameters, --method discard needs NumPy's generators")
        return _Redrawn(self, self.base.sampler(supply))

    def _discarding(self, supply: Supply, name: str, **options: Any) -> Sampler:
        inner = self.base.sampler(supply, name, **options)
        share = float(self.share)
        limit = HOPELESS_SHARE * inner.cost if supply.native or inner.width else HOPELESS_IN_TURN
        if share < min(limit, HOPELESS_IN_TURN):
            waste = f"would discard all but {max(share, 0):.2g} of its draws"
            problem = f"--method {name} is hopeless for {self}: it {waste}"
            raise MethodRefused(f"{problem}. Use --method inverse, which wastes none", waste)
        counted = bool(inner.width) or self.base.method(name, supply).native
        return _Discard(inner, self, share, counted)

    def _owner(self, name: str, supply: Supply) -> Law:
        """The law that has this method: the truncated one, its table, or the base."""
        wanted = self.auto(supply) if method_name(name) == "auto" else method_name(name)
        if wanted in self.methods() or self.varies:
            return self
        return self._tabled if self._tabled and wanted in Tabled.methods() else self.base

    def method(self, name: str, supply: Supply) -> Method:
        owner = self._owner(name, supply)
        if owner is self:
            return super().method(name, supply)
        if owner is self.base and supply is Supply.POINTS:
            return super().method("discard", supply)
        return owner.method(self.auto(supply) if name.lower() == "auto" else name, supply)

    def sampler(self, supply: Supply, name: str = "auto", **options: Any) -> Sampler:
        name = self.method(name, supply).name
        owner = self._owner(name, supply)
        if owner is self:
            return super().sampler(supply, name, **options)
        if owner is self.base:
            return self._discarding(supply, name, **options)
        return owner.sampler(supply, name, **options)


class _Discard(Sampler):
    """The values of `inner` that lie in the law's interval, which are about `share` of them.

    They are `counted` as trials unless `inner` may be a rejection, which counts its own.
    """

    def __init__(self, inner: Sampler, law: Truncated, share: float, counted: bool) -> None:
        self.inner, self.share, self.counted = inner, share, counted
        self.low, self.high = law.support
        self.cost = max(1.0, inner.cost / share / 4)
        self.notes = {**inner.notes, "share of draws within the bounds": f"{share:.4g}"}

    def _inside(self, x: Array) -> Array:
        # NaN is kept, so that the watch on the sample sees it.
        return np.asarray(~((x < self.low) | (x > self.high)))

    def draw(self, source: Source, n: int) -> Array:
        if source.supply.native or not self.inner.width:
            return self._gather(source, n)

        def trial(u: Floats) -> tuple[Array, Array]:
            x = self.inner.draw(Dealt(u, source.supply, source.log), len(u))
            return x, self._inside(x)

        return Trials(trial, self.inner.width, self.share).draw(source, n)

    def _gather(self, source: Source, n: int) -> Array:
        """From a sequence, no value is drawn that might be left over, not even half of a pair."""
        kept: list[Array] = []
        native = source.supply.native
        dry, most_dry = 0, max(STUCK_FACTOR / self.share, MAX_DRY_TRIALS if native else 0)
        while n or not kept:
            if native:
                batch = int((n + 3 * n**0.5) / self.share) + 1
                x = self.inner.draw(source, min(batch, int(BLOCK_VALUES / self.inner.cost) + 1))
            else:
                x = self.inner.draw(source, n * self.inner.yields)[:: self.inner.yields]
            hits = np.flatnonzero(self._inside(x))
            if self.counted:
                source.log.count(trials=len(x), accepted=len(hits))
            kept.append(x.take(hits[:n]))
            n -= len(kept[-1])
            dry = 0 if len(hits) else dry + len(x)
            if dry > most_dry:
                raise RunError(
                    f"{dry:,} draws in a row fell outside the bounds: the method does not reach "
                    "them, or the uniforms are caught in a short cycle. Try --method inverse"
                )
        return np.concatenate(kept)


class _Redrawn(Sampler):
    """One draw a row from the whole law; a row that falls outside is drawn again by inversion."""

    def __init__(self, law: Truncated, inner: Sampler) -> None:
        self.law, self.inner = law, inner

    def draw(self, source: Source, n: int) -> Array:
        x = self.inner.draw(source, n)
        if len(rows := np.flatnonzero((x < self.law.low) | (x > self.law.high))):
            x[rows] = self.law.take(rows).quantile(source.uniform(len(rows)))
        return x


def _resolved(base: Law, low: Value, high: Value) -> Value:
    """Whether the log density at the denser end shows its fall, wherever floats could show it."""
    at_low, at_high = base.log_density(low), base.log_density(high)
    log = np.fmax(at_low, at_high)
    end, side = np.where(at_low >= at_high, low, high), np.where(at_low >= at_high, 1, -1)
    inside = base.log_density(end + side * 1024 * np.spacing(np.abs(end)))
    rounding = np.spacing(np.abs(log))
    return ~((rounding > MOST_LOG_ROUNDING) & (np.abs(inside - log) < 16 * rounding))


def _listed(base: Law, low: Any, high: Any) -> Law | None:
    """An integer law as a list, if its mass in the interval lies close to the ends."""
    first, last = int(to_int64(float(low) if low == -np.inf else low)), int(floor_int64(high))
    for reach in (1 << 10, 1 << 15, MAX_TABLE // 2):
        steps = np.arange(min(reach, last - first + 1))
        runs = [first + steps] if low > -np.inf else []
        if high <= INT64_MAX:
            runs.append(last - steps)
        logs = [base.log_density(run) for run in runs]
        top = max((np.max(log) for log in logs), default=-np.inf)
        faded = (log[-16:].max() < top + np.log(NEGLIGIBLE) for log in logs)
        if top > -np.inf and (last - first < 2 * reach or all(faded)):
            values, places = np.unique(np.concatenate(runs), return_index=True)
            return Categorical(values, weights=np.exp(np.concatenate(logs)[places] - top))
    return None
