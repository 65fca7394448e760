"""Laws of test statistics whose functions in SciPy take milliseconds a point.

Each is far quicker to draw as what it is: the statistic of a simulated sample.
"""

from functools import partial
from typing import Any

import numpy as np

from rvgen.core.blocks import Floats
from rvgen.core.numerics import special
from rvgen.core.source import Generator
from rvgen.variates.laws.params import Value
from rvgen.variates.methods.sampler import MAX_BATCH_UNIFORMS, MAX_TERMS, Native, Sampler

# `Sampler.cost` of SciPy's quantile function, which makes the blocks of `inverse` small.
QUANTILE_COSTS = {"ksone": 2.0**12, "kstwo": 2.0**10, "studentized_range": 2.0**16}


def simulation(name: str, shapes: list[Any]) -> Sampler | None:
    """A sampler of the statistic, if `name` is one and these parameters allow it."""
    if name == "studentized_range":
        return Native(partial(_studentized_range, *shapes))
    if name not in QUANTILE_COSTS or np.ndim(shapes[0]) or shapes[0] > MAX_TERMS:
        return None
    sampler = Native(partial(_distance, int(shapes[0]), name == "kstwo"))
    sampler.cost = max(1.0, shapes[0] / 4)
    return sampler


def _distance(size: int, two_sided: bool, generator: Generator, n: int) -> Floats:
    """How far the empirical cdf of `size` uniforms gets from the diagonal."""
    distances, step = np.empty(n), max(1, MAX_BATCH_UNIFORMS // size)
    for start in range(0, n, step):
        u = np.sort(generator.random((min(step, n - start), size)))
        gaps = np.arange(1, size + 1) / size - u
        under = 1 / size - gaps.min(axis=1) if two_sided else 0.0
        distances[start : start + step] = np.maximum(gaps.max(axis=1), under)
    return distances


def _studentized_range(k: Value, df: Value, generator: Generator, n: int) -> Floats:
    """The greatest of k normals, less the least of the others, over an estimate of their sd."""
    log_top = -generator.standard_exponential(n) / k
    log_bottom = log_top + np.log(-np.expm1(-generator.standard_exponential(n) / (k - 1)))
    spread = special.ndtri_exp(log_top) - special.ndtri_exp(log_bottom)
    df = np.minimum(df, 1e300)
    return np.asarray(spread / np.sqrt(2 * generator.standard_gamma(df / 2, n) / df))
