"""Measures what it costs to draw a model's rows."""

from time import perf_counter
from typing import NamedTuple

import numpy as np

from rvgen.core.blocks import Array
from rvgen.core.model import IndependentModel
from rvgen.variates.engines.uniform_counts import CountingStreams

MOST_BLOCKS = 64
TIMING_SECONDS = 0.1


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
    return Cost(
        np.concatenate(blocks)[:rows],
        1e9 * min(times) / model.block_rows,
        streams.used / (wanted * model.block_rows),
        counts["accepted"] / counts["trials"] if counts["trials"] else None,
    )
