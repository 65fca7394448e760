"""Methods whose values take a varying number of uniforms from one sequence, vectorised.

A scan works out, for every place in a run of uniforms, where a value begun there would end. Then
hopping from each end to the next finds the values that a textbook's loop would have made.
"""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rvgen.core import Array, Floats, Source, Supply
from rvgen.variates.methods.sampler import Composed, Dealt, Sampler, Trials, check_progress

BATCH_UNIFORMS = 1 << 16


class WidthScan(NamedTuple):
    """For m uniforms, `ends` has places 0 to m + 1, and m + 1 stands for "not finished"."""

    ends: Array
    values: Callable[[Array], Array]  # of the places at which they begin

    @classmethod
    def of_trials(cls, ends: Array, candidates: Array, accepted: Array, source: Source) -> Self:
        """The scan of a rejection, from the end and the outcome of a trial begun at each place."""
        places = np.arange(len(ends))
        final = accepted | (ends == len(ends) - 1)
        last, failures = np.where(final, places, ends), (~final).astype(np.intp)
        # Pointer doubling: each round skips twice as many failed trials.
        while not final[last].all():
            failures += failures[last]
            last = last[last]

        def values(starts: Array) -> Array:
            source.log.count(trials=len(starts) + failures[starts].sum(), accepted=len(starts))
            return np.asarray(candidates[last[starts]])

        return cls(ends[last], values)


class Scanning(Sampler):
    """`scan(u, source)` finds values that take `appetite` uniforms each on average."""

    def __init__(self, scan: Callable[[Floats, Source], WidthScan], appetite: float) -> None:
        self.scan, self.appetite = scan, appetite
        self.cost = max(1.0, appetite / 4)

    def draw(self, source: Source, n: int) -> Array:
        parts: list[Array] = []
        # An unfinished value is carried over: dropping it would favour the short ones.
        u: Floats = np.empty(0)
        while n or not parts:
            batch = max(min(int(n * self.appetite * 1.1) + 8, BATCH_UNIFORMS), len(u))
            u = np.append(u, source.offer(batch, 1))
            scan = self.scan(u, source)
            starts, end = _hop(scan.ends, n)
            parts.append(scan.values(np.array(starts, dtype=np.intp)))
            n -= len(starts)
            u = u[end:]
            check_progress(len(u) if n else 0, 1 / self.appetite)
        source.give_back(len(u))
        return np.concatenate(parts)


def _hop(ends: Array, most: int) -> tuple[list[int], int]:
    """Where up to `most` values in a row begin, and where the last of them ends."""
    following, unfinished = ends.data, len(ends) - 1
    starts = []
    place = 0
    for _ in range(most):
        if (end := following[place]) == unfinished:
            break
        starts.append(place)
        place = end
    return starts, place


def scan_of(sampler: Sampler, u: Floats, source: Source) -> WidthScan:
    """For a sampler that scans, or whose values or trials take a fixed number of uniforms."""
    if isinstance(sampler, Scanning):
        return sampler.scan(u, source)
    width = sampler.uniforms if isinstance(sampler, Trials) else sampler.width or 1
    ends = np.minimum(np.arange(len(u) + 2) + width, len(u) + 1)
    windows = sliding_window_view(np.append(u, np.full(width + 1, 0.5)), width)
    if isinstance(sampler, Trials):
        return WidthScan.of_trials(ends, *sampler.trial(windows), source)

    def values(starts: Array) -> Array:
        return sampler.draw(Dealt(windows[starts], source.supply, source.log), len(starts))

    return WidthScan(ends, values)


def _appetite(sampler: Sampler) -> float:
    if isinstance(sampler, Trials):
        return sampler.uniforms / sampler.rate
    return sampler.appetite if isinstance(sampler, Scanning) else sampler.width or 1


class Chained(Scanning):
    """`function(a, b, ...)` of one draw from each of several samplers, in turn."""

    def __init__(self, function: Callable[..., Array], *parts: Sampler) -> None:
        super().__init__(self._scan, sum(map(_appetite, parts)))
        self.function = function
        self.parts = parts

    def _scan(self, u: Floats, source: Source) -> WidthScan:
        scans = [scan_of(part, u, source) for part in self.parts]
        ends = scans[0].ends
        for scan in scans[1:]:
            ends = scan.ends[ends]

        def values(starts: Array) -> Array:
            drawn = []
            for scan in scans:
                drawn.append(scan.values(starts))
                starts = scan.ends[starts]
            return self.function(*drawn)

        return WidthScan(ends, values)


def combined(supply: Supply, function: Callable[..., Array], *parts: Sampler) -> Sampler:
    """`Composed`, or `Chained` where the parts share one sequence and take varying amounts."""
    if supply.native or all(part.width is not None for part in parts):
        return Composed(function, *parts)
    return Chained(function, *parts)
