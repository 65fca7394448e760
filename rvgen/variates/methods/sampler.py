"""Samplers: the few shapes that nearly every method takes.

A sampler is built once and never changes, so threads can share it. It is built from bound methods
or `functools.partial`, never from a lambda, so that it can be pickled.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

import numpy as np

from rvgen.core import Array, Floats, Generator, Log, RunError, Source, Supply

# A rejection that goes this many times its expected wait, and at least MAX_DRY_TRIALS, without
# accepting anything is stuck. By chance that happens less than once in e^100.
STUCK_FACTOR = 100
MAX_DRY_TRIALS = 1_000_000
MAX_BATCH_UNIFORMS = 1 << 19
# The most terms that a convolution adds up, or that a search passes on average, for one value.
MAX_TERMS = 1_000_000
# Each user of `until_accepted` keeps over a fifth of its trials, so this many rounds cannot pass.
MAX_ROUNDS = 1000
Trial = Callable[[Array], tuple[Array, Array]]
Drawing = Callable[[Source, int], Array]
Chance = Callable[[Array], Floats] | None


class Sampler(ABC):
    """Draws values of one law by one method.

    A subclass gives `draw`, and sets the attributes below where they differ. It may assume that
    the source has the supply that it was built for. Most methods need no subclass, only a function
    for one of the shapes in this file: `Native`, `Inversion`, `Transform` or `Trials` to make
    values, and `Converted`, `Composed` or `Summed` to build on other samplers.
    """

    # The uniforms that each value takes, if that is fixed and they are read by `Source.rows`.
    width: int | None = None
    # Roughly how many plain values' work one value is. It sets the block size, and so the
    # seeded values: never change it for a released method.
    cost: float = 1.0
    # How many values are made at a time. Asking for a count that it does not divide wastes some.
    yields: int = 1
    # Whether each value takes its own stretch of the stream, in turn. Then a values and b more are
    # the same as a + b at once, so a short run need not draw a whole block.
    by_row: bool = False
    notes: dict[str, str] = {}  # lines for `--explain`

    @abstractmethod
    def draw(self, source: Source, n: int) -> Array:
        """Exactly `n` values, in an array that the caller may overwrite."""


class Native(Sampler):
    """`function(generator, n)`: one of NumPy's samplers, or a method built on them."""

    def __init__(self, function: Callable[[Generator, int], Array], by_row: bool = False) -> None:
        self.function, self.by_row = function, by_row

    def draw(self, source: Source, n: int) -> Array:
        return self.function(source.generator, n)


class Inversion(Sampler):
    """`quantile(u)`: one uniform a value."""

    width = 1
    by_row = True

    def __init__(self, quantile: Callable[[Floats], Array], cost: float = 1.0) -> None:
        self.quantile, self.cost = quantile, cost

    def draw(self, source: Source, n: int) -> Array:
        return self.quantile(source.uniform(n))


# The uniforms themselves.
UNIFORM = Inversion(np.asarray)


class Transform(Sampler):
    """`function(u)` of rows of `uniforms` uniforms, each row giving `yields` values."""

    def __init__(self, function: Callable[[Floats], Array], uniforms: int, yields: int = 1) -> None:
        self.function, self.uniforms, self.yields = function, uniforms, yields
        self.width = uniforms if yields == 1 else None
        self.cost = max(1.0, uniforms / yields / 4)

    def draw(self, source: Source, n: int) -> Array:
        return self.function(source.rows(-(-n // self.yields), self.uniforms)).reshape(-1)[:n]


class Trials(Sampler):
    """Rejection: `trial(u)` turns rows of `uniforms` uniforms into candidates and a keep mask.

    `rate` is about the share of trials accepted. A candidate is one value or, with `yields` above
    1, a row of values that are handed out in turn. Candidates that are vectors stay vectors if
    `yields` is 1. Textbook rejection keeps y if its second uniform is at most `chance(y)`, and
    gives that function so that `--show-u` can trace it.
    """

    def __init__(
        self, trial: Trial, uniforms: int, rate: float, yields: int = 1, chance: Chance = None
    ) -> None:
        self.trial, self.chance = trial, chance
        self.uniforms, self.rate, self.yields = uniforms, rate, yields
        self.cost = max(1.0, uniforms / rate / yields / 4)
        self.notes = {"expected acceptance rate": f"{rate:.4g}"}

    def draw(self, source: Source, n: int) -> Array:
        need = -(-n // self.yields)
        kept: list[Array] = []
        dry = 0
        while need or not kept:
            batch = int((need + 3 * need**0.5) / self.rate) + 4
            # So many failures in a row mean a stuck source: larger batches find that out sooner.
            batch = max(batch, dry if dry > 50 / self.rate else 0)
            batch = max(1, min(batch, MAX_BATCH_UNIFORMS // self.uniforms))
            u = source.offer(batch, self.uniforms)
            candidates, accepted = self.trial(u)
            hits = np.flatnonzero(accepted)[:need]
            need -= len(hits)
            # Once enough are accepted, the trials after the last of them go back unused.
            tried = len(u) if need else int(hits[-1]) + 1 if len(hits) else 0
            source.give_back((len(u) - tried) * self.uniforms)
            source.log.count(trials=tried, accepted=len(hits))
            kept.append(candidates.take(hits, axis=0))
            dry = 0 if len(hits) else dry + tried
            check_progress(dry, self.rate)
        values = kept[0] if len(kept) == 1 else np.concatenate(kept)
        return values if self.yields == 1 else values.reshape(-1)[:n]


def check_progress(dry: int, rate: float) -> None:
    """Stop a loop that has gone `dry` trials without a value, when `rate` of them give one."""
    if dry > max(MAX_DRY_TRIALS, STUCK_FACTOR / rate):
        cause = "the uniforms may be caught in a short cycle"
        cure = "Try another engine or seed, or --method inverse"
        raise RunError(f"{dry:,} trials in a row gave no value: {cause}. {cure}")


def until_accepted(trial: Trial, n: int) -> Array:
    """`n` values, where `trial(rows)` gives candidates for some rows and a mask of keepers."""
    values, accepted = trial(np.arange(n))
    rows = np.flatnonzero(~accepted)
    for _ in range(MAX_ROUNDS):
        if not len(rows):
            return values
        values[rows], accepted = trial(rows)
        rows = rows[~accepted]
    raise RunError("no candidate is accepted: the parameters are past what float64 can work with")


class Composed(Sampler):
    """`function(a, b, ...)` of one draw from each of several samplers."""

    def __init__(self, function: Callable[..., Array], *parts: Sampler) -> None:
        self.function = function
        self.parts = parts
        self.width = total_width([part.width for part in parts])
        self.cost = max(part.cost for part in parts)

    def draw(self, source: Source, n: int) -> Array:
        return in_rows(source, n, self.width, self._draw)

    def _draw(self, source: Source, n: int) -> Array:
        return self.function(*(part.draw(source, n) for part in self.parts))


class Converted(Sampler):
    """`function(x)` of another sampler's values, which it may overwrite."""

    def __init__(self, function: Callable[[Array], Array], inner: Sampler) -> None:
        self.function, self.inner = function, inner
        self.width, self.cost, self.yields = inner.width, inner.cost, inner.yields
        self.by_row, self.notes = inner.by_row, inner.notes

    def draw(self, source: Source, n: int) -> Array:
        return self.function(self.inner.draw(source, n))


class Summed(Sampler):
    """The sum of `terms` draws in a row from a sampler."""

    def __init__(self, term: Sampler, terms: int) -> None:
        self.term, self.terms = term, terms
        self.width = None if term.width is None else term.width * terms
        self.cost = max(1.0, term.cost * terms / 4)
        self.notes = {"terms": f"{terms:,}"}

    def draw(self, source: Source, n: int) -> Array:
        return self.add(self.term.draw(source, n * self.terms).reshape(n, self.terms))

    def add(self, terms: Array) -> Array:
        # einsum is several times faster than sum along short rows.
        return np.asarray(np.einsum("ij->i", terms))


class Dealt(Source):
    """Uniforms already dealt, a row for each value. Each request takes the next columns."""

    def __init__(self, u: Floats, supply: Supply, log: Log) -> None:
        self.supply, self.log, self._u = supply, log, u

    def rows(self, n: int, width: int) -> Floats:
        """A request for k times as many rows as were dealt takes k * `width` columns."""
        columns = n * width // max(1, len(self._u))
        taken, self._u = self._u[:, :columns], self._u[:, columns:]
        return taken.copy().reshape(n, width)


def total_width(widths: Sequence[int | None]) -> int | None:
    """The uniforms that several draws take together, if each takes a fixed number."""
    return None if None in widths else sum(width or 0 for width in widths)


def in_rows(source: Source, n: int, width: int | None, draw: Drawing) -> Array:
    """`draw(source, n)` for a draw made of several, so that a row's uniforms come together.

    That matters only off a native supply. There a fixed `width` stays vectorised, and a varying
    one goes a row at a time.
    """
    if source.supply.native or n == 0:
        return draw(source, n)
    if width is not None:
        return draw(Dealt(source.rows(n, width), source.supply, source.log), n)
    return np.concatenate([draw(source, 1) for _ in range(n)])
