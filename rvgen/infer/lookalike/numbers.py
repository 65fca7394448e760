"""One column of numbers: its decimals, and a short list of its quantiles."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from rvgen.core import Array, Floats, Kind
from rvgen.infer.lookalike.observed import CROWD, Observed

MOST_POINTS, MOST_DECIMALS = 24, 9
# How near the cdf of a list of quantiles comes to that of a large column.
CLOSE = 0.012
# With fewer different values, a common step may be chance.
LEAST_FOR_STEP, LEAST_FOR_ENDING = 5, 10


def written(x: float, decimals: int | None = None) -> str:
    """A number as a spec shows it."""
    return repr(float(x if decimals is None else round(x, decimals)) + 0.0).removesuffix(".0")


def listed(items: Iterable[str]) -> str:
    """Items between commas, on several lines if there are many."""
    lines = [""]
    for item in items:
        if len(lines[-1]) > 80:
            lines.append("")
        lines[-1] += f"{item}, "
    return "\n      ".join(line[:-1] for line in lines)[:-1]


def counting(first: int, step: int) -> str:
    rows, shift = "row()" if step == 1 else f"{step} * row()", first - step
    return f"{rows} {'-' if shift < 0 else '+'} {abs(shift)}" if shift else rows


class Grid(NamedTuple):
    """Values are `ending` plus multiples of `step`, which is 0 if they are not rounded."""

    step: float
    decimals: int | None
    whole: bool = False
    ending: float = 0

    @property
    def finest(self) -> "Grid":
        """The grid of all numbers with these decimals."""
        return self if self.decimals is None else self._replace(step=10.0**-self.decimals, ending=0)

    def rounding(self, expression: str) -> str:
        if self.decimals is None or (self.whole and expression.isdecimal()):
            return expression
        if self != self.finest:
            step, ending = (written(x, self.decimals) for x in (self.step, self.ending))
            start = f"({expression} - {ending})" if self.ending else expression
            steps = f"round({start})" if step == "1" else f"{step} * round({start} / {step})"
            expression = f"{steps} + {ending}" if self.ending else steps
            if self.whole:
                return expression
        return f"round({expression})" if self.whole else f"round({expression}, {self.decimals})"

    def nearest(self, x: float) -> float:
        if not self.step:
            return x
        return round(round((x - self.ending) / self.step) * self.step + self.ending, self.decimals)


def decimals_of(values: Array, share: float = 1.0) -> int | None:
    """The fewest decimals that write this share of the values."""
    for decimals in range(MOST_DECIMALS + 1):
        with np.errstate(all="ignore"):
            near = abs(values.round(decimals) - values) <= 1e-14 * abs(values)
        if near.mean() >= share:
            return decimals if abs(values).max() < 1e13 / 10**decimals else None
    return None


def grid_of(values: Array) -> Grid:
    """Halves stay halves, and prices that end in .99 keep that ending."""
    whole = values.dtype.kind == "i"
    if (decimals := 0 if whole else decimals_of(values)) is None:
        return Grid(0.0, None)
    units = np.unique(values if whole else np.rint(values * 10**decimals).astype(np.int64))
    step = int(np.gcd.reduce(units)) if len(units) >= LEAST_FOR_STEP else 1
    if len(units) >= LEAST_FOR_ENDING:
        step = int(np.gcd.reduce(np.diff(units)))
    unit = 10.0**-decimals
    return Grid(step * unit, decimals, whole, int(units[0]) % step * unit)


def quantiles(column: Observed, step: float, more: str = "", share: float = 1) -> str:
    """A call of `quantiles` with few points, none of which is one row's own value.

    `more` is a further argument. A small `share` of a column gets fewer points.
    """
    values, ends = column.filled.astype(float).clip(*column.ends), column.ends
    probs, found = _points(values, step, CLOSE / np.sqrt(share))
    points = np.where(np.isin(found, ends), found, column.blurred(found).clip(*ends))
    points = _unowned(column, np.maximum.accumulate(points), step)
    if points[0] == points[-1]:
        return written(points[0])
    shown = [written(x, MOST_DECIMALS) for x in points.tolist()] if step else _shortened(points)
    shares = f", [{', '.join(map(written, probs))}]" if len(points) > 2 else ""
    return f"quantiles([{', '.join(shown)}]{shares}{more})"


def shown_range(column: Observed) -> str:
    """The column's two ends as arguments, with no more decimals than its values have."""
    grid = grid_of(column.filled).finest
    ends = _unowned(column, np.array([grid.nearest(end) for end in column.ends]), 10 * grid.step)
    return ", ".join(written(x, grid.decimals) for x in ends.tolist())


def _unowned(column: Observed, points: Floats, step: float) -> Floats:
    """A mean that happens to be a value of few rows moves off it, by a tenth of the step."""
    rare = column.tally[0][column.holders < CROWD]
    if step:
        points = points.round(2 + (decimals_of(np.array([step])) or 0))
    inwards = np.where(points > points.mean(), -0.1, 0.1) * (step or 1e-3 * abs(points).max())
    return np.sort(np.where(np.isin(points, rare), points + inwards, points))


def _shortened(points: Floats) -> list[str]:
    """Three digits of the least gap between the points, with the ends rounded inwards."""
    gap = np.diff(np.unique(points)).min()
    decimals = 2 - int(np.floor(np.log10(gap)))
    if gap < 1e-10 * abs(points).max() or abs(decimals) > 20:
        return [written(x) for x in points]
    short, unit = points.round(decimals), 10.0**-decimals
    short += unit * (short < points[0]) - unit * (short > points[-1])
    return [written(x, decimals) for x in short.tolist()]


def _points(values: Floats, step: float, close: float) -> tuple[Floats, Floats]:
    """Probabilities and quantiles. Each new point goes where the lines so far fit worst."""
    distinct, counts = np.unique(values, return_counts=True)
    n, shares = len(values), counts / len(values)
    below, middle, upto = ((np.cumsum(counts) - counts * part) / n for part in (1, 0.5, 0))
    allowed = max(close, 0.45 / np.sqrt(n))
    chosen = {(0.0, distinct[0]), (1.0, distinct[-1])}
    scale = abs(distinct).max() or 1.0
    spread, reach = (values / scale).var() or 1.0, step / 2 or np.spacing(abs(distinct))
    for _ in range(2 * MOST_POINTS):
        probs, points = np.array(sorted(chosen)).T
        # The gap between the two cdfs, on either side of each value, once draws are rounded.
        before, after = (np.interp(x, points, probs) for x in (distinct - reach, distinct + reach))
        off = np.maximum(abs(before - below), abs(after - upto))
        # A long tail holds few rows but much of the variance, so distance counts too.
        far = shares * (np.interp(middle, probs, points) / scale - distinct / scale) ** 2 / spread
        far[[0, -1]] *= counts[[0, -1]] > 1
        worst = off.argmax() if off.max() > allowed else far.argmax()
        if len(chosen) >= MOST_POINTS or (off.max() <= allowed and far.sum() < close / 2 + 0.5 / n):
            break
        if len(chosen) % 3 == 0 and far.sum() > 0.1:
            worst = far.argmax()
        x = distinct[worst]
        flat = {(below[worst], x), (upto[worst], x)}
        is_atom = counts[worst] > 1 if x in points else shares[worst] > 2 * allowed
        if is_atom and not flat <= chosen:
            chosen = chosen - {(middle[worst], x)} | flat
        elif x not in points:
            chosen.add((middle[worst], x))
        else:  # the fault lies in the line that leads to this point
            beside = range(max(worst - 1, 0), min(worst + 2, len(distinct)))
            chosen |= {(middle[i], distinct[i]) for i in beside if distinct[i] not in points}
    probs, points = np.array(sorted(chosen)).T
    tails = np.minimum(probs, 1 - probs).clip(1e-9)
    least = 3 if allowed < 0.02 else 2
    digits = np.maximum(least, 1 - np.floor(np.log10(tails))).astype(int).tolist()
    return np.maximum.accumulate(list(map(round, probs.tolist(), digits))), points


def is_long_code(column: Observed) -> bool:
    """Whether these may be numbers of telephones or accounts: nine digits or more, not round."""
    values = column.tally[0]
    return column.kind is Kind.INT and values[0] >= 10**8 and bool((values % 1000).any())
