"""Measuring the time and the uniforms that a model takes, even inside NumPy's own samplers."""

from time import perf_counter
from typing import NamedTuple

import numpy as np

from rvgen.core import Array, IndependentModel, Log, Model, Supply
from rvgen.variates.engines.native import NativeSource, NativeStreams

# PCG64DXSM steps its 128-bit state by this multiplier, once for each 64-bit word.
MULTIPLIER = 0xDA942042E4DD58B5
MASK = (1 << 128) - 1
MOST_BLOCKS = 64
TIMING_SECONDS = 0.1


def _state(source: NativeSource) -> tuple[int, int]:
    state = source.generator.bit_generator.state["state"]
    return state["state"], state["inc"]


def _steps(start: int, end: int, increment: int) -> int:
    """The steps between two states, found bit by bit (Brown 1994, arbitrary strides)."""
    steps, bit, multiplier = 0, 1, MULTIPLIER
    while start != end:
        if (start ^ end) & bit:
            start = (start * multiplier + increment) & MASK
            steps |= bit
        increment = increment * (multiplier + 1) & MASK
        multiplier = multiplier * multiplier & MASK
        bit <<= 1
    return steps


class _CountedSource(NativeSource):
    returned = 0

    def give_back(self, count: int) -> None:
        self.returned += count


class CountingStreams(NativeStreams):
    """The default engine, keeping every source that it hands out."""

    def __init__(self, seed: int, supply: Supply = Supply.NATIVE) -> None:
        super().__init__("pcg64dxsm", seed, Log())
        self.supply = supply
        self._sources: list[tuple[_CountedSource, int]] = []

    def source(self, index: int, key: tuple[int, ...] = ()) -> NativeSource:
        source = _CountedSource(super().source(index, key).generator, self.log)
        source.supply = self.supply
        self._sources.append((source, _state(source)[0]))
        return source

    @property
    def used(self) -> int:
        """The 64-bit words taken, less those drawn in a batch and never looked at."""
        return sum(_steps(start, *_state(s)) - s.returned for s, start in self._sources)


def uniforms_per_row(model: Model, supply: Supply, seed: int) -> float | None:
    """The uniforms that a row takes, measured on the first block. None if it cannot be told."""
    if not isinstance(model, IndependentModel) or model.seed_bound:
        return None
    streams = CountingStreams(seed, supply)
    with np.errstate(all="ignore"):
        rows = len(model.block(0, streams))
    return streams.used / rows or None


class Cost(NamedTuple):
    values: Array
    nanoseconds: float  # a row, in the quickest block
    uniforms: float  # a row
    acceptance: float | None


def measure(model: IndependentModel, seed: int, rows: int) -> Cost:
    """Draw `rows` rows on one thread, or fewer if they are so dear that blocks are small."""
    streams = CountingStreams(seed)
    wanted = min(-(-rows // model.block_rows), max(MOST_BLOCKS, rows >> 14))
    times: list[float] = []

    def timed(index: int, streams: CountingStreams) -> Array:
        began = perf_counter()
        with np.errstate(all="ignore"):
            block = model.block(index, streams)
        times.append(perf_counter() - began)
        return block.columns[0]

    blocks = [timed(index, streams) for index in range(wanted)]
    # The first block pays for imports and tables, so a few more are made just for the clock.
    while sum(times[1:]) < TIMING_SECONDS:
        timed(len(times), CountingStreams(seed))
    counts = streams.log.counts
    acceptance = counts["accepted"] / counts["trials"] if counts["trials"] else None
    nanoseconds = 1e9 * min(times) / model.block_rows
    uniforms = streams.used / (wanted * model.block_rows)
    return Cost(np.concatenate(blocks)[:rows], nanoseconds, uniforms, acceptance)
