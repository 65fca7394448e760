"""Decision trees that divide rows by their labels, and their text as nested `where`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rvgen.core import Array, Floats
from rvgen.infer.lookalike.observed import CROWD

# A tree chooses among the factors that say most about its target at the root.
MOST_FACTORS = 8
# A group of numbers needs rows for the five at each end.
LEAST_NUMBERS = 2 * CROWD
# The least log-likelihood, for each cell of its targets, that is worth a line of the spec.
LEAST_GAIN = 0.003
WIDTH = 96


class TreeFactor(NamedTuple):
    """A column of few values, or a condition. `codes` are each row's place in `levels`.

    A level is a value as an expression writes it. None, for an empty cell, can only be the first.
    """

    expression: str
    codes: Array
    levels: Sequence[str | None]
    ordered: bool = False
    # If not, a level stands for all the values since the level before.
    exact: bool = True
    people: tuple[Array, ...] = ()  # as in `Observed`

    def test(self, left: Array, right: Array) -> tuple[str, Array]:
        """A condition that parts these two sets of levels, and the rows for which it holds."""
        name, nullable = self.expression, self.levels[0] is None
        if self.ordered and not nullable and (left[-1] > 0 or not self.exact):
            return f"{name} <= {self.levels[left[-1]]}", self.codes <= left[-1]
        if list(self.levels) == ["false", "true"]:
            return name, self.codes == 1
        sides = [left, right] if self.ordered and not nullable else sorted((left, right), key=len)
        if nullable and any(side.tolist() == [0] for side in sides):
            return f"is_missing({name})", self.codes == 0
        side = sides[1] if nullable and 0 in sides[0] else sides[0]
        values = ", ".join(str(self.levels[code]) for code in np.sort(side))
        plain = len(side) == 1 and not nullable
        text = f"{name} == {values}" if plain else f"is_in({name}, [{values}])"
        return text, np.isin(self.codes, side)


Factors = Sequence[TreeFactor]


@dataclass
class Tree:
    """Some rows. Unless it is a leaf, `condition` holds for the first child and not the second."""

    rows: Array
    condition: str = ""
    children: tuple["Tree", ...] = ()

    def leaves(self) -> list["Tree"]:
        return [leaf for child in self.children for leaf in child.leaves()] or [self]

    def text(self, leaf: Callable[[Array], str], indent: str = "  ") -> str:
        """`leaf` gives the expression for a leaf's rows."""
        if not self.children:
            return leaf(self.rows)
        yes, no = self.children[0].text(leaf, indent + "  "), self.children[1].text(leaf, indent)
        if yes == no:
            return yes
        start = f"where({self.condition},"
        if "\n" not in yes + no and len(line := f"{start} {yes}, {no})") < WIDTH - 30:
            return line
        gap = " " if "\n" not in yes and len(indent + start + yes) < WIDTH else f"\n{indent}  "
        # A further condition lines up with this one, as `elif` does with `if`.
        return f"{start}{gap}{yes},\n{indent}{'' if no.startswith('where(') else '  '}{no})"


class _Cut(NamedTuple):
    worth: float
    factor: TreeFactor
    left: Array
    right: Array


def grow(
    targets: Array, factors: Factors, most_leaves: int, most_size: int, least_rows: int = CROWD
) -> Tree:
    """The tree that best predicts `targets`: a row of classes for each column, with -1 for none.

    A tree's size is the classes in its leaves plus the labels in its conditions.
    """
    root = Tree(np.flatnonzero((targets >= 0).any(axis=0)))
    least = LEAST_GAIN * np.count_nonzero(targets >= 0)
    if len(factors) > MOST_FACTORS:
        told = [_information(_counts(targets, factor, root.rows)) for factor in factors]
        factors = [factors[i] for i in np.argsort(told, kind="stable")[::-1][:MOST_FACTORS]]

    def best(node: Tree) -> list[tuple[_Cut, Tree]]:
        tried = (_best_cut(targets, factor, node.rows, least_rows) for factor in factors)
        cuts = [cut for cut in tried if cut and cut.worth > least + np.log(len(factors))]
        return [(max(cuts, key=lambda cut: cut.worth), node)] if cuts else []

    def size(node: Tree) -> int:
        return len(np.unique(targets[0, node.rows]))

    waiting, total = best(root), size(root)
    while waiting and len(root.leaves()) < most_leaves:
        waiting.sort(key=lambda pair: pair[0].worth)
        cut, node = waiting.pop()
        condition, holds = cut.factor.test(cut.left, cut.right)
        yes, no = Tree(node.rows[holds[node.rows]]), Tree(node.rows[~holds[node.rows]])
        more = size(yes) + size(no) - size(node) + condition.count(",")
        crowds = (len(np.unique(who[side.rows])) for who in cut.factor.people for side in (yes, no))
        if total + more <= most_size and min(crowds, default=CROWD) >= CROWD:
            node.condition, node.children, total = condition, (yes, no), total + more
            waiting += best(yes) + best(no)
    return root


def pruned(node: Tree, target: Array) -> Tree:
    """A shared tree for one of its targets: less its empty rows and the cuts of no use to it."""
    rows = node.rows[target[node.rows] >= 0]
    children = [pruned(child, target) for child in node.children]
    children = [child for child in children if len(child.rows)]
    if len(children) == 1:
        return children[0]
    if not children or min(len(child.rows) for child in children) < LEAST_NUMBERS:
        return Tree(rows)
    kept = Tree(rows, node.condition, tuple(children))
    counts = np.array([np.bincount(target[c.rows], None, target.max() + 1) for c in children])
    useful = _information(counts[:, np.newaxis]) > LEAST_GAIN * len(target)
    return kept if useful or len(kept.leaves()) > 2 else Tree(rows)


def _counts(targets: Array, factor: TreeFactor, rows: Array) -> Array:
    """The rows by level, target and class."""
    classes, levels = int(targets.max()) + 2, len(factor.levels)
    starts = factor.codes[rows] * classes + 1
    tables = [np.bincount(starts + each[rows], None, levels * classes) for each in targets]
    return np.stack([table.reshape(levels, classes)[:, 1:] for table in tables], axis=1)


def _log_likelihood(counts: Array) -> Floats:
    """Of groups, on the first axis, that each have their own shares of every target's classes."""
    shares = np.maximum(counts, 1) / np.maximum(counts.sum(axis=2, keepdims=True), 1)
    return np.asarray((counts * np.log(shares)).sum(axis=(1, 2)))


def _freedom(whole: Array) -> int:
    return max(int(np.count_nonzero(whole)) - whole.shape[1], 0)


def _information(counts: Array) -> float:
    """What the groups add to the log-likelihood, less what chance would add."""
    whole = counts.sum(axis=0, keepdims=True)
    chance = min(_freedom(whole) * (len(counts) - 1), int(np.count_nonzero(counts))) / 2
    return float(_log_likelihood(counts).sum() - _log_likelihood(whole)[0] - chance)


def _best_cut(targets: Array, factor: TreeFactor, rows: Array, least_rows: int) -> _Cut | None:
    """Labels are lined up by the first principal component of their shares, and cut in two."""
    counts = _counts(targets, factor, rows)
    sizes = counts.sum(axis=2).max(axis=1)
    if len(order := np.flatnonzero(sizes)) < 2:
        return None
    whole = counts.sum(axis=0, keepdims=True)
    choices = 1 if factor.ordered else len(order) - 1
    if choices > 1:
        expected = sizes[order, np.newaxis] * whole.reshape(1, -1) / sizes.sum()
        residuals = (counts[order].reshape(expected.shape) - expected) / np.sqrt(expected + 1e-9)
        first = np.linalg.svd(residuals, full_matrices=False)[0][:, 0] / np.sqrt(sizes[order])
        first *= np.sign(first[np.argmax(abs(first) > 1e-9)])  # the sign of an SVD is arbitrary
        order = order[np.argsort(first.round(9), kind="stable")]
    left, filled = np.cumsum(counts[order], axis=0)[:-1], np.cumsum(sizes[order])[:-1]
    gains = _log_likelihood(left) + _log_likelihood(whole - left) - _log_likelihood(whole)
    gains[np.minimum(filled, sizes.sum() - filled) < least_rows] = -np.inf
    at = int(gains.round(6).argmax())
    # About the gain of the best cut of a factor that has nothing to do with the target.
    chance = (np.sqrt(choices) + np.sqrt(_freedom(whole))) ** 2 / 2.5
    return _Cut(round(gains[at] - chance, 6), factor, order[: at + 1], order[at + 1 :])
