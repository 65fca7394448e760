"""A rate given as a formula, tabulated a page at a time as arrivals reach it.

A page is a stretch of time, cut into cells until each is simple enough. Interval bounds on the
formula steer the cutting, so a narrow spike cannot hide between the points looked at. Pages depend
on the formula and the start alone, so a later `--until` leaves earlier arrivals as they were.
"""

import math
from abc import abstractmethod
from collections.abc import Callable
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from rvgen.core import Array, Floats, format_number
from rvgen.variates.processes.rates.piecewise import Piecewise, Rate, Wall, cell_of

# Chebyshev's points in (-1, 1), at which each cell is looked at.
ANGLES = np.pi * (np.arange(12, 0, -1) - 0.5) / 12
NODES = np.cos(ANGLES)
FIRST_CELLS = 16
PAGE_CELLS = 4096
PAGES_KEPT = 64
# A rate has died away once so few arrivals are to be expected in all the time left.
NO_MASS = 1e-16
# A pole counts as integrable if the narrowest cell at it has at most this share of a page's mass.
POLE_SHARE = 1e-5
# The run stops after this many full pages in a row that together expect less than one arrival.
BARREN_PAGES = 256
# The share of a value by which a formula may miss 0 or a bound through rounding.
SLACK = 1e-12
Page = TypeVar("Page", bound=Rate)
OnPage = Callable[[int, Floats], Floats]
# A cell is split while its rejected candidates would exceed a number plus a multiple of its
# arrivals. The limit is strict for a page's first cells, and then loose, as splitting costs time.
CHEAP_CELLS = 512
CHEAP_WASTE = 0.002, 0.05
DEAR_WASTE = 200.0, 3.0
# A page replaces `--rate-max` by the bound found if this many candidates would nearly all fail.
FLAT_WASTE = 1e6
FLAT_EFFICIENCY = 1e-3


class RateFormula(Protocol):
    """What a process needs of a rate that is given as a formula in t."""

    text: str

    def __call__(self, t: Array, /) -> Floats: ...

    def bounds(self, low: Floats, high: Floats, /) -> tuple[Floats, Floats]:
        """The least and the most that it can be between each pair of times."""

    def most(self, low: Floats, high: Floats, /) -> Floats: ...


class RateCells(NamedTuple):
    """Cells with the rate at their nodes (nodes by cells), and a bound above it in each."""

    edges: Floats
    widths: Floats
    values: Floats
    most: Floats


def horizon(formula: RateFormula, begin: float) -> float:
    """A time after which no arrival is to be expected, or else about the last in float64."""
    edges = begin + np.append(0.0, 2.0 ** np.arange(1022))
    widths = np.diff(edges)
    bound = np.abs(formula.bounds(edges[:-1], edges[1:])).max(axis=0)
    probes = edges[:-1] + np.outer((NODES + 1) / 2, widths)
    seen = np.abs(formula(probes.reshape(-1))).reshape(probes.shape).max(axis=0)
    # A bound is lost where a term overflows, as in exp(t) / (1 + exp(t))^2, and it says nothing of
    # times at which the formula has no value. The values seen make up for both.
    masses = np.maximum(np.where(np.isfinite(bound), bound, 0.0), seen) * widths
    # Very far out, values are lost too: sin(t^2) has none once t^2 overflows.
    lost = np.flatnonzero(~np.isfinite(masses[64:])) + 64
    left = masses[: lost.min(initial=len(masses))][::-1].cumsum()[::-1]
    spent = np.flatnonzero((left < NO_MASS) & (widths[: len(left)] > 0))
    return float(edges[max(spent[0], 1) if len(spent) else -1])


def complaint(formula: RateFormula, t: float, value: float, ceiling: float) -> str:
    """The message for a rate that is negative, undefined or too high at t."""
    place = f"near t = {t:.6g}"
    if value < 0:
        clipped = f"max(0, {formula.text})"
        return f"--rate is negative {place}. End sooner with --until, or use '{clipped}'"
    if math.isnan(value):
        return f"--rate has no value {place}. Keep to where it has one with --from and --until"
    if ceiling < math.inf:
        bound = format_number(ceiling)
        return f"--rate passes --rate-max {bound} {place}. Raise that, or leave it out"
    cure = "Keep away from there with --from and --until, or give --rate-max if you know one"
    return f"--rate has no finite bound {place}. {cure}"


class RateMesh(Rate, Generic[Page]):
    """Pages from `begin`, as far as they are asked for and not beyond `until`.

    A subclass says which cells are `rough`, and makes a `page` of the finished cells. Only the
    pages' edges are kept for good: a page that was dropped is made again, the same.
    """

    def __init__(
        self, formula: RateFormula, begin: float, until: float, ceiling: float = math.inf
    ) -> None:
        self.formula, self.until, self.ceiling = formula, until, ceiling
        self.horizon = horizon(formula, begin)
        self._times, self._masses = [begin], [0.0]
        self._pages: dict[int, Page] = {}
        self._barren = 0

    @abstractmethod
    def rough(self, cells: RateCells) -> Array:
        """Which cells to cut further."""

    @abstractmethod
    def page(self, cells: RateCells) -> Page: ...

    def look_ahead(self) -> None:
        """Make the first pages before `until`, so that a wall among them is known early."""
        while len(self._pages) < PAGES_KEPT and self._extend():
            pass

    def integral(self, t: Floats) -> Floats:
        def within(index: int, t: Floats) -> Floats:
            return self._masses[index] + self._page(index).integral(t)

        masses = self._by_page(t, self._times, within, math.nan)
        return np.where(np.isnan(masses) & (self.wall is None), self._masses[-1], masses)

    def invert(self, mass: Floats) -> Floats:
        def within(index: int, mass: Floats) -> Floats:
            times = self._page(index).invert(mass - self._masses[index])
            return np.minimum(times, self._times[index + 1])

        return self._by_page(mass, self._masses, within, math.inf)

    def _by_page(self, keys: Floats, edges: list[float], within: OnPage, past: float) -> Floats:
        """`within(page, keys)` for the keys on each page, and `past` for those after the last."""
        flat = keys.reshape(-1)
        furthest = flat.max(initial=-math.inf, where=np.isfinite(flat))
        while edges[-1] <= furthest and self._extend():
            pass
        found = np.full(len(flat), past)
        if len(edges) > 1:
            first, last = cell_of(np.array(edges), np.array([np.nanmin(flat), furthest])).tolist()
            for index in range(first, last + 1):
                if len(here := np.flatnonzero((flat >= edges[index]) & (flat < edges[index + 1]))):
                    found[here] = within(index, flat[here])
        return found.reshape(keys.shape)

    def _extend(self) -> bool:
        """Add a page, if there is one."""
        if self.wall or self._times[-1] > self.until or self._times[-1] >= self.horizon:
            return False
        cells, self.wall = self._cut(len(self._times) - 1)
        page = self._keep(len(self._times) - 1, self.page(cells))
        self._times.append(float(cells.edges[-1]))
        self._masses.append(self._masses[-1] + float(page.integral(cells.edges[-1:])[0]))
        barren = len(cells.widths) == PAGE_CELLS
        self._barren = self._barren + 1 if barren else 0
        if self._barren > BARREN_PAGES and self._masses[-1] < self._masses[-BARREN_PAGES] + 1:
            place = self._times[-1]
            reason = "--rate changes too often for its few arrivals to be found"
            advice = "Give --until, or use another --method"
            self.wall = Wall(place, f"{reason} past t = {place:.6g}. {advice}")
        return True

    def _page(self, index: int) -> Page:
        return self._keep(index, self._pages.pop(index, None) or self.page(self._cut(index)[0]))

    def _keep(self, index: int, page: Page) -> Page:
        self._pages[index] = page
        if len(self._pages) > PAGES_KEPT:
            del self._pages[next(iter(self._pages))]
        return page

    def _cut(self, index: int) -> tuple[RateCells, Wall | None]:
        """The cells of a page: twice as long as the last, unless it fills up or meets a wall."""
        begin = self._times[index]
        length = 2 * (begin - self._times[index - 1]) if index else 1.0
        end = min(begin + max(length, abs(begin) * 2.0**-40), self.horizon)
        edges = np.linspace(begin, max(end, np.nextafter(begin, math.inf)), FIRST_CELLS + 1)
        wall = None
        while True:
            cells, fine, met = self._look(edges)
            if met:
                wall = met
                edges = np.append(edges[edges < wall.time], wall.time)
                edges = edges if len(edges) > 1 else np.repeat(edges, 2)
                if edges[-1] < cells.edges[-1]:
                    continue
            rough = self.rough(cells)
            # Closing in on a wall finds where it really begins.
            rough[-1] |= wall is not None
            rough &= ~fine
            if not rough.any():
                return cells, wall
            quarters = edges[:-1][rough] + np.outer([0.25, 0.5, 0.75], cells.widths[rough])
            edges = np.sort(np.append(edges, quarters))
            if len(edges) > PAGE_CELLS + 1:
                edges, wall = edges[: PAGE_CELLS + 1], None

    def _look(self, edges: Floats) -> tuple[RateCells, Array, Wall | None]:
        """The cells, which of them are too narrow to cut, and the first wall seen."""
        low, widths = edges[:-1], np.diff(edges)
        t = low + np.outer((NODES + 1) / 2, widths)
        values = self.formula(t.reshape(-1)).reshape(t.shape)
        most = self.formula.most(low, edges[1:])
        fine = widths <= np.maximum(np.abs(low) * 2.0**-46, 2.0**-200)
        usable = np.where(np.isfinite(values), np.maximum(values, 0.0), 0.0)
        peaks = usable.max(axis=0)
        pole = fine & np.isinf(most)
        bad = ~((values >= -SLACK * peaks.max()) & (values <= self.ceiling * (1 + SLACK)))
        masses = usable.mean(axis=0) * widths
        bad |= pole & ((masses > POLE_SHARE * masses.sum()) | np.isinf(values).all(axis=0))
        cells = RateCells(edges, widths, usable, np.where(pole, 2 * peaks, np.maximum(most, peaks)))
        if not bad.any():
            return cells, fine, None
        first = np.where(bad, t, np.inf).argmin()
        cell, value = first % len(low), float(values.flat[first])
        time = float(low[cell] if pole[cell] else t.flat[first])
        reason = complaint(self.formula, time, value, self.ceiling)
        return cells, fine, Wall(time, reason, bool(pole[cell]))


class Envelope(RateMesh[Piecewise]):
    """A piecewise constant rate that is sure to lie above the formula, for thinning.

    With a `ceiling`, it is flat at that, and the survey looks for a rate above it.
    """

    def __call__(self, t: Floats) -> Floats:
        return self._by_page(t, self._times, lambda index, t: self._page(index)(t), 0.0)

    def rough(self, cells: RateCells) -> Array:
        cheap = len(cells.widths) < CHEAP_CELLS
        number, multiple = CHEAP_WASTE if cheap else DEAR_WASTE
        arrivals = cells.values.mean(axis=0) * cells.widths
        candidates = np.minimum(cells.most, self.ceiling) * cells.widths
        wasteful = candidates - arrivals > number + multiple * arrivals
        suspect = cheap & (cells.most > self.ceiling * (1 + SLACK))
        return np.asarray(wasteful | suspect | np.isinf(np.minimum(cells.most, self.ceiling)))

    def page(self, cells: RateCells) -> Piecewise:
        found = Piecewise(cells.edges, np.minimum(cells.most, self.ceiling))
        if self.ceiling == math.inf:
            return found
        flat = Piecewise.flat(self.ceiling, cells.edges[0], cells.edges[-1])
        candidates = flat.masses[-1]
        hopeless = candidates > FLAT_WASTE and found.masses[-1] < FLAT_EFFICIENCY * candidates
        return found if hopeless else flat
