"""Numbers together: quantiles within groups of rows, tied to each other by normal scores."""

from typing import NamedTuple

import numpy as np

from rvgen.core import Array, Floats
from rvgen.infer.draft import named
from rvgen.infer.lookalike import numbers
from rvgen.infer.lookalike.observed import Frame, Observed, Texts, binned, free_name, mid_ranks
from rvgen.infer.lookalike.trees import LEAST_NUMBERS, Factors, Tree, grow, pruned

BINS = 8
# Columns that are correlated this strongly are divided into the same groups.
STRONG = 0.45
# The columns share ALL_LEAVES groups, but the most that each may have stays within LEAVES.
ALL_LEAVES, LEAVES = 70, (5, 16)
MOST_PARENTS, MOST_TARGETS = 4, 8


def draw_together(columns: Frame, factors: Factors, taken: set[str]) -> tuple[Texts, Texts]:
    """Each column's expression before rounding, and the hidden scores that those use.

    `taken` holds the names that a hidden column must not have.
    """
    if not columns:
        return {}, {}
    present = np.array([column.present for column in columns], float)
    plain = [_ranks(column, Tree(np.flatnonzero(column.present))) for column in columns]
    trees = _trees(columns, factors, _correlations(np.array(plain), present))
    ranks = np.array(list(map(_ranks, columns, trees)))
    links = _regressions(_correlations(ranks, present), present @ present.T)
    linked = {i for i, link in enumerate(links) if link.weights}
    linked |= {i for link in links for i in link.weights}
    names = {i: free_name(f"{columns[i].name}_z", taken) for i in sorted(linked)}
    expressions = {}
    for i, (column, tree) in enumerate(zip(columns, trees, strict=True)):
        score = f", z={named(names[i])}" if i in names else ""
        expressions[column.name] = _by_groups(column, tree, score)
    return expressions, {name: links[i].text(names) for i, name in names.items()}


def _by_groups(column: Observed, tree: Tree, score: str) -> str:
    step, n = numbers.grid_of(column.filled).step, len(tree.rows)
    return tree.text(lambda rows: numbers.quantiles(column.at(rows), step, score, len(rows) / n))


def _ranks(column: Observed, tree: Tree) -> Floats:
    """Each value's mid-rank within its group, from -1/2 to 1/2. An empty cell has 0."""
    ranks = np.zeros(len(column.values))
    for leaf in tree.leaves():
        ranks[leaf.rows] = mid_ranks(column.values[leaf.rows]) - 0.5
    return ranks


def _correlations(ranks: Floats, present: Floats) -> Floats:
    """The correlations of normal scores that give these ranks, each over the rows with both."""
    squares = (ranks**2 @ present.T).clip(1e-12)
    # Ties will weaken a correlation again when the copy is drawn, so make up for them here.
    untied = (12 * squares / (present @ present.T).clip(1)).clip(0.1, 1)
    spearman = ranks @ ranks.T / np.sqrt(squares * squares.T * untied * untied.T)
    found = 2 * np.sin(np.pi / 6 * spearman.clip(-1, 1))
    np.fill_diagonal(found, 1)
    return np.asarray(found.round(9))


def _trees(columns: Frame, factors: Factors, rho: Floats) -> list[Tree]:
    targets = np.full((len(columns), len(columns[0].values)), -1)
    for target, column in zip(targets, columns, strict=True):
        target[column.present] = binned(column.filled, BINS)
        # Where most rows have one value, as 0, the others still need bins of their own.
        common = column.values == column.tally[0][column.tally[1].argmax()]
        if 2 * column.tally[1].max() > len(column.filled):
            rest = column.present & ~common
            target[column.present], target[rest] = 0, 1 + binned(column.values[rest], BINS // 2)
    families = np.arange(len(columns))
    for a, b in np.argwhere(np.triu(abs(rho) > STRONG, 1)):
        families[families == families[b]] = families[a]
    leaves = int(np.clip(ALL_LEAVES // len(columns), *LEAVES))
    shared = {}
    for family in np.unique(families):
        related = targets[families == family][:MOST_TARGETS]
        shared[family] = grow(related, factors, leaves, 15 * leaves, LEAST_NUMBERS)
    return [pruned(shared[family], each) for family, each in zip(families, targets, strict=True)]


class _Link(NamedTuple):
    """A score: earlier scores by their `weights`, plus normal noise that makes its variance 1."""

    weights: dict[int, float]
    noise: float

    def text(self, names: dict[int, str]) -> str:
        terms = [
            f"{'-' if weight < 0 else '+'} {numbers.written(abs(weight))} * {named(names[i])}"
            for i, weight in self.weights.items()
        ]
        return " ".join([f"normal(0, {self.noise:.3g})" if terms else "normal()", *terms])


def _regressions(rho: Floats, rows: Floats) -> list[_Link]:
    """Each score on a few earlier ones. `rows` counts the rows behind each correlation."""
    implied, links = np.eye(len(rho)), []
    for j in range(len(rho)):
        parents = _parents(rho[: j + 1, : j + 1], rows[j, :j])
        among = np.ix_(parents, parents)
        weights = np.linalg.solve(rho[among], rho[parents, j]) if parents else np.zeros(0)
        explained = min(weights @ rho[parents, j], 1)
        # The parents' own links only come near their correlations, so scale to what they imply.
        weights *= np.sqrt(explained / (weights @ implied[among] @ weights or 1))
        implied[j, :j] = implied[:j, j] = weights @ implied[parents, :j]
        short = weights.round(2 if explained < 0.9 else 3).tolist()
        noise = float(max(1 - explained, 1e-6)) ** 0.5
        links.append(_Link(dict(zip(parents, short, strict=True)), noise))
    return links


def _parents(rho: Floats, rows: Array) -> list[int]:
    """Forward selection for the last variable, by partial correlations beyond chance."""
    least = np.maximum(0.08, np.sqrt(3 + 2 * np.log(len(rho))) / np.sqrt(rows.clip(1)))
    left, parents = rho.copy(), list[int]()
    while len(rows) and len(parents) < MOST_PARENTS and left[-1, -1] > 1e-3:
        variances = left.diagonal()
        partial = abs(left[-1, :-1]) / np.sqrt(variances[:-1].clip(1e-3) * variances[-1])
        partial[(variances[:-1] < 0.01) | (partial < least)] = 0
        if not partial.any():
            break
        parents.append(best := int(partial.argmax()))
        left = left - np.outer(left[best], left[best]) / left[best, best]
    return parents
