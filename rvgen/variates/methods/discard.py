"""Truncation by drawing from the whole law and discarding what falls outside."""

from typing import Any

import numpy as np

from rvgen.core.blocks import BLOCK_VALUES, Array, Floats
from rvgen.core.errors import RunError
from rvgen.core.source import Source
from rvgen.variates.methods.sampler import MAX_DRY_TRIALS, STUCK_FACTOR, Dealt, Sampler, Trials


class Discard(Sampler):
    """The values of `inner` from low to high, which are about `share` of them.

    They are `counted` as trials unless `inner` may be a rejection, which counts its own.
    """

    def __init__(self, inner: Sampler, low: Any, high: Any, share: float, counted: bool) -> None:
        self.inner = inner
        self.low, self.high, self.share = low, high, share
        self.cost = max(1.0, inner.cost / share / 4)
        self.counted = counted

    def facts(self) -> dict[str, str]:
        return {**self.inner.facts(), "share of draws within the bounds": f"{self.share:.4g}"}

    def _inside(self, x: Array) -> Array:
        # NaN is kept, so that the watch on the sample sees it.
        return np.asarray(~((x < self.low) | (x > self.high)))

    def draw(self, source: Source, n: int) -> Array:
        if source.supply.native or not self.inner.width:
            return self._gather(source, n)

        def trial(u: Floats) -> tuple[Array, Array]:
            x = self.inner.draw(Dealt(u, source.supply, source.log), len(u))
            return x, self._inside(x)

        return Trials(trial, self.inner.width, self.share).draw(source, n)

    def _gather(self, source: Source, n: int) -> Array:
        """From a sequence, no value is drawn that might be left over, not even half of a pair."""
        kept: list[Array] = []
        native = source.supply.native
        dry, most_dry = 0, max(STUCK_FACTOR / self.share, MAX_DRY_TRIALS if native else 0)
        while n or not kept:
            if native:
                batch = int((n + 3 * n**0.5) / self.share) + 1
                x = self.inner.draw(source, min(batch, int(BLOCK_VALUES / self.inner.cost) + 1))
            else:
                x = self.inner.draw(source, n * self.inner.yields)[:: self.inner.yields]
            hits = np.flatnonzero(self._inside(x))
            if self.counted:
                source.log.count(trials=len(x), accepted=len(hits))
            kept.append(x.take(hits[:n]))
            n -= len(kept[-1])
            dry = 0 if len(hits) else dry + len(x)
            if dry > most_dry:
                raise RunError(
                    f"{dry:,} draws in a row fell outside the bounds: the method does not reach "
                    "them, or the uniforms are caught in a short cycle. Try --method inverse"
                )
        return np.concatenate(kept)
