"""A large sample that stands in for a distribution whose cdf is not known."""

import numpy as np

from rvgen.core import Log, Supply
from rvgen.reports.goodness.reference_sample import Reference
from rvgen.variates.engines.native import NativeEngine
from rvgen.variates.laws import Law, checked_sampler

REFERENCE_BLOCKS, LEAST_BLOCKS, BLOCK_ROWS = 512, 8, 1 << 12
# No sample is drawn from a sub-stream with so long a key, so none shares the reference's uniforms.
REFERENCE_KEY = tuple(b"reference")


def reference_for(law: Law) -> Reference:
    """A large sample of the law, the same every time; smaller if the law is slow to draw."""
    sampler = checked_sampler(law, Supply.NATIVE)
    streams = NativeEngine().open(0, Log())
    blocks = range(max(LEAST_BLOCKS, int(REFERENCE_BLOCKS / max(1.0, sampler.cost / 16))))
    with np.errstate(all="ignore"):
        parts = [sampler.draw(streams.source(i, REFERENCE_KEY), BLOCK_ROWS) for i in blocks]
        return Reference(np.concatenate(parts), law.support)
