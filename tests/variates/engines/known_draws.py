"""Draws of NumPy's samplers on which seeded values rest.

NumPy promises the streams of its bit generators, but not of its samplers.
"""

from typing import Any, NamedTuple

import numpy as np

from rvgen.variates.engines.numpy_generators import CorrectedGenerator

# NumPy 2.5's correction of BTPE changes one draw in thousands. With this seed it is an early one.
SEED = 215
DRAWS = 128


class Known(NamedTuple):
    """A sampler at arguments which between them take its branches.

    `checksum` is the sum of the draws, each weighted by its place, so that their order counts too.
    """

    sampler: str
    args: tuple[Any, ...]
    checksum: float


KNOWN = (
    Known("random", (), 3891.3644401478),
    Known("uniform", (-1, 3), 7309.4577605913),
    Known("integers", (0, [2, 1000, 2**33]), 100399168936688),
    Known("shuffle", (), 550208),
    Known("permutation", (), 550208),
    Known("standard_normal", (), 578.93356739444),
    Known("standard_exponential", (), 7235.7302289715),
    Known("standard_gamma", ([0.4, 1, 7.5],), 221701.59566454),
    Known("chisquare", ([1, 9],), 180581.75033135),
    Known("poisson", ([3, 40, 1e5],), 2478597246),
    Known("hypergeometric", ([12, 500], [30, 400], [5, 300]), 2775324),
    Known("binomial", ([10, 100, 100], [0.3, 0.4, 0.9]), 3314646),
    Known("binomial", (1000, 0.3), 2483409),
    # Only SciPy's samplers call these.
    Known("normal", (1, 2), 9413.8671347889),
    Known("gamma", ([0.4, 7.5], 2), 281095.57058327),
    Known("beta", ([0.5, 2], [0.5, 5]), 13296.567350292),
    Known("wald", (2, 3), 14259.274207086),
    Known("laplace", (1, 2), 6712.3136127258),
    Known("geometric", ([0.1, 0.6],), 199062),
    Known("negative_binomial", (4, 0.3), 73910),
    Known("noncentral_chisquare", ([0.5, 4], 3), 159397.81084217),
    Known("noncentral_f", (4, 9, 3), 20299.46729038),
)


def holds(known: Known, seed: int = SEED) -> bool:
    """Whether this NumPy gives the known draws. Floats may differ by rounding."""
    draw = getattr(CorrectedGenerator(np.random.PCG64DXSM(seed)), known.sampler)
    if known.sampler in ("shuffle", "permutation"):
        values = np.arange(DRAWS)
        moved = draw(values)
        values = values if moved is None else moved
    else:
        values = draw(*known.args, size=(DRAWS, *np.broadcast(*known.args, 0).shape)).ravel()
    checksum = (values * np.arange(1.0, len(values) + 1)).sum()
    return abs(checksum - known.checksum) <= 1e-11 * abs(known.checksum)
