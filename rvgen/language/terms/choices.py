"""Terms that choose a branch for each row. A branch is evaluated only for the rows that take it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rvgen.core import Array, Floats, Kind, Supply, format_number
from rvgen.language import Draw, SourceSpan, alike, number, placed
from rvgen.language.functions.interval_arithmetic import Bounds
from rvgen.language.terms.base import Constant, DrawMode, Frame, Moments, Strict, Term, Values
from rvgen.variates.laws import Law
from rvgen.variates.laws.derived.base import floats_hold
from rvgen.variates.laws.derived.mapped import Mapped
from rvgen.variates.laws.derived.mixture import Mixture
from rvgen.variates.laws.derived.moments import mixed_moments
from rvgen.variates.laws.families.categorical import checked_weights
from rvgen.variates.laws.families.normal import Normal
from rvgen.variates.methods.guide import inversion_steps
from rvgen.variates.methods.sampler import total_width

FEW = 8
# How far from 1 a row's probabilities may sum, as when 0.333 is typed for a third.
SUM_TOLERANCE = 0.005


class Branching(Term):
    """The branch whose position `selector` gives."""

    def __init__(self, place: SourceSpan, selector: Term, branches: list[Term], what: str) -> None:
        shared, self.branches = alike(branches, what)
        super().__init__(place, shared, selector, *self.branches)
        self.selector, self.in_turn = selector, not any(each.random for each in self.branches)
        self._optional = [branch.type.optional for branch in branches]
        self.type = self.type._replace(optional=any(self._optional))
        scalars = [branch.scalar for branch in self.branches if isinstance(branch, Constant)]
        self._constants = np.array(scalars, self.dtype) if len(scalars) == len(branches) else None

    def _branch_width(self, way: DrawMode) -> int | None:
        widths = [branch.width(way) for branch in self.branches]
        return None if None in widths else max(width or 0 for width in widths)

    def width(self, way: DrawMode) -> int | None:
        return total_width([self.selector.width(way), self._branch_width(way)])

    def evaluate(self, frame: Frame) -> Values:
        codes, missing = self.selector.evaluate(frame)
        if self._constants is not None:
            return Values(self._constants.take(codes, mode="clip"), missing)
        if missing is not None:
            codes = np.where(missing, -1, codes.astype(np.intp))
        select = frame.divide(self._branch_width(frame.way))
        parts = []
        for code, rows in enumerate(_rows_by_code(codes, len(self.branches))):
            if len(rows):
                values = self.branches[code].evaluate(select(rows))
                only_null = self.type.optional and not self._optional[code]
                parts.append((rows, values.marked() if only_null else values))
        return self.assemble(frame.n, parts)

    def law(self) -> Law | None:
        if (weights := self._weights()) is None:
            return None
        known = [law for branch in self.branches if (law := branch.law()) is not None]
        if len(known) < len(self.branches):
            return None
        # A mixture is inverted in floats.
        if self.kind is not Kind.FLOAT and not all(floats_hold(*law.support) for law in known):
            return None
        mixture = Mixture(self.place.text, weights, known)
        if self.kind is Kind.BOOL:
            return Mapped(self.place.text, mixture, np.positive, kind=Kind.BOOL)
        mixture.labels = self.labels
        return mixture

    def bounds(self) -> Bounds:
        lows, highs = zip(*(branch.bounds() for branch in self.branches), strict=True)
        return min(lows), max(highs)

    def _weights(self) -> Any:
        """Each branch's probability, where it is the same for every row."""
        if isinstance(self.selector, BranchPick):
            return self.selector.weights
        law = self.selector.law()
        return None if law is None else law.density(np.arange(len(self.branches)))

    def moments(self) -> Moments:
        if (weights := self._weights()) is None:
            return None, None
        parts = zip(weights, self.branches, strict=True)
        return mixed_moments([(weight, *part.moments()) for weight, part in parts if weight])


class NormalMixture(Branching):
    """A mixture of normal laws: one standard draw, moved and stretched, with no rows to sort."""

    def __init__(self, place: SourceSpan, pick: Term, branches: list[Term], what: str) -> None:
        super().__init__(place, pick, branches, what)
        laws: list[Any] = [branch.law() for branch in branches]
        self.means, self.sds = np.array([(law.loc, law.scale) for law in laws]).T.copy()

    @staticmethod
    def suits(pick: Term, branches: Sequence[Term]) -> bool:
        """Not if a part's sd is tiny beside its mean: its own sampler warns of repeated values."""
        laws = [branch.law() if isinstance(branch, Draw) else None for branch in branches]
        plain = (type(law) is Normal and np.abs(law.loc) < 1e9 * law.scale for law in laws)
        return isinstance(pick, BranchPick) and all(plain)

    def evaluate(self, frame: Frame) -> Values:
        if frame.way != DrawMode(Supply.NATIVE):
            return super().evaluate(frame)
        codes = self.selector.evaluate(frame).data.astype(np.intp)
        x = frame.source.generator.standard_normal(frame.n)
        if (self.sds != 1).any():
            x *= self.sds.take(codes, mode="clip")
        x += self.means.take(codes, mode="clip")
        return Values(x)


def _rows_by_code(codes: Array, count: int) -> list[Array]:
    if count <= FEW:
        return [np.flatnonzero(codes == code) for code in range(count)]
    order = np.argsort(codes, kind="stable")
    return np.split(order, np.searchsorted(codes[order], np.arange(count)))[1:]


class BranchPick(Term):
    """A position from 0, drawn with fixed weights from one uniform."""

    uniforms = 1

    def __init__(self, place: SourceSpan, weights: Floats) -> None:
        super().__init__(place, Kind.INT)
        self.weights = weights / weights.sum()
        self._steps = inversion_steps(weights)[:-1]

    def evaluate(self, frame: Frame) -> Values:
        source, n = frame.source, frame.n
        if not (source.supply.native and frame.way.method == "auto" and len(self._steps) < FEW):
            return Values(np.searchsorted(self._steps, source.uniform(n)))
        # The first byte of a uniform nearly always decides, so the rest is drawn only where not.
        words = source.generator.integers(0, 2**64, -(-n // 8), np.uint64).astype("<u8", copy=False)
        first = words.view(np.uint8)[:n]
        codes, close = np.zeros(n, np.int8), np.zeros(n, bool)
        for cell in np.clip(self._steps * 256, 0, 255).astype(np.uint8):
            codes += (first > cell).view(np.int8)
            close |= first == cell
        rows = np.flatnonzero(close)
        codes[rows] = np.searchsorted(self._steps, (first[rows] + source.uniform(len(rows))) / 256)
        return Values(codes)


class RowBranchPick(Strict):
    """A position from 0, drawn with weights that differ from row to row."""

    uniforms, by_row = 1, True

    def __init__(self, place: SourceSpan, weights: Sequence[Term], normalise: bool) -> None:
        super().__init__(place, Kind.INT, *weights)
        self.normalise = normalise

    def running_sums(self, weights: Floats) -> Floats:
        """Of a row of weights for each branch, which are checked."""
        sums: Floats = np.cumsum(weights, axis=0)
        good = (weights.min(axis=0) >= 0) & (sums[-1] > 0) & (sums[-1] < np.inf)
        if not self.normalise:
            good &= np.abs(sums[-1] - 1) <= SUM_TOLERANCE
        if not good.all():
            found = ", ".join(map(format_number, weights[:, np.argmin(good)]))
            need = "probabilities must be >= 0 and sum to 1"
            if self.normalise:
                need = "weights must be >= 0, and not all 0"
            raise self.place.error(f"the {need}; a row has [{found}]")
        return sums

    def compute(self, frame: Frame, *values: Any) -> Array:
        sums = self.running_sums(np.array([np.broadcast_to(x, frame.n) for x in values], float))
        reach = frame.uniform() * sums[-1]
        return np.asarray(((sums[:-1] < reach) | (sums[:-1] == 0)).sum(axis=0))


def shares_of(pick: Term, *values: Array) -> Floats:
    """Each branch's probability, or row of them, given the values of a pick's children."""
    if isinstance(pick, BranchPick):
        return np.asarray(pick.weights)
    assert isinstance(pick, RowBranchPick)
    weights = np.array(np.broadcast_arrays(*values), float).reshape(len(values), -1)
    return np.asarray(weights / pick.running_sums(weights)[-1])


def picker(place: SourceSpan, weights: Term | list[Term], count: int, name: str, of: str) -> Term:
    """The term that picks one of `count` branches `of` a form by its `probs` or `weights`."""
    if not isinstance(weights, list):
        raise weights.place.error(f"{of} needs a list of {name}, such as [0.3, 0.7]")
    if len(weights) != count:
        raise place.error(f"{of} has {len(weights)} {name} for {count} parts; give one for each")
    fixed = [term.value for term in weights if isinstance(term, Constant)]
    if len(fixed) == count:
        return BranchPick(place, placed(place, checked_weights, fixed, name, of))
    numbers = [number(term, f"each of the {name}") for term in weights]
    return RowBranchPick(place, numbers, normalise=name != "probs")


def varying_categorical(place: SourceSpan, given: dict[str, Any]) -> Term:
    """One whose values or weights vary, or whose values are of a type that the law lacks."""

    def terms(items: Any) -> list[Term]:
        if not isinstance(items, list):
            raise place.error("categorical takes lists, such as [1, 2] and [p, 1 - p]")
        return [item if isinstance(item, Term) else Constant(place, item) for item in items]

    if given["replace"] not in (True, False):
        raise place.error("replace must be a fixed true or false")
    if not given["replace"]:
        raise place.error("drawing without replacement needs fixed values and weights")
    name = "weights" if given["probs"] is None else "probs"
    weights = terms([1] * len(terms(given["values"])) if given[name] is None else given[name])
    values = terms(list(range(1, len(weights) + 1)) if given["values"] is None else given["values"])
    selector = picker(place, weights, len(values), name, "categorical")
    return Branching(place, selector, values, "values")
