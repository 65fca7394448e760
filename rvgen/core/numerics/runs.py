"""Runs of equal neighbours in an array."""

import numpy as np

from rvgen.core import Array


def run_starts(values: Array) -> Array:
    """Where each run begins. In sorted values, that is where each distinct value first comes."""
    return np.flatnonzero(np.append(True, values[1:] != values[:-1])[: len(values)])
