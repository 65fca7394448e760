"""Counts drawn with a NumPy generator, exact to the last digit at any size."""

from typing import Any

import numpy as np

from rvgen.core.blocks import INT64_MAX, Array
from rvgen.core.numerics.floats import add_counts, to_int64
from rvgen.core.source import Generator

# NumPy's discrete samplers subtract log-factorials, whose rounding grows with their size. Up to
# here it changes no probability by more than a few parts in a million.
NUMPY_COUNT_LIMIT = 10**9


def native_poisson(generator: Generator, rate: Any, n: int) -> Array:
    """Poisson counts. A large rate first skips to the m-th arrival, a gamma variate."""
    if np.max(rate, initial=0) <= NUMPY_COUNT_LIMIT:
        return generator.poisson(rate, n)
    rate = np.minimum(rate, 2.0**64)
    # That arrival is 40 standard deviations early: the chance that it is late is below 1e-300.
    skipped = np.where(rate > NUMPY_COUNT_LIMIT, np.floor(rate - 40 * np.sqrt(rate)), 0.0)
    rest = native_poisson(generator, rate - generator.standard_gamma(skipped, n), n)
    return np.asarray(add_counts(to_int64(skipped), rest))


def whole_part(generator: Generator, x: Array) -> Array:
    """floor(x) for x >= 0 from a smooth density, with fresh bits for the digits that x lacks."""
    whole = to_int64(x)
    if len(x) and whole.max() >= 1 << 36:
        rows = np.flatnonzero((whole >= 1 << 36) & (whole < INT64_MAX))
        cell = np.int64(1) << (np.frexp(x[rows])[1] - 32).astype(np.int64)
        whole[rows] += generator.integers(cell) - whole[rows] % cell
    return whole
