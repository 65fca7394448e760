"""A law on the integers, given by a formula for its probabilities, which need not sum to 1.

Stretches that the formula's bounds show to be empty are dropped, and the rest is tabulated. Where
that is too much, as under a heavy tail, the table holds the peak and the tails are integrated.
"""

import math
from functools import partial
from typing import Any

import numpy as np

from rvgen.core.blocks import Array, Floats, Kind
from rvgen.core.errors import UsageError
from rvgen.core.numerics.density_mesh import FormulaLike, graded_points, refuse_value
from rvgen.core.source import Supply
from rvgen.variates.laws.base import Law
from rvgen.variates.laws.derived.base import WHOLE_FLOATS, Proxy
from rvgen.variates.laws.derived.custom_density import ByDensity
from rvgen.variates.laws.derived.mapped import Mapped
from rvgen.variates.laws.derived.mixture import Adjoining
from rvgen.variates.laws.families.categorical import Categorical
from rvgen.variates.laws.method_declarations import method_of
from rvgen.variates.laws.params import Value
from rvgen.variates.methods.sampler import Sampler

NEGLIGIBLE = math.log(2.0**-60)
STRETCH = 256
MOST_STRETCHES = 1 << 14
# Past this many terms from its peak, a smooth pmf equals its integral over each unit to 1e-10.
PEAK_REACH = 1 << 17
_table_method_of = partial(
    method_of, valid="a pmf that fits a table", when=lambda law: isinstance(law.inner, Categorical)
)


def _rounded(low: float, high: float, x: Floats) -> Floats:
    return np.clip(np.rint(x), low + 0.5, high - 0.5)


class ByPmf(Proxy):
    resolution = math.exp(NEGLIGIBLE)

    def __init__(self, f: FormulaLike, low: float, high: float) -> None:
        super().__init__(f"pmf({f.text}, {low:g}, {high:g})", Kind.INT)
        self.f, self.low, self.high = f, float(np.ceil(low)), float(np.floor(high))
        if self.low > self.high:
            raise UsageError(f"there is no whole number from {low:g} to {high:g}")
        self.law = self._tabulate()

    @property
    def support(self) -> tuple[Value, Value]:
        low, high = (end if np.isinf(end) else int(end) for end in (self.low, self.high))
        return low, high

    def restricted(self, low: Any, high: Any) -> Law | None:
        return None if np.ndim(low) or np.ndim(high) else ByPmf(self.f, low, high)

    def _logs(self, k: Floats) -> Floats:
        logs = self.f.log(k)
        if (wrong := ~(logs < np.inf) & (np.abs(k) < WHOLE_FLOATS)).any():
            raise refuse_value(self.f, "pmf", k[wrong])
        return np.where(logs < np.inf, logs, -np.inf)

    def _tabulate(self) -> Law:
        starts = np.unique(np.ceil(graded_points(self.low, self.high)))
        a, b = starts, np.append(starts[1:] - 1, starts[-1])
        top, peak = -np.inf, a[0]
        while True:
            # Neighbours are tried too, in case only odd or only even numbers have mass.
            k = np.minimum(np.floor(np.linspace(a, b, 5)) + np.arange(2)[:, None, None], b)
            logs = self._logs(k).reshape(-1, len(a))
            if logs.max() > top:
                top, peak = logs.max(), k.ravel()[np.argmax(logs)]
            seen = logs.max(axis=0) + np.log(b - a + 1) - top > NEGLIGIBLE
            reach = np.abs([a[seen], b[seen]]).max(initial=0)
            if seen.sum() > MOST_STRETCHES or reach > WHOLE_FLOATS:
                return self._with_tails(peak)
            live = seen | self._may_hold_mass(a, b, top)
            if live.sum() > MOST_STRETCHES:
                self._give_up_on(a[live & ~seen])
                live = seen
            a, b = a[live], b[live]
            long = b - a >= STRETCH
            if not long.any():
                k = a[:, np.newaxis] + np.arange(STRETCH)
                return self._table(np.sort(k[k <= b[:, np.newaxis]]))
            middle = np.floor(a[long] / 2 + b[long] / 2)
            a, b = np.concatenate([a, middle + 1]), np.concatenate([b, b[long]])
            b[np.flatnonzero(long)] = middle

    def _may_hold_mass(self, a: Floats, b: Floats, top: float) -> Value:
        """With no finite bound, as for choose(k + 3, k), the points that were tried decide."""
        bound = self.f.log_bounds(a, b)[1]
        return (bound < np.inf) & (bound + np.log(b - a + 1) - top > NEGLIGIBLE)

    def _give_up_on(self, starts: Floats) -> None:
        self.warnings = self.warnings or (
            f"the pmf {self.f.text} is negligible wherever it was tried past "
            f"|k| = {np.abs(starts).min():.3g}, but a narrow peak there cannot be ruled out. "
            "If there is none, a finite range (--low, --high) ends this warning",
        )

    def _table(self, k: Floats) -> Law:
        logs = self._logs(k)
        top = logs.max(initial=-np.inf)
        if top == -np.inf:
            raise UsageError(f"the pmf {self.f.text} is 0 all over its range, so it has no mass")
        weights = np.exp(logs - top)
        self.log_total = float(top + np.log(weights.sum()))
        return Categorical(k[weights > 0].astype(np.int64), weights=weights[weights > 0])

    def _with_tails(self, peak: float) -> Law:
        text = f"the pmf {self.f.text}"
        advice = "Give it a narrower range (--low, --high)"
        if abs(peak) > WHOLE_FLOATS / 2:
            raise UsageError(f"{text} does not sum: it grows towards k = {peak:.3g}. {advice}")
        if not self.f.smooth:
            raise UsageError(f"{text} has too many terms to list, and is not smooth. {advice}")
        first, last = max(self.low, peak - PEAK_REACH), min(self.high, peak + PEAK_REACH)
        head = self._table(np.arange(first, last + 1))
        parts = [(self.log_total, head)]
        for place, low, high in (
            (0, self.low - 0.5, first - 0.5),
            (2, last + 0.5, self.high + 0.5),
        ):
            if low < high:
                tail = self._tail(low, high)
                rounded = Mapped(self.name, tail, partial(_rounded, low, high), kind=Kind.INT)
                parts.insert(place, (tail.log_total, rounded))
        self.resolution = ByDensity.resolution
        logs, laws = zip(*parts, strict=True)
        self.log_total = float(np.logaddexp.reduce(logs))
        return Adjoining(self.name, np.exp(np.array(logs) - self.log_total), laws)

    def _tail(self, low: float, high: float) -> ByDensity:
        try:
            tail = ByDensity(self.f, low, high)
        except UsageError as error:
            message = str(error).replace("density", "pmf").replace("integrate", "sum")
            raise UsageError(message) from None
        k = np.rint(tail.quantile(np.linspace(0, 1, 257)[1:-1]))
        if np.abs(np.diff(self._logs(k + np.arange(-1, 2)[:, None]), 2, axis=0)).max() > 1e-8:
            raise UsageError(
                f"the pmf {self.f.text} has too many terms to list, and more than one sharp peak. "
                "Give it a narrower range (--low, --high), or write it as a mix"
            )
        return tail

    def log_density(self, x: Array) -> Array:
        log = self.f.log(x.astype(float)) - self.log_total
        inside = (x >= self.low) & (x <= self.high) & (x == np.floor(x)) & ~np.isnan(log)
        return np.where(inside, log, -np.inf)

    @_table_method_of("Walker (1977); Vose (1991)")
    def by_alias(self, supply: Supply) -> Sampler:
        """One uniform picks a cell of the table, and one of the cell's two values."""
        return self.law.sampler(supply, "alias")

    @_table_method_of("Chen and Asau (1974)", inverts=True)
    def by_guide(self, supply: Supply) -> Sampler:
        """Inversion, started near the answer by a guide table."""
        return self.law.sampler(supply, "guide")
