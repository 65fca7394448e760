"""The default engine's generator, seeded and run in the kernel alone.

It costs a fraction of NumPy's to make, which every column of every block does, and it keeps
`numpy.random` out of start-up.
"""

from functools import cached_property
from typing import Any

import numpy as np

from rvgen.core import kernel
from rvgen.variates.engines.kernel_samplers import KernelSamplers

STATE_WORDS = 6  # as listed in kernel/src/stream.h
LEAST_SEED_WORDS = 4


def _words(number: int, least: int = 1) -> bytes:
    return number.to_bytes(4 * max(least, (number.bit_length() + 31) // 32), "little")


class InlineGenerator(KernelSamplers):
    """Stands in for NumPy's generator, and makes that when asked for what the kernel lacks.

    Like its source, it stays in the process that made it.
    """

    def __init__(self, seed: int, key: tuple[int, ...]) -> None:
        self._seeded = seed, key
        self.bits: Any = np.empty(STATE_WORDS, np.uint64)
        words = [_words(int(seed), LEAST_SEED_WORDS), *(_words(int(part)) for part in key)]
        kernel.ran("seed_pcg", self.bits, b"".join(words))

    @cached_property
    def as_numpy(self) -> Any:
        """NumPy's generator at this point of the stream. From then on the two share their state."""
        from rvgen.variates.engines.kernel_generator import numpy_generator

        generator = numpy_generator("PCG64DXSM", *self._seeded)
        state: Any = generator.bit_generator.state
        high, low, _, _, state["has_uint32"], state["uinteger"] = self.bits.tolist()
        state["state"]["state"] = high << 64 | low
        generator.bit_generator.state = state
        self.bits = generator.bit_generator.capsule
        return generator

    def declined(self, sampler: str) -> Any:
        return getattr(self.as_numpy, sampler)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self.as_numpy, name)
