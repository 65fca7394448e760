"""Picking lines in one pass: those with the least keys, or those whose keys are below a bound."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from rvgen.core import BLOCK_VALUES, Array, Floats, UsageError
from rvgen.files.lines.batch import Batch, Unpicked
from rvgen.files.lines.keys import Words, order_of

NEVER = np.uint64(2**64 - 1)  # the key of a line that may not be picked
Marked = tuple[Batch, Floats | None]


class Keyed(NamedTuple):
    """Lines with a key, a weight and a group each. Lines that are no rows are in group 0."""

    lines: Batch
    keys: Array
    weights: Floats
    groups: Array

    def take(self, rows: Array) -> "Keyed":
        return Keyed(self.lines.take(rows), self.keys[rows], self.weights[rows], self.groups[rows])


class Picked(NamedTuple):
    """`order` lists `lines`, which are in the input's order, as they were drawn."""

    lines: Batch
    order: Array
    weights: Floats
    total: float  # the weight of the whole input


def keyed(batches: Iterable[Marked], words: Words, weight: str | None) -> Iterator[Keyed]:
    """From lines, and perhaps a row of their weights and one of their groups.

    A weighted line's key is an exponential divided by its weight. The least such key is a line's
    with a chance in proportion to its weight, and so on among the rest.
    """
    any_lines = any_weight = False
    for batch, marks in batches:
        if marks is None:
            ones = (np.broadcast_to(one, len(batch)) for one in (1.0, 1))
            yield Keyed(batch, words.take(len(batch)), *ones)
            continue
        weights, groups = marks
        if weight is None:
            keys = words.take(len(batch))
        else:
            with np.errstate(divide="ignore"):
                # In logarithms no weight is too large or small.
                logs = np.log(-np.log1p(-words.uniforms(len(batch)))) - np.log(weights)
            # A float's bits are in its order once the sign is flipped, and all if it is negative.
            bits = logs.view(np.int64)
            keys = (bits ^ (bits >> 63 | -(2**63))).view(np.uint64)
        keys[weights == 0] = NEVER
        any_lines, any_weight = True, any_weight or weights.any()
        yield Keyed(batch, keys, weights, groups.astype(np.int64))
    if weight is not None and any_lines and not any_weight:
        raise UsageError(f"every weight in column {weight} is 0")


def fraction_of(parts: Iterable[Keyed], share: float, rest: bool) -> Iterator[Batch]:
    bound = min(round(share * 2**64), int(NEVER))
    for lines, keys, _, _ in parts:
        yield lines.take(np.flatnonzero(keys < bound))
        if rest:
            others = lines.take(np.flatnonzero(keys >= bound))
            yield Unpicked(others.data, others.bounds)


def least_keys(parts: Iterable[Keyed], count: float, weighed: bool) -> Picked:
    """`count` lines of each group, or all that it has. It holds about twice as many."""
    held = [Keyed(Batch.of([]), np.empty(0, np.uint64), np.empty(0), np.empty(0, np.int64))]
    # The key to beat in each group. The last entry stands for the groups that are yet to come.
    size, kept, total, bounds = 0, count, 0.0, np.array([NEVER])
    for part in parts if count else (each.take(np.arange(0)) for each in parts):
        with np.errstate(over="ignore"):
            # One at a time, so that the rounding does not depend on the batches.
            total = np.append(total, part.weights).cumsum()[-1] if weighed else total + len(part[0])
        if len(rows := np.flatnonzero(part.keys < bounds.take(part.groups, mode="clip"))):
            held.append(part.take(rows))
            size += len(rows)
        if size > 2 * kept:
            every, order = _least(held, count)
            held, size, kept = [best := every.take(np.sort(order))], len(order), len(order)
            sizes = np.append(np.bincount(best.groups), 0)
            bounds = np.where(sizes < count, NEVER, np.uint64(0))
            np.maximum.at(bounds, best.groups, best.keys)
    every, order = _least(held, count)
    return Picked(every.lines, order, every.weights[order], total)


def _least(held: list[Keyed], count: float) -> tuple[Keyed, Array]:
    """All that is held as one, and the positions of each group's least keys, in their order."""
    batches, *arrays = zip(*held, strict=True)
    every = Keyed(Batch.joined(batches), *map(np.concatenate, arrays))
    order = order_of(every.keys)
    by_group = np.argsort(groups := every.groups[order], kind="stable")
    sizes, ranks = np.bincount(groups), np.empty_like(order)
    ranks[by_group] = np.arange(len(order)) - np.repeat(sizes.cumsum() - sizes, sizes)
    return every, order[ranks < count]


def with_replacement(picked: Picked, words: Words, count: float) -> Iterator[Batch]:
    """`count` independent draws from the whole input, given as many without replacement.

    Draws with replacement meet new lines in an order that is itself a sample without replacement.
    So each draw repeats a line that has been met, with the chance of its weight, or else is the
    next line of `picked`.
    """
    if count and not len(picked.order):
        raise UsageError("there are no lines to draw from")
    if not math.isfinite(picked.total):
        raise UsageError("the weights add up to more than a float can hold; scale them down")
    shares, met = np.cumsum(picked.weights) / (picked.total or 1), 0
    while count:
        uniforms = words.uniforms(int(min(count, BLOCK_VALUES)))
        ranks = np.minimum(shares.searchsorted(uniforms, "right"), len(shares) - 1)
        unmet = np.flatnonzero(ranks >= met)
        found = ranks[unmet].tolist()
        for i, rank in enumerate(found):
            if rank >= met:
                found[i], met = met, met + 1
        ranks[unmet] = found
        yield from picked.lines.pieces(picked.order[ranks])
        count -= len(ranks)
