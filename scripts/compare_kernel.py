"""The kernel against NumPy, bit for bit: `python -m scripts.compare_kernel [DRAWS]`.

Each sampler makes 1e8 draws, or as many as asked, over the cases of `tests/core/kernel/cases.py`.
Half use PCG64DXSM inline, and the rest the other engines.
"""

import sys
from itertools import cycle

import numpy as np

from rvgen.core import kernel
from rvgen.variates.engines.native import BIT_GENERATORS
from rvgen.variates.engines.numpy_generators import OLD_NUMPY
from tests.core.kernel.cases import CASES, compare

BATCH = 1 << 16


def main(draws: float) -> None:
    if not kernel.loops:
        sys.exit("the kernel is not built: run python -m scripts.build_kernel")
    if OLD_NUMPY:
        print("This NumPy is before 2.5, so large binomials are compared with rvgen's in Python.")
    engines = [getattr(np.random, name) for name in BIT_GENERATORS.values()]
    for sampler, cases in CASES.items():
        turns, done, seed = cycle([None] * len(engines) + engines), 0, 0
        while done < draws:
            engine = next(turns)
            for name, draw in cases.items():
                seed += 1
                try:
                    done += compare(draw, engine, seed, BATCH)
                except AssertionError:
                    sys.exit(f"{sampler} ({name}) differs with seed {seed} on {engine or 'inline'}")
        print(f"{sampler}: {done:,} draws equal to those of NumPy {np.__version__}", flush=True)


if __name__ == "__main__":
    main(float(sys.argv[1]) if sys.argv[1:] else 1e8)
