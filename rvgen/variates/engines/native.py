"""NumPy's bit generators, with an independent stream for every block."""

from functools import cached_property
from typing import Any, cast

import numpy as np

from rvgen.core import Floats, Generator, Log, Source, Streams, Supply, kernel
from rvgen.variates.engines.base import Engine
from rvgen.variates.engines.kernel_samplers import KernelSamplers

# Each is the class of that name in `numpy.random`.
BIT_GENERATORS = {x.lower(): x for x in ("PCG64DXSM", "PCG64", "Philox", "SFC64", "MT19937")}
# NumPy's uniforms are multiples of 2^-53 from 0. A 0 moves to the middle of its cell.
LEAST_UNIFORM = 2.0**-54
BELOW_ONE = 1 - 2.0**-53
STATE_WORDS = 6  # as listed in kernel/src/stream.h
LEAST_SEED_WORDS = 4


class NativeSource(Source):
    supply = Supply.NATIVE

    def __init__(self, generator: Generator, log: Log) -> None:
        self._generator, self.log = generator, log

    @property
    def generator(self) -> Generator:
        return self._generator

    def rows(self, n: int, width: int) -> Floats:
        u = self._generator.random((n, width))
        if u.size and u.min() == 0.0:
            np.maximum(u, LEAST_UNIFORM, out=u)
        return u


class NativeStreams(Streams):
    supply = Supply.NATIVE
    seed: int

    def __init__(self, name: str, seed: int, log: Log) -> None:
        self.name, self.seed, self.log = name, seed, log

    def source(self, index: int, key: tuple[int, ...] = ()) -> NativeSource:
        key = (*key, index)
        if kernel.loops and self.name == "pcg64dxsm":
            return NativeSource(cast(Generator, InlineGenerator(self.seed, key)), self.log)
        from rvgen.variates.engines.numpy_generators import numpy_generator

        return NativeSource(numpy_generator(BIT_GENERATORS[self.name], self.seed, key), self.log)


class NativeEngine(Engine):
    supply = Supply.NATIVE

    def __init__(self, name: str = "pcg64dxsm") -> None:
        self.name = name

    def open(self, seed: int, log: Log) -> NativeStreams:
        return NativeStreams(self.name, seed, log)


def trial_source() -> Source:
    """A source with a fixed seed, for a model's own trial draws while it is being built."""
    return NativeEngine().open(0, Log()).source(0)


def _words(number: int, least: int = 1) -> bytes:
    return number.to_bytes(4 * max(least, (number.bit_length() + 31) // 32), "little")


class InlineGenerator(KernelSamplers):
    """Stands in for NumPy's generator, and makes that when asked for what the kernel lacks.

    It is seeded and run in the kernel alone. That costs a fraction of making NumPy's, which every
    column of every block does, and keeps `numpy.random` out of start-up. Like its source, it stays
    in the process that made it.
    """

    def __init__(self, seed: int, key: tuple[int, ...]) -> None:
        self._seeded = seed, key
        self.bits: Any = np.empty(STATE_WORDS, np.uint64)
        words = [_words(int(seed), LEAST_SEED_WORDS), *(_words(int(part)) for part in key)]
        kernel.ran("seed_pcg", self.bits, b"".join(words))

    @cached_property
    def as_numpy(self) -> Any:
        """NumPy's generator at this point of the stream. From then on the two share their state."""
        from rvgen.variates.engines.numpy_generators import numpy_generator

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
