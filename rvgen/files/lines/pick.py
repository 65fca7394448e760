"""Picking lines in one pass: those with the least keys, or those whose keys are below a bound."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from rvgen.core.blocks import BLOCK_VALUES, Array, Floats
from rvgen.core.errors import UsageError
from rvgen.files.lines.batch import Batch
from rvgen.files.lines.keys import Words, order_of


class Picked(NamedTuple):
    """`order` lists `lines` as they were drawn. `total` is the weight of the whole input."""

    lines: Batch
    order: Array
    weights: Floats
    total: float
    seen: int  # how many lines there were


def fraction_of(batches: Iterable[Batch], words: Words, share: float) -> Iterator[Batch]:
    bound = round(share * 2**64)
    for batch in batches:
        yield batch.take(np.flatnonzero(words.take(len(batch)) < bound))


def least_keys(
    batches: Iterable[tuple[Batch, Floats | None]], words: Words, count: float
) -> Picked:
    """`count` lines without replacement, or all that there are. It holds about twice as many.

    A weighted line's key is an exponential divided by its weight. The least such key is a line's
    with a chance in proportion to its weight, and so on among the rest.
    """
    held: list[tuple[Batch, Array, Floats]] = [(Batch.of([]), np.empty(0, np.uint64), np.empty(0))]
    size, seen, total, bound = 0, 0, 0.0, math.inf
    for batch, weights in batches:
        if weights is not None:
            with np.errstate(divide="ignore", over="ignore"):
                # In logarithms no weight is too large or small. A weight of 0 gives infinity.
                keys = np.log(-np.log1p(-words.uniforms(len(batch)))) - np.log(weights)
                # One at a time, so that the rounding does not depend on the batches.
                total = float(np.cumsum(np.append(total, weights))[-1])
        else:
            weights, keys = np.broadcast_to(1.0, len(batch)), words.take(len(batch))
            total += len(batch)
        rows, seen = np.flatnonzero(keys < bound), seen + len(batch)
        if len(rows) and count:
            held.append((batch.take(rows), keys[rows], weights[rows]))
            size += len(rows)
        if size > 2 * count:
            lines, keys, weights, order = _sorted(held, count)
            held, size = [(lines.take(order), keys[order], weights[order])], len(order)
            bound = keys[order[-1]].item()
    lines, _, weights, order = _sorted(held, count)
    return Picked(lines, order, weights[order], total, seen)


def _sorted(
    held: list[tuple[Batch, Array, Floats]], count: float
) -> tuple[Batch, Array, Floats, Array]:
    """All that is held as one, and the positions of its `count` least keys."""
    batches, key_arrays, weights = zip(*held, strict=True)
    keys = np.concatenate(key_arrays)
    order = order_of(keys) if keys.dtype == np.uint64 else np.argsort(keys, kind="stable")
    return Batch.joined(batches), keys, np.concatenate(weights), order[: int(min(count, len(keys)))]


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
