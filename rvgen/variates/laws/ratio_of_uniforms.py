"""Counts from a log-concave law of any size, by the ratio of uniforms (Stadlober, 1989)."""

import numpy as np

from rvgen.core.blocks import Array
from rvgen.core.numerics.floats import floor_int64, rows_of
from rvgen.core.source import Generator
from rvgen.variates.laws.bases.counts import CountLaw


def ratio_of_uniforms(law: CountLaw, generator: Generator, n: int) -> Array:
    """`n` values of a binomial or hypergeometric law, as whole steps from its centre."""
    from rvgen.variates.methods.staged_rejection import until_accepted

    low, high = law.bounds
    centre = law.centre
    mean, variance = law.moments()
    nearby = (centre + np.clip(step, low - centre, high - centre) for step in (-1, 0, 1))
    peak = np.fmax.reduce([law.log_density(k) for k in nearby])
    # A mean this large is too coarse to place the hat; a wider one at the centre covers it.
    coarse = mean > 2.0**40
    shift = np.where(coarse, 0.5, mean - centre + 0.5)
    width = 2 * np.sqrt(2 / np.e * (variance + 0.5)) + 3 - 2 * np.sqrt(3 / np.e) + 2 * coarse

    def trial(rows: Array) -> tuple[Array, Array]:
        u, v = generator.random((2, len(rows)))
        start = rows_of(centre, rows)
        step = floor_int64(rows_of(shift, rows) + rows_of(width, rows) * (v - 0.5) / u)
        inside = (step >= rows_of(low, rows) - start) & (step <= rows_of(high, rows) - start)
        k = start + np.where(inside, step, 0)
        return k, inside & (2 * np.log(u) <= law.take(rows).log_density(k) - rows_of(peak, rows))

    return until_accepted(trial, n)
