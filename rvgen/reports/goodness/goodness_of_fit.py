"""Does this data follow this law? One pass, bounded memory, and one p-value for all the tests.

Several tests run, since each is blind to something. Each is given a share of the false-alarm rate,
so by Bonferroni's inequality the verdict as a whole keeps to that rate.
"""

import math
from typing import NamedTuple

import numpy as np

from rvgen.core import Array, Block, Distribution, Floats, UsageError
from rvgen.reports import EXACT_INTEGERS, LARGEST, Json, exact_text
from rvgen.reports.charts.histogram import chances_between
from rvgen.reports.goodness import p_values
from rvgen.reports.goodness.data_rounding import Rounding
from rvgen.reports.goodness.reference_sample import Reference
from rvgen.reports.statistics.batches import Batches
from rvgen.reports.statistics.sketch import Sketch
from rvgen.reports.statistics.sorted_runs import Groups, distinct

IMPOSSIBLE = "impossible values"
# Each test's weight in the false-alarm rate, and how its statistic is written.
TESTS = {
    "Kolmogorov-Smirnov": (5, "D {}"),
    "chi-square": (5, "{} on {} df"),
    "location": (2, "z {}"),
    "spread": (2, "z {}"),
    "tail counts": (4, "{} tails"),
    "extremes": (2, "at {}"),
}
WEIGHTS = {name: weight for name, (weight, _) in TESTS.items()}
TAIL_SHARES = 10.0 ** -np.arange(2, 10)
LEAST_TAIL = 0.05  # a tail that expects fewer values than this is left to the test of extremes
CELLS, DISCRETE_CELLS = 200, 1000
COARSEST = 1 / 3  # of the law's middle 98%: a coarser last digit is not taken for rounding


class Outcome(NamedTuple):
    """One test. It fails the data if `p` is below `share` of the false-alarm rate."""

    name: str
    statistic: float
    p: float
    df: int | None = None
    share: float = 1.0


class Verdict(NamedTuple):
    outcomes: list[Outcome]
    tails: list[Json]
    notes: list[str]

    @property
    def p_value(self) -> float:
        """The least false-alarm rate at which the data fails. It errs on the side of passing."""
        return min(1.0, *(outcome.p / outcome.share for outcome in self.outcomes))


def fit(values: Array, law: Distribution) -> Verdict:
    """Test an array against a law, or against a `Reference` sample of it."""
    test = Fit(law)
    with np.errstate(all="ignore"):
        test.add(Block(values))
        return test.verdict()


class Fit:
    """Counts a column between the law's quantiles, and then tests it."""

    def __init__(self, law: Distribution) -> None:
        self.law = law
        self.m = law.size if isinstance(law, Reference) else math.inf
        self.atomic = law.discrete and not isinstance(law, Reference)
        self.rounding: Rounding | None = None
        self.snapped = self.infinite = self.impossible = 0
        self.example = math.nan  # the first impossible value
        cells = DISCRETE_CELLS if self.atomic else CELLS
        shares = np.concatenate((TAIL_SHARES, 1 - TAIL_SHARES, np.arange(1, cells) / cells))
        with np.errstate(all="ignore"):
            quantiles = law.quantile(shares)
            self.whole = law.whole if isinstance(law, Reference) else quantiles.dtype.kind != "f"
            marks = np.clip(np.nan_to_num(quantiles.astype(float)), -LARGEST, LARGEST)
            # An atom gets a cell of its own, with room for the last bit of a float.
            room = Rounding().blur(marks) if law.discrete else 0.0
            sides = np.clip([marks - room, marks + room], -LARGEST, LARGEST)
        count = len(TAIL_SHARES)
        self.tail_marks = marks[:count], marks[count : 2 * count]
        self.tail_cuts = sides[0, :count], sides[1, count : 2 * count]
        self.cuts: Floats = distinct(np.append(sides[np.abs(sides) < LARGEST], 0.0))
        self.sketch = Sketch(ruler=lambda low, high, centre: self.cuts)
        self._batches = Batches([0], self._take)
        self.add = self._batches.add

    def _take(self, batch: Floats, last: bool) -> None:
        values = batch[0]
        self.infinite += int(np.count_nonzero(np.isinf(values)))
        np.clip(values, -LARGEST, LARGEST, out=values).sort()
        known = values[: values.searchsorted(LARGEST, "right")]
        if len(known):
            found = Rounding.of(known)
            self.rounding = found.joined(self.rounding or found)
            if self.atomic or self.whole:
                groups = Groups.of(known)
                atoms, wrong = off_atoms(groups.low, self.law, self.rounding, self.whole)
                self._note_impossible(groups, wrong)
                self.snapped += int(groups.counts[atoms != groups.low].sum())
                known[:] = atoms.repeat(groups.counts)
        self.sketch.add(values, last)

    def _note_impossible(self, groups: Groups, wrong: Array) -> None:
        if wrong.any() and not self.impossible:
            self.example = restored(float(groups.low[wrong][0]))
        self.impossible += int(groups.counts[wrong].sum())

    def verdict(self) -> Verdict:
        self._batches.close()
        if not self.sketch.n:
            raise UsageError("there are no values to check")
        groups, law, m = self.sketch.groups, self.law, self.m
        rounding, notes = self._allowance()
        if not (self.atomic or (self.whole and self.impossible)):
            self._note_impossible(groups, off_support(groups, law, rounding))
        if self.impossible:
            notes.insert(0, f"The distribution cannot give the value {exact_text(self.example)}.")
        cuts, lower, upper = self._cells(rounding)
        counts = np.diff(groups.at_most(cuts), prepend=0, append=groups.n)
        chances = chances_between(lower, upper)
        outcomes = [] if self.atomic else [self._kolmogorov(rounding)]
        if pearson := p_values.chi_square(counts, chances, m, self.atomic):
            outcomes.append(Outcome("chi-square", pearson[0], pearson[2], pearson[1]))
        scores = p_values.normal_scores(chances)
        for name, power in (("location", 1), ("spread", 2)):
            if shift := p_values.mean_score(counts, chances, scores**power, m):
                outcomes.append(Outcome(name, *shift))
        if tails := self._tails(cuts, lower, upper):
            least = min(tail["p_value"] for tail in tails)
            outcomes.append(Outcome("tail counts", len(tails), min(1.0, len(tails) * least)))
        outcomes.append(self._extremes(rounding))
        total = sum(WEIGHTS[outcome.name] for outcome in outcomes)
        outcomes = [outcome._replace(share=WEIGHTS[outcome.name] / total) for outcome in outcomes]
        if any(math.isnan(outcome.p) for outcome in outcomes):
            raise UsageError("the distribution's cdf cannot be computed at some of these values")
        outcomes.append(Outcome(IMPOSSIBLE, self.impossible, 0.0 if self.impossible else 1.0))
        return Verdict(outcomes, tails, notes)

    def _allowance(self) -> tuple[Rounding, list[str]]:
        """The rounding to allow for, and what the user should be told of it."""
        found, groups, law = self.rounding or Rounding(), self.sketch.groups, self.law
        largest = float(max(-groups.low[0], groups.high[-1]))
        if self.atomic or self.whole:
            notes = []
            if snapped := self.snapped:
                notes.append(f"{snapped:,} rounded values were taken for the distribution's own.")
            if self.whole and EXACT_INTEGERS < largest < LARGEST:
                notes.append("Integers past 2^53 were rounded to floats.")
            return Rounding(), notes
        if not found.rounded:
            return found, []
        if isinstance(law, Reference) and Rounding.of(law.values).decimals < found.decimals + 2:
            return Rounding(), []
        span = self.tail_marks[1][0] - self.tail_marks[0][0]
        # Any law, rounded hard enough, gives a constant or a coin.
        if len(groups.low) <= 2 and 2 * found.slack(groups.low).max() > COARSEST * span > 0:
            note = "The values are too coarse to pass for the distribution's own, rounded."
            return Rounding(), [note]
        precision = found.describe(largest)
        return found, [f"The values look rounded to {precision}; the tests allow for that."]

    def _cells(self, rounding: Rounding) -> tuple[Floats, Floats, Floats]:
        """Cuts, with the probability that a value as written is at most, and more than, each."""
        true = rounding.true_cuts(self.cuts)
        lower, upper = self.law.cdf(true), self.law.sf(true)
        # Drop the cuts where floats are so coarse that even true data would be miscounted.
        blur = rounding.spacing(true)
        doubt = self.law.cdf(true + blur) - self.law.cdf(true - blur)
        sound = doubt <= 0.1 * np.sqrt(np.minimum(lower, upper) / self.sketch.n)
        return self.cuts[sound], lower[sound], upper[sound]

    def _kolmogorov(self, rounding: Rounding) -> Outcome:
        """Taken at the ends of the groups, which can only understate the distance."""
        groups, cdf, slack = self.sketch.groups, self.law.cdf, rounding.slack
        shares, high, low = groups.before / groups.n, groups.high, groups.low[::-1]
        over = p_values.largest_gap(shares[1:], lambda i: cdf(high[i] + slack(high[i])))
        under = p_values.largest_gap(-shares[-2::-1], lambda i: -cdf(low[i] - slack(low[i])))
        distance = max(over, under, 0.0)
        p = p_values.kolmogorov_p(distance, groups.n, self.m)
        return Outcome("Kolmogorov-Smirnov", distance, p)

    def _tails(self, cuts: Floats, lower: Floats, upper: Floats) -> list[Json]:
        groups = self.sketch.groups
        n, at_most = groups.n, groups.at_most(cuts)
        counts = at_most, n - at_most
        sides = zip("<>", counts, (lower, upper), self.tail_cuts, self.tail_marks, strict=True)
        tails: dict[tuple[str, float], Json] = {}
        for side, sizes, chances, ends, marks in sides:
            for share, end, mark in zip(TAIL_SHARES, ends, marks, strict=True):
                if n * share < LEAST_TAIL * p_values.NEARLY or end not in cuts:
                    continue
                size, chance = sizes[cuts == end].item(), chances[cuts == end].item()
                if chance > 0 or (size and self.m < math.inf):
                    p = p_values.count_p(size, n, chance, self.m)
                    tail = {"side": side, "cut": float(mark), "count": size, "expected": n * chance}
                    tails.setdefault((side, chance), tail | {"p_value": p})
        return sorted(tails.values(), key=lambda tail: (tail["side"], tail["cut"]))

    def _extremes(self, rounding: Rounding) -> Outcome:
        """Whether the least or the greatest value lies too far out."""
        groups, law = self.sketch.groups, self.law
        ends = np.array([groups.low[0], groups.high[-1]])
        if isinstance(law, Reference):
            low, high = law.values[[0, -1]] + rounding.slack(law.values[[0, -1]]) * [-1, 1]
            beyond = groups.counts[groups.high < low].sum(), groups.counts[groups.low > high].sum()
            sides = [(groups.n / (groups.n + law.size)) ** int(count) for count in beyond]
        else:
            inner = ends + rounding.slack(ends) * [1, -1]
            chances = float(law.cdf(inner[:1])[0]), float(law.sf(inner[1:])[0])
            sides = [p_values.extreme_p(chance, groups.n) for chance in chances]
        p = float(np.minimum(1, 2 * np.min(sides)))
        return Outcome("extremes", float(ends[np.argmin(sides)]), p)


SUSPECTS = 256


def restored(value: float) -> float:
    """The value as it was given: tests store an infinite one as the greatest float."""
    return value * math.inf if abs(value) == LARGEST else value


def off_atoms(
    values: Floats, law: Distribution, rounding: Rounding, whole: bool
) -> tuple[Floats, Array]:
    """The atoms that distinct values stand for, as 0.333 does for 1/3, and a mask of the rest."""
    if whole:
        low, high = law.support
        wrong = (values != np.rint(values)) | (values < float(low)) | (values > float(high))
        if not isinstance(law, Reference):
            wrong[~wrong] = law.density(values[~wrong]) == 0
        return values, wrong
    atoms, wrong = values.copy(), law.density(values) == 0
    if not wrong.any():
        return atoms, wrong
    odd = values[wrong]
    slack = rounding.slack(odd) if rounding.decimals else rounding.blur(odd)
    below, above = law.cdf(odd - slack), law.cdf(odd + slack)
    near = np.flatnonzero(wrong)[above > below]
    if len(near):
        atoms[near] = law.quantile(((below + above) / 2)[above > below])
    wrong[near] = False
    return atoms, wrong


def off_support(groups: Groups, law: Distribution, rounding: Rounding) -> Array:
    """A mask of the groups that lie beyond the ends of a law, or in a gap of it."""
    least, greatest = (float(end) for end in law.support)
    low, high = groups.low - rounding.slack(groups.low), groups.high + rounding.slack(groups.high)
    wrong = (high < least) | (low > greatest)
    if isinstance(law, Reference):
        return np.asarray(wrong)
    # Try the values beside the widest spaces, in case few lie in a gap, and an even spread.
    room = np.argsort(high[:-1] - low[1:])[:SUSPECTS]
    suspects = np.unique([*room, *(room + 1), *range(0, len(low), len(low) // SUSPECTS + 1)])
    suspects = suspects[law.density(groups.low[suspects]) == 0]
    if len(suspects):
        below, above = law.cdf(low[suspects]), law.cdf(high[suspects])
        # In a far tail the density only underflows; the test of extremes covers that case.
        wrong[suspects] |= (above <= below) & (below > 0) & (above < 1)
    return np.asarray(wrong)
