"""Which labels are counted one by one."""

from collections import Counter

import numpy as np
import pytest

from rvgen.core.blocks import Column, Kind
from rvgen.reports.statistics.tallies import Expected, LabelTally


@pytest.mark.parametrize("size", [1, 7, 40, 130, 1000])
def test_the_first_labels_are_kept_wherever_blocks_are_cut(size):
    labels = np.random.default_rng(1).integers(0, 300, 1000).astype("S3")
    tally = LabelTally(Column("k", Kind.TEXT), Expected(), most=100)
    for start in range(0, len(labels), size):
        tally.add(labels[start : start + size], None)
    first = dict([*Counter(label.decode() for label in labels).items()][:100])
    assert (tally.counts, tally.untracked) == (first, len(labels) - sum(first.values()))
