"""NumPy's generator for a block, with the kernel's samplers in place of its own where it can."""

import numpy as np

from rvgen.core import kernel
from rvgen.variates.engines.corrected_binomial import CorrectedGenerator
from rvgen.variates.engines.kernel_samplers import KernelSamplers


class KernelGenerator(KernelSamplers, CorrectedGenerator):
    """Use it only while `kernel.loops` is there."""

    @property
    def bits(self) -> object:
        return self.bit_generator.capsule

    def declined(self, sampler: str) -> object:
        return getattr(super(KernelSamplers, self), sampler)


def numpy_generator(name: str, seed: int, key: tuple[int, ...]) -> np.random.Generator:
    """`name` is that of a bit generator in `numpy.random`."""
    bits = getattr(np.random, name)(np.random.SeedSequence(seed, spawn_key=key))
    return (KernelGenerator if kernel.loops else CorrectedGenerator)(bits)
