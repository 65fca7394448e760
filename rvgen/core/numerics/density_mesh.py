"""A survey of a density given by a formula: where its mass lies, its cdf and its quantiles.

The range is cut into cells, each with a polynomial through the density. A cell is halved until the
polynomial fits, and until the formula's interval bounds leave no room in it for a peak or a gap
that the nodes have missed. Heights are kept as logarithms, so nothing overflows.
"""

from typing import Any, Protocol

import numpy as np
from numpy.polynomial import chebyshev

from rvgen.core import Floats, UsageError
from rvgen.core.quiet import silently

FAR = 2.0**1000  # stands for infinity
NEAR = 2.0**-1000
FIT_ERROR = 1e-13  # the share of the mass by which a cell's polynomial may be off
HIDDEN_MASS = 1e-8  # the share that could lie unseen in a cell
UNRESOLVED_MASS = 1e-5  # the share in cells that float64, or the budget, cannot split
UNRESOLVED_MISFIT = 2e-8  # all the cells' errors together, each much overstated
MAX_CELLS = 1 << 17
MAX_ROUNDS = 120

_NODES = -np.cos(np.linspace(0, np.pi, 11))
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))
_INTEGRATION = chebyshev.chebint(np.eye(len(_NODES)), lbnd=-1)
_TO_INTEGRAL = np.einsum("ij,jk->ik", _INTEGRATION, _TO_SERIES) / 2
_WEIGHTS = _TO_INTEGRAL.sum(axis=0)

U_ERROR = 1e-10
# PINV only estimates its own error, so it aims lower.
PINV_ERROR = 5e-11
TAIL_MASS = 1e-13
MOST_CALLS = 80_000


class FormulaLike(Protocol):
    """What methods need of a formula."""

    text: str
    variable: str
    whole: bool
    smooth: bool

    def __call__(self, x: Any) -> Floats: ...

    def at(self, x: Any) -> Any: ...

    def log(self, x: Floats) -> Floats: ...

    def log_bounds(self, low: Floats, high: Floats) -> tuple[Floats, Floats]: ...


def graded_points(low: float, high: float) -> Floats:
    """Points of a range that close in, by halves, on 0 and on each finite end."""
    steps = np.ldexp(1.0, np.arange(-1000, 1001))
    low, high = max(low, -FAR), min(high, FAR)
    points = np.concatenate([[low, 0, high], steps, -steps, low + steps, high - steps])
    points = np.unique(points[(points >= low) & (points <= high)])
    # Two series may bring points that are too close to leave a cell between them.
    apart = np.diff(points) > 64 * np.spacing(np.abs(points[1:]))
    return np.concatenate([[low], points[1:-1][apart[1:] & apart[:-1]], [high]])


def refuse_value(f: FormulaLike, what: str, x: Floats) -> UsageError:
    """The error for points at which a formula is negative or no number: it names a plain one."""
    where = x[np.argmin(np.abs(np.log(np.abs(x) + NEAR)))]
    value = float(f(where))
    problem = "is not a number" if np.isnan(value) else f"is {value:.6g}"
    if value == 0:  # it has underflowed
        problem = "is negative"
    elif value < 0:
        problem += ", which is negative,"
    fault = f"the {what} {f.text} {problem} at {f.variable} = {where:.10g}"
    return UsageError(f"{fault}. Correct it, or narrow its range (--low, --high)")


class DensityMesh:
    def __init__(self, f: FormulaLike, low: float, high: float) -> None:
        self.f, self.low, self.high = f, low, high
        points = graded_points(low, high)
        if high - low < FAR:
            points = np.union1d(points, np.linspace(low, high, 65))
        with np.errstate(all="ignore"):
            cells = self._refine(self._measure(points[:-1], points[1:]))
            self._conclude({name: v[np.argsort(cells["a"])] for name, v in cells.items()})

    def _nodes(self, a: Floats, b: Floats) -> Floats:
        """Each cell's nodes. The outer ones lie just inside, since a pole may be on the edge."""
        x = a[:, np.newaxis] + (b - a)[:, np.newaxis] * ((_NODES + 1) / 2)
        inset = np.maximum((b - a) * 2.0**-60, NEAR / 64)
        first, last = np.nextafter(a + inset, b), np.nextafter(b - inset, a)
        return np.asarray(np.clip(x, first[:, np.newaxis], last[:, np.newaxis]))

    def _measure(self, a: Floats, b: Floats) -> dict[str, Floats]:
        """The logs of each cell's mass and doubts, and its heights as shares of the highest."""
        x = self._nodes(a, b)
        logs = self.f.log(x)
        pole = self._poles(x, logs)
        logs[~(logs < np.inf)] = -np.inf
        top = logs.max(axis=1)
        heights = np.nan_to_num(np.exp(logs - top[:, np.newaxis]))
        area = top + np.log(b - a)
        least, greatest = self.f.log_bounds(x[:, 0], x[:, -1])
        # How far the bounds reach past the nodes, as a share of the higher of the two.
        unit = np.fmax(greatest, top)
        below = np.exp(logs.min(axis=1) - unit) - np.exp(least - unit)
        excess = np.fmax(-np.expm1(top - unit), below)
        hidden = np.where((excess > 1e-9) & (least < np.inf), unit + np.log(excess), -np.inf)
        misfit = np.abs(np.einsum("cj,kj->ck", heights, _TO_SERIES[-2:])).sum(axis=1)
        mass = area + np.log(np.einsum("cj,j->c", heights, _WEIGHTS))
        misfit = area + np.log(np.where(pole.any(axis=1), 1.0, misfit))
        measures = {"mass": mass, "misfit": misfit, "hidden": hidden + np.log(b - a)}
        return {"a": a, "b": b, "heights": heights, **measures}

    def _poles(self, x: Floats, logs: Floats) -> Any:
        """Where the density is inf at a lone point. A stretch with no proper value is refused."""
        # 0/0 and cancellation are to be expected this close to 0 and this far from it.
        ordinary = (np.abs(x) > 1e-7 * min(1.0, self.high - self.low)) & (np.abs(x) < 1e100)
        holes = x[ordinary & ~(logs < np.inf)]
        before, after = (~(self.f.log(holes * (1 + step)) < np.inf) for step in (-1e-12, 1e-12))
        if (before & after).any():
            raise refuse_value(self.f, "density", holes[before & after])
        return ordinary & (logs == np.inf)

    def _refine(self, cells: dict[str, Floats]) -> dict[str, Floats]:
        for _ in range(MAX_ROUNDS):
            a, b = cells["a"], cells["b"]
            misfit, hidden = cells["misfit"], cells["hidden"]
            doubt = np.maximum(misfit - np.log(FIT_ERROR), hidden - np.log(HIDDEN_MASS))
            split = np.flatnonzero((doubt > _log_sum(cells["mass"])) & _splittable(a, b))
            # When the budget is short the worst go first, and half is kept for later rounds.
            split = split[np.argsort(-doubt[split], kind="stable")[: (MAX_CELLS - len(a)) // 8]]
            if not len(split):
                break
            middle = a[split] / 2 + b[split] / 2
            halves = self._measure(np.append(a[split], middle), np.append(middle, b[split]))
            for name, values in halves.items():
                cells[name] = np.concatenate([np.delete(cells[name], split, 0), values])
        return cells

    def _conclude(self, cells: dict[str, Floats]) -> None:
        self.log_total = _log_sum(cells["mass"])
        text, a, b = f"the density {self.f.text}", cells["a"], cells["b"]
        if self.log_total == -np.inf:
            raise UsageError(f"{text} is 0 all over its range, so it has no mass")
        logs = (cells[name] for name in ("mass", "misfit", "hidden"))
        mass, misfit, hidden = (np.exp(log - self.log_total) for log in logs)
        sides = ("-inf", self.low, a < -(FAR**0.9)), ("inf", self.high, b > FAR**0.9)
        for side, end, far in sides:
            if np.isinf(end) and mass[far].sum() > 1e-10:
                cause = f"it dies away too slowly, or not at all, towards {side}"
                cure = "Give it a finite range (--low, --high)"
                raise UsageError(f"{text} does not integrate: {cause}. {cure}")
        stuck = ~_splittable(a, b) & (misfit > FIT_ERROR)
        if mass[stuck].sum() > UNRESOLVED_MASS:
            place = (a / 2 + b / 2)[np.argmax(mass * stuck)]
            place = place if abs(place) > 1e-290 else 0
            raise UsageError(
                f"{text} has a pole or a spike at {self.f.variable} = {place:.10g} "
                "that does not integrate, or is too sharp for float64 to resolve"
            )
        misfit, hidden = (np.where(_splittable(a, b), doubt, 0) for doubt in (misfit, hidden))
        if misfit.sum() > UNRESOLVED_MISFIT or hidden.max() > UNRESOLVED_MASS:
            worst = np.argmax(misfit if misfit.sum() > UNRESOLVED_MISFIT else hidden)
            raise UsageError(
                f"{text} cannot be resolved between {a[worst]:.6g} and {b[worst]:.6g}: it varies "
                "too fast, or its terms cancel. Simplify it, or narrow its range (--low, --high)"
            )
        held = np.flatnonzero(mass > 0)
        kept = slice(held[0], held[-1] + 1)
        self.edges = np.append(a[kept], b[held[-1]])
        self.mass = mass[kept] / mass.sum()
        self.has_pole = bool(stuck.any())
        heights = cells["heights"][kept]
        self._shapes = np.nan_to_num(heights / np.einsum("cj,j->c", heights, _WEIGHTS)[:, None])
        self._integrals = np.einsum("kj,cj->kc", _TO_INTEGRAL, self._shapes)
        self.below = np.append(0.0, np.cumsum(self.mass))
        self.above = np.append(np.cumsum(self.mass[::-1])[::-1], 0.0)

    def tails(self, x: Floats) -> tuple[Floats, Floats]:
        """The cdf and the survival function."""
        cell = np.clip(np.searchsorted(self.edges, x, side="right") - 1, 0, len(self.mass) - 1)
        a, b = self.edges[cell], self.edges[cell + 1]
        place = np.clip((x - a) / (b - a), 0, 1)
        share = chebyshev.chebval(2 * place - 1, self._integrals[:, cell], tensor=False)
        share = np.where((place > 0) & (place < 1), np.clip(share, 0, 1), place)
        mass = self.mass[cell]
        return self.below[cell] + mass * share, self.above[cell + 1] + mass * (1 - share)

    def points(self) -> tuple[Floats, Floats]:
        """The nodes, with the weights that make a sum over them an expected value."""
        weights = self._shapes * _WEIGHTS * self.mass[:, np.newaxis]
        return self._nodes(self.edges[:-1], self.edges[1:]).ravel(), weights.ravel()


def _splittable(a: Floats, b: Floats) -> Any:
    return (b - a > 16 * np.spacing(np.maximum(np.abs(a), np.abs(b)))) & (b - a > NEAR)


def _log_sum(logs: Floats) -> float:
    top = logs.max()
    return float(top + np.log(np.exp(logs - top).sum())) if np.isfinite(top) else float(top)


def pinv(density: Any, centre: float, domain: Any, u_error: float) -> Any:
    from scipy.stats.sampling import NumericalInversePolynomial

    options = {"center": centre, "domain": domain, "u_resolution": u_error}
    return silently(NumericalInversePolynomial, density, **options)


class _ScaledDensity:
    """The density as UNU.RAN calls it, a point at a time, in units of its own spread."""

    def __init__(self, survey: DensityMesh, centre: float, unit: float) -> None:
        self.f, self.centre, self.unit = survey.f, np.float64(centre), unit
        self.log_factor = np.log(unit) - survey.log_total
        self.factor = np.exp(self.log_factor)
        self.calls = 0

    def pdf(self, z: float) -> float:
        self.calls += 1
        if self.calls > MOST_CALLS:
            raise RuntimeError("it does not converge")
        x = self.centre + z * self.unit
        height = float(self.f.at(x) * self.factor)
        if not 0 < height < np.inf:
            height = float(np.exp(self.f.log(np.array(x)) + self.log_factor))
        return height if height < np.inf else 0.0


def _is_tame(heights: Floats, widths: Floats) -> bool:
    """Whether there is no spike or deep valley, over which PINV would labour and then fail."""
    rims = np.minimum(np.maximum.accumulate(heights), np.maximum.accumulate(heights[::-1])[::-1])
    return bool(heights.max() < 1e4 and not ((heights < 1e-7 * rims) & (widths > 1e-5)).any())


class Pinv:
    """The quantile function by UNU.RAN's PINV (Derflinger, Hörmann and Leydold, 2010).

    Raises RuntimeError unless the survey's cdf bears it out.
    """

    def __init__(self, survey: DensityMesh) -> None:
        first = int(np.searchsorted(survey.below, TAIL_MASS)) - 1
        last = int(np.searchsorted(-survey.above, -TAIL_MASS))
        self.range = survey.edges[first], survey.edges[last]
        quartiles = np.interp([0.25, 0.5, 0.75], survey.below, survey.edges)
        self.survey, self.centre, self.unit = survey, quartiles[1], quartiles[2] - quartiles[0]
        widths = np.diff(survey.edges[first : last + 1]) / self.unit
        if survey.has_pole or not _is_tame(survey.mass[first:last] / widths, widths):
            raise RuntimeError("it has a pole, a spike or a gap")
        domain = [(end - self.centre) / self.unit for end in self.range]
        density = _ScaledDensity(survey, self.centre, self.unit)
        self._generator = pinv(density, 0.0, domain, PINV_ERROR)
        u = np.append(np.linspace(0, 1, 20_001), np.clip(survey.below, 0, 1))
        if not np.abs(survey.tails(self(u))[0] - u).max() <= U_ERROR:
            raise RuntimeError("it misses the u-error")

    def __call__(self, u: Floats) -> Floats:
        return np.asarray(np.clip(self.centre + self._generator.ppf(u) * self.unit, *self.range))

    def __reduce__(self) -> tuple[Any, ...]:
        return Pinv, (self.survey,)
